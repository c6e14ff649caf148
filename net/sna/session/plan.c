// SPDX-License-Identifier: GPL-2.0
/* What a pool does next, one step at a time and under the node's work_lock. */
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "compat.h"
#include "conv/event.h"
#include "session/session.h"

#define SNA_POOL_PAUSE	HZ

struct sna_task {
	enum {
		SNA_TASK_NONE,
		SNA_TASK_SERVE,
		SNA_TASK_BID,
		SNA_TASK_CLOSE,
		SNA_TASK_RECLAIM,
		SNA_TASK_DISPLACE,
		SNA_TASK_BIND,
		SNA_TASK_NEGOTIATE,
	} what;
	struct sna_session *session;
	struct mem_cgroup *payer;
	union {
		struct sna_bind_plan bind;
		struct sna_cnos request;
	};
};

void sna_pool_pause(struct sna_pool *pool)
{
	pool->paused = true;
	schedule_delayed_work(&pool->node->retry, SNA_POOL_PAUSE);
}

void sna_pools_retry(struct work_struct *work)
{
	struct sna_node *node = container_of(to_delayed_work(work), struct sna_node, retry);
	struct sna_pool *pool;

	spin_lock_bh(&node->lock);
	list_for_each_entry(pool, &node->pools, on_node) {
		if (sna_tenants_are_uneven(pool))
			pool->uninspected = sna_pool_count(pool, SNA_USE_BUSY);
		if (pool->paused || pool->uninspected)
			sna_pool_kick(pool);
		pool->paused = false;
	}
	spin_unlock_bh(&node->lock);
}

/* Once no attempt is left: fail those that no session could serve, and let the rest wait. */
void sna_pool_settle_failure(struct sna_pool *pool)
{
	u8 rc = pool->failure_rc;

	if (!rc || pool->negotiating || sna_pool_count(pool, SNA_USE_BINDING))
		return;
	pool->failure_rc = 0;

	/* A partner that has restarted has forgotten the limits. */
	if (sna_sense_code(pool->failure_sense) == SNA_SENSE_SESSION_LIMIT && pool->agreed &&
	    sna_pool_uses_cnos(pool) && !pool->renegotiated) {
		pool->renegotiated = true;
		pool->cnos_due = true;
		return;
	}
	pool->renegotiated = false;
	if (!pool->total[SNA_WINNER])
		sna_waiters_fail(pool, pool->total[SNA_LOSER] ?
				 BIT(SNA_RETURN_WHEN_WINNER) : ULONG_MAX, rc, pool->failure_sense);
	if (pool->waiting)
		sna_pool_pause(pool);
}

static void sna_pool_fail_hopeless(struct sna_pool *pool)
{
	if (!pool->agreed || pool->cnos_due || pool->negotiating)
		return;
	if (sna_pool_is_closed(pool) &&
	    sna_pool_size(pool) == sna_pool_count(pool, SNA_USE_CLOSING))
		sna_waiters_fail(pool, ULONG_MAX, SNA_RC_FAILURE_RETRY, 0);
	if (!pool->total[SNA_WINNER] && pool->limits.sessions == pool->limits.partner_winners)
		sna_waiters_fail(pool, BIT(SNA_RETURN_WHEN_WINNER), SNA_RC_FAILURE_NO_RETRY, 0);
}

static bool sna_plan_for(struct sna_task *task, int what, struct sna_session *session)
{
	if (session) {
		task->what = what;
		task->session = session;
		refcount_inc(&session->ref);
	}
	return session;
}

static struct sna_session *sna_pool_any(const struct sna_pool *pool, enum sna_use use)
{
	return sna_pool_first(pool, use, SNA_WINNER) ?: sna_pool_first(pool, use, SNA_LOSER);
}

static bool sna_plan_use(struct sna_task *task, const struct sna_pool *pool)
{
	struct sna_session *winner = sna_pool_first(pool, SNA_USE_IDLE, SNA_WINNER);
	struct sna_session *loser = sna_pool_first(pool, SNA_USE_IDLE, SNA_LOSER);
	unsigned int may_bid = pool->waiting - pool->waiters[SNA_RETURN_WHEN_WINNER];

	return sna_plan_for(task, SNA_TASK_SERVE, sna_pool_any(pool, SNA_USE_OPEN)) ||
	       sna_plan_for(task, SNA_TASK_CLOSE, sna_pool_surplus(pool)) ||
	       (pool->waiting && sna_plan_for(task, SNA_TASK_SERVE, winner)) ||
	       (may_bid > sna_pool_count(pool, SNA_USE_BIDDING) &&
		sna_plan_for(task, SNA_TASK_BID, loser));
}

