// SPDX-License-Identifier: GPL-2.0
/* A normal end is stated, never assumed, and shutdown() says truly whether there was one. */
#include <sys/mman.h>
#include <sys/syscall.h>

#include "lib/case.h"
#include "lib/monitor.h"
#include "lib/ring.h"

static const int both_modes[] = { 0, IN_DUPLEX };

static void by_close(int fd)
{
	close(fd);
	pause();
}

static void by_exit(int fd)
{
	exit(0);
}

static void by_exec(int fd)
{
	execlp("sleep", "sleep", "100", NULL);
}

static void (*const leavings[])(int fd) = { by_close, by_exit, by_exec };

/* A child sends one record on the only descriptor, and leaves. */
static void leave_after_a_record(struct pair p, void (*leave)(int fd))
{
	int go[2];

	EQ(pipe(go), 0);
	if (!spawn()) {
		EQ(read(go[0], go, 1), 1);
		say(p.a, "part", MSG_MORE);
		leave(p.a);
	}
	close(p.a);
	EQ(write(go[1], "", 1), 1);
}

CASE(leaving_is_normal_only_if_stated)
{
	EACH(mode, both_modes) {
		EACH(leave, leavings) {
			for (int stated = 0; stated < 2; stated++) {
				struct pair p = pair(*mode | (stated ? 0 : UNSTATED));

				context("mode %d, way %td, stated %d", *mode, leave - leavings,
					stated);
				leave_after_a_record(p, *leave);
				hear(p.b, "part");
				hear_rc(p.b, stated ? SNA_RC_DEALLOCATED_NORMAL : SNA_RC_ABEND_SVC);
			}
		}
	}
}

CASE(a_bare_close_grants_no_confirmation)
{
	for (int state = SNA_STATE_CONFIRM; state <= SNA_STATE_CONFIRM_DEALLOCATE; state++) {
		struct pair p = pair(CONFIRM | UNSTATED);

		context("state %d", state);
		enter_state(p, state);
		close(p.a);
		EQ(outcome(p.b), SNA_RC_ABEND_SVC);
	}
}

CASE(a_statement_can_be_taken_back)
{
	struct pair p = pair(0);

	set(p.a, SNA_DEALLOC_TYPE, SNA_DEALLOC_FLUSH);
	EQ(setsockopt(p.a, SOL_SNA, SNA_DEALLOC_TYPE, NULL, 0), 0);
	EQ(get(p.a, SNA_DEALLOC_TYPE), SNA_DEALLOC_SYNC_LEVEL);
	close(p.a);
	hear_end(p.b, SNA_RC_ABEND_SVC);
}

CASE(an_issued_deallocate_outlasts_a_bare_close)
{
	struct pair p = pair(CONFIRM | NONBLOCK | UNSTATED);

	FAILS(shutdown(p.a, SHUT_RDWR), EINPROGRESS);
	close(p.a);
	EQ(call_read(p.b), 0);
	EQ(shutdown(p.b, SHUT_RDWR), 0);

	/* This one has to wait for the turn first. */
	p = pair(UNSTATED);
	set_nonblocking(p.b, true);
	FAILS(shutdown(p.b, SHUT_RDWR), EINPROGRESS);
	close(p.b);
	hear_end(p.a, SNA_RC_DEALLOCATED_NORMAL);

	p = pair(IN_DUPLEX | UNSTATED);
	EQ(shutdown(p.a, SHUT_WR), 0);
	close(p.a);
	EQ(call_read(p.b), 0);
	EQ(shutdown(p.b, SHUT_RDWR), 0);
}

CASE(the_log_says_what_to_call)
{
	FILE *events;

	/* Earlier tests may have used up the kernel's ration. */
	EVENTUALLY((close(pair(UNSTATED).a), usleep(200000),
		    !shell("dmesg | tail -n 3 | grep 'sna: conversation .*: ABEND_SVC to'")));
	CHECK(shows("call shutdown(SHUT_RDWR), send with MSG_FIN"));

	events = start_monitor("");
	close(pair(UNSTATED).a);
	next_event(events, "error ABEND_SVC sense 08640001 cause unstated");
	CHECK(shows("call shutdown(SHUT_RDWR), send with MSG_FIN"));
}

static long call_send_last(int fd)
{
	return send(fd, "last", 4, MSG_FIN);
}

