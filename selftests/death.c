// SPDX-License-Identifier: GPL-2.0
/* How a conversation ends when a process does: the owner rule and the exit hook. */
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "lib/case.h"

/* Some make a thousand round trips, which may be on a long wire. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT	1200

#define CGROUP	"/sys/fs/cgroup/sna-test"

static void by_sigkill(void)
{
	raise(SIGKILL);
}

static void by_sigterm(void)
{
	kill(getpid(), SIGTERM);
}

static void by_crash(void)
{
	*(char *)mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) = 1;
}

static void by_status_1(void)
{
	_exit(1);
}

static void by_status_0(void)
{
	_exit(0);
}

/* While the leader lives: the OOM killer finds a process through its leader's cgroup. */
static void limit_memory(void)
{
	EQ(run(NULL, 0, "cd /sys/fs/cgroup && echo +memory >cgroup.subtree_control && "
	       "mkdir -p %s && cd %s && echo 4M >memory.max && echo %d >cgroup.procs",
	       CGROUP, CGROUP, getpid()), 0);
}

static void by_oom_killer(void)
{
	for (;;)
		mmap(NULL, 1 << 20, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
}

static const struct route {
	void (*die)(void);
	int status;
} routes[] = {
	{ by_sigkill, 128 + SIGKILL },	{ by_sigterm, 128 + SIGTERM },
	{ by_crash, 128 + SIGSEGV },	{ by_status_1, 1 },
	{ by_oom_killer, 128 + SIGKILL },
};

static void __attribute__((noreturn)) wait_for_ever(void)
{
	for (;;)
		pause();
}

/* A child that keeps the descriptors, and does nothing with them */
static pid_t spawn_holder(void)
{
	pid_t pid = spawn();

	if (!pid)
		wait_for_ever();
	return pid;
}

static void *die_in_thread(void *route)
{
	((const struct route *)route)->die();
	return NULL;
}

enum { HOLDER = 1, FROM_THREAD = 2, LEADER_GONE = 4, VARIANTS = 8 };

CASE(each_route)
{
	int listener = listen_on("T", 0);

	EACH(route, routes) {
		for (int variant = 0; variant < VARIANTS; variant++) {
			pthread_t thread;
			pid_t pid;
			int fd;

			if ((variant & LEADER_GONE) && !(variant & FROM_THREAD))
				continue;
			context("route %td, variant %d", route - routes, variant);
			pid = spawn();
			if (!pid) {
				fd = dial("T", 0);
				set(fd, SNA_DEALLOC_TYPE, variant & HOLDER ?
				    SNA_DEALLOC_FLUSH : SNA_DEALLOC_ABEND_TIMER);
				say(fd, "buffered", MSG_MORE);
				if (variant & HOLDER)
					spawn_holder();
				if (route->die == by_oom_killer)
					limit_memory();
				if (variant & FROM_THREAD)
					pthread_create(&thread, NULL, die_in_thread, (void *)route);
				else
					route->die();
				if (variant & LEADER_GONE)
					syscall(SYS_exit, 0);
				wait_for_ever();
			}
			fd = take(listener);
			hear(fd, "buffered");
			hear_end(fd, SNA_RC_ABEND_SVC);
			EQ(reap(pid), route->status);
			close(fd);
		}
	}
	rmdir(CGROUP);
}

static const struct blocked {
	long (*call)(int fd);
	int state;
} blocked_calls[] = {
	{ call_read, SNA_STATE_RECEIVE },	{ call_write, SNA_STATE_RECEIVE },
	{ call_flood, SNA_STATE_SEND },		{ call_confirm, SNA_STATE_SEND },
	{ call_shutdown, SNA_STATE_SEND },	{ call_send_error, SNA_STATE_RECEIVE },
};

static long call_prepare_confirm(int fd)
{
	return verb_with(fd, (struct sna_verb){ SNA_VERB_PREPARE_TO_RECEIVE }, NULL, 0, 0, NULL);
}

/* The child has the only descriptor, or shares it with a holder, and owns it. */
static void end_while_blocked(const struct blocked *row, bool holder, void (*die)(void))
{
	struct pair p = pair(CONFIRM);
	struct thread thread;
	int go[2];
	pid_t pid;

	enter_state(p, row->state);
	EQ(pipe(go), 0);
	pid = spawn();
	if (!pid) {
		if (holder)
			spawn_holder();
		start_blocked(&thread, row->call, p.a);
		EQ(read(go[0], go, 1), 1);
		die();
	}
	close(p.a);
	EQ(write(go[1], "", 1), 1);
	reap(pid);
	if (row->call == call_flood)
		while (call_read(p.b) > 0)
			;
	await(p.b, POLLRDHUP);
	hear_end(p.b, SNA_RC_ABEND_SVC);
}

CASE(while_blocked_in_each_verb)
{
	const struct blocked prepare = { call_prepare_confirm, SNA_STATE_SEND };

	for (int holder = 0; holder < 2; holder++) {
		EACH(row, blocked_calls) {
			context("row %td, holder %d", row - blocked_calls, holder);
			end_while_blocked(row, holder, by_sigkill);
		}
		end_while_blocked(&prepare, holder, by_sigkill);
	}
}

/* A thread that exit() cuts off in a verb has not succeeded. */
CASE(exit_0_while_a_thread_is_in_a_verb)
{
	for (int holder = 0; holder < 2; holder++) {
		EACH(row, blocked_calls) {
			context("row %td, holder %d", row - blocked_calls, holder);
			end_while_blocked(row, holder, by_status_0);
		}
	}
}

CASE(while_blocked_in_accept)
{
	pid_t pid = spawn();

	if (!pid)
		call_accept(listen_on("T", 0));
	await_sleep(pid);
	kill(pid, SIGKILL);
	reap(pid);
	hear_end(dial("T", 0), SNA_RC_TP_UNKNOWN);
}

/* The child's close is not the last; its exit is. */
static void last_holder(struct pair p, void (*die)(void))
{
	int go[2];
	pid_t pid;

	EQ(pipe(go), 0);
	pid = spawn();
	if (!pid) {
		EQ(read(go[0], go, 1), 1);
		die();
	}
	close(p.a);
	EQ(write(go[1], "", 1), 1);
	reap(pid);
}

CASE(in_each_state)
{
	for (int state = SNA_STATE_SEND; state <= SNA_STATE_CONFIRM_DEALLOCATE; state++) {
		for (int exact = 0; exact < 2; exact++) {
			struct pair p = pair(CONFIRM | exact);

			context("state %d, exact %d", state, exact);
			enter_state(p, state);
			last_holder(p, by_sigkill);
			hear_end(p.b, SNA_RC_ABEND_SVC);
		}
	}
}

CASE(exit_0_is_a_close)
{
	struct pair p = pair(CONFIRM | PARTNER_EXACT);

	set(p.a, SNA_DEALLOC_TYPE, SNA_DEALLOC_FLUSH);
	last_holder(p, by_status_0);
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);

	p = pair(CONFIRM | PARTNER_EXACT);
	last_holder(p, by_status_0);
	hear_status(p.b, SNA_RECEIVED_CONFIRM_DEALLOCATE);

	p = pair(UNSTATED);
	last_holder(p, by_status_0);
	hear_end(p.b, SNA_RC_ABEND_SVC);

	p = pair(0);
	set(p.a, SNA_DEALLOC_TYPE, SNA_DEALLOC_ABEND_PROG);
	last_holder(p, by_status_0);
	hear_end(p.b, SNA_RC_ABEND_PROG);

	p = pair(EXACT);
	enter_state(p, SNA_STATE_RECEIVE);
	last_holder(p, by_status_0);
	hear_end(p.b, SNA_RC_ABEND_SVC);
}

