// SPDX-License-Identifier: GPL-2.0
/*
 * Every ending, from each interface against each. The test's process allocates
 * and is the witness. A child accepts, and ends the conversation. Results are
 * compared as CPI-C's numbers.
 */
#include "lib/appc_helpers.h"
#include "lib/atb_helpers.h"
#include "lib/case.h"
#include "lib/cpic_helpers.h"

/* Hundreds of processes, on an emulated debug kernel */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT	600

/* A logical record, so that it suits both conversation types */
#define RECORD		"\0\4hi"
#define RECORD_LEN	4
#define BIT(n)		(1U << (n))
#define ANY_TYPE	(-1)
#define UNKNOWN		(-1)

enum action {
	DEALLOCATE_WITH, REFUSE_WITH, ABNDTIME, CLEAN_UP_WITH, KILL, EXIT_WITH,
};

/* Where the child stands when it acts */
enum stage {
	ATTACHED, RECEIVING, SENDING,
};

static const struct ending {
	const char *name;
	enum stage stage;
	enum action action;
	int argument;
	int heard;			/* by the witness in the end */
	enum { UNASKED, GRANTS, REFUSES } answer;
} endings[] = {
	{ "flush", SENDING, DEALLOCATE_WITH, SNA_DEALLOC_FLUSH, 18 },
	{ "sync level none", SENDING, DEALLOCATE_WITH, SNA_DEALLOC_SYNC_LEVEL, 18 },
	{ "sync level confirm", SENDING, DEALLOCATE_WITH, SNA_DEALLOC_SYNC_LEVEL, 0, GRANTS },
	{ "confirm granted", SENDING, DEALLOCATE_WITH, SNA_DEALLOC_CONFIRM, 0, GRANTS },
	{ "confirm refused", SENDING, DEALLOCATE_WITH, SNA_DEALLOC_CONFIRM, 0, REFUSES },

#define IN_BOTH(name, action, argument, sending, receiving)		\
	{ name " in Send", SENDING, action, argument, sending },	\
	{ name " in Receive", RECEIVING, action, argument, receiving }
	IN_BOTH("ABEND_PROG", DEALLOCATE_WITH, SNA_DEALLOC_ABEND_PROG, 17, 17),
	IN_BOTH("ABEND_SVC", DEALLOCATE_WITH, SNA_DEALLOC_ABEND_SVC, 30, 30),
	IN_BOTH("ABEND_TIMER", DEALLOCATE_WITH, SNA_DEALLOC_ABEND_TIMER, 31, 31),
	IN_BOTH("VTAM's ABNDTIME", ABNDTIME, 0, 31, 31),
	IN_BOTH("normal clean-up", CLEAN_UP_WITH, ATB_CONDITION_NORMAL, 18, 30),
	IN_BOTH("system clean-up", CLEAN_UP_WITH, ATB_CONDITION_SYSTEM, 30, 30),
	IN_BOTH("kill", KILL, 0, 30, 30),
	IN_BOTH("exit 0", EXIT_WITH, 0, 30, 30),
	IN_BOTH("exit 1", EXIT_WITH, 1, 30, 30),

	{ "refusal for now", ATTACHED, REFUSE_WITH, SNA_REFUSE_RETRY, 11 },
	{ "refusal for good", ATTACHED, REFUSE_WITH, SNA_REFUSE_NO_RETRY, 10 },
	{ "refusal of the TP name", ATTACHED, REFUSE_WITH, SNA_REFUSE_TP_UNKNOWN, 9 },
	{ "refusal of security", ATTACHED, REFUSE_WITH, SNA_REFUSE_SECURITY, 6 },
	{ "refusal of the type", ATTACHED, REFUSE_WITH, SNA_REFUSE_CONV_TYPE, 3 },
	{ "refusal of the sync level", ATTACHED, REFUSE_WITH, SNA_REFUSE_SYNC_LEVEL, 8 },
	{ "refusal of any PIP", ATTACHED, REFUSE_WITH, SNA_REFUSE_PIP_UNWANTED, 5 },
	{ "refusal of this PIP", ATTACHED, REFUSE_WITH, SNA_REFUSE_PIP_INCORRECT, 5 },
	{ "refusal as a failure", ATTACHED, REFUSE_WITH, SNA_REFUSE_FAILURE, 26 },
};

