// SPDX-License-Identifier: GPL-2.0
/* Receive_Allocate. All listeners on a TP name share one queue of Attaches. */
#include <linux/jhash.h>
#include <linux/memcontrol.h>
#include <linux/security.h>

#include "socket/sock.h"

/* Exists for as long as it has a listener. */
struct sna_tp {
	struct hlist_node on_node;
	struct sna_name lu;		/* empty for whichever has no listener of its own */
	struct sna_tp_name name;
	kuid_t uid;
	struct mem_cgroup *memcg;	/* of the first listener */
	spinlock_t lock;		/* for the rest, and each listener's backlog */
	struct list_head listeners;
	struct sna_queue queue;
	unsigned int queued;
	struct rcu_head rcu;
};

static u32 sna_tp_hash(const struct sna_tp_name *name)
{
	return jhash(name->bytes, name->len, 0);
}

/* Any user's will do unless @uid is valid. */
static struct sna_tp *sna_tp_find(struct sna_node *node, const struct sna_name *lu,
				  const struct sna_tp_name *name, kuid_t uid)
{
	struct sna_tp *tp;

	hash_for_each_possible_rcu(node->tps, tp, on_node, sna_tp_hash(name),
				   lockdep_is_held(&node->lock))
		if (sna_tp_name_equal(&tp->name, name) && sna_name_equal(&tp->lu, lu) &&
		    (!uid_valid(uid) || uid_eq(uid, tp->uid)))
			return tp;
	return NULL;
}

/* Another user who listened before the name was defined gets nothing. */
struct sna_tp *sna_tp_serving(const struct sna_conv *conv, const struct sna_definition *definition)
{
	kuid_t uid = definition ? definition->uid : INVALID_UID;

	return sna_tp_find(conv->node, &conv->dest.route.lu, &conv->dest.tp, uid) ?:
	       sna_tp_find(conv->node, &(struct sna_name){}, &conv->dest.tp, uid);
}

/* A name that is not defined is taken if another user's listener would want some Attach too. */
static int sna_tp_check(struct sna_node *node, const struct sna_tp *wanted)
{
	const struct sna_definition *definition = sna_definition_find(node, &wanted->name);
	const struct sna_tp *tp;

	if (definition)
		return uid_eq(definition->uid, wanted->uid) ? 0 : -EACCES;
	hash_for_each_possible(node->tps, tp, on_node, sna_tp_hash(&wanted->name))
		if (sna_tp_name_equal(&tp->name, &wanted->name) && !uid_eq(tp->uid, wanted->uid) &&
		    (!tp->lu.len || !wanted->lu.len || sna_name_equal(&tp->lu, &wanted->lu)))
			return -EADDRINUSE;
	return 0;
}

/* Each listener keeps a copy of the count, so that poll() need not find the TP. */
static void sna_tp_count(struct sna_tp *tp, int change)
{
	struct sna_sock *listener;

	tp->queued += change;
	list_for_each_entry(listener, &tp->listeners, on_tp) {
		WRITE_ONCE(listener->sk.sk_ack_backlog, tp->queued);
		if (change > 0)
			listener->sk.sk_data_ready(&listener->sk);
	}
}

/* Data from links must leave the listener the memory that it needs to serve them. */
static size_t sna_tp_budget(const struct sna_tp *tp)
{
	return sna_memcg_limit(tp->memcg) / 2;
}

/* As with TCP, a backlog of n holds n + 1. */
static struct sna_allowance sna_tp_allowance(const struct sna_tp *tp)
{
	const struct sna_sock *listener;
	u64 room = 0;

	list_for_each_entry(listener, &tp->listeners, on_tp)
		room += READ_ONCE(listener->sk.sk_max_ack_backlog) + 1ULL;
	return (struct sna_allowance){ room, room, sna_tp_budget(tp) };
}

/* Whose program has it, or is to accept it; NULL if nobody's. It is locked, and under RCU. */
struct mem_cgroup *sna_sock_memcg(const struct sna_conv *conv)
{
	const struct sna_tp *tp = READ_ONCE(conv->tp);

	return conv->sk ? conv->memcg : tp ? tp->memcg : NULL;
}

