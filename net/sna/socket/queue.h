/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A queue of Attaches, for a listener or for the attach manager. Its callers take turns, and each
 * has a share of its own. Whoever owns the queue provides the lock.
 */
#ifndef SNA_QUEUE_H
#define SNA_QUEUE_H

#include <linux/list.h>

struct sna_conv;
struct sna_share;

struct sna_queue {
	struct list_head attaches;	/* They are sorted by turn, and then by age. */
	struct list_head shares;
	struct sna_share *spare;	/* It saves an allocation for each Attach. */
	size_t bytes;			/* Only what came from links is counted. */
};

/* What a queue allows each caller */
struct sna_allowance {
	u64 for_tp;			/* Attaches for one TP name */
	u64 in_all;			/* Attaches for all names together */
	size_t budget;			/* The memory that the data of all links has to share */
};

void sna_queue_init(struct sna_queue *queue);
void sna_queue_destroy(struct sna_queue *queue);
bool sna_queue_add(struct sna_queue *queue, struct sna_conv *conv,
		   const struct sna_allowance *allowance);
bool sna_queue_grow(struct sna_queue *queue, struct sna_conv *conv, size_t more, size_t budget);
void sna_queue_del(struct sna_queue *queue, struct sna_conv *conv);

#endif
