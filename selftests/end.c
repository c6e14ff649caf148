// SPDX-License-Identifier: GPL-2.0
/* How a conversation ends while its program lives. */
#include "lib/case.h"
#include "lib/hosts.h"

#define BOTH_EXACT	(EXACT | PARTNER_EXACT)
#define INSIDE_RECORD	0		/* as a state: Send, with a record open */

static const int states[] = {
	INSIDE_RECORD, SNA_STATE_SEND, SNA_STATE_SEND_PENDING, SNA_STATE_RECEIVE,
	SNA_STATE_CONFIRM, SNA_STATE_CONFIRM_SEND, SNA_STATE_CONFIRM_DEALLOCATE,
};

static const int abend_rcs[] = {
	[SNA_DEALLOC_ABEND_PROG] = 17, [SNA_DEALLOC_ABEND_SVC] = 30, [SNA_DEALLOC_ABEND_TIMER] = 31,
};

static bool exists(int flags, int state)
{
	return (state < SNA_STATE_CONFIRM || (flags & CONFIRM)) &&
	       (state != INSIDE_RECORD || (flags & BASIC));
}

static struct pair pair_in(int flags, int state)
{
	struct pair p = pair(flags);

	if (state == INSIDE_RECORD)
		EQ(send(p.a, "\0\11a", 3, MSG_MORE), 3);
	else
		enter_state(p, state);
	return p;
}

static bool has_turn(int state)
{
	return state == SNA_STATE_SEND || state == SNA_STATE_SEND_PENDING;
}

/* Whatever the partner was doing, it is told, once it has read what was flushed. */
static void partner_hears_abend(struct pair p, int state, int rc)
{
	if (state == INSIDE_RECORD)
		EQ(call_read(p.b), 3);
	hear_end(p.b, rc);
}

