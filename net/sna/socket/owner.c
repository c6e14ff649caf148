// SPDX-License-Identifier: GPL-2.0
/*
 * A conversation's owner is the process that last issued a verb on it. A
 * manager borrows it for a sync point, which the owner's end has to wait for.
 * A process that is sending stays answerable as its writer while another reads.
 *
 * Closing the socket cannot tell of its death, as a child may hold the
 * descriptor. So we wait where a pidfd's pollers do, which costs other
 * processes nothing. That queue is also how a process's record is found.
 */
#include <linux/sched/signal.h>
#include <linux/workqueue.h>

#include "socket/sock.h"

enum sna_fate {
	SNA_FATE_ALIVE,
	SNA_FATE_EXITED,		/* with status 0 */
	SNA_FATE_DIED,
};

struct sna_owner {
	refcount_t ref;			/* for each socket, @work, and @on_living */
	struct list_head on_living;
	struct pid *pid;
	wait_queue_entry_t hook;
	enum sna_fate fate;		/* latched, as the task may be reaped at once */
	struct work_struct work;
	struct mutex lock;		/* keeps each of @socks from being freed */
	struct list_head socks;
	struct list_head managed;	/* under @lock too */
	struct list_head written;	/* likewise */
};

static struct workqueue_struct *sna_owner_wq __read_mostly;

/* A record stays until its process ends, which may have one conversation after another. */
static LIST_HEAD(sna_living);
static DEFINE_MUTEX(sna_living_lock);

static enum sna_fate sna_exit_fate(const struct task_struct *task)
{
	return task->signal->group_exit_code ? SNA_FATE_DIED : SNA_FATE_EXITED;
}

/* Once a process starts to exit, its status is settled. */
static enum sna_fate sna_task_fate(struct task_struct *task)
{
	struct sighand_struct *sighand;

	if (!(READ_ONCE(task->signal->flags) & SIGNAL_GROUP_EXIT))
		return SNA_FATE_ALIVE;

	/* A fatal signal sets the flag before the code: wait until it has let go. */
	rcu_read_lock();
	sighand = rcu_dereference(task->sighand);
	if (sighand) {
		spin_lock_irq(&sighand->siglock);
		spin_unlock_irq(&sighand->siglock);
	}
	rcu_read_unlock();
	smp_rmb();	/* a task that has no sighand had its code long before */
	return sna_exit_fate(task);
}

static enum sna_fate sna_owner_fate(struct sna_owner *owner)
{
	struct task_struct *task;
	enum sna_fate fate;

	rcu_read_lock();
	task = pid_task(owner->pid, PIDTYPE_TGID);
	if (task) {
		fate = sna_task_fate(task);
	} else {
		smp_rmb();	/* the hook ran before the task was unlinked */
		fate = READ_ONCE(owner->fate) ?: SNA_FATE_DIED;
	}
	rcu_read_unlock();
	return fate;
}

static void sna_owner_put(struct sna_owner *owner)
{
	if (!refcount_dec_and_test(&owner->ref))
		return;
	remove_wait_queue(&owner->pid->wait_pidfd, &owner->hook);
	put_pid(owner->pid);
	kfree(owner);
}

/* Under sna_living_lock */
static void sna_owner_retire(struct sna_owner *owner)
{
	if (list_empty(&owner->on_living))
		return;
	list_del_init(&owner->on_living);
	sna_owner_put(owner);
}

/* Runs for threads too, more than once, and with interrupts off. */
static int sna_owner_hook(wait_queue_entry_t *hook, unsigned int mode, int sync, void *key)
{
	struct sna_owner *owner = container_of(hook, struct sna_owner, hook);
	struct task_struct *task;

	rcu_read_lock();
	task = pid_task(owner->pid, PIDTYPE_TGID);
	if (!owner->fate && task && task->exit_state && thread_group_empty(task)) {
		WRITE_ONCE(owner->fate, sna_exit_fate(task));
		if (refcount_inc_not_zero(&owner->ref))
			queue_work(sna_owner_wq, &owner->work);
	}
	rcu_read_unlock();
	return 0;
}

/* One that @vanished may have logged a decision, so the abend comes while it still counts. */
static void sna_lose_manager(struct sna_sock *ssk, bool vanished)
{
	struct sna_conv *conv = ssk->conv;

	sna_conv_lock(conv);
	if (conv->managed && conv->state != SNA_STATE_RESET &&
	    (ssk->doomed || (vanished && conv->unit.phase)))
		sna_conv_abend(conv, SNA_SENSE_ABEND_SVC,
			       ssk->doomed ? ssk->doom : SNA_CAUSE_DEATH);
	conv->managed = false;
	sna_conv_unlock(conv);
}

