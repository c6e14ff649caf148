// SPDX-License-Identifier: GPL-2.0
/*
 * The log, in SQLite. Each transaction is on the disk before store_commit() returns.
 *
 * The process that takes a unit through its commit "attends" it, by a lock on the byte of
 * that number in the lock file. Nobody else changes such a unit's state. Byte 0 is snad's own.
 */
#include <assert.h>
#include <err.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/file.h>
#include <sys/param.h>
#include <sys/stat.h>

#include "manager.h"

#define USUAL_FOLDER	"/var/lib/sna"
#define LOG_FILE	"syncpoint.db"
#define LOCK_FILE	"lock"
#define OTHERS		0077
#define FORMAT		1
#define BUSY_MS		60000
#define BOOT_ID_SIZE	36

/* This is the oldest version that the tests have passed with. debian/control names it too. */
#define OLDEST_SQLITE		"3.34.0"
#define OLDEST_SQLITE_NUMBER	3034000

static_assert(SQLITE_VERSION_NUMBER >= OLDEST_SQLITE_NUMBER,
	      "snad needs SQLite " OLDEST_SQLITE " or later");

#define TEXT_OF(number)	#number
#define NUMBER(macro)	TEXT_OF(macro)

/* syncpoint.rst describes it. The name is 16 digits and letters, in EBCDIC. */
static const char schema[] =
	"CREATE TABLE log (name BLOB NOT NULL);"
	"CREATE TABLE known (lu TEXT, partner TEXT, log_name BLOB, PRIMARY KEY (lu, partner));"
	"CREATE TABLE unit (id INTEGER PRIMARY KEY AUTOINCREMENT, token BLOB NOT NULL UNIQUE,"
	" uid INTEGER, pid INTEGER, process TEXT, started INTEGER, state INTEGER NOT NULL,"
	" forced INTEGER NOT NULL DEFAULT 0, mixed INTEGER NOT NULL DEFAULT 0);"
	"CREATE TABLE party (unit INTEGER NOT NULL, lu TEXT, partner TEXT, luwid BLOB,"
	" correlator BLOB, decides INTEGER, log_name BLOB, conv INTEGER, sequence INTEGER,"
	" implied INTEGER NOT NULL DEFAULT 0, trouble TEXT);"
	"CREATE TABLE branch (unit INTEGER NOT NULL, database TEXT, trouble TEXT);"
	"INSERT INTO log VALUES (ebcdic(hex(randomblob(8))));"
	"PRAGMA user_version = " NUMBER(FORMAT);

/*
 * Every log gets these columns when it is first opened. Their defaults are true of any row that
 * was written without them, so the format's number stays. The branches of a unit that has no
 * outcome yet cannot have been committed, so they are marked as BRANCH_WAITING.
 */
static const char later_columns[] =
	"ALTER TABLE party ADD COLUMN awaits_damage INTEGER NOT NULL DEFAULT 0;"
	"ALTER TABLE branch ADD COLUMN fate INTEGER NOT NULL DEFAULT 0;"
	"UPDATE branch SET fate = 1 WHERE unit IN"
	" (SELECT id FROM unit WHERE NOT " IS_DECIDED " AND NOT attended(id))";

char store_fault[SYNC_TEXT_SIZE];	/* the first since store_begin() */
bool store_is_full;
static char claim_fault[SYNC_TEXT_SIZE];
static sqlite3 *db;
static int locks = -1;

/* The library that is loaded can be older than the one that snad was built with. */
void store_require_version(void)
{
	if (sqlite3_libversion_number() < OLDEST_SQLITE_NUMBER)
		errx(EXIT_FAILED, "SQLite %s is too old: the sync point log needs %s or later",
		     sqlite3_libversion(), OLDEST_SQLITE);
}

static const char *path_of(const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", getenv("STATE_DIRECTORY") ?: USUAL_FOLDER, name);
	return path;
}

static bool fault(char *to, const char *why)
{
	if (!*to)
		snprintf(to, SYNC_TEXT_SIZE, "the log in %.120s: %.120s", path_of(""), why);
	return false;
}

static bool lock_byte(int command, off_t number)
{
	struct flock lock = { .l_type = F_WRLCK, .l_start = number, .l_len = 1 };

	return !fcntl(locks, command, &lock) && (command != F_GETLK || lock.l_type == F_UNLCK);
}

