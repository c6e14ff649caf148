/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SNA_NODE_H
#define SNA_NODE_H

#include <linux/hashtable.h>
#include <linux/mutex.h>
#include <linux/sna_netlink.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>
#include <net/netns/generic.h>

#include "socket/queue.h"
#include "wire/name.h"

#define SNA_TP_HASH_BITS	6

struct sna_link;

/* What a session connects, and so what an allocation asks for */
struct sna_route {
	struct sna_name lu;
	struct sna_name partner;
	struct sna_name mode;
};

struct sna_stats {
	unsigned long counts[SNA_STAT_MAX + 1];
};

/**
 * struct sna_node - SNA in one network namespace
 * @net: the namespace
 * @lock: for the name, every list, the pools, and changes to @tps
 * @serial: the latest number that sna_node_serial() has given
 * @name: the node's, and its default LU's; changed under RTNL too
 * @lus: struct sna_lu, the other local LUs
 * @partners: struct sna_lu, the partner LUs that were defined
 * @modes: struct sna_mode, those that were defined or changed
 * @definitions: struct sna_definition, of TPs; changed under RTNL too
 * @links: struct sna_link, @loopback first; changed under RTNL too
 * @loopback: the link between the local LUs
 * @tps: struct sna_tp, the names that programs listen on; read under RCU
 * @held: the Attaches that wait for the attach manager
 * @users: struct sna_user, by UID: the names that the manager has given
 * @users_wait: for one of those
 * @challengers: struct sna_session, whose partners have yet to prove who they are
 * @pools: struct sna_pool
 * @due: the pools that may have something to do
 * @unrouted: struct sna_waiter, whose partner may be behind a link that is not up
 * @failed: struct sna_waiter, which are yet to be told
 * @work_lock: held to act for a pool, and for @exchanges
 * @work: acts for the pools that are due, and runs CNOS
 * @retry: ends the pools' pauses
 * @exchanges: the CNOS conversations
 * @attached: those that partners began, and that @work has yet to see
 * @sessions: every struct sna_session, by ID
 * @session_count: of those
 * @next_session: where the search for a free ID starts
 * @usage: struct sna_usage, by UID
 * @conv_limit: a user who has that many conversations gets no new one
 * @closed_limit: nor does one who has allocated and closed that many that still occupy a session
 * @close_timeout_ms: how long one of them may make no progress
 * @unwatched_at: when a copy of a PIU last found no monitor
 * @stats: enum sna_stat
 */
struct sna_node {
	struct net *net;
	spinlock_t lock;		/* see above */
	u64 serial;
	struct sna_name name;
	struct list_head lus;
	struct list_head partners;
	struct list_head modes;
	struct list_head definitions;
	struct list_head links;
	struct sna_link *loopback;
	DECLARE_HASHTABLE(tps, SNA_TP_HASH_BITS);
	struct sna_queue held;
	struct xarray users;
	wait_queue_head_t users_wait;
	struct list_head challengers;

	struct list_head pools;
	struct list_head due;
	struct list_head unrouted;
	struct list_head failed;
	struct mutex work_lock;		/* see above */
	struct work_struct work;
	struct delayed_work retry;
	struct list_head exchanges;
	struct list_head attached;

	struct xarray sessions;
	atomic_t session_count;
	u32 next_session;
	struct xarray usage;
	u32 conv_limit;
	u32 closed_limit;
	u32 close_timeout_ms;
	unsigned long unwatched_at;
	struct sna_stats __percpu *stats;
};

extern unsigned int sna_net_id;

static inline struct sna_node *sna_node(const struct net *net)
{
	return net_generic(net, sna_net_id);
}

/*
 * What joins the tail of one of the node's lists takes a serial number while it holds the
 * node's lock. The numbers therefore rise along each list, and a dump can resume by them.
 */
static inline u64 sna_node_serial(struct sna_node *node)
{
	return ++node->serial;
}

static inline void sna_count(struct sna_node *node, enum sna_stat stat)
{
	this_cpu_inc(node->stats->counts[stat]);
}

static inline void sna_count_many(struct sna_node *node, enum sna_stat stat, unsigned long count)
{
	this_cpu_add(node->stats->counts[stat], count);
}

static inline void sna_node_kick(struct sna_node *node)
{
	schedule_work(&node->work);
}

#endif
