// SPDX-License-Identifier: GPL-2.0
/* Full-duplex conversations, and expedited data. */
#include "lib/case.h"
#include "lib/hosts.h"

#define BOTH_EXACT	(EXACT | PARTNER_EXACT | IN_DUPLEX)
#define RECORDS		200
#define RECORD_LEN	3000

static long call_send_all(int fd)
{
	int record[RECORD_LEN / sizeof(int)] = {};

	for (; record[0] < RECORDS; record[0]++)
		EQ(write(fd, record, sizeof(record)), sizeof(record));
	return shutdown(fd, SHUT_WR);
}

static long call_receive_all(int fd)
{
	int record[RECORD_LEN / sizeof(int) + 1];
	struct sna_result result;
	long count = 0;
	ssize_t got;

	do {
		got = receive(fd, record, sizeof(record), 0, &result);
		if (got) {
			EQ(got, RECORD_LEN);
			EQ(record[0], count++);
		}
	} while (got && !result.rc);
	return count;
}

CASE(both_directions_flow_at_once)
{
	if (has_far_host)
		hosts_keep_order();
	for (int exact = 0; exact < 2; exact++) {
		struct pair p = pair(exact ? BOTH_EXACT : IN_DUPLEX);
		struct thread threads[4];

		CHECK(status(p.b).flags & SNA_F_FULL_DUPLEX);
		/* More than the buffers hold, so neither could finish by itself. */
		start(&threads[0], call_send_all, p.a);
		start(&threads[1], call_send_all, p.b);
		start(&threads[2], call_receive_all, p.a);
		start(&threads[3], call_receive_all, p.b);
		for (int i = 0; i < 4; i++)
			EQ(join(&threads[i]), i < 2 ? 0 : RECORDS);
		EQ(status(p.a).state, SNA_STATE_RESET);
		EQ(status(p.b).state, SNA_STATE_RESET);
	}
	EVENTUALLY(!conversations());
}

CASE(each_side_ends_its_own_direction)
{
	int listener = listen_on("T", 0), a = dial("T", IN_DUPLEX), b = take(listener);

	say(b, "greeting", 0);
	hear(a, "greeting");
	EQ(ready(a), POLLOUT);
	EQ(shutdown(a, SHUT_WR), 0);
	EQ(shutdown(a, SHUT_WR), 0);
	EQ(status(a).state, SNA_STATE_RECEIVE_ONLY);
	FAILS(send(a, "x", 1, MSG_NOSIGNAL), EPIPE);
	await(b, POLLRDHUP);
	hear_rc(b, SNA_RC_DEALLOCATED_NORMAL);
	hear_rc(b, SNA_RC_DEALLOCATED_NORMAL);
	EQ(status(b).state, SNA_STATE_SEND_ONLY);
	say(b, "answer", 0);
	close(b);
	hear(a, "answer");
	hear_end(a, SNA_RC_DEALLOCATED_NORMAL);
}

CASE(verbs_of_the_turn_are_refused)
{
	static const int verbs[] = {
		SNA_VERB_CONFIRM, SNA_VERB_PREPARE_TO_RECEIVE, SNA_VERB_REQUEST_TO_SEND,
		SNA_VERB_SYNCPT,
	};
	struct pair p = pair(BOTH_EXACT);

	EACH(name, verbs)
		EQ(verb(p.a, *name, 0), SNA_RC_PARAMETER_CHECK);
	FAILS(connect_to(new_socket(IN_DUPLEX | CONFIRM), address("", "T")), EINVAL);
}

CASE(an_error_keeps_its_place_among_the_data)
{
	struct pair p = pair(BOTH_EXACT);

	say(p.b, "unharmed", 0);
	say(p.a, "before", MSG_MORE);
	set_log(p.a, "why");
	EQ(verb(p.a, SNA_VERB_SEND_ERROR, 0), SNA_RC_OK);
	say(p.a, "after", 0);
	hear(p.b, "before");
	hear_rc(p.b, SNA_RC_PROG_ERROR_PURGING);
	has_partner_log(p.b, "why");
	hear(p.b, "after");
	hear(p.a, "unharmed");
	EQ(status(p.b).state, SNA_STATE_SEND_RECEIVE);
}

static void enter(struct pair p, int state)
{
	if (state == SNA_STATE_SEND_RECEIVE)
		return;
	EQ(shutdown(state == SNA_STATE_SEND_ONLY ? p.b : p.a, SHUT_WR), 0);
	hear_rc(state == SNA_STATE_SEND_ONLY ? p.a : p.b, SNA_RC_DEALLOCATED_NORMAL);
	EQ(status(p.a).state, state);
}

CASE(each_abend_from_each_state)
{
	static const int states[] = {
		SNA_STATE_SEND_RECEIVE, SNA_STATE_SEND_ONLY, SNA_STATE_RECEIVE_ONLY,
	};
	static const int codes[] = { SNA_RC_ABEND_PROG, SNA_RC_ABEND_SVC, SNA_RC_ABEND_TIMER };

	EACH(state, states) {
		for (int i = 0; i < 2 * ARRAY_SIZE(codes); i++) {
			bool partner_spoke = i % 2;
			struct pair p = pair(BOTH_EXACT);

			context("state %d, abend %d, data %d", *state, i / 2, partner_spoke);
			if (partner_spoke) {
				say(p.b, "hello", 0);
				hear(p.a, "hello");
			}
			enter(p, *state);
			if (*state != SNA_STATE_RECEIVE_ONLY)
				say(p.a, "last", MSG_MORE);
			set_log(p.a, "why");
			EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG + i / 2), 0);
			EQ(status(p.a).state, SNA_STATE_RESET);

			if (*state != SNA_STATE_SEND_ONLY) {
				await(p.b, POLLRDHUP);
				settle();
				EQ(verb(p.b, SNA_VERB_FLUSH, 0), codes[i / 2]);
			}
			if (*state != SNA_STATE_RECEIVE_ONLY) {
				hear(p.b, "last");
				hear_rc(p.b, codes[i / 2]);
				has_partner_log(p.b, "why");
			}
			EQ(status(p.b).state, SNA_STATE_RESET);
			close(p.a);
			close(p.b);
		}
	}
	EVENTUALLY(!conversations());
}

