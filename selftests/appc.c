// SPDX-License-Identifier: GPL-2.0
/* libappc: the blocking verbs, the common services and the examples. */
#include <syslog.h>

#include "lib/appc_helpers.h"
#include "lib/case.h"
#include "lib/shell.h"

#define IS(member, bytes)	EQ(memcmp(member, bytes, sizeof(bytes) - 1), 0)
#define PARAMETER		"\x00\x06\x12\xe2hi"
#define PIP_VARIABLE		"\x00\x0a\x12\xf5" PARAMETER

static struct ap client, server;
static struct receive_allocate arrival;

static void connect_both(int type, int sync_level)
{
	client = ap_start_at("", type);
	server = ap_connect(&client, ap_attach(&client, "T", sync_level), &arrival);
}

CASE(each_send_type)
{
	static const struct {
		int type, what, servers_state, state;
	} rows[] = {
		{ AP_SEND_DATA_FLUSH, 0x0002, AP_RECEIVE_STATE, AP_SEND_STATE },
		{ AP_SEND_DATA_CONFIRM, 0x0202, AP_CONFIRM_STATE, AP_SEND_STATE },
		{ AP_SEND_DATA_P_TO_R_FLUSH, 0x0102, AP_SEND_PENDING_STATE, AP_RECEIVE_STATE },
		{ AP_SEND_DATA_P_TO_R_SYNC_LEVEL, 0x0302, AP_CONFIRM_SEND_STATE, AP_RECEIVE_STATE },
		{ AP_SEND_DATA_P_TO_R_CONFIRM, 0x0302, AP_CONFIRM_SEND_STATE, AP_RECEIVE_STATE },
		{ AP_SEND_DATA_DEALLOC_SYNC_LEVEL, 0x0402, AP_CONFIRM_DEALL_STATE, AP_RESET_STATE },
		{ AP_SEND_DATA_DEALLOC_CONFIRM, 0x0402, AP_CONFIRM_DEALL_STATE, AP_RESET_STATE },
		{ AP_SEND_DATA_DEALLOC_ABEND, 0x0002, AP_RECEIVE_STATE, AP_RESET_STATE },
	};
	int event = ap_event();

	EACH(row, rows) {
		struct send_data vcb;

		context("type %d", row->type);
		connect_both(AP_MAPPED, AP_CONFIRM);
		vcb = *VCB(&client, send_data, AP_M_SEND_DATA, .dptr = (void *)"hi", .dlen = 2,
			   .type = row->type);
		CHECK(WinAsyncAPPCEx(event, &vcb));
		ap_hear(&server, "hi", APPC_FLIPI(row->what));
		EQ(ap_state(&server), row->servers_state);
		EQ(ap_verb(&server, AP_M_CONFIRMED),
		   row->what >= 0x0200 ? AP_OK : WRONG_STATE(AP_CONFIRMED_BAD_STATE));
		EQ(ap_await(event, &vcb), AP_OK);
		EQ(ap_state(&client), row->state);
	}
	EQ(ap_receive(&server, 1, AP_YES).codes, ONLY(AP_DEALLOC_ABEND));
}

CASE(status_comes_alone_unless_asked_for)
{
	struct ap_received r;

	connect_both(AP_MAPPED, AP_NONE);
	EQ(ap_send(&client, "abc", 3, AP_SEND_DATA_P_TO_R_FLUSH), AP_OK);
	ap_hear(&server, "ab", AP_DATA_INCOMPLETE);
	EQ(ap_receive(&server, 8, AP_NO).what, AP_DATA_COMPLETE);
	EQ(ap_state(&server), AP_RECEIVE_STATE);
	EQ(ap_receive(&server, 8, AP_NO).what, AP_SEND);
	EQ(ap_send(&server, "end", 3, AP_SEND_DATA_DEALLOC_FLUSH), AP_OK);
	r = ap_receive(&client, 8, AP_YES);
	CHECK(r.codes == ONLY(AP_DEALLOC_NORMAL) && r.what == AP_DATA_COMPLETE && r.len == 3);
}

