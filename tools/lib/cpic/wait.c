// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Calls that do not block. Each that returns CM_OPERATION_INCOMPLETE is reported once: by
 * cmwait, by cmwcmp or to a callback. Until then it is outstanding, even if the core has
 * finished it, so that what a program sees does not depend on timing.
 */
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <time.h>

#include "call.h"

#define NS_PER_MS	1000000
#define NS_PER_SECOND	1000000000
#define ALL_QUEUES	(~0U)

struct operation {
	struct call call;
	struct operation *next;
	struct processing how;		/* with no callback and no OOID, it is for cmwait */
	unsigned int occupies;		/* a bit for each queue */
	pthread_t thread;		/* whose unit of work it holds up, if any */
	int rc;
	bool finished, cancelled;
	struct core_gate gate;		/* for a callback */
};

/* Neither the core nor a callback is called with the lock. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static struct operation *operations;	/* the oldest first */

static void lock_operations(void)
{
	pthread_mutex_lock(&lock);
}

static void unlock_operations(void)
{
	pthread_mutex_unlock(&lock);
}

/* Outstanding calls stay the parent's. */
static void start_child(void)
{
	operations = NULL;
	pthread_cond_init(&changed, NULL);
	unlock_operations();
}

static void __attribute__((constructor)) survive_fork(void)
{
	pthread_atfork(lock_operations, unlock_operations, start_child);
}

static struct operation **link_to(const struct operation *operation)
{
	struct operation **link = &operations;

	while (*link != operation)
		link = &(*link)->next;
	return link;
}

static void unlink_operation(struct operation *operation)
{
	*link_to(operation) = operation->next;
	pthread_cond_broadcast(&changed);
}

static bool occupies(const struct operation *operation, const unsigned char *id,
		     unsigned int queues)
{
	return !operation->cancelled && (operation->occupies & queues) &&
	       !memcmp(operation->call.id, id, CM_CID_SIZE);
}

static bool is_occupied(const unsigned char *id, unsigned int queues)
{
	const struct operation *operation = operations;

	while (operation && !occupies(operation, id, queues))
		operation = operation->next;
	return operation;
}

static bool is_outstanding_on(const unsigned char *id, unsigned int queues)
{
	bool found;

	lock_operations();
	found = is_occupied(id, queues);
	unlock_operations();
	return found;
}

bool is_outstanding(const unsigned char *id)
{
	return is_outstanding_on(id, ALL_QUEUES);
}

/* On a protected conversation of the calling thread's. Expedited data is in no unit of work. */
bool is_outstanding_in_unit(void)
{
	bool found = false;

	lock_operations();
	for (const struct operation *operation = operations; operation; operation = operation->next)
		found |= pthread_equal(operation->thread, pthread_self()) &&
			 occupies(operation, operation->call.id, 1U << CM_SEND_RECEIVE_QUEUE);
	unlock_operations();
	return found;
}

/* The caller ends the conversation, which is what finishes them. */
bool cancel_outstanding(const unsigned char *id)
{
	bool found;

	lock_operations();
	found = is_occupied(id, ALL_QUEUES);
	for (struct operation *operation = operations; operation; operation = operation->next)
		operation->cancelled |= occupies(operation, id, ALL_QUEUES);
	unlock_operations();
	return found;
}

/* A program that cancels a call may have freed its variables; their values are 0 already. */
static int report(struct operation *operation)
{
	struct call *call = &operation->call;
	int rc = operation->cancelled ? CM_CONVERSATION_CANCELLED : operation->rc;

	if (operation->cancelled) {
		memset(call->outputs, 0, sizeof(call->outputs));
		call->map_length.at = NULL;
	}
	deliver(call, rc);
	return rc;
}

