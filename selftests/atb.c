// SPDX-License-Identifier: GPL-2.0
/* libatb's conversation services. */
#include "atb/rig.h"
#include "lib/case.h"

CASE(every_verb)
{
	long type = ATB_PREP_TO_RECEIVE_CONFIRM, locks = ATB_LOCKS_LONG;
	int partner = ALLOCATED(&m, .sync_level = 1);

	EQ(mvs_send(&m, 0, "held", 4), 0);
	CHECK(!(ready(partner) & POLLIN));
	EQ(mvs_send(&m, 1, "flushed", 7), 0);
	EQ(m.rts, 0);
	hear(partner, "held");
	hear(partner, "flushed");

	EQ(verb(partner, SNA_VERB_REQUEST_TO_SEND, 0), 0);
	EQ(mvs_call(atbcfm, with_ecb(&m), &m.rts), 0);
	hear_status(partner, SNA_RECEIVED_CONFIRM);
	EQ(verb(partner, SNA_VERB_CONFIRMED, 0), 0);
	EQ(posted(&m), 0);
	EQ(m.rts, 1);

	EQ(mvs_send_error(&m, 1), 0);
	hear_rc(partner, 21);
	EQ(mvs_call(atbptr, with_ecb(&m), &type, &locks), 0);
	hear_status(partner, SNA_RECEIVED_CONFIRM_SEND);
	EQ(verb(partner, SNA_VERB_CONFIRMED, 0), 0);
	EQ(verb(partner, SNA_VERB_CONFIRM, 0), SNA_RC_INCOMPLETE);
	EQ(posted(&m), 0);

	/* A status alone leaves the length as it was. */
	EQ(mvs_receive(&m), 0);
	CHECK(m.status == 2 && m.data == 0 && m.len == sizeof(m.bytes));
	EQ(mvs_call(atbrts, &m), 0);
	await(partner, POLLPRI);
	EQ(mvs_call(atbcfmd, &m), 0);
	EQ(outcome(partner), 0);

	EQ(verb_with(partner, (struct sna_verb){ SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH },
		     "reply", 5, 0, NULL), 0);
	EQ(mvs_receive(&m), 0);
	CHECK(m.status == 1 && m.data == 2 && m.len == 5 && !memcmp(m.bytes, "reply", 5));
	EQ(mvs_send(with_ecb(&m), 4, "last", 4), 0);
	hear(partner, "last");
	EQ(status(partner).state, SNA_STATE_CONFIRM_DEALLOCATE);
	EQ(verb(partner, SNA_VERB_CONFIRMED, 0), 0);
	EQ(posted(&m), 0);
	EQ(state_of(&m), -24);
}

/* Each result has a guard behind it, or starts with every bit set. */
CASE(integers_of_each_width)
{
	int partner = RECEIVING(&m), narrow[] = { 9, -1 }, rc[] = { -1, -1 }, zero = 0;
	long fill = ATB_FILL_BUFFER, data = -1, huge = 1L << 32;
	int status = -1, rts = -1, type[] = { -1, -1 };
	void (*plain)(const void *, int *, int *) = ATBGETT;

	atbrcvi(m.id, &fill, narrow, &zero, m.bytes, &status, &data, &rts, rc);
	EQ(rc[0], 28);
	say(partner, "first", MSG_MORE);
	say(partner, "second", 0);
	ATBRCVW(m.id, &fill, narrow, &zero, m.bytes, &status, &data, &rts, (char *)&zero, rc);
	CHECK(rc[0] == 0 && rc[1] == -1 && narrow[0] == 5 && narrow[1] == -1);
	CHECK(data == 2 && status == 0 && rts == 0);
	plain(m.id, type, rc);
	CHECK(type[0] == 1 && type[1] == -1 && rc[0] == 0 && rc[1] == -1);
	EQ(mvs_deallocate(&m, huge + ATB_DEALLOCATE_ABEND), 24);
}