/* A PIP from a link was put together in softirq, where nobody pays. */
static void sna_tp_pay_for_pip(const struct sna_tp *tp, struct sna_conv *conv)
{
	struct mem_cgroup *old = set_active_memcg(tp->memcg);
	struct sna_blob *pip = conv->pip;

	conv->pip = kmemdup(pip, struct_size(pip, data, pip->len), SNA_GFP_ATOMIC) ?: pip;
	set_active_memcg(old);
	if (conv->pip != pip)
		kfree(pip);
}

/* The conversation is locked. Returns the sense code of a refusal, or 0. */
u32 sna_tp_enqueue(struct sna_tp *tp, struct sna_conv *conv)
{
	struct sna_allowance allowance;
	u32 sense = SNA_SENSE_TP_RETRY;

	if (!sna_user_may_accept(conv->node, tp->uid) || sna_memcg_is_overdrawn(tp->memcg))
		return sense;
	spin_lock(&tp->lock);
	allowance = sna_tp_allowance(tp);
	if (sna_queue_add(&tp->queue, conv, &allowance)) {
		if (conv->pip && !sna_conv_is_local(conv))
			sna_tp_pay_for_pip(tp, conv);
		conv->uid = tp->uid;
		refcount_inc(&conv->ref);
		WRITE_ONCE(conv->tp, tp);
		sna_tp_count(tp, 1);
		sense = 0;
	}
	spin_unlock(&tp->lock);
	return sense;
}

/* It is locked, and under RCU. Returns false if its queue has no room for @more bytes. */
bool sna_tp_grow(struct sna_conv *conv, size_t more)
{
	struct sna_tp *tp = READ_ONCE(conv->tp);
	bool fits;

	if (!tp)
		return true;
	spin_lock(&tp->lock);
	fits = !conv->tp || sna_queue_grow(&tp->queue, conv, more, sna_tp_budget(tp));
	spin_unlock(&tp->lock);
	return fits;
}

static void sna_tp_unlink(struct sna_tp *tp, struct sna_conv *conv)
{
	sna_queue_del(&tp->queue, conv);
	WRITE_ONCE(conv->tp, NULL);
	sna_tp_count(tp, -1);
}

/* Under its lock and the node's. True if the caller now has the queue's reference. */
bool sna_tp_dequeue(struct sna_conv *conv)
{
	struct sna_tp *tp = READ_ONCE(conv->tp);
	bool queued;

	if (!tp)
		return false;
	spin_lock(&tp->lock);
	queued = conv->tp;
	if (queued)
		sna_tp_unlink(tp, conv);
	spin_unlock(&tp->lock);
	return queued;
}

static void sna_tp_empty(struct sna_tp *tp, struct list_head *to)
{
	struct sna_conv *conv, *next;

	list_for_each_entry_safe(conv, next, &tp->queue.attaches, on_queue) {
		sna_tp_unlink(tp, conv);
		list_add_tail(&conv->on_queue, to);
	}
}

/* Take what waits for any listener on that name, under the node's lock. */
void sna_tps_empty(struct sna_node *node, const struct sna_tp_name *name, struct list_head *to)
{
	struct sna_tp *tp;

	hash_for_each_possible(node->tps, tp, on_node, sna_tp_hash(name)) {
		spin_lock(&tp->lock);
		if (sna_tp_name_equal(&tp->name, name))
			sna_tp_empty(tp, to);
		spin_unlock(&tp->lock);
	}
}

/* A cgroup too is freed only after a grace period. */
static void sna_tp_free(struct sna_tp *tp)
{
	sna_queue_destroy(&tp->queue);
	mem_cgroup_put(tp->memcg);
	kfree_rcu(tp, rcu);
}

