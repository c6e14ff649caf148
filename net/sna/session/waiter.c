// SPDX-License-Identifier: GPL-2.0
/* Allocations that wait: for a link, in a pool, or to be told that they failed. */
#include "session/session.h"

/* Longer than a link's longest pause between calls, with its default timers */
#define SNA_LINK_PATIENCE	(10 * HZ)

static void sna_waiter_unlink(struct sna_waiter *waiter)
{
	struct sna_pool *pool = waiter->pool;

	list_del_init(&waiter->on_queue);
	if (!pool)
		return;
	pool->waiters[waiter->return_control]--;
	pool->waiting--;
	waiter->tenant->waiting--;
	sna_tenant_free_if_unused(waiter->tenant);
	waiter->pool = NULL;
}

static void sna_waiter_fail(struct sna_node *node, struct sna_waiter *waiter, u8 rc, u32 sense)
{
	sna_waiter_unlink(waiter);
	waiter->rc = rc;
	waiter->sense = sense;
	list_add_tail(&waiter->on_queue, &node->failed);
	sna_node_kick(node);
}

/* @controls is a set of SNA_RETURN_* bits. */
void sna_waiters_fail(struct sna_pool *pool, unsigned long controls, u8 rc, u32 sense)
{
	struct sna_waiter *waiter, *next;
	struct sna_tenant *tenant;
	unsigned int control;
	LIST_HEAD(failing);

	/* A tenant goes with its last waiter, so they are all gathered first. */
	list_for_each_entry(tenant, &pool->tenants, on_pool)
		for_each_set_bit(control, &controls, SNA_RETURN_CONTROLS)
			list_splice_tail_init(&tenant->waiters[control], &failing);
	list_for_each_entry_safe(waiter, next, &failing, on_queue)
		sna_waiter_fail(pool->node, waiter, rc, sense);
}

/* This takes the waiter that is to have a free session of that polarity, or returns NULL. */
struct sna_waiter *sna_waiter_next(struct sna_pool *pool, bool winner)
{
	struct sna_waiter *waiter = sna_tenants_choose(pool, winner);

	if (waiter)
		sna_waiter_unlink(waiter);
	return waiter;
}

static int sna_waiter_route(struct sna_node *node, struct sna_waiter *waiter)
{
	struct sna_pool *pool;
	int err;

	err = sna_pool_route(node, waiter->route, &pool);
	if (err)
		return err;
	/* An attempt that failed before it came is not its failure. */
	sna_pool_settle_failure(pool);
	waiter->tenant = sna_tenant_get(pool, waiter->uid);
	if (!waiter->tenant)
		return -ENOMEM;
	list_move_tail(&waiter->on_queue, &waiter->tenant->waiters[waiter->return_control]);
	waiter->tenant->waiting++;
	pool->waiters[waiter->return_control]++;
	pool->waiting++;
	waiter->pool = pool;
	WRITE_ONCE(waiter->patience, msecs_to_jiffies(pool->profile.allocate_ms));
	sna_pool_kick(pool);
	return 0;
}

/* With 0, the waiter is served or told in the end, unless it is cancelled first. */
int sna_waiter_queue(struct sna_node *node, struct sna_waiter *waiter)
{
	int err;

	waiter->since = jiffies;
	spin_lock(&node->lock);
	err = sna_waiter_route(node, waiter);
	if (err == -ENETDOWN) {
		u32 ms = sna_mode_profile(node, &waiter->route->mode)->allocate_ms;

		waiter->patience = min_t(unsigned long, msecs_to_jiffies(ms), SNA_LINK_PATIENCE);
		list_add_tail(&waiter->on_queue, &node->unrouted);
		err = 0;
	}
	spin_unlock(&node->lock);
	return err;
}

static bool sna_waiter_is_local(struct sna_node *node, const struct sna_waiter *waiter)
{
	bool local;

	spin_lock_bh(&node->lock);
	local = waiter->pool && sna_link_is_local(waiter->pool->link);
	spin_unlock_bh(&node->lock);
	return local;
}

/* On loopback nothing has to be waited for, so the caller does the pool's work itself. */
void sna_waiter_hurry(struct sna_node *node, struct sna_waiter *waiter)
{
	mutex_lock(&node->work_lock);
	while (sna_waiter_is_local(node, waiter) && sna_pools_step(node))
		cond_resched();
	mutex_unlock(&node->work_lock);
}

/* False if it is being served or told at this moment. */
bool sna_waiter_cancel(struct sna_node *node, struct sna_waiter *waiter)
{
	bool queued;

	spin_lock(&node->lock);
	queued = !list_empty(&waiter->on_queue);
	if (waiter->pool)
		sna_pool_kick(waiter->pool);
	sna_waiter_unlink(waiter);
	spin_unlock(&node->lock);
	return queued;
}

/* A link or a definition has changed. */
void sna_pools_reroute(struct sna_node *node)
{
	struct sna_waiter *waiter, *next;

	list_for_each_entry_safe(waiter, next, &node->unrouted, on_queue) {
		int err = sna_waiter_route(node, waiter);

		if (err && err != -ENETDOWN)
			sna_waiter_fail(node, waiter, err == -EHOSTUNREACH || err == -EINVAL ?
					SNA_RC_FAILURE_NO_RETRY : SNA_RC_FAILURE_RETRY, 0);
	}
}
