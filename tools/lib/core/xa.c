// SPDX-License-Identifier: LGPL-2.1-or-later
/* The databases that a thread has open, and their branches of its unit of work. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/random.h>
#include <unistd.h>

#include "database.h"
#include "internal.h"

/* This is how far a database is in the thread's unit of work. */
enum stage {
	IDLE,
	ACTIVE,
	ENDED,
	DOOMED,		/* It is not prepared, and can only roll back. */
	PREPARED,	/* It is prepared, or may be. */
	READ_ONLY,
	TOLD,		/* It has been told the outcome, and its fate says what came of that. */
};

struct resource {
	struct resource *next;
	struct branch branch;
	enum stage stage;
};

static __thread struct resource *resources;
static __thread uint8_t token[SYNC_TOKEN_SIZE];
static __thread bool has_token;

#define for_each_resource(each) \
	for (struct resource *(each) = resources; (each); (each) = (each)->next)

static int complain(const struct database *db)
{
	int err = errno;

	fprintf(stderr, "%s: %s\n", program_invocation_short_name, db->fault);
	errno = err;
	return -1;
}

static int refuse(const char *name, int error, const char *why)
{
	fprintf(stderr, "%s: database %s: %s\n", program_invocation_short_name, name, why);
	errno = error;
	return -1;
}

static struct resource **find(const char *name)
{
	struct resource **link = &resources;

	while (*link && strcmp((*link)->branch.db.name, name))
		link = &(*link)->next;
	return link;
}

static bool open_as_user(struct database *db)
{
	if (db->uid != geteuid())
		return database_fault(db, EACCES, "it is only for the user %s",
				      db->values[DATABASE_USER]);
	return database_open(db);
}

int core_xa_open(const char *name)
{
	struct resource **link = find(name), *resource = *link;

	if (resource)
		return database_open(&resource->branch.db) ? 0 : complain(&resource->branch.db);
	resource = calloc(1, sizeof(*resource));
	if (!resource)
		return refuse(name, errno, strerror(errno));
	if (!database_find(&resource->branch.db, name) || !open_as_user(&resource->branch.db)) {
		complain(&resource->branch.db);
		free(resource);
		return -1;
	}
	*link = resource;
	unit_watch_thread();
	return 0;
}

static void drop(struct resource **link)
{
	struct resource *resource = *link;

	*link = resource->next;
	free(resource);
}

int core_xa_close(const char *name)
{
	struct resource **link = find(name), *resource = *link;

	if (!resource)
		return refuse(name, EBADF, "this thread has not opened it");
	if (resource->stage != IDLE)
		return refuse(name, EBUSY, "commit or back out first");
	if (!database_close(&resource->branch.db))
		return complain(&resource->branch.db);
	drop(link);
	return 0;
}

/* Returns the unit's token, which lasts until xa_let_go(), or NULL with errno set. */
const uint8_t *xa_token(void)
{
	has_token = has_token || TEMP_FAILURE_RETRY(getrandom(token, sizeof(token), 0)) > 0;
	return has_token ? token : NULL;
}

static int start(struct resource *resource)
{
	struct branch *branch = &resource->branch;
	int rc;

	if (!database_open(&branch->db))
		return complain(&branch->db);
	memcpy(branch->token, token, sizeof(token));
	branch->fate = BRANCH_WAITING;
	rc = branch_call(branch, branch->db.xa->start, "xa_start", TMNOFLAGS);
	resource->stage = rc == XA_OK ? ACTIVE : is_rollback_code(rc) ? DOOMED : IDLE;
	return rc == XA_OK ? 0 : complain(&branch->db);
}

int core_xa_begin(const char *name)
{
	struct resource *resource = *find(name);

	if (!resource)
		return refuse(name, EBADF, "this thread has not opened it");
	if (resource->stage == DOOMED)
		return refuse(name, EIO, "it has given up this unit of work, so back out first");
	if (!xa_token())
		return refuse(name, errno, strerror(errno));
	return resource->stage == IDLE ? start(resource) : 0;
}

