// SPDX-License-Identifier: GPL-2.0
/* libatb at sync level syncpt. Codes are written as numbers, from IBM's manuals. */
#include "lib/atb_helpers.h"
#include "lib/case.h"
#include "lib/syncpt_helpers.h"

struct attributes {
	int rc, state;
	unsigned char correlator[8], luwid[26];
};

static struct mvs m, other;

static struct attributes attributes(struct mvs *conv)
{
	struct attributes a = {};
	char text[80];
	int number;

	atbgta2(conv->id, text, text, &number, a.correlator, a.luwid, &number, text, text, &number,
		text, text, text, &a.state, &a.rc);
	return a;
}

/* Returns the partner's socket, which is exact. */
static int protected(struct mvs *conv)
{
	int listener = listen_on("T", EXACT), partner;

	EQ(mvs_allocate(conv, (struct allocation){ "T", .sync_level = 2 }), 0);
	EQ(mvs_call(atbflus, conv), 0);
	partner = take(listener);
	close(listener);
	return partner;
}

static int with_agent(int (*call)(void), long (*agent)(int fd), int partner)
{
	struct thread thread;
	int rc;

	start(&thread, agent, partner);
	rc = call();
	CHECK(join(&thread) >= 0);
	return rc;
}

static void pass_the_turn(int partner)
{
	long type = 0, locks = ATB_LOCKS_SHORT;

	EQ(mvs_call(atbptr, &m, &type, &locks), 0);
	EQ(attributes(&m).state, 9);
	EQ(with_agent(commit, agent_commits, partner), RR_OK);
	EQ(attributes(&m).state, 4);
}

CASE(atbdeal_waits_for_the_commit)
{
	struct thread agent;
	int partner;

	manager_start();
	partner = protected(&m);
	EQ(mvs_deallocate(&m, 1), 24);
	EQ(mvs_deallocate(&m, 2), 24);
	EQ(mvs_deallocate(with_ecb(&m), 0), 0);
	EQ(posted(&m), 0);
	EQ(attributes(&m).state, 10);
	EQ(mvs_deallocate(&m, 0), 25);
	CHECK(!(ready(partner) & POLLIN));
	start(&agent, agent_commits, partner);
	EQ(commit(), RR_OK);
	EQ(join(&agent), SNA_RECEIVED_SYNCPT_DEALLOCATE);
	EQ(attributes(&m).rc, 24);
	EQ(commit(), RR_OK);
}

CASE(backout_restores_the_state)
{
	int partner;

	manager_start();
	partner = protected(&m);
	EQ(mvs_deallocate(&m, 0), 0);
	EQ(with_agent(back_out, agent_backs_out, partner), RR_OK);
	EQ(attributes(&m).state, 3);
	EQ(mvs_deallocate(&m, 0), 0);
	EQ(with_agent(commit, agent_backs_out, partner), RR_BACKED_OUT);
	EQ(attributes(&m).state, 3);

	/* Once there has been a sync point, its state counts. */
	pass_the_turn(partner);
	EQ(verb(partner, SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH), 0);
	CHECK(mvs_receive(&m) == 0 && m.status == 1);
	EQ(mvs_deallocate(&m, 0), 0);
	EQ(with_agent(back_out, agent_backs_out, partner), RR_OK);
	EQ(attributes(&m).state, 4);
}

/* ATBDEAL does not report what has arrived: the next call that may does. */
CASE(backout_codes)
{
	static const struct {
		int verb, type, rc;
	} rows[] = {
		{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG, 130 },
		{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_SVC, 131 },
		{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_TIMER, 132 },
		{ SNA_VERB_SYNCPT, SNA_SYNCPT_BACKOUT, 100 },
	};
	char text[512], message[257] = "";
	int partner, number, rc;

	EACH(row, rows) {
		context("code %d", row->rc);
		partner = protected(&m);
		verb(partner, row->verb, row->type);
		EQ(mvs_call(atbcfm, &m, &m.rts), row->rc);
		atbees3(m.id, text, &number, &number, message, &number, text, &number, text,
			&number, &rc);
		CHECK(rc == 0 && strstr(message, "srrback"));
		EQ(mvs_allocate(&other, (struct allocation){ "T", .sync_level = 2 }), 25);
		EQ(back_out(), RR_OK);
	}
	partner = protected(&other);
	EQ(verb(partner, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), 0);
	EQ(mvs_deallocate(&other, 0), 0);
}

CASE(luwid_and_correlator)
{
	struct attributes first, second;
	struct sna_unit unit;
	int partner = protected(&m);

	protected(&other);
	first = attributes(&m);
	second = attributes(&other);
	unit = unit_of(partner);
	CHECK(unit.luwid_len && !memcmp(first.luwid, unit.luwid, unit.luwid_len));
	CHECK(unit.correlator_len && !memcmp(first.correlator, unit.correlator, 8));
	CHECK(!memcmp(first.luwid, second.luwid, 26));
	CHECK(memcmp(first.correlator, second.correlator, 8));
}

CASE(abndtime_backs_the_unit_out)
{
	struct appccmd_rpl rpl = { .reclen = 4 };
	int partner = protected(&m);

	memcpy(rpl.conversation_id, m.id, sizeof(m.id));
	EQ(mvs_deallocate(&m, 0), 0);
	CHECK(appccmd_abndtime(&rpl) == 0x2c && rpl.constate == 0x01);
	rpl.reclen = 0;
	CHECK(appccmd_abndtime(&rpl) == 0 && rpl.constate == 0x08);
	hear_rc(partner, 132);
	EQ(commit(), RR_BACKED_OUT);

	protected(&m);
	memcpy(rpl.conversation_id, m.id, sizeof(m.id));
	EQ(mvs_receive(with_ecb(&m)), 0);
	EQ(appccmd_abndtime(&rpl), 0);
	EQ(posted(&m), 130);
}