struct news {
	int rc, status;
	size_t len;
	char bytes[sizeof(RECORD)];
};

/* Each process has one conversation at a time. */
struct interface {
	const char *name, *tp;
	int type;
	unsigned int deallocations, refusals;	/* the types that it can express */

	void (*allocate)(const char *tp, int type, int sync_level);
	void (*accept)(void);
	int (*send)(bool flush);
	struct news (*receive)(void);
	int (*answer)(bool grants);
	int (*deallocate)(int type);
	int (*refuse)(int type);
	struct appccmd_rpl (*rpl)(void);
};

/* Sockets */
static int listener, fd = -1;

static void socket_allocate(const char *tp, int type, int sync_level)
{
	close(fd);
	fd = dial(tp, EXACT | (type == SNA_CONV_BASIC ? BASIC : 0) | (sync_level ? CONFIRM : 0));
}

static void socket_accept(void)
{
	fd = take(listener);
}

static int socket_verb(int name, int type)
{
	return verb_with(fd, (struct sna_verb){ name, type }, NULL, 0, 0, NULL);
}

static int socket_send(bool flush)
{
	return verb_with(fd, (struct sna_verb){}, RECORD, RECORD_LEN, flush ? 0 : MSG_MORE, NULL);
}

static struct news socket_receive(void)
{
	struct sna_result result;
	struct news news;

	news.len = receive(fd, news.bytes, sizeof(news.bytes), 0, &result);
	news.rc = result.rc;
	news.status = result.status;
	return news;
}

static int socket_answer(bool grants)
{
	return socket_verb(grants ? SNA_VERB_CONFIRMED : SNA_VERB_SEND_ERROR, 0);
}

static int socket_deallocate(int type)
{
	return socket_verb(SNA_VERB_DEALLOCATE, type);
}

static int socket_refuse(int type)
{
	return socket_verb(SNA_VERB_REFUSE, type);
}

/* CPI-C */
static struct cid cid;

static void cpic_allocate(const char *tp, int type, int sync_level)
{
	cid = cm_init(tp);
	EQ(cm_with(cmsct, &cid, type), CM_OK);
	EQ(cm_with(cmssl, &cid, sync_level), CM_OK);
	EQ(cm(cmallc, &cid), CM_OK);
}

static void cpic_accept(void)
{
	EQ(cm(cmaccp, &cid), CM_OK);
}

static int cpic_send(bool flush)
{
	return cm_send(&cid, RECORD, RECORD_LEN) ?: flush ? cm(cmflus, &cid) : CM_OK;
}

static struct news cpic_receive(void)
{
	struct received received = cm_receive(&cid, sizeof(RECORD));
	struct news news = { received.rc, received.status, received.len };

	memcpy(news.bytes, received.bytes, news.len);
	return news;
}

static int cpic_answer(bool grants)
{
	return grants ? cm(cmcfmd, &cid) : cm_with(cmserr, &cid, 0);
}

static int cpic_deallocate(int type)
{
	return cm_with(cmsdt, &cid, type) ?: cm(cmdeal, &cid);
}

static struct appccmd_rpl cpic_rpl(void)
{
	struct appccmd_rpl rpl = {};

	memcpy(rpl.conversation_id, cid.id, sizeof(cid.id));
	return rpl;
}

/* APPC, with the verbs of the conversation's type */
static struct ap ap;

