// SPDX-License-Identifier: GPL-2.0
/*
 * One conversation's part in a commit. The program, or a manager for it, takes
 * each step with a verb and keeps the log; the node knows no outcome of its own.
 *
 *	initiator		agent		initiator		last agent
 *	Prepare ------------->			Request Commit ------>
 *	    <----- Request Commit		    <-------------- Committed
 *	Committed ----------->			(whatever comes next)
 *	    <------------- Forget
 */
#include <linux/random.h>

#include "conv/conv.h"

static const struct sna_outlook {
	u8 initiator_before, initiator_after;
	u8 status, agent_before, agent_after;
} outlooks[] = {
	[SNA_PS_NEXT_RECEIVE] = { SNA_STATE_DEFER_RECEIVE, SNA_STATE_RECEIVE,
				  SNA_RECEIVED_SYNCPT_SEND, SNA_STATE_SYNCPT_SEND, SNA_STATE_SEND },
	[SNA_PS_NEXT_END]     = { SNA_STATE_DEFER_DEALLOCATE, SNA_STATE_RESET,
				  SNA_RECEIVED_SYNCPT_DEALLOCATE, SNA_STATE_SYNCPT_DEALLOCATE,
				  SNA_STATE_RESET },
	[SNA_PS_NEXT_SEND]    = { SNA_STATE_SEND, SNA_STATE_SEND,
				  SNA_RECEIVED_SYNCPT, SNA_STATE_SYNCPT, SNA_STATE_RECEIVE },
};

/* The Attach is about to be made. */
void sna_syncpt_name(struct sna_conv *conv, const struct sna_name *lu)
{
	struct sna_unit *unit = &conv->unit;
	u8 instance[SNA_LUWID_INSTANCE_LEN];

	if (!unit->luwid_len) {
		get_random_bytes(instance, sizeof(instance));
		sna_luwid_make(unit, lu, instance);
	}
	unit->correlator_len = sizeof(unit->correlator);
	get_random_bytes(unit->correlator, unit->correlator_len);
	conv->sync.had_turn = true;
}

/* A commit or backout is over, and the next unit of work starts in @state. */
void sna_syncpt_conclude(struct sna_conv *conv, u8 state)
{
	conv->unit.phase = SNA_PHASE_NONE;
	conv->sync.had_turn = state == SNA_STATE_SEND;
	sna_luwid_advance(&conv->unit);
	if (state == SNA_STATE_RESET)
		sna_conv_record_end(conv, SNA_END_COMMITTED, 0, 0);
	if (conv->pending)
		sna_conv_complete(conv, SNA_RC_OK, state);
	else
		sna_conv_set_state(conv, state);
}

/* The partner has broken the protocol, so not even its normal end is believed. */
void sna_syncpt_violated(struct sna_conv *conv)
{
	sna_conv_purge(conv);
	sna_count(conv->node, SNA_STAT_PROTOCOL_ERRORS);
	sna_conv_set_end(conv, SNA_END_PROTOCOL, SNA_RC_FAILURE_NO_RETRY, SNA_SENSE_RU_DATA);
	if (sna_conv_is_attached(conv))
		sna_session_unbind(conv->session, SNA_UNBIND_PROTOCOL, SNA_SENSE_RU_DATA);
}

/* The end is about to be reported. Only a commit makes a normal one, and that reports it itself. */
void sna_syncpt_judge_end(struct sna_conv *conv)
{
	if (conv->end_rc == SNA_RC_DEALLOCATED_NORMAL && conv->state != SNA_STATE_RESET &&
	    !conv->purging)
		sna_conv_record_end(conv, SNA_END_PROTOCOL, SNA_RC_FAILURE_NO_RETRY,
				    SNA_SENSE_DATA_MISSING);
}

static u8 sna_syncpt_state_after(const struct sna_conv *conv)
{
	const struct sna_outlook *outlook = &outlooks[conv->sync.next];

	return conv->state == SNA_STATE_PREPARED ? outlook->initiator_after : outlook->agent_after;
}

static void sna_syncpt_put(struct sna_conv *conv, enum sna_ps_command command, bool implies_forget)
{
	const struct sna_ps ps = { command, conv->sync.next, implies_forget };
	u8 header[SNA_PS_OWN_MAX];

	sna_conv_append(conv, header, sna_ps_encode(header, &ps));
}

/* Send a header that the partner has to answer. */
static void sna_syncpt_ask(struct sna_conv *conv, enum sna_ps_command command, u8 phase)
{
	if (!conv->unit.phase) {
		conv->sync.next = SNA_PS_NEXT_RECEIVE;
		while (conv->sync.next < SNA_PS_NEXT_SEND &&
		       conv->state != outlooks[conv->sync.next].initiator_before)
			conv->sync.next++;
		sna_conv_set_state(conv, SNA_STATE_PREPARED);
	}
	conv->unit.phase = phase;
	sna_syncpt_put(conv, command, false);
	sna_conv_push(conv, SNA_CHAIN_TURN);
}

