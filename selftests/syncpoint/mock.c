// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mock.h"

static struct mock {
	int rmid;
	char folder[MAXINFOSIZE];
} mocks[4];

static struct mock *find(int rmid)
{
	struct mock *mock = mocks;

	while (*mock->folder && mock->rmid != rmid)
		mock++;
	mock->rmid = rmid;
	return mock;
}

static int open_in_folder(int rmid, const char *name, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", find(rmid)->folder, name);
	return open(path, flags, 0666);
}

static void load(int rmid, const char *name, void *data, size_t size)
{
	int fd = open_in_folder(rmid, name, O_RDONLY);

	memset(data, 0, size);
	if (fd >= 0 && (read(fd, data, size - 1) < 0 || close(fd)))
		abort();
}

static void store(int rmid, const char *name, int flags, const void *data, size_t len)
{
	int fd = open_in_folder(rmid, name, O_WRONLY | O_CREAT | flags);

	if (write(fd, data, len) < 0 || close(fd))
		abort();
}

static int called(int rmid, const char *name)
{
	char text[64], *rest;
	int rc;

	store(rmid, "calls", O_APPEND, text, sprintf(text, "%s ", name));
	do {
		load(rmid, name, text, sizeof(text));
		rc = strtol(text, &rest, 10);
	} while (rc == MOCK_WAITS && !usleep(2000));
	if (*text && *rest != '*')
		store(rmid, name, O_TRUNC, rest, strlen(rest));
	if (rc == MOCK_DIES)
		raise(SIGKILL);
	return rc;
}

static int on_open(char *info, int rmid, long flags)
{
	const char *value = getenv(MOCK_VARIABLE);

	strcpy(find(rmid)->folder, info);
	if (value)
		store(rmid, "variable", O_TRUNC, value, strlen(value));
	return called(rmid, "open");
}

static int on_close(char *info, int rmid, long flags)
{
	return called(rmid, "close");
}

static int on_start(struct xid *xid, int rmid, long flags)
{
	store(rmid, "xid", O_TRUNC, xid, sizeof(*xid));
	return called(rmid, "start");
}

/* The branch comes only after a whole batch of others, which differ from it in one byte. */
static int on_recover(struct xid *xids, long count, int rmid, long flags)
{
	static int listed;

	load(rmid, "xid", xids, sizeof(*xids));
	if (!(flags & TMSTARTRSCAN))
		return listed;
	listed = called(rmid, "recover");
	if (listed != 0 && listed != 1)
		return listed;
	xids->data[0]++;
	for (long i = 1; i < count; i++)
		xids[i] = xids[0];
	return count;
}

#define ON(name) \
	static int on_##name(struct xid *xid, int rmid, long flags) { return called(rmid, #name); }

ON(end)
ON(rollback)
ON(prepare)
ON(commit)
ON(forget)

const struct xa_switch mock_switch = {
	"mock", 0, 0, on_open, on_close, on_start, on_end, on_rollback, on_prepare, on_commit,
	on_recover, on_forget,
};