CASE(long_locks_wait_for_data)
{
	struct prepare_to_receive *vcb;
	int event = ap_event();

	connect_both(AP_MAPPED, AP_CONFIRM);
	vcb = VCB(&client, prepare_to_receive, AP_M_PREPARE_TO_RECEIVE, .locks = AP_LONG);
	EQ(ap_async(vcb, event), AP_IN_PROGRESS);
	ap_hear(&server, "", AP_CONFIRM_SEND);
	EQ(ISSUE(&server, receive_and_post, AP_M_RECEIVE_AND_POST, .callback = abort),
	   WRONG_STATE(AP_RCV_AND_POST_BAD_STATE));
	EQ(ap_verb(&server, AP_M_CONFIRMED), AP_OK);
	EQ(ap_verb(&client, AP_M_RECEIVE_IMMEDIATE), ONLY(AP_CONV_BUSY));
	EQ(ap_send(&server, "hi", 2, AP_SEND_DATA_FLUSH), AP_OK);
	EQ(ap_await(event, vcb), AP_OK);
	ap_hear(&client, "hi", AP_DATA_COMPLETE);
}

CASE(longest_record)
{
	static unsigned char sent[65535], got[sizeof(sent)];
	struct receive_and_wait *vcb;

	connect_both(AP_MAPPED, AP_NONE);
	for (size_t i = 0; i < sizeof(sent); i++)
		sent[i] = rand();
	EQ(ap_send(&client, sent, sizeof(sent), AP_SEND_DATA_FLUSH), AP_OK);
	vcb = VCB(&server, receive_and_wait, AP_M_RECEIVE_AND_WAIT, .dptr = got, .max_len = 65535);
	EQ(ap_issue(vcb), AP_OK);
	CHECK(vcb->what_rcvd == AP_DATA_COMPLETE && !memcmp(sent, got, sizeof(sent)));
}

CASE(logical_records)
{
	unsigned char got[8];
	struct receive_immediate *vcb;

	connect_both(AP_BASIC, AP_CONFIRM);
	vcb = VCB(&server, receive_immediate, AP_B_RECEIVE_IMMEDIATE, .dptr = got, .max_len = 5);
	EQ(ap_issue(vcb), ONLY(AP_UNSUCCESSFUL));
	EQ(ap_send(&client, "\0\1", 2, AP_NONE), BAD(AP_BAD_LL));
	EQ(ap_send(&client, "\0\3a\0\3b\0\4c", 9, AP_SEND_DATA_FLUSH), AP_OK);
	ap_hear(&server, "\0\3a", AP_DATA_COMPLETE);
	EQ(ap_issue(vcb), AP_OK);
	EQ(vcb->what_rcvd, AP_DATA);
	IS(got, "\0\3b\0\4");

	EQ(ap_verb(&client, AP_B_CONFIRM), WRONG_STATE(AP_CONFIRM_NOT_LL_BDY));
	EQ(ap_verb(&client, AP_B_PREPARE_TO_RECEIVE), WRONG_STATE(AP_P_TO_R_NOT_LL_BDY));
	EQ(ap_verb(&client, AP_B_RECEIVE_AND_WAIT), WRONG_STATE(AP_RCV_AND_WAIT_NOT_LL_BDY));
	EQ(ISSUE(&client, receive_and_post, AP_B_RECEIVE_AND_POST, .callback = abort),
	   WRONG_STATE(AP_RCV_AND_POST_NOT_LL_BDY));
	EQ(ap_send(&client, "", 0, AP_SEND_DATA_CONFIRM), WRONG_STATE(AP_SEND_DATA_NOT_LL_BDY));
	EQ(ISSUE(&client, send_error, AP_B_SEND_ERROR, .err_type = AP_SVC), AP_OK);
	EQ(ap_verb(&client, AP_B_FLUSH), AP_OK);
	EQ(ap_issue(vcb), AP_OK);
	EQ(ap_issue(vcb), ONLY(AP_SVC_ERROR_TRUNC));
}

