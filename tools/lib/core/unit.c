// SPDX-License-Identifier: LGPL-2.1-or-later
/* A thread's unit of work: which conversations are in it, and backing it out. */
#include <pthread.h>
#include <stdlib.h>

#include <sna/cpic_values.h>

#include "internal.h"

/* Under the lock, as other threads take conversations from it, or end them */
struct unit {
	LIST_HEAD(, conversation) members;
	bool must_back_out;
};

static __thread struct unit own;
static pthread_key_t at_thread_exit;

static void leave(struct conversation *conv)
{
	if (conv->unit)
		LIST_REMOVE(conv, in_unit);
	conv->unit = NULL;
}

static void dissolve(void *unused)
{
	back_out_databases();
	xa_close_all();
	lock_core();
	while (!LIST_EMPTY(&own.members))
		leave(LIST_FIRST(&own.members));
	unlock_core();
}

static void __attribute__((constructor)) watch_threads(void)
{
	pthread_key_create(&at_thread_exit, dissolve);
}

void unit_watch_thread(void)
{
	pthread_setspecific(at_thread_exit, &own);
}

/* In a child, which also sets each conversation's unit to NULL */
void unit_forget(void)
{
	own = (struct unit){};
	xa_forget();
}

/* An inbound conversation's LUWID is the one that the rest of the tree knows. */
static int share_luwid(const struct conversation *conv)
{
	const struct conversation *member, *source = NULL;
	struct sna_unit unit;

	LIST_FOREACH(member, &conv->unit->members, in_unit)
		if (member->allocated && is_protected(member) && !member->has_old_luwid &&
		    (!source || member->inbound))
			source = member;
	if (!source || core_unit(source, &unit) || !unit.luwid_len)
		return SNA_RC_OK;
	return core_set_option(conv, SNA_LUWID, unit.luwid, unit.luwid_len);
}

/* For a protected conversation, or one that may turn out to be. A callback acts for its owner. */
int unit_admit(const struct core_op *op)
{
	struct conversation *conv = op->conv;

	if (!conv->valid)
		return SNA_RC_OK;
	if (conv->unit != &own && !(conv->unit && core_in_callback())) {
		leave(conv);
		conv->unit = &own;
		LIST_INSERT_HEAD(&own.members, conv, in_unit);
		unit_watch_thread();
	}
	if (conv->unit->must_back_out && op->kind != CORE_ACCEPT)
		return SNA_RC_STATE_CHECK;
	return op->kind == CORE_ALLOCATE && !conv->allocated ? share_luwid(conv) : SNA_RC_OK;
}

void unit_conclude(const struct core_op *op)
{
	struct conversation *conv = op->conv;
	unsigned int rc = op->result.rc;

	if (!rc && (op->kind == CORE_ALLOCATE || op->kind == CORE_ACCEPT)) {
		conv->allocated = true;
		conv->inbound = op->kind == CORE_ACCEPT;
	}
	if (rc >= SNA_RC_TAKE_BACKOUT)
		conv->unit->must_back_out = true;
	/* A partner that refused the Attach has done no work. */
	if (!is_protected(conv) ||
	    (rc >= SNA_RC_CONV_TYPE_MISMATCH && rc <= SNA_RC_TP_UNAVAILABLE_RETRY))
		leave(conv);
}

/* It has ended. Only a sync point can make up for that, in unit_settle(). */
void unit_lose(struct conversation *conv)
{
	struct conversation *member;

	if (conv->allocated && is_protected(conv)) {
		conv->unit->must_back_out = true;
		LIST_FOREACH(member, &conv->unit->members, in_unit)
			member->has_old_luwid |= conv->inbound;
	}
	leave(conv);
}

static bool takes_part(const struct conversation *conv)
{
	return is_protected(conv) && (conv->allocated || conv->outstanding[CORE_QUEUE_MAIN]) &&
	       conv->fd >= 0;
}

static void unit_release(struct members *members)
{
	while (members->count)
		core_put(members->ops[--members->count].conv);
	free(members->ops);
}