static int sna_start_listening(struct sna_sock *ssk)
{
	struct sna_node *node = ssk->conv->node;
	struct sna_tp *fresh, *tp = NULL;
	int err;

	fresh = kzalloc(sizeof(*fresh), GFP_KERNEL_ACCOUNT);
	if (!fresh)
		return -ENOMEM;
	fresh->lu = ssk->lu;
	fresh->name = ssk->name;
	fresh->uid = current_euid();
	fresh->memcg = get_mem_cgroup_from_mm(current->mm);
	spin_lock_init(&fresh->lock);
	INIT_LIST_HEAD(&fresh->listeners);
	sna_queue_init(&fresh->queue);

	spin_lock_bh(&node->lock);
	err = sna_tp_check(node, fresh);
	if (!err) {
		tp = sna_tp_find(node, &ssk->lu, &ssk->name, fresh->uid) ?: fresh;
		spin_lock(&tp->lock);
		list_add_tail(&ssk->on_tp, &tp->listeners);
		sna_tp_count(tp, 0);
		spin_unlock(&tp->lock);
		ssk->tp = tp;
		WRITE_ONCE(ssk->sk.sk_state, TCP_LISTEN);
	}
	if (tp == fresh)
		hash_add_rcu(node->tps, &tp->on_node, sna_tp_hash(&tp->name));
	else
		sna_tp_free(fresh);
	spin_unlock_bh(&node->lock);
	if (!err)
		sna_attaches_reroute(node, &ssk->name, false);
	return err;
}

int sna_listen(struct socket *sock, int backlog)
{
	struct sna_sock *ssk = sna_sk(sock->sk);
	int err = 0;

	mutex_lock(&ssk->lock);
	WRITE_ONCE(ssk->sk.sk_max_ack_backlog, backlog);
	if (READ_ONCE(ssk->conv->begun) || READ_ONCE(ssk->conv->state) != SNA_STATE_INITIALIZE)
		err = -EINVAL;
	else if (!ssk->name.len)
		err = -EDESTADDRREQ;
	else if (!ssk->tp)
		err = sna_start_listening(ssk);
	mutex_unlock(&ssk->lock);
	return err;
}

void sna_stop_listening(struct sna_sock *ssk)
{
	struct sna_node *node = ssk->conv->node;
	LIST_HEAD(unwanted);
	struct sna_tp *tp;

	mutex_lock(&ssk->lock);
	tp = ssk->tp;
	if (tp) {
		spin_lock_bh(&node->lock);
		spin_lock(&tp->lock);
		list_del(&ssk->on_tp);
		if (list_empty(&tp->listeners))
			sna_tp_empty(tp, &unwanted);
		spin_unlock(&tp->lock);
		if (list_empty(&tp->listeners)) {
			hash_del_rcu(&tp->on_node);
			sna_tp_free(tp);
		}
		spin_unlock_bh(&node->lock);
		ssk->tp = NULL;
		WRITE_ONCE(ssk->sk.sk_state, TCP_CLOSE);
		ssk->sk.sk_state_change(&ssk->sk);
	}
	mutex_unlock(&ssk->lock);
	sna_attaches_return(&unwanted);
}

static struct sna_conv *sna_tp_take(struct sna_tp *tp)
{
	struct sna_conv *conv;

	spin_lock_bh(&tp->lock);
	conv = list_first_entry_or_null(&tp->queue.attaches, struct sna_conv, on_queue);
	if (conv)
		sna_tp_unlink(tp, conv);
	spin_unlock_bh(&tp->lock);
	return conv;
}

static void sna_inherit(struct sock *sk, const struct sock *listener)
{
	sk->sk_rcvbuf = READ_ONCE(listener->sk_rcvbuf);
	sk->sk_sndbuf = READ_ONCE(listener->sk_sndbuf);
	sk->sk_rcvlowat = READ_ONCE(listener->sk_rcvlowat);
	sk->sk_rcvtimeo = READ_ONCE(listener->sk_rcvtimeo);
	sk->sk_sndtimeo = READ_ONCE(listener->sk_sndtimeo);
	sk->sk_lingertime = READ_ONCE(listener->sk_lingertime);
	sock_valbool_flag(sk, SOCK_LINGER, sock_flag(listener, SOCK_LINGER));
	security_sk_clone(listener, sk);
}

/* False if its time to be accepted has just run out. Takes over a reference to @conv. */
static bool sna_accept_taken(struct sna_sock *ssk, struct sna_sock *listener,
			     struct sna_conv *conv, struct sna_blob *log)
{
	bool refused;

