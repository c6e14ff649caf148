// SPDX-License-Identifier: GPL-2.0
/* Finding the pool for a route, and keeping its sessions sorted by use. */
#include <linux/slab.h>

#include "session/session.h"

/* A partner can make up LU names. */
#define SNA_POOLS_PER_LINK	1024
#define SNA_LOCAL_IDLE_MAX	1024

/* Is it for these two LUs, in whatever mode? */
bool sna_pool_connects(const struct sna_pool *pool, const struct sna_link *link,
		       const struct sna_route *route)
{
	return pool->link == link && !pool->retired &&
	       sna_name_equal(&pool->route.partner, &route->partner) &&
	       sna_name_equal(&pool->route.lu, &route->lu);
}

static struct sna_pool *sna_pool_create(struct sna_link *link, const struct sna_route *route)
{
	const struct sna_profile *profile = sna_mode_profile(link->node, &route->mode);
	const struct sna_lu *partner = sna_lu_find(&link->node->partners, &route->partner);
	struct sna_pool *pool;
	size_t i;

	if (!profile)
		return ERR_PTR(-EINVAL);
	if (link->pool_count >= SNA_POOLS_PER_LINK)
		return ERR_PTR(-ENOBUFS);
	pool = kzalloc(sizeof(*pool), SNA_GFP_ATOMIC);
	if (!pool)
		return ERR_PTR(-ENOMEM);
	for (i = 0; i < SNA_USES * SNA_POLARITIES; i++)
		INIT_LIST_HEAD(&pool->sessions[i / SNA_POLARITIES][i % SNA_POLARITIES].list);
	INIT_LIST_HEAD(&pool->tenants);
	INIT_LIST_HEAD(&pool->on_due);
	pool->node = link->node;
	pool->link = link;
	pool->route = *route;
	pool->profile = *profile;
	pool->single = partner && partner->single;
	if (partner)
		pool->guard = partner->guard;
	sna_limits_init(pool);

	link->pool_count++;
	pool->serial = sna_node_serial(link->node);
	list_add_tail(&pool->on_node, &link->node->pools);
	/* It is freed again if nothing comes of it. */
	sna_pool_kick(pool);
	return pool;
}

/* @route has full names. */
struct sna_pool *sna_pool_get(struct sna_link *link, const struct sna_route *route)
{
	struct sna_pool *pool;

	list_for_each_entry(pool, &link->node->pools, on_node)
		if (sna_name_equal(&pool->route.mode, &route->mode) &&
		    sna_pool_connects(pool, link, route))
			return pool;
	return sna_pool_create(link, route);
}

/* Not defined: a node at the end of a link, or else an LU that has come to us by one. */
static struct sna_link *sna_link_learned(struct sna_node *node, struct sna_name *partner)
{
	struct sna_link *link;
	struct sna_pool *pool;
	int err = -EHOSTUNREACH;

	list_for_each_entry(link, &node->links, on_node) {
		bool matches = !sna_link_is_local(link) && sna_lu_matches(partner, &link->partner);

		if (matches && link->state == SNA_LINK_UP) {
			*partner = link->partner;
			return link;
		}
		if (link->enabled && link->state != SNA_LINK_UP)
			err = -ENETDOWN;
		else if (matches && err != -ENETDOWN)
			err = -EHOSTDOWN;
	}
	list_for_each_entry(pool, &node->pools, on_node) {
		link = pool->link;
		if (link && !sna_link_is_local(link) && link->state == SNA_LINK_UP &&
		    !pool->retired && sna_lu_matches(partner, &pool->route.partner)) {
			*partner = pool->route.partner;
			return link;
		}
	}
	return ERR_PTR(err);
}

/* Also makes @partner a full name. */
static struct sna_link *sna_link_to(struct sna_node *node, struct sna_name *partner)
{
	const struct sna_lu *lu;

	if (sna_lu_resolve(node, partner))
		return node->loopback;
	lu = sna_lu_find(&node->partners, partner);
	if (!lu)
		return sna_link_learned(node, partner);
	*partner = lu->name;
	if (lu->link->state == SNA_LINK_UP)
		return lu->link;
	return ERR_PTR(lu->link->enabled ? -ENETDOWN : -EHOSTDOWN);
}

