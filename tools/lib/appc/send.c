// SPDX-License-Identifier: LGPL-2.1-or-later
/* The verbs that send something to the partner. */
#include <errno.h>
#include <string.h>

#include "appc.h"

#define PREPARE(type)	{ SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_##type }
#define END(type)	{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_##type }
#define REFUSE(type)	{ SNA_VERB_REFUSE, SNA_REFUSE_##type }

#define FIRST_REASON	AP_DEALLOC_SECURITY_NOT_VALID_PASSWORD_EXPIRED
#define LAST_REASON	AP_DEALLOC_SECURITY_NOT_VALID_PROTOCOL_VIOLATION

static const unsigned char ps_header_ll[] = { 0x00, 0x01 };

/* A program that runs its own sync points does its own deferring, and then means a flush. */
static void plan_verb(struct call *call, struct sna_verb verb, step_fn *then)
{
	if (call->conv->set.ps_headers) {
		if (verb.verb == SNA_VERB_DEALLOCATE && verb.type == SNA_DEALLOC_SYNC_LEVEL)
			verb.type = SNA_DEALLOC_FLUSH;
		if (verb.verb == SNA_VERB_PREPARE_TO_RECEIVE && verb.type == SNA_PREPARE_SYNC_LEVEL)
			verb.type = SNA_PREPARE_FLUSH;
	}
	plan(call, (struct core_op){ .kind = CORE_VERB, .verb = verb }, then);
}

static void data_sent(struct call *call)
{
	struct send_data *vcb = call->vcb;

	vcb->rts_rcvd = was_requested(call);
	vcb->expd_rcvd = has_expedited(call->op.result.flags);
}

/* The basic verb has no data_type, and goes by the LL. */
static bool is_ps_header(const struct call *call, const struct send_data *vcb)
{
	if (!call->conv->set.ps_headers)
		return false;
	if (call->mapped)
		return vcb->data_type == AP_PS_HEADER;
	return vcb->dptr && vcb->dlen >= sizeof(ps_header_ll) &&
	       !memcmp(vcb->dptr, ps_header_ll, sizeof(ps_header_ll)) &&
	       !(unit_of(call->conv).flags & SNA_UNIT_F_IN_RECORD);
}

static bool allows_send_type(struct call *call, int type)
{
	bool confirms = type == AP_SEND_DATA_CONFIRM || type >= AP_SEND_DATA_P_TO_R_CONFIRM;
	bool turns = type == AP_SEND_DATA_P_TO_R_FLUSH || type == AP_SEND_DATA_P_TO_R_SYNC_LEVEL;
	bool ends_now = type == AP_SEND_DATA_DEALLOC_FLUSH || type == AP_SEND_DATA_DEALLOC_CONFIRM;

	if (type > AP_SEND_DATA_DEALLOC_CONFIRM || (ends_now && is_protected(call->conv)))
		return refuse(call, AP_SEND_DATA_INVALID_TYPE);
	if ((confirms || turns) && is_duplex(call->conv))
		return refuse(call, AP_SEND_TYPE_INVALID_FOR_FDX);
	return !confirms || call->conv->set.sync_level != SNA_SYNC_NONE ||
	       refuse(call, AP_SEND_DATA_CONFIRM_SYNC_NONE);
}

void send_data(struct call *call)
{
	static const struct sna_verb verbs[] = {
		[AP_NONE]			  = { SNA_VERB_SEND_DATA },
		[AP_SEND_DATA_FLUSH]		  = { SNA_VERB_FLUSH },
		[AP_SEND_DATA_CONFIRM]		  = { SNA_VERB_CONFIRM },
		[AP_SEND_DATA_P_TO_R_FLUSH]	  = PREPARE(FLUSH),
		[AP_SEND_DATA_P_TO_R_SYNC_LEVEL]  = PREPARE(SYNC_LEVEL),
		[AP_SEND_DATA_DEALLOC_FLUSH]	  = END(FLUSH),
		[AP_SEND_DATA_DEALLOC_SYNC_LEVEL] = END(SYNC_LEVEL),
		[AP_SEND_DATA_DEALLOC_ABEND]	  = END(ABEND_PROG),
		[AP_SEND_DATA_P_TO_R_CONFIRM]	  = PREPARE(CONFIRM),
		[AP_SEND_DATA_DEALLOC_CONFIRM]	  = END(CONFIRM),
	};
	const struct send_data *vcb = call->vcb;
	bool ps_header = is_ps_header(call, vcb);

	if (!allows_send_type(call, vcb->type))
		return;
	if (call->mapped && vcb->data_type != AP_APPLICATION && !ps_header)
		return fail(call, AP_PARAMETER_CHECK, AP_INVALID_DATA_TYPE);

	call->checks = (struct checks){
		AP_BAD_LL, AP_SEND_DATA_NOT_SEND_STATE, AP_SEND_DATA_NOT_LL_BDY,
	};
	plan_verb(call, verbs[vcb->type], data_sent);
	call->op.verb.flags = SNA_VERB_F_DATA | (ps_header ? SNA_VERB_F_PS_HEADER : 0);
	call->op.buffers = vcb->type == AP_NONE;
	call->op.data = vcb->dptr;
	call->op.size = vcb->dlen;
}

