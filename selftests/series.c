// SPDX-License-Identifier: GPL-2.0
/* sendfile(), splice(), sendmmsg(), recvmmsg() and io_uring, and which calls raise an edge. */
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/sendfile.h>

#include "lib/case.h"
#include "lib/ring.h"

#define FILE_SIZE	(4 << 20)
#define PIECE		(16 << 10)

static char data[FILE_SIZE];

static int file_of(size_t size)
{
	int file = memfd_create("file", 0);

	EQ(ftruncate(file, size), 0);
	return file;
}

static long by_sendfile(int fd)
{
	return sendfile(fd, file_of(FILE_SIZE), NULL, FILE_SIZE);
}

static long by_splice(int fd)
{
	int ends[2], size = 1 << 20;

	EQ(pipe(ends), 0);
	EQ(fcntl(ends[1], F_SETPIPE_SZ, size), size);
	EQ(write(ends[1], data, size), size);
	return splice(ends[0], NULL, fd, NULL, size, 0);
}

static long by_sendmmsg(int fd)
{
	struct mmsghdr messages[FILE_SIZE / PIECE];
	struct iovec iov = { data, PIECE };

	for (size_t i = 0; i < ARRAY_SIZE(messages); i++)
		messages[i] = (struct mmsghdr){ { .msg_iov = &iov, .msg_iovlen = 1 } };
	return sendmmsg(fd, messages, ARRAY_SIZE(messages), 0);
}

static long by_io_uring(int fd)
{
	struct ring ring = ring_open();

	ring_submit(&ring, (struct io_uring_sqe){
		.opcode = IORING_OP_SEND, .fd = fd, .addr = (uintptr_t)data, .len = FILE_SIZE,
		.msg_flags = MSG_WAITALL,
	});
	return ring_result(&ring);
}

static long (*const senders[])(int fd) = { by_sendfile, by_splice, by_sendmmsg, by_io_uring };

/* The sender reports only its progress, as the partner's error ended it. */
static struct pair refuse_in_mid_transfer(long (*sender)(int fd))
{
	struct pair p = pair(CONFIRM);
	struct thread thread;

	start(&thread, sender, p.a);
	EVENTUALLY(status(p.a).bytes_sent && !(ready(p.a) & POLLOUT));
	EQ(call_send_error(p.b), SNA_RC_OK);
	CHECK(join(&thread) > 0);
	return p;
}

CASE(an_error_is_not_lost_behind_progress)
{
	static long (*const next_calls[])(int fd) = { call_write, call_read, call_shutdown };

	EACH(sender, senders) {
		struct pair p;

		EACH(next, next_calls) {
			context("sender %td, call %td", sender - senders, next - next_calls);
			p = refuse_in_mid_transfer(*sender);
			FAILS((*next)(p.a), EREMOTEIO);
			EQ(status(p.a).rc, SNA_RC_PROG_ERROR_PURGING);
			say(p.b, "why", 0);
			hear(p.a, "why");
		}
		p = refuse_in_mid_transfer(*sender);
		close(p.a);
		hear_end(p.b, SNA_RC_ABEND_SVC);
	}
}

CASE(an_error_that_a_series_reports_is_not_repeated)
{
	struct pair p = pair(0);
	struct iovec iov = { data, 1 };
	struct mmsghdr messages[] = {
		{ { .msg_iov = &iov, .msg_iovlen = 1 } }, { { .msg_iov = &iov, .msg_iovlen = 1 } },
	};

	EQ(sendmmsg(p.a, messages, 2, 0), 2);
	EQ(call_send_error(p.b), SNA_RC_OK);
	say(p.b, "why", 0);
	FAILS(sendmmsg(p.a, messages, 2, 0), EREMOTEIO);
	hear(p.a, "why");
}

