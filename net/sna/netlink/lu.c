// SPDX-License-Identifier: GPL-2.0
/* Local and partner LUs, which differ only in that a partner has a link. */
#include <linux/rtnetlink.h>

#include "netlink/netlink.h"
#include "session/session.h"

static void sna_dump_lu(struct sna_dump *dump, const struct sna_lu *lu, bool adjacent)
{
	struct sk_buff *skb = dump->skb;

	if (!sna_dump_wants(dump, lu->serial))
		return;
	sna_dump_end(dump, sna_dump_start(dump) ||
		     sna_put_name(skb, lu->link ? SNA_A_PARTNER : SNA_A_LU, &lu->name) ||
		     sna_put_name(skb, SNA_A_ALIAS, &lu->alias) ||
		     (lu->link && nla_put_string(skb, SNA_A_LINK, lu->link->name)) ||
		     (adjacent && nla_put_flag(skb, SNA_A_PARTNER_ADJACENT)) ||
		     (lu->single && nla_put_flag(skb, SNA_A_PARTNER_SINGLE)) ||
		     (lu->guard.trusted && nla_put_flag(skb, SNA_A_PARTNER_TRUSTED)) ||
		     (lu->guard.substitutes && nla_put_flag(skb, SNA_A_PARTNER_SUBSTITUTE)) ||
		     (lu->guard.clear_password &&
		      nla_put_flag(skb, SNA_A_PARTNER_CLEAR_PASSWORD)) ||
		     (lu->guard.has_key && nla_put_flag(skb, SNA_A_PARTNER_HAS_KEY)));
}

int sna_lu_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_dump dump = sna_dump_init(skb, cb);
	const struct sna_lu *lu;

	spin_lock_bh(&dump.node->lock);
	sna_dump_lu(&dump, &(struct sna_lu){ .name = dump.node->name }, false);
	list_for_each_entry(lu, &dump.node->lus, on_node)
		sna_dump_lu(&dump, lu, false);
	spin_unlock_bh(&dump.node->lock);
	return skb->len;
}

int sna_partner_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_dump dump = sna_dump_init(skb, cb);
	const struct sna_lu *lu;
	struct sna_link *link;

	spin_lock_bh(&dump.node->lock);
	list_for_each_entry(lu, &dump.node->partners, on_node)
		sna_dump_lu(&dump, lu, false);
	sna_dump_next_part(&dump);
	list_for_each_entry(link, &dump.node->links, on_node) {
		const struct sna_lu adjacent = {
			.serial = link->serial, .name = link->partner, .link = link,
		};

		if (sna_link_is_local(link) || !link->partner.len)
			continue;
		/* A definition that is newer than the dump has not been listed. */
		lu = sna_lu_find(&dump.node->partners, &link->partner);
		if (!lu || lu->serial > dump.bookmark->newest)
			sna_dump_lu(&dump, &adjacent, true);
	}
	spin_unlock_bh(&dump.node->lock);
	return skb->len;
}

/* By its whole name or its alias */
static struct sna_lu *sna_lu_named(struct sna_node *node, const struct sna_name *name)
{
	struct list_head *lists[] = { &node->lus, &node->partners };
	struct sna_lu *lu;
	size_t i;

	for (i = 0; name->len && i < ARRAY_SIZE(lists); i++)
		list_for_each_entry(lu, lists[i], on_node)
			if (sna_name_equal(name, &lu->name) || sna_name_equal(name, &lu->alias))
				return lu;
	return NULL;
}

/* Under RTNL, which every change to these lists holds */
bool sna_name_is_taken(struct sna_node *node, const struct sna_name *name)
{
	return sna_lu_named(node, name);
}

static bool sna_is_for_partner(const struct genl_info *info)
{
	u8 cmd = info->genlhdr->cmd;

	return cmd == SNA_CMD_PARTNER_ADD || cmd == SNA_CMD_PARTNER_DEL;
}

