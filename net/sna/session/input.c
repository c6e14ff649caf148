// SPDX-License-Identifier: GPL-2.0
/*
 * What a session receives. Each check returns a sense code or 0, and any
 * sense code costs the partner the session.
 */
#include "conv/event.h"
#include "session/session.h"

static const enum sna_flow flow_after_receiving[] = {
	[SNA_CHAIN_OPEN]		= SNA_FLOW_RECEIVE,
	[SNA_CHAIN_TURN]		= SNA_FLOW_SEND,
	[SNA_CHAIN_CONFIRM]		= SNA_FLOW_OWE_CONFIRM,
	[SNA_CHAIN_CONFIRM_TURN]	= SNA_FLOW_OWE_CONFIRM,
	[SNA_CHAIN_CONFIRM_TURN_LONG]	= SNA_FLOW_OWE_CONFIRM,
	[SNA_CHAIN_CONFIRM_END]		= SNA_FLOW_OWE_CONFIRM,
	[SNA_CHAIN_END]			= SNA_FLOW_ENDING,
	[SNA_CHAIN_END_DEFINITE]	= SNA_FLOW_ENDING,
	[SNA_CHAIN_BID]			= SNA_FLOW_RECEIVE,
	[SNA_CHAIN_KEEP]		= SNA_FLOW_RECEIVE,
};

static u32 sna_session_count_request(struct sna_session *session, u32 rh, u16 snf,
				     const struct sk_buff *skb)
{
	if (snf != ++session->rx.snf)
		return SNA_SENSE_SEQUENCE;
	if (session->since_resync < SNA_BRACKET_RESYNC)
		session->since_resync++;
	return sna_pacing_count(session, rh, skb);
}

static u32 sna_session_check_order(const struct sna_session *session, u32 rh)
{
	bool in_chain = session->rx.end == SNA_CHAIN_OPEN;

	if (!(rh & SNA_RH_BC) != in_chain)
		return SNA_SENSE_CHAINING;
	if (rh & SNA_RH_BB)
		return 0;
	if (session->flow == SNA_FLOW_IDLE)
		return SNA_SENSE_BRACKET;
	if (session->flow == SNA_FLOW_DUPLEX)
		return session->rx.closed || session->tx.needs_bb ? SNA_SENSE_BRACKET : 0;
	if (session->flow == SNA_FLOW_AWAIT_CONFIRM && session->tx.end == SNA_CHAIN_CONFIRM_TURN)
		return SNA_SENSE_RESPONSE_OWED;
	if ((session->flow != SNA_FLOW_RECEIVE && session->flow != SNA_FLOW_PURGE) ||
	    !skb_queue_empty(&session->tx.paced))
		return SNA_SENSE_DIRECTION;
	if (session->rx.error_due && !sna_rh_has_header(rh))
		return SNA_SENSE_DATA_MISSING;
	return 0;
}

/* A LUSTAT only carries an RH, so it goes up as an empty RU. */
static u32 sna_session_check_unit(const struct sna_session *session, u32 rh, struct sk_buff *skb)
{
	u32 sense;

	switch (rh & SNA_RH_CATEGORY) {
	case SNA_RH_FMD:
		return skb->len > session->max_rx_ru ? SNA_SENSE_RU_LENGTH : 0;
	case SNA_RH_DFC:
		sense = sna_command_check(skb->data, skb->len, sna_lustat_no_op);
		__skb_trim(skb, 0);
		return sense;
	default:
		return SNA_SENSE_CATEGORY;
	}
}

/* Move the turn as the request says, or refuse it if that is due. */
static void sna_session_follow(struct sna_session *session, u32 rh, struct sna_request *request)
{
	enum sna_flow flow = flow_after_receiving[request->end];
	struct sna_session_rx *rx = &session->rx;
	bool refused = session->flow == SNA_FLOW_PURGE;

	request->has_header = sna_rh_has_header(rh);
	request->explains_refusal = rx->error_due;
	request->purged = refused || rx->refusal_due;
	rx->rh = rh;
	rx->end = request->end;
	rx->error_due = false;
	rx->heard = true;
	rx->refusable = !refused;
	session->tx.refusable = false;
	session->bracket_begun = true;

	if (session->flow == SNA_FLOW_DUPLEX)
		return;
	if (flow == SNA_FLOW_ENDING || !request->purged)
		sna_session_set_flow(session, flow);
	else if (!refused)
		sna_session_refuse(session);
	else if (request->end != SNA_CHAIN_OPEN)
		sna_session_set_flow(session, SNA_FLOW_SEND);
}

