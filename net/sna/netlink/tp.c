// SPDX-License-Identifier: GPL-2.0
/* The definitions of TPs. */
#include <linux/rtnetlink.h>

#include "netlink/netlink.h"
#include "socket/sock.h"

#define SETTING(attr, ...)	SNA_SETTING(SNA_A_TP_##attr, struct sna_definition, __VA_ARGS__)

static const struct sna_setting sna_tp_settings[] = {
	SETTING(SECURITY, security, 0, 2, "The security type"),
	SETTING(TYPE, type, 0, 2, "The conversation type"),
	SETTING(SYNC_LEVEL, sync_level, 0, 3, "The sync level"),
	SETTING(PIP, pip, 0, 2, "The rule for PIP"),
	SETTING(START, start, 0, 2, "The way to start"),
	SETTING(LIMIT, limit, 1, 65535, "The limit of programs"),
	SETTING(BACKLOG, backlog, 1, 1024, "The backlog"),
	SETTING(TIMEOUT, timeout_ms, 1, SNA_MS_MAX, "The start timeout"),
	{}
};

/* All but its name */
int sna_put_definition(struct sna_dump *dump, const struct sna_definition *definition)
{
	struct user_namespace *user_ns = sk_user_ns(NETLINK_CB(dump->cb->skb).sk);
	struct sk_buff *skb = dump->skb;

	return nla_put_u32(skb, SNA_A_UID, from_kuid_munged(user_ns, definition->uid)) ||
	       (*definition->program &&
		nla_put_string(skb, SNA_A_TP_PROGRAM, definition->program)) ||
	       sna_settings_put(skb, definition, sna_tp_settings);
}

int sna_tp_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_dump dump = sna_dump_init(skb, cb);
	const struct sna_definition *definition;

	spin_lock_bh(&dump.node->lock);
	list_for_each_entry(definition, &dump.node->definitions, on_node)
		if (sna_dump_wants(&dump, definition->serial))
			sna_dump_end(&dump, sna_dump_start(&dump) ||
				     sna_put_tp(skb, &definition->name) ||
				     sna_put_definition(&dump, definition));
	spin_unlock_bh(&dump.node->lock);
	return skb->len;
}

static int sna_get_tp(struct genl_info *info, struct sna_tp_name *name)
{
	const struct nlattr *text = info->attrs[SNA_A_TP];
	const struct nlattr *raw = info->attrs[SNA_A_TP_RAW];

	name->len = 0;
	if (raw && !text && nla_len(raw) <= SNA_TP_MAX)
		name->len = nla_memcpy(name->bytes, raw, nla_len(raw));
	else if (text && !raw && sna_tp_parse(name, nla_data(text), strlen(nla_data(text))))
		name->len = 0;
	if (name->len)
		return 0;
	return sna_reject(info, -EINVAL, "Need a TP name of 1 to 64 characters, with no blank");
}

static int sna_definition_fill(struct genl_info *info, struct sna_definition *definition)
{
	const char *program = definition->program;
	int err;

	err = sna_get_tp(info, &definition->name) ?: sna_get_uid(info, &definition->uid) ?:
	      sna_settings_parse(definition, sna_tp_settings, info->attrs, info->extack);
	if (!err && *program && program[strspn(program, "\"'")] != '/')
		return sna_reject(info, -EINVAL, "A program needs its whole path, from /");
	return err;
}

/* Either may be NULL. Attaches that wait are judged again. */
static void sna_definition_swap(struct sna_node *node, struct sna_definition *old,
				struct sna_definition *definition)
{
	spin_lock_bh(&node->lock);
	if (definition)
		definition->serial = old ? old->serial : sna_node_serial(node);
	if (old && definition)
		list_replace_rcu(&old->on_node, &definition->on_node);
	else if (old)
		list_del_rcu(&old->on_node);
	else
		list_add_tail_rcu(&definition->on_node, &node->definitions);
	spin_unlock_bh(&node->lock);

	/* No Attach is still being routed by the old one. */
	synchronize_net();
	sna_attaches_reroute(node, &(old ?: definition)->name, true);
	kfree(old);
}

static struct sna_definition *sna_definition_get(struct sna_node *node,
						 const struct sna_tp_name *name)
{
	struct sna_definition *definition;

	spin_lock_bh(&node->lock);
	definition = sna_definition_find(node, name);
	spin_unlock_bh(&node->lock);
	return definition;
}

int sna_tp_add_doit(struct sk_buff *request, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[SNA_A_TP_PROGRAM];
	const char *program = attr ? nla_data(attr) : "";
	struct sna_node *node = sna_info_node(info);
	struct sna_definition *definition, *old;
	size_t size = strlen(program) + 1;
	int err;

	err = sna_check_setuid(request, info->extack);
	if (err)
		return err;
	if (size > SNA_PROGRAM_MAX)
		return sna_reject(info, -E2BIG, "A command line has at most 1023 bytes");
	definition = kmalloc(struct_size(definition, program, size), GFP_KERNEL_ACCOUNT);
	if (!definition)
		return -ENOMEM;
	*definition = sna_default_definition;
	memcpy(definition->program, program, size);

	rtnl_lock();
	err = sna_definition_fill(info, definition);
	old = err ? NULL : sna_definition_get(node, &definition->name);
	if (old && !info->attrs[SNA_A_REPLACE])
		err = sna_reject(info, -EEXIST, "A TP has that name");
	else if (!old)
		err = err ?: sna_check_room(info, &node->definitions);
	if (err)
		kfree(definition);
	else
		sna_definition_swap(node, old, definition);
	rtnl_unlock();
	return err;
}

int sna_tp_del_doit(struct sk_buff *request, struct genl_info *info)
{
	struct sna_node *node = sna_info_node(info);
	struct sna_definition *old;
	struct sna_tp_name name;
	int err;

	err = sna_check_setuid(request, info->extack) ?: sna_get_tp(info, &name);
	if (err)
		return err;
	rtnl_lock();
	old = sna_definition_get(node, &name);
	if (old)
		sna_definition_swap(node, old, NULL);
	rtnl_unlock();
	return old ? 0 : sna_reject(info, -ENOENT, "No such TP");
}
