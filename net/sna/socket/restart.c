// SPDX-License-Identifier: GPL-2.0
/*
 * Calls that outlast a stop, a debugger, the freezer or an SA_RESTART handler.
 *
 * The thread has to leave the kernel for those, and then makes its call again
 * from the start. So the socket remembers how far the call had come, and keeps
 * its place, as if it had gone on waiting. The list is under the conversation's lock.
 */
#include <linux/jhash.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "socket/sock.h"

/* So much of a call's data is compared, which covers any CPI-C or APPC record. */
#define SNA_DIGEST_MAX		SZ_64K
#define SNA_DIGEST_STEP		256

struct sna_restart {
	struct list_head on_sock;
	struct pid *thread;
	const struct pid *process;	/* only ever compared */
	struct sna_call_id id;
	struct sna_progress progress;
	long timeo;			/* what is left of it */
	sigset_t blocked;		/* the thread's signals at the time */
	u32 digest;			/* of the bytes in @progress */
};

static bool sna_has_progress(const struct sna_progress *progress)
{
	return progress->bytes || progress->awaits;
}

/* The flag that keeps other calls of its kind out */
static bool *sna_call_place(struct sna_sock *ssk, const struct sna_call_id *id)
{
	return id->kind == SNA_CALL_SENDING ? &ssk->writing : &ssk->reading;
}

/*
 * A handler can jump out of a call, and the program can then make another with
 * the same arguments and other data. @data is at its start, and stays there.
 */
static u32 sna_call_digest(struct sna_call *call, const struct iov_iter *data, size_t len)
	__must_hold(call)
{
	u8 bytes[SNA_DIGEST_STEP];
	struct iov_iter from;
	u32 digest = 0;
	size_t part;

	if (!len)
		return digest;
	from = *data;
	from.data_source = ITER_SOURCE;
	sna_conv_unlock(call->conv);
	for (len = min_t(size_t, len, SNA_DIGEST_MAX); len; len -= part) {
		part = min(len, sizeof(bytes));
		if (!copy_from_iter_full(bytes, part, &from))
			break;
		digest = jhash(bytes, part, digest);
	}
	sna_conv_lock(call->conv);
	return digest;
}

static void sna_restart_free(struct sna_restart *restart)
{
	put_pid(restart->thread);
	kfree(restart);
}

/*
 * The call will not come back. Its verb goes on, as after EINPROGRESS. But the
 * program was never told of a part of a record, and cannot make that good.
 */
static void sna_restart_abandon(struct sna_sock *ssk, struct sna_restart *restart)
{
	if (sna_has_progress(&restart->progress)) {
		*sna_call_place(ssk, &restart->id) = false;
		if (!restart->progress.awaits)
			sna_sock_abend(ssk, SNA_CAUSE_CLOSE);
	}
	if (restart->id.kind != SNA_CALL_PASSING)
		sna_sock_on_change(ssk->conv);
	sna_restart_free(restart);
}

static bool sna_thread_has_ended(struct pid *thread)
{
	struct task_struct *task;
	bool ended;

	rcu_read_lock();
	task = pid_task(thread, PIDTYPE_PID);
	ended = !task || (task->flags & PF_EXITING);
	rcu_read_unlock();
	return ended;
}

/* Give up the calls whose threads have ended. */
void sna_restarts_reap(struct sna_sock *ssk)
{
	struct sna_restart *restart, *next;

	list_for_each_entry_safe(restart, next, &ssk->restarts, on_sock) {
		if (sna_thread_has_ended(restart->thread)) {
			list_del(&restart->on_sock);
			sna_restart_abandon(ssk, restart);
		}
	}
}

/* A @process has ended, or with NULL the socket is closed, in the middle of these calls. */
void sna_restarts_cut_off(struct sna_sock *ssk, const struct pid *process)
{
	struct sna_restart *restart, *next;

	list_for_each_entry_safe(restart, next, &ssk->restarts, on_sock) {
		if (process && restart->process != process)
			continue;
		if (restart->id.kind == SNA_CALL_SENDING && !sna_conv_is_deallocating(ssk->conv))
			sna_sock_abend(ssk, SNA_CAUSE_CLOSE);
		list_del(&restart->on_sock);
		sna_restart_abandon(ssk, restart);
	}
}

