/* SPDX-License-Identifier: GPL-2.0 */
/* Who may read a published password, besides its file's owner */
#ifndef SNA_TOOL_READERS_H
#define SNA_TOOL_READERS_H

#include <sys/types.h>

#include "side_file.h"

#define NO_READER	((id_t)-1)
/* A file's group bits are the mask of its access control list, so this mode lets the readers in. */
#define WITH_READERS	0640

struct readers {
	id_t user, group;
	bool lacks_name;		/* The entry has a name that was not found. */
};

struct readers readers_of(const struct side *side);
void readers_write(FILE *to, const struct readers *readers);
bool readers_list(const struct readers *readers, int fd);

#endif
