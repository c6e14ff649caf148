// SPDX-License-Identifier: GPL-2.0
/* Addresses, options, records and the ordinary socket calls. Also built for 32 bits. */
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>

#include "lib/case.h"
#include "lib/ring.h"

static struct sockaddr_sna name_of(int fd, bool peer)
{
	struct sockaddr_sna name;
	socklen_t len = sizeof(name);

	EQ((peer ? getpeername : getsockname)(fd, (struct sockaddr *)&name, &len), 0);
	EQ(len, sizeof(name));
	return name;
}

static int unread(int fd)
{
	int bytes;

	EQ(ioctl(fd, FIONREAD, &bytes), 0);
	return bytes;
}

CASE(layouts)
{
	EQ(AF_SNA, 22);
	EQ(sizeof(struct sockaddr_sna), 104);
	EQ(sizeof(struct sna_status), 48);
	EQ(sizeof(struct sna_verb), 16);
	EQ(sizeof(struct sna_result), 24);
	FAILS(socket(AF_SNA, SOCK_STREAM, 0), ESOCKTNOSUPPORT);
	FAILS(socket(AF_SNA, SOCK_SEQPACKET, 1), EPROTONOSUPPORT);
}

CASE(names_and_attributes)
{
	int listener = listen_on("Mixed.Case_1", 0), a = new_socket(BASIC | CONFIRM), b;
	struct sockaddr_sna to = address("linux", "Mixed.Case_1");

	FAILS(getpeername(a, (struct sockaddr *)&to, &(socklen_t){ sizeof(to) }), ENOTCONN);
	strcpy(to.ssna_mode, "#inter");
	EQ(connect_to(a, to), 0);
	FAILS(connect_to(a, to), EISCONN);
	EQ(write(a, "\0\3x", 3), 3);
	b = take(listener);
	for (int i = 0; i < 4; i++) {
		struct sockaddr_sna name = name_of(i & 1 ? a : b, i & 2);

		EQ(strcmp(name.ssna_lu, "LOCAL.LINUX"), 0);
		EQ(strcmp(name.ssna_mode, "#INTER"), 0);
		EQ(strcmp(name.ssna_tp, "Mixed.Case_1"), 0);
	}
	EQ(get(b, SNA_CONV_TYPE), SNA_CONV_BASIC);
	EQ(get(b, SNA_SYNC_LEVEL), SNA_SYNC_CONFIRM);
	EQ(status(a).bytes_sent, 3);
	EQ(status(b).bytes_received, 3);
	hear_end(dial("MIXED.CASE_1", 0), SNA_RC_TP_UNKNOWN);
}

CASE(bad_addresses_change_nothing)
{
	static const struct {
		const char *lu, *mode, *tp;
		int error;
	} bad[] = {
		{ "NINECHARS", "", "T", ENAMETOOLONG },
		{ "NET.NINECHARS", "", "T", ENAMETOOLONG },
		{ "EIGHTCHR.EIGHTCHRS", "", "T", ENAMETOOLONG },
		{ "A B", "", "T", EINVAL },
		{ "A.B.C", "", "T", EINVAL },
		{ "NET.", "", "T", EINVAL },
		{ ".LU", "", "T", EINVAL },
		{ "", "NINECHARS", "T", ENAMETOOLONG },
		{ "", "A-B", "T", EINVAL },
		{ "", "UNKNOWN", "T", EINVAL },
		{ "", "SNASVCMG", "T", EINVAL },
		{ "", "", "", EINVAL },
		{ "", "", "A\tB", EINVAL },
		{ "", "", "caf\xc3\xa9", EINVAL },
		{ "", "", "12345678901234567890123456789012345678901234567890123456789012345",
		  ENAMETOOLONG },
	};
	struct sockaddr_sna to;
	int fd = new_socket(0);

	EACH(row, bad) {
		context("'%s' '%s' '%s'", row->lu, row->mode, row->tp);
		to = address(row->lu, row->tp);
		memcpy(to.ssna_mode, row->mode, strlen(row->mode));
		FAILS(connect_to(fd, to), row->error);
		EQ(status(fd).rc, SNA_RC_PARAMETER_ERROR);
		EQ(status(fd).state, SNA_STATE_INITIALIZE);
	}
	to = address("", "T");
	FAILS(connect(fd, (struct sockaddr *)&to, sizeof(to) - 1), EINVAL);
	to.ssna_reserved[8] = 1;
	FAILS(connect_to(fd, to), EINVAL);
	to.ssna_family = AF_INET;
	FAILS(connect_to(fd, to), EAFNOSUPPORT);
	FAILS(bind_to(fd, address("OTHER.LU", "T")), EADDRNOTAVAIL);
	FAILS(listen(fd, 1), EDESTADDRREQ);
	FAILS(write(fd, "x", 1), ENOTCONN);
	FAILS(read(fd, &to, 1), ENOTCONN);
	FAILS(shutdown(fd, SHUT_RDWR), ENOTCONN);

	FAILS(connect_to(fd, address("NO.WHERE", "T")), EHOSTUNREACH);
	hear_end(fd, SNA_RC_ALLOCATE_NO_RETRY);
}

