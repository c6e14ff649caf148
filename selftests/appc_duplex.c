// SPDX-License-Identifier: GPL-2.0
/* libappc: full duplex and expedited data. */
#include "lib/appc_helpers.h"
#include "lib/case.h"

#define LOG_VARIABLE	"\x00\x0c\x12\xe1\x00\x02\x00\x06\xd6\xd6\xd7\xe2"	/* "OOPS" */
#define RECORDS		200
#define RECORD_SIZE	4000

#define EXPEDITE(ap, text)	VCB(ap, send_expedited_data, AP_B_SEND_EXPEDITED_DATA, \
				    .dptr = (void *)(text), .dlen = strlen(text))
#define FETCH(ap, ...)	VCB(ap, receive_expedited_data, AP_B_RECEIVE_EXPEDITED_DATA, __VA_ARGS__)

static struct ap ends[2], *client = &ends[0], *server = &ends[1];

static struct allocate duplex_attach(const char *tp, int type)
{
	struct allocate attach;

	*client = ap_start_at("", type);
	client->opext |= AP_FULL_DUPLEX_CONVERSATION;
	attach = ap_attach(client, tp, AP_NONE);
	attach.duplex_type = AP_FULL_DUPLEX;
	return attach;
}

static void connect_both(int type)
{
	struct receive_allocate vcb;

	*server = ap_connect(client, duplex_attach("T", type), &vcb);
	EQ(vcb.duplex_type, AP_FULL_DUPLEX);
	server->opext |= AP_FULL_DUPLEX_CONVERSATION;
}

static long send_all(int end)
{
	unsigned char record[RECORD_SIZE];

	for (int i = 0; i < RECORDS; i++) {
		memset(record, i + end, sizeof(record));
		EQ(ap_send(&ends[end], record, sizeof(record), AP_NONE), AP_OK);
	}
	return ap_deallocate(&ends[end], AP_FLUSH);
}

static long receive_all(int end)
{
	unsigned char record[RECORD_SIZE];
	struct receive_and_wait *vcb = VCB(&ends[end], receive_and_wait, AP_M_RECEIVE_AND_WAIT,
		.max_len = sizeof(record), .dptr = record);
	int count = 0;

	for (; ap_issue(vcb) == AP_OK; count++)
		CHECK(vcb->dlen == sizeof(record) && record[RECORD_SIZE - 1] == count + !end);
	EQ(ap_codes(vcb), ONLY(AP_DEALLOC_NORMAL));
	return count;
}

/* Both senders are held up before anybody receives. */
CASE(both_directions_at_once)
{
	struct thread senders[2], receivers[2];

	connect_both(AP_MAPPED);
	for (int end = 0; end < 2; end++)
		start_blocked(&senders[end], send_all, end);
	for (int end = 0; end < 2; end++)
		start(&receivers[end], receive_all, end);
	for (int end = 0; end < 2; end++) {
		EQ(join(&senders[end]), AP_OK);
		EQ(join(&receivers[end]), RECORDS);
		EQ(ap_state(&ends[end]), AP_RESET_STATE);
	}
}

CASE(each_side_deallocates)
{
	struct get_type *type;

	connect_both(AP_BASIC);
	type = VCB(server, get_type, AP_GET_TYPE);
	CHECK(ap_issue(type) == AP_OK && type->duplex_type == AP_FULL_DUPLEX);
	CHECK(ap_state(client) == AP_SEND_RECEIVE_STATE && ap_state(server) == ap_state(client));
	EQ(ap_send(client, "\0\4h", 3, AP_NONE), AP_OK);
	EQ(ap_deallocate(client, AP_FLUSH), WRONG_STATE(AP_DEALLOC_NOT_LL_BDY));
	EQ(ap_send(client, "i", 1, AP_SEND_DATA_DEALLOC_SYNC_LEVEL), AP_OK);
	EQ(ap_state(client), AP_RECEIVE_ONLY_STATE);
	EQ(ap_send(client, "\0\2", 2, AP_NONE), WRONG_STATE(AP_SEND_DATA_NOT_SEND_STATE));
	EQ(ap_deallocate(client, AP_FLUSH), WRONG_STATE(AP_DEALLOC_FLUSH_BAD_STATE));
	EQ(ISSUE(client, send_error, AP_B_SEND_ERROR), WRONG_STATE(AP_SEND_ERROR_BAD_STATE));

	EQ(ap_receive(server, 4, AP_NO).len, 4);
	EQ(ap_receive(server, 4, AP_NO).codes, ONLY(AP_DEALLOC_NORMAL));
	EQ(ap_state(server), AP_SEND_ONLY_STATE);
	EQ(ap_receive(server, 4, AP_NO).codes, WRONG_STATE(AP_RCV_AND_WAIT_BAD_STATE));
	EQ(ap_send(server, "\0\3x", 3, AP_NONE), AP_OK);
	EQ(ap_deallocate(server, AP_SYNC_LEVEL), AP_OK);
	EQ(ap_receive(client, 4, AP_NO).len, 3);
	EQ(ap_receive(client, 4, AP_NO).codes, ONLY(AP_DEALLOC_NORMAL));
	CHECK(ap_state(client) == AP_RESET_STATE && ap_state(server) == AP_RESET_STATE);
}

