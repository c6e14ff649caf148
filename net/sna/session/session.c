// SPDX-License-Identifier: GPL-2.0
/* The life of a session: its lock, its timer, its brackets and its end. */
#include <linux/slab.h>

#include "compat.h"
#include "conv/event.h"
#include "netlink/event.h"
#include "session/session.h"
#include "trace.h"

#define SNA_IDLE_SESSION_LIFE	(60 * HZ)
#define SNA_UNBIND_TIMEOUT	(30 * HZ)
#define SNA_UNBIND_RETRY	(HZ / 10)
#define SNA_UNFINISHED_MAX	256

static struct kmem_cache *sna_session_cache __read_mostly;

void sna_session_set_state(struct sna_session *session, enum sna_hs_state state)
{
	trace_sna_session_state(session->id, session->state, state);
	session->state = state;
}

void sna_session_set_flow(struct sna_session *session, enum sna_flow flow)
{
	if (flow == session->flow)
		return;
	trace_sna_session_flow(session->id, session->flow, flow);
	session->flow = flow;
}

static void sna_session_free(struct rcu_head *rcu)
{
	kmem_cache_free(sna_session_cache, container_of(rcu, struct sna_session, rcu));
}

void sna_session_put(struct sna_session *session)
{
	if (!refcount_dec_and_test(&session->ref))
		return;
	atomic_dec(&session->node->session_count);
	xa_erase_bh(&session->node->sessions, session->id);
	consume_skb(session->spare);
	call_rcu(&session->rcu, sna_session_free);
}

/* The first session from *@id on, with a reference, or NULL. */
struct sna_session *sna_session_next(struct sna_node *node, unsigned long *id)
{
	struct sna_session *session;

	rcu_read_lock();
	while ((session = xa_find(&node->sessions, id, ULONG_MAX, XA_PRESENT))) {
		if (refcount_inc_not_zero(&session->ref))
			break;
		++*id;
	}
	rcu_read_unlock();
	return session;
}

/* One caller at a time, which keeps the order and bounds loopback's recursion. */
static int sna_session_empty_outbox(struct sna_session *session)
	__must_hold(&session->lock)
{
	struct sk_buff *skb;
	int err = 0;

	while (!err && !session->emptying_outbox && !session->held &&
	       (skb = __skb_dequeue(&session->outbox))) {
		session->emptying_outbox = true;
		spin_unlock(&session->lock);
		err = sna_path_xmit(&session->path, skb, sna_tx_cb(skb)->snf,
				    sna_tx_cb(skb)->expedited);
		spin_lock(&session->lock);
		session->emptying_outbox = false;
	}
	/* Nothing but an UNBIND may follow a gap. */
	if (err && session->state == SNA_HS_ACTIVE)
		sna_cargo_drop_queue(session->path.link, &session->outbox);
	return err;
}

/* Unlock it when there is something to tell. Bottom halves stay off, so it is not yet freed. */
void sna_session_settle(struct sna_session *session)
	__releases(&session->lock)
{
	struct sna_conv *parted;
	int err;

	do {
		if (session->bid || session->closing)
			sna_session_contend(session);
		if (session->pool && !sna_session_stays_busy(session) &&
		    sna_session_use(session) != READ_ONCE(session->use))
			sna_pool_file(session, sna_session_use(session));
		parted = session->parted;
		session->parted = NULL;
		err = skb_queue_empty(&session->outbox) ? 0 : sna_session_empty_outbox(session);
		if (session->state == SNA_HS_UNBINDING && !session->emptying_outbox)
			sna_pool_leave(session, 0, 0);
		spin_unlock(&session->lock);
		if (parted)
			sna_conv_put(parted);
		if (err) {
			spin_lock(&session->lock);
			sna_session_abandon(session, SNA_SENSE_NO_RESOURCES);
		}
	} while (err);
	local_bh_enable();
}

/* The caller holds the lock, so the timer cannot drop its reference first. */
void sna_session_arm(struct sna_session *session, unsigned long delay)
{
	if (!mod_timer(&session->timer, jiffies + delay))
		refcount_inc(&session->ref);
}

/* An Attach's PIP begins to arrive, for which nobody can be charged yet. False if it may not. */
bool sna_session_reserve(struct sna_session *session)
{
	if (session->local)
		return true;
	session->reserved = true;
	return atomic_inc_return(&session->path.link->unfinished) <= SNA_UNFINISHED_MAX;
}

void sna_session_unreserve(struct sna_session *session)
{
	if (session->reserved)
		atomic_dec(&session->path.link->unfinished);
	session->reserved = false;
}