/**
 * sna_pool_route - find the pool that an allocation asks for
 * @node: the local node
 * @wanted: the names as a program gave them
 * @pool: the result
 *
 * Return: 0; -EINVAL for an unknown mode or local LU; -EHOSTUNREACH for an
 * unknown partner or a mode that is closed here; -ENETDOWN if a link may yet
 * lead to the partner; or another error that may pass.
 */
int sna_pool_route(struct sna_node *node, const struct sna_route *wanted, struct sna_pool **pool)
{
	struct sna_route route = *wanted;
	struct sna_link *link;

	if (!sna_lu_resolve(node, &route.lu))
		return -EINVAL;
	link = sna_link_to(node, &route.partner);
	if (IS_ERR(link))
		return sna_mode_profile(node, &route.mode) ? PTR_ERR(link) : -EINVAL;
	*pool = sna_pool_get(link, &route);
	if (IS_ERR(*pool))
		return PTR_ERR(*pool);

	if (!sna_link_is_local(link) && !(*pool)->profile.limits.sessions)
		return -EHOSTUNREACH;
	if (sna_pool_is_closed(*pool) && !(*pool)->cnos_due && !(*pool)->negotiating)
		return -EHOSTDOWN;
	return 0;
}

void sna_pool_kick(struct sna_pool *pool)
{
	if (!list_empty(&pool->on_due))
		return;
	list_add_tail(&pool->on_due, &pool->node->due);
	sna_node_kick(pool->node);
}

/* A single session is one for all modes. The other mode's pool that has it, or NULL. */
struct sna_pool *sna_pool_rival(const struct sna_pool *pool)
{
	struct sna_pool *other;

	if (!pool->single)
		return NULL;
	list_for_each_entry(other, &pool->node->pools, on_node)
		if (other != pool && sna_pool_size(other) &&
		    sna_pool_connects(other, pool->link, &pool->route))
			return other;
	return NULL;
}

static void sna_pool_kick_rivals(const struct sna_pool *pool)
{
	struct sna_pool *other;

	if (!pool->single)
		return;
	list_for_each_entry(other, &pool->node->pools, on_node)
		if (other->waiting && sna_pool_connects(other, pool->link, &pool->route))
			sna_pool_kick(other);
}

struct sna_session *sna_pool_first(const struct sna_pool *pool, enum sna_use use,
				   enum sna_polarity polarity)
{
	const struct sna_counted *place = &pool->sessions[use][polarity];

	return place->count ? list_first_entry(&place->list, struct sna_session, on_pool) : NULL;
}

/* The newest comes first, so that the others can expire. */
void sna_pool_join(struct sna_pool *pool, struct sna_session *session, enum sna_use use)
{
	struct sna_counted *place = &pool->sessions[use][session->winner];

	session->pool = pool;
	session->filed_as = session->winner;
	WRITE_ONCE(session->use, use);
	list_add(&session->on_pool, &place->list);
	place->count++;
	pool->total[session->winner]++;
}

static void sna_pool_unlink(struct sna_session *session)
{
	list_del(&session->on_pool);
	session->pool->sessions[session->use][session->filed_as].count--;
	session->pool->total[session->filed_as]--;
}

/*
 * A BIND of ours does not count until it is answered. The partner's may have crossed it and been
 * given its place, and to end that session would only bring another BIND.
 */
static unsigned int sna_pool_standing(const struct sna_pool *pool, enum sna_polarity polarity)
{
	return pool->total[polarity] - pool->sessions[SNA_USE_BINDING][polarity].count -
	       pool->sessions[SNA_USE_CLOSING][polarity].count;
}

/* An idle session that we should end, or NULL. */
struct sna_session *sna_pool_surplus(const struct sna_pool *pool)
{
	struct sna_session *session = sna_pool_first(pool, SNA_USE_IDLE, SNA_WINNER);
	struct sna_session *loser = sna_pool_first(pool, SNA_USE_IDLE, SNA_LOSER);
	unsigned int winners = sna_pool_standing(pool, SNA_WINNER);
	unsigned int losers = sna_pool_standing(pool, SNA_LOSER);
	const struct sna_limits *limits = &pool->limits;

