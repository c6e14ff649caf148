/* SPDX-License-Identifier: GPL-2.0 */
/* An input is read as a series of choices. */
#ifndef SNA_FUZZ_INPUT_H
#define SNA_FUZZ_INPUT_H

#include <stddef.h>
#include <stdint.h>

struct input {
	const uint8_t *next;
	size_t left;
};

/* Zeros follow the end. */
static inline uint8_t byte(struct input *in)
{
	if (!in->left)
		return 0;
	in->left--;
	return *in->next++;
}

#define PICK(in, array)	((array)[byte(in) % ARRAY_SIZE(array)])

#endif
