// SPDX-License-Identifier: GPL-2.0
/* The rules for plain programs. Each is run many times, with the timing shifted. */
#include <sys/epoll.h>

#include "lib/case.h"

#define ROUNDS	40
#define CLIENTS	8

static void race(int flags, long (*client)(int fd), long (*server)(int fd))
{
	int listener = listen_on("RACE", 0);

	for (int round = 0; round < ROUNDS; round++) {
		struct thread thread;

		context("round %d", round);
		start(&thread, client, dial("RACE", flags));
		EQ(server(take(listener)), 0);
		EQ(join(&thread), 0);
	}
	close(listener);
}

#define SAY(fd, text)		(jitter(), say(fd, text, 0))
#define HEAR(fd, text)		(jitter(), hear(fd, text))
#define HEAR_END(fd, rc)	(jitter(), hear_end(fd, rc))
#define READ(fd)		(jitter(), call_read(fd))
#define CLOSE(fd)		(jitter(), close(fd))

static long asks_twice(int fd)
{
	SAY(fd, "");
	SAY(fd, "one");
	SAY(fd, "");
	HEAR(fd, "1");
	SAY(fd, "two");
	HEAR(fd, "2");
	return CLOSE(fd);
}

static long answers_twice(int fd)
{
	HEAR(fd, "one");
	SAY(fd, "1");
	HEAR(fd, "two");
	SAY(fd, "");
	SAY(fd, "2");
	EQ(READ(fd), 0);
	return CLOSE(fd);
}

/* Also: empty records are skipped, and the turn completes a close in Receive state. */
CASE(write_waits_for_the_turn)
{
	race(0, asks_twice, answers_twice);
	race(CONFIRM, asks_twice, answers_twice);
}

static long cuts_a_record(int fd)
{
	EQ(write(fd, "\0\3a", 3), 3);
	jitter();
	EQ(write(fd, "\0\11cut", 5), 5);
	return CLOSE(fd);
}

static long sees_no_cut_record(int fd)
{
	EQ(READ(fd), 3);
	HEAR_END(fd, SNA_RC_ABEND_SVC);
	return CLOSE(fd);
}

CASE(cut_record_is_not_returned)
{
	race(BASIC, cuts_a_record, sees_no_cut_record);
}

CASE(cut_long_record_is_not_returned)
{
	static char record[2000000];
	struct pair p = pair(NONBLOCK);

	CHECK(write(p.a, record, sizeof(record)) < sizeof(record));
	close(p.a);
	FAILS(read(p.b, record, sizeof(record)), ECONNABORTED);
}

/* A record that is ended by an empty send must still show its end. */
CASE(record_ends_with_an_empty_segment)
{
	static char record[2000000];
	struct pair p = pair(NONBLOCK);
	ssize_t left = write(p.a, record, sizeof(record)), len;
	struct sna_result result;

	while ((len = receive(p.b, record, 1024, MSG_DONTWAIT, &result)) > 0)
		left -= len;
	say(p.a, "", 0);
	EQ(receive(p.b, record, sizeof(record), 0, &result), left);
	EQ(result.data, SNA_DATA_COMPLETE);
}

CASE(peek_skips_what_a_read_would)
{
	static char record[2000000];
	struct pair p = pair(NONBLOCK | PARTNER_EXACT);
	struct sna_result result;

	CHECK(write(p.a, record, sizeof(record)) < sizeof(record));
	EQ(verb(p.a, SNA_VERB_FLUSH, 0), SNA_RC_OK);
	while (receive(p.b, record, sizeof(record), MSG_DONTWAIT, &result) > 0)
		;
	say(p.a, "", 0);
	say(p.a, "next", 0);
	set(p.b, SNA_EXACT, false);
	EQ(recv(p.b, record, sizeof(record), MSG_PEEK), 4);
	hear(p.b, "next");
}

static long writes_then_polls(int fd)
{
	set_nonblocking(fd, true);
	SAY(fd, "ask");
	do {
		jitter();
		await(fd, POLLIN);
	} while (call_read(fd) < 0 && errno == EAGAIN);
	EQ(status(fd).bytes_received, 6);
	return CLOSE(fd);
}

static long answers_and_closes(int fd)
{
	HEAR(fd, "ask");
	SAY(fd, "answer");
	return CLOSE(fd);
}

