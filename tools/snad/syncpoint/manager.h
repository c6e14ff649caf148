/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The sync point manager. snad itself only listens and keeps time: each commit, each
 * resync and each pass of recovery is a child, and all that they share is the log.
 *
 * The rule is presumed abort. A unit that the log does not have was backed out.
 */
#ifndef SNAD_MANAGER_H
#define SNAD_MANAGER_H

#include <sqlite3.h>

#include "../snad.h"
#include "database.h"
#include "wire/name.h"

#define LOG_NAME_MAX	64
#define DATABASES_MAX	64		/* in one unit of work */
#define PATIENCE_S	10		/* for a client's request, or a partner's next word */

/* How a child exits. The last two are for a pass that left work, and for one that failed. */
enum { ALL_DONE, RECOVER_NOW, RECOVER_LATER, RECOVER_AFRESH };

/* The connection that a child is given */
#define PEER		STDIN_FILENO

struct bytes {
	size_t len;
	u8 data[LOG_NAME_MAX];
};

/* One conversation's part in one unit of work, by which its two ends know it */
struct party {
	char lu[SNA_LU_MAX + 1], partner[SNA_LU_MAX + 1];
	struct bytes luwid, correlator;
	bool decides;			/* the partner does */
};

struct client {
	uid_t uid;
	pid_t pid;
};

/* What followed a Committed that has no answer */
struct forget {
	u64 conv;
	u32 sequence, event;
};

/* branch.c */
struct verdict {
	char database[DATABASE_NAME_MAX + 1];
	enum branch_fate fate;
	char trouble[SYNC_TEXT_SIZE];
};

void branch_note(u64 unit, const struct verdict *verdict);
void branch_log(u64 unit, const struct verdict *verdict);
bool branch_take_report(u64 unit, const struct sync_message *message);
void branches_log_telling(u64 unit);
void branches_log_untold(u64 unit);
void branches_log_reports(u64 unit);
bool branches_have(bool (*is_such)(enum branch_fate fate));

/* client.c */
int client_serve(const struct client *client);
int PRINTF(2) client_refuse(int error, const char *format, ...);

/* commit.c */
int commit_run(const struct client *client, struct sync_message *request, int fd);
int commit_resume(const struct client *client, const struct sync_message *request);

/* conversation.c */
ssize_t conversation_send(int fd, struct sna_verb verb, void *data, size_t len, int flags,
			  struct sna_result *result);
ssize_t conversation_receive(int fd, void *data, size_t len, int flags, struct sna_result *result);

/* member.c */
struct member {
	int fd;
	struct party party;
	struct sna_status status;
	u32 phase;			/* when the commit began */
	bool unanswered;		/* we are its last agent, so no Forget will come */
	int step;			/* SNA_SYNCPT_*, or one of these: */
	bool begun;
	struct sna_result result;
};

enum { STEP_NONE = -1, STEP_READ_VOTE = -2 };

bool member_take(struct member *member, int fd);
void member_release(const struct member *member);
bool member_has_ended(const struct member *member);
bool member_initiates(const struct member *member);
void member_abandon(struct member *member);
void member_start(struct member *member, int step);
bool members_finish(struct member *members, size_t count, bool all);

/* operator.c */
int operator_serve(const struct sync_message *request);

/* recover.c */
pid_t recover_fork(void);
int recover(bool from_scratch, const struct forget *forgets, size_t count);

/* recover_branch.c */
bool recover_branches(const char *database);

/* resync.c */
extern char resync_fault[SYNC_TEXT_SIZE];
int resync_listen(void);
bool resync_ask(const struct party *party);
bool resync_report_damage(const struct party *party);
int resync_answer(void);

/* resync_wire.c */
enum wire_state {
	WIRE_RESET = 1, WIRE_PENDING, WIRE_IN_DOUBT, WIRE_COMMITTED,
	WIRE_FORCED_RESET, WIRE_FORCED_COMMITTED, WIRE_MIXED,
};

#define VARIABLES_MAX	512

/* What one side says in a resync. Without a LUWID, it only gives its log's name. */
struct statement {
	bool is_reply, warm;
	struct bytes log_name, luwid, correlator;
	enum wire_state state;
};

extern const struct sockaddr_sna resync_tp;
size_t statement_encode(u8 *to, const struct statement *statement, const char *lu);
bool statement_decode(struct statement *statement, const u8 *bytes, size_t len);

/* store.c */
extern char store_fault[SYNC_TEXT_SIZE];
extern bool store_is_full;
void store_require_version(void);
void store_claim(void);
bool store_exists(void);
bool store_open(void);
void store_close(void);
void store_begin(void);
bool store_commit(void);
void store_attend(u64 unit);
sqlite3_stmt *query(const char *text, const char *types, ...);
bool next_row(sqlite3_stmt *rows);
long long sql(const char *text, const char *types, ...);
struct bytes bytes_of(const void *data, size_t len);
struct bytes column_bytes(sqlite3_stmt *rows, int column);
void column_text(char *to, size_t size, sqlite3_stmt *rows, int column);
void store_tidy(u64 unit);

/* For SQL: a party as the first five parameters, and the states as numbers */
#define PARTY_TYPES	"ttbbi"
#define PARTY(party)	(party)->lu, (party)->partner, &(party)->luwid, &(party)->correlator, \
			(party)->decides
#define IS_PARTY	"(lu, partner, luwid, correlator, decides) = (?1, ?2, ?3, ?4, ?5)"
#define PENDING		"0"
#define IN_DOUBT	"1"
#define COMMITTED	"2"
#define BACKED_OUT	"3"
#define NOW		"strftime('%s', 'now')"
#define IS_DECIDED	"state IN (" COMMITTED ", " BACKED_OUT ")"

/* A branch that is BRANCH_MIXED stays only for the operator to see. */
#define IS_UNFINISHED	"fate != 4"
/* A program that lives ends its own branches. */
#define BRANCHES_DUE	" FROM branch JOIN unit ON id = unit WHERE " IS_UNFINISHED \
			" AND " IS_DECIDED " AND process IS NULL AND NOT attended(id)"

/* A number about the row whose ID is in the variable "unit" */
#define OF_UNIT(what)	sql("SELECT " what " FROM unit WHERE id = ?", "l", unit)

#endif