bool xa_has_work(void)
{
	for_each_resource(resource)
		if (resource->stage != IDLE)
			return true;
	return false;
}

/* Returns false if the work cannot be committed. */
bool xa_end(void)
{
	bool sound = true;

	for_each_resource(resource) {
		struct branch *branch = &resource->branch;

		if (resource->stage == ACTIVE) {
			int rc = branch_call(branch, branch->db.xa->end, "xa_end", TMSUCCESS);

			if (rc != XA_OK)
				complain(&branch->db);
			resource->stage = rc == XA_OK ? ENDED : DOOMED;
		}
		sound &= resource->stage != DOOMED;
	}
	return sound;
}

bool xa_announce(int manager)
{
	for_each_resource(resource)
		if (resource->stage != IDLE &&
		    !sync_send(manager, SYNC_DATABASE, 0, resource->branch.db.name))
			return false;
	return true;
}

static bool report(int manager, const struct branch *branch, enum branch_fate fate)
{
	struct sync_message message = { .type = SYNC_BRANCH, .value = fate };

	strcpy(message.row.database, branch->db.name);
	strcpy(message.text, branch->db.fault);
	return manager >= 0 && sync_send_with(manager, message, -1);
}

static bool prepare(struct resource *resource, int manager)
{
	struct branch *branch = &resource->branch;
	int rc = branch_call(branch, branch->db.xa->prepare, "xa_prepare", TMNOFLAGS);

	/* Unless snad hears of it, recovery would take the branch for lost. */
	if (rc == XA_RDONLY) {
		resource->stage = READ_ONLY;
		return report(manager, branch, BRANCH_ENDED);
	}
	/* XA needs no xa_rollback() after a rollback code, but Berkeley DB does. */
	resource->stage = is_rollback_code(rc) ? DOOMED : PREPARED;
	if (rc != XA_OK)
		complain(&branch->db);
	return rc == XA_OK;
}

bool xa_prepare(int manager)
{
	for_each_resource(resource)
		if (resource->stage == ENDED && !prepare(resource, manager))
			return false;
	return true;
}

static void tell(struct resource *resource, bool commit, int manager)
{
	struct branch *branch = &resource->branch;

	*branch->db.fault = '\0';
	report(manager, branch, BRANCH_UNANSWERED);
	if (resource->stage == PREPARED)
		branch_decide(branch, commit);
	else
		branch_discard(branch);
	resource->stage = TOLD;
	if (fate_is_pending(branch->fate) || fate_is_mixed(branch->fate))
		complain(&branch->db);
}

/*
 * Tell each database the outcome, once, and report to @manager unless that is -1. If a database's
 * code crashes, snad thus knows which branches have ended and which were never told.
 */
void xa_apply(bool commit, int manager)
{
	xa_end();
	for_each_resource(resource) {
		if (resource->stage == IDLE || resource->stage == READ_ONLY)
			continue;
		if (resource->stage != TOLD)
			tell(resource, commit, manager);
		report(manager, &resource->branch, resource->branch.fate);
	}
}

struct leftovers xa_leftovers(void)
{
	struct leftovers left = {};

	for_each_resource(resource) {
		if (resource->stage != TOLD)
			continue;
		left.any |= resource->branch.fate != BRANCH_ENDED;
		left.pending |= fate_is_pending(resource->branch.fate);
		left.mixed |= fate_is_mixed(resource->branch.fate);
	}
	return left;
}

/* The next unit starts, and what is still prepared is left to snad. */
void xa_let_go(void)
{
	for_each_resource(resource)
		resource->stage = IDLE;
	has_token = false;
}

/* The thread is ending, and has backed its databases out. */
void xa_close_all(void)
{
	for (; resources; drop(&resources))
		if (!database_close(&resources->branch.db))
			complain(&resources->branch.db);
}

/* In a child: what is open is its parent's. */
void xa_forget(void)
{
	resources = NULL;
	has_token = false;
}