CASE(state_checks)
{
	connect_both(AP_MAPPED, AP_CONFIRM);
	EQ(ap_verb(&client, AP_M_REQUEST_TO_SEND), WRONG_STATE(AP_R_T_S_BAD_STATE));
	EQ(ap_verb(&client, AP_M_RECEIVE_IMMEDIATE), WRONG_STATE(AP_RCV_IMMD_BAD_STATE));
	EQ(ap_verb(&server, AP_M_FLUSH), WRONG_STATE(AP_FLUSH_NOT_SEND_STATE));
	EQ(ap_verb(&server, AP_M_CONFIRM), WRONG_STATE(AP_CONFIRM_BAD_STATE));
	EQ(ap_verb(&server, AP_M_PREPARE_TO_RECEIVE), WRONG_STATE(AP_P_TO_R_NOT_SEND_STATE));
	EQ(ap_send(&server, "", 0, AP_SEND_DATA_DEALLOC_ABEND),
	   WRONG_STATE(AP_SEND_DATA_NOT_SEND_STATE));
	CHECK(WinAsyncAPPCEx(ap_event(), VCB(&client, confirm, AP_M_CONFIRM)));
	ap_hear(&server, "", AP_CONFIRM_WHAT_RECEIVED);
	EQ(ap_verb(&server, AP_M_RECEIVE_AND_WAIT), WRONG_STATE(AP_RCV_AND_WAIT_BAD_STATE));
	EQ(ap_verb(&server, AP_M_TEST_RTS), ONLY(AP_UNSUCCESSFUL));
	EQ(ap_end(&client, AP_HARD), AP_OK);
}

#define REFUSES(codes, ...)	EQ(ISSUE(&client, __VA_ARGS__), BAD(codes))

CASE(parameter_checks)
{
	connect_both(AP_BASIC, AP_NONE);
	REFUSES(AP_SEND_DATA_INVALID_TYPE, send_data, AP_B_SEND_DATA, .type = 10);
	REFUSES(AP_SEND_DATA_CONFIRM_SYNC_NONE, send_data, AP_B_SEND_DATA, .type = 2);
	REFUSES(AP_INVALID_DATA_SEGMENT, send_data, AP_B_SEND_DATA, .dlen = 2);
	REFUSES(AP_CONFIRM_ON_SYNC_LEVEL_NONE, confirm, AP_B_CONFIRM);
	REFUSES(AP_P_TO_R_INVALID_TYPE, prepare_to_receive, AP_B_PREPARE_TO_RECEIVE, .ptr_type = 2);
	REFUSES(AP_RCV_AND_WAIT_BAD_FILL, receive_and_wait, AP_B_RECEIVE_AND_WAIT, .fill = 2);
	REFUSES(AP_RCV_IMMD_BAD_FILL, receive_immediate, AP_B_RECEIVE_IMMEDIATE, .fill = 2);
	REFUSES(AP_INVALID_DATA_SEGMENT, receive_and_wait, AP_B_RECEIVE_AND_WAIT, .max_len = 1);
	REFUSES(AP_BAD_RETURN_STATUS_WITH_DATA, receive_and_wait, AP_B_RECEIVE_AND_WAIT,
		.rtn_status = 2);
	REFUSES(AP_SEND_ERROR_BAD_TYPE, send_error, AP_B_SEND_ERROR, .err_type = AP_BACKOUT_RESYNC);
	REFUSES(AP_BAD_ERROR_DIRECTION, send_error, AP_B_SEND_ERROR, .err_dir = 2);
	REFUSES(AP_SEND_ERROR_LOG_LL_WRONG, send_error, AP_B_SEND_ERROR, .log_dlen = 2,
		.log_dptr = (void *)"no");
	EQ(ap_verb(&client, AP_CNOS), ONLY(AP_INVALID_VERB));
	APPC(NULL);
	EQ(ap_state(&client), AP_SEND_STATE);

	connect_both(AP_MAPPED, AP_NONE);
	REFUSES(AP_INVALID_DATA_TYPE, send_data, AP_M_SEND_DATA, .data_type = AP_PS_HEADER);
	REFUSES(AP_SEND_ERROR_BAD_TYPE, send_error, AP_M_SEND_ERROR, .err_type = AP_SVC);
}

#define ALLOCATES(codes, change)	do {				\
	struct allocate vcb = ap_attach(&client, "T", AP_NONE);		\
									\
	change;								\
	EQ(ap_allocate(&client, vcb), codes);				\
} while (0)

