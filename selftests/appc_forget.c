// SPDX-License-Identifier: GPL-2.0
/* libappc: the implied-forget callback of DEALLOCATE. */
#include "lib/appc_helpers.h"
#include "lib/case.h"

#define UNBIND		"6b 80 00 32 01"

static struct mc_deallocate ending;
static struct ap ap;
static int event, type_told;

/* As Microsoft's manual declares it */
static void WINAPI on_forget(struct appc_hdr *vcb, unsigned char tp_id[8], unsigned long conv_id,
			     unsigned short type, void *correlator)
{
	CHECK(vcb == (void *)&ending && correlator == &type_told);
	CHECK(conv_id == ending.conv_id && !memcmp(tp_id, ending.tp_id, sizeof(ending.tp_id)));
	type_told = type;
	EQ(eventfd_write(event, 1), 0);
}

static struct mc_deallocate *watched_end(int type)
{
	event = event ?: ap_event();
	ending = *VCB(&ap, mc_deallocate, AP_M_DEALLOCATE, .opext = AP_EXTD_VCB,
		      .dealloc_type = type, .correlator = &type_told,
		      .callback = (SNA_VCB_CALLBACK)on_forget);
	return &ending;
}

static int told(void)
{
	ap_await(event, &ending);
	return type_told;
}

