// SPDX-License-Identifier: GPL-2.0
/* Databases: their definitions, each answer to each XA call, and who learns of damage. */
#include <limits.h>
#include <sys/stat.h>

#include "../tools/lib/core/database.h"
#include "lib/case.h"
#include "lib/shell.h"
#include "lib/syncpt_helpers.h"
#include "syncpoint/bank.h"

#define OTHER		"/run/alice/other/"
#define PREPARED	"start end prepare "

/* These are the calls of one try by snad. */
#define SNAD(calls)	"open recover " calls "close "

#define UNANSWERED	BRANCH_UNANSWERED
#define WAITING		BRANCH_WAITING
#define ENDED		BRANCH_ENDED

/* Every code of XA but XA_OK is here, with some numbers that are none. */
static const struct code {
	int rc;
	enum branch_fate after_commit, after_rollback;
} codes[] = {
	{ -10,			WAITING,		WAITING },
	{ XAER_OUTSIDE,		WAITING,		WAITING },
	{ XAER_DUPID,		WAITING,		WAITING },
	{ XAER_RMFAIL,		UNANSWERED,		UNANSWERED },
	{ XAER_PROTO,		WAITING,		WAITING },
	{ XAER_INVAL,		WAITING,		WAITING },
	{ XAER_NOTA,		BRANCH_MIXED,		ENDED },
	{ XAER_RMERR,		BRANCH_MIXED,		WAITING },
	{ XAER_ASYNC,		WAITING,		WAITING },
	{ -1,			WAITING,		WAITING },
	{ 1,			WAITING,		WAITING },
	{ XA_RDONLY,		WAITING,		WAITING },
	{ XA_RETRY,		WAITING,		WAITING },
	{ XA_HEURMIX,		BRANCH_HEURISTIC_MIXED,	BRANCH_HEURISTIC_MIXED },
	{ XA_HEURRB,		BRANCH_HEURISTIC_MIXED,	BRANCH_HEURISTIC },
	{ XA_HEURCOM,		BRANCH_HEURISTIC,	BRANCH_HEURISTIC_MIXED },
	{ XA_HEURHAZ,		BRANCH_HEURISTIC_MIXED,	BRANCH_HEURISTIC_MIXED },
	{ 9 /* NOMIGRATE */,	WAITING,		WAITING },
	{ XA_RBBASE - 1,	WAITING,		WAITING },
	{ XA_RBBASE,		BRANCH_MIXED,		ENDED },
	{ XA_RBBASE + 2,	BRANCH_MIXED,		ENDED },
	{ XA_RBEND,		BRANCH_MIXED,		ENDED },
	{ XA_RBEND + 1,		WAITING,		WAITING },
};

static void __attribute__((format(printf, 1, 2))) script(const char *format, ...)
{
	char text[128];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	context("%s", text);
	mock_script(text);
}

static struct branch branch;

/* The code that programs and snad share runs in this process, on a branch of the mock. */
static void branch_open(void)
{
	struct xid xid;

	rig_open(NULL);
	EQ(mkdir(MOCK, 0777), 0);
	branch.db = (struct database){ "mock", { [DATABASE_OPEN] = MOCK }, .xa = &mock_switch };
	xid = database_xid(&branch.db, branch.token);
	CHECK(database_open(&branch.db));
	EQ(mock_switch.start(&xid, branch.db.rmid, TMNOFLAGS), XA_OK);
}

static enum branch_fate after(typeof(branch_decide) *step, bool commit, enum branch_fate before)
{
	branch.fate = before;
	step(&branch, commit);
	return branch.fate;
}

/* A call cannot have ended a branch that the database no longer had. */
static enum branch_fate unlisted(enum branch_fate fate)
{
	return fate == UNANSWERED ? WAITING : fate;
}