static void partner_hears_normal_end(struct pair p, bool confirms)
{
	if (confirms) {
		hear_status(p.b, SNA_RECEIVED_CONFIRM_DEALLOCATE);
		EQ(verb(p.b, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
	}
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);
}

static void deallocate_in(int flags, int state, int type)
{
	bool confirms = type == SNA_DEALLOC_CONFIRM ||
			(type == SNA_DEALLOC_SYNC_LEVEL && (flags & CONFIRM));
	struct pair p = pair_in(BOTH_EXACT | flags, state);
	int rc = verb(p.a, SNA_VERB_DEALLOCATE, type);

	if (type >= SNA_DEALLOC_ABEND_PROG) {
		EQ(rc, SNA_RC_OK);
		partner_hears_abend(p, state, abend_rcs[type]);
	} else if (confirms && !(flags & CONFIRM)) {
		EQ(rc, SNA_RC_PARAMETER_CHECK);
	} else if (!has_turn(state)) {
		EQ(rc, SNA_RC_STATE_CHECK);
	} else {
		EQ(rc, confirms ? SNA_RC_INCOMPLETE : SNA_RC_OK);
		partner_hears_normal_end(p, confirms);
		rc = confirms ? outcome(p.a) : rc;
		EQ(rc, SNA_RC_OK);
	}

	if (rc) {
		EQ(status(p.a).state, state ?: SNA_STATE_SEND);
		EQ(ready(p.b) & (POLLIN | POLLERR), 0);
	} else {
		EQ(status(p.a).state, SNA_STATE_RESET);
		EQ(verb(p.a, SNA_VERB_DEALLOCATE, type), SNA_RC_PARAMETER_CHECK);
	}
	close(p.a);
	close(p.b);
}

static void close_in(int flags, int state, int type)
{
	struct pair p = pair_in(BOTH_EXACT | flags, state);

	set(p.a, SNA_DEALLOC_TYPE, type);
	close(p.a);
	if (type >= SNA_DEALLOC_ABEND_PROG)
		partner_hears_abend(p, state, abend_rcs[type]);
	else if (!has_turn(state) || (type == SNA_DEALLOC_CONFIRM && !(flags & CONFIRM)))
		partner_hears_abend(p, state, SNA_RC_ABEND_SVC);
	else
		partner_hears_normal_end(p, type != SNA_DEALLOC_FLUSH && (flags & CONFIRM));
	close(p.b);
}

static void in_each_type_and_state(void (*test)(int flags, int state, int type))
{
	static const int kinds[] = { 0, BASIC, CONFIRM, BASIC | CONFIRM };

	EACH(flags, kinds) {
		EACH(state, states) {
			for (int type = 0; type <= SNA_DEALLOC_ABEND_TIMER; type++) {
				context("flags %d, state %d, type %d", *flags, *state, type);
				if (exists(*flags, *state))
					test(*flags, *state, type);
			}
		}
	}
	EQ(conversations(), 0);
}

CASE(deallocate_each_type_in_each_state)
{
	in_each_type_and_state(deallocate_in);
}

CASE(close_each_type_in_each_state)
{
	in_each_type_and_state(close_in);
}

CASE(before_allocate)
{
	int fd = new_socket(EXACT);

	EQ(verb(fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_STATE_CHECK);
	EQ(verb(fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_TIMER), SNA_RC_OK);
	EQ(status(fd).state, SNA_STATE_RESET);
}

CASE(refused_confirmation_goes_on)
{
	for (int svc = 0; svc < 2; svc++) {
		struct pair p = pair(CONFIRM);
		struct thread thread;

		start_blocked(&thread, call_shutdown, p.a);
		EQ(call_read(p.b), 0);
		EQ(verb(p.b, SNA_VERB_SEND_ERROR, svc), SNA_RC_OK);
		EQ(join(&thread), -EREMOTEIO);
		EQ(status(p.a).rc, svc ? SNA_RC_SVC_ERROR_PURGING : SNA_RC_PROG_ERROR_PURGING);
		EQ(status(p.a).state, SNA_STATE_RECEIVE);
		say(p.b, "not yet", 0);
		hear(p.a, "not yet");
	}
}

CASE(abend_flushes_and_carries_log_data)
{
	char log[SNA_LOG_MAX + 1] = "";
	struct pair p = pair(0);

	for (int i = 0; i < SNA_LOG_MAX; i++)
		log[i] = 1 + i % 255;
	say(p.a, "one", 0);
	say(p.a, "two", MSG_MORE);
	set_log(p.a, log);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	hear(p.b, "one");
	EQ(ready(p.b) & (POLLERR | POLLHUP), 0);
	hear(p.b, "two");
	EQ(ready(p.b) & (POLLERR | POLLHUP), POLLERR | POLLHUP);
	EQ(status(p.b).rc, SNA_RC_ABEND_PROG);
	hear_end(p.b, SNA_RC_ABEND_PROG);
	EQ(status(p.b).sense, 0x08640000);
	has_partner_log(p.b, log);
	FAILS(write(p.b, "x", 1), ECONNRESET);
	hear_end(p.a, SNA_RC_CANCELLED);
}

CASE(abend_in_receive_purges)
{
	struct pair p = pair(0);
	struct thread writer;

	start_blocked(&writer, call_flood, p.a);
	set_log(p.b, "enough");
	EQ(verb(p.b, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	EQ(join(&writer), -ECONNRESET);
	has_partner_log(p.a, "enough");
	hear_end(p.b, SNA_RC_CANCELLED);
}

CASE(abend_cancels_a_blocked_call)
{
	static const struct {
		long (*call)(int fd);
		int state;
		long result;
	} calls[] = {
		{ call_read, SNA_STATE_RECEIVE, -ECANCELED },
		{ call_write, SNA_STATE_RECEIVE, -ECANCELED },
		{ call_flood, SNA_STATE_SEND, -ECANCELED },
		{ call_shutdown, SNA_STATE_SEND, -ECANCELED },
		{ call_confirm, SNA_STATE_SEND, SNA_RC_CANCELLED },
		{ call_send_error, SNA_STATE_RECEIVE, SNA_RC_CANCELLED },
	};

	EACH(row, calls) {
		struct pair p = pair_in(CONFIRM, row->state);
		struct thread thread;

		context("row %td", row - calls);
		start_blocked(&thread, row->call, p.a);
		EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_TIMER), SNA_RC_OK);
		EQ(join(&thread), row->result);
		while (call_read(p.b) > 0)
			;
		hear_end(p.b, SNA_RC_ABEND_TIMER);
	}
}

/* What was accepted is delivered in full, however long the receiver takes. */
CASE(accepted_data_comes_before_any_end)
{
	for (int type = SNA_DEALLOC_FLUSH; type <= SNA_DEALLOC_ABEND_TIMER; type++) {
		struct pair p = pair(CONFIRM);
		size_t total = fill_up(p.a);
		char record[0x1000];

		set(p.a, SNA_DEALLOC_TYPE, type);
		close(p.a);
		usleep(20000);
		for (; total; total -= sizeof(record))
			EQ(read(p.b, record, sizeof(record)), sizeof(record));
		EQ(read(p.b, record, sizeof(record)) < 0 ? errno : 0, errno_for(abend_rcs[type]));
	}
}

CASE(silent_partner_hears_at_once)
{
	struct pair p = pair_in(0, SNA_STATE_RECEIVE);
	char text[SNA_LOG_MAX + 1] = "";

	for (int i = 0; i < SNA_LOG_MAX; i++)
		text[i] = 'a' + i % 26;
	set_log(p.a, text);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	EQ(ready(p.b) & POLLERR, POLLERR);
	hear_end(p.b, SNA_RC_ABEND_PROG);
	/* On a link the UNBIND has nothing that another product would not expect. */
	has_partner_log(p.b, has_far_host ? "" : text);
}

CASE(send_error_does_not_hide_the_end)
{
	for (int type = SNA_DEALLOC_FLUSH; type <= SNA_DEALLOC_ABEND_TIMER; type++) {
		struct pair p = pair(PARTNER_EXACT);

		if (type == SNA_DEALLOC_CONFIRM)
			continue;
		say(p.a, "purged", 0);
		EQ(verb(p.a, SNA_VERB_DEALLOCATE, type), SNA_RC_OK);
		EQ(call_send_error(p.b), abend_rcs[type] ?: SNA_RC_DEALLOCATED_NORMAL);
	}
}

/* The tables allow FLUSH no code but 0, whatever has arrived. */
CASE(flush_reports_nothing)
{
	struct pair p = pair(BOTH_EXACT);

	EQ(verb(p.b, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);

	for (int talks_on = 0; talks_on < 2; talks_on++) {
		p = pair(BOTH_EXACT);
		EQ(call_send_error(p.b), SNA_RC_OK);
		EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);
		if (talks_on)
			say(p.b, "unread", 0);
		hear_end(p.b, talks_on ? SNA_RC_ABEND_SVC : SNA_RC_DEALLOCATED_NORMAL);
	}
}

CASE(confirmed_does_not_hide_an_abend)
{
	struct pair p = pair_in(BOTH_EXACT | CONFIRM, SNA_STATE_CONFIRM_DEALLOCATE);

	EQ(verb(p.b, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_SVC), SNA_RC_OK);
	EQ(verb(p.a, SNA_VERB_CONFIRMED, 0), SNA_RC_ABEND_SVC);
}

CASE(close_answers_a_refusal)
{
	for (int shutdown_first = 0; shutdown_first < 2; shutdown_first++) {
		struct pair p = pair(CONFIRM | NONBLOCK);

		if (shutdown_first)
			FAILS(shutdown(p.a, SHUT_RDWR), EINPROGRESS);
		close(p.a);
		EQ(call_read(p.b), 0);
		EQ(call_send_error(p.b), SNA_RC_OK);
		hear_end(p.b, SNA_RC_ABEND_SVC);
	}
}

CASE(only_the_last_close_counts)
{
	struct pair p = pair(0);
	int copy = dup(p.a);

	close(p.a);
	say(copy, "still here", 0);
	close(copy);
	hear(p.b, "still here");
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);
}

static void set_linger(int fd, int seconds)
{
	const struct linger linger = { true, seconds };

	EQ(setsockopt(fd, SOL_SOCKET, SO_LINGER, &linger, sizeof(linger)), 0);
}

CASE(linger)
{
	struct pair p = pair(CONFIRM);
	struct thread closer;
	long long since;

	set_linger(p.a, 100);
	start_blocked(&closer, call_close, p.a);
	EQ(call_read(p.b), 0);
	EQ(pthread_tryjoin_np(closer.id, NULL), EBUSY);
	EQ(shutdown(p.b, SHUT_RDWR), 0);
	EQ(join(&closer), 0);

	p = pair(CONFIRM);
	set_linger(p.a, 1);
	since = tick_ms();
	close(p.a);
	CHECK(now_ms() - since >= 990);
	EQ(call_read(p.b), 0);

	p = pair(0);
	set_linger(p.a, 0);
	close(p.a);
	hear_end(p.b, SNA_RC_ABEND_PROG);
}

CASE(idle_timeout_in_each_state)
{
	EACH(state, states) {
		struct pair p = pair_in(BOTH_EXACT | BASIC | CONFIRM, *state);
		long long since = tick_ms();

		context("state %d", *state);
		set(p.a, SNA_IDLE_TIMEOUT, 60);
		await(p.b, POLLRDHUP);
		CHECK(now_ms() - since >= 60);
		partner_hears_abend(p, *state, SNA_RC_ABEND_TIMER);
		hear_end(p.a, SNA_RC_CANCELLED);
		EQ(status(p.a).sense, 0x08640002);
	}
}

CASE(idle_timeout_set_before_allocate)
{
	int listener = listen_on("T", 0), fd = new_socket(EXACT);

	set(fd, SNA_IDLE_TIMEOUT, 20);
	EQ(connect_to(fd, address("", "T")), 0);
	hear_end(take(listener), SNA_RC_ABEND_TIMER);
}

CASE(traffic_defers_the_idle_timeout)
{
	struct pair p = pair(0), never = pair(0);
	long long last;

	set(never.a, SNA_IDLE_TIMEOUT, 1000);
	set(never.a, SNA_IDLE_TIMEOUT, 0);
	set(p.b, SNA_IDLE_TIMEOUT, 1000);
	for (int i = 0; i < 4; i++) {
		usleep(100000);
		last = tick_ms();
		say(p.a, "tick", 0);
	}
	await(p.a, POLLRDHUP);
	CHECK(now_ms() - last >= 1000);
	hear_end(p.a, SNA_RC_ABEND_TIMER);
	say(never.a, "alive", 0);
}

/* Pacing withheld, a confirmation never given, and the turn never given */
CASE(closed_conversations_are_dropped)
{
	struct pair pairs[] = { pair(0), pair(CONFIRM), pair_in(0, SNA_STATE_RECEIVE) };

	EQ(run(NULL, 0, "sna node set close_timeout 200"), 0);
	fill_up(pairs[0].a);
	EACH(p, pairs)
		close(p->a);
	EACH(p, pairs) {
		await(p->b, POLLRDHUP);
		while (call_read(p->b) > 0)
			;
		hear_end(p->b, SNA_RC_FAILURE_RETRY);
	}
}

CASE(closed_conversations_count)
{
	int listener = listen_on("T", 0), fd;

	EQ(run(NULL, 0, "sna node set closed_limit 2"), 0);
	EQ(seteuid(NOBODY), 0);
	for (int i = 0; i < 2; i++)
		close(dial("T", CONFIRM));
	fd = new_socket(0);
	FAILS(connect_to(fd, address("", "T")), EDQUOT);
	EQ(status(fd).rc, SNA_RC_ALLOCATE_RETRY);
	EQ(seteuid(0), 0);
	close(dial("T", 0));
	EQ(seteuid(NOBODY), 0);
	close(take(listener));
	EQ(connect_to(fd, address("", "T")), 0);
}

CASE(sessions_are_reused)
{
	struct pair p = pair(0);
	int listener = listen_on("T", 0);

	close(p.a);
	for (int i = 0; i < 600; i++) {
		p.a = new_socket(0);
		set(p.a, SNA_RETURN_CONTROL, SNA_RETURN_IMMEDIATE);
		EQ(connect_to(p.a, address("", "T")), 0);
		say(p.a, "ping", 0);
		p.b = take(listener);
		set(i & 1 ? p.a : p.b, SNA_DEALLOC_TYPE, i % 3 ? 0 : SNA_DEALLOC_ABEND_PROG);
		close(i & 1 ? p.a : p.b);
		close(i & 1 ? p.b : p.a);
	}
}

TEST_HARNESS_MAIN
