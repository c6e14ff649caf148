// SPDX-License-Identifier: GPL-2.0
/*
 * Warnings about the programs that snad could not start. They are no faults, since a program may
 * be installed or mounted later. Nothing is run to find out.
 */
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <limits.h>
#include <link.h>
#include <pwd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "config.h"
#include "program.h"

#define ANY_EXECUTE		0111
#define NATIVE_CLASS		(sizeof(long) == sizeof(u64) ? ELFCLASS64 : ELFCLASS32)
#define ELF_HEADER		ElfW(Ehdr)
#define ELF_SEGMENT		ElfW(Phdr)
#define SCRIPT_MAGIC		"#!"

/* The kernel reads so much of a script, and follows so many interpreters. */
#define HEAD_SIZE		256
#define MAX_INTERPRETERS	5

union head {
	ELF_HEADER elf;
	char text[HEAD_SIZE + 1];
};

static void check_file(const struct passwd *user, const char *path, unsigned int depth);

static void cannot_run(const struct passwd *user, const char *path, unsigned int depth,
		       const char *cause)
{
	fail(0, "the %s '%s' cannot run as %s: %s", depth ? "program's interpreter" : "program",
	     path, user->pw_name, cause);
}

/* Returns an errno value, or 0. A caller who cannot become the user cannot tell, and gets 0. */
static int access_as(const struct passwd *user, const char *path, int mode)
{
	pid_t child = fork();
	int status;

	if (child < 0)
		return 0;
	if (child)
		return waitpid(child, &status, 0) == child ? WEXITSTATUS(status) : 0;
	if (user->pw_uid != geteuid() &&
	    (initgroups(user->pw_name, user->pw_gid) || setgid(user->pw_gid) ||
	     setuid(user->pw_uid)))
		_exit(0);
	_exit(access(path, mode) ? errno : 0);
}

/* Returns why the user could not execute the file, or NULL. */
static const char *obstacle(const struct passwd *user, const char *path)
{
	struct stat file;
	int error;

	if (stat(path, &file)) {
		if (errno != EACCES)
			return strerror(errno);
	} else if (!S_ISREG(file.st_mode)) {
		return S_ISDIR(file.st_mode) ? "It is a folder" : "It is not a regular file";
	} else if (!(file.st_mode & ANY_EXECUTE)) {
		return "It is not executable";
	}
	error = access_as(user, path, X_OK);
	return error ? strerror(error) : NULL;
}

/* After "#!/usr/bin/env", the real interpreter is found in the PATH that snad gives. */
static void check_search(const struct passwd *user, const char *name, unsigned int depth)
{
	char folders[] = SEARCH_PATH, *left = folders, path[PATH_MAX];

	while (left) {
		snprintf(path, sizeof(path), "%s/%s", strsep(&left, ":"), name);
		if (!obstacle(user, path))
			return;
	}
	cannot_run(user, name, depth, "It is not in " SEARCH_PATH);
}

static void check_script(const struct passwd *user, const char *path, unsigned int depth,
			 char *text)
{
	char *line = strsep(&text, "\n"), *rest;
	const char *interpreter = strtok_r(line, BLANKS, &rest) ?: "";
	const char *argument = strtok_r(NULL, BLANKS, &rest);

	if (access_as(user, path, R_OK))
		cannot_run(user, path, depth, "It is a script that this user cannot read");
	else if (!strcmp(basename(interpreter), "env") && argument && *argument != '-' &&
		 !strpbrk(argument, "/="))
		check_search(user, argument, depth + 1);
	else
		check_file(user, interpreter, depth + 1);
}

/* A program that is linked dynamically names its loader. */
static void check_elf(const struct passwd *user, int fd, unsigned int depth, const union head *head)
{
	char loader[PATH_MAX] = "";
	ELF_SEGMENT segment;

	if (head->elf.e_ident[EI_CLASS] != NATIVE_CLASS)
		return;
	for (size_t i = 0; i < head->elf.e_phnum; i++) {
		if (pread(fd, &segment, sizeof(segment), head->elf.e_phoff + i * sizeof(segment)) !=
		    sizeof(segment))
			return;
		if (segment.p_type != PT_INTERP)
			continue;
		if (pread(fd, loader, sizeof(loader) - 1, segment.p_offset) > 0)
			check_file(user, loader, depth + 1);
		return;
	}
}

static void check_file(const struct passwd *user, const char *path, unsigned int depth)
{
	const char *cause = depth > MAX_INTERPRETERS ? strerror(ELOOP) : obstacle(user, path);
	union head head = { .text = "" };
	int fd;

	if (cause) {
		cannot_run(user, path, depth, cause);
		return;
	}
	fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return;
	if (read(fd, head.text, HEAD_SIZE) < 0)
		cannot_run(user, path, depth, strerror(errno));
	else if (!strncmp(head.text, SCRIPT_MAGIC, strlen(SCRIPT_MAGIC)))
		check_script(user, path, depth, head.text + strlen(SCRIPT_MAGIC));
	else if (!memcmp(head.text, ELFMAG, SELFMAG))
		check_elf(user, fd, depth, &head);
	else
		cannot_run(user, path, depth, "It is no ELF file, and does not start with #!");
	close(fd);
}

static void check_program(const char *command_line, uid_t uid)
{
	const struct passwd *user = getpwuid(uid);
	char *words[MAX_ARGUMENTS + 1] = {};

	if (!program_split(keep(command_line, strlen(command_line) + 1), words))
		fail(0, "the program cannot run: A quotation in its line does not end");
	else if (!user)
		fail(0, "the program cannot run: No user has the number %u", uid);
	else
		check_file(user, *words, 0);
}

void warn_of_programs(const struct definitions *wanted)
{
	struct place outer = place;

	for_each_definition(tp, wanted) {
		place = tp->place;
		if (tp->attrs[SNA_A_TP_PROGRAM] && !tp->lacks_user)
			check_program(mnl_attr_get_str(tp->attrs[SNA_A_TP_PROGRAM]),
				      mnl_attr_get_u32(tp->attrs[SNA_A_UID]));
	}
	place = outer;
}