CASE(each_answer_to_commit_and_rollback)
{
	branch_open();
	EACH(code, codes) {
		bool denies = code->after_commit == BRANCH_MIXED, unknown = code->rc == XAER_NOTA;

		script("commit=%d*,rollback=%d*", code->rc, code->rc);
		EQ(after(branch_decide, true, WAITING), code->after_commit);
		EQ(branch.db.is_open, code->rc != XAER_RMFAIL);
		EQ(after(branch_recover, true, WAITING), unlisted(code->after_commit));
		EQ(after(branch_decide, false, WAITING), code->after_rollback);
		EQ(after(branch_recover, false, WAITING), unlisted(code->after_rollback));

		/* Only a try whose answer was lost can explain a branch that is gone. */
		EQ(after(branch_recover, true, UNANSWERED),
		   unknown ? ENDED : code->after_commit == WAITING ? UNANSWERED :
								     code->after_commit);
		branch.fate = WAITING;
		branch_discard(&branch);
		EQ(branch.fate, code->rc == XAER_RMFAIL ? ENDED : code->after_rollback);

		/* A branch that is listed is not gone, whatever the answer says. */
		put_file(MOCK "recover", "1*");
		EQ(after(branch_decide, true, WAITING), denies ? WAITING : code->after_commit);
		EQ(after(branch_recover, true, UNANSWERED), denies ? WAITING : code->after_commit);
		EQ(after(branch_recover, false, WAITING), unknown ? WAITING : code->after_rollback);
		CHECK(!strstr(file_text(MOCK "calls"), "forget"));
	}
}

CASE(each_answer_to_the_calls_of_recovery)
{
	branch_open();
	EACH(code, codes) {
		bool done = code->rc == XAER_NOTA;

		script("forget=%d*", code->rc);
		EQ(after(branch_recover, true, BRANCH_HEURISTIC), done ? ENDED : BRANCH_HEURISTIC);
		EQ(after(branch_recover, false, BRANCH_HEURISTIC_MIXED),
		   done ? BRANCH_MIXED : BRANCH_HEURISTIC_MIXED);
		EQ(branch.db.is_open, code->rc != XAER_RMFAIL);

		script("open=%d", code->rc);
		branch.db.is_open = false;
		EQ(after(branch_recover, true, WAITING), WAITING);
		mock_was_called("open ");

		/* The other numbers are counts that fit. */
		if (code->rc > 0 && code->rc < XA_RBBASE - 1)
			continue;
		script("recover=%d,commit=%d", code->rc, XAER_NOTA);
		EQ(after(branch_decide, true, WAITING), WAITING);
		mock_was_called("open commit recover ");
		EQ(branch.db.is_open, code->rc != XAER_RMFAIL);
	}
}

CASE(each_answer_before_the_decision)
{
	alone();
	EACH(code, codes) {
		const char *reopen = code->rc == XAER_RMFAIL ? "open " : "";
		char calls[64];

		script("close=%d", code->rc);
		FAILS(sna_xa_close("mock"), EIO);
		EQ(sna_xa_close("mock"), 0);
		script("open=%d", code->rc);
		FAILS(sna_xa_open("mock"), EIO);
		EQ(sna_xa_open("mock"), 0);

		script("start=%d", code->rc);
		FAILS(sna_xa_begin("mock"), EIO);
		if (is_rollback_code(code->rc)) {
			FAILS(sna_xa_begin("mock"), EIO);
			EQ(commit(), RR_BACKED_OUT);
			mock_was_called("start rollback ");
		} else {
			EQ(sna_xa_begin("mock") ?: back_out(), RR_OK);
			sprintf(calls, "start %sstart end rollback ", reopen);
			mock_was_called(calls);
		}

		script("end=%d", code->rc);
		EQ(sna_xa_begin("mock") ?: commit(), RR_BACKED_OUT);
		sprintf(calls, "start end %srollback ", reopen);
		mock_was_called(calls);

		script("prepare=%d", code->rc);
		EQ(sna_xa_begin("mock") ?: commit(), code->rc == XA_RDONLY ? RR_OK : RR_BACKED_OUT);
		sprintf(calls, PREPARED "%s%s", reopen, code->rc == XA_RDONLY ? "" : "rollback ");
		mock_was_called(calls);
	}
	AS_ROOT(EQ(in_log(A, "unit"), 0));
}

static void *leave_work(void *unused)
{
	EQ(sna_xa_open("mock") ?: sna_xa_begin("mock"), 0);
	FAILS(sna_xa_close("mock"), EBUSY);
	return NULL;
}

