/* SPDX-License-Identifier: GPL-2.0 */
/* A program's data stays accounted for until the adjacent node has it. */
#ifndef SNA_CARGO_H
#define SNA_CARGO_H

#include <linux/skbuff.h>

struct sna_link;

/* What an outgoing skb holds of a program's data. It goes down the layers with the skb. */
struct sna_cargo {
	u64 conv_id;
	u64 bytes;			/* 0 if the skb is the node's own */
};

/* Each layer has this much of the control buffer to itself, and the cargo has the rest. */
#define SNA_CB_ROOM	(sizeof(((struct sk_buff *)NULL)->cb) - sizeof(struct sna_cargo))

static inline struct sna_cargo *sna_cargo(struct sk_buff *skb)
{
	return (struct sna_cargo *)(skb->cb + SNA_CB_ROOM);
}

void sna_cargo_drop(struct sna_link *link, struct sk_buff *skb);
void sna_cargo_drop_queue(struct sna_link *link, struct sk_buff_head *queue);
u64 sna_cargo_unload(struct sk_buff_head *queue, u64 conv_id);

#endif
