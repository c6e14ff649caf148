// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Calls through a database's XA switch, and what their answers mean. A program and snad's recovery
 * both end branches here. Only recovery calls xa_forget(), and only for a fate that it has read
 * from the log, so no database drops its record of damage before the log has one.
 */
#include <argz.h>
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "database.h"

#define XID_FORMAT	0x534e4131		/* "SNA1". Prepared branches outlast an upgrade. */
#define SCAN_SIZE	64
#define SCAN_CALLS_MAX	16384

/* Two databases may need different values of one variable, and all threads share them. */
static pthread_mutex_t environment_lock = PTHREAD_MUTEX_INITIALIZER;

static void renew_environment_lock(void)
{
	pthread_mutex_init(&environment_lock, NULL);
}

/* The thread that holds the lock at a fork does not exist in the child. */
static void __attribute__((constructor)) watch_forks(void)
{
	pthread_atfork(NULL, NULL, renew_environment_lock);
}

static const char *code_name(int rc)
{
#define NAMED(code)	{ code, #code }
	static const struct {
		int rc;
		const char *name;
	} codes[] = {
		NAMED(XAER_OUTSIDE), NAMED(XAER_DUPID), NAMED(XAER_RMFAIL), NAMED(XAER_PROTO),
		NAMED(XAER_INVAL), NAMED(XAER_NOTA), NAMED(XAER_RMERR), NAMED(XAER_ASYNC),
		NAMED(XA_RDONLY), NAMED(XA_RETRY), NAMED(XA_HEURMIX), NAMED(XA_HEURRB),
		NAMED(XA_HEURCOM), NAMED(XA_HEURHAZ),
	};

	for (size_t i = 0; i < sizeof(codes) / sizeof(*codes); i++)
		if (codes[i].rc == rc)
			return codes[i].name;
	return is_rollback_code(rc) ? "rolled back" : "unknown";
}

/* Every answer but a count passes through here, and is returned as it is. */
static int answered(struct database *db, const char *call, int rc)
{
	if (rc == XAER_RMFAIL)
		db->is_open = false;
	if (rc != XA_OK)
		database_fault(db, EIO, "%s returned %d (%s)", call, rc, code_name(rc));
	return rc;
}

/* A value that is right already is left alone, as another thread may be reading it. */
static bool set_variable(struct database *db, const char *variable)
{
	const char *name = strndupa(variable, strcspn(variable, "="));
	const char *value = variable + strlen(name) + 1, *present = getenv(name);

	return (present && !strcmp(present, value)) || !setenv(name, value, true) ||
	       database_fault(db, errno, "cannot set %s: %m", name);
}

/* The library stays loaded, as the program may well use it directly. */
static bool load_switch(struct database *db)
{
	void *library = dlopen(db->values[DATABASE_LIBRARY], RTLD_NOW);

	db->xa = library ? dlsym(library, db->values[DATABASE_SWITCH]) : NULL;
	if (!db->xa)
		return database_fault(db, ELIBACC, "%s", dlerror() ?: "its switch is NULL");
	return !(db->xa->flags & TMREGISTER) ||
	       database_fault(db, EOPNOTSUPP, "dynamic registration is not supported");
}

/* The environment comes first, as a library may read it while it is loaded. */
static bool open_in_environment(struct database *db)
{
	const char *variable = NULL;

	while ((variable = argz_next(db->environment, db->environment_len, variable)))
		if (!set_variable(db, variable))
			return false;
	if (!db->xa && !load_switch(db))
		return false;
	db->is_open = !answered(db, "xa_open",
				db->xa->open(db->values[DATABASE_OPEN], db->rmid, TMNOFLAGS));
	return db->is_open;
}

static void unlock_environment(void *unused)
{
	pthread_mutex_unlock(&environment_lock);
}

/* It does nothing if the database is open, so it can precede any call. */
bool database_open(struct database *db)
{
	if (db->is_open)
		return true;
	if (!db->environment_len)
		return open_in_environment(db);
	pthread_mutex_lock(&environment_lock);
	pthread_cleanup_push(unlock_environment, NULL);
	open_in_environment(db);
	pthread_cleanup_pop(true);
	return db->is_open;
}

/* After a failure nobody knows whether it is open, and a further xa_open() does no harm. */
bool database_close(struct database *db)
{
	db->is_open = false;
	return !answered(db, "xa_close", db->xa->close((char []){ "" }, db->rmid, TMNOFLAGS));
}

struct xid database_xid(const struct database *db, const uint8_t *token)
{
	struct xid xid = { XID_FORMAT, SYNC_TOKEN_SIZE, strlen(db->name) };

	memcpy(mempcpy(xid.data, token, SYNC_TOKEN_SIZE), db->name, xid.bqual_length);
	return xid;
}

int branch_call(struct branch *branch, xa_entry *entry, const char *name, long flags)
{
	struct xid xid = database_xid(&branch->db, branch->token);

	return answered(&branch->db, name, entry(&xid, branch->db.rmid, flags));
}

