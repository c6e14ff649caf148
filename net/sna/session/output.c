// SPDX-License-Identifier: GPL-2.0
/* What a session sends: paced requests, and the responses that pass them. */
#include <linux/sizes.h>

#include "conv/event.h"
#include "session/session.h"

/* A partner that owes us its part of an error exchange is not silent yet. */
#define SNA_ANSWER_GRACE	(5 * HZ)

/* An idle conversation goes on holding its spare, so it is small, and a crowd gets none. */
#define SNA_SPARE_MAX		SZ_1K
#define SNA_CROWD		4096

static const enum sna_flow flow_after_sending[] = {
	[SNA_CHAIN_OPEN]		= SNA_FLOW_SEND,
	[SNA_CHAIN_TURN]		= SNA_FLOW_RECEIVE,
	[SNA_CHAIN_CONFIRM]		= SNA_FLOW_AWAIT_CONFIRM,
	[SNA_CHAIN_CONFIRM_TURN]	= SNA_FLOW_AWAIT_CONFIRM,
	[SNA_CHAIN_CONFIRM_TURN_LONG]	= SNA_FLOW_RECEIVE,
	[SNA_CHAIN_CONFIRM_END]		= SNA_FLOW_AWAIT_CONFIRM,
	[SNA_CHAIN_END]			= SNA_FLOW_ENDING,
	[SNA_CHAIN_END_DEFINITE]	= SNA_FLOW_ENDING,
};

/* An empty RU with room for @len bytes. Needs no lock. */
struct sk_buff *sna_session_alloc(const struct sna_session *session, size_t len, gfp_t gfp)
{
	struct sk_buff *skb = alloc_skb(session->headroom + len, gfp);

	if (skb)
		skb_reserve(skb, session->headroom);
	return skb;
}

/* Consume an RU that was read. A small one that no device has seen can carry the answer. */
void sna_session_recycle(struct sna_session *session, struct sk_buff *skb)
{
	if (!session->local || session->spare || skb->truesize > SNA_SPARE_MAX ||
	    skb_shared(skb) || skb_cloned(skb) ||
	    atomic_read(&session->node->session_count) > SNA_CROWD) {
		consume_skb(skb);
		return;
	}
	__skb_push(skb, skb_headroom(skb));
	__skb_trim(skb, 0);
	*sna_tx_cb(skb) = (struct sna_tx_cb){};
	sna_cargo(skb)->bytes = 0;
	session->spare = skb;
}

/* Like sna_session_alloc(), but NULL unless such an RU is at hand. */
struct sk_buff *sna_session_reuse(struct sna_session *session, size_t len)
{
	struct sk_buff *skb = session->spare;

	if (!skb || skb_tailroom(skb) < session->headroom + len)
		return NULL;
	session->spare = NULL;
	skb_reserve(skb, session->headroom);
	return skb;
}

static void sna_session_emit(struct sna_session *session, struct sk_buff *skb, u32 rh, u16 snf)
{
	sna_rh_encode(__skb_push(skb, SNA_RH_LEN), rh);
	sna_tx_cb(skb)->snf = snf;
	__skb_queue_tail(&session->outbox, skb);
}

/* Send ahead of the requests that wait. False if there is no memory. */
bool sna_session_post_on(struct sna_session *session, bool expedited, u32 rh, u16 snf,
			 const u8 *ru, size_t len)
{
	struct sk_buff *skb = sna_session_alloc(session, len, SNA_GFP_ATOMIC);

	if (!skb)
		return false;
	if (len)
		__skb_put_data(skb, ru, len);
	sna_tx_cb(skb)->expedited = expedited;
	sna_session_emit(session, skb, rh, snf);
	return true;
}

/* Send on the expedited flow. */
bool sna_session_post(struct sna_session *session, u32 rh, u16 snf, const u8 *ru, size_t len)
{
	return sna_session_post_on(session, true, rh, snf, ru, len);
}

/* Send a DFC request that pacing allows, with nothing queued before it. */
void sna_session_command(struct sna_session *session, u32 rh, const u8 *ru, size_t len)
{
	if (!sna_session_post_on(session, false, rh | sna_pacing_use(session), ++session->tx.snf,
				 ru, len))
		sna_session_abandon(session, SNA_SENSE_NO_RESOURCES);
}

