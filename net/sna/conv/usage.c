// SPDX-License-Identifier: GPL-2.0
/* What each user and each cgroup has, and whether that is enough. */
#include <linux/memcontrol.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "conv/conv.h"

/* A cgroup that is full of page cache is often a little over its limit. */
#define SNA_MEMCG_OVERDRAFT	(SZ_4M / PAGE_SIZE)

/* What is allocated under a lock is charged even past the limit, so that must be asked for. */
bool sna_memcg_is_overdrawn(struct mem_cgroup *memcg)
{
#ifdef CONFIG_MEMCG
	for (; memcg; memcg = parent_mem_cgroup(memcg))
		if (page_counter_read(&memcg->memory) >
		    READ_ONCE(memcg->memory.max) + SNA_MEMCG_OVERDRAFT)
			return true;
#endif
	return false;
}

/* Returns the bytes that @memcg may use, which is huge if no cgroup limits it. */
size_t sna_memcg_limit(struct mem_cgroup *memcg)
{
	unsigned long pages = SIZE_MAX / PAGE_SIZE;

#ifdef CONFIG_MEMCG
	for (; memcg; memcg = parent_mem_cgroup(memcg))
		pages = min(pages, READ_ONCE(memcg->memory.max));
#endif
	return pages * PAGE_SIZE;
}

/* A record lasts as long as its node, so counting needs no lock. */
static struct sna_usage *sna_usage_of(struct sna_node *node, kuid_t uid)
{
	struct sna_usage *fresh, *usage = xa_load(&node->usage, __kuid_val(uid));

	if (likely(usage))
		return usage;
	fresh = kzalloc(sizeof(*fresh), SNA_GFP_ATOMIC);
	if (!fresh)
		return NULL;
	usage = xa_cmpxchg(&node->usage, __kuid_val(uid), NULL, fresh, SNA_GFP_ATOMIC);
	if (!usage)
		return fresh;
	kfree(fresh);
	return xa_is_err(usage) ? NULL : usage;
}

/* Make it count against @uid until it is freed. -EDQUOT if that user has enough. */
int sna_conv_charge(struct sna_conv *conv, kuid_t uid)
{
	struct sna_node *node = conv->node;
	struct sna_usage *usage = sna_usage_of(node, uid);

	sna_conv_uncharge(conv);
	if (!usage)
		return -ENOMEM;
	if (atomic_read(&usage->closed) >= READ_ONCE(node->closed_limit))
		return -EDQUOT;
	if (atomic_inc_return(&usage->all) > READ_ONCE(node->conv_limit)) {
		atomic_dec(&usage->all);
		return -EDQUOT;
	}
	conv->usage = usage;
	conv->uid = uid;
	return 0;
}

/* An Attach does not count while it waits, or a caller could use up its server's limit. */
bool sna_user_may_accept(struct sna_node *node, kuid_t uid)
{
	const struct sna_usage *usage = sna_usage_of(node, uid);

	return usage && atomic_read(&usage->all) < READ_ONCE(node->conv_limit);
}

/* sna_user_may_accept() has made the user's record. It is too late to refuse. */
void sna_conv_charge_accepted(struct sna_conv *conv)
{
	conv->usage = xa_load(&conv->node->usage, __kuid_val(conv->uid));
	atomic_inc(&conv->usage->all);
}

/*
 * The program has left, and the conversation still occupies its session. If it was accepted, that
 * is the caller's doing, and the caller's own end or its link's sessions set the bound.
 */
void sna_conv_charge_closed(struct sna_conv *conv)
{
	if (conv->caller.link)
		sna_conv_uncharge(conv);
	else if (conv->usage)
		atomic_inc(&conv->usage->closed);
}

/* This is not for a conversation that counts as closed, which is released when it parts. */
void sna_conv_uncharge(struct sna_conv *conv)
{
	if (conv->usage)
		atomic_dec(&conv->usage->all);
	conv->usage = NULL;
}

void sna_usage_free(struct sna_node *node)
{
	struct sna_usage *usage;
	unsigned long uid;

	xa_for_each(&node->usage, uid, usage) {
		DEBUG_NET_WARN_ON_ONCE(atomic_read(&usage->all) || atomic_read(&usage->closed));
		kfree(usage);
	}
	xa_destroy(&node->usage);
}
