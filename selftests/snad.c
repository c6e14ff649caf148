// SPDX-License-Identifier: GPL-2.0
/* snad: starting programs, the log, and its own death. */
#include <dirent.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "lib/case.h"
#include "lib/shell.h"
#include "snad/rig.h"

static pid_t begin(const char *commands)
{
	rig_open(commands);
	return snad_start();
}

/* A whole conversation. Returns who answered. */
static pid_t served_by(int fd)
{
	pid_t pid = answer(fd).pid;

	close(fd);
	return pid;
}

/* By the program that was started as number @start, from 0 */
static int check_answer(int fd, int start)
{
	pid_t pid = answer(fd).pid;

	EQ(pid, started(start));
	return fd;
}

#define is_answered(...)	AT(check_answer(__VA_ARGS__))
#define is_served(...)		close(is_answered(__VA_ARGS__))

static bool links_to(pid_t pid, const char *name, const char *start)
{
	char path[64], target[64] = "";

	snprintf(path, sizeof(path), "/proc/%d/%s", pid, name);
	readlink(path, target, sizeof(target) - 1);
	return !strncmp(target, start, strlen(start));
}

static int descriptors(pid_t pid)
{
	struct dirent **entries;
	char path[64];

	snprintf(path, sizeof(path), "/proc/%d/fd", pid);
	return scandir(path, &entries, NULL, NULL) - 2;
}

/* Of the standard ones; the C library keeps the next two to itself. */
static unsigned int signal_set(pid_t pid, const char *key)
{
	return strtoull(strstr(proc_file(pid, "status"), key) + strlen(key), NULL, 16) & INT32_MAX;
}

CASE(program_is_started)
{
	static const char * const lines[] = {
		"Umask:\t0022\n", "Uid:\t1001\t1001\t1001\t1001\n", "Gid:\t100\t100\t100\t100\n",
		"Groups:\t100 200 ", "CapPrm:\t0000000000000000\n",
	};
	pid_t snad = begin("tp add T" RUNS("plain 'two  words' '' a'b c'd $HOME;* \\") "\n"
			   "tp add HOMELESS user bob program \"" PROGRAM "plain\"\n");
	int fd = call("T");
	pid_t pid = answer(fd).pid;

	EACH(line, lines)
		CHECK(strstr(proc_file(pid, "status"), *line));
	EQ(signal_set(pid, "SigBlk:") | signal_set(pid, "SigIgn:"), 0);
	EQ(getsid(pid), pid);
	EQ(strcmp(proc_file(pid, "cmdline"), "/run/build/selftests/snad\n--steps\nplain\n"
		  "two  words\n\nab cd\n$HOME;*\n\\\n"), 0);
	EQ(strcmp(proc_file(pid, "environ"), "PATH=/usr/local/bin:/usr/bin:/bin\nHOME=/run/alice\n"
		  "USER=alice\nLOGNAME=alice\nSHELL=/bin/dash\nSNA_FD=3\nAPPCTPN=T\n"), 0);
	CHECK(links_to(pid, "cwd", "/run/alice"));
	CHECK(links_to(pid, "fd/0", "/dev/null") && links_to(pid, "fd/1", "/run/stderr") &&
	      links_to(pid, "fd/2", "/run/stderr") && links_to(pid, "fd/3", "socket:"));
	EQ(descriptors(pid), 4);

	CHECK(served_by(call("T")) != pid);
	CHECK(served_by(call("HOMELESS")));
	EQ(served_by(ask(fd)), pid);
	EVENTUALLY(!children(snad, NULL));
	CHECK(!log_has("process"));
}

CASE(stdio)
{
	int fd;

	begin("tp add CAT user alice program /bin/cat start stdio\n"
	      "tp add SH user alice start stdio program \"/bin/sh -c 'echo $SNA_FD; exit 1'\"\n");
	fd = dial("CAT", 0);
	say(fd, "there and back", 0);
	hear(fd, "there and back");
	fd = dial("SH", 0);
	hear(fd, "0\n");
	hear_end(fd, SNA_RC_ABEND_SVC);
}

#define STDIO_SH(script)	"program \"/bin/sh -c '" script "'\""
#define STDIO_STEPS(steps)	"program \"" PROGRAM steps "\""

static void define_stdio(const char *program)
{
	char command[256];

	context("%s", program);
	snprintf(command, sizeof(command), "tp replace T user alice start stdio %s\n", program);
	configure(command);
}

