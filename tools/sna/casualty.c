// SPDX-License-Identifier: GPL-2.0
/*
 * The live conversations that a plan would end: those on a link that stops, and those that no
 * program has accepted yet and that a TP's new definition could refuse. Every other step lets a
 * session finish its conversation.
 */
#include <search.h>

#include "config.h"

/* The conversations on this mode are the node's own, and it starts them again. */
#define SERVICE_MODE	"SNASVCMG"

struct census {
	const struct plan *plan;
	const struct definitions *current;
	void *lost_sessions;		/* a tree of their IDs */
	unsigned int casualties;
};

static u32 number(const struct definition *definition, unsigned int id)
{
	return mnl_attr_get_u32(definition->attrs[id]);
}

/* Every step for a link that is up stops it, and so does a new name for the node. */
static bool stops(const struct census *census, const struct step *step,
		  const struct definition *link)
{
	const struct definition *new = step->definition;

	if (new->kind == KIND_NODE)
		return !same_attr(new, definitions_find(census->current, new), SNA_A_NODE_NAME);
	return same_name(new, link);
}

/* The node judges an Attach that waits again, by the TP's new definition. */
static bool may_refuse(const struct census *census, const struct step *step,
		       const struct definition *attach)
{
	static const unsigned int demands[] = {
		SNA_A_TP_SECURITY, SNA_A_TP_TYPE, SNA_A_TP_SYNC_LEVEL, SNA_A_TP_PIP,
	};
	const struct definition *new = step->definition, *old;
	bool had_program;

	if (!same_name(new, attach))
		return false;
	old = definitions_find(census->current, new);
	had_program = old && old->attrs[SNA_A_TP_PROGRAM];
	if (step->action == DELETE)
		return had_program;
	for (size_t i = 0; i < ARRAY_SIZE(demands); i++)
		if (number(new, demands[i]) && !(old && same_attr(old, new, demands[i])))
			return true;
	if (had_program && (!new->attrs[SNA_A_TP_PROGRAM] ||
			    number(new, SNA_A_TP_BACKLOG) < number(old, SNA_A_TP_BACKLOG)))
		return true;
	return !same_attr(new, attach, SNA_A_UID);
}

static bool any_step(const struct census *census, const struct definition *subject,
		     bool (*harms)(const struct census *census, const struct step *step,
				   const struct definition *subject))
{
	const struct step *step;

	STAILQ_FOREACH(step, census->plan, next)
		if (harms(census, step, subject))
			return true;
	return false;
}

static int compare_ids(const void *a, const void *b)
{
	return (*(const u32 *)a > *(const u32 *)b) - (*(const u32 *)a < *(const u32 *)b);
}

/* Nobody defines loopback, so it is not found, and it never stops. */
static int on_session(const struct nlmsghdr *message, void *arg)
{
	struct definition session = {};
	struct census *census = arg;
	const struct definition *link;
	u32 id;

	message_parse(message, session.attrs);
	link = definitions_link_of(census->current, &session);
	if (!session.attrs[SNA_A_SESSION] || !link || !any_step(census, link, stops))
		return MNL_CB_OK;
	id = number(&session, SNA_A_SESSION);
	return tsearch(keep(&id, sizeof(id)), &census->lost_sessions, compare_ids) ? MNL_CB_OK :
										     MNL_CB_ERROR;
}

static int on_conversation(const struct nlmsghdr *message, void *arg)
{
	struct definition conv = { KIND_TP };
	const struct nlattr **attrs = conv.attrs;
	struct census *census = arg;

	message_parse(message, attrs);
	if (attrs[SNA_A_MODE] && !strcmp(mnl_attr_get_str(attrs[SNA_A_MODE]), SERVICE_MODE))
		return MNL_CB_OK;
	if ((attrs[SNA_A_SESSION] && tfind(mnl_attr_get_payload(attrs[SNA_A_SESSION]),
					   &census->lost_sessions, compare_ids)) ||
	    (attrs[SNA_A_CONV_UNACCEPTED] && any_step(census, &conv, may_refuse)))
		census->casualties++;
	return MNL_CB_OK;
}

/* The IDs go with the rest of what is kept. */
static void leave_id(void *id)
{
}

int plan_count_casualties(const struct plan *plan, const struct definitions *current,
			  unsigned int *casualties)
{
	struct census census = { plan, current };
	int status;

	request_start(SNA_CMD_SESSION_GET, true);
	status = request_send(on_session, &census);
	if (!status) {
		request_start(SNA_CMD_CONV_GET, true);
		status = request_send(on_conversation, &census);
	}
	tdestroy(census.lost_sessions, leave_id);
	*casualties = census.casualties;
	return status;
}