static int appc_rc(long long codes)
{
	static const struct {
		long long codes;
		int rc, type;
	} rcs[] = {
		{ ONLY(AP_OK), 0, ANY_TYPE },
		{ REFUSED(AP_CONVERSATION_TYPE_MISMATCH), 3, ANY_TYPE },
		{ REFUSED(AP_PIP_NOT_ALLOWED), 5, ANY_TYPE },
		{ REFUSED(AP_PIP_NOT_SPECIFIED_CORRECTLY), 5, ANY_TYPE },
		{ REFUSED(AP_SECURITY_NOT_VALID), 6, ANY_TYPE },
		{ REFUSED(AP_SYNC_LEVEL_NOT_SUPPORTED), 8, ANY_TYPE },
		{ REFUSED(AP_TP_NAME_NOT_RECOGNIZED), 9, ANY_TYPE },
		{ REFUSED(AP_TRANS_PGM_NOT_AVAIL_NO_RETRY), 10, ANY_TYPE },
		{ REFUSED(AP_TRANS_PGM_NOT_AVAIL_RETRY), 11, ANY_TYPE },
		{ ONLY(AP_DEALLOC_NORMAL), 18, ANY_TYPE },
		{ ONLY(AP_PROG_ERROR_PURGING), 22, ANY_TYPE },
		{ ONLY(AP_CONV_FAILURE_NO_RETRY), 26, ANY_TYPE },
		{ ONLY(AP_DEALLOC_ABEND_PROG), 17, SNA_CONV_BASIC },
		{ ONLY(AP_DEALLOC_ABEND_SVC), 30, SNA_CONV_BASIC },
		{ ONLY(AP_DEALLOC_ABEND_TIMER), 31, SNA_CONV_BASIC },
		{ ONLY(AP_DEALLOC_ABEND), 17, SNA_CONV_MAPPED },
		{ CODES(AP_DEALLOC_ABEND, APPC_FLIPL(0x08640001)), 30, SNA_CONV_MAPPED },
		{ CODES(AP_DEALLOC_ABEND, APPC_FLIPL(0x08640002)), 31, SNA_CONV_MAPPED },
	};

	EACH(row, rcs)
		if (row->codes == codes && (row->type == ANY_TYPE || row->type == ap.opext))
			return row->rc;
	dprintf(STDOUT_FILENO, "# APPC's codes are %llx\n", codes);
	return UNKNOWN;
}

static void appc_allocate(const char *tp, int type, int sync_level)
{
	ap_end(&ap, AP_SOFT);
	ap = ap_dial(tp, type, sync_level);
}

static void appc_accept(void)
{
	struct receive_allocate vcb = { .opcode = AP_RECEIVE_ALLOCATE };

	EBCDIC(vcb.tp_name, "LIBRARY");
	EQ(ap_issue(&vcb), AP_OK);
	ap = (struct ap){ .conv_id = vcb.conv_id, .opext = vcb.conv_type };
	memcpy(ap.tp_id, vcb.tp_id, sizeof(ap.tp_id));
}

static int appc_send(bool flush)
{
	return appc_rc(ap_send(&ap, RECORD, RECORD_LEN, flush ? AP_SEND_DATA_FLUSH : AP_NONE));
}

static struct news appc_receive(void)
{
	struct news news = {};
	struct receive_and_wait *vcb = VCB(&ap, receive_and_wait, AP_B_RECEIVE_AND_WAIT,
					   .fill = AP_LL, .dptr = (void *)news.bytes,
					   .max_len = sizeof(news.bytes));

	news.rc = appc_rc(ap_issue(vcb));
	if (!news.rc && vcb->what_rcvd == AP_DATA_COMPLETE)
		news.len = vcb->dlen;
	else if (!news.rc)
		news.status = vcb->what_rcvd == AP_SEND ? CM_SEND_RECEIVED :
			      vcb->what_rcvd == AP_CONFIRM_DEALLOCATE ?
			      CM_CONFIRM_DEALLOC_RECEIVED : UNKNOWN;
	return news;
}

static int appc_answer(bool grants)
{
	return appc_rc(ap_verb(&ap, grants ? AP_B_CONFIRMED : AP_B_SEND_ERROR));
}

static int appc_deallocate(int type)
{
	const int types[] = {
		AP_SYNC_LEVEL, AP_FLUSH, AP_CONFIRM_TYPE, ap.opext ? AP_ABEND : AP_ABEND_PROG,
		AP_ABEND_SVC, AP_ABEND_TIMER,
	};

	return appc_rc(ap_deallocate(&ap, types[type]));
}

static int appc_refuse(int type)
{
	static const int types[] = {
		AP_TP_NOT_AVAIL_RETRY, AP_TP_NOT_AVAIL_NO_RETRY, AP_TPN_NOT_RECOGNIZED,
		AP_SECURITY_PARAMS_INVALID, AP_CONV_TYPE_MISMATCH, AP_SYNC_LVL_NOT_SUPPORTED,
		AP_PIP_DATA_NOT_ALLOWED, AP_PIP_DATA_INCORRECT, AP_RESOURCE_FAILURE_NO_RETRY,
	};

	return appc_rc(ap_deallocate(&ap, types[type]));
}

static struct appccmd_rpl appc_rpl(void)
{
	return (struct appccmd_rpl){ .convid = ap.conv_id };
}