CASE(opening_and_closing)
{
	pthread_t thread;

	alone();
	script("start=%d,open=%d", XAER_RMFAIL, XAER_RMERR);
	FAILS(sna_xa_begin("mock"), EIO);
	FAILS(sna_xa_open("mock"), EIO);
	said("database mock: xa_open returned -3 (XAER_RMERR)");
	mock_was_called("start open ");
	mock_script("");
	EQ(sna_xa_open("mock") ?: sna_xa_open("mock"), 0);
	mock_was_called("open ");

	script("close=%d", XAER_RMERR);
	EQ(pthread_create(&thread, NULL, leave_work, NULL) ?: pthread_join(thread, NULL), 0);
	mock_was_called("open start end rollback close ");
}

/* With a @trouble the unit must stay as mixed, and is then forgotten. Without, it must go. */
static void log_ends_with(const char *trouble)
{
	uid_t uid = geteuid();

	EQ(seteuid(0), 0);
	EVENTUALLY(!in_log(A, "branch WHERE fate != 4"));
	if (trouble) {
		CHECK(sna_says("uow", trouble) && shows(" mixed age_s "));
		CHECK(shows(" database mock trouble "));
		is_logged(trouble);
		EVENTUALLY(!in_log(A, "unit WHERE process NOT NULL"));
		EQ(shell("exec sna uow forget %d", atoi(output + strlen("uow "))), 0);
	}
	EVENTUALLY(!in_log(A, "unit"));
	EQ(seteuid(uid), 0);
}

#define LOST	"it has lost the prepared branch"

CASE(from_the_answer_to_the_log)
{
	static const struct {
		const char *script;
		int outcome;
		const char *calls, *trouble;
	} rows[] = {
		{ "commit=7", RR_OK, "commit " SNAD("forget ") },
		{ "commit=-4,recover=1", RR_OK, "commit recover commit " },
		{ "commit=-3", RR_COMMITTED_OUTCOME_MIXED, "commit recover ", "-3 (XAER_RMERR)" },
		{ "commit=-4*", RR_COMMITTED_OUTCOME_MIXED, "commit recover commit ", LOST },
		{ "commit=8,forget=-3 999", RR_COMMITTED_OUTCOME_MIXED,
		  "commit " SNAD("forget ") "open recover forget " SNAD("forget "),
		  "8 (XA_HEURHAZ)" },
		{ "commit=4 4 -4", RR_COMMITTED_OUTCOME_PENDING,
		  "commit " SNAD("commit ") SNAD("commit "), LOST },
		{ "commit=4 999 -4,recover=1", RR_COMMITTED_OUTCOME_PENDING,
		  "commit open recover commit " SNAD("commit ") },
		{ "commit=4 6", RR_COMMITTED_OUTCOME_PENDING,
		  "commit " SNAD("commit ") SNAD("forget "), "6 (XA_HEURRB)" },
		{ "commit=-7 -4", RR_COMMITTED_OUTCOME_PENDING, "commit " SNAD("commit ") },
		{ "prepare=-7,open=-3", RR_BACKED_OUT_OUTCOME_PENDING, "open " SNAD("rollback ") },
		{ "prepare=-3,rollback=7", RR_BACKED_OUT_OUTCOME_MIXED,
		  "rollback " SNAD("forget "), "7 (XA_HEURCOM)" },
		{ "commit=-4 -7 -4", RR_COMMITTED_OUTCOME_PENDING,
		  "commit recover commit " SNAD("commit "), LOST },
		{ "commit=4 999 -4", RR_COMMITTED_OUTCOME_PENDING,
		  "commit open recover commit " SNAD("commit "), LOST },
		{ "commit=-3,recover=-7 1", RR_COMMITTED_OUTCOME_PENDING,
		  "commit recover " SNAD("commit ") },
	};
	char calls[256];

	alone();
	EACH(row, rows) {
		EQ(sna_xa_open("mock"), 0);
		script("%s", row->script);
		EQ(sna_xa_begin("mock") ?: commit(), row->outcome);
		log_ends_with(row->trouble);
		sprintf(calls, PREPARED "%s", row->calls);
		mock_was_called(calls);
	}
	AS_ROOT(is_logged("unit 9 is taken to have committed at an earlier try"));
}