static u32 sna_session_deliver(struct sna_session *session, const struct sna_request *request,
			       struct sk_buff *skb)
{
	if (session->state != SNA_HS_ACTIVE)
		return 0;
	if (!session->conv) {
		/* An empty RU may open a bracket for the Attach, or give it up. */
		if (!request->has_header)
			return !skb->len && (session->flow == SNA_FLOW_RECEIVE ||
					     session->flow == SNA_FLOW_ENDING) ?
				0 : SNA_SENSE_DATA_MISSING;
		if (!session->pool || !READ_ONCE(session->pool->revoked))
			session->conv = sna_conv_create_inbound(session);
		if (!session->conv) {
			sna_session_abandon(session, SNA_SENSE_TP_RETRY);
			return 0;
		}
		sna_session_catch_up(session);
	}
	return sna_conv_on_request(session->conv, request, skb);
}

/* BIS and RTR are the node's own doing, and say nothing of what its programs have logged. */
static void sna_session_note_flow(struct sna_session *session)
{
	if (unlikely(session->committed.conv_id))
		sna_session_forget(session, SNA_FORGET_DATA_FLOW);
	if (unlikely(session->watched))
		sna_convs_on_flow(session, SNA_FORGET_DATA_FLOW);
}

static u32 sna_session_on_unit(struct sna_session *session, u32 rh, u16 snf, struct sk_buff *skb)
{
	struct sna_request request;
	enum sna_chain_end end;
	u32 sense;

	sense = sna_session_check_unit(session, rh, skb) ?:
		sna_rh_check_request(rh, session->syncpt || session->duplex, &end) ?:
		sna_session_check_order(session, rh);
	if (sense)
		return sense;
	if (rh & SNA_RH_BB)
		sna_session_number_bracket(session, false, snf);
	sna_session_note_flow(session);
	request.end = end;
	sna_session_follow(session, rh, &request);

	sense = session->security.challenge.present ? sna_security_on_proof(session, rh, skb) :
						      sna_session_deliver(session, &request, skb);
	if (sense || session->state != SNA_HS_ACTIVE)
		return sense;

	if (end == SNA_CHAIN_END_DEFINITE)
		session->since_resync = 0;
	if ((end == SNA_CHAIN_END_DEFINITE || end == SNA_CHAIN_BID) && session->rx.refusable)
		sna_session_respond(session, 0);
	if (flow_after_receiving[end] != SNA_FLOW_ENDING)
		return 0;
	if (session->flow == SNA_FLOW_DUPLEX)
		sna_session_close_direction(session, &session->rx.closed);
	else
		sna_session_end_bracket(session);
	return 0;
}

static u32 sna_session_on_request(struct sna_session *session, u32 rh, u16 snf,
				  struct sk_buff *skb)
{
	u32 sense = sna_session_count_request(session, rh, snf, skb);
	bool may_contend = (rh & (SNA_RH_CATEGORY | SNA_RH_BB)) || session->rx.drops_bid;

	if (!sense && !(may_contend && sna_session_screen(session, rh, snf, skb, &sense)))
		sense = sna_session_on_unit(session, rh, snf, skb);
	if (!sense && session->rx.window.asked &&
	    (!session->conv || sna_conv_has_room(session->conv)))
		sna_session_open_window(session);
	return sense;
}

/* A window or the link has opened. */
void sna_session_resume(struct sna_session *session)
{
	u16 snf = session->tx.snf;

	sna_session_pace(session);
	if (snf != session->tx.snf && session->conv)
		sna_conv_on_progress(session->conv);
}

void sna_session_on_room(struct sna_path *path)
{
	struct sna_session *session = container_of(path, struct sna_session, path);

	sna_session_lock(session);
	sna_session_resume(session);
	sna_session_unlock(session);
}

static u32 sna_session_on_confirmed(struct sna_session *session, u32 rh)
{
	if (!(rh & SNA_RH_DR2) || session->flow != SNA_FLOW_AWAIT_CONFIRM ||
	    !skb_queue_empty(&session->tx.paced))
		return SNA_SENSE_RESPONSE_STATE;
	session->tx.refusable = false;
	if (session->tx.end == SNA_CHAIN_CONFIRM_END) {
		session->since_resync = 0;
		sna_session_set_flow(session, SNA_FLOW_ENDING);
		sna_conv_on_confirmed(session->conv);
		sna_session_end_bracket(session);
		return 0;
	}
	sna_session_set_flow(session, session->tx.end == SNA_CHAIN_CONFIRM ?
			     SNA_FLOW_SEND : SNA_FLOW_RECEIVE);
	sna_conv_on_confirmed(session->conv);
	return 0;
}