/* With confirmation, that is also a close which grants a request that was never read. */
CASE(poll_passes_the_turn)
{
	race(0, writes_then_polls, answers_and_closes);
	race(CONFIRM, writes_then_polls, answers_and_closes);
}

static long says_two_things(int fd)
{
	SAY(fd, "one");
	SAY(fd, "two");
	HEAR(fd, "word");
	return CLOSE(fd);
}

static long interrupts(int fd)
{
	HEAR(fd, "one");
	jitter();
	FAILS(call_write(fd), EDEADLK);
	HEAR(fd, "two");
	SAY(fd, "word");
	return CLOSE(fd);
}

CASE(write_meets_unread_data)
{
	race(0, says_two_things, interrupts);
}

static long expects_a_greeting(int fd)
{
	FAILS(READ(fd), ENODATA);
	SAY(fd, "ask");
	HEAR(fd, "answer");
	return CLOSE(fd);
}

CASE(turn_comes_back_empty)
{
	race(0, expects_a_greeting, answers_and_closes);
}

static long asks_for_a_word(int fd)
{
	SAY(fd, "ask");
	HEAR(fd, "word");
	SAY(fd, "thanks");
	return CLOSE(fd);
}

static long reads_while_it_writes(int fd)
{
	struct thread writer;

	HEAR(fd, "ask");
	set_nonblocking(fd, true);
	if (call_write(fd) < 0) {
		/* An event loop reads first. That must not give away the turn it waits for. */
		EQ(errno, EAGAIN);
		await(fd, POLLOUT);
		EQ(ready(fd), POLLOUT);
		FAILS(READ(fd), EAGAIN);
		set_nonblocking(fd, false);
		start(&writer, call_write, fd);
		EQ(join(&writer), 4);
	}
	set_nonblocking(fd, false);
	HEAR(fd, "thanks");
	return CLOSE(fd);
}

CASE(read_keeps_the_turn_for_a_write)
{
	race(0, asks_for_a_word, reads_while_it_writes);

	for (int round = 0; round < ROUNDS; round++) {
		struct thread reader, writer;
		struct pair p = pair(0);

		if (round & 1)
			start_blocked(&reader, call_read, p.b);
		start_blocked(&writer, call_write, p.b);
		if (!(round & 1))
			start_blocked(&reader, call_read, p.b);
		HEAR(p.a, "word");
		SAY(p.a, "thanks");
		EQ(join(&writer), 4);
		EQ(join(&reader), 6);
	}
}

CASE(blocking_read_gives_up_its_own_write)
{
	struct pair p = pair(0);
	struct thread thread;

	FAILS(send(p.b, "x", 1, MSG_DONTWAIT), EAGAIN);
	start(&thread, expects_a_greeting, p.a);
	answers_and_closes(p.b);
	EQ(join(&thread), 0);
}

CASE(write_of_another_process_is_given_up)
{
	struct pair p = pair(0);
	pid_t pid = spawn();

	if (!pid) {
		FAILS(send(p.b, "x", 1, MSG_DONTWAIT), EAGAIN);
		_exit(0);
	}
	EQ(reap(pid), 0);
	EQ(shutdown(p.a, SHUT_WR), 0);
	await(p.b, POLLIN);
	FAILS(recv(p.b, &pid, 1, MSG_DONTWAIT), EAGAIN);
	FAILS(call_read(p.a), ENODATA);
}

static long writes_a_basic_record(int fd)
{
	return write(fd, "\0\4ok", 4);
}

/* A read that has taken part of a record is the one to hear what comes next. */
CASE(write_does_not_overtake_a_read)
{
	for (int round = 0; round < ROUNDS; round++) {
		static const int smallest = 1;
		struct pair p = pair(BASIC);
		struct thread reader, writer;
		bool abends = round & 1;

		context("round %d", round);
		EQ(setsockopt(p.b, SOL_SOCKET, SO_RCVBUF, &smallest, sizeof(smallest)), 0);
		set(p.b, SNA_FILL, abends ? SNA_FILL_RECORD : SNA_FILL_BUFFER);
		for (int i = 0; i < 10; i++)
			EQ(write(p.a, i ? "ab" : "\0\26", 2), 2);
		EQ(write(p.a, "ab", 2 - abends), 2 - abends);
		start_blocked(&reader, call_read, p.b);
		start_blocked(&writer, writes_a_basic_record, p.b);
		if (abends)
			EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
		else
			EQ(shutdown(p.a, SHUT_WR), 0);
		EQ(join(&reader), abends ? -ECONNRESET : 22);
		EQ(join(&writer), abends ? -ECONNRESET : 4);
	}
}