CASE(an_error_outlasts_a_call_between_io_urings_tries)
{
	struct ring ring = ring_open();
	struct pair p = pair(0);

	ring_submit(&ring, (struct io_uring_sqe){
		.opcode = IORING_OP_SEND, .fd = p.a, .addr = (uintptr_t)data, .len = FILE_SIZE,
		.msg_flags = MSG_WAITALL,
	});
	EQ(verb(p.a, SNA_VERB_TEST_REQUEST_TO_SEND, 0), SNA_RC_OK);
	FAILS(send(p.a, data, FILE_SIZE, MSG_WAITALL | MSG_DONTWAIT), EAGAIN);
	EQ(call_send_error(p.b), SNA_RC_OK);
	CHECK(ring_result(&ring) > 0);
	FAILS(call_write(p.a), EREMOTEIO);
}

CASE(sendmmsg_ends_after_its_last_message)
{
	struct iovec iov = { "debit", 5 };
	struct mmsghdr messages[] = {
		{ { .msg_iov = &iov, .msg_iovlen = 1 } }, { { .msg_iov = &iov, .msg_iovlen = 1 } },
	};
	struct pair p = pair(0);

	EQ(sendmmsg(p.a, messages, 2, MSG_FIN), 2);
	hear(p.b, "debit");
	hear(p.b, "debit");
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);

	/* The last has to wait, so it counts as not sent. Sending it again must not double it. */
	p = pair(CONFIRM | NONBLOCK);
	EQ(sendmmsg(p.a, messages, 2, MSG_FIN), 1);
	FAILS(sendmmsg(p.a, messages + 1, 1, MSG_FIN), EINPROGRESS);
	hear(p.b, "debit");
	hear(p.b, "debit");
	EQ(call_read(p.b), 0);
	EQ(shutdown(p.b, SHUT_RDWR), 0);
	EQ(outcome(p.a), SNA_RC_OK);
}

static int receive_all(struct ring *ring, int fd)
{
	ring_submit(ring, (struct io_uring_sqe){
		.opcode = IORING_OP_RECV, .fd = fd, .addr = (uintptr_t)data, .len = 100,
		.msg_flags = MSG_WAITALL,
	});
	return ring_result(ring);
}

CASE(io_uring_waits_for_all)
{
	struct ring ring = ring_open();
	struct pair p = pair(CONFIRM);

	say(p.a, "before", 0);
	EQ(verb(p.a, SNA_VERB_SEND_ERROR, 0), SNA_RC_OK);
	say(p.a, "after", 0);
	EQ(verb(p.a, SNA_VERB_CONFIRM, 0), SNA_RC_INCOMPLETE);
	EQ(receive_all(&ring, p.b), 6);
	EQ(receive_all(&ring, p.b), -EREMOTEIO);
	EQ(receive_all(&ring, p.b), 5);
	CHECK(status(p.a).flags & SNA_F_IN_PROGRESS);
}

CASE(sendfile_leaves_nothing_corked)
{
	struct pair p = pair(0);

	EQ(sendfile(p.a, file_of(100), NULL, FILE_SIZE), 100);
	EQ(recv(p.b, data, sizeof(data), MSG_DONTWAIT), 100);
}

static int receive_several(int fd, unsigned int count, int flags)
{
	char controls[2][CMSG_SPACE(sizeof(struct sna_result))] __attribute__((aligned(8)));
	struct iovec iovs[] = { { data, PIECE }, { data + PIECE, PIECE } };
	struct mmsghdr messages[] = {
		{ { NULL, 0, &iovs[0], 1, controls[0], sizeof(controls[0]) } },
		{ { NULL, 0, &iovs[1], 1, controls[1], sizeof(controls[1]) } },
	};

	return recvmmsg(fd, messages, count, flags, NULL);
}

static const struct sna_verb confirm = { SNA_VERB_CONFIRM };

