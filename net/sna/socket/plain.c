// SPDX-License-Identifier: GPL-2.0
/* What is done unasked for a plain program, which knows nothing of the turn. */
#include "socket/sock.h"

static void sna_plain_issue(struct sna_conv *conv, enum sna_op op)
{
	const struct sna_order order = { .op = op };

	sna_conv_issue(conv, &order);
}

/* A write that returned for want of room or of the turn still waits for it. */
static bool sna_plain_write_waits(const struct sna_sock *ssk)
{
	return sna_sock_is_writing(ssk) || ssk->write_wanted;
}

static noinline void sna_plain_take_news(struct sna_sock *ssk)
{
	struct sna_conv *conv = ssk->conv;
	struct sna_reading reading;

	/* A read that is under way may hold part of a record, so what follows is its news. */
	if (ssk->reading || conv->duplex || conv->unit.phase)
		return;
	while (conv->state == SNA_STATE_RECEIVE && !sna_conv_has_unread(conv) &&
	       !skb_queue_empty(&conv->rx.queue))
		sna_conv_read(conv, NULL, false, &reading);

	if (sna_conv_end_shows(conv))
		sna_conv_take_end(conv);
	else if (conv->rx.status && skb_queue_empty(&conv->rx.queue))
		sna_conv_take_status(conv, false);
}

/* Take in a status or an end that has no data before it, as a read would have. */
void sna_plain_settle(struct sna_sock *ssk)
{
	const struct sna_conv *conv = ssk->conv;

	if (conv->state != SNA_STATE_SEND || conv->end_rc || conv->rx.status)
		sna_plain_take_news(ssk);
}

/* Work towards the turn. With SNA_RC_OK, Send_Data can be tried. */
int sna_plain_prepare_write(struct sna_call *call)
{
	struct sna_conv *conv = call->conv;

	if (conv->state == SNA_STATE_RECEIVE_ONLY)
		return conv->tx.cut_rc ?: -EPIPE;
	sna_plain_settle(call->ssk);
	if (conv->state == SNA_STATE_CONFIRM || conv->state == SNA_STATE_CONFIRM_SEND) {
		sna_plain_issue(conv, SNA_OP_CONFIRMED);
		/* With no memory for that the session has ended, and no wake-up is to come. */
		sna_plain_settle(call->ssk);
	}

	if (conv->state == SNA_STATE_CONFIRM_DEALLOCATE)
		return SNA_RC_DEALLOCATED_NORMAL;
	if (conv->state != SNA_STATE_RECEIVE || conv->unit.phase)
		return SNA_RC_OK;
	return sna_conv_has_unread(conv) && !call->ssk->reading ? -EDEADLK : -EAGAIN;
}

/* Work towards Receive state. With SNA_RC_OK, the conversation is in it. */
int sna_plain_prepare_read(struct sna_call *call)
{
	struct sna_conv *conv = call->conv;
	int rc;

	if (conv->pending)
		return conv->pending == SNA_OP_AWAIT_TURN ? SNA_RC_CANCELLED : -EAGAIN;
	if (conv->duplex)
		return conv->state == SNA_STATE_SEND_ONLY ?
		       SNA_RC_DEALLOCATED_NORMAL : sna_conv_check(conv, SNA_OP_RECEIVE_IMMEDIATE);
	if (conv->state != SNA_STATE_RECEIVE && sna_conv_end_shows(conv))
		return sna_conv_take_end(conv);
	if (conv->state == SNA_STATE_CONFIRM_DEALLOCATE)
		return SNA_RC_DEALLOCATED_NORMAL;
	if (conv->state == SNA_STATE_CONFIRM || conv->state == SNA_STATE_CONFIRM_SEND) {
		if (call->ahead)
			return sna_series_hold_back(call);
		sna_plain_issue(conv, SNA_OP_CONFIRMED);
	}
	if (!sna_conv_is_sending(conv) || conv->unit.phase)
		return sna_conv_check(conv, SNA_OP_RECEIVE);

	if (sna_plain_write_waits(call->ssk))
		return -EAGAIN;
	if (conv->rx.errors)
		return sna_conv_take_error(conv);
	if (conv->turn_unused) {
		conv->turn_unused = false;
		return -ENODATA;
	}
	if (call->ahead)
		return sna_series_hold_back(call);
	rc = sna_conv_check(conv, SNA_OP_RECEIVE);
	if (!rc)
		sna_plain_issue(conv, SNA_OP_RECEIVE);
	return rc;
}

/* Each event stands for a call that would act or fail, and not only wait. */
__poll_t sna_plain_poll(const struct sna_sock *ssk)
{
	const struct sna_conv *conv = ssk->conv;
	bool turn_next = conv->rx.status == SNA_RECEIVED_SEND && !sna_conv_has_unread(conv);
	__poll_t mask = 0;

	switch (conv->state) {
	case SNA_STATE_SEND:
	case SNA_STATE_SEND_PENDING:
		if (!sna_plain_write_waits(ssk))
			mask |= EPOLLIN;
		return mask | (sna_conv_can_send(conv) ? EPOLLOUT : 0);
	case SNA_STATE_RECEIVE:
		if (sna_sock_is_readable(conv) && !(turn_next && sna_plain_write_waits(ssk)))
			mask |= EPOLLIN;
		if (sna_conv_has_unread(conv) ? !ssk->reading : sna_sock_is_readable(conv))
			mask |= EPOLLOUT;
		return mask;
	case SNA_STATE_CONFIRM_DEALLOCATE:
		return EPOLLIN | EPOLLOUT | EPOLLRDHUP;
	default:
		return EPOLLIN | EPOLLOUT;
	}
}
