// SPDX-License-Identifier: GPL-2.0
/*
 * Trial runs on the node of a scratch network namespace, so that the kernel
 * judges a configuration before anything real changes. It has no devices or routes,
 * so its links send nothing.
 */
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "config.h"

#define CHILD_STACK	(64 << 10)

struct scratch {
	uid_t uid;
	int fd, error;
};

/* Without CAP_SYS_ADMIN it takes a user namespace, in which the caller must exist. */
static bool unshare_network(uid_t uid)
{
	bool mapped;
	int map;

	if (!unshare(CLONE_NEWNET))
		return true;
	if (unshare(CLONE_NEWUSER | CLONE_NEWNET))
		return false;
	map = open("/proc/self/uid_map", O_WRONLY | O_CLOEXEC);
	if (map < 0)
		return false;
	mapped = dprintf(map, "0 %u 1\n", uid) > 0;
	close(map);
	return mapped;
}

static int open_scratch(void *arg)
{
	struct scratch *scratch = arg;

	if (unshare_network(scratch->uid))
		scratch->fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_GENERIC);
	scratch->error = errno;
	return 0;
}

/* There is no way back from a user namespace, so a child goes there, and leaves us a socket. */
static int trial_start(void)
{
	static max_align_t stack[CHILD_STACK / sizeof(max_align_t)];
	struct scratch *scratch = mmap(NULL, sizeof(*scratch), PROT_READ | PROT_WRITE,
				       MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	int status;
	pid_t child;

	if (scratch == MAP_FAILED)
		return fail_errno("cannot start a trial");
	*scratch = (struct scratch){ geteuid(), -1, ECHILD };
	child = clone(open_scratch, stack + ARRAY_SIZE(stack), CLONE_FILES, scratch);
	if (child > 0 && waitpid(child, NULL, __WALL) == child)
		errno = scratch->error;
	if (scratch->fd < 0)
		status = fail(EXIT_NOT_ALLOWED, "%s: %s",
			      "a trial needs CAP_SYS_ADMIN or user namespaces", strerror(errno));
	else
		status = node_borrow(scratch->fd);
	munmap(scratch, sizeof(*scratch));
	return status;
}

static size_t count(const struct definitions *list, enum kind kind)
{
	size_t total = 0;

	for_each_definition(d, list)
		total += d->kind == kind;
	return total;
}

/* The node would let a mode or itself be set again, so that check is ours. */
static int try_entry(const struct definition *entry, const struct definitions *wanted,
		     const struct definitions *standard)
{
	const struct definition *first = definitions_find(wanted, entry);

	if (first != entry) {
		place = entry->place;
		return fail(EXIT_USAGE, "this %s is already defined at %s:%u",
			    kind_command(entry->kind, ADD)->object, first->place.file,
			    first->place.line);
	}
	return step_run(entry, definitions_find(standard, entry) ? REPLACE : ADD, true);
}

/*
 * An entry may not have its whole name yet, but what was added last is dumped last. The
 * standard modes keep their places, so modes are found by name.
 */
static void take_over(struct definitions *wanted, enum kind kind, const struct definitions *dump)
{
	static const int untried[] = { SNA_A_UID, SNA_A_PARTNER_KEY, SNA_A_LINK_ENABLED };
	const struct definition *dumped = STAILQ_FIRST(dump);

	for (size_t left = count(dump, kind); left > count(wanted, kind); left--)
		dumped = STAILQ_NEXT(dumped, next);
	for_each_definition(entry, wanted) {
		struct definition given = *entry;

		if (entry->kind == kind && kind == KIND_MODE)
			dumped = definitions_find(dump, entry);
		if (entry->kind != kind || !dumped)
			continue;
		memcpy(entry->attrs, dumped->attrs, sizeof(entry->attrs));
		for (size_t i = 0; i < ARRAY_SIZE(untried); i++)
			entry->attrs[untried[i]] = given.attrs[untried[i]];
		dumped = STAILQ_NEXT(dumped, next);
	}
}

static int try_kind(struct definitions *wanted, enum kind kind)
{
	struct definitions *standard = definitions_new(), *dump = definitions_new();
	int status = definitions_fetch(standard, kind);

	for_each_definition(entry, wanted)
		if (!status && entry->kind == kind)
			status = try_entry(entry, wanted, standard);
	status = status ?: definitions_fetch(dump, kind);
	if (!status)
		take_over(wanted, kind, dump);
	return status;
}

/*
 * Afterwards each definition is as the node would show it, with its whole name
 * and all its defaults. @node, if any, is the one that the files leave as it is.
 */
int trial_of_files(struct definitions *wanted, const struct definition *node)
{
	struct place outer = place;
	int status = trial_start();

	if (!status && node)
		status = step_run(node, REPLACE, true);
	for_each_kind(kind)
		status = status ?: try_kind(wanted, kind);
	node_return();
	place = outer;
	return status;
}

/* This finds the clashes with what was added by hand. */
int trial_of_plan(const struct definitions *current, const struct plan *plan)
{
	int status = trial_start();

	if (!status) {
		/* What the real node already has is not on trial. */
		muted = true;
		plan_restore(current, true);
		muted = false;
		status = plan_run(plan, true);
		if (status)
			fail(0, "the files are valid, but not with what was added by hand");
	}
	node_return();
	return status;
}

/* Add what a new node has of this kind. */
int trial_defaults(struct definitions *list, enum kind kind)
{
	int status = trial_start() ?: definitions_fetch(list, kind);

	node_return();
	return status;
}