/* Send the last header, which leaves the turn where the commit puts it. */
static void sna_syncpt_tell(struct sna_conv *conv, enum sna_ps_command command)
{
	u8 state = sna_syncpt_state_after(conv);

	sna_syncpt_put(conv, command, command == SNA_PS_COMMITTED);
	sna_syncpt_conclude(conv, state == SNA_STATE_RESET ? SNA_STATE_SEND : state);
	if (state == SNA_STATE_RESET)
		sna_conv_finish(conv, SNA_OP_END);
	else
		sna_conv_push(conv, state == SNA_STATE_SEND ? SNA_CHAIN_OPEN : SNA_CHAIN_TURN);
}

/* The outcome is logged. A failure cannot change it, and is left for the next verb. */
static void sna_syncpt_forget(struct sna_conv *conv, bool mixed)
{
	if (!conv->sync.holds_session) {
		sna_syncpt_tell(conv, mixed ? SNA_PS_MIXED : SNA_PS_FORGET);
		return;
	}
	conv->sync.holds_session = false;
	/* No header can say so, but a failure makes the partner ask. */
	if (mixed)
		sna_session_abandon(conv->session, 0);
	sna_syncpt_conclude(conv, sna_syncpt_state_after(conv));
	sna_session_release(conv->session);
}

/* Carry out one step that was admitted. It may be left pending. */
int sna_syncpt_issue(struct sna_conv *conv, enum sna_op op)
{
	if (op == SNA_OP_FORGET || op == SNA_OP_FORGET_MIXED) {
		sna_syncpt_forget(conv, op == SNA_OP_FORGET_MIXED);
	} else if (conv->end_rc) {
		return sna_conv_take_end(conv);
	} else if (op == SNA_OP_PREPARE) {
		sna_syncpt_ask(conv, SNA_PS_PREPARE, SNA_PHASE_PREPARING);
	} else if (op == SNA_OP_VOTE) {
		conv->pending = op;
		sna_syncpt_ask(conv, SNA_PS_REQUEST_COMMIT, SNA_PHASE_IN_DOUBT);
	} else if (conv->state == SNA_STATE_PREPARED) {
		conv->pending = op;
		sna_syncpt_ask(conv, SNA_PS_COMMITTED, SNA_PHASE_COMMITTING);
	} else {
		sna_session_await_forget(conv->session, conv->id, sna_luwid_sequence(&conv->unit));
		sna_syncpt_tell(conv, SNA_PS_COMMITTED);
	}
	return SNA_RC_OK;
}

static bool sna_status_gives_turn(u8 status)
{
	return status == SNA_RECEIVED_SEND || status == SNA_RECEIVED_CONFIRM_SEND;
}

/* A header's chain may ask for a confirmation, which is not the program's business. */
static void sna_syncpt_take_chain_end(struct sna_conv *conv)
{
	conv->rx.status = SNA_RECEIVED_NOTHING;
	if (sna_conv_is_attached(conv))
		sna_session_confirm(conv->session);
}

/* Receive has come to @header. Fill in what it is to report, if that is known yet. */
void sna_syncpt_look(struct sna_conv *conv, const struct sk_buff *header,
		     struct sna_reading *reading)
{
	bool last = skb_queue_is_last(&conv->rx.queue, header);
	bool votes = conv->unit.phase == SNA_PHASE_PREPARING;
	struct sna_ps ps;

	if (last && !conv->rx.status && !conv->end_rc)
		return;
	if (last && sna_status_gives_turn(conv->rx.status) &&
	    sna_ps_decode(&ps, header->data, header->len) &&
	    (ps.command == SNA_PS_REQUEST_COMMIT || (ps.command == SNA_PS_PREPARE && !votes))) {
		reading->status = votes ? SNA_RECEIVED_VOTE : outlooks[ps.next].status;
		return;
	}
	if (!conv->end_rc || conv->end_rc == SNA_RC_DEALLOCATED_NORMAL)
		sna_syncpt_violated(conv);
	reading->rc = conv->end_rc;
}

/* Receive reports the header at the queue's head, which sna_syncpt_look() has passed. */
void sna_syncpt_take_status(struct sna_conv *conv)
{
	const struct sk_buff *header = skb_peek(&conv->rx.queue);
	struct sna_ps ps;

	sna_ps_decode(&ps, header->data, header->len);
	sna_conv_drop_head(conv);
	conv->unit.phase = ps.command == SNA_PS_PREPARE ? SNA_PHASE_ASKED : SNA_PHASE_VOTED;
	if (conv->state != SNA_STATE_PREPARED) {
		conv->sync.next = ps.next;
		sna_conv_set_state(conv, outlooks[ps.next].agent_before);
	}
	sna_syncpt_take_chain_end(conv);
}

