// SPDX-License-Identifier: GPL-2.0
/*
 * Resync, on TP 06F2. One side states its log's name and how a unit stands, the other replies
 * in kind, and the first confirms once it has logged what it learnt. A side in doubt asks the
 * one that decides, and a side that has committed tells those that have voted. A side with
 * damage that no flow of the commit can carry states "mixed", which settles nothing.
 */
#include <inttypes.h>

#include "manager.h"

#define BACKLOG		64

char resync_fault[SYNC_TEXT_SIZE];
static bool has_learnt;

static bool failed(const char *why)
{
	snprintf(resync_fault, sizeof(resync_fault), "%s", why);
	return false;
}

static bool conversation_failed(int fd)
{
	struct sna_status status = {};
	int error = errno;

	getsockopt(fd, SOL_SNA, SNA_STATUS, &status, &(socklen_t){ sizeof(status) });
	if (status.rc == SNA_RC_TP_UNKNOWN)
		return failed("No sync point manager runs there");
	if (!status.rc || status.rc == SNA_RC_INCOMPLETE)
		return failed(error == EAGAIN || error == EINPROGRESS ? "There is no answer" :
									strerror(error));
	snprintf(resync_fault, sizeof(resync_fault), "Return code %u, sense %08X", status.rc,
		 status.sense);
	return false;
}

static bool set(int fd, int option, int value)
{
	return !setsockopt(fd, SOL_SNA, option, &value, sizeof(value));
}

/* A resync that is given up must not seem to have ended well. */
static void guard(int fd)
{
	struct timeval patience = { PATIENCE_S };

	set(fd, SNA_DEALLOC_TYPE, SNA_DEALLOC_ABEND_SVC);
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
}

static bool issue(int fd, struct sna_verb verb, void *data, size_t len)
{
	struct sna_result result;

	if (len)
		verb.flags = SNA_VERB_F_DATA;
	return conversation_send(fd, verb, data, len, 0, &result) == (ssize_t)len ||
	       conversation_failed(fd);
}

static struct bytes log_name(const char *statement, const char *types, const struct party *party)
{
	sqlite3_stmt *rows = query(statement, types, PARTY(party));
	struct bytes name = {};

	while (next_row(rows))
		name = column_bytes(rows, 0);
	return name;
}

static bool is_same(const struct bytes *a, const void *data, size_t len)
{
	return a->len == len && !memcmp(a->data, data, len);
}

/* The partner's, as it was the last time */
static struct bytes known_name(const struct party *party)
{
	return log_name("SELECT log_name FROM known WHERE lu = ? AND partner = ?", "tt", party);
}

static bool say(int fd, const struct party *party, struct statement *ours)
{
	struct sna_verb turn = { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH };
	struct sna_verb end = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM };
	u8 bytes[VARIABLES_MAX];

	ours->log_name = log_name("SELECT name FROM log", "", party);
	if (*store_fault)
		return failed(store_fault);
	return issue(fd, ours->is_reply ? end : turn, bytes,
		     statement_encode(bytes, ours, party->lu));
}

/* All that comes before the turn or a request to confirm */
static bool hear(int fd, struct statement *theirs)
{
	struct sna_result result = {};
	u8 bytes[VARIABLES_MAX];
	size_t len = 0;

	while (!result.status && len < sizeof(bytes)) {
		ssize_t got = conversation_receive(fd, bytes + len, sizeof(bytes) - len, 0,
						   &result);

		if (got < 0 || result.rc)
			return conversation_failed(fd);
		len += got;
	}
	return (result.status && statement_decode(theirs, bytes, len)) ||
	       failed("What it sent is malformed, or a refusal");
}

/* This and the functions down to learn() are called in a transaction. */
static void keep_name(const struct party *party, const struct bytes *name)
{
	struct bytes known = known_name(party);

	if (is_same(&known, name->data, name->len))
		return;
	if (known.len)
		note(UNITS, "%s has started a new log", party->partner);
	sql("REPLACE INTO known (lu, partner, log_name) VALUES (?, ?, ?)", "ttb", party->lu,
	    party->partner, name);
}

