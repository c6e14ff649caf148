// SPDX-License-Identifier: GPL-2.0
/* What the partner sends. A u32 result is 0, or the sense code of a protocol error. */
#include <linux/slab.h>

#include "conv/conv.h"
#include "netlink/event.h"

/* With no memory or no room the variable is only skipped. */
static void sna_trailer_open(struct sna_trailer *trailer, struct sna_session *session)
{
	trailer->room = trailer->cursor.left;
	if (trailer->kind == SNA_TRAILER_LOG)
		trailer->room = min_t(size_t, trailer->room, SNA_LOG_VARIABLE_KEPT);
	else if (!sna_session_reserve(session))
		return;
	trailer->blob = kzalloc(struct_size(trailer->blob, data, trailer->room), SNA_GFP_ATOMIC);
}

static void sna_trailer_append(struct sna_trailer *trailer, const u8 *data, size_t len)
{
	struct sna_blob *blob = trailer->blob;

	if (!blob)
		return;
	len = min(len, trailer->room - blob->len);
	memcpy(blob->data + blob->len, data, len);
	blob->len += len;
}

/* Move the variable's bytes, all but its LL, out of @skb. */
static u32 sna_trailer_collect(struct sna_conv *conv, struct sk_buff *skb, bool *whole)
{
	struct sna_trailer *trailer = &conv->rx.trailer;
	struct sna_span span;

	for (*whole = false; skb->len && !*whole; *whole = span.last) {
		size_t ll_left = SNA_LL_LEN - trailer->cursor.header_len;

		if (sna_record_scan(&trailer->cursor, false, skb->data, skb->len,
				    ll_left ?: SIZE_MAX, &span))
			return SNA_SENSE_RU_DATA;
		if (!ll_left)
			sna_trailer_append(trailer, skb->data, span.len);
		else if (span.len == ll_left)
			sna_trailer_open(trailer, conv->session);
		__skb_pull(skb, span.len);
	}
	return 0;
}

/* The FMH-7 and its log data have arrived, or as much of that as ever will. */
static void sna_conv_log_error(struct sna_conv *conv)
{
	struct sna_blob *log = conv->rx.trailer.blob;

	conv->rx.trailer = (struct sna_trailer){};
	kfree(conv->partner_log);
	conv->partner_log = log;
	if (log || sna_sense_ends(conv->rx.error_sense))
		sna_notify_error(conv, conv->rx.error_sense, SNA_CAUSE_PARTNER, log);
}

/* A local partner's UNBIND stands in for its FMH-7, and may have the log data. */
void sna_conv_on_unbind(struct sna_conv *conv, u32 sense, const u8 *ru, size_t len)
{
	struct sna_blob *log = kmalloc(struct_size(log, data, len), SNA_GFP_ATOMIC);

	if (log)
		log->len = sna_unbind_log_decode(log->data, len, ru, len);
	kfree(conv->partner_log);
	conv->partner_log = log && log->len ? log : NULL;
	if (conv->partner_log)
		sna_notify_error(conv, sense, SNA_CAUSE_PARTNER, log);
	else
		kfree(log);
}

static u32 sna_conv_on_error(struct sna_conv *conv, struct sk_buff *skb, bool purging)
{
	struct sna_conv_rx *rx = &conv->rx;
	struct sna_error error;
	size_t used;
	u32 sense;

	if (rx->error_rc || rx->trailer.kind)
		return SNA_SENSE_DATA_MISSING;
	sense = sna_error_decode(&error, skb->data, skb->len, &used);
	if (sense)
		return sense;
	__skb_pull(skb, used);
	rx->error_sense = error.sense;
	rx->error_rc = sna_sense_rc(error.sense, purging || conv->duplex);
	if (!rx->error_rc ||
	    (rx->error_rc == SNA_RC_TAKE_BACKOUT && conv->sync_level != SNA_SYNC_SYNCPT))
		return error.sense ?: SNA_SENSE_BAD_SENSE;

	if (error.has_log)
		rx->trailer.kind = SNA_TRAILER_LOG;
	else
		sna_conv_log_error(conv);
	return 0;
}

