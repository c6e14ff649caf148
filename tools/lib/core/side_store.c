// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * A program's side information. What it stores goes to the user's file, whose readers see the
 * old or the new one. The process keeps that too: it may have no file, or share it with others.
 * A password is kept only in the process.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "internal.h"
#include "side_file.h"

#define OWNER_ONLY	0600
#define OWN_FOLDER	0700

struct edit {
	const char *name;
	const struct side *side;	/* NULL to delete it */
	char path[PATH_MAX];
	struct reader *reader;
};

static struct side_list kept;		/* under the core's lock */

/* A file with a fault is left for its user to mend. */
static int copy_edited(FILE *to, const struct edit *edit)
{
	struct reader *reader = edit->reader;
	const char *fault = NULL;
	bool found = false;
	struct side side;

	while (!fault && reader_next(reader)) {
		fault = *reader->words ? side_parse(&side, reader) : reader->fault;
		if (fault || !*reader->words || !is_keyword(edit->name, side.name)) {
			fputs(reader->text, to);
			continue;
		}
		if (edit->side && !found)
			side_write_public(to, edit->side);
		found = true;
	}
	explicit_bzero(&side, sizeof(side));
	if (fault)
		return side_fault(edit->path, reader, fault);
	errno = reader->error;
	if (errno)
		return side_failure(edit->path);
	if (edit->side && !found)
		side_write_public(to, edit->side);
	return edit->side || found ? 0 : ENOENT;
}

static int replace_file(const char *path, mode_t mode, const struct edit *edit)
{
	char draft[PATH_MAX + sizeof(".XXXXXX")], buffer[BUFSIZ];
	int fd, error;
	FILE *to;

	sprintf(draft, "%s.XXXXXX", path);
	fd = mkostemp(draft, O_CLOEXEC);
	if (fd < 0)
		return side_failure(path);
	to = fdopen(fd, "w");
	if (to)
		setbuffer(to, buffer, sizeof(buffer));
	error = to ? copy_edited(to, edit) : side_failure(path);
	if (!error && (fflush(to) || ferror(to) || fchmod(fd, mode) || fsync(fd) ||
		       rename(draft, path)))
		error = side_failure(path);
	if (error)
		unlink(draft);
	if (to)
		fclose(to);
	else
		close(fd);
	explicit_bzero(buffer, sizeof(buffer));
	return error;
}

/* One that cannot be made shows when the file is opened. */
static void make_folders(char *path)
{
	for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		mkdir(path, OWN_FOLDER);
	}
}

/* Whoever had the lock before may have replaced the file. */
static int open_locked(const char *path, int flags, struct stat *file)
{
	for (;;) {
		int fd = open(path, O_RDWR | O_CLOEXEC | flags, OWNER_ONLY);
		struct stat named;

		if (fd < 0)
			return fd;
		if (TEMP_FAILURE_RETRY(flock(fd, LOCK_EX)) || fstat(fd, file)) {
			close(fd);
			return -1;
		}
		if (!stat(path, &named) && named.st_ino == file->st_ino)
			return fd;
		flock(fd, LOCK_UN);
		close(fd);
	}
}

static bool cannot_have_file(int error)
{
	return error == ENOTDIR || error == EACCES || error == EROFS;
}

/* ENOENT if there is nothing to change. With @is_kept, a file out of reach counts as none. */
static int edit_file(const char *name, const struct side *side, bool is_kept)
{
	struct edit edit = { name, side };
	char target[PATH_MAX];
	struct stat file;
	int fd, error;

	if (!side_user_path(edit.path))
		return ENOENT;
	if (side)
		make_folders(edit.path);
	fd = open_locked(edit.path, side ? O_CREAT : 0, &file);
	edit.reader = reader_open(fd);
	if (!edit.reader)
		return errno == ENOENT || (is_kept && cannot_have_file(errno)) ?
		       ENOENT : side_failure(edit.path);

	errno = EINVAL;
	if (S_ISREG(file.st_mode) && realpath(edit.path, target))
		error = replace_file(target, file.st_mode & ACCESSPERMS, &edit);
	else
		error = side_failure(edit.path);
	/* A child that was forked meanwhile would keep the lock. */
	flock(fd, LOCK_UN);
	reader_close(edit.reader);
	return error;
}

static int put_entry(struct side_list *list, const struct side *side)
{
	struct side *old = side_list_find(list, side->name);

	if (old)
		*old = *side;
	return old || side_list_add(list, side) ? 0 : side_failure("side information");
}

int core_side_store(const struct side *given)
{
	struct side side = *given;
	const char *fault = side_check(&side);
	int error = fault ? EINVAL : edit_file(side.name, &side, true);

	if (fault)
		fprintf(stderr, "%s: side information: %s\n", program_invocation_short_name, fault);
	if (!error || error == ENOENT) {
		lock_core();
		error = put_entry(&kept, &side);
		unlock_core();
	}
	explicit_bzero(&side, sizeof(side));
	return error;
}

/* Copies it to @side, or without one deletes it. */
static bool take_kept(const char *name, struct side *side)
{
	struct side *found;

	lock_core();
	found = side_list_find(&kept, name);
	if (found && side) {
		*side = *found;
	} else if (found) {
		memmove(found, found + 1, (kept.sides + --kept.count - found) * sizeof(*found));
		explicit_bzero(kept.sides + kept.count, sizeof(*found));
	}
	unlock_core();
	return found;
}

int core_side_delete(const char *name)
{
	bool was_kept = take_kept(name, NULL);
	int error = edit_file(name, NULL, was_kept);

	return was_kept && error == ENOENT ? 0 : error;
}

static int pick(const char *only, unsigned int index, struct side *side)
{
	struct side_list list = {};
	int error = side_list_load(&list, only);

	lock_core();
	for (size_t i = 0; !only && !error && i < kept.count; i++)
		error = put_entry(&list, &kept.sides[i]);
	unlock_core();
	if (!error && index >= list.count)
		error = ENOENT;
	if (!error)
		*side = list.sides[index];
	side_list_free(&list);
	return error;
}

int core_side_find(const char *name, struct side *side)
{
	return take_kept(name, side) ? 0 : pick(name, 0, side);
}

/* Make the entry's destination and security those of a conversation. */
int core_side_use(const char *name, struct characteristics *set)
{
	struct side side;
	int error = core_side_find(name, &side);

	if (!error) {
		memcpy(set->lu, side.lu, sizeof(set->lu));
		set->partner = side.partner;
		set->security = side.security;
		set->needs_password = *side.security.user ||
				      side.security.type == SNA_SECURITY_PROGRAM;
	}
	explicit_bzero(&side, sizeof(side));
	return error;
}

int core_side_at(unsigned int index, struct side *side)
{
	return pick(NULL, index, side);
}