CASE(raw_tp_names)
{
	struct sockaddr_sna name = address("", "\x06\xf3\xf0");
	int listener = new_socket(0), text = listen_on("AB", 0), fd = new_socket(0);

	name.ssna_tp_len = 4;
	EQ(bind_to(listener, name), 0);
	EQ(listen(listener, 1), 0);
	EQ(connect_to(fd, name), 0);
	close(fd);
	name = name_of(take(listener), false);
	EQ(name.ssna_tp_len, 4);
	EQ(memcmp(name.ssna_tp, "\x06\xf3\xf0", 4), 0);

	name = address("", "\xc1\xc2");
	name.ssna_tp_len = 2;
	fd = new_socket(0);
	EQ(connect_to(fd, name), 0);
	close(fd);
	EQ(strcmp(name_of(take(text), false).ssna_tp, "AB"), 0);
}

CASE(bad_options_change_nothing)
{
	static const struct {
		int option, value, error;
	} bad[] = {
		{ SNA_SYNC_LEVEL, SNA_SYNC_SYNCPT + 1, EINVAL },
		{ SNA_SYNC_LEVEL, 3, EINVAL },		{ SNA_DEALLOC_TYPE, 6, EINVAL },
		{ SNA_DEALLOC_TYPE, -1, EINVAL },	{ SNA_IDLE_TIMEOUT, -1, EINVAL },
		{ SNA_EXACT, 2, EINVAL },		{ SNA_OWNER, 2, EINVAL },
		{ SNA_STATUS, 0, ENOPROTOOPT },		{ SNA_PARTNER_LOG_DATA, 0, ENOPROTOOPT },
		{ 0, 0, ENOPROTOOPT },			{ 999, 0, ENOPROTOOPT },
	};
	static char big[SNA_PIP_MAX + 1];
	int fd = new_socket(0), one = 1;
	socklen_t len = 2;

	EACH(row, bad) {
		context("option %d", row->option);
		FAILS(setsockopt(fd, SOL_SNA, row->option, &row->value, sizeof(int)), row->error);
	}
	EQ(get(fd, SNA_SYNC_LEVEL), SNA_SYNC_NONE);
	EQ(get(fd, SNA_DEALLOC_TYPE), SNA_DEALLOC_SYNC_LEVEL);
	FAILS(setsockopt(fd, SOL_SNA, SNA_EXACT, &one, 1), EINVAL);
	FAILS(getsockopt(fd, SOL_SNA, -1, big, &len), ENOPROTOOPT);
	FAILS(setsockopt(fd, SOL_SNA, SNA_PIP, big, sizeof(big)), EMSGSIZE);
	FAILS(setsockopt(fd, SOL_SNA, SNA_PIP, "\0\7\x12\xe2hi", 6), EINVAL);

	set_log(fd, "kept");
	FAILS(setsockopt(fd, SOL_SNA, SNA_LOG_DATA, big, SNA_LOG_MAX + 1), EMSGSIZE);
	FAILS(getsockopt(fd, SOL_SNA, SNA_LOG_DATA, big, &len), ERANGE);
	EQ(getsockopt(fd, SOL_SNA, SNA_LOG_DATA, big, &len), 0);
	EQ(strcmp(big, "kept"), 0);

	/* Structures can grow: an older, shorter one is filled as far as it goes. */
	len = sizeof(one);
	EQ(getsockopt(fd, SOL_SNA, SNA_STATUS, &one, &len), 0);
	EQ(one, SNA_STATE_INITIALIZE);

	fd = pair(0).a;
	FAILS(setsockopt(fd, SOL_SNA, SNA_SYNC_LEVEL, &(int){ 1 }, sizeof(int)), EISCONN);
	FAILS(setsockopt(fd, SOL_SNA, SNA_PIP, NULL, 0), EISCONN);
}