CASE(cobol_fields)
{
	static const char * const builds[] = { "default", "ibm", "native" };
	int listener = listen_on("COBOL", 0);

	EACH(build, builds) {
		pid_t pid = spawn();

		if (!pid) {
			int fd = take(listener);

			hear(fd, "ping");
			say(fd, "reply", MSG_MORE);
			hear_end(fd, SNA_RC_DEALLOCATED_NORMAL);
			_exit(0);
		}
		shell("{ LD_LIBRARY_PATH=\"$BUILD\"/lib \"$BUILD\"/selftests/atb.d/client-%s; "
		      "echo exit $?; } | sed -E 's/=0*(.)/=\\1/' | xargs", *build);
		context("%s: %s", *build, output);
		EQ(strcmp(output, "rc=0 rc=0 posted rc=0 posted reply OK rc=24 rc=0 exit 0\n"), 0);
		EQ(reap(pid), 0);
	}
}

CASE(ecb_in_a_programs_own_structure)
{
	long ecb = 0, notify[] = { 1, (long)&ecb }, type = 2, rc = -1;
	int partner = ALLOCATED(&m, .sync_level = 1);
	void *list[] = { &other.ecb, NULL, &ecb };

	atbdeal(m.id, &type, notify, &rc);
	EQ(rc, 0);
	FAILS(atb_wait(list, 3, 0), ETIMEDOUT);
	FAILS(atb_wait(list, 3, 20), ETIMEDOUT);
	FAILS(atb_wait(list, 0, 0), EINVAL);
	EQ(mvs_call(atbflus, &m), 25);
	CHECK(explains(&m, "ATBFLUS", "outstanding"));

	hear_status(partner, SNA_RECEIVED_CONFIRM_DEALLOCATE);
	EQ(verb(partner, SNA_VERB_SEND_ERROR, 0), 0);
	EQ(atb_wait(list, 3, -1), 2);
	EQ(ecb, 0x40000000 + 22);
	EQ(rc, 0);
	atb_post(&other.ecb, 7);
	EQ(atb_wait(list, 3, 0), 0);
}

CASE(long_record_in_the_background)
{
	static char sent[2000000], received[sizeof(sent)];
	int partner = ALLOCATED(&m);
	struct sna_result result;

	for (size_t i = 0; i < sizeof(sent); i++)
		sent[i] = i % 251;
	EQ(mvs_send(with_ecb(&m), 1, sent, sizeof(sent)), 0);
	EQ(m.ecb, 0);
	EQ(receive(partner, received, sizeof(received), 0, &result), sizeof(sent));
	EQ(result.data, SNA_DATA_COMPLETE);
	EQ(memcmp(sent, received, sizeof(sent)), 0);
	EQ(posted(&m), 0);
}

CASE(atbdeal_types_and_states)
{
	static const struct {
		long sync_level, type, rc, partner;
	} rows[] = {
		{ 0, 0, 0, 18 }, { 0, 1, 0, 18 }, { 0, 2, 24 }, { 0, 3, 0, 17 }, { 0, 4, 24 },
		{ 0, -1, 24 }, { 1, 1, 0, 18 }, { 1, 3, 0, 17 },
	};
	int partner;

	EACH(row, rows) {
		context("level %ld, type %ld", row->sync_level, row->type);
		partner = ALLOCATED(&m, .sync_level = row->sync_level);
		EQ(mvs_deallocate(&m, row->type), row->rc);
		EQ(state_of(&m), row->rc ? 3 : -24);
		if (!row->rc)
			hear_rc(partner, row->partner);
	}
	RECEIVING(&m, .sync_level = 1);
	for (long type = 0; type < 3; type++)
		EQ(mvs_deallocate(&m, type), 25);
	EQ(state_of(&m), 4);

	ALLOCATED(&m, .basic = true);
	EQ(mvs_send(&m, 0, RECORD, 3), 0);
	EQ(mvs_deallocate(&m, 1), 25);
	EQ(mvs_send(&m, 0, "i", 1), 0);
	catch_messages();
	break_system_call(SYS_sendmsg, ENOBUFS);
	EQ(mvs_deallocate(&m, 1), 20);
	CHECK(has_said("No buffer space") && explains(&m, "ATBDEAL", "No buffer space"));
}

static long call_atbdeal(int type)
{
	return mvs_deallocate(&m, type);
}