static u32 sna_conv_on_trailer(struct sna_conv *conv, struct sk_buff *skb)
{
	struct sna_trailer *trailer = &conv->rx.trailer;
	bool whole;
	u32 sense;

	sense = sna_trailer_collect(conv, skb, &whole);
	if (sense || !whole)
		return sense;
	if (trailer->kind == SNA_TRAILER_LOG) {
		sna_conv_log_error(conv);
		return 0;
	}
	sna_session_unreserve(conv->session);
	conv->pip = trailer->blob;
	sense = sna_conv_offer(conv);
	*trailer = (struct sna_trailer){};
	return sense;
}

static bool sna_conv_discards(const struct sna_conv *conv, const struct sna_request *request)
{
	return request->purged || conv->rx.rejects || conv->ending == SNA_ENDING_ABEND_DUE ||
	       conv->ending == SNA_ENDING_ABEND_SENT;
}

static u32 sna_conv_queue_error(struct sna_conv *conv, u8 rc, u32 sense)
{
	struct sk_buff *mark = alloc_skb(0, SNA_GFP_ATOMIC);

	if (!mark)
		return SNA_SENSE_NO_RESOURCES;
	sna_conv_queue(conv, mark, rc, sense);
	consume_skb(mark);
	return 0;
}

/* The program reads what came before, then a service error, which the partner gets too. */
static u32 sna_conv_reject_variable(struct sna_conv *conv)
{
	/* That would need a turn to take. */
	if (conv->duplex)
		return SNA_SENSE_RU_DATA;
	/* Each refusal opens the window, so pacing would not stop a partner that goes on. */
	if (conv->rx.errors && !sna_conv_has_room(conv))
		return SNA_SENSE_NO_RESOURCES;
	conv->rx.rejects = true;
	return sna_conv_queue_error(conv, SNA_RC_SVC_ERROR_PURGING, SNA_SENSE_SVC_ERROR);
}

static u32 sna_conv_on_data(struct sna_conv *conv, const struct sna_request *request,
			    struct sk_buff *skb)
{
	u8 error_rc = conv->rx.error_rc;
	u32 sense;

	if (sna_conv_abend_arrives(conv))
		return skb->len ? SNA_SENSE_RU_DATA : 0;
	conv->rx.error_rc = 0;
	if (!conv->sk && !sna_conv_is_local(conv) && (skb->len || error_rc))
		sna_sock_on_early_data(conv, skb->truesize);
	if (sna_conv_discards(conv, request))
		return 0;
	if (conv->sync_level != SNA_SYNC_SYNCPT)
		sense = sna_conv_queue(conv, skb, error_rc, conv->rx.error_sense);
	else if (error_rc)
		sense = sna_conv_queue_error(conv, error_rc, conv->rx.error_sense) ?:
			sna_conv_sift(conv, skb);
	else
		sense = sna_conv_sift(conv, skb);
	return sense == SNA_SENSE_SVC_ERROR ? sna_conv_reject_variable(conv) : sense;
}

