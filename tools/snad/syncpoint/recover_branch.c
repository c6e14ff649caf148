// SPDX-License-Identifier: GPL-2.0
/* This recovers the branches that programs have left in one database. */
#include <grp.h>
#include <inttypes.h>
#include <poll.h>
#include <pwd.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "manager.h"

#define DATABASE_S	60		/* for one branch, which may take the database's recovery */

/* This is a row of the table "branch", with what it needs of its unit. */
struct due {
	u64 row, unit;
	struct bytes token;
	bool commit;
	struct verdict logged;
};

static bool become_user(struct database *db)
{
	const struct passwd *user = getpwuid(db->uid);

	closefrom(STDERR_FILENO + 1);
	umask(OTHERS_WRITE);
	if (db->uid != geteuid() &&
	    (!user || initgroups(user->pw_name, user->pw_gid) ||
	     setresgid(user->pw_gid, user->pw_gid, user->pw_gid) ||
	     setresuid(db->uid, db->uid, db->uid)))
		return database_fault(db, errno, "cannot become its user: %m");
	/* A change of user has undone both. This process has pages of the log. */
	prctl(PR_SET_DUMPABLE, 0);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	return true;
}

/* A timer of its own would not do: its user can stop it, and its database can catch signals. */
static pid_t reap_in_time(pid_t pid)
{
	struct pollfd ended = { syscall(SYS_pidfd_open, pid, 0), POLLIN };

	if (ended.fd < 0 || TEMP_FAILURE_RETRY(poll(&ended, 1, DATABASE_S * MS_PER_SECOND)) <= 0)
		kill(pid, SIGKILL);
	if (ended.fd >= 0)
		close(ended.fd);
	return waitpid(pid, NULL, 0);
}

/* snad reads the branch even after a crash, so xa_close() gets a copy and cannot change it. */
static void step_as_user(struct branch *branch, const struct due *due)
{
	struct database db;

	if (!database_find(&branch->db, due->logged.database) || !become_user(&branch->db))
		return;
	branch_recover(branch, due->commit);
	db = branch->db;
	if (db.is_open)
		database_close(&db);
}

/* The log must be closed. The database's code runs as its user, in a process of its own. */
static struct verdict step(const struct due *due)
{
	struct branch *shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE,
				     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	struct verdict verdict = due->logged;
	pid_t pid;

	if (shared == MAP_FAILED) {
		strcpy(verdict.trouble, strerror(errno));
		return verdict;
	}
	shared->fate = due->logged.fate;
	memcpy(shared->token, due->token.data, sizeof(shared->token));
	pid = recover_fork();
	if (!pid) {
		step_as_user(shared, due);
		_exit(EXIT_SUCCESS);
	}
	if (pid < 0 || reap_in_time(pid) < 0)
		strcpy(shared->db.fault, strerror(errno));
	/* The database's code could write anything there. */
	verdict.fate = shared->fate;
	if (verdict.fate > BRANCH_ENDED)
		verdict.fate = due->logged.fate;
	memcpy(verdict.trouble, shared->db.fault, sizeof(verdict.trouble) - 1);
	munmap(shared, sizeof(*shared));
	if (!*verdict.trouble && verdict.fate != BRANCH_ENDED && verdict.fate != BRANCH_MIXED)
		strcpy(verdict.trouble, "Its code has crashed, or took too long");
	return verdict;
}

/* The operator must still see what the damage was, whatever xa_forget() says. */
static void keep_damage(struct verdict *verdict, const struct verdict *logged)
{
	const char *latest = strdupa(verdict->trouble);

	snprintf(verdict->trouble, sizeof(verdict->trouble), "%.*s%s%s",
		 (int)strcspn(logged->trouble, ";"), logged->trouble, *latest ? "; " : "", latest);
}

static bool log_verdict(u64 unit, const struct verdict *verdict)
{
	store_begin();
	branch_log(unit, verdict);
	return store_commit();
}

/* If snad dies during xa_commit(), the log must not say that the branch is still there. */
static bool log_telling(const struct due *due)
{
	struct verdict told = due->logged;

	told.fate = BRANCH_UNANSWERED;
	return !due->commit || due->logged.fate != BRANCH_WAITING || log_verdict(due->unit, &told);
}

/* Returns whether the branch has come any further. */
static bool recover_branch(const struct due *due)
{
	struct verdict verdict;

	if (!log_telling(due))
		return false;
	store_close();
	verdict = step(due);
	if (fate_is_mixed(due->logged.fate))
		keep_damage(&verdict, &due->logged);
	if (strcmp(verdict.trouble, due->logged.trouble))
		branch_note(due->unit, &verdict);
	if (verdict.fate == BRANCH_ENDED && due->commit && fate_is_pending(due->logged.fate) &&
	    *verdict.trouble)
		note(UNITS, "unit %" PRIu64 " is taken to have committed at an earlier try: %s",
		     due->unit, verdict.trouble);
	/* The database will not report this damage again, so it must not be dropped. */
	while (!store_open() || !log_verdict(due->unit, &verdict)) {
		if (verdict.fate != BRANCH_MIXED)
			return false;
		store_close();
		sleep(1);
	}
	return !fate_is_pending(verdict.fate) && verdict.fate != due->logged.fate;
}

/* Move on to the next row that is due, if there is one. */
static bool next_due(struct due *due)
{
	enum { ROW, UNIT, TOKEN, COMMIT, FATE, TROUBLE };
	sqlite3_stmt *rows = query("SELECT branch.rowid, id, token, state = " COMMITTED
				   ", fate, trouble" BRANCHES_DUE
				   " AND database = ? AND branch.rowid > ? ORDER BY 1 LIMIT 1",
				   "tl", due->logged.database, due->row);

	if (!next_row(rows))
		return false;
	due->row = sqlite3_column_int64(rows, ROW);
	due->unit = sqlite3_column_int64(rows, UNIT);
	due->token = column_bytes(rows, TOKEN);
	due->commit = sqlite3_column_int(rows, COMMIT);
	due->logged.fate = sqlite3_column_int(rows, FATE);
	column_text(due->logged.trouble, sizeof(due->logged.trouble), rows, TROUBLE);
	sqlite3_finalize(rows);
	return true;
}

/* The log must be open. Returns whether any branch has come further. */
bool recover_branches(const char *database)
{
	long long until = now_ms() + PATIENCE_S * MS_PER_SECOND;
	bool progress = false;
	struct due due = {};

	strcpy(due.logged.database, database);
	while (now_ms() < until && next_due(&due))
		progress |= recover_branch(&due);
	return progress;
}
