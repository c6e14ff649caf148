// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reading side information. Nothing is kept between calls, so nothing is locked or stale. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "side_file.h"

#define USER_VARIABLE	"SNA_SIDE_INFO"
#define USER_FILE	"/.config/sna/side.conf"

enum source { OWN_FILE, PUBLISHED };

/* ENOENT is kept for an entry that does not exist. */
int side_failure(const char *path)
{
	int error = errno;

	fprintf(stderr, "%s: %s: %m\n", program_invocation_short_name, path);
	return error == ENOENT ? EIO : error;
}

int side_fault(const char *path, const struct reader *reader, const char *fault)
{
	fprintf(stderr, "%s: %s:%u: %s\n", program_invocation_short_name, path, reader->line,
		fault);
	return EINVAL;
}

/* A set-user-ID program has no such file. */
bool side_user_path(char path[PATH_MAX])
{
	const char *named = secure_getenv(USER_VARIABLE), *home = secure_getenv("HOME");

	if (named && *named)
		return snprintf(path, PATH_MAX, "%s", named) < PATH_MAX;
	return home && *home && snprintf(path, PATH_MAX, "%s" USER_FILE, home) < PATH_MAX;
}

/* Each network namespace has a node of its own, and so names of its own. False sets errno. */
bool side_system_path(char path[PATH_MAX], const char *kind)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	socklen_t len = sizeof(uint64_t);
	uint64_t cookie = 0;
	bool known;

	if (fd < 0)
		return false;
	known = !getsockopt(fd, SOL_SOCKET, SO_NETNS_COOKIE, &cookie, &len);
	close(fd);
	sprintf(path, SIDE_FOLDER "/%s.%" PRIu64, kind, cookie);
	return known;
}

/* An entry's name may have a slash, so the file's has it in hexadecimal. False sets errno. */
bool side_shared_path(char path[PATH_MAX], const char *name)
{
	if (!side_system_path(path, SIDE_SHARED))
		return false;
	path = stpcpy(path + strlen(path), ".");
	while (*name)
		path += sprintf(path, "%02X", (unsigned char)*name++);
	return true;
}

struct side *side_list_find(const struct side_list *list, const char *name)
{
	for (size_t i = 0; i < list->count; i++)
		if (is_keyword(name, list->sides[i].name))
			return &list->sides[i];
	return NULL;
}

void side_list_free(struct side_list *list)
{
	if (list->sides)
		explicit_bzero(list->sides, list->count * sizeof(*list->sides));
	free(list->sides);
}

/* The room doubles at each power of two. realloc() would leave passwords behind. */
bool side_list_add(struct side_list *list, const struct side *side)
{
	if (!(list->count & (list->count - 1))) {
		struct side *sides = calloc(2 * list->count ?: 1, sizeof(*side));

		if (!sides)
			return false;
		if (list->count)
			memcpy(sides, list->sides, list->count * sizeof(*side));
		side_list_free(list);
		list->sides = sides;
	}
	list->sides[list->count++] = *side;
	return true;
}

/* A name that an earlier file has is hidden by it. */
static int take_entry(struct side_list *list, const char *path, const struct reader *reader,
		      const char *only, enum source source)
{
	const struct side *twin;
	struct side side;
	const char *fault = side_parse(&side, reader);
	int error;

	if (!fault && source == OWN_FILE && side_is_shared(&side))
		fault = "only the system's entries can have allow_user or allow_group";
	error = fault ? side_fault(path, reader, fault) : 0;
	if (!error && (!only || is_keyword(only, side.name))) {
		twin = side_list_find(list, side.name);
		if (twin && twin >= list->sides + list->own)
			error = side_fault(path, reader, "an earlier entry has that name");
		else if (!twin && !side_list_add(list, &side))
			error = side_failure(path);
	}
	explicit_bzero(&side, sizeof(side));
	return error;
}

static int load_file(struct side_list *list, const char *path, const char *only, enum source source)
{
	struct reader *reader = reader_open(open(path, O_RDONLY | O_CLOEXEC));
	int error = 0;

	/* A service often keeps the HOME of whoever started it, and cannot look there. */
	if (!reader && (errno == ENOENT || errno == ENOTDIR ||
			(errno == EACCES && faccessat(AT_FDCWD, path, F_OK, AT_EACCESS))))
		return 0;
	if (!reader)
		return side_failure(path);
	/* The administrator has said who may read a published password. */
	reader->is_private |= source == PUBLISHED;
	while (!error && reader_next(reader)) {
		if (reader->fault)
			error = side_fault(path, reader, reader->fault);
		else if (*reader->words)
			error = take_entry(list, path, reader, only, source);
	}
	errno = reader->error;
	if (errno)
		error = side_failure(path);
	reader_close(reader);
	return error;
}

/* Every entry, or @only the one of that name */
int side_list_load_own(struct side_list *list, const char *only)
{
	char path[PATH_MAX];

	return side_user_path(path) ? load_file(list, path, only, OWN_FILE) : 0;
}

static bool is_readable(const char *path)
{
	return !faccessat(AT_FDCWD, path, R_OK, AT_EACCESS);
}

/* The whole entry is replaced, so that an apply cannot pair a password with another partner. */
static int complete_if_shared(struct side *side)
{
	struct side_list shared = {};
	char path[PATH_MAX];
	int error;

	if (!side_shared_path(path, side->name))
		return side_failure("the network namespace");
	error = is_readable(path) ? load_file(&shared, path, side->name, PUBLISHED) : 0;
	if (!error && shared.count)
		*side = *shared.sides;
	side_list_free(&shared);
	return error;
}

int side_list_load(struct side_list *list, const char *only)
{
	char path[PATH_MAX];
	int error = side_list_load_own(list, only);

	list->own = list->count;
	if (error || (only && list->count))
		return error;
	if (side_system_path(path, SIDE_PRIVATE) && is_readable(path))
		return load_file(list, path, only, PUBLISHED);
	if (!side_system_path(path, SIDE_PUBLIC))
		return side_failure("the network namespace");
	error = load_file(list, path, only, PUBLISHED);
	for (size_t i = list->own; !error && i < list->count; i++)
		error = complete_if_shared(&list->sides[i]);
	return error;
}
