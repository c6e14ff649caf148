// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reads and writes a caller's integers, in any size and byte order. */
#include <limits.h>

#include "parameter.h"

static unsigned char *byte_of(struct parameter integer, size_t significance)
{
	return (unsigned char *)integer.at +
	       (integer.big_endian ? integer.size - 1 - significance : significance);
}

/* An unsigned value that is too large for the result is given as LLONG_MAX. */
long long core_get_integer(struct parameter from)
{
	uint64_t bits = 0;

	if (!from.at || !from.size)
		return 0;
	if (!from.is_unsigned && *byte_of(from, from.size - 1) > SCHAR_MAX)
		bits = UINT64_MAX;
	for (size_t i = from.size; i--;)
		bits = bits << CHAR_BIT | *byte_of(from, i);
	return from.is_unsigned && bits > LLONG_MAX ? LLONG_MAX : (long long)bits;
}

static int largest(struct parameter integer)
{
	int values;

	if (integer.size >= sizeof(int))
		return INT_MAX;
	values = 1 << integer.size * CHAR_BIT;
	return (integer.is_unsigned ? values : values / 2) - 1;
}

bool core_can_hold(struct parameter to, int value)
{
	return !to.at || value <= largest(to);
}

/* What does not fit is stored as the largest value, since its low bytes could pass for success. */
void core_put_integer(struct parameter to, int value)
{
	if (to.unusable_number)
		return put_cobol_number(to, value);
	if (value > largest(to))
		value = largest(to);
	for (size_t i = 0; i < to.size; i++, value >>= CHAR_BIT)
		*byte_of(to, i) = value;
}
