// SPDX-License-Identifier: LGPL-2.1-or-later
/* Secondary information. Like errno it is the thread's, so it outlives its conversation. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "call.h"

#define KEPT	16			/* failures; an error handler's own calls fail too */

struct failure {
	int call_id, rc, error;
	uint32_t sense;
	unsigned char id[CM_CID_SIZE];	/* all 0 if the call takes none */
	const char *cause;
};

static __thread struct {
	struct failure failures[KEPT];
	uint64_t count;

	/* Of the latest failure that had any */
	const struct failure *logged;
	size_t log_len;
	unsigned char log[CM_LD_SIZE];
} recent;

static const char * const descriptions[] = {
	[CM_ALLOCATE_FAILURE_NO_RETRY]	 = "no session can be had",
	[CM_ALLOCATE_FAILURE_RETRY]	 = "no session can be had for now",
	[CM_CONVERSATION_TYPE_MISMATCH]	 = "the TP refuses the conversation type",
	[CM_PIP_NOT_SPECIFIED_CORRECTLY] = "the TP refuses or needs initialization data",
	[CM_SECURITY_NOT_VALID]		 = "the partner LU denies access",
	[CM_SYNC_LVL_NOT_SUPPORTED_SYS]	 = "the mode or the partner LU lacks the sync level",
	[CM_SYNC_LVL_NOT_SUPPORTED_PGM]	 = "the TP refuses the sync level",
	[CM_TPN_NOT_RECOGNIZED]		 = "the partner LU has no such TP",
	[CM_TP_NOT_AVAILABLE_NO_RETRY]	 = "the TP cannot be started",
	[CM_TP_NOT_AVAILABLE_RETRY]	 = "the TP cannot be started for now",
	[CM_DEALLOCATED_ABEND]		 = "the partner ended the conversation abnormally",
	[CM_DEALLOCATED_NORMAL]		 = "the partner ended the conversation",
	[CM_PARAMETER_ERROR]		 = "a name is illegal or unknown",
	[CM_PRODUCT_SPECIFIC_ERROR]	 = "the system failed",
	[CM_PROGRAM_ERROR_NO_TRUNC]	 = "the partner reports an error",
	[CM_PROGRAM_ERROR_PURGING]	 = "the partner rejects what it was sent",
	[CM_PROGRAM_ERROR_TRUNC]	 = "the partner cut a record short",
	[CM_PROGRAM_PARAMETER_CHECK]	 = "an argument is not valid",
	[CM_PROGRAM_STATE_CHECK]	 = "the state does not allow the call",
	[CM_RESOURCE_FAILURE_NO_RETRY]	 = "the session was ended",
	[CM_RESOURCE_FAILURE_RETRY]	 = "the session or its link was lost",
	[CM_UNSUCCESSFUL]		 = "the call would have had to wait",
	[CM_DEALLOCATED_ABEND_SVC]	 = "the partner died or was cancelled",
	[CM_DEALLOCATED_ABEND_TIMER]	 = "the partner timed out",
	[CM_SVC_ERROR_NO_TRUNC]		 = "the partner LU reports an error",
	[CM_SVC_ERROR_PURGING]		 = "the partner LU rejects what it was sent",
	[CM_SVC_ERROR_TRUNC]		 = "the partner LU cut a record short",
	[CM_OPERATION_NOT_ACCEPTED]	 = "another call is outstanding",
	[CM_CONVERSATION_ENDING]	 = "the conversation is ending",
	[CM_SEND_RCV_MODE_NOT_SUPPORTED] = "the mode or the partner LU lacks full duplex",
	[CM_BUFFER_TOO_SMALL]		 = "the buffer is too small",
	[CM_EXP_DATA_NOT_SUPPORTED]	 = "the mode or the partner LU lacks expedited data",
	[CM_ALLOCATION_ERROR]		 = "the partner refused the conversation",
	[CM_SECURITY_NOT_SUPPORTED]	 = "the security type is not supported",
	[CM_CALL_NOT_SUPPORTED]		 = "the call is not supported",
	[CM_PARM_VALUE_NOT_SUPPORTED]	 = "the value is not supported",
	[CM_UNKNOWN_MAP_NAME_REQUESTED]	 = "the map name is unknown",
	[CM_CONVERSATION_CANCELLED]	 = "the conversation was ended on this side",
	[CM_TAKE_BACKOUT]		 = "the partner has backed out",
};