/* What is left in the background waits at the gate, which stays closed. */
CASE(stdio_sender_ends_by_its_status)
{
	static const struct {
		const char *program;
		int rc;
	} rows[] = {
		{ STDIO_SH("echo half"), SNA_RC_DEALLOCATED_NORMAL },
		{ STDIO_SH("echo half; exec <&- >&-; exit 0"), SNA_RC_DEALLOCATED_NORMAL },
		{ STDIO_SH("echo half; exec <&- >&-; exit 1"), SNA_RC_ABEND_SVC },
		{ STDIO_SH("/bin/echo half; exit 1"), SNA_RC_ABEND_SVC },
		{ STDIO_SH("/bin/echo half; kill -9 0"), SNA_RC_ABEND_SVC },
		{ STDIO_SH("/bin/echo half; flock " GATE " true & exit 1"), SNA_RC_ABEND_SVC },
		{ "program \"/bin/bash -o pipefail -c '(echo half; false) | cat'\"",
		  SNA_RC_ABEND_SVC },
		{ STDIO_STEPS("abend"), SNA_RC_ABEND_PROG },
		{ STDIO_STEPS("cpic-half exit"), SNA_RC_ABEND_SVC },
		{ STDIO_STEPS("atb-half"), SNA_RC_ABEND_SVC },
		{ STDIO_STEPS("atb-half exit"), SNA_RC_DEALLOCATED_NORMAL },
	};

	begin(NULL);
	gate_close();
	EACH(row, rows) {
		int fd;

		define_stdio(row->program);
		fd = dial("T", 0);
		hear(fd, "half\n");
		hear_end(fd, row->rc);
	}
	gate_open();
}

CASE(stdio_receiver_confirms_by_its_status)
{
	static const struct {
		const char *program;
		int rc;
	} rows[] = {
		{ "program \"/bin/dd of=/dev/null\"", SNA_RC_OK },
		{ STDIO_SH("cat >/dev/null; exec <&- >&-; exit 0"), SNA_RC_OK },
		{ STDIO_SH("cat >/dev/null; exec <&- >&-; exit 1"), SNA_RC_ABEND_SVC },
		{ STDIO_SH("cat >/dev/null; flock " GATE " true & exit 1"), SNA_RC_ABEND_SVC },
		{ STDIO_SH("exit 0"), SNA_RC_TP_UNAVAILABLE_NO_RETRY },
		{ STDIO_SH("exit 1"), SNA_RC_TP_UNAVAILABLE_NO_RETRY },
		{ STDIO_SH("flock " GATE " true & exit 1"), SNA_RC_TP_UNAVAILABLE_NO_RETRY },
		{ "program /absent", SNA_RC_TP_UNAVAILABLE_NO_RETRY },
		{ "program /run/busy", SNA_RC_TP_UNAVAILABLE_RETRY },
	};
	const struct sna_verb end = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM };

	begin(NULL);
	gate_close();
	CHECK(creat("/run/busy", 0755) >= 0);
	EACH(row, rows) {
		define_stdio(row->program);
		EQ(verb_with(dial("T", EXACT | CONFIRM), end, "data", 4, 0, NULL), row->rc);
	}
	gate_open();
}

CASE(a_background_job_keeps_no_socket)
{
	pid_t first;

	begin("tp add Q" RUNS("job cpic") "start queue\ntp add EACH" RUNS("job exit") "\n");
	gate_close();
	first = answer(call("Q")).pid;
	EVENTUALLY(has_ended(first));
	CHECK(answer(call("Q")).pid != first);
	is_refused(call("EACH"), NO_RETRY);
	gate_open();
}

CASE(stdio_supervisor_outlasts_snad)
{
	static const int signals[] = { SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGALRM, SIGTSTP };
	pid_t supervisor, snad = begin("tp add T" RUNS("plain crash") "start stdio limit 1\n");
	int waiting, fd = call("T");
	pid_t pid = answer(fd).pid;
	char line[64];

	EQ(getsid(pid), pid);
	EQ(signal_set(pid, "SigBlk:") | signal_set(pid, "SigIgn:"), 0);
	EQ(descriptors(pid), 3);
	EQ(children(snad, &supervisor), 1);
	CHECK(!strstr(proc_file(supervisor, "comm"), "snad"));
	CHECK(!strstr(proc_file(supervisor, "cmdline"), "snad"));
	EACH(number, signals)
		EQ(kill(supervisor, *number), 0);
	snad_kill(snad);
	is_answered(ask(fd), 0);

	snad_start();
	waiting = call("T");
	snad_settle();
	EQ(starts(), 1);
	EQ(shutdown(fd, SHUT_RDWR), 0);
	is_answered(waiting, 1);
	snprintf(line, sizeof(line), "tp T: process %d was killed by signal 9\n", pid);
	is_logged(line);
}

