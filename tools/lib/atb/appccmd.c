// SPDX-License-Identifier: LGPL-2.1-or-later
/* VTAM's ABNDTIME. An abend never waits, so an asynchronous one has only its exit left to run. */
#include <string.h>

#include <sna/appccmd.h>
#include <sna/atbpbc.h>

#include "atb.h"

#define VARIABLE_MAX	32767

static const unsigned char error_log_id[] = { 0x12, 0xe1 };

/* VTAM leaves sync point to its programs, so those states go by who has the turn. */
static const unsigned char constates[] = {
	[SNA_STATE_RESET]		= APPCCMD_END_CONVERSATION,
	[SNA_STATE_INITIALIZE]		= APPCCMD_PENDING_ALLOCATE,
	[SNA_STATE_SEND]		= APPCCMD_SEND,
	[SNA_STATE_RECEIVE]		= APPCCMD_RECEIVE,
	[SNA_STATE_SEND_PENDING]	= APPCCMD_PENDING_SEND,
	[SNA_STATE_CONFIRM]		= APPCCMD_RECEIVE_CONFIRM,
	[SNA_STATE_CONFIRM_SEND]	= APPCCMD_RECEIVE_CONFIRM_SEND,
	[SNA_STATE_CONFIRM_DEALLOCATE]	= APPCCMD_RECEIVE_CONFIRM_DEALLOCATE,
	[SNA_STATE_DEFER_RECEIVE ... SNA_STATE_DEFER_DEALLOCATE] = APPCCMD_SEND,
	[SNA_STATE_SYNCPT ... SNA_STATE_SYNCPT_DEALLOCATE] = APPCCMD_PENDING_SEND,
	[SNA_STATE_SEND_ONLY]		= APPCCMD_SEND_ONLY,
	[SNA_STATE_RECEIVE_ONLY]	= APPCCMD_RECEIVE_ONLY,
	[SNA_STATE_SEND_RECEIVE]	= APPCCMD_SEND_RECEIVE,
	[SNA_STATE_PREPARED]		= APPCCMD_RECEIVE,
};

/* This and the next return the RCSEC of a parameter error, or 0. */
static int check_block(const struct appccmd_rpl *rpl)
{
	if (rpl->optcd > APPCCMD_ASY_EXIT || !is_zero(rpl->reserved, sizeof(rpl->reserved)))
		return APPCCMD_CONTROL_BLOCK_INVALID;
	if (rpl->optcd == APPCCMD_ASY_ECB && !rpl->ecb)
		return APPCCMD_ZERO_ECB_FIELD;
	if (rpl->optcd == APPCCMD_ASY_EXIT && !rpl->exit)
		return APPCCMD_ZERO_EXIT_FIELD;
	return 0;
}

static int check_variable(const struct appccmd_rpl *rpl)
{
	const struct {
		unsigned char ll[2], id[2];
	} *header = rpl->area;

	if (!rpl->reclen)
		return 0;
	if (!header || rpl->reclen > VARIABLE_MAX)
		return APPCCMD_INVALID_DATA_ADDRESS_OR_LENGTH;
	if (rpl->reclen < sizeof(*header) ||
	    (unsigned int)(header->ll[0] << 8 | header->ll[1]) != rpl->reclen ||
	    memcmp(header->id, error_log_id, sizeof(error_log_id)))
		return APPCCMD_INCOMPLETE_GDS_VARIABLE;
	return 0;
}