/* snad has no unit for a backout that the program asks for, until something is left of it. */
CASE(backout_leaves_something)
{
	alone();
	script("rollback=%d", XAER_PROTO);
	EQ(sna_xa_begin("mock") ?: back_out(), RR_BACKED_OUT_OUTCOME_PENDING);
	mock_was_called("start end rollback " SNAD("rollback "));
	log_ends_with(NULL);

	script("rollback=%d", XA_HEURMIX);
	EQ(sna_xa_begin("mock") ?: back_out(), RR_BACKED_OUT_OUTCOME_MIXED);
	mock_was_called("start end rollback " SNAD("forget "));
	log_ends_with("xa_rollback returned 5 (XA_HEURMIX)");

	AS_ROOT(manager_crash(A));
	script("rollback=%d", XA_HEURMIX);
	EQ(sna_xa_begin("mock") ?: back_out(), RR_BACKED_OUT_OUTCOME_MIXED);
	mock_was_called("start end rollback ");
	said("snad may have no record of that");
}

static pid_t commit_elsewhere(int outcome)
{
	pid_t pid = spawn();

	if (pid)
		return pid;
	become(ALICE);
	EQ(sna_xa_open("mock") ?: sna_xa_open("other"), 0);
	EQ(sna_xa_begin("mock") ?: sna_xa_begin("other") ?: commit(), outcome);
	_exit(0);
}

CASE(damage_outlasts_a_crash)
{
	pid_t pid;

	alone();
	EQ(seteuid(0), 0);
	define_mock("other");

	/* The program dies in the next database's code, and the log is ahead of xa_forget(). */
	script("commit=%d,forget=%d", XA_HEURRB, MOCK_WAITS);
	put_file(OTHER "commit", "999");
	EQ(reap(commit_elsewhere(NO_OUTCOME)), 128 + SIGKILL);
	mock_was_called("open " PREPARED "commit open recover forget ");
	EQ(in_log(A, "unit WHERE mixed"), 1);
	manager_crash(A);
	script("forget=%d", XAER_NOTA);
	manager_up(A);
	log_ends_with("6 (XA_HEURRB)");

	/* snad dies, and only the program knows. */
	script("commit=%d", MOCK_WAITS);
	pid = commit_elsewhere(RR_COMMITTED_OUTCOME_MIXED);
	mock_was_called("open " PREPARED "commit ");
	manager_crash(A);
	put_file(MOCK "answer", "-3");
	EQ(rename(MOCK "answer", MOCK "commit"), 0);
	manager_up(A);
	EQ(reap(pid), 0);
	log_ends_with("-3 (XAER_RMERR)");
}

CASE(program_dies_between_two_databases)
{
	alone();
	EQ(seteuid(0), 0);
	define_mock("other");

	/* The call that it died in may have committed, but the next database was never told. */
	script("commit=%d %d", MOCK_DIES, XAER_NOTA);
	put_file(OTHER "commit", "-4*");
	EQ(reap(commit_elsewhere(NO_OUTCOME)), 128 + SIGKILL);
	EVENTUALLY(!in_log(A, "branch WHERE fate != 4"));
	CHECK(sna_says("uow", "database other: " LOST) && !strstr(output, "mock"));
}

static void two_nodes_and_a_mock(void)
{
	nodes_open(2);
	define_mock("mock");
}

/* The program is killed after its vote, and so is never told to commit. */
static void die_in_doubt(void)
{
	stop_at(SNAD_AT(A), "vote", 1);
	payment_start((struct payment){ .no_database = true, .uses_mock[A] = true });
	await_stop();
	EQ(kill(programs[A], SIGKILL), 0);
	EQ(payment_outcome(A), NO_OUTCOME);
	carry_on();
	EQ(payment_outcome(B), RR_OK);
}

CASE(branch_is_lost_while_nobody_attends)
{
	two_nodes_and_a_mock();
	script("commit=%d*", XAER_NOTA);
	die_in_doubt();
	log_ends_with(LOST);

	/* One that was read-only is gone too, and rightly. */
	script("prepare=%d,commit=%d*", XA_RDONLY, XAER_NOTA);
	die_in_doubt();
	log_ends_with(NULL);
	mock_was_called("open " PREPARED);
}

/* A's snad dies when B, its last agent, has committed and not yet said so. */
static void crash_in_doubt(void)
{
	int outcome;

	stop_at(PROGRAM_AT(B), "applied", 1);
	payment_start((struct payment){
		.no_database = true, .uses_mock[A] = true, .uses_other[A] = true
	});
	await_stop();
	manager_crash(A);
	carry_on();
	outcome = payment_outcome(B);
	CHECK(outcome == RR_OK || outcome == RR_COMMITTED_OUTCOME_PENDING);
}

