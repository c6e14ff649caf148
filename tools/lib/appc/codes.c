// SPDX-License-Identifier: LGPL-2.1-or-later
/* From the kernel's return codes to APPC's pairs, and from those to text. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "appc.h"

#define REFUSED(secondary)	{ AP_ALLOCATION_ERROR, secondary }

static const struct pair {
	AP_UINT16 primary;
	AP_UINT32 secondary;
} pairs[] = {
	[SNA_RC_ALLOCATE_NO_RETRY]	 = REFUSED(AP_ALLOCATION_FAILURE_NO_RETRY),
	[SNA_RC_ALLOCATE_RETRY]		 = REFUSED(AP_ALLOCATION_FAILURE_RETRY),
	[SNA_RC_CONV_TYPE_MISMATCH]	 = REFUSED(AP_CONVERSATION_TYPE_MISMATCH),
	[SNA_RC_PIP_INCORRECT]		 = REFUSED(AP_PIP_NOT_SPECIFIED_CORRECTLY),
	[SNA_RC_SECURITY_NOT_VALID]	 = REFUSED(AP_SECURITY_NOT_VALID),
	[SNA_RC_SYNC_LEVEL_NOT_SUPPORTED] = REFUSED(AP_SYNC_LEVEL_NOT_SUPPORTED),
	[SNA_RC_SYNC_LEVEL_REFUSED]	 = REFUSED(AP_SYNC_LEVEL_NOT_SUPPORTED),
	[SNA_RC_TP_UNKNOWN]		 = REFUSED(AP_TP_NAME_NOT_RECOGNIZED),
	[SNA_RC_TP_UNAVAILABLE_NO_RETRY] = REFUSED(AP_TRANS_PGM_NOT_AVAIL_NO_RETRY),
	[SNA_RC_TP_UNAVAILABLE_RETRY]	 = REFUSED(AP_TRANS_PGM_NOT_AVAIL_RETRY),
	[SNA_RC_ABEND_PROG]		 = { AP_DEALLOC_ABEND_PROG },
	[SNA_RC_DEALLOCATED_NORMAL]	 = { AP_DEALLOC_NORMAL },
	[SNA_RC_PARAMETER_ERROR]	 = { AP_PARAMETER_CHECK },
	[SNA_RC_PROG_ERROR_NO_TRUNC]	 = { AP_PROG_ERROR_NO_TRUNC },
	[SNA_RC_PROG_ERROR_PURGING]	 = { AP_PROG_ERROR_PURGING },
	[SNA_RC_PROG_ERROR_TRUNC]	 = { AP_PROG_ERROR_TRUNC },
	[SNA_RC_PARAMETER_CHECK]	 = { AP_PARAMETER_CHECK },
	[SNA_RC_STATE_CHECK]		 = { AP_STATE_CHECK },
	[SNA_RC_FAILURE_NO_RETRY]	 = { AP_CONV_FAILURE_NO_RETRY },
	[SNA_RC_FAILURE_RETRY]		 = { AP_CONV_FAILURE_RETRY },
	[SNA_RC_UNSUCCESSFUL]		 = { AP_UNSUCCESSFUL },
	[SNA_RC_ABEND_SVC]		 = { AP_DEALLOC_ABEND_SVC },
	[SNA_RC_ABEND_TIMER]		 = { AP_DEALLOC_ABEND_TIMER },
	[SNA_RC_SVC_ERROR_NO_TRUNC]	 = { AP_SVC_ERROR_NO_TRUNC },
	[SNA_RC_SVC_ERROR_PURGING]	 = { AP_SVC_ERROR_PURGING },
	[SNA_RC_SVC_ERROR_TRUNC]	 = { AP_SVC_ERROR_TRUNC },
	[SNA_RC_NOT_ACCEPTED]		 = { AP_CONV_BUSY },
	[SNA_RC_CONVERSATION_ENDING]	 = { AP_CONVERSATION_ENDED },
	[SNA_RC_DUPLEX_NOT_SUPPORTED]	 = REFUSED(AP_FDX_NOT_SUPPORTED_BY_LU),
	[SNA_RC_BUFFER_TOO_SMALL]	 = { AP_BUFFER_TOO_SMALL },
	[SNA_RC_EXPEDITED_NOT_SUPPORTED] = { AP_EXPD_NOT_SUPPORTED_BY_LU },
	[SNA_RC_ALLOCATION_ERROR]	 = { AP_ALLOCATION_ERROR },
	[SNA_RC_SECURITY_NOT_SUPPORTED]	 = { AP_SECURITY_REQUESTED_NOT_SUPPORTED },
	[SNA_RC_CANCELLED]		 = { AP_CANCELLED },
	[SNA_RC_TAKE_BACKOUT]		 = { AP_BACKED_OUT, AP_BO_NO_RESYNC },
};

static AP_UINT32 parameter_check(const struct call *call, int error)
{
	if (error == EFAULT)
		return AP_INVALID_DATA_SEGMENT;
	return error == ENOTCONN || error == EPIPE ? AP_BAD_CONV_ID : call->checks.parameter;
}

static bool may_send(const struct call *call, int state)
{
	return is_sending(state) || (call->op.kind == CORE_VERB &&
		(state == SNA_STATE_SEND_RECEIVE || state == SNA_STATE_SEND_ONLY));
}

/* Where it may send, only an unfinished logical record can be wrong. */
static AP_UINT32 state_check(const struct call *call)
{
	struct sna_status status;

	/* The kernel was not asked, so it is the unit of work that refuses. */
	if (is_protected(call->conv) && !call->op.result.state && !call->op.error)
		return AP_BACKOUT_REQUIRED;
	if (call->checks.boundary && !core_status(call->conv, &status) &&
	    may_send(call, status.state))
		return call->checks.boundary;
	return call->checks.state;
}

