// SPDX-License-Identifier: GPL-2.0
/* The sync point manager: commits, its log, resync and the operator. */
#include <limits.h>
#include <sched.h>
#include <sqlite3.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "../tools/lib/core/syncpoint.h"
#include "lib/case.h"
#include "lib/shell.h"
#include "lib/syncpt_helpers.h"
#include "syncpoint/bank.h"

static void shrink_disk(void)
{
	EQ(mount("log", manager_folder(), "tmpfs", 0, "size=512k,mode=700"), 0);
}

static void fill_disk(bool full)
{
	if (full)
		EQ(shell("exec cat /bin/bash 2>&1 >%s/filler", manager_folder()), 1);
	else
		EQ(shell("exec rm %s/filler", manager_folder()), 0);
}

static void commit_fails(const char *why)
{
	mock_commit("", RR_BACKED_OUT, "start end rollback ");
	said(why);
}

CASE(commit_fails_cleanly)
{
	alone();
	AS_ROOT(manager_crash(A));
	commit_fails("cannot commit: snad is not running");
	AS_ROOT(EQ(shell("sna uow 2>&1"), 2));
	CHECK(is("sna: snad is not running\n"));

	AS_ROOT(shrink_disk(); manager_up(A));
	mock_commit("", RR_OK, "start end prepare commit ");
	AS_ROOT(fill_disk(true));
	commit_fails("disk is full");
	AS_ROOT(fill_disk(false));
	mock_commit("", RR_OK, "start end prepare commit ");

	AS_ROOT(change_log("PRAGMA user_version = 2"));
	commit_fails("Its format is not version 1");
	AS_ROOT(chmod(manager_folder(), 0755));
	commit_fails("The folder must be snad's own, and closed to others");
}

CASE(old_sqlite_is_refused)
{
	EQ(shell("SQLITE_CLAIMS=3033000 LD_PRELOAD=$BUILD/selftests/steps.so exec snad 2>&1"), 2);
	CHECK(shows("is too old: the sync point log needs 3.34.0 or later"));
}

/* The first release did not log whether a branch was told, so one that is gone has committed. */
CASE(first_release_log_is_recovered)
{
	const char *sample = strdupa(file_text("selftests/abi/sample.sql"));

	alone();
	EQ(seteuid(0), 0);
	manager_crash(A);
	change_log(sample);
	change_log("DELETE FROM party; DELETE FROM branch; DELETE FROM unit WHERE id != 3;"
		   "INSERT INTO branch VALUES (3, 'mock', NULL)");
	mock_script("commit=-4");
	manager_up(A);
	mock_was_called("open recover commit close ");
	EVENTUALLY(!in_log(A, "unit"));
	EQ(seteuid(ALICE), 0);
	mock_commit("", RR_OK, "start end prepare commit ");
}

static int to_manager(void)
{
	struct sockaddr_un name = { AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_SEQPACKET, 0);

	sprintf(name.sun_path, "/run/sna/syncpoint%s", strrchr(manager_folder(), '.'));
	EQ(connect(fd, (struct sockaddr *)&name, sizeof(name)), 0);
	return fd;
}

static void refuses(struct sync_message message, int passed, const char *why)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(passed))];
	} rights = { .header = { CMSG_LEN(sizeof(passed)), SOL_SOCKET, SCM_RIGHTS } };
	struct iovec iov = { &message, sizeof(message) };
	int fd = to_manager();

	memcpy(CMSG_DATA(&rights.header), &passed, sizeof(passed));
	CHECK(sendmsg(fd, &(struct msghdr){ NULL, 0, &iov, 1, &rights, sizeof(rights) }, 0) > 0);
	EQ(read(fd, &message, sizeof(message)), sizeof(message));
	EQ(message.type, SYNC_REFUSED);
	strcpy(output, message.text);
	CHECK(shows(why));
}

CASE(log_is_closed_to_others)
{
	const struct sync_message member = { SYNC_VERSION, SYNC_CONVERSATION };
	int elsewhere, unprotected;

	alone();
	mock_commit("", RR_OK, "start end prepare commit ");
	FAILS(open(manager_folder(), O_RDONLY), EACCES);
	AS_ROOT(EQ(unshare(CLONE_NEWNET), 0); elsewhere = dial("ANY", EXACT | AT_SYNCPT); go_to(A));
	unprotected = dial("ANY", EXACT);

	for (int type = SYNC_SHOW; type <= SYNC_FORGET; type++)
		refuses((struct sync_message){ SYNC_VERSION, type, 1 }, 0, "only snad's own user");
	refuses((struct sync_message){ SYNC_VERSION + 1, SYNC_COMMIT }, 0, "Protocol error");
	refuses((struct sync_message){ SYNC_VERSION, SYNC_DONE }, 0, "does not know request");
	refuses(member, STDERR_FILENO, "no protected one of this node");
	refuses(member, unprotected, "no protected one of this node");
	refuses(member, elsewhere, "no protected one of this node");
	EQ(seteuid(0), 0);
	refuses((struct sync_message){ SYNC_VERSION, SYNC_DATABASE, .text = "mock" }, 0,
		"database mock is another user's");
}

