// SPDX-License-Identifier: GPL-2.0
/*
 * Information transfer. Frames are resent from the first that is missing: at
 * once after REJ, or after the answer to a poll if the reply timer runs out.
 */
#include "llc/llc.h"

/* Frames that one acknowledgment waits for. No window is lowered below that. */
#define SNA_LLC_ACK_EVERY	4

/* Only responses can make so many, so the partner is told to stop asking. */
#define SNA_LLC_QUEUE_FULL	4096

static u8 sna_llc_distance(u8 from, u8 to)
{
	return (u8)(to - from) % SNA_LLC_MODULUS;
}

static u8 sna_llc_after(u8 number)
{
	return (number + 1) % SNA_LLC_MODULUS;
}

static void sna_llc_supervise(struct sna_llc_station *station, u8 type, bool response, bool poll)
{
	struct sna_llc_transfer *transfer = &station->transfer;
	const struct sna_llc llc = {
		.type = transfer->busy ? SNA_LLC_RNR : type,
		.nr = transfer->vr,
		.response = response,
		.poll = poll,
	};

	transfer->unacknowledged = 0;
	sna_llc_send(station, llc, NULL, 0);
}

/* T1 runs while the partner owes us anything, and otherwise the idle timer. */
static void sna_llc_watch(struct sna_llc_station *station)
{
	bool owed = station->transfer.polling || !skb_queue_empty(&station->queue);

	sna_station_wait(&station->base,
			 owed ? station->base.settings.reply_ms : station->base.settings.idle_ms);
}

/* The headers go in a clone's headroom, unless an earlier clone may still be using it. */
static struct sk_buff *sna_llc_duplicate(const struct sna_llc_station *station, struct sk_buff *piu)
{
	struct net_device *dev = station->dev;
	struct sk_buff *skb;

	if (skb_cloned(piu) || piu->len < ETH_ZLEN || dev->needed_tailroom ||
	    skb_headroom(piu) < LL_RESERVED_SPACE(dev) + SNA_LLC_HEADER_MAX)
		return sna_llc_frame(dev, piu->data, piu->len);
	skb = skb_clone(piu, GFP_ATOMIC | __GFP_NOWARN);
	if (skb)
		memset(skb->cb, 0, sizeof(skb->cb));
	return skb;
}

static void sna_llc_push(struct sna_llc_station *station)
{
	struct sna_llc_transfer *transfer = &station->transfer;

	while (transfer->next && !transfer->polling && !transfer->partner_busy) {
		const struct sna_llc llc = {
			.type = SNA_LLC_I, .ns = transfer->vs, .nr = transfer->vr,
		};
		u8 outstanding = sna_llc_distance(transfer->va, transfer->vs);

		if (outstanding >= transfer->cautious)
			break;
		if (outstanding < transfer->sent)
			station->base.resent++;
		else
			transfer->sent++;
		sna_llc_emit(station, sna_llc_duplicate(station, transfer->next), llc);
		transfer->next = skb_peek_next(transfer->next, &station->queue);
		transfer->vs = sna_llc_after(transfer->vs);
		transfer->unacknowledged = 0;
	}
}

void sna_llc_rewind(struct sna_llc_station *station)
{
	struct sna_llc_transfer *transfer = &station->transfer;

	transfer->vs = transfer->va;
	transfer->next = skb_peek(&station->queue);
	transfer->polling = false;
	sna_llc_watch(station);
	sna_llc_push(station);
}

void sna_llc_start_transfer(struct sna_llc_station *station)
{
	u8 window = min_t(u32, station->window, station->base.link.xid.theirs.window);

	station->transfer = (struct sna_llc_transfer){ .window = window, .cautious = window };
	station->base.tries = 0;
	station->base.pause = 0;
	sna_llc_watch(station);
	sna_link_up(&station->base.link);
}

