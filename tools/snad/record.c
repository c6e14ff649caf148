// SPDX-License-Identifier: GPL-2.0
/*
 * A folder for each node, with a lock that keeps a second snad out, and a file
 * for each running program, so that the next snad counts it against its limit.
 */
#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>

#include "snad.h"

#define PATH_SIZE	64
#define STAT_SIZE	1024
/* /proc/PID/stat after the name: the state, 16 fields, the threads, one more, and the start */
#define SIX_FIELDS	" %*s %*s %*s %*s %*s %*s"
#define STAT_FORMAT	") %c" SIX_FIELDS SIX_FIELDS " %*s %*s %*s %*s %u %*s %" SCNu64

struct record {
	u64 born;
	struct attach attach;
};

static uintmax_t node;			/* 0 if there is no folder */

ssize_t read_file(const char *path, void *buffer, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t len;

	if (fd < 0)
		return -1;
	len = read(fd, buffer, size);
	close(fd);
	return len;
}

/* With its number, this names a process for good. 0 if it has ended. */
u64 process_birth(pid_t pid)
{
	char path[PATH_SIZE], text[STAT_SIZE] = "", *fields, state;
	unsigned int threads;
	u64 born;

	snprintf(path, sizeof(path), "/proc/%d/stat", pid);
	read_file(path, text, sizeof(text) - 1);
	fields = strrchr(text, ')');
	if (!fields || sscanf(fields, STAT_FORMAT, &state, &threads, &born) != 3)
		return 0;
	/* The state is only its first thread's. */
	return state == 'Z' && threads <= 1 ? 0 : born;
}

static const char *record_path(pid_t pid)
{
	static char path[PATH_SIZE];

	snprintf(path, sizeof(path), RUN_FOLDER "/%ju/%d", node, pid);
	return path;
}

/* The child does this itself, so there is no moment at which snad's death would lose it. */
void record_self(const struct attach *attach)
{
	struct record record = { process_birth(getpid()), *attach };
	int fd;

	if (!node)
		return;
	fd = creat(record_path(getpid()), 0600);
	if (fd < 0 || write(fd, &record, sizeof(record)) != sizeof(record))
		note(ITSELF, "cannot write %s: %m", record_path(getpid()));
	if (fd >= 0)
		close(fd);
}

void record_remove(pid_t pid)
{
	if (node)
		unlink(record_path(pid));
}

static void inherit(pid_t pid)
{
	struct record record;

	if (read_file(record_path(pid), &record, sizeof(record)) != sizeof(record) ||
	    !record.born || record.born != process_birth(pid)) {
		record_remove(pid);
		return;
	}
	child_add(&programs, &(struct child){
		.pid = pid, .born = record.born, .deadline = NEVER, .attach = record.attach,
	});
}

/* This kind of lock is not inherited, so it goes when snad does. */
static int lock(DIR *folder)
{
	int fd = openat(dirfd(folder), "lock", O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	return fd < 0 ? -1 : lockf(fd, F_TLOCK, 0);
}

/* Fails with EAGAIN if the node has another snad. */
int records_open(void)
{
	const struct dirent *entry;
	char path[PATH_SIZE];
	struct stat net;
	DIR *folder;

	if (stat("/proc/self/ns/net", &net))
		return -1;
	snprintf(path, sizeof(path), RUN_FOLDER "/%ju", (uintmax_t)net.st_ino);
	if ((mkdir(RUN_FOLDER, 0700) && errno != EEXIST) || (mkdir(path, 0700) && errno != EEXIST))
		return -1;
	folder = opendir(path);
	if (!folder)
		return -1;
	if (!lock(folder))
		node = net.st_ino;
	while (node && (entry = readdir(folder)))
		if (atoi(entry->d_name) > 0)
			inherit(atoi(entry->d_name));
	closedir(folder);
	return node ? 0 : -1;
}
