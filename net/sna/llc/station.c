// SPDX-License-Identifier: GPL-2.0
/* What makes a link station one of LLC2: its frames' way out and in. */
#include "llc/llc.h"

/* Takes @skb, which may be NULL: a frame that could not be made is as good as lost. */
void sna_llc_emit(struct sna_llc_station *station, struct sk_buff *skb, struct sna_llc llc)
{
	llc.dsap = station->base.settings.peer_sap;
	llc.ssap = station->base.settings.sap;
	if (skb && sna_llc_address(skb, station->dev, station->peer, &llc))
		sna_station_post(&station->base, skb);
}

void sna_llc_send(struct sna_llc_station *station, struct sna_llc llc, const u8 *data, size_t len)
{
	sna_llc_emit(station, sna_llc_frame(station->dev, data, len), llc);
}

static void sna_llc_transmit(struct sna_station *base, struct sk_buff *skb)
{
	dev_queue_xmit(skb);
}

static void sna_llc_deliver(struct sna_station *base, struct sk_buff *skb)
{
	sna_link_receive(&base->link, 0, skb);

	/* Only now, as a session's answer may have carried the acknowledgment. */
	spin_lock(&base->lock);
	if (base->link.state == SNA_LINK_UP)
		sna_llc_acknowledge(sna_llc_station(&base->link));
	spin_unlock(&base->lock);
}

static void sna_llc_on_frame(struct sna_station *base, struct sk_buff *skb)
{
	struct sna_llc_station *station = sna_llc_station(&base->link);
	const struct sna_llc_cb *cb = sna_llc_cb(skb);
	bool vacant = is_zero_ether_addr(station->peer);

	if (!vacant && !ether_addr_equal_unaligned(station->peer, cb->source))
		return;
	if (vacant)
		memcpy(station->peer, cb->source, ETH_ALEN);

	if (!sna_llc_is_numbered(&cb->llc))
		sna_llc_on_unnumbered(station, skb);
	else if (base->link.state == SNA_LINK_UP)
		sna_llc_on_numbered(station, skb);
	else if (base->link.state != SNA_LINK_CONNECTING && !cb->llc.response)
		sna_llc_respond(station, &cb->llc, SNA_LLC_DM);

	if (vacant && base->link.state == SNA_LINK_WAITING)
		eth_zero_addr(station->peer);
}

static void sna_llc_on_timer(struct sna_station *base)
{
	sna_llc_acknowledge(sna_llc_station(&base->link));
}

static void sna_llc_on_deadline(struct sna_station *base)
{
	if (base->link.state == SNA_LINK_UP)
		sna_llc_on_silence(sna_llc_station(&base->link));
	else
		sna_llc_on_no_answer(sna_llc_station(&base->link));
}

static void sna_llc_forget(struct sna_station *base)
{
	struct sna_llc_station *station = sna_llc_station(&base->link);

	sna_cargo_drop_queue(&base->link, &station->queue);
	if (station->any_caller)
		eth_zero_addr(station->peer);
}

const struct sna_station_ops sna_llc_station_ops = {
	.transmit	= sna_llc_transmit,
	.deliver	= sna_llc_deliver,
	.on_frame	= sna_llc_on_frame,
	.on_timer	= sna_llc_on_timer,
	.on_silence	= sna_llc_on_deadline,
	.call		= sna_llc_call,
	.forget		= sna_llc_forget,
	.steps		= {
		[SNA_LINK_DOWN]		= "device",
		[SNA_LINK_WAITING]	= "device",
		[SNA_LINK_CALLING]	= "TEST",
		[SNA_LINK_NEGOTIATING]	= "XID",
		[SNA_LINK_CONNECTING]	= "SABME",
		[SNA_LINK_UP]		= "up",
	},
	.pause_max	= 8,
	.queue_high	= 2 * SNA_LLC_MODULUS,
	.queue_low	= SNA_LLC_MODULUS,
};
