// SPDX-License-Identifier: GPL-2.0
/*
 * The receive queue. RUs stay whole in it. They are scanned on arrival, to
 * check and count their records, and again as the program reads them.
 */
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/uaccess.h>
#include <net/sock.h>

#include "compat.h"
#include "conv/conv.h"

/* Until a socket accepts the conversation and SO_RCVBUF applies */
#define SNA_UNACCEPTED_RCVBUF	SZ_128K

/* A reader's progress, which is not yet applied to the queue */
struct sna_walk {
	struct sk_buff *skb;		/* NULL once past @last */
	struct sk_buff *last;
	size_t offset;
	size_t budget;
	struct sna_cursor cursor;
	unsigned int records;
	unsigned int empty_records;
	bool peek;
};

/* While this is false the partner gets no new pacing window. */
bool sna_conv_has_room(const struct sna_conv *conv)
{
	if (conv->ending)
		return true;
	if (conv->sk)
		return conv->rx.size < READ_ONCE(conv->sk->sk_rcvbuf);
	return conv->rx.size < SNA_UNACCEPTED_RCVBUF && !conv->rx.throttled;
}

static void sna_conv_drop_partial_header(struct sna_conv *conv)
{
	if (unlikely(conv->rx.header))
		consume_skb(conv->rx.header);
	conv->rx.header = NULL;
}

/* A driver's buffer is charged to nobody, so the program's cgroup pays for a copy. */
static struct sk_buff *sna_conv_keep(const struct sna_conv *conv, struct sk_buff *skb)
{
	struct mem_cgroup *payer = conv->session->local ? NULL : sna_sock_memcg(conv);
	struct sk_buff *copy;

	if (!sna_memcg_is_charged(payer))
		return skb_get(skb);
	payer = set_active_memcg(payer);
	copy = alloc_skb(skb->len, SNA_GFP_ATOMIC);
	set_active_memcg(payer);
	if (!copy)
		return skb_get(skb);
	__skb_put_data(copy, skb->data, skb->len);
	return copy;
}

/* Queue an RU, after an error if there is an @error_rc. Returns a sense code or 0. */
u32 sna_conv_queue(struct sna_conv *conv, struct sk_buff *skb, u8 error_rc, u32 sense)
{
	struct sna_conv_rx *rx = &conv->rx;
	struct sna_span span;
	size_t offset = 0;
	u32 fault = 0;

	if (error_rc) {
		rx->errors++;
		rx->arrival = (struct sna_cursor){};
		sna_conv_drop_partial_header(conv);
	}
	for (; offset < skb->len; offset += span.skip + span.len) {
		fault = sna_record_scan(&rx->arrival, sna_conv_is_mapped(conv), skb->data + offset,
					skb->len - offset, SIZE_MAX, &span);
		if (fault) {
			/* The records before the fault did arrive whole. */
			__skb_trim(skb, offset);
			break;
		}
		rx->bytes += span.len;
		rx->total += span.len;
		rx->records += span.last && !span.empty;
		rx->empty_records += span.empty;
	}
	if (skb->len || error_rc) {
		skb = sna_conv_keep(conv, skb);
		*sna_rx_cb(skb) = (struct sna_rx_cb){ .error_rc = error_rc, .sense = sense };
		rx->size += skb->truesize;
		__skb_queue_tail(&rx->queue, skb);
	}
	return fault;
}

void sna_conv_drop_head(struct sna_conv *conv)
{
	struct sk_buff *skb = __skb_dequeue(&conv->rx.queue);

	if (sna_rx_cb(skb)->is_header)
		conv->rx.headers--;
	else
		conv->rx.size -= skb->truesize;
	sna_session_recycle(conv->session, skb);
}

/* Discard all that was not read. A reader that is in the queue does so when it leaves. */
void sna_conv_purge(struct sna_conv *conv)
{
	struct sna_conv_rx *rx = &conv->rx;

	rx->purges++;
	rx->status = SNA_RECEIVED_NOTHING;
	sna_conv_drop_partial_header(conv);
	if (rx->lent)
		return;
	while (!skb_queue_empty(&rx->queue))
		sna_conv_drop_head(conv);
	rx->bytes = 0;
	rx->records = 0;
	rx->empty_records = 0;
	rx->errors = 0;
	sna_conv_made_room(conv);
}

/*
 * A mapped record can end with an empty segment, and a plain read of no bytes
 * would say "end of conversation". So one byte stays back for MSG_EOR to ride on.
 */
static bool sna_conv_holds_byte(const struct sna_conv *conv)
{
	return !conv->options.exact && sna_conv_is_mapped(conv) &&
	       !conv->rx.records && !conv->rx.errors && !sna_conv_rx_end(conv);
}