static void pay(struct payment payment, int outcome)
{
	payment_start(payment);
	EQ(payment_end(), outcome == RR_OK);
	for (int node = A; node < node_count; node++)
		EQ(payment_outcome(node), outcome);
}

CASE(chain_of_three)
{
	nodes_open(3);
	/* Without a crash, Berkeley DB's switch needs no mending. */
	for (int node = A; node < NODES; node++)
		define_database(DATABASE_AT(node), "libdb-5.3.so", "db_xa_switch");
	pay((struct payment){}, RR_OK);
	pay((struct payment){ .refuses[C] = true }, RR_BACKED_OUT);
	pay((struct payment){ .refuses[B] = true, .prepares = true }, RR_BACKED_OUT);
	pay((struct payment){ .refuses[A] = true, .prepares = true }, RR_BACKED_OUT);
	for (int node = A; node < NODES; node++)
		EVENTUALLY(!in_log(node, "unit"));
}

CASE(implied_forget_drops_the_record)
{
	nodes_open(2);
	pay((struct payment){}, RR_OK);
	EQ(in_log(A, "unit"), 0);
	go_to(B);
	CHECK(sna_says("uow", " lu NETA.B partner NETA.A implied_forget luwid 06D5C5E3C14BC1"));

	/* With A's snad gone, no resync can be what drops it. */
	manager_crash(A);
	payment_start((struct payment){});
	EQ(payment_outcome(A), RR_BACKED_OUT);
	EQ(payment_end(), false);
	EVENTUALLY(!in_log(B, "unit"));

	/* The session's end proves nothing, so then it takes one. */
	manager_up(A);
	pay((struct payment){}, RR_OK);
	manager_crash(A);
	configure("session del partner NETA.B force\n");
	is_logged("waits for NETA.A: No sync point manager runs there");
	manager_up(A);
	EVENTUALLY(!in_log(B, "unit"));
}

static void hold_at(int actor, const char *kind, struct payment payment)
{
	stop_at(actor, kind, 1);
	payment_start(payment);
	await_stop();
}

CASE(commit_outlives_its_program_and_snad)
{
	nodes_open(2);
	hold_at(SNAD_AT(A), "xa_prepare", (struct payment){ .no_database = true });
	EQ(kill(programs[A], SIGKILL), 0);
	EQ(payment_outcome(A), NO_OUTCOME);
	carry_on();
	EQ(payment_outcome(B), RR_OK);

	hold_at(SNAD_AT(A), "vote", (struct payment){});
	EQ(kill(programs[A], SIGKILL), 0);
	snad_kill(managers[A]);
	manager_up(A);
	carry_on();
	EQ(payment_outcome(B), RR_OK);
	CHECK(payment_end());
}

CASE(disk_fills_during_a_commit)
{
	nodes_open(2);
	manager_crash(A);
	shrink_disk();
	manager_up(A);

	/* A decision that cannot be logged is not made. */
	hold_at(SNAD_AT(A), "xa_prepare", (struct payment){ .prepares = true });
	fill_disk(true);
	carry_on();
	EQ(payment_outcome(A), RR_BACKED_OUT);
	said("disk is full");
	fill_disk(false);
	EQ(payment_end(), false);

	/* A partner's has to wait for room. */
	hold_at(SNAD_AT(A), "vote", (struct payment){});
	fill_disk(true);
	carry_on();
	EQ(payment_outcome(B), RR_OK);
	is_logged("unit 2 is in doubt");
	fill_disk(false);
	CHECK(payment_end());
}

/* B has voted, and A has decided if @commit. Then the link goes, and stays away. */
static int leave_in_doubt(bool commit)
{
	hold_at(SNAD_AT(A), commit ? "committed" : "xa_prepare",
		(struct payment){ .prepares = true });
	EVENTUALLY(in_log(B, "unit WHERE state = 1"));
	link_cut(A);
	carry_on();
	go_to(B);
	EVENTUALLY(sna_says("uow", "state in_doubt") && !sna_says("conv", "session"));
	CHECK(sna_says("uow", " lu NETA.B partner NETA.A decides luwid "));
	return atoi(output + strlen("uow "));
}