void translate(struct call *call, int rc, int error)
{
	AP_UINT32 sense = APPC_FLIPL(call->op.result.sense);

	/* APPC has one code for an end, whether or not a unit of work must back out for it. */
	rc = core_without_backout(rc);
	if (rc && ((size_t)rc >= ARRAY_SIZE(pairs) || !pairs[rc].primary)) {
		if (error == EAFNOSUPPORT)
			return fail(call, AP_COMM_SUBSYSTEM_NOT_LOADED, 0);
		return fail(call, AP_UNEXPECTED_DOS_ERROR, error);
	}
	fail(call, pairs[rc].primary, pairs[rc].secondary);

	switch (rc) {
	case SNA_RC_PARAMETER_ERROR:
	case SNA_RC_PARAMETER_CHECK:
		call->secondary = parameter_check(call, error);
		break;
	case SNA_RC_STATE_CHECK:
		call->secondary = state_check(call);
		break;
	case SNA_RC_PIP_INCORRECT:
		if (sense == AP_PIP_NOT_ALLOWED)
			call->secondary = sense;
		break;
	case SNA_RC_CANCELLED:
		if (is_cancelled_by_abndtime(&call->op))
			call->secondary = AP_CANCELLED_BY_ABNDTIME;
		break;
	case SNA_RC_TAKE_BACKOUT:
		call->secondary = sense ?: call->secondary;
		break;
	case SNA_RC_ABEND_PROG:
	case SNA_RC_ABEND_SVC:
	case SNA_RC_ABEND_TIMER:
		/* Mapped programs know one abend. The sense code tells the rarer two. */
		if (call->mapped)
			fail(call, AP_DEALLOC_ABEND, rc == SNA_RC_ABEND_PROG ? 0 : sense);
		break;
	}
}

#define NAMED(code)	{ AP_##code, "AP_" #code }

struct name {
	AP_UINT32 code;
	const char *text;
};

