// SPDX-License-Identifier: GPL-2.0
/*
 * The sending half of a connection. Only what a Status reports missing is sent
 * again. When no Status comes, an empty packet asks for one.
 */
#include "ee/rtp.h"

/* Packets after which the partner is asked not to wait for data of its own */
#define SNA_RTP_URGE_EVERY	4

/* Unanswered requests after which the path is taken to be choked */
#define SNA_RTP_PROBES_CHOKED	2
#define SNA_RTP_BACKOFF_MAX	10

void sna_rtp_emit(struct sna_ee *ee, const struct sna_nlp *nlp, const u8 *data)
{
	u8 header[SNA_NLP_HEADER_MAX];
	size_t len = sna_nlp_encode(header, nlp);
	struct sk_buff *skb = sna_ee_datagram(len + nlp->len);

	if (skb)
		__skb_put_data(skb, header, len);
	if (skb && nlp->len)
		__skb_put_data(skb, data, nlp->len);
	sna_ee_emit(ee, skb, (struct sna_llc){ .type = SNA_LLC_UI },
		    nlp->kind == SNA_NLP_RTP ? sna_ldlc_port(nlp->priority) : SNA_LDLC_SIGNALLING);
}

static void sna_rtp_add_setup(const struct sna_rtp *rtp, struct sna_nlp *nlp)
{
	const struct sna_ee *ee = rtp->ee;

	nlp->segments |= SNA_NLP_SETUP | SNA_NLP_SWITCHING | SNA_NLP_RATE;
	nlp->setup = (struct sna_nlp_setup){
		.origin = ee->base.link.xid.ours.name,
		.target = ee->base.link.xid.theirs.name,
		.nce = ee->ours.cp,
		.target_instance = rtp->nce.instance,
		.for_routing = rtp->for_routing,
		.cos = rtp->cos,
	};
	nlp->switching = (struct sna_nlp_switching){
		.path = ee->theirs.label,
		.max_packet = rtp->max_packet,
		.alive_s = DIV_ROUND_UP(sna_rtp_alive_ms(ee), MSEC_PER_SEC),
		.group = ee->base.link.xid.ours.group,
	};
}

/* The most data in a packet. A short segment always fits beside it. */
static size_t sna_rtp_capacity(const struct sna_rtp *rtp)
{
	return rtp->max_packet - SNA_NLP_LEN(rtp->labels.len) - SNA_NLP_SHORT_SEGMENT;
}

/* A Status with spans is long, so only a packet without data has room for sure. */
static bool sna_rtp_status_fits(const struct sna_rtp *rtp, size_t len)
{
	return !len || (rtp->rx.next == rtp->rx.highest &&
			len + SNA_NLP_STATUS_LEN <= sna_rtp_capacity(rtp));
}

/* Send a packet, with whatever else is due and fits. One with @data has its BSN already. */
void sna_rtp_send(struct sna_rtp *rtp, struct sna_nlp *nlp, const u8 *data)
{
	nlp->kind = SNA_NLP_RTP;
	nlp->priority = rtp->cos.priority;
	nlp->labels = &rtp->labels;
	nlp->tcid = (rtp->partner_tcid ?: rtp->tcid) ^ SNA_HPR_SENDERS;
	if (!data)
		nlp->bsn = rtp->tx.next;

	if (rtp->state == SNA_RTP_CALLING) {
		sna_rtp_add_setup(rtp, nlp);
	} else if (rtp->state == SNA_RTP_ANSWERING) {
		nlp->segments |= SNA_NLP_EXCHANGE;
		nlp->exchange = rtp->tcid | SNA_HPR_SENDERS;
	} else if (sna_rate_fill_segment(rtp, &nlp->rate, data)) {
		nlp->segments |= SNA_NLP_RATE;
	}
	if (rtp->rx.owes_status && sna_rtp_status_fits(rtp, nlp->len)) {
		nlp->segments |= SNA_NLP_STATUS;
		nlp->status.sync = ++rtp->tx.sync;
		sna_rtp_fill_status(rtp, &nlp->status);
	}
	sna_rtp_emit(rtp->ee, nlp, data);
}

/* Takes @message, whole or not at all. It leaves with the next sna_rtp_push(). */
int sna_rtp_queue(struct sna_rtp *rtp, struct sk_buff *message)
{
	size_t capacity = sna_rtp_capacity(rtp);
	struct sk_buff_head packets;

	__skb_queue_head_init(&packets);
	*sna_ee_cb(message) = (struct sna_ee_cb){ .flags = SNA_NLP_START };
	while (message->len > capacity) {
		struct sk_buff *part = skb_clone(message, GFP_ATOMIC | __GFP_NOWARN);

		if (!part) {
			__skb_queue_purge(&packets);
			sna_cargo_drop(&rtp->ee->base.link, message);
			return -ENOMEM;
		}
		__skb_trim(part, capacity);
		sna_cargo(part)->bytes = 0;
		__skb_queue_tail(&packets, part);
		__skb_pull(message, capacity);
		sna_ee_cb(message)->flags = 0;
	}
	sna_ee_cb(message)->flags |= SNA_NLP_END;
	__skb_queue_tail(&packets, message);
	sna_ee_add_queued(rtp->ee, skb_queue_len(&packets));
	skb_queue_splice_tail(&packets, &rtp->tx.unsent);
	return 0;
}