static void sna_session_part(struct sna_session *session, u8 rc, u32 sense)
{
	struct sna_conv *conv = session->conv;

	sna_session_set_flow(session, SNA_FLOW_IDLE);
	session->abend_due = 0;
	if (!conv)
		return;
	sna_session_unreserve(session);
	sna_tenant_move_out(session);
	session->conv = NULL;
	session->parted = conv;
	sna_conv_on_parted(conv, rc, sense);
}

/* The session is free. Takes over a reference to @conv. */
void sna_session_begin(struct sna_session *session, struct sna_conv *conv)
{
	session->conv = conv;
	session->tx.needs_bb = session->flow == SNA_FLOW_IDLE;
	sna_session_set_flow(session, SNA_FLOW_SEND);
}

void sna_session_end_bracket(struct sna_session *session)
{
	session->bracket_begun = false;
	session->tx.refusable = false;
	session->tx.signal_due = false;
	session->rx.refusable = false;
	session->rx.refusal_due = false;
	session->rx.error_due = false;
	session->rx.heard = false;
	sna_session_part(session, 0, 0);
	sna_session_open_window(session);
	if (session->rx.owes_expedited &&
	    sna_same_bracket(session->rx.expedited_snf, session->bracket))
		sna_session_answer_expedited(session);

	if (session->state != SNA_HS_ACTIVE)
		return;
	sna_session_on_bracket_end(session);
	session->idle_since = jiffies;
	if (session->local && session->primary && !timer_pending(&session->timer))
		sna_session_arm(session, SNA_IDLE_SESSION_LIFE);
}

/* It carries nothing more, and goes to @state. */
static void sna_session_stop(struct sna_session *session, enum sna_hs_state state, u8 rc,
			     u32 sense)
{
	bool binding = session->state == SNA_HS_BINDING;
	bool active = session->state == SNA_HS_ACTIVE;

	if (state != SNA_HS_RESET)
		atomic_inc(&session->path.link->unbinding);
	else if (!binding && !active)
		atomic_dec(&session->path.link->unbinding);
	sna_session_set_state(session, state);
	sna_security_stop(session);
	/* Its place is free only once the UNBIND has left, or the next BIND could pass that. */
	if (!active || state == SNA_HS_RESET)
		sna_pool_leave(session, binding ? rc : 0, sense);
	sna_session_discard(session);
	sna_session_answer_expedited(session);
	sna_session_part(session, rc, sense);
	sna_session_end_watch(session);

	if (binding || active)
		sna_count(session->node, active ? SNA_STAT_SESSIONS_ENDED : SNA_STAT_BINDS_FAILED);
	if (active && !session->local)
		sna_notify_session(session);
}

/* What is in the outbox still leaves. The session is freed after a grace period. */
void sna_session_reset(struct sna_session *session, u8 rc, u32 sense)
{
	if (session->state == SNA_HS_RESET)
		return;
	sna_session_stop(session, SNA_HS_RESET, rc, sense);
	sna_path_close(&session->path);
	if (timer_delete(&session->timer))
		sna_session_put(session);
	sna_session_put(session);
}

/* With no memory for the log data, the UNBIND goes without. */
static bool sna_session_post_unbind(struct sna_session *session, const u8 *log, size_t log_len)
{
	u8 *with_log = log_len ? kmalloc(SNA_UNBIND_MAX + SNA_UNBIND_LOG_LEN(log_len),
					 SNA_GFP_ATOMIC) : NULL;
	u8 without_log[SNA_UNBIND_MAX], *ru = with_log ?: without_log;
	size_t len = sna_unbind_encode(ru, &session->unbind, &session->pcid);
	bool posted;

	if (with_log)
		len += sna_unbind_log_encode(ru + len, log, log_len);
	posted = sna_session_post(session, SNA_RH_SC | SNA_RH_COMMAND, session->bracket, ru, len);
	kfree(with_log);
	return posted;
}

static void sna_session_send_unbind(struct sna_session *session, const u8 *log, size_t log_len)
{
	if (sna_session_post_unbind(session, log, log_len)) {
		sna_session_set_state(session, SNA_HS_UNBINDING);
		sna_session_arm(session, SNA_UNBIND_TIMEOUT);
	} else {
		sna_session_arm(session, SNA_UNBIND_RETRY);
	}
}

static void sna_session_end(struct sna_session *session, struct sna_unbind unbind, const u8 *log,
			    size_t log_len)
{
	if (!sna_session_is_live(session))
		return;
	session->unbind = unbind;
	sna_session_stop(session, SNA_HS_UNBIND_DUE, sna_unbind_rc(&unbind), unbind.sense);
	sna_session_send_unbind(session, log, log_len);
}

