// SPDX-License-Identifier: GPL-2.0
/* What takes a thread out of the kernel for a while changes no result of its blocking call. */
#include <setjmp.h>
#include <sys/mman.h>
#include <sys/ptrace.h>

#include "lib/ring.h"
#include "lib/two_nodes.h"

#define CGROUP		"/sys/fs/cgroup/sna-frozen"
#define LONG_RECORD	(3 << 19)
#define TIMEOUT_MS	2000

static char record[LONG_RECORD + 1];

/* Between the test and the child that makes the call */
static struct {
	int handled, calling;
} *shared;

static void handle(int signal)
{
	__atomic_add_fetch(&shared->handled, 1, __ATOMIC_SEQ_CST);
}

static void by_stop(pid_t pid)
{
	int wstatus;

	EQ(kill(pid, SIGSTOP), 0);
	EQ(waitpid(pid, &wstatus, WUNTRACED), pid);
	CHECK(WIFSTOPPED(wstatus));
	EQ(kill(pid, SIGCONT), 0);
}

static void by_debugger(pid_t pid)
{
	EQ(ptrace(PTRACE_ATTACH, pid, 0, 0), 0);
	EQ(waitpid(pid, NULL, 0), pid);
	EQ(ptrace(PTRACE_DETACH, pid, 0, 0), 0);
}

static void by_freezer(pid_t pid)
{
	EQ(run(NULL, 0, "mkdir -p %s && cd %s && echo %d >cgroup.procs && echo 1 >cgroup.freeze && "
	       "until grep -q 'frozen 1' cgroup.events; do :; done && echo 0 >cgroup.freeze",
	       CGROUP, CGROUP, pid), 0);
}

static void by_handler(pid_t pid)
{
	int before = shared->handled;

	EQ(kill(pid, SIGUSR1), 0);
	EVENTUALLY(__atomic_load_n(&shared->handled, __ATOMIC_SEQ_CST) != before);
}

/* The child's ring polls this pipe. */
static int ring_trigger[2];

static void by_io_uring(pid_t pid)
{
	EQ(write(ring_trigger[1], "", 1), 1);
}

static void (*const disturbances[])(pid_t pid) = {
	by_stop, by_debugger, by_freezer, by_handler, by_io_uring,
};

/* A child makes @call, which must return true. It is asleep in there on return. */
static pid_t start_call(bool (*call)(int fd), int fd)
{
	pid_t pid;

	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		      -1, 0);
	EQ(pipe(ring_trigger), 0);
	pid = spawn();
	if (!pid) {
		struct ring ring = ring_open();

		signal(SIGUSR1, handle);
		ring_submit(&ring, (struct io_uring_sqe){
			.opcode = IORING_OP_POLL_ADD, .fd = ring_trigger[0],
			.poll32_events = POLLIN,
		});
		__atomic_store_n(&shared->calling, true, __ATOMIC_SEQ_CST);
		_exit(!call(fd));
	}
	EVENTUALLY(__atomic_load_n(&shared->calling, __ATOMIC_SEQ_CST));
	await_sleep(pid);
	return pid;
}

static void disturb(pid_t pid)
{
	EACH(disturbance, disturbances) {
		context("disturbance %td", disturbance - disturbances);
		(*disturbance)(pid);
		await_sleep(pid);
	}
}

static bool connects(int fd)
{
	struct sockaddr_sna to = address(FAR_LU, "WAIT");

	strcpy(to.ssna_mode, "ONE");
	return !connect(fd, (struct sockaddr *)&to, sizeof(to));
}

CASE(connect_that_waits_for_a_session)
{
	int holder = new_socket(0), waiter = new_socket(0);
	pid_t pid;

	open_hosts("", "");
	listen_on("WAIT", 0);
	must("sna mode add ONE limit 1");
	ON_FAR(must("sna mode add ONE limit 1"));
	CHECK(connects(holder));
	/* Its own LU is part of what the restarted call has to match. */
	EQ(bind_to(waiter, address("NETA.NEAR", "")), 0);
	pid = start_call(connects, waiter);
	disturb(pid);
	EQ(shutdown(holder, SHUT_RDWR), 0);
	EQ(reap(pid), 0);
}

static bool sends_and_confirms(int fd)
{
	return !verb_with(fd, (struct sna_verb){ SNA_VERB_CONFIRM }, "debit", 5, 0, NULL);
}

