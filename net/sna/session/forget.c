// SPDX-License-Identifier: GPL-2.0
/*
 * Implied forget. A Committed may go unanswered: whatever its receiver sends
 * next on the session says that it has logged the outcome.
 */
#include "conv/event.h"
#include "netlink/event.h"
#include "session/session.h"

/* Another vendor's node may already have given the session to another conversation. */
#define SNA_HOLD_TIMEOUT	(30 * HZ)

/* Only responses can pile up, and only if the partner ignores our silence. */
#define SNA_HELD_MAX		256

/* Such a Committed is about to be sent. */
void sna_session_await_forget(struct sna_session *session, u64 conv_id, u16 sequence)
{
	session->committed.conv_id = conv_id;
	session->committed.sequence = sequence;
}

/* @event is what the partner has shown. */
void sna_session_forget(struct sna_session *session, u8 event)
{
	if (!session->committed.conv_id)
		return;
	sna_notify_forget(session->node, session->committed.conv_id, session->committed.sequence,
			  event);
	session->committed.conv_id = 0;
}

/* Such a Committed has arrived, so nothing may leave until its outcome is logged. */
void sna_session_hold(struct sna_session *session)
{
	if (session->state != SNA_HS_ACTIVE || session->held)
		return;
	session->held = true;
	session->hold_ends = jiffies + SNA_HOLD_TIMEOUT;
	sna_session_arm(session, SNA_HOLD_TIMEOUT);
}

void sna_session_release(struct sna_session *session)
{
	if (!session->held)
		return;
	session->held = false;
	/* A bid or BIS that was held back has its whole time. */
	if (session->bid || session->closing)
		sna_session_arm(session, SNA_HOLD_TIMEOUT);
	sna_session_resume(session);
}

/* The timer has fired. Losing the session only makes the two managers compare their logs. */
void sna_session_check_hold(struct sna_session *session)
{
	long left = session->hold_ends - jiffies;

	if (left > 0)
		sna_session_arm(session, left);
	else
		sna_session_abandon(session, 0);
}

u32 sna_session_check_outbox(const struct sna_session *session)
{
	return skb_queue_len(&session->outbox) > SNA_HELD_MAX ? SNA_SENSE_NO_RESOURCES : 0;
}

/* The session has stopped. What was held back would tell the partner to forget. */
void sna_session_end_watch(struct sna_session *session)
{
	u8 event = session->lost ? SNA_FORGET_FAILURE : SNA_FORGET_UNBIND;
	struct sk_buff *skb, *next;

	skb_queue_walk_safe(&session->outbox, skb, next) {
		if (session->held && !sna_tx_cb(skb)->expedited) {
			__skb_unlink(skb, &session->outbox);
			consume_skb(skb);
		}
	}
	session->held = false;
	sna_session_forget(session, event);
	if (session->watched)
		sna_convs_on_flow(session, event);
}