void flush(struct call *call)
{
	call->checks.state = AP_FLUSH_NOT_SEND_STATE;
	plan_verb(call, (struct sna_verb){ SNA_VERB_FLUSH }, nothing_more);
}

static void answered(struct call *call)
{
	struct confirm *vcb = call->vcb;

	vcb->rts_rcvd = was_requested(call);
	vcb->expd_rcvd = has_expedited(call->op.result.flags);
}

void confirm(struct call *call)
{
	call->checks = (struct checks){
		AP_CONFIRM_ON_SYNC_LEVEL_NONE, AP_CONFIRM_BAD_STATE, AP_CONFIRM_NOT_LL_BDY,
	};
	plan_verb(call, (struct sna_verb){ SNA_VERB_CONFIRM }, answered);
}

void confirmed(struct call *call)
{
	call->checks.state = AP_CONFIRMED_BAD_STATE;
	plan_verb(call, (struct sna_verb){ SNA_VERB_CONFIRMED }, nothing_more);
}

void prepare_to_receive(struct call *call)
{
	static const struct sna_verb verbs[] = {
		[AP_SYNC_LEVEL]		= PREPARE(SYNC_LEVEL),
		[AP_FLUSH]		= PREPARE(FLUSH),
		[AP_CONFIRM_TYPE]	= PREPARE(CONFIRM),
	};
	const struct prepare_to_receive *vcb = call->vcb;

	if (vcb->ptr_type >= ARRAY_SIZE(verbs) || !verbs[vcb->ptr_type].verb)
		return fail(call, AP_PARAMETER_CHECK, AP_P_TO_R_INVALID_TYPE);
	call->checks = (struct checks){
		AP_P_TO_R_INVALID_TYPE, AP_P_TO_R_NOT_SEND_STATE, AP_P_TO_R_NOT_LL_BDY,
	};
	plan_verb(call, verbs[vcb->ptr_type], nothing_more);
	if (vcb->locks == AP_LONG)
		call->op.verb.flags = SNA_VERB_F_LONG_LOCKS;
}

/* The kernel would take it in Send state too. */
void request_to_send(struct call *call)
{
	struct sna_status status;

	if (!has_status(call, &status))
		return;
	if (is_sending(status.state))
		return fail(call, AP_STATE_CHECK, AP_R_T_S_BAD_STATE);
	call->checks.state = AP_R_T_S_BAD_STATE;
	plan_verb(call, (struct sna_verb){ SNA_VERB_REQUEST_TO_SEND }, nothing_more);
}

/* Only basic verbs have log data, which is a whole GDS variable. */
static bool set_log(struct call *call, const void *variable, size_t len, AP_UINT32 if_wrong)
{
	call->checks.parameter = if_wrong;
	call->has_log = len;
	return succeeds(call, core_set_option(call->conv, SNA_LOG_VARIABLE, variable, len));
}

/* Log data belongs to its VCB, so what a failed verb has not sent must go with no other. */
static void drop_unsent_log(const struct call *call)
{
	if (call->primary && call->has_log)
		core_set_option(call->conv, SNA_LOG_VARIABLE, NULL, 0);
}

static void error_sent(struct call *call)
{
	struct send_error *vcb = call->vcb;

	vcb->rts_rcvd = was_requested(call);
	vcb->expd_rcvd = has_expedited(call->op.result.flags);
	if (!call->primary && !is_duplex(call->conv))
		drop_pip(call->conv);
	drop_unsent_log(call);
}

static bool allows_error_type(const struct call *call, int type)
{
	if (type == AP_BACKOUT_NO_RESYNC || type == AP_BACKOUT_RESYNC)
		return call->conv->set.ps_headers;
	return type == AP_PROG || (type == AP_SVC && !call->mapped);
}

