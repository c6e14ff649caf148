// SPDX-License-Identifier: LGPL-2.1-or-later
/* The services that issue a verb. Their types have the kernel's numbers. */
#include <string.h>

#include <sna/atbpbc.h>

#include "atb.h"

#define RECORD_MAX	32767

static int finish_verb(struct request *request)
{
	const struct core_op *op = &request->op;

	put(request->p.request_to_send, !!(op->result.flags & SNA_F_REQUEST_TO_SEND));
	put(request->p.status_received, op->result.status);
	put(request->p.data_received, op->result.data);
	if (op->result.data != SNA_DATA_NONE)
		put(request->p.length, op->len);
	return report(request);
}

static bool cancels_posting(const struct core_op *op)
{
	return op->kind == CORE_RECEIVE || op->verb.verb == SNA_VERB_SEND_ERROR;
}

static int issue(struct request *request, enum core_kind kind)
{
	struct conversation *conv;
	int rc;

	if (!read_notify_type(request))
		return reject(request, BAD_NOTIFY_TYPE);
	conv = find_conversation(request, &rc);
	if (!conv)
		return rc;
	request->op.kind = kind;
	request->finish = finish_verb;
	if (cancels_posting(&request->op))
		core_withdraw(conv, CORE_KIND(AWAIT_DATA));
	return perform(request, conv);
}

static int issue_verb(struct request *request, int verb)
{
	request->op.verb.verb = verb;
	return issue(request, CORE_VERB);
}

/* Returns what is wrong with it, if anything. */
static const char *read_buffer(struct request *request)
{
	const struct parameters *p = &request->p;

	request->op.data = p->buffer.at;
	request->op.size = get(p->length);
	if (get(p->access_token))
		return "Access_token is not 0, and there are no data spaces";
	return is_within(p->length, 0, INT32_MAX) ? NULL : "The length is out of range";
}

int send_data(struct request *request)
{
	static const int verb_after[] = {
		[ATB_BUFFER_DATA]		= SNA_VERB_SEND_DATA,
		[ATB_SEND_AND_FLUSH]		= SNA_VERB_FLUSH,
		[ATB_SEND_AND_CONFIRM]		= SNA_VERB_CONFIRM,
		[ATB_SEND_AND_PREP_TO_RECEIVE]	= SNA_VERB_PREPARE_TO_RECEIVE,
		[ATB_SEND_AND_DEALLOCATE]	= SNA_VERB_DEALLOCATE,
	};
	const char *fault = read_buffer(request);
	long long type = get(request->p.type);

	if (fault || type < ATB_BUFFER_DATA || type > ATB_SEND_AND_DEALLOCATE)
		return reject(request, fault ?: "Send_type is not valid");
	request->op.verb.flags = SNA_VERB_F_DATA;
	request->op.buffers = type == ATB_BUFFER_DATA;
	return issue_verb(request, verb_after[type]);
}

int receive_and_wait(struct request *request)
{
	const char *fault = read_buffer(request);

	if (fault || !is_within(request->p.fill, ATB_FILL_LL, ATB_FILL_BUFFER))
		return reject(request, fault ?: "Fill is not valid");
	request->op.fill = get(request->p.fill);
	return issue(request, CORE_RECEIVE);
}

int receive_immediate(struct request *request)
{
	request->op.immediate = true;
	return receive_and_wait(request);
}

/* A conversation that was ended on this side has nothing to receive. Only ABNDTIME says so. */
static int finish_posting(struct request *request)
{
	struct core_op *op = &request->op;
	struct sna_status status;

	if (!op->result.rc && !core_status(op->conv, &status) && status.state == SNA_STATE_RESET)
		op->result.rc = SNA_RC_CANCELLED;
	if (op->result.rc == SNA_RC_CANCELLED && (op->withdrawn || !is_cancelled_by_abndtime(op)))
		return NEVER_POSTED;
	return report(request);
}

int post_on_receipt(struct request *request)
{
	struct conversation *conv;
	struct sna_status status;
	int rc;

	if (request->p.ecb.at)
		memcpy(&request->ecb, request->p.ecb.at, sizeof(request->ecb));
	if (!request->ecb)
		return reject(request, "ECB_address is 0");
	conv = find_conversation(request, &rc);
	if (!conv)
		return rc;
	rc = core_status(conv, &status);
	if (!rc && (status.state != SNA_STATE_RECEIVE || core_is_busy(conv)))
		rc = SNA_RC_STATE_CHECK;
	if (rc)
		return conclude(request, conv, rc);

	core_withdraw(conv, CORE_KIND(AWAIT_DATA));
	request->op = (struct core_op){ .kind = CORE_AWAIT_DATA, .size = RECORD_MAX };
	request->finish = finish_posting;
	return perform(request, conv);
}

int flush(struct request *request)
{
	return issue_verb(request, SNA_VERB_FLUSH);
}

int confirm(struct request *request)
{
	return issue_verb(request, SNA_VERB_CONFIRM);
}

int confirmed(struct request *request)
{
	return issue_verb(request, SNA_VERB_CONFIRMED);
}

int request_to_send(struct request *request)
{
	return issue_verb(request, SNA_VERB_REQUEST_TO_SEND);
}

int prepare_to_receive(struct request *request)
{
	const struct parameters *p = &request->p;

	if (!is_within(p->type, ATB_PREP_TO_RECEIVE_SYNC_LEVEL, ATB_PREP_TO_RECEIVE_CONFIRM))
		return reject(request, "Prepare_to_receive_type is not valid");
	if (!is_within(p->locks, ATB_LOCKS_SHORT, ATB_LOCKS_LONG))
		return reject(request, "Locks is not valid");
	request->op.verb.type = get(p->type);
	request->op.verb.flags = get(p->locks) == ATB_LOCKS_LONG ? SNA_VERB_F_LONG_LOCKS : 0;
	return issue_verb(request, SNA_VERB_PREPARE_TO_RECEIVE);
}

int send_error(struct request *request)
{
	if (!is_within(request->p.error_direction, ATB_RECEIVE_ERROR, ATB_SEND_ERROR))
		return reject(request, "Error_direction is not valid");
	if (get(request->p.error_direction) == ATB_SEND_ERROR)
		request->op.verb.flags = SNA_VERB_F_SEND_SIDE;
	return issue_verb(request, SNA_VERB_SEND_ERROR);
}

int deallocate(struct request *request)
{
	if (!is_within(request->p.type, ATB_DEALLOCATE_SYNC_LEVEL, ATB_DEALLOCATE_ABEND))
		return reject(request, "Deallocate_type is not valid");
	request->op.verb.type = get(request->p.type);
	return issue_verb(request, SNA_VERB_DEALLOCATE);
}