CASE(msg_fin_is_one_call_and_one_frame)
{
	struct pair p = pair(UNSTATED);
	struct thread sender;
	long before;

	FAILS(send(p.a, "x", 1, MSG_FIN | MSG_MORE), EINVAL);
	FAILS(send(p.a, "x", 1, MSG_FIN | MSG_OOB), EINVAL);
	before = node_counter("pius_sent");
	EQ(call_send_last(p.a), 4);
	EQ(node_counter("pius_sent") - before, 1);
	FAILS(write(p.a, "x", 1), EPIPE);
	close(p.a);
	hear(p.b, "last");
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);

	for (int grants = 0; grants < 2; grants++) {
		p = pair(CONFIRM | UNSTATED);
		start_blocked(&sender, call_send_last, p.a);
		hear(p.b, "last");
		EQ(call_read(p.b), 0);
		EQ(grants ? shutdown(p.b, SHUT_RDWR) : close(p.b), 0);
		EQ(join(&sender), grants ? 4 : -ECONNABORTED);
	}

	p = pair(IN_DUPLEX | UNSTATED);
	EQ(call_send_last(p.a), 4);
	hear(p.b, "last");
	EQ(call_read(p.b), 0);
	EQ(call_send_last(p.b), 4);
	hear(p.a, "last");
	hear_end(p.a, SNA_RC_DEALLOCATED_NORMAL);

	/* Inside a logical record nothing is sent, and nothing ends. */
	p = pair(BASIC);
	FAILS(send(p.a, "\0\5x", 3, MSG_FIN), EBADFD);
	EQ(status(p.a).state, SNA_STATE_SEND);
}

CASE(shutdown_says_when_it_abends)
{
	EACH(mode, both_modes) {
		struct pair p = pair(*mode | BASIC);

		context("mode %d", *mode);
		EQ(write(p.a, "\0\5x", 3), 3);
		FAILS(shutdown(p.a, SHUT_RDWR), ECANCELED);
		EQ(status(p.a).sense, 0x08640001);
		hear_end(p.b, SNA_RC_ABEND_SVC);

		p = pair(*mode);
		say(p.a, "unread", 0);
		await(p.b, POLLIN);
		FAILS(shutdown(p.b, SHUT_RDWR), ECANCELED);
		hear_end(p.a, SNA_RC_ABEND_SVC);
	}
}

static void confirms(int fd)
{
	EQ(call_read(fd), 0);
	EQ(shutdown(fd, SHUT_RDWR), 0);
}

static void refuses(int fd)
{
	EQ(call_read(fd), 0);
	EQ(call_send_error(fd), SNA_RC_OK);
}

static void replies(int fd)
{
	say(fd, "REJECTED", 0);
}

static void replies_and_ends(int fd)
{
	EQ(verb_with(fd, (struct sna_verb){ SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH }, "no", 2, 0,
		     NULL), SNA_RC_OK);
}

static void ends_unasked(int fd)
{
	EQ(verb(fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);
}

static void ends_and_asks(int fd)
{
	EQ(shutdown(fd, SHUT_RDWR), 0);
}

static void leaves(int fd)
{
	close(fd);
}

CASE(shutdown_waits_for_the_turn_and_the_answer)
{
	static const struct {
		void (*partner)(int fd);
		int result;
	} rows[] = {
		{ confirms, 0 },		{ ends_and_asks, 0 },
		{ refuses, -EREMOTEIO },	{ leaves, -ECONNABORTED },
		{ replies, -ECANCELED },	{ replies_and_ends, -ECANCELED },
		{ ends_unasked, -EPIPE },
	};

	EACH(row, rows) {
		struct pair p = pair(CONFIRM | UNSTATED);
		struct thread ender;

		context("row %td", row - rows);
		say(p.a, "debit", MSG_MORE);
		EQ(shutdown(p.a, SHUT_WR), 0);
		start_blocked(&ender, call_shutdown, p.a);
		hear(p.b, "debit");
		row->partner(p.b);
		EQ(join(&ender), row->result);
	}
}

CASE(shutdown_gives_its_own_reader_no_end_of_file)
{
	struct pair p = pair(IN_DUPLEX);
	struct thread reader;

	start_blocked(&reader, call_read, p.a);
	EQ(shutdown(p.a, SHUT_RDWR), 0);
	EQ(join(&reader), -ECANCELED);
	EQ(call_read(p.b), 0);
}

CASE(only_shutdown_minds_an_end_that_confirmed_nothing)
{
	struct pair p = pair(CONFIRM);

	say(p.a, "debit", 0);
	EQ(shutdown(p.a, SHUT_WR), 0);
	hear(p.b, "debit");
	ends_unasked(p.b);
	EQ(call_read(p.a), 0);
	FAILS(shutdown(p.a, SHUT_RDWR), EPIPE);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_SYNC_LEVEL), SNA_RC_OK);
}

CASE(shutdown_reports_a_known_failure_on_an_exact_socket)
{
	struct pair p = pair(EXACT);

	EQ(verb(p.b, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	await(p.a, POLLRDHUP);
	FAILS(shutdown(p.a, SHUT_RDWR), ECONNRESET);
}

/* The client only waits for a download, which a false normal end would show as empty. */
static int ask_for_a_download(void)
{
	int client = dial("FILES", 0);

	EQ(shutdown(client, SHUT_WR), 0);
	return client;
}

/* Send the descriptor to a child, which @reads it with no room for it or never looks. */
static void lose_in_flight(int fd, bool reads)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(fd))];
	} control = { .header = { CMSG_LEN(sizeof(fd)), SOL_SOCKET, SCM_RIGHTS } };
	struct msghdr msg = { .msg_control = &control, .msg_controllen = sizeof(control) };
	int ends[2], go[2];

	memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
	EQ(socketpair(AF_UNIX, SOCK_DGRAM, 0, ends), 0);
	EQ(sendmsg(ends[0], &msg, 0), 0);
	close(fd);
	EQ(pipe(go), 0);
	if (!spawn()) {
		EQ(read(go[0], go, 1), 1);
		_exit(reads ? read(ends[1], &fd, sizeof(fd)) : close(ends[1]));
	}
	close(ends[1]);
	EQ(write(go[1], "", 1), 1);
}

