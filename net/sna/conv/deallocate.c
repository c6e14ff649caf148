// SPDX-License-Identifier: GPL-2.0
/*
 * Normal ends that a program has stated, with Deallocate or with the type that
 * its close is to use. What cannot end as it was stated ends as ABEND_SVC.
 */
#include "conv/conv.h"

/* End it normally: now if we have the turn, and otherwise when that comes. */
void sna_conv_finish(struct sna_conv *conv, enum sna_op op)
{
	bool has_turn = sna_conv_is_sending(conv) && !conv->pending;
	bool attached = sna_conv_is_attached(conv);

	/* Deallocate FLUSH cannot report a refusal, so it is as if the two had crossed. */
	conv->ignores_refusal = has_turn && conv->tx.refused && op == SNA_OP_END;
	conv->last_op = op;
	conv->pending = SNA_OP_NONE;
	sna_conv_record_end(conv, has_turn && op == SNA_OP_END ? SNA_END_DEALLOCATED : SNA_END_LEFT,
			    SNA_RC_CANCELLED, 0);
	sna_conv_set_state(conv, SNA_STATE_RESET);
	if (has_turn)
		sna_conv_push(conv, sna_op_chain_end(op));
	if (attached && !sna_session_is_live(conv->session))
		sna_conv_record_end(conv, SNA_END_UNSENT, SNA_RC_FAILURE_RETRY,
				    SNA_SENSE_NO_RESOURCES);
	sna_conv_linger(conv, SNA_ENDING_NORMAL);
}

/* What a plain program's Deallocate gives once the end is known */
u8 sna_conv_deallocate_rc(const struct sna_conv *conv, enum sna_op op)
{
	if (conv->end_rc != SNA_RC_DEALLOCATED_NORMAL)
		return conv->end_rc;
	/* A partner that just deallocates has not confirmed what we sent. */
	if (op == SNA_OP_END_CONFIRM && conv->end_reason == SNA_END_PARTNER_DEALLOCATED &&
	    conv->tx.unconfirmed)
		return conv->end_rc;
	return SNA_RC_OK;
}

/* The end has come while Deallocate waited for the turn. */
void sna_conv_complete_deallocate(struct sna_conv *conv)
{
	if (conv->end_rc == SNA_RC_DEALLOCATED_NORMAL && sna_conv_has_unread(conv))
		sna_conv_record_end(conv, SNA_END_LEFT, SNA_RC_CANCELLED, 0);
	sna_conv_purge(conv);
	sna_conv_complete(conv, sna_conv_deallocate_rc(conv, conv->last_op), SNA_STATE_RESET);
}

/* The turn has come to a Deallocate whose program waits for the result. */
static void sna_conv_resume_deallocate(struct sna_conv *conv)
{
	const struct sna_order order = { .op = conv->last_op };

	conv->pending = SNA_OP_NONE;
	sna_conv_set_state(conv, SNA_STATE_SEND);
	sna_conv_issue(conv, &order);
	if (order.op == SNA_OP_END)
		sna_conv_complete(conv, sna_conv_deallocate_rc(conv, order.op), SNA_STATE_RESET);
}

/* Whatever the program would have had to read or answer spoils a normal end. */
void sna_conv_await_turn(struct sna_conv *conv)
{
	struct sna_conv_rx *rx = &conv->rx;
	u8 status = rx->status;
	bool asks = status && status != SNA_RECEIVED_SEND;

	if (conv->ignores_refusal && conv->tx.refused && rx->errors)
		sna_conv_take_error(conv);
	if (sna_conv_has_unread(conv) || rx->rejects || (asks && conv->ignores_refusal)) {
		sna_conv_abend(conv, SNA_SENSE_ABEND_SVC, SNA_CAUSE_CLOSE);
		return;
	}
	sna_conv_purge(conv);
	if (asks && sna_conv_is_attached(conv))
		sna_session_confirm(conv->session);
	if (status != SNA_RECEIVED_SEND && status != SNA_RECEIVED_CONFIRM_SEND)
		return;
	if (conv->ending)
		sna_conv_push(conv, sna_op_chain_end(conv->last_op));
	else if (conv->pending)
		sna_conv_resume_deallocate(conv);
}

