// SPDX-License-Identifier: GPL-2.0
/*
 * AF_SNA: LU 6.2 conversations as sockets.
 *
 * Verbs go down these layers and events come up:
 *
 *   socket/   system calls, waiting, listeners, the owner's exit hook
 *   conv/     verbs, records, Attach and Deallocate; never waits for a partner
 *   session/  chains, brackets, pacing, BIND, the pool
 *   link/     addresses, segments, XID3, and what drivers (llc/, ee/) share
 *
 * Lock order:
 *
 *   sna_sock.lock         calls on one socket; kept while user data is copied
 *     sna_owner.lock      the sockets of one process
 *     sna_node.work_lock  acting for a pool; also inside RTNL, which is for links
 *       sna_session.lock  a session and every conversation that has used it
 *         sna_conv.lock   a conversation that has no session yet
 *           sna_node.lock definitions, pools, held Attaches; also in sna_station.lock
 *             sna_tp.lock, sna_node.users
 *               sna_node.usage
 *         sna_node.sessions
 *         sna_link.paths  also in sna_station.lock
 *
 * A link is called with no lock held, so loopback can deliver at once, and no
 * two session locks ever nest. Nothing that ends a conversation from outside
 * (death, clean-up, a timer) needs the socket's, which a page fault can keep.
 *
 * Lifetimes:
 *
 *   A conversation is held by its socket or by the queue in which it waits for
 *   one, by its place among the waiters, by its session until the bracket ends,
 *   and by its timer.
 *   A session is held by its link address, by its timer, and by each
 *   conversation that has used it, which goes on using its lock.
 *   Whatever runs without a socket does so with bottom halves off, or under
 *   work_lock. So once a link is down and an RCU grace period has passed,
 *   nothing uses it. A session uses its link only until it is in Reset.
 */
#include <linux/module.h>
#include <linux/rtnetlink.h>
#include <net/net_namespace.h>

#include "config.h"
#include "conv/conv.h"
#include "link/link.h"
#include "netlink/event.h"
#include "node.h"
#include "socket/sock.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

#define SNA_DEFAULT_LU			"LOCAL.LINUX"
#define SNA_DEFAULT_CLOSE_TIMEOUT_MS	(5 * 60 * MSEC_PER_SEC)
#define SNA_DEFAULT_CLOSED_LIMIT	4096
#define SNA_DEFAULT_CONV_LIMIT		500000

unsigned int sna_net_id __read_mostly;

static void sna_node_work(struct work_struct *work)
{
	struct sna_node *node = container_of(work, struct sna_node, work);
	bool busy;

	do {
		mutex_lock(&node->work_lock);
		busy = sna_cnos_step(node);
		busy |= sna_pools_step(node);
		mutex_unlock(&node->work_lock);
		cond_resched();
	} while (busy);
}