CASE(atbdeal_without_an_ecb_waits)
{
	for (int agrees = 0; agrees < 2; agrees++) {
		int partner = ALLOCATED(&m, .sync_level = 1);
		struct thread caller;

		start_blocked(&caller, call_atbdeal, ATB_DEALLOCATE_CONFIRM);
		hear_status(partner, SNA_RECEIVED_CONFIRM_DEALLOCATE);
		EQ(verb(partner, agrees ? SNA_VERB_CONFIRMED : SNA_VERB_SEND_ERROR, 0), 0);
		EQ(join(&caller), agrees ? 0 : 22);
		EQ(state_of(&m), agrees ? -24 : 4);
	}
}

CASE(atbdeal_return_codes)
{
	static const struct {
		unsigned int sense, rc;
	} answers[] = {
		{ 0x10086034,  3 }, { 0x10086032,  5 }, { 0x080f6051,  6 }, { 0x10086041,  8 },
		{ 0x10086021,  9 }, { 0x084c0000, 10 }, { 0x084b6031, 11 }, { 0x08640000, 17 },
		{ 0x08890000, 22 }, { 0x1008600b, 26 }, { 0, 27 },	    { 0x08640001, 30 },
		{ 0x08640002, 31 }, { 0x08890100, 33 },
	};

	EACH(answer, answers) {
		bool goes_on = answer->rc == 22 || answer->rc == 33;
		struct peer peer = peer_open(0);
		char error[64];

		context("code %u", answer->rc);
		allocate_to_peer(&peer, 1);
		EQ(mvs_deallocate(with_ecb(&m), answer->rc % 2 ? 0 : 2), 0);
		hears(&peer, 1, "0b a0 01" ATTACH_CONFIRM);
		EQ(m.ecb, 0);
		if (answer->sense) {
			sprintf(error, "%s 07 07 %08x 00", goes_on ? "0a 90 00" : "0b 80 01",
				answer->sense);
			says(&peer, FIRST_BRACKET, "87 b0 00 08460000");
			says(&peer, 1, error);
		}
		peer_close(&peer);
		EQ(posted(&m), answer->rc);
		EQ(extract(&m), 0);
		EQ(why.sense, answer->sense);
		EQ(state_of(&m), goes_on ? 4 : -24);
	}
}

CASE(bad_parameters_are_named)
{
	static const struct {
		struct allocation allocation;
		long rc;
		const char *text;
	} rows[] = {
		{ { "T", .sync_level = 3 }, 24, "Sync_level" },
		{ { "T", .return_control = 2 }, 24, "Return_control" },
		{ { "T", .security = 1 }, 24, "Security_type" },
		{ { "T", .minutes = 1441 }, 24, "timeout" },
		{ { "T", .sym_dest = "MISSING " }, 24, "Sym_dest_name" },
		{ { "T234567890123456789012345678901234567890123456789012345678901234X" }, 24,
		  "TP_name_length" },
		{ { "" }, 19, "name" },
		{ { "T", .mode = "NOMODE" }, 19, "name" },
		{ { "T", .local_lu = "NOLU" }, 19, "name" },
		{ { "T", "NO.WHERE" }, 1, "unknown" },
	};
	long fill = 2, one = 1, zero = 0, rc;

	EACH(row, rows) {
		context("row %td", row - rows);
		EQ(mvs_allocate(&m, row->allocation), row->rc);
		CHECK(explains(&m, "ATBALC6", row->text));
		EQ(state_of(&m), -24);
		CHECK(explains(&m, "ATBGTA2", "Conversation_id"));
	}
	ALLOCATED(&m);
	EQ(extract(&m), 4);
	EQ(extract(&other), 8);
	CHECK(mvs_send(&m, 5, "", 0) == 24 && explains(&m, "ATBSEND", "Send_type"));
	CHECK(mvs_send(&m, 0, "", -1) == 24 && explains(&m, "ATBSEND", "length"));
	CHECK(mvs_send(&m, 0, NULL, 1) == 24 && explains(&m, "ATBSEND", "data"));
	CHECK(mvs_send_error(&m, 2) == 24 && explains(&m, "ATBSERR", "Error_direction"));
	CHECK(mvs_call(atbptr, &m, &one, &one) == 24 && explains(&m, "ATBPTR", "Locks"));
	atbrcvi(m.id, &fill, &one, &zero, m.bytes, &m.status, &m.data, &m.rts, &rc);
	CHECK(rc == 24 && explains(&m, "ATBRCVI", "Fill"));
	atbrcvi(m.id, &zero, &one, &one, m.bytes, &m.status, &m.data, &m.rts, &rc);
	CHECK(rc == 24 && explains(&m, "ATBRCVI", "Access_token"));
	for (int type = 1; type <= 2; type++) {
		m.notify = (struct atb_notify){ type };
		CHECK(mvs_deallocate(&m, 3) == 24 && explains(&m, "ATBDEAL", "Notify_type"));
	}
	EQ(state_of(&m), 3);
	EQ(extract(&m), 4);
}

