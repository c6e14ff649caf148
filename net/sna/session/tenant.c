// SPDX-License-Identifier: GPL-2.0
/*
 * How the users of a pool share its sessions. A user who is alone may have them all. When users
 * compete, the one who holds the fewest gets the next that comes free. If none does, a user who
 * holds a quarter of them or more gives up one that it is not using to a user who holds none.
 */
#include <linux/slab.h>

#include "session/session.h"

/* A session that comes free by itself costs nobody a conversation, so that is waited for first. */
#define SNA_STARVED_AFTER	(2 * HZ)

/* Returns NULL if there is no memory. The caller makes use of it before it drops the lock. */
struct sna_tenant *sna_tenant_get(struct sna_pool *pool, kuid_t uid)
{
	struct sna_tenant *tenant;
	unsigned int control;

	list_for_each_entry(tenant, &pool->tenants, on_pool)
		if (uid_eq(tenant->uid, uid))
			return tenant;
	tenant = kzalloc(sizeof(*tenant), SNA_GFP_ATOMIC);
	if (!tenant)
		return NULL;
	tenant->uid = uid;
	for (control = 0; control < SNA_RETURN_CONTROLS; control++)
		INIT_LIST_HEAD(&tenant->waiters[control]);
	list_add_tail(&tenant->on_pool, &pool->tenants);
	return tenant;
}

void sna_tenant_free_if_unused(struct sna_tenant *tenant)
{
	if (tenant->sessions || tenant->waiting)
		return;
	list_del(&tenant->on_pool);
	kfree(tenant);
}

/* The session is locked, and has just been given a conversation that @uid allocated. */
void sna_tenant_move_in(struct sna_session *session, kuid_t uid)
{
	struct sna_pool *pool = session->pool;

	if (!pool || session->local)
		return;
	spin_lock(&pool->node->lock);
	session->tenant = sna_tenant_get(pool, uid);
	if (session->tenant)
		session->tenant->sessions++;
	spin_unlock(&pool->node->lock);
}

/* The session is locked, and is losing its conversation or its pool. */
void sna_tenant_move_out(struct sna_session *session)
{
	struct sna_tenant *tenant = session->tenant;

	if (!tenant)
		return;
	spin_lock(&session->pool->node->lock);
	session->tenant = NULL;
	tenant->sessions--;
	sna_tenant_free_if_unused(tenant);
	spin_unlock(&session->pool->node->lock);
}

static bool sna_waiter_precedes(const struct sna_waiter *waiter, const struct sna_waiter *other)
{
	if (waiter->tenant->sessions != other->tenant->sessions)
		return waiter->tenant->sessions < other->tenant->sessions;
	return time_before(waiter->since, other->since);
}

/* Returns the waiter that is to get the next session of that polarity, or NULL. */
struct sna_waiter *sna_tenants_choose(const struct sna_pool *pool, bool winner)
{
	struct sna_waiter *first, *chosen = NULL;
	struct sna_tenant *tenant;
	unsigned int control;

	list_for_each_entry(tenant, &pool->tenants, on_pool) {
		for (control = 0; control < SNA_RETURN_CONTROLS; control++) {
			first = list_first_entry_or_null(&tenant->waiters[control],
							 struct sna_waiter, on_queue);
			if (first && (winner || control != SNA_RETURN_WHEN_WINNER) &&
			    (!chosen || sna_waiter_precedes(first, chosen)))
				chosen = first;
		}
	}
	return chosen;
}

static bool sna_tenant_holds_many(const struct sna_tenant *tenant, const struct sna_pool *pool)
{
	return tenant && tenant->sessions > 1 && 4 * tenant->sessions >= sna_pool_size(pool);
}

/* Does a user who holds no session wait, while another holds many? */
bool sna_tenants_are_uneven(const struct sna_pool *pool)
{
	const struct sna_waiter *next = sna_tenants_choose(pool, true);
	const struct sna_tenant *tenant;

	if (!next || next->tenant->sessions)
		return false;
	list_for_each_entry(tenant, &pool->tenants, on_pool)
		if (sna_tenant_holds_many(tenant, pool))
			return true;
	return false;
}

/* Returns a session that a starved user could be given, if its conversation is not in use. */
struct sna_session *sna_tenants_next_suspect(struct sna_pool *pool)
{
	struct list_head *winners = &pool->sessions[SNA_USE_BUSY][SNA_WINNER].list;
	struct list_head *losers = &pool->sessions[SNA_USE_BUSY][SNA_LOSER].list;
	const struct sna_waiter *next = sna_tenants_choose(pool, true);
	struct sna_session *session;
	struct list_head *list;

	if (!next || next->tenant->sessions ||
	    time_before(jiffies, next->since + SNA_STARVED_AFTER))
		pool->uninspected = 0;
	while (pool->uninspected) {
		list = --pool->uninspected < pool->sessions[SNA_USE_BUSY][SNA_LOSER].count ?
			losers : winners;
		if (list_empty(list) ||
		    (list == losers && next->return_control == SNA_RETURN_WHEN_WINNER))
			continue;
		/* The oldest is the last, and one that has been tried moves to the front. */
		session = list_last_entry(list, struct sna_session, on_pool);
		list_move(&session->on_pool, list);
		if (sna_tenant_holds_many(session->tenant, pool))
			return session;
	}
	return NULL;
}
