/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Side information as text, for the core and for sna(8) */
#ifndef SNA_LIB_SIDE_FILE_H
#define SNA_LIB_SIDE_FILE_H

#include <limits.h>

#include "reader.h"
#include "side.h"

#define SIDE_KEYWORD	"side"
#define SIDE_FOLDER	"/run/sna"

/*
 * The system's is published twice: whole for its owner, and without passwords for all.
 * An entry that allows others to use its password also gets a file that just they can read.
 */
#define SIDE_PUBLIC	"side"
#define SIDE_PRIVATE	"secret"
#define SIDE_SHARED	"shared"

struct side_list {
	struct side *sides;
	size_t count;
	size_t own;			/* so many of the first are the user's */
};

/* side_entry.c. A fault is NULL or a message, which never quotes the entry. */
extern const char * const side_security_names[SNA_SECURITY_PROGRAM + 1];
const char *side_parse(struct side *side, const struct reader *reader);
const char *side_check(struct side *side);
bool side_is_shared(const struct side *side);
void side_write(FILE *to, const struct side *side);
void side_write_public(FILE *to, const struct side *side);

/* side.c. An int is 0 or an errno value, which has been explained. */
int side_failure(const char *path);
int side_fault(const char *path, const struct reader *reader, const char *fault);
bool side_user_path(char path[PATH_MAX]);
bool side_system_path(char path[PATH_MAX], const char *kind);
bool side_shared_path(char path[PATH_MAX], const char *name);
struct side *side_list_find(const struct side_list *list, const char *name);
bool side_list_add(struct side_list *list, const struct side *side);
int side_list_load_own(struct side_list *list, const char *only);
int side_list_load(struct side_list *list, const char *only);
void side_list_free(struct side_list *list);

#endif