/* The conversation is locked. */
static void sna_lose_owner(struct sna_sock *ssk, enum sna_fate fate)
{
	struct sna_conv *conv = ssk->conv;

	if (fate == SNA_FATE_DIED)
		sna_sock_abend(ssk, SNA_CAUSE_DEATH);
	if (fate != SNA_FATE_ALIVE && conv->owner)
		sna_restarts_cut_off(ssk, conv->owner);
	WRITE_ONCE(conv->owner, NULL);
	if (ssk->write_wanted) {
		ssk->write_wanted = NULL;
		sna_sock_on_change(conv);
	}
}

/* The thread that is in a verb is being killed. The conversation is locked. */
void sna_owner_cut_off(struct sna_sock *ssk)
{
	sna_sock_abend(ssk, sna_task_fate(current) == SNA_FATE_EXITED ?
		       SNA_CAUSE_CLOSE : SNA_CAUSE_DEATH);
}

static void sna_lose_writer(struct sna_sock *ssk, struct sna_owner *writer, enum sna_fate fate)
{
	sna_conv_lock(ssk->conv);
	if (fate == SNA_FATE_DIED && ssk->conv->writer == writer->pid)
		sna_sock_abend(ssk, SNA_CAUSE_DEATH);
	if (fate != SNA_FATE_ALIVE)
		sna_restarts_cut_off(ssk, writer->pid);
	sna_conv_unlock(ssk->conv);
}

/* What is still on the list is held by another process. */
static void sna_owner_work(struct work_struct *work)
{
	struct sna_owner *owner = container_of(work, struct sna_owner, work);
	struct sna_sock *ssk;

	mutex_lock(&owner->lock);
	list_for_each_entry(ssk, &owner->managed, on_manager)
		sna_lose_manager(ssk, true);
	list_for_each_entry(ssk, &owner->written, on_writer)
		sna_lose_writer(ssk, owner, owner->fate);
	list_for_each_entry(ssk, &owner->socks, on_owner) {
		sna_conv_lock(ssk->conv);
		sna_lose_owner(ssk, owner->fate);
		sna_conv_unlock(ssk->conv);
		cond_resched();
	}
	mutex_unlock(&owner->lock);

	mutex_lock(&sna_living_lock);
	sna_owner_retire(owner);
	mutex_unlock(&sna_living_lock);
	sna_owner_put(owner);
}

/* The process's record with a reference. If it has none, @fresh becomes it. */
static struct sna_owner *sna_owner_find(struct pid *pid, struct sna_owner *fresh)
{
	struct sna_owner *owner;

	spin_lock_irq(&pid->wait_pidfd.lock);
	list_for_each_entry(owner, &pid->wait_pidfd.head, hook.entry)
		if (owner->hook.func == sna_owner_hook && refcount_inc_not_zero(&owner->ref))
			goto out;
	owner = fresh;
	if (fresh)
		__add_wait_queue(&pid->wait_pidfd, &fresh->hook);
out:
	spin_unlock_irq(&pid->wait_pidfd.lock);
	return owner;
}

static struct sna_owner *sna_owner_get(struct pid *pid)
{
	struct sna_owner *fresh, *owner = sna_owner_find(pid, NULL);

	if (owner)
		return owner;
	fresh = kzalloc(sizeof(*fresh), GFP_KERNEL_ACCOUNT);
	if (!fresh)
		return NULL;
	refcount_set(&fresh->ref, 2);
	fresh->pid = get_pid(pid);
	init_waitqueue_func_entry(&fresh->hook, sna_owner_hook);
	INIT_WORK(&fresh->work, sna_owner_work);
	mutex_init(&fresh->lock);
	INIT_LIST_HEAD(&fresh->socks);
	INIT_LIST_HEAD(&fresh->managed);
	INIT_LIST_HEAD(&fresh->written);

	owner = sna_owner_find(pid, fresh);
	if (owner != fresh) {
		put_pid(pid);
		kfree(fresh);
		return owner;
	}
	/* The caller is one of its threads, so the process cannot end meanwhile. */
	mutex_lock(&sna_living_lock);
	list_add(&owner->on_living, &sna_living);
	mutex_unlock(&sna_living_lock);
	return owner;
}

/* Returns the owner that it had, whose reference the caller now holds. */
static struct sna_owner *sna_owner_unlink(struct sna_sock *ssk)
{
	struct sna_owner *owner = ssk->owner;