static u32 sna_conv_on_chain_end(struct sna_conv *conv, const struct sna_request *request)
{
	static const u8 statuses[] = {
		[SNA_CHAIN_TURN]		= SNA_RECEIVED_SEND,
		[SNA_CHAIN_CONFIRM]		= SNA_RECEIVED_CONFIRM,
		[SNA_CHAIN_CONFIRM_TURN]	= SNA_RECEIVED_CONFIRM_SEND,
		[SNA_CHAIN_CONFIRM_TURN_LONG]	= SNA_RECEIVED_CONFIRM_SEND,
		[SNA_CHAIN_CONFIRM_END]		= SNA_RECEIVED_CONFIRM_DEALLOCATE,
		[SNA_CHAIN_END]			= SNA_RECEIVED_NOTHING,
		[SNA_CHAIN_END_DEFINITE]	= SNA_RECEIVED_NOTHING,
	};
	bool discards = sna_conv_discards(conv, request);
	struct sna_conv_rx *rx = &conv->rx;
	u8 status = statuses[request->end];
	/* An abend counts even in a chain that we purge. */
	bool abend = !status && sna_conv_abend_arrives(conv);

	if (status && conv->duplex)
		return SNA_SENSE_INDICATORS;
	if (!abend && !discards) {
		if (rx->trailer.kind || rx->error_rc)
			return SNA_SENSE_DATA_MISSING;
		if (!sna_cursor_at_boundary(&rx->arrival) || rx->header)
			return SNA_SENSE_RU_DATA;
		rx->status = status;
	}
	if (rx->trailer.kind)
		sna_conv_log_error(conv);
	if (abend && sna_sense_code(rx->error_sense) == SNA_SENSE_ABEND_PROG)
		sna_count(conv->node, SNA_STAT_ABENDS_RECEIVED);
	if (abend)
		sna_conv_set_end(conv, SNA_END_PARTNER_ABENDED, rx->error_rc, rx->error_sense);
	else if (conv->duplex)
		rx->ended = true;
	else if (!status && rx->rejects)
		sna_conv_set_end(conv, SNA_END_PROTOCOL, SNA_RC_FAILURE_NO_RETRY,
				 SNA_SENSE_SVC_ERROR);
	else if (!status)
		sna_conv_set_end(conv, SNA_END_PARTNER_DEALLOCATED, 0, 0);
	if (abend && conv->duplex)
		sna_conv_on_cut(conv, rx->error_rc, rx->error_sense);
	rx->error_rc = 0;
	return 0;
}

u32 sna_conv_on_request(struct sna_conv *conv, const struct sna_request *request,
			struct sk_buff *skb)
{
	u32 sense = 0;

	if (!conv->ending)
		conv->active_at = jiffies;
	if (conv->pending == SNA_OP_TURN_CONFIRM_LONG && !conv->tx.refused)
		sna_conv_on_confirmed(conv);

	if (conv->state == SNA_STATE_INITIALIZE)
		sense = sna_conv_on_attach(conv, skb);
	else if (request->has_header)
		sense = sna_conv_on_error(conv, skb, request->explains_refusal);
	if (!sense && conv->rx.trailer.kind)
		sense = sna_conv_on_trailer(conv, skb);
	if (!sense && !conv->rx.trailer.kind)
		sense = sna_conv_on_data(conv, request, skb);
	/* A refusal that has been explained comes before whatever ends this chain. */
	if (!sense && conv->pending && conv->rx.errors)
		sna_conv_advance(conv);
	if (!sense && request->end != SNA_CHAIN_OPEN && request->end < SNA_CHAIN_BID)
		sense = sna_conv_on_chain_end(conv, request);
	if (sense)
		return sense;

	if (conv->duplex ||
	    (request->end != SNA_CHAIN_END && request->end != SNA_CHAIN_END_DEFINITE))
		sna_conv_advance(conv);
	if (conv->is_service)
		sna_conv_changed(conv);
	else
		sna_sock_on_arrival(conv);
	return 0;
}

/* The partner has taken the turn, and its FMH-7 is on the way. */
void sna_conv_on_refused(struct sna_conv *conv)
{
	conv->tx.refused = true;
	sna_conv_drop_buffer(conv);
	sna_conv_advance(conv);
}

void sna_conv_on_signal(struct sna_conv *conv)
{
	if (conv->ending || conv->duplex)
		return;
	conv->active_at = jiffies;
	conv->rx.request_to_send = true;
	sna_conv_changed(conv);
}

void sna_conv_on_closing(struct sna_conv *conv)
{
	sna_conv_push(conv, SNA_CHAIN_OPEN);
}

/* RUs that waited for a pacing window have left. */
void sna_conv_on_progress(struct sna_conv *conv)
{
	conv->active_at = jiffies;
	sna_conv_advance(conv);
	sna_conv_changed(conv);
}
