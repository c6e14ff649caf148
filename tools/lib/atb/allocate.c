// SPDX-License-Identifier: LGPL-2.1-or-later
/* How a TP's conversations start: Allocate, and Get_Conversation. */
#include <errno.h>
#include <string.h>

#include <sna/atbpbc.h>

#include "atb.h"
#include "side.h"

/* Of the conversation that the process's own TP was started for */
static struct characteristics attach;
static bool has_attach;

/* Side information fills in what the caller leaves blank. These return what is wrong. */
static const char *read_destination(const struct parameters *p, struct characteristics *set)
{
	char name[SIDE_NAME_MAX + 1];

	if (get_name(name, sizeof(name), p->sym_dest, SIDE_NAME_MAX) && core_side_use(name, set))
		return "Sym_dest_name is not in the side information";
	get_name(set->lu, sizeof(set->lu), p->local_lu, TOKEN_SIZE);
	get_name(set->partner.ssna_lu, sizeof(set->partner.ssna_lu), p->partner_lu, SNA_LU_MAX);
	get_name(set->partner.ssna_mode, sizeof(set->partner.ssna_mode), p->mode, SNA_MODE_MAX);
	return get_tp_name(&set->partner, p) ? NULL : "TP_name_length is out of range";
}

static const char *read_security(const struct parameters *p, struct sna_security *security)
{
	if (!is_within(p->security, ATB_SECURITY_NONE, ATB_SECURITY_PROGRAM))
		return "Security_type is not valid";
	if (get(p->security) != ATB_SECURITY_PROGRAM) {
		bool is_same = get(p->security) == ATB_SECURITY_SAME;

		/* The node is to vouch for a side entry's user only if the entry says SAME. */
		if (!is_same || security->type != SNA_SECURITY_SAME)
			explicit_bzero(security, sizeof(*security));
		security->type = is_same ? SNA_SECURITY_SAME : SNA_SECURITY_NONE;
		return NULL;
	}
	security->type = SNA_SECURITY_PROGRAM;
	get_name(security->user, sizeof(security->user), p->user, SNA_USER_MAX);
	get_name(security->password, sizeof(security->password), p->password, SNA_USER_MAX);
	return NULL;
}

static const char *read_characteristics(const struct parameters *p, struct characteristics *set)
{
	bool winner = get(p->return_control) == ATB_WHEN_CONWINNER_ALLOCATED;

	if (!is_within(p->type, ATB_BASIC_CONVERSATION, ATB_MAPPED_CONVERSATION))
		return "Conversation_type is not valid";
	if (!is_within(p->sync_level, ATB_NONE, ATB_SYNCPT))
		return "Sync_level is not valid";
	if (!winner && !is_within(p->return_control, ATB_WHEN_SESSION_ALLOCATED, ATB_IMMEDIATE))
		return "Return_control is not valid";
	set->conversation_type = get(p->type);
	set->sync_level = get(p->sync_level);
	set->return_control = winner ? SNA_RETURN_WHEN_WINNER : get(p->return_control);
	return read_destination(p, set) ?: read_security(p, &set->security) ?:
	       read_time_limit(p, &set->time_limit_ms);
}

static int prepare(struct conversation *conv, const void *tp_id)
{
	const struct characteristics *set = &conv->set;
	struct own *mine;

	lock_atb();
	mine = own(conv);
	if (mine && tp_id)
		memcpy(mine->tp_id, tp_id, sizeof(mine->tp_id));
	unlock_atb();
	if (!mine)
		return core_failure("cannot allocate a conversation");
	return core_set_option(conv, SNA_CONV_TYPE, &set->conversation_type, sizeof(int)) ?:
	       core_set_option(conv, SNA_SYNC_LEVEL, &set->sync_level, sizeof(int)) ?:
	       core_set_option(conv, SNA_RETURN_CONTROL, &set->return_control, sizeof(int));
}

static int finish_allocate(struct request *request)
{
	if (request->op.result.rc)
		core_forget(request->op.conv);
	else
		mark_as_started(request->op.conv);
	return report(request);
}

/* Even one that fails has an ID, for Error_Extract. */
int allocate(struct request *request)
{
	static const unsigned char no_id[CORE_ID_SIZE];
	struct conversation *conv = core_open(false);
	const char *fault;
	int rc;

	put_bytes(request->p.id, conv ? conv->id : no_id, CORE_ID_SIZE);
	if (!conv) {
		reject(request, strerror(errno));
		return ATB_PRODUCT_SPECIFIC_ERROR;
	}
	fault = read_notify_type(request) ? read_characteristics(&request->p, &conv->set) :
		BAD_NOTIFY_TYPE;
	if (fault) {
		core_forget(conv);
		core_put(conv);
		return reject(request, fault);
	}
	rc = prepare(conv, request->p.tp_id.at);
	if (rc) {
		core_forget(conv);
		return conclude(request, conv, rc);
	}
	request->op.kind = CORE_ALLOCATE;
	request->finish = finish_allocate;
	return perform(request, conv);
}

const struct characteristics *own_attach(void)
{
	return attach.partner.ssna_family ? &attach : NULL;
}

void forget_attach(void)
{
	attach = (struct characteristics){};
	has_attach = false;
	core_work_for(0);
}

static int finish_get_conversation(struct request *request)
{
	const struct conversation *conv = request->op.conv;

	put_bytes(request->p.id, conv->id, CORE_ID_SIZE);
	has_attach = !request->op.result.rc;
	if (has_attach) {
		attach = conv->set;
		put_attributes(&request->p, &attach);
		put_unit(&request->p, conv);
	}
	return finish_allocate(request);
}

int get_conversation(struct request *request)
{
	struct conversation *conv = core_open(true);
	bool is_first;

	if (!conv)
		return ATB_PRODUCT_SPECIFIC_ERROR;
	lock_atb();
	is_first = !has_attach;
	has_attach = true;
	unlock_atb();
	if (!is_first) {
		core_forget(conv);
		return conclude(request, conv, SNA_RC_STATE_CHECK);
	}
	request->op.kind = CORE_ACCEPT;
	request->finish = finish_get_conversation;
	return perform(request, conv);
}