/* The bytes of data after the branch qualifier may hold anything. */
static bool is_same_xid(const struct xid *ours, const struct xid *theirs)
{
	return ours->format == theirs->format && ours->gtrid_length == theirs->gtrid_length &&
	       ours->bqual_length == theirs->bqual_length &&
	       !memcmp(ours->data, theirs->data, ours->gtrid_length + ours->bqual_length);
}

/* Find out whether the database has the branch as prepared, or as ended by itself. */
static bool look_for(struct branch *branch, bool *is_listed)
{
	struct database *db = &branch->db;
	struct xid ours = database_xid(db, branch->token), found[SCAN_SIZE];

	*is_listed = false;
	for (int calls = 0; calls < SCAN_CALLS_MAX; calls++) {
		int count = db->xa->recover(found, SCAN_SIZE, db->rmid,
					    calls ? TMNOFLAGS : TMSTARTRSCAN);

		if (count < 0 || count > SCAN_SIZE)
			return !answered(db, "xa_recover", count);
		for (int i = 0; i < count; i++)
			*is_listed |= is_same_xid(&ours, &found[i]);
		if (count < SCAN_SIZE)
			return true;
	}
	return database_fault(db, EIO, "xa_recover does not come to an end");
}

/* Some databases report a rollback for a mere failure, and keep the branch prepared. */
static enum branch_fate judge_denial(struct branch *branch, int rc)
{
	bool is_listed, is_gone = look_for(branch, &is_listed) && !is_listed;

	answered(&branch->db, "xa_commit", rc);
	return is_gone ? BRANCH_MIXED : BRANCH_WAITING;
}

/* An answer that has had no effect, or that XA does not have, leaves the fate as it was @before. */
static enum branch_fate judge(struct branch *branch, bool commit, int rc, enum branch_fate before)
{
	switch (rc) {
	case XA_OK:
		return BRANCH_ENDED;
	case XA_HEURCOM:
	case XA_HEURRB:
		return commit == (rc == XA_HEURCOM) ? BRANCH_HEURISTIC : BRANCH_HEURISTIC_MIXED;
	case XA_HEURMIX:
	case XA_HEURHAZ:
		return BRANCH_HEURISTIC_MIXED;
	case XA_RBBASE ... XA_RBEND:
		return commit ? judge_denial(branch, rc) : BRANCH_ENDED;
	case XAER_RMERR:
		/* From xa_commit() it means that the work is rolled back, and can never commit. */
		return commit ? judge_denial(branch, rc) : before;
	default:
		return before;
	}
}

/*
 * The fate is true at every moment, as snad reads it even if the database's code crashes. A call
 * that gives no answer may have ended the branch, unless the database @is_without it already.
 */
static int tell(struct branch *branch, bool commit, bool is_without)
{
	const struct xa_switch *xa = branch->db.xa;
	enum branch_fate before = branch->fate;
	int rc;

	if (!is_without)
		branch->fate = BRANCH_UNANSWERED;
	rc = commit ? branch_call(branch, xa->commit, "xa_commit", TMNOFLAGS) :
		      branch_call(branch, xa->rollback, "xa_rollback", TMNOFLAGS);
	if (rc != XAER_RMFAIL)
		branch->fate = judge(branch, commit, rc, before);
	return rc;
}

/* Roll back a branch that was never prepared. A database that fails does that by itself. */
void branch_discard(struct branch *branch)
{
	int rc = database_open(&branch->db) ? tell(branch, false, false) : XAER_RMFAIL;

	if (rc == XAER_NOTA || rc == XAER_RMFAIL)
		branch->fate = BRANCH_ENDED;
}

/* Make the first try to end a branch that is prepared, or may be. */
void branch_decide(struct branch *branch, bool commit)
{
	if (database_open(&branch->db) && tell(branch, commit, false) == XAER_NOTA)
		branch_recover(branch, commit);
}

static void forget(struct branch *branch)
{
	int rc = branch_call(branch, branch->db.xa->forget, "xa_forget", TMNOFLAGS);

	if (rc == XA_OK || rc == XAER_NOTA)
		branch->fate = fate_is_mixed(branch->fate) ? BRANCH_MIXED : BRANCH_ENDED;
}

/*
 * Take a branch one step further. Some databases know a branch from before their restart only
 * once they have listed it, so XAER_NOTA proves nothing until xa_recover() has left it out too.
 */
void branch_recover(struct branch *branch, bool commit)
{
	bool is_listed;

	if (!database_open(&branch->db) || !look_for(branch, &is_listed))
		return;
	if (!fate_is_pending(branch->fate)) {
		forget(branch);
		return;
	}
	if (is_listed)
		branch->fate = BRANCH_WAITING;
	if (tell(branch, commit, !is_listed) != XAER_NOTA || is_listed)
		return;
	if (!commit || branch->fate == BRANCH_UNANSWERED) {
		branch->fate = BRANCH_ENDED;
		return;
	}
	database_fault(&branch->db, EIO, "it has lost the prepared branch, which was to commit");
	branch->fate = BRANCH_MIXED;
}