CASE(allocations_that_fail)
{
	int lowest = dup(STDOUT_FILENO);

	close(lowest);
	client = ap_start_at("", AP_BASIC);
	ALLOCATES(BAD(AP_BAD_CONV_TYPE), vcb.conv_type = 2);
	ALLOCATES(BAD(AP_BAD_SYNC_LEVEL), vcb.sync_level = 3);
	ALLOCATES(BAD(AP_BAD_RETURN_CONTROL), vcb.rtn_ctl = AP_WHEN_CONV_GROUP_ALLOCATED);
	ALLOCATES(BAD(AP_BAD_DUPLEX_TYPE), vcb.duplex_type = 2);
	ALLOCATES(BAD(AP_BAD_SECURITY), vcb.security = 4);
	ALLOCATES(BAD(AP_BAD_SECURITY), vcb.security = AP_PGM);
	ALLOCATES(ONLY(AP_SECURITY_REQUESTED_NOT_SUPPORTED), vcb.security = AP_STRONG);
	ALLOCATES(BAD(AP_NO_USE_OF_SNASVCMG), EBCDIC(vcb.mode_name, "SNASVCMG"));
	ALLOCATES(BAD(AP_UNKNOWN_PARTNER_MODE), EBCDIC(vcb.mode_name, "NOMODE"));
	ALLOCATES(BAD(AP_UNKNOWN_PARTNER_MODE), memcpy(vcb.mode_name, "#INTER  ", 8));
	ALLOCATES(BAD(AP_UNDEFINED_TP_NAME), EBCDIC(vcb.tp_name, ""));
	ALLOCATES(BAD(AP_BAD_PARTNER_LU_ALIAS), EBCDIC(vcb.plu_alias, "HOST"));
	ALLOCATES(BAD(AP_BAD_PARTNER_LU_ALIAS), EBCDIC(vcb.fqplu_name, "MUCHTOOLONG.LU"));
	ALLOCATES(REFUSED(AP_ALLOCATION_FAILURE_NO_RETRY), memcpy(vcb.plu_alias, "NOWHERE ", 8));
	ALLOCATES(BAD(AP_INVALID_DATA_SEGMENT), vcb.pip_dlen = 1);
	ALLOCATES(BAD(AP_PIP_LEN_INCORRECT),
		  (vcb.pip_dptr = (void *)PIP_VARIABLE, vcb.pip_dlen = 9));
	ALLOCATES(BAD(AP_PIP_LEN_INCORRECT), (vcb.pip_dptr = (void *)PARAMETER, vcb.pip_dlen = 5));
	client = ap_start_at("NOLU", AP_BASIC);
	ALLOCATES(BAD(AP_BAD_LU_ALIAS), vcb.sync_level = AP_NONE);
	EQ(dup(STDOUT_FILENO), lowest);
}

/* The names are spelled out in EBCDIC: NETA, MINE, THEIRS, #INTER and Tp.1. */
CASE(names_and_attributes)
{
	struct get_tp_properties properties = { .opcode = AP_GET_TP_PROPERTIES };
	struct get_lu_status lu = { .opcode = AP_GET_LU_STATUS, .plu_alias = "YOU     " };
	struct get_attributes *attributes;
	struct allocate vcb;
	struct get_type *type;

	EQ(shell("sna lu add NETA.MINE && sna lu add NETA.THEIRS alias YOU"), 0);
	client = ap_start_at("MINE    ", AP_MAPPED);
	memcpy(lu.tp_id, client.tp_id, sizeof(lu.tp_id));
	EQ(ap_issue(&lu), AP_OK);
	CHECK(!lu.active_sess && lu.zero_sess == AP_YES);
	vcb = ap_attach(&client, "Tp.1", AP_CONFIRM);
	memcpy(vcb.plu_alias, "YOU     ", 8);
	EBCDIC(vcb.mode_name, "#INTER");
	server = ap_connect(&client, vcb, &arrival);
	CHECK(arrival.sync_level == 1 && arrival.conv_type == 1 && !arrival.pip_incoming);
	IS(arrival.tp_name, "\xe3\x97\x4b\xf1\x40");
	IS(arrival.lu_alias, "YOU     ");
	IS(arrival.plu_alias, "MINE    ");
	IS(arrival.mode_name, "\x7b\xc9\xd5\xe3\xc5\xd9\x40\x40");
	IS(arrival.fqplu_name, "\xd5\xc5\xe3\xc1\x4b\xd4\xc9\xd5\xc5\x40");
	IS(arrival.user_id, "\x40\x40");

	attributes = VCB(&client, get_attributes, AP_M_GET_ATTRIBUTES);
	EQ(ap_issue(attributes), AP_OK);
	EQ(attributes->sync_level, AP_CONFIRM_SYNC_LEVEL);
	IS(attributes->mode_name, "\x7b\xc9\xd5\xe3\xc5\xd9\x40\x40");
	IS(attributes->net_name, "\xd5\xc5\xe3\xc1\x40");
	IS(attributes->lu_name, "\xd4\xc9\xd5\xc5\x40");
	IS(attributes->lu_alias, "MINE    ");
	IS(attributes->plu_alias, "YOU     ");
	IS(attributes->fqplu_name, "\xd5\xc5\xe3\xc1\x4b\xe3\xc8\xc5\xc9\xd9\xe2\x40");
	type = VCB(&client, get_type, AP_GET_TYPE);
	type->opext = AP_BASIC;
	CHECK(!ap_issue(type) && type->conv_type == AP_MAPPED_CONVERSATION);

	memcpy(properties.tp_id, server.tp_id, sizeof(properties.tp_id));
	EQ(ap_issue(&properties), AP_OK);
	IS(properties.tp_name, "\xe3\x97\x4b\xf1\x40");
	IS(properties.lu_alias, "YOU     ");
	IS(properties.fqlu_name, "\xd5\xc5\xe3\xc1\x4b\xe3\xc8\xc5\xc9\xd9\xe2\x40");
	EQ(ap_issue(&lu), AP_OK);
	CHECK(lu.active_sess == 1 && lu.zero_sess == AP_NO);
	memcpy(lu.plu_alias, "NOWHERE ", 8);
	EQ(ap_issue(&lu), BAD(AP_BAD_PARTNER_LU_ALIAS));
}

