// SPDX-License-Identifier: GPL-2.0
/* libcpic's calls that do not block, cancelling, and servers with several names. */
#include <semaphore.h>
#include <sys/eventfd.h>
#include <sys/resource.h>

#include <sna/wincpic.h>

#include "lib/case.h"
#include "lib/cpic_helpers.h"

#define ROUNDS		50
#define FOREVER		XC_HOLD_FOREVER

/* A conversation, its partner's socket, and what an incomplete Receive fills in later */
struct waiter {
	struct cid c;
	int partner;
	struct received r;
};

static int listener;

static void connect_waiter(struct waiter *w)
{
	listener = listener ?: listen_on("T", 0);
	w->c = cm_allocated("T", CM_CONFIRM, CM_MAPPED_CONVERSATION);
	EQ(cm(cmflus, &w->c), CM_OK);
	w->partner = take(listener);
}

static void begin_receive(struct waiter *w)
{
	struct received *r = &w->r;

	cmrcv(w->c.id, r->bytes, &(CM_INT32){ sizeof(r->bytes) }, &r->data, &r->len, &r->status,
	      &r->rts, &r->rc);
	EQ(r->rc, CM_OPERATION_INCOMPLETE);
}

static void start_waiter(struct waiter *w)
{
	connect_waiter(w);
	EQ(cm_with(cmspm, &w->c, CM_NON_BLOCKING), CM_OK);
	begin_receive(w);
}

/* The return code of the next call to complete, which must be one of @c's */
static int outcome_of(struct cid *c)
{
	struct cid whose;
	int rc = cm_get(cmwait, &whose);

	CHECK(rc < 0 || !memcmp(&whose, c, sizeof(whose)));
	return rc;
}

static void await_completion(void)
{
	struct cid whose;

	EVENTUALLY(cm(cmchck, &whose) == CM_OK);
}

static struct cid begin_accept(void)
{
	struct cid c;

	EQ(cm(cminic, &c), CM_OK);
	EQ(cm_with(cmspm, &c, CM_NON_BLOCKING), CM_OK);
	EQ(cm(cmacci, &c), CM_OPERATION_INCOMPLETE);
	return c;
}

