// SPDX-License-Identifier: GPL-2.0
/* The verbs between two exact programs. */
#include "lib/case.h"

#define BOTH_EXACT	(EXACT | PARTNER_EXACT)

static void expect(int fd, size_t room, ssize_t len, int data, int received, int rc, int state)
{
	struct sna_result result;
	char record[64];

	EQ(receive(fd, record, room, MSG_DONTWAIT, &result), len);
	EQ(result.data, data);
	EQ(result.status, received);
	EQ(result.rc, rc);
	EQ(result.state, state);
}

CASE(last_record_and_status_come_together)
{
	static const struct {
		struct sna_verb verb;
		int received, rc, state, sender;
	} rows[] = {
		{ { SNA_VERB_FLUSH }, 0, 0, SNA_STATE_RECEIVE, SNA_STATE_SEND },
		{ { SNA_VERB_CONFIRM }, SNA_RECEIVED_CONFIRM, 0, SNA_STATE_CONFIRM,
		  SNA_STATE_SEND },
		{ { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH },
		  SNA_RECEIVED_SEND, 0, SNA_STATE_SEND_PENDING, SNA_STATE_RECEIVE },
		{ { SNA_VERB_PREPARE_TO_RECEIVE },
		  SNA_RECEIVED_CONFIRM_SEND, 0, SNA_STATE_CONFIRM_SEND, SNA_STATE_RECEIVE },
		{ { SNA_VERB_DEALLOCATE },
		  SNA_RECEIVED_CONFIRM_DEALLOCATE, 0, SNA_STATE_CONFIRM_DEALLOCATE,
		  SNA_STATE_RESET },
		{ { SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH },
		  0, SNA_RC_DEALLOCATED_NORMAL, SNA_STATE_RESET, SNA_STATE_RESET },
		{ { SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG },
		  0, 0, SNA_STATE_RECEIVE, SNA_STATE_RESET },
	};

	EACH(row, rows) {
		struct pair p = pair(BOTH_EXACT | CONFIRM);
		bool confirms = row->received > SNA_RECEIVED_SEND;

		context("row %td", row - rows);
		EQ(verb_with(p.a, row->verb, "12345", 5, MSG_DONTWAIT, NULL),
		   confirms ? SNA_RC_INCOMPLETE : SNA_RC_OK);
		expect(p.b, 0, 0, SNA_DATA_INCOMPLETE, 0, 0, SNA_STATE_RECEIVE);
		expect(p.b, 2, 2, SNA_DATA_INCOMPLETE, 0, 0, SNA_STATE_RECEIVE);
		expect(p.b, 3, 3, SNA_DATA_COMPLETE, row->received, row->rc, row->state);
		if (confirms) {
			EQ(verb(p.b, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
			EQ(outcome(p.a), SNA_RC_OK);
		}
		EQ(status(p.a).state, row->sender);
	}
}

CASE(nothing_is_implicit)
{
	struct pair p = pair(BOTH_EXACT | CONFIRM);

	FAILS(write(p.b, "x", 1), EBADFD);
	FAILS(shutdown(p.b, SHUT_WR), EBADFD);
	FAILS(shutdown(p.b, SHUT_RDWR), EBADFD);
	EQ(ready(p.a), POLLOUT);
	say(p.a, "", 0);
	EQ(verb(p.a, SNA_VERB_CONFIRM, 0), SNA_RC_INCOMPLETE);
	expect(p.b, 0, 0, SNA_DATA_COMPLETE, SNA_RECEIVED_CONFIRM, 0, SNA_STATE_CONFIRM);
	FAILS(call_read(p.b), EBADFD);
	FAILS(write(p.b, "x", 1), EBADFD);
	EQ(status(p.a).flags, SNA_F_IN_PROGRESS);
}

CASE(receive_immediate)
{
	struct pair p = pair(BOTH_EXACT | BASIC);

	set(p.a, SNA_RECEIVE_TYPE, SNA_RECEIVE_IMMEDIATE);
	set(p.b, SNA_RECEIVE_TYPE, SNA_RECEIVE_IMMEDIATE);
	FAILS(call_read(p.a), EBADFD);
	FAILS(call_read(p.b), EAGAIN);
	EQ(status(p.b).rc, SNA_RC_UNSUCCESSFUL);
	EQ(write(p.a, "\0\11abc", 5), 5);
	EQ(call_read(p.b), 5);
}

CASE(fill_buffer)
{
	struct pair p = pair(BOTH_EXACT | BASIC);
	struct thread reader;

	set(p.b, SNA_FILL, SNA_FILL_BUFFER);
	EQ(write(p.a, "\0\3a\0\3b\0\3c", 9), 9);
	expect(p.b, 4, 4, SNA_DATA_BUFFER, 0, 0, SNA_STATE_RECEIVE);
	start_blocked(&reader, call_read, p.b);
	EQ(write(p.a, "\0\3d", 3), 3);
	EQ(shutdown(p.a, SHUT_WR), 0);
	EQ(join(&reader), 8);
	EQ(status(p.b).state, SNA_STATE_SEND_PENDING);
}

CASE(inside_a_record)
{
	static const struct sna_verb verbs[] = {
		{ SNA_VERB_CONFIRM }, { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH },
		{ SNA_VERB_PREPARE_TO_RECEIVE }, { SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH },
		{ SNA_VERB_DEALLOCATE },
	};
	struct pair p = pair(BOTH_EXACT | BASIC | CONFIRM);

	EACH(row, verbs)
		EQ(verb_with(p.a, *row, "\0\4x", 3, 0, NULL), SNA_RC_STATE_CHECK);
	EQ(write(p.a, "\0", 1), 1);
	EACH(row, verbs)
		EQ(verb(p.a, row->verb, row->type), SNA_RC_STATE_CHECK);
	FAILS(call_read(p.a), EBADFD);
	EQ(verb_with(p.a, verbs[3], "\3y", 2, 0, NULL), SNA_RC_OK);
	expect(p.b, 64, 3, SNA_DATA_COMPLETE, 0, SNA_RC_DEALLOCATED_NORMAL, SNA_STATE_RESET);
}

CASE(send_error_with_the_turn)
{
	for (int svc = 0; svc < 2; svc++) {
		struct pair p = pair(BOTH_EXACT | BASIC);

		set_log(p.a, "why");
		EQ(verb(p.a, SNA_VERB_SEND_ERROR, svc), SNA_RC_OK);
		hear_rc(p.b, svc ? SNA_RC_SVC_ERROR_NO_TRUNC : SNA_RC_PROG_ERROR_NO_TRUNC);
		has_partner_log(p.b, "why");

		EQ(send(p.a, "\0\11abc", 5, MSG_MORE), 5);
		EQ(verb(p.a, SNA_VERB_SEND_ERROR, svc), SNA_RC_OK);
		EQ(write(p.a, "\0\3z", 3), 3);
		expect(p.b, 64, 5, SNA_DATA_INCOMPLETE, 0, 0, SNA_STATE_RECEIVE);
		hear_rc(p.b, svc ? SNA_RC_SVC_ERROR_TRUNC : SNA_RC_PROG_ERROR_TRUNC);
		EQ(status(p.b).sense, svc ? 0x08890101 : 0x08890001);
		has_partner_log(p.b, "");
		expect(p.b, 64, 3, SNA_DATA_COMPLETE, 0, 0, SNA_STATE_RECEIVE);
	}
}

CASE(send_error_purges)
{
	struct pair p = pair(BOTH_EXACT);
	struct thread writer;

	start_blocked(&writer, call_flood, p.a);
	EQ(call_send_error(p.b), SNA_RC_OK);
	EQ(join(&writer), -EREMOTEIO);
	EQ(status(p.a).rc, SNA_RC_PROG_ERROR_PURGING);
	say(p.b, "instead", 0);
	hear(p.a, "instead");
	EQ(shutdown(p.b, SHUT_WR), 0);
	hear_status(p.a, SNA_RECEIVED_SEND);
	say(p.a, "again", 0);
	hear(p.b, "again");
}

CASE(send_error_direction)
{
	for (int send_side = 0; send_side < 2; send_side++) {
		struct sna_verb error = { SNA_VERB_SEND_ERROR, 0,
					  send_side * SNA_VERB_F_SEND_SIDE };
		struct pair p = pair(BOTH_EXACT);

		enter_state(p, SNA_STATE_SEND_PENDING);
		EQ(verb_with(p.a, error, NULL, 0, 0, NULL), SNA_RC_OK);
		hear_rc(p.b, send_side ? SNA_RC_PROG_ERROR_NO_TRUNC : SNA_RC_PROG_ERROR_PURGING);
	}
}

CASE(send_error_waits_for_a_chain)
{
	struct pair p = pair(BOTH_EXACT);

	enter_state(p, SNA_STATE_RECEIVE);
	EQ(verb(p.a, SNA_VERB_SEND_ERROR, 0), SNA_RC_INCOMPLETE);
	say(p.b, "purged", 0);
	EQ(outcome(p.a), SNA_RC_OK);
	FAILS(write(p.b, "x", 1), EREMOTEIO);
}

CASE(long_locks)
{
	struct sna_verb turn = { SNA_VERB_PREPARE_TO_RECEIVE, .flags = SNA_VERB_F_LONG_LOCKS };
	struct pair p = pair(BOTH_EXACT | CONFIRM);

	EQ(verb_with(p.a, turn, NULL, 0, MSG_DONTWAIT, NULL), SNA_RC_INCOMPLETE);
	hear_status(p.b, SNA_RECEIVED_CONFIRM_SEND);
	EQ(verb(p.b, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
	EQ(ready(p.a), 0);
	say(p.b, "now", 0);
	EQ(outcome(p.a), SNA_RC_OK);
	hear(p.a, "now");
}

CASE(request_to_send)
{
	const struct sna_verb send = {}, test = { SNA_VERB_TEST_REQUEST_TO_SEND };
	struct pair p = pair(BOTH_EXACT | CONFIRM);
	struct sna_result result;

	EQ(verb_with(p.a, send, "x", 1, 0, &result), SNA_RC_OK);
	EQ(result.flags, 0);

	for (int i = 0; i < 2; i++)
		EQ(verb(p.b, SNA_VERB_REQUEST_TO_SEND, 0), SNA_RC_OK);
	EQ(await(p.a, POLLPRI), POLLPRI);
	say(p.a, "y", 0);
	EQ(verb(p.a, SNA_VERB_FLUSH, 0), SNA_RC_OK);
	EQ(verb_with(p.a, send, "z", 1, 0, &result), SNA_RC_OK);
	EQ(result.flags, SNA_F_REQUEST_TO_SEND);
	EQ(verb_with(p.a, test, NULL, 0, 0, &result), SNA_RC_OK);
	EQ(result.flags, 0);

	EQ(verb(p.b, SNA_VERB_REQUEST_TO_SEND, 0), SNA_RC_OK);
	EQ(verb_with(p.a, test, NULL, 0, 0, &result), SNA_RC_OK);
	EQ(result.flags, SNA_F_REQUEST_TO_SEND);
	EQ(ready(p.a) & POLLPRI, 0);
}

/* Whoever was told first, waiting again must not turn a refusal into a success. */
CASE(wait_repeats_its_outcome)
{
	struct pair p = pair(EXACT | CONFIRM);

	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM), SNA_RC_INCOMPLETE);
	EQ(call_send_error(p.b), SNA_RC_OK);
	hear_rc(p.a, SNA_RC_PROG_ERROR_PURGING);
	EQ(verb(p.a, SNA_VERB_WAIT, 0), SNA_RC_PROG_ERROR_PURGING);
	EQ(verb(p.a, SNA_VERB_WAIT, 0), SNA_RC_PROG_ERROR_PURGING);

	EQ(shutdown(p.b, SHUT_WR), 0);
	hear_status(p.a, SNA_RECEIVED_SEND);
	say(p.a, "again", 0);
	EQ(verb(p.a, SNA_VERB_WAIT, 0), SNA_RC_OK);
}

CASE(verb_in_progress)
{
	struct pair p = pair(BOTH_EXACT | CONFIRM);
	socklen_t len = sizeof(int);
	int error;

	EQ(verb(p.a, SNA_VERB_CONFIRM, 0), SNA_RC_INCOMPLETE);
	EQ(errno, EINPROGRESS);
	FAILS(write(p.a, "x", 1), EALREADY);
	FAILS(call_read(p.a), EALREADY);
	FAILS(shutdown(p.a, SHUT_RDWR), EALREADY);
	EQ(status(p.a).rc, SNA_RC_NOT_ACCEPTED);
	EQ(ready(p.a), 0);

	EQ(call_send_error(p.b), SNA_RC_OK);
	EQ(ready(p.a), POLLOUT | POLLERR);
	EQ(status(p.a).rc, SNA_RC_PROG_ERROR_PURGING);
	EQ(getsockopt(p.a, SOL_SOCKET, SO_ERROR, &error, &len), 0);
	EQ(error, EREMOTEIO);
	say(p.b, "next", 0);
	hear(p.a, "next");

	/* A result that nobody collected is not lost: the next verb has it. */
	EQ(verb(p.b, SNA_VERB_CONFIRM, 0), SNA_RC_INCOMPLETE);
	EQ(call_send_error(p.a), SNA_RC_OK);
	hear_rc(p.b, SNA_RC_PROG_ERROR_PURGING);
}

CASE(data_alone)
{
	struct pair p = pair(EXACT | PARTNER_EXACT);
	struct sna_result result;
	char buf[8];

	set(p.b, SNA_DATA_ALONE, true);
	set(p.a, SNA_DATA_ALONE, true);
	EQ(verb_with(p.a, (struct sna_verb){ SNA_VERB_PREPARE_TO_RECEIVE }, "hi", 2, 0, NULL), 0);
	EQ(receive(p.b, buf, sizeof(buf), 0, &result), 2);
	CHECK(!result.status && result.state == SNA_STATE_RECEIVE);
	hear_status(p.b, SNA_RECEIVED_SEND);
	EQ(status(p.b).state, SNA_STATE_SEND);

	EQ(verb_with(p.b, (struct sna_verb){ SNA_VERB_DEALLOCATE }, "ho", 2, 0, NULL), 0);
	EQ(receive(p.a, buf, sizeof(buf), 0, &result), 2);
	CHECK(!result.rc && result.state == SNA_STATE_RECEIVE);
	hear_rc(p.a, SNA_RC_DEALLOCATED_NORMAL);
}

CASE(low_water_holds_back_a_piece)
{
	struct pair p = pair(BASIC | PARTNER_EXACT);
	struct sna_result result;
	char buf[8];
	int six = 6;

	EQ(setsockopt(p.b, SOL_SOCKET, SO_RCVLOWAT, &six, sizeof(six)), 0);
	EQ(write(p.a, "\0\4h", 3), 3);
	EQ(ready(p.b) & POLLIN, 0);
	FAILS(receive(p.b, buf, sizeof(buf), MSG_DONTWAIT, &result), EAGAIN);
	EQ(write(p.a, "i", 1), 1);
	await(p.b, POLLIN);
	EQ(receive(p.b, buf, sizeof(buf), MSG_DONTWAIT, &result), 4);
	EQ(result.data, SNA_DATA_COMPLETE);
}

CASE(log_variable_is_checked)
{
	int fd = new_socket(0);

	FAILS(setsockopt(fd, SOL_SNA, SNA_LOG_VARIABLE, "\0\5\x12\xe1", 4), EINVAL);
	FAILS(setsockopt(fd, SOL_SNA, SNA_LOG_VARIABLE, "\0\3\x12", 3), EINVAL);
	FAILS(setsockopt(fd, SOL_SNA, SNA_LOG_VARIABLE, "", 0x8000), EMSGSIZE);
	EQ(setsockopt(fd, SOL_SNA, SNA_LOG_VARIABLE, "\0\4\x12\xe1", 4), 0);
}

TEST_HARNESS_MAIN