CASE(tp_names)
{
	struct receive_allocate any = { .opcode = AP_RECEIVE_ALLOCATE };
	struct allocate vcb;

	client = ap_start_at("", AP_BASIC);
	vcb = ap_attach(&client, "", AP_NONE);
	memcpy(vcb.tp_name, "\x07\xf6\xc4\xc2", 4);
	ap_connect(&client, vcb, &arrival);
	IS(arrival.tp_name, "\x07\xf6\xc4\xc2\x40");

	/* A blank name takes what the process listens on. */
	EQ(ap_allocate(&client, vcb), AP_OK);
	EQ(ap_verb(&client, AP_B_FLUSH), AP_OK);
	EQ(ap_issue(&any), AP_OK);
	IS(any.tp_name, "\x07\xf6\xc4\xc2\x40");
	CHECK(memcmp(any.tp_id, arrival.tp_id, sizeof(any.tp_id)));

	listen_on("TAKEN", 0);
	become(NOBODY);
	EQ(ap_allocate(&client, vcb), BAD(AP_UNDEFINED_TP_NAME));
	EBCDIC(any.tp_name, "TAKEN");
	EQ(ap_issue(&any), WRONG_STATE(AP_INVALID_PROCESS));
}

static void connect_with_pip(int type, const char *pip, size_t len)
{
	struct allocate vcb;

	client = ap_start_at("", type);
	vcb = ap_attach(&client, "T", AP_NONE);
	vcb.pip_dptr = (void *)pip;
	vcb.pip_dlen = len;
	server = ap_connect(&client, vcb, &arrival);
	EQ(arrival.pip_incoming, AP_YES);
	EQ(ap_send(&client, "\0\2", 2, AP_SEND_DATA_P_TO_R_FLUSH), AP_OK);
}

CASE(pip)
{
	connect_with_pip(AP_BASIC, PARAMETER, 6);
	ap_hear(&server, PIP_VARIABLE, AP_DATA_COMPLETE);
	ap_hear(&server, "\0\2", AP_DATA_COMPLETE_SEND);

	connect_with_pip(AP_MAPPED, PIP_VARIABLE, 10);
	ap_hear(&server, "\x00\x06\x12\xe2", AP_DATA_INCOMPLETE);
	ap_hear(&server, "hi", AP_DATA_COMPLETE);
	ap_hear(&server, "\0\2", AP_DATA_COMPLETE_SEND);

	connect_with_pip(AP_MAPPED, "hi", 2);
	ap_hear(&server, "\x00\x06\x12\xe2h", AP_DATA_INCOMPLETE);
	EQ(ISSUE(&server, send_error, AP_M_SEND_ERROR), AP_OK);
	EQ(ap_send(&server, "", 0, AP_SEND_DATA_DEALLOC_FLUSH), AP_OK);
	EQ(ap_receive(&client, 1, AP_NO).codes, ONLY(AP_PROG_ERROR_PURGING));
}