/* Is there anything to gain by reading now, with room for @wanted bytes? */
bool sna_conv_is_readable(const struct sna_conv *conv, size_t wanted)
{
	const struct sna_conv_rx *rx = &conv->rx;

	if (rx->errors || rx->status || sna_conv_rx_end(conv) || !sna_conv_has_room(conv))
		return true;
	if (rx->headers && sna_conv_is_raw(conv))
		return true;
	if (rx->records && !sna_conv_fills_buffer(conv))
		return true;
	if (rx->empty_records && conv->options.exact)
		return true;
	return rx->bytes && rx->bytes - sna_conv_holds_byte(conv) >= wanted;
}

static bool sna_walk_at_error(const struct sna_walk *walk)
{
	return walk->skb && !walk->offset && sna_rx_cb(walk->skb)->error_rc;
}

static bool sna_walk_at_header(const struct sna_walk *walk)
{
	return walk->skb && sna_rx_cb(walk->skb)->is_header;
}

/* Runs unlocked: the queue can only grow meanwhile, and only after @walk->last. */
static int sna_walk_copy(struct sna_walk *walk, const struct sna_conv *conv,
			 struct iov_iter *to, struct sna_reading *reading)
{
	while (walk->skb && !sna_walk_at_error(walk) && !sna_walk_at_header(walk)) {
		struct sk_buff *skb = walk->skb;
		struct sna_span span;

		if (walk->offset == skb->len) {
			walk->skb = skb == walk->last ? NULL : skb->next;
			walk->offset = 0;
			continue;
		}
		if (reading->complete ||
		    sna_record_scan(&walk->cursor, sna_conv_is_mapped(conv),
				    skb->data + walk->offset, skb->len - walk->offset,
				    walk->budget, &span) ||
		    (!span.skip && !span.len))
			break;
		if (span.len &&
		    copy_to_iter(skb->data + walk->offset + span.skip, span.len, to) != span.len)
			return -EFAULT;

		walk->offset += span.skip + span.len;
		walk->budget -= span.len;
		walk->records += span.last && !span.empty;
		walk->empty_records += span.empty;
		reading->len += span.len;
		reading->complete = span.last && !sna_conv_fills_buffer(conv) &&
				    (conv->options.exact ||
				     (walk->peek ? reading->len : !span.empty));
	}
	return 0;
}

static void sna_conv_note_read(struct sna_conv *conv, size_t len)
{
	conv->rx.bytes -= len;
	if (len) {
		conv->turn_unused = false;
		conv->active_at = jiffies;
	}
	sna_conv_made_room(conv);
}

static void sna_conv_consume(struct sna_conv *conv, const struct sna_walk *walk,
			     const struct sna_reading *reading)
{
	struct sna_conv_rx *rx = &conv->rx;
	bool done = false;

	while (!done && skb_peek(&rx->queue) != walk->skb) {
		done = skb_peek(&rx->queue) == walk->last;
		sna_conv_drop_head(conv);
	}
	if (walk->skb)
		__skb_pull(walk->skb, walk->offset);
	rx->cursor = walk->cursor;
	rx->records -= walk->records;
	rx->empty_records -= walk->empty_records;
	sna_conv_note_read(conv, reading->len);
}

/* A queue of one RU, which is one short mapped record, needs no walk. False for any other. */
static bool sna_conv_read_short(struct sna_conv *conv, struct iov_iter *to,
				struct sna_reading *reading)
{
	struct sna_conv_rx *rx = &conv->rx;
	struct sk_buff *skb = skb_peek(&rx->queue);
	size_t len = rx->bytes, copied;

	if (skb_queue_len(&rx->queue) != 1 || rx->records != 1 || rx->errors ||
	    skb->len != SNA_GDS_HEADER_LEN + len || !sna_cursor_at_boundary(&rx->cursor) ||
	    !sna_conv_is_mapped(conv) || conv->sync_level == SNA_SYNC_SYNCPT ||
	    len > SNA_SHORT_MAX || len > iov_iter_count(to) || !user_backed_iter(to))
		return false;

	pagefault_disable();
	copied = copy_to_iter(skb->data + SNA_GDS_HEADER_LEN, len, to);
	pagefault_enable();
	if (copied != len) {
		iov_iter_revert(to, copied);
		return false;
	}
	*reading = (struct sna_reading){
		.len = len, .complete = true, .rc = sna_conv_rx_end(conv), .status = rx->status,
	};
	sna_conv_drop_head(conv);
	rx->records = 0;
	sna_conv_note_read(conv, len);
	return true;
}

