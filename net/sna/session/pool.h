/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A pool holds the sessions of one pair of LUs and one mode on one link, and
 * the allocations that wait for them. All of it is under the node's lock.
 *
 * Events only note what has changed. Acting on that takes sessions' locks, so
 * it is left to sna_pools_step(), which holds none.
 */
#ifndef SNA_POOL_H
#define SNA_POOL_H

#include "config.h"
#include "wire/cnos.h"

struct sna_fault;
struct sna_session;

/* What a session is to its pool */
enum sna_use {
	SNA_USE_BINDING,
	SNA_USE_BIDDING,
	SNA_USE_OPEN,			/* it has a bracket, for a conversation or to give up */
	SNA_USE_IDLE,
	SNA_USE_BUSY,
	SNA_USE_GRACE,			/* an abend waits on it for a silent partner */
	SNA_USE_CLOSING,
	SNA_USES
};

enum sna_polarity { SNA_LOSER, SNA_WINNER, SNA_POLARITIES };

#define SNA_RETURN_CONTROLS	(SNA_RETURN_WHEN_FREE + 1)

/* What one user holds of a pool, and waits for. It exists for as long as it has either. */
struct sna_tenant {
	struct list_head on_pool;
	kuid_t uid;
	unsigned int sessions;		/* Loopback has enough for all, so none is counted there. */
	unsigned int waiting;
	struct list_head waiters[SNA_RETURN_CONTROLS];
};

/* An allocation that has no session yet */
struct sna_waiter {
	struct list_head on_queue;	/* empty once it is served, told or cancelled */
	struct sna_pool *pool;
	struct sna_tenant *tenant;
	const struct sna_route *route;
	struct mem_cgroup *payer;	/* It pays for what the pool does for the waiter. */
	kuid_t uid;
	unsigned long since;
	unsigned long patience;
	u32 sense;			/* of its failure */
	u8 rc;
	u8 return_control;
};

/* What a pool wants of a new session */
struct sna_bind_plan {
	struct sna_profile profile;
	struct sna_guard guard;
	struct sna_name node_name;
	bool winner;
	bool parallel;
};

struct sna_counted {
	struct list_head list;
	unsigned int count;
};

struct sna_pool {
	struct list_head on_node;
	u64 serial;
	struct list_head on_due;
	struct sna_node *node;
	struct sna_link *link;		/* NULL once it has gone down */
	struct sna_route route;
	struct sna_profile profile;
	struct sna_guard guard;
	struct sna_limits limits;

	struct sna_counted sessions[SNA_USES][SNA_POLARITIES];
	unsigned int total[SNA_POLARITIES];
	struct list_head tenants;
	unsigned int waiters[SNA_RETURN_CONTROLS];
	unsigned int waiting;
	unsigned int uninspected;	/* This round may try so many more sessions to displace. */

	bool retired;			/* its definitions have gone, so it only ends */
	bool revoked;			/* @guard no longer holds; read without the lock */
	bool single;
	bool agreed;			/* @limits count */
	bool responsible;		/* we end surplus sessions */
	bool cnos_due;
	bool negotiating;		/* the limits wait for our CNOS */
	bool has_exchange;		/* which holds the pool, even if it is needless by now */
	bool asked;			/* its request has left */
	bool renegotiated;		/* after a BIND was refused for the limit */
	bool paused;			/* it starts no session and no CNOS */
	u8 failure_rc;			/* of the latest BIND or CNOS, until waiters are told */
	u32 failure_sense;
};

static inline unsigned int sna_pool_size(const struct sna_pool *pool)
{
	return pool->total[SNA_LOSER] + pool->total[SNA_WINNER];
}

static inline unsigned int sna_pool_count(const struct sna_pool *pool, enum sna_use use)
{
	return pool->sessions[use][SNA_LOSER].count + pool->sessions[use][SNA_WINNER].count;
}

/* Only waiters that were there when it closed, and may drain, are still served. */
static inline bool sna_pool_is_closed(const struct sna_pool *pool)
{
	return pool->agreed && !pool->limits.sessions;
}

/* For allocations; these take the lock. A negative errno is explained at sna_pool_route(). */
struct sna_session *sna_pool_take(struct sna_node *node, const struct sna_route *route);
int sna_waiter_queue(struct sna_node *node, struct sna_waiter *waiter);
void sna_waiter_hurry(struct sna_node *node, struct sna_waiter *waiter);
bool sna_waiter_cancel(struct sna_node *node, struct sna_waiter *waiter);

/* For CNOS, under work_lock; these too */
void sna_pool_on_asked(struct sna_pool *pool);
void sna_pool_on_reply(struct sna_pool *pool, const struct sna_cnos *request,
		       const struct sna_cnos *reply, u8 rc, u32 sense);
void sna_pool_on_request(struct sna_link *link, const struct sna_route *route,
			 struct sna_cnos *cnos);

/* For the node and its links; the first three with the lock held */
void sna_pools_reroute(struct sna_node *node);
void sna_pools_reconfigure(struct sna_node *node);
void sna_pools_forget(struct sna_node *node, const struct sna_name *lu);
void sna_pools_on_outage(struct sna_link *link);
bool sna_pools_step(struct sna_node *node);
void sna_pools_retry(struct work_struct *work);

/* For sessions, under their own lock; these take the node's */
u32 sna_pool_admit(struct sna_session *session, struct sna_bind_plan *plan,
		   struct sna_fault *fault);
void sna_pool_file(struct sna_session *session, enum sna_use use);
void sna_pool_leave(struct sna_session *session, u8 failure_rc, u32 sense);
bool sna_pool_wants(const struct sna_session *session, bool draining);

/* Within the pools' code, with the lock held */
bool sna_pool_connects(const struct sna_pool *pool, const struct sna_link *link,
		       const struct sna_route *route);
struct sna_pool *sna_pool_get(struct sna_link *link, const struct sna_route *route);
int sna_pool_route(struct sna_node *node, const struct sna_route *wanted, struct sna_pool **pool);
void sna_pool_kick(struct sna_pool *pool);
void sna_pool_join(struct sna_pool *pool, struct sna_session *session, enum sna_use use);
struct sna_session *sna_pool_first(const struct sna_pool *pool, enum sna_use use,
				   enum sna_polarity polarity);
struct sna_session *sna_pool_surplus(const struct sna_pool *pool);
struct sna_pool *sna_pool_rival(const struct sna_pool *pool);
void sna_pool_settle_failure(struct sna_pool *pool);
void sna_pool_pause(struct sna_pool *pool);
struct sna_waiter *sna_waiter_next(struct sna_pool *pool, bool winner);
void sna_waiters_fail(struct sna_pool *pool, unsigned long controls, u8 rc, u32 sense);
bool sna_pool_uses_cnos(const struct sna_pool *pool);
void sna_limits_init(struct sna_pool *pool);
void sna_limits_request(const struct sna_pool *pool, struct sna_cnos *request);

/* tenant.c; the first two take the node's lock, and the others need it. */
void sna_tenant_move_in(struct sna_session *session, kuid_t uid);
void sna_tenant_move_out(struct sna_session *session);
struct sna_tenant *sna_tenant_get(struct sna_pool *pool, kuid_t uid);
void sna_tenant_free_if_unused(struct sna_tenant *tenant);
struct sna_waiter *sna_tenants_choose(const struct sna_pool *pool, bool winner);
bool sna_tenants_are_uneven(const struct sna_pool *pool);
struct sna_session *sna_tenants_next_suspect(struct sna_pool *pool);

#endif