static bool sna_plan_cnos(struct sna_task *task, struct sna_pool *pool)
{
	if (pool->has_exchange)
		return false;
	task->what = SNA_TASK_NEGOTIATE;
	sna_limits_request(pool, &task->request);
	pool->cnos_due = false;
	pool->negotiating = true;
	pool->has_exchange = true;
	pool->asked = false;
	return true;
}

static bool sna_plan_bind(struct sna_task *task, const struct sna_pool *pool, bool winner)
{
	const struct sna_limits *limits = &pool->limits;
	unsigned int kept = winner ? limits->partner_winners : limits->winners;

	/* On SNASVCMG each LU starts only the session that it wins. */
	if (!winner && !sna_pool_uses_cnos(pool))
		return false;
	if (sna_pool_size(pool) >= limits->sessions ||
	    pool->total[winner] >= limits->sessions - kept)
		return false;
	task->what = SNA_TASK_BIND;
	task->bind = (struct sna_bind_plan){
		.profile = pool->profile,
		.guard = pool->guard,
		.node_name = pool->node->name,
		.winner = winner,
		.parallel = !pool->single,
	};
	return true;
}

/* Nothing comes free and no more can be started. The retry work begins each round of this. */
static bool sna_plan_displace(struct sna_task *task, struct sna_pool *pool)
{
	if (sna_pool_is_closed(pool) || !sna_tenants_are_uneven(pool))
		return false;
	schedule_delayed_work(&pool->node->retry, SNA_POOL_PAUSE);
	return sna_plan_for(task, SNA_TASK_DISPLACE, sna_tenants_next_suspect(pool));
}

/* Get more sessions, if more allocations wait than those on their way will serve. */
static bool sna_plan_more(struct sna_task *task, struct sna_pool *pool)
{
	unsigned int coming = sna_pool_count(pool, SNA_USE_BINDING) +
			      sna_pool_count(pool, SNA_USE_BIDDING);
	unsigned int choosy = pool->waiters[SNA_RETURN_WHEN_WINNER];
	unsigned int winners_coming = pool->sessions[SNA_USE_BINDING][SNA_WINNER].count;
	bool any_will_do = pool->waiting - choosy > coming - min(choosy, winners_coming);
	bool lacking = any_will_do || choosy > winners_coming;
	struct sna_session *silent;
	struct sna_pool *rival;

	if (pool->negotiating || pool->failure_rc)
		return false;
	if (!pool->paused && (pool->cnos_due || (lacking && !pool->agreed)))
		return sna_plan_cnos(task, pool);
	if (!lacking || !pool->agreed)
		return false;
	rival = sna_pool_rival(pool);
	if (rival && sna_plan_for(task, SNA_TASK_CLOSE, sna_pool_any(rival, SNA_USE_IDLE)))
		return true;
	if (!rival && !pool->paused &&
	    (sna_plan_bind(task, pool, true) || (any_will_do && sna_plan_bind(task, pool, false))))
		return true;
	silent = any_will_do || rival ? sna_pool_any(rival ?: pool, SNA_USE_GRACE) :
					sna_pool_first(pool, SNA_USE_GRACE, SNA_WINNER);
	if (!sna_pool_is_closed(pool) && sna_plan_for(task, SNA_TASK_RECLAIM, silent))
		return true;
	if (!coming && !sna_pool_count(rival ?: pool, SNA_USE_CLOSING))
		sna_waiters_fail(pool, BIT(SNA_RETURN_WHEN_FREE), SNA_RC_FAILURE_RETRY, 0);
	return sna_plan_displace(task, pool);
}