/* The other conversation must back out too, and then goes on alone. */
CASE(cleanup_backs_the_unit_out)
{
	int bystander;

	manager_start();
	bystander = protected(&other);
	for (int condition = 0; condition <= 1; condition++) {
		int partner = protected(&m);

		context("condition %d", condition);
		EQ(mvs_clean_up_tp(m.id, condition), 0);
		hear_rc(partner, 131);
		EQ(attributes(&m).rc, 24);
		EQ(mvs_send(&other, 0, "x", 1), 25);
		EQ(with_agent(commit, agent_backs_out, bystander), RR_BACKED_OUT);
		EQ(with_agent(commit, agent_commits, bystander), RR_OK);
	}
}

/* The LU's name and the instance, without the sequence number */
static bool is_same_unit(struct attributes one, struct attributes another)
{
	return !memcmp(one.luwid, another.luwid, 1 + *one.luwid + 6);
}

CASE(cleanup_of_an_inbound_one_resets_the_luwid)
{
	struct mvs queue = {}, later = {};
	int caller = new_socket(EXACT), bystander;
	struct attributes inbound;

	EQ(mvs_register(&queue, "IN", "        ", "*                "), 0);
	set(caller, SNA_SYNC_LEVEL, SNA_SYNC_SYNCPT);
	EQ(connect_to(caller, address("", "IN")), 0);
	EQ(verb(caller, SNA_VERB_FLUSH, 0), 0);
	CHECK(mvs_receive_allocate(&m, &queue, 2, 0) == 0 && m.status == 2);
	inbound = attributes(&m);
	bystander = protected(&other);
	CHECK(is_same_unit(inbound, attributes(&other)));

	EQ(mvs_clean_up_tp(m.id, 0), 0);
	hear_rc(caller, 131);
	EQ(with_agent(back_out, agent_backs_out, bystander), RR_OK);
	protected(&later);
	CHECK(!is_same_unit(inbound, attributes(&later)));
}

static long commit_twice(int deallocates)
{
	EQ(deallocates ? mvs_deallocate(&m, 0) : mvs_call(atbflus, &m), 0);
	EQ(commit(), RR_OK);
	EQ(attributes(&m).rc, 24);
	return commit();
}

/* Only a conversation that the sync point leaves is abended, and spoils the next unit. */
CASE(cleanup_waits_for_the_sync_point)
{
	manager_start();
	for (int deallocates = 0; deallocates <= 1; deallocates++) {
		int partner = protected(&m);
		struct appccmd_rpl rpl = {};
		struct thread initiator;

		context("deallocates %d", deallocates);
		start(&initiator, commit_twice, deallocates);
		agent_is_asked(partner);
		memcpy(rpl.conversation_id, m.id, sizeof(m.id));
		CHECK(appccmd_abndtime(&rpl) == 0x2c && rpl.rcsec == 0x21);
		set(partner, SNA_OWNER, false);
		EQ(mvs_clean_up(0, 1), 0);
		agent_agrees(partner);
		EQ(join(&initiator), deallocates ? RR_OK : RR_BACKED_OUT);
		if (!deallocates)
			hear_rc(partner, 131);
		EQ(status(partner).state, SNA_STATE_RESET);
	}
}

/* Returns the partner's socket. Only a basic conversation can have log data. */
static int protected_with_log(const char *text)
{
	int listener = listen_on("T", EXACT), partner;

	EQ(mvs_allocate(&m, (struct allocation){ "T", .sync_level = 2, .basic = true }), 0);
	EQ(cm_text(cmsld, (struct cid *)m.id, text), CM_OK);
	EQ(mvs_call(atbflus, &m), 0);
	partner = take(listener);
	close(listener);
	return partner;
}

CASE(deferred_deallocate_clears_log_data)
{
	int partner = protected_with_log("stale");

	EQ(mvs_deallocate(&m, 0), 0);
	EQ(mvs_deallocate(&m, 3), 0);
	hear_rc(partner, 130);
	has_partner_log(partner, "");
}

static long flush_and_commit(int unused)
{
	EQ(mvs_call(atbflus, &m), 0);
	return commit();
}

CASE(rejected_abndtime_changes_nothing)
{
	struct appccmd_rpl rpl = { .area = "\0\4\x12\xe1", .reclen = 4 };
	struct thread initiator;
	int partner;

	manager_start();
	partner = protected_with_log("kept");
	start(&initiator, flush_and_commit, 0);
	agent_is_asked(partner);
	memcpy(rpl.conversation_id, m.id, sizeof(m.id));
	CHECK(appccmd_abndtime(&rpl) == 0x2c && rpl.rcsec == 0x21);
	agent_agrees(partner);
	EQ(join(&initiator), RR_OK);

	EQ(mvs_call(atbcfm, with_ecb(&m), &m.rts), 0);
	hear_status(partner, SNA_RECEIVED_CONFIRM);
	EQ(verb(partner, SNA_VERB_CONFIRMED, 0), 0);
	EQ(posted(&m), 0);
	EQ(mvs_deallocate(&m, 3), 0);
	hear_rc(partner, 130);
	has_partner_log(partner, "kept");
}

TEST_HARNESS_MAIN