/* It may or may not have come as far as ignoring SIGTERM when its time is up. */
CASE(stdio_program_never_accepts)
{
	pid_t snad = begin("tp add T" RUNS("hang") "start stdio timeout 2000\n");

	is_refused(call("T"), RETRY);
	EVENTUALLY(!children(snad, NULL));
	is_logged("was killed by signal");
	CHECK(!starts() || (has_ended(started(0)) && log_has("did not accept in time")));
}

CASE(libraries)
{
	begin("tp add CPIC" RUNS("cpic") "\ntp add ATB" RUNS("atb") "\n"
	      "tp add QUEUE" RUNS("cpic cpic") "start queue\n");
	is_served(call("CPIC"), 0);
	is_served(call("ATB"), 1);
	is_served(call("QUEUE"), 2);
	is_served(call("QUEUE"), 2);
}

/* It still has the name that it was started for. A second copy would not be allowed. */
CASE(server_specifies_its_names)
{
	begin("tp add NAMED" RUNS("specify cpic cpic") "limit 1\n");
	is_served(call("NAMED"), 0);
	is_served(call("NAMED"), 0);
}

/* None of them knows of snad. Each stores what it gets, and then confirms. */
CASE(examples)
{
	static const char * const tps[] = { "APPC", "APPCQ", "ATB", "ATBQ" };
	int fd;

	begin("tp add APPC user bob program /run/build/examples/appc_server\n"
	      "tp add APPCQ user bob program /run/build/examples/appc_server start queue\n"
	      "tp add ATB user bob program \"/run/build/examples/atb_server ATB\"\n"
	      "tp add ATBQ user bob program \"/run/build/examples/atb_server ATBQ\" start queue\n"
	      "tp add COBOL user bob program \"/usr/bin/env COB_PRE_LOAD=libcpic "
	      "COB_LIBRARY_PATH=/run/build/lib /run/build/examples/cobol_server\"\n");
	fd = dial("COBOL", 0);
	say(fd, "1001    ", 0);
	hear(fd, "1001        250.75");
	hear_end(fd, SNA_RC_DEALLOCATED_NORMAL);
	EACH(tp, tps) {
		fd = dial(*tp, CONFIRM);
		context("%s", *tp);
		say(fd, *tp, MSG_MORE);
		EQ(shutdown(fd, SHUT_RDWR), 0);
	}
	EQ(strcmp(file_text("/run/stderr"), "APPCAPPCQATBATBQ"), 0);
}

CASE(listener_comes_first)
{
	int listener, fd;

	begin("tp add T" RUNS("plain") "\n");
	EQ(seteuid(ALICE), 0);
	listener = listen_on("T", 0);
	EQ(seteuid(0), 0);
	say(dial("T", 0), "to the listener", 0);
	hear(take(listener), "to the listener");
	EQ(starts(), 0);

	/* What it leaves in its queue is not lost. */
	fd = call("T");
	await(listener, POLLIN);
	close(listener);
	is_served(fd, 0);
}

CASE(demands)
{
	static const struct {
		const char *tp;
		int flags;
		bool pip;
		unsigned int sense;
	} rows[] = {
		{ "BASIC", 0, false, 0x10086034 },
		{ "STRICT", BASIC | CONFIRM, true, 0x10086034 },
		{ "STRICT", 0, true, 0x10086041 },
		{ "STRICT", CONFIRM, false, 0x10086032 },
		{ "BARE", CONFIRM, false, 0x10086041 },
		{ "BARE", 0, true, 0x10086031 },
		{ "STRICT", CONFIRM, true },
		{ "BARE", 0, false },
	};

	begin("tp add BASIC" RUNS("plain") "type basic\n"
	      "tp add STRICT" RUNS("plain") "type mapped sync_level confirm pip required\n"
	      "tp add BARE" RUNS("plain") "sync_level none pip none\n");
	EACH(row, rows) {
		int fd = new_socket(row->flags);

		context("row %td", row - rows);
		if (row->pip)
			EQ(setsockopt(fd, SOL_SNA, SNA_PIP, "\0\5\x12\xe2x", 5), 0);
		EQ(connect_to(fd, address("", row->tp)), 0);
		if (row->sense)
			is_refused(ask(fd), row->sense);
		else
			CHECK(served_by(ask(fd)));
	}
	EQ(starts(), 2);
}

