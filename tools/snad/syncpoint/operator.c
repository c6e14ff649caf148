// SPDX-License-Identifier: GPL-2.0
/* What 'sna uow' asks for. */
#include <inttypes.h>

#include "manager.h"

/* The columns of what show() asks */
enum {
	ID, STATE, UID, PID, AGE, FORCED, MIXED,
	LU, PARTNER, LUWID, DECIDES, IMPLIED, DATABASE, TROUBLE,
};

static void send_row(sqlite3_stmt *rows)
{
	struct bytes luwid = column_bytes(rows, LUWID);
	struct sync_message message = {
		.type = SYNC_ROW,
		.value = sqlite3_column_int64(rows, ID),
		.row = {
			.state = sqlite3_column_int(rows, STATE),
			.uid = sqlite3_column_int64(rows, UID),
			.pid = sqlite3_column_int(rows, PID),
			.age = sqlite3_column_int(rows, AGE),
			.forced = sqlite3_column_int(rows, FORCED),
			.mixed = sqlite3_column_int(rows, MIXED),
			.decides = sqlite3_column_int(rows, DECIDES),
			.implied = sqlite3_column_int(rows, IMPLIED),
			.luwid_len = luwid.len <= SNA_LUWID_MAX ? luwid.len : 0,
		},
	};
	struct sync_row *row = &message.row;

	memcpy(row->luwid, luwid.data, row->luwid_len);
	column_text(row->lu, sizeof(row->lu), rows, LU);
	column_text(row->partner, sizeof(row->partner), rows, PARTNER);
	column_text(row->database, sizeof(row->database), rows, DATABASE);
	column_text(message.text, sizeof(message.text), rows, TROUBLE);
	sync_send_with(PEER, message, -1);
}

static void show_units(u64 unit)
{
	static const char statement[] =
		"SELECT id, state, uid, pid, max(0, " NOW " - started), forced, mixed, waits.*"
		" FROM unit LEFT JOIN (SELECT lu, partner, luwid, decides, implied AND conv,"
		"  NULL AS database, trouble, unit FROM party UNION ALL"
		"  SELECT NULL, NULL, NULL, 0, 0, database, trouble, unit FROM branch) AS waits"
		" ON unit = id WHERE ? IN (0, id) ORDER BY id, decides DESC, database";
	sqlite3_stmt *rows = query(statement, "l", unit);

	while (next_row(rows))
		send_row(rows);
}

/* These return why it cannot be done, or NULL. */
static const char *force(u64 unit, bool commit)
{
	if (!OF_UNIT("state = " IN_DOUBT))
		return "is not in doubt";
	if (OF_UNIT("attended(id)"))
		return "still has a session, on which its partner can answer; end that first";
	sql("UPDATE unit SET forced = 1, state = ? WHERE id = ?", "il",
	    commit ? UNIT_COMMITTED : UNIT_BACKED_OUT, unit);
	return NULL;
}

static const char *forget(u64 unit)
{
	if (!OF_UNIT(IS_DECIDED " AND NOT attended(id)"))
		return "has no outcome yet";
	if (OF_UNIT("process = process(pid)"))
		return "has a program that is yet to learn the outcome";
	sql("DELETE FROM party WHERE unit = ?", "l", unit);
	sql("DELETE FROM branch WHERE unit = ?", "l", unit);
	sql("DELETE FROM unit WHERE id = ?", "l", unit);
	return NULL;
}

static const char *change_unit(enum sync_type type, u64 unit)
{
	static const char * const deeds[] = {
		[SYNC_FORCE_COMMIT] = "committed, which is heuristic",
		[SYNC_FORCE_BACKOUT] = "backed out, which is heuristic",
		[SYNC_FORGET] = "forgotten",
	};
	const char *why;

	store_begin();
	why = type == SYNC_FORGET ? forget(unit) : force(unit, type == SYNC_FORCE_COMMIT);
	if (store_commit() && !why)
		note(UNITS, "unit %" PRIu64 " is, by an operator's order, %s", unit, deeds[type]);
	return why;
}

int operator_serve(const struct sync_message *request)
{
	bool is_show = request->type == SYNC_SHOW;
	u64 unit = request->value;
	const char *why = NULL;

	if (!store_open())
		return client_refuse(0, "cannot use %s", store_fault);
	if ((unit || !is_show) && !OF_UNIT("id"))
		why = "is not in the log";
	else if (is_show)
		show_units(unit);
	else
		why = change_unit(request->type, unit);
	if (*store_fault)
		return client_refuse(0, "cannot use %s", store_fault);
	if (why)
		return client_refuse(0, "unit %" PRIu64 " %s", unit, why);
	sync_send(PEER, SYNC_DONE, 0, NULL);
	return is_show ? ALL_DONE : RECOVER_NOW;
}
