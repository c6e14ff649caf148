// SPDX-License-Identifier: GPL-2.0
/* Links, and the PIUs that they carry. */
#include <linux/ctype.h>
#include <linux/kmod.h>
#include <linux/rtnetlink.h>

#include "link/link.h"
#include "netlink/netlink.h"
#include "wire/fmh.h"

static const struct sna_setting sna_link_settings[] = {
	SNA_SETTING(SNA_A_LINK_ROLE, struct sna_link, role, 0, 2, "The role"),
	SNA_SETTING(SNA_A_LINK_NODE_ID, struct sna_link, node_id, 1, 0xffffffff, "The node ID"),
	{}
};

/* Under the node's lock or the driver's */
static int sna_put_link_state(struct sk_buff *skb, const struct sna_link *link)
{
	bool up = link->state == SNA_LINK_UP;
	u32 role = !up ? link->role : link->secondary ? SNA_ROLE_SECONDARY : SNA_ROLE_PRIMARY;

	return nla_put_string(skb, SNA_A_LINK, link->name) ||
	       nla_put_string(skb, SNA_A_LINK_TYPE, link->ops->type) ||
	       nla_put_u32(skb, SNA_A_LINK_STATE, link->state) ||
	       (!sna_link_is_local(link) && nla_put_u32(skb, SNA_A_LINK_ROLE, role)) ||
	       sna_put_name(skb, SNA_A_PARTNER, &link->partner) ||
	       (up && nla_put_u32(skb, SNA_A_LINK_MAX_PIU, link->max_piu)) ||
	       sna_put_fault(skb, &link->fault);
}

void sna_notify_link(const struct sna_link *link)
{
	struct sk_buff *skb;

	if (sna_link_is_local(link))
		return;
	skb = sna_event_start(link->node, SNA_CMD_LINK_NTF, 0);
	if (skb)
		sna_event_send(link->node, skb, sna_put_link_state(skb, link));
}

static int sna_put_link(struct sk_buff *skb, struct sna_link *link)
{
	struct nlattr *data;
	int err;

	spin_lock_bh(&link->node->lock);
	err = sna_put_link_state(skb, link);
	spin_unlock_bh(&link->node->lock);
	if (err || sna_link_is_local(link))
		return err;

	if (nla_put_u32(skb, SNA_A_LINK_ENABLED, link->enabled) ||
	    nla_put_u32(skb, SNA_A_LINK_NODE_ID, sna_link_node_id(link)) ||
	    nla_put_u32(skb, SNA_A_LINK_GIVEN_ROLE, link->role) ||
	    (link->node_id && nla_put_u32(skb, SNA_A_LINK_GIVEN_NODE_ID, link->node_id)) ||
	    (link->passive && nla_put_flag(skb, SNA_A_LINK_PASSIVE)))
		return -EMSGSIZE;
	data = nla_nest_start(skb, SNA_A_LINK_DATA);
	if (!data || link->ops->describe(link, skb))
		return -EMSGSIZE;
	nla_nest_end(skb, data);
	return 0;
}

int sna_link_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_dump dump = sna_dump_init(skb, cb);
	struct sna_link *link;

	rtnl_lock();
	list_for_each_entry(link, &dump.node->links, on_node)
		if (sna_dump_wants(&dump, link->serial))
			sna_dump_end(&dump, sna_dump_start(&dump) || sna_put_link(skb, link));
	rtnl_unlock();
	return skb->len;
}

/* Any but loopback, under RTNL */
struct sna_link *sna_get_link(struct genl_info *info)
{
	const struct nlattr *name = info->attrs[SNA_A_LINK];
	struct sna_link *link = name ? sna_link_find(sna_info_node(info), nla_data(name)) : NULL;

	if (!link)
		return ERR_PTR(sna_reject(info, -ENOENT, "No such link"));
	if (sna_link_is_local(link))
		return ERR_PTR(sna_reject(info, -EINVAL, "The loopback link cannot be configured"));
	return link;
}

/* It goes into log lines and module aliases. */
static const char *sna_get_word(const struct nlattr *attr)
{
	const char *word = attr ? nla_data(attr) : "";
	size_t i;

	for (i = 0; word[i]; i++)
		if (!isascii(word[i]) || !(isalnum(word[i]) || strchr("._-", word[i])))
			return NULL;
	return i && i <= SNA_LINK_NAME_MAX ? word : NULL;
}