static bool may_have_log_data(int rc)
{
	return rc == CM_DEALLOCATED_ABEND || rc == CM_ALLOCATION_ERROR || rc == CM_TAKE_BACKOUT ||
	       within(rc, CM_CONVERSATION_TYPE_MISMATCH, CM_TP_NOT_AVAILABLE_RETRY) ||
	       within(rc, CM_PROGRAM_ERROR_NO_TRUNC, CM_PROGRAM_ERROR_TRUNC) ||
	       within(rc, CM_DEALLOCATED_ABEND_SVC, CM_SVC_ERROR_TRUNC);
}

/* While the conversation is still held */
void keep_log_data(struct call *call, int rc)
{
	socklen_t len = sizeof(call->log);

	if (may_have_log_data(core_without_backout(rc)) &&
	    !core_get_option(call->op.conv, SNA_PARTNER_LOG_DATA, call->log, &len))
		call->log_len = len;
}

static struct failure *find(int call_id, const unsigned char *id)
{
	struct failure *failure = recent.failures;

	for (size_t left = MIN(recent.count, KEPT); left; left--, failure++)
		if (failure->call_id == call_id && !memcmp(failure->id, id, sizeof(failure->id)))
			return failure;
	return NULL;
}

void note_outcome(const struct call *call, int rc)
{
	int call_id = call->type->id;
	struct failure *failure = call_id ? find(call_id, call->id) : NULL;

	if (failure)
		failure->call_id = 0;
	if (!call_id || call_id == CM_CMESI || !rc || rc == CM_OPERATION_INCOMPLETE)
		return;

	/* A program that polls must not push the others out. */
	failure = failure ?: &recent.failures[recent.count++ % KEPT];
	*failure = (struct failure){
		.call_id = call_id, .rc = rc, .error = call->op.error,
		.sense = call->op.result.sense, .cause = call->cause ?: call->op.cause,
	};
	memcpy(failure->id, call->id, sizeof(failure->id));
	if (call->log_len || recent.logged == failure) {
		recent.logged = failure;
		recent.log_len = call->log_len;
		memcpy(recent.log, call->log, call->log_len);
	}
}

/* An errno says more than the return code only where this side is at fault. */
static const char *cause_of(const struct failure *failure)
{
	bool local = failure->rc == CM_PRODUCT_SPECIFIC_ERROR || failure->rc == CM_PARAMETER_ERROR;

	if (failure->cause || !local || !failure->error)
		return failure->cause ?: "";
	return failure->error == EAFNOSUPPORT ? "SNA is not active" : strerror(failure->error);
}

/* The standard's five fields: condition, description, cause, action and additional data */
static void print(FILE *to, const struct failure *failure)
{
	int rc = core_without_backout(failure->rc);
	bool known = within(rc, 0, ARRAY_SIZE(descriptions) - 1);
	size_t log_len = recent.logged == failure ? recent.log_len : 0;

	fprintf(to, "%d;%s;%s;%s;", failure->rc, known ? descriptions[rc] ?: "" : "",
		cause_of(failure), failure->rc >= CM_TAKE_BACKOUT ? "call srrback" : "");
	if (failure->sense)
		fprintf(to, "sense %08X%s", failure->sense, log_len ? " " : "");
	if (log_len)
		fputs("log ", to);
	for (const unsigned char *c = recent.log; c < recent.log + log_len; c++)
		fprintf(to, within(*c, ' ', '~') && !strchr(";\\", *c) ? "%c" : "\\x%02x", *c);
}

static int give(struct call *call, const struct failure *failure)
{
	size_t len, room = call->in[1];
	char *text = NULL;
	FILE *stream = open_memstream(&text, &len);

	if (stream)
		print(stream, failure);
	if (!stream || fclose(stream) || !text) {
		free(text);
		return core_failure("cannot describe a failure");
	}
	call->out[0] = len > room ? CM_INCOMPLETE_DATA_RECEIVED : CM_COMPLETE_DATA_RECEIVED;
	call->out[1] = len > room ? room : len;
	memcpy(call->bytes[1], text, call->out[1]);
	free(text);
	return CM_OK;
}

int extract_secondary_information(struct call *call)
{
	static const unsigned char no_id[CM_CID_SIZE];
	const struct failure *failure;
	int call_id = call->in[0];

	if (!within(call_id, CM_CMACCI, CM_CMRCVM) && !within(call_id, XC_XCECST, XC_XCRELMEM))
		return bad_value(call);
	if (!within(call->in[1], 0, MAX_LENGTH))
		return bad_length(call);
	failure = find(call_id, call->bytes[0] ?: no_id) ?: find(call_id, no_id);
	return failure ? give(call, failure) : CM_NO_SECONDARY_INFORMATION;
}
