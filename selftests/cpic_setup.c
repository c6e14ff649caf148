// SPDX-License-Identifier: GPL-2.0
/* What a CPI-C program sets up and asks about: side information, security, data and names. */
#include "lib/case.h"
#include "lib/cpic_helpers.h"
#include "lib/shell.h"

#define BYTES(text)	((unsigned char *)(text))
#define NUMBER(value)	(&(CM_INT32){ value })
#define PAD(to, text)	memcpy(memset(to, ' ', sizeof(to)), text, strlen(text))
#define IS(field, text)	(!memcmp(field, text " ", sizeof(text)))

static CM_RETURN_CODE rc;

/* The call's return code */
#define RC(call, ...)	(call(__VA_ARGS__, &rc), rc)

static void use_side_file(const char *entries)
{
	EQ(shell("umask 77; printf '%s' >/tmp/side.conf", entries), 0);
	setenv("SNA_SIDE_INFO", "/tmp/side.conf", true);
}

/* Empty if there is none */
static const char *secondary(struct cid *c, CM_INT32 call_id)
{
	CM_INT32 data, len;

	cmesi(c->id, &call_id, BYTES(output), NUMBER(4096), &data, &len, &rc);
	EQ(data, rc == CM_NO_SECONDARY_INFORMATION ? 0 : CM_COMPLETE_DATA_RECEIVED);
	output[len] = '\0';
	return output;
}

CASE(side_information)
{
	int listener = listen_on("PAYROLL", 0);
	struct cid c;

	use_side_file("side PAY partner LINUX mode \"#BATCH\" tp PAYROLL security none\n");
	EQ(RC(cminit, c.id, BYTES("PAY     ")), CM_OK);
	CHECK(cm_extracts(cmepln, &c, "LINUX") && cm_extracts(cmemn, &c, "#BATCH"));
	EQ(cm_get(xcecst, &c), CM_SECURITY_NONE);
	EQ(cm(cmallc, &c) + cm(cmdeal, &c), CM_OK);
	hear_end(take(listener), SNA_RC_DEALLOCATED_NORMAL);

	EQ(RC(cminit, c.id, BYTES("PAY")), CM_OK);
	EQ(RC(cminit, c.id, BYTES("PAYS    ")), CM_PROGRAM_PARAMETER_CHECK);
	secondary(&c, CM_CMINIT);
	CHECK(shows("24;an argument is not valid;no such side information;;"));
}

CASE(side_information_entries)
{
	EXTENDED_SIDE_INFO wide = { .conversation_security_type = XC_SECURITY_PROGRAM };
	SIDE_INFO entry = { .TP_name_type = XC_SNA_SERVICE_TP };
	struct cid c;

	EQ(sizeof(entry), 124);
	EQ(sizeof(wide), 140);
	use_side_file("");
	PAD(wide.sym_dest_name, "WIDE");
	PAD(wide.partner_LU_name, "NETA.HOST");
	PAD(wide.TP_name, "Ledger");
	PAD(wide.security_user_ID, "TENLETTERS");
	PAD(wide.security_password, "SECRET");
	EQ(RC(xcmssi, NULL, (SIDE_INFO *)&wide, NUMBER(139)), CM_PROGRAM_PARAMETER_CHECK);
	EQ(RC(xcmssi, NULL, (SIDE_INFO *)&wide, NUMBER(140)), CM_OK);
	PAD(entry.sym_dest_name, "DRDA");
	PAD(entry.partner_LU_name, "HOST");
	PAD(entry.TP_name, "\x07\xf6\xc4\xc2");
	EQ(RC(xcmssi, NULL, &entry, NUMBER(124)), CM_OK);
	PAD(entry.partner_LU_name, "NO BLANKS");
	EQ(RC(xcmssi, NULL, &entry, NUMBER(124)), CM_PROGRAM_PARAMETER_CHECK);

	EQ(RC(xcmesi, NUMBER(0), entry.sym_dest_name, &entry, NUMBER(124)), CM_OK);
	CHECK(IS(entry.partner_LU_name, "HOST") && IS(entry.TP_name, "\x07\xf6\xc4\xc2"));
	EQ(entry.TP_name_type, XC_SNA_SERVICE_TP);
	EQ(RC(xcmesi, NUMBER(1), NULL, &entry, NUMBER(124)), CM_BUFFER_TOO_SMALL);
	EQ(RC(xcmesi, NUMBER(1), NULL, (SIDE_INFO *)&wide, NUMBER(140)), CM_OK);
	CHECK(IS(wide.TP_name, "Ledger") && !memcmp(wide.security_user_ID, "TENLETTERS", 10));
	EQ(memcmp(wide.security_password, "          ", CM_PW_SIZE), 0);
	EQ(RC(xcmesi, NUMBER(3), NULL, &entry, NUMBER(124)), CM_PROGRAM_PARAMETER_CHECK);

	EQ(RC(cminit, c.id, BYTES("WIDE    ")), CM_OK);
	CHECK(cm_extracts(cmesui, &c, "TENLETTERS"));
	EQ(RC(xcmdsi, NULL, BYTES("WIDE    ")), CM_OK);
	EQ(RC(xcmdsi, NULL, BYTES("WIDE    ")), CM_PROGRAM_PARAMETER_CHECK);
	EQ(RC(cminit, c.id, BYTES("WIDE    ")), CM_PROGRAM_PARAMETER_CHECK);
}