CASE(an_abend_wakes_all_four_calls)
{
	struct pair p = pair(IN_DUPLEX);
	struct thread reader, writer;

	start_blocked(&reader, call_read, p.b);
	start_blocked(&writer, call_flood, p.b);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	EQ(join(&reader), -ECONNRESET);
	EQ(join(&writer), -ECONNRESET);

	p = pair(IN_DUPLEX);
	start_blocked(&reader, call_read, p.a);
	start_blocked(&writer, call_flood, p.a);
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	EQ(join(&reader), -ECANCELED);
	EQ(join(&writer), -ECANCELED);
}

CASE(data_that_nobody_reads_spoils_the_end)
{
	struct pair p = pair(IN_DUPLEX);

	say(p.b, "unread", 0);
	await(p.a, POLLIN);
	close(p.a);
	hear_end(p.b, SNA_RC_ABEND_SVC);

	p = pair(IN_DUPLEX);
	close(p.a);
	hear_rc(p.b, SNA_RC_DEALLOCATED_NORMAL);
	say(p.b, "too late", 0);
	await(p.b, POLLERR);
	FAILS(write(p.b, "x", 1), ECONNABORTED);
}

CASE(a_refusal_is_named_by_receive)
{
	int fd;

	listen_on("OTHER", 0);
	fd = dial("NONE", EXACT | IN_DUPLEX);
	await(fd, POLLRDHUP);
	EQ(verb(fd, SNA_VERB_FLUSH, 0), SNA_RC_ALLOCATION_ERROR);
	EQ(status(fd).state, SNA_STATE_RECEIVE_ONLY);
	hear_end(fd, SNA_RC_TP_UNKNOWN);
}

static long call_expedite(int fd)
{
	return send(fd, "second", 6, MSG_OOB);
}

static long call_read_expedited(int fd)
{
	char data[SNA_EXPEDITED_MAX];

	return recv(fd, data, sizeof(data), MSG_OOB);
}

CASE(expedited_data_passes_a_full_queue)
{
	for (int duplex = 0; duplex < 2; duplex++) {
		struct pair p = pair(duplex ? IN_DUPLEX : 0);
		char data[SNA_EXPEDITED_MAX + 1] = {};
		struct thread thread;

		fill_up(p.a);
		FAILS(send(p.a, data, 0, MSG_OOB), EMSGSIZE);
		FAILS(send(p.a, data, sizeof(data), MSG_OOB), EMSGSIZE);
		FAILS(recv(p.b, data, sizeof(data), MSG_OOB | MSG_DONTWAIT), EAGAIN);
		say(p.a, "urgent", MSG_OOB);
		FAILS(send(p.a, "x", 1, MSG_OOB | MSG_DONTWAIT), EAGAIN);
		start_blocked(&thread, call_expedite, p.a);

		await(p.b, POLLRDBAND);
		EQ(!!(ready(p.b) & POLLPRI), duplex);
		CHECK(status(p.b).flags & SNA_F_EXPEDITED);
		FAILS(recv(p.b, data, 5, MSG_OOB), ENOSPC);
		EQ(recv(p.b, data, 6, MSG_OOB | MSG_PEEK), 6);
		EQ(recv(p.b, data, 6, MSG_OOB), 6);
		EQ(strcmp(data, "urgent"), 0);
		EQ(join(&thread), 6);
		EQ(call_read_expedited(p.b), 6);

		/* Against the turn too */
		say(p.b, "back", MSG_OOB);
		EQ(call_read_expedited(p.a), 4);
		start_blocked(&thread, call_read_expedited, p.a);
		close(p.b);
		EQ(join(&thread), -ESHUTDOWN);
	}
}

CASE(unread_expedited_data_does_not_block_the_session)
{
	int listener = listen_on("T", 0);

	FAILS(send(new_socket(0), "x", 1, MSG_OOB), ENOTCONN);
	for (int i = 0; i < 2; i++) {
		int a = dial("T", EXACT), b;

		say(a, "first", MSG_OOB);
		b = take(listener);
		await(b, POLLRDBAND);
		close(a);
		hear_end(b, SNA_RC_DEALLOCATED_NORMAL);
		close(b);
	}
}

CASE(a_local_partner_gets_log_data_from_receive_only)
{
	struct pair p = pair(IN_DUPLEX);

	say(p.b, "this could be refused, with no room for text", 0);
	EQ(shutdown(p.a, SHUT_WR), 0);
	set_log(p.a, "why");
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	settle();
	FAILS(write(p.b, "x", 1), ECONNRESET);
	has_partner_log(p.b, has_far_host ? "" : "why");
}

TEST_HARNESS_MAIN
