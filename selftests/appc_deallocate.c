// SPDX-License-Identifier: GPL-2.0
/* libappc: each code of MC_DEALLOCATE, and the other ways in which its conversations end. */
#include "lib/appc_helpers.h"
#include "lib/case.h"
#include "lib/cpic_helpers.h"

#define LOG_VARIABLE	"\x00\x0c\x12\xe1\x00\x02\x00\x06\xd6\xd6\xd7\xe2"	/* "OOPS" */

static struct ap shared;

static long call_deallocate(int type)
{
	return ap_deallocate(&shared, type);
}

/* The thread waits for the partner, which has seen the request. */
static int start_deallocating(struct thread *thread)
{
	struct ap_pair p = ap_pair(AP_MAPPED, AP_CONFIRM);

	shared = p.ap;
	start(thread, call_deallocate, AP_SYNC_LEVEL);
	hear_status(p.fd, SNA_RECEIVED_CONFIRM_DEALLOCATE);
	return p.fd;
}

/* The bytes are those of Microsoft's manual: opcode 0500, then primary 0001 and secondary 51. */
CASE(codes_lie_high_byte_first)
{
	struct ap_pair p = ap_pair(AP_MAPPED, AP_NONE);
	struct mc_deallocate *vcb = VCB(&p.ap, mc_deallocate, AP_M_DEALLOCATE);

	vcb->dealloc_type = 0xff;
	APPC((long)vcb);
	EQ(memcmp(vcb, "\x05\x00\x01\x00\x00\x01\x00\x00\x00\x00\x00\x51", 12), 0);
	EQ(ap_state(&p.ap), AP_SEND_STATE);
}

CASE(each_type)
{
	static const struct {
		int type, sync_level, rc;
	} rows[] = {
		{ AP_FLUSH, AP_CONFIRM, 18 }, { AP_SYNC_LEVEL, AP_NONE, 18 },
		{ AP_ABEND, AP_NONE, 17 }, { AP_ABEND_PROG, AP_NONE, 17 },
		{ AP_ABEND_SVC, AP_NONE, 30 }, { AP_ABEND_TIMER, AP_CONFIRM, 31 },
	};

	EACH(row, rows) {
		struct ap_pair p = ap_pair(AP_MAPPED, row->sync_level);

		context("type %d", row->type);
		EQ(ap_send(&p.ap, "last", 4, AP_NONE), AP_OK);
		EQ(ISSUE(&p.ap, mc_deallocate, AP_M_DEALLOCATE, .dealloc_type = row->type), AP_OK);
		set(p.fd, SNA_DATA_ALONE, true);
		hear(p.fd, "last");
		hear_rc(p.fd, row->rc);
		EQ(ap_deallocate(&p.ap, row->type), BAD(AP_BAD_CONV_ID));
	}
}

static const struct state {
	int state;
	struct sna_verb cause;
} states[] = {
	{ AP_RECEIVE_STATE, { SNA_VERB_FLUSH } },
	{ AP_PEND_POST_STATE, { SNA_VERB_FLUSH } },
	{ AP_SEND_PENDING_STATE, { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH } },
	{ AP_CONFIRM_STATE, { SNA_VERB_CONFIRM } },
	{ AP_CONFIRM_SEND_STATE, { SNA_VERB_PREPARE_TO_RECEIVE } },
	{ AP_CONFIRM_DEALL_STATE, { SNA_VERB_DEALLOCATE } },
};

