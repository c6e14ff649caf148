// SPDX-License-Identifier: GPL-2.0
/*
 * Two-phase commit of one program's unit of work. It needs the program only for its
 * databases. When in doubt it just exits: the node then ends the conversations so that no
 * partner takes that for an answer, recovery takes over, and the program asks again.
 */
#include <inttypes.h>
#include <poll.h>
#include <stdarg.h>
#include <sys/resource.h>

#include <sna/cpic_values.h>

#include "manager.h"

#define MEMBERS_MAX	4096
#define UNITS_FOR_USER	4096
#define LOOK_AGAIN_MS	100

static struct member members[MEMBERS_MAX];
static char databases[DATABASES_MAX][DATABASE_NAME_MAX + 1];
static size_t member_count, database_count;
static struct member *superior;		/* whose partner decides */
static u64 unit;
static char trouble[SYNC_TEXT_SIZE];	/* the first, for the program */

#define for_each_member(each) \
	for (struct member *(each) = members; (each) < members + member_count; (each)++)

/* Returns false. */
static bool PRINTF(1) in_trouble(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (!*trouble)
		vsnprintf(trouble, sizeof(trouble), format, args);
	va_end(args);
	return false;
}

static bool log_failed(void)
{
	note(UNITS, "cannot use %s", store_fault);
	return in_trouble("cannot use %s", store_fault);
}

static bool add_database(const struct client *client, const char *name)
{
	struct database db;

	if (database_count == DATABASES_MAX)
		return in_trouble("a unit of work can have only %d databases", DATABASES_MAX);
	if (!database_find(&db, name))
		return in_trouble("%s", db.fault);
	if (db.uid != client->uid)
		return in_trouble("database %s is another user's", db.name);
	strcpy(databases[database_count++], db.name);
	return true;
}

static bool add_conversation(int fd)
{
	struct member *member = &members[member_count];

	if (member_count == MEMBERS_MAX || fd < 0)
		return in_trouble("snad cannot take so many conversations");
	member_count++;
	if (!member_take(member, fd))
		return in_trouble("a conversation has ended, or is no protected one of this node");
	if (member->party.decides && superior)
		return in_trouble("two partners have each asked for a vote");
	if (member->party.decides)
		superior = member;
	return true;
}

static bool gather(const struct client *client, struct sync_message *request, int fd)
{
	struct rlimit files;

	if (!getrlimit(RLIMIT_NOFILE, &files))
		setrlimit(RLIMIT_NOFILE, &(struct rlimit){ files.rlim_max, files.rlim_max });
	while (request->type != SYNC_COMMIT) {
		if (!(request->type == SYNC_DATABASE ? add_database(client, request->text) :
						       add_conversation(fd)))
			return false;
		if (!sync_receive(PEER, request, &fd) || request->type > SYNC_COMMIT)
			return in_trouble("the request is not whole");
	}
	setsockopt(PEER, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){}, sizeof(struct timeval));
	/* A single partner is the last agent: it decides, which saves two flows. */
	if (member_count == 1 && members->phase == SNA_PHASE_NONE) {
		superior = members;
		superior->party.decides = true;
	}
	return true;
}

/* Without the name of a partner's log, its "no record" would mean nothing. */
static bool know_partners(void)
{
	for_each_member(member) {
		struct party party = member->party;

		party.luwid.len = 0;
		if (!sql("SELECT 1 FROM known WHERE lu = ? AND partner = ?", "tt", party.lu,
			 party.partner) && !resync_ask(&party))
			return in_trouble("cannot exchange log names with %s: %s", party.partner,
					  resync_fault);
	}
	return true;
}

static u32 sequence_of(const struct bytes *luwid)
{
	return luwid->data[luwid->len - 2] << CHAR_BIT | luwid->data[luwid->len - 1];
}