/* The peer's BIND accepts security. The Attach has the password "pw" and the user "me". */
CASE(password_is_sent)
{
	struct peer peer = peer_open(0);
	int event = ap_event();
	struct allocate vcb;

	peer_allow_passwords();
	client = ap_start_at("", AP_MAPPED);
	vcb = ap_attach(&client, "T", AP_NONE);
	EBCDIC(vcb.fqplu_name, PEER_LU);
	vcb.security = AP_PGM;
	EBCDIC(vcb.user_id, "me");
	EBCDIC(vcb.pwd, "pw");
	EQ(ap_async(&vcb, event), AP_IN_PROGRESS);
	peer_hears_bind(&peer);
	says_expedited(&peer, 0, "eb8000 31 00 13 07 b0 b0 50 b1 08 08 b7 85 88 08 06 02"
		       "00000000000000 10 20 000000 0e 00 01 02 0a 05" TEST_PEER "0000");
	EQ(ap_await(event, &vcb), AP_OK);
	client.conv_id = vcb.conv_id;
	EQ(ap_verb(&client, AP_M_FLUSH), AP_OK);
	peer_next(&peer);
	CHECK(memmem(peer.piu, peer.len, "\x03\x01\x97\xa6", 4));
	CHECK(memmem(peer.piu, peer.len, "\x03\x02\x94\x85", 4));
}

static struct allocate vouching(const struct ap *ap)
{
	struct allocate vcb = ap_attach(ap, "T", AP_NONE);

	vcb.security = AP_SAME;
	return vcb;
}

/* A TP passes on the user that it was invoked for, if it may; never its own. */
CASE(same_security)
{
	struct set_tp_properties set = { .opcode = AP_SET_TP_PROPERTIES, .set_user_id = AP_YES };
	struct allocate vcb;

	client = ap_start_at("", AP_MAPPED);
	memcpy(set.tp_id, client.tp_id, sizeof(set.tp_id));
	EBCDIC(set.user_id, "me");
	EQ(ap_issue(&set), AP_OK);
	set.set_prot_id = AP_YES;
	EQ(ap_issue(&set), BAD(AP_INVALID_SET_PROT));
	server = ap_connect(&client, vouching(&client), &arrival);
	IS(arrival.user_id, "\x94\x85\x40");
	ap_connect(&server, vouching(&server), &arrival);
	IS(arrival.user_id, "\x94\x85\x40");

	become(NOBODY);
	ap_connect(&server, vouching(&server), &arrival);
	IS(arrival.user_id, "\x40");
	vcb = vouching(&server);
	EBCDIC(vcb.user_id, "root");
	EQ(ap_allocate(&server, vcb), BAD(AP_BAD_SECURITY));
}

CASE(errors_and_requests)
{
	static const unsigned char variable[] = "\x00\x0c\x12\xe1\x00\x02\x00\x06\xd6\xd6\xd7\xe2";
	unsigned char log[12];
	struct send_data *send;

	connect_both(AP_BASIC, AP_NONE);
	send = VCB(&client, send_data, AP_B_SEND_DATA);
	EQ(ap_verb(&client, AP_B_TEST_RTS), ONLY(AP_UNSUCCESSFUL));
	EQ(ap_verb(&server, AP_B_REQUEST_TO_SEND), AP_OK);
	EVENTUALLY(ap_verb(&client, AP_B_TEST_RTS) == AP_OK);
	EQ(ap_verb(&server, AP_B_REQUEST_TO_SEND), AP_OK);
	EVENTUALLY(!ap_issue(send) && send->rts_rcvd == AP_YES);
	CHECK(!ap_issue(send) && send->rts_rcvd == AP_NO);

	EQ(ISSUE(&server, receive_log_data, AP_B_RECEIVE_LOG_DATA, .log_dptr = log, .log_dlen = 12),
	   AP_OK);
	EQ(ISSUE(&client, send_error, AP_B_SEND_ERROR, .log_dptr = (void *)variable,
		 .log_dlen = 12), AP_OK);
	EQ(ap_verb(&client, AP_B_FLUSH), AP_OK);
	EQ(ap_receive(&server, 1, AP_NO).codes, ONLY(AP_PROG_ERROR_NO_TRUNC));
	EQ(memcmp(log, variable, sizeof(log)), 0);

	/* In Send-Pending state the direction decides what the partner is told. */
	EQ(ap_send(&client, "\0\2", 2, AP_SEND_DATA_P_TO_R_FLUSH), AP_OK);
	ap_hear(&server, "\0\2", AP_DATA_COMPLETE_SEND);
	EQ(ISSUE(&server, send_error, AP_B_SEND_ERROR, .err_dir = AP_SEND_DIR_ERROR), AP_OK);
	EQ(ap_send(&server, "\0\2", 2, AP_SEND_DATA_P_TO_R_FLUSH), AP_OK);
	EQ(ap_receive(&client, 1, AP_NO).codes, ONLY(AP_PROG_ERROR_NO_TRUNC));
	ap_hear(&client, "\0\2", AP_DATA_COMPLETE_SEND);
	EQ(ISSUE(&client, send_error, AP_B_SEND_ERROR, .err_type = AP_SVC), AP_OK);
	EQ(ap_verb(&client, AP_B_FLUSH), AP_OK);
	EQ(ap_receive(&server, 1, AP_NO).codes, ONLY(AP_SVC_ERROR_PURGING));
	IS(log, "\0\0\0\0");
}