static void finish(struct core_op *op)
{
	struct operation *operation = (void *)((char *)op - offsetof(struct operation, call.op));
	void (*callback)(unsigned char *user_field) = operation->how.callback;
	const struct extras *extras = op->conv->cpic;

	/* The result is about to replace the CM_OPERATION_INCOMPLETE that the caller must read. */
	core_pass_gate(&operation->gate, 0);
	operation->rc = conclude(&operation->call, op->result.rc);
	lock_operations();
	operation->finished = true;
	if (callback)
		unlink_operation(operation);
	/* Once it is collected, the program may close the event. */
	if (extras->event)
		eventfd_write((intptr_t)extras->event, 1);
	pthread_cond_broadcast(&changed);
	unlock_operations();

	if (callback) {
		report(operation);
		callback(operation->how.user_field);
		free(operation);
	}
}

/* False if its queue has one already. */
static bool enqueue(struct operation *operation)
{
	bool alone;

	lock_operations();
	alone = !is_occupied(operation->call.id, operation->occupies);
	if (alone)
		*link_to(NULL) = operation;
	unlock_operations();
	return alone;
}

static int begin(struct call *call, const struct processing *how, unsigned int queues)
{
	struct operation *operation = malloc(sizeof(*operation));
	int rc = CM_OPERATION_NOT_ACCEPTED;
	struct core_gate *gate;

	if (!operation)
		return core_failure("cannot begin a call");
	*operation = (struct operation){ .call = *call, .how = *how, .occupies = queues };
	operation->call.op.done = finish;
	operation->call.op.calls_program = how->callback;
	gate = how->callback ? &operation->gate : NULL;
	if (call->conv->set.sync_level == CM_SYNC_POINT)
		operation->thread = pthread_self();
	if (!how->callback && !how->ooid)
		operation->call.return_code.at = NULL;

	if (enqueue(operation)) {
		deliver(call, CM_OPERATION_INCOMPLETE);
		if (gate)
			core_close_gate(gate);
		rc = core_run(call->conv, &operation->call.op);
		if (rc == CM_OPERATION_INCOMPLETE) {
			call->gate = gate;
			return rc;
		}
		if (gate)
			core_open_gate(gate);
		lock_operations();
		unlink_operation(operation);
		unlock_operations();
		call->op = operation->call.op;
		conclude(call, rc);
	}
	free(operation);
	return rc;
}

static int queue_of(const struct call *call)
{
	switch (call->op.kind) {
	case CORE_ALLOCATE:
	case CORE_ACCEPT:
		return CM_INITIALIZATION_QUEUE;
	case CORE_SEND_EXPEDITED:
		return CM_EXPEDITED_SEND_QUEUE;
	case CORE_RECEIVE_EXPEDITED:
		return CM_EXPEDITED_RECEIVE_QUEUE;
	default:
		if (call->conv->set.send_receive_mode == CM_HALF_DUPLEX)
			return CM_SEND_RECEIVE_QUEUE;
		return call->op.kind == CORE_RECEIVE ? CM_RECEIVE_QUEUE : CM_SEND_QUEUE;
	}
}

/* Carry out call->op in the way that the program has chosen for its queue. */
int run_operation(struct call *call)
{
	const struct extras *extras = call->conv->cpic;

	if (extras && extras->level != LEVEL_UNCHOSEN) {
		int queue = queue_of(call);
		bool whole = extras->level == LEVEL_CONVERSATION;
		const struct processing *how = whole ? &extras->whole : &extras->queues[queue];
		/* cmwait cannot say which call it reports, and nothing can precede the start. */
		unsigned int queues = whole || queue == CM_INITIALIZATION_QUEUE ? ALL_QUEUES :
										  1U << queue;

		if (how->mode == CM_NON_BLOCKING)
			return begin(call, how, queues);
		if (is_outstanding_on(call->id, queues))
			return CM_OPERATION_NOT_ACCEPTED;
	}
	return conclude(call, core_run(call->conv, &call->op));
}

