// SPDX-License-Identifier: GPL-2.0
/* Records and FM headers into RUs. */
#include <linux/sizes.h>
#include <linux/uaccess.h>
#include <linux/uio.h>

#include "conv/conv.h"
#include "netlink/event.h"

/* So much is accepted whole or not at all, which covers any CPI-C or APPC record. */
#define SNA_BATCH_MAX		SZ_64K
#define SNA_BATCH_HEADERS	(SNA_GDS_HEADER_LEN * (SNA_BATCH_MAX / SNA_LL_MAX + 1))

/* After an FM header, so that a short record joins it in place */
#define SNA_HEADER_SLACK	128

/* RUs that are filled first and then sent together */
struct sna_batch {
	struct sk_buff_head rus;
	struct sna_cursor cursor;
	const struct sna_session *session;
	u64 conv_id;
	size_t ru_size;
	size_t expected;		/* at most so many bytes are still to come */
	bool streams;			/* the last RU will stay in the buffer, for more */
	gfp_t gfp;
};

/* It takes over the buffer. About @len bytes are to come, and never more than @slack besides. */
static void sna_batch_init(struct sna_batch *batch, struct sna_conv *conv, size_t len,
			   size_t slack, gfp_t gfp)
{
	struct sk_buff *skb = conv->tx.buffer;

	if (!skb && len)
		skb = sna_session_reuse(conv->session, len + slack);
	conv->tx.buffer = NULL;
	__skb_queue_head_init(&batch->rus);
	if (skb)
		__skb_queue_tail(&batch->rus, skb);
	batch->cursor = conv->tx.cursor;
	batch->session = conv->session;
	batch->conv_id = conv->id;
	batch->ru_size = conv->session->ru_size;
	batch->expected = len + slack;
	batch->streams = false;
	batch->gfp = gfp;
}

/* The RU that is to take up to *@len more bytes, with *@len lowered to what it takes */
static struct sk_buff *sna_batch_grow(struct sna_batch *batch, size_t *len)
{
	struct sk_buff *skb = skb_peek_tail(&batch->rus);
	size_t room;

	if (!skb || skb->len >= batch->ru_size) {
		/* After a full one, more is likely to follow. */
		room = skb && batch->streams ? batch->ru_size : batch->expected;
		skb = sna_session_alloc(batch->session, min(room, batch->ru_size), batch->gfp);
		if (!skb)
			return NULL;
		__skb_queue_tail(&batch->rus, skb);
	}
	room = batch->ru_size - skb->len;
	*len = min(*len, room);
	if (skb_tailroom(skb) < *len) {
		/* At least double it, as more small records may follow. */
		room = min(room, max_t(size_t, batch->expected, skb->len));
		if (pskb_expand_head(skb, 0, room - skb_tailroom(skb), batch->gfp))
			return NULL;
	}
	return skb;
}

/* Append room for up to *@len bytes, and lower *@len to what one RU takes. */
static __always_inline u8 *sna_batch_extend(struct sna_batch *batch, size_t *len)
{
	struct sk_buff *skb = skb_peek_tail(&batch->rus);

	if (!skb || skb_tailroom(skb) < *len || skb->len + *len > batch->ru_size)
		skb = sna_batch_grow(batch, len);
	if (!skb)
		return NULL;
	batch->expected -= *len;
	return __skb_put(skb, *len);
}

static int sna_batch_put(struct sna_batch *batch, const u8 *data, size_t len)
{
	while (len) {
		size_t part = len;
		u8 *to = sna_batch_extend(batch, &part);

		if (!to)
			return -ENOMEM;
		memcpy(to, data, part);
		data += part;
		len -= part;
	}
	return 0;
}

static bool sna_batch_check_lls(struct sna_batch *batch, const u8 *data, size_t len)
{
	struct sna_span span;

	for (; len; data += span.len, len -= span.len)
		if (sna_record_scan(&batch->cursor, false, data, len, len, &span))
			return false;
	return true;
}

static void sna_ru_load(struct sk_buff *skb, u64 conv_id, size_t len)
{
	sna_cargo(skb)->conv_id = conv_id;
	sna_cargo(skb)->bytes += len;
}

/* A program's LLs are checked in our copy, which it cannot change. */
static int sna_batch_copy(struct sna_batch *batch, struct iov_iter *from, size_t len, bool basic)
{
	while (len) {
		size_t part = len;
		u8 *to = sna_batch_extend(batch, &part);

		if (!to)
			return -ENOMEM;
		if (!copy_from_iter_full(to, part, from))
			return -EFAULT;
		if (basic && !sna_batch_check_lls(batch, to, part))
			return SNA_RC_PARAMETER_CHECK;
		sna_ru_load(skb_peek_tail(&batch->rus), batch->conv_id, part);
		len -= part;
	}
	return 0;
}