static u64 unit_of(const struct party *party)
{
	return sql("SELECT unit FROM party WHERE " IS_PARTY, PARTY_TYPES, PARTY(party));
}

/* We are its last agent, and it has yet to hear whether the unit is mixed. */
#define AWAITS_DAMAGE	"SELECT 1 FROM party JOIN unit ON id = unit WHERE " IS_PARTY \
			" AND awaits_damage"

static enum wire_state our_state(const struct party *party)
{
	u64 unit = unit_of(party);
	enum unit_state state = unit ? OF_UNIT("state") : UNIT_BACKED_OUT;

	if (state == UNIT_PENDING)
		return WIRE_PENDING;
	if (state == UNIT_IN_DOUBT)
		return party->decides && !OF_UNIT("attended(id)") ? WIRE_IN_DOUBT : WIRE_PENDING;
	if (state == UNIT_COMMITTED &&
	    sql(AWAITS_DAMAGE " AND (mixed OR attended(id))", PARTY_TYPES, PARTY(party)))
		return WIRE_PENDING;
	if (party->decides && OF_UNIT("forced"))
		return state == UNIT_COMMITTED ? WIRE_FORCED_COMMITTED : WIRE_FORCED_RESET;
	return state == UNIT_COMMITTED ? WIRE_COMMITTED : WIRE_RESET;
}

static bool is_mixed(enum wire_state state, enum wire_state other)
{
	return state == WIRE_MIXED || (state == WIRE_FORCED_RESET && other == WIRE_COMMITTED) ||
	       (state == WIRE_FORCED_COMMITTED && other == WIRE_RESET);
}

static void log_wrong_decision(const struct party *party, u64 unit)
{
	note(UNITS, "unit %" PRIu64 " is mixed: a heuristic decision %s %s was wrong", unit,
	     party->decides ? "made without" : "at", party->partner);
	sql("UPDATE unit SET mixed = 1 WHERE id = ?", "l", unit);
}

static void drop_party(const struct party *party)
{
	has_learnt |= unit_of(party);
	sql("DELETE FROM party WHERE " IS_PARTY, PARTY_TYPES, PARTY(party));
}

/* False if the partner's word does not settle it. */
static bool learn(const struct party *party, const struct statement *theirs)
{
	struct bytes then = log_name("SELECT log_name FROM party WHERE " IS_PARTY, PARTY_TYPES,
				     party);
	enum wire_state ours = our_state(party), state = theirs->state;
	bool mixed = is_mixed(ours, state) || is_mixed(state, ours);
	u64 unit = unit_of(party);

	if (ours == WIRE_PENDING || state == WIRE_PENDING ||
	    (party->decides && state != WIRE_RESET && state != WIRE_COMMITTED))
		return failed("It does not know the outcome yet");
	if (unit && state == WIRE_RESET && !is_same(&then, theirs->log_name.data,
						    theirs->log_name.len))
		return failed("It has lost its log, so an operator must decide");
	if (mixed && unit)
		log_wrong_decision(party, unit);
	else if (mixed)
		note(UNITS, "a backout is mixed: a heuristic decision at %s was wrong",
		     party->partner);
	if (ours == WIRE_IN_DOUBT) {
		note(UNITS, "unit %" PRIu64 " is %s, says %s", unit,
		     state == WIRE_COMMITTED ? "committed" : "backed out", party->partner);
		sql("UPDATE unit SET state = ? WHERE id = ?", "il",
		    state == WIRE_COMMITTED ? UNIT_COMMITTED : UNIT_BACKED_OUT, unit);
	}
	drop_party(party);
	return true;
}

static bool reach(int fd, const struct party *party)
{
	struct sockaddr_sna own = { AF_SNA }, to = resync_tp;

	strcpy(own.ssna_lu, party->lu);
	strcpy(to.ssna_lu, party->partner);
	guard(fd);
	if (!set(fd, SNA_EXACT, true) || !set(fd, SNA_CONV_TYPE, SNA_CONV_BASIC) ||
	    !set(fd, SNA_SYNC_LEVEL, SNA_SYNC_CONFIRM) ||
	    bind(fd, (struct sockaddr *)&own, sizeof(own)) ||
	    connect(fd, (struct sockaddr *)&to, sizeof(to)))
		return conversation_failed(fd);
	return true;
}