/* Callbacks come in order, so any that was due comes before the second of these. */
static void is_not_told(void)
{
	int later = ap_event();

	for (int round = 0; round < 2; round++) {
		struct ap_pair p = ap_pair(AP_MAPPED, AP_CONFIRM);
		struct confirm *vcb = VCB(&p.ap, confirm, AP_M_CONFIRM);

		EQ(ap_async(vcb, later), AP_IN_PROGRESS);
		hear_status(p.fd, SNA_RECEIVED_CONFIRM);
		EQ(verb(p.fd, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
		EQ(ap_await(later, vcb), AP_OK);
	}
	EQ(ap_signals(event), 0);
}

static struct peer deallocated(void)
{
	struct peer peer = peer_open(0);

	ap = ap_dial_peer(&peer, AP_NONE);
	EQ(ap_issue(watched_end(AP_FLUSH)), AP_OK);
	peer_next(&peer);
	EQ(ap_deallocate(&ap, AP_FLUSH), BAD(AP_BAD_CONV_ID));
	is_not_told();
	return peer;
}

static void use_the_session(struct peer *peer)
{
	int fd = new_socket(EXACT);

	EQ(connect_to(fd, address(PEER_LU, "T")), 0);
	EQ(verb(fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);
	peer_next(peer);
	close(fd);
}

CASE(own_flow_is_told_once)
{
	struct peer peer = deallocated();

	use_the_session(&peer);
	EQ(told(), AP_DATA_FLOW);
	use_the_session(&peer);
	peer_close(&peer);
	is_not_told();
}

CASE(partners_flow)
{
	struct peer peer = deallocated();

	says(&peer, 1, "0b 92 a0" ATTACH_NONE);
	EQ(told(), AP_DATA_FLOW);
}

CASE(unbind)
{
	struct peer peer = deallocated();

	says_expedited(&peer, 1, UNBIND);
	EQ(told(), AP_UNBIND);
}

CASE(outage)
{
	struct peer peer = deallocated();

	peer_close(&peer);
	EQ(told(), AP_FAILURE);
}

/* What has flowed since cannot be known, so the program must not forget. */
CASE(partner_has_ended_it)
{
	struct ap_pair p = ap_pair(AP_MAPPED, AP_NONE);

	ap = p.ap;
	EQ(ap_verb(&ap, AP_M_PREPARE_TO_RECEIVE), AP_OK);
	hear_status(p.fd, SNA_RECEIVED_SEND);
	EQ(verb(p.fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);
	ap_pair(AP_MAPPED, AP_NONE);
	EQ(ap_issue(watched_end(AP_ABEND)), AP_OK);
	EQ(told(), AP_FAILURE);
}

CASE(refused_verb_watches_nothing)
{
	struct ap_pair p = ap_pair(AP_MAPPED, AP_NONE);
	struct test_rts_and_post *wait;
	int requested = ap_event();

	ap = p.ap;
	wait = VCB(&ap, test_rts_and_post, AP_M_TEST_RTS_AND_POST, .handle = requested);
	EQ(ap_issue(watched_end(AP_CONFIRM_TYPE)), BAD(AP_DEALLOC_BAD_TYPE));
	EQ(ap_issue(wait), AP_OK);
	EQ(verb(p.fd, SNA_VERB_REQUEST_TO_SEND, 0), SNA_RC_OK);
	EQ(ap_await(requested, wait), AP_OK);
	EQ(ap_deallocate(&ap, AP_FLUSH), AP_OK);
	is_not_told();
}

/* The socket, which had the lowest free descriptor, goes with the TP. */
CASE(never_after_tp_ended)
{
	struct peer peer = peer_open(0);
	int fd;

	event = ap_event();
	fd = dup(event);
	close(fd);
	ap = ap_start_at("", AP_MAPPED);
	close(peer_dialled(&peer, 0));
	peer_next(&peer);
	EQ(ap_allocate_at(&ap, PEER_LU, AP_NONE), AP_OK);
	EQ(ap_issue(watched_end(AP_FLUSH)), AP_OK);
	peer_next(&peer);
	EQ(status(fd).state, SNA_STATE_RESET);
	EQ(ap_end(&ap, AP_SOFT), AP_OK);
	FAILS(fcntl(fd, F_GETFD), EBADF);
	use_the_session(&peer);
	is_not_told();
}

CASE(another_tp_ends)
{
	struct peer peer = deallocated();
	struct ap other = ap_start_at("", AP_MAPPED);

	EQ(ap_end(&other, AP_HARD), AP_OK);
	use_the_session(&peer);
	EQ(told(), AP_DATA_FLOW);
}

CASE(null_callback)
{
	struct peer peer = peer_open(0);

	ap = ap_dial_peer(&peer, AP_NONE);
	watched_end(AP_FLUSH)->callback = NULL;
	EQ(ap_issue(&ending), AP_OK);
	peer_next(&peer);
	use_the_session(&peer);
	is_not_told();
}

CASE(only_an_extended_vcb_has_it)
{
	struct peer peer = peer_open(0);

	ap = ap_dial_peer(&peer, AP_NONE);
	watched_end(AP_FLUSH)->opext = AP_MAPPED;
	EQ(ap_issue(&ending), AP_OK);
	peer_next(&peer);
	use_the_session(&peer);
	is_not_told();
}

/* The confirmation is the conversation's own flow, and a refusal leaves nothing behind. */
CASE(confirmed_in_the_background)
{
	int done = ap_event();

	for (int refuses = 0; refuses <= 1; refuses++) {
		struct ap_pair p = ap_pair(AP_MAPPED, AP_CONFIRM);

		ap = p.ap;
		EQ(ap_async(watched_end(AP_SYNC_LEVEL), done), AP_IN_PROGRESS);
		hear_status(p.fd, SNA_RECEIVED_CONFIRM_DEALLOCATE);
		EQ(verb(p.fd, refuses ? SNA_VERB_SEND_ERROR : SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
		if (!refuses) {
			EQ(ap_await(done, &ending), AP_OK);
			ap_pair(AP_MAPPED, AP_NONE);
			EQ(told(), AP_DATA_FLOW);
			continue;
		}
		EQ(verb(p.fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);
		EQ(ap_await(done, &ending), ONLY(AP_PROG_ERROR_PURGING));
		EQ(ap_receive(&ap, 1, AP_NO).codes, ONLY(AP_DEALLOC_NORMAL));
		is_not_told();
	}
}

TEST_HARNESS_MAIN