static void force(const char *verb, int unit)
{
	go_to(B);
	EVENTUALLY(!shell("exec sna uow %s %d 2>&1", verb, unit));
}

CASE(operator_decides)
{
	int unit;

	nodes_open(2);
	unit = leave_in_doubt(true);
	go_to(A);
	EQ(shell("exec sna uow backout 1 2>&1"), 2);
	CHECK(is("sna: unit 1 is not in doubt\n"));
	go_to(B);
	EQ(shell("exec sna uow forget %d 2>&1", unit), 2);
	CHECK(shows("has no outcome yet"));
	force("backout", unit);
	is_logged("unit 1 is, by an operator's order, backed out, which is heuristic");
	EQ(payment_outcome(A), RR_COMMITTED_OUTCOME_PENDING);
	EQ(payment_outcome(B), RR_BACKED_OUT_OUTCOME_PENDING);
	said("an operator has decided the outcome");
	CHECK(entry_exists("a", 1) && !entry_exists("b", 1));

	link_mend(A);
	is_logged("unit 1 is mixed: a heuristic decision at NETA.B was wrong");
	is_logged("unit 1 is mixed: a heuristic decision made without NETA.A was wrong");
	EVENTUALLY(sna_says("uow", "uow 1 state committed mixed age_s") &&
		   !strstr(output, "partner"));
	configure("uow forget 1\n");
	go_to(B);
	CHECK(sna_says("uow show 1", "uow 1 state backed_out heuristic mixed age_s"));
	configure("uow forget 1\n");
	EQ(shell("exec sna uow show 1 2>&1"), 2);
	CHECK(is("sna: unit 1 is not in the log\n"));

	/* One that was right stays on record too. */
	force("commit", leave_in_doubt(true));
	link_mend(A);
	EVENTUALLY(!in_log(A, "unit") && !in_log(B, "party"));
	go_to(B);
	CHECK(sna_says("uow", "uow 2 state committed heuristic age_s"));
	force("forget", 2);
	CHECK(payment_end());

	/* A keeps no record of a backout, and only reports it. */
	force("commit", leave_in_doubt(false));
	link_mend(A);
	is_logged("a backout is mixed: a heuristic decision at NETA.B was wrong");
}

CASE(lost_log_is_no_backout)
{
	int unit;

	nodes_open(2);
	unit = leave_in_doubt(true);
	EQ(payment_outcome(A), RR_COMMITTED_OUTCOME_PENDING);
	manager_crash(A);
	go_to(A);
	EQ(shell("exec rm -r %s", manager_folder()), 0);
	manager_up(A);
	link_mend(A);
	is_logged("NETA.A has started a new log");
	is_logged("unit 1 waits for NETA.A: It has lost its log, so an operator must decide");
	EQ(in_log(B, "unit WHERE state = 1"), 1);
	force("commit", unit);
	EQ(payment_outcome(B), RR_COMMITTED_OUTCOME_PENDING);
	force("forget", unit);
	CHECK(payment_end());
	pay((struct payment){}, RR_OK);
}

static int resync_at(const char *lu, const char *mode, const char *hex)
{
	struct sockaddr_sna to = { AF_SNA, .ssna_tp = "\x06\xf2", .ssna_tp_len = 2 };
	struct sna_verb turn = { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH, SNA_VERB_F_DATA };
	int fd = new_socket(EXACT | BASIC | CONFIRM);
	uint8_t bytes[256];

	strcpy(to.ssna_lu, lu);
	strcpy(to.ssna_mode, mode);
	EQ(connect_to(fd, to), 0);
	verb_with(fd, turn, bytes, from_hex(bytes, sizeof(bytes), hex), 0, NULL);
	return fd;
}

#define resync_with(mode, hex)	resync_at("", mode, hex)

static void hear_bytes(int fd, const char *hex, int status)
{
	struct sna_result result;
	uint8_t bytes[256];

	CHECK(matches(bytes, receive(fd, bytes, sizeof(bytes), 0, &result), hex));
	if (status && !result.status)
		hear_status(fd, status);
}

#define NETA_A		"06 d5c5e3c14bc1"
#define ANY_LOG		"10 ................................"
#define OUR_NAMES	"0011 1211 02 00" NETA_A "03 d3d6c7"
#define A_UNIT		"0f" NETA_A "010203040506 0001  02 aabb  00"