	if (owner) {
		mutex_lock(&owner->lock);
		list_del(&ssk->on_owner);
		mutex_unlock(&owner->lock);
		ssk->owner = NULL;
	}
	return owner;
}

static void sna_writer_untie(struct sna_sock *ssk)
{
	struct sna_owner *writer = ssk->writer;

	if (!writer)
		return;
	mutex_lock(&writer->lock);
	list_del(&ssk->on_writer);
	mutex_unlock(&writer->lock);
	ssk->writer = NULL;
	sna_lose_writer(ssk, writer, sna_owner_fate(writer));
	sna_owner_put(writer);
}

/* This comes before the owner lets go, so that its death finds the socket on either list. */
static void sna_writer_tie(struct sna_sock *ssk)
{
	struct sna_owner *writer = ssk->owner;

	if (!writer || writer == ssk->writer)
		return;
	if (READ_ONCE(ssk->conv->writer) != writer->pid && (!ssk->writing || ssk->writer))
		return;
	sna_writer_untie(ssk);
	refcount_inc(&writer->ref);
	mutex_lock(&writer->lock);
	list_add(&ssk->on_writer, &writer->written);
	mutex_unlock(&writer->lock);
	ssk->writer = writer;
}

/* An owner that is dying may not have reached its hook yet, so look first. */
static void sna_owner_replace(struct sna_sock *ssk, struct sna_owner *owner)
{
	struct sna_owner *old = sna_owner_unlink(ssk);
	enum sna_fate fate = old ? sna_owner_fate(old) : SNA_FATE_ALIVE;

	sna_conv_lock(ssk->conv);
	sna_lose_owner(ssk, fate);
	if (owner) {
		WRITE_ONCE(ssk->conv->owner, owner->pid);
		sna_conv_claim(ssk->conv);
	}
	ssk->adrift = !owner;
	put_pid(ssk->released_by);
	ssk->released_by = owner ? NULL : get_pid(task_tgid(current));
	sna_conv_unlock(ssk->conv);
	if (old)
		sna_owner_put(old);

	if (owner) {
		mutex_lock(&owner->lock);
		list_add(&ssk->on_owner, &owner->socks);
		mutex_unlock(&owner->lock);
		ssk->owner = owner;
	}
}

static void sna_manager_untie(struct sna_sock *ssk, bool vanished)
{
	struct sna_owner *manager = ssk->manager;

	mutex_lock(&manager->lock);
	list_del(&ssk->on_manager);
	mutex_unlock(&manager->lock);
	ssk->manager = NULL;
	sna_lose_manager(ssk, vanished);
	sna_owner_put(manager);
}

/* Like the rest of a manager's functions, under the socket's lock */
bool sna_manager_is_current(const struct sna_sock *ssk)
{
	return ssk->manager && ssk->manager->pid == task_tgid(current);
}

/* There is a manager, and it is another process. */
static int sna_manager_displace(struct sna_sock *ssk)
{
	if (sna_owner_fate(ssk->manager) == SNA_FATE_ALIVE)
		return -EALREADY;
	sna_manager_untie(ssk, true);
	return 0;
}

static int sna_conv_lend(struct sna_sock *ssk)
{
	struct sna_conv *conv = ssk->conv;
	int err = 0;

	sna_conv_lock(conv);
	if (!conv->session || !sna_conv_is_protected(conv))
		err = -EINVAL;
	else if (ssk->reading || ssk->writing || conv->pending)
		err = -EALREADY;
	else
		sna_conv_claim(conv);
	conv->managed = !err;
	sna_conv_unlock(conv);
	return err;
}

int sna_manager_tie(struct sna_sock *ssk)
{
	struct sna_owner *manager;
	int err;

	if (sna_manager_is_current(ssk))
		return 0;
	manager = sna_owner_get(task_tgid(current));
	if (!manager)
		return -ENOMEM;
	err = (ssk->manager ? sna_manager_displace(ssk) : 0) ?: sna_conv_lend(ssk);
	if (err) {
		sna_owner_put(manager);
		return err;
	}
	mutex_lock(&manager->lock);
	list_add(&ssk->on_manager, &manager->managed);
	mutex_unlock(&manager->lock);
	ssk->manager = manager;
	return 0;
}

void sna_manager_give_up(struct sna_sock *ssk)
{
	if (sna_manager_is_current(ssk))
		sna_manager_untie(ssk, false);
}

