// SPDX-License-Identifier: GPL-2.0
/*
 * When to start a program. Each is started for one Attach, even if it serves a
 * queue, and no Attach gets a second start: so a broken program causes no loop.
 */
#include <sys/wait.h>

#include "snad.h"

#define SPENT_MAX	256

/* Attaches whose queue program has exited. One comes back if a descendant had the listener. */
static u64 spent[SPENT_MAX];
static unsigned int next_spent;

static bool is_spent(u64 id)
{
	for (size_t i = 0; i < ARRAY_SIZE(spent); i++)
		if (spent[i] == id)
			return true;
	return false;
}

void program_note_exit(const struct attach *attach, pid_t pid, int wstatus)
{
	if (WIFSIGNALED(wstatus))
		note_attach(PROGRAMS, attach, "process %d was killed by signal %d", pid,
			    WTERMSIG(wstatus));
	else if (wstatus)
		note_attach(PROGRAMS, attach, "process %d exited with status %d", pid,
			    WEXITSTATUS(wstatus));
}

void program_note_stop(const struct attach *attach, pid_t pid)
{
	note_attach(PROGRAMS, attach, "process %d did not accept in time, and is being stopped",
		    pid);
}

/* If the program accepted its Attach, the refusal finds nothing to refuse. */
static void on_program_exit(const struct child *child, int wstatus)
{
	const struct attach *attach = &child->attach;
	bool queue = attach->start == SNA_TP_START_QUEUE;
	bool passing = WIFEXITED(wstatus) && WEXITSTATUS(wstatus) == EX_TEMPFAIL;

	record_remove(child->pid);
	if (attach->start == SNA_TP_START_STDIO && WIFEXITED(wstatus) &&
	    WEXITSTATUS(wstatus) == EXIT_PROGRAM_FAILED)
		return;
	program_note_exit(attach, child->pid, wstatus);
	if (queue)
		spent[next_spent++ % SPENT_MAX] = attach->id;
	if (queue || wstatus)
		attach_refuse(attach->id, passing ? SNA_REFUSE_RETRY : SNA_REFUSE_NO_RETRY);
}

struct crew programs = { .on_exit = on_program_exit, .outlives = true };

/* A queue program whose own Attach is held has yet to listen, and will take the later ones. */
static bool must_wait(const struct held *held)
{
	const struct attach *attach = &held->attach;
	unsigned int running = 0;
	bool provided = false;
	struct child *child;

	for_each_child(child, &programs) {
		if (memcmp(&child->attach.tp, &attach->tp, sizeof(attach->tp)))
			continue;
		running++;
		if (child->attach.id == attach->id) {
			child->seen = looks;
			return true;
		}
		provided |= child->attach.start == SNA_TP_START_QUEUE && child->seen == looks;
	}
	return provided || running >= held->limit;
}

void program_start(struct held *held)
{
	const struct child child = { .deadline = NEVER, .attach = held->attach, .seen = looks };
	pid_t pid;

	if (is_spent(held->attach.id)) {
		attach_refuse(held->attach.id, SNA_REFUSE_NO_RETRY);
		return;
	}
	if (must_wait(held))
		return;
	pid = child_start(&programs, &child);
	if (!pid)
		exec_program(held);
	if (pid < 0) {
		note_attach(PROGRAMS, &held->attach, "cannot start a process: %m");
		attach_refuse(held->attach.id, SNA_REFUSE_RETRY);
	}
}

/* Its Attach was the first in line, so even a queue program has accepted nothing. */
void program_unaccepted(u64 id)
{
	struct child *child;

	for_each_child(child, &programs) {
		if (child->attach.id != id)
			continue;
		if (child->attach.start == SNA_TP_START_STDIO) {
			child_stop_supervised(child);
		} else {
			program_note_stop(&child->attach, child->pid);
			child_stop(child);
		}
	}
}