CASE(bad_verbs_change_nothing)
{
	static const struct sna_verb bad[] = {
		{ 10 }, { 0xffff }, { SNA_VERB_FLUSH, 1 }, { SNA_VERB_DEALLOCATE, 6 },
		{ SNA_VERB_FLUSH, 0, 8 }, { SNA_VERB_FLUSH, 0, SNA_VERB_F_LONG_LOCKS },
		{ SNA_VERB_CONFIRM }, { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_CONFIRM },
		{ SNA_VERB_REQUEST_TO_SEND }, { SNA_VERB_CONFIRMED },
	};
	struct {
		struct cmsghdr header;
		char bytes[24];
	} control = { { CMSG_LEN(8), SOL_SNA, SNA_CMSG_VERB } };
	struct msghdr msg = { .msg_control = &control, .msg_controllen = CMSG_SPACE(8) };
	struct pair p = pair(0);

	EACH(row, bad) {
		EQ(verb_with(p.a, *row, "lost", 4, 0, NULL), SNA_RC_PARAMETER_CHECK);
		EQ(errno, EINVAL);
	}
	FAILS(sendmsg(p.a, &msg, 0), EINVAL);
	EQ(verb(p.a, SNA_VERB_CONFIRMED, 0), SNA_RC_STATE_CHECK);
	EQ(errno, EBADFD);
	say(p.a, "first", 0);
	hear(p.b, "first");
}

