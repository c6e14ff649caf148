// SPDX-License-Identifier: GPL-2.0
/* The two nodes, and a link driver that keeps each frame until it is told to deliver it. */
#include "engine.h"

#define XID_ROUNDS	6
#define WINDOW		7

struct sna_link *links[SIDES];
bool (*on_frame)(int to, struct sk_buff *skb);
size_t (*on_xid)(u8 *xid, size_t len, size_t room);

static struct net nets[SIDES];
static struct sk_buff_head inboxes[SIDES];
static bool is_up;

struct sna_node *node_of(int side)
{
	return sna_node(&nets[side]);
}

/* The buffer is no larger than the frame, so any reading past its end shows. */
struct sk_buff *frame_new(const void *bytes, size_t len)
{
	struct sk_buff *skb = alloc_skb(len, GFP_ATOMIC);

	if (skb)
		__skb_put_data(skb, bytes, len);
	return skb;
}

struct sna_session *session_at(int side, u32 address)
{
	struct sna_path *path = sna_path_find(links[side], address);

	return path ? container_of(path, struct sna_session, path) : NULL;
}

static int wire_xmit(const struct sna_path *path, const struct sna_th *th, struct sk_buff *skb)
{
	struct sk_buff *frame;

	MUST(!spinlocks_held);
	sna_th_encode(__skb_push(skb, SNA_TH_LEN), th);
	if (skb->len > path->link->max_piu)
		report("a frame of %u bytes does not fit the link", skb->len);
	frame = is_up ? frame_new(skb->data, skb->len) : NULL;
	if (!frame) {
		sna_cargo_drop(path->link, skb);
		return is_up ? -ENOMEM : 0;
	}
	__skb_queue_tail(&inboxes[path->link == links[A] ? B : A], frame);
	consume_skb(skb);
	return 0;
}

void wire_inject(int to, struct sk_buff *skb)
{
	current = &worker;
	if (!skb || !is_up) {
		kfree_skb(skb);
		return;
	}
	sna_link_receive(links[to], 0, skb);
}

bool wire_deliver(int to)
{
	struct sk_buff *skb = __skb_dequeue(&inboxes[to]);

	if (!skb)
		return false;
	if (on_frame && on_frame(to, skb))
		kfree_skb(skb);
	else
		wire_inject(to, skb);
	return true;
}

void deliver_frame(void)
{
	wire_deliver(byte(in) % SIDES);
}

static enum sna_verdict pass_xid(int from)
{
	u8 xid[2 * SNA_XID_MAX], *exact;
	size_t len = sna_xid_compose(links[from], xid, SNA_XID_PROCEEDING);
	struct sna_fault fault = {};
	enum sna_verdict verdict;

	must_be_initialised(xid, len);
	if (on_xid)
		len = on_xid(xid, len, sizeof(xid));
	exact = memcpy(heap_alloc(len), xid, len);
	verdict = sna_xid_is_nonactivation(exact, len) ? SNA_XID_GOES_ON :
		  sna_xid_receive(links[!from], exact, len, &fault);
	heap_free(exact);
	if (fault.reason)
		sna_link_fail(links[!from], &fault);
	return verdict;
}

static void activate(u8 choice)
{
	static const u16 sizes[] = { SNA_PIU_MIN, 521, 1496, 8992 };
	int agreed = 0;

	for_each_side(side) {
		links[side]->node_id = choice & 0x10 ? 1 : 1 + side;
		sna_xid_begin(links[side], sizes[choice >> 2 * side & 3], WINDOW);
	}
	for (int round = 0; round < XID_ROUNDS && agreed < SIDES; round++)
		agreed = pass_xid(round % SIDES) == SNA_XID_AGREED ? agreed + 1 : 0;
	is_up = agreed == SIDES;
	for_each_side(side)
		if (is_up)
			sna_link_up(links[side]);
}

static void wire_start(struct sna_link *link)
{
	sna_link_set_state(link, SNA_LINK_WAITING);
}

static void wire_stop(struct sna_link *link)
{
	is_up = false;
	for_each_side(side)
		__skb_queue_purge(&inboxes[side]);
	sna_link_set_state(link, SNA_LINK_WAITING);
	sna_link_down(link);
}

/* A driver lets a grace period pass before its link comes up again. */
void restart_link(void)
{
	u8 choice = byte(in);

	for_each_side(side)
		if (links[side]->state == SNA_LINK_UP)
			wire_stop(links[side]);
	if (choice >= 0xc0)
		return;
	threads_finish_preempted();
	activate(choice);
}

void congest_link(void)
{
	struct sna_link *link = links[byte(in) % SIDES];

	if (link->congested)
		sna_link_relieve(link);
	else
		sna_link_congest(link);
}

void nodes_start(void)
{
	static const struct sna_link_ops ops = {
		.size = sizeof(struct sna_link),
		.lanes = 1,
		.start = wire_start,
		.stop = wire_stop,
		.xmit = wire_xmit,
	};
	static const char * const names[] = { "NETA.A", "NETA.B" };

	on_frame = NULL;
	on_xid = NULL;
	MUST(!load_module());
	for_each_side(side) {
		struct sna_node *node = kzalloc(registered_pernet->size, GFP_KERNEL);

		nets[side] = (struct net){ .generic = node };
		MUST(!registered_pernet->init(&nets[side]));
		sna_lu_parse(&node->name, names[side], strlen(names[side]));
		node->loopback->partner = node->name;
		links[side] = sna_link_alloc(node, &ops, "wire");
		sna_link_add(links[side]);
		sna_link_enable(links[side], true);
	}
	configure(byte(in));
	activate(byte(in));
}

void nodes_end(void)
{
	for_each_side(side)
		registered_pernet->pre_exit(&nets[side]);
	for_each_side(side) {
		registered_pernet->exit(&nets[side]);
		kfree(nets[side].generic);
	}
	unload_module();
}