static bool log_unit(const struct client *client, const u8 *token)
{
	struct bytes bytes = bytes_of(token, SYNC_TOKEN_SIZE);

	if (sql("SELECT count(*) FROM unit WHERE uid = ?", "i", client->uid) >= UNITS_FOR_USER)
		return in_trouble("the log has too many of this user's units of work");
	store_begin();
	sql("INSERT INTO unit (token, uid, pid, process, started, state)"
	    " VALUES (?1, ?2, ?3, process(?3), " NOW ", " PENDING ")",
	    "bii", &bytes, client->uid, client->pid);
	unit = sql("SELECT last_insert_rowid()", "");
	store_attend(unit);
	for_each_member(member)
		sql("INSERT INTO party (lu, partner, luwid, correlator, decides, unit, conv,"
		    " sequence, awaits_damage) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
		    PARTY_TYPES "llii", PARTY(&member->party), unit, member->status.id,
		    sequence_of(&member->party.luwid), member->unanswered);
	for (size_t i = 0; i < database_count; i++)
		sql("INSERT INTO branch (unit, database, fate) VALUES (?, ?, ?)", "lti", unit,
		    databases[i], BRANCH_WAITING);
	return store_commit() || log_failed();
}

static bool log_state(enum unit_state state)
{
	store_begin();
	sql("UPDATE unit SET state = ? WHERE id = ?", "il", state, unit);
	sql("UPDATE party SET log_name = (SELECT log_name FROM known WHERE"
	    " (lu, partner) = (party.lu, party.partner)) WHERE unit = ? AND log_name IS NULL",
	    "l", unit);
	if (state != UNIT_IN_DOUBT)
		sql("DELETE FROM party WHERE unit = ? AND decides", "l", unit);
	branches_log_reports(unit);
	if (state == UNIT_COMMITTED)
		branches_log_telling(unit);
	return store_commit() || log_failed();
}

/* Returns the value of the program's next message but a report, or @otherwise if it has gone. */
static u64 hear(enum sync_type type, u64 otherwise)
{
	struct sync_message message;

	while (sync_receive(PEER, &message, NULL))
		if (message.type != SYNC_BRANCH || !branch_take_report(unit, &message))
			return message.type == type ? message.value : otherwise;
	return otherwise;
}

static bool collect_votes(void)
{
	bool agreed;

	sync_send(PEER, SYNC_PREPARE, 0, NULL);
	for_each_member(member)
		if (member != superior && member->phase != SNA_PHASE_VOTED)
			member_start(member, member->phase == SNA_PHASE_PREPARING ?
					     STEP_READ_VOTE : SNA_SYNCPT_PREPARE);
	agreed = members_finish(members, member_count, false);
	agreed &= !!hear(SYNC_VOTE, !database_count);
	/* A partner whose session failed before we had a record may have been told of none. */
	for_each_member(member)
		agreed &= !member_has_ended(member);
	return agreed;
}

static bool is_failure(const struct member *member)
{
	u32 rc = member->step == STEP_NONE ? member->result.rc : SNA_RC_OK;

	return rc == SNA_RC_FAILURE_NO_RETRY_BO || rc == SNA_RC_FAILURE_RETRY_BO ||
	       rc == SNA_RC_FAILURE_NO_RETRY || rc == SNA_RC_FAILURE_RETRY ||
	       rc == SNA_RC_CANCELLED || rc == SNA_RC_PRODUCT_ERROR;
}

/* UNIT_IN_DOUBT leaves it to recovery, which goes by what the log turns out to have. */
static enum unit_state decide(void)
{
	if (!collect_votes())
		return UNIT_BACKED_OUT;
	if (!superior)
		return log_state(UNIT_COMMITTED) ? UNIT_COMMITTED :
		       store_is_full ? UNIT_BACKED_OUT : UNIT_IN_DOUBT;
	if (!log_state(UNIT_IN_DOUBT))
		return UNIT_BACKED_OUT;
	member_start(superior, SNA_SYNCPT_VOTE);
	if (members_finish(superior, 1, true))
		return log_state(UNIT_COMMITTED) ? UNIT_COMMITTED : UNIT_IN_DOUBT;
	return is_failure(superior) ? UNIT_IN_DOUBT : UNIT_BACKED_OUT;
}