CASE(send_conversation)
{
	int listener = listen_on("T", 0), event = ap_event(), fd;
	struct send_conversation *vcb;

	client = ap_start_at("", AP_MAPPED);
	vcb = VCB(&client, send_conversation, AP_M_SEND_CONVERSATION, .dlen = 2,
		  .dptr = (void *)"hi");
	EBCDIC(vcb->tp_name, "T");
	CHECK(WinAsyncAPPCEx(event, vcb));
	EQ(ap_await(event, vcb), AP_OK);
	fd = take(listener);
	hear(fd, "hi");
	hear_end(fd, SNA_RC_DEALLOCATED_NORMAL);

	/* As a logical record, that is only the start of a long one. */
	vcb->opext = AP_BASIC;
	EQ(ap_issue(vcb), WRONG_STATE(AP_SEND_DATA_NOT_LL_BDY));
	hear_end(take(listener), SNA_RC_ABEND_PROG);
}

CASE(codes_as_text)
{
	struct appc_hdr vcb = { .primary_rc = AP_STATE_CHECK, .secondary_rc = AP_R_T_S_BAD_STATE };
	const char *expected = "AP_STATE_CHECK: AP_R_T_S_BAD_STATE (0002 000000E1)";
	size_t len = strlen(expected);

	EQ(GetAppcReturnCode(&vcb, len + 1, output), len);
	CHECK(shows(expected));
	EQ(GetAppcReturnCode(&vcb, len, output), 0);
	vcb = (struct appc_hdr){ .primary_rc = APPC_FLIPI(0x1234) };
	CHECK(GetAppcReturnCode(&vcb, sizeof(output), output) && shows("Unknown code (1234 "));
}

static long long convert(int direction, int char_set, const char *text)
{
	struct convert vcb = {
		.opcode = SV_CONVERT, .direction = direction, .char_set = char_set,
		.len = strlen(text), .source = (void *)output, .target = (void *)(output + 1),
	};

	strcpy(output, text);
	WinCSV((unsigned long)&vcb);
	memmove(output, output + 1, vcb.len);
	return ap_codes(&vcb);
}