CASE(half_duplex_verbs_are_refused)
{
	struct allocate attach = duplex_attach("T", AP_MAPPED);

	attach.sync_level = AP_CONFIRM;
	EQ(ap_allocate(client, attach), BAD(AP_BAD_SYNC_LEVEL));
	connect_both(AP_MAPPED);
	EQ(ap_verb(client, AP_M_CONFIRM), BAD(AP_CONFIRM_INVALID_FOR_FDX));
	EQ(ap_verb(client, AP_M_CONFIRMED), BAD(AP_CONFIRMED_INVALID_FOR_FDX));
	EQ(ap_verb(client, AP_M_PREPARE_TO_RECEIVE), BAD(AP_P_TO_R_INVALID_FOR_FDX));
	EQ(ap_verb(client, AP_M_REQUEST_TO_SEND), BAD(AP_R_T_S_INVALID_FOR_FDX));
	EQ(ap_verb(client, AP_M_TEST_RTS), BAD(AP_TEST_INVALID_FOR_FDX));
	EQ(ISSUE(client, receive_and_post, AP_M_RECEIVE_AND_POST), ONLY(AP_INVALID_VERB));
	EQ(ap_send(client, "", 0, AP_SEND_DATA_CONFIRM), BAD(AP_SEND_TYPE_INVALID_FOR_FDX));
	EQ(ap_send(client, "", 0, AP_SEND_DATA_P_TO_R_FLUSH), BAD(AP_SEND_TYPE_INVALID_FOR_FDX));
	EQ(ap_deallocate(client, AP_CONFIRM_TYPE), BAD(AP_DEALLOC_BAD_TYPE));
	client->opext = AP_MAPPED;
	EQ(ap_deallocate(client, AP_FLUSH), ONLY(AP_DUPLEX_TYPE_MIXED));
	EQ(ap_state(client), AP_SEND_RECEIVE_STATE);
}

CASE(send_error_leaves_the_receive)
{
	struct receive_and_wait *pending;
	unsigned char bytes[8];
	int event = ap_event();

	connect_both(AP_MAPPED);
	pending = VCB(client, receive_and_wait, AP_M_RECEIVE_AND_WAIT, .max_len = 8, .dptr = bytes);
	EQ(ap_async(pending, event), AP_IN_PROGRESS);
	EQ(ap_receive(client, 1, AP_NO).codes, ONLY(AP_CONV_BUSY));
	EQ(ap_send(client, "one", 3, AP_NONE), AP_OK);
	EQ(ISSUE(client, send_error, AP_M_SEND_ERROR), AP_OK);
	EQ(ap_send(client, "two", 3, AP_SEND_DATA_FLUSH), AP_OK);
	ap_hear(server, "one", AP_DATA_COMPLETE);
	EQ(ap_receive(server, 8, AP_NO).codes, ONLY(AP_PROG_ERROR_PURGING));
	ap_hear(server, "two", AP_DATA_COMPLETE);
	EQ(ap_send(server, "back", 4, AP_SEND_DATA_FLUSH), AP_OK);
	EQ(ap_await(event, pending), AP_OK);
	CHECK(pending->dlen == 4 && !memcmp(bytes, "back", 4));
}