static bool program_has_gone(void)
{
	return poll(&(struct pollfd){ PEER }, 1, 0) > 0;
}

/* In a transaction. What the program has not done is left to recovery. */
static void log_program(enum applied applied)
{
	if (applied == NOT_APPLIED && program_has_gone())
		branches_log_untold(unit);
	branches_log_reports(unit);
	/* A report that leaves a branch in the log gives it a trouble. */
	if (applied < NOT_APPLIED)
		sql("DELETE FROM branch WHERE unit = ? AND trouble IS NULL", "l", unit);
	if (applied == APPLIED_MIXED)
		note(UNITS, "unit %" PRIu64 " is mixed: a database has decided otherwise", unit);
	sql("UPDATE unit SET process = NULL, mixed = mixed OR ? WHERE id = ?", "il",
	    applied == APPLIED_MIXED, unit);
}

static enum applied hear_applied(void)
{
	u64 applied = hear(SYNC_APPLIED, database_count ? NOT_APPLIED : APPLIED);

	return applied < NOT_APPLIED ? applied : NOT_APPLIED;
}

static void log_backed_out(void)
{
	sql("UPDATE unit SET state = " BACKED_OUT " WHERE id = ?", "l", unit);
}

static void log_committed(const struct member *member)
{
	if (member->result.rc)
		return;
	sql(member->unanswered ? "UPDATE party SET implied = 1, awaits_damage = 0"
				 " WHERE " IS_PARTY " AND unit = ?6" :
				 "DELETE FROM party WHERE " IS_PARTY " AND unit = ?6",
	    PARTY_TYPES "l", PARTY(&member->party), unit);
	if (!(member->result.flags & SNA_F_MIXED))
		return;
	note(UNITS, "unit %" PRIu64 " is mixed: %s has backed some of it out", unit,
	     member->party.partner);
	sql("UPDATE unit SET mixed = 1 WHERE id = ?", "l", unit);
}

static void back_out(struct member *member)
{
	/* It has been told to prepare, which must leave first. */
	if (member->step >= 0 && member->begun)
		members_finish(member, 1, true);
	member_start(member, SNA_SYNCPT_BACKOUT);
}

static void tell(struct member *member, bool commit)
{
	if (!commit)
		back_out(member);
	else if (member != superior)
		member_start(member, SNA_SYNCPT_COMMIT);
	else
		member_start(member, SNA_SYNCPT_FORGET);
}

/*
 * Only a voter's Forget can say that a unit is mixed. Otherwise a resync says it first. If that
 * fails, a last agent's Committed would be untrue, so the initiator is left to recovery.
 */
static void answer_initiator(struct member *member, bool commit, bool mixed)
{
	if (mixed && commit && member == superior)
		member_start(member, SNA_SYNCPT_FORGET_MIXED);
	else if (mixed && !resync_report_damage(&member->party) && commit)
		member_abandon(member);
	else
		tell(member, commit);
}

/* The log has what partners have reported by resync, and a failed write must not hide that. */
static bool is_mixed(enum applied applied)
{
	*store_fault = '\0';
	for_each_member(member)
		if (member->result.flags & SNA_F_MIXED)
			return true;
	return applied == APPLIED_MIXED || branches_have(fate_is_mixed) || OF_UNIT("mixed");
}

