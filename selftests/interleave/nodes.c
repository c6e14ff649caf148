// SPDX-License-Identifier: GPL-2.0
/* Two nodes, and a link that keeps each frame until it is told to deliver it. */
#include "config.h"
#include "interleave.h"
#include "link/link.h"
#include "netlink/event.h"

#define SHORT_WAIT	HZ		/* a pause, where a longer timer is a timeout */
#define LONG_WAIT	(3600 * HZ)

bool troubled STATE;

static struct host {
	struct net net;
	struct sna_link *link;
	struct sk_buff_head inbox;
} hosts[SIDES] STATE;

static struct task_struct worker = { .signal = &worker.own_signal, .flags = PF_KTHREAD };

bool nodes_are_linked(void)
{
	return hosts[A].link->state == SNA_LINK_UP;
}

/* Both ends are the module, so neither may ever find fault with the other. */
void sna_notify_piu(const struct sna_link *link, const struct sna_th *th,
		    const struct sk_buff *biu, bool sent)
{
	if (link->node->stats->counts[SNA_STAT_PROTOCOL_ERRORS])
		report("a protocol error");
	must_be_initialised(biu->data, biu->len);
}

static int wire_xmit(const struct sna_path *path, const struct sna_th *th, struct sk_buff *skb)
{
	int to = path->link == hosts[A].link ? B : A;

	MUST(!spinlocks_held);
	sna_th_encode(__skb_push(skb, SNA_TH_LEN), th);
	must_be_initialised(skb->data, skb->len);
	memset(skb->cb, 0, sizeof(skb->cb));
	if (hosts[to].link->state == SNA_LINK_UP)
		__skb_queue_tail(&hosts[to].inbox, skb);
	else
		kfree_skb(skb);
	return 0;
}

static void wire_start(struct sna_link *link)
{
	int side = link == hosts[A].link ? A : B;

	sna_xid_begin(link, SNA_PIU_MIN, 1);
	link->xid.ours.role = side == A ? SNA_ROLE_PRIMARY : SNA_ROLE_SECONDARY;
	link->xid.theirs = link->xid.ours;
	link->xid.theirs.name = sna_node(&hosts[!side].net)->name;
	sna_link_up(link);
}

static void wire_stop(struct sna_link *link)
{
	__skb_queue_purge(&hosts[link == hosts[A].link ? A : B].inbox);
	sna_link_set_state(link, SNA_LINK_WAITING);
	sna_link_down(link);
}

static const struct sna_link_ops wire_ops = {
	.size = sizeof(struct sna_link),
	.lanes = 1,
	.start = wire_start,
	.stop = wire_stop,
	.xmit = wire_xmit,
};

static void deliver(int side, int unused)
{
	struct sk_buff *skb = __skb_dequeue(&hosts[side].inbox);

	remark(" with RH %06lx", sna_rh_decode(skb->data + SNA_TH_LEN));
	current = &worker;
	sna_link_receive(hosts[side].link, 0, skb);
}

static void work(int side, int index)
{
	current = &worker;
	run_work(pending_work(index));
}

static void expire(int side, int is_timeout)
{
	current = &worker;
	troubled |= is_timeout;
	run_timer(first_timer());
}

/* The nodes can no longer affect each other, so only one program's future is followed. */
static void lose_link(int side, int unused)
{
	troubled = true;
	for_each_side(host) {
		current = &worker;
		current_host = host;
		wire_stop(hosts[host].link);
	}
	current_host = !side;
	program_remove(!side);
}

static bool has_timer(unsigned long within)
{
	return first_timer() && time_after_eq(jiffies + within, first_timer()->expires);
}

/* A pause ends only when nothing else is under way, or each would be a state of its own. */
void nodes_offer_progress(struct moves *moves)
{
	for_each_side(side)
		if (!skb_queue_empty(&hosts[side].inbox))
			offer(moves, (struct move){ deliver, side, 0, "gets a frame" });
	for (int i = 0; pending_work(i); i++)
		offer(moves, (struct move){ work, pending_work(i)->host, i, "runs work" });
	if (!moves->count && has_timer(SHORT_WAIT))
		offer(moves, (struct move){ expire, SIDES, false, "a pause ends" });
}