/* Is a call that sends away for a signal? It is under way all the same. */
bool sna_restarts_send(const struct sna_sock *ssk)
{
	const struct sna_restart *restart;

	list_for_each_entry(restart, &ssk->restarts, on_sock)
		if (restart->id.kind == SNA_CALL_SENDING)
			return true;
	return false;
}

/* A handler runs with its own signal blocked, and siglongjmp() unblocks that. */
static bool sna_handler_runs(const struct sna_restart *restart)
{
	return !sigequalsets(&current->blocked, &restart->blocked);
}

/* Could a signal handler make @call, and then return to the one that it suspended? */
static bool sna_call_passes(const struct sna_call *call, const struct sna_restart *restart)
{
	if (!sna_has_progress(&restart->progress) || call->id.kind == restart->id.kind)
		return false;
	return call->id.kind == SNA_CALL_PASSING || call->conv->duplex;
}

static bool sna_call_repeats(struct sna_call *call, const struct sna_restart *restart,
			     const struct iov_iter *data)
{
	return call->id.kind == restart->id.kind && call->id.arguments == restart->id.arguments &&
	       call->id.len == restart->id.len &&
	       sna_call_digest(call, data, restart->progress.bytes) == restart->digest;
}

static void sna_call_take_up(struct sna_call *call, struct sna_restart *restart,
			     struct iov_iter *data)
{
	call->timeo = min(call->timeo, restart->timeo);
	call->progress = restart->progress;
	call->resumed = sna_has_progress(&restart->progress);
	if (restart->progress.bytes)
		iov_iter_advance(data, restart->progress.bytes);
	sna_restart_free(restart);
}

/* The conversation's lock is dropped meanwhile. */
void sna_restart_find(struct sna_call *call, struct iov_iter *data)
{
	struct sna_restart *restart, *next;
	struct sna_sock *ssk = call->ssk;
	LIST_HEAD(own);

	sna_restarts_reap(ssk);
	list_for_each_entry_safe(restart, next, &ssk->restarts, on_sock)
		if (restart->thread == task_pid(current) && !sna_call_passes(call, restart))
			list_move(&restart->on_sock, &own);

	list_for_each_entry_safe(restart, next, &own, on_sock) {
		if (sna_call_repeats(call, restart, data)) {
			sna_call_take_up(call, restart, data);
		} else if (sna_has_progress(&restart->progress) && sna_handler_runs(restart)) {
			/* The handler would wait for ever for the call that it has suspended. */
			list_move(&restart->on_sock, &ssk->restarts);
			call->timeo = 0;
		} else {
			sna_restart_abandon(ssk, restart);
		}
	}
}

/**
 * sna_restart_prepare - suspend a call whose wait a signal has ended
 * @call: has left its place, and has its progress filled in
 * @rc: what it would report otherwise, which is true as well
 * @data: what it was given, advanced by that progress
 *
 * The conversation's lock is dropped meanwhile.
 *
 * Return: a request for a restart, or with no memory @rc.
 */
int sna_restart_prepare(struct sna_call *call, int rc, struct iov_iter *data)
{
	bool has_progress = sna_has_progress(&call->progress);
	struct sna_restart *restart;

	if (!has_progress && call->timeo == MAX_SCHEDULE_TIMEOUT &&
	    call->id.kind != SNA_CALL_SENDING)
		return -ERESTARTSYS;
	restart = kmalloc(sizeof(*restart), SNA_GFP_ATOMIC);
	if (!restart)
		return rc;
	*restart = (struct sna_restart){
		.thread = get_pid(task_pid(current)),
		.process = task_tgid(current),
		.id = call->id,
		.progress = call->progress,
		.timeo = call->timeo,
		.blocked = current->blocked,
	};
	if (has_progress)
		*sna_call_place(call->ssk, &call->id) = true;
	if (call->progress.bytes) {
		iov_iter_revert(data, call->progress.bytes);
		restart->digest = sna_call_digest(call, data, call->progress.bytes);
	}
	list_add(&restart->on_sock, &call->ssk->restarts);

	/* A signal that comes later must not turn this into EINTR, which means "nothing done". */
	return has_progress ? -ERESTARTNOINTR : -ERESTARTSYS;
}