static int __net_init sna_node_init(struct net *net)
{
	struct sna_node *node = sna_node(net);

	node->net = net;
	spin_lock_init(&node->lock);
	sna_lu_parse(&node->name, SNA_DEFAULT_LU, strlen(SNA_DEFAULT_LU));
	INIT_LIST_HEAD(&node->lus);
	INIT_LIST_HEAD(&node->partners);
	INIT_LIST_HEAD(&node->modes);
	INIT_LIST_HEAD(&node->definitions);
	INIT_LIST_HEAD(&node->links);
	hash_init(node->tps);
	sna_queue_init(&node->held);
	xa_init_flags(&node->users, XA_FLAGS_LOCK_BH | XA_FLAGS_ACCOUNT);
	init_waitqueue_head(&node->users_wait);
	INIT_LIST_HEAD(&node->challengers);
	INIT_LIST_HEAD(&node->pools);
	INIT_LIST_HEAD(&node->due);
	INIT_LIST_HEAD(&node->unrouted);
	INIT_LIST_HEAD(&node->failed);
	mutex_init(&node->work_lock);
	INIT_WORK(&node->work, sna_node_work);
	INIT_DELAYED_WORK(&node->retry, sna_pools_retry);
	INIT_LIST_HEAD(&node->exchanges);
	INIT_LIST_HEAD(&node->attached);
	xa_init_flags(&node->sessions, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
	xa_init_flags(&node->usage, XA_FLAGS_LOCK_BH | XA_FLAGS_ACCOUNT);
	node->conv_limit = SNA_DEFAULT_CONV_LIMIT;
	node->closed_limit = SNA_DEFAULT_CLOSED_LIMIT;
	node->close_timeout_ms = SNA_DEFAULT_CLOSE_TIMEOUT_MS;

	node->stats = alloc_percpu_gfp(struct sna_stats, GFP_KERNEL_ACCOUNT);
	if (!node->stats)
		return -ENOMEM;
	node->loopback = sna_link_alloc(node, &sna_loopback_ops, "lo");
	if (!node->loopback) {
		free_percpu(node->stats);
		return -ENOMEM;
	}
	sna_link_add(node->loopback);
	sna_link_enable(node->loopback, true);
	return 0;
}

static void __net_exit sna_node_pre_exit(struct net *net)
{
	struct sna_node *node = sna_node(net);
	struct sna_link *link, *next;

	rtnl_lock();
	list_for_each_entry_safe_reverse(link, next, &node->links, on_node)
		sna_link_delete(link);
	rtnl_unlock();
	/* With no link left, every pool and CNOS conversation comes to its end. */
	sna_node_work(&node->work);
}

static void __net_exit sna_node_exit(struct net *net)
{
	struct sna_node *node = sna_node(net);

	sna_attaches_drop(node);
	sna_users_free(node);
	cancel_delayed_work_sync(&node->retry);
	cancel_work_sync(&node->work);
	DEBUG_NET_WARN_ON_ONCE(atomic_read(&node->session_count) || !list_empty(&node->pools) ||
			       !list_empty(&node->exchanges));
	xa_destroy(&node->sessions);
	sna_usage_free(node);
	sna_config_free(node);
	free_percpu(node->stats);
}

static struct pernet_operations sna_net_ops = {
	.init		= sna_node_init,
	.pre_exit	= sna_node_pre_exit,
	.exit		= sna_node_exit,
	.id		= &sna_net_id,
	.size		= sizeof(struct sna_node),
};

static int __init sna_init(void)
{
	int err;

	err = sna_session_init();
	if (err)
		return err;
	err = sna_conv_init();
	if (err)
		goto exit_session;
	err = sna_owner_init();
	if (err)
		goto exit_conv;
	err = register_pernet_subsys(&sna_net_ops);
	if (err)
		goto exit_owner;
	err = sna_proto_init();
	if (err)
		goto exit_nodes;
	err = sna_netlink_init();
	if (err)
		goto exit_proto;
	err = sna_sock_init();
	if (err)
		goto exit_netlink;
	return 0;

exit_netlink:
	sna_netlink_exit();
exit_proto:
	sna_proto_exit();
exit_nodes:
	unregister_pernet_subsys(&sna_net_ops);
exit_owner:
	sna_owner_exit();
exit_conv:
	sna_conv_exit();
exit_session:
	sna_session_exit();
	return err;
}

static void __exit sna_exit(void)
{
	sna_sock_exit();
	sna_netlink_exit();
	sna_proto_exit();
	unregister_pernet_subsys(&sna_net_ops);
	sna_owner_exit();
	sna_conv_exit();
	sna_session_exit();
}

module_init(sna_init);
module_exit(sna_exit);

MODULE_DESCRIPTION("SNA LU 6.2 (APPC) conversations as sockets");
MODULE_LICENSE("GPL");
MODULE_ALIAS_NETPROTO(PF_SNA);
MODULE_ALIAS_GENL_FAMILY(SNA_GENL_NAME);
