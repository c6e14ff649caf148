// SPDX-License-Identifier: GPL-2.0
/*
 * Where an Attach goes: to a listener, or first to the attach manager, which
 * verifies users and starts programs. The node holds it meanwhile, so the
 * manager keeps nothing that its death could lose or let through.
 */
#include "netlink/event.h"
#include "socket/sock.h"

/* Each caller may have so many Attaches held to be verified, and as many to be started. */
#define SNA_HELD_MAX	1024

/* No cgroup pays for the data that links send to those, so it has a fixed budget. */
#define SNA_HELD_BUDGET	(24 * SZ_1M)

/* Returns the sense code of a refusal, or 0. */
static u32 sna_attach_check(const struct sna_conv *conv, const struct sna_definition *definition)
{
	bool has_pip = conv->pip && conv->pip->len;

	if (conv->unverifiable || conv->security.type < definition->security)
		return SNA_SENSE_SECURITY;
	if (definition->type == (sna_conv_is_mapped(conv) ? SNA_TP_TYPE_BASIC : SNA_TP_TYPE_MAPPED))
		return SNA_SENSE_CONV_TYPE;
	if (definition->sync_level && definition->sync_level != SNA_TP_SYNC_NONE + conv->sync_level)
		return SNA_SENSE_SYNC_LEVEL;
	if (definition->pip == (has_pip ? SNA_TP_PIP_NONE : SNA_TP_PIP_REQUIRED))
		return has_pip ? SNA_SENSE_PIP_NOT_ALLOWED : SNA_SENSE_PIP_INCORRECT;
	return 0;
}

/* Under the node's lock. -ESRCH if it has no manager. */
static int sna_attach_hold(struct sna_conv *conv, const struct sna_definition *definition,
			   enum sna_hold hold)
{
	const struct sna_allowance allowance = {
		definition->backlog, SNA_HELD_MAX, SNA_HELD_BUDGET
	};

	if (!sna_notify_attach(conv))
		return -ESRCH;
	conv->hold = hold;
	if (!sna_queue_add(&conv->node->held, conv, &allowance)) {
		conv->hold = SNA_HOLD_NONE;
		return -ENOBUFS;
	}
	conv->place.serial = sna_node_serial(conv->node);
	refcount_inc(&conv->ref);
	sna_conv_await_program(conv, definition->timeout_ms);
	return 0;
}

/* A program that is already listening comes first. The node's lock keeps one from just missing. */
static u32 sna_attach_deliver(struct sna_conv *conv, const struct sna_definition *definition)
{
	u32 sense = SNA_SENSE_TP_RETRY;
	struct sna_tp *tp;

	if (!definition || !*definition->program) {
		conv->awaited = false;
		tp = sna_tp_serving(conv, definition);
		return tp ? sna_tp_enqueue(tp, conv) : definition ? sense : SNA_SENSE_TP_UNKNOWN;
	}
	sna_conv_await_program(conv, definition->timeout_ms);
	spin_lock(&conv->node->lock);
	tp = sna_tp_serving(conv, definition);
	if (tp)
		sense = sna_tp_enqueue(tp, conv);
	else if (sna_user_may_accept(conv->node, conv->uid) &&
		 !sna_attach_hold(conv, definition, SNA_HOLD_TO_START))
		sense = 0;
	spin_unlock(&conv->node->lock);
	return sense;
}

/* With no manager, a TP that demands nothing gets the conversation, but no user ID. */
static u32 sna_attach_verify(struct sna_conv *conv, const struct sna_definition *definition)
{
	int err;

	spin_lock(&conv->node->lock);
	err = sna_attach_hold(conv, definition ?: &sna_default_definition, SNA_HOLD_TO_VERIFY);
	spin_unlock(&conv->node->lock);
	if (!err)
		return 0;
	if (err != -ESRCH || (definition && definition->security))
		return SNA_SENSE_TP_RETRY;
	memzero_explicit(&conv->security, sizeof(conv->security));
	return sna_attach_deliver(conv, definition);
}

/* Where a TP demands nothing, a trusted partner's word is enough. */
static bool sna_attach_is_unverified(const struct sna_conv *conv,
				     const struct sna_definition *definition)
{
	return !conv->verified && (conv->security.type == SNA_SECURITY_PROGRAM ||
				   (definition && definition->security));
}

/* The conversation is locked, and in no queue. */
void sna_sock_on_attach(struct sna_conv *conv)
{
	const struct sna_definition *definition;
	enum sna_cause cause = SNA_CAUSE_DEMAND;
	u32 sense;

	rcu_read_lock();
	definition = sna_definition_find(conv->node, &conv->dest.tp);
	conv->uid = definition ? definition->uid : INVALID_UID;
	sense = sna_attach_check(conv, definition ?: &sna_default_definition);
	if (!sense) {
		cause = SNA_CAUSE_NO_LISTENER;
		if (!sna_attach_is_unverified(conv, definition))
			sense = sna_attach_deliver(conv, definition);
		else if (definition || sna_tp_serving(conv, NULL))
			sense = sna_attach_verify(conv, definition);
		else
			sense = SNA_SENSE_TP_UNKNOWN;
	}
	rcu_read_unlock();
	if (sense)
		sna_conv_refuse(conv, sense, cause);
}

static void sna_attach_unlink(struct sna_conv *conv)
{
	sna_queue_del(&conv->node->held, conv);
	WRITE_ONCE(conv->hold, SNA_HOLD_NONE);
}