CASE(conversation_level)
{
	struct waiter a, b;

	EQ(outcome_of(&a.c), -CM_PROGRAM_STATE_CHECK);
	start_waiter(&a);
	start_waiter(&b);
	EQ(cm(cmchck, &a.c), CM_UNSUCCESSFUL);
	EQ(cm(cmdeal, &a.c), CM_OPERATION_NOT_ACCEPTED);
	EQ(cm(cmrts, &a.c), CM_OK);

	/* Nothing shows before it is collected. */
	say(b.partner, "second", 0);
	await_completion();
	EQ(b.r.len, 0);
	EQ(cm_receive(&b.c, 1).rc, CM_OPERATION_NOT_ACCEPTED);
	EQ(outcome_of(&b.c), CM_OK);
	CHECK(b.r.len == 6 && b.r.data == CM_COMPLETE_DATA_RECEIVED);
	EQ(memcmp(b.r.bytes, "second", 6), 0);
	EQ(b.r.rc, CM_OPERATION_INCOMPLETE);

	EQ(verb(a.partner, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	await_completion();
	EQ(cm(cmdeal, &a.c), CM_OPERATION_NOT_ACCEPTED);
	EQ(outcome_of(&a.c), CM_DEALLOCATED_ABEND);
	EQ(cm(cmdeal, &a.c), CM_PROGRAM_PARAMETER_CHECK);

	/* What need not wait completes at once. */
	say(b.partner, "now", 0);
	EQ(cm_receive(&b.c, 10).len, 3);
	EQ(outcome_of(&b.c), -CM_PROGRAM_STATE_CHECK);
}

CASE(verbs_that_wait_for_the_partner)
{
	static unsigned char record[32767];
	CM_INT32 rts, rc;
	struct waiter w;
	int sent = 0;

	connect_waiter(&w);
	EQ(cm_with(cmspm, &w.c, CM_NON_BLOCKING), CM_OK);
	for (rc = CM_OK; !rc; sent++)
		cmsend(w.c.id, record, &(CM_INT32){ sizeof(record) }, &rts, &rc);
	EQ(rc, CM_OPERATION_INCOMPLETE);
	while (--sent)
		EQ(read(w.partner, record, sizeof(record)), sizeof(record));
	EQ(outcome_of(&w.c), CM_OK);

	EQ(cm(cmdeal, &w.c), CM_OPERATION_INCOMPLETE);
	EQ(read(w.partner, record, sizeof(record)), sizeof(record));
	EQ(read(w.partner, record, sizeof(record)), 0);
	EQ(shutdown(w.partner, SHUT_RDWR), 0);
	EQ(outcome_of(&w.c), CM_OK);
	EQ(cm_get(cmecs, &w.c), -CM_PROGRAM_PARAMETER_CHECK);
}

CASE(cancel)
{
	struct waiter w;

	for (int completes_first = 0; completes_first < 2; completes_first++) {
		start_waiter(&w);
		if (completes_first) {
			say(w.partner, "lost", 0);
			await_completion();
		}
		EQ(cm(cmcanc, &w.c), CM_OK);
		w.r.len = -1;
		EQ(cm(cmcanc, &w.c), CM_PROGRAM_PARAMETER_CHECK);
		EQ(outcome_of(&w.c), CM_CONVERSATION_CANCELLED);
		EQ(w.r.len, -1);
		hear_end(w.partner, SNA_RC_ABEND_SVC);
	}

	w.c = cm_allocated("T", CM_NONE, CM_BASIC_CONVERSATION);
	EQ(cm_text(cmsld, &w.c, "not sent"), CM_OK);
	EQ(cm(cmcanc, &w.c), CM_OK);
	w.partner = take(listener);
	hear_end(w.partner, SNA_RC_ABEND_SVC);
	has_partner_log(w.partner, "");
}

static CM_INT32 ooids[3], indexes[3];
static unsigned char fields[3][8];

/* How many completed, or the return code negated */
static int completions(CM_INT32 timeout)
{
	CM_INT32 count, rc;

	cmwcmp(ooids, &(CM_INT32){ ARRAY_SIZE(ooids) }, &timeout, indexes, &count, *fields, &rc);
	return rc ? -rc : count;
}

CASE(queue_level)
{
	struct waiter a, b;
	long long began;

	connect_waiter(&a);
	connect_waiter(&b);
	EQ(set_queue(&a.c, CM_RECEIVE_QUEUE, "        "), -CM_PROGRAM_PARAMETER_CHECK);
	ooids[0] = set_queue(&a.c, CM_SEND_RECEIVE_QUEUE, "first   ");
	ooids[2] = set_queue(&b.c, CM_SEND_RECEIVE_QUEUE, "second  ");
	CHECK(ooids[0] > 0 && ooids[2] > 0 && ooids[0] != ooids[2]);
	EQ(cm_with(cmspm, &a.c, CM_BLOCKING), CM_PROGRAM_PARAMETER_CHECK);
	EQ(completions(FOREVER), -CM_PROGRAM_STATE_CHECK);

	begin_receive(&a);
	begin_receive(&b);
	EQ(outcome_of(&a.c), -CM_PROGRAM_STATE_CHECK);
	EQ(completions(0), -CM_UNSUCCESSFUL);
	began = tick_ms();
	EQ(completions(20), -CM_UNSUCCESSFUL);
	CHECK(now_ms() - began >= 20);

	say(b.partner, "hi", 0);
	EQ(completions(FOREVER), 1);
	CHECK(indexes[0] == 3 && !memcmp(fields[0], "second  ", 8));
	CHECK(b.r.rc == CM_OK && b.r.len == 2);

	EQ(cm_with(cmsdt, &a.c, CM_DEALLOCATE_ABEND), CM_OK);
	EQ(cm(cmdeal, &a.c), CM_OK);
	EQ(completions(PATIENCE_MS), 1);
	CHECK(indexes[0] == 1 && a.r.rc == CM_CONVERSATION_CANCELLED);
	hear_end(a.partner, SNA_RC_ABEND_PROG);
}

static sem_t called;

/* It echoes one record, and so starts a call from a callback. */
static void on_completion(unsigned char *user_field)
{
	struct waiter *w;

	memcpy(&w, user_field, sizeof(w));
	EQ(outcome_of(&w->c), -CM_PROGRAM_STATE_CHECK);
	if (w->r.rc == CM_OK) {
		EQ(w->r.status, CM_SEND_RECEIVED);
		EQ(cm_send(&w->c, w->r.bytes, w->r.len), CM_OK);
		begin_receive(w);
	}
	sem_post(&called);
}

CASE(callback)
{
	struct waiter w, *user_field = &w;
	CM_INT32 rc;

	sem_init(&called, 0, 0);
	connect_waiter(&w);
	cmsqcf(w.c.id, &(CM_INT32){ CM_SEND_RECEIVE_QUEUE }, on_completion,
	       (unsigned char *)&user_field, &rc);
	EQ(rc, CM_OK);
	begin_receive(&w);
	say(w.partner, "echo", MSG_MORE);
	hear(w.partner, "echo");
	EQ(sem_wait(&called), 0);
	EQ(cm(cmcanc, &w.c), CM_OK);
	EQ(sem_wait(&called), 0);
	EQ(w.r.rc, CM_CONVERSATION_CANCELLED);
}

CASE(windows_event_and_cleanup)
{
	CM_EVENT_HANDLE event = (void *)(intptr_t)eventfd(0, 0), seen;
	WCPICDATA data;
	struct waiter w;
	CM_INT32 rc;

	EQ(WinCPICCleanup(), false);
	EQ(WinCPICStartup(0x0001, &data) + WinCPICStartup(0x0101, &data), 0);
	EQ(data.wVersion, 0x0101);
	start_waiter(&w);
	WinCPICSetEvent(w.c.id, &event, &rc);
	WinCPICExtractEvent(w.c.id, &seen, &rc);
	CHECK(seen == event);
	EQ(ready((intptr_t)event) & POLLIN, 0);
	say(w.partner, "hi", 0);
	await((intptr_t)event, POLLIN);
	EQ(outcome_of(&w.c), CM_OK);

	CHECK(WinCPICCleanup());
	EQ(cm_get(cmecs, &w.c), CM_RECEIVE_STATE);
	CHECK(WinCPICCleanup());
	hear_end(w.partner, SNA_RC_ABEND_SVC);
}

CASE(server_with_several_names)
{
	struct cid c;
	int partner;

	EQ(cm_name(cmsltp, "ONE") + cm_name(cmsltp, "TWO"), CM_OK);
	EQ(cm_name(cmsltp, "NOT ONE"), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_name(cmrltp, "THREE"), CM_PROGRAM_PARAMETER_CHECK);

	/* What is set early holds for a basic conversation, and is dropped for a mapped one. */
	for (int basic = 0; basic < 2; basic++) {
		c = begin_accept();
		EQ(cm_with(cmsf, &c, CM_FILL_BUFFER) + cm_text(cmsld, &c, "early"), CM_OK);
		partner = dial(basic ? "TWO" : "ONE", basic ? BASIC : 0);
		EQ(send(partner, "\0\4hi", 4, MSG_MORE), 4);
		EQ(shutdown(partner, SHUT_WR), 0);
		EQ(outcome_of(&c), CM_OK);
		CHECK(cm_extracts(cmetpn, &c, basic ? "TWO" : "ONE"));
		EQ(cm_receive(&c, 4).data, basic ? CM_DATA_RECEIVED : CM_COMPLETE_DATA_RECEIVED);
		EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_ABEND) + cm(cmdeal, &c), CM_OK);
		hear_end(partner, SNA_RC_ABEND_PROG);
		has_partner_log(partner, basic ? "early" : "");
	}

	c = begin_accept();
	for (int i = 0; i < 20; i++) {
		usleep(2000);		/* for the library's thread to be in poll() */
		EQ(cm_name(cmrltp, "ONE"), CM_OK);
		hear_end(dial("ONE", 0), SNA_RC_TP_UNKNOWN);
		EQ(cm_name(cmsltp, "ONE"), CM_OK);
	}
	EQ(cm_name(cmrltp, XC_RELEASE_ALL), CM_OK);
	EQ(outcome_of(&c), CM_PROGRAM_STATE_CHECK);
	EQ(cm(cmdeal, &c), CM_OK);
}