static int choose_level(struct call *call, unsigned int level)
{
	struct extras *extras = extras_of(call->conv);

	if (!extras)
		return CM_PRODUCT_SPECIFIC_ERROR;
	if (extras->level != LEVEL_UNCHOSEN && extras->level != level)
		return refuse(call, CM_PROGRAM_PARAMETER_CHECK,
			      "a conversation uses either cmspm or the calls for queues");
	extras->level = level;
	return CM_OK;
}

int set_processing_mode(struct call *call)
{
	int mode = call->in[0];
	int rc = within(mode, CM_BLOCKING, CM_NON_BLOCKING) ?
		 choose_level(call, LEVEL_CONVERSATION) : bad_value(call);

	if (!rc)
		extras_of(call->conv)->whole.mode = mode;
	return rc;
}

static int new_ooid(void)
{
	static unsigned int count;

	return __atomic_fetch_add(&count, 1, __ATOMIC_RELAXED) % INT_MAX + 1;
}

static bool has_queue(int send_receive_mode, int queue)
{
	if (send_receive_mode == CM_FULL_DUPLEX)
		return queue != CM_SEND_RECEIVE_QUEUE;
	return queue != CM_SEND_QUEUE && queue != CM_RECEIVE_QUEUE;
}

/* Or else calls that the program has made non-blocking would block. */
bool queues_suit(const struct conversation *conv, int send_receive_mode)
{
	const struct extras *extras = conv->cpic;

	for (int queue = 0; extras && queue < QUEUES; queue++)
		if (extras->queues[queue].mode == CM_NON_BLOCKING &&
		    !has_queue(send_receive_mode, queue))
			return false;
	return true;
}

/* Until a conversation is accepted, it may turn out to have any queue. */
static int set_queue(struct call *call, int mode, void *callback, const unsigned char *user_field)
{
	int name = call->in[0], rc;
	struct processing *queue;

	if (!within(name, 0, QUEUES - 1) || !within(mode, CM_BLOCKING, CM_NON_BLOCKING))
		return bad_value(call);
	if (call->conv->fd >= 0 && !has_queue(call->conv->set.send_receive_mode, name))
		return refuse(call, CM_PROGRAM_PARAMETER_CHECK,
			      "the send-receive mode has no such queue");
	rc = choose_level(call, LEVEL_QUEUE);
	if (rc)
		return rc;

	queue = &extras_of(call->conv)->queues[name];
	if (mode == CM_NON_BLOCKING && !callback) {
		call->out[0] = queue->ooid ?: new_ooid();
		if (!core_can_hold(call->outputs[0], call->out[0]))
			return result_too_large(call);
		queue->ooid = call->out[0];
	}
	queue->mode = mode;
	queue->callback = callback;
	memcpy(queue->user_field, user_field, sizeof(queue->user_field));
	return CM_OK;
}

int set_queue_mode(struct call *call)
{
	return set_queue(call, call->in[1], NULL, call->bytes[0]);
}

int set_queue_callback(struct call *call)
{
	return set_queue(call, call->bytes[0] ? CM_NON_BLOCKING : CM_BLOCKING, call->bytes[0],
			 call->bytes[1]);
}

/* The rest works under the lock. CM_UNSUCCESSFUL means that there is something to wait for. */
static int find_finished(int ooid, struct operation **found)
{
	int rc = CM_PROGRAM_STATE_CHECK;

	for (*found = operations; *found; *found = (*found)->next) {
		if ((*found)->how.callback || (*found)->how.ooid != ooid)
			continue;
		if ((*found)->finished)
			return CM_OK;
		rc = CM_UNSUCCESSFUL;
	}
	return rc;
}

static int collect(struct operation *operation)
{
	int rc = report(operation);

	unlink_operation(operation);
	free(operation);
	return rc;
}

