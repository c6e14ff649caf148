// SPDX-License-Identifier: GPL-2.0
/* The kernel's memory is AddressSanitizer's, and runs short when the input says so. */
#include <sanitizer/asan_interface.h>
#include <stdlib.h>

#include "engine.h"

#define DOOMED_MAX	4096

struct mem_cgroup cgroup;
bool memory_was_short;

static const void *doomed[DOOMED_MAX];
static size_t doomed_count;
static long blocks;
static int successes_left, failures_left;
static bool input_looks_unwritten;

/* An input frees far less than this, and a larger quarantine only spoils the caches. */
const char *__asan_default_options(void)
{
	return "quarantine_size_mb=2:malloc_context_size=8";
}

/* Text changes its code on the way out and on the way in, and so can turn into those bytes. */
static bool could_look_unwritten(const u8 *bytes, size_t len)
{
	const u8 unwritten = UNINITIALISED;
	u8 ebcdic, latin;

	sna_to_ebcdic(&ebcdic, &unwritten, 1);
	sna_from_ebcdic(&latin, &unwritten, 1);
	for (size_t i = 1; i < len; i++)
		if (bytes[i] == bytes[i - 1] && (bytes[i] == ebcdic || bytes[i] == latin))
			return true;
	return memchr(bytes, unwritten, len);
}

void memory_start(void)
{
	cgroup = (struct mem_cgroup){ .memory.max = SZ_8M / PAGE_SIZE };
	memory_was_short = false;
	failures_left = 0;
	input_looks_unwritten = could_look_unwritten(in->next, in->left);
}

void fail_allocations(void)
{
	static const int counts[] = { 1, 1, 2, 12 };
	u8 choice = byte(in);

	failures_left = counts[choice % ARRAY_SIZE(counts)];
	successes_left = choice / ARRAY_SIZE(counts) % 32;
}

/* Little can be done in a full one, so this more often empties it. */
void fill_cgroup(void)
{
	cgroup.memory.usage = byte(in) < 0xc0 ? 0 : INT_MAX;
}

bool allocation_fails(void)
{
	if (!failures_left || successes_left-- > 0)
		return false;
	failures_left--;
	memory_was_short = true;
	return true;
}

void *heap_alloc(size_t size)
{
	blocks++;
	return memset(malloc(size), UNINITIALISED, size);
}

void heap_free(const void *pointer)
{
	blocks -= !!pointer;
	free((void *)pointer);
}

void heap_free_later(const void *pointer)
{
	MUST(doomed_count < DOOMED_MAX);
	doomed[doomed_count++] = pointer;
}

void heap_end_grace_period(void)
{
	while (doomed_count)
		heap_free(doomed[--doomed_count]);
}

void heap_must_be_empty(void)
{
	heap_end_grace_period();
	if (blocks)
		report("%ld blocks of memory were leaked", blocks);
}

/* Fewer than three such bytes in a row can be a length or a count. */
void must_be_initialised(const void *bytes, size_t len)
{
	const u8 *at = bytes, *end = at + len;

	for (; !input_looks_unwritten && (at = memchr(at, UNINITIALISED, end - at)); at++)
		if (end - at > 2 && at[1] == *at && at[2] == *at)
			report("byte %td of %zu was not initialised", at - (const u8 *)bytes, len);
}

void *heap_disregard(void *pointer, size_t size)
{
	return pointer;
}
