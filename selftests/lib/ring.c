// SPDX-License-Identifier: GPL-2.0
/* As much of io_uring as the tests need */
#include <sys/mman.h>
#include <sys/syscall.h>

#include "ring.h"

#define ENTRIES		8
#define MAP_SIZE	4096

static unsigned int *word(const struct ring *ring, size_t offset)
{
	return (unsigned int *)(ring->queues + offset);
}

static void *map(int fd, off_t what)
{
	void *at = mmap(NULL, MAP_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, what);

	CHECK(at != MAP_FAILED);
	return at;
}

struct ring ring_open(void)
{
	struct ring ring = {};

	ring.fd = syscall(SYS_io_uring_setup, ENTRIES, &ring.params);
	ring.queues = map(ring.fd, IORING_OFF_SQ_RING);
	ring.entries = map(ring.fd, IORING_OFF_SQES);
	return ring;
}

void ring_submit(struct ring *ring, struct io_uring_sqe entry)
{
	unsigned int *tail = word(ring, ring->params.sq_off.tail), slot = *tail % ENTRIES;

	ring->entries[slot] = entry;
	word(ring, ring->params.sq_off.array)[slot] = slot;
	__atomic_add_fetch(tail, 1, __ATOMIC_SEQ_CST);
	EQ(syscall(SYS_io_uring_enter, ring->fd, 1, 0, 0, NULL, 0), 1);
}

/* Entering the kernel lets the ring do whatever is due. */
bool ring_has_result(struct ring *ring)
{
	syscall(SYS_io_uring_enter, ring->fd, 0, 0, IORING_ENTER_GETEVENTS, NULL, 0);
	return *word(ring, ring->params.cq_off.head) !=
	       __atomic_load_n(word(ring, ring->params.cq_off.tail), __ATOMIC_SEQ_CST);
}

int ring_result(struct ring *ring)
{
	const struct io_uring_cqe *results = (void *)word(ring, ring->params.cq_off.cqes);
	unsigned int *head = word(ring, ring->params.cq_off.head);
	int result;

	EVENTUALLY(ring_has_result(ring));
	result = results[*head % ring->params.cq_entries].res;
	__atomic_add_fetch(head, 1, __ATOMIC_SEQ_CST);
	return result;
}
