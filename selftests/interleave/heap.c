// SPDX-License-Identifier: GPL-2.0
/* A heap that never reuses an address, so that any use of freed memory shows. */
#include "heap.h"

#define WORDS		(1 << 16)
#define FREED		0x6b
#define DEPTH		1024
#define SCRAMBLE	0x9e3779b97f4a7c15

/* The word before each block. That after it is the next block's. */
struct header {
	u32 words;
	bool freed, doomed;
	u8 guard;
};

static u64 heap[WORDS], disregarded[WORDS], disregarded_roots[WORDS];
static u16 block_of[WORDS];		/* for each word, where its header is */
static size_t top;
static bool has_doomed;

static struct {
	u64 *copy;
	size_t top;
} saved[DEPTH], *latest = saved;

#define ROOT_SIZE	((uintptr_t)__stop_state - (uintptr_t)__start_state)
#define ROOT_WORDS	(ROOT_SIZE / sizeof(*heap))
#define HEADER(at)	((struct header *)&heap[at])
#define for_each_block(at)	for (size_t at = 0; at < top; at += 1 + HEADER(at)->words)

void *heap_alloc(size_t size)
{
	size_t at = top, words = size / sizeof(*heap) + 1;

	top += 1 + words;
	MUST(top < WORDS);
	*HEADER(at) = (struct header){ .words = words, .guard = FREED };
	for (size_t i = at; i < top; i++) {
		block_of[i] = at;
		disregarded[i] = 0;
	}
	return memset(&heap[at + 1], UNINITIALISED, words * sizeof(*heap));
}

static struct header *header_of(const void *pointer)
{
	struct header *header = (struct header *)pointer - 1;

	MUST(header->guard == FREED && !header->freed);
	return header;
}

void heap_free(const void *pointer)
{
	struct header *header = pointer ? header_of(pointer) : NULL;

	if (!header)
		return;
	header->freed = true;
	header->doomed = false;
	memset(header + 1, FREED, header->words * sizeof(*heap));
}

void heap_free_later(const void *pointer)
{
	MUST(!header_of(pointer)->doomed);
	header_of(pointer)->doomed = true;
	has_doomed = true;
}

void heap_end_grace_period(void)
{
	if (!has_doomed)
		return;
	has_doomed = false;
	for_each_block(at)
		if (HEADER(at)->doomed)
			heap_free(HEADER(at) + 1);
}

/* No scenario has a use for that byte. */
void must_be_initialised(const void *bytes, size_t len)
{
	const u8 *culprit = memchr(bytes, UNINITIALISED, len);

	if (culprit)
		report("byte %zu of %zu was not initialised", culprit - (const u8 *)bytes, len);
}

bool allocation_fails(void)
{
	return false;
}

void *heap_disregard(void *pointer, size_t size)
{
	size_t offset = pointer - (void *)heap;

	if (offset < sizeof(heap))
		memset((void *)disregarded + offset, 0xff, size);
	else
		memset((void *)disregarded_roots + (pointer - (void *)__start_state), 0xff, size);
	return pointer;
}

void heap_must_be_empty(void)
{
	heap_end_grace_period();
	for_each_block(at) {
		size_t size = HEADER(at)->words * sizeof(*heap);

		if (!HEADER(at)->freed)
			report("%zu bytes were leaked", size);
		if (memchr_inv(HEADER(at) + 1, FREED, size))
			report("a block of %zu bytes was written after it was freed", size);
	}
}

/* Blocks are numbered in the order in which the roots lead to them. */
static u16 order[WORDS], number_of[WORDS], reached;

static u64 name_pointer(size_t offset)
{
	u16 at = block_of[offset / sizeof(*heap)];

	if (HEADER(at)->freed)
		return FREED;
	if (!number_of[at]) {
		order[reached++] = at;
		number_of[at] = reached;
	}
	return ~((u64)number_of[at] << 32 | (offset - at * sizeof(*heap)));
}

static u64 fold(u64 a, u64 b)
{
	__uint128_t product = (__uint128_t)a * b;

	return product ^ product >> 64;
}

static u64 mix(u64 hash, const u64 *words, const u64 *masks, size_t count)
{
	u64 sum = count, key = SCRAMBLE;

	for (size_t i = 0; i < count; i++, key += 2 * SCRAMBLE) {
		u64 word = words[i] & ~masks[i];
		size_t offset = word - (uintptr_t)heap;

		sum += fold((offset < sizeof(heap) ? name_pointer(offset) : word) ^ SCRAMBLE, key);
	}
	return fold(hash ^ sum, SCRAMBLE);
}

u64 heap_hash(void)
{
	u64 hash = mix(1, __start_state, disregarded_roots, ROOT_WORDS);

	for (size_t i = 0; i < reached; i++)
		hash = mix(hash, &heap[order[i] + 1], &disregarded[order[i] + 1],
			   HEADER(order[i])->words);
	while (reached)
		number_of[order[--reached]] = 0;
	return hash;
}

void heap_push(void)
{
	static u64 copies[DEPTH][WORDS];

	/* A variable in a last, partial word would be neither saved nor compared. */
	MUST(ROOT_SIZE % sizeof(*heap) == 0);
	MUST(++latest < saved + DEPTH && ROOT_WORDS + top <= WORDS);
	latest->copy = copies[latest - saved];
	latest->top = top;
	memcpy(latest->copy, __start_state, ROOT_WORDS * sizeof(*heap));
	memcpy(latest->copy + ROOT_WORDS, heap, top * sizeof(*heap));
}

void heap_restore(void)
{
	top = latest->top;
	memcpy(__start_state, latest->copy, ROOT_WORDS * sizeof(*heap));
	memcpy(heap, latest->copy + ROOT_WORDS, top * sizeof(*heap));
}

void heap_pop(void)
{
	latest--;
}
