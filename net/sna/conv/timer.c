// SPDX-License-Identifier: GPL-2.0
/*
 * A conversation's one timer. Traffic does not touch it: when it fires, the
 * deadline is worked out afresh.
 */
#include <linux/sched/mm.h>

#include "compat.h"
#include "conv/conv.h"

/* A plain program that connects and then waits should still be heard of. */
#define SNA_ATTACH_HOLD_MS	50

/*
 * A conversation that has been silent this long counts as unused. One that waits for its partner
 * gets longer, as the partner may still be working.
 */
#define SNA_UNUSED_IDLE		(5 * HZ)
#define SNA_UNUSED_WAITING	(30 * HZ)

static bool sna_conv_deadline(const struct sna_conv *conv, unsigned long *when)
{
	unsigned int ms = conv->options.idle_ms;

	if (conv->pending == SNA_OP_ALLOCATE) {
		*when = conv->waiter.since + READ_ONCE(conv->waiter.patience) + 1;
		return true;
	}
	if (conv->awaited && !conv->ending) {
		*when = conv->accept_by;
		return sna_conv_is_attached(conv) || conv->unclaimed;
	}
	if (!sna_conv_is_attached(conv))
		return false;
	if (conv->ending)
		ms = READ_ONCE(conv->node->close_timeout_ms);
	else if (conv->tx.attach_held)
		ms = min_not_zero(ms, (unsigned int)SNA_ATTACH_HOLD_MS);

	/* Part of the current jiffy has already passed. */
	*when = conv->active_at + msecs_to_jiffies(ms) + 1;
	if (conv->grace_runs && time_before(conv->grace_ends, *when))
		*when = conv->grace_ends;
	return ms;
}

/* Call this when the deadline may have come nearer. */
void sna_conv_arm(struct sna_conv *conv)
{
	unsigned long when;

	if (sna_conv_deadline(conv, &when) && !sna_alarm_advance(&conv->alarm, when))
		refcount_inc(&conv->ref);
}

/* Another reference outlasts this, so the timer's is not the last. */
void sna_conv_disarm(struct sna_conv *conv)
{
	if (timer_delete(&conv->alarm.timer))
		refcount_dec(&conv->ref);
}

static void sna_conv_expire(struct sna_conv *conv)
{
	if (conv->pending == SNA_OP_ALLOCATE) {
		sna_conv_stop_waiting(conv);
		sna_conv_set_end(conv, SNA_END_UNALLOCATED, SNA_RC_FAILURE_RETRY, 0);
	} else if (conv->ending) {
		sna_session_abandon(conv->session, conv->grace_runs ? conv->due_sense : 0);
	} else if (conv->awaited) {
		sna_sock_on_unaccepted(conv);
	} else if (conv->tx.attach_held) {
		sna_conv_push(conv, SNA_CHAIN_OPEN);
	} else {
		sna_conv_abend(conv, SNA_SENSE_ABEND_TIMER, SNA_CAUSE_IDLE);
	}
}

/* The node cannot see the sync points of a program that sends its own PS headers. */
static bool sna_conv_may_be_in_syncpt(const struct sna_conv *conv)
{
	return conv->unit.phase || conv->managed || sna_conv_is_raw(conv);
}

/*
 * Another user is starved of sessions. This gives up the conversation's if it is not in use, and
 * returns true if it does. One whose program has been told of a normal end keeps its session.
 */
bool sna_conv_on_wanted(struct sna_conv *conv)
{
	bool waits = !sna_conv_has_turn(conv) || conv->pending || conv->session->tx.paced_size;
	unsigned long limit = waits ? SNA_UNUSED_WAITING : SNA_UNUSED_IDLE;

	if (conv->is_service || conv->caller.link || conv->ending == SNA_ENDING_NORMAL ||
	    sna_conv_may_be_in_syncpt(conv) || time_before(jiffies, conv->active_at + limit))
		return false;
	if (!conv->ending)
		sna_conv_abend(conv, SNA_SENSE_ABEND_TIMER, SNA_CAUSE_DISPLACED);
	/* If the abend had to wait for the partner, each round would end one more conversation. */
	if (sna_conv_is_attached(conv))
		sna_session_abandon(conv->session, conv->due_sense);
	return true;
}

void sna_conv_timer(struct timer_list *timer)
{
	struct sna_conv *conv = container_of(timer, struct sna_conv, alarm.timer);
	struct mem_cgroup *old;
	unsigned long when;

	sna_conv_lock(conv);
	old = set_active_memcg(conv->memcg);
	if (sna_conv_deadline(conv, &when) && time_after_eq(jiffies, when))
		sna_conv_expire(conv);
	sna_conv_arm(conv);
	sna_conv_unlock(conv);
	set_active_memcg(old);
	sna_conv_put(conv);
}
