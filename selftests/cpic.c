// SPDX-License-Identifier: GPL-2.0
/* What libcpic adds to the kernel: IDs, characteristics, threads and its listener. */
#include "lib/case.h"
#include "lib/cpic_helpers.h"

#define THREADS	4

CASE(characteristics)
{
	struct cid c = cm_init("T  "), none = {};
	char long_text[CM_LD_SIZE + 2] = "";
	CM_RETURN_CODE rc;

	cminit(none.id, (unsigned char *)"UNKNOWN ", &rc);
	EQ(rc, CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm(cmallc, &none), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_get(cmect, &c), CM_MAPPED_CONVERSATION);
	EQ(cm_get(cmesl, &c), CM_NONE);
	CHECK(cm_extracts(cmetpn, &c, "T") && cm_extracts(cmemn, &c, ""));
	CHECK(cm_extracts(cmepln, &c, " ") && cm_extracts(cmesui, &c, " "));

	EQ(cm_with(cmssl, &c, CM_SYNC_POINT_NO_CONFIRM), CM_PARM_VALUE_NOT_SUPPORTED);
	EQ(cm_with(cmsdt, &c, 4), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_CONFIRM), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_with(cmsptr, &c, CM_PREP_TO_RECEIVE_CONFIRM), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_with(cmsst, &c, CM_SEND_AND_CONFIRM), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_with(cmsst, &c, -1), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_with(cmsf, &c, CM_FILL_BUFFER), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_text(cmsld, &c, "mapped"), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_text(cmsmn, &c, "NINECHARS"), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_text(cmspln, &c, ""), CM_PROGRAM_PARAMETER_CHECK);

	EQ(cm_with(cmssl, &c, CM_CONFIRM), CM_OK);
	EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_CONFIRM), CM_OK);
	EQ(cm_with(cmssl, &c, CM_NONE), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_with(cmsct, &c, CM_BASIC_CONVERSATION), CM_OK);
	memset(long_text, 'x', CM_LD_SIZE + 1);
	EQ(cm_text(cmsld, &c, long_text), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_text(cmsld, &c, long_text + 1), CM_OK);
	EQ(cm_with(cmsct, &c, CM_MAPPED_CONVERSATION), CM_PROGRAM_PARAMETER_CHECK);

	EQ(cm_text(cmsmn, &c, "#batch"), CM_OK);
	EQ(cm(cmallc, &c), CM_OK);
	CHECK(cm_extracts(cmemn, &c, "#BATCH") && cm_extracts(cmepln, &c, "LOCAL.LINUX"));
	EQ(cm_send(&c, "\0\1", 2), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_send(&c, long_text, 32768), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_receive(&c, -1).rc, CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_get(cmecs, &c), CM_SEND_STATE);
}

CASE(log_data_is_used_once)
{
	int listener = listen_on("T", 0), partner;
	struct cid c = cm_allocated("T", CM_NONE, CM_BASIC_CONVERSATION);

	EQ(cm_text(cmsld, &c, "first"), CM_OK);
	EQ(cm_with(cmserr, &c, 0), CM_OK);
	partner = take(listener);
	hear_rc(partner, SNA_RC_PROG_ERROR_NO_TRUNC);
	has_partner_log(partner, "first");
	EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_ABEND), CM_OK);
	EQ(cm(cmdeal, &c), CM_OK);
	hear_end(partner, SNA_RC_ABEND_PROG);
	has_partner_log(partner, "");
}

CASE(request_to_send)
{
	int listener = listen_on("T", 0), partner;
	struct cid c = cm_allocated("T", CM_CONFIRM, CM_MAPPED_CONVERSATION);
	struct thread reader;
	CM_INT32 rts, rc;

	EQ(cm(cmflus, &c), CM_OK);
	partner = take(listener);
	EQ(cm_get(cmtrts, &c), CM_REQ_TO_SEND_NOT_RECEIVED);
	EQ(verb(partner, SNA_VERB_REQUEST_TO_SEND, 0), SNA_RC_OK);
	EQ(cm_get(cmtrts, &c), CM_REQ_TO_SEND_RECEIVED);
	EQ(verb(partner, SNA_VERB_REQUEST_TO_SEND, 0), SNA_RC_OK);
	cmsend(c.id, NULL, &(CM_INT32){ 0 }, &rts, &rc);
	EQ(rts, CM_REQ_TO_SEND_RECEIVED);

	start_blocked(&reader, call_read, partner);
	EQ(verb(partner, SNA_VERB_REQUEST_TO_SEND, 0), SNA_RC_OK);
	EQ(cm_get(cmcfm, &c), CM_REQ_TO_SEND_RECEIVED);
	EQ(cm(cmrts, &c), CM_OK);
	EQ(ready(partner) & POLLPRI, POLLPRI);
}

