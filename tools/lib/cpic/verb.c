// SPDX-License-Identifier: LGPL-2.1-or-later
/* The calls that move a conversation on, as operations of the core. */
#include <string.h>

#include "call.h"

/* What was set in Initialize-Incoming state holds if the conversation turns out to be basic. */
static void apply_early_settings(struct conversation *conv)
{
	const struct extras *extras = conv->cpic;

	if (conv->set.conversation_type == CM_MAPPED_CONVERSATION) {
		conv->set.fill = CM_FILL_LL;
		conv->set.has_log_data = false;
	} else if (conv->set.has_log_data && extras) {
		core_set_option(conv, SNA_LOG_DATA, extras->log, extras->log_len);
	}
}

/* An expedited call has no result of the kernel's, and leaves a request to send for a verb. */
static unsigned int flags_of(const struct core_op *op)
{
	struct sna_status status;
	socklen_t len = sizeof(status);

	if (op->kind != CORE_SEND_EXPEDITED && op->kind != CORE_RECEIVE_EXPEDITED)
		return op->result.flags;
	if (core_get_option(op->conv, SNA_STATUS, &status, &len))
		return 0;
	return status.flags & SNA_F_EXPEDITED;
}

static int control_information(unsigned int flags)
{
	bool requested = flags & SNA_F_REQUEST_TO_SEND;

	if (flags & SNA_F_EXPEDITED)
		return requested ? CM_RTS_RCVD_AND_EXP_DATA_AVAIL : CM_EXPEDITED_DATA_AVAILABLE;
	return requested ? CM_REQ_TO_SEND_RECEIVED : CM_NO_CONTROL_INFO_RECEIVED;
}

/* Turn what the core has left in @call into its outputs, while the conversation is held. */
int conclude(struct call *call, int rc)
{
	const struct core_op *op = &call->op;
	int *out = call->out;

	if (op->kind == CORE_RECEIVE) {
		*out++ = op->result.data;
		*out++ = op->len;
		*out++ = op->result.status;
	} else if (op->kind == CORE_RECEIVE_EXPEDITED) {
		*out++ = op->len;
	}
	*out = control_information(flags_of(op));
	if (op->kind == CORE_ACCEPT && !rc)
		apply_early_settings(op->conv);
	/* The kernel would have given its state. */
	if (rc == CM_PROGRAM_STATE_CHECK && op->conv->set.sync_level == CM_SYNC_POINT &&
	    !op->result.state && !op->error && op->kind != CORE_ACCEPT)
		call->cause = "the unit of work must back out first";
	if (is_cancelled_by_abndtime(op))
		call->cause = "ABNDTIME cancelled the call (RCPRI 0088)";
	keep_log_data(call, rc);
	return rc;
}

int allocate(struct call *call)
{
	call->op.kind = CORE_ALLOCATE;
	return run_operation(call);
}

int accept_incoming(struct call *call)
{
	call->op.kind = CORE_ACCEPT;
	return run_operation(call);
}

/* The verbs' types have CPI-C's numbers. */
static void prepare_verb(struct call *call, int name)
{
	const struct characteristics *set = &call->conv->set;
	struct sna_verb *verb = &call->op.verb;

	call->op.kind = CORE_VERB;
	verb->verb = name;
	if (name == SNA_VERB_DEALLOCATE) {
		verb->type = set->deallocate_type;
	} else if (name == SNA_VERB_PREPARE_TO_RECEIVE) {
		verb->type = set->prepare_to_receive_type;
		if (set->confirmation_urgency == CM_CONFIRMATION_NOT_URGENT)
			verb->flags = SNA_VERB_F_LONG_LOCKS;
	} else if (name == SNA_VERB_SEND_ERROR && set->error_direction == CM_SEND_ERROR) {
		verb->flags = SNA_VERB_F_SEND_SIDE;
	} else if (name == SNA_VERB_SYNCPT) {
		verb->type = SNA_SYNCPT_PREPARE;
	}
}

int issue_verb(struct call *call)
{
	struct conversation *conv = call->conv;
	int name = call->type->detail;
	bool deallocates = name == SNA_VERB_DEALLOCATE;

	prepare_verb(call, name);
	if (deallocates && call->op.verb.type >= CM_DEALLOCATE_ABEND)
		cancel_outstanding(conv->id);
	else if (deallocates && conv->fd < 0 && !is_outstanding(conv->id) && !core_is_busy(conv))
		call->op.verb.type = SNA_DEALLOC_ABEND_PROG;	/* it only gives up the ID */
	else if (name != SNA_VERB_REQUEST_TO_SEND && name != SNA_VERB_TEST_REQUEST_TO_SEND)
		return run_operation(call);
	/* These never wait, and pass a call that does. */
	return conclude(call, core_run(conv, &call->op));
}

static int transfer(struct call *call)
{
	if (!within(call->in[0], 0, MAX_LENGTH))
		return bad_length(call);
	call->op.data = call->bytes[0];
	call->op.size = call->in[0];
	return run_operation(call);
}

int send_data(struct call *call)
{
	static const int verb_after[] = {
		[CM_BUFFER_DATA]		= SNA_VERB_SEND_DATA,
		[CM_SEND_AND_FLUSH]		= SNA_VERB_FLUSH,
		[CM_SEND_AND_CONFIRM]		= SNA_VERB_CONFIRM,
		[CM_SEND_AND_PREP_TO_RECEIVE]	= SNA_VERB_PREPARE_TO_RECEIVE,
		[CM_SEND_AND_DEALLOCATE]	= SNA_VERB_DEALLOCATE,
	};
	int type = call->conv->set.send_type;

	prepare_verb(call, verb_after[type]);
	call->op.verb.flags |= SNA_VERB_F_DATA;
	call->op.buffers = type == CM_BUFFER_DATA;
	return transfer(call);
}

int receive(struct call *call)
{
	call->op.kind = CORE_RECEIVE;
	call->op.fill = call->conv->set.fill;
	call->op.immediate = call->conv->set.receive_type == CM_RECEIVE_IMMEDIATE;
	return transfer(call);
}

int send_expedited_data(struct call *call)
{
	call->op.kind = CORE_SEND_EXPEDITED;
	return within(call->in[0], 1, SNA_EXPEDITED_MAX) ? transfer(call) : bad_length(call);
}

int receive_expedited_data(struct call *call)
{
	if (!within(call->in[1], CM_RECEIVE_AND_WAIT, CM_RECEIVE_IMMEDIATE))
		return bad_value(call);
	call->op.kind = CORE_RECEIVE_EXPEDITED;
	call->op.immediate = call->in[1] == CM_RECEIVE_IMMEDIATE;
	return transfer(call);
}

/* It is over afterwards, whatever the partner had done meanwhile. */
int cancel_conversation(struct conversation *conv)
{
	struct core_op abend = {
		.kind = CORE_VERB,
		.verb = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_SVC },
	};
	int rc;

	cancel_outstanding(conv->id);
	core_set_option(conv, SNA_LOG_DATA, NULL, 0);
	rc = core_run(conv, &abend);
	if (rc == CM_PRODUCT_SPECIFIC_ERROR)
		return rc;
	core_forget(conv);
	return CM_OK;
}

/* The conversation may have ended with a call whose result is still to be collected. */
int cancel(struct call *call)
{
	memcpy(call->id, call->bytes[0], sizeof(call->id));
	call->conv = core_get(call->id);
	if (call->conv)
		return cancel_conversation(call->conv);
	return cancel_outstanding(call->id) ? CM_OK : no_conversation(call);
}
