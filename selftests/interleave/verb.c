// SPDX-License-Identifier: GPL-2.0
/* The verbs, and the judge of their results. It knows only what the two programs have done. */
#include "interleave.h"

#define SHORT		4
#define LONG		300		/* two RUs */

/* Who has the verb */
enum {
	EXACT = BIT(0), PLAIN = BIT(1), HALF = BIT(2), FULL = BIT(3),
	IF_CONFIRM = BIT(4), IF_SYNCPT = BIT(5), IF_BASIC = BIT(6), UNLESS_SYNCPT = BIT(7),
};

#define ALL		(EXACT | PLAIN | HALF | FULL)

enum { ENDS = BIT(0), ASKS = BIT(1), CONFIRMS = BIT(2), ERRS = BIT(3) };

/* The return codes that CPI-C gives each verb. A backout has the place of a code that is unused. */
#define RC(name)	BIT(SNA_RC_##name)
#define BACKOUT		4
#define ABENDS		(RC(ABEND_PROG) | RC(ABEND_SVC))
#define FAILURES	(RC(FAILURE_RETRY) | RC(FAILURE_NO_RETRY))
#define REFUSALS	(RC(TP_UNKNOWN) | RC(TP_UNAVAILABLE_RETRY) | RC(TP_UNAVAILABLE_NO_RETRY))
#define ERRORS		(RC(PROG_ERROR_PURGING) | RC(PROG_ERROR_NO_TRUNC) | RC(PROG_ERROR_TRUNC))
#define LOCAL		(RC(OK) | RC(STATE_CHECK))
#define SENDING		(LOCAL | RC(PROG_ERROR_PURGING) | BIT(BACKOUT) | ABENDS | FAILURES | \
			 REFUSALS | RC(CANCELLED))
#define RECEIVING	(SENDING | ERRORS | RC(DEALLOCATED_NORMAL))
#define STEP(name, type, effects)	\
	{ name, ISSUES, SNA_VERB_SYNCPT, SNA_SYNCPT_##type, EXACT | HALF | IF_SYNCPT, effects, \
	  SENDING }

const struct verb verbs[] = {
	{ "allocates", CONNECTS, .codes = RC(OK) | RC(ALLOCATE_RETRY) | RC(CANCELLED) },
	{ "sends", SENDS, SHORT, SHORT, ALL, 0, SENDING },
	{ "sends two RUs", SENDS, LONG, LONG, ALL, 0, SENDING },
	{ "sends its last", SENDS, SHORT, SHORT, PLAIN | HALF | FULL, ENDS | ASKS, SENDING },
	{ "sends half a record", SENDS, 2 * SHORT, SHORT, ALL | IF_BASIC, 0, SENDING },
	{ "receives", RECEIVES, 0, 0, ALL, 0, RECEIVING },
	{ "flushes", ISSUES, SNA_VERB_FLUSH, 0, EXACT | HALF | FULL, 0, LOCAL },
	{ "asks to confirm", ISSUES, SNA_VERB_CONFIRM, 0, EXACT | HALF | IF_CONFIRM, ASKS,
	  SENDING },
	{ "confirms", ISSUES, SNA_VERB_CONFIRMED, 0, EXACT | HALF | IF_CONFIRM, CONFIRMS,
	  LOCAL | ABENDS | FAILURES },
	{ "passes the turn", ISSUES, SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH, EXACT | HALF,
	  0, LOCAL },
	{ "passes it, to confirm", ISSUES, SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_CONFIRM,
	  EXACT | HALF | IF_CONFIRM, ASKS, SENDING },
	{ "deallocates", ISSUES, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH,
	  EXACT | HALF | FULL | UNLESS_SYNCPT, ENDS, LOCAL },
	{ "deallocates, to confirm", ISSUES, SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM,
	  EXACT | HALF | IF_CONFIRM, ENDS | ASKS, SENDING },
	{ "sends an error", ISSUES, SNA_VERB_SEND_ERROR, 0, ALL, ERRS,
	  SENDING | RC(DEALLOCATED_NORMAL) },
	{ "asks for the turn", ISSUES, SNA_VERB_REQUEST_TO_SEND, 0, EXACT | HALF, 0, LOCAL },
	{ "shuts down writing", SHUTS, SHUT_WR, 0, PLAIN | HALF, 0, RECEIVING },
	{ "shuts down", SHUTS, SHUT_RDWR, 0, PLAIN | HALF | FULL, ENDS | ASKS, RECEIVING },
	{ "defers its end", ISSUES, SNA_VERB_DEALLOCATE, SNA_DEALLOC_SYNC_LEVEL,
	  EXACT | HALF | IF_SYNCPT, ENDS, LOCAL },
	STEP("prepares", PREPARE, 0),
	STEP("votes", VOTE, 0),
	STEP("commits", COMMIT, 0),
	STEP("forgets", FORGET, 0),
	STEP("backs out", BACKOUT, ERRS),
	{},
};