static int sna_link_create(struct genl_info *info, const char *name, const char *type)
{
	const struct nlattr *enabled = info->attrs[SNA_A_LINK_ENABLED];
	const struct sna_link_ops *ops = sna_link_type(type);
	struct sna_node *node = sna_info_node(info);
	struct sna_link *link;
	int err;

	if (!ops)
		return sna_reject(info, -EOPNOTSUPP, "Unknown link type, or its module is missing");
	if (sna_link_find(node, name))
		return sna_reject(info, -EEXIST, "A link has that name");
	err = sna_check_room(info, &node->links);
	if (err)
		return err;
	link = sna_link_alloc(node, ops, name);
	if (!link)
		return -ENOMEM;
	link->passive = info->attrs[SNA_A_LINK_PASSIVE];
	err = sna_settings_parse(link, sna_link_settings, info->attrs, info->extack) ?:
	      ops->configure(link, info->attrs[SNA_A_LINK_DATA], info->extack);
	if (err) {
		sna_link_delete(link);
		return err;
	}
	sna_link_add(link);
	sna_link_enable(link, !enabled || nla_get_u32(enabled));
	return 0;
}

/*
 * One at a time, as some modprobes return at once for a module that is still loading.
 * Generic netlink's lock is held, so a link's module may need none that registers a
 * family, as ipv6.ko does.
 */
static void sna_link_load(const char *type)
{
	static DEFINE_MUTEX(lock);

	if (mutex_lock_killable(&lock))
		return;
	request_module("sna-link-%s", type);
	mutex_unlock(&lock);
}

int sna_link_add_doit(struct sk_buff *request, struct genl_info *info)
{
	const char *name = sna_get_word(info->attrs[SNA_A_LINK]);
	const char *type = sna_get_word(info->attrs[SNA_A_LINK_TYPE]);
	int err;

	if (!name)
		return sna_reject(info, -EINVAL,
				  "A link needs a name of 1 to 15 letters, digits or ._-");
	if (!type)
		return sna_reject(info, -EINVAL, "A link needs a type");
	rtnl_lock();
	if (!sna_link_type(type)) {
		rtnl_unlock();
		sna_link_load(type);
		rtnl_lock();
	}
	err = sna_link_create(info, name, type);
	rtnl_unlock();
	return err;
}

int sna_link_set_doit(struct sk_buff *request, struct genl_info *info)
{
	const struct nlattr *enabled = info->attrs[SNA_A_LINK_ENABLED];
	struct sna_link *link;

	rtnl_lock();
	link = sna_get_link(info);
	if (!IS_ERR(link) && enabled)
		sna_link_enable(link, nla_get_u32(enabled));
	rtnl_unlock();
	return PTR_ERR_OR_ZERO(link);
}

int sna_link_del_doit(struct sk_buff *request, struct genl_info *info)
{
	struct sna_link *link;

	rtnl_lock();
	link = sna_get_link(info);
	if (!IS_ERR(link))
		sna_link_delete(link);
	rtnl_unlock();
	return PTR_ERR_OR_ZERO(link);
}

static int sna_put_piu(struct sk_buff *skb, const struct sna_th *th, const struct sk_buff *biu)
{
	struct nlattr *attr = nla_reserve(skb, SNA_A_PIU, SNA_TH_LEN + biu->len);
	struct sna_th whole = *th;
	u8 *rh;

	if (!attr)
		return -EMSGSIZE;
	whole.not_first = false;
	sna_th_encode(nla_data(attr), &whole);
	rh = memcpy(nla_data(attr) + SNA_TH_LEN, biu->data, biu->len);
	if (biu->len > SNA_RH_LEN && sna_rh_has_header(sna_rh_decode(rh)))
		sna_attach_blank_password(rh + SNA_RH_LEN, biu->len - SNA_RH_LEN);
	return 0;
}

/* @biu is the RH and RU. */
static noinline void sna_send_piu(struct sk_buff *skb, const struct sna_link *link,
				  const struct sna_th *th, const struct sk_buff *biu, bool sent)
{
	struct sna_th seen = *th;
	int err;

	if (!sent)
		seen.address = sna_address_reverse(th->address);
	err = nla_put_string(skb, SNA_A_LINK, link->name) || sna_put_piu(skb, &seen, biu) ||
	      (sent && nla_put_flag(skb, SNA_A_PIU_SENT));
	if (sna_event_send(link->node, skb, err) == -ESRCH)
		WRITE_ONCE(link->node->unwatched_at, jiffies);
}

/*
 * Netlink only tells whether a group has a member in any namespace, and any user can make one of
 * those. So once a PIU has found no monitor here, no other is copied until the next tick.
 */
void sna_notify_piu(const struct sna_link *link, const struct sna_th *th,
		    const struct sk_buff *biu, bool sent)
{
	unsigned long unwatched_at = READ_ONCE(link->node->unwatched_at);
	struct sk_buff *skb;

	if (time_in_range(jiffies, unwatched_at, unwatched_at))
		return;
	skb = sna_event_start(link->node, SNA_CMD_PIU_NTF, biu->len);
	if (unlikely(skb))
		sna_send_piu(skb, link, th, biu, sent);
}