void nodes_offer_faults(struct moves *moves)
{
	if (troubled || scenario->flags & LOOPBACK)
		return;
	for_each_side(side)
		offer(moves, (struct move){ lose_link, side, 0, "loses the link", true });
	if (has_timer(LONG_WAIT))
		offer(moves, (struct move){ expire, SIDES, true, "a timer runs out", true });
}

/*
 * A node that has a frame waiting, or no link, can do the same things whatever the other does
 * meanwhile. So no order is lost if only it moves now. SIDES if there is none.
 */
int nodes_choose_mover(const struct moves *moves)
{
	for (int i = 0; i < moves->count; i++) {
		int side = moves->list[i].side;

		if (side < SIDES && !moves->list[i].is_fault &&
		    (!nodes_are_linked() || !skb_queue_empty(&hosts[side].inbox)))
			return side;
	}
	return SIDES;
}

void nodes_blur_history(void)
{
	for_each_side(side)
		blur_history(sna_node(&hosts[side].net), &hosts[side].inbox);
}

void nodes_settle(void)
{
	struct task_struct *caller = current;

	for (int steps = 0; ; steps++) {
		struct moves moves = {};

		nodes_offer_progress(&moves);
		if (!moves.count)
			break;
		MUST(steps < 1000);
		moves.list->make(moves.list->side, moves.list->detail);
		heap_end_grace_period();
	}
	current = caller;
}

struct net *net_of(int side)
{
	return &hosts[scenario->flags & LOOPBACK ? A : side].net;
}

static void define_mode(struct sna_node *node, int side)
{
	struct sna_mode *mode = kzalloc(sizeof(*mode), GFP_KERNEL);
	bool wins = side == (scenario->flags & LOSER ? B : A);

	mode->profile = sna_default_profile;
	mode->profile.limits = (struct sna_limits){ 1, wins, !wins };
	mode->profile.ru_size = SNA_RU_MIN;
	mode->profile.syncpt = true;
	mode->profile.duplex = true;
	if (scenario->flags & NO_GRACE)
		mode->profile.grace_ms = 0;
	if (scenario->flags & TIGHT) {
		mode->profile.pacing = SNA_PACING_FIXED;
		mode->profile.window = 1;
	} else if (!(scenario->flags & COLD)) {
		mode->profile.pacing = SNA_PACING_FIXED;
		mode->profile.window = SNA_WINDOW_MAX;
	}
	list_add(&mode->on_node, &node->modes);
}

void nodes_start(void)
{
	static const char * const names[] = { "NETA.A", "NETA.B" };

	current = &worker;
	MUST(!load_module());
	for_each_side(side) {
		struct sna_node *node = kzalloc(registered_pernet->size, GFP_KERNEL);

		hosts[side].net.generic = node;
		MUST(!registered_pernet->init(&hosts[side].net));
		sna_lu_parse(&node->name, names[side], strlen(names[side]));
		sna_link_enable(node->loopback, false);
		sna_link_enable(node->loopback, true);
		define_mode(node, side);
		hosts[side].link = sna_link_alloc(node, &wire_ops, "wire");
		sna_link_add(hosts[side].link);
	}
	for_each_side(side)
		sna_link_enable(hosts[side].link, true);
	if (!(scenario->flags & COLD))
		converse(A);
}

/* Both programs have gone, and nothing is under way. */
void nodes_check_afterwards(void)
{
	if (module_users != 2 * SIDES)
		report("a closed conversation lingers");
	if (!nodes_are_linked())
		for_each_side(side)
			wire_start(hosts[side].link);
	converse(A);
	converse(B);

	current = &worker;
	for_each_side(side) {
		MUST(!sna_node(&hosts[side].net)->stats->counts[SNA_STAT_PROTOCOL_ERRORS]);
		registered_pernet->pre_exit(&hosts[side].net);
	}
	for_each_side(side) {
		registered_pernet->exit(&hosts[side].net);
		kfree(hosts[side].net.generic);
	}
	unload_module();
	MUST(!module_users && !first_timer() && !pending_work(0));
	heap_must_be_empty();
}
