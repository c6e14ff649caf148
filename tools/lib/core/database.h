/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A database as the administrator has defined it, for programs and for snad's recovery */
#ifndef SNA_LIB_DATABASE_H
#define SNA_LIB_DATABASE_H

#include <sys/types.h>

#include "syncpoint.h"
#include "xa_switch.h"

#define DATABASE_NAME_MAX	32
#define ENVIRONMENT_SIZE	4096
#define OTHERS_WRITE		0022

enum database_key {
	DATABASE_USER, DATABASE_LIBRARY, DATABASE_SWITCH, DATABASE_OPEN, DATABASE_KEYS
};

struct database {
	char name[DATABASE_NAME_MAX + 1];
	char values[DATABASE_KEYS][MAXINFOSIZE];
	char environment[ENVIRONMENT_SIZE];	/* It has the form of envz(3). */
	size_t environment_len;
	uid_t uid;
	int rmid;
	const struct xa_switch *xa;
	bool is_open;				/* XAER_RMFAIL clears it. */
	char fault[SYNC_TEXT_SIZE];		/* It says why the latest call failed. */
};

/* A branch is one database's part in one unit of work. */
struct branch {
	struct database db;
	uint8_t token[SYNC_TOKEN_SIZE];
	enum branch_fate fate;
};

/* database.c. Each function here that returns a bool sets the fault and errno when it fails. */
bool __attribute__((format(printf, 3, 4)))
database_fault(struct database *db, int error, const char *format, ...);
bool database_find(struct database *db, const char *name);

/* xa_switch.c */
bool database_open(struct database *db);
bool database_close(struct database *db);
struct xid database_xid(const struct database *db, const uint8_t *token);
int branch_call(struct branch *branch, xa_entry *entry, const char *name, long flags);
void branch_discard(struct branch *branch);
void branch_decide(struct branch *branch, bool commit);
void branch_recover(struct branch *branch, bool commit);

static inline bool is_rollback_code(int rc)
{
	return rc >= XA_RBBASE && rc <= XA_RBEND;
}

#endif
