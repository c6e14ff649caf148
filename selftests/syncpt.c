// SPDX-License-Identifier: GPL-2.0
/* Protected conversations, taken through each step by the test itself. */
#include "lib/case.h"
#include "lib/hosts.h"

#define PROTECTED	(EXACT | PARTNER_EXACT | AT_SYNCPT)

static const struct outlook {
	struct sna_verb deferred;
	int before, after, received, agent_before, agent_after;
} outlooks[] = {
	{ { SNA_VERB_FLUSH }, SNA_STATE_SEND, SNA_STATE_SEND,
	  SNA_RECEIVED_SYNCPT, SNA_STATE_SYNCPT, SNA_STATE_RECEIVE },
	{ { SNA_VERB_PREPARE_TO_RECEIVE }, SNA_STATE_DEFER_RECEIVE, SNA_STATE_RECEIVE,
	  SNA_RECEIVED_SYNCPT_SEND, SNA_STATE_SYNCPT_SEND, SNA_STATE_SEND },
	{ { SNA_VERB_DEALLOCATE }, SNA_STATE_DEFER_DEALLOCATE, SNA_STATE_RESET,
	  SNA_RECEIVED_SYNCPT_DEALLOCATE, SNA_STATE_SYNCPT_DEALLOCATE, SNA_STATE_RESET },
};

static int step(int fd, int type)
{
	return verb(fd, SNA_VERB_SYNCPT, type);
}

/* To its end, however long the partner's node takes */
static int finish(int fd, int rc)
{
	return rc == SNA_RC_INCOMPLETE ? outcome(fd) : rc;
}

static int sequence(int fd)
{
	struct sna_unit value = unit_of(fd);

	return value.luwid[value.luwid_len - 2] << 8 | value.luwid[value.luwid_len - 1];
}

static void stands(int fd, int state, int phase)
{
	EQ(status(fd).state, state);
	EQ(unit_of(fd).phase, phase);
}

/* Take two-phase commit as far as the initiator's @phase. The agent then is a step behind. */
static void advance(struct pair p, int received, int phase)
{
	EQ(step(p.a, SNA_SYNCPT_PREPARE), SNA_RC_OK);
	hear_status(p.b, received);
	if (phase == SNA_PHASE_PREPARING)
		return;
	EQ(step(p.b, SNA_SYNCPT_VOTE), SNA_RC_INCOMPLETE);
	hear_status(p.a, SNA_RECEIVED_VOTE);
	if (phase == SNA_PHASE_VOTED)
		return;
	EQ(step(p.a, SNA_SYNCPT_COMMIT), SNA_RC_INCOMPLETE);
	EQ(outcome(p.b), SNA_RC_OK);
}

static void commit(struct pair p, int received)
{
	advance(p, received, SNA_PHASE_COMMITTING);
	EQ(step(p.b, SNA_SYNCPT_FORGET), SNA_RC_OK);
	EQ(outcome(p.a), SNA_RC_OK);
}

static void still_talks(struct pair p)
{
	bool a_sends = status(p.a).state == SNA_STATE_SEND;

	if (status(p.a).state == SNA_STATE_RESET)
		return;
	say(a_sends ? p.a : p.b, "next", 0);
	hear(a_sends ? p.b : p.a, "next");
}

static void close_pair(struct pair p)
{
	close(p.a);
	close(p.b);
}

CASE(two_phases_lead_to_what_was_deferred)
{
	EACH(row, outlooks) {
		struct pair p = pair(PROTECTED);

		EQ(verb(p.a, row->deferred.verb, 0), SNA_RC_OK);
		stands(p.a, row->before, SNA_PHASE_NONE);
		EQ(ready(p.b) & POLLIN, 0);
		advance(p, row->received, SNA_PHASE_COMMITTING);
		stands(p.a, SNA_STATE_PREPARED, SNA_PHASE_COMMITTING);
		stands(p.b, row->agent_before, SNA_PHASE_COMMITTED);
		EQ(step(p.b, SNA_SYNCPT_BACKOUT), SNA_RC_STATE_CHECK);
		EQ(step(p.b, SNA_SYNCPT_FORGET), SNA_RC_OK);
		EQ(outcome(p.a), SNA_RC_OK);
		stands(p.a, row->after, SNA_PHASE_NONE);
		stands(p.b, row->agent_after, SNA_PHASE_NONE);
		EQ(sequence(p.a), 2);
		EQ(sequence(p.b), 2);
		still_talks(p);
		close_pair(p);
	}
}

