// SPDX-License-Identifier: LGPL-2.1-or-later
/* Carrying out a request: at once, or in the background with an ECB to post. */
#include <byteswap.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include <sna/atbpbc.h>

#include "atb.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct request *pending;
static __thread int cancel_state;

void lock_atb(void)
{
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
	pthread_mutex_lock(&lock);
}

bool lock_atb_briefly(void)
{
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
	return core_lock_briefly(&lock);
}

void unlock_atb(void)
{
	pthread_mutex_unlock(&lock);
	pthread_setcancelstate(cancel_state, NULL);
}

static void prepare_fork(void)
{
	lock_atb();
	exit_before_fork();
}

/* What was pending is the parent's to finish. */
static void start_child(void)
{
	pending = NULL;
	forget_exits();
	exit_after_fork();
	unlock_atb();
}

static void __attribute__((constructor)) survive_fork(void)
{
	pthread_atfork(prepare_fork, unlock_atb, start_child);
}

/* Under the lock. NULL without memory. */
struct own *own(struct conversation *conv)
{
	if (!conv->atb)
		conv->atb = calloc(1, sizeof(struct own));
	return conv->atb;
}

/* Under the lock. Without memory for this, an exit abends the conversation. */
void mark_as_started(struct conversation *conv)
{
	if (own(conv))
		own(conv)->started = true;
}

/* Under the lock */
bool has_pending_request(const struct conversation *conv)
{
	const struct request *request = pending;

	while (request && request->op.conv != conv)
		request = request->next;
	return request;
}

/* Without an ECB, only its first four bytes exist. */
bool read_notify_type(struct request *request)
{
	struct parameter notify = request->p.notify;
	size_t size = notify.item_size ?: sizeof(struct atb_notify);
	long long type = get(notify);

	if (type == ATB_NOTIFY_TYPE_NONE)
		return true;
	/* COBOL does not say how the members of a group are kept, and need not align them. */
	if (notify.item_size && type == bswap_32(ATB_NOTIFY_TYPE_ECB))
		type = ATB_NOTIFY_TYPE_ECB;
	if (type != ATB_NOTIFY_TYPE_ECB ||
	    (size != sizeof(struct atb_notify) && size != sizeof(int) + sizeof(void *)))
		return false;
	memcpy(&request->ecb, (char *)notify.at + size - sizeof(void *), sizeof(void *));
	return request->ecb;
}

/* For a service that never has to wait */
int notify(struct request *request, int rc)
{
	if (!request->ecb)
		return rc;
	put(request->p.rc, ATB_OK);
	atb_post(request->ecb, rc);
	return ACCEPTED;
}

static void complete(struct request *request, bool cleaned_up)
{
	struct request **link = &pending;
	int rc = NEVER_POSTED;

	lock_atb();
	while (*link != request)
		link = &(*link)->next;
	*link = request->next;
	if (!request->dropped && !cleaned_up)
		rc = request->finish(request);
	if (rc != NEVER_POSTED)
		atb_post(request->ecb, rc);
	unlock_atb();
	free(request);
}

/* What this process did not cancel itself, another has cleaned up. */
static void on_done(struct core_op *op)
{
	complete((struct request *)op, op->result.rc == SNA_RC_CANCELLED && !op->conv->abended &&
		 op->error != ETIMEDOUT);
}

static bool start(const struct request *original, struct conversation *conv)
{
	struct request *request = malloc(sizeof(*request));
	bool listed;

	if (!request)
		return false;
	*request = *original;
	request->op.done = on_done;
	if (request->op.name)
		request->op.name = &request->name;

	lock_atb();
	listed = own(conv);
	if (listed) {
		request->next = pending;
		pending = request;
		exit_on_request(conv);
	}
	unlock_atb();
	if (!listed) {
		free(request);
		return false;
	}
	put(request->p.rc, ATB_OK);
	if (core_run(conv, &request->op) != SNA_RC_INCOMPLETE)
		complete(request, false);
	return true;
}

static int finish_here(struct request *request)
{
	int rc;

	lock_atb();
	rc = request->finish(request);
	unlock_atb();
	core_put(request->op.conv);
	return rc;
}

static void on_thread_cancelled(void *arg)
{
	struct request *request = arg;

	request->op.result.rc = SNA_RC_CANCELLED;
	if (request->op.kind == CORE_ACCEPT)
		finish_here(request);
	else
		core_put(request->op.conv);
}

/* A call that is cancelled stays counted, as nobody knows how far it has come. */
static void run_here(struct request *request)
{
	struct own *mine = request->op.conv->atb;

	if (mine)
		mine->calls++;
	pthread_cleanup_push(on_thread_cancelled, request);
	core_run(request->op.conv, &request->op);
	pthread_cleanup_pop(false);
	if (mine)
		mine->calls--;
}

/* Run its operation, and let go of @conv. */
int perform(struct request *request, struct conversation *conv)
{
	request->op.conv = conv;
	if (!request->ecb) {
		run_here(request);
		return finish_here(request);
	}
	if (start(request, conv)) {
		core_put(conv);
		return ACCEPTED;
	}
	request->op.error = errno;
	request->op.result.rc = core_failure("cannot start an asynchronous request");
	return finish_here(request);
}

/*
 * After ABNDTIME. The ECB is posted here and not when the core finishes the request,
 * because a program may give up its storage as soon as ABNDTIME has returned.
 */
void cancel_post_on_receipt(struct conversation *conv)
{
	lock_atb();
	for (struct request *request = pending; request; request = request->next) {
		if (request->op.conv != conv || request->op.kind != CORE_AWAIT_DATA ||
		    request->dropped)
			continue;
		request->dropped = true;
		atb_post(request->ecb, report(&(struct request){
			.service = request->service,
			.op = { CORE_AWAIT_DATA, .conv = conv, .result.rc = SNA_RC_CANCELLED },
		}));
	}
	unlock_atb();
}

/* From now on, those of the selected conversations store no result and post no ECB. */
void drop_requests(bool (*selects)(const struct conversation *, const void *), const void *arg)
{
	lock_atb();
	for (struct request *request = pending; request; request = request->next) {
		if (selects(request->op.conv, arg)) {
			request->dropped = true;
			own(request->op.conv)->interrupted = true;
		}
	}
	unlock_atb();
}
