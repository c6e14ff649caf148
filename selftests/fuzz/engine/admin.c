// SPDX-License-Identifier: GPL-2.0
/* What an administrator and an attach manager do. This stands in for net/sna/netlink. */
#include "engine.h"

/* These are the bits of a partner's definition. */
enum { SINGLE = BIT(0), TRUSTED = BIT(1), KEY = BIT(2), SUBSTITUTE = BIT(3), CLEAR = BIT(4) };

#define DEFINITIONS	BIT(5)

static struct sna_lu *lu_new(const char *name)
{
	struct sna_lu *lu = memset(heap_alloc(sizeof(*lu)), 0, sizeof(*lu));

	MUST(!sna_lu_parse(&lu->name, name, strlen(name)));
	return lu;
}

static void define_partner(int side, u8 choice)
{
	struct sna_lu *old, *lu = lu_new(side == A ? "NETA.B" : "NETA.A");
	struct sna_node *node = node_of(side);

	lu->link = links[side];
	lu->single = choice & SINGLE;
	lu->guard.trusted = choice & TRUSTED;
	lu->guard.has_key = choice & KEY;
	lu->guard.substitutes = choice & SUBSTITUTE;
	lu->guard.clear_password = (choice & (CLEAR | SUBSTITUTE)) == CLEAR;
	if (lu->guard.clear_password)
		note_clear_password();

	spin_lock_bh(&node->lock);
	old = sna_lu_find(&node->partners, &lu->name);
	if (old)
		list_del(&old->on_node);
	list_add(&lu->on_node, &node->partners);
	if (old && old->single && !lu->single)
		sna_pools_forget(node, &lu->name);
	sna_pools_reconfigure(node);
	spin_unlock_bh(&node->lock);
	kfree(old);
}

/* Nodes whose keys differ find fault with each other, and rightly. */
void change_partner(void)
{
	u8 choice = byte(in);

	note_disagreement();
	define_partner(choice >> 7, choice);
}

static void define_mode(int side, struct sna_profile profile)
{
	struct sna_node *node = node_of(side);
	struct sna_mode *mode;

	spin_lock_bh(&node->lock);
	mode = sna_mode_find(node, &(struct sna_name){});
	if (!mode) {
		mode = memset(heap_alloc(sizeof(*mode)), 0, sizeof(*mode));
		list_add(&mode->on_node, &node->modes);
	}
	mode->profile = profile;
	sna_pools_reconfigure(node);
	spin_unlock_bh(&node->lock);
}

static struct sna_profile choose_profile(u8 limits, u8 flow)
{
	static const struct sna_limits choices[] = {
		{ 2, 1, 1 }, { 1, 1, 0 }, { 1, 0, 1 }, { 1, 0, 0 }, { 3, 0, 3 }, { 8, 4, 4 },
		{ 2, 2, 0 }, { 0, 0, 0 },
	};
	static const u32 windows[] = { SNA_WINDOW_MAX, 1, 2, 7 };
	static const u32 ru_sizes[] = { 0, SNA_RU_MIN, 1024, SNA_RU_MAX };
	struct sna_profile profile = sna_default_profile;

	profile.limits = choices[limits % ARRAY_SIZE(choices)];
	profile.drain = !!(limits & 0x08);
	profile.window = windows[flow % 4];
	profile.ru_size = ru_sizes[flow / 4 % 4];
	profile.pacing = flow & 0x10 ? SNA_PACING_FIXED : SNA_PACING_ADAPTIVE;
	profile.grace_ms = flow & 0x20 ? 0 : profile.grace_ms;
	profile.syncpt = flow < 0xf0;
	profile.duplex = flow < 0xf0;
	return profile;
}

void change_mode(void)
{
	u8 limits = byte(in);

	define_mode(limits >> 7, choose_profile(limits, byte(in)));
}

void configure(u8 choice)
{
	struct sna_profile profile = choose_profile(choice / DEFINITIONS, byte(in));

	for_each_side(side) {
		list_add(&lu_new(side == A ? "NETA.A2" : "NETA.B2")->on_node, &node_of(side)->lus);
		if (choice % DEFINITIONS)
			define_partner(side, choice);
		define_mode(side, profile);
		swap(profile.limits.winners, profile.limits.partner_winners);
	}
}