CASE(bad_buffers_lose_nothing)
{
	enum { GOOD = 0x8000 };		/* more than an RU */
	char *bad = mmap(NULL, 2 * GOOD, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + GOOD;
	struct pair p = pair(0);

	EQ(mprotect(bad, GOOD, PROT_NONE), 0);
	say(p.a, "before", MSG_MORE);
	FAILS(write(p.a, bad - 4096, 5000), EFAULT);
	FAILS(write(p.a, bad - GOOD, GOOD + 1), EFAULT);
	say(p.a, "after", 0);
	FAILS(read(p.b, bad - 2, 100), EFAULT);
	hear(p.b, "before");
	hear(p.b, "after");
}

static void fill_pattern(uint8_t *bytes, size_t len)
{
	for (size_t i = 0; i < len; i++)
		bytes[i] = i * 7 + (i >> 8) + len;
}

static const size_t sizes[] = {
	1, 15355, 15356, 15357, 32762, 32763, 32764, 32767, 65528, 65536, 65537, 1500000,
};

static uint8_t sent[1500000], got[1500001];

static long send_each_size(int fd)
{
	static uint8_t record[sizeof(sent)];

	EACH(size, sizes) {
		fill_pattern(record, *size);
		EQ(write(fd, record, *size), *size);
	}
	return close(fd);
}

/* Once a request has left its buffer behind, short records are first tried under the lock. */
CASE(short_records_meet_page_faults)
{
	char *page = mmap(NULL, 16384, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct pair p = pair(0);

	EQ(mprotect(page + 4096, 4096, PROT_NONE), 0);
	say(p.a, "request", MSG_MORE);
	EQ(shutdown(p.a, SHUT_WR), 0);
	FAILS(read(p.b, page + 4094, 100), EFAULT);
	EQ(read(p.b, page + 8192, 100), 7);
	EQ(memcmp(page + 8192, "request", 8), 0);

	FAILS(send(p.b, page + 4090, 10, MSG_MORE), EFAULT);
	say(p.b, "first", MSG_MORE);
	FAILS(send(p.b, page + 4090, 10, MSG_MORE), EFAULT);
	memcpy(page + 12286, "ab", 2);
	EQ(send(p.b, page + 12286, 4, 0), 4);
	hear(p.a, "first");
	EQ(read(p.a, page, 100), 4);
	EQ(memcmp(page, "ab\0\0", 4), 0);
}

CASE(recvmmsg_keeps_an_error_for_the_next_call)
{
	char record[8];
	struct iovec iov = { record, sizeof(record) };
	struct msghdr one = { .msg_iov = &iov, .msg_iovlen = 1 };
	struct mmsghdr messages[] = { { one }, { one } };

	for (int duplex = 0; duplex < 2; duplex++) {
		struct pair p = pair(EXACT | (duplex ? IN_DUPLEX : 0));

		say(p.a, "before", 0);
		EQ(verb(p.a, SNA_VERB_SEND_ERROR, 0), SNA_RC_OK);
		say(p.a, "after", 0);
		EQ(recvmmsg(p.b, messages, 2, 0, NULL), 1);
		if (duplex)
			say(p.b, "a write does not take it", 0);
		FAILS(read(p.b, record, sizeof(record)), EREMOTEIO);
		EQ(status(p.b).rc, duplex ? SNA_RC_PROG_ERROR_PURGING : SNA_RC_PROG_ERROR_NO_TRUNC);
		hear(p.b, "after");
		CHECK(!(ready(p.b) & POLLERR));
	}
}

/* With that flag io_uring would finish a short count by itself, and leave out the verb. */
CASE(a_verb_cannot_wait_for_all)
{
	struct {
		struct cmsghdr header;
		struct sna_verb verb;
	} __attribute__((packed)) control = {
		{ sizeof(control), SOL_SNA, SNA_CMSG_VERB }, { SNA_VERB_FLUSH }
	};
	struct msghdr msg = { .msg_control = &control, .msg_controllen = sizeof(control) };
	struct pair p = pair(0);

	EQ(sendmsg(p.a, &msg, 0), 0);
	FAILS(sendmsg(p.a, &msg, MSG_WAITALL), EINVAL);
	say(p.a, "data alone", MSG_WAITALL);
	hear(p.b, "data alone");
}

CASE(mapped_records_of_any_length)
{
	struct pair p = pair(0);
	struct sna_result result;
	struct thread writer;

	start(&writer, send_each_size, p.a);
	EACH(size, sizes) {
		context("%zu bytes", *size);
		fill_pattern(sent, *size);
		EQ(receive(p.b, got, sizeof(got), 0, &result), *size);
		EQ(result.data, SNA_DATA_COMPLETE);
		EQ(memcmp(sent, got, *size), 0);
	}
	EQ(join(&writer), 0);
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);
}

CASE(short_counts_lose_nothing)
{
	struct pair p = pair(NONBLOCK);
	struct sna_result result = {};
	size_t out = 0, in = 0;

	fill_pattern(sent, sizeof(sent));
	out = write(p.a, sent, sizeof(sent));
	CHECK(out > 0 && out < sizeof(sent));
	while (result.data != SNA_DATA_COMPLETE) {
		ssize_t len = out < sizeof(sent) ? write(p.a, sent + out, sizeof(sent) - out) : 0;

		out += len > 0 ? len : 0;
		len = receive(p.b, got + in, 9973, MSG_DONTWAIT, &result);
		CHECK(len > 0);
		in += len;
	}
	EQ(in, sizeof(sent));
	EQ(memcmp(sent, got, in), 0);
}

CASE(basic_records)
{
	static const char * const bad[] = { "\0\0", "\0\1", "\x80\0", "\x80\1" };
	struct pair p = pair(BASIC);
	char record[16];

	EACH(ll, bad) {
		char data[5] = { 0, 3, 'x', (*ll)[0], (*ll)[1] };

		FAILS(write(p.a, data, sizeof(data)), EINVAL);
		EQ(status(p.a).rc, SNA_RC_PARAMETER_CHECK);
	}
	EQ(unread(p.b), 0);
	EQ(write(p.a, "\0\3a\0\2\0", 6), 6);
	FAILS(write(p.a, "\1", 1), EINVAL);
	EQ(write(p.a, "\4bc", 3), 3);
	EQ(read(p.b, record, sizeof(record)), 3);
	EQ(read(p.b, record, sizeof(record)), 2);
	EQ(read(p.b, record, sizeof(record)), 4);
	EQ(memcmp(record, "\0\4bc", 4), 0);
}

CASE(more_buffers)
{
	struct pair p = pair(0);

	for (int i = 0; i < 1000; i++)
		say(p.a, "0123456789", MSG_MORE);
	EQ(ready(p.b) & POLLIN, 0);
	EQ(verb(p.a, SNA_VERB_FLUSH, 0), SNA_RC_OK);
	EQ(unread(p.b), 10000);
	for (int i = 0; i < 1000; i++)
		hear(p.b, "0123456789");
}

CASE(pip)
{
	static uint8_t pip[SNA_PIP_MAX], back[SNA_PIP_MAX];
	int listener = listen_on("T", 0), a = new_socket(0), b;
	socklen_t len = sizeof(back);

	fill_pattern(pip, sizeof(pip));
	memcpy(pip, "\0\4\x12\xe2\x7f\xf7\x12\xe2", 8);
	EQ(setsockopt(a, SOL_SNA, SNA_PIP, pip, sizeof(pip)), 0);
	EQ(connect_to(a, address("", "T")), 0);
	say(a, "data", 0);
	b = take(listener);
	EQ(getsockopt(b, SOL_SNA, SNA_PIP, back, &len), 0);
	EQ(len, sizeof(pip));
	EQ(memcmp(pip, back, len), 0);
	hear(b, "data");
}

CASE(pacing_stops_the_sender)
{
	struct pair p = pair(0);
	size_t total = fill_up(p.a);

	CHECK(total < 1 << 20);
	EQ(ready(p.a) & POLLOUT, 0);
	usleep(50000);
	EQ(fill_up(p.a), 0);
	while (total)
		total -= read(p.b, got, sizeof(got));
	EQ(ready(p.a) & POLLOUT, POLLOUT);

	/* Records with no data are not free either. */
	for (total = 0; !send(p.a, "", 0, MSG_DONTWAIT); total++)
		CHECK(total < 5000);
	EQ(errno, EAGAIN);
}

CASE(looking_changes_nothing)
{
	struct pair p = pair(CONFIRM);
	char record[16];

	FAILS(recv(p.a, record, sizeof(record), MSG_PEEK | MSG_DONTWAIT), EAGAIN);
	FAILS(recv(p.a, record, sizeof(record), MSG_PEEK), EDEADLK);
	EQ(ready(p.a), POLLIN | POLLOUT);
	EQ(status(p.a).state, SNA_STATE_SEND);

	say(p.a, "", 0);
	say(p.a, "hello", 0);
	EQ(verb(p.a, SNA_VERB_CONFIRM, 0), SNA_RC_INCOMPLETE);
	EQ(recv(p.b, record, 2, MSG_PEEK), 2);
	EQ(recv(p.b, record, sizeof(record), MSG_PEEK), 5);
	EQ(unread(p.b), 5);
	EQ(get(p.b, SNA_OWNER), false);
	hear(p.b, "hello");
	FAILS(recv(p.b, record, sizeof(record), MSG_PEEK | MSG_DONTWAIT), EAGAIN);
	EQ(ready(p.b), POLLIN | POLLOUT);
	EQ(unread(p.b), 0);
	EQ(status(p.a).flags, SNA_F_IN_PROGRESS);
}

CASE(timeouts)
{
	const struct timeval brief = { .tv_usec = 30000 };
	struct pair p = pair(CONFIRM);
	int listener = listen_on("T", 0);

	EQ(setsockopt(p.b, SOL_SOCKET, SO_RCVTIMEO, &brief, sizeof(brief)), 0);
	EQ(setsockopt(p.a, SOL_SOCKET, SO_SNDTIMEO, &brief, sizeof(brief)), 0);
	EQ(setsockopt(listener, SOL_SOCKET, SO_RCVTIMEO, &brief, sizeof(brief)), 0);
	FAILS(call_read(p.b), EAGAIN);
	FAILS(call_accept(listener), EAGAIN);
	FAILS(call_flood(p.a), EAGAIN);
	FAILS(shutdown(p.a, SHUT_RDWR), EINPROGRESS);
}

static int caught;

static void catch(int signal)
{
	__atomic_store_n(&caught, signal, __ATOMIC_SEQ_CST);
}

CASE(signals)
{
	struct sigaction action = { .sa_handler = catch };
	struct pair p = pair(CONFIRM);
	struct thread thread;

	EQ(sigaction(SIGUSR1, &action, NULL), 0);
	start_blocked(&thread, call_write, p.b);
	pthread_kill(thread.id, SIGUSR1);
	EQ(join(&thread), -EINTR);

	/* A restart sends nothing twice, and a verb that was sent says so. */
	action.sa_flags = SA_RESTART;
	EQ(sigaction(SIGUSR2, &action, NULL), 0);
	start_blocked(&thread, call_read, p.a);
	pthread_kill(thread.id, SIGUSR2);
	EVENTUALLY(__atomic_load_n(&caught, __ATOMIC_SEQ_CST) == SIGUSR2);
	say(p.b, "late", 0);
	EQ(join(&thread), 4);
	start_blocked(&thread, call_confirm, p.b);
	pthread_kill(thread.id, SIGUSR1);
	EQ(join(&thread), SNA_RC_INCOMPLETE);

	p = pair(0);
	EQ(shutdown(p.a, SHUT_RDWR), 0);
	EQ(sigaction(SIGPIPE, &action, NULL), 0);
	FAILS(send(p.b, "x", 1, MSG_NOSIGNAL), EPIPE);
	EQ(caught, SIGUSR1);
	FAILS(write(p.a, "x", 1), EPIPE);
	EQ(caught, SIGPIPE);
}

/* One read that has to wait, and so goes through io_uring's poll and retry */
CASE(io_uring)
{
	struct pair p = pair(0);
	char record[8];
	struct ring ring = ring_open();

	ring_submit(&ring, (struct io_uring_sqe){
		.opcode = IORING_OP_RECV, .fd = p.a, .addr = (uintptr_t)record, .len = 8,
	});
	say(p.b, "reply", 0);
	EQ(ring_result(&ring), 5);
	EQ(memcmp(record, "reply", 5), 0);
}

/* The second has to wait until the first is read. */
CASE(io_uring_sends_expedited_data_again)
{
	struct iovec iov = { "second", 6 };
	struct msghdr msg = { .msg_iov = &iov, .msg_iovlen = 1 };
	struct pair p = pair(0);
	struct ring ring = ring_open();
	char data[8];

	say(p.a, "first", MSG_OOB);
	ring_submit(&ring, (struct io_uring_sqe){
		.opcode = IORING_OP_SENDMSG, .fd = p.a, .addr = (uintptr_t)&msg,
		.msg_flags = MSG_OOB,
	});
	EQ(recv(p.b, data, sizeof(data), MSG_OOB), 5);
	EQ(ring_result(&ring), 6);
	EQ(recv(p.b, data, sizeof(data), MSG_OOB), 6);
	EQ(memcmp(data, "second", 6), 0);
}

CASE(result_needs_room)
{
	struct pair p = pair(PARTNER_EXACT);
	char record[8], control[CMSG_LEN(sizeof(struct sna_result))];
	struct iovec iov = { record, sizeof(record) };
	struct msghdr msg = { NULL, 0, &iov, 1, control, sizeof(control) - 1 };

	say(p.a, "kept", 0);
	FAILS(read(p.b, record, sizeof(record)), ENOBUFS);
	FAILS(recvmsg(p.b, &msg, 0), ENOBUFS);
	msg.msg_controllen = sizeof(control);
	EQ(recvmsg(p.b, &msg, 0), 4);
	EQ(msg.msg_flags & (MSG_EOR | MSG_CTRUNC), MSG_EOR);
}

TEST_HARNESS_MAIN
