// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family. Each command refuses the attributes that it does not take. */
#include "compat.h"
#include "netlink/netlink.h"

#define NAME		{ .type = NLA_NUL_STRING }
#define U32		{ .type = NLA_U32 }
#define U64		{ .type = NLA_U64 }
#define FLAG		{ .type = NLA_FLAG }

static const struct nla_policy node_policy[] = {
	[SNA_A_NODE_NAME] = NAME, [SNA_A_NODE_CLOSE_TIMEOUT ... SNA_A_NODE_CONV_LIMIT] = U32,
};

static const struct nla_policy cleanup_policy[] = {
	[SNA_A_CLEANUP_PIDFD] = { .type = NLA_S32 }, [SNA_A_CLEANUP_CONDITION] = U32,
	[SNA_A_CONV_ID] = U64,
};

static const struct nla_policy lu_add_policy[] = { [SNA_A_LU] = NAME, [SNA_A_ALIAS] = NAME };
static const struct nla_policy lu_policy[] = { [SNA_A_LU] = NAME };

static const struct nla_policy partner_add_policy[] = {
	[SNA_A_PARTNER] = NAME, [SNA_A_ALIAS] = NAME, [SNA_A_LINK] = NAME,
	[SNA_A_PARTNER_SINGLE] = FLAG, [SNA_A_PARTNER_TRUSTED] = FLAG, [SNA_A_REPLACE] = FLAG,
	[SNA_A_PARTNER_SUBSTITUTE] = FLAG, [SNA_A_PARTNER_KEY] = NLA_POLICY_EXACT_LEN(SNA_KEY_LEN),
	[SNA_A_PARTNER_CLEAR_PASSWORD] = FLAG,
};

static const struct nla_policy partner_policy[] = { [SNA_A_PARTNER] = NAME };

static const struct nla_policy mode_set_policy[] = {
	[SNA_A_MODE] = NAME, [SNA_A_MODE_LIMIT ... SNA_A_MODE_FULL_DUPLEX] = U32,
};

static const struct nla_policy mode_policy[] = { [SNA_A_MODE] = NAME };

static const struct nla_policy link_add_policy[] = {
	[SNA_A_LINK] = NAME, [SNA_A_LINK_TYPE] = NAME, [SNA_A_LINK_DATA] = { .type = NLA_NESTED },
	[SNA_A_LINK_PASSIVE] = FLAG, [SNA_A_LINK_ROLE] = U32, [SNA_A_LINK_NODE_ID] = U32,
	[SNA_A_LINK_ENABLED] = NLA_POLICY_MAX(NLA_U32, 1),
};

static const struct nla_policy link_set_policy[] = {
	[SNA_A_LINK] = NAME, [SNA_A_LINK_ENABLED] = NLA_POLICY_MAX(NLA_U32, 1),
};

static const struct nla_policy link_policy[] = { [SNA_A_LINK] = NAME };

static const struct nla_policy session_policy[] = {
	[SNA_A_PARTNER] = NAME, [SNA_A_MODE] = NAME, [SNA_A_SESSION] = U32,
	[SNA_A_SESSION_FORCE] = FLAG,
};

#define TP_NAME \
	[SNA_A_TP] = NAME, [SNA_A_TP_RAW] = { .type = NLA_BINARY }

static const struct nla_policy tp_add_policy[] = {
	TP_NAME, [SNA_A_UID] = U32, [SNA_A_TP_SECURITY ... SNA_A_TP_PIP] = U32,
	[SNA_A_TP_PROGRAM] = NAME, [SNA_A_TP_START ... SNA_A_TP_TIMEOUT] = U32,
	[SNA_A_REPLACE] = FLAG,
};

static const struct nla_policy tp_policy[] = { TP_NAME };
static const struct nla_policy attach_policy[] = { [SNA_A_CONV_ID] = U64 };
static const struct nla_policy take_policy[] = { [SNA_A_CONV_ID] = U64, [SNA_A_UID] = U32 };

static const struct nla_policy refuse_policy[] = {
	[SNA_A_CONV_ID] = U64, [SNA_A_ATTACH_REFUSAL] = NLA_POLICY_MAX(NLA_U32, SNA_REFUSE_FAILURE),
};

static const struct nla_policy user_policy[] = { [SNA_A_UID] = U32, [SNA_A_USER] = NAME };

