// SPDX-License-Identifier: GPL-2.0
/*
 * Allocations fail: each in turn on the main paths, then at random, then all. It needs the
 * debug kernel, whose kmemleak and whose unloading of the module show what is left behind.
 */
#include <sched.h>

#include "lib/case.h"
#include "lib/hosts.h"
#include "lib/netlink.h"
#include "lib/peer.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT	1800

#define FAILSLAB	"/sys/kernel/debug/failslab/"
#define MODULES_START	"0xffffffffa0000000"
#define MODULES_END	"0xffffffffff000000"
#define RECORD		20000		/* more than one RU */
#define SEGMENTED	5000		/* two RUs, of which one is more than a frame */

static int fail_nth, countdown, stride = 1;

static void filter(bool only_in_modules)
{
	write_file(FAILSLAB "require-start", only_in_modules ? MODULES_START : "0");
	write_file(FAILSLAB "require-end", only_in_modules ? MODULES_END : "0xffffffffffffffff");
}

/* With a @percent, what modules allocate fails so often. */
static void inject(int percent, bool only_marked_tasks)
{
	write_file(FAILSLAB "probability", "0");
	write_file(FAILSLAB "verbose", "0");
	write_file(FAILSLAB "ignore-gfp-wait", "N");
	write_file(FAILSLAB "times", "-1");
	write_file(FAILSLAB "task-filter", "%d", only_marked_tasks);
	filter(percent);
	write_file(FAILSLAB "probability", "%d", percent);
}

static void arm(void)
{
	char text[16];

	CHECK(pwrite(fail_nth, text, sprintf(text, "%d", countdown), 0) > 0);
}

static long disarm(long result)
{
	int error = errno;
	char text[16] = "";

	CHECK(pread(fail_nth, text, sizeof(text) - 1, 0) > 0);
	EQ(pwrite(fail_nth, "0", 1, 0), 1);
	countdown = atoi(text);
	errno = error;
	return result;
}

static bool lacks_memory(long result)
{
	return result < 0 && (errno == ENOMEM || errno == ENOBUFS || errno == ENFILE);
}

/* A call that says "no memory" has done nothing, so it can be made again. */
#define TRY(call)	\
	({ long tried = (arm(), disarm(call)); lacks_memory(tried) ? (call) : tried; })

static void sweep(void (*path)(void), bool only_in_modules)
{
	int nth = 0;

	inject(0, false);
	filter(only_in_modules);
	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	do {
		countdown = 1 + stride * nth++;
		context("allocation %d", countdown);
		path();
	} while (!countdown);
	printf("# %d allocations\n", nth - 1);
	CHECK(nth > 1);
}

static int socket_with(int flags)
{
	int fd = TRY(socket(AF_SNA, SOCK_SEQPACKET, 0));

	set(fd, SNA_SYNC_LEVEL, flags & CONFIRM ? 1 : flags & AT_SYNCPT ? 2 : 0);
	set(fd, SNA_FULL_DUPLEX, !!(flags & IN_DUPLEX));
	set(fd, SNA_DEALLOC_TYPE, SNA_DEALLOC_SYNC_LEVEL);
	return fd;
}

/* With no memory the node may give the session up, or refuse the Attach. It may not lie. */
static bool has_failed(long result)
{
	if (result >= 0)
		return false;
	CHECK(errno == ENETRESET || errno == EPROTO || errno == EHOSTDOWN || errno == ECONNREFUSED);
	return true;
}

/* Such a call says only that the conversation is over. */
static bool expedited_has_failed(long result, int flags)
{
	return result < 0 && (flags & MSG_OOB) && errno == ESHUTDOWN;
}

static char sent[RECORD], got[RECORD + 1];
static int kind;

static bool passes(int from, int to, size_t len, int flags)
{
	long result = TRY(send(from, sent, len, flags));

	if (expedited_has_failed(result, flags) || has_failed(result))
		return false;
	if (flags & MSG_OOB)
		CHECK(poll(&(struct pollfd){ to, POLLRDBAND }, 1, PATIENCE_MS) > 0);
	result = TRY(recv(to, got, sizeof(got), flags));
	if (expedited_has_failed(result, flags) || has_failed(result))
		return false;
	EQ(result, len);
	EQ(memcmp(got, sent, len), 0);
	return true;
}

static int try_verb(int fd, int name, int type)
{
	arm();
	return disarm(verb(fd, name, type));
}