CASE(program_dies_between_two_databases_after_a_resync)
{
	two_nodes_and_a_mock();
	define_mock("other");
	script("commit=%d %d", MOCK_DIES, XAER_NOTA);
	put_file(OTHER "commit", "-4*");
	crash_in_doubt();
	manager_up(A);
	EQ(payment_outcome(A), NO_OUTCOME);
	EVENTUALLY(!in_log(A, "branch WHERE fate != 4"));
	CHECK(sna_says("uow", "database other: " LOST) && !strstr(output, "mock"));
}

CASE(branch_is_lost_while_snad_is_upgraded)
{
	two_nodes_and_a_mock();
	define_mock("other");
	script("commit=%d*", XAER_NOTA);
	crash_in_doubt();
	EQ(kill(programs[A], SIGKILL), 0);
	EQ(payment_outcome(A), NO_OUTCOME);
	change_log("ALTER TABLE branch DROP COLUMN fate;"
		   "ALTER TABLE party DROP COLUMN awaits_damage");
	manager_up(A);
	is_logged("unit 1 is mixed");
	log_ends_with(LOST);
}

static void pay(struct payment payment, int outcome)
{
	payment.no_database = true;
	payment_start(payment);
	for (int node = A; node < node_count; node++)
		EQ(payment_outcome(node), outcome);
	EVENTUALLY(!in_log(node_count - 1, "branch WHERE fate != 4"));
}

CASE(damage_goes_up_a_chain)
{
	nodes_open(3);
	define_mock("mock");
	for (int prepares = false; prepares <= true; prepares++) {
		script("commit=%d", XAER_RMERR);
		pay((struct payment){ prepares, .uses_mock[C] = true }, RR_COMMITTED_OUTCOME_MIXED);
	}

	/* The others have voted when A's own database refuses. */
	define_mock("other");
	put_file(OTHER "prepare", "100");
	script("rollback=%d", XA_HEURCOM);
	pay((struct payment){ true, .uses_mock[C] = true, .uses_other[A] = true },
	    RR_BACKED_OUT_OUTCOME_MIXED);
	for (int node = A; node < NODES; node++)
		EQ(in_log(node, "unit WHERE mixed"), 3);
}

static void hold_damaged_last_agent(void)
{
	two_nodes_and_a_mock();
	script("commit=%d", XAER_RMERR);
	stop_at(PROGRAM_AT(B), "applied", 1);
	payment_start((struct payment){ .no_database = true, .uses_mock[B] = true });
	await_stop();
}

CASE(last_agent_reports_damage_after_an_outage)
{
	hold_damaged_last_agent();
	link_cut(A);
	is_logged("unit 1 is in doubt");
	link_mend(A);
	is_logged("unit 1 waits for NETA.B: It does not know the outcome yet");
	carry_on();
	EQ(payment_outcome(A), RR_COMMITTED_OUTCOME_MIXED);
	EQ(payment_outcome(B), RR_COMMITTED_OUTCOME_MIXED);
	EQ(in_log(A, "unit WHERE mixed"), 1);
}

/* A's commit outlives its snad, which alone could take the report. */
CASE(last_agent_withholds_an_untrue_answer)
{
	hold_damaged_last_agent();
	snad_kill(managers[A]);
	carry_on();
	EQ(payment_outcome(B), RR_COMMITTED_OUTCOME_MIXED);
	manager_up(A);
	EQ(payment_outcome(A), RR_COMMITTED_OUTCOME_MIXED);
}

/* Both ends are in one log, and their conversation goes on. */
CASE(damage_on_one_lu)
{
	struct cid id;
	pid_t pid;

	alone();
	script("commit=%d", XAER_RMERR);
	pid = spawn();
	if (!pid) {
		EQ(cm_name(cmsltp, "SERVER"), CM_OK);
		put_file(MOCK "listens", "yes");
		EQ(cm(cmaccp, &id) ?: sna_xa_open("mock") ?: sna_xa_begin("mock"), 0);
		EQ(cm_receive(&id, 1).status, CM_TAKE_COMMIT);
		EQ(commit(), RR_COMMITTED_OUTCOME_MIXED);
		EQ(cm_receive(&id, 1).status, CM_TAKE_COMMIT_DEALLOCATE);
		_exit(commit());
	}
	EVENTUALLY(*file_text(MOCK "listens"));
	id = cm_allocated("SERVER", CM_SYNC_POINT, CM_MAPPED_CONVERSATION);
	EQ(commit(), RR_COMMITTED_OUTCOME_MIXED);
	EQ(cm(cmdeal, &id) ?: commit(), RR_OK);
	EQ(reap(pid), 0);
	AS_ROOT(EQ(in_log(A, "unit WHERE mixed"), 2));
}