CASE(a_descriptor_that_no_program_got)
{
	void *unwritable = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	int listener = listen_on("FILES", 0), client = ask_for_a_download(), fd;

	FAILS(accept(listener, unwritable, &(socklen_t){ sizeof(struct sockaddr_sna) }), EFAULT);
	hear_end(client, SNA_RC_ABEND_SVC);

	client = ask_for_a_download();
	lose_in_flight(take(listener), false);
	hear_end(client, SNA_RC_ABEND_SVC);

	client = ask_for_a_download();
	fd = take(listener);
	say(fd, "heading", 0);
	set(fd, SNA_OWNER, false);
	lose_in_flight(fd, false);
	hear(client, "heading");
	hear_end(client, SNA_RC_ABEND_SVC);

	client = ask_for_a_download();
	fd = take(listener);
	say(fd, "heading", 0);
	lose_in_flight(fd, true);
	hear(client, "heading");
	hear_end(client, SNA_RC_ABEND_SVC);

	/* The listener's type does count for a program that has used the conversation. */
	client = ask_for_a_download();
	fd = take(listener);
	say(fd, "whole", 0);
	close(fd);
	hear(client, "whole");
	hear_end(client, SNA_RC_DEALLOCATED_NORMAL);
}

/* A registered file is let go by a kernel thread, once the ring has gone. */
static struct ring hand_to_a_ring(int fd)
{
	struct ring ring = ring_open();

	EQ(syscall(SYS_io_uring_register, ring.fd, IORING_REGISTER_FILES, &fd, 1), 0);
	close(fd);
	return ring;
}

CASE(io_uring_drops_the_last_reference)
{
	int listener = listen_on("FILES", 0);

	for (int status = 0; status < 2; status++) {
		int client = ask_for_a_download(), fd;

		if (!spawn()) {
			fd = take(listener);
			if (!spawn())
				_exit(write(fd, "part", 4) != 4);
			wait(NULL);
			hand_to_a_ring(fd);
			_exit(status);
		}
		hear(client, "part");
		hear_end(client, SNA_RC_ABEND_SVC);
	}
}

CASE(io_uring_closes_for_a_living_owner)
{
	struct pair p = pair(0);
	struct ring ring;

	say(p.a, "whole", 0);
	ring = hand_to_a_ring(p.a);
	munmap(ring.queues, 1);
	munmap(ring.entries, 1);
	close(ring.fd);
	hear(p.b, "whole");
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);
}

static void hear_abend_after_the_data(int fd)
{
	while (call_read(fd) > 0)
		;
	hear_end(fd, SNA_RC_ABEND_SVC);
}

CASE(a_writer_is_killed_while_another_holder_reads)
{
	static const int signals[] = { SIGKILL, SIGTERM, SIGQUIT };

	EACH(mode, both_modes) {
		EACH(signal, signals) {
			struct pair p = pair(*mode);
			struct thread reader;
			pid_t writer;

			context("mode %d, signal %d", *mode, *signal);
			fill_up(p.a);
			writer = spawn();
			if (!writer) {
				sigaction(*signal, &(struct sigaction){}, NULL);
				_exit(call_flood(p.a));
			}
			EVENTUALLY(!get(p.a, SNA_OWNER));
			await_sleep(writer);
			start_blocked(&reader, call_read, p.a);
			EQ(get(p.a, SNA_OWNER), true);
			kill(writer, *signal);
			EQ(join(&reader), -ECANCELED);
			hear_abend_after_the_data(p.b);
		}
	}
}

CASE(a_writer_dies_between_writes_while_another_holder_reads)
{
	EACH(mode, both_modes) {
		struct pair p = pair(*mode);
		struct thread reader;
		pid_t writer = spawn();

		if (!writer) {
			say(p.a, "part", 0);
			pause();
		}
		hear(p.b, "part");
		start_blocked(&reader, call_read, p.a);
		kill(writer, SIGKILL);
		reap(writer);
		/* In half duplex the read has passed the turn, so the writer's part was over. */
		if (*mode == IN_DUPLEX) {
			hear_end(p.b, SNA_RC_ABEND_SVC);
			EQ(join(&reader), -ECANCELED);
		} else {
			say(p.b, "reply", 0);
			EQ(join(&reader), 5);
		}
	}
}

CASE(a_reader_is_killed_while_another_holder_writes)
{
	struct pair p = pair(IN_DUPLEX);
	pid_t reader = spawn();

	if (!reader)
		_exit(call_read(p.a));
	EVENTUALLY(!get(p.a, SNA_OWNER));
	await_sleep(reader);
	say(p.a, "part", 0);
	kill(reader, SIGKILL);
	hear_abend_after_the_data(p.b);
}

TEST_HARNESS_MAIN
