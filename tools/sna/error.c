// SPDX-License-Identifier: GPL-2.0
/* Error messages. In a file they name the line. */
#include <errno.h>
#include <stdarg.h>

#include "sna.h"

/* A message has room for any word of a file. */
#define MESSAGE_MAX	(2 * READER_ENTRY_MAX)

struct place place;
bool muted;

/* A message can quote a file or its name, so neither may drive the terminal. */
static void complain(const char *cause, const char *format, va_list args)
{
	char message[MESSAGE_MAX];

	if (muted)
		return;
	vsnprintf(message, sizeof(message), format, args);
	fflush(stdout);
	fputs("sna: ", stderr);
	if (place.line) {
		write_text(stderr, place.file, false);
		fprintf(stderr, ":%u: ", place.line);
	}
	write_text(stderr, message, false);
	fprintf(stderr, "%s%s\n", cause ? ": " : "", cause ?: "");
}

int fail(int status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain(NULL, format, args);
	va_end(args);
	return status;
}

int fail_errno(const char *format, ...)
{
	int error = errno;
	va_list args;

	va_start(args, format);
	complain(strerror(error), format, args);
	va_end(args);
	return error == EPERM || error == EACCES ? EXIT_NOT_ALLOWED : EXIT_FAILED;
}