/* The calling process becomes the owner, unless it is the manager. Under the socket's lock. */
int sna_owner_claim(struct sna_sock *ssk)
{
	struct pid *pid = task_tgid(current);
	struct sna_owner *owner;

	if (unlikely(ssk->manager)) {
		if (sna_manager_is_current(ssk))
			return 0;
		if (sna_manager_displace(ssk))
			return -EALREADY;
	}
	if ((ssk->owner && ssk->owner->pid == pid) || (current->flags & PF_KTHREAD))
		return 0;
	owner = sna_owner_get(pid);
	if (!owner)
		return -ENOMEM;
	sna_writer_tie(ssk);
	sna_owner_replace(ssk, owner);
	return 0;
}

/* A writer that is dying may not have reached its hook yet. Under the socket's lock. */
void sna_writer_check(struct sna_sock *ssk)
{
	if (sna_owner_fate(ssk->writer) != SNA_FATE_ALIVE)
		sna_writer_untie(ssk);
}

/* The caller answers for the conversation alone from now on. Under the socket's lock. */
int sna_owner_take_over(struct sna_sock *ssk)
{
	int err = sna_owner_claim(ssk);

	if (!err)
		sna_writer_untie(ssk);
	return err;
}

/* Under the socket's lock */
void sna_owner_give_up(struct sna_sock *ssk)
{
	if (ssk->writer && ssk->writer->pid == task_tgid(current))
		sna_writer_untie(ssk);
	if (ssk->owner && ssk->owner->pid == task_tgid(current))
		sna_owner_replace(ssk, NULL);
}

static enum sna_closer sna_closer(struct sna_owner *owner)
{
	enum sna_fate fate = owner ? sna_owner_fate(owner) : SNA_FATE_EXITED;

	if (fate == SNA_FATE_DIED || sna_task_fate(current) == SNA_FATE_DIED)
		return SNA_CLOSER_DEATH;
	/* It drops what io_uring or a message still held, and cannot tell what became of them. */
	if ((current->flags & PF_KTHREAD) && fate != SNA_FATE_ALIVE)
		return SNA_CLOSER_KERNEL;
	/* A receiver with no room for the descriptor in a message never had it. */
	if ((!owner || owner->pid != task_tgid(current)) && sna_syscall_receives())
		return SNA_CLOSER_KERNEL;
	return SNA_CLOSER_PROGRAM;
}

/* The last close, in whichever task dropped the last reference */
void sna_owner_release(struct sna_sock *ssk)
{
	struct sna_owner *owner = sna_owner_unlink(ssk);
	enum sna_closer closer = sna_closer(owner);

	sna_writer_untie(ssk);
	if (ssk->manager)
		sna_manager_untie(ssk, true);
	sna_conv_lock(ssk->conv);
	sna_sock_close(ssk, closer);
	ssk->conv->owner = NULL;
	sna_conv_unlock(ssk->conv);
	put_pid(ssk->released_by);
	if (owner)
		sna_owner_put(owner);
}

/* End what a process owns on this node, or with an @id that one. -ENOENT if that is nothing. */
int sna_owner_clean_up(struct pid *pid, struct sna_node *node, u64 id,
		       enum sna_condition condition)
{
	struct sna_owner *owner = sna_owner_find(pid, NULL);
	struct sna_sock *ssk;
	int err = -ENOENT;

	if (!owner)
		return err;
	mutex_lock(&owner->lock);
	list_for_each_entry(ssk, &owner->socks, on_owner) {
		enum sna_fate fate = sna_owner_fate(owner);

		/* After an exit with status 0, what is left belongs to its other holders. */
		if (fate == SNA_FATE_EXITED || ssk->conv->node != node)
			continue;
		sna_conv_lock(ssk->conv);
		if (sna_sock_clean_up(ssk, id,
				      condition == SNA_CONDITION_SYSTEM || fate == SNA_FATE_DIED))
			err = 0;
		sna_conv_unlock(ssk->conv);
		cond_resched();
	}
	mutex_unlock(&owner->lock);
	sna_owner_put(owner);
	return err;
}

int __init sna_owner_init(void)
{
	sna_owner_wq = alloc_workqueue("sna_owner", WQ_UNBOUND, 0);
	return sna_owner_wq ? 0 : -ENOMEM;
}

void sna_owner_exit(void)
{
	struct sna_owner *owner, *next;

	mutex_lock(&sna_living_lock);
	list_for_each_entry_safe(owner, next, &sna_living, on_living)
		sna_owner_retire(owner);
	mutex_unlock(&sna_living_lock);
	/* A hook may have taken its reference, and not yet queued the work. */
	synchronize_rcu();
	destroy_workqueue(sna_owner_wq);
}
