/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the netlink family share. A sna_put_ function is not 0 if it had no room. */
#ifndef SNA_NETLINK_H
#define SNA_NETLINK_H

#include <net/genetlink.h>

#include "config.h"
#include "netlink/event.h"
#include "netlink/setting.h"

/**
 * struct sna_bookmark - where the next batch of a dump starts
 * @newest: the node's latest serial number when the dump began
 * @serial: the lowest serial number in @part that is yet to be sent
 * @part: which list, if the dump is made of several
 * @session: the ID of a session, for the dumps that go through those
 * @conv: the number of the last conversation on @session that was sent
 */
struct sna_bookmark {
	u64 newest;
	u64 serial;
	u64 part;
	u32 session;
	u32 conv;
};

/**
 * struct sna_dump - one batch of a dump
 * @node: whose lists it shows
 * @skb: the batch
 * @cb: the request
 * @bookmark: what lasts from one batch to the next
 * @header: of the message that is being written
 * @serial: of the entry that is being written
 * @part: the list that is being gone through
 * @full: an entry has found no room
 */
struct sna_dump {
	struct sna_node *node;
	struct sk_buff *skb;
	struct netlink_callback *cb;
	struct sna_bookmark *bookmark;
	void *header;
	u64 serial;
	u64 part;
	bool full;
};

extern struct genl_family sna_genl_family;

static inline struct sna_node *sna_info_node(struct genl_info *info)
{
	return sna_node(genl_info_net(info));
}

#define sna_reject(info, err, message)	sna_refuse_setting((info)->extack, err, message)

/* Of each kind. Lookups walk the lists, and root of any user namespace can fill them. */
#define SNA_DEFINITIONS_MAX	256

#define SNA_NEEDS_SETUID	"Not allowed: this needs CAP_SETUID too"

/* message.c */
int sna_check_room(struct genl_info *info, const struct list_head *definitions);
int sna_check_setuid(struct sk_buff *request, struct netlink_ext_ack *extack);
int sna_get_uid(struct genl_info *info, kuid_t *uid);
int sna_get_lu(struct genl_info *info, int type, struct sna_name *name);
int sna_get_mode(struct genl_info *info, struct sna_name *name);
int sna_put_name(struct sk_buff *skb, int type, const struct sna_name *name);
int sna_put_tp(struct sk_buff *skb, const struct sna_tp_name *tp);
int sna_put_route(struct sk_buff *skb, const struct sna_route *route);
int sna_put_fault(struct sk_buff *skb, const struct sna_fault *fault);
int sna_reply(struct genl_info *info, int (*put)(struct sk_buff *skb, struct sna_node *node));
struct sk_buff *sna_event_start(struct sna_node *node, enum sna_cmd cmd, size_t extra);
int sna_event_send(struct sna_node *node, struct sk_buff *skb, int err);

enum { SNA_MCGRP_EVENTS, SNA_MCGRP_PIUS, SNA_MCGRP_MANAGER };

/* attach.c */
int sna_attach_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int sna_attach_set_doit(struct sk_buff *request, struct genl_info *info);
int sna_attach_take_doit(struct sk_buff *request, struct genl_info *info);
int sna_user_set_doit(struct sk_buff *request, struct genl_info *info);

/* conv.c */
int sna_put_conv(struct sk_buff *skb, const struct sna_conv *conv, pid_t owner);
int sna_put_user(struct sk_buff *skb, const struct sna_conv *conv);
int sna_conv_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int sna_cleanup_doit(struct sk_buff *request, struct genl_info *info);

/* dump.c */
struct sna_dump sna_dump_init(struct sk_buff *skb, struct netlink_callback *cb);
bool sna_dump_wants(struct sna_dump *dump, u64 serial);
void sna_dump_next_part(struct sna_dump *dump);
int sna_dump_start(struct sna_dump *dump);
int sna_dump_end(struct sna_dump *dump, int err);

/* link.c */
struct sna_link *sna_get_link(struct genl_info *info);
int sna_link_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int sna_link_add_doit(struct sk_buff *request, struct genl_info *info);
int sna_link_set_doit(struct sk_buff *request, struct genl_info *info);
int sna_link_del_doit(struct sk_buff *request, struct genl_info *info);

/* lu.c */
bool sna_name_is_taken(struct sna_node *node, const struct sna_name *name);
int sna_lu_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int sna_lu_add_doit(struct sk_buff *request, struct genl_info *info);
int sna_lu_del_doit(struct sk_buff *request, struct genl_info *info);
int sna_partner_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);

/* mode.c */
int sna_mode_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int sna_mode_set_doit(struct sk_buff *request, struct genl_info *info);
int sna_mode_del_doit(struct sk_buff *request, struct genl_info *info);

/* node.c */
int sna_node_get_doit(struct sk_buff *request, struct genl_info *info);
int sna_node_set_doit(struct sk_buff *request, struct genl_info *info);
int sna_stats_get_doit(struct sk_buff *request, struct genl_info *info);

/* session.c */
int sna_session_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int sna_session_del_doit(struct sk_buff *request, struct genl_info *info);
int sna_pool_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);

/* tp.c */
int sna_put_definition(struct sna_dump *dump, const struct sna_definition *definition);
int sna_tp_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int sna_tp_add_doit(struct sk_buff *request, struct genl_info *info);
int sna_tp_del_doit(struct sk_buff *request, struct genl_info *info);

#endif
