// SPDX-License-Identifier: LGPL-2.1-or-later
/* Return codes, and what Error_Extract can tell about them, even when the ID has gone. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <sna/appccmd.h>
#include <sna/atbpbc.h>

#include "atb.h"

#define KEPT_ERRORS	128
#define TEXT_MAX	256		/* a message, or a product set ID */

static struct error {
	const char *service;		/* NULL if the place is free */
	unsigned char id[CORE_ID_SIZE];
	uint32_t reason;		/* a sense code, APPCCMD_CANCELLED or 0 */
	char message[TEXT_MAX + 1];
	unsigned char product_set[TEXT_MAX];
	char log[SNA_LOG_MAX];
	socklen_t product_set_len, log_len;
} errors[KEPT_ERRORS];
static unsigned int noted;

static const char * const meanings[] = {
	[SNA_RC_ALLOCATE_NO_RETRY]	= "The partner LU is unknown, or refuses a session",
	[SNA_RC_ALLOCATE_RETRY]		= "No session can be had for now",
	[SNA_RC_CONV_TYPE_MISMATCH]	= "The partner TP refuses the conversation type",
	[SNA_RC_PIP_INCORRECT]		= "The partner TP needs initialization parameters",
	[SNA_RC_SECURITY_NOT_VALID]	= "The partner LU denies access",
	[ATB_SYNC_LVL_NOT_SUPPORTED_LU]	= "The session cannot do sync point: the mode or the "
					  "partner LU does not offer it",
	[SNA_RC_SYNC_LEVEL_REFUSED]	= "The partner TP refuses the sync level",
	[SNA_RC_TP_UNKNOWN]		= "The partner LU does not know the TP",
	[SNA_RC_TP_UNAVAILABLE_NO_RETRY] = "The partner TP cannot be started",
	[SNA_RC_TP_UNAVAILABLE_RETRY]	= "The partner TP cannot be started for now",
	[SNA_RC_ABEND_PROG]		= "The partner TP deallocated abnormally",
	[SNA_RC_DEALLOCATED_NORMAL]	= "The partner TP deallocated normally",
	[SNA_RC_PARAMETER_ERROR]	= "An LU, mode or TP name, or the user ID, is not valid",
	[SNA_RC_PRODUCT_ERROR]		= "A system call failed",
	[SNA_RC_PROG_ERROR_NO_TRUNC ... SNA_RC_PROG_ERROR_TRUNC] =
					  "The partner TP reported an error",
	[SNA_RC_PARAMETER_CHECK]	= "The call does not suit the sync level, its data is not "
					  "valid, or the conversation is over",
	[SNA_RC_STATE_CHECK]		= "The conversation's state, an unfinished logical record, "
					  "or a backout that is due does not allow the call",
	[SNA_RC_FAILURE_NO_RETRY]	= "The session ended, or the partner broke the protocol",
	[SNA_RC_FAILURE_RETRY]		= "The session or its link was lost",
	[SNA_RC_UNSUCCESSFUL]		= "The call would have had to wait",
	[SNA_RC_ABEND_SVC]		= "The partner TP died, or was cleaned up",
	[SNA_RC_ABEND_TIMER]		= "The partner timed out",
	[SNA_RC_SVC_ERROR_NO_TRUNC ... SNA_RC_SVC_ERROR_TRUNC] =
					  "The partner LU reported an error",
	[SNA_RC_NOT_ACCEPTED]		= "An earlier call on the conversation is outstanding",
	[SNA_RC_TAKE_BACKOUT]		= "The partner TP has backed out; call srrback",
	[SNA_RC_ABEND_PROG_BO]		= "The partner TP deallocated abnormally; call srrback",
	[SNA_RC_ABEND_SVC_BO]		= "The partner TP died, or was cleaned up; call srrback",
	[SNA_RC_ABEND_TIMER_BO]		= "The partner timed out; call srrback",
	[SNA_RC_FAILURE_NO_RETRY_BO]	= "The session ended, or the partner broke the protocol; "
					  "call srrback",
	[SNA_RC_FAILURE_RETRY_BO]	= "The session or its link was lost; call srrback",
	[SNA_RC_DEALLOCATED_NORMAL_BO]	= "The partner TP deallocated too early; call srrback",
};

