// SPDX-License-Identifier: GPL-2.0
/*
 * Sessions on RTP connections. Each end of a session chooses the address at which
 * it receives, and ours is its path's key. The path keeps the partner's, and the
 * connection, so that nothing here outlives a session.
 */
#include <linux/random.h>

#include "ee/rtp.h"

#define SNA_EE_RU	(SNA_FID5_LEN + SNA_RH_LEN)

/* The request code, if @biu is session control with these of the other two bits; else 0 */
static u8 sna_ee_control_code(const struct sk_buff *biu, u32 bits)
{
	const u32 mask = SNA_RH_CATEGORY | SNA_RH_RESPONSE | SNA_RH_SDI;

	return biu->len > SNA_RH_LEN && (sna_rh_decode(biu->data) & mask) == (SNA_RH_SC | bits) ?
	       biu->data[SNA_RH_LEN] : 0;
}

/* The first session on a connection, or with @remote the one that the partner gave that address */
static struct sna_path *sna_ee_search(struct sna_ee *ee, u32 carrier, u64 remote)
{
	struct sna_path *path;
	unsigned long key;

	xa_for_each(&ee->base.link.paths, key, path)
		if (READ_ONCE(path->carrier) == carrier && (!remote || path->remote == remote))
			return path;
	return NULL;
}

bool sna_ee_has_sessions(const struct sna_rtp *rtp)
{
	return sna_ee_search(rtp->ee, rtp->carrier, 0);
}

/* Each BIND that waits for the connection becomes its own refusal, as it has the room. */
void sna_ee_refuse_binds(struct sna_rtp *rtp, u32 sense)
{
	struct sk_buff *skb;

	while ((skb = __skb_dequeue(&rtp->tx.unsent))) {
		u8 *rh = skb->data + SNA_FID5_LEN;
		u32 request = sna_rh_decode(rh);
		struct sna_th th;
		u64 address;

		sna_fid5_decode(&th, &address, skb->data, skb->len);
		sna_fid5_encode(skb->data, &th, address & ~SNA_HPR_SENDERS);
		sna_rh_encode(rh, sna_rh_for_response(request, sense));
		__skb_trim(skb, SNA_EE_RU + sna_response_encode(rh + SNA_RH_LEN, request,
								rh[SNA_RH_LEN], sense));
		sna_ee_cb(skb)->carrier = rtp->carrier;
		__skb_queue_tail(&rtp->ee->base.inbox, skb);
		sna_ee_add_queued(rtp->ee, -1);
	}
}

/* Give a BIND its connection and what HPR adds. A mode with fixed pacing made no PCID. */
static struct sna_rtp *sna_ee_route_bind(struct sna_ee *ee, const struct sna_path *path,
					 struct sk_buff *skb)
{
	struct sna_path *own = sna_path_find(&ee->base.link, path->key);
	size_t len = skb->len - SNA_RH_LEN;
	u8 *ru = skb->data + SNA_RH_LEN;
	struct sna_pcid pcid = {};
	struct sna_bind bind;
	struct sna_rtp *rtp;

	if (own != path || sna_bind_decode(&bind, ru, len, false))
		return NULL;
	rtp = sna_route_find(ee, &(struct sna_route){ bind.plu, bind.slu, bind.mode });
	if (!rtp)
		return NULL;
	WRITE_ONCE(own->carrier, rtp->carrier);
	if (!bind.pcid.len)
		sna_pcid_make(&pcid, get_random_u64(), &ee->base.link.xid.ours.name);
	__skb_put(skb, sna_fid5_extend_bind(ru, len, &pcid, &rtp->cos) - len);
	return rtp;
}

static int sna_ee_send(struct sna_ee *ee, const struct sna_path *path, const struct sna_th *th,
		       struct sk_buff *skb)
{
	bool bind = sna_ee_control_code(skb, 0) == SNA_RU_BIND;
	bool bound = sna_ee_control_code(skb, SNA_RH_RESPONSE) == SNA_RU_BIND;
	u64 own = SNA_HPR_SENDERS | path->key;
	size_t len = skb->len - SNA_RH_LEN;
	struct sna_rtp *rtp;
	int err;

