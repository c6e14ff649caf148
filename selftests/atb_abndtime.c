// SPDX-License-Identifier: GPL-2.0
/* libatb's form of VTAM's ABNDTIME. */
#include "atb/rig.h"
#include "lib/case.h"

/* RCPRI, RCSEC and CONSTATE, as 0xPPSSCC */
static int abndtime(struct appccmd_rpl rpl)
{
	int rcpri;

	memcpy(rpl.conversation_id, m.id, sizeof(m.id));
	rcpri = appccmd_abndtime(&rpl);
	EQ(rpl.rcpri, rcpri);
	return rpl.rcpri << 16 | rpl.rcsec << 8 | rpl.constate;
}

#define ABNDTIME(...)	abndtime((struct appccmd_rpl){ __VA_ARGS__ })

CASE(abndtime_on_the_wire)
{
	struct peer peer = peer_open(0);

	allocate_to_peer(&peer, 0);
	EQ(mvs_send(&m, 0, "hi", 2), 0);
	EQ(ABNDTIME(.area = OOPS, .reclen = sizeof(OOPS) - 1), 0x000008);
	hears(&peer, 1, "0a 90 00" ATTACH_NONE HI);
	hears(&peer, 2, "09 80 01 07 07 08640002 80 000f 12e1 0005 505349 0006 d69697a2");
	EQ(ABNDTIME(), 0x2c0200);
}

CASE(abndtime_in_each_state)
{
	static const struct {
		struct sna_verb cause;
		int constate;
	} rows[] = {
		{ { SNA_VERB_FLUSH }, 0x02 }, { { SNA_VERB_CONFIRM }, 0x03 },
		{ { SNA_VERB_PREPARE_TO_RECEIVE }, 0x04 }, { { SNA_VERB_DEALLOCATE }, 0x05 },
		{ { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH }, 0x09 },
	};
	struct cid initialized = cm_init("T");

	EACH(row, rows) {
		int partner = RECEIVING(&m, .sync_level = 1);
		int rc = verb_with(partner, row->cause, "x", 1, MSG_DONTWAIT, NULL);

		context("CONSTATE %d", row->constate);
		EQ(mvs_receive(&m), 0);
		EQ(ABNDTIME(.reclen = 4), 0x2c1000 | row->constate);
		EQ(ABNDTIME(), 0x000008);
		EQ(rc ? outcome(partner) : last_rc(partner), 31);
	}
	memcpy(m.id, initialized.id, sizeof(m.id));
	EQ(ABNDTIME(.reclen = 4), 0x2c10ff);
	EQ(ABNDTIME(), 0x000008);
}

static pthread_mutex_t programs_lock = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;

static void post_from_exit(struct appccmd_rpl *rpl)
{
	EQ(pthread_mutex_lock(&programs_lock), 0);
	pthread_mutex_unlock(&programs_lock);
	atb_post(rpl->userfld, rpl->rcpri << 8 | rpl->constate);
	free(rpl);
}

static int abndtime_with_exit(struct mvs *conv)
{
	struct appccmd_rpl *rpl = malloc(sizeof(*rpl));

	*rpl = (struct appccmd_rpl){
		.optcd = APPCCMD_ASY_EXIT, .exit = post_from_exit, .userfld = &conv->ecb,
	};
	memcpy(rpl->conversation_id, conv->id, sizeof(conv->id));
	conv->ecb = 0;
	return appccmd_abndtime(rpl);
}

/* The second round finds that the first one's thread has gone. */
CASE(exit_runs_after_the_call_returns)
{
	for (int round = 0; round < 2; round++) {
		int partner = ALLOCATED(&m);

		ALLOCATED(&other);
		pthread_mutex_lock(&programs_lock);
		EQ(abndtime_with_exit(&m), 0);
		EQ(abndtime_with_exit(&other), 0);
		hear_rc(partner, 31);
		pthread_mutex_unlock(&programs_lock);
		EQ(posted(&other), 0x0008);
		EQ(m.ecb, 0x40000008);
		usleep(50000);
	}
}

CASE(exit_that_cannot_be_scheduled)
{
	pthread_attr_t too_large;

	ALLOCATED(&m);
	pthread_attr_init(&too_large);
	EQ(pthread_attr_setstacksize(&too_large, SIZE_MAX / 2), 0);
	EQ(pthread_setattr_default_np(&too_large), 0);
	catch_messages();
	EQ(abndtime_with_exit(&m), 0x70);
	CHECK(has_said("cannot schedule an exit"));
	EQ(state_of(&m), 3);
	EQ(m.ecb, 0);
}

/* Returns the partner's socket. APPC/MVS cannot allocate in full duplex, so CPI-C does. */
static int in_duplex(int constate)
{
	int listener = listen_on("T", EXACT), partner;
	struct cid c = cm_init("T");

	EQ(cm_with(cmssrm, &c, CM_FULL_DUPLEX), CM_OK);
	EQ(cm(cmallc, &c), CM_OK);
	memcpy(m.id, c.id, sizeof(m.id));
	partner = take(listener);
	close(listener);
	if (constate == 0x82) {
		EQ(verb(partner, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), 0);
		EQ(mvs_receive(&m), 18);
	} else if (constate == 0x83) {
		EQ(mvs_deallocate(&m, 1), 0);
		hear_rc(partner, 18);
	}
	EQ(ABNDTIME(.reclen = 4), 0x2c1000 | constate);
	return partner;
}

