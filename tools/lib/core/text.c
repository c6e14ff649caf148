// SPDX-License-Identifier: LGPL-2.1-or-later
/* Names as programs pad them, and the node's code page. */
#include <string.h>

#include "core.h"
#include "wire/code_page.h"

/* @to may be the same as @from. */
static void translate(unsigned char *to, const unsigned char *from, size_t len,
		      const unsigned char *table)
{
	while (len--)
		*to++ = table[*from++];
}

void core_to_ebcdic(void *to, const void *from, size_t len)
{
	translate(to, from, len, to_ebcdic);
}

void core_from_ebcdic(void *to, const void *from, size_t len)
{
	translate(to, from, len, from_ebcdic);
}

/* @len is at most @size. Padding goes; whatever else is wrong is for the kernel to report. */
void core_take_name(char *to, size_t size, const void *padded, size_t len)
{
	const char *name = padded;

	while (len && (name[len - 1] == ' ' || !name[len - 1]))
		len--;
	memset(to, 0, size);
	/* A NUL inside would cut the name short, and a blank is illegal too. */
	while (len--)
		to[len] = name[len] ?: ' ';
}

/* Returns its length without the blanks. */
size_t core_give_name(void *padded, size_t size, const char *name)
{
	size_t len = strnlen(name, size);

	memset(mempcpy(padded, name, len), ' ', size - len);
	return len;
}