static bool ask(int fd, const struct party *party)
{
	struct statement ours = { .warm = known_name(party).len }, theirs = { .is_reply = true };
	bool open, settled;

	/* The wait for a session was long enough for the partner to have told us. */
	store_begin();
	ours.state = our_state(party);
	if (unit_of(party)) {
		ours.luwid = party->luwid;
		ours.correlator = party->correlator;
	}
	if (!store_commit())
		return failed(store_fault);
	if (!say(fd, party, &ours) || !hear(fd, &theirs))
		return false;
	if (!is_same(&ours.luwid, theirs.luwid.data, theirs.luwid.len))
		return failed("Its answer is about another unit of work");

	store_begin();
	keep_name(party, &theirs.log_name);
	open = unit_of(party);
	settled = !open || (theirs.state != WIRE_IN_DOUBT ? learn(party, &theirs) :
			    failed("It is still in doubt"));
	if (!store_commit())
		return failed(store_fault);
	/* It would take a heuristic decision for wrong if its "no record" is not a backout. */
	if (ours.state != WIRE_FORCED_COMMITTED || (open && settled))
		issue(fd, (struct sna_verb){ SNA_VERB_CONFIRMED }, NULL, 0);
	return settled;
}

static bool report_damage(int fd, const struct party *party)
{
	struct statement theirs = { .is_reply = true }, ours = {
		.warm = known_name(party).len,
		.luwid = party->luwid,
		.correlator = party->correlator,
		.state = WIRE_MIXED,
	};

	if (!say(fd, party, &ours) || !hear(fd, &theirs))
		return false;
	issue(fd, (struct sna_verb){ SNA_VERB_CONFIRMED }, NULL, 0);
	store_begin();
	sql("UPDATE party SET awaits_damage = 0 WHERE " IS_PARTY, PARTY_TYPES, PARTY(party));
	return store_commit() || failed(store_fault);
}