/* The short request timer. It allows for a partner that waits as long as we would. */
static void sna_rtp_await(struct sna_rtp *rtp)
{
	const struct sna_ee *ee = rtp->ee;
	unsigned long delay = usecs_to_jiffies(sna_rate_late_us(ee)) +
			      msecs_to_jiffies(2 * ee->base.settings.ack_ms) + 1;

	delay <<= min_t(u8, rtp->tx.probes, SNA_RTP_BACKOFF_MAX);
	rtp->tx.probe_at = jiffies + min(delay, msecs_to_jiffies(ee->base.settings.reply_ms)) + 1;
}

static void sna_rtp_on_progress(struct sna_rtp *rtp)
{
	rtp->tx.probes = 0;
	rtp->tx.give_up_at = jiffies + sna_rtp_patience(rtp->ee);
	sna_rtp_await(rtp);
}

void sna_rtp_probe(struct sna_rtp *rtp)
{
	struct sna_nlp nlp = { .flags = SNA_NLP_ASKS | SNA_NLP_URGES };
	struct sna_rtp_tx *tx = &rtp->tx;

	if (!sna_rtp_awaits_status(rtp)) {
		sna_rtp_on_progress(rtp);
		tx->probing = true;
	} else if (tx->probes < U8_MAX && tx->probes++ == SNA_RTP_PROBES_CHOKED) {
		sna_rate_on_silence(rtp);
	}
	if (rtp->state == SNA_RTP_CLOSING) {
		nlp.segments = SNA_NLP_SIGNAL;
		nlp.signal = SNA_SIGNAL_DEACTIVATE;
	}
	sna_rtp_await(rtp);
	sna_rtp_send(rtp, &nlp, NULL);
}

/* Nothing can be acknowledged without the first packet, so that needs no room in the window. */
static bool sna_rtp_may_send(const struct sna_rtp *rtp)
{
	const struct sna_rtp_tx *tx = &rtp->tx;

	if (tx->lost && sna_ee_cb(__skb_peek(&tx->sent))->fate == SNA_FATE_LOST)
		return true;
	return tx->flying < rtp->rate.window &&
	       (tx->lost ||
		(!skb_queue_empty(&tx->unsent) && skb_queue_len(&tx->sent) < SNA_RTP_WINDOW_MAX));
}

static struct sk_buff *sna_rtp_next_packet(struct sna_rtp *rtp)
{
	struct sna_rtp_tx *tx = &rtp->tx;
	struct sk_buff *skb;

	if (tx->lost) {
		skb_queue_walk(&tx->sent, skb)
			if (sna_ee_cb(skb)->fate == SNA_FATE_LOST)
				break;
		sna_ee_cb(skb)->resent = true;
		tx->lost--;
		rtp->ee->base.resent++;
		return skb;
	}
	if (!sna_rtp_awaits_status(rtp))
		sna_rtp_on_progress(rtp);
	skb = __skb_dequeue(&tx->unsent);
	sna_ee_cb(skb)->bsn = tx->next;
	tx->next = sna_bsn_after(skb);
	__skb_queue_tail(&tx->sent, skb);
	return skb;
}

/* The last packet of a burst asks for a Status, which may wait for the partner's own data. */
void sna_rtp_push(struct sna_rtp *rtp)
{
	struct sna_rtp_tx *tx = &rtp->tx;

	while (sna_rtp_may_send(rtp)) {
		struct sk_buff *skb = sna_rtp_next_packet(rtp);
		struct sna_ee_cb *cb = sna_ee_cb(skb);
		struct sna_nlp nlp = { .flags = cb->flags, .bsn = cb->bsn, .len = skb->len };

		cb->fate = SNA_FATE_FLYING;
		cb->sent_us = sna_rtp_now_us();
		tx->flying++;
		if (++tx->unurged >= SNA_RTP_URGE_EVERY || cb->resent ||
		    tx->flying >= rtp->rate.window || rtp->state == SNA_RTP_CALLING) {
			nlp.flags |= SNA_NLP_ASKS | SNA_NLP_URGES;
			tx->unurged = 0;
		} else if (!sna_rtp_may_send(rtp)) {
			nlp.flags |= SNA_NLP_ASKS;
		}
		sna_rtp_send(rtp, &nlp, skb->data);
	}
}

