// SPDX-License-Identifier: GPL-2.0
/*
 * The parent of a stdio program, which ends the conversation by the program's exit
 * status. Stock tools know nothing of Deallocate, and close their output before they
 * find out that they have failed. This is a process of its own so that it outlasts snad.
 */
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "syncpoint/manager.h"

/* A command that looks for snad by its name must not find this process. */
#define PROCESS_NAME	"sna-stdio"

static void rename_self(void)
{
	size_t room = strlen(program_invocation_name) + 1;

	prctl(PR_SET_NAME, PROCESS_NAME);
	memset(program_invocation_name, 0, room);
	snprintf(program_invocation_name, room, "%s", PROCESS_NAME);
}

/* Only a queued SIGTERM is snad's request to stop the program. Returns its wait status. */
static int await_program(const struct attach *attach, pid_t program)
{
	bool stopping = false;
	siginfo_t info;
	sigset_t all;
	int wstatus;
	pid_t pid;

	sigfillset(&all);
	for (;;) {
		int number = sigwaitinfo(&all, &info);

		while ((pid = waitpid(-1, &wstatus, WNOHANG)) > 0)
			if (pid == program)
				return wstatus;
		if (number == SIGTERM && info.si_code == SI_QUEUE && !stopping) {
			stopping = true;
			program_note_stop(attach, program);
			signal_group(program, SIGTERM);
			alarm(STOP_GRACE_MS / MS_PER_SECOND);
		} else if (number == SIGALRM && stopping) {
			signal_group(program, SIGKILL);
		}
	}
}

/*
 * Setting the type is what states the end, and an abend type that the program chose
 * stays. An exact socket, which is what the libraries make of it, issues its own verbs,
 * so its program has not completed unless it has said so itself.
 */
static void state_end(int fd)
{
	socklen_t len = sizeof(int);
	int exact, type;

	if (!getsockopt(fd, SOL_SNA, SNA_EXACT, &exact, &len) && !exact &&
	    !getsockopt(fd, SOL_SNA, SNA_DEALLOC_TYPE, &type, &len))
		setsockopt(fd, SOL_SNA, SNA_DEALLOC_TYPE, &type, len);
}

/* Orphans come to this process, so without children it has the last descriptor. */
static bool has_descendants(void)
{
	pid_t pid;

	while ((pid = waitpid(-1, NULL, WNOHANG)) > 0)
		;
	return !pid;
}

static bool is_unaccepted(int fd)
{
	struct sna_status status;

	return !getsockopt(fd, SOL_SNA, SNA_STATUS, &status, &(socklen_t){ sizeof(status) }) &&
	       (status.flags & SNA_F_UNACCEPTED);
}

static bool issue(int fd, int name, int type)
{
	struct sna_result result;

	return !conversation_send(fd, (struct sna_verb){ name, type }, NULL, 0, MSG_DONTWAIT,
				  &result);
}

/* A process that the program left behind must not keep the partner waiting. */
static void end_at_once(int fd)
{
	if (!is_unaccepted(fd) || !issue(fd, SNA_VERB_REFUSE, SNA_REFUSE_NO_RETRY))
		issue(fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_SVC);
}

/* The node takes the exit of the last holder for the program's own. */
static void __attribute__((noreturn)) supervise(const struct attach *attach, pid_t program, int fd)
{
	int wstatus = await_program(attach, program);

	if (!wstatus)
		state_end(fd);
	else if (has_descendants())
		end_at_once(fd);
	program_note_exit(attach, program, wstatus);
	_exit(wstatus ? EXIT_PROGRAM_FAILED : EXIT_SUCCESS);
}

/* Returns 0 in a child that is to become the program, or -1 if there is none. */
int supervisor_fork(const struct attach *attach, int fd)
{
	sigset_t all, usual;
	pid_t program;

	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &usual);
	rename_self();
	program = prctl(PR_SET_CHILD_SUBREAPER, 1) ?: fork();
	if (program > 0)
		supervise(attach, program, fd);
	if (program < 0)
		return -1;
	setsid();
	return sigprocmask(SIG_SETMASK, &usual, NULL);
}