/* Cannot fail, so it is also the answer to having no memory for a PIU. */
void sna_session_unbind(struct sna_session *session, enum sna_unbind_type type, u32 sense)
{
	sna_session_end(session, (struct sna_unbind){ type, sense }, NULL, 0);
}

/* An abend cannot get the turn. Only this node is known to understand log data in an UNBIND. */
void sna_session_abend(struct sna_session *session, u32 sense, const u8 *log, size_t log_len)
{
	sna_session_end(session, (struct sna_unbind){ SNA_UNBIND_CLEANUP, sense }, log,
			session->local ? min_t(size_t, log_len, SNA_LOG_VARIABLE_KEPT) : 0);
}

/* The conversation gives up on its bracket; the partner is told @sense. */
void sna_session_abandon(struct sna_session *session, u32 sense)
{
	sna_session_unbind(session, SNA_UNBIND_CLEANUP, sense);
}

void sna_session_on_outage(struct sna_path *path)
{
	struct sna_session *session = container_of(path, struct sna_session, path);

	sna_session_lock(session);
	session->lost = true;
	sna_session_reset(session, SNA_RC_FAILURE_RETRY, 0);
	sna_cargo_drop_queue(session->path.link, &session->outbox);
	sna_session_unlock(session);
}

static void sna_session_check_idle(struct sna_session *session)
{
	unsigned long idle = jiffies - session->idle_since;

	if (session->flow != SNA_FLOW_IDLE)
		return;
	if (session->bid || session->closing)
		sna_session_on_silence(session);
	else if (!session->local || !session->primary)
		return;
	else if (idle < SNA_IDLE_SESSION_LIFE)
		sna_session_arm(session, SNA_IDLE_SESSION_LIFE - idle);
	else
		sna_session_close(session);
}

static void sna_session_expire(struct sna_session *session)
{
	switch (session->state) {
	case SNA_HS_BINDING:
		sna_session_blame(session, "the partner did not answer the BIND", 0, false, NULL);
		sna_session_abandon(session, 0);
		break;
	case SNA_HS_ACTIVE:
		if (session->security.challenge.present)
			sna_session_unbind(session, SNA_UNBIND_PROTOCOL, SNA_SENSE_SECURITY);
		else if (session->held)
			sna_session_check_hold(session);
		else
			sna_session_check_idle(session);
		break;
	case SNA_HS_UNBIND_DUE:
		sna_session_send_unbind(session, NULL, 0);
		break;
	case SNA_HS_UNBINDING:
	case SNA_HS_RESET:
		sna_session_reset(session, 0, 0);
		break;
	}
}

static void sna_session_timer(struct timer_list *timer)
{
	struct sna_session *session = container_of(timer, struct sna_session, timer);

	sna_session_lock(session);
	if (!timer_pending(timer))
		sna_session_expire(session);
	sna_session_unlock(session);
	sna_session_put(session);
}

/* A session in Reset. Its one reference is meant for its address on the link. */
struct sna_session *sna_session_create(const struct sna_path *path, const struct sna_route *route)
{
	struct sna_link *link = path->link;
	struct sna_node *node = link->node;
	struct sna_session *session;

	session = kmem_cache_zalloc(sna_session_cache, SNA_GFP_ATOMIC);
	if (!session)
		return NULL;
	spin_lock_init(&session->lock);
	refcount_set(&session->ref, 1);
	__skb_queue_head_init(&session->outbox);
	__skb_queue_head_init(&session->tx.paced);
	INIT_LIST_HEAD(&session->convs);
	timer_setup(&session->timer, sna_session_timer, 0);
	session->node = node;
	session->path = *path;
	session->route = *route;
	session->local = sna_link_is_local(link);
	session->headroom = link->headroom + SNA_TH_LEN + SNA_RH_LEN;

	if (xa_alloc_cyclic_bh(&node->sessions, &session->id, session, xa_limit_31b,
			       &node->next_session, SNA_GFP_ATOMIC) < 0) {
		kmem_cache_free(sna_session_cache, session);
		return NULL;
	}
	atomic_inc(&node->session_count);
	return session;
}

int __init sna_session_init(void)
{
	sna_session_cache = KMEM_CACHE(sna_session, SLAB_ACCOUNT);
	return sna_session_cache ? 0 : -ENOMEM;
}

void sna_session_exit(void)
{
	rcu_barrier();
	kmem_cache_destroy(sna_session_cache);
}
