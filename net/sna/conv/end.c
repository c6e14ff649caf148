// SPDX-License-Identifier: GPL-2.0
/*
 * The record of a conversation's end, and abends. The program is finished at
 * once, and the node then does the rest by itself.
 */
#include <linux/module.h>

#include "conv/conv.h"
#include "netlink/event.h"
#include "trace.h"

static bool sna_end_replaces(enum sna_end reason, u8 earlier_rc)
{
	if (reason == SNA_END_PROTOCOL || reason == SNA_END_UNSENT)
		return earlier_rc == SNA_RC_DEALLOCATED_NORMAL;
	return reason == SNA_END_ABENDED || reason == SNA_END_LEFT;
}

/**
 * sna_conv_record_end - the only writer of how a conversation ended
 * @conv: the conversation
 * @reason: decides whether the end is normal, whatever @rc says
 * @rc: the return code of any other end
 * @sense: its sense code, or 0
 *
 * Return: false if an earlier end stands. None ever gives way to a normal one.
 */
bool sna_conv_record_end(struct sna_conv *conv, enum sna_end reason, u8 rc, u32 sense)
{
	if (conv->end_rc && !sna_end_replaces(reason, conv->end_rc))
		return false;
	if (reason >= SNA_END_DEALLOCATED)
		rc = SNA_RC_DEALLOCATED_NORMAL;
	else if (!rc || rc == SNA_RC_DEALLOCATED_NORMAL)
		rc = SNA_RC_FAILURE_NO_RETRY;

	trace_sna_conv_end(conv->id, reason, rc, sense);
	conv->end_reason = reason;
	conv->end_rc = rc;
	conv->end_sense = sense;
	return true;
}

/* The partner or the session has ended it. The program hears after what is queued. */
void sna_conv_set_end(struct sna_conv *conv, enum sna_end reason, u8 rc, u32 sense)
{
	if (conv->pending == SNA_OP_ALLOCATE) {
		reason = SNA_END_UNALLOCATED;
		rc = rc == SNA_RC_FAILURE_RETRY ? SNA_RC_ALLOCATE_RETRY : SNA_RC_ALLOCATE_NO_RETRY;
		sna_count(conv->node, SNA_STAT_ALLOCATIONS_FAILED);
	}
	if (!sna_conv_record_end(conv, reason, rc, sense))
		return;
	conv->rx.status = SNA_RECEIVED_NOTHING;
	if (sna_conv_awaits_header(conv))
		sna_syncpt_advance(conv);
	if (conv->pending == SNA_OP_AWAIT_TURN)
		sna_conv_complete_deallocate(conv);
	else if (conv->pending)
		sna_conv_complete(conv, conv->end_rc, SNA_STATE_RESET);
}

/* Our confirmation of the partner's Deallocate is on its way. */
void sna_conv_on_granted(struct sna_conv *conv)
{
	sna_conv_set_end(conv, SNA_END_GRANTED, 0, 0);
}

/* It has left its session, which has failed with @rc, or with 0 has only ended the bracket. */
void sna_conv_on_parted(struct sna_conv *conv, u8 rc, u32 sense)
{
	/* An UNBIND can overtake a Committed, so the abend in it settles nothing. */
	if (sna_conv_awaits_header(conv) && sna_sense_ends(sense))
		rc = SNA_RC_FAILURE_RETRY;
	if (conv->tx.cut_rc)
		sna_conv_set_end(conv, SNA_END_PARTNER_ABENDED, conv->tx.cut_rc,
				 conv->tx.cut_sense);
	else if (rc)
		sna_conv_set_end(conv, SNA_END_SESSION_LOST, rc, sense);
	else if (!conv->end_rc)
		sna_conv_set_end(conv, conv->rx.ended ?
				 SNA_END_PARTNER_DEALLOCATED : SNA_END_UNEXPLAINED, 0, 0);
	if (conv->sync.watches)
		conv->session->watched = true;
	sna_conv_drop_buffer(conv);
	if (!conv->unclaimed)
		sna_conv_disarm(conv);
	if (conv->lingers && conv->usage)
		atomic_dec(&conv->usage->closed);
	if (conv->lingers)
		module_put(THIS_MODULE);
	sna_conv_changed(conv);
}

static void sna_conv_set_ending(struct sna_conv *conv, enum sna_ending ending)
{
	trace_sna_conv_ending(conv->id, conv->ending, ending);
	conv->ending = ending;
}

