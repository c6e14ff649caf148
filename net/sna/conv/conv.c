// SPDX-License-Identifier: GPL-2.0
/* The life of a conversation: its memory, its lock and its state. */
#include <linux/cookie.h>
#include <linux/memcontrol.h>
#include <linux/slab.h>

#include "conv/conv.h"
#include "trace.h"

static struct kmem_cache *sna_conv_cache __read_mostly;

DEFINE_COOKIE(sna_conv_ids);

struct sna_conv *sna_conv_create(struct sna_node *node, gfp_t gfp)
{
	struct sna_conv *conv = kmem_cache_zalloc(sna_conv_cache, gfp);

	if (!conv)
		return NULL;
	spin_lock_init(&conv->lock);
	refcount_set(&conv->ref, 1);
	__skb_queue_head_init(&conv->rx.queue);
	INIT_LIST_HEAD(&conv->waiter.on_queue);
	timer_setup(&conv->alarm.timer, sna_conv_timer, 0);
	conv->node = node;
	conv->uid = INVALID_UID;
	conv->state = SNA_STATE_INITIALIZE;
	conv->conv_type = SNA_CONV_MAPPED;
	return conv;
}

void sna_conv_put(struct sna_conv *conv)
{
	struct sna_session *session;

	if (!refcount_dec_and_test(&conv->ref))
		return;
	sna_conv_uncharge(conv);
	mem_cgroup_put(conv->memcg);
	session = conv->session;
	if (session) {
		spin_lock_bh(&session->lock);
		list_del(&conv->on_session);
		spin_unlock_bh(&session->lock);
		sna_session_put(session);
	}
	__skb_queue_purge(&conv->rx.queue);
	if (unlikely(conv->tx.buffer || conv->rx.header || conv->rx.expedited ||
		     conv->rx.trailer.blob || conv->pip || conv->log || conv->partner_log)) {
		kfree_skb(conv->tx.buffer);
		kfree_skb(conv->rx.header);
		kfree_skb(conv->rx.expedited);
		kfree(conv->rx.trailer.blob);
		kfree(conv->pip);
		kfree(conv->log);
		kfree(conv->partner_log);
	}
	memzero_explicit(conv->security.password, sizeof(conv->security.password));
	kmem_cache_free(sna_conv_cache, conv);
}

/* It had no session a moment ago. */
void sna_conv_lock_early(struct sna_conv *conv)
	__acquires(conv)
{
	spin_lock_bh(&conv->lock);
	if (!conv->session)
		return;
	spin_unlock_bh(&conv->lock);
	sna_session_lock(conv->session);
}

void sna_conv_unlock(struct sna_conv *conv)
	__releases(conv)
{
	if (conv->session)
		sna_session_unlock(conv->session);
	else
		spin_unlock_bh(&conv->lock);
}

/* The caller holds the session's lock, and ours too if anyone else knows of us. */
void sna_conv_join(struct sna_conv *conv, struct sna_session *session)
{
	refcount_inc(&session->ref);
	list_add_tail(&conv->on_session, &session->convs);
	conv->number = ++session->convs_begun;
	conv->id = gen_cookie_next(&sna_conv_ids);
	conv->dest.route = session->route;
	conv->begun = true;
	conv->active_at = jiffies;
	WRITE_ONCE(conv->session, session);
}

void sna_conv_set_state(struct sna_conv *conv, u8 state)
{
	if (state == conv->state)
		return;
	trace_sna_conv_state(conv->id, conv->state, state);
	conv->state = state;
	if (state == SNA_STATE_RECEIVE || state == SNA_STATE_RECEIVE_ONLY)
		conv->writer = NULL;
	if (state == SNA_STATE_SEND && sna_conv_is_attached(conv) && !conv->unit.phase)
		sna_session_keep_turn(conv->session);
	sna_conv_changed(conv);
}

/* The pending verb has its answer. */
void sna_conv_complete(struct sna_conv *conv, u8 rc, u8 state)
{
	conv->pending = SNA_OP_NONE;
	conv->rc = rc;
	sna_conv_set_state(conv, state);
	sna_sock_on_complete(conv);
}

/*
 * Visit, locked, each conversation that was allocated and that a program or the
 * node still holds. If @visit fails, the two positions say where to go on.
 */
int sna_conv_walk(struct sna_node *node, u32 *session_id, u32 *number,
		  int (*visit)(const struct sna_conv *conv, void *arg), void *arg)
{
	unsigned long id = *session_id;
	struct sna_session *session;
	struct sna_conv *conv;
	int err = 0;

	for (; !err && (session = sna_session_next(node, &id)); id++) {
		if (id != *session_id)
			*number = 0;
		*session_id = id;
		sna_session_lock(session);
		list_for_each_entry(conv, &session->convs, on_session) {
			if (conv->number <= *number)
				continue;
			err = visit(conv, arg);
			if (err)
				break;
			*number = conv->number;
		}
		sna_session_unlock(session);
		sna_session_put(session);
		cond_resched();
	}
	return err;
}

int __init sna_conv_init(void)
{
	sna_conv_cache = KMEM_CACHE(sna_conv, SLAB_ACCOUNT);
	return sna_conv_cache ? 0 : -ENOMEM;
}

void sna_conv_exit(void)
{
	kmem_cache_destroy(sna_conv_cache);
}
