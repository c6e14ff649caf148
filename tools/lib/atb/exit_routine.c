// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * VTAM's exit routines. As there, they run one at a time and never inside the call that asked for
 * them. They may block, so they have a thread of their own, which lasts while any is scheduled.
 */
#include <stdlib.h>

#include <sna/appccmd.h>

#include "atb.h"

/* An exit may free the block, from which its caller is about to read the results. */
#define QUIET_MS	20

struct scheduled {
	struct scheduled *next;
	struct appccmd_rpl *rpl;
	void (*routine)(struct appccmd_rpl *rpl);
	struct core_gate gate;
};

/* These are under the lock. */
static struct scheduled *first, **last = &first;
static bool has_thread;

/* The exits that are scheduled stay the parent's. */
void forget_exits(void)
{
	first = NULL;
	last = &first;
	has_thread = false;
}

static struct scheduled *take_next(void)
{
	struct scheduled *next;

	lock_atb();
	next = first;
	has_thread = next;
	if (next)
		first = next->next;
	if (!first)
		last = &first;
	unlock_atb();
	return next;
}

static void *run_exits(void *unused)
{
	struct scheduled *next;

	while ((next = take_next())) {
		core_pass_gate(&next->gate, QUIET_MS);
		next->routine(next->rpl);
		free(next);
	}
	return NULL;
}

/* Returns the closed gate that holds the exit back, or NULL after a message. */
struct core_gate *schedule_exit(struct appccmd_rpl *rpl)
{
	struct scheduled *new = malloc(sizeof(*new));
	bool scheduled = false;

	if (new) {
		*new = (struct scheduled){ .rpl = rpl, .routine = rpl->exit };
		core_close_gate(&new->gate);
		lock_atb();
		has_thread = has_thread || core_start_thread(run_exits);
		scheduled = has_thread;
		if (scheduled) {
			*last = new;
			last = &new->next;
		}
		unlock_atb();
	}
	if (scheduled)
		return &new->gate;
	core_failure("cannot schedule an exit");
	if (new)
		core_open_gate(&new->gate);
	free(new);
	return NULL;
}
