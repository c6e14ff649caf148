// SPDX-License-Identifier: GPL-2.0
/* Modes. A standard one has an entry of its own only once it is changed. */
#include "netlink/netlink.h"
#include "session/session.h"

#define SETTING(attr, ...)	SNA_SETTING(SNA_A_MODE_##attr, struct sna_profile, __VA_ARGS__)

static const struct sna_setting sna_mode_settings[] = {
	SETTING(LIMIT, limits.sessions, 0, SNA_LIMIT_MAX, "The session limit"),
	SETTING(WINNERS, limits.winners, 0, SNA_LIMIT_MAX, "The number of winners"),
	SETTING(PARTNER_WINNERS, limits.partner_winners, 0, SNA_LIMIT_MAX, "The number of winners"),
	SETTING(DRAIN, drain, 0, 1, "Drain"),
	SETTING(RU_SIZE, ru_size, 0, SNA_RU_MAX, "The RU size"),
	SETTING(PACING, pacing, 0, 1, "The kind of pacing"),
	SETTING(WINDOW, window, 1, SNA_WINDOW_MAX, "The pacing window"),
	SETTING(GRACE, grace_ms, 0, SNA_MS_MAX, "The grace period"),
	SETTING(ALLOCATE_TIMEOUT, allocate_ms, 1, SNA_MS_MAX, "The allocation timeout"),
	SETTING(SYNCPT, syncpt, 0, 1, "Sync point"),
	SETTING(FULL_DUPLEX, duplex, 0, 1, "Full duplex"),
	{}
};

static void sna_dump_mode(struct sna_dump *dump, const struct sna_name *name, u64 serial)
{
	if (!sna_dump_wants(dump, serial))
		return;
	sna_dump_end(dump, sna_dump_start(dump) || sna_put_name(dump->skb, SNA_A_MODE, name) ||
		     sna_settings_put(dump->skb, sna_mode_profile(dump->node, name),
				      sna_mode_settings));
}

/* A standard mode keeps its place, as a part of its own, whether or not it has been changed. */
int sna_mode_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_dump dump = sna_dump_init(skb, cb);
	const struct sna_mode *mode;
	struct sna_name name;
	size_t i;

	spin_lock_bh(&dump.node->lock);
	for (i = 0; sna_standard_mode(i, &name); i++) {
		sna_dump_mode(&dump, &name, 0);
		sna_dump_next_part(&dump);
	}
	list_for_each_entry(mode, &dump.node->modes, on_node)
		if (!sna_mode_is_standard(&mode->name))
			sna_dump_mode(&dump, &mode->name, mode->serial);
	spin_unlock_bh(&dump.node->lock);
	return skb->len;
}

/* With a new limit, the winners that were not given get half of it each, or what is left. */
static void sna_limits_share(struct sna_limits *limits, struct nlattr **attrs)
{
	bool ours = attrs[SNA_A_MODE_WINNERS], theirs = attrs[SNA_A_MODE_PARTNER_WINNERS];
	u32 given = ours ? limits->winners : theirs ? limits->partner_winners : 0;
	u32 share = min(limits->sessions / 2, limits->sessions - min(given, limits->sessions));

	if (!ours)
		limits->winners = share;
	if (!theirs)
		limits->partner_winners = share;
}

static int sna_profile_change(struct genl_info *info, struct sna_profile *profile)
{
	struct sna_limits *limits = &profile->limits;
	int err;

	err = sna_settings_parse(profile, sna_mode_settings, info->attrs, info->extack);
	if (err)
		return err;
	if (info->attrs[SNA_A_MODE_LIMIT])
		sna_limits_share(limits, info->attrs);
	if (limits->winners + limits->partner_winners > limits->sessions)
		return sna_reject(info, -ERANGE,
				  "Both sides' winners must fit in the session limit");
	if (profile->ru_size && profile->ru_size < SNA_RU_MIN)
		return sna_reject(info, -ERANGE,
				  "The RU size must be at least 256, or 0 to fit frames");
	return 0;
}

static int sna_mode_replace(struct genl_info *info, struct sna_node *node, struct sna_mode *mode)
{
	const struct sna_profile *profile = sna_mode_profile(node, &mode->name);
	struct sna_mode *old = sna_mode_find(node, &mode->name);
	bool adding = info->genlhdr->cmd == SNA_CMD_MODE_ADD;
	int err;

	if (sna_name_equal(&mode->name, &sna_service_mode))
		return sna_reject(info, -EINVAL, "SNASVCMG is the node's own mode");
	if (adding && profile)
		return sna_reject(info, -EEXIST, "That mode exists; set it to change it");
	if (!adding && !profile)
		return sna_reject(info, -ENOENT, "No such mode; add it first");
	mode->profile = *(profile ?: &sna_default_profile);
	err = sna_profile_change(info, &mode->profile);
	if (!err && adding)
		err = sna_check_room(info, &node->modes);
	if (err)
		return err;

	mode->serial = old ? old->serial : sna_node_serial(node);
	if (old)
		list_replace(&old->on_node, &mode->on_node);
	else
		list_add_tail(&mode->on_node, &node->modes);
	kfree(old);
	sna_pools_reconfigure(node);
	return 0;
}

int sna_mode_set_doit(struct sk_buff *request, struct genl_info *info)
{
	struct sna_mode *mode = kzalloc(sizeof(*mode), GFP_KERNEL_ACCOUNT);
	struct sna_node *node = sna_info_node(info);
	int err;

	if (!mode)
		return -ENOMEM;
	spin_lock_bh(&node->lock);
	err = sna_get_mode(info, &mode->name) ?: sna_mode_replace(info, node, mode);
	spin_unlock_bh(&node->lock);
	if (err)
		kfree(mode);
	return err;
}

int sna_mode_del_doit(struct sk_buff *request, struct genl_info *info)
{
	struct sna_node *node = sna_info_node(info);
	struct sna_mode *mode;
	struct sna_name name;
	int err;

	err = sna_get_mode(info, &name);
	if (err)
		return err;
	spin_lock_bh(&node->lock);
	mode = sna_mode_find(node, &name);
	if (mode) {
		list_del(&mode->on_node);
		sna_pools_reconfigure(node);
	} else if (!sna_mode_profile(node, &name)) {
		err = sna_reject(info, -ENOENT, "No such mode");
	}
	spin_unlock_bh(&node->lock);
	kfree(mode);
	return err;
}