struct story stories[SIDES] STATE;

static bool is_plain(int side)
{
	return scenario->flags & (side == A ? A_PLAIN : B_PLAIN);
}

bool verb_suits(const struct verb *verb, int side)
{
	int has = (scenario->sync_level == SNA_SYNC_CONFIRM ? IF_CONFIRM : 0) |
		  (scenario->sync_level == SNA_SYNC_SYNCPT ? IF_SYNCPT : UNLESS_SYNCPT) |
		  (scenario->flags & BASIC ? IF_BASIC : 0);

	return verb->users & (is_plain(side) ? PLAIN : EXACT) &&
	       verb->users & (scenario->flags & DUPLEX ? FULL : HALF) &&
	       !(verb->users & ~ALL & ~has);
}

/* Valid as a basic record too, and like no other */
static u8 *make_record(u8 *record, int number, size_t len)
{
	sna_ll_encode(record, len);
	for (size_t i = SNA_LL_LEN; i < len; i++)
		record[i] = i % 2 ? i % 61 : FIRST_RECORD + number;
	return record;
}

/* The records that @side was told it had sent, and that its partner neither has nor discarded */
static int owed_by(int side, int end)
{
	const struct story *sender = &stories[side];

	return sender->whole & ~sender->excused & (BIT(end) - 1);
}

static void drop_oldest(struct story *story)
{
	memmove(story->lengths, story->lengths + 1, sizeof(story->lengths) - sizeof(u16));
	story->lengths[VERBS_MAX - 1] = 0;
	story->first++;
	story->begun--;
	story->whole >>= 1;
	story->excused >>= 1;
	for (int i = 0; i < story->errors; i++)
		story->before_error[i] -= !!story->before_error[i];
}

static void judge_data(int side, const u8 *data, size_t len, bool complete)
{
	struct story *own = &stories[side], *partner = &stories[!side];
	u8 record[LONG];

	for (; partner->begun; drop_oldest(partner)) {
		size_t end = own->received + len, size = *partner->lengths;

		make_record(record, partner->first, size);
		if (end > size || memcmp(record + own->received, data, len)) {
			if (owed_by(!side, 1))
				report("a record was skipped");
			continue;
		}
		if (complete ? end < size : end == size)
			report("a record of %zu bytes ends after %zu", size, end);
		own->received = complete ? 0 : end;
		if (complete)
			drop_oldest(partner);
		return;
	}
	report("%zu bytes arrived that were not sent, or not next", len);
}

static void judge_normal_end(int side)
{
	if (!stories[!side].ends)
		report("a normal end that the partner did not ask for");
	if (owed_by(!side, VERBS_MAX) || stories[side].received)
		report("a normal end before all the data");
}

static void judge_confirmation(const struct verb *verb, int side)
{
	struct story *partner = &stories[!side];

	if (owed_by(side, VERBS_MAX))
		report("a confirmation of data that was not read");
	/* A partner's own Deallocate can meet a shutdown() that waits for the turn. */
	if (verb->how == SHUTS && partner->ends)
		return;
	if (!is_plain(!side) ? !partner->confirmations-- :
	    verb->effects & ENDS ? !partner->ends : !partner->goes_on)
		report("a confirmation that the partner did not give");
}