static noinline int sna_conv_read_any(struct sna_conv *conv, struct iov_iter *to, bool peek,
				      struct sna_reading *reading)
	__must_hold(conv)
{
	struct sna_conv_rx *rx = &conv->rx;
	struct sna_walk walk = {
		.skb = skb_peek(&rx->queue),
		.last = skb_peek_tail(&rx->queue),
		.budget = to ? iov_iter_count(to) : 0,
		.cursor = rx->cursor,
		.peek = peek,
	};
	int err = 0;

	*reading = (struct sna_reading){};
	if (rx->bytes > 1 && sna_conv_holds_byte(conv))
		walk.budget = min_t(size_t, walk.budget, rx->bytes - 1);
	if (walk.skb) {
		rx->lent = true;
		sna_conv_unlock(conv);
		err = sna_walk_copy(&walk, conv, to, reading);
		sna_conv_lock(conv);
		rx->lent = false;
	}
	if (conv->state == SNA_STATE_RESET) {
		sna_conv_purge(conv);
		return conv->end_rc;
	}
	if (err)
		return err;

	if (sna_walk_at_error(&walk)) {
		reading->rc = sna_rx_cb(walk.skb)->error_rc;
	} else if (sna_walk_at_header(&walk)) {
		reading->header = true;
	} else if (walk.skb) {
		reading->more = true;
	} else if (walk.last == skb_peek_tail(&rx->queue)) {
		if (sna_conv_is_protected(conv))
			sna_syncpt_judge_end(conv);
		reading->rc = sna_conv_rx_end(conv);
		reading->status = rx->status;
	}
	if (!peek && walk.last)
		sna_conv_consume(conv, &walk, reading);
	if (reading->header && !sna_conv_is_raw(conv)) {
		reading->header = false;
		sna_syncpt_look(conv, walk.skb, reading);
	}
	return SNA_RC_OK;
}

/**
 * sna_conv_read - copy from the next record, and see what follows
 * @conv: in Receive state. Its lock is dropped meanwhile, and the caller keeps
 *	other verbs out; an abend can still come.
 * @to: NULL for no room
 * @peek: consume nothing
 * @reading: the result. Its @rc or @status is left for the caller to take.
 *
 * Return: SNA_RC_OK, or why nothing was consumed.
 */
int sna_conv_read(struct sna_conv *conv, struct iov_iter *to, bool peek,
		  struct sna_reading *reading)
	__must_hold(conv)
{
	if (to && !peek && sna_conv_read_short(conv, to, reading))
		return SNA_RC_OK;
	return sna_conv_read_any(conv, to, peek, reading);
}

/* A status is next: the queue is empty, or holds only the PS header that makes it. */
void sna_conv_take_status(struct sna_conv *conv, bool with_data)
{
	static const u8 states[] = {
		[SNA_RECEIVED_SEND]			= SNA_STATE_SEND,
		[SNA_RECEIVED_CONFIRM]			= SNA_STATE_CONFIRM,
		[SNA_RECEIVED_CONFIRM_SEND]		= SNA_STATE_CONFIRM_SEND,
		[SNA_RECEIVED_CONFIRM_DEALLOCATE]	= SNA_STATE_CONFIRM_DEALLOCATE,
	};
	u8 state = states[conv->rx.status];

	if (conv->rx.headers) {
		sna_syncpt_take_status(conv);
		return;
	}
	conv->rx.status = SNA_RECEIVED_NOTHING;
	conv->unit.phase = SNA_PHASE_NONE;
	sna_conv_set_state(conv, state == SNA_STATE_SEND && with_data ?
			   SNA_STATE_SEND_PENDING : state);
}

/* An error is at the head of the queue. With the turn, it has cut short our record too. */
int sna_conv_take_error(struct sna_conv *conv)
{
	struct sk_buff *skb = skb_peek(&conv->rx.queue);
	u8 rc = sna_rx_cb(skb)->error_rc;

	conv->sense = sna_rx_cb(skb)->sense;
	conv->rx.taken_rc = rc;
	sna_rx_cb(skb)->error_rc = 0;
	if (!skb->len)
		sna_conv_drop_head(conv);
	conv->rx.errors--;
	conv->rx.cursor = (struct sna_cursor){};
	sna_conv_made_room(conv);
	if (conv->duplex)
		return rc;

	conv->tx.cursor = (struct sna_cursor){};
	conv->tx.refused = false;
	conv->unit.phase = SNA_PHASE_NONE;
	if (rc == SNA_RC_TAKE_BACKOUT && sna_conv_is_protected(conv))
		sna_backout_require(conv);
	else if (conv->state != SNA_STATE_RESET)
		sna_conv_set_state(conv, SNA_STATE_RECEIVE);
	return rc;
}

int sna_conv_take_end(struct sna_conv *conv)
{
	if (sna_conv_is_protected(conv))
		sna_syncpt_judge_end(conv);
	sna_conv_purge(conv);
	sna_conv_set_state(conv, SNA_STATE_RESET);
	return conv->end_rc;
}

/* An error or the end is next. */
int sna_conv_take_rc(struct sna_conv *conv)
{
	if (conv->rx.errors && !sna_conv_header_is_next(conv))
		return sna_conv_take_error(conv);
	return conv->duplex ? sna_duplex_take_end(conv) : sna_conv_take_end(conv);
}