/* A partner that only sends learns of it from a verb that sends. */
static long long end_seen_by(const struct ap *ap)
{
	long long codes;

	if (ap_state(ap) != AP_SEND_ONLY_STATE)
		return ap_receive(ap, 1, AP_NO).codes;
	EVENTUALLY((codes = ap_send(ap, "\0\2", 2, AP_SEND_DATA_FLUSH)));
	return codes;
}

static void enter(int state)
{
	connect_both(AP_BASIC);
	if (state != AP_SEND_RECEIVE_STATE) {
		bool sends = state == AP_SEND_ONLY_STATE;

		EQ(ap_deallocate(sends ? server : client, AP_FLUSH), AP_OK);
		EQ(ap_receive(sends ? client : server, 1, AP_NO).codes, ONLY(AP_DEALLOC_NORMAL));
	}
	EQ(ap_state(client), state);
}

/* The partner is local, so it gets log data even from a side that has ended its direction. */
CASE(abends_in_each_state)
{
	static const struct {
		int type, primary;
	} rows[] = {
		{ AP_ABEND_PROG, AP_DEALLOC_ABEND_PROG }, { AP_ABEND_SVC, AP_DEALLOC_ABEND_SVC },
		{ AP_ABEND_TIMER, AP_DEALLOC_ABEND_TIMER },
	};

	for (int state = AP_SEND_RECEIVE_STATE; state <= AP_RECEIVE_ONLY_STATE; state++) {
		EACH(row, rows) {
			unsigned char log[sizeof(LOG_VARIABLE) - 1] = {};

			context("state %d, type %d", state, row->type);
			enter(state);
			EQ(ISSUE(server, receive_log_data, AP_B_RECEIVE_LOG_DATA,
				 .log_dlen = sizeof(log), .log_dptr = log), AP_OK);
			EQ(ISSUE(client, deallocate, AP_B_DEALLOCATE, .dealloc_type = row->type,
				 .log_dlen = sizeof(log), .log_dptr = (void *)LOG_VARIABLE), AP_OK);
			EQ(end_seen_by(server), ONLY(row->primary));
			EQ(memcmp(log, LOG_VARIABLE, sizeof(log)), 0);
			EQ(ap_state(client), AP_RESET_STATE);
			EQ(ap_state(server), AP_RESET_STATE);
		}
		enter(state);
		EQ(ap_end(client, AP_SOFT), AP_OK);
		EQ(end_seen_by(server), ONLY(AP_DEALLOC_ABEND_PROG));
	}
}