static int set_partner(const char *partner)
{
	SIDE_INFO entry = {};

	PAD(entry.sym_dest_name, "MINE");
	PAD(entry.partner_LU_name, partner);
	PAD(entry.TP_name, "T");
	return RC(xcmssi, NULL, &entry, NUMBER(124));
}

static void has_partner_until_deleted(const char *partner)
{
	SIDE_INFO entry;
	struct cid c;

	EQ(RC(cminit, c.id, BYTES("MINE    ")), CM_OK);
	CHECK(cm_extracts(cmepln, &c, partner));
	EQ(RC(xcmesi, NUMBER(1), NULL, &entry, NUMBER(124)), CM_OK);
	EQ(memcmp(entry.partner_LU_name, partner, strlen(partner)), 0);
	EQ(RC(xcmesi, NUMBER(2), NULL, &entry, NUMBER(124)), CM_PROGRAM_PARAMETER_CHECK);
	EQ(RC(xcmdsi, NULL, BYTES("MINE    ")), CM_OK);
	EQ(RC(cminit, c.id, BYTES("MINE    ")), CM_PROGRAM_PARAMETER_CHECK);
}

CASE(side_information_with_no_home)
{
	static const char * const homes[] = { NULL, "/nonexistent", "/dev/null", "/proc" };

	unsetenv("SNA_SIDE_INFO");
	become(NOBODY);
	EACH(home, homes) {
		context("%s", *home ?: "unset");
		EQ(*home ? setenv("HOME", *home, true) : unsetenv("HOME"), 0);
		EQ(set_partner("FIRST"), CM_OK);
		EQ(set_partner("SECOND"), CM_OK);
		has_partner_until_deleted("SECOND");
	}
}

CASE(side_information_of_two_copies)
{
	pid_t pid;

	use_side_file("");
	EQ(set_partner("FIRST"), CM_OK);
	pid = spawn();
	if (!pid)
		_exit(set_partner("SECOND"));
	EQ(reap(pid), CM_OK);
	EQ(shell("grep -q SECOND /tmp/side.conf"), 0);
	has_partner_until_deleted("FIRST");
}

static struct cid with_password(int type)
{
	struct cid c = cm_init("T");

	EQ(cm_text(cmspln, &c, PEER_LU), CM_OK);
	EQ(cm_text(cmscsu, &c, "AL"), CM_PROGRAM_STATE_CHECK);
	EQ(cm_with(cmscst, &c, type), CM_OK);
	EQ(cm_text(xcscsu, &c, "AL  ") + cm_text(cmscsp, &c, "PW1"), CM_OK);
	return c;
}

CASE(security)
{
	struct peer peer = peer_open(0);
	struct cid c = with_password(CM_SECURITY_PROGRAM_STRONG);

	peer_allow_passwords();
	EQ(cm(cmallc, &c), CM_SECURITY_NOT_SUPPORTED);
	hears_nothing(&peer);
	EQ(cm_with(cmscst, &c, CM_SECURITY_SAME), CM_OK);
	CHECK(cm_extracts(cmesui, &c, " "));

	c = with_password(CM_SECURITY_PROGRAM);
	EQ(cm_text(cmscsp, &c, "ELEVENCHARS"), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_with(cmscst, &c, 6), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_with(cmspm, &c, CM_NON_BLOCKING), CM_OK);
	EQ(cm(cmallc, &c), CM_OPERATION_INCOMPLETE);
	peer_accepts_security(&peer);
	EQ(cm_get(cmwait, &c), CM_OK);
	EQ(cm(cmflus, &c), CM_OK);
	peer_next(&peer);
	CHECK(memmem(peer.piu, peer.len, "\x03\x02\xc1\xd3", 4));
	CHECK(memmem(peer.piu, peer.len, "\x04\x01\xd7\xe6\xf1", 5));
	CHECK(cm_extracts(cmecsu, &c, "AL"));
}

