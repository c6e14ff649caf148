// SPDX-License-Identifier: GPL-2.0
/* Whom security SAME names, in a client and in each kind of server. The test's user is CLERK. */
#include "lib/appc_helpers.h"
#include "lib/atb_helpers.h"
#include "lib/case.h"
#include "lib/cpic_helpers.h"
#include "lib/netlink.h"
#include "lib/shell.h"

static int last_tp;

static void name_user(uid_t uid, const char *name)
{
	EQ(request(NULL, USER_SET, 0, A_U32(UID, uid), A_TEXT(USER, name)), 0);
}

static void begin(void)
{
	name_user(0, "CLERK");
	name_user(NOBODY, "NOBODY");
	last_tp = listen_on("LAST", 0);
}

/* An empty @user is an anonymous caller. */
static void call_tp(const char *tp, const char *user)
{
	int fd = new_socket(0);

	EQ(ask_security(fd, *user ? SNA_SECURITY_SAME : SNA_SECURITY_NONE, user, ""), 0);
	EQ(connect_to(fd, address("", tp)), 0);
	say(fd, "hi", 0);
}

static void call_relay(const char *user)
{
	call_tp("RELAY", user);
}

static void check_arrival(const char *user)
{
	int fd = take(last_tp);
	struct sna_security seen = security_of(fd);

	context("'%s' has arrived", seen.user);
	EQ(strcmp(seen.user, user), 0);
	EQ(seen.type, *user ? SNA_SECURITY_SAME : SNA_SECURITY_NONE);
	close(fd);
}

#define arrives(user)	AT(check_arrival(user))

static void cpic_finish(struct cid c)
{
	EQ(cm(cmallc, &c), CM_OK);
	EQ(cm(cmdeal, &c), CM_OK);
}

static long cpic_calls_on(int unused)
{
	cpic_finish(cm_init("LAST"));
	return 0;
}

static void atb_calls_on(void)
{
	struct mvs m = {};

	EQ(mvs_allocate(&m, (struct allocation){ "LAST", .security = ATB_SECURITY_SAME }), ATB_OK);
	EQ(mvs_deallocate(&m, ATB_DEALLOCATE_FLUSH), ATB_OK);
}

static void appc_calls_on(struct ap ap)
{
	struct allocate vcb = ap_attach(&ap, "LAST", AP_NONE);

	vcb.security = AP_SAME;
	EQ(ap_allocate(&ap, vcb), AP_OK);
	EQ(ap_deallocate(&ap, AP_FLUSH), AP_OK);
}

static void socket_calls_on(void)
{
	int fd = new_socket(0);

	EQ(ask_security(fd, SNA_SECURITY_SAME, "", ""), 0);
	EQ(connect_to(fd, address("", "LAST")), 0);
	EQ(close(fd), 0);
}

static struct cid accept_from(const char *user)
{
	struct cid c;

	EQ(cm_name(cmsltp, "RELAY"), CM_OK);
	call_relay(user);
	EQ(cm(cmaccp, &c), CM_OK);
	return c;
}

CASE(a_client_is_its_own_user)
{
	begin();
	cpic_calls_on(0);
	arrives("CLERK");
	atb_calls_on();
	arrives("CLERK");
	appc_calls_on(ap_start_at("", AP_MAPPED));
	arrives("CLERK");
	socket_calls_on();
	arrives("CLERK");
}

CASE(one_caller_after_another)
{
	static const char * const users[] = { "", "ALICE", "BOB", "" };

	begin();
	EACH(user, users) {
		struct cid c = accept_from(*user);

		cpic_calls_on(0);
		arrives(*user);
		EQ(cm(cmcanc, &c), CM_OK);
		atb_calls_on();
		arrives(*user);
	}
}

CASE(without_privilege_a_server_names_nobody)
{
	begin();
	accept_from("ALICE");
	become(NOBODY);
	cpic_calls_on(0);
	arrives("");
	atb_calls_on();
	arrives("");
}

static void enter_context_of(struct cid *c)
{
	unsigned char context[CM_CTX_SIZE];
	CM_INT32 len, rc;

	cmectx(c->id, context, &len, &rc);
	cmsctx(context, &len, &rc);
	EQ(rc, CM_OK);
}

