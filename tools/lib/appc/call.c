// SPDX-License-Identifier: LGPL-2.1-or-later
/* The way of every verb: find what its VCB names, and take its steps. */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/eventfd.h>

#include <sna/winappc.h>

#include "appc.h"

enum scope {
	OF_PROCESS,
	OF_TP,
	OF_CONVERSATION,
	OF_ITS_TYPE,			/* and it is a basic or a mapped verb */
};

static const struct verb {
	AP_UINT16 opcode;
	enum scope scope;
	step_fn *start;
	AP_UINT32 in_duplex;		/* the parameter check, if it is only for half duplex */
} verbs[] = {
	{ AP_B_SEND_DATA,		OF_ITS_TYPE,	 send_data },
	{ AP_B_RECEIVE_AND_WAIT,	OF_ITS_TYPE,	 receive },
	{ AP_B_RECEIVE_IMMEDIATE,	OF_ITS_TYPE,	 receive },
	{ AP_B_RECEIVE_AND_POST,	OF_ITS_TYPE,	 receive },
	{ AP_B_FLUSH,			OF_ITS_TYPE,	 flush },
	{ AP_B_CONFIRM,			OF_ITS_TYPE,	 confirm, AP_CONFIRM_INVALID_FOR_FDX },
	{ AP_B_CONFIRMED,		OF_ITS_TYPE,	 confirmed, AP_CONFIRMED_INVALID_FOR_FDX },
	{ AP_B_PREPARE_TO_RECEIVE,	OF_ITS_TYPE,	 prepare_to_receive,
	  AP_P_TO_R_INVALID_FOR_FDX },
	{ AP_B_DEALLOCATE,		OF_ITS_TYPE,	 deallocate },
	{ AP_B_SEND_ERROR,		OF_ITS_TYPE,	 send_error },
	{ AP_B_REQUEST_TO_SEND,		OF_ITS_TYPE,	 request_to_send,
	  AP_R_T_S_INVALID_FOR_FDX },
	{ AP_B_TEST_RTS,		OF_ITS_TYPE,	 test_rts, AP_TEST_INVALID_FOR_FDX },
	{ AP_B_TEST_RTS_AND_POST,	OF_ITS_TYPE,	 test_rts_and_post },
	{ AP_B_POST_ON_RECEIPT,		OF_ITS_TYPE,	 post_on_receipt },
	{ AP_B_RECEIVE_LOG_DATA,	OF_ITS_TYPE,	 receive_log_data },
	{ AP_B_GET_ATTRIBUTES,		OF_ITS_TYPE,	 get_attributes },
	{ AP_B_SEND_EXPEDITED_DATA,	OF_ITS_TYPE,	 send_expedited },
	{ AP_B_RECEIVE_EXPEDITED_DATA,	OF_ITS_TYPE,	 receive_expedited },
	{ AP_GET_TYPE,			OF_CONVERSATION, get_type },
	{ AP_GET_STATE,			OF_CONVERSATION, get_state },
	{ AP_B_ALLOCATE,		OF_TP,		 allocate },
	{ AP_B_SEND_CONVERSATION,	OF_TP,		 send_conversation },
	{ AP_GET_TP_PROPERTIES,		OF_TP,		 get_tp_properties },
	{ AP_SET_TP_PROPERTIES,		OF_TP,		 set_tp_properties },
	{ AP_GET_LU_STATUS,		OF_TP,		 get_lu_status },
	{ AP_TP_ENDED,			OF_TP,		 tp_ended },
	{ AP_TP_STARTED,		OF_PROCESS,	 tp_started },
	{ AP_RECEIVE_ALLOCATE,		OF_PROCESS,	 receive_allocate },
};

/* Only a signal handler can find it set. */
static __thread sig_atomic_t in_verb;

void fail(struct call *call, AP_UINT16 primary, AP_UINT32 secondary)
{
	call->primary = primary;
	call->secondary = secondary;
}

/* A parameter check. False, for the functions that say whether all is well. */
bool refuse(struct call *call, AP_UINT32 secondary)
{
	fail(call, AP_PARAMETER_CHECK, secondary);
	return false;
}

void plan(struct call *call, struct core_op op, step_fn *then)
{
	call->op = op;
	call->then = then;
}

