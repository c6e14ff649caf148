// SPDX-License-Identifier: GPL-2.0
/* One pass over the units that nobody attends. Each partner and each database gets a process. */
#include <inttypes.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "manager.h"

#define JOBS_MAX	64

/* A Committed that the session's next flow will acknowledge needs no resync. */
#define IS_OWED		"NOT (implied AND conv)"
#define PARTIES_DUE	" FROM party JOIN unit ON id = unit WHERE " IS_OWED \
			" AND (decides OR state = " COMMITTED ") AND NOT attended(id)"

/* Two LUs, or a database */
struct job {
	struct party party;
	char database[DATABASE_NAME_MAX + 1];
};

pid_t recover_fork(void)
{
	pid_t pid = fork();

	if (!pid)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return pid;
}

/* Each new trouble is logged once, and 'sna uow show' has the latest. */
static void keep_trouble(u64 row, const char *partner, const char *trouble)
{
	u64 unit;

	store_begin();
	unit = sql("SELECT unit FROM party WHERE rowid = ? AND trouble IS NOT ?", "lt", row,
		   trouble);
	if (unit)
		sql("UPDATE party SET trouble = ? WHERE rowid = ?", "tl", trouble, row);
	if (store_commit() && unit)
		note(UNITS, "unit %" PRIu64 " waits for %s: %s", unit, partner, trouble);
}

/* Returns the row after @row that is due, or 0. */
static u64 next_party(struct party *party, u64 row)
{
	enum { ROW, LUWID, CORRELATOR, DECIDES };
	sqlite3_stmt *rows = query("SELECT party.rowid, luwid, correlator, decides" PARTIES_DUE
				   " AND lu = ? AND partner = ? AND party.rowid > ?"
				   " ORDER BY 1 LIMIT 1", "ttl", party->lu, party->partner, row);

	for (row = 0; next_row(rows); ) {
		row = sqlite3_column_int64(rows, ROW);
		party->luwid = column_bytes(rows, LUWID);
		party->correlator = column_bytes(rows, CORRELATOR);
		party->decides = sqlite3_column_int(rows, DECIDES);
	}
	return row;
}

/* Returns whether anything was settled. */
static bool resync_with(struct party *party)
{
	long long until = now_ms() + PATIENCE_S * MS_PER_SECOND;
	bool progress = false;

	for (u64 row = 0; now_ms() < until && (row = next_party(party, row)); ) {
		if (resync_ask(party))
			progress = true;
		else
			keep_trouble(row, party->partner, resync_fault);
	}
	return progress;
}

/* At random, so that each has its turn if there are too many */
static size_t find_jobs(struct job *jobs)
{
	enum { LU, PARTNER, DATABASE };
	sqlite3_stmt *rows = query("SELECT * FROM (SELECT lu, partner, NULL" PARTIES_DUE
				   " UNION SELECT NULL, NULL, database" BRANCHES_DUE
				   ") ORDER BY random() LIMIT ?", "i", JOBS_MAX);
	struct job *job;

	for (job = jobs; next_row(rows); job++) {
		column_text(job->party.lu, sizeof(job->party.lu), rows, LU);
		column_text(job->party.partner, sizeof(job->party.partner), rows, PARTNER);
		column_text(job->database, sizeof(job->database), rows, DATABASE);
	}
	return job - jobs;
}

static bool run_jobs(struct job *jobs, size_t count)
{
	bool progress = false;
	int wstatus;

	for (struct job *job = jobs; job < jobs + count; job++)
		if (!recover_fork())
			_exit(store_open() && (*job->database ? recover_branches(job->database) :
								resync_with(&job->party)));
	while (wait(&wstatus) > 0)
		progress |= WEXITSTATUS(wstatus);
	return progress;
}

static bool draw_conclusions(bool from_scratch, const struct forget *forgets, size_t count)
{
	store_begin();
	/* First, as an earlier boot's conversation may have had the ID that a forget names. */
	if (from_scratch)
		sql("UPDATE party SET conv = 0 WHERE conv", "");
	for (const struct forget *forget = forgets; forget < forgets + count; forget++)
		sql(forget->event == SNA_FORGET_DATA_FLOW ?
		    "DELETE FROM party WHERE conv = ? AND sequence = ? AND NOT decides" :
		    "UPDATE party SET conv = 0 WHERE conv = ? AND sequence = ?",
		    "li", forget->conv, forget->sequence);
	store_tidy(0);
	return store_commit();
}

/* @from_scratch says that some forgets may have been missed. Returns an exit status. */
int recover(bool from_scratch, const struct forget *forgets, size_t count)
{
	struct job jobs[JOBS_MAX];
	bool remains;

	if (!store_open() || !draw_conclusions(from_scratch, forgets, count)) {
		note(UNITS, "cannot use %s", store_fault);
		return RECOVER_AFRESH;
	}
	count = find_jobs(jobs);
	remains = sql("SELECT 1 FROM unit WHERE process NOT NULL OR id IN (SELECT unit FROM branch"
		      " WHERE " IS_UNFINISHED " UNION SELECT unit FROM party WHERE " IS_OWED ")"
		      " LIMIT 1", "");
	store_close();
	return run_jobs(jobs, count) ? RECOVER_NOW : remains ? RECOVER_LATER : ALL_DONE;
}
