// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * For whom a program works, which is the user that security SAME names. A client works for
 * its own user. A server works for a caller, and must never lend that caller its own name,
 * nor the name of another caller. So wherever there is doubt, it works for nobody.
 */
#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define USER_SIZE	(SNA_USER_MAX + 1)

/* These three are under the lock. */
static bool is_server;
static bool has_other_callers;		/* than the one for which snad started the program */
static char only_caller[USER_SIZE];

static __thread char thread_caller[USER_SIZE];
static __thread bool has_chosen_caller;	/* The thread has set a context since its last accept. */

/* What a started program runs in its turn works for the same caller, with or without the socket. */
static void __attribute__((constructor)) notice_snad(void)
{
	is_server = getenv("SNA_FD");
}

static const char *current_caller(void)
{
	return *thread_caller ? thread_caller : only_caller;
}

/* Under the lock. The thread's earlier caller is done with, even if another thread accepts. */
void caller_on_accept_begun(struct conversation *conv)
{
	conv->acceptor = pthread_self();
	*thread_caller = '\0';
	has_chosen_caller = false;
}

/* Under the lock, in whichever thread found the conversation */
void caller_on_adopted(struct conversation *conv, bool is_from_snad)
{
	strcpy(conv->caller, conv->set.security.user);
	conv->is_accepted = true;
	is_server = true;
	has_other_callers |= !is_from_snad;
	strcpy(only_caller, has_other_callers ? "" : conv->caller);
}

/* An accept that is still outstanding counts, because it may bring any caller. */
static bool is_rival(const struct conversation *other, const void *arg)
{
	const struct core_op *op = other->outstanding[CORE_QUEUE_MAIN];
	const struct conversation *conv = arg;
	bool may_differ = other->is_accepted ? strcmp(other->caller, conv->caller) :
					       op && op->kind == CORE_ACCEPT;

	return may_differ && pthread_equal(other->acceptor, conv->acceptor);
}

/* Under the lock. A thread that serves several users at once may be working for any of them. */
void caller_on_accepted(const struct conversation *conv)
{
	if (*conv->caller && !find_conversation_by(is_rival, conv))
		strcpy(thread_caller, conv->caller);
}

/* Under the lock. A new conversation is for whom its thread works at that moment. */
void caller_on_opened(struct conversation *conv)
{
	strcpy(conv->caller, current_caller());
	conv->has_chosen_caller = has_chosen_caller;
}

static bool is_accepted_in(const struct conversation *conv, const void *tp)
{
	return conv->is_accepted && conv->tp == *(const unsigned int *)tp;
}

static const char *caller_of(unsigned int tp)
{
	const struct conversation *inbound = find_conversation_by(is_accepted_in, &tp);

	return inbound ? inbound->caller : "";
}

/* The thread goes on to work for the caller of TP instance @tp, or with 0 for nobody. */
void core_work_for(unsigned int tp)
{
	lock_core();
	strcpy(thread_caller, tp ? caller_of(tp) : "");
	has_chosen_caller = tp;
	unlock_core();
}

/* @conv is to be allocated for the caller of its TP instance, whichever thread does that. */
void core_take_caller_from_tp(struct conversation *conv)
{
	lock_core();
	strcpy(conv->caller, caller_of(conv->tp));
	conv->has_chosen_caller = true;
	unlock_core();
}

/*
 * Name the caller in @security, which is SAME and has no user. False if the program is no
 * server and has no caller, so that the node may vouch for the program's own user.
 */
bool name_caller(const struct conversation *conv, struct sna_security *security)
{
	bool has_moved_on, serves;

	lock_core();
	has_moved_on = !conv->has_chosen_caller && strcmp(conv->caller, current_caller());
	serves = is_server;
	unlock_core();
	strcpy(security->user, has_moved_on ? "" : conv->caller);
	return serves || *security->user;
}