static void judge_shutdown(int side)
{
	if (scenario->flags & DUPLEX)
		return;
	if (owed_by(!side, VERBS_MAX) || stories[side].sent)
		report("shutdown() succeeded with data unread, or inside a record");
	stories[side].ended_well = true;
}

static bool has_cause(int side, int rc)
{
	const struct story *own = &stories[side], *partner = &stories[!side];

	if (BIT(rc) & (FAILURES | RC(ALLOCATE_RETRY)))
		return troubled || (scenario->sync_level == SNA_SYNC_SYNCPT &&
				    (partner->gone || partner->cancelled));
	if (BIT(rc) & (REFUSALS | RC(ALLOCATION_ERROR)))
		return side == A && (partner->gone || troubled);
	if (BIT(rc) & ERRORS)
		return partner->errors;
	switch (rc) {
	case SNA_RC_ABEND_PROG:
		return partner->abends;
	case SNA_RC_ABEND_SVC:
		/* Only our own Send_Error can still spoil an end that did not ask for an answer. */
		if (partner->ended_well && !own->errors && !troubled)
			return false;
		return partner->gone || partner->shuts || (partner->cancelled && !partner->abends);
	case SNA_RC_CANCELLED:
		return own->cancelled || own->shuts;
	case BACKOUT:
		return partner->backs_out || own->backs_out;
	default:
		return true;
	}
}

static int without_backout(int rc)
{
	static const u8 plain[] = {
		SNA_RC_ABEND_PROG, SNA_RC_ABEND_SVC, SNA_RC_ABEND_TIMER, SNA_RC_FAILURE_NO_RETRY,
		SNA_RC_FAILURE_RETRY, SNA_RC_DEALLOCATED_NORMAL,
	};

	if (rc == SNA_RC_TAKE_BACKOUT)
		return BACKOUT;
	return rc >= SNA_RC_ABEND_PROG_BO ? plain[rc - SNA_RC_ABEND_PROG_BO] : rc;
}

static void judge_code(const struct verb *verb, int side, int rc)
{
	struct story *own = &stories[side], *partner = &stories[!side];
	u64 codes = verb->codes;

	/* A plain write may first have to receive. In full duplex any verb can meet the end. */
	if (is_plain(side))
		codes |= verb->how == CONNECTS ? 0 : RECEIVING | RC(UNSUCCESSFUL);
	if (scenario->flags & DUPLEX && verb->how != CONNECTS)
		codes |= (RECEIVING & ~ERRORS) | RC(ALLOCATION_ERROR);
	if (!(BIT(rc) & codes))
		report("the verb may not return %d", rc);
	if (!has_cause(side, rc))
		report("nothing happened that explains %d", rc);

	if (rc == SNA_RC_DEALLOCATED_NORMAL)
		judge_normal_end(side);
	if (BIT(rc) & (ABENDS | ERRORS) && verb->how == RECEIVES && !troubled &&
	    owed_by(!side, BIT(rc) & ABENDS ? VERBS_MAX : *partner->before_error))
		report("the code %d overtook data", rc);
	if (BIT(rc) & (ERRORS | BIT(BACKOUT))) {
		memmove(partner->before_error, partner->before_error + 1, VERBS_MAX - 1);
		partner->before_error[VERBS_MAX - 1] = 0;
		partner->errors -= !!partner->errors;
		own->received = 0;
		if (!(scenario->flags & DUPLEX))
			own->sent = 0;
	}
}