CASE(initialization_data)
{
	static const char two[] = "\0\5\x12\xe2\x61\0\4\x12\xe2";
	static unsigned char data[10001];
	int listener = listen_on("T", 0), partner;
	struct cid c = cm_init("T");
	socklen_t size = sizeof(data);
	CM_INT32 len;

	EQ(RC(cmsid, c.id, data, NUMBER(10001)), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_text(cmsid, &c, "abc") + cm(cmallc, &c) + cm(cmflus, &c), CM_OK);
	EQ(cm_text(cmsid, &c, "late"), CM_PROGRAM_STATE_CHECK);
	EQ(getsockopt(take(listener), SOL_SNA, SNA_PIP, data, &size), 0);
	CHECK(matches(data, size, "0007 12e2 616263"));

	EQ(cm_name(cmsltp, "IN"), CM_OK);
	for (size = 0; size < sizeof(two); size += size ? 4 : 5) {
		partner = new_socket(0);
		EQ(setsockopt(partner, SOL_SNA, SNA_PIP, two, size), 0);
		EQ(connect_to(partner, address("", "IN")), 0);
		say(partner, "x", 0);
		EQ(cm(cmaccp, &c), CM_OK);
		EQ(RC(cmeid, c.id, NULL, NUMBER(0), &len), size ? CM_BUFFER_TOO_SMALL : CM_OK);
		EQ(RC(cmeid, c.id, data, &len, &len), CM_OK);
		CHECK(matches(data, len, !size ? "" : size == 5 ? "61" : "0005 12e2 61 0004 12e2"));
		CHECK(cm_extracts(cmesui, &c, ""));
	}
}

CASE(secondary_information)
{
	struct cid c = cm_allocated("NOBODY", CM_NONE, CM_MAPPED_CONVERSATION);
	CM_INT32 data, len;

	EQ(cm_receive(&c, 1).rc, CM_TPN_NOT_RECOGNIZED);
	for (int i = 0; i < 100; i++)
		EQ(cm_get(cmecs, &c), -CM_PROGRAM_PARAMETER_CHECK);
	EQ(strcmp(secondary(&c, CM_CMRCV), "9;the partner LU has no such TP;;;sense 10086021"), 0);
	EQ(RC(cmesi, c.id, NUMBER(CM_CMRCV), BYTES(output), NUMBER(2), &data, &len), CM_OK);
	CHECK(data == CM_INCOMPLETE_DATA_RECEIVED && len == 2);
	EQ(RC(cmesi, c.id, NUMBER(80), BYTES(output), NUMBER(2), &data, &len), 24);

	c = cm_init("T");
	EQ(cm_with(cmsst, &c, CM_SEND_AND_CONFIRM), CM_PROGRAM_PARAMETER_CHECK);
	secondary(&c, CM_CMSST);
	CHECK(shows(";sync level none cannot confirm;"));
	EQ(cm_with(cmsst, &c, CM_SEND_AND_FLUSH), CM_OK);
	EQ(*secondary(&c, CM_CMSST), '\0');
}

