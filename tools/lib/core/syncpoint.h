/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How programs and the sna tool talk to snad's sync point manager, a connection for each request */
#ifndef SNA_LIB_SYNCPOINT_H
#define SNA_LIB_SYNCPOINT_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/un.h>

#include <linux/sna.h>

/* A running program can be older than snad. So types keep their numbers, and messages this size. */
#define SYNC_VERSION	1
#define SYNC_TOKEN_SIZE	16
#define SYNC_TEXT_SIZE	256

enum sync_type {
	/* From a program. The first two list the members of its unit of work. */
	SYNC_CONVERSATION,	/* with a descriptor */
	SYNC_DATABASE,		/* text: its name */
	SYNC_COMMIT,		/* token */
	SYNC_RESUME,		/* token: the connection was lost after SYNC_PREPARE */
	SYNC_VOTE,		/* value: whether the databases are prepared */
	SYNC_APPLIED,		/* value: enum applied */

	/* To a program */
	SYNC_REFUSED,		/* text: why. Nothing has been done. */
	SYNC_PREPARE,		/* the unit is in the log, and stays until SYNC_APPLIED */
	SYNC_DECISION,		/* value: whether to commit */
	SYNC_DONE,		/* value: an RR_* code; text: what went wrong, if anything */

	/* From an operator, who gets SYNC_DONE, or SYNC_REFUSED with an errno as its value */
	SYNC_SHOW,		/* value: a unit, or 0 for all */
	SYNC_FORCE_COMMIT,	/* value: a unit */
	SYNC_FORCE_BACKOUT,
	SYNC_FORGET,
	SYNC_ROW,		/* the answers to SYNC_SHOW */

	/*
	 * A program sends this before SYNC_VOTE for a branch that is read-only. After SYNC_DECISION
	 * it sends one before and one after it tells each branch.
	 */
	SYNC_BRANCH,		/* row.database; value: enum branch_fate; text: the trouble */
};

/* This is what has become of the branches that no SYNC_BRANCH has named, if there are any. */
enum applied { APPLIED, APPLIED_MIXED, NOT_APPLIED };

/* This is how far a database's branch has come. The log has these numbers. */
enum branch_fate {
	BRANCH_UNANSWERED,	/* A call whose answer was lost may have ended it. */
	BRANCH_WAITING,		/* No call has ended it, so the database must still have it. */
	BRANCH_HEURISTIC,	/* It has the unit's outcome by itself, and awaits xa_forget(). */
	BRANCH_HEURISTIC_MIXED,	/* It has or may have another outcome, and awaits xa_forget(). */
	BRANCH_MIXED,		/* It has or may have another outcome, and only the log knows. */
	BRANCH_ENDED,		/* It has the unit's outcome, and needs no record. */
};

static inline bool fate_is_pending(enum branch_fate fate)
{
	return fate == BRANCH_UNANSWERED || fate == BRANCH_WAITING;
}

static inline bool fate_is_mixed(enum branch_fate fate)
{
	return fate == BRANCH_HEURISTIC_MIXED || fate == BRANCH_MIXED;
}

/* The log has these numbers. */
enum unit_state { UNIT_PENDING, UNIT_IN_DOUBT, UNIT_COMMITTED, UNIT_BACKED_OUT };

/* A unit of work, with a partner or a database that it waits for, or with neither */
struct sync_row {
	uint32_t state, uid, pid, age;
	uint8_t forced, mixed, decides, implied, luwid_len;
	uint8_t luwid[SNA_LUWID_MAX];
	char lu[SNA_LU_MAX + 1], partner[SNA_LU_MAX + 1];
	char database[SYNC_TEXT_SIZE];
	uint8_t reserved[5];			/* so that 32 and 64 bits agree on the size */
};

struct sync_message {
	uint32_t version, type;
	uint64_t value;
	uint8_t token[SYNC_TOKEN_SIZE];		/* random, and names the unit to its databases */
	char text[SYNC_TEXT_SIZE];
	struct sync_row row;
};

/* These set errno when they fail. A descriptor of -1 is none. */
bool sync_address(struct sockaddr_un *address);
int sync_connect(void);
bool sync_send_with(int sock, struct sync_message message, int fd);
bool sync_send(int sock, enum sync_type type, uint64_t value, const char *text);
bool sync_receive(int sock, struct sync_message *message, int *fd);

int sync_outcome(bool committed, bool mixed, bool pending);

#endif