	sna_inherit(&ssk->sk, &listener->sk);
	sna_conv_lock(conv);
	refused = conv->state == SNA_STATE_RESET;
	if (!refused) {
		sna_sock_adopt(ssk, conv);
		ssk->adrift = true;
		sna_conv_accept(conv, &listener->conv->options, log);
		sna_sock_show_end(conv);
	}
	sna_conv_unlock(conv);
	if (refused)
		sna_conv_put(conv);
	return !refused;
}

static void sna_accept_sleep(struct sna_sock *ssk, struct wait_queue_entry *wait, long *timeo)
{
	mutex_unlock(&ssk->lock);
	*timeo = wait_woken(wait, TASK_INTERRUPTIBLE, *timeo);
	mutex_lock(&ssk->lock);
}

/* The listener's conversation only lends its lock, so that a restart finds the time left. */
static int sna_accept_interrupt(struct sna_sock *ssk, long timeo)
{
	struct sna_call call = { .ssk = ssk, .conv = ssk->conv, .timeo = timeo };
	int err;

	call.signal = sna_signal_pending();
	sna_conv_lock(ssk->conv);
	err = sna_call_suspend(&call, sock_intr_errno(timeo), NULL);
	sna_conv_unlock(ssk->conv);
	return err;
}

static long sna_accept_timeout(struct sna_sock *ssk, bool nonblocking)
{
	long timeo = sock_rcvtimeo(&ssk->sk, nonblocking);
	struct sna_call call;

	if (!timeo || timeo == MAX_SCHEDULE_TIMEOUT)
		return timeo;
	call = (struct sna_call){ .ssk = ssk, .conv = ssk->conv, .timeo = timeo };
	sna_conv_lock(ssk->conv);
	sna_call_resume(&call, SNA_CALL_PASSING, 0, NULL);
	sna_conv_unlock(ssk->conv);
	return call.timeo;
}

static int sna_accept_wait(struct sock *sk, long *timeo)
{
	DEFINE_WAIT_FUNC(wait, woken_wake_function);
	int err = 0;

	add_wait_queue(sk_sleep(sk), &wait);
	smp_mb();	/* pairs with the one in sk_data_ready(), which holds no lock of ours */
	while (!err) {
		if (sk->sk_state != TCP_LISTEN)
			err = -EINVAL;
		else if (READ_ONCE(sk->sk_ack_backlog))
			break;
		else if (!*timeo)
			err = -EAGAIN;
		else if (signal_pending(current))
			err = sna_accept_interrupt(sna_sk(sk), *timeo);
		else
			sna_accept_sleep(sna_sk(sk), &wait, timeo);
	}
	remove_wait_queue(sk_sleep(sk), &wait);
	return err;
}

/* All that can fail comes first, so that no conversation is taken and then lost. */
static int sna_accept_conv(struct sna_sock *listener, struct socket *newsock, long timeo)
{
	struct sna_blob *log;
	struct sna_conv *conv;
	int err = 0;

	for (;;) {
		if (!listener->tp || !READ_ONCE(listener->sk.sk_ack_backlog))
			err = sna_accept_wait(&listener->sk, &timeo);
		if (err)
			return err;
		if (!newsock->sk && !sna_sock_alloc(sock_net(&listener->sk), newsock))
			return -ENOMEM;
		log = sna_sock_copy_log(listener);
		if (IS_ERR(log))
			return PTR_ERR(log);
		conv = sna_tp_take(listener->tp);
		if (conv && sna_accept_taken(sna_sk(newsock->sk), listener, conv, log))
			return 0;
		kfree(log);
	}
}

int sna_accept(struct socket *sock, struct socket *newsock, SNA_ACCEPT_PARAMETERS(arg))
{
	struct sna_sock *ssk = sna_sk(sock->sk);
	int err;

	mutex_lock(&ssk->lock);
	err = sna_accept_conv(ssk, newsock,
			      sna_accept_timeout(ssk, SNA_ACCEPT_FLAGS(arg) & O_NONBLOCK));
	mutex_unlock(&ssk->lock);
	return err;
}