/* A length of 0 also takes back any log data that was set before, unless the abend fails. */
static int abend(struct appccmd_rpl *rpl, struct conversation *conv)
{
	struct core_op op = {
		.kind = CORE_VERB,
		.verb = { .verb = SNA_VERB_DEALLOCATE, .type = SNA_DEALLOC_ABEND_TIMER },
		.is_abndtime = true,
	};
	char earlier_log[SNA_LOG_MAX];
	socklen_t len = sizeof(earlier_log);
	int rc = SNA_RC_OK;

	rpl->rcsec = check_variable(rpl);
	if (rpl->rcsec)
		return APPCCMD_PARAMETER_ERROR;
	if (conv->fd >= 0)
		rc = core_get_option(conv, SNA_LOG_DATA, earlier_log, &len) ?:
		     core_set_option(conv, SNA_LOG_VARIABLE, rpl->area, rpl->reclen);
	if (rc == SNA_RC_PARAMETER_CHECK) {
		rpl->rcsec = APPCCMD_INVALID_DATA_ADDRESS_OR_LENGTH;
		return APPCCMD_PARAMETER_ERROR;
	}
	if (!rc) {
		rc = core_run(conv, &op);
		if (rc)
			core_set_option(conv, SNA_LOG_DATA, earlier_log, len);
		else
			cancel_post_on_receipt(conv);
	}
	if (rc == SNA_RC_NOT_ACCEPTED) {
		rpl->rcsec = APPCCMD_REJECTED_RETRY;
		return APPCCMD_PARAMETER_ERROR;
	}
	if (rc == SNA_RC_PRODUCT_ERROR)
		return APPCCMD_RESOURCE_SHORTAGE;
	return rc ? APPCCMD_STATE_ERROR : APPCCMD_OK;
}

static int constate(struct conversation *conv)
{
	struct sna_status status;

	if (conv->fd < 0)
		return conv->abended ? APPCCMD_END_CONVERSATION : APPCCMD_RESET;
	if (core_status(conv, &status) || status.state >= sizeof(constates))
		return APPCCMD_RESET;
	if (status.state == SNA_STATE_RESET && conv->set.send_receive_mode)
		return APPCCMD_FDX_RESET;
	return constates[status.state];
}

static void note_expedited(struct appccmd_rpl *rpl, const struct conversation *conv)
{
	char data[SNA_EXPEDITED_MAX];
	ssize_t len = recv(conv->fd, data, sizeof(data), MSG_OOB | MSG_PEEK | MSG_DONTWAIT);

	rpl->expdrcv = len > 0;
	rpl->expdlen = len > 0 ? len : 0;
}

static int carry_out(struct appccmd_rpl *rpl)
{
	struct conversation *conv = rpl->convid ? core_get_handle(rpl->convid) :
				    core_get(rpl->conversation_id);
	int rcpri;

	if (!conv && !is_active())
		return APPCCMD_VTAM_INACTIVE;
	if (!conv) {
		rpl->rcsec = APPCCMD_INVALID_CONVERSATION_ID;
		return APPCCMD_PARAMETER_ERROR;
	}
	rcpri = abend(rpl, conv);
	if (rcpri)
		note_expedited(rpl, conv);
	rpl->constate = constate(conv);
	core_put(conv);
	return rcpri;
}

int appccmd_abndtime(struct appccmd_rpl *rpl)
{
	struct core_gate *gate = NULL;
	int rcpri, fault;

	if (!rpl)
		return APPCCMD_PARAMETER_ERROR;
	fault = check_block(rpl);
	rpl->rcsec = fault;
	rpl->constate = APPCCMD_RESET;
	rpl->expdrcv = 0;
	rpl->expdlen = 0;
	if (fault) {
		rcpri = APPCCMD_PARAMETER_ERROR;
	} else if (rpl->optcd == APPCCMD_ASY_EXIT) {
		/* It comes first, so that a conversation never ends without its exit. */
		gate = schedule_exit(rpl);
		rcpri = gate ? carry_out(rpl) : APPCCMD_RESOURCE_SHORTAGE;
	} else {
		rcpri = carry_out(rpl);
	}
	rpl->rcpri = rcpri;

	/* Either may give the block back to its owner. */
	if (!fault && rpl->optcd == APPCCMD_ASY_ECB)
		atb_post(rpl->ecb, 0);
	else if (gate)
		core_open_gate(gate);
	return rcpri;
}