int sna_llc_xmit(const struct sna_path *path, const struct sna_th *th, struct sk_buff *skb)
{
	struct sna_link *link = path->link;
	struct sna_llc_station *station = sna_llc_station(link);
	struct sna_llc_transfer *transfer = &station->transfer;

	sna_th_encode(__skb_push(skb, SNA_TH_LEN), th);
	spin_lock_bh(&station->base.lock);
	if (link->state != SNA_LINK_UP) {
		spin_unlock_bh(&station->base.lock);
		sna_cargo_drop(link, skb);
		return 0;
	}
	__skb_queue_tail(&station->queue, skb);
	if (!transfer->next)
		transfer->next = skb;
	if (skb_queue_len(&station->queue) == 1 && !transfer->polling)
		sna_llc_watch(station);
	sna_station_load(&station->base, skb_queue_len(&station->queue));
	sna_llc_push(station);
	sna_station_unlock(&station->base);
	return 0;
}

static unsigned int sna_llc_backlog(const struct sna_llc_station *station)
{
	return skb_queue_len(&station->queue) + skb_queue_len(&station->base.inbox);
}

static void sna_llc_end_busy(struct sna_llc_station *station)
{
	struct sna_llc_transfer *transfer = &station->transfer;

	if (!transfer->busy || sna_llc_backlog(station) >= SNA_LLC_QUEUE_FULL / 2)
		return;
	transfer->busy = false;
	transfer->rejecting = true;
	sna_llc_supervise(station, SNA_LLC_REJ, true, false);
}

/* Send the acknowledgment that is owed, now or within T2. */
void sna_llc_acknowledge(struct sna_llc_station *station)
{
	struct sna_llc_transfer *transfer = &station->transfer;

	sna_llc_end_busy(station);
	if (!transfer->unacknowledged)
		return;
	if (transfer->unacknowledged >= min_t(u8, SNA_LLC_ACK_EVERY, transfer->window) ||
	    time_after_eq(jiffies, transfer->ack_at))
		sna_llc_supervise(station, SNA_LLC_RR, true, false);
	else
		sna_station_wake(&station->base, transfer->ack_at);
}

void sna_llc_reject_frame(struct sna_llc_station *station, const struct sna_llc *llc,
			  enum sna_llc_fault fault)
{
	const struct sna_llc frmr = { .type = SNA_LLC_FRMR, .response = true, .poll = llc->poll };
	u8 info[SNA_LLC_FRMR_LEN];

	sna_llc_frmr_encode(info, llc, station->transfer.vs, station->transfer.vr, fault);
	sna_llc_send(station, frmr, info, sizeof(info));
	sna_station_fail(&station->base, fault == SNA_LLC_BAD_NR ?
		     "the partner acknowledged a frame that was never sent" :
		     "the partner sent a frame that LLC2 does not have");
}

static void sna_llc_on_acknowledged(struct sna_llc_station *station, u8 count)
{
	struct sna_llc_transfer *transfer = &station->transfer;

	for (; count; count--) {
		/* After a rewind, the partner may turn out to have more than it said. */
		if (transfer->va == transfer->vs) {
			transfer->next = skb_peek_next(transfer->next, &station->queue);
			transfer->vs = sna_llc_after(transfer->vs);
		}
		consume_skb(__skb_dequeue(&station->queue));
		transfer->va = sna_llc_after(transfer->va);
		transfer->sent--;
		if (transfer->passed < SNA_LLC_MODULUS)
			transfer->passed++;
	}
	station->base.tries = 0;
	if (transfer->cautious < transfer->window)
		transfer->cautious++;

	sna_station_load(&station->base, skb_queue_len(&station->queue));
	sna_llc_end_busy(station);
}

static void sna_llc_on_loss(struct sna_llc_station *station)
{
	struct sna_llc_transfer *transfer = &station->transfer;

	if (transfer->sent)
		transfer->cautious = min_t(u8, max(transfer->cautious / 2, SNA_LLC_ACK_EVERY),
					   transfer->window);
	sna_llc_rewind(station);
}