static void deallocate_in(const struct state *state, int type, int partners_rc)
{
	struct ap_pair p = ap_pair(AP_MAPPED, AP_CONFIRM);
	struct receive_and_post *post = VCB(&p.ap, receive_and_post, AP_M_RECEIVE_AND_POST);
	bool pending = state->state == AP_PEND_POST_STATE;
	int event = ap_event(), rc;

	EQ(ap_send(&p.ap, "", 0, AP_SEND_DATA_P_TO_R_FLUSH), AP_OK);
	EQ(next_event(p.fd).status, SNA_RECEIVED_SEND);
	rc = verb_with(p.fd, state->cause, "x", 1, MSG_DONTWAIT, NULL);
	EQ(ap_receive(&p.ap, 1, AP_YES).codes, AP_OK);
	if (pending)
		EQ(ap_async(post, event), AP_IN_PROGRESS);
	EQ(ap_state(&p.ap), state->state);

	if (type == AP_FLUSH && state->state != AP_SEND_PENDING_STATE) {
		EQ(ap_deallocate(&p.ap, type),
		   pending ? ONLY(AP_CONV_BUSY) : WRONG_STATE(AP_DEALLOC_FLUSH_BAD_STATE));
		EQ(ap_state(&p.ap), state->state);
		EQ(ap_end(&p.ap, AP_SOFT), AP_OK);
		return;
	}
	EQ(ap_deallocate(&p.ap, type), AP_OK);
	EQ(ap_state(&p.ap), AP_RESET_STATE);
	if (pending)
		EQ(ap_await(event, post), ONLY(AP_CANCELLED));
	await(p.fd, POLLRDHUP);
	EQ(rc ? outcome(p.fd) : next_event(p.fd).rc, partners_rc);
}

CASE(types_in_the_other_states)
{
	static const struct {
		int type, rc;
	} rows[] = {
		{ AP_FLUSH, 18 }, { AP_ABEND, 17 }, { AP_ABEND_PROG, 17 }, { AP_ABEND_SVC, 30 },
		{ AP_ABEND_TIMER, 31 },
	};

	EACH(state, states) {
		EACH(row, rows) {
			context("state %d, type %d", state->state, row->type);
			deallocate_in(state, row->type, row->rc);
		}
	}
}

CASE(parameter_checks)
{
	struct ap_pair p = ap_pair(AP_MAPPED, AP_NONE);
	struct ap other = ap_start_at("", AP_MAPPED), wrong = p.ap;

	EQ(ap_deallocate(&p.ap, 0xff), BAD(AP_DEALLOC_BAD_TYPE));
	EQ(ap_deallocate(&p.ap, AP_CONFIRM_TYPE), BAD(AP_DEALLOC_BAD_TYPE));
	EQ(ap_deallocate(&p.ap, AP_TP_NOT_AVAIL_RETRY), BAD(AP_DEALLOC_BAD_TYPE));
	EQ(ap_deallocate(&other, AP_FLUSH), BAD(AP_BAD_CONV_ID));
	other.conv_id = p.ap.conv_id;
	EQ(ap_deallocate(&other, AP_FLUSH), BAD(AP_BAD_CONV_ID));
	wrong.opext = AP_BASIC;
	EQ(ap_deallocate(&wrong, AP_FLUSH), ONLY(AP_CONVERSATION_TYPE_MIXED));
	wrong.tp_id[7] ^= 1;
	EQ(ap_deallocate(&wrong, AP_FLUSH), BAD(AP_BAD_TP_ID));
	EQ(ap_deallocate(&(struct ap){}, AP_FLUSH), BAD(AP_BAD_TP_ID));
	EQ(ap_deallocate(&p.ap, AP_FLUSH), AP_OK);
	hear_rc(p.fd, SNA_RC_DEALLOCATED_NORMAL);
}

CASE(state_checks)
{
	struct ap_pair none = ap_pair(AP_MAPPED, AP_NONE), confirm = ap_pair(AP_MAPPED, AP_CONFIRM);
	struct ap_pair basic = ap_pair(AP_BASIC, AP_NONE);

	EQ(ap_send(&none.ap, "", 0, AP_SEND_DATA_P_TO_R_FLUSH), AP_OK);
	EQ(ap_send(&confirm.ap, "", 0, AP_SEND_DATA_P_TO_R_FLUSH), AP_OK);
	EQ(ap_send(&basic.ap, "\0\5x", 3, AP_NONE), AP_OK);
	EQ(ap_deallocate(&none.ap, AP_SYNC_LEVEL), WRONG_STATE(AP_DEALLOC_FLUSH_BAD_STATE));
	EQ(ap_deallocate(&confirm.ap, AP_FLUSH), WRONG_STATE(AP_DEALLOC_FLUSH_BAD_STATE));
	EQ(ap_deallocate(&confirm.ap, AP_SYNC_LEVEL), WRONG_STATE(AP_DEALLOC_CONFIRM_BAD_STATE));
	EQ(ap_deallocate(&basic.ap, AP_FLUSH), WRONG_STATE(AP_DEALLOC_NOT_LL_BDY));
	EQ(ap_state(&confirm.ap), AP_RECEIVE_STATE);
	EQ(ap_deallocate(&confirm.ap, AP_ABEND), AP_OK);
}