/* A partner that only sends learns of the end from a verb that sends. */
static int duplex_end(int partner)
{
	int rc;

	if (status(partner).state != SNA_STATE_SEND_ONLY)
		return last_rc(partner);
	EVENTUALLY((rc = verb_with(partner, (struct sna_verb){}, "x", 1, MSG_NOSIGNAL, NULL)));
	return rc;
}

CASE(abndtime_in_full_duplex)
{
	for (int constate = 0x81; constate <= 0x83; constate++) {
		int partner = in_duplex(constate);

		context("CONSTATE %x", constate);
		if (constate != 0x83)
			EQ(mvs_send(&m, 0, "buffered", 8), 0);
		if (constate != 0x82)
			EQ(mvs_receive(with_ecb(&m)), 0);
		EQ(ABNDTIME(.area = OOPS, .reclen = sizeof(OOPS) - 1), 0x000080);
		if (constate != 0x82)
			EQ(posted(&m), 17);
		if (constate != 0x83)
			hear(partner, "buffered");
		EQ(duplex_end(partner), 31);
		has_partner_log(partner, "Oops");
	}
}

CASE(abndtime_before_a_duplex_allocation)
{
	struct cid c = cm_init("T");

	EQ(cm_with(cmssrm, &c, CM_FULL_DUPLEX), CM_OK);
	memcpy(m.id, c.id, sizeof(m.id));
	EQ(ABNDTIME(.reclen = 4), 0x2c10ff);
	EQ(ABNDTIME(), 0x000080);
}

CASE(abndtime_tells_of_expedited_data)
{
	struct appccmd_rpl rpl = { .reclen = 4 };
	int partner = in_duplex(0x81);

	memcpy(rpl.conversation_id, m.id, sizeof(m.id));
	CHECK(appccmd_abndtime(&rpl) && !rpl.expdrcv);
	say(partner, "hurry", MSG_OOB);
	EVENTUALLY(appccmd_abndtime(&rpl) && rpl.expdrcv);
	CHECK(appccmd_abndtime(&rpl) && rpl.expdlen == 5);
	rpl.reclen = 0;
	CHECK(!appccmd_abndtime(&rpl) && !rpl.expdrcv && !rpl.expdlen);
}

/* Only a side that has nothing more to receive can end normally. */
CASE(cleanup_in_full_duplex)
{
	for (int constate = 0x81; constate <= 0x83; constate++) {
		for (int condition = 0; condition <= 1; condition++) {
			int partner = in_duplex(constate);

			context("CONSTATE %x, condition %d", constate, condition);
			EQ(mvs_clean_up_tp(m.id, condition), 0);
			EQ(state_of(&m), -24);
			EQ(duplex_end(partner), constate == 0x82 && !condition ? 18 : 30);
		}
	}
}

CASE(abndtime_return_codes)
{
	int partner = ALLOCATED(&m, .basic = true);

	EQ(ABNDTIME(.convid = 1), 0x2c0200);
	EQ(ABNDTIME(.area = OOPS, .reclen = sizeof(OOPS) - 2), 0x2c0b01);
	EQ(ABNDTIME(.area = OOPS, .reclen = sizeof(OOPS)), 0x2c0b01);
	EQ(ABNDTIME(.area = "\0\2", .reclen = 2), 0x2c0b01);
	EQ(ABNDTIME(.area = "\x80\4\x12\xe1", .reclen = 4), 0x2c0b01);
	EQ(ABNDTIME(.area = "\0\4\x12\xff", .reclen = 4), 0x2c0b01);
	EQ(ABNDTIME(.optcd = APPCCMD_ASY_EXIT), 0x2c0c00);
	EQ(ABNDTIME(.optcd = APPCCMD_ASY_ECB), 0x2c0d00);
	EQ(ABNDTIME(.optcd = 3), 0x2c0f00);
	EQ(ABNDTIME(.reserved[7] = 1), 0x2c0f00);
	EQ(appccmd_abndtime(NULL), 0x2c);
	EQ(ABNDTIME(.area = OOPS, .reclen = 32768), 0x2c1001);

	/* With a length of 0 there is no log data, whatever was set. */
	EQ(cm_text(cmsld, (struct cid *)m.id, "stale"), CM_OK);
	EQ(ABNDTIME(.area = OOPS, .optcd = APPCCMD_ASY_ECB, .ecb = &m.ecb), 0x000008);
	EQ(posted(&m), 0);
	hear_rc(partner, 31);
	has_partner_log(partner, "");

	ALLOCATED(&m);
	EQ(shell("sna cleanup %d system", getpid()), 0);
	EQ(abndtime_with_exit(&m), 0x50);
	EQ(posted(&m), 0x5008);

	ALLOCATED(&m);
	catch_messages();
	break_system_call(SYS_setsockopt, ENOMEM);
	EQ(ABNDTIME(.area = OOPS, .reclen = sizeof(OOPS) - 1), 0x700001);
}