CASE(the_last_agent_decides)
{
	EACH(row, outlooks) {
		struct pair p = pair(PROTECTED);

		EQ(verb(p.a, row->deferred.verb, 0), SNA_RC_OK);
		EQ(step(p.a, SNA_SYNCPT_VOTE), SNA_RC_INCOMPLETE);
		hear_status(p.b, row->received);
		stands(p.b, row->agent_before, SNA_PHASE_VOTED);
		EQ(step(p.b, SNA_SYNCPT_COMMIT), SNA_RC_OK);
		EQ(outcome(p.a), SNA_RC_OK);
		stands(p.a, SNA_STATE_PREPARED, SNA_PHASE_COMMITTED);
		EQ(step(p.a, SNA_SYNCPT_FORGET), SNA_RC_OK);
		stands(p.a, row->after, SNA_PHASE_NONE);
		stands(p.b, row->agent_after, SNA_PHASE_NONE);
		still_talks(p);
		close_pair(p);
	}
}

CASE(data_comes_with_the_request_and_the_unit_is_shared)
{
	static const uint8_t luwid[] = { 1, 0xc1, 1, 2, 3, 4, 5, 6, 0, 0xff };
	int listener = listen_on("T", EXACT), fd = new_socket(PROTECTED), agent;
	struct sna_result result;
	char record[8];

	FAILS(setsockopt(fd, SOL_SNA, SNA_LUWID, luwid, sizeof(luwid) - 1), EINVAL);
	EQ(setsockopt(fd, SOL_SNA, SNA_LUWID, luwid, sizeof(luwid)), 0);
	EQ(connect_to(fd, address("", "T")), 0);
	FAILS(setsockopt(fd, SOL_SNA, SNA_LUWID, luwid, sizeof(luwid)), EISCONN);
	say(fd, "pay", MSG_MORE);
	EQ(step(fd, SNA_SYNCPT_PREPARE), SNA_RC_OK);
	agent = take(listener);
	EQ(receive(agent, record, sizeof(record), MSG_PEEK, &result), 3);
	stands(agent, SNA_STATE_RECEIVE, SNA_PHASE_NONE);
	EQ(receive(agent, record, sizeof(record), 0, &result), 3);
	EQ(result.status, SNA_RECEIVED_SYNCPT);
	EQ(unit_of(agent).luwid_len, sizeof(luwid));
	EQ(memcmp(unit_of(agent).luwid, luwid, sizeof(luwid)), 0);
	EQ(unit_of(agent).correlator_len, SNA_CORRELATOR_MAX);
	EQ(memcmp(unit_of(agent).correlator, unit_of(fd).correlator, SNA_CORRELATOR_MAX), 0);
	EQ(unit_of(agent).flags, SNA_UNIT_F_INBOUND);
	EQ(unit_of(fd).flags, 0);

	EQ(step(agent, SNA_SYNCPT_BACKOUT), SNA_RC_INCOMPLETE);
	hear_rc(fd, SNA_RC_TAKE_BACKOUT);
	EQ(finish(fd, step(fd, SNA_SYNCPT_BACKOUT)), SNA_RC_OK);
	EQ(sequence(fd), 0x100);
}

CASE(what_does_not_fit_is_refused)
{
	struct pair p = pair(PROTECTED | BASIC), unprotected = pair(EXACT | CONFIRM);

	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_PARAMETER_CHECK);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM), SNA_RC_PARAMETER_CHECK);
	EQ(verb(p.a, SNA_VERB_SEND_ERROR, SNA_ERROR_BACKOUT), SNA_RC_PARAMETER_CHECK);
	EQ(step(unprotected.a, SNA_SYNCPT_PREPARE), SNA_RC_PARAMETER_CHECK);
	EQ(step(p.a, SNA_SYNCPT_COMMIT), SNA_RC_STATE_CHECK);
	EQ(step(p.a, SNA_SYNCPT_FORGET), SNA_RC_STATE_CHECK);
	EQ(step(p.b, SNA_SYNCPT_VOTE), SNA_RC_STATE_CHECK);
	FAILS(send(p.a, "\0\1\4\x0a\0\x08", 6, 0), EINVAL);

	EQ(send(p.a, "\0\4x", 3, 0), 3);
	EQ(unit_of(p.a).flags, SNA_UNIT_F_IN_RECORD);
	EQ(step(p.a, SNA_SYNCPT_PREPARE), SNA_RC_STATE_CHECK);
	say(p.a, "y", 0);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, 0), SNA_RC_OK);
	FAILS(setsockopt(p.a, SOL_SNA, SNA_PS_HEADERS, &(int){ 1 }, sizeof(int)), EBUSY);
	FAILS(send(p.a, "\0\2", 2, 0), EBADFD);
}

