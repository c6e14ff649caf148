// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Operations that have to wait. A verb that may block does so in the kernel.
 * Others are tried again whenever poll() says so: by their caller, or if they
 * have a done() by one thread, which the first of those starts.
 */
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "internal.h"

#define MAX_SEND	0x7fff0000	/* the kernel would end a longer record early */
#define RETRY_MS	10		/* with no memory to poll */
#define LATE_MS		50		/* a thread that oversleeps by more was held up */

static struct core_op *waiting;		/* the oldest first */
static unsigned int changes;		/* to that list, or to what it watches */
static int driver_wake = -1;
static int spare_wake = -1;		/* a server needs one for each conversation */
static pthread_rwlock_t polling = PTHREAD_RWLOCK_INITIALIZER;	/* read by those in poll() */
static __thread bool in_callback;

/* Counts of the calls of core_catch_up(), and of those for which the driver has had a fresh look */
static unsigned int looks_asked, looks_taken;
static bool driver_is_in_program;

static bool is_abend(const struct core_op *op)
{
	return op->kind == CORE_VERB && !op->size && !op->verb.flags &&
	       op->verb.verb == SNA_VERB_DEALLOCATE && op->verb.type >= SNA_DEALLOC_ABEND_PROG &&
	       op->verb.type <= SNA_DEALLOC_ABEND_TIMER;
}

/* As in the kernel, these may pass a verb that waits. */
static bool may_pass(const struct core_op *op)
{
	return op->kind >= CORE_AWAIT_DATA || is_abend(op) ||
	       (op->kind == CORE_VERB && (op->verb.verb == SNA_VERB_REQUEST_TO_SEND ||
					  op->verb.verb == SNA_VERB_TEST_REQUEST_TO_SEND));
}

enum core_queue core_queue_of(const struct conversation *conv, enum core_kind kind)
{
	if (kind == CORE_SEND_EXPEDITED)
		return CORE_QUEUE_SEND_EXPEDITED;
	if (kind == CORE_RECEIVE_EXPEDITED)
		return CORE_QUEUE_RECEIVE_EXPEDITED;
	return kind == CORE_RECEIVE && conv->set.send_receive_mode ? CORE_QUEUE_RECEIVE :
								     CORE_QUEUE_MAIN;
}

static struct core_op **place_of(const struct core_op *op)
{
	return &op->conv->outstanding[core_queue_of(op->conv, op->kind)];
}

static bool is_system_call(const struct core_op *op)
{
	return op->kind != CORE_ACCEPT && op->kind < CORE_AWAIT_DATA;
}

static bool is_overdue(const struct core_op *op)
{
	return op->deadline && now_ms() >= op->deadline;
}

static int limit_of(const struct core_op *op)
{
	if (op->kind == CORE_ACCEPT)
		return op->timeout_ms;
	return may_pass(op) ? 0 : op->conv->set.time_limit_ms;
}

static int step(struct core_op *op, bool wait)
{
	int rc;

	switch (op->kind) {
	case CORE_ALLOCATE:
		return allocate_step(op, wait);
	case CORE_VERB:
		return verb_step(op, wait);
	case CORE_RECEIVE:
		return receive_step(op, wait);
	case CORE_SEND_EXPEDITED:
	case CORE_RECEIVE_EXPEDITED:
		return expedited_step(op, wait);
	case CORE_AWAIT_FORGET:
		return forget_step(op);
	case CORE_ACCEPT:
		rc = accept_step(op);
		return rc == SNA_RC_INCOMPLETE && op->immediate ? SNA_RC_UNSUCCESSFUL : rc;
	default:
		return await_step(op);
	}
}

/* The rest of this file is under the lock, unless it takes it. */
static int conclude(struct core_op *op, int rc)
{
	op->result.rc = rc;
	if (leaves_stale_log(op))
		core_set_option(op->conv, SNA_LOG_DATA, NULL, 0);
	if (op->conv->unit)
		unit_conclude(op);
	if (op->result.state == SNA_STATE_RESET)
		invalidate(op->conv);
	return rc;
}

static void give_up_place(struct core_op *op)
{
	if (*place_of(op) == op)
		*place_of(op) = NULL;
}

