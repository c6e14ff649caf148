/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * This is as much of GnuCOBOL's runtime as cobol.c uses, so that building the libraries does not
 * need it. Compiled COBOL programs have these layouts built in, which keeps them stable.
 */
#ifndef SNA_LIB_COBOL_H
#define SNA_LIB_COBOL_H

#include "parameter.h"

#define COB_MAX_ARGUMENTS	192
#define COB_MAX_ITEM_SIZE	(256 << 20)

#define COB_TYPE_NUMERIC	0x10	/* Every numeric type has this bit. */
#define COB_TYPE_BINARY		0x11
#define COB_TYPE_REGISTER	0x1b	/* Of the items that a program declares, an index has it. */
#define COB_TYPE_LAST		0x41

#define COB_FLAG_SIGNED		0x0001
#define COB_FLAG_SWAPPED	0x0020	/* Its byte order is not the machine's. */
#define COB_FLAG_ALWAYS_NATIVE	0x0040	/* It is COMP-5, BINARY-LONG or the like. */
#define COB_FLAG_POINTER	0x0080
#define COB_FLAG_CONSTANT	0x1000

struct cob_field {
	size_t size;
	void *data;
	const struct cob_attributes *attributes;
};

/* Each of the next three has more members than these. */
struct cob_attributes {
	unsigned short type, digits;
	short scale;
	unsigned short flags;
};

struct cob_module {
	struct cob_module *caller;
	struct cob_field **arguments;	/* These belong to the latest CALL that it has made. */
};

struct cob_global {
	void *error_file;
	struct cob_module *current_module;
};

OPTIONAL struct cob_global *cob_get_global_ptr(void);
OPTIONAL int cob_get_num_params(void);
OPTIONAL void cob_put_s64_param(int number, long long value);

#endif
