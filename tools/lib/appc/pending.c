// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Calls that outlast their entry point, and the thread that tells the program of
 * them. So no callback runs inside a verb, or holds up the core's own thread.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <time.h>

#include <sna/winappc.h>

#include "appc.h"

#define NS_PER_MS	1000000
#define MS_PER_SECOND	1000
/* A verb that posts has one member for both its results, and its caller must read the first. */
#define QUIET_MS	20
/*
 * A callback may be waiting for a lock that the cancelling thread holds, which waits one second.
 * It counts that in slices, so that a stop of any length uses up only one of them.
 */
#define SLICE_MS	100
#define PATIENCE	10
/* Programs close a task's handle as they do an event's, so it must be no descriptor. */
#define FIRST_TASK	(1UL << 30)

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static struct call *calls;		/* those that are complete are in that order */
static unsigned long next_task = FIRST_TASK;
static bool has_herald, in_program;
static __thread bool is_herald;

/* Also for the TPs and each conversation's extras. The core's lock is never taken under it. */
void lock_appc(void)
{
	pthread_mutex_lock(&lock);
}

void unlock_appc(void)
{
	pthread_mutex_unlock(&lock);
}

/* What is pending stays the parent's. */
static void start_child(void)
{
	calls = NULL;
	has_herald = false;
	in_program = false;
	is_herald = false;
	pthread_cond_init(&changed, NULL);
	unlock_appc();
}

static void __attribute__((constructor)) survive_fork(void)
{
	pthread_atfork(lock_appc, unlock_appc, start_child);
}

bool in_callback(void)
{
	return is_herald || core_in_callback();
}

/* 0 unless the handle is an open descriptor */
int event_from(unsigned long handle)
{
	return handle <= INT_MAX && fcntl(handle, F_GETFD) >= 0 ? handle : 0;
}

static struct timespec ms_from_now(int ms)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	ms += time.tv_nsec / NS_PER_MS;
	time.tv_sec += ms / MS_PER_SECOND;
	time.tv_nsec = ms % MS_PER_SECOND * NS_PER_MS;
	return time;
}

/* Under the lock. With NULL, the end of the list. */
static struct call **link_to(const struct call *call)
{
	struct call **link = &calls;

	while (*link && *link != call)
		link = &(*link)->next;
	return link;
}

static void tell(const struct call *call)
{
	const struct notice *notice = &call->notice;
	unsigned char tp_id[CORE_ID_SIZE];

	give_tp_id(tp_id, call->tp);
	if (notice->forget)
		return tell_forget(call, tp_id);
	publish(call);
	if (notice->event)
		eventfd_write(notice->event, 1);
	else if (notice->posted)	/* which may declare its conv_id as a long */
		notice->posted(call->vcb, tp_id, (unsigned long)call->conv_id);
	else
		notice->callback(call->vcb, tp_id, call->conv_id, notice->corr);
}

/* One that is complete, or else to be withdrawn */
static struct call *next_due(bool *is_complete)
{
	struct call *call;

	lock_appc();
	for (in_program = false;; pthread_cond_wait(&changed, &lock)) {
		for (call = calls; call && !call->complete && !call->orphaned; call = call->next)
			;
		if (call)
			break;
	}
	*is_complete = call->complete;
	call->orphaned = false;
	in_program = !call->notice.event;
	unlock_appc();
	return call;
}

static void *herald(void *unused)
{
	core_become_callback();
	/* In the child of a callback that forked, this is no longer so. */
	for (is_herald = true; is_herald;) {
		bool is_complete;
		struct call *call = next_due(&is_complete);

		/* Its conversation has no ID, and only here can it not be freed meanwhile. */
		if (!is_complete) {
			core_withdraw(call->conv, call->kind);
			continue;
		}
		if (call->conv)
			core_put(call->conv);
		core_pass_gate(&call->gate, call->posts && call->primary != AP_OK ? QUIET_MS : 0);
		tell(call);
		discard(call);
	}
	return NULL;
}

unsigned long new_task(void)
{
	return __atomic_fetch_add(&next_task, 1, __ATOMIC_RELAXED);
}