CASE(recvmmsg_confirms_nothing_and_keeps_the_turn)
{
	static const int all_flags[] = { MSG_WAITFORONE, MSG_DONTWAIT, 0 };

	EACH(flags, all_flags) {
		for (int exact = 0; exact < 2; exact++) {
			struct pair p = pair(CONFIRM | (exact ? PARTNER_EXACT : 0));

			context("flags %#x, exact %d", *flags, exact);
			EQ(verb_with(p.a, confirm, "debit", 5, MSG_DONTWAIT, NULL),
			   SNA_RC_INCOMPLETE);
			EQ(receive_several(p.b, 2, *flags), 1);
			EQ(status(p.b).state, SNA_STATE_CONFIRM);
			EQ(ready(p.b) & (POLLIN | POLLERR), POLLIN);

			/* Once the program has had the record, its next call does confirm. */
			if (exact)
				EQ(verb(p.b, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
			else
				EVENTUALLY((receive_several(p.b, 2, MSG_DONTWAIT),
					    status(p.b).state == SNA_STATE_RECEIVE));
			EQ(outcome(p.a), SNA_RC_OK);

			say(p.a, "request", MSG_MORE);
			EQ(shutdown(p.a, SHUT_WR), 0);
			EQ(receive_several(p.b, 2, *flags), 1);
			EQ(status(p.b).state, SNA_STATE_SEND_PENDING);
		}
	}
}

static long call_receive_one(int fd)
{
	return receive_several(fd, 1, 0) + receive_several(fd, 1, 0);
}

CASE(a_new_recvmmsg_is_no_reading_ahead)
{
	struct pair p = pair(CONFIRM);
	struct thread reader;

	start(&reader, call_receive_one, p.b);
	EQ(verb_with(p.a, confirm, "debit", 5, 0, NULL), SNA_RC_OK);
	say(p.a, "next", 0);
	EQ(join(&reader), 2);
}

static struct ring start_multishot(int fd)
{
	struct ring ring = ring_open();

	ring_submit(&ring, (struct io_uring_sqe){
		.opcode = IORING_OP_PROVIDE_BUFFERS, .fd = 8, .addr = (uintptr_t)data, .len = PIECE,
	});
	EQ(ring_result(&ring), 0);
	ring_submit(&ring, (struct io_uring_sqe){
		.opcode = IORING_OP_RECV, .fd = fd, .flags = IOSQE_BUFFER_SELECT,
		.ioprio = IORING_RECV_MULTISHOT,
	});
	return ring;
}

CASE(a_multishot_receive_confirms_nothing_and_keeps_the_turn)
{
	for (int early = 0; early < 2; early++) {
		struct pair p = pair(CONFIRM);
		struct ring ring;

		/* The request comes either with the record, or when the receive waits again. */
		context("early %d", early);
		say(p.a, "debit", early ? MSG_MORE : 0);
		if (early)
			EQ(verb(p.a, SNA_VERB_CONFIRM, 0), SNA_RC_INCOMPLETE);
		ring = start_multishot(p.b);
		EQ(ring_result(&ring), 5);
		if (!early)
			EQ(verb(p.a, SNA_VERB_CONFIRM, 0), SNA_RC_INCOMPLETE);
		CHECK(!ring_has_result(&ring));
		EQ(status(p.b).state, SNA_STATE_CONFIRM);
		EQ(verb(p.b, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
		EQ(outcome(p.a), SNA_RC_OK);

		say(p.a, "request", 0);
		EQ(ring_result(&ring), 7);
		EQ(shutdown(p.a, SHUT_WR), 0);
		CHECK(!ring_has_result(&ring));
		say(p.b, "reply", MSG_DONTWAIT);
		CHECK(!ring_has_result(&ring));
		say(p.b, "in two parts", MSG_DONTWAIT | MSG_MORE);
		EQ(shutdown(p.b, SHUT_WR), 0);
		hear(p.a, "reply");
		hear(p.a, "in two parts");
		EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);
		EQ(ring_result(&ring), 0);
	}
}

CASE(each_single_receive_of_io_uring_is_a_read)
{
	struct io_uring_sqe entry = { .opcode = IORING_OP_RECV, .addr = (uintptr_t)data, .len = 8 };
	struct ring ring = ring_open();
	struct pair p = pair(CONFIRM);

	entry.fd = p.b;
	ring_submit(&ring, entry);
	EQ(verb_with(p.a, confirm, "debit", 5, MSG_DONTWAIT, NULL), SNA_RC_INCOMPLETE);
	EQ(ring_result(&ring), 5);
	ring_submit(&ring, entry);
	CHECK(!ring_has_result(&ring));
	EQ(outcome(p.a), SNA_RC_OK);
}

CASE(io_uring_leaves_no_stale_result)
{
	struct sna_result result = {};
	struct sna_verb verb = { .result = (uintptr_t)&result };
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(verb))];
	} control = { .header = { CMSG_LEN(sizeof(verb)), SOL_SNA, SNA_CMSG_VERB } };
	struct msghdr msg = { NULL, 0, &(struct iovec){ data, 1 }, 1, &control, sizeof(control) };
	struct ring ring = ring_open();
	struct pair p = pair(0);

	memcpy(CMSG_DATA(&control.header), &verb, sizeof(verb));
	fill_up(p.a);
	ring_submit(&ring, (struct io_uring_sqe){
		.opcode = IORING_OP_SENDMSG, .fd = p.a, .addr = (uintptr_t)&msg,
	});
	EQ(result.rc, SNA_RC_UNSUCCESSFUL);
	while (read(p.b, data, sizeof(data)) != 1)
		;
	EQ(ring_result(&ring), 1);
	EQ(result.rc, SNA_RC_OK);
}