	if (!pool->link || !pool->agreed || (sna_pool_is_closed(pool) && pool->waiting))
		return NULL;
	if (!pool->responsible) {
		/* The partner's BIS may have had to wait while we drained. */
		list_for_each_entry(session, &pool->sessions[SNA_USE_IDLE][SNA_WINNER].list,
				    on_pool)
			if (READ_ONCE(session->bis_received))
				return session;
		return NULL;
	}
	if (sna_link_is_local(pool->link) &&
	    sna_pool_count(pool, SNA_USE_IDLE) > SNA_LOCAL_IDLE_MAX)
		return session;
	if (session && winners > limits->sessions - limits->partner_winners)
		return session;
	if (loser && losers > limits->sessions - limits->winners)
		return loser;
	return winners + losers > limits->sessions ? loser ?: session : NULL;
}

/* The session's use has changed. Between two conversations this wakes nobody. */
void sna_pool_file(struct sna_session *session, enum sna_use use)
{
	struct sna_pool *pool = session->pool;

	spin_lock(&pool->node->lock);
	if (session->use == SNA_USE_BINDING)
		pool->renegotiated = false;
	sna_pool_unlink(session);
	sna_pool_join(pool, session, use);
	if (pool->waiting || use == SNA_USE_OPEN || (use == SNA_USE_IDLE && sna_pool_surplus(pool)))
		sna_pool_kick(pool);
	sna_pool_kick_rivals(pool);
	spin_unlock(&pool->node->lock);
}

/* The session is going away. With a @failure_rc, it never came up. */
void sna_pool_leave(struct sna_session *session, u8 failure_rc, u32 sense)
{
	struct sna_pool *pool = session->pool;

	if (!pool)
		return;
	sna_tenant_move_out(session);
	spin_lock(&pool->node->lock);
	sna_pool_unlink(session);
	session->pool = NULL;
	if (failure_rc) {
		pool->failure_rc = failure_rc;
		pool->failure_sense = sense;
	} else if (session->primary && !session->convs_begun && pool->waiting) {
		/* A partner that ends a session before its first use may do so to the next too. */
		sna_pool_pause(pool);
	} else {
		pool->paused = false;
	}
	sna_pool_kick_rivals(pool);
	sna_pool_kick(pool);
	spin_unlock(&pool->node->lock);
}

/* Does an allocation wait that this session could serve, perhaps only while @draining? */
bool sna_pool_wants(const struct sna_session *session, bool draining)
{
	const struct sna_pool *pool = session->pool;
	bool wants;

	if (!pool)
		return false;
	spin_lock(&pool->node->lock);
	wants = pool->waiting > (session->winner ? 0 : pool->waiters[SNA_RETURN_WHEN_WINNER]);
	wants &= !draining || sna_pool_is_closed(pool) ||
		 (pool->negotiating && pool->profile.drain && !pool->profile.limits.sessions);
	spin_unlock(&pool->node->lock);
	return wants;
}

/* An idle winner session with a reference, or NULL if the allocation would have to wait. */
struct sna_session *sna_pool_take(struct sna_node *node, const struct sna_route *route)
{
	struct sna_session *session = NULL;
	struct sna_pool *pool;
	int err;

	spin_lock_bh(&node->lock);
	err = sna_pool_route(node, route, &pool);
	if (!err && !pool->waiting && !sna_pool_is_closed(pool))
		session = sna_pool_first(pool, SNA_USE_IDLE, SNA_WINNER);
	if (session) {
		sna_pool_unlink(session);
		sna_pool_join(pool, session, SNA_USE_BUSY);
		refcount_inc(&session->ref);
	}
	spin_unlock_bh(&node->lock);
	return err && err != -ENETDOWN ? ERR_PTR(err) : session;
}

/* The link's sessions have been reset. */
void sna_pools_on_outage(struct sna_link *link)
{
	struct sna_node *node = link->node;
	struct sna_pool *pool;

	mutex_lock(&node->work_lock);
	spin_lock_bh(&node->lock);
	list_for_each_entry(pool, &node->pools, on_node) {
		if (pool->link != link)
			continue;
		sna_waiters_fail(pool, ULONG_MAX, SNA_RC_FAILURE_RETRY, 0);
		pool->link = NULL;
		sna_pool_kick(pool);
	}
	link->pool_count = 0;
	spin_unlock_bh(&node->lock);
	mutex_unlock(&node->work_lock);
}
