// SPDX-License-Identifier: GPL-2.0
/* What has become of the databases' branches, as a program or recovery reports it, in the log. */
#include <inttypes.h>

#include "manager.h"

/* They are kept so that a later transaction can make up for one that has failed. */
static struct verdict reports[DATABASES_MAX];
static size_t report_count;

void branch_note(u64 unit, const struct verdict *verdict)
{
	if (fate_is_mixed(verdict->fate))
		note(UNITS, "unit %" PRIu64 " is mixed: %s", unit, verdict->trouble);
	else if (verdict->fate != BRANCH_ENDED)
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
 * In a transaction, before anyone is told to commit the branches. If a database does not know a
 * branch after this, that may be because it has committed it.
 */
void branches_log_telling(u64 unit)
{
	sql("UPDATE branch SET fate = ? WHERE unit = ? AND fate = ?", "ili", BRANCH_UNANSWERED,
	    unit, BRANCH_WAITING);
}

/* In a transaction, it logs all that the program has reported so far. */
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

/* Damage is forced to the disk at once, as the rest of the commit may take long. */
bool branch_take_report(u64 unit, const struct sync_message *message)
{
	struct verdict *report = &reports[report_count];

	if (report_count == DATABASES_MAX || message->value > BRANCH_ENDED)
		return false;
	report_count++;
	report->fate = message->value;
	memcpy(report->database, message->row.database, DATABASE_NAME_MAX);
	strcpy(report->trouble, message->text);
	branch_note(unit, report);
	if (fate_is_mixed(report->fate)) {
		store_begin();
		branch_log(unit, report);
		store_commit();
	}
	return true;
}
