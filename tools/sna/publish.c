// SPDX-License-Identifier: GPL-2.0
/*
 * What an apply leaves under /run/sna: the side information, and a record of
 * the definitions that came from files. Each is drafted before the node
 * changes, and renamed after, so that a full disk changes nothing.
 */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config.h"

#define RECORD		"applied"
#define DRAFT		".new"
#define PRIVATE		0600
#define PUBLIC		0644
#define PUBLIC_FOLDER	0755

struct file {
	const char *kind;
	mode_t mode;
	void (*write)(FILE *to, const struct file *file, const struct config *config);
	const struct side *side;	/* the one entry of a file that has @readers */
	struct readers readers;
	bool is_stale;			/* It is to be removed. */
	char path[PATH_MAX], draft[PATH_MAX + sizeof(DRAFT)];

	STAILQ_ENTRY(file) next;
};

static STAILQ_HEAD(, file) files = STAILQ_HEAD_INITIALIZER(files);

#define for_each_file(f) \
	for (struct file *(f) = STAILQ_FIRST(&files); (f); (f) = STAILQ_NEXT(f, next))

/* The message names the folder whose entries are guarded. If there is none, the name is empty. */
static void write_folder(FILE *to, const char *folder)
{
	size_t size = strlen(folder) + 1;
	struct nlmsghdr *message = mnl_nlmsg_put_header(keep(NULL, NLMSG_SPACE(size)));

	message->nlmsg_type = NLMSG_NOOP;
	memcpy(mnl_nlmsg_put_extra_header(message, size), folder, size);
	fwrite(message, message->nlmsg_len, 1, to);
}

/* The requests that would add them, since netlink's formats never change */
static void write_record(FILE *to, const struct file *file, const struct config *config)
{
	write_folder(to, config->guarded_folder);
	for_each_definition(d, config->definitions) {
		const struct nlmsghdr *request = definition_request(d, ADD);

		fwrite(request, request->nlmsg_len, 1, to);
	}
}

static void write_private(FILE *to, const struct file *file, const struct config *config)
{
	for (size_t i = 0; i < config->sides.count; i++)
		side_write(to, &config->sides.sides[i]);
}

static void write_public(FILE *to, const struct file *file, const struct config *config)
{
	for (size_t i = 0; i < config->sides.count; i++)
		side_write_public(to, &config->sides.sides[i]);
}

static void write_shared(FILE *to, const struct file *file, const struct config *config)
{
	readers_write(to, &file->readers);
	side_write(to, file->side);
}

static const struct file usual_files[] = {
	{ RECORD, PRIVATE, write_record },
	{ SIDE_PRIVATE, PRIVATE, write_private },
	{ SIDE_PUBLIC, PUBLIC, write_public },
};

/* The file is private, or any user could hold an apply up. */
int published_lock(int *fd)
{
	mode_t mask = umask(0);

	if (!mkdir(SIDE_FOLDER, PUBLIC_FOLDER) || errno == EEXIST)
		*fd = open(SIDE_FOLDER "/lock", O_RDWR | O_CREAT | O_CLOEXEC, PRIVATE);
	umask(mask);
	return *fd < 0 || flock(*fd, LOCK_EX) ? fail_errno("cannot write to " SIDE_FOLDER) : 0;
}