static void talk(int a, int b)
{
	if (!passes(a, b, RECORD, 0))
		return;
	if (kind & IN_DUPLEX) {
		if (!passes(b, a, 8, MSG_OOB) || has_failed(TRY(shutdown(b, SHUT_WR))))
			return;
	} else {
		try_verb(b, SNA_VERB_REQUEST_TO_SEND, 0);
		EQ(TRY(setsockopt(a, SOL_SNA, SNA_LOG_DATA, "why", 3)), 0);
		if (try_verb(a, SNA_VERB_SEND_ERROR, 0))
			return;
		CHECK(TRY(read(b, got, sizeof(got))) < 0);
		if (kind & AT_SYNCPT) {
			try_verb(a, SNA_VERB_SYNCPT, SNA_SYNCPT_BACKOUT);
			return;
		}
		if (has_failed(TRY(shutdown(a, SHUT_WR))) || !passes(b, a, 1, 0) ||
		    has_failed(TRY(shutdown(b, SHUT_WR))))
			return;
	}
	if (!passes(a, b, 100, 0))
		return;
	set_nonblocking(a, true);
	TRY(shutdown(a, SHUT_RDWR));
	if (!has_failed(TRY(read(b, got, sizeof(got)))))
		EQ(status(b).rc, SNA_RC_DEALLOCATED_NORMAL);
}

/* In a namespace of its own, so that the pool and the session are made each time */
static void conversation(void)
{
	int listener, a, b = -1;

	EQ(unshare(CLONE_NEWNET), 0);
	listener = socket_with(0);
	EQ(TRY(setsockopt(listener, SOL_SNA, SNA_LOG_DATA, "inherited", 9)), 0);
	EQ(bind_to(listener, address("", "T")), 0);
	EQ(TRY(listen(listener, 1)), 0);
	a = socket_with(kind);
	EQ(TRY(setsockopt(a, SOL_SNA, SNA_PIP, "\0\5\x12\xe2x", 5)), 0);
	if (!has_failed(TRY(connect_to(a, address("", "T")))) && !try_verb(a, SNA_VERB_FLUSH, 0) &&
	    ready(listener)) {
		b = TRY(accept(listener, NULL, NULL));
		CHECK(b >= 0);
		talk(a, b);
	}
	TRY(close(a));
	TRY(close(b));
	TRY(close(listener));
	converses();
}

CASE(each_in_a_conversation)
{
	static const int kinds[] = { CONFIRM, IN_DUPLEX, AT_SYNCPT, 0 };

	for (size_t i = 0; i < sizeof(sent); i++)
		sent[i] = i % 251;
	for (int i = 0; i < (getenv("SNA_TEST_SWEEP") ? ARRAY_SIZE(kinds) : 1); i++) {
		kind = kinds[i];
		sweep(conversation, false);
	}
}

static void restart_link(void)
{
	struct reply event;
	int events;

	EQ(request(NULL, LINK_SET, 0, A_TEXT(LINK, "wire"), A_U32(LINK_ENABLED, 0)), 0);
	events = netlink_join(SNA_GENL_MCGRP_EVENTS);
	EQ(request(NULL, LINK_SET, 0, A_TEXT(LINK, "wire"), A_U32(LINK_ENABLED, 1)), 0);
	do {
		netlink_await(events, SNA_CMD_LINK_NTF, &event);
	} while (*(uint32_t *)reply_value(&event, SNA_A_LINK_STATE) != SNA_LINK_UP);
	close(events);
}

/* On a link that has just come up, so that CNOS and BIND are needed each time */
static void transfer(void)
{
	int listener = listen_on("T", 0), a, b = -1;

	restart_link();
	a = socket_with(0);
	if (!has_failed(TRY(connect_to(a, address("", "T")))) &&
	    !has_failed(TRY(send(a, sent, SEGMENTED, 0)))) {
		TRY(close(a));
		a = -1;
		/* A session that is given up may take the Attach with it. */
		if (poll(&(struct pollfd){ listener, POLLIN }, 1, countdown ? PATIENCE_MS : 500))
			b = take(listener);
		CHECK(b >= 0 || !countdown);
	}
	if (b >= 0) {
		long len = read(b, got, sizeof(got));

		if (!has_failed(len)) {
			CHECK(len == SEGMENTED && !memcmp(got, sent, len));
			len = read(b, got, sizeof(got));
			CHECK(has_failed(len) || !len);
		}
		CHECK(!len || !countdown);
	}
	close(a);
	close(b);
	close(listener);
	converses();
}

