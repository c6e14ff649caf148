// SPDX-License-Identifier: GPL-2.0
/* Queues of Attaches, in which no caller can take another's place, turn or memory. */
#include <linux/slab.h>

#include "socket/sock.h"

/* What one caller has waiting for one TP name, and for one reason */
struct sna_share {
	struct list_head on_queue;
	struct sna_caller caller;
	struct sna_tp_name tp;
	enum sna_hold hold;
	unsigned int count;
	size_t bytes;
	unsigned long last_turn;
};

/* The sum of a caller's shares */
struct sna_tally {
	struct sna_share *share;	/* This one is the conversation's, if it has any. */
	unsigned int count;
	size_t bytes;
	unsigned long next_turn;
};

void sna_queue_init(struct sna_queue *queue)
{
	INIT_LIST_HEAD(&queue->attaches);
	INIT_LIST_HEAD(&queue->shares);
}

/* The queue must be empty. */
void sna_queue_destroy(struct sna_queue *queue)
{
	kfree(queue->spare);
}

static struct sna_tally sna_queue_tally(const struct sna_queue *queue, const struct sna_conv *conv)
{
	struct sna_tally tally = {};
	struct sna_share *share;

	list_for_each_entry(share, &queue->shares, on_queue) {
		if (share->caller.link != conv->caller.link ||
		    !uid_eq(share->caller.uid, conv->caller.uid))
			continue;
		tally.bytes += share->bytes;
		if (share->hold != conv->hold)
			continue;
		tally.count += share->count;
		tally.next_turn = max(tally.next_turn, share->last_turn + 1);
		if (sna_tp_name_equal(&share->tp, &conv->dest.tp))
			tally.share = share;
	}
	return tally;
}

/* A local caller's own cgroup pays for what it sends, so only a partner's data has weight. */
static size_t sna_attach_weight(const struct sna_conv *conv)
{
	return sna_conv_is_local(conv) ? 0 : conv->rx.size + (conv->pip ? ksize(conv->pip) : 0);
}

/*
 * A caller's own bytes count twice, and those for the same TP three times. So one link can fill a
 * third of the budget for one TP, and half of it in all, and some is always left for the next.
 */
static size_t sna_queue_pressure(const struct sna_queue *queue, const struct sna_tally *tally,
				 size_t more)
{
	return queue->bytes + tally->bytes + (tally->share ? tally->share->bytes : 0) + 3 * more;
}

static void sna_queue_weigh(struct sna_queue *queue, struct sna_place *place, size_t bytes)
{
	queue->bytes += bytes - place->bytes;
	place->share->bytes += bytes - place->bytes;
	place->bytes = bytes;
}

static struct sna_share *sna_share_create(struct sna_queue *queue, const struct sna_conv *conv)
{
	struct sna_share *share = queue->spare ?: kzalloc(sizeof(*share), SNA_GFP_ATOMIC);

	if (!share)
		return NULL;
	queue->spare = NULL;
	share->caller = conv->caller;
	share->tp = conv->dest.tp;
	share->hold = conv->hold;
	list_add(&share->on_queue, &queue->shares);
	return share;
}

/* The first Attach for a TP stays the first, as its program may have been started for that one. */
static unsigned long sna_queue_earliest_turn(const struct sna_queue *queue,
					     const struct sna_conv *conv)
{
	const struct sna_conv *other;

	list_for_each_entry(other, &queue->attaches, on_queue)
		if (sna_tp_name_equal(&other->dest.tp, &conv->dest.tp))
			return other->place.turn + 1;
	return 0;
}

/* The caller with the most Attaches adds at the tail, and any other does so near the head. */
static void sna_queue_insert(struct sna_queue *queue, struct sna_conv *conv)
{
	struct list_head *before = &queue->attaches;
	struct sna_conv *other;

	if (!list_empty(before) &&
	    list_last_entry(before, struct sna_conv, on_queue)->place.turn > conv->place.turn) {
		list_for_each_entry(other, &queue->attaches, on_queue) {
			before = &other->on_queue;
			if (other->place.turn > conv->place.turn)
				break;
		}
	}
	list_add_tail(&conv->on_queue, before);
}

/* The conversation is locked. Returns false if its caller has had its allowance. */
bool sna_queue_add(struct sna_queue *queue, struct sna_conv *conv,
		   const struct sna_allowance *allowance)
{
	struct sna_tally tally = sna_queue_tally(queue, conv);
	size_t bytes = sna_attach_weight(conv);
	struct sna_place *place = &conv->place;

	if ((tally.share ? tally.share->count : 0) >= allowance->for_tp ||
	    tally.count >= allowance->in_all ||
	    (bytes && sna_queue_pressure(queue, &tally, bytes) > allowance->budget))
		return false;
	*place = (struct sna_place){ .share = tally.share ?: sna_share_create(queue, conv) };
	if (!place->share)
		return false;
	place->turn = max(tally.next_turn, sna_queue_earliest_turn(queue, conv));
	place->share->last_turn = place->turn;
	place->share->count++;
	sna_queue_weigh(queue, place, bytes);
	sna_queue_insert(queue, conv);
	return true;
}

/*
 * The conversation is locked, and is about to keep @more bytes from its link. Returns false if it
 * may not. Pacing stops the partner well before that, unless its windows are very large.
 */
bool sna_queue_grow(struct sna_queue *queue, struct sna_conv *conv, size_t more, size_t budget)
{
	struct sna_tally tally;
	size_t pressure;

	sna_queue_weigh(queue, &conv->place, sna_attach_weight(conv));
	tally = sna_queue_tally(queue, conv);
	pressure = sna_queue_pressure(queue, &tally, more);
	conv->rx.throttled = pressure > budget / 4;
	if (pressure > budget)
		return false;
	sna_queue_weigh(queue, &conv->place, conv->place.bytes + more);
	return true;
}

void sna_queue_del(struct sna_queue *queue, struct sna_conv *conv)
{
	struct sna_share *share = conv->place.share;

	list_del(&conv->on_queue);
	sna_queue_weigh(queue, &conv->place, 0);
	if (--share->count)
		return;
	list_del(&share->on_queue);
	if (queue->spare)
		kfree(share);
	else
		queue->spare = share;
}
