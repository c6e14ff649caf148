// SPDX-License-Identifier: GPL-2.0
/*
 * Backout is an error that asks for a confirmation, which the partner gives
 * when it has backed out too. The turn then is where the last commit left it.
 */
#include "conv/conv.h"

/* Receive or another verb reports the partner's. The state stays until ours. */
void sna_backout_require(struct sna_conv *conv)
{
	conv->unit.phase = SNA_PHASE_BACKOUT;
	conv->sync.backout = SNA_BACKOUT_TOLD;
	if (conv->state == SNA_STATE_SEND_PENDING)
		sna_conv_set_state(conv, SNA_STATE_SEND);
}

static void sna_backout_send(struct sna_conv *conv)
{
	conv->sync.backout = SNA_BACKOUT_DUE;
	if (!sna_conv_seize(conv))
		return;
	conv->sync.backout = SNA_BACKOUT_SENT;
	sna_conv_send_error(conv, SNA_SENSE_BACKOUT, NULL,
			    conv->sync.had_turn ? SNA_CHAIN_CONFIRM : SNA_CHAIN_CONFIRM_TURN);
}

static void sna_backout_confirm(struct sna_conv *conv)
{
	u8 status = conv->rx.status;

	if (!status && skb_queue_empty(&conv->rx.queue))
		return;
	if (!skb_queue_empty(&conv->rx.queue) ||
	    (status != SNA_RECEIVED_CONFIRM && status != SNA_RECEIVED_CONFIRM_SEND)) {
		sna_syncpt_violated(conv);
		return;
	}
	conv->rx.status = SNA_RECEIVED_NOTHING;
	sna_session_confirm(conv->session);
	if (conv->pending)
		sna_syncpt_conclude(conv, status == SNA_RECEIVED_CONFIRM ?
				    SNA_STATE_RECEIVE : SNA_STATE_SEND);
}

/* The verb is pending. If the partner has refused ours, its own may serve for both. */
void sna_backout_advance(struct sna_conv *conv)
{
	if (conv->sync.backout == SNA_BACKOUT_SENT && conv->rx.errors &&
	    sna_conv_take_error(conv) != SNA_RC_TAKE_BACKOUT) {
		conv->unit.phase = SNA_PHASE_BACKOUT;
		conv->sync.backout = SNA_BACKOUT_DUE;
		sna_conv_purge(conv);
	}
	if (conv->sync.backout == SNA_BACKOUT_DUE)
		sna_backout_send(conv);
	else if (conv->sync.backout == SNA_BACKOUT_TOLD)
		sna_backout_confirm(conv);
}

void sna_backout_on_confirmed(struct sna_conv *conv)
{
	/* A chain that we refused as it arrived may have left one. */
	conv->rx.status = SNA_RECEIVED_NOTHING;
	sna_syncpt_conclude(conv, conv->sync.had_turn ? SNA_STATE_SEND : SNA_STATE_RECEIVE);
}

int sna_backout_issue(struct sna_conv *conv)
{
	if (conv->end_rc)
		return sna_conv_take_end(conv);
	if (conv->unit.phase != SNA_PHASE_BACKOUT) {
		conv->unit.phase = SNA_PHASE_BACKOUT;
		conv->sync.backout = SNA_BACKOUT_DUE;
		conv->rx.rejects = false;
		sna_conv_purge(conv);
		/* As with Send_Error, a reader may be waiting in the middle of a record. */
		sna_conv_changed(conv);
	}
	conv->pending = SNA_OP_BACKOUT;
	sna_conv_advance(conv);
	return SNA_RC_OK;
}