CASE(backout_restores_the_last_sync_point)
{
	for (int i = 0; i < 8; i++) {
		bool turned = i & 1, by_sender = i & 2, by_both = i & 4;
		struct pair p = pair(PROTECTED);
		int first, second;

		context("turned %d, by the sender %d, by both %d", turned, by_sender, by_both);
		if (turned) {
			EQ(verb(p.a, SNA_VERB_PREPARE_TO_RECEIVE, 0), SNA_RC_OK);
			commit(p, SNA_RECEIVED_SYNCPT_SEND);
			p = (struct pair){ p.b, p.a };
		}
		/* The side that had the turn then is receiving now. */
		enter_state(p, SNA_STATE_RECEIVE);
		say(p.b, "undone", 0);
		EQ(verb(p.b, SNA_VERB_DEALLOCATE, 0), SNA_RC_OK);
		first = by_sender ? p.b : p.a;
		second = by_sender ? p.a : p.b;

		EQ(step(first, SNA_SYNCPT_BACKOUT), SNA_RC_INCOMPLETE);
		if (!by_both && by_sender) {
			hear(second, "undone");
			hear_rc(second, SNA_RC_TAKE_BACKOUT);
		} else if (!by_both) {
			await(second, POLLIN);
			EQ(step(second, SNA_SYNCPT_PREPARE), SNA_RC_TAKE_BACKOUT);
		}
		if (!by_both)
			EQ(verb(second, SNA_VERB_SEND_ERROR, 0), SNA_RC_STATE_CHECK);
		EQ(finish(second, step(second, SNA_SYNCPT_BACKOUT)), SNA_RC_OK);
		EQ(outcome(first), SNA_RC_OK);
		stands(p.a, SNA_STATE_SEND, SNA_PHASE_NONE);
		stands(p.b, SNA_STATE_RECEIVE, SNA_PHASE_NONE);
		EQ(sequence(p.a), 2 + turned);
		EQ(sequence(p.b), 2 + turned);
		still_talks(p);
		close_pair(p);
	}
}

CASE(a_vote_can_be_answered_with_a_backout)
{
	struct pair p = pair(PROTECTED);

	advance(p, SNA_RECEIVED_SYNCPT, SNA_PHASE_VOTED);
	EQ(step(p.a, SNA_SYNCPT_BACKOUT), SNA_RC_INCOMPLETE);
	EQ(outcome(p.b), SNA_RC_TAKE_BACKOUT);
	EQ(finish(p.b, step(p.b, SNA_SYNCPT_BACKOUT)), SNA_RC_OK);
	EQ(outcome(p.a), SNA_RC_OK);

	/* Even before it is cast */
	advance(p, SNA_RECEIVED_SYNCPT, SNA_PHASE_PREPARING);
	EQ(step(p.a, SNA_SYNCPT_BACKOUT), SNA_RC_INCOMPLETE);
	EQ(finish(p.b, step(p.b, SNA_SYNCPT_VOTE)), SNA_RC_TAKE_BACKOUT);
	EQ(finish(p.b, step(p.b, SNA_SYNCPT_BACKOUT)), SNA_RC_OK);
	EQ(outcome(p.a), SNA_RC_OK);
	commit(p, SNA_RECEIVED_SYNCPT);
}

CASE(send_error_declines_a_request)
{
	struct pair p = pair(PROTECTED);

	advance(p, SNA_RECEIVED_SYNCPT, SNA_PHASE_PREPARING);
	EQ(finish(p.b, verb(p.b, SNA_VERB_SEND_ERROR, 0)), SNA_RC_OK);
	hear_rc(p.a, SNA_RC_PROG_ERROR_PURGING);
	stands(p.a, SNA_STATE_RECEIVE, SNA_PHASE_NONE);
	stands(p.b, SNA_STATE_SEND, SNA_PHASE_NONE);
}

CASE(a_mixed_outcome_is_reported)
{
	struct pair p = pair(PROTECTED);
	struct sna_result result;

	advance(p, SNA_RECEIVED_SYNCPT, SNA_PHASE_COMMITTING);
	EQ(step(p.b, SNA_SYNCPT_FORGET_MIXED), SNA_RC_OK);
	EQ(verb_with(p.a, (struct sna_verb){ SNA_VERB_WAIT }, NULL, 0, 0, &result), SNA_RC_OK);
	EQ(result.flags, SNA_F_MIXED);
}

