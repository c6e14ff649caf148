// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * z/OS's scheduler deallocates what a program leaves open when it completes. Here
 * exit(0) is that completion: its handler states the end, and the node carries that out
 * if the process does go on to exit with status 0.
 *
 * A statement is the socket's, and would make any other holder's close a normal end.
 * So each process that shares a socket through fork() keeps a record lock on it, which
 * the kernel drops when that process execs, exits or closes the socket.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "atb.h"

static bool exiting;

/* The rest of this file is under the lock, unless it takes it. */
static void visit_started(void (*visit)(struct conversation *conv))
{
	struct conversation *conv;
	unsigned int cursor = 0;
	int err = errno;

	while ((conv = core_next(&cursor))) {
		if (conv->atb && own(conv)->started)
			visit(conv);
		core_put(conv);
	}
	errno = err;
}

static void mark_as_held(struct conversation *conv)
{
	struct flock mark = { .l_type = F_RDLCK };

	if (fcntl(conv->fd, F_SETLK, &mark))
		own(conv)->unmarked = true;
}

static bool is_shared(struct conversation *conv)
{
	struct flock other = { .l_type = F_WRLCK };

	return own(conv)->unmarked || fcntl(conv->fd, F_GETLK, &other) || other.l_type != F_UNLCK;
}

/* An abend type, which libcpic may have set, counts for more than any exit. */
static void set_stated(struct conversation *conv, bool stated)
{
	socklen_t len = sizeof(int);
	int type;

	if (!core_get_option(conv, SNA_DEALLOC_TYPE, &type, &len) && type < SNA_DEALLOC_ABEND_PROG)
		core_set_option(conv, SNA_DEALLOC_TYPE, &type, stated ? len : 0);
}

void exit_before_fork(void)
{
	visit_started(mark_as_held);
}

/* The parent may have exited before this process could mark the socket. */
static void inherit(struct conversation *conv)
{
	own(conv)->calls = 0;
	mark_as_held(conv);
	set_stated(conv, false);
}

void exit_after_fork(void)
{
	exiting = false;
	visit_started(inherit);
}

/* Another thread, or a later exit handler, has made a request that may never complete. */
void exit_on_request(struct conversation *conv)
{
	if (exiting)
		set_stated(conv, false);
}

/* It looks for other holders last, so that a new child either is seen or takes this back. */
static void complete(struct conversation *conv)
{
	socklen_t len = sizeof(int);
	int owned;

	if (own(conv)->calls || has_pending_request(conv) || core_is_busy(conv) ||
	    core_get_option(conv, SNA_OWNER, &owned, &len) || !owned)
		return;
	set_stated(conv, true);
	if (is_shared(conv))
		set_stated(conv, false);
}

/* A signal handler that calls exit() may have interrupted the holder of a lock. */
static void on_program_exit(int status, void *unused)
{
	if (status || !core_is_responsive() || !lock_atb_briefly())
		return;
	exiting = true;
	visit_started(complete);
	unlock_atb();
}

/* Handlers run in reverse order, so the program's own come first. No dlclose() unmaps this. */
static void __attribute__((constructor)) watch_exit(void)
{
	on_exit(on_program_exit, NULL);
}
