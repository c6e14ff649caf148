// SPDX-License-Identifier: GPL-2.0
/* Path control: transmission headers, segments, and the session that each one names. */
#include <linux/export.h>
#include <linux/hash.h>

#include "link/link.h"
#include "netlink/event.h"
#include "session/session.h"
#include "trace.h"

#define SNA_ADDRESSES	(SNA_ADDRESS_LAST - SNA_ADDRESS_FIRST + 1)
#define SNA_STALLED	XA_MARK_1	/* the path waits for room on the link */

static void sna_link_note_piu(struct sna_link *link, const struct sna_th *th,
			      const struct sk_buff *skb)
{
	if (!sna_link_is_local(link))
		sna_notify_piu(link, th, skb, false);
}

static struct sna_path __rcu **sna_link_newest(struct sna_link *link, u32 key)
{
	return &link->newest[hash_32(key, SNA_LINK_HASH_BITS)];
}

/* With bottom halves off, for as long as which the path lasts */
struct sna_path *sna_path_find(struct sna_link *link, u32 key)
{
	struct sna_path *path = rcu_dereference_bh(*sna_link_newest(link, key));

	return path && path->key == key ? path : xa_load(&link->paths, key);
}
EXPORT_SYMBOL_GPL(sna_path_find);

/**
 * sna_path_receive - hand a PIU to its session
 * @place: where it arrived; the path of the session that a BIND starts
 * @th: its header
 * @skb: the rest; linear, and not shared or owned by a socket; always consumed
 *
 * Context: bottom halves off.
 */
void sna_path_receive(const struct sna_path *place, const struct sna_th *th, struct sk_buff *skb)
{
	struct sna_link *link = place->link;
	struct sna_path *path;

	if (!th->not_first && !th->not_last)
		sna_link_note_piu(link, th, skb);

	path = sna_path_find(link, place->key);
	if (path)
		sna_session_on_piu(path, th, skb);
	else
		sna_session_on_stray_piu(place, th, skb);
	if (!th->not_last)
		sna_count(link->node, SNA_STAT_PIUS_RECEIVED);
}
EXPORT_SYMBOL_GPL(sna_path_receive);

/* The same for a PIU with a FID2 header. @lane is 0, unless the link has several. */
void sna_link_receive(struct sna_link *link, u32 lane, struct sk_buff *skb)
{
	struct sna_th th;

	if (!sna_th_decode(&th, skb->data, skb->len)) {
		sna_count(link->node, SNA_STAT_PIUS_DROPPED);
		kfree_skb(skb);
		return;
	}
	__skb_pull(skb, SNA_TH_LEN);
	sna_path_receive(&(struct sna_path){ link, lane << SNA_ADDRESS_BITS | th.address }, &th,
			 skb);
}
EXPORT_SYMBOL_GPL(sna_link_receive);

static int sna_path_insert(struct sna_path *path)
{
	struct sna_link *link = path->link;
	int err = link->open ? __xa_insert(&link->paths, path->key, path, GFP_ATOMIC) : -ENETDOWN;

	if (!err)
		rcu_assign_pointer(*sna_link_newest(link, path->key), path);
	return err;
}

/* Take the address that the partner chose. */
int sna_path_open(struct sna_path *path)
{
	int err;

	xa_lock(&path->link->paths);
	err = sna_path_insert(path);
	xa_unlock(&path->link->paths);
	return err;
}

/* Take a free address: the next in turn, so that late PIUs find no successor. */
int sna_path_assign(struct sna_path *path)
{
	struct sna_link *link = path->link;
	u32 total = link->ops->lanes * SNA_ADDRESSES, tries;
	int err = -EBUSY;

	xa_lock(&link->paths);
	for (tries = 0; err == -EBUSY && tries < total; tries++) {
		u32 lane = link->next_path / SNA_ADDRESSES;

		path->key = lane << SNA_ADDRESS_BITS | (link->secondary ? SNA_ADDRESS_ODAI : 0) |
			    (SNA_ADDRESS_FIRST + link->next_path % SNA_ADDRESSES);
		link->next_path = (link->next_path + 1) % total;
		err = sna_path_insert(path);
	}
	xa_unlock(&link->paths);
	return err;
}

/* A key for a session that the partner starts with an address of another kind, or 0 */
u32 sna_path_vacancy(struct sna_link *link)
{
	u32 tries, key;

	for (tries = 0; tries < SNA_ADDRESSES; tries++) {
		key = (link->secondary ? 0 : SNA_ADDRESS_ODAI) |
		      (SNA_ADDRESS_FIRST + link->next_vacancy++ % SNA_ADDRESSES);
		if (!xa_load(&link->paths, key))
			return key;
	}
	return 0;
}
EXPORT_SYMBOL_GPL(sna_path_vacancy);

void sna_path_close(struct sna_path *path)
{
	struct sna_path __rcu **newest = sna_link_newest(path->link, path->key);

	xa_lock(&path->link->paths);
	if (rcu_access_pointer(*newest) == path)
		RCU_INIT_POINTER(*newest, NULL);
	__xa_erase(&path->link->paths, path->key);
	xa_unlock(&path->link->paths);
	kfree_skb(path->partial);
	path->partial = NULL;
}