CASE(each_on_a_link)
{
	static const char options[] = "reply_timeout 50 retries 255\nmode set \"\" ru_size 4096";

	for (size_t i = 0; i < sizeof(sent); i++)
		sent[i] = i % 251;
	hosts_open();
	hosts_link(options, options);
	stride = getenv("SNA_TEST_SWEEP") ? 1 : 3;
	sweep(transfer, false);
}

/* Only the failed allocation may stop a step, and only by losing the session. */
static bool gives(int rc, int expected)
{
	if (rc == expected)
		return true;
	CHECK(!countdown);
	CHECK(rc == SNA_RC_FAILURE_NO_RETRY || rc == SNA_RC_FAILURE_RETRY ||
	      rc == SNA_RC_FAILURE_NO_RETRY_BO || rc == SNA_RC_FAILURE_RETRY_BO);
	return false;
}

static bool steps(int fd, int type, int expected)
{
	return gives(try_verb(fd, SNA_VERB_SYNCPT, type), expected);
}

static bool is_told(int fd, int what)
{
	struct sna_result result;

	TRY(receive(fd, NULL, 0, 0, &result));
	if (!gives(result.rc, SNA_RC_OK))
		return false;
	EQ(result.status, what);
	return true;
}

static bool completes(int fd)
{
	await(fd, POLLOUT);
	return gives(try_verb(fd, SNA_VERB_WAIT, 0), SNA_RC_OK);
}

static void commit(void)
{
	struct pair p = pair(EXACT | PARTNER_EXACT | AT_SYNCPT);

	if (steps(p.a, SNA_SYNCPT_PREPARE, SNA_RC_OK) && is_told(p.b, SNA_RECEIVED_SYNCPT) &&
	    steps(p.b, SNA_SYNCPT_VOTE, SNA_RC_INCOMPLETE) && is_told(p.a, SNA_RECEIVED_VOTE) &&
	    steps(p.a, SNA_SYNCPT_COMMIT, SNA_RC_INCOMPLETE) && completes(p.b) &&
	    steps(p.b, SNA_SYNCPT_FORGET, SNA_RC_OK) && completes(p.a)) {
		say(p.a, "next", 0);
		hear(p.b, "next");
	}
	close(p.a);
	close(p.b);
	converses();
}

CASE(each_in_a_commit)
{
	sweep(commit, false);
}