static bool converse(const struct party *party, typeof(ask) *talk)
{
	int fd = socket(AF_SNA, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	bool done;

	if (fd < 0)
		return failed(strerror(errno));
	done = reach(fd, party) && talk(fd, party);
	close(fd);
	return done;
}

/* These two need the log open. The partner has logged the damage when this returns true. */
bool resync_report_damage(const struct party *party)
{
	return converse(party, report_damage);
}

/* A party without a LUWID only exchanges the logs' names. */
bool resync_ask(const struct party *party)
{
	if (sql(AWAITS_DAMAGE " AND mixed", PARTY_TYPES, PARTY(party)) &&
	    !resync_report_damage(party))
		return false;
	return converse(party, ask);
}

/* Returns a listener for each of the node's LUs, or -1. */
int resync_listen(void)
{
	int fd = socket(AF_SNA, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	struct sockaddr_sna name = resync_tp;

	memset(name.ssna_mode, 0, sizeof(name.ssna_mode));
	if (fd < 0 || (set(fd, SNA_EXACT, true) &&
		       !bind(fd, (struct sockaddr *)&name, sizeof(name)) && !listen(fd, BACKLOG)))
		return fd;
	close(fd);
	return -1;
}

struct search {
	const struct party *party;
	bool found;
};

static bool has_bytes(const struct nlattr *attr, const struct bytes *bytes)
{
	return attr && is_same(bytes, mnl_attr_get_payload(attr), mnl_attr_get_payload_len(attr));
}

static void on_conversation(enum sna_cmd cmd, const struct nlattr **attrs, void *arg)
{
	struct search *search = arg;

	search->found |= attrs[SNA_A_SESSION] &&
			 has_bytes(attrs[SNA_A_CONV_LUWID], &search->party->luwid) &&
			 has_bytes(attrs[SNA_A_CONV_CORRELATOR], &search->party->correlator);
}

/* While our end has its session, its program can still commit what the log has not heard of. */
static bool is_live(const struct party *party)
{
	struct search search = { party };

	return node_dump(SNA_CMD_CONV_GET, on_conversation, &search) || search.found;
}

/*
 * In a transaction. Either end of a conversation can report damage, so the log says which of them
 * decides. If both ends are on one LU, this leaves the deciding end's record as it is.
 */
static void take_damage(struct party *party)
{
	for (int decides = false; decides <= true; decides++) {
		u64 unit;

		party->decides = decides;
		unit = unit_of(party);
		if (!OF_UNIT("NOT mixed"))
			continue;
		note(UNITS, "unit %" PRIu64 " is mixed, says %s", unit, party->partner);
		sql("UPDATE unit SET mixed = 1 WHERE id = ?", "l", unit);
	}
	party->decides = unit_of(party);
}

static bool is_wrong_backout(enum wire_state state, enum wire_state other)
{
	return (state == WIRE_FORCED_RESET && other == WIRE_COMMITTED) ||
	       (state == WIRE_COMMITTED && other == WIRE_FORCED_RESET);
}

static bool answer(struct party *party)
{
	struct statement ours = { .is_reply = true }, theirs = {};
	bool live, damaged;

	if (!hear(PEER, &theirs))
		return false;
	if (!store_open())
		return failed(store_fault);
	party->luwid = theirs.luwid;
	party->correlator = theirs.correlator;
	ours.luwid = theirs.luwid;
	ours.correlator = theirs.correlator;
	party->decides = theirs.state == WIRE_RESET || theirs.state == WIRE_COMMITTED;
	live = party->luwid.len && is_live(party);

	store_begin();
	ours.warm = known_name(party).len;
	keep_name(party, &theirs.log_name);
	if (theirs.state == WIRE_MIXED)
		take_damage(party);
	ours.state = live && !unit_of(party) ? WIRE_PENDING : our_state(party);
	/*
	 * A side that has dropped its record answers as if all were well. So the damage is logged
	 * before the partner can drop its record, and ours stays until the partner has logged it.
	 */
	damaged = is_wrong_backout(ours.state, theirs.state);
	if (damaged)
		log_wrong_decision(party, unit_of(party));
	else if (party->decides && unit_of(party) && learn(party, &theirs) &&
		 ours.state == WIRE_IN_DOUBT)
		ours.state = theirs.state;
	if (!store_commit())
		return failed(store_fault);
	if (!say(PEER, party, &ours))
		return false;
	if (!damaged && (party->decides || !party->luwid.len || ours.state == WIRE_PENDING))
		return true;
	/* It has confirmed, and so logged, what we said. */
	store_begin();
	if (damaged)
		drop_party(party);
	else if (our_state(party) == ours.state)
		learn(party, &theirs);
	return store_commit() || failed(store_fault);
}

int resync_answer(void)
{
	struct sockaddr_sna own, partner;
	struct party party = {};

	if (getsockname(PEER, (struct sockaddr *)&own, &(socklen_t){ sizeof(own) }) ||
	    getpeername(PEER, (struct sockaddr *)&partner, &(socklen_t){ sizeof(partner) }))
		return ALL_DONE;
	strcpy(party.lu, own.ssna_lu);
	strcpy(party.partner, partner.ssna_lu);
	guard(PEER);
	/* No ordinary program can use that mode, here or there. */
	if (strcmp(partner.ssna_mode, resync_tp.ssna_mode)) {
		note(UNITS, "a resync from %s is refused: Its mode is not %s", party.partner,
		     resync_tp.ssna_mode);
		issue(PEER, (struct sna_verb){ SNA_VERB_REFUSE, SNA_REFUSE_SECURITY }, NULL, 0);
	} else if (!answer(&party)) {
		note(UNITS, "a resync from %s has failed: %s", party.partner, resync_fault);
	}
	return has_learnt ? RECOVER_NOW : ALL_DONE;
}