void nothing_more(struct call *call)
{
}

bool succeeds(struct call *call, int rc)
{
	translate(call, rc, errno);
	return !rc;
}

bool set_option(struct call *call, int option, int value)
{
	return succeeds(call, core_set_option(call->conv, option, &value, sizeof(value)));
}

/* A conversation that has been cleaned up loses its ID here. */
bool has_status(struct call *call, struct sna_status *status)
{
	int rc = core_status(call->conv, status);

	if (rc)
		translate(call, rc, errno);
	else if (status->state == SNA_STATE_RESET)
		return refuse(call, AP_BAD_CONV_ID);
	return !rc;
}

void abend(struct conversation *conv)
{
	core_run(conv, &(struct core_op){
		.kind = CORE_VERB, .verb = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG },
	});
	core_forget(conv);
}

void publish(const struct call *call)
{
	struct appc_hdr *vcb = call->vcb;

	vcb->secondary_rc = call->secondary;
	__atomic_store_n(&vcb->primary_rc, call->primary, __ATOMIC_RELEASE);
}

static bool suits(struct call *call, const struct verb *verb)
{
	const struct appc_hdr *vcb = call->vcb;
	bool duplex = vcb->opext & AP_FULL_DUPLEX_CONVERSATION;

	if (call->mapped != call->conv->set.conversation_type)
		fail(call, AP_CONVERSATION_TYPE_MIXED, 0);
	else if (duplex != is_duplex(call->conv))
		fail(call, AP_DUPLEX_TYPE_MIXED, 0);
	else if (duplex && call->posts)
		fail(call, AP_INVALID_VERB, 0);
	else if (duplex && verb->in_duplex)
		refuse(call, verb->in_duplex);
	return !call->primary;
}

static bool find_conversation(struct call *call, const struct verb *verb)
{
	const struct get_type *vcb = call->vcb;

	call->conv_id = vcb->conv_id;
	call->conv = core_get_handle(call->conv_id);
	if (!call->conv || !call->tp || call->conv->tp != call->tp || !call->conv->appc) {
		if (find_tp(call, NULL))
			refuse(call, AP_BAD_CONV_ID);
		/* The end that took the ID may still be on its way to the program. */
		if (!call->conv && call->tp && call->conv_id)
			cancel(call, VERB_KINDS);
		return false;
	}
	if (is_protected(call->conv))
		review_watch(call);
	return verb->scope != OF_ITS_TYPE || suits(call, verb);
}

static void start(struct call *call)
{
	const struct verb *verb = verbs;

	while (verb->opcode != call->opcode)
		if (++verb == verbs + ARRAY_SIZE(verbs))
			return fail(call, AP_INVALID_VERB, 0);

	/* The others all have it right behind the header. */
	if (verb->scope != OF_PROCESS)
		call->tp = take_tp_id(((const struct tp_ended *)call->vcb)->tp_id);
	if (verb->scope < OF_CONVERSATION || find_conversation(call, verb))
		verb->start(call);
}

static void take_result(struct call *call)
{
	step_fn *then = call->then;

	call->then = NULL;
	translate(call, call->op.result.rc, call->op.error);
	give_log_data(call);
	if (call->op.result.state == SNA_STATE_RESET)
		cancel(call, VERB_KINDS);
	then(call);
}

/* False if the core keeps the call, which may then be gone at any moment. */
static bool advance(struct call *call, void (*done)(struct core_op *op))
{
	while (call->then) {
		call->op.done = done;
		if (!call->has_result && core_run(call->conv, &call->op) == SNA_RC_INCOMPLETE)
			return false;
		take_result(call);
	}
	return true;
}

static void resume(struct core_op *op)
{
	struct call *call = call_of(op);

	take_result(call);
	if (advance(call, resume))
		complete(call);
}

static bool was_issued(const struct call *call)
{
	return call->primary != AP_PARAMETER_CHECK && call->primary != AP_STATE_CHECK &&
	       call->primary != AP_CONV_BUSY;
}

/* From now on the program may hear that the verb is complete. */
static void release(struct call *call)
{
	if (call->kept)
		core_open_gate(&call->kept->gate);
	call->kept = NULL;
}