CASE(confirm_sends_its_data_once)
{
	struct pair p = pair(CONFIRM | PARTNER_EXACT);
	pid_t pid = start_call(sends_and_confirms, p.a);

	disturb(pid);
	hear(p.b, "debit");
	EQ(verb(p.b, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
	EQ(reap(pid), 0);
	EQ(status(p.b).bytes_received, 5);
}

static bool is_refused(int fd)
{
	return shutdown(fd, SHUT_RDWR) && errno == EREMOTEIO;
}

CASE(the_answer_comes_during_the_stop)
{
	struct pair p = pair(CONFIRM);
	pid_t pid = start_call(is_refused, p.a);

	EQ(kill(pid, SIGSTOP), 0);
	EQ(waitpid(pid, NULL, WUNTRACED), pid);
	EQ(call_read(p.b), 0);
	EQ(call_send_error(p.b), SNA_RC_OK);
	say(p.b, "why", 0);
	EQ(kill(pid, SIGCONT), 0);
	EQ(reap(pid), 0);
	hear(p.a, "why");
}

static bool shuts_down(int fd)
{
	return !shutdown(fd, SHUT_RDWR);
}

CASE(shutdown_that_waits_for_the_turn_and_a_confirmation)
{
	struct pair p = pair(CONFIRM);
	pid_t pid = start_call(shuts_down, p.b);

	disturb(pid);
	EQ(call_read(p.a), 0);
	by_stop(pid);
	EQ(shutdown(p.a, SHUT_RDWR), 0);
	EQ(reap(pid), 0);
}

static void fill_record(void)
{
	for (size_t i = 0; i < LONG_RECORD; i++)
		record[i] = i % 251;
}

static bool sends_long_record(int fd)
{
	fill_record();
	return !verb_with(fd, (struct sna_verb){}, record, LONG_RECORD, 0, NULL);
}

static bool receives_long_record(int fd)
{
	struct sna_result result;
	bool right = receive(fd, record, sizeof(record), 0, &result) == LONG_RECORD;

	for (size_t i = 0; i < LONG_RECORD; i++)
		right &= record[i] == (char)(i % 251);
	return right && result.data == SNA_DATA_COMPLETE;
}

CASE(a_long_record_is_sent_whole)
{
	struct pair p = pair(0);
	pid_t pid = start_call(sends_long_record, p.a);
	struct thread other;

	disturb(pid);
	/* Another writer must not get into the record while its sender is away. */
	EQ(kill(pid, SIGSTOP), 0);
	EQ(waitpid(pid, NULL, WUNTRACED), pid);
	start_blocked(&other, call_write, p.a);
	EQ(kill(pid, SIGCONT), 0);
	CHECK(receives_long_record(p.b));
	hear(p.b, "word");
	EQ(reap(pid), 0);
}

CASE(a_long_record_is_received_whole)
{
	for (int exact = 0; exact < 2; exact++) {
		struct pair p = pair(exact ? PARTNER_EXACT : 0);
		pid_t sender = start_call(sends_long_record, p.a), receiver;

		/* With its sender stopped, the receiver takes a part and waits for the rest. */
		EQ(kill(sender, SIGSTOP), 0);
		EQ(waitpid(sender, NULL, WUNTRACED), sender);
		receiver = start_call(receives_long_record, p.b);
		disturb(receiver);
		EQ(kill(sender, SIGCONT), 0);
		EQ(reap(receiver), 0);
		EQ(reap(sender), 0);
	}
}

static bool read_times_out(int fd)
{
	return call_read(fd) < 0 && errno == EAGAIN;
}

static bool accept_times_out(int fd)
{
	return call_accept(fd) < 0 && errno == EAGAIN;
}

/* However often it is restarted, it neither fails early nor starts its time afresh. */
static void times_out_under_signals(bool (*call)(int fd), int fd)
{
	const struct timeval limit = { .tv_sec = TIMEOUT_MS / 1000 };
	long long began = tick_ms();
	int wstatus;
	pid_t pid;

	EQ(setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit)), 0);
	pid = start_call(call, fd);
	EVENTUALLY((kill(pid, SIGUSR1), usleep(50000), waitpid(pid, &wstatus, WNOHANG) == pid));
	EQ(wstatus, 0);
	CHECK(now_ms() - began >= TIMEOUT_MS);
	CHECK(shared->handled);
}