/* Has the chain of the header at the queue's head ended as @state needs? */
static bool sna_syncpt_leads_to(const struct sna_conv *conv, u8 state)
{
	if (state == SNA_STATE_RECEIVE || conv->end_rc)
		return true;
	return skb_queue_len(&conv->rx.queue) == 1 &&
	       (state == SNA_STATE_SEND ? sna_status_gives_turn(conv->rx.status) :
					  conv->rx.status == SNA_RECEIVED_CONFIRM_DEALLOCATE);
}

static void sna_syncpt_on_answer(struct sna_conv *conv, const struct sna_ps *ps)
{
	bool is_last = ps->command != SNA_PS_COMMITTED || ps->implies_forget;
	u8 state = is_last ? sna_syncpt_state_after(conv) : SNA_STATE_SEND;

	if (!sna_syncpt_leads_to(conv, state)) {
		if (conv->rx.status || skb_queue_len(&conv->rx.queue) > 1)
			sna_syncpt_violated(conv);
		return;
	}
	sna_conv_drop_head(conv);
	if (ps->command == SNA_PS_COMMITTED) {
		conv->sync.holds_session = is_last;
		if (is_last)
			sna_session_hold(conv->session);
		conv->unit.phase = SNA_PHASE_COMMITTED;
		sna_conv_complete(conv, SNA_RC_OK, conv->state);
	} else {
		conv->sync.mixed = ps->command == SNA_PS_MIXED;
		sna_syncpt_conclude(conv, state);
	}
	if (state != SNA_STATE_RECEIVE ||
	    (conv->rx.status == SNA_RECEIVED_CONFIRM && skb_queue_empty(&conv->rx.queue)))
		sna_syncpt_take_chain_end(conv);
}

/* A vote or a decision is pending. See whether its answer has come, even if the end has too. */
void sna_syncpt_advance(struct sna_conv *conv)
{
	struct sk_buff *head = skb_peek(&conv->rx.queue);
	bool voted = conv->pending == SNA_OP_VOTE;
	struct sna_ps ps;

	if (head && sna_rx_cb(head)->is_header && sna_ps_decode(&ps, head->data, head->len) &&
	    (voted ? ps.command == SNA_PS_COMMITTED :
		     ps.command == SNA_PS_FORGET || ps.command == SNA_PS_MIXED))
		sna_syncpt_on_answer(conv, &ps);
	else if (head && sna_rx_cb(head)->error_rc && voted)
		sna_conv_complete_with_error(conv);
	else if (head || conv->rx.status || conv->end_rc == SNA_RC_DEALLOCATED_NORMAL)
		sna_syncpt_violated(conv);
}

/* An abend would tell the partner that the unit is backed out. Is that still ours to say? */
bool sna_syncpt_may_deny(const struct sna_conv *conv)
{
	switch (conv->unit.phase) {
	case SNA_PHASE_VOTED:
		return !conv->managed;
	case SNA_PHASE_IN_DOUBT:
	case SNA_PHASE_COMMITTED:
	case SNA_PHASE_COMMITTING:
		return false;
	default:
		return true;
	}
}

/* The code that a protected conversation's program is given for @rc */
u8 sna_syncpt_code(const struct sna_conv *conv, u8 rc)
{
	static const u8 codes[] = {
		[SNA_RC_ABEND_PROG]		= SNA_RC_ABEND_PROG_BO,
		[SNA_RC_ABEND_SVC]		= SNA_RC_ABEND_SVC_BO,
		[SNA_RC_ABEND_TIMER]		= SNA_RC_ABEND_TIMER_BO,
		[SNA_RC_FAILURE_NO_RETRY]	= SNA_RC_FAILURE_NO_RETRY_BO,
		[SNA_RC_FAILURE_RETRY]		= SNA_RC_FAILURE_RETRY_BO,
	};

	if (rc == SNA_RC_DEALLOCATED_NORMAL && conv->purging)
		return SNA_RC_DEALLOCATED_NORMAL_BO;
	return rc < ARRAY_SIZE(codes) && codes[rc] ? codes[rc] : rc;
}

/* Something has followed on the session, for those that left it and asked to know. */
void sna_convs_on_flow(struct sna_session *session, u8 event)
{
	struct sna_conv *conv;

	session->watched = false;
	list_for_each_entry(conv, &session->convs, on_session) {
		if (!conv->sync.watches || conv->unit.forget || conv == session->conv)
			continue;
		conv->unit.forget = event;
		sna_conv_changed(conv);
	}
}