/* In full duplex it purges nothing. */
void send_error(struct call *call)
{
	static const int types[] = {
		[AP_PROG]		= SNA_ERROR_PROG,
		[AP_SVC]		= SNA_ERROR_SVC,
		[AP_BACKOUT_NO_RESYNC]	= SNA_ERROR_BACKOUT,
		[AP_BACKOUT_RESYNC]	= SNA_ERROR_BACKOUT_RESYNC,
	};
	const struct send_error *vcb = call->vcb;

	if (!allows_error_type(call, vcb->err_type))
		return fail(call, AP_PARAMETER_CHECK, AP_SEND_ERROR_BAD_TYPE);
	if (vcb->err_dir > AP_SEND_DIR_ERROR)
		return fail(call, AP_PARAMETER_CHECK, AP_BAD_ERROR_DIRECTION);
	/* The socket has room for one variable, which an earlier SEND_ERROR may still need. */
	if (!call->mapped && is_pending(call->conv_id, AP_B_SEND_ERROR))
		return fail(call, AP_CONV_BUSY, 0);
	if (!call->mapped && vcb->log_dlen &&
	    !set_log(call, vcb->log_dptr, vcb->log_dlen, AP_SEND_ERROR_LOG_LL_WRONG))
		return;
	if (!is_duplex(call->conv))
		cancel(call, CORE_KIND(RECEIVE) | CORE_KIND(AWAIT_DATA));
	call->checks.state = AP_SEND_ERROR_BAD_STATE;
	plan_verb(call, (struct sna_verb){
		SNA_VERB_SEND_ERROR, types[vcb->err_type],
		vcb->err_dir == AP_SEND_DIR_ERROR ? SNA_VERB_F_SEND_SIDE : 0,
	}, error_sent);
}

static void deallocated(struct call *call)
{
	struct deallocate *vcb = call->vcb;

	/* A refusal that comes too late is no type for this conversation. */
	if (call->op.verb.verb == SNA_VERB_REFUSE && call->primary == AP_STATE_CHECK)
		refuse(call, AP_DEALLOC_BAD_TYPE);
	vcb->expd_rcvd = has_expedited(call->op.result.flags);
	drop_unsent_log(call);
	start_watch(call);
}

void deallocate(struct call *call)
{
	static const struct sna_verb verbs[] = {
		[AP_SYNC_LEVEL]			= END(SYNC_LEVEL),
		[AP_FLUSH]			= END(FLUSH),
		[AP_CONFIRM_TYPE]		= END(CONFIRM),
		[AP_ABEND]			= END(ABEND_PROG),
		[AP_ABEND_PROG]			= END(ABEND_PROG),
		[AP_ABEND_SVC]			= END(ABEND_SVC),
		[AP_ABEND_TIMER]		= END(ABEND_TIMER),
		[AP_TP_NOT_AVAIL_RETRY]		= REFUSE(RETRY),
		[AP_TP_NOT_AVAIL_NO_RETRY]	= REFUSE(NO_RETRY),
		[AP_TPN_NOT_RECOGNIZED]		= REFUSE(TP_UNKNOWN),
		[AP_PIP_DATA_NOT_ALLOWED]	= REFUSE(PIP_UNWANTED),
		[AP_PIP_DATA_INCORRECT]		= REFUSE(PIP_INCORRECT),
		[AP_RESOURCE_FAILURE_NO_RETRY]	= REFUSE(FAILURE),
		[AP_CONV_TYPE_MISMATCH]		= REFUSE(CONV_TYPE),
		[AP_SYNC_LVL_NOT_SUPPORTED]	= REFUSE(SYNC_LEVEL),
		[AP_SECURITY_PARAMS_INVALID]	= REFUSE(SECURITY),
		[FIRST_REASON ... LAST_REASON]	= REFUSE(SECURITY),
	};
	const struct deallocate *vcb = call->vcb;
	int type = vcb->dealloc_type;
	const struct characteristics *set = &call->conv->set;
	bool confirms = type == AP_CONFIRM_TYPE ||
			(type == AP_SYNC_LEVEL && set->sync_level && !set->ps_headers);

	if (type >= (int)ARRAY_SIZE(verbs))
		return fail(call, AP_PARAMETER_CHECK, AP_DEALLOC_BAD_TYPE);
	if (!call->mapped && type >= AP_ABEND_PROG && type <= AP_ABEND &&
	    !set_log(call, vcb->log_dptr, vcb->log_dlen, AP_DEALLOC_LOG_LL_WRONG))
		return;
	call->checks = (struct checks){
		AP_DEALLOC_BAD_TYPE,
		confirms ? AP_DEALLOC_CONFIRM_BAD_STATE : AP_DEALLOC_FLUSH_BAD_STATE,
		AP_DEALLOC_NOT_LL_BDY,
	};
	if (plan_watch(call))
		plan_verb(call, verbs[type], deallocated);
}