static void sna_rtp_set_fate(struct sna_rtp_tx *tx, struct sna_ee_cb *cb, enum sna_fate fate)
{
	tx->flying += (fate == SNA_FATE_FLYING) - (cb->fate == SNA_FATE_FLYING);
	tx->lost += (fate == SNA_FATE_LOST) - (cb->fate == SNA_FATE_LOST);
	cb->fate = fate;
}

/* Returns how many packets are newly known to have arrived, like the next. */
static unsigned int sna_rtp_on_received(struct sna_rtp *rtp, u32 received)
{
	struct sna_rtp_tx *tx = &rtp->tx;
	unsigned int arrived = 0;
	bool timely = true, probed = tx->probes;
	struct sk_buff *skb;
	u32 sent_us = 0;

	while ((skb = skb_peek(&tx->sent)) && !sna_bsn_before(received, sna_bsn_after(skb))) {
		struct sna_ee_cb *cb = sna_ee_cb(skb);

		timely &= !cb->resent && cb->fate == SNA_FATE_FLYING;
		sent_us = cb->sent_us;
		arrived += cb->fate != SNA_FATE_HELD;
		sna_rtp_set_fate(tx, cb, SNA_FATE_HELD);
		consume_skb(__skb_dequeue(&tx->sent));
		sna_ee_add_queued(rtp->ee, -1);
		sna_rtp_on_progress(rtp);
	}
	if (arrived && timely)
		sna_rate_on_round_trip(rtp->ee, sna_rtp_now_us() - sent_us, probed);
	if (skb_queue_empty(&tx->sent))
		tx->unurged = 0;
	return arrived;
}

/*
 * What lies before the last span and in none is lost, unless it was only just
 * sent again. With no span at all, so is the first and whatever is overdue.
 */
static unsigned int sna_rtp_on_gap(struct sna_rtp *rtp, const struct sna_nlp_status *status)
{
	u32 now = sna_rtp_now_us(), late = sna_rate_late_us(rtp->ee);
	unsigned int arrived = 0, span = 0, count = status->span_count;
	struct sna_rtp_tx *tx = &rtp->tx;
	struct sk_buff *skb;

	skb_queue_walk(&tx->sent, skb) {
		struct sna_ee_cb *cb = sna_ee_cb(skb);
		bool overdue = now - cb->sent_us >= late, missing;

		while (span < count && !sna_bsn_before(cb->bsn, status->spans[span].end))
			span++;
		missing = span < count || skb_queue_is_first(&tx->sent, skb);
		if (span < count && !sna_bsn_before(cb->bsn, status->spans[span].start) &&
		    !sna_bsn_before(status->spans[span].end, sna_bsn_after(skb))) {
			arrived += cb->fate != SNA_FATE_HELD;
			sna_rtp_set_fate(tx, cb, SNA_FATE_HELD);
		} else if (missing ? overdue || !cb->resent :
				     overdue && !count && cb->fate != SNA_FATE_HELD) {
			sna_rate_on_loss(rtp, cb->bsn);
			sna_rtp_set_fate(tx, cb, SNA_FATE_LOST);
		} else if (overdue && cb->fate == SNA_FATE_FLYING) {
			sna_rtp_set_fate(tx, cb, SNA_FATE_UNTOLD);
		}
	}
	return arrived;
}

void sna_rtp_on_status(struct sna_rtp *rtp, const struct sna_nlp_status *status)
{
	bool stale = rtp->rx.heard && (s16)(status->sync - rtp->rx.echo) < 0;
	struct sna_rtp_tx *tx = &rtp->tx;
	unsigned int arrived;

	if (sna_bsn_before(tx->next, status->received))
		return;
	arrived = sna_rtp_on_received(rtp, status->received);
	if (!stale) {
		rtp->rx.echo = status->sync;
		rtp->rx.heard = true;
	}
	/* No progress in the answer to a probe is a gap too, though it may not say so. */
	if (!stale && (status->gap || tx->probes)) {
		arrived += sna_rtp_on_gap(rtp, status);
		/* The path is open, so what is sent again gets a whole round trip. */
		if (tx->lost) {
			tx->probes = 0;
			sna_rtp_await(rtp);
		}
	}
	if (rtp->state != SNA_RTP_CLOSING)
		tx->probing = false;
	sna_rate_on_arrived(rtp, arrived);
}

void sna_rtp_drop_output(struct sna_rtp *rtp)
{
	int packets = skb_queue_len(&rtp->tx.sent) + skb_queue_len(&rtp->tx.unsent);

	sna_ee_add_queued(rtp->ee, -packets);
	skb_queue_splice_tail_init(&rtp->tx.unsent, &rtp->tx.sent);
	sna_cargo_drop_queue(&rtp->ee->base.link, &rtp->tx.sent);
}