/* The child has been told of the old definition, and waits for the name service. */
CASE(user_is_changed_meanwhile)
{
	int fd;

	begin("tp add T" RUNS("plain") "\n");
	name_service_hang();
	fd = call("T");
	name_service_bypass();
	configure("tp replace T user bob program \"" PROGRAM "plain\"\n");
	name_service_resume();
	CHECK(strstr(proc_file(answer(fd).pid, "status"), "Uid:\t1002\t"));
	EQ(starts(), 1);
}

CASE(limit)
{
	int fds[4];

	begin("tp add T" RUNS("plain") "limit 2 backlog 2\n");
	for (int i = 0; i < 2; i++)
		answer(fds[i] = call("T"));
	fds[2] = call("T");
	fds[3] = call("T");
	is_refused(call("T"), RETRY);
	snad_settle();
	EQ(starts(), 2);

	close(fds[1]);
	is_answered(fds[2], 2);
	EQ(ready(fds[3]) & POLLIN, 0);
	configure("tp replace T" RUNS("plain") "limit 2 timeout 1\n");
	is_refused(fds[3], RETRY);
	EQ(starts(), 3);
}

/* More than a dump has room for in one batch */
CASE(crowd)
{
	pid_t snad = begin("mode set \"\" limit 400\n"
			   "tp add T" RUNS("all") "start queue backlog 150 timeout 170000\n");
	int fds[150];

	kill(snad, SIGSTOP);
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		fds[i] = call("T");
	kill(snad, SIGCONT);
	EACH(fd, fds)
		is_served(*fd, 0);
	EQ(starts(), 1);
}

CASE(start_fails)
{
	static const struct {
		const char *tp, *log;
		unsigned int sense;
	} rows[] = {
		{ "ABSENT", "tp ABSENT: cannot run /absent: No such file or directory", NO_RETRY },
		{ "DATA", "tp DATA: cannot run /etc/group: Permission denied", NO_RETRY },
		{ "QUOTE", "tp QUOTE: a quotation", NO_RETRY },
		{ "GHOST", "tp GHOST: cannot find user 4711: No such user", NO_RETRY },
		{ "EXITS", "sense 084C0000 cause death", NO_RETRY },
		{ "CRASHES", "was killed by signal 9", NO_RETRY },
		{ "QUEUE", "tp QUEUE: cannot run /absent", NO_RETRY },
		{ "BUSY", "tp BUSY: cannot run /run/busy: Text file busy", RETRY },
		{ "BUSYQUEUE", "tp BUSYQUEUE: cannot run /run/busy", RETRY },
	};

	begin("tp add ABSENT user alice program /absent\n"
	      "tp add DATA user alice program /etc/group\n"
	      "tp add QUOTE user alice program \"/bin/cat 'x\"\n"
	      "tp add GHOST user 4711 program /bin/cat\n"
	      "tp add EXITS user alice program /bin/false\n"
	      "tp add CRASHES" RUNS("crash") "\n"
	      "tp add QUEUE user alice program /absent start queue\n"
	      "tp add BUSY user alice program /run/busy\n"
	      "tp add BUSYQUEUE user alice program /run/busy start queue\n");
	CHECK(creat("/run/busy", 0755) >= 0);
	EACH(row, rows) {
		context("%s", row->tp);
		is_refused(call(row->tp), row->sense);
		is_logged(row->log);
	}
}

CASE(no_process_to_be_had)
{
	pid_t snad = begin("tp add T" RUNS("plain") "\n");
	char pid[16];

	EQ(mkdir("/run/cgroup", 0755) || mount("rig", "/run/cgroup", "cgroup2", 0, NULL), 0);
	if (!strstr(file_text("/run/cgroup/cgroup.controllers"), "pids")) {
		puts("# skipped: this kernel has no pids controller");
		return;
	}
	put_file("/run/cgroup/cgroup.subtree_control", "+pids");
	CHECK(!mkdir("/run/cgroup/snad", 0755) || errno == EEXIST);
	snprintf(pid, sizeof(pid), "%d", snad);
	put_file("/run/cgroup/snad/cgroup.procs", pid);
	put_file("/run/cgroup/snad/pids.max", "1");
	is_refused(call("T"), RETRY);
	is_refused(call_as("T", SNA_SECURITY_PROGRAM, "ALICE", PASSWORD), RETRY);
	is_logged("tp T: cannot start a process");
	put_file("/run/cgroup/snad/pids.max", "max");
	is_served(call("T"), 0);
	snad_kill(snad);
	rmdir("/run/cgroup/snad");
}

