// SPDX-License-Identifier: GPL-2.0
/*
 * Programs in real runtimes that take no precaution, and fail in the middle of a transfer.
 * Each is in runtimes/, and takes its role and the way in which it is to end as arguments.
 */
#include <sched.h>
#include <sys/personality.h>
#include <sys/resource.h>

#include "lib/case.h"

#define SOURCES		"selftests/runtimes/"
#define CONVERSATION	3		/* the descriptor */
#define KILLED(number)	(128 + (number))

enum role {
	SEND,				/* It fails after the first of two records. */
	RECEIVE,			/* It fails after the first, before the second is sent. */
	STORE,				/* It fails when it is asked to confirm the end. */
};

static const char * const role_names[] = { "send", "receive", "store" };

/* The status shows that the program has failed as it was meant to, and not in some other way. */
struct way {
	const char *name;
	int status;
};

static const struct runtime {
	const char *name;
	const char *program;		/* in runtimes.d/, or the interpreter of the script */
	const char *options, *script;
	bool allocates;			/* or else it inherits even a conversation that it starts */
	struct way ways[16];
} runtimes[] = {
	{ "C", "c", NULL, NULL, false, {
		{ "well" }, { "return-0" }, { "return-1", 1 }, { "exit-0" }, { "exit-1", 1 },
		{ "exit-256" }, { "_exit-0" }, { "close-exit-0" }, { "close-exit-1", 1 },
		{ "abort", KILLED(SIGABRT) }, { "crash", KILLED(SIGSEGV) },
		{ "signal", KILLED(SIGTERM) }, { "handler" }, { "worker" }, { "exec" },
	} },
	{ "C++", "c++", NULL, NULL, false, {
		{ "well" }, { "return-0" }, { "return-1", 1 }, { "exit-0" },
		{ "uncaught", KILLED(SIGABRT) }, { "caught-0" }, { "caught-1", 1 },
		{ "worker", KILLED(SIGABRT) }, { "future" }, { "signal", KILLED(SIGTERM) },
		{ "exec" },
	} },
	{ "Python", "/usr/bin/python3", "-IS", SOURCES "program.py", false, {
		{ "well" }, { "return" }, { "exit-0" }, { "exit-1", 1 }, { "uncaught", 1 },
		{ "caught" }, { "interrupt", KILLED(SIGINT) }, { "signal", KILLED(SIGTERM) },
		{ "abort", KILLED(SIGABRT) }, { "worker" }, { "exec" },
	} },
	{ "COBOL", "cobol", NULL, NULL, true, {
		{ "well" }, { "stop-0" }, { "stop-1", 1 }, { "goback" }, { "subscript", 1 },
		{ "missing", 1 }, { "abort", KILLED(SIGABRT) }, { "signal", KILLED(SIGKILL) },
		{ "exec" },
	} },
	{ "shell", "/bin/sh", "-u", SOURCES "program.sh", false, {
		{ "well" }, { "exit-0" }, { "exit-1", 1 }, { "set-e", 1 }, { "first-stage" },
		{ "last-stage", 1 }, { "close" }, { "signal", KILLED(SIGTERM) }, { "trap" },
		{ "exec" },
	} },
};

static int listener;

static bool ends_well(const struct way *way)
{
	return !strcmp(way->name, "well");
}

static pid_t launch(const struct runtime *runtime, enum role role, const struct way *way)
{
	pid_t pid = spawn();
	char *path;

	if (pid)
		return pid;
	if (role != SEND || !runtime->allocates) {
		EQ(dup2(role == SEND ? dial("T", UNSTATED) : take(listener), CONVERSATION),
		   CONVERSATION);
		EQ(fcntl(CONVERSATION, F_SETFD, 0), 0);
		setenv("SNA_FD", "3", true);
	}
	CHECK(dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO) >= 0);
	signal(SIGINT, SIG_DFL);
	if (runtime->script)
		_exit(execl(runtime->program, runtime->program, runtime->options, runtime->script,
			    role_names[role], way->name, NULL));
	CHECK(asprintf(&path, "%s/selftests/runtimes.d/%s", getenv("BUILD"), runtime->program) > 0);
	_exit(execl(path, path, role_names[role], way->name, NULL));
}

static void play_sender(const struct runtime *runtime, const struct way *way)
{
	int fd;

	EQ(reap(launch(runtime, SEND, way)), way->status);
	fd = take(listener);
	hear(fd, "one\n");
	if (ends_well(way))
		hear(fd, "two\n");
	hear_end(fd, ends_well(way) ? SNA_RC_DEALLOCATED_NORMAL : SNA_RC_ABEND_SVC);
	close(fd);
}

static void play_receiver(const struct runtime *runtime, enum role role, const struct way *way)
{
	const struct sna_verb end = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM };
	pid_t pid = launch(runtime, role, way);
	int fd = dial("T", EXACT | CONFIRM);
	bool leaves_early = role == RECEIVE && !ends_well(way);

	say(fd, "one\n", 0);
	if (leaves_early)
		EQ(reap(pid), way->status);
	EQ(verb_with(fd, end, "two\n", 4, 0, NULL), ends_well(way) ? SNA_RC_OK : SNA_RC_ABEND_SVC);
	if (!leaves_early)
		EQ(reap(pid), way->status);
	close(fd);
}

/* Each runtime has a node of its own, so that all can play at once. */
static void play_runtime(const struct runtime *runtime, enum role role)
{
	EQ(unshare(CLONE_NEWNET), 0);
	listener = listen_on("T", UNSTATED);
	for (const struct way *way = runtime->ways; way->name; way++) {
		context("%s, %s", runtime->name, way->name);
		if (role == SEND)
			play_sender(runtime, way);
		else
			play_receiver(runtime, role, way);
	}
	_exit(0);
}

static void play_role(enum role role)
{
	pid_t players[ARRAY_SIZE(runtimes)];

	/* An emulator then translates each program once, and not at every start. */
	personality(ADDR_NO_RANDOMIZE);
	EQ(setrlimit(RLIMIT_CORE, &(struct rlimit){}), 0);
	EACH(player, players) {
		*player = spawn();
		if (!*player)
			play_runtime(&runtimes[player - players], role);
	}
	EACH(player, players)
		EQ(reap(*player), 0);
}

CASE(sender_fails)
{
	play_role(SEND);
}

CASE(receiver_fails)
{
	play_role(RECEIVE);
}

CASE(receiver_fails_before_it_confirms)
{
	play_role(STORE);
}

TEST_HARNESS_MAIN