CASE(resync_bytes)
{
	static const char * const malformed[] = {
		"000e 1211 02 00" NETA_A "00",			/* a name of no bytes */
		"0011 1211 02 00" NETA_A "04 d3d6c7",		/* one that passes the end */
		"0011 1211 09 00" NETA_A "03 d3d6c7",		/* a reply */
		"001b 1213 02 03 00" A_UNIT,			/* no names */
		OUR_NAMES "001b 1213 02 08 00" A_UNIT,		/* no such state */
	};
	int fd;

	nodes_open(1);
	fd = resync_with("SNASVCMG", OUR_NAMES);
	hear_bytes(fd, "001e 1211 09 00" NETA_A ANY_LOG, SNA_RECEIVED_CONFIRM_DEALLOCATE);
	EQ(verb(fd, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);

	/* It knows our log now. What is unknown is passed over, and a unit is presumed reset. */
	fd = resync_with("SNASVCMG", "0012 1211 02 fe" NETA_A "03 d3d6c7 ff  0004 12ff"
				     "001b 1213 02 03 00" A_UNIT);
	hear_bytes(fd, "001e 1211 09 01" NETA_A ANY_LOG, 0);
	hear_bytes(fd, "001b 1213 09 01 00" A_UNIT, SNA_RECEIVED_CONFIRM_DEALLOCATE);
	EQ(verb(fd, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);

	EACH(hex, malformed) {
		context("%s", *hex);
		hear_rc(resync_with("SNASVCMG", *hex), SNA_RC_ABEND_SVC);
	}
	is_logged("a resync from NETA.A has failed: What it sent is malformed");
	hear_rc(resync_with("", OUR_NAMES), SNA_RC_SECURITY_NOT_VALID);
}

/* The test plays each node's partner in turn, and breaks off before it confirms the reply. */
CASE(wrong_decision_outlasts_a_broken_resync)
{
	static const char * const lus[] = { [A] = "NETA.A", [B] = "NETA.B" };
	static const char * const asked[] = {
		[A] = OUR_NAMES "001b 1213 02 05 00" A_UNIT,	/* An operator has backed it out. */
		[B] = OUR_NAMES "001b 1213 02 04 00" A_UNIT,	/* It is committed. */
	};

	nodes_open(2);
	force("backout", leave_in_doubt(true));
	EQ(payment_outcome(A), RR_COMMITTED_OUTCOME_PENDING);
	EQ(payment_outcome(B), RR_BACKED_OUT_OUTCOME_PENDING);
	manager_crash(A);
	manager_crash(B);
	link_mend(A);
	for (int node = A; node <= B; node++) {
		int fd;

		go_to(node);
		change_log("UPDATE party SET luwid = x'06d5c5e3c14bc10102030405060001',"
			   " correlator = x'aabb'");
		manager_up(node);
		go_to(node == A ? B : A);
		fd = resync_at(lus[node], "SNASVCMG", asked[node]);
		hear_bytes(fd, "001e 1211 09 01 06 ............" ANY_LOG, 0);
		close(fd);
		EQ(in_log(node, "unit WHERE mixed"), 1);
		EQ(in_log(node, "party"), 1);
		manager_crash(node);
	}
}

/* What snad says to a partner that is in doubt about @unit */
static int state_of(const struct sna_unit *unit)
{
	char hex[256], *end = hex;
	struct sna_result result;
	uint8_t reply[64];
	int fd;

	end += sprintf(end, OUR_NAMES "%04x 1213 02 03 00 %02x",
		       10 + unit->luwid_len + unit->correlator_len, unit->luwid_len);
	for (int i = 0; i < unit->luwid_len; i++)
		end += sprintf(end, "%02x", unit->luwid[i]);
	end += sprintf(end, "%02x", unit->correlator_len);
	for (int i = 0; i < unit->correlator_len; i++)
		end += sprintf(end, "%02x", unit->correlator[i]);
	strcpy(end, "00");
	fd = resync_with("SNASVCMG", hex);
	for (int variable = 0; variable < 2; variable++)
		CHECK(receive(fd, reply, sizeof(reply), 0, &result) > 5);
	close(fd);
	return reply[5];
}

/* A program that has yet to call srrcmit() is not in the log, and can still commit. */
CASE(live_conversation_is_not_presumed_reset)
{
	struct sna_unit unit;
	struct pair p;

	nodes_open(1);
	p = pair(EXACT | PARTNER_EXACT | AT_SYNCPT);
	unit = unit_of(p.a);
	EQ(state_of(&unit), 0x02);
	close(p.a);
	close(p.b);
	EQ(state_of(&unit), 0x01);
}

#define PARTNERS	300

static long call_commit(int unused)
{
	for (int i = 0; i < PARTNERS; i++)
		cm_allocated("AGENT", CM_SYNC_POINT, CM_MAPPED_CONVERSATION);
	return rr(srrcmit);
}

/* More than one message can pass, and every partner is asked before any has voted. */
CASE(many_partners_and_one_mixed)
{
	struct thread thread;
	int listener, agents[PARTNERS];

	nodes_open(1);
	listener = listen_on("AGENT", EXACT);
	start(&thread, call_commit, 0);
	EACH(fd, agents) {
		*fd = take(listener);
		hear_status(*fd, SNA_RECEIVED_SYNCPT);
	}
	EACH(fd, agents)
		EQ(verb(*fd, SNA_VERB_SYNCPT, SNA_SYNCPT_VOTE), SNA_RC_INCOMPLETE);
	EACH(fd, agents) {
		EQ(outcome(*fd), SNA_RC_OK);
		EQ(sync_step(*fd, fd == agents ? SNA_SYNCPT_FORGET_MIXED : SNA_SYNCPT_FORGET), 0);
	}
	EQ(join(&thread), RR_COMMITTED_OUTCOME_MIXED);
	CHECK(sna_says("uow", "uow 1 state committed mixed age_s") && !strstr(output, "partner"));
}

static void commit_through_a_clean_up(void)
{
	struct cid inbound, later;

	EQ(cm_name(cmsltp, "SERVER"), CM_OK);
	put_file(GATE, "listens");
	EQ(cm(cmaccp, &inbound), CM_OK);
	EQ(cm_receive(&inbound, 1).status, CM_TAKE_COMMIT);
	EQ(rr(srrcmit), RR_OK);

	EQ(cm_get(cmecs, &inbound), -CM_PROGRAM_PARAMETER_CHECK);
	EQ(rr(srrcmit), RR_BACKED_OUT);
	later = cm_allocated("LATER", CM_SYNC_POINT, CM_MAPPED_CONVERSATION);
	EQ(cm(cmdeal, &later), CM_OK);
	EQ(rr(srrcmit), RR_OK);
	_exit(0);
}

CASE(clean_up_waits_for_the_commit)
{
	int listener, fd, later;
	struct sna_unit first;
	pid_t pid;

	nodes_open(1);
	listener = listen_on("LATER", EXACT);
	pid = spawn();
	if (!pid)
		commit_through_a_clean_up();
	EVENTUALLY(*file_text(GATE));
	fd = dial("SERVER", EXACT | AT_SYNCPT);
	first = unit_of(fd);
	EQ(sync_step(fd, SNA_SYNCPT_PREPARE), SNA_RC_OK);
	hear_status(fd, SNA_RECEIVED_VOTE);

	EQ(shell("exec sna cleanup %d", pid), 0);
	EQ(ready(fd) & POLLRDHUP, 0);
	EQ(sync_step(fd, SNA_SYNCPT_COMMIT), SNA_RC_OK);
	await(fd, POLLRDHUP);
	EQ(verb(fd, SNA_VERB_CONFIRM, 0), SNA_RC_ABEND_SVC_BO);

	/* The next unit has another LUWID, and only the new conversation. */
	later = take(listener);
	CHECK(memcmp(unit_of(later).luwid, first.luwid, first.luwid_len - sizeof(uint16_t)));
	hear_status(later, SNA_RECEIVED_SYNCPT_DEALLOCATE);
	EQ(sync_step(later, SNA_SYNCPT_COMMIT), SNA_RC_OK);
	EQ(reap(pid), 0);
}

#define BANK	"/run/build/examples/bank"
#define TELLER	"setpriv --reuid alice --regid users --clear-groups " BANK

CASE(example_moves_money)
{
	nodes_open(2);
	put_file("/run/side.conf", "side BRANCH partner NETA.B tp BANK security none\n");
	setenv("SNA_SIDE_INFO", "/run/side.conf", true);
	go_to(B);
	configure("tp add BANK user alice program \"" BANK " b serve\"\n");
	go_to(A);
	EQ(shell("exec " TELLER " a BRANCH 300"), 0);
	/* B refuses what would overdraw it. */
	EQ(shell("exec " TELLER " a BRANCH -2000 2>&1"), 1);
	CHECK(shows("the payment is not made: return code 300"));
	EQ(shell(TELLER " a && " TELLER " b"), 0);
	CHECK(is("700\n1300\n"));
}

TEST_HARNESS_MAIN