static void leave(struct core_op **link)
{
	struct core_op *op = *link;

	*link = op->next;
	give_up_place(op);
	changes++;
}

static int time_out(struct core_op *op)
{
	struct core_op abend = {
		.conv = op->conv, .verb = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_TIMER },
	};

	verb_step(&abend, false);
	op->conv->abended = true;
	wake_operations();
	op->result = (struct sna_result){ .state = SNA_STATE_RESET };
	op->error = ETIMEDOUT;
	return SNA_RC_CANCELLED;
}

/*
 * The clock is read before the step, or a stop between the two would let the operation time out
 * with its answer waiting. If it wakes late and can go on, it was the program that was held up
 * and not the partner, which then gets its time again.
 */
static int step_in_time(struct core_op *op)
{
	long long late = op->deadline ? now_ms() - op->deadline : -1;
	bool had_begun = op->begun;
	size_t had_sent = op->len;
	int rc = step(op, false);

	if (rc != SNA_RC_INCOMPLETE || late < 0)
		return rc;
	if (op->kind == CORE_ACCEPT)
		return SNA_RC_UNSUCCESSFUL;
	if (late < LATE_MS || (op->begun == had_begun && op->len == had_sent))
		return time_out(op);
	op->deadline = limit_of(op) ? now_ms() + limit_of(op) : 0;
	return rc;
}

/* True once it is over. */
static bool retry(struct core_op *op)
{
	bool void_now = op->withdrawn || (op->conv->abended && op->kind != CORE_AWAIT_FORGET);
	int rc = void_now ? SNA_RC_CANCELLED : step_in_time(op);

	if (rc == SNA_RC_INCOMPLETE)
		return false;
	if (op->withheld && rc != SNA_RC_CANCELLED) {
		op->conv->withheld--;
		tell_fitness(op->conv);
	}
	conclude(op, rc);
	return true;
}

void wake_operations(void)
{
	changes++;
	for (const struct core_op *op = waiting; op; op = op->next)
		if (!op->done)
			eventfd_write(op->wake, 1);
	if (driver_wake >= 0)
		eventfd_write(driver_wake, 1);
}

static void drop_wake(int *wake)
{
	if (*wake >= 0)
		close(*wake);
	*wake = -1;
}

/* poll() keeps its files open, so one that is to close at once must first be out of it. */
void recall_operations(void)
{
	drop_wake(&spare_wake);
	wake_operations();
	pthread_rwlock_wrlock(&polling);
	pthread_rwlock_unlock(&polling);
}

/* In a child, which has neither the threads nor the right to finish their work */
void forget_operations(void)
{
	while (waiting)
		leave(&waiting);
	drop_wake(&driver_wake);
	drop_wake(&spare_wake);
	looks_taken = looks_asked;
	driver_is_in_program = false;
	polling = (pthread_rwlock_t)PTHREAD_RWLOCK_INITIALIZER;
	in_callback = false;
}

static size_t watch(const struct core_op *op, struct pollfd *fds)
{
	static const short events[] = {
		[CORE_ALLOCATE] = POLLOUT, [CORE_VERB] = POLLOUT, [CORE_RECEIVE] = POLLIN,
		[CORE_AWAIT_DATA] = POLLIN, [CORE_AWAIT_REQUEST] = POLLPRI | POLLRDHUP,
		[CORE_SEND_EXPEDITED] = POLLWRBAND, [CORE_AWAIT_FORGET] = POLLPRI,
		[CORE_RECEIVE_EXPEDITED] = POLLRDBAND,
	};

	if (op->kind == CORE_ACCEPT)
		return accept_watch(op, fds);
	if (fds)
		*fds = (struct pollfd){ .fd = op->conv->fd, .events = events[op->kind] };
	return 1;
}

/* Without @only, those of the driver */
#define for_each_watched(op, only) \
	for (struct core_op *(op) = waiting; (op); (op) = (op)->next) \
		if ((only) ? (op) == (only) : !!(op)->done)

static void stop_polling(void *unused)
{
	pthread_rwlock_unlock(&polling);
}