/* An abend means "backed out", so nobody may say it who has voted or decided. */
CASE(an_end_never_belies_the_outcome)
{
	static const struct {
		int phase, by_agent, rc;
	} rows[] = {
		{ SNA_PHASE_PREPARING, true, SNA_RC_ABEND_SVC_BO },
		{ SNA_PHASE_VOTED, false, SNA_RC_ABEND_SVC_BO },
		{ SNA_PHASE_VOTED, true, SNA_RC_FAILURE_RETRY_BO },
		{ SNA_PHASE_COMMITTING, true, SNA_RC_FAILURE_RETRY_BO },
	};

	EACH(row, rows) {
		struct pair p = pair(PROTECTED);

		context("phase %d, by the agent %d", row->phase, row->by_agent);
		advance(p, SNA_RECEIVED_SYNCPT, row->phase);
		close(row->by_agent ? p.b : p.a);
		if (!row->by_agent) {
			EQ(outcome(p.b), row->rc);
		} else if (row->phase == SNA_PHASE_PREPARING) {
			hear_end(p.a, row->rc);
		} else {
			await(p.a, POLLRDHUP);
			EQ(row->phase == SNA_PHASE_VOTED ? step(p.a, SNA_SYNCPT_COMMIT) :
							   outcome(p.a), row->rc);
		}
		close(row->by_agent ? p.a : p.b);
	}
}

CASE(only_a_commit_ends_it_normally)
{
	for (int deferred = 0; deferred < 2; deferred++) {
		struct pair p = pair(deferred ? PROTECTED : AT_SYNCPT | PARTNER_EXACT);

		if (deferred) {
			EQ(verb(p.a, SNA_VERB_DEALLOCATE, 0), SNA_RC_OK);
			close(p.a);
		} else {
			FAILS(shutdown(p.a, SHUT_RDWR), ECANCELED);
		}
		hear_end(p.b, SNA_RC_ABEND_SVC_BO);
	}
}

CASE(an_end_without_a_commit_is_a_failure)
{
	for (int exact = 0; exact < 2; exact++) {
		struct pair p = pair(EXACT | AT_SYNCPT | (exact ? PARTNER_EXACT : 0));

		set(p.a, SNA_PS_HEADERS, true);
		say(p.a, "pay", MSG_MORE);
		EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);
		hear(p.b, "pay");
		hear_end(p.b, SNA_RC_FAILURE_NO_RETRY_BO);
	}
}

CASE(a_plain_program_cannot_read_past_a_backout)
{
	struct pair p = pair(AT_SYNCPT | PARTNER_EXACT);
	char record[8];

	set(p.b, SNA_PS_HEADERS, true);
	EQ(finish(p.b, verb(p.b, SNA_VERB_SEND_ERROR, SNA_ERROR_BACKOUT)), SNA_RC_OK);
	say(p.b, "more", 0);
	settle();
	FAILS(write(p.a, "x", 1), EREMOTEIO);
	EQ(verb(p.b, SNA_VERB_SEND_ERROR, 0), SNA_RC_OK);
	settle();
	FAILS(read(p.a, record, sizeof(record)), EBADFD);
	FAILS(shutdown(p.a, SHUT_RDWR), ECANCELED);
	hear_end(p.b, SNA_RC_ABEND_SVC);
}

CASE(a_plain_program_cannot_vote)
{
	struct pair p = pair(EXACT | AT_SYNCPT);
	char record[8];

	say(p.a, "pay", MSG_MORE);
	EQ(step(p.a, SNA_SYNCPT_PREPARE), SNA_RC_OK);
	hear(p.b, "pay");
	FAILS(read(p.b, record, sizeof(record)), EBADFD);
	FAILS(write(p.b, "x", 1), EBADFD);
	EQ(step(p.b, SNA_SYNCPT_VOTE), SNA_RC_PARAMETER_CHECK);
	close(p.b);
	hear_end(p.a, SNA_RC_ABEND_SVC_BO);
}

static pid_t start_owner(int fd, int option)
{
	int signals[2];
	pid_t pid;
	char byte;

	EQ(pipe(signals), 0);
	pid = spawn();
	if (!pid) {
		set(fd, option, true);
		EQ(write(signals[1], "", 1), 1);
		pause();
	}
	EQ(read(signals[0], &byte, 1), 1);
	return pid;
}

static void end_process(pid_t pid)
{
	kill(pid, SIGKILL);
	reap(pid);
}

