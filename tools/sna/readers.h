/* SPDX-License-Identifier: GPL-2.0 */
/* Who may read a published password, besides its file's owner */
#ifndef SNA_TOOL_READERS_H
#define SNA_TOOL_READERS_H

#include <sys/types.h>

#include "side_file.h"

#define NO_READER	((id_t)-1)

struct readers {
	id_t user, group;
};

struct readers readers_of(const struct side *side);
bool readers_admit(const struct readers *readers, int fd);

#endif