CASE(a_timeout_keeps_its_time)
{
	times_out_under_signals(read_times_out, pair(0).b);
	times_out_under_signals(accept_times_out, listen_on("IDLE", 0));
}

CASE(a_stopped_sender_is_killed)
{
	struct pair p = pair(IN_DUPLEX);
	pid_t pid = start_call(sends_long_record, p.a);
	struct thread reader;

	EQ(kill(pid, SIGSTOP), 0);
	EQ(waitpid(pid, NULL, WUNTRACED), pid);
	start_blocked(&reader, call_read, p.a);
	EQ(kill(pid, SIGKILL), 0);
	EQ(join(&reader), -ECANCELED);
	FAILS(read(p.b, record, sizeof(record)), ECONNABORTED);
}

CASE(a_stopped_writer_is_still_writing)
{
	struct pair p = pair(0);
	pid_t pid;

	fill_up(p.a);
	pid = start_call(sends_long_record, p.a);
	EQ(kill(pid, SIGSTOP), 0);
	EQ(waitpid(pid, NULL, WUNTRACED), pid);
	FAILS(recv(p.a, record, 1, MSG_DONTWAIT), EAGAIN);
	EQ(status(p.a).state, SNA_STATE_SEND);
	FAILS(shutdown(p.a, SHUT_RDWR), ECANCELED);
}

static void exit_well(int signal)
{
	_exit(0);
}

static bool writes_until_told_to_stop(int fd)
{
	signal(SIGTERM, exit_well);
	return call_write(fd) > 0;
}

CASE(a_handler_exits_in_the_middle_of_a_write)
{
	struct pair p = pair(0);
	pid_t pid;

	fill_up(p.a);
	pid = start_call(writes_until_told_to_stop, p.a);
	close(p.a);
	EQ(kill(pid, SIGTERM), 0);
	EQ(reap(pid), 0);
	while (call_read(p.b) > 0)
		;
	hear_end(p.b, SNA_RC_ABEND_SVC);
}

static long call_write_long_record(int fd)
{
	return write(fd, record, LONG_RECORD);
}

CASE(a_writer_is_cancelled)
{
	struct thread writer, reader;
	struct pair p = pair(0);

	start_blocked(&writer, call_write_long_record, p.a);
	start_blocked(&reader, call_read, p.a);
	EQ(pthread_cancel(writer.id), 0);
	EQ(join(&reader), -ECANCELED);
	FAILS(read(p.b, record, sizeof(record)), ECONNABORTED);
}

static int handlers_socket;

static void read_in_handler(int signal)
{
	FAILS(read(handlers_socket, record, 1), EAGAIN);
	handle(signal);
}

static bool confirms_with_a_reading_handler(int fd)
{
	handlers_socket = fd;
	signal(SIGUSR1, read_in_handler);
	return sends_and_confirms(fd);
}

CASE(a_handler_uses_the_socket)
{
	struct pair p = pair(CONFIRM | PARTNER_EXACT);
	pid_t pid = start_call(confirms_with_a_reading_handler, p.a);

	by_handler(pid);
	hear(p.b, "debit");
	EQ(verb(p.b, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
	EQ(reap(pid), 0);
	EQ(status(p.b).bytes_received, 5);
}

static sigjmp_buf way_out;

static void jump_out(int signal)
{
	siglongjmp(way_out, 1);
}

/* The old way to time a call out. The call never returns, and is never restarted. */
#define ABANDON(call) do {					\
	signal(SIGALRM, jump_out);				\
	if (!sigsetjmp(way_out, true)) {			\
		alarm(1);					\
		(void)(call);					\
		CHECK(!"the call returned");			\
	}							\
} while (0)

CASE(a_call_that_is_left_is_not_taken_for_the_next)
{
	static struct pair p;

	p = pair(CONFIRM | PARTNER_EXACT);
	ABANDON(sends_and_confirms(p.a));
	hear(p.b, "debit");
	EQ(verb(p.b, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
	EQ(verb_with(p.a, (struct sna_verb){ SNA_VERB_CONFIRM }, "other", 5, MSG_DONTWAIT, NULL),
	   SNA_RC_INCOMPLETE);
	hear(p.b, "other");

	/* The program does not know how much of this went, so nothing may join it. */
	p = pair(0);
	ABANDON(sends_long_record(p.a));
	FAILS(call_write(p.a), ECANCELED);
	FAILS(read(p.b, record, sizeof(record)), ECONNABORTED);
}

TEST_HARNESS_MAIN