CASE(a_manager_outlasts_the_owner)
{
	struct pair p = pair(PROTECTED);
	pid_t owner = start_owner(p.a, SNA_OWNER);

	set(p.a, SNA_MANAGER, true);
	advance(p, SNA_RECEIVED_SYNCPT, SNA_PHASE_PREPARING);
	end_process(owner);
	EQ(step(p.b, SNA_SYNCPT_VOTE), SNA_RC_INCOMPLETE);
	hear_status(p.a, SNA_RECEIVED_VOTE);
	EQ(step(p.a, SNA_SYNCPT_COMMIT), SNA_RC_INCOMPLETE);
	EQ(outcome(p.b), SNA_RC_OK);
	EQ(step(p.b, SNA_SYNCPT_FORGET), SNA_RC_OK);
	EQ(outcome(p.a), SNA_RC_OK);
	EQ(get(p.a, SNA_OWNER), false);
	set(p.a, SNA_MANAGER, false);
	hear_end(p.b, SNA_RC_ABEND_SVC_BO);
}

CASE(a_manager_that_dies_may_have_decided)
{
	struct pair p = pair(PROTECTED);
	pid_t manager = start_owner(p.a, SNA_MANAGER);

	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_NOT_ACCEPTED);
	FAILS(setsockopt(p.a, SOL_SNA, SNA_MANAGER, &(int){ 1 }, sizeof(int)), EALREADY);
	end_process(manager);

	advance(p, SNA_RECEIVED_SYNCPT, SNA_PHASE_VOTED);
	end_process(start_owner(p.a, SNA_MANAGER));
	EQ(outcome(p.b), SNA_RC_FAILURE_RETRY_BO);
}

static int send_header(int fd, int name, const char *header, size_t len)
{
	return verb_with(fd, (struct sna_verb){ name, 0, SNA_VERB_F_DATA | SNA_VERB_F_PS_HEADER },
			 header, len, MSG_DONTWAIT, NULL);
}

CASE(a_program_may_handle_headers_itself)
{
	static const char prepare[] = "\0\1\6\x0a\0\5\0\2";
	struct pair p = pair(PROTECTED);
	struct sna_result result;
	char got[16];

	EQ(send_header(p.a, SNA_VERB_FLUSH, prepare, 8), SNA_RC_PARAMETER_CHECK);
	set(p.a, SNA_PS_HEADERS, true);
	EQ(send_header(p.a, SNA_VERB_FLUSH, prepare, 7), SNA_RC_PARAMETER_CHECK);
	EQ(send_header(p.a, SNA_VERB_FLUSH, prepare, 0), SNA_RC_PARAMETER_CHECK);
	say(p.a, "before", MSG_MORE);
	EQ(send_header(p.a, SNA_VERB_FLUSH, prepare, 8), SNA_RC_OK);
	say(p.a, "after", 0);

	set(p.b, SNA_PS_HEADERS, true);
	hear(p.b, "before");
	EQ(receive(p.b, got, 3, 0, &result), 3);
	EQ(result.data, SNA_DATA_PS_INCOMPLETE);
	EQ(receive(p.b, got + 3, sizeof(got) - 3, 0, &result), 5);
	EQ(result.data, SNA_DATA_PS_COMPLETE);
	EQ(memcmp(got, prepare, 8), 0);
	hear(p.b, "after");

	EQ(verb(p.a, SNA_VERB_SEND_ERROR, SNA_ERROR_BACKOUT_RESYNC), SNA_RC_OK);
	hear_rc(p.b, SNA_RC_TAKE_BACKOUT);
	EQ(status(p.b).sense, 0x08240001);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);
}

CASE(a_header_out_of_place_is_a_failure)
{
	struct pair p = pair(PROTECTED);

	set(p.a, SNA_PS_HEADERS, true);
	EQ(send_header(p.a, SNA_VERB_SEND_DATA, "\0\1\4\x0a\0\7", 6), SNA_RC_OK);
	EQ(verb(p.a, SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH), SNA_RC_OK);
	hear_end(p.b, SNA_RC_FAILURE_NO_RETRY_BO);
	hear_end(p.a, SNA_RC_FAILURE_NO_RETRY);
}

CASE(a_socket_waits_for_the_implied_forget)
{
	struct pair p = pair(EXACT);

	set(p.a, SNA_IMPLIED_FORGET, true);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, 0), SNA_RC_OK);
	hear_end(p.b, SNA_RC_DEALLOCATED_NORMAL);
	EQ(ready(p.a) & (POLLPRI | POLLHUP), 0);
	EQ(unit_of(p.a).forget, SNA_FORGET_NONE);
	FAILS(setsockopt(p.b, SOL_SNA, SNA_IMPLIED_FORGET, &(int){ 1 }, sizeof(int)), ENOTCONN);
	pair(0);
	await(p.a, POLLPRI);
	EQ(unit_of(p.a).forget, SNA_FORGET_DATA_FLOW);
}

TEST_HARNESS_MAIN