static int look_for_conversation(struct call *call)
{
	struct operation *operation;
	int rc = find_finished(0, &operation);

	if (!rc)
		memcpy(call->bytes[0], operation->call.id, CM_CID_SIZE);
	if (!rc && call->type->id == CM_CMWAIT)
		call->out[0] = collect(operation);
	return rc;
}

/*
 * COBOL does not describe the members of a list that is passed as a group. They are taken to be
 * like the return code, or like the count of completed calls if the return code is RETURN-CODE.
 */
static struct parameter member(const struct call *call, unsigned char *list, int index)
{
	struct parameter integer = parameter_at(call, list);

	if (integer.is_group)
		integer = call->return_code.is_return_code_register ? call->outputs[0] :
								      call->return_code;
	integer.at = list + index * integer.size;
	return integer;
}

static int look_for_ooids(struct call *call)
{
	unsigned char *ooids = call->bytes[0], *indexes = call->bytes[1], *fields = call->bytes[2];
	int *count = &call->out[0];
	bool outstanding = false;

	for (int i = 0; i < call->in[0]; i++) {
		int ooid = get_int(member(call, ooids, i));
		struct operation *operation;
		int rc = ooid ? find_finished(ooid, &operation) : CM_PROGRAM_STATE_CHECK;

		outstanding |= rc == CM_UNSUCCESSFUL;
		if (rc)
			continue;
		memcpy(fields + *count * USER_FIELD_SIZE, operation->how.user_field,
		       USER_FIELD_SIZE);
		put_integer(member(call, indexes, (*count)++), i + 1);
		collect(operation);
	}
	return *count ? CM_OK : outstanding ? CM_UNSUCCESSFUL : CM_PROGRAM_STATE_CHECK;
}

static void unlock_if_cancelled(void *unused)
{
	unlock_operations();
}

/* False once the deadline, if there is one, has passed */
static bool sleep_until(const struct timespec *deadline)
{
	int err;

	pthread_cleanup_push(unlock_if_cancelled, NULL);
	err = deadline ? pthread_cond_clockwait(&changed, &lock, CLOCK_MONOTONIC, deadline) :
			 pthread_cond_wait(&changed, &lock);
	pthread_cleanup_pop(false);
	return err != ETIMEDOUT;
}

static int await(struct call *call, int (*look)(struct call *call), int timeout_ms)
{
	struct timespec deadline;
	long long ns;
	int rc;

	if (timeout_ms && core_in_callback())
		return refuse(call, CM_PROGRAM_STATE_CHECK, "a callback cannot wait");
	clock_gettime(CLOCK_MONOTONIC, &deadline);
	ns = deadline.tv_nsec + (long long)timeout_ms * NS_PER_MS;
	deadline.tv_sec += ns / NS_PER_SECOND;
	deadline.tv_nsec = ns % NS_PER_SECOND;

	lock_operations();
	do {
		rc = look(call);
	} while (rc == CM_UNSUCCESSFUL && timeout_ms &&
		 sleep_until(timeout_ms == XC_HOLD_FOREVER ? NULL : &deadline));
	unlock_operations();
	if (rc == CM_UNSUCCESSFUL && timeout_ms) {
		core_catch_up();
		lock_operations();
		rc = look(call);
		unlock_operations();
	}
	return rc == CM_PROGRAM_STATE_CHECK ? refuse(call, rc, "no such call is outstanding") : rc;
}

int wait_for_conversation(struct call *call)
{
	return await(call, look_for_conversation, XC_HOLD_FOREVER);
}

int check_for_completion(struct call *call)
{
	return await(call, look_for_conversation, 0);
}

int wait_for_completion(struct call *call)
{
	if (call->in[0] < 1 || call->in[1] < XC_HOLD_FOREVER)
		return bad_value(call);
	if (!core_can_hold(call->outputs[0], call->in[0]) ||
	    !core_can_hold(member(call, call->bytes[1], 0), call->in[0]))
		return result_too_large(call);
	return await(call, look_for_ooids, call->in[1]);
}