/* APPC/MVS. Its queue is where all three libraries accept. */
static struct mvs mvs, queue;

static void atb_allocate(const char *tp, int type, int sync_level)
{
	EQ(mvs_allocate(&mvs, (struct allocation){ tp, .basic = !type, .sync_level = sync_level }),
	   ATB_OK);
}

static void atb_accept(void)
{
	EQ(mvs_receive_allocate(&mvs, &queue, ATBCTS_WAIT, 0), ATBCTS_OK);
}

static int atb_send(bool flush)
{
	return mvs_send(&mvs, flush ? ATB_SEND_AND_FLUSH : ATB_BUFFER_DATA, RECORD, RECORD_LEN);
}

static struct news atb_receive(void)
{
	struct news news = { .rc = mvs_receive(&mvs) };

	news.status = mvs.status;
	news.len = mvs.data ? mvs.len : 0;
	memcpy(news.bytes, mvs.bytes, sizeof(news.bytes));
	return news;
}

static int atb_answer(bool grants)
{
	return grants ? mvs_call(atbcfmd, &mvs) : mvs_send_error(&mvs, ATB_RECEIVE_ERROR);
}

static int atb_deallocate(int type)
{
	return type == SNA_DEALLOC_ABEND_SVC ? mvs_clean_up_tp(mvs.id, ATB_CONDITION_SYSTEM) :
	       mvs_deallocate(&mvs, type);
}

static int atb_refuse(int type)
{
	static const int conditions[] = {
		ATB_CONDITION_TP_RETRY, ATB_CONDITION_TP_NO_RETRY, ATB_CONDITION_TPN_NOT_RECOGNIZED,
		ATB_CONDITION_SECURITY_NOT_VALID,
		[SNA_REFUSE_SYNC_LEVEL] = ATB_CONDITION_SYNC_LEVEL,
	};

	return mvs_clean_up_tp(mvs.id, conditions[type]);
}

static struct appccmd_rpl atb_rpl(void)
{
	struct appccmd_rpl rpl = {};

	memcpy(rpl.conversation_id, mvs.id, sizeof(mvs.id));
	return rpl;
}

#define UP_TO(last)	(BIT((last) + 1) - 1)
#define CALLS(of)	of##_allocate, of##_accept, of##_send, of##_receive, of##_answer, \
			of##_deallocate

/* VTAM has only ABNDTIME, which works on a conversation of any library. */
static const struct interface interfaces[] = {
	{ "sockets", "SOCKET", ANY_TYPE, ~0, ~0, CALLS(socket), socket_refuse },
	{ "CPI-C", "LIBRARY", ANY_TYPE, UP_TO(SNA_DEALLOC_ABEND_PROG), 0, CALLS(cpic), NULL,
	  cpic_rpl },
	{ "basic APPC", "LIBRARY", SNA_CONV_BASIC, ~0, ~0, CALLS(appc), appc_refuse, appc_rpl },
	{ "mapped APPC", "LIBRARY", SNA_CONV_MAPPED, ~0, ~0, CALLS(appc), appc_refuse, appc_rpl },
	{ "APPC/MVS", "LIBRARY", ANY_TYPE, UP_TO(SNA_DEALLOC_ABEND_SVC),
	  UP_TO(SNA_REFUSE_SECURITY) | BIT(SNA_REFUSE_SYNC_LEVEL), CALLS(atb), atb_refuse,
	  atb_rpl },
};

/* Up to a status or a return code, which comes after exactly so many records */
static struct news read_on(const struct interface *with, int records)
{
	struct news news;

	do {
		news = with->receive();
		if (news.len) {
			CHECK(news.len == RECORD_LEN && !memcmp(news.bytes, RECORD, RECORD_LEN));
			records--;
		}
	} while (!news.rc && !news.status);
	EQ(records, 0);
	return news;
}

static void act(const struct interface *ender, const struct ending *ending)
{
	struct appccmd_rpl rpl;

	switch (ending->action) {
	case DEALLOCATE_WITH:
		EQ(ender->deallocate(ending->argument), ending->answer == REFUSES ? 22 : 0);
		break;
	case REFUSE_WITH:
		EQ(ender->refuse(ending->argument), 0);
		break;
	case ABNDTIME:
		rpl = ender->rpl();
		EQ(appccmd_abndtime(&rpl), 0);
		EQ(rpl.constate, APPCCMD_END_CONVERSATION);
		break;
	case CLEAN_UP_WITH:
		EQ(mvs_clean_up(0, ending->argument), 0);
		break;
	case KILL:
		raise(SIGKILL);
		break;
	case EXIT_WITH:
		exit(ending->argument);
	}
}

