// SPDX-License-Identifier: GPL-2.0
/* The attach manager's side of socket/route.c and socket/security.c. */
#include <linux/file.h>

#include "netlink/netlink.h"
#include "socket/sock.h"

/* A manager that asks to hear of overruns is there even when it has no room for this. */
static bool sna_tell_manager(struct sna_node *node, struct sk_buff *skb, int err)
{
	return sna_event_send(node, skb, err) != -ESRCH;
}

bool sna_notify_attach(const struct sna_conv *conv)
{
	struct sk_buff *skb = sna_event_start(conv->node, SNA_CMD_ATTACH_NTF, 0);

	return skb && sna_tell_manager(conv->node, skb, sna_put_conv(skb, conv, 0));
}

bool sna_notify_user(struct sna_node *node, kuid_t uid)
{
	uid_t number = from_kuid(node->net->user_ns, uid);
	struct sk_buff *skb;

	if (!kuid_has_mapping(node->net->user_ns, uid))
		return false;
	skb = sna_event_start(node, SNA_CMD_USER_NTF, 0);
	return skb && sna_tell_manager(node, skb, nla_put_u32(skb, SNA_A_UID, number));
}

/* Under the node's lock. What it shows does not change while it is held. */
static int sna_put_held(struct sna_dump *dump, const struct sna_conv *conv)
{
	const struct sna_definition *definition = sna_definition_find(dump->node, &conv->dest.tp);
	const struct sna_security *security = &conv->security;
	bool unverified = conv->hold == SNA_HOLD_TO_VERIFY;
	struct sk_buff *skb = dump->skb;

	return sna_put_conv(skb, conv, 0) || (definition && sna_put_definition(dump, definition)) ||
	       sna_put_user(skb, conv) ||
	       (unverified && nla_put_flag(skb, SNA_A_ATTACH_UNVERIFIED)) ||
	       (unverified && security->type == SNA_SECURITY_PROGRAM &&
		nla_put_string(skb, SNA_A_ATTACH_PASSWORD, security->password));
}

int sna_attach_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_dump dump = sna_dump_init(skb, cb);
	const struct sna_conv *conv;

	/* Later batches run in whoever reads the socket, so this asks who opened it. */
	if (!sk_net_capable(NETLINK_CB(cb->skb).sk, CAP_SETUID))
		return sna_refuse_setting(cb->extack, -EPERM, SNA_NEEDS_SETUID);
	spin_lock_bh(&dump.node->lock);
	list_for_each_entry(conv, &dump.node->held.attaches, on_queue) {
		/* The queue is sorted by turn, and serial numbers rise within each turn. */
		dump.part = conv->place.turn;
		if (sna_dump_wants(&dump, conv->place.serial))
			sna_dump_end(&dump, sna_dump_start(&dump) || sna_put_held(&dump, conv));
	}
	spin_unlock_bh(&dump.node->lock);
	return skb->len;
}

static struct sna_conv *sna_get_held(struct sk_buff *request, struct genl_info *info,
				     unsigned long holds)
{
	const struct nlattr *id = info->attrs[SNA_A_CONV_ID];
	int err = sna_check_setuid(request, info->extack);
	kuid_t uid = INVALID_UID;

	if (!err && info->genlhdr->cmd == SNA_CMD_ATTACH_TAKE && info->attrs[SNA_A_UID])
		err = sna_get_uid(info, &uid);
	if (err)
		return ERR_PTR(err);
	return sna_attach_unhold(sna_info_node(info), id ? nla_get_u64(id) : 0, holds, uid) ?:
	       ERR_PTR(sna_reject(info, -ENOENT, "No such Attach is held for that"));
}

#define REFUSAL(type, code) \
	[type] = (code)

int sna_attach_set_doit(struct sk_buff *request, struct genl_info *info)
{
	static const u32 senses[] = { SNA_REFUSALS(REFUSAL) };
	bool verified = info->genlhdr->cmd == SNA_CMD_ATTACH_VERIFIED;
	const struct nlattr *type = verified ? NULL : info->attrs[SNA_A_ATTACH_REFUSAL];
	struct sna_conv *conv;

	conv = sna_get_held(request, info, verified ? BIT(SNA_HOLD_TO_VERIFY) : ULONG_MAX);
	if (IS_ERR(conv))
		return PTR_ERR(conv);
	sna_conv_lock(conv);
	if (verified)
		sna_attach_verified(conv);
	else
		sna_conv_refuse(conv, senses[type ? nla_get_u32(type) : SNA_REFUSE_RETRY],
				SNA_CAUSE_MANAGER);
	sna_conv_unlock(conv);
	sna_conv_put(conv);
	return 0;
}

static struct sk_buff *sna_reply_with_fd(struct genl_info *info, int fd)
{
	struct sk_buff *skb = genlmsg_new(nla_total_size(sizeof(fd)), GFP_KERNEL);
	void *header;

	if (!skb)
		return NULL;
	header = genlmsg_put_reply(skb, info, &sna_genl_family, 0, info->genlhdr->cmd);
	nla_put_s32(skb, SNA_A_ATTACH_FD, fd);
	genlmsg_end(skb, header);
	return skb;
}

/* Until it has an owner it is still awaited, and closing it refuses it. */
static int sna_hand_out(struct sk_buff *request, struct genl_info *info, struct file *file)
{
	struct sna_conv *conv = sna_get_held(request, info, BIT(SNA_HOLD_TO_START));
	bool stands;

	if (IS_ERR(conv))
		return PTR_ERR(conv);
	sna_conv_lock(conv);
	stands = sna_attach_hand_out(conv);
	if (stands) {
		sna_sock_adopt(sna_sk(sock_from_file(file)->sk), conv);
		sna_sock_show_end(conv);
	}
	sna_conv_unlock(conv);
	if (stands)
		return 0;
	sna_conv_put(conv);
	return sna_reject(info, -ENOENT, "The definition of its TP has changed");
}

/* What needs memory comes first, so that no conversation is taken and then lost. */
int sna_attach_take_doit(struct sk_buff *request, struct genl_info *info)
{
	int err, fd = get_unused_fd_flags(O_CLOEXEC);
	struct sk_buff *reply;
	struct file *file;

	if (fd < 0)
		return fd;
	reply = sna_reply_with_fd(info, fd);
	file = reply ? sna_sock_file(genl_info_net(info)) : ERR_PTR(-ENOMEM);
	err = PTR_ERR_OR_ZERO(file) ?: sna_hand_out(request, info, file);
	if (err)
		nlmsg_free(reply);
	else
		err = genlmsg_reply(reply, info);
	if (!err) {
		fd_install(fd, file);
		return 0;
	}
	if (!IS_ERR(file))
		fput(file);
	put_unused_fd(fd);
	return err;
}

int sna_user_set_doit(struct sk_buff *request, struct genl_info *info)
{
	const struct nlattr *name = info->attrs[SNA_A_USER];
	kuid_t uid;
	int err;

	err = sna_check_setuid(request, info->extack) ?: sna_get_uid(info, &uid);
	if (err)
		return err;
	if (name && !sna_user_is_valid(nla_data(name)))
		return sna_reject(info, -EINVAL, "A user ID has 1 to 10 characters, and no blank");
	return sna_user_set(sna_info_node(info), uid, name ? nla_data(name) : "");
}