/* Respond to a request that had this @rh and @code; negatively if there is a @sense. */
void sna_session_answer(struct sna_session *session, u32 rh, u16 snf, u8 code, u32 sense)
{
	u8 ru[SNA_RESPONSE_MAX];

	if (!sna_session_post_on(session, false, sna_rh_for_response(rh, sense), snf, ru,
				 sna_response_encode(ru, rh, code, sense)))
		sna_session_abandon(session, SNA_SENSE_NO_RESOURCES);
}

/* Give the partner's chain its one response. */
void sna_session_respond(struct sna_session *session, u32 sense)
{
	session->rx.refusable = false;
	sna_session_answer(session, session->rx.rh, session->bracket, SNA_RU_LUSTAT, sense);
}

/*
 * A definite response keeps the session from the next conversation until it comes. A partner that
 * has yet to log a Committed sends nothing, and so would stall a stranger's conversation.
 */
static bool sna_session_end_needs_answer(const struct sna_session *session)
{
	return (session->since_resync >= SNA_BRACKET_RESYNC || session->committed.conv_id) &&
	       !session->rx.error_due && session->flow != SNA_FLOW_DUPLEX;
}

static void sna_session_transmit(struct sna_session *session, struct sk_buff *skb)
{
	enum sna_chain_end end = sna_tx_cb(skb)->end;
	struct sna_session_tx *tx = &session->tx;
	bool duplex = session->flow == SNA_FLOW_DUPLEX;
	u32 rh = sna_pacing_use(session);

	if (unlikely(session->watched))
		sna_convs_on_flow(session, SNA_FORGET_DATA_FLOW);
	tx->snf++;
	if (end == SNA_CHAIN_END && sna_session_end_needs_answer(session))
		end = SNA_CHAIN_END_DEFINITE;
	if (session->since_resync < SNA_BRACKET_RESYNC)
		session->since_resync++;
	rh |= sna_rh_for_chain_end(end);

	if (sna_tx_cb(skb)->has_header)
		rh |= SNA_RH_FI;
	if (!tx->in_chain)
		rh |= SNA_RH_BC;
	if (!tx->in_chain && !skb->len) {
		rh |= SNA_RH_DFC | SNA_RH_FI;
		skb_put_data(skb, sna_lustat_no_op, SNA_COMMAND_LEN);
	}
	if (tx->needs_bb) {
		rh |= SNA_RH_BB;
		sna_session_number_bracket(session, true, tx->snf);
		tx->needs_bb = false;
	}
	session->bracket_begun = true;
	tx->in_chain = end == SNA_CHAIN_OPEN;
	tx->refusable = true;
	sna_session_emit(session, skb, rh, tx->snf);
	if (end == SNA_CHAIN_END && duplex)
		sna_session_close_direction(session, &tx->closed);
	else if (end == SNA_CHAIN_END)
		sna_session_end_bracket(session);
}

/* Send what the partner's window and the link allow. */
void sna_session_pace(struct sna_session *session)
{
	struct sna_session_tx *tx = &session->tx;
	struct sk_buff *skb;

	while (!skb_queue_empty(&tx->paced) && sna_pacing_allows(session)) {
		skb = __skb_dequeue(&tx->paced);
		tx->paced_size -= skb->truesize;
		sna_session_transmit(session, skb);
	}
	if (tx->signal_due && session->state == SNA_HS_ACTIVE)
		sna_session_send_signal(session);
}

/* Queue an RU, or with no @skb just the end of the chain. The caller has the turn. */
void sna_session_send(struct sna_session *session, struct sk_buff *skb, enum sna_chain_end end)
{
	struct sna_session_tx *tx = &session->tx;

	if (!skb)
		skb = sna_session_alloc(session, SNA_COMMAND_LEN, SNA_GFP_ATOMIC);
	if (!skb) {
		sna_session_abandon(session, SNA_SENSE_NO_RESOURCES);
		return;
	}
	sna_tx_cb(skb)->end = end;
	tx->end = end;
	if (session->flow != SNA_FLOW_DUPLEX) {
		sna_session_keep_turn(session);
		sna_session_set_flow(session, flow_after_sending[end]);
	}
	if (skb_queue_empty(&tx->paced) && !tx->signal_due && sna_pacing_allows(session)) {
		sna_session_transmit(session, skb);
		return;
	}
	tx->paced_size += skb->truesize;
	__skb_queue_tail(&tx->paced, skb);
	sna_session_pace(session);
}

