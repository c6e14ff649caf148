/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libcpic and libatb get every argument by its address. In C an integer there is native, but
 * COBOL has several sizes and both byte orders, so each address comes with a description.
 */
#ifndef SNA_LIB_PARAMETER_H
#define SNA_LIB_PARAMETER_H

#include <endian.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define NATIVE_IS_BIG	(__BYTE_ORDER == __BIG_ENDIAN)
#define OPTIONAL	__attribute__((weak))

/* Each argument is described as an integer, whether it is one or not. It need not be aligned. */
struct parameter {
	void *at;			/* If this is NULL, it reads as 0 and takes no result. */
	uint32_t item_size;		/* This is 0 unless it is a COBOL item. */
	uint8_t size;			/* This many bytes at its start are the integer. */
	uint8_t unusable_number;	/* A number that is no binary integer has its place here. */
	bool big_endian:1;
	bool is_unsigned:1;
	bool is_group:1;		/* A text item counts as a group too. */
	bool is_return_code_register:1;
};

/* This is NULL in a program that does not have GnuCOBOL's runtime. */
OPTIONAL int cob_is_initialized(void);

/* parameter.c */
long long core_get_integer(struct parameter from);
void core_put_integer(struct parameter to, int value);
bool core_can_hold(struct parameter to, int value);

/* cobol.c */
void core_describe_cobol_items(struct parameter *parameters, int count, bool by_cobol_name);
void put_cobol_number(struct parameter to, int value);

static inline struct parameter native_parameter(void *at, size_t size)
{
	return (struct parameter){ .at = at, .size = size, .big_endian = NATIVE_IS_BIG };
}

static inline bool cobol_is_running(void)
{
	return cob_is_initialized && cob_is_initialized();
}

static inline bool is_native_int(struct parameter parameter)
{
	return parameter.at && !parameter.item_size && parameter.size == sizeof(int);
}

/* This and the next spare C programs a call into the core. */
static inline long long get_integer(struct parameter from)
{
	int value;

	if (!is_native_int(from))
		return core_get_integer(from);
	memcpy(&value, from.at, sizeof(value));
	return value;
}

static inline void put_integer(struct parameter to, int value)
{
	if (is_native_int(to))
		memcpy(to.at, &value, sizeof(value));
	else if (to.at)
		core_put_integer(to, value);
}

/*
 * COBOL stores a function's result in RETURN-CODE, which becomes the program's exit status. So an
 * entry point returns 0, unless that would overwrite the @code that it has just stored there.
 */
static inline int function_result(struct parameter return_code, int code)
{
	return return_code.is_return_code_register ? code : 0;
}

#endif