/* One ignores SIGTERM. Whether they got as far as that before their time was up does not matter. */
CASE(program_never_accepts)
{
	pid_t snad = begin("tp add EACH" RUNS("hang") "limit 1 timeout 300\n"
			   "tp add QUEUE" RUNS("gate") "start queue timeout 300\n");
	int each, queue;

	gate_close();
	each = call("EACH");
	queue = call("QUEUE");
	is_refused(each, RETRY);
	is_refused(queue, RETRY);
	is_logged("sense 084B6031 cause unaccepted");
	configure("tp replace EACH" RUNS("plain") "limit 1\n");
	CHECK(served_by(call("EACH")));
	EVENTUALLY(!children(snad, NULL));
}

CASE(queue_program_fails)
{
	int fds[3];

	begin("tp add EXITS" RUNS("") "start queue\n"
	      "tp add DETACHES" RUNS("detach") "start queue\n"
	      "tp add LATER" RUNS("tempfail") "start queue\n");
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		fds[i] = call("EXITS");
	EACH(fd, fds)
		is_refused(*fd, NO_RETRY);
	EQ(starts(), 3);
	is_refused(call("DETACHES"), NO_RETRY);
	is_refused(call("LATER"), RETRY);
	EQ(starts(), 5);
}

CASE(queue_program_leaves)
{
	begin("tp add IDLE" RUNS("one await") "start queue limit 1\n"
	      "tp add LINGERS" RUNS("one close gate") "start queue\n");
	/* Each exits with the next Attach in its queue. */
	for (int i = 0; i < 3; i++)
		is_served(call("IDLE"), i);
	gate_close();
	for (int i = 3; i < 5; i++)
		is_served(call("LINGERS"), i);
	CHECK(!log_has("084"));
}

CASE(service_tp)
{
	struct sockaddr_sna name = address("", "\x06\xf2");
	int fd;

	name.ssna_tp_len = 2;
	begin("tp add 06F2 hex" RUNS("one crash") "start queue\n");
	fd = new_socket(0);
	EQ(connect_to(fd, name), 0);
	CHECK(!strstr(proc_file(answer(ask(fd)).pid, "environ"), "APPCTPN"));
	close(fd);
	is_logged("tp_hex 06F2: process");
}

/* Q158515 */
CASE(name_keeps_its_case)
{
	begin("tp add MixedCase" RUNS("plain") "\n");
	CHECK(strstr(proc_file(answer(call("MixedCase")).pid, "environ"), "APPCTPN=MixedCase\n"));
	is_refused(call("MIXEDCASE"), 0x10086021);
}

/* Q170071: snad itself is stopped, and has nothing left to pass on. */
CASE(accept_comes_at_once)
{
	pid_t snad = begin("tp add T" RUNS("gate cpic") "\n");
	int fd;

	is_served(call("T"), 0);
	gate_close();
	fd = call("T");
	started(1);
	kill(snad, SIGSTOP);
	gate_open();
	is_served(fd, 1);
	kill(snad, SIGCONT);
}

/* Q308647 */
CASE(short_lives_leave_nothing)
{
	pid_t snad = begin("tp add T user alice start stdio limit 8 program '/bin/echo bye'\n");
	int fds[16], before = descriptors(snad);

	EACH(fd, fds) {
		*fd = dial("T", 0);
		EQ(shutdown(*fd, SHUT_WR), 0);
	}
	EACH(fd, fds) {
		hear(*fd, "bye\n");
		hear_end(*fd, SNA_RC_DEALLOCATED_NORMAL);
	}
	EVENTUALLY(!children(snad, NULL) && descriptors(snad) <= before);
	EVENTUALLY(!shell("sna conv show; cd /run/snad/*; echo *") && !strcmp(output, "lock\n"));
}

