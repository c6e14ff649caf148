// SPDX-License-Identifier: GPL-2.0
/* The life of a link: its type, its state, and why it or its sessions failed. */
#include <linux/module.h>
#include <linux/rtnetlink.h>

#include "config.h"
#include "link/link.h"
#include "netlink/event.h"
#include "session/session.h"
#include "trace.h"

static LIST_HEAD(sna_link_types);

void sna_link_register(struct sna_link_ops *ops)
{
	rtnl_lock();
	list_add(&ops->on_list, &sna_link_types);
	rtnl_unlock();
}
EXPORT_SYMBOL_GPL(sna_link_register);

void sna_link_unregister(struct sna_link_ops *ops)
{
	rtnl_lock();
	list_del(&ops->on_list);
	rtnl_unlock();
	/* A session may still be on its way out of a deleted link's xmit(). */
	synchronize_net();
}
EXPORT_SYMBOL_GPL(sna_link_unregister);

const struct sna_link_ops *sna_link_type(const char *type)
{
	const struct sna_link_ops *ops;

	list_for_each_entry(ops, &sna_link_types, on_list)
		if (!strcmp(ops->type, type))
			return ops;
	return NULL;
}

struct sna_link *sna_link_find(struct sna_node *node, const char *name)
{
	struct sna_link *link;

	list_for_each_entry(link, &node->links, on_node)
		if (!strcmp(link->name, name))
			return link;
	return NULL;
}

/* From here on it is sna_link_delete() that frees it. */
struct sna_link *sna_link_alloc(struct sna_node *node, const struct sna_link_ops *ops,
				const char *name)
{
	struct sna_link *link = kzalloc(ops->size, GFP_KERNEL_ACCOUNT);

	if (!link || !try_module_get(ops->owner)) {
		kfree(link);
		return NULL;
	}
	link->ops = ops;
	link->node = node;
	strscpy(link->name, name, sizeof(link->name));
	xa_init_flags(&link->paths, XA_FLAGS_LOCK_BH | XA_FLAGS_ACCOUNT);
	INIT_LIST_HEAD(&link->on_node);
	return link;
}

void sna_link_add(struct sna_link *link)
{
	spin_lock_bh(&link->node->lock);
	link->serial = sna_node_serial(link->node);
	list_add_tail(&link->on_node, &link->node->links);
	spin_unlock_bh(&link->node->lock);
}

void sna_link_enable(struct sna_link *link, bool enabled)
{
	if (enabled == link->enabled)
		return;
	spin_lock_bh(&link->node->lock);
	link->enabled = enabled;
	spin_unlock_bh(&link->node->lock);
	if (enabled)
		link->ops->start(link);
	else
		link->ops->stop(link);
}

void sna_link_delete(struct sna_link *link)
{
	struct module *owner = link->ops->owner;

	sna_link_enable(link, false);
	if (link->ops->release)
		link->ops->release(link);
	spin_lock_bh(&link->node->lock);
	list_del(&link->on_node);
	sna_config_forget_link(link->node, link);
	sna_pools_reroute(link->node);
	spin_unlock_bh(&link->node->lock);
	xa_destroy(&link->paths);
	kfree_rcu(link, rcu);
	module_put(owner);
}

/* Allocations are routed to a link only in SNA_LINK_UP, which is for sna_link_up() to set. */
void sna_link_set_state(struct sna_link *link, enum sna_link_state state)
{
	spin_lock_bh(&link->node->lock);
	trace_sna_link_state(link->name, link->state, state);
	WRITE_ONCE(link->state, state);
	sna_pools_reroute(link->node);
	spin_unlock_bh(&link->node->lock);
}
EXPORT_SYMBOL_GPL(sna_link_set_state);

/* Offer a link to sessions, on the terms that its XID3s agreed. */
void sna_link_up(struct sna_link *link)
{
	const struct sna_negotiation *xid = &link->xid;

	xa_lock_bh(&link->paths);
	link->open = true;
	link->congested = false;
	xa_unlock_bh(&link->paths);

	spin_lock_bh(&link->node->lock);
	link->partner = xid->theirs.name;
	link->max_piu = min(xid->ours.max_piu, xid->theirs.max_piu) - link->ops->overhead;
	link->max_rx_piu = xid->ours.max_piu - link->ops->overhead;
	link->secondary = xid->ours.role == SNA_ROLE_SECONDARY;
	link->fault = (struct sna_fault){};
	spin_unlock_bh(&link->node->lock);

	sna_link_set_state(link, SNA_LINK_UP);
	sna_notify_link(link);
}
EXPORT_SYMBOL_GPL(sna_link_up);

/* Keep the reason, after the state has changed. Only a new one is an event. */
void sna_link_fail(struct sna_link *link, const struct sna_fault *fault)
{
	bool news;

	spin_lock_bh(&link->node->lock);
	news = link->fault.reason != fault->reason || link->fault.sense != fault->sense;
	link->fault = *fault;
	spin_unlock_bh(&link->node->lock);
	if (news)
		sna_notify_link(link);
}

/* End the sessions that have this carrier, or with 0 all. */
void sna_link_sever(struct sna_link *link, u32 carrier)
{
	struct sna_path *path;
	unsigned long key = 0;

	do {
		rcu_read_lock();
		path = xa_find(&link->paths, &key, ULONG_MAX, XA_PRESENT);
		if (path && (!carrier || READ_ONCE(path->carrier) == carrier))
			sna_session_on_outage(path);
		rcu_read_unlock();
		cond_resched();
		key++;
	} while (path);
}
EXPORT_SYMBOL_GPL(sna_link_sever);

/**
 * sna_link_down - end every session on a link
 * @link: no longer in SNA_LINK_UP. It may come up again after an RCU grace period.
 *
 * Context: may sleep.
 */
void sna_link_down(struct sna_link *link)
{
	xa_lock_bh(&link->paths);
	link->open = false;
	xa_unlock_bh(&link->paths);

	sna_link_sever(link, 0);
	sna_pools_on_outage(link);
	sna_count(link->node, SNA_STAT_LINKS_LOST);
}

/* Keep the latest failure for each partner and mode. One with no reason clears it. */
void sna_link_note_session(struct sna_link *link, const struct sna_fault *fault)
{
	struct sna_fault *faults = link->session_faults;
	size_t i, last = SNA_LINK_FAULTS - 1;

	spin_lock_bh(&link->node->lock);
	for (i = 0; i <= last; i++) {
		if (faults[i].reason &&
		    sna_name_equal(&faults[i].route.partner, &fault->route.partner) &&
		    sna_name_equal(&faults[i].route.mode, &fault->route.mode)) {
			memmove(&faults[i], &faults[i + 1], (last - i) * sizeof(*faults));
			faults[last].reason = NULL;
			break;
		}
	}
	if (fault->reason) {
		memmove(&faults[1], faults, last * sizeof(*faults));
		faults[0] = *fault;
	}
	spin_unlock_bh(&link->node->lock);
	if (fault->reason)
		sna_notify_fault(link, fault);
}
EXPORT_SYMBOL_GPL(sna_link_note_session);