/* Hold the conversations until unit_release(). False if no sync point can start now. */
static bool unit_gather(struct members *members)
{
	struct conversation *conv;
	size_t count = 0;
	bool busy = false;

	lock_core();
	LIST_FOREACH(conv, &own.members, in_unit)
		count++;
	*members = (struct members){ .ops = calloc(count + 1, sizeof(*members->ops)) };
	LIST_FOREACH(conv, &own.members, in_unit) {
		if (!members->ops || !takes_part(conv))
			continue;
		conv->users++;
		members->ops[members->count++].conv = conv;
		busy |= !!conv->outstanding[CORE_QUEUE_MAIN];
	}
	members->must_back_out = own.must_back_out;
	unlock_core();
	if (!members->ops)
		core_failure("cannot take a sync point");
	return members->ops && !busy;
}

/*
 * After a sync point, those that it has ended lose their IDs, and the next unit starts.
 * A clean-up that had to wait for a commit falls in that next unit.
 */
static void unit_settle(const struct members *members, bool committed)
{
	struct sna_status status;
	bool cleaned_up = false;

	for_each_member(op, members)
		cleaned_up |= !core_status(op->conv, &status) && status.rc == SNA_RC_CANCELLED;
	lock_core();
	own.must_back_out = committed && cleaned_up;
	unlock_core();
}

/*
 * All are told before any is waited for, as a partner may itself be waiting for another.
 * Returns what srrcmit() is to return.
 */
int unit_back_out(const struct members *members)
{
	int rc = back_out_databases();

	for_each_member(op, members) {
		op->verb = (struct sna_verb){ SNA_VERB_SYNCPT, SNA_SYNCPT_BACKOUT };
		op->result.rc = verb_step(op, false);
	}
	for_each_member(op, members)
		if (op->result.rc == SNA_RC_INCOMPLETE)
			verb_step(op, true);
	return rc;
}

static int back_out(const struct members *members)
{
	int rc = unit_back_out(members);

	return rc == RR_BACKED_OUT ? RR_OK : rc;
}

static int take_sync_point(int (*take)(const struct members *members))
{
	int rc = RR_PROGRAM_STATE_CHECK, cancel_state;
	struct members members;

	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
	if (unit_gather(&members))
		rc = take(&members);
	if (rc != RR_PROGRAM_STATE_CHECK)
		unit_settle(&members, take != back_out && rc < RR_PROGRAM_STATE_CHECK);
	unit_release(&members);
	pthread_setcancelstate(cancel_state, NULL);
	return rc;
}

/* RR_OK if the conversation can take part in a commit, or else what srrcmit() is to return */
static int readiness(const struct conversation *conv)
{
	struct sna_status status;
	struct sna_unit unit;

	if (core_get_option(conv, SNA_STATUS, &status, &(socklen_t){ sizeof(status) }) ||
	    core_unit(conv, &unit) ||
	    status.state == SNA_STATE_RESET || unit.phase == SNA_PHASE_BACKOUT)
		return RR_BACKED_OUT;
	if (status.state == SNA_STATE_RECEIVE || (unit.flags & SNA_UNIT_F_IN_RECORD) ||
	    (status.state >= SNA_STATE_CONFIRM && status.state <= SNA_STATE_CONFIRM_DEALLOCATE))
		return RR_PROGRAM_STATE_CHECK;
	return RR_OK;
}

static int commit(const struct members *members)
{
	int rc = members->must_back_out ? RR_BACKED_OUT : RR_OK;

	for_each_member(op, members)
		if (rc != RR_BACKED_OUT)
			rc = readiness(op->conv) ?: rc;
	if (rc == RR_BACKED_OUT)
		return unit_back_out(members);
	return rc || (!members->count && !xa_has_work()) ? rc : commit_members(members);
}

/* These two return an RR_* code. */
int core_backout(void)
{
	return take_sync_point(back_out);
}

int core_commit(void)
{
	return take_sync_point(commit);
}