CASE(error_extract_outlives_the_conversation)
{
	int partner = RECEIVING(&m);

	EQ(setsockopt(partner, SOL_SNA, SNA_LOG_VARIABLE, OOPS, sizeof(OOPS) - 1), 0);
	EQ(verb(partner, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), 0);
	EQ(mvs_receive(&m), 17);
	CHECK(explains(&m, "ATBRCVW ", "08640000"));
	CHECK(!strcmp(why.log, "Oops") && !strcmp(why.product_set, "PSI"));
}

CASE(allocate_and_attributes)
{
	char partner[17], mode[8], correlator[8], luw[26], tp[64], lu[17], user[10], profile[10];
	long type = 0, sync_level = 1, len = 0, zero = 0, none = 100, two = 2, state, timeout, rc;
	int listener = listen_on("FROMSIDE", 0), fd;
	char token[80];

	atbgetp(&len, tp, lu, user, profile, luw, &rc);
	EQ(rc, 25);
	EQ(shell("sna lu add NET.SECOND && echo 'side DEST partner NET.SECOND mode \"#INTER\" "
		 "tp FROMSIDE' >/tmp/atb.side"), 0);
	setenv("SNA_SIDE_INFO", "/tmp/atb.side", true);
	atbalc5(&type, "DEST    ", "", "        ", &zero, "", &zero, &sync_level, &none, "", "", "",
		"", m.id, &zero, OWN_TP, "SECOND  ", &two, &rc);
	EQ(rc, 0);
	atbgta6(m.id, partner, mode, &sync_level, correlator, luw, &len, tp, lu, &type, user,
		profile, token, &state, &timeout, &rc);
	CHECK(rc == 0 && type == 0 && sync_level == 1 && state == 3 && timeout == 120 && len == 8);
	CHECK(!memcmp(partner, "NET.SECOND       ", 17) && !memcmp(mode, "#INTER  ", 8));
	CHECK(!memcmp(tp, "FROMSIDE ", 9) && !memcmp(lu, "SECOND  ", 8));
	atbgetp(&len, tp, lu, user, profile, luw, &rc);
	CHECK(rc == 0 && len == 0 && !memcmp(lu, "NET.SECOND       ", 17));
	EQ(mvs_call(atbflus, &m), 0);
	fd = take(listener);
	CHECK(status(fd).conv_type == SNA_CONV_BASIC && status(fd).sync_level == SNA_SYNC_CONFIRM);

	/* The older forms, and a caller's names in place of the side information's */
	len = 1;
	atballc(&type, "DEST    ", "", "#BATCH", &len, "X", &zero, &zero, &none, "", "", "", "",
		m.id, &zero, OWN_TP, &rc);
	EQ(rc, 0);
	atbalc2(&type, "", "", "", &len, "X", &zero, &zero, &none, "", "", "", "", other.id, &zero,
		OWN_TP, "NOLU", &rc);
	EQ(rc, 19);
	atbsto5(m.id, &two, &rc);
	atbgta6(m.id, partner, mode, &sync_level, correlator, luw, &len, tp, lu, &type, user,
		profile, token, &state, &timeout, &rc);
	CHECK(rc == 0 && !memcmp(mode, "#BATCH  ", 8) && !memcmp(tp, "X ", 2) && timeout == 120);
}

