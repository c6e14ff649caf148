/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Side information: the process's, the user's, then the system's. Results are 0 or an errno. */
#ifndef SNA_LIB_SIDE_H
#define SNA_LIB_SIDE_H

#include "core.h"

#define SIDE_NAME_MAX		8
#define SIDE_ACCOUNT_MAX	64

struct side {
	char name[SIDE_NAME_MAX + 1];
	char lu[SNA_LU_MAX + 1];
	struct sockaddr_sna partner;
	struct sna_security security;

	/* Besides root, these may use the password of one of the system's entries. */
	char allow_user[SIDE_ACCOUNT_MAX + 1];
	char allow_group[SIDE_ACCOUNT_MAX + 1];
};

/* ENOENT if there is no such entry. Any other failure has been explained on standard error. */
int core_side_find(const char *name, struct side *side);
int core_side_use(const char *name, struct characteristics *set);
int core_side_at(unsigned int index, struct side *side);

/*
 * These change an entry in the process, and also in the user's file if the user can have one.
 * A password is never written to the file, so it lasts only as long as the process.
 */
int core_side_store(const struct side *side);
int core_side_delete(const char *name);

#endif
