// SPDX-License-Identifier: LGPL-2.1-or-later
/* What a program can ask about a conversation and about itself, and the time limit. */
#include <string.h>

#include <sna/atbpbc.h>

#include "atb.h"

#define SECONDS_PER_MINUTE	60
#define MINUTES_MAX		1440

/* Whichever of them the service has. There is no profile or token, and put_unit() comes later. */
void put_attributes(const struct parameters *p, const struct characteristics *set)
{
	static const unsigned char none[SNA_LUWID_MAX];
	const struct sockaddr_sna *partner = &set->partner;
	const char *dot = strchr(set->lu, '.');
	size_t tp_len = partner->ssna_tp_len ?: strlen(partner->ssna_tp);

	put(p->type, set->conversation_type);
	put(p->sync_level, set->sync_level);
	put(p->total_timeout, set->time_limit_ms / MS_PER_SECOND);
	put_name(p->partner_lu, SNA_LU_MAX, partner->ssna_lu);
	put_name(p->mode, SNA_MODE_MAX, partner->ssna_mode);
	put(p->tp_length, tp_len);
	put_name(p->tp, SNA_TP_MAX, "");
	put_bytes(p->tp, partner->ssna_tp, tp_len);
	put_name(p->local_lu, TOKEN_SIZE, dot ? dot + 1 : set->lu);
	put_name(p->qualified_lu, SNA_LU_MAX, set->lu);
	put_name(p->user, SNA_USER_MAX, set->security.user);
	put_name(p->profile, SNA_USER_MAX, "");
	put_bytes(p->luw_id, none, SNA_LUWID_MAX);
	put_bytes(p->user_token, none, 1);	/* its length */
}

/* Zeros pad them, and stand for one that the conversation lacks. */
void put_unit(const struct parameters *p, const struct conversation *conv)
{
	struct sna_unit unit;

	core_unit(conv, &unit);
	put_bytes(p->correlator, unit.correlator, sizeof(unit.correlator));
	put_bytes(p->luw_id, unit.luwid, sizeof(unit.luwid));
}

/* Once it is allocated, the node knows the full names behind blanks and aliases. */
static struct characteristics resolved(const struct conversation *conv)
{
	struct characteristics set = conv->set;
	struct sockaddr_sna name;
	socklen_t len = sizeof(name);

	explicit_bzero(set.security.password, sizeof(set.security.password));
	if (!getpeername(conv->fd, (struct sockaddr *)&name, &len))
		set.partner = name;
	if (!getsockname(conv->fd, (struct sockaddr *)&name, &len) && *name.ssna_lu)
		memcpy(set.lu, name.ssna_lu, sizeof(set.lu));
	return set;
}

int get_attributes(struct request *request)
{
	struct characteristics set;
	struct conversation *conv;
	struct sna_status status;
	int rc;

	conv = find_conversation(request, &rc);
	if (!conv)
		return rc;
	if (!core_can_hold(request->p.total_timeout, conv->set.time_limit_ms / MS_PER_SECOND)) {
		core_put(conv);
		return reject(request, "Total_timeout_value is too small an item for the timeout");
	}
	rc = core_status(conv, &status);
	if (!rc && status.state == SNA_STATE_RESET)
		rc = SNA_RC_PARAMETER_CHECK;
	if (!rc) {
		set = resolved(conv);
		put_attributes(&request->p, &set);
		put_unit(&request->p, conv);
		put(request->p.state, status.state);
	}
	return conclude(request, conv, rc);
}

/* A TP that no Attach started has no name, and the LU and user of any conversation of its own. */
int get_tp_properties(struct request *request)
{
	const struct characteristics *attach;
	struct characteristics set;
	struct conversation *conv;
	unsigned int cursor = 0;

	lock_atb();
	attach = own_attach();
	if (attach)
		put_attributes(&request->p, attach);
	unlock_atb();
	if (attach)
		return ATB_OK;

	while ((conv = core_next(&cursor)) && conv->fd < 0)
		core_put(conv);
	if (!conv)
		return is_active() ? ATB_PROGRAM_STATE_CHECK : ATB_PRODUCT_SPECIFIC_ERROR;
	set = resolved(conv);
	core_put(conv);
	set.partner = (struct sockaddr_sna){};
	put_attributes(&request->p, &set);
	return ATB_OK;
}

/* Returns what is wrong with it, if anything. */
const char *read_time_limit(const struct parameters *p, int *ms)
{
	if (!is_within(p->minutes, 0, MINUTES_MAX) ||
	    !is_within(p->seconds, 0, SECONDS_PER_MINUTE - 1))
		return "The timeout value is out of range";
	*ms = (get(p->minutes) * SECONDS_PER_MINUTE + get(p->seconds)) * MS_PER_SECOND;
	return NULL;
}

int set_timeout_value(struct request *request)
{
	struct conversation *conv;
	const char *fault;
	int rc, ms;

	fault = read_time_limit(&request->p, &ms);
	if (fault)
		return reject(request, fault);
	conv = find_conversation(request, &rc);
	if (!conv)
		return rc;
	conv->set.time_limit_ms = ms;
	return conclude(request, conv, SNA_RC_OK);
}