static const struct name primaries[] = {
	NAMED(OK), NAMED(PARAMETER_CHECK), NAMED(STATE_CHECK), NAMED(ALLOCATION_ERROR),
	NAMED(DEALLOC_ABEND), NAMED(DEALLOC_ABEND_PROG), NAMED(DEALLOC_ABEND_SVC),
	NAMED(DEALLOC_ABEND_TIMER), NAMED(DEALLOC_NORMAL), NAMED(PROG_ERROR_NO_TRUNC),
	NAMED(PROG_ERROR_TRUNC), NAMED(PROG_ERROR_PURGING), NAMED(CONV_FAILURE_RETRY),
	NAMED(CONV_FAILURE_NO_RETRY), NAMED(SVC_ERROR_NO_TRUNC), NAMED(SVC_ERROR_TRUNC),
	NAMED(SVC_ERROR_PURGING), NAMED(UNSUCCESSFUL), NAMED(CONVERSATION_TYPE_MIXED),
	NAMED(CANCELLED), NAMED(SECURITY_REQUESTED_NOT_SUPPORTED), NAMED(EXPD_NOT_SUPPORTED_BY_LU),
	NAMED(DUPLEX_TYPE_MIXED), NAMED(COMM_SUBSYSTEM_NOT_LOADED), NAMED(CONV_BUSY),
	NAMED(THREAD_BLOCKING), NAMED(UNEXPECTED_DOS_ERROR), NAMED(INVALID_VERB),
	NAMED(BACKED_OUT), NAMED(CONVERSATION_ENDED), NAMED(BUFFER_TOO_SMALL), {}
};

static const struct name secondaries[] = {
	NAMED(BAD_TP_ID), NAMED(BAD_CONV_ID), NAMED(BAD_LU_ALIAS), NAMED(INVALID_DATA_SEGMENT),
	NAMED(BAD_CONV_TYPE), NAMED(BAD_SYNC_LEVEL), NAMED(BAD_SECURITY), NAMED(BAD_RETURN_CONTROL),
	NAMED(PIP_LEN_INCORRECT), NAMED(NO_USE_OF_SNASVCMG), NAMED(UNKNOWN_PARTNER_MODE),
	NAMED(CONFIRM_ON_SYNC_LEVEL_NONE), NAMED(DEALLOC_BAD_TYPE), NAMED(DEALLOC_LOG_LL_WRONG),
	NAMED(P_TO_R_INVALID_TYPE), NAMED(RCV_AND_WAIT_BAD_FILL), NAMED(RCV_IMMD_BAD_FILL),
	NAMED(RCV_AND_POST_BAD_FILL), NAMED(POST_ON_RECEIPT_BAD_FILL),
	NAMED(INVALID_SEMAPHORE_HANDLE), NAMED(BAD_RETURN_STATUS_WITH_DATA), NAMED(BAD_LL),
	NAMED(SEND_DATA_INVALID_TYPE), NAMED(SEND_DATA_CONFIRM_SYNC_NONE),
	NAMED(SEND_ERROR_LOG_LL_WRONG), NAMED(SEND_ERROR_BAD_TYPE), NAMED(BAD_ERROR_DIRECTION),
	NAMED(BAD_PARTNER_LU_ALIAS), NAMED(BAD_TYPE), NAMED(UNDEFINED_TP_NAME),
	NAMED(INVALID_SET_PROT), NAMED(INVALID_SET_UNPROT), NAMED(INVALID_SET_USER),
	NAMED(INVALID_DATA_TYPE), NAMED(SYNC_NOT_ALLOWED), NAMED(BAD_DUPLEX_TYPE),
	NAMED(INVALID_NEW_PROT), NAMED(CONFIRM_INVALID_FOR_FDX), NAMED(CONFIRMED_INVALID_FOR_FDX),
	NAMED(P_TO_R_INVALID_FOR_FDX), NAMED(R_T_S_INVALID_FOR_FDX), NAMED(TEST_INVALID_FOR_FDX),
	NAMED(SEND_TYPE_INVALID_FOR_FDX), NAMED(SEND_EXPD_INVALID_LENGTH),
	NAMED(EXPD_BAD_RETURN_CONTROL),

	NAMED(CONFIRM_BAD_STATE), NAMED(CONFIRM_NOT_LL_BDY), NAMED(CONFIRMED_BAD_STATE),
	NAMED(DEALLOC_FLUSH_BAD_STATE), NAMED(DEALLOC_CONFIRM_BAD_STATE), NAMED(DEALLOC_NOT_LL_BDY),
	NAMED(FLUSH_NOT_SEND_STATE), NAMED(P_TO_R_NOT_LL_BDY), NAMED(P_TO_R_NOT_SEND_STATE),
	NAMED(RCV_AND_WAIT_BAD_STATE), NAMED(RCV_AND_WAIT_NOT_LL_BDY), NAMED(RCV_IMMD_BAD_STATE),
	NAMED(RCV_AND_POST_BAD_STATE), NAMED(RCV_AND_POST_NOT_LL_BDY), NAMED(R_T_S_BAD_STATE),
	NAMED(SEND_DATA_NOT_SEND_STATE), NAMED(SEND_DATA_NOT_LL_BDY), NAMED(ALLOCATE_NOT_PENDING),
	NAMED(INVALID_PROCESS), NAMED(EXPD_DATA_BAD_CONV_STATE), NAMED(SEND_ERROR_BAD_STATE),
	NAMED(BACKOUT_REQUIRED),

	NAMED(ALLOCATION_FAILURE_NO_RETRY), NAMED(ALLOCATION_FAILURE_RETRY),
	NAMED(SECURITY_NOT_VALID), NAMED(TRANS_PGM_NOT_AVAIL_RETRY),
	NAMED(TRANS_PGM_NOT_AVAIL_NO_RETRY), NAMED(TP_NAME_NOT_RECOGNIZED), NAMED(PIP_NOT_ALLOWED),
	NAMED(PIP_NOT_SPECIFIED_CORRECTLY), NAMED(CONVERSATION_TYPE_MISMATCH),
	NAMED(SYNC_LEVEL_NOT_SUPPORTED), NAMED(FDX_NOT_SUPPORTED_BY_LU),

	NAMED(BO_NO_RESYNC), NAMED(BO_RESYNC), NAMED(CANCELLED_BY_ABNDTIME), {}
};

