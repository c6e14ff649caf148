// SPDX-License-Identifier: GPL-2.0
/* Attributes that several objects have, and the frames of replies and events. */
#include <linux/export.h>
#include <net/sock.h>

#include "link/link.h"
#include "netlink/netlink.h"

/* For all but an event's log data or PIU */
#define SNA_EVENT_SIZE	512

/* Either all are taken, or the object is to be thrown away. */
int sna_settings_parse(void *object, const struct sna_setting *table, struct nlattr **attrs,
		       struct netlink_ext_ack *extack)
{
	for (; table->attr; table++) {
		const struct nlattr *attr = attrs[table->attr];
		u32 value;

		if (!attr)
			continue;
		value = nla_get_u32(attr);
		if (value < table->min || value > table->max) {
			NL_SET_BAD_ATTR(extack, attr);
			extack->_msg = table->error;
			return -ERANGE;
		}
		*(u32 *)(object + table->offset) = value;
	}
	return 0;
}
EXPORT_SYMBOL_GPL(sna_settings_parse);

int sna_settings_put(struct sk_buff *skb, const void *object, const struct sna_setting *table)
{
	for (; table->attr; table++)
		if (nla_put_u32(skb, table->attr, *(const u32 *)(object + table->offset)))
			return -EMSGSIZE;
	return 0;
}
EXPORT_SYMBOL_GPL(sna_settings_put);

int sna_check_room(struct genl_info *info, const struct list_head *definitions)
{
	const struct list_head *entry;
	unsigned int count = 0;

	list_for_each(entry, definitions)
		count++;
	if (count < SNA_DEFINITIONS_MAX)
		return 0;
	return sna_reject(info, -ENOSPC, "A node has at most "
			  __stringify(SNA_DEFINITIONS_MAX) " of these");
}

/* Whoever may say which user runs a program, or who a user is, could become any user. */
int sna_check_setuid(struct sk_buff *request, struct netlink_ext_ack *extack)
{
	if (netlink_net_capable(request, CAP_SETUID))
		return 0;
	return sna_refuse_setting(extack, -EPERM, SNA_NEEDS_SETUID);
}

int sna_get_uid(struct genl_info *info, kuid_t *uid)
{
	const struct nlattr *attr = info->attrs[SNA_A_UID];

	*uid = attr ? make_kuid(current_user_ns(), nla_get_u32(attr)) : current_euid();
	if (kuid_has_mapping(genl_info_net(info)->user_ns, *uid))
		return 0;
	return sna_reject(info, -EINVAL, "That user does not exist in the node's user namespace");
}

int sna_get_lu(struct genl_info *info, int type, struct sna_name *name)
{
	const struct nlattr *attr = info->attrs[type];

	if (attr && !sna_lu_parse(name, nla_data(attr), strlen(nla_data(attr))) && name->len)
		return 0;
	NL_SET_ERR_MSG_ATTR(info->extack, attr,
			    "Need NETID.NAME or NAME, each of 1 to 8 letters, digits, @, # or $");
	return -EINVAL;
}

int sna_get_mode(struct genl_info *info, struct sna_name *name)
{
	const struct nlattr *attr = info->attrs[SNA_A_MODE];

	if (attr && !sna_mode_parse(name, nla_data(attr), strlen(nla_data(attr))))
		return 0;
	NL_SET_ERR_MSG_ATTR(info->extack, attr,
			    "Need a mode name of up to 8 letters, digits, @, # or $");
	return -EINVAL;
}

/* An empty name is left out, unless it is the blank mode. */
int sna_put_name(struct sk_buff *skb, int type, const struct sna_name *name)
{
	char text[SNA_LU_MAX + 1];

	sna_name_print(text, name);
	return name->len || type == SNA_A_MODE ? nla_put_string(skb, type, text) : 0;
}

int sna_put_tp(struct sk_buff *skb, const struct sna_tp_name *tp)
{
	char text[SNA_TP_MAX + 1];

	if (sna_tp_print(text, tp))
		return nla_put_string(skb, SNA_A_TP, text);
	return nla_put(skb, SNA_A_TP_RAW, tp->len, tp->bytes);
}

int sna_put_route(struct sk_buff *skb, const struct sna_route *route)
{
	return sna_put_name(skb, SNA_A_LU, &route->lu) ||
	       sna_put_name(skb, SNA_A_PARTNER, &route->partner) ||
	       (route->partner.len && sna_put_name(skb, SNA_A_MODE, &route->mode));
}

int sna_put_fault(struct sk_buff *skb, const struct sna_fault *fault)
{
	return fault->reason &&
	       (nla_put_string(skb, SNA_A_ERROR_STEP, fault->step) ||
		nla_put_string(skb, SNA_A_ERROR_REASON, fault->reason) ||
		(fault->field && nla_put_string(skb, SNA_A_ERROR_FIELD, fault->field)) ||
		(fault->sense && nla_put_u32(skb, SNA_A_ERROR_SENSE, fault->sense)) ||
		(fault->by_partner && nla_put_u32(skb, SNA_A_ERROR_CAUSE, SNA_CAUSE_PARTNER)));
}

int sna_reply(struct genl_info *info, int (*put)(struct sk_buff *skb, struct sna_node *node))
{
	struct sk_buff *skb = genlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	void *header;

	if (!skb)
		return -ENOMEM;
	header = genlmsg_put_reply(skb, info, &sna_genl_family, 0, info->genlhdr->cmd);
	if (!header || put(skb, sna_info_node(info))) {
		nlmsg_free(skb);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return genlmsg_reply(skb, info);
}

static unsigned int sna_event_group(u8 cmd)
{
	if (cmd == SNA_CMD_ATTACH_NTF || cmd == SNA_CMD_USER_NTF || cmd == SNA_CMD_FORGET_NTF)
		return SNA_MCGRP_MANAGER;
	return cmd == SNA_CMD_PIU_NTF ? SNA_MCGRP_PIUS : SNA_MCGRP_EVENTS;
}

/* NULL if nobody listens, or there is no memory. */
struct sk_buff *sna_event_start(struct sna_node *node, enum sna_cmd cmd, size_t extra)
{
	struct sk_buff *skb;

	/* A namespace that is going away has no listeners, and soon no netlink. */
	if (!check_net(node->net) || !node->net->genl_sock ||
	    !genl_has_listeners(&sna_genl_family, node->net, sna_event_group(cmd)))
		return NULL;
	skb = genlmsg_new(SNA_EVENT_SIZE + extra, GFP_ATOMIC | __GFP_NOWARN);
	if (skb)
		genlmsg_put(skb, 0, 0, &sna_genl_family, 0, cmd);
	return skb;
}

/* Consumes @skb, which is incomplete if there was an @err. -ESRCH if nobody got it. */
int sna_event_send(struct sna_node *node, struct sk_buff *skb, int err)
{
	const struct genlmsghdr *header = nlmsg_data(nlmsg_hdr(skb));

	if (err) {
		nlmsg_free(skb);
		return -EMSGSIZE;
	}
	nlmsg_end(skb, nlmsg_hdr(skb));
	return genlmsg_multicast_netns(&sna_genl_family, node->net, skb, 0,
				       sna_event_group(header->cmd), GFP_ATOMIC);
}
