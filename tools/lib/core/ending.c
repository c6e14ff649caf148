// SPDX-License-Identifier: LGPL-2.1-or-later
/* What the socket's options must say for the node to end a library's conversation rightly. */
#include "internal.h"

/*
 * A clean-up with condition Normal ends a conversation normally unless an abend type is
 * set. That would be false after a program has chosen an abend, or while the node knows
 * nothing of a verb that the core holds. No other type is set, as that would state an end.
 */
int tell_fitness(const struct conversation *conv)
{
	bool unfit = conv->withheld || conv->set.deallocate_type >= SNA_DEALLOC_ABEND_PROG;
	int abend = SNA_DEALLOC_ABEND_SVC;

	return core_set_option(conv, SNA_DEALLOC_TYPE, &abend, unfit ? sizeof(abend) : 0);
}

int core_set_deallocate_type(struct conversation *conv, int type)
{
	int rc, former;

	lock_core();
	former = conv->set.deallocate_type;
	conv->set.deallocate_type = type;
	rc = tell_fitness(conv);
	if (rc)
		conv->set.deallocate_type = former;
	unlock_core();
	return rc;
}

/* A verb that fails a check, or cannot be issued, has no effect. */
static bool was_executed(const struct core_op *op)
{
	return op->result.rc != SNA_RC_PARAMETER_CHECK && op->result.rc != SNA_RC_STATE_CHECK &&
	       op->result.rc != SNA_RC_NOT_ACCEPTED && op->result.rc != SNA_RC_PRODUCT_ERROR;
}

/*
 * The kernel keeps log data until it has sent it. In the libraries it lasts only until
 * Deallocate or Send_Error, so that a later error does not carry an earlier one's text.
 */
bool leaves_stale_log(const struct core_op *op)
{
	if (op->kind != CORE_VERB || op->result.state == SNA_STATE_RESET || !was_executed(op))
		return false;
	return op->verb.verb == SNA_VERB_DEALLOCATE ||
	       (op->verb.verb == SNA_VERB_SEND_ERROR && op->result.rc);
}