/* Limits that were agreed with the partner are worth keeping. */
static void sna_pool_free_if_unused(struct sna_pool *pool)
{
	bool has_terms = pool->link && pool->agreed && !sna_pool_is_closed(pool) &&
			 (sna_pool_uses_cnos(pool) || pool->single);

	if (has_terms || sna_pool_size(pool) || pool->waiting || pool->has_exchange)
		return;
	if (pool->link)
		pool->link->pool_count--;
	list_del(&pool->on_node);
	kfree_sensitive(pool);
}

/* The worker or another user's program does the task, but the waiter that it is for pays. */
static struct mem_cgroup *sna_task_payer(const struct sna_task *task, const struct sna_pool *pool)
{
	const struct sna_waiter *waiter;

	if (task->what != SNA_TASK_SERVE && task->what != SNA_TASK_BIND)
		return NULL;
	waiter = sna_tenants_choose(pool, !task->session || task->session->filed_as == SNA_WINNER);
	return waiter ? sna_memcg_get(waiter->payer) : NULL;
}

/* The pool that has a task stays due, behind the others. */
static struct sna_pool *sna_pools_plan(struct sna_node *node, struct sna_task *task)
{
	struct sna_pool *pool = list_first_entry(&node->due, struct sna_pool, on_due);

	list_move_tail(&pool->on_due, &node->due);
	if (pool->link) {
		sna_pool_settle_failure(pool);
		sna_pool_fail_hopeless(pool);
		if (sna_plan_use(task, pool) || sna_plan_more(task, pool))
			return pool;
	}
	list_del_init(&pool->on_due);
	sna_pool_free_if_unused(pool);
	return NULL;
}

static void sna_pool_serve(struct sna_pool *pool, struct sna_session *session)
{
	struct sna_waiter *waiter;

	while (sna_session_is_free(session)) {
		spin_lock(&pool->node->lock);
		waiter = sna_waiter_next(pool, session->winner);
		spin_unlock(&pool->node->lock);
		if (!waiter) {
			sna_session_give_up(session);
			break;
		}
		sna_conv_on_served(waiter, session);
	}
}

/* One conversation in each round is enough, as the session that it leaves is replaced at once. */
static void sna_pool_displace(struct sna_pool *pool, struct sna_session *session)
{
	if (!session->conv || !sna_conv_on_wanted(session->conv))
		return;
	spin_lock(&pool->node->lock);
	pool->uninspected = 0;
	spin_unlock(&pool->node->lock);
}

/* The session may have moved on since the plan, so each of these looks first. */
static void sna_pool_act_on(struct sna_pool *pool, const struct sna_task *task)
{
	struct sna_session *session = task->session;

	sna_session_lock(session);
	if (task->what == SNA_TASK_SERVE)
		sna_pool_serve(pool, session);
	else if (task->what == SNA_TASK_BID)
		sna_session_bid(session);
	else if (task->what == SNA_TASK_CLOSE)
		sna_session_close(session);
	else if (task->what == SNA_TASK_DISPLACE)
		sna_pool_displace(pool, session);
	else if (session->abend_due)
		sna_session_abandon(session, session->abend_due);
	sna_session_unlock(session);
	sna_session_put(session);
}

/* False if there was nothing to do. */
bool sna_pools_step(struct sna_node *node)
{
	struct sna_task task = {};
	struct sna_pool *pool = NULL;
	struct sna_waiter *failed;
	struct mem_cgroup *old;
	bool busy;

	spin_lock_bh(&node->lock);
	failed = list_first_entry_or_null(&node->failed, struct sna_waiter, on_queue);
	busy = failed || !list_empty(&node->due);
	if (failed)
		list_del_init(&failed->on_queue);
	else if (busy)
		pool = sna_pools_plan(node, &task);
	if (pool)
		task.payer = sna_task_payer(&task, pool);
	spin_unlock_bh(&node->lock);

	old = set_active_memcg(task.payer);
	if (failed)
		sna_conv_on_unserved(failed);
	else if (task.session)
		sna_pool_act_on(pool, &task);
	else if (task.what == SNA_TASK_BIND)
		sna_session_bind(pool, &task.bind);
	else if (task.what == SNA_TASK_NEGOTIATE)
		sna_cnos_start(pool, &task.request);
	set_active_memcg(old);
	mem_cgroup_put(task.payer);
	return busy;
}