static int edges(int epoll)
{
	return epoll_wait(epoll, &(struct epoll_event){}, 1, 0);
}

static int watch(int fd, int events)
{
	int epoll = epoll_create1(0);

	EQ(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){ events | EPOLLET }), 0);
	edges(epoll);
	return epoll;
}

CASE(a_call_without_news_raises_no_edge)
{
	struct pair p = pair(0);
	int sender, receiver;

	say(p.a, "first", 0);
	sender = watch(p.a, EPOLLIN | EPOLLOUT);
	receiver = watch(p.b, EPOLLIN | EPOLLOUT);
	for (int i = 0; i < 50; i++) {
		say(p.a, "more", i % 2 ? MSG_MORE : 0);
		EQ(edges(sender), 0);
		EQ(edges(receiver), !(i % 2));
		EQ(recv(p.b, data, PIECE, MSG_PEEK), i ? 4 : 5);
		EQ(edges(receiver), 0);
		if (!i)
			hear(p.b, "first");
	}
}

CASE(only_news_raises_sigio)
{
	struct pair p = pair(0);
	sigset_t sigio, pending;

	sigemptyset(&sigio);
	sigaddset(&sigio, SIGIO);
	sigprocmask(SIG_BLOCK, &sigio, NULL);
	say(p.a, "first", 0);
	EQ(fcntl(p.a, F_SETOWN, getpid()) | fcntl(p.a, F_SETFL, O_ASYNC), 0);
	for (int i = 0; i < 50; i++)
		say(p.a, "more", 0);
	EQ(sigpending(&pending) | sigismember(&pending, SIGIO), 0);

	EQ(verb(p.b, SNA_VERB_REQUEST_TO_SEND, 0), SNA_RC_OK);
	EQ(sigpending(&pending) | sigismember(&pending, SIGIO), 1);
}

CASE(a_peek_at_expedited_data_is_no_verb)
{
	struct pair p = pair(0);
	pid_t pid = spawn();

	if (!pid)
		_exit(recv(p.a, data, PIECE, MSG_OOB | MSG_PEEK | MSG_DONTWAIT) < 0);
	EQ(reap(pid), 1);
	EQ(get(p.a, SNA_OWNER), true);
	say(p.a, "still alive", 0);
}

TEST_HARNESS_MAIN