CASE(user_id_and_password_are_sent)
{
	struct allocation secure = {
		"T", PEER_LU, .security = 102, .user = "AB        ", .password = "C         ",
	};
	struct peer peer = peer_open(0);

	peer_allow_passwords();
	EQ(mvs_allocate(with_ecb(&m), secure), 0);
	peer_hears_bind(&peer);
	says_expedited(&peer, 0, "eb 80 00 31 00 13 07 b0 b0 50 b1 08 08 b7 85 88 08 06 02"
		       "00 00 00 00 00 00 00 10 20 00 00 00 0e 00 01 02 0a 05" TEST_PEER "00 00");
	EQ(posted(&m), 0);
	EQ(mvs_deallocate(&m, 1), 0);
	peer_next(&peer);
	CHECK(memmem(peer.piu, peer.len, "\x03\x02\xc1\xc2", 4));
	CHECK(memmem(peer.piu, peer.len, "\x02\x01\xc3", 3));
}

static long call_atbgetc(int unused)
{
	long rc = -1;

	atbgetc(m.id, &m.data, m.bytes, m.bytes + 17, &m.status, m.bytes + 25, &rc);
	return rc;
}

CASE(get_conversation_comes_once)
{
	char tp[64], lu[17], user[10], luw[26];
	struct thread thread;
	long len, rc;
	int client;

	setenv("APPCTPN", "INBOUND", true);
	EQ(mvs_register(&queue, "INBOUND", "", ""), 0);
	start_blocked(&thread, call_atbgetc, 0);
	EQ(pthread_cancel(thread.id), 0);
	join(&thread);
	start_blocked(&thread, call_atbgetc, 0);
	client = dial("INBOUND", CONFIRM);
	say(client, "hi", 0);
	EQ(join(&thread), 0);
	CHECK(m.data == 1 && m.status == 1 && !memcmp(m.bytes, "LOCAL.LINUX              ", 25));
	atbgetp(&len, tp, lu, user, user, luw, &rc);
	CHECK(rc == 0 && len == 7 && !memcmp(tp, "INBOUND ", 8) && !memcmp(lu, "LOCAL.LINUX ", 12));
	EQ(call_atbgetc(0), 25);
	EQ(mvs_receive(&m), 0);

	EQ(mvs_clean_up_tp(OWN_TP, 1), 0);
	say(dial("INBOUND", 0), "hi", 0);
	EQ(call_atbgetc(0), 0);
}

CASE(ids_are_shared_with_cpic)
{
	int listener = listen_on("T", EXACT), partner;
	struct cid c = cm_init("T");

	EQ(cm(cmallc, &c), CM_OK);
	memcpy(m.id, c.id, sizeof(m.id));
	EQ(mvs_send(&m, 1, "mvs", 3), 0);
	partner = take(listener);
	hear(partner, "mvs");
	EQ(mvs_deallocate(&m, 3), 0);
	EQ(cm(cmflus, &c), CM_PROGRAM_PARAMETER_CHECK);
	close(listener);

	partner = ALLOCATED(&m, .sync_level = 1, .basic = true);
	memcpy(c.id, m.id, sizeof(m.id));
	EQ(cm_get(cmect, &c), CM_BASIC_CONVERSATION);
	EQ(cm_get(cmesl, &c), CM_CONFIRM);
	EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_FLUSH), CM_OK);
	EQ(cm(cmdeal, &c), CM_OK);
	hear_rc(partner, 18);
	EQ(state_of(&m), -24);
}