/* A copy that lasts until complete() or discard(). NULL sets errno. */
struct call *keep(const struct call *call)
{
	struct call *kept;

	lock_appc();
	has_herald = has_herald || core_start_thread(herald);
	kept = has_herald ? malloc(sizeof(*kept)) : NULL;
	if (kept) {
		*kept = *call;
		kept->task = new_task();
		kept->kind = 1U << call->op.kind;
		kept->next = calls;
		calls = kept;
	}
	unlock_appc();
	return kept;
}

/* The call's hold on its conversation goes with it. */
void complete(struct call *call)
{
	lock_appc();
	*link_to(call) = call->next;
	call->next = NULL;
	*link_to(NULL) = call;
	call->complete = true;
	pthread_cond_broadcast(&changed);
	unlock_appc();
}

void discard(struct call *call)
{
	struct call **link;

	lock_appc();
	link = link_to(call);
	if (*link)
		*link = call->next;
	pthread_cond_broadcast(&changed);
	unlock_appc();
	free(call);
}

/* A call with no conversation means all of its TP, and one with no TP all of the process. */
static bool concerns(const struct call *call, const struct call *other)
{
	if (call->conv_id)
		return other != call && other->conv_id == call->conv_id;
	return !call->tp || other->tp == call->tp;
}

/* Stop the pending calls of @kinds that @call concerns. Without a conversation, only mark them. */
void cancel(struct call *call, unsigned int kinds)
{
	bool found = false;

	lock_appc();
	for (struct call *other = calls; other; other = other->next) {
		if (concerns(call, other) && (kinds & other->kind)) {
			other->cancelled = true;
			other->orphaned = !call->conv && other->notice.forget;
			found = true;
		}
	}
	if (found)
		pthread_cond_broadcast(&changed);
	unlock_appc();
	call->has_cancelled |= found;
	if (found && call->conv)
		core_withdraw(call->conv, kinds);
}

static bool any_cancelled(const struct call *call, bool and_complete)
{
	for (const struct call *other = calls; other; other = other->next)
		if (other->cancelled && concerns(call, other) && (other->complete || !and_complete))
			return true;
	return false;
}

/* Afterwards the program may free their VCBs and events. */
void await_cancelled(const struct call *call)
{
	struct timespec limit = ms_from_now(SLICE_MS);
	int cancel_state, slices = 0;

	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
	lock_appc();
	while (!in_callback() && any_cancelled(call, false)) {
		if (!pthread_cond_clockwait(&changed, &lock, CLOCK_MONOTONIC, &limit))
			continue;
		/* One that another thread was just issuing may have been too late to withdraw. */
		if (++slices >= PATIENCE && (in_program || !any_cancelled(call, true)))
			break;
		limit = ms_from_now(SLICE_MS);
	}
	unlock_appc();
	pthread_setcancelstate(cancel_state, NULL);
}

/* The kernel reports a request to send once, and this call has taken it from any that waits. */
void post_request(struct call *call)
{
	bool found = false;

	lock_appc();
	for (struct call *other = calls; other; other = other->next) {
		if (concerns(call, other) && other->kind == CORE_KIND(AWAIT_REQUEST)) {
			__atomic_store_n(&other->requested, true, __ATOMIC_RELAXED);
			found = true;
		}
	}
	unlock_appc();
	if (found)
		core_withdraw(call->conv, CORE_KIND(AWAIT_REQUEST));
}

bool is_pending(uint32_t conv_id, AP_UINT16 opcode)
{
	const struct call *call;

	lock_appc();
	for (call = calls; call; call = call->next)
		if (call->conv_id == conv_id && call->opcode == opcode && !call->complete)
			break;
	unlock_appc();
	return call;
}

/* Gives the task's conversation, or returns why there is none. */
int find_task(unsigned long task, uint32_t *conv_id)
{
	int err = WAPPCALREADY;

	if (task < FIRST_TASK || task >= __atomic_load_n(&next_task, __ATOMIC_RELAXED))
		return WAPPCINVALID;
	lock_appc();
	for (const struct call *call = calls; call; call = call->next) {
		if (call->task == task && !call->complete) {
			*conv_id = call->conv_id;
			err = 0;
		}
	}
	unlock_appc();
	return err;
}