#define TAKES(table)	.policy = (table), .maxattr = ARRAY_SIZE(table) - 1
#define DUMP(name, function)	{ .cmd = SNA_CMD_##name##_GET, .dumpit = (function) }
#define ADMIN(name, function, table)	\
	{ .cmd = SNA_CMD_##name, .doit = (function), TAKES(table), .flags = GENL_UNS_ADMIN_PERM }

static const struct genl_ops sna_genl_ops[] = {
	{ .cmd = SNA_CMD_NODE_GET, .doit = sna_node_get_doit },
	{ .cmd = SNA_CMD_STATS_GET, .doit = sna_stats_get_doit },
	{ .cmd = SNA_CMD_CLEANUP, .doit = sna_cleanup_doit, TAKES(cleanup_policy) },
	DUMP(CONV, sna_conv_get_dumpit),
	DUMP(LU, sna_lu_get_dumpit),
	DUMP(PARTNER, sna_partner_get_dumpit),
	DUMP(MODE, sna_mode_get_dumpit),
	DUMP(LINK, sna_link_get_dumpit),
	DUMP(SESSION, sna_session_get_dumpit),
	DUMP(POOL, sna_pool_get_dumpit),
	DUMP(TP, sna_tp_get_dumpit),
	{ .cmd = SNA_CMD_ATTACH_GET, .dumpit = sna_attach_get_dumpit,
	  .flags = GENL_UNS_ADMIN_PERM },
	ADMIN(NODE_SET, sna_node_set_doit, node_policy),
	ADMIN(LU_ADD, sna_lu_add_doit, lu_add_policy),
	ADMIN(LU_DEL, sna_lu_del_doit, lu_policy),
	ADMIN(PARTNER_ADD, sna_lu_add_doit, partner_add_policy),
	ADMIN(PARTNER_DEL, sna_lu_del_doit, partner_policy),
	ADMIN(MODE_ADD, sna_mode_set_doit, mode_set_policy),
	ADMIN(MODE_SET, sna_mode_set_doit, mode_set_policy),
	ADMIN(MODE_DEL, sna_mode_del_doit, mode_policy),
	ADMIN(LINK_ADD, sna_link_add_doit, link_add_policy),
	ADMIN(LINK_SET, sna_link_set_doit, link_set_policy),
	ADMIN(LINK_DEL, sna_link_del_doit, link_policy),
	ADMIN(SESSION_DEL, sna_session_del_doit, session_policy),
	ADMIN(TP_ADD, sna_tp_add_doit, tp_add_policy),
	ADMIN(TP_DEL, sna_tp_del_doit, tp_policy),
	ADMIN(ATTACH_VERIFIED, sna_attach_set_doit, attach_policy),
	ADMIN(ATTACH_REFUSE, sna_attach_set_doit, refuse_policy),
	ADMIN(ATTACH_TAKE, sna_attach_take_doit, take_policy),
	ADMIN(USER_SET, sna_user_set_doit, user_policy),
};

static const struct genl_multicast_group sna_genl_groups[] = {
	[SNA_MCGRP_EVENTS] = { .name = SNA_GENL_MCGRP_EVENTS, .flags = GENL_MCAST_CAP_NET_ADMIN },
	[SNA_MCGRP_PIUS] = { .name = SNA_GENL_MCGRP_PIUS, .flags = GENL_MCAST_CAP_NET_ADMIN },
	[SNA_MCGRP_MANAGER] = { .name = SNA_GENL_MCGRP_MANAGER, .flags = GENL_MCAST_CAP_NET_ADMIN },
};

struct genl_family sna_genl_family __ro_after_init = {
	.name		= SNA_GENL_NAME,
	.version	= SNA_GENL_VERSION,
	.module		= THIS_MODULE,
	.netnsok	= true,
	.parallel_ops	= true,
	.ops		= sna_genl_ops,
	.n_ops		= ARRAY_SIZE(sna_genl_ops),
	.mcgrps		= sna_genl_groups,
	.n_mcgrps	= ARRAY_SIZE(sna_genl_groups),
};

int __init sna_netlink_init(void)
{
	return genl_register_family(&sna_genl_family);
}

void sna_netlink_exit(void)
{
	genl_unregister_family(&sna_genl_family);
}