static const char *claim(void)
{
	struct stat folder;

	if ((mkdir(path_of(""), 0700) && errno != EEXIST) || stat(path_of(""), &folder))
		return strerror(errno);
	if (folder.st_uid != geteuid() || (folder.st_mode & OTHERS))
		return "The folder must be snad's own, and closed to others";
	if (locks < 0)
		locks = open(path_of(LOCK_FILE), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (locks < 0)
		return strerror(errno);
	return lock_byte(F_SETLK, 0) ? NULL : "Another node's snad has it";
}

/* In snad itself, before each child, which reports a failure when it needs the log */
void store_claim(void)
{
	const char *why = claim();

	*claim_fault = '\0';
	if (why)
		fault(claim_fault, why);
}

bool store_exists(void)
{
	return !access(path_of(LOG_FILE), F_OK);
}

static bool check(int rc)
{
	if (rc == SQLITE_OK || rc == SQLITE_ROW || rc == SQLITE_DONE)
		return true;
	if (!*store_fault)
		store_is_full = rc == SQLITE_FULL;
	/* SQLite does not call it that when it cannot grow its index of the log. */
	if (rc == SQLITE_IOERR && sqlite3_system_errno(db) == ENOSPC)
		return fault(store_fault, sqlite3_errstr(SQLITE_FULL));
	return fault(store_fault, sqlite3_errmsg(db));
}

static bool execute(const char *statements)
{
	return check(sqlite3_exec(db, statements, NULL, NULL, NULL));
}

static void sql_attended(sqlite3_context *context, int count, sqlite3_value **unit)
{
	sqlite3_result_int(context, !lock_byte(F_GETLK, sqlite3_value_int64(*unit)));
}

/* A name that no other process ever has, or NULL if it has ended */
static void sql_process(sqlite3_context *context, int count, sqlite3_value **pid)
{
	u64 born = process_birth(sqlite3_value_int(*pid));
	char boot[BOOT_ID_SIZE + 1] = "";

	read_file("/proc/sys/kernel/random/boot_id", boot, BOOT_ID_SIZE);
	if (born)
		sqlite3_result_text(context, sqlite3_mprintf("%s/%llu", boot, born), -1,
				    sqlite3_free);
}

static void sql_ebcdic(sqlite3_context *context, int count, sqlite3_value **value)
{
	const char *text = (const char *)sqlite3_value_text(*value);
	struct bytes bytes = bytes_of(text, sqlite3_value_bytes(*value));

	sna_to_ebcdic(bytes.data, text, bytes.len);
	sqlite3_result_blob(context, bytes.data, bytes.len, SQLITE_TRANSIENT);
}

static bool define(const char *name, typeof(sql_process) *function)
{
	return check(sqlite3_create_function(db, name, 1, SQLITE_UTF8, NULL, function, NULL, NULL));
}

/* One process at a time, as a change of the journal's mode does not wait for others. */
static void create(void)
{
	flock(locks, LOCK_EX);
	if (!sql("PRAGMA user_version", "") && execute("PRAGMA journal_mode = WAL; BEGIN")) {
		execute(schema);
		store_commit();
	}
	flock(locks, LOCK_UN);
}

static bool has_later_columns(void)
{
	return sql("SELECT 1 FROM pragma_table_info('branch') WHERE name = 'fate'", "");
}

/* Another process may have done it while this one waited for the transaction. */
static void add_later_columns(void)
{
	store_begin();
	if (!has_later_columns() && !*store_fault)
		execute(later_columns);
	store_commit();
}

/* Opening may have revived what a killed process wrote but did not force, and we may act on it. */
static void force_journal(void)
{
	int fd = open(path_of(LOG_FILE "-wal"), O_RDONLY | O_CLOEXEC);

	if (fd < 0 ? errno != ENOENT : fdatasync(fd))
		fault(store_fault, strerror(errno));
	if (fd >= 0)
		close(fd);
}

bool store_open(void)
{
	strcpy(store_fault, claim_fault);
	if (*store_fault)
		return false;
	umask(OTHERS);
	locks = open(path_of(LOCK_FILE), O_RDWR | O_CLOEXEC);
	if (locks < 0)
		return fault(store_fault, strerror(errno));
	if (!check(sqlite3_open(path_of(LOG_FILE), &db)))
		return false;
	sqlite3_busy_timeout(db, BUSY_MS);
	/* Each process makes one commit, so none tidies up on leaving, and the journal is short */
	sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true, NULL);
	if (!define("attended", sql_attended) || !define("process", sql_process) ||
	    !define("ebcdic", sql_ebcdic) ||
	    !execute("PRAGMA synchronous = FULL; PRAGMA wal_autocheckpoint = 64"))
		return false;
	if (!sql("PRAGMA user_version", ""))
		create();
	if (sql("PRAGMA user_version", "") != FORMAT)
		fault(store_fault, "Its format is not version " NUMBER(FORMAT));
	if (!has_later_columns() && !*store_fault)
		add_later_columns();
	force_journal();
	return !*store_fault;
}