CASE(killed_at_each_stage)
{
	pid_t snad = begin("tp add T" RUNS("gate plain") "limit 3\n"
			   "tp add Q" RUNS("all") "start queue\n");
	int running = call("T"), unaccepted, untaken, waiting;

	is_answered(running, 0);
	is_served(call("Q"), 1);
	gate_close();
	unaccepted = call("T");
	started(2);
	gate_open();
	kill(started(2), SIGSTOP);
	name_service_hang();
	untaken = call("T");
	name_service_bypass();
	waiting = call("T");
	snad_kill(snad);

	is_answered(ask(running), 0);
	is_served(call("Q"), 1);
	is_refused(call("T"), RETRY);

	/* The next one starts nothing twice, and keeps the limit. */
	snad = snad_start();
	snad_settle();
	EQ(starts(), 3);
	name_service_resume();
	is_answered(untaken, 3);
	kill(started(2), SIGCONT);
	is_answered(unaccepted, 2);
	EQ(ready(waiting) & POLLIN, 0);
	close(running);
	is_answered(waiting, 4);

	kill(snad, SIGTERM);
	EQ(reap(snad), 0);
	is_served(ask(waiting), 4);
}

CASE(will_not_run)
{
	pid_t pid;

	begin("tp add T" RUNS("plain") "\n");
	EQ(shell("exec snad 2>&1"), 2);
	CHECK(shows("snad: another snad already manages this node\n"));
	EQ(shell("exec snad --detach 2>&1"), 1);
	CHECK(shows("Usage: snad\n"));
	pid = spawn();
	if (!pid) {
		become(BOB);
		EQ(shell("exec /run/build/bin/snad 2>&1"), 2);
		_exit(!shows("needs CAP_NET_ADMIN and CAP_SETUID"));
	}
	EQ(reap(pid), 0);
	is_served(call("T"), 0);
}

/* Neither can have the lock. */
CASE(two_do_no_harm)
{
	rig_open("tp add T" RUNS("plain") "\n");
	put_file("/run/snad", "");
	snad_start();
	snad_start();
	is_logged("cannot use /run/snad");
	for (int i = 0; i < 3; i++)
		is_served(call("T"), i);
	EQ(starts(), 3);
}

static void abend_with(const char *text)
{
	struct pair p = pair(0);

	set_log(p.a, text);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	close(p.a);
	close(p.b);
}

CASE(error_log)
{
	char tag[32];

	snprintf(tag, sizeof(tag), " snad[%d]: conv ", begin(NULL));
	abend_with("line\n<0>%n \x1b[2J\"\xe9");
	is_logged("log_data \"line\\x0a<0>%n \\x1b[2J\\\"\\xe9\"\n");
	CHECK(!strncmp(logged, "<28>", 4) && log_has(tag));
	CHECK(log_has("error ABEND_PROG sense 08640000 cause program"));

	EQ(unlink("/dev/log"), 0);
	abend_with("no syslog");
	EVENTUALLY(strstr(file_text("/run/stderr"), "log_data \"no syslog\"\n"));
}

CASE(links_are_logged)
{
	begin(NULL);
	hosts_open();
	hosts_link("", "");
	is_logged("link wire state up");
	configure("mode add ONLYHERE\npartner add NETA.NOBODY link wire\n");
	FAILS(connect_to(new_socket(0), address("NETA.NOBODY", "T")), EHOSTUNREACH);
	is_logged("state failed");
	EQ(shell("ip link del near"), 0);
	is_logged("link wire state down");
}

/* A flood hides no other topic, and a reader that has stopped holds nothing up. */
CASE(log_is_flooded)
{
	static const struct sockaddr_un syslog = { AF_UNIX, "/dev/log" };
	pid_t snad = begin("tp add T" RUNS("plain") "\n");
	int lines = 0, fd;

	kill(snad, SIGSTOP);
	for (int i = 0; i < 60; i++)
		close(call("UNKNOWN"));
	kill(snad, SIGCONT);
	is_refused(call_as("T", SNA_SECURITY_PROGRAM, "ALICE", "wrong"), NOT_VALID);
	is_logged("user ALICE is refused");
	is_logged(" lines about conversations were left out");
	for (const char *at = logged; (at = strstr(at, "tp UNKNOWN")); at++)
		lines++;
	EQ(lines, 100);

	do {
		fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0);
		for (lines = 0; !sendto(fd, "", 0, 0, (void *)&syslog, sizeof(syslog)); )
			lines++;
	} while (lines);
	for (int i = 0; i < 3; i++)
		abend_with("unread");
	is_served(call("T"), 0);
}

TEST_HARNESS_MAIN
