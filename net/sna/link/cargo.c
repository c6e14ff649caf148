// SPDX-License-Identifier: GPL-2.0
/* Data that a send accepted is never dropped in silence, though its conversation may be gone. */
#include <linux/export.h>

#include "link/link.h"
#include "netlink/event.h"

/* Write off what @queue holds of one conversation's data. Returns the bytes. */
u64 sna_cargo_unload(struct sk_buff_head *queue, u64 conv_id)
{
	struct sk_buff *skb, *next;
	u64 bytes = 0;

	skb_queue_walk_safe(queue, skb, next) {
		if (sna_cargo(skb)->conv_id != conv_id)
			continue;
		bytes += sna_cargo(skb)->bytes;
		sna_cargo(skb)->bytes = 0;
	}
	return bytes;
}

/* Free @skb, which has not reached the adjacent node. */
void sna_cargo_drop(struct sna_link *link, struct sk_buff *skb)
{
	if (sna_cargo(skb)->bytes)
		sna_notify_link_drop(link, sna_cargo(skb)->conv_id, sna_cargo(skb)->bytes);
	kfree_skb(skb);
}
EXPORT_SYMBOL_GPL(sna_cargo_drop);

/* Empty @queue, with one report for each conversation. */
void sna_cargo_drop_queue(struct sna_link *link, struct sk_buff_head *queue)
{
	struct sk_buff *skb;

	while ((skb = __skb_dequeue(queue))) {
		if (sna_cargo(skb)->bytes)
			sna_cargo(skb)->bytes += sna_cargo_unload(queue, sna_cargo(skb)->conv_id);
		sna_cargo_drop(link, skb);
	}
}
EXPORT_SYMBOL_GPL(sna_cargo_drop_queue);