static int sna_batch_copy_mapped(struct sna_batch *batch, struct iov_iter *from, size_t len)
{
	bool last = len == iov_iter_count(from);
	u8 header[SNA_GDS_HEADER_LEN];
	int err;

	do {
		size_t part = len;
		size_t header_len = sna_segment_encode(header, &batch->cursor, &part, last);

		err = sna_batch_put(batch, header, header_len) ?:
		      sna_batch_copy(batch, from, part, false);
		len -= part;
	} while (!err && len);
	return err;
}

/* Drop an RU, which may be NULL. The report also counts @others bytes that go with it. */
static void sna_conv_drop(struct sna_conv *conv, struct sk_buff *skb, u64 others)
{
	u64 bytes = others + (skb ? sna_cargo(skb)->bytes : 0);

	if (bytes)
		sna_notify_drop(conv, bytes);
	consume_skb(skb);
}

static void sna_conv_emit(struct sna_conv *conv, struct sk_buff *skb, enum sna_chain_end end)
{
	conv->refusable = false;
	if (sna_conv_is_attached(conv) && !conv->tx.refused)
		sna_session_send(conv->session, skb, end);
	else
		sna_conv_drop(conv, skb, 0);
}

/* The last RU stays in the buffer, so that the end of the chain can ride on it. */
static void sna_conv_commit(struct sna_conv *conv, struct sna_batch *batch)
{
	struct sk_buff *skb;

	conv->tx.buffer = __skb_dequeue_tail(&batch->rus);
	while ((skb = __skb_dequeue(&batch->rus)))
		sna_conv_emit(conv, skb, SNA_CHAIN_OPEN);
}

/* Send the buffer, if there is one or a chain to end. */
void sna_conv_push(struct sna_conv *conv, enum sna_chain_end end)
{
	struct sk_buff *skb = conv->tx.buffer;

	conv->tx.buffer = NULL;
	conv->tx.attach_held = false;
	if (skb || end != SNA_CHAIN_OPEN) {
		conv->active_at = jiffies;
		sna_conv_emit(conv, skb, end);
	}
}

void sna_conv_drop_buffer(struct sna_conv *conv)
{
	if (conv->tx.buffer)
		sna_conv_drop(conv, conv->tx.buffer, 0);
	conv->tx.buffer = NULL;
}

/* The session is about to free @queue, and so what was to follow that is of no use either. */
void sna_conv_on_discard(struct sna_conv *conv, struct sk_buff_head *queue)
{
	sna_conv_drop(conv, conv->tx.buffer, sna_cargo_unload(queue, conv->id));
	conv->tx.buffer = NULL;
}

/* The buffer held @len bytes before the batch, of which @cargo were the program's. */
static void sna_conv_roll_back(struct sna_conv *conv, struct sna_batch *batch, size_t len,
			       u64 cargo)
{
	if (len) {
		conv->tx.buffer = __skb_dequeue(&batch->rus);
		__skb_trim(conv->tx.buffer, len);
		sna_cargo(conv->tx.buffer)->bytes = cargo;
	}
	if (conv->tx.refused || !sna_conv_is_attached(conv))
		sna_conv_drop_buffer(conv);
	__skb_queue_purge(&batch->rus);
}

static void sna_conv_note_sent(struct sna_conv *conv, size_t len)
{
	conv->tx.total += len;
	conv->tx.unconfirmed = conv->sync_level;
	conv->refusable = false;
	conv->tx.attach_held = false;
	conv->turn_unused = false;
	if (len)
		conv->active_at = jiffies;
	if (!conv->duplex && conv->state != SNA_STATE_SEND)
		sna_conv_set_state(conv, SNA_STATE_SEND);
}

/* A short mapped record goes straight into an RU that is at hand. False if it cannot. */
static bool sna_conv_send_short(struct sna_conv *conv, struct iov_iter *from)
{
	size_t len = iov_iter_count(from), size = SNA_GDS_HEADER_LEN + len;
	struct sk_buff *skb = conv->tx.buffer;
	bool copied;

	if (len > SNA_SHORT_MAX || !sna_conv_is_mapped(conv) || !user_backed_iter(from) ||
	    !sna_cursor_at_boundary(&conv->tx.cursor))
		return false;
	if (!skb)
		skb = sna_session_reuse(conv->session, size);
	else if (skb_tailroom(skb) < size || skb->len + size > conv->session->ru_size)
		return false;
	if (!skb)
		return false;

	pagefault_disable();
	copied = copy_from_iter_full(skb->data + skb->len + SNA_GDS_HEADER_LEN, len, from);
	pagefault_enable();
	if (!copied) {
		if (skb != conv->tx.buffer)
			consume_skb(skb);
		return false;
	}
	sna_record_encode(__skb_put(skb, size), len);
	sna_ru_load(skb, conv->id, len);
	conv->tx.buffer = skb;
	sna_conv_note_sent(conv, len);
	return true;
}

