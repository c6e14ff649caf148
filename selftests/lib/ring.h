/* SPDX-License-Identifier: GPL-2.0 */
/* As much of io_uring as the tests need */
#ifndef SNA_RING_H
#define SNA_RING_H

#include <linux/io_uring.h>

#include "test.h"

struct ring {
	int fd;
	char *queues;
	struct io_uring_sqe *entries;
	struct io_uring_params params;
};

struct ring ring_open(void);
void ring_submit(struct ring *ring, struct io_uring_sqe entry);
bool ring_has_result(struct ring *ring);
int ring_result(struct ring *ring);

#endif