/* Drop the requests that wait for a window, and what their conversation has buffered. */
void sna_session_discard(struct sna_session *session)
{
	if (session->conv)
		sna_conv_on_discard(session->conv, &session->tx.paced);
	__skb_queue_purge(&session->tx.paced);
	session->tx.paced_size = 0;
}

/* The partner refused our chain: drop the rest, and end it. */
void sna_session_give_way(struct sna_session *session)
{
	struct sna_session_tx *tx = &session->tx;
	bool ending = session->flow == SNA_FLOW_ENDING && tx->end == SNA_CHAIN_END;

	sna_session_discard(session);
	session->rx.error_due = true;
	if (tx->in_chain)
		sna_session_send(session, NULL, ending ? SNA_CHAIN_END : SNA_CHAIN_TURN);
	else
		sna_session_set_flow(session, SNA_FLOW_RECEIVE);
	tx->refusable = false;
}

/* Take back the end of a chain that pacing has kept from the partner. */
void sna_session_retract(struct sna_session *session)
{
	struct sk_buff *last = skb_peek_tail(&session->tx.paced);

	if (!last || session->rx.error_due || session->flow == SNA_FLOW_ENDING)
		return;
	sna_tx_cb(last)->end = SNA_CHAIN_OPEN;
	if (!last->len) {
		__skb_unlink(last, &session->tx.paced);
		session->tx.paced_size -= last->truesize;
		consume_skb(last);
	}
	sna_session_set_flow(session, SNA_FLOW_SEND);
}

/* Answer the partner's chain with "an error follows", and so take the turn. */
void sna_session_refuse(struct sna_session *session)
{
	session->rx.refusal_due = false;
	sna_session_set_flow(session, session->rx.end == SNA_CHAIN_OPEN ?
			     SNA_FLOW_PURGE : SNA_FLOW_SEND);
	sna_session_respond(session, SNA_SENSE_ERROR_FOLLOWS);
	sna_session_open_window(session);
}

/* Get the turn for an FMH-7. If that has to wait, ask again after each event. */
bool sna_session_seize(struct sna_session *session)
{
	if (session->flow == SNA_FLOW_ENDING)
		return false;
	if (session->rx.refusable)
		sna_session_refuse(session);
	else if (session->flow == SNA_FLOW_RECEIVE)
		session->rx.refusal_due = true;
	return session->flow == SNA_FLOW_SEND;
}

void sna_session_confirm(struct sna_session *session)
{
	enum sna_chain_end end = session->rx.end;

	if (session->flow != SNA_FLOW_OWE_CONFIRM)
		return;
	sna_session_set_flow(session, end == SNA_CHAIN_CONFIRM ? SNA_FLOW_RECEIVE : SNA_FLOW_SEND);
	if (end == SNA_CHAIN_CONFIRM_TURN_LONG)
		sna_session_keep_turn(session);
	else
		sna_session_respond(session, 0);
	if (end == SNA_CHAIN_CONFIRM_END) {
		session->since_resync = 0;
		/* With no memory for the response, the session has gone and taken it along. */
		if (session->conv)
			sna_conv_on_granted(session->conv);
		sna_session_end_bracket(session);
	}
}

/*
 * How many jiffies to wait for the turn that sna_session_seize() did not get.
 * Negative while the partner is not the one to wait for.
 */
long sna_session_grace(const struct sna_session *session)
{
	if (!skb_queue_empty(&session->tx.paced) || session->flow == SNA_FLOW_ENDING)
		return -1;
	if (session->flow == SNA_FLOW_PURGE || session->rx.error_due)
		return max_t(long, session->grace, SNA_ANSWER_GRACE);
	return session->grace;
}