static void abend(void)
{
	struct pair p = pair(0);

	set_log(p.a, "why");
	say(p.a, "some", MSG_MORE);
	EQ(try_verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	while (call_read(p.b) > 0)
		;
	CHECK(errno == ECONNRESET || errno == ENETRESET);
	close(p.a);
	close(p.b);
}

CASE(each_in_an_abend)
{
	sweep(abend, false);
}

static void new_namespace(void)
{
	EQ(TRY(unshare(CLONE_NEWNET)), 0);
	converses();
}

/* Most are not the module's, and need not fail. */
CASE(each_in_a_new_namespace)
{
	sweep(new_namespace, true);
}

static void must_send(int fd, int cmd, const struct attribute *attributes)
{
	uint32_t message[128], answer[256];
	size_t len = netlink_compose(message, netlink_family(), cmd, 0, attributes);
	int error;

	/* The request may be lost, refused, or done and not acknowledged. */
	arm();
	error = disarm(write(fd, message, len)) < 0 ? errno : 0;
	while (!error && recv(fd, answer, sizeof(answer), MSG_DONTWAIT) > 0)
		if (((struct nlmsghdr *)answer)->nlmsg_type == NLMSG_ERROR)
			error = -*(int *)NLMSG_DATA(answer);
	if (!error)
		return;
	errno = error;
	CHECK(lacks_memory(-1));
	EQ(netlink_request(NULL, cmd, 0, attributes), 0);
}

#define administer(cmd, ...)	\
	AT(must_send(fd, SNA_CMD_##cmd, (struct attribute [6]) { __VA_ARGS__ }))

static int manager;

static void administration(void)
{
	int fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC), caller = new_socket(EXACT);
	struct reply held;
	uint64_t id;

	administer(NODE_GET);
	administer(LU_ADD, A_TEXT(LU, "NETA.OWN"));
	administer(MODE_ADD, A_TEXT(MODE, "OWN"));
	administer(LINK_ADD, A_TEXT(LINK, "tap"), A_TEXT(LINK_TYPE, "llc"), A_ON_TAP);
	administer(LINK_ADD, A_TEXT(LINK, "udp"), A_TEXT(LINK_TYPE, "ee"), A_OVER_UDP);
	administer(LINK_DEL, A_TEXT(LINK, "udp"));
	administer(PARTNER_ADD, A_TEXT(PARTNER, PEER_LU), A_TEXT(LINK, "tap"));
	administer(USER_SET, A_U32(UID, countdown), A_TEXT(USER, "SOMEONE"));
	administer(TP_ADD, A_TEXT(TP, "T"), A_TEXT(TP_PROGRAM, "/bin/true"));
	EQ(connect_to(caller, address("", "T")), 0);
	EQ(verb(caller, SNA_VERB_FLUSH, 0), SNA_RC_OK);
	/* A manager whose socket is full counts as none. */
	CHECK(recv(manager, NULL, 0, MSG_DONTWAIT | MSG_TRUNC) > 0);
	EQ(request(&held, ATTACH_GET, NLM_F_DUMP), 0);
	memcpy(&id, reply_value(&held, SNA_A_CONV_ID), sizeof(id));
	administer(ATTACH_TAKE, A_U64(CONV_ID, id));
	administer(CLEANUP);
	administer(TP_DEL, A_TEXT(TP, "T"));
	administer(LINK_DEL, A_TEXT(LINK, "tap"));
	administer(MODE_DEL, A_TEXT(MODE, "OWN"));
	administer(LU_DEL, A_TEXT(LU, "NETA.OWN"));
	close(caller);
	close(fd);
}

CASE(each_in_administration)
{
	struct station station;

	station_open(&station);
	configure(STATION_LINK "link del tap\n"
		  "link add udp type ee local " NEAR_IP " peer " FAR_IP "\nlink del udp");
	manager = netlink_join(SNA_GENL_MCGRP_MANAGER);
	sweep(administration, false);
}

/* Where no system call is: in the link's driver, in timers, and in the node's work */
CASE(at_random_between_two_nodes)
{
	static const char options[] = "reply_timeout 50 retries 255\n"
				      "mode set \"\" allocate_timeout 900";
	const struct timeval limit = { .tv_sec = 1 };
	int listener, whole = 0;

	hosts_open();
	hosts_link(options, options);
	listener = listen_on("T", NONBLOCK);
	for (int i = 0; i < (getenv("SNA_TEST_SWEEP") ? 500 : 10) || !whole; i++) {
		int a = new_socket(NONBLOCK), b;
		bool ended;

		CHECK(whole || i < 200);
		if (i % 10 == 5)
			configure("link set wire down\nlink set wire up");
		inject(2, false);
		connect_to(a, address("", "T"));
		poll(&(struct pollfd){ a, POLLOUT }, 1, 1000);
		ended = write(a, sent, RECORD) == RECORD && !shutdown(a, SHUT_RDWR);
		poll(&(struct pollfd){ listener, POLLIN }, 1, ended ? 1000 : 0);
		for (; (b = accept(listener, NULL, NULL)) >= 0; close(b)) {
			long first, second;

			setsockopt(b, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit));
			first = read(b, got, sizeof(got));
			second = first < 0 ? first : read(b, got, sizeof(got));
			CHECK(first < 0 || first == RECORD);
			CHECK(second <= 0);
			whole += !second;
		}
		set(a, SNA_DEALLOC_TYPE, SNA_DEALLOC_ABEND_PROG);
		close(a);
		inject(0, false);
	}
	printf("# %d transfers arrived whole\n", whole);
	configure("mode set \"\" allocate_timeout 120000\nlink set wire down\nlink set wire up");
	converses();
}

/* Returns the partner's socket. */
static int kill_with_no_memory(bool only_its_own)
{
	int listener = listen_on("T", 0), fd;
	pid_t pid = spawn();

	if (!pid) {
		fd = dial("T", 0);
		say(fd, "last words", 0);
		write_file("/proc/self/make-it-fail", "1");
		raise(SIGSTOP);
	}
	fd = take(listener);
	hear(fd, "last words");
	EQ(waitpid(pid, NULL, WUNTRACED), pid);
	inject(100, only_its_own);
	kill(pid, SIGKILL);
	EQ(reap(pid), 128 + SIGKILL);
	close(listener);
	return fd;
}

CASE(a_program_dies_with_no_memory)
{
	int fd;

	for (int on_a_link = 0; on_a_link < 2; on_a_link++) {
		if (on_a_link) {
			hosts_open();
			hosts_link("", "");
		}
		hear_end(kill_with_no_memory(true), SNA_RC_ABEND_SVC);
		inject(0, false);

		/* When the whole node has none, the UNBIND leaves as soon as there is some. */
		fd = kill_with_no_memory(false);
		usleep(300000);
		inject(0, false);
		hear_end(fd, SNA_RC_ABEND_SVC);
		converses();
	}
}

TEST_HARNESS_MAIN