/* Returns the kind of frame that it calls for at once, or SNA_LLC_I for none. */
static u8 sna_llc_on_information(struct sna_llc_station *station, struct sk_buff *skb)
{
	struct sna_llc_transfer *transfer = &station->transfer;
	u8 ahead = sna_llc_distance(transfer->vr, sna_llc_cb(skb)->llc.ns);
	bool first_gap = !transfer->rejecting;

	transfer->busy |= sna_llc_backlog(station) >= SNA_LLC_QUEUE_FULL;
	if (transfer->busy || ahead >= station->window)
		return SNA_LLC_RR;
	transfer->rejecting = ahead;
	if (ahead)
		return first_gap ? SNA_LLC_REJ : SNA_LLC_I;

	transfer->vr = sna_llc_after(transfer->vr);
	if (!transfer->unacknowledged++)
		transfer->ack_at = jiffies + msecs_to_jiffies(station->base.settings.ack_ms);
	__skb_queue_tail(&station->base.inbox, skb_get(skb));
	return SNA_LLC_I;
}

void sna_llc_on_numbered(struct sna_llc_station *station, struct sk_buff *skb)
{
	struct sna_llc_transfer *transfer = &station->transfer;
	const struct sna_llc *llc = &sna_llc_cb(skb)->llc;
	u8 count = sna_llc_distance(transfer->va, llc->nr);
	bool polled = llc->poll && !llc->response;
	bool was_busy = transfer->partner_busy;
	u8 answer = SNA_LLC_I;

	if (llc->type > SNA_LLC_REJ) {
		sna_llc_reject_frame(station, llc, SNA_LLC_BAD_CONTROL);
		return;
	}
	if (count > transfer->sent) {
		u8 age = sna_llc_distance(llc->nr, transfer->va);

		/* A frame can wait in one CPU's backlog while many pass on another. */
		if (age > transfer->passed) {
			sna_llc_reject_frame(station, llc, SNA_LLC_BAD_NR);
			return;
		}
		if (age > 2 * transfer->window || (llc->type != SNA_LLC_I && !polled))
			return;
		count = 0;
	}
	transfer->heard = true;
	if (count)
		sna_llc_on_acknowledged(station, count);
	if (llc->type == SNA_LLC_I)
		answer = sna_llc_on_information(station, skb);
	else
		transfer->partner_busy = llc->type == SNA_LLC_RNR;
	if (polled || answer != SNA_LLC_I)
		sna_llc_supervise(station, answer == SNA_LLC_REJ ? answer : SNA_LLC_RR, true,
				  polled);

	if (transfer->polling && llc->response && llc->poll) {
		/* A partner that answers polls but never takes our frames is not alive enough. */
		if (skb_queue_empty(&station->queue) || (transfer->partner_busy && !transfer->busy))
			station->base.tries = 0;
		sna_llc_on_loss(station);
	} else if (transfer->polling) {
		return;
	} else if (llc->type == SNA_LLC_REJ) {
		sna_llc_on_loss(station);
	} else if (was_busy && !transfer->partner_busy) {
		sna_llc_rewind(station);
	} else {
		if (count || skb_queue_empty(&station->queue))
			sna_llc_watch(station);
		sna_llc_push(station);
	}
}

/* T1 or the idle timer has run out. */
void sna_llc_on_silence(struct sna_llc_station *station)
{
	struct sna_llc_transfer *transfer = &station->transfer;

	if (station->base.tries++ > station->base.settings.retries) {
		sna_llc_command(station, SNA_LLC_DISC);
		sna_station_fail(&station->base, transfer->polling ?
				 "the partner stopped answering" :
				 "the partner answers polls but takes no data; is the MTU the same?");
		return;
	}
	transfer->polling = true;
	sna_llc_supervise(station, SNA_LLC_RR, false, true);
	sna_llc_watch(station);
}