/* If it is not, standard error says what to do. */
bool is_active(void)
{
	int fd = socket(AF_SNA, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	if (fd >= 0)
		close(fd);
	else if (errno == EAFNOSUPPORT)
		return !core_failure("APPC is not available");
	return true;
}

/* Under the lock, as are the next two */
static struct error *find(const void *id)
{
	for (unsigned int i = 0; id && i < noted && i < KEPT_ERRORS; i++)
		if (errors[i].service && !memcmp(errors[i].id, id, CORE_ID_SIZE))
			return &errors[i];
	return NULL;
}

static struct error *note(const struct request *request, const void *id, const char *why)
{
	struct error *error = find(id) ?: &errors[noted++ % KEPT_ERRORS];
	const struct core_op *op = &request->op;
	size_t len;

	*error = (struct error){ .service = request->service, .reason = op->result.sense };
	memcpy(error->id, id, CORE_ID_SIZE);
	len = snprintf(error->message, sizeof(error->message), "%s", why);
	if (is_cancelled_by_abndtime(op))
		error->reason = APPCCMD_CANCELLED;
	else if (error->reason)
		snprintf(error->message + len, sizeof(error->message) - len, " (sense code %08X)",
			 error->reason);
	else if (op->error && op->result.rc == SNA_RC_PRODUCT_ERROR)
		snprintf(error->message + len, sizeof(error->message) - len, ": %s",
			 strerror(op->error));
	return error;
}

static void note_partner_log(struct error *error, const struct conversation *conv)
{
	static struct {
		unsigned char ll[2], id[2], product_set_ll[2];
		unsigned char rest[INT16_MAX];
	} variable;
	const size_t header = offsetof(typeof(variable), rest);
	socklen_t len = sizeof(variable);
	size_t inner;

	error->log_len = sizeof(error->log);
	if (core_get_option(conv, SNA_PARTNER_LOG_DATA, error->log, &error->log_len))
		error->log_len = 0;
	if (core_get_option(conv, SNA_PARTNER_LOG_VARIABLE, &variable, &len) || len < header)
		return;
	inner = (variable.product_set_ll[0] << 8 | variable.product_set_ll[1]) -
		sizeof(variable.product_set_ll);
	if (inner <= len - header) {
		error->product_set_len = inner < TEXT_MAX ? inner : TEXT_MAX;
		memcpy(error->product_set, variable.rest, error->product_set_len);
	}
}

/* For a parameter that the library can tell is wrong */
int reject(struct request *request, const char *why)
{
	lock_atb();
	if (request->p.id.at)
		note(request, request->p.id.at, why);
	unlock_atb();
	return ATB_PROGRAM_PARAMETER_CHECK;
}

struct conversation *find_conversation(struct request *request, int *rc)
{
	struct conversation *conv = request->p.id.at ? core_get(request->p.id.at) : NULL;

	if (!conv)
		*rc = is_active() ? reject(request, "Conversation_id names no conversation") :
		      ATB_PRODUCT_SPECIFIC_ERROR;
	return conv;
}

static bool ends_without_waiting(const struct core_op *op)
{
	return op->verb.verb == SNA_VERB_DEALLOCATE && !op->verb.flags &&
	       op->verb.type != SNA_DEALLOC_CONFIRM &&
	       (op->verb.type != SNA_DEALLOC_SYNC_LEVEL ||
		op->conv->set.sync_level != SNA_SYNC_CONFIRM);
}

/* APPC/MVS has no code for an end on this side, so a call hears of it as if it were the partner. */
static int cancellation(const struct core_op *op, const char **why)
{
	bool backs_out = is_protected(op->conv) && op->kind != CORE_ALLOCATE;

	if (op->error == ETIMEDOUT) {
		*why = "The call reached the conversation's time limit";
		return backs_out ? ATB_DEALLOCATED_ABEND_TIMER_BO : ATB_DEALLOCATED_ABEND_TIMER;
	}
	*why = is_cancelled_by_abndtime(op) ? "ABNDTIME cancelled the call (RCPRI 0088)" :
	       op->conv->abended ? "The program itself deallocated abnormally" :
	       "The conversation was cleaned up";
	if (ends_without_waiting(op))
		return ATB_PROGRAM_PARAMETER_CHECK;
	if (op->conv->abended)
		return backs_out ? ATB_DEALLOCATED_ABEND_BO : ATB_DEALLOCATED_ABEND;
	return backs_out ? ATB_DEALLOCATED_ABEND_SVC_BO : ATB_DEALLOCATED_ABEND_SVC;
}

/* Under the lock. The return code for the request's operation, noted for Error_Extract. */
int report(struct request *request)
{
	const struct core_op *op = &request->op;
	unsigned int rc = op->result.rc;
	const char *why = rc < sizeof(meanings) / sizeof(*meanings) ? meanings[rc] : NULL;
	struct error *error;

	if (rc == SNA_RC_OK) {
		error = find(op->conv->id);
		if (error)
			error->service = NULL;
		return ATB_OK;
	}
	if (rc == SNA_RC_CANCELLED)
		rc = cancellation(op, &why);
	error = note(request, op->conv->id, op->cause ?: why ?: "The call failed");
	if (op->result.sense && op->result.rc != SNA_RC_CANCELLED)
		note_partner_log(error, op->conv);

	return rc == SNA_RC_NOT_ACCEPTED ? ATB_PROGRAM_STATE_CHECK : rc;
}

/* The same for a request that ran no operation. It lets go of @conv. */
int conclude(struct request *request, struct conversation *conv, int rc)
{
	request->op = (struct core_op){ .conv = conv, .result.rc = rc, .error = errno };
	lock_atb();
	rc = report(request);
	unlock_atb();
	core_put(conv);
	return rc;
}

static void put_error(const struct parameters *p, const struct error *error)
{
	put_name(p->service_name, TOKEN_SIZE, error->service ?: "");
	put(p->service_reason, error->reason);
	put(p->message_length, strlen(error->message));
	put_bytes(p->message, error->message, strlen(error->message));
	put(p->product_set_length, error->product_set_len);
	put_bytes(p->product_set, error->product_set, error->product_set_len);
	put(p->log_length, error->log_len);
	put_bytes(p->log, error->log, error->log_len);
}

int error_extract(struct request *request)
{
	const struct parameters *p = &request->p;
	const struct error *error;
	struct conversation *conv;

	lock_atb();
	error = find(p->id.at);
	put_error(p, error ?: &(struct error){});
	unlock_atb();
	put(p->reason, 0);
	if (!is_active())
		return ATBCTS_APPC_NOT_AVAILABLE;
	if (error)
		return ATBCTS_OK;

	conv = p->id.at ? core_get(p->id.at) : NULL;
	put(p->reason, conv ? ATBCTS_NO_ERROR_INFO : ATBCTS_INVAL_CONVERSATION_ID);
	if (!conv)
		return ATBCTS_PARAMETER_ERROR;
	core_put(conv);
	return ATBCTS_WARNING;
}