/*
 * The timer or the session has a reference, so the queue's is not the last. One
 * that is on its way from a queue is left in Reset, for whoever has it to drop.
 */
static void sna_attach_turn_away(struct sna_conv *conv, enum sna_cause cause)
{
	bool queued;

	spin_lock(&conv->node->lock);
	queued = conv->hold || sna_tp_dequeue(conv);
	if (conv->hold)
		sna_attach_unlink(conv);
	spin_unlock(&conv->node->lock);
	if (queued)
		refcount_dec(&conv->ref);
	conv->awaited = false;
	sna_conv_refuse(conv, SNA_SENSE_TP_RETRY, cause);
}

void sna_sock_on_unaccepted(struct sna_conv *conv)
{
	sna_attach_turn_away(conv, SNA_CAUSE_UNACCEPTED);
}

/* An RU of @size bytes has come from a link, and no socket has the conversation. */
void sna_sock_on_early_data(struct sna_conv *conv, size_t size)
{
	struct sna_node *node = conv->node;
	bool fits = sna_tp_grow(conv, size);

	if (READ_ONCE(conv->hold)) {
		spin_lock(&node->lock);
		fits = !conv->hold || sna_queue_grow(&node->held, conv, size, SNA_HELD_BUDGET);
		spin_unlock(&node->lock);
	}
	if (!fits)
		sna_attach_turn_away(conv, SNA_CAUSE_NO_LISTENER);
}

/* With the queue's reference; NULL unless it is held for one of @holds, and for a valid @uid. */
struct sna_conv *sna_attach_unhold(struct sna_node *node, u64 id, unsigned long holds, kuid_t uid)
{
	struct sna_conv *conv, *found = NULL;

	spin_lock_bh(&node->lock);
	list_for_each_entry(conv, &node->held.attaches, on_queue)
		if (conv->id == id && (BIT(conv->hold) & holds) &&
		    (!uid_valid(uid) || uid_eq(uid, conv->uid)))
			found = conv;
	if (found)
		sna_attach_unlink(found);
	spin_unlock_bh(&node->lock);
	return found;
}

/*
 * The conversation is locked, and was held for its program. A new definition shows before
 * what is held has been judged again, so that is done here. False if it went elsewhere.
 */
bool sna_attach_hand_out(struct sna_conv *conv)
{
	const struct sna_definition *definition;

	rcu_read_lock();
	definition = sna_definition_find(conv->node, &conv->dest.tp);
	conv->unclaimed = conv->state != SNA_STATE_RESET && definition && *definition->program &&
			  uid_eq(definition->uid, conv->uid) &&
			  !sna_attach_check(conv, definition) &&
			  !sna_attach_is_unverified(conv, definition);
	/* One that its partner has ended has been waiting with no limit. */
	if (conv->unclaimed && !sna_conv_is_attached(conv))
		sna_conv_await_program(conv, definition->timeout_ms);
	rcu_read_unlock();
	if (!conv->unclaimed && conv->state != SNA_STATE_RESET)
		sna_sock_on_attach(conv);
	return conv->unclaimed;
}

/* The conversation is locked. */
void sna_attach_verified(struct sna_conv *conv)
{
	conv->verified = true;
	memzero_explicit(conv->security.password, sizeof(conv->security.password));
	if (conv->state != SNA_STATE_RESET)
		sna_sock_on_attach(conv);
}

static bool sna_has_program(struct sna_conv *conv)
{
	const struct sna_definition *definition;
	bool has;

	rcu_read_lock();
	definition = sna_definition_find(conv->node, &conv->dest.tp);
	has = definition && *definition->program;
	rcu_read_unlock();
	return has;
}

static void sna_attaches_route(struct list_head *queue, bool orphans)
{
	struct sna_conv *conv, *next;

	list_for_each_entry_safe(conv, next, queue, on_queue) {
		sna_conv_lock(conv);
		list_del(&conv->on_queue);
		if (orphans && !sna_has_program(conv))
			sna_conv_refuse(conv, SNA_SENSE_TP_RETRY, SNA_CAUSE_NO_LISTENER);
		if (conv->state != SNA_STATE_RESET)
			sna_sock_on_attach(conv);
		sna_conv_unlock(conv);
		sna_conv_put(conv);
		cond_resched();
	}
}

/* Their last listener has gone. If a program can be started, they wait for that. */
void sna_attaches_return(struct list_head *queue)
{
	sna_attaches_route(queue, true);
}

/* A TP has a new listener, or for @all that no program has yet a new definition. */
void sna_attaches_reroute(struct sna_node *node, const struct sna_tp_name *name, bool all)
{
	struct sna_conv *conv, *next;
	LIST_HEAD(queue);

	spin_lock_bh(&node->lock);
	if (all && sna_definition_find(node, name))
		sna_tps_empty(node, name, &queue);
	list_for_each_entry_safe(conv, next, &node->held.attaches, on_queue) {
		if (sna_tp_name_equal(&conv->dest.tp, name) &&
		    (all || conv->hold == SNA_HOLD_TO_START)) {
			sna_attach_unlink(conv);
			list_add_tail(&conv->on_queue, &queue);
		}
	}
	spin_unlock_bh(&node->lock);
	sna_attaches_route(&queue, false);
}

/* The node is going, and its sessions have gone. */
void sna_attaches_drop(struct sna_node *node)
{
	struct sna_conv *conv, *next;

	list_for_each_entry_safe(conv, next, &node->held.attaches, on_queue) {
		sna_attach_unlink(conv);
		sna_conv_put(conv);
	}
	sna_queue_destroy(&node->held);
}