static int send_record(const struct verb *verb, int side, struct socket *sock, u8 *room)
{
	struct story *own = &stories[side];
	size_t size, len;
	int result;

	if (!own->sent)
		own->lengths[own->begun++] = verb->number;
	if (stories[!side].errors && !(scenario->flags & DUPLEX))
		own->excused |= BIT(own->begun - 1);
	size = own->lengths[own->begun - 1];
	len = own->sent ? size - own->sent : verb->type;
	make_record(room, own->first + own->begun - 1, size);
	result = send_verb(sock, (struct sna_verb){}, room + own->sent, len,
			   verb->effects & ENDS ? MSG_FIN : 0);
	if (result < 0)
		return result;
	MUST(result == len);
	own->sent = (own->sent + len) % size;
	if (!own->sent)
		own->whole |= BIT(own->begun) >> 1;
	return result;
}

static struct sna_status status_of(struct socket *sock)
{
	struct sna_status status;

	MUST(!sna_getsockopt(sock, SOL_SNA, SNA_STATUS, (char *)&status, &(int){ sizeof(status) }));
	return status;
}

static int code_of(const struct verb *verb, int side, struct socket *sock, int result,
		   const struct sna_result *received)
{
	const struct sna_conv *conv = sna_sk(sock->sk)->conv;

	if (result < 0) {
		MUST(conv->rc);
		return sna_conv_code(conv, conv->rc);
	}
	if (verb->how != RECEIVES)
		return SNA_RC_OK;
	return !is_plain(side) ? received->rc : result ? SNA_RC_OK : SNA_RC_DEALLOCATED_NORMAL;
}

static void tell_story(const struct verb *verb, int side)
{
	struct story *own = &stories[side];

	own->ends |= verb->effects & ENDS && (!own->sent || verb->how == SENDS);
	own->goes_on |= is_plain(side) && verb->how != ISSUES && verb->how != CONNECTS;
	own->shuts |= verb->effects & ENDS && is_plain(side);
	own->backs_out |= verb->effects & ERRS && scenario->sync_level == SNA_SYNC_SYNCPT;
	own->confirmations += !!(verb->effects & CONFIRMS);
	if (!(verb->effects & ERRS))
		return;
	own->before_error[own->errors++] = own->begun;
	own->sent = 0;
	if (scenario->flags & DUPLEX)
		return;
	own->received = 0;
	stories[!side].excused |= BIT(stories[!side].begun) - 1;
}

void verb_issue(const struct verb *verb, int side, struct socket *sock)
{
	int before = status_of(sock).state, result, rc;
	struct story *own = &stories[side];
	struct sna_result received;
	u8 room[LONG];

	tell_story(verb, side);
	if (verb->how == CONNECTS)
		result = connect_from(sock, side, 0);
	else if (verb->how == SENDS)
		result = send_record(verb, side, sock, room);
	else if (verb->how == RECEIVES)
		result = receive(sock, room, sizeof(room), &received, 0);
	else if (verb->how == SHUTS)
		result = shut_down(sock, verb->number);
	else
		result = send_verb(sock, (struct sna_verb){ verb->number, verb->type }, NULL, 0, 0);
	if (fatal_signal_pending(current))
		return;

	rc = without_backout(code_of(verb, side, sock, result, &received));
	remark(": code %ld", rc);
	if ((rc == SNA_RC_STATE_CHECK || (result == -EPIPE && rc == SNA_RC_PARAMETER_CHECK)) &&
	    status_of(sock).state == before) {
		go_no_further();
		return;
	}
	if (verb->how == RECEIVES && result > 0) {
		if (is_plain(side) && received.data != SNA_DATA_COMPLETE)
			report("a read with room for a record gave a piece of it");
		judge_data(side, room, result, received.data == SNA_DATA_COMPLETE);
		own->goes_on = false;
	}
	judge_code(verb, side, rc);
	if (rc && verb->effects & ENDS && status_of(sock).state != SNA_STATE_RESET)
		own->ends = false;
	if (!rc && verb->effects & ASKS && scenario->sync_level == SNA_SYNC_CONFIRM)
		judge_confirmation(verb, side);
	if (!rc && verb->how == SHUTS && verb->effects & ENDS)
		judge_shutdown(side);
}