/* Gives up the lock. False if it has not waited, for want of memory. */
static bool poll_unlocked(struct pollfd *fds, size_t count, int timeout)
{
	bool waited;

	pthread_rwlock_rdlock(&polling);
	unlock_core();
	pthread_cleanup_push(stop_polling, NULL);
	waited = fds && (poll(fds, count, timeout) >= 0 || errno == EINTR);
	pthread_cleanup_pop(true);
	return waited;
}

/* Sleep, without the lock, until one of them may get on. The caller frees the result. */
static struct pollfd *doze(const struct core_op *only, int wake)
{
	long long timeout = only || looks_taken == looks_asked ? INT_MAX : 0, now = now_ms();
	struct pollfd *fds;
	size_t count = 1;
	eventfd_t value;

	for_each_watched(op, only) {
		count += watch(op, NULL);
		if (op->deadline && op->deadline - now < timeout)
			timeout = op->deadline > now ? op->deadline - now : 0;
	}
	fds = calloc(count, sizeof(*fds));
	if (fds) {
		count = 0;
		for_each_watched(op, only)
			count += watch(op, fds + count);
		fds[count++] = (struct pollfd){ .fd = wake, .events = POLLIN };
	}
	if (!poll_unlocked(fds, count, timeout)) {
		free(fds);
		fds = NULL;
		poll(NULL, 0, RETRY_MS);
	}
	if (!fds || fds[count - 1].revents)
		eventfd_read(wake, &value);
	lock_core();
	return fds;
}

/* Each may be freed by its done(). Not under the lock. */
static void announce(struct core_op *finished)
{
	while (finished) {
		struct core_op *op = finished;
		struct conversation *conv = op->conv;

		finished = op->next;
		op->done(op);
		core_put(conv);
	}
}

static bool is_same_name(const struct sockaddr_sna *a, const struct sockaddr_sna *b)
{
	return a && b ? !memcmp(a, b, sizeof(*a)) : a == b;
}

/* An Attach that comes just after an older accept has looked must still go to that one. */
static bool is_behind(const struct core_op *op)
{
	if (op->kind != CORE_ACCEPT || op->conv->abended || is_overdue(op))
		return false;
	for (const struct core_op *older = waiting; older != op; older = older->next)
		if (older->done && older->kind == CORE_ACCEPT &&
		    is_same_name(older->name, op->name))
			return true;
	return false;
}

/* @fds, if there are any, say which are worth a try. Returns those that are over. */
static struct core_op *retry_all(const struct pollfd *fds)
{
	struct core_op *finished = NULL, **last = &finished, **link = &waiting, *op;

	while ((op = *link)) {
		bool ready = !fds || op->kind == CORE_ACCEPT || fds->revents || is_overdue(op);

		if (op->done && fds)
			fds += watch(op, NULL);
		if (op->done && ready && !is_behind(op) && retry(op)) {
			leave(link);
			*last = op;
			last = &op->next;
			/* It may have taken one of the sources that @fds counts. */
			if (op->kind == CORE_ACCEPT)
				fds = NULL;
		} else {
			link = &op->next;
		}
	}
	*last = NULL;
	return finished;
}

/* Announce those that run none of the program's code, and return the others. */
static struct core_op *announce_own(struct core_op *finished)
{
	struct core_op **link = &finished, *op;

	unlock_core();
	while ((op = *link)) {
		if (op->calls_program) {
			link = &op->next;
			continue;
		}
		*link = op->next;
		op->next = NULL;
		announce(op);
	}
	lock_core();
	return finished;
}

static void announce_to_program(struct core_op *finished)
{
	driver_is_in_program = true;
	unlock_core();
	announce(finished);
	lock_core();
	driver_is_in_program = false;
}

static void *drive(void *unused)
{
	unsigned int look = 0;

	in_callback = true;
	lock_core();
	for (struct pollfd *fds = NULL;;) {
		struct core_op *finished = retry_all(fds);
		unsigned int before = changes;

		/* A poll's results answer only those who had asked before it began. */
		if (!fds)
			look = looks_asked;
		free(fds);
		fds = NULL;
		if (finished)
			finished = announce_own(finished);
		looks_taken = look;
		if (finished)
			announce_to_program(finished);
		if (changes != before)
			continue;
		look = looks_asked;
		fds = doze(NULL, driver_wake);
		if (changes != before) {
			free(fds);
			fds = NULL;
		}
	}
	return NULL;
}