static void define_environment(const char *name, const char *value)
{
	define_mock(name);
	EQ(shell("echo 'environment UNUSED=\nenvironment \"" MOCK_VARIABLE "=%s\"'"
		 " >>/etc/sna/databases/%s", value, name), 0);
}

CASE(definition_sets_the_environment)
{
	alone();
	EQ(sna_xa_close("mock"), 0);
	AS_ROOT(define_environment("mock", "a = b"); define_environment("other", "c"));
	EQ(sna_xa_open("mock") ?: sna_xa_open("other"), 0);
	EQ(strcmp(file_text(MOCK "variable"), "a = b"), 0);
	EQ(strcmp(file_text(OTHER "variable"), "c"), 0);

	unlink(MOCK "variable");
	mock_commit("commit=-7", RR_COMMITTED_OUTCOME_PENDING, PREPARED "commit " SNAD("commit "));
	EQ(strcmp(file_text(MOCK "variable"), "a = b"), 0);

	/* The program opens it again, after the other has changed the variable. */
	unlink(MOCK "variable");
	EQ(sna_xa_begin("mock"), 0);
	EQ(strcmp(file_text(MOCK "variable"), "a = b"), 0);
}

CASE(bad_definitions)
{
	static const struct {
		const char *text;
		int mode, error;
		const char *complaint;
	} rows[] = {
		{ "user alice\nlibary x\n", 0644, EINVAL, "bad:2: expected user, library, switch" },
		{ "user alice bob\n", 0644, EINVAL, "bad:1: it takes one value" },
		{ "user alice\nuser bob\n", 0644, EINVAL, "bad:2: it is given twice" },
		{ "environment\n", 0644, EINVAL, "bad:1: it takes one NAME=VALUE" },
		{ "\nenvironment A b\n", 0644, EINVAL, "bad:2: it takes one NAME=VALUE" },
		{ "\n\nenvironment A=b c\n", 0644, EINVAL, "bad:3: it takes one NAME=VALUE" },
		{ "\n\n\nenvironment =b\n", 0644, EINVAL, "bad:4: it takes one NAME=VALUE" },
		{ "environment A=b\nenvironment A=c\n", 0644, EINVAL, "variable is given twice" },
		{ "environment LD_LIBRARY_PATH=/opt\n", 0644, EINVAL, "use ldconfig" },
		{ "user alice\nlibrary x\n", 0644, EINVAL, "bad names no switch" },
		{ "user eve\nlibrary x\nswitch y\n", 0644, EINVAL, "cannot find the user eve" },
		{ "user bob\nlibrary x\nswitch y\n", 0644, EACCES, "only for the user bob" },
		{ "user alice\nlibrary x\nswitch y\n", 0644, ELIBACC, "x: cannot open shared" },
		{ "user alice\nlibrary libc.so.6\nswitch y\n", 0644, ELIBACC, "symbol: y" },
		{ "user alice\nlibrary x\nswitch y\n", 0646, EPERM, "only root may be able" },
	};

	alone();
	EACH(row, rows) {
		context("%s", row->complaint);
		AS_ROOT(put_file("/etc/sna/databases/bad", row->text);
			chmod("/etc/sna/databases/bad", row->mode));
		FAILS(sna_xa_open("bad"), row->error);
		said(row->complaint);
	}
	AS_ROOT(EQ(shell("printf 'environment A=%%05000d' >/etc/sna/databases/bad"), 0);
		chmod("/etc/sna/databases/bad", 0644));
	FAILS(sna_xa_open("bad"), EINVAL);
	said("the environment is too long");
	FAILS(sna_xa_open("absent"), ENOENT);
	FAILS(sna_xa_open("../databases/mock"), EINVAL);
	FAILS(sna_xa_begin("a"), EBADF);
}

TEST_HARNESS_MAIN