/* The second phase. Returns an RR_* code. */
static int carry_out(bool commit)
{
	bool initiator_backed_out = superior && superior->result.rc == SNA_RC_TAKE_BACKOUT;
	bool mixed, pending = false;
	enum applied applied;

	sync_send(PEER, SYNC_DECISION, commit, NULL);
	/* A voter that is cut off need not wait for the others. Failing to log is no harm. */
	if (!commit && member_count > 1) {
		store_begin();
		log_backed_out();
		store_commit();
	}
	for_each_member(member) {
		pending |= is_failure(member);
		if (!member_initiates(member))
			tell(member, commit);
	}
	applied = hear_applied();
	/*
	 * The initiator is answered last, so that it learns of any damage. But a partner that has
	 * not voted may be waiting for the initiator, which must then hear of a backout first.
	 */
	if (commit || initiator_backed_out)
		members_finish(members, member_count, true);
	mixed = is_mixed(applied);
	for_each_member(member)
		if (member_initiates(member))
			answer_initiator(member, commit, mixed);
	members_finish(members, member_count, true);
	for_each_member(member)
		pending |= commit ? member->result.rc : is_failure(member);
	pending |= applied == NOT_APPLIED || branches_have(fate_is_pending);
	mixed |= is_mixed(applied);

	store_begin();
	if (commit)
		for_each_member(member)
			log_committed(member);
	else
		log_backed_out();
	log_program(applied);
	store_tidy(unit);
	if (!store_commit())
		log_failed();
	return sync_outcome(commit, mixed, pending);
}

static void release_members(void)
{
	for_each_member(member)
		member_release(member);
}

int commit_run(const struct client *client, struct sync_message *request, int fd)
{
	enum unit_state state;
	int rc;

	if (!gather(client, request, fd) || !(store_open() || log_failed()) || !know_partners() ||
	    !log_unit(client, request->token)) {
		release_members();
		return client_refuse(0, "%s", trouble);
	}
	state = decide();
	if (state == UNIT_IN_DOUBT) {
		note(UNITS, "unit %" PRIu64 " is in doubt", unit);
		return RECOVER_NOW;
	}
	rc = carry_out(state == UNIT_COMMITTED);
	release_members();
	sync_send(PEER, SYNC_DONE, rc, trouble);
	if ((rc != RR_OK && rc != RR_BACKED_OUT) || *trouble)
		return RECOVER_NOW;
	return OF_UNIT("id IN (SELECT unit FROM branch)") ? RECOVER_NOW : ALL_DONE;
}

/* The program has lost its manager, or the unit is in doubt. Wait for the outcome. */
int commit_resume(const struct client *client, const struct sync_message *request)
{
	struct bytes token = bytes_of(request->token, SYNC_TOKEN_SIZE);
	enum applied applied;
	bool commit, mixed, pending;

	if (!store_open())
		return client_refuse(0, "cannot use %s", store_fault);
	setsockopt(PEER, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){}, sizeof(struct timeval));
	for (;;) {
		unit = sql("SELECT id FROM unit WHERE token = ? AND uid = ?", "bi", &token,
			   client->uid);
		if (!unit || OF_UNIT(IS_DECIDED " AND NOT attended(id)"))
			break;
		if (OF_UNIT("state = " PENDING " AND NOT attended(id)") ||
		    poll(&(struct pollfd){ PEER, POLLIN }, 1, LOOK_AGAIN_MS))
			return RECOVER_NOW;
	}
	commit = OF_UNIT("state = " COMMITTED);
	if (commit) {
		store_begin();
		branches_log_telling(unit);
		store_commit();
	}
	if (*store_fault)
		return client_refuse(0, "cannot use %s", store_fault);
	if (!unit) {
		sync_send(PEER, SYNC_DONE, RR_BACKED_OUT_OUTCOME_MIXED,
			  "the log has lost the unit of work, so its outcome is not known");
		return ALL_DONE;
	}
	if (OF_UNIT("forced"))
		in_trouble("an operator has decided the outcome");
	database_count = sql("SELECT count(*) FROM branch WHERE unit = ?", "l", unit);
	sync_send(PEER, SYNC_DECISION, commit, NULL);
	applied = hear_applied();
	mixed = is_mixed(applied);
	pending = applied == NOT_APPLIED || branches_have(fate_is_pending) ||
		  OF_UNIT("id IN (SELECT unit FROM party)");
	store_begin();
	log_program(applied);
	store_tidy(unit);
	if (!store_commit())
		log_failed();
	sync_send(PEER, SYNC_DONE, sync_outcome(commit, mixed, pending), trouble);
	return RECOVER_NOW;
}