CASE(child_leaves_outstanding_calls_alone)
{
	struct waiter w, own;
	pid_t pid;

	start_waiter(&w);
	pid = spawn();
	if (!pid) {
		EQ(outcome_of(&w.c), -CM_PROGRAM_STATE_CHECK);
		start_waiter(&own);
		say(own.partner, "child", 0);
		_exit(outcome_of(&own.c));
	}
	EQ(reap(pid), 0);
	say(w.partner, "parent", 0);
	EQ(outcome_of(&w.c), CM_OK);
	EQ(w.r.len, 6);
}

static struct cid blocked;

static long blocking_accept(int unused)
{
	return cm(cmaccp, &blocked);
}

static long blocking_receive(int unused)
{
	return cm_receive(&blocked, 1).rc;
}

static long blocking_wait(int unused)
{
	return cm_get(cmwait, &blocked);
}

static void cancel_thread_in(long (*call)(int unused))
{
	struct thread thread;

	start_blocked(&thread, call, 0);
	EQ(pthread_cancel(thread.id), 0);
	join(&thread);
}

CASE(threads_can_be_cancelled)
{
	struct waiter w;
	int partner;

	EQ(cm_name(cmsltp, "IN"), CM_OK);
	cancel_thread_in(blocking_accept);
	partner = dial("IN", 0);
	EQ(verb(partner, SNA_VERB_FLUSH, 0), SNA_RC_OK);
	EQ(cm(cmaccp, &blocked), CM_OK);
	cancel_thread_in(blocking_receive);
	say(partner, "x", 0);
	EQ(blocking_receive(0), CM_OK);

	start_waiter(&w);
	cancel_thread_in(blocking_wait);
	say(w.partner, "x", 0);
	EQ(outcome_of(&w.c), CM_OK);
}