static const char *name_of(const struct name *name, AP_UINT32 code)
{
	while (name->text && name->code != code)
		name++;
	return name->text;
}

static const char *detail(const struct appc_hdr *vcb)
{
	switch (vcb->primary_rc) {
	case AP_PARAMETER_CHECK:
	case AP_STATE_CHECK:
	case AP_ALLOCATION_ERROR:
	case AP_BACKED_OUT:
	case AP_CANCELLED:
		return name_of(secondaries, vcb->secondary_rc);
	case AP_SECURITY_REQUESTED_NOT_SUPPORTED:
		return "no strong or proxy type; a password needs substitute or clear_password";
	case AP_UNEXPECTED_DOS_ERROR:
		return strerrordesc_np(vcb->secondary_rc);
	case AP_COMM_SUBSYSTEM_NOT_LOADED:
		return "load it with 'modprobe sna'";
	default:
		return NULL;
	}
}

/* Returns the text's length, or 0 if it does not fit. */
int GetAppcReturnCode(const struct appc_hdr *vcb, unsigned int size, void *text)
{
	const char *more;
	int len;

	if (!vcb || !text)
		return 0;
	more = detail(vcb);
	len = snprintf(text, size, "%s%s%s (%04X %08X)",
		       name_of(primaries, vcb->primary_rc) ?: "Unknown code", more ? ": " : "",
		       more ?: "", APPC_FLIPI(vcb->primary_rc), APPC_FLIPL(vcb->secondary_rc));
	return len > 0 && (unsigned int)len < size ? len : 0;
}