/* A missing file is an empty one. False sets errno. */
static bool read_whole(struct file *file, void **data, size_t *len)
{
	struct stat found;
	bool whole;
	int fd;

	*data = "";
	*len = 0;
	if (file->side ? !side_shared_path(file->path, file->side->name) :
			 !side_system_path(file->path, file->kind))
		return false;
	fd = open(file->path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return errno == ENOENT;
	whole = !fstat(fd, &found);
	if (whole) {
		*len = found.st_size;
		*data = keep(NULL, *len);
		whole = read(fd, *data, *len) == found.st_size;
	}
	close(fd);
	return whole;
}

/* A record that names no @folder is taken to be the system's. */
int published_read(struct definitions *applied, const char **folder)
{
	struct file record = { RECORD };
	const struct nlmsghdr *request;
	void *data;
	size_t len;
	int left;

	if (!read_whole(&record, &data, &len))
		return fail_errno("cannot read %s", record.path);
	left = len;
	*folder = len ? SYSTEM_FOLDER : "";
	for (request = data; left && mnl_nlmsg_ok(request, left);
	     request = mnl_nlmsg_next(request, &left)) {
		const char *payload = mnl_nlmsg_get_payload(request);

		if (request->nlmsg_type != NLMSG_NOOP)
			definitions_take(applied, request);
		else if (memchr(payload, '\0', mnl_nlmsg_get_payload_len(request)))
			*folder = payload;
	}
	return left ? fail(EXIT_FAILED, "%s is damaged; remove it", record.path) : 0;
}

static int write_draft(struct file *file, const char *data, size_t len)
{
	int fd, status = 0;

	sprintf(file->draft, "%s" DRAFT, file->path);
	/* One that an interrupted apply has left may be open to its earlier readers. */
	unlink(file->draft);
	fd = open(file->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, PRIVATE);
	if (fd < 0)
		return fail_errno("cannot write %s", file->draft);
	errno = ENOSPC;		/* the cause of a short count */
	if (write(fd, data, len) != (ssize_t)len || fchmod(fd, file->mode) ||
	    (file->side && !readers_list(&file->readers, fd)))
		status = fail_errno("cannot write %s", file->draft);
	close(fd);
	return status;
}

static struct file *add_file(const struct file *model)
{
	struct file *file = keep(model, sizeof(*model));

	STAILQ_INSERT_TAIL(&files, file, next);
	return file;
}

static int prepare(struct file *file, const struct config *config, bool dry, bool *changes)
{
	size_t old_len, len;
	char *new = NULL;
	FILE *to = open_memstream(&new, &len);
	int status = 0;
	void *old;

	if (to)
		file->write(to, file, config);
	if (!to || fclose(to) || !read_whole(file, &old, &old_len)) {
		status = fail_errno("cannot prepare " SIDE_FOLDER "/%s", file->kind);
	} else if (len != old_len || memcmp(old, new, len)) {
		*changes = true;
		status = dry ? 0 : write_draft(file, new, len);
	}
	free(new);
	return status;
}

static int prepare_shared(const struct side *side, struct readers readers, bool dry, bool *changes)
{
	const struct file file = { SIDE_SHARED, PRIVATE, write_shared, side, readers };

	return prepare(add_file(&file), NULL, dry, changes);
}

static bool is_listed(const char *path)
{
	for_each_file(file)
		if (!strcmp(path, file->path) || !strcmp(path, file->draft))
			return true;
	return false;
}

/* An entry that has gone, or is no longer shared, must take its password with it. */
static int find_stale(bool *changes)
{
	char pattern[PATH_MAX];
	glob_t found;
	int result;

	if (!side_shared_path(pattern, ""))
		return fail_errno("cannot search " SIDE_FOLDER);
	result = glob(strcat(pattern, "*"), 0, NULL, &found);
	if (result)
		return result == GLOB_NOMATCH ? 0 : fail_errno("cannot search " SIDE_FOLDER);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		if (is_listed(found.gl_pathv[i]))
			continue;
		strcpy(add_file(&(struct file){ .is_stale = true })->path, found.gl_pathv[i]);
		*changes = true;
	}
	globfree(&found);
	return 0;
}

/* Unless it is @dry, publish_finish() must follow. */
int publish_prepare(const struct config *config, bool dry, bool *sides_change)
{
	const struct side *side = config->sides.sides;
	const struct side_origin *origin;
	bool record_changes;
	int status = 0;

	for (size_t i = 0; !status && i < ARRAY_SIZE(usual_files); i++)
		status = prepare(add_file(&usual_files[i]), config, dry,
				 usual_files[i].write == write_record ? &record_changes :
									sides_change);
	STAILQ_FOREACH(origin, &config->side_origins, next) {
		if (!status && side_is_shared(side))
			status = prepare_shared(side, origin->readers, dry, sides_change);
		side++;
	}
	status = status ?: find_stale(sides_change);
	if (dry)
		STAILQ_INIT(&files);
	return status;
}

/* A draft is closed to its readers until now, since the node could still have refused the apply. */
static bool put_in_place(const struct file *file)
{
	return (!file->side || !chmod(file->draft, WITH_READERS)) &&
	       !rename(file->draft, file->path);
}

/* With a @status other than 0, the drafts are thrown away. */
int publish_finish(int status)
{
	for_each_file(file) {
		if (*file->draft && !status && !put_in_place(file))
			status = fail_errno("cannot write %s", file->path);
		if (*file->draft && status)
			unlink(file->draft);
		if (file->is_stale && !status && unlink(file->path))
			status = fail_errno("cannot remove %s", file->path);
	}
	STAILQ_INIT(&files);
	return status;
}