/* KB824848. The mode has two sessions, so losing any would soon stop it. */
CASE(accept_is_cancelled_as_the_attach_arrives)
{
	configure("mode set \"\" limit 2\n");
	for (int round = 0; round < ROUNDS; round++) {
		enum { CANCEL_FIRST, ATTACH_FIRST, RACE, ORDERS } order = round % ORDERS;
		struct sna_result result;
		struct cid c;
		int partner;

		EQ(cm_name(cmsltp, "T"), CM_OK);
		c = begin_accept();
		partner = dial("T", EXACT);
		if (order == CANCEL_FIRST)
			EQ(cm(cmcanc, &c), CM_OK);
		say(partner, "hi", 0);
		if (order == ATTACH_FIRST)
			await_completion();
		if (order != CANCEL_FIRST)
			EQ(cm(cmcanc, &c), CM_OK);
		EQ(outcome_of(&c), CM_CONVERSATION_CANCELLED);
		EQ(cm_name(cmrltp, "T"), CM_OK);

		receive(partner, NULL, 0, 0, &result);
		CHECK(result.rc == SNA_RC_TP_UNAVAILABLE_RETRY ? order != ATTACH_FIRST :
		      result.rc == SNA_RC_ABEND_SVC && order != CANCEL_FIRST);
		close(partner);
	}
}

static struct cid begin_allocate(void)
{
	struct cid c = cm_init("T");

	EQ(cm_text(cmspln, &c, PEER_LU) + cm_with(cmspm, &c, CM_NON_BLOCKING), CM_OK);
	EQ(cm(cmallc, &c), CM_OPERATION_INCOMPLETE);
	EQ(cm_text(cmsmn, &c, "#INTER"), CM_OPERATION_NOT_ACCEPTED);
	return c;
}