static long call_cmcfm(int unused)
{
	int rc = cm_with(cmcfm, (struct cid *)m.id, 0);

	CHECK(cm_explains((struct cid *)m.id, CM_CMCFM, "RCPRI 0088"));
	return rc;
}

static void was_cancelled(int rc)
{
	EQ(rc, 17);
	EQ(extract(&m), 0);
	EQ(why.sense, 0x88);
}

CASE(abndtime_cancels_an_outstanding_call)
{
	int partner = RECEIVING(&m);
	struct peer peer = peer_open(0);
	struct thread thread;

	start_blocked(&thread, call_receive, 0);
	EQ(ABNDTIME(), 0x000008);
	AT(was_cancelled(join(&thread)));
	EQ(last_rc(partner), 31);

	partner = ALLOCATED(&m, .sync_level = 1);
	start_blocked(&thread, call_cmcfm, 0);
	EQ(ABNDTIME(), 0x000008);
	EQ(join(&thread), CM_CONVERSATION_CANCELLED);

	partner = ALLOCATED(&m);
	fill_asynchronously(&m);
	EQ(ABNDTIME(), 0x000008);
	AT(was_cancelled(posted(&m)));
	EQ(last_rc(partner), 31);

	RECEIVING(&m);
	EQ(post_on_receipt(&m, &m.ecb), 0);
	EQ(ABNDTIME(), 0x000008);
	CHECK(m.ecb);
	AT(was_cancelled(posted(&m)));

	EQ(mvs_allocate(with_ecb(&m), (struct allocation){ "T", PEER_LU }), 0);
	EQ(ABNDTIME(), 0x000008);
	AT(was_cancelled(posted(&m)));
	peer_close(&peer);

	/* No other abend gives that reason. */
	RECEIVING(&m);
	EQ(mvs_receive(with_ecb(&m)), 0);
	EQ(mvs_deallocate(&m, 3), 0);
	EQ(posted(&m), 17);
	CHECK(extract(&m) || why.sense != 0x88);
}

#define BY_ABNDTIME	CODES(AP_CANCELLED, APPC_FLIPL(0x88))

static struct ap blocked;

static long call_ap_receive(int unused)
{
	return ap_receive(&blocked, 1, AP_NO).codes;
}

CASE(abndtime_cancels_each_kind_of_appc_verb)
{
	static const int opcodes[] = {
		AP_M_RECEIVE_AND_POST, AP_M_POST_ON_RECEIPT, AP_M_TEST_RTS_AND_POST,
		AP_M_RECEIVE_EXPEDITED_DATA,
	};
	int event = ap_event();
	struct thread thread;
	char text[100];

	EACH(opcode, opcodes) {
		struct ap_pair p = ap_pair(AP_MAPPED, AP_NONE);
		struct receive_and_post *vcb = VCB(&p.ap, receive_and_post, *opcode);

		context("verb %td", opcode - opcodes);
		EQ(ap_verb(&p.ap, AP_M_PREPARE_TO_RECEIVE), AP_OK);
		EQ(ap_async(vcb, event), AP_IN_PROGRESS);
		EQ(ABNDTIME(.convid = p.ap.conv_id), 0x000008);
		EQ(ap_await(event, vcb), BY_ABNDTIME);
		CHECK(GetAppcReturnCode((void *)vcb, sizeof(text), (void *)text));
		CHECK(strstr(text, "AP_CANCELLED_BY_ABNDTIME"));
	}
	blocked = ap_pair(AP_MAPPED, AP_NONE).ap;
	start_blocked(&thread, call_ap_receive, 0);
	EQ(ABNDTIME(.convid = blocked.conv_id), 0x000008);
	EQ(join(&thread), BY_ABNDTIME);
}

CASE(abndtime_cancels_the_other_libraries_calls)
{
	struct ap_pair p = ap_pair(AP_MAPPED, AP_NONE);
	struct receive_and_wait *vcb = VCB(&p.ap, receive_and_wait, AP_M_RECEIVE_AND_WAIT);
	int event = ap_event(), partner;
	CM_INT32 completed, rc;
	struct cid c;

	EQ(ap_async(vcb, event), AP_IN_PROGRESS);
	EQ(ABNDTIME(.convid = p.ap.conv_id), 0x000008);
	EQ(ap_await(event, vcb), BY_ABNDTIME);
	EQ(last_rc(p.fd), 31);

	partner = ALLOCATED(&m, .sync_level = 1);
	memcpy(c.id, m.id, sizeof(m.id));
	EQ(cm_with(cmspm, &c, CM_NON_BLOCKING), CM_OK);
	EQ(cm(cmdeal, &c), CM_OPERATION_INCOMPLETE);
	EQ(ABNDTIME(), 0x000008);
	cmwait(c.id, &completed, &rc);
	EQ(rc, CM_OK);
	EQ(completed, CM_CONVERSATION_CANCELLED);
	CHECK(cm_explains(&c, CM_CMDEAL, "RCPRI 0088"));
	EQ(last_rc(partner), 31);
}

TEST_HARNESS_MAIN
