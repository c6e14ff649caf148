// SPDX-License-Identifier: GPL-2.0
/* Watching conversations: sna conv and monitor, clean-up, the logs and the tracepoints. */
#include <linux/genetlink.h>
#include <linux/sna_netlink.h>
#include <sys/syscall.h>

#include "lib/case.h"
#include "lib/monitor.h"

#define TRACING	"/sys/kernel/tracing"

static int cleanup(pid_t pid, const char *condition)
{
	return shell("sna cleanup %d %s 2>&1", pid, condition);
}

CASE(conv_show)
{
	struct pair p = pair(CONFIRM);
	char line[256];

	say(p.a, "hello", 0);
	EQ(shell("sna conv show"), 0);
	sprintf(line, "conv %llu state send lu LOCAL.LINUX partner LOCAL.LINUX mode \"\" tp PAIR "
		"type mapped sync_level confirm owner %d uid 0 session 1 bytes_sent 5 "
		"bytes_received 0\n",
		status(p.a).id, getpid());
	CHECK(shows(line));

	close(p.a);
	EQ(shell("sna conv show -j | python3 -Sc 'import json, sys; print(*[(c[\"state\"], "
		 "c[\"tp\"], c.get(\"owner\"), c[\"bytes_received\"]) "
		 "for c in json.load(sys.stdin)])'"),
	   0);
	CHECK(shows("('closed', 'PAIR', None, 0) ('receive', 'PAIR', None, 5)\n"));
	close(p.b);
	EQ(shell("sna -j conv"), 0);
	EQ(strcmp(output, "[]\n"), 0);
}

CASE(cleanup_in_each_state)
{
	for (int system = 0; system < 2; system++) {
		struct pair pairs[SNA_STATE_CONFIRM_DEALLOCATE + 1];

		for (int state = SNA_STATE_SEND; state < ARRAY_SIZE(pairs); state++) {
			pairs[state] = pair(EXACT | PARTNER_EXACT | CONFIRM);
			enter_state(pairs[state], state);
			set(pairs[state].a, SNA_DEALLOC_TYPE, SNA_DEALLOC_FLUSH);
			set(pairs[state].b, SNA_OWNER, false);
		}
		EQ(cleanup(getpid(), system ? "system" : "normal"), 0);
		EQ(cleanup(getpid(), ""), 3);

		for (int state = SNA_STATE_SEND; state < ARRAY_SIZE(pairs); state++) {
			context("state %d, system %d", state, system);
			EQ(status(pairs[state].a).state, SNA_STATE_RESET);
			if (!system && (state == SNA_STATE_SEND || state == SNA_STATE_SEND_PENDING))
				hear_status(pairs[state].b, SNA_RECEIVED_CONFIRM_DEALLOCATE);
			else
				hear_end(pairs[state].b, SNA_RC_ABEND_SVC);
			hear_end(pairs[state].a, SNA_RC_CANCELLED);
			set(pairs[state].a, SNA_OWNER, false);
			close(pairs[state].b);
		}
	}
}

CASE(cleanup_cancels_a_verb_in_progress)
{
	struct pair blocked = pair(0), pending = pair(CONFIRM);
	struct thread reader;

	start_blocked(&reader, call_read, blocked.a);
	EQ(verb(pending.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM), SNA_RC_INCOMPLETE);
	EQ(cleanup(getpid(), "normal"), 0);
	EQ(join(&reader), -ECANCELED);
	EQ(outcome(pending.a), SNA_RC_CANCELLED);
	hear_end(blocked.b, SNA_RC_ABEND_SVC);
	hear_end(pending.b, SNA_RC_ABEND_SVC);
}