/* KB328289 */
CASE(cancelled_allocate_leaves_nothing_behind)
{
	struct peer peer = peer_open(0);
	struct cid c = begin_allocate();
	struct waiter w;

	/* The node's worker sends the BIND, and sends none for an allocation that has gone. */
	EVENTUALLY(!run(NULL, 0, "sna session show | grep -q 'state binding'"));
	EQ(cm(cmcanc, &c), CM_OK);
	EQ(outcome_of(&c), CM_CONVERSATION_CANCELLED);
	connect_waiter(&w);
	CHECK(cm_extracts(cmepln, &w.c, "LOCAL.LINUX"));
	peer_accepts_bind(&peer);
	hears(&peer, 1, "4b 90 01" LUSTAT);
	hears_nothing(&peer);
	EQ(outcome_of(&c), -CM_PROGRAM_STATE_CHECK);
}

/* KB814477 */
CASE(allocate_is_cancelled_after_an_outage)
{
	struct peer peer = peer_open(0);
	struct cid c = begin_allocate();

	peer_hears_bind(&peer);
	peer_close(&peer);
	EQ(cm(cmcanc, &c), CM_OK);
	EQ(outcome_of(&c), CM_CONVERSATION_CANCELLED);

	peer = peer_open(0);
	c = begin_allocate();
	peer_accepts_bind(&peer);
	EQ(outcome_of(&c), CM_OK);
	EQ(cm(cmflus, &c), CM_OK);
	peer_next(&peer);
}

static long initialize_and_cancel(int count)
{
	while (count--) {
		struct cid c = cm_init("T");

		EQ(cm_with(cmspm, &c, CM_NON_BLOCKING) + cm(cmcanc, &c), CM_OK);
	}
	return 0;
}

static struct waiter waiters[ROUNDS];

static long answer_or_cancel(int unused)
{
	EACH(w, waiters) {
		if ((w - waiters) % 2)
			EQ(cm(cmcanc, &w->c), CM_OK);
		else
			say(w->partner, "hi", 0);
	}
	return 0;
}

/* Q248498 */
CASE(cancels_and_completions_on_several_threads)
{
	struct thread starter, answerer;
	int cancelled = 0;

	configure("mode set \"\" limit 200\n");
	EACH(w, waiters)
		start_waiter(w);
	start(&starter, initialize_and_cancel, 10 * ROUNDS);
	start(&answerer, answer_or_cancel, 0);
	for (int i = 0; i < ROUNDS; i++) {
		struct cid whose;
		int rc = cm_get(cmwait, &whose);

		CHECK(rc == CM_OK || rc == CM_CONVERSATION_CANCELLED);
		cancelled += rc != CM_OK;
	}
	EQ(join(&starter) + join(&answerer), 0);
	EQ(cancelled, ROUNDS / 2);
	EQ(outcome_of(&waiters->c), -CM_PROGRAM_STATE_CHECK);
}

/* KB2750609. With few descriptors, anything that is kept soon stops it. */
CASE(partners_end_frees_the_conversation)
{
	EQ(setrlimit(RLIMIT_NOFILE, &(struct rlimit){ ROUNDS / 2, ROUNDS / 2 }), 0);
	listener = listen_on("T", 0);
	for (int round = 0; round < 2 * ROUNDS; round++) {
		struct waiter w = { cm_allocated("T", CM_NONE, CM_MAPPED_CONVERSATION) };

		EQ(cm_with(cmspm, &w.c, CM_NON_BLOCKING) + cm_send(&w.c, "ask", 3), CM_OK);
		begin_receive(&w);
		w.partner = take(listener);
		hear(w.partner, "ask");
		say(w.partner, "reply", MSG_MORE);
		close(w.partner);
		EQ(outcome_of(&w.c), CM_DEALLOCATED_NORMAL);
		EQ(w.r.len, 5);
	}
}

TEST_HARNESS_MAIN