/* Wait for room on the link. False if there is some by now. */
bool sna_path_stall(const struct sna_path *path)
{
	struct sna_link *link = path->link;
	bool congested;

	xa_lock(&link->paths);
	congested = link->congested;
	if (congested)
		__xa_set_mark(&link->paths, path->key, SNA_STALLED);
	xa_unlock(&link->paths);
	return congested;
}

/* The driver has enough queued. It still takes whatever comes. */
void sna_link_congest(struct sna_link *link)
{
	xa_lock(&link->paths);
	WRITE_ONCE(link->congested, true);
	xa_unlock(&link->paths);
}

/* In turn, so that no session starves. */
static struct sna_path *sna_link_next_stalled(struct sna_link *link)
{
	struct sna_path *path;

	if (link->congested)
		return NULL;
	path = xa_find_after(&link->paths, &link->next_stalled, ULONG_MAX, SNA_STALLED);
	if (!path) {
		link->next_stalled = 0;
		path = xa_find(&link->paths, &link->next_stalled, ULONG_MAX, SNA_STALLED);
	}
	if (path)
		__xa_clear_mark(&link->paths, path->key, SNA_STALLED);
	return path;
}

/* The driver has room again. With bottom halves off, and no lock held. */
void sna_link_relieve(struct sna_link *link)
{
	struct sna_path *path;

	rcu_read_lock();
	xa_lock(&link->paths);
	WRITE_ONCE(link->congested, false);
	while ((path = sna_link_next_stalled(link))) {
		xa_unlock(&link->paths);
		sna_session_on_room(path);
		xa_lock(&link->paths);
	}
	xa_unlock(&link->paths);
	rcu_read_unlock();
}

static int sna_path_segment(const struct sna_path *path, struct sna_th *th,
			    struct sk_buff *skb)
{
	size_t headroom = path->link->headroom + SNA_TH_LEN, offset, len;
	int err = 0;

	for (offset = 0; !err && offset < skb->len; offset += len) {
		struct sk_buff *segment;

		len = min_t(size_t, skb->len - offset, path->link->max_piu - SNA_TH_LEN);
		segment = alloc_skb(headroom + len, SNA_GFP_ATOMIC);
		if (!segment)
			return -ENOMEM;
		skb_reserve(segment, headroom);
		__skb_put_data(segment, skb->data + offset, len);
		th->not_first = offset;
		th->not_last = offset + len < skb->len;
		/* The partner can use none of the RU without its last segment. */
		if (!th->not_last)
			swap(*sna_cargo(segment), *sna_cargo(skb));
		err = path->link->ops->xmit(path, th, segment);
	}
	return err;
}

/* @skb starts at its RH, and is consumed. If this fails, part of it may have left. */
int sna_path_xmit(const struct sna_path *path, struct sk_buff *skb, u16 snf, bool expedited)
{
	struct sna_th th = { .address = path->key, .snf = snf, .expedited = expedited };
	int err;

	trace_sna_piu(&th, skb);
	sna_count(path->link->node, SNA_STAT_PIUS_SENT);
	sna_notify_piu(path->link, &th, skb, true);
	if (SNA_TH_LEN + skb->len <= path->link->max_piu || path->link->ops->segments)
		return path->link->ops->xmit(path, &th, skb);
	err = sna_path_segment(path, &th, skb);
	if (err)
		sna_cargo_drop(path->link, skb);
	else
		consume_skb(skb);
	return err;
}

/* Both are linear, and @whole is not shared. Returns a sense code or 0. */
u32 sna_skb_append(struct sk_buff *whole, const struct sk_buff *segment, size_t limit)
{
	size_t more = max(whole->len, segment->len);

	if (whole->len + segment->len > limit)
		return SNA_SENSE_RU_LENGTH;
	if ((skb_cloned(whole) || skb_tailroom(whole) < segment->len) &&
	    pskb_expand_head(whole, 0, min(more, limit - whole->len), SNA_GFP_ATOMIC))
		return SNA_SENSE_NO_RESOURCES;
	__skb_put_data(whole, segment->data, segment->len);
	return 0;
}
EXPORT_SYMBOL_GPL(sna_skb_append);

/**
 * sna_path_join - put segments together
 * @path: where a PIU arrived
 * @th: its header
 * @skb: the rest of it; replaced by a whole RH and RU, or by NULL
 * @limit: the most that those may have
 *
 * Return: a sense code or 0.
 */
u32 sna_path_join(struct sna_path *path, const struct sna_th *th, struct sk_buff **skb,
		  size_t limit)
{
	u32 sense;

	if (!th->not_first && !th->not_last)
		return path->partial && !th->expedited ? SNA_SENSE_SEGMENTING : 0;
	if (th->not_first != !!path->partial || (th->not_first && th->snf != path->partial_snf))
		return SNA_SENSE_SEGMENTING;
	if (!th->not_first) {
		path->partial_snf = th->snf;
		swap(path->partial, *skb);
		return 0;
	}

	sense = sna_skb_append(path->partial, *skb, limit);
	consume_skb(*skb);
	*skb = NULL;
	if (!sense && !th->not_last) {
		swap(path->partial, *skb);
		sna_link_note_piu(path->link, th, *skb);
	}
	return sense;
}