CASE(partners_answers)
{
	const struct {
		int verb, type;
		long long codes;
		int state;
	} rows[] = {
		{ SNA_VERB_CONFIRMED, 0, AP_OK, AP_RESET_STATE },
		{ SNA_VERB_SEND_ERROR, 0, ONLY(AP_PROG_ERROR_PURGING), AP_RECEIVE_STATE },
		{ SNA_VERB_SEND_ERROR, SNA_ERROR_SVC,
		  ONLY(AP_SVC_ERROR_PURGING), AP_RECEIVE_STATE },
		{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG,
		  ONLY(AP_DEALLOC_ABEND), AP_RESET_STATE },
		{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_SVC,
		  CODES(AP_DEALLOC_ABEND, APPC_FLIPL(0x08640001)), AP_RESET_STATE },
		{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_TIMER,
		  CODES(AP_DEALLOC_ABEND, APPC_FLIPL(0x08640002)), AP_RESET_STATE },
	};
	struct thread thread;

	EACH(row, rows) {
		int fd = start_deallocating(&thread);

		context("row %td", row - rows);
		EQ(ap_deallocate(&shared, AP_FLUSH), ONLY(AP_CONV_BUSY));
		EQ(verb(fd, row->verb, row->type), SNA_RC_OK);
		if (row->verb == SNA_VERB_SEND_ERROR)
			EQ(verb(fd, SNA_VERB_FLUSH, 0), SNA_RC_OK);
		EQ(join(&thread), row->codes);
		EQ(ap_state(&shared), row->state);
	}
}

/* One APPC program refuses, and the other's MC_DEALLOCATE says how. */
CASE(allocation_errors)
{
	const struct {
		int type;
		long long codes;
	} rows[] = {
		{ AP_TP_NOT_AVAIL_RETRY, REFUSED(APPC_FLIPL(0x084b6031)) },
		{ AP_TP_NOT_AVAIL_NO_RETRY, REFUSED(APPC_FLIPL(0x084c0000)) },
		{ AP_TPN_NOT_RECOGNIZED, REFUSED(APPC_FLIPL(0x10086021)) },
		{ AP_PIP_DATA_NOT_ALLOWED, REFUSED(APPC_FLIPL(0x10086031)) },
		{ AP_PIP_DATA_INCORRECT, REFUSED(APPC_FLIPL(0x10086032)) },
		{ AP_CONV_TYPE_MISMATCH, REFUSED(APPC_FLIPL(0x10086034)) },
		{ AP_SYNC_LVL_NOT_SUPPORTED, REFUSED(APPC_FLIPL(0x10086041)) },
		{ AP_SECURITY_PARAMS_INVALID, REFUSED(APPC_FLIPL(0x080f6051)) },
		{ AP_DEALLOC_SECURITY_NOT_VALID_USERID_REVOKED, REFUSED(APPC_FLIPL(0x080f6051)) },
		{ AP_RESOURCE_FAILURE_NO_RETRY, ONLY(AP_CONV_FAILURE_NO_RETRY) },
	};
	struct receive_allocate vcb;
	struct thread thread;

	shared = ap_dial("NOBODY", AP_MAPPED, AP_CONFIRM);
	EQ(call_deallocate(AP_SYNC_LEVEL), REFUSED(AP_TP_NAME_NOT_RECOGNIZED));
	EACH(row, rows) {
		struct ap server = ap_connect(&shared, ap_attach(&shared, "T", AP_CONFIRM), &vcb);

		context("type %d", row->type);
		start(&thread, call_deallocate, AP_SYNC_LEVEL);
		EQ(ap_deallocate(&server, row->type), AP_OK);
		EQ(join(&thread), row->codes);
		EQ(ap_state(&shared), AP_RESET_STATE);
		EQ(ap_state(&server), AP_RESET_STATE);
	}
}

