// SPDX-License-Identifier: GPL-2.0
/*
 * Full duplex. Each direction ends by itself: ours with Deallocate or when a
 * sending verb reports a failure, and the partner's when Receive reports that.
 */
#include "conv/conv.h"

static bool sna_duplex_sends(const struct sna_conv *conv)
{
	return conv->state == SNA_STATE_SEND_RECEIVE || conv->state == SNA_STATE_SEND_ONLY;
}

/* Our CEB may still wait for a window. */
static void sna_duplex_reset(struct sna_conv *conv, enum sna_end reason)
{
	if (conv->tx.cut_rc)
		reason = SNA_END_PARTNER_ABENDED;
	sna_conv_record_end(conv, reason, conv->tx.cut_rc, conv->tx.cut_sense);
	sna_conv_take_end(conv);
	sna_conv_linger(conv, SNA_ENDING_NORMAL);
}

static void sna_duplex_stop_sending(struct sna_conv *conv, enum sna_end reason)
{
	if (conv->state == SNA_STATE_SEND_RECEIVE)
		sna_conv_set_state(conv, SNA_STATE_RECEIVE_ONLY);
	else
		sna_duplex_reset(conv, reason);
}

/* What a sending verb must report before it acts */
int sna_duplex_admit(struct sna_conv *conv)
{
	u8 rc = conv->tx.cut_rc ?: conv->end_rc;
	bool both = conv->state == SNA_STATE_SEND_RECEIVE;

	if (!rc)
		return SNA_RC_OK;
	sna_duplex_stop_sending(conv, SNA_END_PARTNER_ABENDED);
	/* Receive will say which. */
	if (both && rc >= SNA_RC_CONV_TYPE_MISMATCH && rc <= SNA_RC_TP_UNAVAILABLE_RETRY)
		return SNA_RC_ALLOCATION_ERROR;
	return rc;
}

void sna_duplex_deallocate(struct sna_conv *conv)
{
	sna_conv_push(conv, SNA_CHAIN_END);
	sna_duplex_stop_sending(conv, SNA_END_DEALLOCATED);
}

/* Receive reports the end of the partner's direction. */
int sna_duplex_take_end(struct sna_conv *conv)
{
	u8 rc = sna_conv_rx_end(conv);

	if (rc == SNA_RC_DEALLOCATED_NORMAL && conv->state == SNA_STATE_SEND_RECEIVE)
		sna_conv_set_state(conv, SNA_STATE_SEND_ONLY);
	else
		sna_duplex_reset(conv, conv->rx.ended ?
				 SNA_END_PARTNER_DEALLOCATED : SNA_END_PARTNER_ABENDED);
	return rc;
}

/* The partner has abended, and reads no more. What it sent before may still be on its way. */
void sna_conv_on_cut(struct sna_conv *conv, u8 rc, u32 sense)
{
	if (!conv->tx.cut_rc) {
		conv->tx.cut_rc = rc;
		conv->tx.cut_sense = sense;
	}
	conv->tx.refused = true;
	sna_session_cut(conv->session);
	sna_conv_drop_buffer(conv);
	sna_conv_changed(conv);
}

/* The last close. As with TCP, data that nobody will read makes the end abnormal. */
bool sna_duplex_may_finish(const struct sna_conv *conv)
{
	if (conv->options.exact && conv->state != SNA_STATE_SEND_ONLY)
		return false;
	return !conv->pending && !sna_conv_has_unread(conv) &&
	       sna_cursor_at_boundary(&conv->tx.cursor);
}

void sna_duplex_finish(struct sna_conv *conv)
{
	if (sna_duplex_sends(conv))
		sna_conv_push(conv, SNA_CHAIN_END);
	/* A read must not take this for the end of what the partner was sending. */
	if (!conv->rx.ended && !conv->end_rc && !conv->tx.cut_rc)
		sna_conv_record_end(conv, SNA_END_LEFT, SNA_RC_CANCELLED, 0);
	sna_duplex_reset(conv, SNA_END_DEALLOCATED);
}

/* Once our direction has ended, only a response to the partner's chain can carry an abend. */
static void sna_duplex_send_abend(struct sna_conv *conv)
{
	struct sna_session *session = conv->session;
	bool is_refusal = sna_sense_code(conv->due_sense) != SNA_SENSE_ABEND_PROG;
	bool sends = session->tx.end != SNA_CHAIN_END;
	/* A response has no room for log data, which a local partner is to get all the same. */
	bool needs_unbind = !sends && conv->log && sna_conv_is_local(conv);

	if (conv->tx.lent)
		return;
	if (!is_refusal && !conv->tx.cut_rc &&
	    (needs_unbind || !sna_session_reject(session, conv->due_sense)) && !sends) {
		sna_conv_await_partner(conv);
		return;
	}
	sna_conv_abend_leaves(conv);
	if (sends)
		sna_conv_send_error(conv, conv->due_sense, conv->log, SNA_CHAIN_END);
}

void sna_duplex_advance_ending(struct sna_conv *conv)
{
	if (conv->ending == SNA_ENDING_ABEND_DUE)
		sna_duplex_send_abend(conv);
	else if (conv->ending == SNA_ENDING_NORMAL && sna_conv_has_unread(conv))
		sna_conv_abend(conv, SNA_SENSE_ABEND_SVC, SNA_CAUSE_CLOSE);
	else
		sna_conv_purge(conv);
}