/* The program's signals are for the program's threads, so this one has them all blocked. */
bool core_start_thread(void *(*run)(void *unused))
{
	sigset_t all, mask;
	pthread_t thread;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &mask);
	errno = pthread_create(&thread, NULL, run, NULL);
	pthread_sigmask(SIG_SETMASK, &mask, NULL);
	return !errno && !pthread_detach(thread);
}

static bool start_driver(void)
{
	driver_wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (driver_wake >= 0 && core_start_thread(drive))
		return true;
	drop_wake(&driver_wake);
	return false;
}

static struct core_op **link_to(const struct core_op *op)
{
	struct core_op **link = &waiting;

	while (*link != op)
		link = &(*link)->next;
	return link;
}

static void stop_waiting(struct core_op *op)
{
	leave(link_to(op));
	if (op->kind == CORE_ACCEPT && op->conv->fd >= 0 && spare_wake < 0)
		spare_wake = op->wake;
	else
		close(op->wake);
}

static void on_thread_cancelled(void *op)
{
	lock_core();
	stop_waiting(op);
	unlock_core();
}

static void block_for(struct core_op *op)
{
	pthread_cleanup_push(on_thread_cancelled, op);
	if (op->kind == CORE_ACCEPT)
		free(doze(op, op->wake));
	while (!retry(op))
		free(doze(op, op->wake));
	pthread_cleanup_pop(false);
	stop_waiting(op);
}

bool has_spare_wake(void)
{
	return spare_wake >= 0;
}

static int take_wake(void)
{
	int wake = spare_wake;

	spare_wake = -1;
	return wake >= 0 ? wake : eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
}

static int wait_for(struct core_op *op)
{
	op->wake = op->done ? driver_wake : take_wake();
	if (op->wake < 0)
		return failure(op, "cannot wait");
	op->next = NULL;
	*link_to(NULL) = op;
	changes++;
	if (!may_pass(op))
		*place_of(op) = op;
	op->withheld = op->kind == CORE_VERB && !op->begun;
	if (op->withheld) {
		op->conv->withheld++;
		tell_fitness(op->conv);
	}
	if (op->done) {
		op->conv->users++;
		eventfd_write(op->wake, 1);
		return SNA_RC_INCOMPLETE;
	}
	block_for(op);
	return op->result.rc;
}

static int admit(struct core_op *op)
{
	struct conversation *conv = op->conv;
	int limit = limit_of(op);

	if (*place_of(op) && !may_pass(op))
		return SNA_RC_NOT_ACCEPTED;
	if (!is_abend(op) && (op->kind == CORE_ACCEPT ? conv->fd >= 0 : conv->fd < 0))
		return SNA_RC_STATE_CHECK;
	if (op->done && driver_wake < 0 && !start_driver())
		return core_failure("cannot start a thread");
	if (op->size > MAX_SEND && op->kind == CORE_VERB)
		return SNA_RC_PARAMETER_CHECK;
	if (limit)
		op->deadline = now_ms() + limit;
	if (op->kind == CORE_ACCEPT) {
		caller_on_accept_begun(conv);
		return accept_prepare(op) ?: unit_admit(op);
	}
	return is_protected(conv) && op->kind <= CORE_RECEIVE && !may_pass(op) ? unit_admit(op) :
										 SNA_RC_OK;
}

static void on_step_cancelled(void *op)
{
	lock_core();
	give_up_place(op);
	unlock_core();
}

static bool blocks_in_kernel(const struct core_op *op)
{
	return !op->done && !op->deadline;
}

/* One that may have to wait here keeps its place, or a second thread's verb could pass it. */
static int step_unlocked(struct core_op *op)
{
	int rc;

	if (!blocks_in_kernel(op) && !may_pass(op))
		*place_of(op) = op;
	unlock_core();
	pthread_cleanup_push(on_step_cancelled, op);
	rc = step(op, blocks_in_kernel(op));
	pthread_cleanup_pop(false);
	lock_core();
	give_up_place(op);
	return rc;
}