CASE(session_is_lost)
{
	struct peer peer = peer_open(0);
	struct thread thread;

	shared = ap_dial_peer(&peer, AP_CONFIRM);
	start(&thread, call_deallocate, AP_SYNC_LEVEL);
	peer_next(&peer);
	peer_close(&peer);
	EQ(join(&thread), ONLY(AP_CONV_FAILURE_RETRY));
	EQ(ap_state(&shared), AP_RESET_STATE);
}

static long long in_handler;

static void deallocate_in_handler(int signal)
{
	if (WinAPPCIsBlocking())
		__atomic_store_n(&in_handler, call_deallocate(AP_ABEND), __ATOMIC_SEQ_CST);
}

/* The signal does not disturb the verb that it interrupts. */
CASE(thread_blocking)
{
	struct thread thread;
	int fd = start_deallocating(&thread);

	sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = deallocate_in_handler }, NULL);
	EQ(pthread_kill(thread.id, SIGUSR1), 0);
	EVENTUALLY(__atomic_load_n(&in_handler, __ATOMIC_SEQ_CST));
	EQ(in_handler, ONLY(AP_THREAD_BLOCKING));
	EQ(WinAPPCIsBlocking(), false);
	EQ(verb(fd, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
	EQ(join(&thread), AP_OK);
}

/* The program closes the library's descriptor, which was the lowest free one. */
CASE(unexpected_dos_error)
{
	int fd = dup(STDOUT_FILENO);
	struct ap ap;

	close(fd);
	ap = ap_dial("T", AP_MAPPED, AP_NONE);
	EQ(status(fd).state, SNA_STATE_SEND);
	close(fd);
	EQ(ap_deallocate(&ap, AP_FLUSH), CODES(AP_UNEXPECTED_DOS_ERROR, EBADF));
}

CASE(abend_cancels_it)
{
	struct thread thread;
	int fd = start_deallocating(&thread);

	EQ(call_deallocate(AP_ABEND), AP_OK);
	EQ(join(&thread), ONLY(AP_CANCELLED));
	close(fd);
}

CASE(basic_abends_carry_log_data)
{
	static const struct {
		int type, primary;
	} rows[] = {
		{ AP_ABEND_PROG, AP_DEALLOC_ABEND_PROG }, { AP_ABEND_SVC, AP_DEALLOC_ABEND_SVC },
		{ AP_ABEND_TIMER, AP_DEALLOC_ABEND_TIMER },
	};
	struct ap client = ap_start_at("", AP_BASIC);
	struct receive_allocate vcb;

	EACH(row, rows) {
		struct ap server = ap_connect(&client, ap_attach(&client, "T", AP_NONE), &vcb);
		unsigned char log[] = "0123456789abcdef";
		struct deallocate *end = VCB(&client, deallocate, AP_B_DEALLOCATE,
			.dealloc_type = row->type, .log_dlen = 11,
			.log_dptr = (void *)LOG_VARIABLE);

		EQ(ISSUE(&server, receive_log_data, AP_B_RECEIVE_LOG_DATA, .log_dlen = 14,
			 .log_dptr = log), AP_OK);
		EQ(ap_issue(end), BAD(AP_DEALLOC_LOG_LL_WRONG));
		end->log_dlen++;
		EQ(ap_issue(end), AP_OK);
		EQ(ap_receive(&server, 1, AP_NO).codes, ONLY(row->primary));
		EQ(memcmp(log, LOG_VARIABLE "\0\0ef", 16), 0);
	}
}

/* Without the turn, a SEND_ERROR waits for the partner to speak. */
CASE(log_data_goes_only_with_its_own_verb)
{
	for (int abends = 0; abends <= 1; abends++) {
		struct peer peer = peer_open(PATIENCE_MS);
		struct ap ap = ap_start_at("", AP_BASIC);
		struct allocate attach = ap_attach(&ap, "T", AP_NONE);
		struct send_error first;
		int event = ap_event();

		context("abends %d", abends);
		EBCDIC(attach.fqplu_name, PEER_LU);
		EQ(ap_async(&attach, event), AP_IN_PROGRESS);
		peer_accepts_bind(&peer);
		EQ(ap_await(event, &attach), AP_OK);
		ap.conv_id = attach.conv_id;
		EQ(ap_verb(&ap, AP_B_PREPARE_TO_RECEIVE), AP_OK);
		peer_next(&peer);

		first = *VCB(&ap, send_error, AP_B_SEND_ERROR, .log_dlen = 12,
			     .log_dptr = (void *)LOG_VARIABLE);
		EQ(ap_async(&first, event), AP_IN_PROGRESS);
		if (abends)
			EQ(ap_deallocate(&ap, AP_ABEND_PROG), AP_OK);
		else
			EQ(ISSUE(&ap, send_error, AP_B_SEND_ERROR, .log_dlen = 4,
				 .log_dptr = (void *)"\0\4\x12\xe1"), ONLY(AP_CONV_BUSY));
		says(&peer, 1, "03 90 20 0003 00");
		peer_next(&peer);
		peer_next(&peer);
		EQ(!!memmem(peer.piu, peer.len, LOG_VARIABLE, 12), !abends);
		EQ(ap_await(event, &first), abends ? ONLY(AP_CANCELLED) : AP_OK);
		peer_close(&peer);
	}
}

/* Q196607 */
CASE(deallocate_after_the_end)
{
	struct ap_pair p = ap_pair(AP_MAPPED, AP_NONE);
	struct sna_result result;

	EQ(ap_send(&p.ap, "ask", 3, AP_SEND_DATA_P_TO_R_FLUSH), AP_OK);
	hear(p.fd, "ask");
	EQ(verb_with(p.fd, (struct sna_verb){ SNA_VERB_DEALLOCATE }, "reply", 5, 0, &result), 0);
	EQ(ap_receive(&p.ap, 64, AP_NO).what, AP_DATA_COMPLETE);
	EQ(ap_receive(&p.ap, 64, AP_NO).codes, ONLY(AP_DEALLOC_NORMAL));
	EQ(ap_deallocate(&p.ap, AP_FLUSH), BAD(AP_BAD_CONV_ID));
	EQ(ap_end(&p.ap, AP_SOFT), AP_OK);
}

CASE(tp_ended_abends)
{
	struct ap_pair bystander = ap_pair(AP_MAPPED, AP_NONE), p;

	for (int type = AP_SOFT; type <= AP_HARD; type++) {
		p = ap_pair(AP_MAPPED, AP_NONE);
		EQ(ap_send(&p.ap, "half", 4, AP_NONE), AP_OK);
		EQ(ap_end(&p.ap, 2), BAD(AP_BAD_TYPE));
		EQ(ap_end(&p.ap, type), AP_OK);
		hear(p.fd, "half");
		hear_rc(p.fd, SNA_RC_ABEND_PROG);
		EQ(ap_end(&p.ap, type), BAD(AP_BAD_TP_ID));
		EQ(ap_deallocate(&p.ap, AP_FLUSH), BAD(AP_BAD_TP_ID));
		EQ(ap_allocate(&p.ap, ap_attach(&p.ap, "T", AP_NONE)), BAD(AP_BAD_TP_ID));
	}
	EQ(ap_state(&bystander.ap), AP_SEND_STATE);
}

CASE(tp_ended_confirms_nothing)
{
	struct receive_allocate vcb;
	struct thread thread;
	struct ap server;

	shared = ap_start_at("", AP_MAPPED);
	server = ap_connect(&shared, ap_attach(&shared, "T", AP_CONFIRM), &vcb);
	start(&thread, call_deallocate, AP_CONFIRM_TYPE);
	ap_hear(&server, "", AP_CONFIRM_DEALLOCATE);
	EQ(ap_end(&server, AP_SOFT), AP_OK);
	EQ(join(&thread), ONLY(AP_DEALLOC_ABEND));
}

CASE(exit_is_an_abend)
{
	int listener = listen_on("T", 0);

	for (int code = 0; code <= 1; code++) {
		pid_t pid = spawn();
		int fd;

		if (!pid) {
			shared = ap_dial("T", AP_MAPPED, AP_NONE);
			EQ(ap_send(&shared, "last", 4, AP_NONE), AP_OK);
			exit(code);
		}
		EQ(reap(pid), code);
		fd = take(listener);
		hear(fd, "last");
		hear_end(fd, SNA_RC_ABEND_SVC);
	}
}

TEST_HARNESS_MAIN