static void by_exec(void)
{
	execlp("false", "false", NULL);
}

CASE(exec_is_a_close)
{
	struct pair p = pair(0);

	last_holder(p, by_exec);
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);
}

CASE(exit_0_only_loses_the_owner)
{
	struct pair p = pair(0);

	for (int i = 0; i < 2; i++) {
		pid_t pid = spawn();

		if (!pid) {
			say(p.a, "part", 0);
			_exit(0);
		}
		EQ(reap(pid), 0);
		hear(p.b, "part");
	}
	close(p.a);
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);
}

static long say_part(int fd)
{
	say(fd, "part", 0);
	return 0;
}

static void *exec_in_thread(void *unused)
{
	execlp("sh", "sh", "-c", "kill -9 $$", NULL);
	return NULL;
}

/* Neither a thread's exit nor its exec is the end of the process. */
CASE(the_process_owns_not_the_thread)
{
	struct pair p = pair(0);
	struct thread thread;
	pid_t pid = spawn();

	if (!pid) {
		start(&thread, say_part, p.a);
		join(&thread);
		say_part(p.a);
		pthread_create(&thread.id, NULL, exec_in_thread, NULL);
		wait_for_ever();
	}
	hear(p.b, "part");
	hear(p.b, "part");
	hear_end(p.b, SNA_RC_ABEND_SVC);
	EQ(reap(pid), 128 + SIGKILL);
	hear_end(p.a, SNA_RC_CANCELLED);
}