static struct cid shared;

static long shared_receive(int unused)
{
	return cm_receive(&shared, 10).rc;
}

static long shared_deallocate(int unused)
{
	return cm(cmdeal, &shared);
}

CASE(second_thread)
{
	int listener = listen_on("T", 0);
	struct thread thread;

	shared = cm_allocated("T", CM_NONE, CM_MAPPED_CONVERSATION);
	start_blocked(&thread, shared_receive, 0);
	EQ(cm(cmdeal, &shared), CM_OPERATION_NOT_ACCEPTED);
	EQ(cm_receive(&shared, 1).rc, CM_OPERATION_NOT_ACCEPTED);
	EQ(cm_with(cmsdt, &shared, CM_DEALLOCATE_ABEND), CM_OK);
	EQ(cm(cmdeal, &shared), CM_OK);
	EQ(join(&thread), CM_CONVERSATION_CANCELLED);
	hear_end(take(listener), SNA_RC_ABEND_PROG);

	/* The slot is used again, but the old ID stays dead. */
	cm_init("T");
	EQ(cm(cmdeal, &shared), CM_PROGRAM_PARAMETER_CHECK);
}

CASE(cmdeal_return_codes)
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
		struct thread thread;
		char error[64];

		context("code %u", answer->rc);
		shared = cm_init("T");
		EQ(cm_text(cmspln, &shared, PEER_LU), CM_OK);
		EQ(cm_with(cmssl, &shared, CM_CONFIRM), CM_OK);
		cm_allocate_to(&peer, &shared);
		start(&thread, shared_deallocate, 0);
		hears(&peer, 1, "0b a0 01" ATTACH_CONFIRM);
		if (answer->sense) {
			sprintf(error, "%s 07 07 %08x 00", goes_on ? "0a 90 00" : "0b 80 01",
				answer->sense);
			says(&peer, FIRST_BRACKET, "87 b0 00 08460000");
			says(&peer, 1, error);
		}
		peer_close(&peer);
		EQ(join(&thread), answer->rc);
		EQ(cm_get(cmecs, &shared),
		   goes_on ? CM_RECEIVE_STATE : -CM_PROGRAM_PARAMETER_CHECK);
	}
}

/* Returns the partner's socket. */
static int enter_cpic_state(int listener, int state)
{
	static const struct sna_verb causes[] = {
		[CM_SEND_PENDING_STATE] = { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH },
		[CM_CONFIRM_STATE] = { SNA_VERB_CONFIRM },
		[CM_CONFIRM_SEND_STATE] = { SNA_VERB_PREPARE_TO_RECEIVE },
		[CM_CONFIRM_DEALLOCATE_STATE] = { SNA_VERB_DEALLOCATE },
	};
	int partner;

	shared = cm_allocated("T", CM_CONFIRM, CM_MAPPED_CONVERSATION);
	EQ(cm_with(cmsptr, &shared, CM_PREP_TO_RECEIVE_FLUSH), CM_OK);
	EQ(cm(state == CM_SEND_STATE ? cmflus : cmptr, &shared), CM_OK);
	partner = take(listener);
	if (state != CM_SEND_STATE)
		hear_status(partner, SNA_RECEIVED_SEND);
	if (state > CM_RECEIVE_STATE) {
		verb_with(partner, causes[state], "x", 1, MSG_DONTWAIT, NULL);
		EQ(cm_receive(&shared, 1).rc, CM_OK);
	}
	EQ(cm_get(cmecs, &shared), state);
	return partner;
}