CASE(conversions)
{
	EQ(convert(SV_ASCII_TO_EBCDIC, SV_A, "#a9 "), SV_OK);
	IS(output, "\x7b\xc1\xf9\x40");
	EQ(convert(SV_ASCII_TO_EBCDIC, SV_AE, "9a.$@"), SV_OK);
	IS(output, "\xf9\x81\x4b\x5b\x7c");
	EQ(convert(SV_EBCDIC_TO_ASCII, SV_AE, "\xc1\x81\x40"), SV_OK);
	IS(output, "Aa ");
	EQ(convert(SV_ASCII_TO_EBCDIC, SV_A, "  "), SV_OK);
	EQ(convert(SV_ASCII_TO_EBCDIC, SV_A, "A .B"), BAD(SV_CONVERSION_ERROR));
	IS(output, "\xc1\x00\x00\xc2");
	EQ(convert(SV_ASCII_TO_EBCDIC, SV_A, "9A"), BAD(SV_INVALID_FIRST_CHARACTER));
	IS(output, "A");
	EQ(convert(2, SV_A, "A"), BAD(SV_INVALID_DIRECTION));
	EQ(convert(SV_ASCII_TO_EBCDIC, 3, "A"), BAD(SV_INVALID_CHARACTER_SET));
	EQ(convert(SV_ASCII_TO_EBCDIC, SV_G, "[ !"), SV_OK);
	IS(output, "\xba\x40\x5a");

	/* This table adds one on the way out, and two on the way in. */
	setenv("CSVTBLG", "/tmp/table.g", true);
	EQ(shell("for i in $(seq 255) 0 $(seq 2 255) 0 1; do printf %%02X $i; done | fold -w 32 | "
		 "sed 's/$/\r/' >$CSVTBLG"), 0);
	CHECK(!convert(SV_ASCII_TO_EBCDIC, SV_G, "A") && *output == 'B');
	CHECK(!convert(SV_EBCDIC_TO_ASCII, SV_G, "A") && *output == 'C');
	EQ(truncate("/tmp/table.g", 100), 0);
	EQ(convert(SV_ASCII_TO_EBCDIC, SV_G, "A"), BAD(SV_TABLE_ERROR));
}

CASE(log_message)
{
	struct log_message vcb = {
		.opcode = SV_LOG_MESSAGE, .msg_num = 5, .origntr_id = "FILES   ", .msg_act = 2,
		.msg_file_name = "APX", .msg_ins_len = 9, .msg_ins_ptr = (void *)"one\0%s\n\x1b",
	};
	int ends[2];

	ACSSVC(&vcb);
	EQ(ap_codes(&vcb), BAD(SV_INVALID_MESSAGE_ACTION));
	CHECK(!pipe(ends) && dup2(ends[1], STDERR_FILENO) >= 0);
	openlog("test", LOG_PERROR, LOG_USER);
	vcb.msg_act = SV_NO_INTRV;
	ACSSVC(&vcb);
	EQ(vcb.primary_rc, SV_OK);
	CHECK(read(ends[0], output, sizeof(output)) > 0);
	CHECK(shows("test: FILES APX0005: one %s\\x0a\\x1b\n"));
	vcb.opcode = SV_DEFINE_TRACE;
	ACSSVC(&vcb);
	EQ(vcb.primary_rc, SV_INVALID_VERB);
}

#define COMPILE	"echo 'void f(struct flush *v) { APPC((%s)v); }' | "	\
		"cc -fsyntax-only -std=c89 -Itools/lib/include -include sna/appc_c.h -xc - 2>&1"

CASE(half_an_address_does_not_compile)
{
	EQ(shell(COMPILE, "unsigned long"), 0);
	EQ(shell(COMPILE, "AP_UINT32"), 1);
	CHECK(shows("MUST_NOT_BE_CAST_TO_32_BITS"));
}

#define EXAMPLE		"\"$BUILD\"/examples/"
#define NO_MODULE	"strace -qo /dev/null -e inject=socket:error=EAFNOSUPPORT "

CASE(without_the_module)
{
	EQ(shell(NO_MODULE EXAMPLE "appc_client T /dev/null 2>&1"), 1);
	CHECK(shows("modprobe sna") && shows("TP_STARTED: AP_COMM_SUBSYSTEM_NOT_LOADED"));
	EQ(shell("APPCTPN=T " NO_MODULE EXAMPLE "appc_server 2>&1"), 1);
	CHECK(shows("modprobe sna") && shows("(F004 00000000)"));
}

/* Until the server listens, the client is refused. */
static void transfer(const char *to)
{
	shell("{ APPCTPN=FILES " EXAMPLE "appc_server >%s; echo server $?; } 2>/dev/null & "
	      "while " EXAMPLE "appc_client FILES /bin/bash 2>/tmp/said; status=$?; "
	      "grep -q NOT_RECOGNIZED /tmp/said; do sleep 0.1; done; wait; echo client $status",
	      to);
}

CASE(examples)
{
	transfer("/tmp/copy");
	CHECK(shows("server 0\nclient 0\n"));
	EQ(shell("cmp /bin/bash /tmp/copy"), 0);
	transfer("/dev/full");
	CHECK(shows("server 1\nclient 1\n"));
	EQ(shell("grep AP_DEALLOC_ABEND /tmp/said"), 0);
}

TEST_HARNESS_MAIN
