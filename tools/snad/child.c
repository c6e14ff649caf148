// SPDX-License-Identifier: GPL-2.0
/* Child processes. Whatever could wait for PAM, a name service or a file system runs in one. */
#include <signal.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>

#include "snad.h"

#define NS_PER_MS	1000000
#define SWEEP_MS	200

static struct crew * const crews[] = {
	&programs, &checks, &lookups, &clients, &resyncs, &recovery,
};

long long now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (long long)now.tv_sec * MS_PER_SECOND + now.tv_nsec / NS_PER_MS;
}

/* Returns the crew's copy, or NULL. */
struct child *child_add(struct crew *crew, const struct child *child)
{
	struct child *copy = malloc(sizeof(*copy));

	if (copy) {
		*copy = *child;
		LIST_INSERT_HEAD(&crew->children, copy, on_list);
	}
	return copy;
}

/* While it had our netlink sockets, the node would think that it had a manager. */
static void leave_parent(const struct crew *crew, pid_t parent)
{
	sigset_t none;

	closefrom(STDERR_FILENO + 1);
	setsid();
	for (int number = 1; number < NSIG; number++)
		signal(number, SIG_DFL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	if (!crew->outlives && (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != parent))
		_exit(EXIT_FAILURE);
}

/* Returns as fork() does. */
pid_t child_start(struct crew *crew, const struct child *child)
{
	struct child *added = child_add(crew, child);
	pid_t parent = getpid(), pid = added ? fork() : -1;

	if (pid > 0) {
		added->pid = pid;
	} else if (!pid) {
		if (child->input)
			dup2(child->input, STDIN_FILENO);
		leave_parent(crew, parent);
	} else if (added) {
		LIST_REMOVE(added, on_list);
		free(added);
	}
	return pid;
}

/* An earlier snad's is not ours to wait for, and its number can be reused. */
static bool has_vanished(const struct child *child)
{
	return child->born && process_birth(child->pid) != child->born;
}

/* It may not have made its process group yet. */
void signal_group(pid_t leader, int number)
{
	if (kill(-leader, number))
		kill(leader, number);
}

static void child_signal(const struct child *child, int number)
{
	if (!has_vanished(child))
		signal_group(child->pid, number);
}

void child_stop(struct child *child)
{
	child_signal(child, SIGTERM);
	child->deadline = now_ms() + STOP_GRACE_MS;
}

/* A supervisor stops its program when it gets this. One that has no program yet dies of it. */
void child_stop_supervised(const struct child *supervisor)
{
	if (!has_vanished(supervisor))
		sigqueue(supervisor->pid, SIGTERM, (union sigval){});
}

static void child_end(struct crew *crew, struct child *child, int wstatus)
{
	LIST_REMOVE(child, on_list);
	crew->on_exit(child, wstatus);
	free(child);
}

static void on_reaped(pid_t pid, int wstatus)
{
	struct child *child;

	for (size_t i = 0; i < ARRAY_SIZE(crews); i++) {
		for_each_child(child, crews[i]) {
			if (child->pid == pid && !child->born) {
				child_end(crews[i], child, wstatus);
				return;
			}
		}
	}
}

static void sweep_inherited(void)
{
	static long long due;
	struct child *next;

	if (now_ms() < due)
		return;
	for (struct child *child = LIST_FIRST(&programs.children); child; child = next) {
		next = LIST_NEXT(child, on_list);
		if (has_vanished(child))
			child_end(&programs, child, EXIT_SUCCESS);
	}
	due = now_ms() + SWEEP_MS;
}

void children_reap(void)
{
	int wstatus;
	pid_t pid;

	while ((pid = waitpid(-1, &wstatus, WNOHANG)) > 0)
		on_reaped(pid, wstatus);
	sweep_inherited();
}

/* Kill those that are overdue. Returns the next deadline. */
long long children_expire(void)
{
	long long now = now_ms(), next = NEVER;
	struct child *child;

	for (size_t i = 0; i < ARRAY_SIZE(crews); i++) {
		for_each_child(child, crews[i]) {
			if (child->deadline <= now) {
				child_signal(child, SIGKILL);
				child->deadline = NEVER;
			}
			next = MIN(next, child->deadline);
		}
	}
	return next;
}