/*
 * An abend never waits, so it can keep the lock. No operation then sees the end before it
 * can see the cause, and none is cancelled by an abend that a sync point has rejected.
 */
static int step_abend(struct core_op *op)
{
	struct conversation *conv = op->conv;
	int rc = SNA_RC_OK;

	if (conv->fd < 0)
		op->result.state = SNA_STATE_RESET;
	else
		rc = verb_step(op, blocks_in_kernel(op));
	if (rc == SNA_RC_NOT_ACCEPTED)
		return rc;
	if (op->is_abndtime && !rc)
		conv->ended_by_abndtime = true;
	conv->abended = true;
	if (waiting)
		wake_operations();
	return rc;
}

/**
 * core_run - carry out an operation
 * @conv: held by the caller. It loses its ID if it ends in Reset.
 * @op: zeroed, but for what its kind takes
 *
 * An abend ends each operation that waits with SNA_RC_CANCELLED.
 *
 * Return: its rc. Only with a done() can that be SNA_RC_INCOMPLETE. Then @op and
 * its data belong to the core until done() is called, once, perhaps even before
 * this returns. It should not block: but for core_withdraw(), one thread calls them all.
 */
int core_run(struct conversation *conv, struct core_op *op)
{
	int rc;

	op->conv = conv;
	lock_core();
	rc = admit(op);
	if (rc == SNA_RC_PRODUCT_ERROR)
		op->error = errno;
	if (!rc && is_abend(op))
		rc = step_abend(op);
	else if (!rc)
		rc = is_system_call(op) ? step_unlocked(op) : step(op, false);
	if (rc == SNA_RC_INCOMPLETE)
		rc = wait_for(op);
	if (rc != SNA_RC_INCOMPLETE)
		conclude(op, rc);
	if (!rc && op->kind == CORE_ACCEPT)
		caller_on_accepted(conv);
	unlock_core();
	return rc;
}

/*
 * For a thread whose wait for a done() has timed out. A stop holds the driver too, so the answer
 * may have come in good time and not been seen. This returns once the driver has had a fresh look,
 * or is in a callback, which could be waiting for the caller.
 */
void core_catch_up(void)
{
	unsigned int look;

	lock_core();
	if (driver_wake >= 0 && !in_callback) {
		look = ++looks_asked;
		eventfd_write(driver_wake, 1);
		while ((int)(looks_taken - look) < 0 && !driver_is_in_program) {
			unlock_core();
			nap();
			lock_core();
		}
	}
	unlock_core();
}

/* Is a verb outstanding that is no blocked system call? The kernel knows of those. */
bool core_is_busy(const struct conversation *conv)
{
	bool busy;

	lock_core();
	busy = conv->outstanding[CORE_QUEUE_MAIN] || conv->outstanding[CORE_QUEUE_RECEIVE];
	unlock_core();
	return busy;
}

/*
 * Stop those of @kinds that wait here, and count them. Each ends as withdrawn
 * with SNA_RC_CANCELLED, and its done() is called before this returns. After a
 * verb or an Allocate is withdrawn, the conversation is fit only to be ended.
 */
unsigned int core_withdraw(struct conversation *conv, unsigned int kinds)
{
	struct core_op *finished = NULL, **link = &waiting, *op;
	unsigned int count = 0;

	lock_core();
	while ((op = *link)) {
		bool meant = op->conv == conv && (kinds & 1U << op->kind);

		op->withdrawn |= meant;
		count += meant;
		if (meant && op->done) {
			leave(link);
			conclude(op, SNA_RC_CANCELLED);
			op->next = finished;
			finished = op;
		} else {
			link = &op->next;
		}
	}
	if (count)
		wake_operations();
	unlock_core();
	announce(finished);
	return count;
}

/* Is this the thread that calls done()? */
bool core_in_callback(void)
{
	return in_callback;
}

/* For a library's own thread for callbacks, whose verbs must not take from a unit of work */
void core_become_callback(void)
{
	in_callback = true;
}