/* The limit is on a call. A conversation that is merely idle lives on. */
CASE(timeouts)
{
	struct mvs idle = {}, allocating = {}, accepting = {};
	int partners[] = { RECEIVING(&other, .seconds = 1), ALLOCATED(&m, .sync_level = 1) };
	long zero = 0, one = 1, sixty = 60, rc;
	struct peer peer = peer_open(0);
	long long since;

	ALLOCATED(&idle, .seconds = 1);
	atbsto6(m.id, &zero, &sixty, &rc);
	EQ(rc, 24);
	atbsto6(m.id, &zero, &one, &rc);
	EQ(rc, 0);
	EQ(mvs_register(&queue, "QUEUE", "", ""), 0);

	since = tick_ms();
	EQ(mvs_receive_allocate(with_ecb(&accepting), &queue, 3, 1), 0);
	EQ(mvs_allocate(with_ecb(&allocating), (struct allocation){ "T", PEER_LU, .seconds = 1 }),
	   0);
	EQ(mvs_receive(with_ecb(&other)), 0);
	EQ(mvs_deallocate(&m, 2), 31);
	CHECK(now_ms() - since >= 1000 && explains(&m, "ATBDEAL", "time limit"));
	EQ(posted(&other), 31);
	EQ(posted(&allocating), 31);
	CHECK(posted(&accepting) == 16 && accepting.reason == ATBCTS_NO_ALLOC_TO_RECEIVE);
	await(partners[0], POLLRDHUP);
	hear_rc(partners[0], 31);
	EQ(mvs_send(&idle, 1, "alive", 5), 0);
	peer_close(&peer);
}

CASE(post_on_receipt_until_cancelled)
{
	int partner = ALLOCATED(&m), cancelled;

	EQ(post_on_receipt(&m, &m.ecb), 25);
	partner = RECEIVING(&m, .basic = true);
	EQ(post_on_receipt(&m, &m.ecb), 0);
	EQ(send(partner, RECORD, 3, 0), 3);
	EQ(mvs_call(atbrts, &m), 0);
	let_posts_happen();
	EQ(m.ecb, 0);
	say(partner, "i", 0);
	EQ(posted(&m), 0);
	CHECK(mvs_receive(&m) == 0 && m.len == 4);

	EQ(post_on_receipt(&m, &cancelled), 0);
	EQ(mvs_receive(with_ecb(&m)), 0);
	EQ(send(partner, RECORD, 4, 0), 4);
	EQ(posted(&m), 0);
	EQ(post_on_receipt(&m, &m.ecb), 0);
	close(partner);
	EQ(posted(&m), 0);
	EQ(mvs_receive(&m), 18);
	EQ(cancelled, 0);

	/* On z/OS this abend may hang. */
	partner = RECEIVING(&m);
	EQ(post_on_receipt(&m, &cancelled), 0);
	EQ(mvs_deallocate(&m, 3), 0);
	let_posts_happen();
	EQ(cancelled, 0);
}

static long unregister(const void *token)
{
	long notify = 0, rc = -1;

	atbura2(&notify, token, &queue.reason, &rc);
	return rc;
}

CASE(allocate_queues)
{
	struct mvs again = {};
	long number, rc;
	int client;

	catch_messages();
	EQ(mvs_register(&queue, "", "", ""), 8);
	EQ(queue.reason, ATBCTS_TP_NAME_NOT_SPECIFIED);
	CHECK(mvs_register(&queue, "A B", "", "") == 8 && queue.reason == ATBCTS_INVAL_TP_NAME);
	CHECK(mvs_register(&queue, "Q", "NOLU", "") == 16 && queue.reason == ATBCTS_INVAL_LOCAL_LU);
	CHECK(mvs_register(&queue, "Q", "", "A.B") == 16 && queue.reason == ATBCTS_NOT_SUPPORTED);
	CHECK(mvs_register(with_ecb(&queue), "Q", "", "*") == 0 && posted(&queue) == 0);
	CHECK(mvs_register(&again, "Q", "", "") == 4 && again.reason == ATBCTS_ALREADY_REGISTERED);
	EQ(memcmp(again.id, queue.id, sizeof(queue.id)), 0);
	atbqaq2(&m.notify, queue.id, &number, m.bytes, m.bytes, &number, &number, m.bytes, m.bytes,
		&m.reason, &rc);
	CHECK(rc == 16 && m.reason == ATBCTS_NOT_SUPPORTED);

	EQ(mvs_receive_allocate(&m, &queue, 1, 0), 16);
	EQ(m.reason, ATBCTS_NO_ALLOC_TO_RECEIVE);
	EQ(mvs_receive_allocate(&m, &queue, 3, 0), 8);
	EQ(m.reason, ATBCTS_INVAL_TIMEOUT_VALUE);
	EQ(mvs_receive_allocate(&m, &queue, 4, 0), 8);
	EQ(mvs_receive_allocate(with_ecb(&m), &queue, 2, 0), 0);
	EQ(mvs_receive_allocate(with_ecb(&other), &queue, 2, 0), 0);
	client = dial("Q", CONFIRM);
	say(client, "hi", 0);
	EQ(posted(&m), 0);
	CHECK(m.reason == 0 && m.data == 1 && m.status == 1);
	EQ(memcmp(m.bytes, "LOCAL.LINUX ", 12), 0);

	EQ(unregister(queue.id), 0);
	CHECK(posted(&other) == 16 && other.reason == ATBCTS_REQUEST_CANCELLED);
	CHECK(mvs_receive(&m) == 0 && m.len == 2);
	CHECK(unregister(queue.id) == 8 && queue.reason == ATBCTS_INVAL_ALLOC_QUEUE_TOKEN);
	EQ(mvs_receive_allocate(&m, &queue, 1, 0), 8);
	EQ(unregister(OWN_TP), 4);
	EQ(mvs_register(&queue, "Q", "", ""), 0);
	EQ(unregister(OWN_TP), 0);
	client = dial("Q", EXACT);
	hear_rc(client, 9);
}