/* The definition replaces any other, and brings an attach manager with it. */
void change_tp(void)
{
	u8 choice = byte(in), demands = byte(in);
	struct sna_node *node = node_of(choice & 1);
	struct sna_definition *old, *tp = heap_alloc(struct_size(tp, program, 2));

	*tp = sna_default_definition;
	sna_tp_parse(&tp->name, choice & 0x02 ? "U" : "T", 1);
	strcpy(tp->program, choice & 0x04 ? "" : "/");
	tp->uid = choice & 0x08 ? USER : 0;
	tp->backlog = 2;
	tp->security = demands % 3;
	tp->type = demands / 3 % 3;
	tp->pip = demands / 9 % 3;
	tp->sync_level = demands / 27 % 4;
	node->net->has_manager = choice < 0xe0;

	spin_lock_bh(&node->lock);
	old = sna_definition_find(node, &tp->name);
	if (old)
		list_del(&old->on_node);
	list_add(&tp->on_node, &node->definitions);
	spin_unlock_bh(&node->lock);
	threads_finish_preempted();
	sna_attaches_reroute(node, &tp->name, true);
	kfree(old);
}

static int visit(const struct sna_conv *conv, void *unused)
{
	return 0;
}

void change_node(void)
{
	u8 choice = byte(in);
	struct sna_node *node = node_of(choice & 1);

	node->conv_limit = choice & 0x02 ? 2 : node->conv_limit;
	node->closed_limit = choice & 0x04 ? 1 : node->closed_limit;
	node->close_timeout_ms = choice & 0x08 ? 1000 : node->close_timeout_ms;
	node->net->has_manager = choice & 0x10;
	sna_user_set(node, choice & 0x20 ? USER : 0, choice & 0x40 ? "" : "CLERK");
	sna_conv_walk(node, &(u32){ 0 }, &(u32){ 0 }, visit, NULL);
}

/* Choices count back from the newest. The caller gets a reference, or NULL. */
struct sna_session *session_choose(int side, u8 choice)
{
	struct sna_node *node = node_of(side);
	unsigned long id = node->next_session - min(choice % 4, node->next_session);

	return sna_session_next(node, &id);
}

void end_session(void)
{
	u8 choice = byte(in);
	struct sna_session *session = session_choose(choice >> 7, choice);

	if (!session)
		return;
	sna_session_lock(session);
	if (sna_session_is_live(session) && choice & 0x40)
		sna_session_abandon(session, 0);
	else if (sna_session_is_live(session))
		sna_session_close(session);
	sna_session_unlock(session);
	sna_session_put(session);
}

static void take_attach(struct open_file *file, struct sna_conv *conv)
{
	bool stands;

	sna_conv_lock(conv);
	stands = sna_attach_hand_out(conv);
	if (stands) {
		sna_sock_adopt(sna_sk(file->sock.sk), conv);
		sna_sock_show_end(conv);
	}
	sna_conv_unlock(conv);
	if (stands)
		judge_accepted(file, NULL);
	else
		sna_conv_put(conv);
}

static void answer_attach(struct sna_conv *conv, bool refuses)
{
	sna_conv_lock(conv);
	if (refuses)
		sna_conv_refuse(conv, SNA_SENSE_SECURITY, SNA_CAUSE_MANAGER);
	else
		sna_attach_verified(conv);
	sna_conv_unlock(conv);
	sna_conv_put(conv);
}

/* The manager acts on the Attach that was announced last, or on one shortly before it. */
void manage_attach(void)
{
	int side = node_of(A)->net->announced > node_of(B)->net->announced ? A : B;
	struct sna_node *node = node_of(side);
	u8 choice = byte(in);
	u64 id = node->net->announced - (choice & 0x20 ? choice / 4 % 8 : 0);
	bool refuses = choice >= 0xc0;
	struct open_file *file;
	struct sna_conv *conv;

	if (!node->net->announced || !act_as(choice))
		return;
	conv = sna_attach_unhold(node, id, refuses ? ULONG_MAX : BIT(SNA_HOLD_TO_VERIFY),
				 INVALID_UID);
	if (conv) {
		answer_attach(conv, refuses);
		return;
	}
	file = open_socket(side);
	conv = file ? sna_attach_unhold(node, id, BIT(SNA_HOLD_TO_START), INVALID_UID) : NULL;
	if (conv)
		take_attach(file, conv);
}