CASE(among_several_callers_only_a_context_names_one)
{
	struct cid alice, bob, early;
	struct thread worker;

	begin();
	alice = accept_from("ALICE");
	early = cm_init("LAST");
	start(&worker, cpic_calls_on, 0);
	join(&worker);
	arrives("");

	bob = accept_from("BOB");
	cpic_calls_on(0);
	arrives("");
	cpic_finish(early);
	arrives("");

	enter_context_of(&alice);
	early = cm_init("LAST");
	enter_context_of(&bob);
	cpic_calls_on(0);
	arrives("BOB");
	cpic_finish(early);
	arrives("ALICE");

	/* The context of an earlier caller does not speak for a new one. */
	accept_from("");
	cpic_calls_on(0);
	arrives("");
}

CASE(an_outstanding_accept_may_bring_another_caller)
{
	struct mvs relay = {}, other = {}, alice = {}, anonymous = {};

	begin();
	EQ(mvs_register(&relay, "RELAY", "", ""), 0);
	EQ(mvs_register(&other, "OTHER", "", ""), 0);
	EQ(mvs_receive_allocate(with_ecb(&anonymous), &other, ATBCTS_WAIT, 0), 0);
	call_relay("ALICE");
	EQ(mvs_receive_allocate(&alice, &relay, ATBCTS_WAIT, 0), 0);
	call_tp("OTHER", "");
	EQ(posted(&anonymous), 0);
	atb_calls_on();
	arrives("");
}

CASE(an_ended_context_fixes_no_caller)
{
	struct cid alice, bob, early;

	begin();
	alice = accept_from("ALICE");
	enter_context_of(&alice);
	EQ(cm(cmcanc, &alice), CM_OK);

	bob = accept_from("BOB");
	cpic_calls_on(0);
	arrives("BOB");
	early = cm_init("LAST");
	EQ(cm(cmcanc, &bob), CM_OK);
	accept_from("");
	cpic_finish(early);
	arrives("");
}

static void atb_calls_by(const char *sym_dest, long security)
{
	struct mvs m = {};

	EQ(mvs_allocate(&m, (struct allocation){ .sym_dest = sym_dest, .security = security }),
	   ATB_OK);
	EQ(mvs_deallocate(&m, ATB_DEALLOCATE_FLUSH), ATB_OK);
}

CASE(a_side_entry_names_an_appc_mvs_servers_own_user)
{
	begin();
	EQ(shell("umask 077; printf 'side %%s partner LINUX tp LAST %%s\\n' "
		 "OWN 'security same user CLERK' BATCH 'user BATCH password SECRET' "
		 ">/tmp/callers.side"), 0);
	setenv("SNA_SIDE_INFO", "/tmp/callers.side", true);
	accept_from("ALICE");
	atb_calls_by("OWN", ATB_SECURITY_SAME);
	arrives("CLERK");
	atb_calls_by("OWN", ATB_SECURITY_NONE);
	arrives("");

	/* The node is not to vouch for a user whose password the entry was meant to send. */
	atb_calls_by("BATCH", ATB_SECURITY_SAME);
	arrives("ALICE");
}

static struct ap invoked_for(const char *user)
{
	struct receive_allocate vcb = { .opcode = AP_RECEIVE_ALLOCATE };
	struct ap ap = { .opext = AP_MAPPED };

	EQ(cm_name(cmsltp, "RELAY"), CM_OK);
	call_relay(user);
	EBCDIC(vcb.tp_name, "RELAY");
	EQ(ap_issue(&vcb), AP_OK);
	memcpy(ap.tp_id, vcb.tp_id, sizeof(ap.tp_id));
	return ap;
}

CASE(each_appc_tp_has_its_caller)
{
	struct ap anonymous, alice;

	begin();
	anonymous = invoked_for("");
	alice = invoked_for("ALICE");
	appc_calls_on(anonymous);
	arrives("");
	appc_calls_on(alice);
	arrives("ALICE");
	appc_calls_on(ap_start_at("", AP_MAPPED));
	arrives("");
}

CASE(a_socket_server_names_nobody)
{
	int relay = listen_on("RELAY", 0), served;

	begin();
	call_relay("ALICE");
	served = take(relay);
	socket_calls_on();
	arrives("");
	close(served);
	socket_calls_on();
	arrives("CLERK");

	configure("tp add RELAY user 0 program /bin/true start queue\n");
	socket_calls_on();
	arrives("");
}

CASE(nor_does_one_that_drops_privilege_after_listen)
{
	int relay = listen_on("RELAY", 0);

	begin();
	call_relay("");
	become(NOBODY);
	take(relay);
	socket_calls_on();
	arrives("");
}

TEST_HARNESS_MAIN