/* Returns its task if the program is to hear of it later, or else 0 with the codes in @call. */
static unsigned long run_in_background(struct call *call)
{
	struct call *kept = keep(call);
	unsigned long task;

	if (!kept) {
		translate(call, SNA_RC_PRODUCT_ERROR, errno);
		if (call->op.kind == CORE_ALLOCATE || call->op.kind == CORE_ACCEPT)
			abend(call->conv);
		return 0;
	}
	task = kept->task;
	core_close_gate(&kept->gate);
	call->kept = kept;
	if (call->posts)
		publish(call);
	if (!advance(kept, resume)) {
		call->conv = NULL;
		return task;
	}
	if (kept->posts && was_issued(kept)) {
		complete(kept);
		call->conv = NULL;
		return task;
	}
	fail(call, kept->primary, kept->secondary);
	call->conv = kept->conv;
	call->has_cancelled = kept->has_cancelled;
	release(call);
	discard(kept);
	return 0;
}

/* A conversation whose ID the program never got can be ended by nobody else. */
static void on_thread_cancelled(void *data)
{
	struct call *call = data;

	if (call->op.kind == CORE_ALLOCATE || call->op.kind == CORE_ACCEPT)
		abend(call->conv);
	core_put(call->conv);
}

static void run_blocking(struct call *call)
{
	pthread_cleanup_push(on_thread_cancelled, call);
	advance(call, NULL);
	pthread_cleanup_pop(false);
}

static unsigned long run(struct call *call, bool blocks)
{
	unsigned long task = 0;

	if (call->then && (call->posts || !blocks))
		task = run_in_background(call);
	else if (call->then)
		run_blocking(call);
	if (call->conv)
		core_put(call->conv);
	if (call->has_cancelled && !call->notice.callback) {
		/* The notices that this waits for may be queued behind its own. */
		release(call);
		await_cancelled(call);
	}
	return task;
}

static bool posts(AP_UINT16 opcode)
{
	return opcode == AP_B_RECEIVE_AND_POST || opcode == AP_B_TEST_RTS_AND_POST ||
	       opcode == AP_B_POST_ON_RECEIPT;
}

/**
 * issue - carry out a verb
 * @vcb: the program's
 * @notice: NULL to block, unless the verb is one that posts
 *
 * Return: 0 if the VCB has its final codes and no notice will follow, or else a task number.
 */
unsigned long issue(void *vcb, const struct notice *notice)
{
	const struct appc_hdr *header = vcb;
	struct call call = { .vcb = vcb };
	unsigned long task = 0;
	int err = errno;

	if (!vcb) {
		fprintf(stderr, "%s: APPC was given no VCB\n", program_invocation_short_name);
		return 0;
	}
	call.opcode = header->opcode;
	call.mapped = header->opext & AP_MAPPED_CONVERSATION;
	call.posts = posts(call.opcode);
	if (notice)
		call.notice = *notice;

	if (in_verb) {
		fail(&call, AP_THREAD_BLOCKING, 0);
	} else if (!notice && !call.posts && in_callback()) {
		refuse(&call, AP_SYNC_NOT_ALLOWED);
	} else {
		in_verb = true;
		start(&call);
		task = run(&call, !notice);
		in_verb = false;
	}
	if (!task)
		publish(&call);
	else if (call.accepted_event)
		eventfd_write(call.accepted_event, 1);
	release(&call);
	errno = err;
	return task;
}

/* The header says void, but COBOL stores a function's result in RETURN-CODE, its exit status. */
int verb_entry(void *vcb) __asm__("APPC");

int verb_entry(void *vcb)
{
	issue(vcb, NULL);
	return 0;
}

int verb_entry_c(void *vcb) __asm__("APPC_C") __attribute__((alias("APPC")));
int verb_entry_p(void *vcb) __asm__("APPC_P") __attribute__((alias("APPC")));

AP_UINT16 APPC_Async(void *vcb, AP_CALLBACK comp_proc, AP_CORR corr)
{
	const struct notice notice = { .callback = comp_proc, .corr = corr };

	return issue(vcb, comp_proc ? &notice : NULL) ? AP_IN_PROGRESS : AP_COMPLETED;
}

int WinAPPCIsBlocking(void)
{
	return in_verb;
}