static u32 sna_session_on_refused(struct sna_session *session, u32 sense)
{
	if (sense != SNA_SENSE_ERROR_FOLLOWS)
		return SNA_SENSE_BAD_SENSE;
	if (!session->tx.refusable || session->rx.error_due)
		return SNA_SENSE_RESPONSE_STATE;
	sna_session_give_way(session);
	if (session->conv && session->flow == SNA_FLOW_RECEIVE)
		sna_conv_on_refused(session->conv);
	return 0;
}

static u32 sna_session_on_answer(struct sna_session *session, u32 rh, const struct sna_th *th,
				 const struct sk_buff *skb)
{
	bool negative = rh & SNA_RH_ERI;

	if (th->expedited) {
		if (!session->tx.expedited_sent)
			return 0;
		session->tx.expedited_sent = false;
		sna_session_pace(session);
		if (session->conv && session->duplex)
			sna_conv_on_progress(session->conv);
		return 0;
	}
	/*
	 * A refusal may have purged the Committed. Another vendor's node may answer the end of a
	 * bracket before it has logged anything, so that answer implies no Forget.
	 */
	if (unlikely(session->committed.conv_id) && (negative || session->flow != SNA_FLOW_ENDING))
		sna_session_forget(session, negative ? SNA_FORGET_FAILURE : SNA_FORGET_DATA_FLOW);
	if (sna_session_on_contention_answer(session, rh, skb))
		return 0;
	/* A refusal may cross the end of its bracket. */
	if (!sna_session_in_bracket(session, th->snf))
		return negative ? 0 : SNA_SENSE_UNCORRELATED;

	if (session->flow == SNA_FLOW_DUPLEX)
		return sna_session_on_rejected(session, negative ?
					       sna_response_sense(skb->data, skb->len) : 0);

	/* Either kind of response completes an unconditional end. */
	if (session->flow == SNA_FLOW_ENDING && skb_queue_empty(&session->tx.paced)) {
		session->since_resync = 0;
		sna_session_end_bracket(session);
		return 0;
	}
	if (negative)
		return sna_session_on_refused(session, sna_response_sense(skb->data, skb->len));
	return sna_session_on_confirmed(session, rh);
}

/* The answer comes first: a refusal makes the requests that wait for the window void. */
static u32 sna_session_on_response(struct sna_session *session, u32 rh, const struct sna_th *th,
				   const struct sk_buff *skb)
{
	u32 sense = sna_rh_check_response(rh);

	if (!sense && (rh & (SNA_RH_DR1 | SNA_RH_DR2)))
		sense = sna_session_on_answer(session, rh, th, skb);
	if (sense || !(rh & SNA_RH_PI) || session->state != SNA_HS_ACTIVE)
		return sense;
	sense = sna_pacing_on_grant(session, rh, skb);
	if (!sense)
		sna_session_resume(session);
	return sense;
}

static u32 sna_session_dispatch(struct sna_session *session, const struct sna_th *th,
				struct sk_buff *skb)
{
	u32 rh;

	if (skb->len < SNA_RH_LEN)
		return SNA_SENSE_INCOMPLETE_RH;
	rh = sna_rh_decode(skb->data);
	__skb_pull(skb, SNA_RH_LEN);

	if ((rh & SNA_RH_CATEGORY) == SNA_RH_SC)
		return sna_session_on_control(session, rh, th->snf, skb);
	if (session->state != SNA_HS_ACTIVE)
		return 0;
	if (rh & SNA_RH_RESPONSE)
		return sna_session_on_response(session, rh, th, skb);
	if (th->expedited)
		return sna_session_on_expedited(session, rh, th->snf, skb);
	return sna_session_on_request(session, rh, th->snf, skb);
}

/* @skb starts after its TH. A conversation that keeps it takes its own reference. */
void sna_session_on_piu(struct sna_path *path, const struct sna_th *th, struct sk_buff *skb)
{
	struct sna_session *session = container_of(path, struct sna_session, path);
	u32 sense = 0;

	sna_session_lock(session);
	if (!sna_session_is_live(session))
		sense = session->state == SNA_HS_RESET || th->not_first ?
			SNA_SENSE_SEGMENTING : 0;
	else if (th->not_first || th->not_last || path->partial)
		sense = sna_path_join(path, th, &skb, SNA_RH_LEN + session->max_rx_ru);
	if (!sense && skb)
		sense = sna_session_dispatch(session, th, skb);
	if (unlikely(session->held))
		sense = sense ?: sna_session_check_outbox(session);
	if (sense && sna_session_is_live(session)) {
		sna_count(session->node, SNA_STAT_PROTOCOL_ERRORS);
		sna_session_blame(session, session->security.challenge.present ?
				  SNA_VERIFICATION_FAILED : "the partner broke the protocol",
				  sense, false, NULL);
		sna_session_unbind(session, SNA_UNBIND_PROTOCOL, sense);
	}
	consume_skb(skb);
	sna_session_unlock(session);
}