/* SNA_CMD_CLEANUP as a program sends it. Returns the errno value. */
static int cleanup_request(int pidfd, int condition)
{
	struct {
		struct nlmsghdr header;
		struct genlmsghdr genl;
		struct nlattr first;
		char value[4];
		struct nlattr second;
		int pidfd;
	} request = {
		{ sizeof(request) - 8, GENL_ID_CTRL, NLM_F_REQUEST }, { CTRL_CMD_GETFAMILY },
		{ 8, CTRL_ATTR_FAMILY_NAME }, "sna", { 8, SNA_A_CLEANUP_PIDFD }, pidfd,
	};
	int fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC), reply[256];

	/* The family's name comes first in the reply, and then its ID. */
	CHECK(write(fd, &request, request.header.nlmsg_len) > 0);
	CHECK(read(fd, reply, sizeof(reply)) > 0);
	request.header.nlmsg_type = reply[8];
	request.header.nlmsg_flags |= NLM_F_ACK;
	request.header.nlmsg_len += condition < 0 ? -8 : pidfd < 0 ? 0 : 8;
	request.genl.cmd = SNA_CMD_CLEANUP;
	request.first.nla_type = SNA_A_CLEANUP_CONDITION;
	memcpy(request.value, &condition, sizeof(condition));
	CHECK(write(fd, &request, request.header.nlmsg_len) > 0);
	CHECK(read(fd, reply, sizeof(reply)) > 0);
	return -reply[4];
}

CASE(cleanup_of_oneself_with_an_unknown_condition)
{
	struct pair p = pair(0);

	become(NOBODY);
	say(p.a, "flushed", MSG_MORE);
	EQ(cleanup_request(p.a, 0), EBADF);
	EQ(cleanup_request(-1, 77), 0);
	EQ(cleanup_request(-1, 77), ENOENT);
	hear(p.b, "flushed");
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);
}

static pid_t spawn_client(uid_t uid)
{
	pid_t pid = spawn();

	if (!pid) {
		become(uid);
		say(dial("T", 0), "here", 0);
		pause();
	}
	return pid;
}

CASE(cleanup_with_no_condition_is_not_normal)
{
	struct pair p = pair(0);
	pid_t pid = spawn();

	if (!pid) {
		say(p.a, "part", 0);
		_exit(cleanup_request(-1, -1));
	}
	EQ(reap(pid), 0);
	hear(p.b, "part");
	hear_end(p.b, SNA_RC_ABEND_SVC);
}

CASE(cleanup_answers)
{
	int listener = listen_on("T", 0), of_root, of_user;
	pid_t root, user, asker;

	root = spawn_client(0);
	of_root = take(listener);
	user = spawn_client(NOBODY);
	of_user = take(listener);
	await_sleep(user);

	asker = spawn();
	if (!asker) {
		become(NOBODY);
		EQ(cleanup_request(syscall(SYS_pidfd_open, root, 0), 0), EPERM);
		_exit(cleanup_request(syscall(SYS_pidfd_open, user, 0), SNA_CONDITION_SYSTEM));
	}
	EQ(reap(asker), 0);
	hear(of_user, "here");
	hear_end(of_user, SNA_RC_ABEND_SVC);

	EQ(cleanup(user, ""), 3);
	CHECK(shows("Nothing to clean up"));
	EQ(shell("setpriv --bounding-set -kill sna cleanup %d 2>&1", user), 5);
	CHECK(shows("Not allowed"));
	EQ(shell("unshare -n sna cleanup %d 2>&1", root), 3);
	hear(of_root, "here");
	EQ(ready(of_root), 0);

	kill(user, SIGKILL);
	EQ(waitid(P_PID, user, &(siginfo_t){}, WEXITED | WNOWAIT), 0);
	EQ(cleanup(user, ""), 4);
	reap(user);
	EQ(cleanup(user, ""), 4);
	CHECK(shows("No such process"));
}

CASE(administration_needs_a_capability)
{
	EQ(shell("setpriv --bounding-set -net_admin sna node set closed_limit 9 2>&1"), 5);
	CHECK(shows("CAP_NET_ADMIN"));
	EQ(shell("setpriv --bounding-set -net_admin sna monitor 2>&1"), 5);
	CHECK(shows("CAP_NET_ADMIN"));
	EQ(shell("setpriv --bounding-set -all sna node show"), 0);
	CHECK(shows("closed_limit 4096"));
}

static void abend_with_log(const char *text)
{
	struct pair p = pair(0);

	set_log(p.a, text);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	close(p.a);
	close(p.b);
}