/* Most endings are over before this returns, and are never counted. */
void sna_conv_linger(struct sna_conv *conv, enum sna_ending ending)
{
	conv->active_at = jiffies;
	sna_conv_set_ending(conv, ending);
	if (conv->rx.expedited && sna_conv_is_attached(conv))
		sna_session_answer_expedited(conv->session);
	sna_conv_advance(conv);
	if (!sna_conv_is_attached(conv) || conv->lingers)
		return;
	conv->lingers = true;
	__module_get(THIS_MODULE);
	sna_conv_charge_closed(conv);
	sna_conv_arm(conv);
}

void sna_conv_await_partner(struct sna_conv *conv)
{
	long grace = sna_session_grace(conv->session);
	const struct sna_blob *log = conv->log;

	if (!grace) {
		sna_session_abend(conv->session, conv->due_sense, log ? log->data : NULL,
				  log ? log->len : 0);
		return;
	}
	if (!conv->grace_runs)
		conv->grace_ends = jiffies + grace;
	conv->grace_runs = grace > 0;
	conv->session->abend_due = conv->grace_runs ? conv->due_sense : 0;
	sna_conv_arm(conv);
}

void sna_conv_abend_leaves(struct sna_conv *conv)
{
	conv->grace_runs = false;
	conv->session->abend_due = 0;
	sna_conv_set_ending(conv, SNA_ENDING_ABEND_SENT);
}

/*
 * Ours must not refuse an FMH-7 that is an abend, or may prove to be one. A refused abend is sent
 * again, so two that are longer than a pacing window would purge each other for ever.
 */
static bool sna_conv_may_meet_abend(const struct sna_conv *conv)
{
	return conv->session->rx.error_due || sna_conv_abend_arrives(conv);
}

static void sna_conv_send_abend(struct sna_conv *conv)
{
	if (conv->tx.lent)
		return;
	sna_session_retract(conv->session);
	if (!sna_conv_may_meet_abend(conv) && sna_session_seize(conv->session)) {
		conv->tx.refused = false;
		sna_conv_abend_leaves(conv);
		sna_conv_send_error(conv, conv->due_sense, conv->log, SNA_CHAIN_END_DEFINITE);
	} else if (sna_conv_is_attached(conv)) {
		sna_conv_await_partner(conv);
	}
}

/* End it abnormally, from any state. The caller has made sure that it is not over. */
void sna_conv_abend(struct sna_conv *conv, u32 sense, enum sna_cause cause)
{
	bool refusal = sna_sense_code(sense) != SNA_SENSE_ABEND_PROG;
	bool attached = sna_conv_is_attached(conv);

	if (conv->pending == SNA_OP_ALLOCATE)
		sna_conv_stop_waiting(conv);
	sna_conv_stop_awaiting(conv);
	if (attached && !refusal)
		sna_count(conv->node, SNA_STAT_ABENDS_SENT);
	if (conv->session && (attached || conv->log || refusal))
		sna_notify_error(conv, sense, cause, conv->log);
	if (attached && conv->state == SNA_STATE_SEND_PENDING)
		sna_session_keep_turn(conv->session);

	sna_conv_record_end(conv, SNA_END_ABENDED, SNA_RC_CANCELLED, sense);
	conv->due_sense = sense;
	conv->rc = SNA_RC_CANCELLED;
	if (conv->pending)
		sna_conv_complete(conv, SNA_RC_CANCELLED, SNA_STATE_RESET);
	sna_conv_take_end(conv);
	/* After a failure, the partner's manager will ask ours for the outcome. */
	if ((attached || conv->sync.holds_session) && !sna_syncpt_may_deny(conv))
		sna_session_abandon(conv->session, 0);
	sna_conv_linger(conv, SNA_ENDING_ABEND_DUE);
}

void sna_conv_advance_ending(struct sna_conv *conv)
{
	if (conv->duplex) {
		sna_duplex_advance_ending(conv);
		return;
	}
	/* A refusal has purged the FMH-7 before it could leave. */
	if (conv->ending == SNA_ENDING_ABEND_SENT && conv->tx.refused)
		sna_conv_set_ending(conv, SNA_ENDING_ABEND_DUE);

	if (conv->ending == SNA_ENDING_NORMAL)
		sna_conv_await_turn(conv);
	else if (conv->ending == SNA_ENDING_ABEND_DUE)
		sna_conv_send_abend(conv);
}