/* Whether or not the hook has run yet, the survivor cannot make it look normal. */
CASE(survivor_races_with_the_hook)
{
	for (int i = 0; i < 60; i++) {
		struct pair p = pair(0);
		pid_t pid = spawn();

		if (!pid) {
			say_part(p.a);
			wait_for_ever();
		}
		hear(p.b, "part");
		kill(pid, SIGKILL);
		jitter();
		if (i & 1)
			FAILS(shutdown(p.a, SHUT_RDWR), ECANCELED);
		close(p.a);
		hear_end(p.b, SNA_RC_ABEND_SVC);
		close(p.b);
		reap(pid);
	}
}

static int pass(int channel, int fd)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(fd))];
	} control = { .header = { CMSG_LEN(sizeof(fd)), SOL_SOCKET, SCM_RIGHTS } };
	struct iovec iov = { &(char){ 0 }, 1 };
	struct msghdr msg = { NULL, 0, &iov, 1, &control, sizeof(control) };

	memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
	EQ(fd < 0 ? recvmsg(channel, &msg, 0) : sendmsg(channel, &msg, 0), 1);
	memcpy(&fd, CMSG_DATA(&control.header), sizeof(fd));
	return fd;
}

CASE(after_passing_it_on)
{
	enum { STILL_OWNS, GAVE_UP, TAKEN_OVER, ONLY_ACCEPTED, WAYS };

	for (int way = 0; way < WAYS; way++) {
		int listener = listen_on("T", 0), channel[2], mine, partner;
		pid_t broker;

		context("way %d", way);
		EQ(socketpair(AF_UNIX, SOCK_STREAM, 0, channel), 0);
		broker = spawn();
		if (!broker) {
			mine = way == ONLY_ACCEPTED ? take(listener) : dial("T", 0);
			if (way == GAVE_UP)
				set(mine, SNA_OWNER, false);
			pass(channel[1], mine);
			wait_for_ever();
		}
		partner = way == ONLY_ACCEPTED ? dial("T", 0) : take(listener);
		mine = pass(channel[0], -1);
		if (way == TAKEN_OVER)
			EQ(verb(mine, SNA_VERB_FLUSH, 0), SNA_RC_OK);
		kill(broker, SIGKILL);
		reap(broker);

		if (way == STILL_OWNS) {
			hear_end(partner, SNA_RC_ABEND_SVC);
		} else {
			say_part(way == ONLY_ACCEPTED ? partner : mine);
			hear(way == ONLY_ACCEPTED ? mine : partner, "part");
		}
		close(listener);
	}
}

CASE(a_mere_holder_may_die)
{
	struct pair p = pair(0);
	pid_t pid = spawn_holder();

	kill(pid, SIGKILL);
	reap(pid);
	say_part(p.a);
	hear(p.b, "part");
}

CASE(every_partner_is_told)
{
	enum { MANY = 1500 };
	const struct rlimit room = { 4 * MANY, 4 * MANY };
	int listener = listen_on("T", 0), partners[MANY];
	pid_t pid;

	EQ(setrlimit(RLIMIT_NOFILE, &room), 0);
	pid = spawn();
	if (!pid) {
		for (int i = 0; i < MANY; i++)
			EQ(verb(dial("T", 0), SNA_VERB_FLUSH, 0), SNA_RC_OK);
		spawn_holder();
		wait_for_ever();
	}
	EACH(fd, partners)
		fd[0] = take(listener);
	EQ(conversations(), 2 * MANY);
	await_sleep(pid);
	kill(pid, SIGKILL);
	EACH(fd, partners)
		FAILS(call_read(*fd), ECONNABORTED);
}

/* Killed at any moment, a transfer gives whole records and then the abend. */
CASE(in_mid_transfer)
{
	static char record[100000];
	int listener = listen_on("T", 0);

	for (int i = 0; i < 30; i++) {
		pid_t pid = spawn();
		ssize_t len;
		int fd;

		if (!pid)
			for (fd = dial("T", 0); ; )
				EQ(write(fd, record, sizeof(record) - 1), sizeof(record) - 1);
		fd = take(listener);
		for (int count = 0; (len = read(fd, record, sizeof(record))) > 0; count++) {
			EQ(len, sizeof(record) - 1);
			jitter();
			if (count == i % 4)
				kill(pid, SIGKILL);
		}
		FAILS(len, ECONNABORTED);
		close(fd);
		reap(pid);
	}
}

TEST_HARNESS_MAIN