CASE(monitor)
{
	FILE *events = start_monitor("");
	struct pair p = pair(0);

	abend_with_log("seen \"\x1b[2J\n\xe9");
	next_event(events, "error ABEND_PROG sense 08640000 cause program lu LOCAL.LINUX");
	next_event(events, "error ABEND_PROG sense 08640000 cause partner");
	CHECK(shows("log_data \"seen \\\"\\x1b[2J\\x0a\\xe9\"\n"));
	EQ(shell("dmesg | grep 'sna:.*seen'"), 1);

	say(p.a, "unread", 0);
	close(p.b);
	next_event(events, "error ABEND_SVC sense 08640001 cause close");
	next_event(events, "cause partner");
	set(pair(0).a, SNA_IDLE_TIMEOUT, 1);
	next_event(events, "error ABEND_TIMER sense 08640002 cause idle");
	next_event(events, "cause partner");
	close(dial("NOBODY", 0));
	next_event(events, "error TPN_NOT_RECOGNIZED sense 10086021 cause no_listener");
	p = pair(0);
	cleanup(getpid(), "system");
	next_event(events, "error ABEND_SVC sense 08640001 cause cleanup");
	next_event(events, "cause partner");
	if (!spawn()) {
		pair(0);
		_exit(1);
	}
	next_event(events, "error ABEND_SVC sense 08640001 cause death");
}

CASE(monitor_names_the_user_and_the_demand)
{
	struct sna_security security = { SNA_SECURITY_PROGRAM, "Bob", "Secret" };
	FILE *events = start_monitor("");
	int fd = new_socket(0);

	EQ(shell("exec sna tp add T type basic"), 0);
	EQ(setsockopt(fd, SOL_SNA, SNA_SECURITY, &security, sizeof(security)), 0);
	EQ(connect_to(fd, address("", "T")), 0);
	close(fd);
	next_event(events, "error CONVERSATION_TYPE_MISMATCH sense 10086034 cause demand ");
	CHECK(shows(" user Bob") && !strstr(output, "Secret"));
}

CASE(monitor_in_json)
{
	FILE *events = start_monitor("-j");

	/* Log data is ISO 8859-1, even where it could be read as UTF-8. */
	abend_with_log("a\\\x01\xc3\xbc");
	next_event(events, "\"error\":\"ABEND_PROG\",\"sense\":\"08640000\",\"cause\":\"program\"");
	CHECK(shows(",\"log_data\":\"a\\\\\\u0001\\u00c3\\u00bc\"}\n"));
}

CASE(kernel_log)
{
	/* Earlier tests may have used up the ration. */
	EVENTUALLY((abend_with_log("unseen\x1b\n"), usleep(200000),
		    !shell("dmesg | grep 'from LOCAL.*unseen' && "
			   "dmesg | grep 'to LOCAL.*unseen'")));
	CHECK(shows("sense 08640000 from LOCAL.LINUX: unseen\\e\\n\n"));
	for (int i = 0; i < 100; i++)
		abend_with_log("flood");
	shell("dmesg | grep -c 'sna:.*flood'");
	CHECK(atoi(output) < 50);
}

CASE(loopback_carries_real_pius)
{
	struct pair p;

	EQ(shell("cd " TRACING "/instances && mkdir sna && echo 1 >sna/events/sna/enable"), 0);
	p = pair(CONFIRM);
	say(p.a, "hi", MSG_MORE);
	close(p.a);
	hear(p.b, "hi");
	EQ(verb(p.b, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_SVC), SNA_RC_OK);
	EQ(shell("cd " TRACING "/instances && grep -o 'sna_[cs].*' sna/trace; "
		 "grep -o 'th=.*' sna/trace; rmdir sna"), 0);

	CHECK(shows("th=2d0001020000 rh=6b8000 ru_len=87\n"	/* BIND */
		    "th=2d0002010000 rh=eb8000 ru_len=65\n"
		    "th=2c0001020001 rh=0a9100 ru_len=14\n"	/* FMH-5 */
		    "th=2c0002010000 rh=830100 ru_len=0\n"	/* pacing */
		    "th=2c0001020002 rh=01a001 ru_len=6\n"
		    "th=2c0002018000 rh=87b000 ru_len=4\n"
		    "th=2c0002010001 rh=0b8101 ru_len=7\n"	/* FMH-7 */
		    "th=2c0001028000 rh=838000 ru_len=0\n"));
	CHECK(shows("BINDING -> ACTIVE"));
	CHECK(shows("RECEIVE -> CONFIRM_DEALLOCATE"));
	CHECK(shows("ABEND_DUE -> ABEND_SENT"));
	CHECK(shows("SEND -> AWAIT_CONFIRM"));
	CHECK(shows("sense=08640001 cause=PROGRAM"));
}

TEST_HARNESS_MAIN