CASE(next_read_or_write_confirms)
{
	for (int by_write = 0; by_write < 2; by_write++) {
		struct pair p = pair(CONFIRM);

		say(p.a, "one", 0);
		say(p.a, "two", 0);
		EQ(verb(p.a, SNA_VERB_CONFIRM, 0), SNA_RC_INCOMPLETE);
		hear(p.b, "one");
		hear(p.b, "two");
		EQ(ready(p.a), 0);
		set_nonblocking(p.b, true);
		FAILS(by_write ? call_write(p.b) : call_read(p.b), EAGAIN);
		EQ(outcome(p.a), SNA_RC_OK);
	}
}

static bool stored;

static long wants_it_stored(int fd)
{
	__atomic_store_n(&stored, false, __ATOMIC_SEQ_CST);
	SAY(fd, "data");
	jitter();
	EQ(shutdown(fd, SHUT_RDWR), 0);
	CHECK(__atomic_load_n(&stored, __ATOMIC_SEQ_CST));
	return CLOSE(fd);
}

static long stores(int fd)
{
	static int calls;

	HEAR(fd, "data");
	EQ(READ(fd), 0);
	EQ(READ(fd), 0);
	FAILS(call_write(fd), EPIPE);
	jitter();
	__atomic_store_n(&stored, true, __ATOMIC_SEQ_CST);
	if (calls++ & 1)
		EQ(shutdown(fd, SHUT_RDWR), 0);
	return CLOSE(fd);
}

CASE(only_shutdown_or_close_confirms_the_end)
{
	race(CONFIRM, wants_it_stored, stores);
}

static long hears_one_and_leaves(int fd)
{
	HEAR(fd, "one");
	return CLOSE(fd);
}

static long confirms_and_ends(int fd)
{
	SAY(fd, "one");
	jitter();
	EQ(call_confirm(fd), SNA_RC_OK);
	jitter();
	EQ(shutdown(fd, SHUT_RDWR), 0);
	return CLOSE(fd);
}

static long says_too_much(int fd)
{
	SAY(fd, "one");
	SAY(fd, "two");
	HEAR_END(fd, SNA_RC_ABEND_SVC);
	return CLOSE(fd);
}

CASE(close_in_receive_state)
{
	race(CONFIRM, confirms_and_ends, hears_one_and_leaves);
	race(0, says_too_much, hears_one_and_leaves);
}

CASE(shutdown_acts_as_close_and_wakes)
{
	struct pair p = pair(0);
	struct thread thread, ender;

	start_blocked(&thread, call_read, p.b);
	start_blocked(&ender, call_shutdown, p.b);
	EQ(join(&thread), -ECANCELED);
	hear_end(p.a, SNA_RC_DEALLOCATED_NORMAL);
	EQ(join(&ender), 0);
	EQ(shutdown(p.a, SHUT_RDWR), 0);
	FAILS(shutdown(p.b, SHUT_RDWR), ENOTCONN);

	p = pair(0);
	start_blocked(&thread, call_flood, p.a);
	FAILS(shutdown(p.a, SHUT_RDWR), ECANCELED);
	EQ(join(&thread), -ECANCELED);
	while (call_read(p.b) > 0)
		;
	hear_end(p.b, SNA_RC_ABEND_SVC);
	FAILS(shutdown(p.b, SHUT_RDWR), ECONNABORTED);

	p = pair(0);
	say(p.a, "unread", 0);
	FAILS(shutdown(p.b, SHUT_RDWR), ECANCELED);
	hear_end(p.a, SNA_RC_ABEND_SVC);
}

static void echo_client(int number)
{
	int fd = dial("ECHO", number & 1 ? CONFIRM : 0);
	char text[16];

	for (int i = 0; i < 20; i++) {
		sprintf(text, "%d.%d", number, i);
		SAY(fd, text);
		HEAR(fd, text);
	}
	_exit(0);
}

static void start_clients(void)
{
	for (int i = 0; i < CLIENTS; i++)
		if (!spawn())
			echo_client(i);
}

static void reap_all(void)
{
	for (int wstatus; wait(&wstatus) > 0; )
		EQ(wstatus, 0);
}