/* Before a fork, as a connection must not cross one */
void store_close(void)
{
	sqlite3_close(db);
	db = NULL;
	close(locks);
	locks = -1;
}

/* A failure makes the statements that follow do nothing, and store_commit() fail. */
void store_begin(void)
{
	*store_fault = '\0';
	execute("BEGIN IMMEDIATE");
}

bool store_commit(void)
{
	if (!*store_fault && execute("COMMIT"))
		return true;
	execute("ROLLBACK");
	return false;
}

/* Until this process ends. One whose transaction failed may have the number for a moment. */
void store_attend(u64 unit)
{
	if (!*store_fault && !lock_byte(F_SETLKW, unit))
		fault(store_fault, strerror(errno));
}

static int bind_next(sqlite3_stmt *rows, int index, char type, va_list *args)
{
	const struct bytes *bytes;

	switch (type) {
	case 'i':
		return sqlite3_bind_int64(rows, index, va_arg(*args, unsigned int));
	case 'l':
		return sqlite3_bind_int64(rows, index, va_arg(*args, u64));
	case 't':
		return sqlite3_bind_text(rows, index, va_arg(*args, char *), -1, SQLITE_TRANSIENT);
	default:
		bytes = va_arg(*args, const struct bytes *);
		return sqlite3_bind_blob(rows, index, bytes->data, bytes->len, SQLITE_TRANSIENT);
	}
}

static sqlite3_stmt *prepare(const char *text, const char *types, va_list *args)
{
	sqlite3_stmt *rows = NULL;

	if (!*store_fault && check(sqlite3_prepare_v2(db, text, -1, &rows, NULL)))
		for (int i = 0; types[i]; i++)
			check(bind_next(rows, i + 1, types[i], args));
	return rows;
}

/* @types has a letter for each parameter: int, long (u64), text, or bytes (a pointer). */
sqlite3_stmt *query(const char *text, const char *types, ...)
{
	sqlite3_stmt *rows;
	va_list args;

	va_start(args, types);
	rows = prepare(text, types, &args);
	va_end(args);
	return rows;
}

/* After the last, @rows is gone. */
bool next_row(sqlite3_stmt *rows)
{
	int rc = *store_fault ? SQLITE_DONE : sqlite3_step(rows);

	if (check(rc) && rc == SQLITE_ROW)
		return true;
	sqlite3_finalize(rows);
	return false;
}

/* Returns the number that the last row starts with, or 0. */
long long sql(const char *text, const char *types, ...)
{
	long long number = 0;
	sqlite3_stmt *rows;
	va_list args;

	va_start(args, types);
	rows = prepare(text, types, &args);
	va_end(args);
	while (next_row(rows))
		number = sqlite3_column_int64(rows, 0);
	return number;
}

struct bytes bytes_of(const void *data, size_t len)
{
	struct bytes bytes = { MIN(len, sizeof(bytes.data)) };

	if (len)
		memcpy(bytes.data, data, bytes.len);
	return bytes;
}

struct bytes column_bytes(sqlite3_stmt *rows, int column)
{
	const void *data = sqlite3_column_blob(rows, column);

	return bytes_of(data, sqlite3_column_bytes(rows, column));
}

void column_text(char *to, size_t size, sqlite3_stmt *rows, int column)
{
	snprintf(to, size, "%s", (const char *)sqlite3_column_text(rows, column) ?: "");
}

#define IS_FREE		"?1 IN (0, id) AND NOT attended(id)"

/* In a transaction: draw what conclusions there are, for one unit or for all (0). */
void store_tidy(u64 unit)
{
	static const char * const conclusions[] = {
		"UPDATE unit SET state = " BACKED_OUT " WHERE state = " PENDING " AND " IS_FREE,
		"UPDATE unit SET process = NULL WHERE process NOT NULL AND " IS_FREE
		" AND process IS NOT process(pid)",
		/* A partner that has voted asks, and no record is the answer. */
		"DELETE FROM party WHERE (SELECT NOT (forced AND decides) FROM unit"
		" WHERE id = unit AND state = " BACKED_OUT " AND " IS_FREE ")",
		"DELETE FROM unit WHERE process IS NULL AND NOT forced AND NOT mixed AND " IS_FREE
		" AND id NOT IN (SELECT unit FROM party UNION SELECT unit FROM branch)",
	};

	for (size_t i = 0; i < ARRAY_SIZE(conclusions); i++)
		sql(conclusions[i], "l", unit);
}