/* A plain program that states a normal end also grants the confirmation that it owes. */
static void sna_conv_grant(struct sna_conv *conv)
{
	const struct sna_order grant = { .op = SNA_OP_CONFIRMED };

	if (!conv->options.exact && !conv->pending && !sna_conv_check(conv, grant.op))
		sna_conv_issue(conv, &grant);
}

/**
 * sna_conv_deallocate - a plain program's Deallocate, in whatever state
 * @conv: is allocated and not over, and has no verb pending
 * @op: the verb, with a normal type resolved
 *
 * Return: SNA_RC_OK if the verb is pending or has ended the conversation
 * normally, or else what became of the conversation.
 */
int sna_conv_deallocate(struct sna_conv *conv, enum sna_op op)
{
	const struct sna_order order = { .op = op };
	bool may_end = op != SNA_OP_DEFER_END;

	if (may_end)
		sna_conv_grant(conv);
	if (conv->state == SNA_STATE_RESET)
		return sna_conv_deallocate_rc(conv, op);

	if (conv->duplex && sna_duplex_may_finish(conv)) {
		sna_duplex_finish(conv);
		/* Like FLUSH, it does not wait to hear what the partner does next. */
		if (conv->end_reason == SNA_END_LEFT)
			return SNA_RC_OK;
	} else if (may_end && !conv->duplex && !sna_conv_check(conv, op)) {
		if (conv->end_rc)
			sna_conv_take_end(conv);
		else
			sna_conv_issue(conv, &order);
	} else if (may_end && conv->state == SNA_STATE_RECEIVE) {
		conv->last_op = op;
		conv->pending = SNA_OP_AWAIT_TURN;
		sna_conv_changed(conv);
		if (conv->end_rc)
			sna_conv_complete_deallocate(conv);
		else
			sna_conv_await_turn(conv);
	} else {
		sna_conv_abend(conv, SNA_SENSE_ABEND_SVC, SNA_CAUSE_CLOSE);
	}
	return conv->pending ? SNA_RC_OK : sna_conv_deallocate_rc(conv, op);
}

/* Has the program issued a Deallocate that has yet to end the whole conversation? */
bool sna_conv_is_deallocating(const struct sna_conv *conv)
{
	return conv->pending == SNA_OP_END_CONFIRM || conv->pending == SNA_OP_AWAIT_TURN ||
	       conv->state == SNA_STATE_RECEIVE_ONLY;
}

static bool sna_conv_may_finish(const struct sna_conv *conv, enum sna_op op)
{
	if (conv->pending)
		return sna_conv_is_deallocating(conv);
	if (conv->state == SNA_STATE_RECEIVE)
		return !conv->options.exact;
	return !sna_conv_check(conv, op);
}

/* Deallocate with a @type that the program or its scheduler has stated, and nobody to tell. */
void sna_conv_close(struct sna_conv *conv, int type, enum sna_cause cause)
{
	const struct sna_verb verb = { .verb = SNA_VERB_DEALLOCATE, .type = type };
	struct sna_order order;
	bool valid;

	if (conv->state == SNA_STATE_RESET)
		return;
	valid = !sna_conv_resolve(conv, &verb, &order) && order.op != SNA_OP_DEFER_END;
	if (valid && order.op != SNA_OP_ABEND)
		sna_conv_grant(conv);
	if (conv->state == SNA_STATE_RESET)
		return;

	if (valid && order.op == SNA_OP_ABEND)
		sna_conv_abend(conv, order.sense, SNA_CAUSE_PROGRAM);
	else if (valid && conv->duplex && sna_duplex_may_finish(conv))
		sna_duplex_finish(conv);
	else if (valid && !conv->duplex && sna_conv_may_finish(conv, order.op))
		sna_conv_finish(conv, order.op);
	else
		sna_conv_abend(conv, SNA_SENSE_ABEND_SVC, cause);
}