CASE(forking_server)
{
	int listener = listen_on("ECHO", 0);

	start_clients();
	for (int i = 0; i < CLIENTS; i++) {
		int fd = take(listener);
		char record[16];
		ssize_t len;

		if (!spawn()) {
			while ((len = read(fd, record, sizeof(record))) > 0)
				EQ(write(fd, record, len), len);
			_exit(len);
		}
		close(fd);
	}
	reap_all();
	EQ(conversations(), 0);
}

struct connection {
	int fd;
	ssize_t len;
	char record[16];
};

/* Until EAGAIN. False at the end of the conversation. */
static bool serve(struct connection *c)
{
	for (;; c->len = 0) {
		if (c->len <= 0)
			c->len = read(c->fd, c->record, sizeof(c->record));
		if (!c->len)
			return false;
		if (c->len < 0 || write(c->fd, c->record, c->len) < 0) {
			EQ(errno, EAGAIN);
			return true;
		}
	}
}

CASE(edge_triggered_server)
{
	struct epoll_event event = { .events = EPOLLIN | EPOLLET };
	int listener = listen_on("ECHO", NONBLOCK), epoll, fd;
	struct connection connections[CLIENTS] = {}, *next = connections;

	start_clients();
	epoll = epoll_create1(0);
	EQ(epoll_ctl(epoll, EPOLL_CTL_ADD, listener, &event), 0);
	for (int ended = 0; ended < CLIENTS; ) {
		struct connection *c;

		EQ(epoll_wait(epoll, &event, 1, PATIENCE_MS), 1);
		c = event.data.ptr;
		if (c && !serve(c)) {
			close(c->fd);
			ended++;
		}
		while (!c && (fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK)) >= 0) {
			next->fd = fd;
			event = (struct epoll_event){ EPOLLIN | EPOLLOUT | EPOLLET, { next++ } };
			EQ(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event), 0);
		}
	}
	reap_all();
}

/* A client that writes and only then waits gets its edge, and a futile read makes none. */
static long call_exclusive_epoll(int fd)
{
	struct epoll_event event = { .events = EPOLLIN | EPOLLEXCLUSIVE };
	int epoll = epoll_create1(0);

	EQ(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event), 0);
	return epoll_wait(epoll, &event, 1, -1);
}

CASE(the_end_wakes_every_exclusive_waiter)
{
	struct pair p = pair(0);
	struct thread threads[2];

	EACH(thread, threads)
		start_blocked(thread, call_exclusive_epoll, p.b);
	close(p.a);
	EACH(thread, threads)
		EQ(join(thread), 1);
}

CASE(edges)
{
	struct epoll_event event = { .events = EPOLLIN | EPOLLOUT | EPOLLET };
	struct pair p = pair(NONBLOCK);
	int epoll = epoll_create1(0);

	EQ(epoll_ctl(epoll, EPOLL_CTL_ADD, p.a, &event), 0);
	EQ(epoll_wait(epoll, &event, 1, 0), 1);
	say(p.a, "ask", 0);
	EQ(epoll_wait(epoll, &event, 1, 0), 1);
	CHECK(event.events & EPOLLIN);
	close(p.b);
	EQ(epoll_wait(epoll, &event, 1, 0), 1);
	FAILS(call_read(p.a), ECONNABORTED);
	epoll_wait(epoll, &event, 1, 0);
	FAILS(call_read(p.a), ECONNABORTED);
	EQ(epoll_wait(epoll, &event, 1, 0), 0);
}

CASE(shell_redirection)
{
	struct pair p = pair(0);
	char output[64];

	EQ(fcntl(p.a, F_SETFD, 0), 0);
	EQ(fcntl(p.b, F_SETFD, 0), 0);
	EQ(run(NULL, 0, "echo a | cat >&%d; echo b | cat >&%d", p.a, p.a), 0);
	close(p.a);
	EQ(run(output, sizeof(output), "cat <&%d", p.b), 0);
	EQ(strcmp(output, "a\nb\n"), 0);
	close(p.b);

	p = pair(0);
	EQ(fcntl(p.a, F_SETFD, 0), 0);
	EQ(run(NULL, 0, "cat /proc/version /missing >&%d 2>/dev/null", p.a), 1);
	close(p.a);
	CHECK(call_read(p.b) > 0);
	hear_end(p.b, SNA_RC_ABEND_SVC);
}

TEST_HARNESS_MAIN