/* It stays stopped afterwards, so that its exit cannot stand in for its ending. */
static void be_ender(const struct interface *ender, const struct ending *ending)
{
	ender->accept();
	if (ending->stage == RECEIVING)
		EQ(ender->receive().len, RECORD_LEN);
	if (ending->stage == SENDING) {
		EQ(read_on(ender, 1).status, CM_SEND_RECEIVED);
		EQ(ender->send(false), 0);
	}
	act(ender, ending);
	if (ending->answer == REFUSES)
		EQ(read_on(ender, 1).rc, 18);
	raise(SIGSTOP);
}

static void await_ending(pid_t child)
{
	siginfo_t info;

	EQ(waitid(P_PID, child, &info, WEXITED | WSTOPPED | WNOWAIT), 0);
}

/* Only APPC/MVS takes an exit with status 0 for completion. */
static int heard(const struct ending *ending, const struct interface *ender)
{
	bool completes = ending->action == EXIT_WITH && !ending->argument &&
			 ending->stage == SENDING && ender->accept == atb_accept;

	return completes ? 18 : ending->heard;
}

static void play(const struct ending *ending, const struct interface *ender,
		 const struct interface *witness, int type)
{
	pid_t child = spawn();
	struct news news;

	if (!child)
		be_ender(ender, ending);
	witness->allocate(ender->tp, type, ending->answer != UNASKED);
	EQ(witness->send(true), 0);
	if (ending->stage != SENDING)
		await_ending(child);

	news = read_on(witness, ending->stage == SENDING);
	EQ(news.rc, heard(ending, ender));
	if (ending->answer != UNASKED) {
		EQ(news.status, CM_CONFIRM_DEALLOC_RECEIVED);
		EQ(witness->answer(ending->answer == GRANTS), 0);
	}
	if (ending->answer == REFUSES) {
		EQ(witness->send(false), 0);
		EQ(witness->deallocate(SNA_DEALLOC_FLUSH), 0);
	}
	await_ending(child);
	kill(child, SIGKILL);
	EQ(reap(child), ending->action == EXIT_WITH ? ending->argument : 128 + SIGKILL);
}

static bool can(const struct interface *ender, const struct ending *ending)
{
	switch (ending->action) {
	case DEALLOCATE_WITH:
		return ender->deallocations & BIT(ending->argument);
	case REFUSE_WITH:
		return ender->refusals & BIT(ending->argument);
	case ABNDTIME:
		return ender->rpl;
	default:
		return true;
	}
}

/*
 * Where neither side fixes the conversation type, it alternates. Between APPC's
 * basic and mapped verbs there is no conversation: the Attach decides for both.
 */
static int play_all(const struct interface *ender, const struct interface *witness)
{
	int fixed = ender->type == ANY_TYPE ? witness->type : ender->type, cases = 0;

	if (witness->type != ANY_TYPE && witness->type != fixed)
		return 0;
	EACH(ending, endings) {
		if (!can(ender, ending))
			continue;
		context("%s, from %s to %s", ending->name, ender->name, witness->name);
		play(ending, ender, witness,
		     fixed == ANY_TYPE ? ((ending - endings) + (witness - interfaces)) % 2 : fixed);
		cases++;
	}
	return cases;
}

CASE(every_ending_between_every_two)
{
	int cases = 0;

	listener = listen_on("SOCKET", EXACT | UNSTATED);
	setenv("APPCTPN", "LIBRARY", true);
	EQ(mvs_register(&queue, "LIBRARY", "", ""), ATBCTS_OK);
	EACH(ender, interfaces)
		EACH(witness, interfaces)
			cases += play_all(ender, witness);
	printf("# %d cases, of %zu endings\n", cases, ARRAY_SIZE(endings));
	/* Sockets, CPI-C and APPC/MVS each meet five others, and the two APPCs four. */
	EQ(cases, 5 * (30 + 19 + 26) + 4 * (32 + 32));
}

TEST_HARNESS_MAIN
