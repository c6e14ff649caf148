// SPDX-License-Identifier: GPL-2.0
/*
 * A dump is sent in batches, and the node's lists can change between two of them. So a batch
 * goes on from the serial number at which the last one stopped, and not from a count of entries.
 * An entry that is replaced hands its number on. Those that are newer than the dump are left out:
 * a name that is deleted and added again does not show twice, and the dump always ends.
 */
#include <net/sock.h>

#include "netlink/netlink.h"

struct sna_dump sna_dump_init(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_bookmark *bookmark = (struct sna_bookmark *)cb->ctx;
	struct sna_node *node = sna_node(sock_net(skb->sk));

	BUILD_BUG_ON(sizeof(*bookmark) > sizeof(cb->ctx));
	/* The loopback link has a number, so this is 0 only in the first batch. */
	if (!bookmark->newest) {
		spin_lock_bh(&node->lock);
		bookmark->newest = node->serial;
		spin_unlock_bh(&node->lock);
	}
	return (struct sna_dump){ .node = node, .skb = skb, .cb = cb, .bookmark = bookmark };
}

/* Does this entry belong in this batch? After one has found no room, none does. */
bool sna_dump_wants(struct sna_dump *dump, u64 serial)
{
	struct sna_bookmark *bookmark = dump->bookmark;

	if (dump->full || serial > bookmark->newest || dump->part < bookmark->part ||
	    (dump->part == bookmark->part && serial < bookmark->serial))
		return false;
	bookmark->part = dump->part;
	bookmark->serial = serial + 1;
	dump->serial = serial;
	return true;
}

/* The entries that follow are from another list, so their serial numbers start low again. */
void sna_dump_next_part(struct sna_dump *dump)
{
	dump->part++;
}

int sna_dump_start(struct sna_dump *dump)
{
	const struct netlink_callback *cb = dump->cb;
	const struct genlmsghdr *request = nlmsg_data(cb->nlh);

	dump->header = genlmsg_put(dump->skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				   &sna_genl_family, NLM_F_MULTI, request->cmd);
	return !dump->header;
}

/* Finish the message that was started. After an @err, the entry is left for the next batch. */
int sna_dump_end(struct sna_dump *dump, int err)
{
	if (err) {
		genlmsg_cancel(dump->skb, dump->header);
		dump->bookmark->serial = dump->serial;
		dump->full = true;
		return -EMSGSIZE;
	}
	genlmsg_end(dump->skb, dump->header);
	return 0;
}