/* Even a flush reports an end that has arrived, and the receive then reports it again. */
CASE(deallocate_reports_the_end)
{
	int listener = listen_on("T", EXACT), fd;

	EQ(ap_allocate(client, duplex_attach("NOBODY", AP_MAPPED)), AP_OK);
	EQ(ap_issue(FETCH(client, .max_len = 0)), ONLY(AP_CONVERSATION_ENDED));
	EQ(ap_deallocate(client, AP_FLUSH), ONLY(AP_ALLOCATION_ERROR));
	EQ(ap_receive(client, 1, AP_NO).codes, REFUSED(AP_TP_NAME_NOT_RECOGNIZED));

	EQ(ap_allocate(client, duplex_attach("T", AP_MAPPED)), AP_OK);
	fd = take(listener);
	EQ(verb(fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	EQ(ap_issue(FETCH(client, .max_len = 0)), ONLY(AP_CONVERSATION_ENDED));
	EQ(ap_deallocate(client, AP_FLUSH), ONLY(AP_DEALLOC_ABEND));
	EQ(ap_state(client), AP_RECEIVE_ONLY_STATE);
	EQ(ap_receive(client, 1, AP_NO).codes, ONLY(AP_DEALLOC_ABEND));
	EQ(ap_state(client), AP_RESET_STATE);
}

static void expedite_past_data(void)
{
	unsigned char bytes[SNA_EXPEDITED_MAX + 2] = {};
	struct receive_expedited_data *fetch = FETCH(server, .dptr = bytes, .max_len = 4);
	struct send_expedited_data *second = EXPEDITE(client, "next");
	struct receive_and_wait *slow = VCB(server, receive_and_wait, AP_M_RECEIVE_AND_WAIT,
		.max_len = 4, .dptr = bytes);
	int event = ap_event();

	EQ(ap_issue(FETCH(server, .rtn_ctl = AP_IMMEDIATE)), ONLY(AP_UNSUCCESSFUL));
	EQ(ap_issue(FETCH(server, .rtn_ctl = 2)), BAD(AP_EXPD_BAD_RETURN_CONTROL));
	EQ(ap_issue(FETCH(server, .max_len = 1)), BAD(AP_INVALID_DATA_SEGMENT));
	memset(bytes, 'x', SNA_EXPEDITED_MAX + 1);
	EQ(ap_issue(EXPEDITE(client, (char *)bytes)), BAD(AP_SEND_EXPD_INVALID_LENGTH));
	EQ(ap_issue(EXPEDITE(client, "")), BAD(AP_SEND_EXPD_INVALID_LENGTH));

	EQ(ap_send(client, "slow", 4, AP_SEND_DATA_FLUSH), AP_OK);
	EQ(ap_issue(EXPEDITE(client, "first")), AP_OK);
	EQ(ap_async(second, event), AP_IN_PROGRESS);
	CHECK(ap_issue(fetch) == ONLY(AP_BUFFER_TOO_SMALL) && fetch->expd_rcvd == AP_YES);
	CHECK(ap_issue(slow) == AP_OK && slow->expd_rcvd == AP_YES && !memcmp(bytes, "slow", 4));
	fetch->max_len++;
	CHECK(ap_issue(fetch) == AP_OK && fetch->dlen == 5 && !memcmp(bytes, "first", 5));
	EQ(ap_await(event, second), AP_OK);
	CHECK(ap_issue(fetch) == AP_OK && fetch->dlen == 4 && fetch->expd_rcvd == AP_NO);
}

/* The VCBs have the member in different places. */
static void hear_of_expedited_data(void)
{
	struct send_data *send = VCB(client, send_data, AP_M_SEND_DATA);
	struct send_error *error = VCB(client, send_error, AP_M_SEND_ERROR);

	EQ(ap_issue(EXPEDITE(server, "!")), AP_OK);
	EQ(ap_issue(FETCH(client, .max_len = 0)), ONLY(AP_BUFFER_TOO_SMALL));
	CHECK(ap_issue(send) == AP_OK && send->expd_rcvd == AP_YES);
	CHECK(ap_issue(error) == AP_OK && error->expd_rcvd == AP_YES);
}

CASE(expedited_data)
{
	struct receive_allocate vcb;
	struct deallocate *end;

	*client = ap_start_at("", AP_MAPPED);
	*server = ap_connect(client, ap_attach(client, "T", AP_NONE), &vcb);
	expedite_past_data();
	hear_of_expedited_data();

	connect_both(AP_MAPPED);
	expedite_past_data();
	hear_of_expedited_data();
	end = VCB(client, deallocate, AP_M_DEALLOCATE);
	CHECK(ap_issue(end) == AP_OK && end->expd_rcvd == AP_YES);
}

CASE(expedited_receive_ends_with_the_conversation)
{
	static const int types[] = { AP_FLUSH, AP_ABEND };
	int event = ap_event();

	EACH(type, types) {
		struct ap_pair p = ap_pair(AP_MAPPED, AP_NONE);
		struct receive_expedited_data *fetch = FETCH(&p.ap, .max_len = 0);

		EQ(ap_async(fetch, event), AP_IN_PROGRESS);
		EQ(ap_deallocate(&p.ap, *type), AP_OK);
		EQ(ap_await(event, fetch),
		   ONLY(*type == AP_FLUSH ? AP_CONVERSATION_ENDED : AP_CANCELLED));
	}
}

CASE(session_is_half_duplex)
{
	struct peer peer = peer_open(0);
	struct ap half = ap_dial_peer(&peer, AP_NONE);
	struct allocate attach = duplex_attach("T", AP_MAPPED);

	EQ(ap_issue(EXPEDITE(&half, "!")), ONLY(AP_EXPD_NOT_SUPPORTED_BY_LU));
	EQ(ap_deallocate(&half, AP_FLUSH), AP_OK);
	EBCDIC(attach.fqplu_name, PEER_LU);
	EQ(ap_allocate(client, attach), REFUSED(AP_FDX_NOT_SUPPORTED_BY_LU));
}

TEST_HARNESS_MAIN