static long call_echo(int serves)
{
	for (int i = 0; i < 10; i++) {
		struct mvs conv = {};

		if (serves) {
			EQ(mvs_receive_allocate(&conv, &queue, 2, 0), 0);
			CHECK(mvs_receive(with_ecb(&conv)) == 0 && posted(&conv) == 0);
			EQ(mvs_send(&conv, 4, conv.bytes, conv.len), 0);
		} else {
			pid_t self = gettid();

			EQ(mvs_allocate(&conv, (struct allocation){ "Q" }), 0);
			EQ(mvs_send(&conv, 3, &self, sizeof(self)), 0);
			CHECK(mvs_receive(with_ecb(&conv)) == 0 && posted(&conv) == 18);
			CHECK(!memcmp(conv.bytes, &self, sizeof(self)) && extract(&conv) == 0);
		}
	}
	return 0;
}

CASE(threads)
{
	struct thread threads[6];

	EQ(mvs_register(&queue, "Q", "", ""), 0);
	EACH(thread, threads)
		start(thread, call_echo, (thread - threads) % 2);
	EACH(thread, threads)
		EQ(join(thread), 0);
}

CASE(not_active)
{
	catch_messages();
	break_system_call(SYS_socket, EAFNOSUPPORT);
	CHECK(mvs_allocate(&m, (struct allocation){ "T" }) == 20 && has_said("modprobe sna"));
	CHECK(extract(&m) == 64 && has_said("modprobe sna"));
	CHECK(mvs_deallocate(&m, 0) == 20 && has_said("modprobe sna"));
	CHECK(call_atbgetc(0) == 20 && has_said("modprobe sna"));
	CHECK(mvs_register(&queue, "Q", "", "") == 64 && has_said("modprobe sna"));
	CHECK(mvs_clean_up(0, 0) == 44 && has_said("modprobe sna"));
	CHECK(mvs_clean_up_tp(OWN_TP, 0) == 44 && has_said("modprobe sna"));
	CHECK(appccmd_abndtime(&(struct appccmd_rpl){}) == 0x78 && has_said("modprobe sna"));
}

/* Until the server listens, the client is refused. */
CASE(examples)
{
	static const char transfer[] =
		"{ \"$BUILD\"/examples/atb_server FILES >%s; echo server $?; } 2>&1 & "
		"while \"$BUILD\"/examples/atb_client FILES /bin/bash 2>/tmp/said; status=$?; "
		"grep -q 'code 9' /tmp/said; do sleep 0.1; done; wait; cat /tmp/said; echo $status";

	shell(transfer, "/tmp/atb.copy");
	CHECK(shows("server 0\n0\n"));
	EQ(shell("cmp /bin/bash /tmp/atb.copy"), 0);
	shell(transfer, "/dev/full");
	CHECK(shows("server 1\n") && shows("code 30: The partner TP died") && shows("\n1\n"));
}

TEST_HARNESS_MAIN
