// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reading a database's definition. */
#include <envz.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pwd.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>

#include "database.h"
#include "reader.h"

#define FOLDER		"/etc/sna/databases/"
#define WORD_LETTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"
#define NAME_LETTERS	WORD_LETTERS "-"
#define PASSWD_SIZE	4096

static const char * const keys[] = {
	[DATABASE_USER] = "user", [DATABASE_LIBRARY] = "library",
	[DATABASE_SWITCH] = "switch", [DATABASE_OPEN] = "open",
};

/* Returns false. */
bool database_fault(struct database *db, int error, const char *format, ...)
{
	int len = sprintf(db->fault, "database %s: ", db->name);
	va_list args;

	va_start(args, format);
	vsnprintf(db->fault + len, sizeof(db->fault) - len, format, args);
	va_end(args);
	errno = error;
	return false;
}

/* These two return what is wrong with the entry, or NULL. */
static const char *take_variable(struct database *db, char **words)
{
	const char *variable = words[1] ?: "";
	size_t name_len = strspn(variable, WORD_LETTERS), size = strlen(variable) + 1;

	if (!name_len || variable[name_len] != '=' || words[2])
		return "it takes one NAME=VALUE, in quotes if that has blanks";
	if (!strncmp(variable, "LD_", strlen("LD_")))
		return "the loader reads LD_ variables only when a program starts; use ldconfig";
	if (envz_entry(db->environment, db->environment_len, variable))
		return "the variable is given twice";
	if (size > sizeof(db->environment) - db->environment_len)
		return "the environment is too long";
	memcpy(db->environment + db->environment_len, variable, size);
	db->environment_len += size;
	return NULL;
}

static const char *take_entry(struct database *db, char **words)
{
	if (is_keyword(words[0], "environment"))
		return take_variable(db, words);
	for (int key = 0; key < DATABASE_KEYS; key++) {
		if (!is_keyword(words[0], keys[key]))
			continue;
		if (!words[1] || words[2])
			return "it takes one value, in quotes if that has blanks";
		if (*db->values[key])
			return "it is given twice";
		if (!memccpy(db->values[key], words[1], '\0', MAXINFOSIZE))
			return "the value is too long";
		return NULL;
	}
	return "expected user, library, switch, open or environment";
}

static bool read_definition(struct database *db, struct reader *reader, const char *path)
{
	struct stat file;

	/* Whoever can write it chooses code that snad runs. */
	if (fstat(reader->fd, &file) || file.st_uid || (file.st_mode & OTHERS_WRITE))
		return database_fault(db, EPERM, "only root may be able to write %s", path);
	/* Each thread must give the same number, and another for each database. */
	db->rmid = file.st_ino & INT_MAX;
	while (reader_next(reader)) {
		const char *fault = reader->fault;

		if (!fault && *reader->words)
			fault = take_entry(db, reader->words);
		if (fault)
			return database_fault(db, EINVAL, "%s:%u: %s", path, reader->line, fault);
	}
	if (reader->error)
		return database_fault(db, reader->error, "%s: %s", path, strerror(reader->error));
	for (int key = 0; key < DATABASE_OPEN; key++)
		if (!*db->values[key])
			return database_fault(db, EINVAL, "%s names no %s", path, keys[key]);
	return true;
}

static bool find_user(struct database *db)
{
	const char *name = db->values[DATABASE_USER];
	struct passwd user, *found;
	char buffer[PASSWD_SIZE];

	if (getpwnam_r(name, &user, buffer, sizeof(buffer), &found) || !found)
		return database_fault(db, EINVAL, "cannot find the user %s", name);
	db->uid = user.pw_uid;
	return true;
}

bool database_find(struct database *db, const char *name)
{
	char path[sizeof(FOLDER) + DATABASE_NAME_MAX];
	struct reader *reader;
	bool whole;

	*db = (struct database){};
	memcpy(db->name, name, strnlen(name, DATABASE_NAME_MAX));
	if (!*name || name[strspn(db->name, NAME_LETTERS)])
		return database_fault(db, EINVAL, "a name is 1 to %d letters, digits, '_' or '-'",
				      DATABASE_NAME_MAX);
	sprintf(path, FOLDER "%s", db->name);
	reader = reader_open(open(path, O_RDONLY | O_CLOEXEC));
	if (!reader)
		return database_fault(db, errno, "%s: %m", path);
	whole = read_definition(db, reader, path);
	reader_close(reader);
	return whole && find_user(db);
}