static void cmdeal_in(int listener, int state, int type)
{
	bool sending = state == CM_SEND_STATE || state == CM_SEND_PENDING_STATE;
	int partner = enter_cpic_state(listener, state);
	struct thread thread;

	EQ(cm_with(cmsdt, &shared, type), CM_OK);
	start(&thread, shared_deallocate, 0);
	if (type != CM_DEALLOCATE_ABEND && !sending) {
		EQ(join(&thread), CM_PROGRAM_STATE_CHECK);
		EQ(cm_get(cmecs, &shared), state);
		return;
	}
	if (type == CM_DEALLOCATE_SYNC_LEVEL || type == CM_DEALLOCATE_CONFIRM) {
		hear_status(partner, SNA_RECEIVED_CONFIRM_DEALLOCATE);
		EQ(verb(partner, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
	}
	EQ(join(&thread), CM_OK);
	hear_end(partner, type == CM_DEALLOCATE_ABEND ? SNA_RC_ABEND_PROG : 18);
	EQ(cm(cmdeal, &shared), CM_PROGRAM_PARAMETER_CHECK);
}

CASE(cmdeal_types_and_states)
{
	int listener = listen_on("T", EXACT);

	for (int state = CM_SEND_STATE; state <= CM_CONFIRM_DEALLOCATE_STATE; state++) {
		for (int type = 0; type <= CM_DEALLOCATE_ABEND; type++) {
			context("state %d, type %d", state, type);
			cmdeal_in(listener, state, type);
		}
	}
	shared = cm_allocated("T", CM_NONE, CM_BASIC_CONVERSATION);
	EQ(cm_send(&shared, "\0\11cut", 5), CM_OK);
	EQ(cm(cmdeal, &shared), CM_PROGRAM_STATE_CHECK);
	EQ(cm_send(&shared, "rest", 4), CM_OK);
	EQ(cm(cmdeal, &shared), CM_OK);
}

static void ignore(int signal)
{
}

CASE(signals_do_not_show)
{
	const struct sigaction action = { .sa_handler = ignore };
	int listener = listen_on("T", 0), partner;
	struct thread thread;

	EQ(sigaction(SIGUSR1, &action, NULL), 0);
	shared = cm_allocated("T", CM_CONFIRM, CM_MAPPED_CONVERSATION);
	for (int i = 0; i < 2; i++) {
		start_blocked(&thread, i ? shared_receive : shared_deallocate, 0);
		pthread_kill(thread.id, SIGUSR1);
		usleep(20000);
		if (i) {
			say(partner, "x", 0);
		} else {
			partner = take(listener);
			EQ(call_send_error(partner), SNA_RC_OK);
		}
		EQ(join(&thread), i ? CM_OK : CM_PROGRAM_ERROR_PURGING);
	}
}

static long serve(int count)
{
	while (count--) {
		struct received r;
		struct cid c;

		EQ(cm(cmaccp, &c), CM_OK);
		CHECK(cm_extracts(cmetpn, &c, "ECHO") && cm_get(cmesl, &c) == CM_CONFIRM);
		r = cm_receive(&c, sizeof(r.bytes));
		/* The turn may come after the record was read. */
		if (!r.status)
			EQ(cm_receive(&c, 0).status, CM_SEND_RECEIVED);
		EQ(cm_with(cmsst, &c, CM_SEND_AND_DEALLOCATE), CM_OK);
		EQ(cm_send(&c, r.bytes, r.len), CM_OK);
	}
	return 0;
}

static long ask(int count)
{
	while (count--) {
		struct cid c = cm_allocated("ECHO", CM_CONFIRM, CM_MAPPED_CONVERSATION);
		struct received r;

		EQ(cm_send(&c, &c, sizeof(c)), CM_OK);
		r = cm_receive(&c, sizeof(r.bytes));
		EQ(r.status, CM_CONFIRM_DEALLOC_RECEIVED);
		EQ(memcmp(r.bytes, &c, sizeof(c)), 0);
		EQ(cm(cmcfmd, &c), CM_OK);
	}
	return 0;
}

static int descriptors(void)
{
	int count = 0;

	for (int fd = 0; fd < 1024; fd++)
		count += fcntl(fd, F_GETFD) >= 0;
	return count;
}

CASE(threads_and_a_lasting_listener)
{
	struct thread servers[THREADS], clients[THREADS];
	int before;

	setenv("APPCTPN", "ECHO", true);
	start_blocked(&servers[0], serve, 1);
	ask(1);
	join(&servers[0]);
	before = descriptors();

	/* No cmaccp is under way, and yet nobody is refused. */
	EACH(client, clients)
		start_blocked(client, ask, 100);
	EACH(server, servers)
		start(server, serve, 100);
	for (int i = 0; i < THREADS; i++)
		EQ(join(&clients[i]) + join(&servers[i]), 0);
	EQ(descriptors(), before);
}

CASE(one_system_call_a_verb)
{
	int listener = listen_on("FILES", 0), fd;
	char calls[256], record[32767];
	pid_t pid = spawn();

	if (!pid) {
		for (fd = take(listener); read(fd, record, sizeof(record)) > 0; )
			;
		_exit(shutdown(fd, SHUT_RDWR));
	}
	EQ(run(calls, sizeof(calls), "head -c 70000 /bin/bash >/tmp/sent && strace -qqe %%net "
	       "\"$BUILD\"/examples/cpic_client FILES /tmp/sent 2>&1 | sed -n '/^connect/,$p' | "
	       "cut -d'(' -f1 | xargs | tr ' ' ,"), 0);
	context("%s", calls);
	EQ(strcmp(calls, "connect,sendmsg,sendmsg,sendmsg,sendmsg\n"), 0);
}

/* When a system call fails, there is a return code and a reason. */
CASE(product_specific_error)
{
	char said[256];

	EQ(run(said, sizeof(said), "strace -qo /dev/null -e inject=socket:error=EAFNOSUPPORT "
	       "\"$BUILD\"/examples/cpic_client T /dev/null 2>&1"), 1);
	CHECK(strstr(said, "modprobe sna") && strstr(said, "cminit: return code 20"));
	EQ(run(said, sizeof(said), "strace -qo /dev/null -e inject=sendmsg:error=ENOMEM "
	       "\"$BUILD\"/examples/cpic_client T /dev/null 2>&1"), 1);
	CHECK(strstr(said, "allocate memory") && strstr(said, "cmdeal: return code 20"));
}

static long shared_send_and_deallocate(int unused)
{
	EQ(cm_with(cmsst, &shared, CM_SEND_AND_DEALLOCATE), CM_OK);
	return cm_send(&shared, "", 0);
}

static long shared_deallocate_in_background(int unused)
{
	struct cid whose;

	EQ(cm_with(cmspm, &shared, CM_NON_BLOCKING), CM_OK);
	EQ(cm(cmdeal, &shared), CM_OPERATION_INCOMPLETE);
	return cm_get(cmwait, &whose);
}

static void abend_has_log(int partner, const char *text)
{
	EQ(cm_with(cmsdt, &shared, CM_DEALLOCATE_ABEND), CM_OK);
	EQ(cm(cmdeal, &shared), CM_OK);
	EQ(next_event(partner).rc, SNA_RC_ABEND_PROG);
	has_partner_log(partner, text);
}

/* The partner refuses, and gives the turn back. */
static void refuse_and_return_turn(int partner)
{
	EQ(call_send_error(partner), SNA_RC_OK);
	EQ(verb(partner, SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH), SNA_RC_OK);
}

CASE(refused_deallocate_clears_log_data)
{
	static long (* const calls[])(int) = {
		shared_deallocate, shared_send_and_deallocate, shared_deallocate_in_background,
	};
	int listener = listen_on("T", EXACT);

	EACH(call, calls) {
		struct thread thread;
		int partner;

		context("call %td", call - calls);
		shared = cm_allocated("T", CM_CONFIRM, CM_BASIC_CONVERSATION);
		EQ(cm_text(cmsld, &shared, "stale"), CM_OK);
		start(&thread, *call, 0);
		partner = take(listener);
		hear_status(partner, SNA_RECEIVED_CONFIRM_DEALLOCATE);
		refuse_and_return_turn(partner);
		EQ(join(&thread), CM_PROGRAM_ERROR_PURGING);
		EQ(cm_with(cmspm, &shared, CM_BLOCKING), CM_OK);
		EQ(cm_receive(&shared, 1).status, CM_SEND_RECEIVED);
		abend_has_log(partner, "");
	}
}

CASE(log_data_outlasts_only_a_call_with_no_effect)
{
	int listener = listen_on("T", EXACT), partner;

	shared = cm_allocated("T", CM_NONE, CM_BASIC_CONVERSATION);
	EQ(cm_text(cmsld, &shared, "kept"), CM_OK);
	EQ(cm_send(&shared, "\0\11cut", 5), CM_OK);
	EQ(cm(cmdeal, &shared), CM_PROGRAM_STATE_CHECK);
	EQ(cm_send(&shared, "rest", 4) + cm(cmflus, &shared), CM_OK);
	abend_has_log(take(listener), "kept");

	/* The partner's Send_Error comes first, so this side's sends nothing. */
	shared = cm_allocated("T", CM_NONE, CM_BASIC_CONVERSATION);
	EQ(cm_text(cmsld, &shared, "stale") + cm(cmflus, &shared), CM_OK);
	partner = take(listener);
	refuse_and_return_turn(partner);
	EQ(cm_with(cmserr, &shared, 0), CM_PROGRAM_ERROR_PURGING);
	EQ(cm_receive(&shared, 1).status, CM_SEND_RECEIVED);
	abend_has_log(partner, "");
}

TEST_HARNESS_MAIN