	if ((bind || bound) && pskb_expand_head(skb, 0, SNA_FID5_BIND_GROWTH, SNA_EE_GFP)) {
		kfree_skb(skb);
		return -ENOMEM;
	}
	rtp = bind ? sna_ee_route_bind(ee, path, skb) : xa_load(&ee->connections, path->carrier);
	/* If the connection has ended, so will the session. */
	if (!rtp) {
		sna_cargo_drop(path->link, skb);
		return bind ? -ENOBUFS : 0;
	}
	if (bound)
		__skb_put(skb, sna_fid5_extend_response(skb->data + SNA_RH_LEN, len, own) - len);
	sna_fid5_encode(__skb_push(skb, SNA_FID5_LEN), th,
			path->remote ? path->remote & ~SNA_HPR_SENDERS : own);
	err = sna_rtp_queue(rtp, skb);
	sna_rtp_service(rtp);
	return err;
}

int sna_ee_xmit(const struct sna_path *path, const struct sna_th *th, struct sk_buff *skb)
{
	struct sna_ee *ee = sna_ee(path->link);
	int err;

	spin_lock_bh(&ee->base.lock);
	if (ee->base.link.state != SNA_LINK_UP) {
		spin_unlock_bh(&ee->base.lock);
		sna_cargo_drop(path->link, skb);
		return 0;
	}
	err = sna_ee_send(ee, path, th, skb);
	sna_station_unlock(&ee->base);
	return err;
}

/* The partner's address is the last thing in its response to our BIND. */
static void sna_ee_on_bound(struct sna_ee *ee, struct sna_path *path, const struct sk_buff *skb)
{
	struct sna_bind bind;

	sna_bind_decode(&bind, skb->data + SNA_RH_LEN, skb->len - SNA_RH_LEN, true);
	spin_lock(&ee->base.lock);
	if (bind.address)
		path->remote = bind.address | SNA_HPR_SENDERS;
	spin_unlock(&ee->base.lock);
}

/* Only session control goes by the sender's own address, while it does not know ours. */
static bool sna_ee_place(struct sna_ee *ee, struct sna_path *place, u64 address,
			 const struct sk_buff *skb)
{
	u8 response = sna_ee_control_code(skb, SNA_RH_RESPONSE);
	u8 request = sna_ee_control_code(skb, 0);
	struct sna_path *path = NULL;

	if (!(address & SNA_HPR_SENDERS)) {
		if (address >> SNA_ADDRESS_BITS || request == SNA_RU_BIND)
			return false;
		place->key = address;
		path = sna_path_find(&ee->base.link, address);
		if (path && READ_ONCE(path->carrier) != place->carrier)
			return false;
		if (path && !path->remote && response == SNA_RU_BIND)
			sna_ee_on_bound(ee, path, skb);
		return true;
	}
	if (request == SNA_RU_UNBIND || response == SNA_RU_UNBIND)
		path = sna_ee_search(ee, place->carrier, address);
	else if (!request)
		return false;
	place->remote = address;
	place->key = path ? path->key : sna_path_vacancy(&ee->base.link);
	return place->key;
}

/* A message for a session. Only one is delivered at a time. */
void sna_ee_deliver(struct sna_station *base, struct sk_buff *skb)
{
	struct sna_ee *ee = sna_ee(&base->link);
	struct sna_path place = { .link = &base->link, .carrier = sna_ee_cb(skb)->carrier };
	struct sna_th th;
	u64 address;

	if (sna_fid5_decode(&th, &address, skb->data, skb->len) &&
	    __skb_pull(skb, SNA_FID5_LEN) && sna_ee_place(ee, &place, address, skb)) {
		th.address = place.key;
		sna_path_receive(&place, &th, skb);
		return;
	}
	sna_count(ee->base.link.node, SNA_STAT_PIUS_DROPPED);
	kfree_skb(skb);
}
