/* SPDX-License-Identifier: GPL-2.0 */
/* Up to three nodes in a row, each with a snad, a Berkeley DB database and a program. */
#ifndef SNA_BANK_H
#define SNA_BANK_H

#include <sna/cpic.h>
#include <sna/sna_xa.h>

#include "../lib/manager.h"
#include "../snad/rig.h"
#include "mock.h"
#include "steps.h"

enum { A, B, C, NODES };

#define PROGRAM_AT(node)	(node)
#define SNAD_AT(node)		(NODES + (node))
#define DATABASE_AT(node)	((char []){ 'a' + (node), '\0' })

/* In place of an RR_* code */
#define NO_OUTCOME		(-1)

/* Each program writes an entry, calls the next node's, and commits. */
struct payment {
	bool prepares;			/* A does, so that B is not its last agent */
	bool refuses[NODES];		/* with srrback() */
	bool no_database;
	bool uses_mock[NODES], uses_other[NODES];	/* They name databases to work on too. */
};

extern int node_count;
extern pid_t programs[NODES], managers[NODES];

/* alone.c */
#define MOCK		"/run/alice/mock/"
#define SAID		"/run/stderr"

#define said(text)		CHECK(strstr(file_text(SAID), text))
#define mock_was_called(calls)	AT(check_calls(calls))
#define AS_ROOT(statement) \
	do { EQ(seteuid(0), 0); statement; EQ(seteuid(ALICE), 0); } while (0)

void define_mock(const char *name);
void alone(void);
void mock_script(const char *script);
void check_calls(const char *calls);
void mock_commit(const char *script, int outcome, const char *calls);

/* nodes.c */
void nodes_open(int count);
void go_to(int node);
void define_database(const char *name, const char *library, const char *xa_switch);
void manager_up(int node);
void manager_crash(int node);
void link_cut(int node);		/* the one to the next node */
void link_mend(int node);
int in_log(int node, const char *rows);
void change_log(const char *statement);
void await_recovery(void);

/* payment.c */
void stop_at(int actor, const char *kind, int count);
const char *await_stop(void);
int steps_taken(int actor);
void carry_on(void);
void payment_start(struct payment payment);
int payment_outcome(int node);
bool payment_end(void);
void entry_write(const char *database, int number);
bool entry_exists(const char *database, int number);

#endif
