// SPDX-License-Identifier: GPL-2.0
/* This logs what has become of the databases' branches, as a program or recovery reports it. */
#include <inttypes.h>

#include "manager.h"

/* Each database's latest report is kept until the transaction that ends the program's part. */
static struct verdict reports[DATABASES_MAX];
static size_t report_count;

/* These rows were still waiting when this process was about to have them committed. */
static u64 waiting_rows[DATABASES_MAX];
static size_t waiting_count;

void branch_note(u64 unit, const struct verdict *verdict)
{
	if (fate_is_mixed(verdict->fate))
		note(UNITS, "unit %" PRIu64 " is mixed: %s", unit, verdict->trouble);
	else if (verdict->fate != BRANCH_ENDED && *verdict->trouble)
		note(UNITS, "unit %" PRIu64 " waits for a database: %s", unit, verdict->trouble);
}

/* The caller has begun a transaction. */
void branch_log(u64 unit, const struct verdict *verdict)
{
	if (verdict->fate == BRANCH_ENDED)
		sql("DELETE FROM branch WHERE unit = ? AND database = ?", "lt", unit,
		    verdict->database);
	else
		sql("UPDATE branch SET fate = ?, trouble = ? WHERE unit = ? AND database = ?",
		    "itlt", verdict->fate, verdict->trouble, unit, verdict->database);
	if (fate_is_mixed(verdict->fate))
		sql("UPDATE unit SET mixed = 1 WHERE id = ?", "l", unit);
}

/*
 * Call this in a transaction, before anyone is told to commit the branches. If a database does not
 * know a branch after this, that may be because it has committed it.
 */
void branches_log_telling(u64 unit)
{
	sqlite3_stmt *rows = query("SELECT rowid FROM branch WHERE unit = ? AND fate = ? LIMIT ?",
				   "lii", unit, BRANCH_WAITING, DATABASES_MAX);

	for (waiting_count = 0; next_row(rows);)
		waiting_rows[waiting_count++] = sqlite3_column_int64(rows, 0);
	sql("UPDATE branch SET fate = ? WHERE unit = ? AND fate = ?", "ili", BRANCH_UNANSWERED,
	    unit, BRANCH_WAITING);
}

/*
 * A program that has died has told only the branches that it has reported. This takes the rest
 * back, so call it in the transaction that then logs the reports.
 */
void branches_log_untold(u64 unit)
{
	for (size_t i = 0; i < waiting_count; i++)
		sql("UPDATE branch SET fate = ? WHERE unit = ? AND rowid = ?", "ill",
		    BRANCH_WAITING, unit, waiting_rows[i]);
}

/* This logs all that the program has reported so far, in the caller's transaction. */
void branches_log_reports(u64 unit)
{
	for (size_t i = 0; i < report_count; i++)
		branch_log(unit, &reports[i]);
}

bool branches_have(bool (*is_such)(enum branch_fate fate))
{
	for (size_t i = 0; i < report_count; i++)
		if (is_such(reports[i].fate))
			return true;
	return false;
}

/* The name need not end in a NUL. Returns NULL if there are too many. */
static struct verdict *report_on(const char *database)
{
	for (size_t i = 0; i < report_count; i++)
		if (!strncmp(reports[i].database, database, DATABASE_NAME_MAX))
			return &reports[i];
	if (report_count == DATABASES_MAX)
		return NULL;
	memcpy(reports[report_count].database, database, DATABASE_NAME_MAX);
	return &reports[report_count++];
}

/* Damage is forced to the disk at once, as the rest of the commit may take long. */
bool branch_take_report(u64 unit, const struct sync_message *message)
{
	struct verdict *report = message->value <= BRANCH_ENDED ? report_on(message->row.database) :
								  NULL;

	if (!report)
		return false;
	report->fate = message->value;
	strcpy(report->trouble, message->text);
	branch_note(unit, report);
	if (fate_is_mixed(report->fate)) {
		store_begin();
		branch_log(unit, report);
		store_commit();
	}
	return true;
}