static noinline int sna_conv_send_batch(struct sna_conv *conv, struct iov_iter *from,
					enum sna_op next)
	__must_hold(conv)
{
	size_t count = iov_iter_count(from), len = min_t(size_t, count, SNA_BATCH_MAX);
	u64 cargo = conv->tx.buffer ? sna_cargo(conv->tx.buffer)->bytes : 0;
	size_t buffered = conv->tx.buffer ? conv->tx.buffer->len : 0;
	struct sna_batch batch;
	int rc;

	sna_batch_init(&batch, conv, len, SNA_BATCH_HEADERS, GFP_KERNEL_ACCOUNT);
	batch.streams = next == SNA_OP_SEND_DATA || len < count;
	conv->tx.lent = true;
	sna_conv_unlock(conv);

	if (sna_conv_is_mapped(conv))
		rc = sna_batch_copy_mapped(&batch, from, len);
	else
		rc = sna_batch_copy(&batch, from, len, true);
	if (!rc && len == count && sna_op_needs_boundary(next) &&
	    !sna_cursor_at_boundary(&batch.cursor))
		rc = SNA_RC_STATE_CHECK;

	sna_conv_lock(conv);
	conv->tx.lent = false;
	if (rc || conv->end_rc || conv->tx.refused) {
		iov_iter_revert(from, count - iov_iter_count(from));
		sna_conv_roll_back(conv, &batch, buffered, cargo);
		sna_conv_advance(conv);
		return rc ?: sna_conv_admit(conv, SNA_OP_SEND_DATA);
	}

	conv->tx.cursor = batch.cursor;
	sna_conv_note_sent(conv, len);
	sna_conv_commit(conv, &batch);
	return SNA_RC_OK;
}

/**
 * sna_conv_send - Send_Data, for one batch
 * @conv: has admitted the verb. Its lock is dropped meanwhile, and the caller
 *	keeps other verbs out; an abend can still come.
 * @from: advanced only on success
 * @next: the verb that follows the last of @from; Send_Data if there is none
 *
 * Return: SNA_RC_OK, or why none of the batch was accepted.
 */
int sna_conv_send(struct sna_conv *conv, struct iov_iter *from, enum sna_op next)
	__must_hold(conv)
{
	return sna_conv_send_short(conv, from) ? SNA_RC_OK : sna_conv_send_batch(conv, from, next);
}

/* The node's own bytes. With no memory for them, the session goes. */
static void sna_conv_put_own(struct sna_conv *conv, const u8 *data, size_t len,
			     const u8 *trailer, size_t trailer_len, bool is_fmh)
{
	struct sna_batch batch;

	sna_batch_init(&batch, conv, len + trailer_len, SNA_HEADER_SLACK, SNA_GFP_ATOMIC);
	batch.ru_size = min_t(size_t, batch.ru_size, SKB_MAX_HEAD(conv->session->headroom));

	if (sna_batch_put(&batch, data, len) || sna_batch_put(&batch, trailer, trailer_len)) {
		sna_conv_drop(conv, NULL, sna_cargo_unload(&batch.rus, conv->id));
		__skb_queue_purge(&batch.rus);
		if (sna_conv_is_attached(conv))
			sna_session_abandon(conv->session, conv->ending ?
					    conv->due_sense : SNA_SENSE_NO_RESOURCES);
		return;
	}
	sna_tx_cb(skb_peek(&batch.rus))->has_header |= is_fmh;
	sna_tx_cb(skb_peek(&batch.rus))->sender = conv->uid;
	sna_conv_commit(conv, &batch);
}

void sna_conv_append(struct sna_conv *conv, const u8 *data, size_t len)
{
	sna_conv_put_own(conv, data, len, NULL, 0, false);
}

/* Start an RU with an FM header. */
void sna_conv_put_header(struct sna_conv *conv, const u8 *header, size_t header_len,
			 const u8 *trailer, size_t trailer_len)
{
	sna_conv_push(conv, SNA_CHAIN_OPEN);
	sna_conv_put_own(conv, header, header_len, trailer, trailer_len, true);
}

/* Flush, then send an FMH-7 with any log data. It cuts short any open record. */
void sna_conv_send_error(struct sna_conv *conv, u32 sense, const struct sna_blob *log,
			 enum sna_chain_end end)
{
	size_t len = log ? log->len : 0;
	u8 header[SNA_ERROR_MAX];

	conv->tx.cursor = (struct sna_cursor){};
	sna_conv_put_header(conv, header, sna_error_encode(header, sense, len),
			    log ? log->data : NULL, len);
	sna_conv_push(conv, end);
}