CASE(partners_log_data_is_escaped)
{
	int partner;
	struct cid c;

	EQ(cm_name(cmsltp, "T"), CM_OK);
	partner = dial("T", BASIC);
	set_log(partner, "a;b\033[0m");
	EQ(verb(partner, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	EQ(cm(cmaccp, &c), CM_OK);
	EQ(cm_receive(&c, 1).rc, CM_DEALLOCATED_ABEND);
	secondary(&c, CM_CMRCV);
	CHECK(shows(";;;sense 08640000 log a\\x3bb\\x1b[0m"));
}

CASE(conversion)
{
	unsigned char text[] = "Az 09[]\xe9";

	EQ(RC(cmcnvo, text, NUMBER(8)), CM_OK);
	CHECK(matches(text, sizeof(text), "c1 a9 40 f0 f9 ba bb 51 00"));
	EQ(RC(cmcnvi, text, NUMBER(8)), CM_OK);
	EQ(strcmp((char *)text, "Az 09[]\xe9"), 0);
	EQ(RC(cmcnvi, text, NUMBER(-1)), CM_PROGRAM_PARAMETER_CHECK);
	EQ(RC(cmcnvo, text, NUMBER(32768)), CM_PROGRAM_PARAMETER_CHECK);
}

CASE(calls_with_map_names)
{
	int listener = listen_on("T", 0), partner;
	struct cid c = cm_allocated("T", CM_NONE, CM_MAPPED_CONVERSATION);
	CM_INT32 map_len = -1;
	struct received r;

	EQ(RC(cmsndm, c.id, BYTES("MAP"), NUMBER(3), BYTES("no"), NUMBER(2), &r.rts),
	   CM_UNKNOWN_MAP_NAME_REQUESTED);
	EQ(RC(cmsndm, c.id, NULL, NUMBER(0), BYTES("hi"), NUMBER(2), &r.rts), CM_OK);
	EQ(cm(cmptr, &c), CM_OK);
	partner = take(listener);
	hear(partner, "hi");
	say(partner, "back", 0);
	EQ(RC(cmrcvm, c.id, r.bytes, &map_len, r.bytes, NUMBER(9), &r.data, &r.len, &r.status,
	      &r.rts), CM_OK);
	CHECK(map_len == 0 && r.len == 4 && r.data == CM_COMPLETE_DATA_RECEIVED);
}

CASE(what_is_not_supported_says_so)
{
	struct cid c = cm_init("T");
	CM_INT32 number;

	EQ(cm(cmdfde, &c), CM_CALL_NOT_SUPPORTED);
	EQ(cm_text(cmsacn, &c, "context"), CM_CALL_NOT_SUPPORTED);
	EQ(cm_with(cmsjt, &c, CM_JOIN_EXPLICIT), CM_PARM_VALUE_NOT_SUPPORTED);
	EQ(cm_with(xcssb, &c, XC_SIGNAL_BEHAVIOR_NO_RETRY), CM_PARM_VALUE_NOT_SUPPORTED);
	EQ(RC(cmembs, &number), CM_OK);
	EQ(number, 32767);
}

CASE(null_pointers)
{
	struct cid c = cm_allocated("T", CM_NONE, CM_MAPPED_CONVERSATION);

	EQ(RC(cmflus, NULL), CM_PROGRAM_PARAMETER_CHECK);
	EQ(RC(cminit, c.id, NULL), CM_PROGRAM_PARAMETER_CHECK);
	EQ(RC(cmecs, c.id, NULL), CM_PROGRAM_PARAMETER_CHECK);
	EQ(cm_send(&c, NULL, 1), CM_PROGRAM_PARAMETER_CHECK);
	cmdeal(c.id, NULL);
	EQ(cm_get(cmecs, &c), CM_SEND_STATE);
}

CASE(local_lus_and_tp_instances)
{
	unsigned char tp[12], seen[CM_CTX_SIZE];
	int listener = listen_on("T", 0);
	struct cid in_tp, own;
	CM_INT32 len;

	configure("lu add LOCAL.SECOND\nlu add LOCAL.THIRD\n");
	EQ(cm_name(cmslln, "SECOND"), CM_OK);
	EQ(RC(xcstp, BYTES("THIRD   "), NUMBER(8), BYTES("ME"), NUMBER(2), tp), CM_OK);
	EQ(RC(xcinct, in_tp.id, BYTES("        "), tp), CM_OK);
	EQ(cm_text(cmstpn, &in_tp, "T") + cm(cmallc, &in_tp), CM_OK);
	own = cm_allocated("T", CM_NONE, CM_MAPPED_CONVERSATION);
	CHECK(cm_extracts(cmelln, &own, "SECOND") && cm_extracts(xcelfq, &in_tp, "LOCAL.THIRD"));
	EQ(RC(xceti, in_tp.id, seen), CM_OK);
	EQ(memcmp(seen, tp, sizeof(tp)), 0);

	EQ(RC(xcendt, tp, NUMBER(XC_SOFT)), CM_OK);
	hear_end(take(listener), SNA_RC_ABEND_SVC);
	EQ(cm_get(cmecs, &in_tp), -CM_PROGRAM_PARAMETER_CHECK);
	EQ(RC(xcendt, BYTES("no such TP  "), NUMBER(XC_HARD)), CM_PROGRAM_PARAMETER_CHECK);

	/* A conversation that is begun in another's context ends with it. */
	EQ(RC(cmectx, own.id, seen, &len), CM_OK);
	EQ(RC(cmsctx, seen, &len), CM_OK);
	in_tp = cm_init("T");
	EQ(RC(xcendt, seen, NUMBER(XC_HARD)), CM_OK);
	EQ(cm_get(cmecs, &in_tp) + cm_get(cmecs, &own), -2 * CM_PROGRAM_PARAMETER_CHECK);
}

CASE(service_tp_name)
{
	struct cid c, accepted;

	EQ(cm_name(cmsltp, "\x07\xf6\xc4\xc2"), CM_OK);
	c = cm_allocated("\x07\xf6\xc4\xc2", CM_NONE, CM_MAPPED_CONVERSATION);
	EQ(cm(cmflus, &c), CM_OK);
	EQ(cm(cmaccp, &accepted), CM_OK);
	CHECK(cm_extracts(cmetpn, &accepted, "\x07\xf6\xc4\xc2"));
}

TEST_HARNESS_MAIN