static int sna_partner_fill(struct genl_info *info, struct sna_lu *lu)
{
	struct nlattr **attrs = info->attrs;

	lu->single = attrs[SNA_A_PARTNER_SINGLE];
	lu->guard.trusted = attrs[SNA_A_PARTNER_TRUSTED];
	lu->guard.substitutes = attrs[SNA_A_PARTNER_SUBSTITUTE];
	lu->guard.clear_password = attrs[SNA_A_PARTNER_CLEAR_PASSWORD];
	if (lu->guard.substitutes && lu->guard.clear_password)
		return sna_reject(info, -EINVAL,
				  "A partner has substitute or clear_password, and not both");
	lu->guard.has_key = attrs[SNA_A_PARTNER_KEY];
	if (lu->guard.has_key) {
		nla_memcpy(lu->guard.key, attrs[SNA_A_PARTNER_KEY], SNA_KEY_LEN);
		memzero_explicit(nla_data(attrs[SNA_A_PARTNER_KEY]), SNA_KEY_LEN);
	}
	lu->link = sna_get_link(info);
	return PTR_ERR_OR_ZERO(lu->link);
}

/* @old is set to the partner that it replaces, if any. */
static int sna_lu_fill(struct genl_info *info, struct sna_lu *lu, struct sna_lu **old)
{
	struct sna_node *node = sna_info_node(info);
	bool partner = sna_is_for_partner(info);
	struct sna_lu *aliased;
	struct sna_name alias;
	int err;

	err = sna_get_lu(info, partner ? SNA_A_PARTNER : SNA_A_LU, &lu->name);
	if (!err && info->attrs[SNA_A_ALIAS])
		err = sna_get_lu(info, SNA_A_ALIAS, &lu->alias);
	if (err)
		return err;
	if (sna_lu_is_qualified(&lu->alias))
		return sna_reject(info, -EINVAL, "An alias has no network ID");
	sna_lu_qualify(&lu->name, &node->name);
	*old = sna_lu_named(node, &lu->name);
	if (sna_name_equal(&lu->name, &node->name) ||
	    (*old && !(partner && (*old)->link && info->attrs[SNA_A_REPLACE])))
		return sna_reject(info, -EEXIST, "An LU or partner has that name");
	alias = lu->alias;
	aliased = sna_lu_named(node, &alias);
	if ((aliased && aliased != *old) || (alias.len && sna_lu_resolve(node, &alias)))
		return sna_reject(info, -EEXIST, "That alias already means another LU");
	err = partner ? sna_partner_fill(info, lu) : 0;
	return err ?: *old ? 0 : sna_check_room(info, partner ? &node->partners : &node->lus);
}

/* A partner's sessions stay if its new definition is one that they could have had. */
int sna_lu_add_doit(struct sk_buff *request, struct genl_info *info)
{
	struct sna_node *node = sna_info_node(info);
	struct sna_lu *old, *lu;
	int err;

	if (sna_is_for_partner(info) && info->attrs[SNA_A_PARTNER_TRUSTED]) {
		err = sna_check_setuid(request, info->extack);
		if (err)
			return err;
	}
	lu = kzalloc(sizeof(*lu), GFP_KERNEL_ACCOUNT);
	if (!lu)
		return -ENOMEM;
	rtnl_lock();
	err = sna_lu_fill(info, lu, &old);
	if (!err) {
		spin_lock_bh(&node->lock);
		lu->serial = old ? old->serial : sna_node_serial(node);
		if (old)
			list_replace(&old->on_node, &lu->on_node);
		else
			list_add_tail(&lu->on_node, lu->link ? &node->partners : &node->lus);
		if (old && old->single && !lu->single)
			sna_pools_forget(node, &lu->name);
		sna_pools_reconfigure(node);
		spin_unlock_bh(&node->lock);
	}
	rtnl_unlock();
	kfree_sensitive(err ? lu : old);
	return err;
}

int sna_lu_del_doit(struct sk_buff *request, struct genl_info *info)
{
	struct sna_node *node = sna_info_node(info);
	bool partner = sna_is_for_partner(info);
	struct sna_name name;
	struct sna_lu *lu;
	int err;

	err = sna_get_lu(info, partner ? SNA_A_PARTNER : SNA_A_LU, &name);
	if (err)
		return err;
	rtnl_lock();
	spin_lock_bh(&node->lock);
	lu = sna_lu_find(partner ? &node->partners : &node->lus, &name);
	if (lu) {
		list_del(&lu->on_node);
		sna_pools_forget(node, &lu->name);
	}
	spin_unlock_bh(&node->lock);
	rtnl_unlock();
	if (!lu)
		return sna_reject(info, -ENOENT, "No LU of that kind and name was added");
	kfree_sensitive(lu);
	return 0;
}
