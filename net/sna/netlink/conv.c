// SPDX-License-Identifier: GPL-2.0
/* Conversations: their list, clean-up, and the node's error log. */
#include <linux/cred.h>
#include <linux/file.h>
#include <linux/pid_namespace.h>

#include "netlink/netlink.h"
#include "socket/sock.h"
#include "trace.h"

/* A programmer with TCP's habits should learn the cure from the first failure. */
#define SNA_UNSTATED_ADVICE							\
	"the program left without ending the conversation; for a normal end, "	\
	"call shutdown(SHUT_RDWR), send with MSG_FIN, or issue Deallocate"

int sna_put_conv(struct sk_buff *skb, const struct sna_conv *conv, pid_t owner)
{
	return nla_put_u64_64bit(skb, SNA_A_CONV_ID, conv->id, SNA_A_PAD) ||
	       sna_put_route(skb, &conv->dest.route) || sna_put_tp(skb, &conv->dest.tp) ||
	       (owner && nla_put_u32(skb, SNA_A_CONV_OWNER, owner));
}

int sna_put_user(struct sk_buff *skb, const struct sna_conv *conv)
{
	return conv->security.type && nla_put_string(skb, SNA_A_USER, conv->security.user);
}

/* Listeners may be in any PID namespace, so an event gives the owner's own number. */
static pid_t sna_owner_number(const struct sna_conv *conv)
{
	return conv->owner ? pid_nr_ns(conv->owner, ns_of_pid(conv->owner)) : 0;
}

static int sna_put_error(struct sk_buff *skb, const struct sna_conv *conv, u32 sense,
			 enum sna_cause cause, const char *text, size_t len)
{
	return sna_put_conv(skb, conv, sna_owner_number(conv)) || sna_put_user(skb, conv) ||
	       nla_put_u32(skb, SNA_A_ERROR_SENSE, sense) ||
	       nla_put_u32(skb, SNA_A_ERROR_RC, sna_sense_rc(sense, false)) ||
	       nla_put_u32(skb, SNA_A_ERROR_CAUSE, cause) ||
	       (cause == SNA_CAUSE_UNSTATED &&
		nla_put_string(skb, SNA_A_ERROR_REASON, SNA_UNSTATED_ADVICE)) ||
	       (len && nla_put(skb, SNA_A_ERROR_LOG_DATA, len, text));
}

/* The node's log: its monitors, or for text that none of them took, the kernel's. */
void sna_notify_error(const struct sna_conv *conv, u32 sense, enum sna_cause cause,
		      const struct sna_blob *log)
{
	struct sk_buff *skb = sna_event_start(conv->node, SNA_CMD_ERROR_NTF,
					      SNA_LOG_MAX + sizeof(SNA_UNSTATED_ADVICE));
	char partner[SNA_LU_MAX + 1], text[SNA_LOG_MAX];
	size_t len = log ? sna_log_unwrap(text, log->data, log->len) : 0;

	trace_sna_conv_error(conv->id, sense, cause);
	if (skb && !sna_event_send(conv->node, skb,
				   sna_put_error(skb, conv, sense, cause, text, len)))
		return;
	sna_name_print(partner, &conv->dest.route.partner);
	if (cause == SNA_CAUSE_UNSTATED)
		pr_info_ratelimited("sna: conversation %llu: ABEND_SVC to %s: %s\n", conv->id,
				    partner, SNA_UNSTATED_ADVICE);
	if (len)
		pr_info_ratelimited("sna: conversation %llu: sense %08x %s %s: %*pE\n", conv->id,
				    sense, cause == SNA_CAUSE_PARTNER ? "from" : "to", partner,
				    (int)len, text);
}

/* An allocation's password stays here. It fails with @rc, or with 0 goes on without its user. */
void sna_notify_password(const struct sna_conv *conv, const struct sna_session *session, u8 rc,
			 const char *reason)
{
	struct sk_buff *skb = sna_event_start(conv->node, SNA_CMD_ERROR_NTF, strlen(reason));
	char partner[SNA_LU_MAX + 1];

	if (skb && !sna_event_send(conv->node, skb,
				   sna_put_route(skb, &session->route) ||
				   sna_put_tp(skb, &conv->dest.tp) || sna_put_user(skb, conv) ||
				   (rc && nla_put_u32(skb, SNA_A_ERROR_RC, rc)) ||
				   nla_put_u32(skb, SNA_A_ERROR_CAUSE, SNA_CAUSE_PASSWORD) ||
				   nla_put_string(skb, SNA_A_ERROR_REASON, reason)))
		return;
	sna_name_print(partner, &session->route.partner);
	pr_info_ratelimited("sna: a password was not sent to %s: %s\n", partner, reason);
}

/* Count data that will never arrive, and start the event that says so. NULL if nobody listens. */
static struct sk_buff *sna_drop_start(struct sna_node *node, u64 conv_id, u64 bytes)
{
	trace_sna_conv_drop(conv_id, bytes);
	sna_count_many(node, SNA_STAT_BYTES_DROPPED, bytes);
	return sna_event_start(node, SNA_CMD_DROP_NTF, 0);
}

/* False if no monitor took it. */
static bool sna_drop_send(struct sna_node *node, struct sk_buff *skb, int err, u64 bytes)
{
	return skb && !sna_event_send(node, skb, err ?:
				      nla_put_u64_64bit(skb, SNA_A_CONV_BYTES_DROPPED, bytes,
							SNA_A_PAD));
}

static void sna_drop_print(u64 conv_id, u64 bytes)
{
	pr_info_ratelimited("sna: conversation %llu: %llu bytes that were sent had to be dropped\n",
			    conv_id, bytes);
}

/* A program that still has the conversation hears of the cause, so the kernel's log need not. */
void sna_notify_drop(const struct sna_conv *conv, u64 bytes)
{
	struct sk_buff *skb = sna_drop_start(conv->node, conv->id, bytes);
	int err = skb && sna_put_conv(skb, conv, sna_owner_number(conv));

	if (!sna_drop_send(conv->node, skb, err, bytes) && conv->state == SNA_STATE_RESET)
		sna_drop_print(conv->id, bytes);
}

/* A link knows only the conversation's ID, as its data can outlive it there. */
void sna_notify_link_drop(const struct sna_link *link, u64 conv_id, u64 bytes)
{
	struct sk_buff *skb = sna_drop_start(link->node, conv_id, bytes);
	int err = skb && (nla_put_u64_64bit(skb, SNA_A_CONV_ID, conv_id, SNA_A_PAD) ||
			  nla_put_string(skb, SNA_A_LINK, link->name));

	if (!sna_drop_send(link->node, skb, err, bytes))
		sna_drop_print(conv_id, bytes);
}

/* If this is lost, the manager only keeps a record for longer. */
void sna_notify_forget(struct sna_node *node, u64 conv_id, u16 sequence, u8 event)
{
	struct sk_buff *skb = sna_event_start(node, SNA_CMD_FORGET_NTF, 0);

	if (skb)
		sna_event_send(node, skb,
			       nla_put_u64_64bit(skb, SNA_A_CONV_ID, conv_id, SNA_A_PAD) ||
			       nla_put_u32(skb, SNA_A_FORGET_SEQUENCE, sequence) ||
			       nla_put_u32(skb, SNA_A_FORGET_EVENT, event));
}

static int sna_put_unit(struct sk_buff *skb, const struct sna_unit *unit)
{
	return unit->luwid_len &&
	       (nla_put(skb, SNA_A_CONV_LUWID, unit->luwid_len, unit->luwid) ||
		nla_put(skb, SNA_A_CONV_CORRELATOR, unit->correlator_len, unit->correlator));
}

static int sna_dump_conv(const struct sna_conv *conv, void *arg)
{
	struct sna_dump *dump = arg;
	struct user_namespace *user_ns = sk_user_ns(NETLINK_CB(dump->cb->skb).sk);
	struct sk_buff *skb = dump->skb;
	int err;

	/* It is over, though its program may keep the socket. */
	if (conv->state == SNA_STATE_RESET && !sna_conv_is_attached(conv))
		return 0;
	err = sna_dump_start(dump) || sna_put_conv(skb, conv, pid_vnr(conv->owner)) ||
	      nla_put_u32(skb, SNA_A_CONV_STATE, conv->state) ||
	      nla_put_u32(skb, SNA_A_CONV_TYPE, conv->conv_type) ||
	      nla_put_u32(skb, SNA_A_CONV_SYNC_LEVEL, conv->sync_level) ||
	      nla_put_u64_64bit(skb, SNA_A_CONV_BYTES_SENT, conv->tx.total, SNA_A_PAD) ||
	      nla_put_u64_64bit(skb, SNA_A_CONV_BYTES_RECEIVED, conv->rx.total, SNA_A_PAD) ||
	      (conv->sk && sna_put_user(skb, conv)) || sna_put_unit(skb, &conv->unit) ||
	      (!conv->sk && !conv->is_service && conv->state != SNA_STATE_RESET &&
	       nla_put_flag(skb, SNA_A_CONV_UNACCEPTED)) ||
	      (uid_valid(conv->uid) &&
	       nla_put_u32(skb, SNA_A_UID, from_kuid_munged(user_ns, conv->uid))) ||
	      (sna_conv_is_attached(conv) && nla_put_u32(skb, SNA_A_SESSION, conv->session->id));
	return sna_dump_end(dump, err);
}

int sna_conv_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_dump dump = sna_dump_init(skb, cb);
	struct sna_bookmark *bookmark = dump.bookmark;

	sna_conv_walk(dump.node, &bookmark->session, &bookmark->conv, sna_dump_conv, &dump);
	return skb->len;
}

static struct pid *sna_cleanup_target(const struct nlattr *pidfd)
{
	struct file *file;
	struct pid *pid;

	if (!pidfd)
		return get_pid(task_tgid(current));
	file = fget(nla_get_s32(pidfd));
	if (!file)
		return NULL;
	pid = get_pid(sna_pidfd_pid(file));
	fput(file);
	return pid;
}

/*
 * A clean-up can tell a partner that all went well, which kill() cannot. So the
 * process must be the caller's in all its user IDs. The netlink socket's opener
 * must be the same user, or a set-user-ID program could be made to send this.
 */
static int sna_cleanup_check(struct sk_buff *request, struct net *net, struct pid *pid)
{
	kuid_t uid = current_euid();
	const struct cred *cred;
	struct task_struct *task;
	bool alive, own = false;

	rcu_read_lock();
	task = pid_task(pid, PIDTYPE_TGID);
	alive = task && !(task->exit_state && thread_group_empty(task));
	if (alive) {
		cred = __task_cred(task);
		own = pid == task_tgid(current) ||
		      (uid_eq(uid, cred->uid) && uid_eq(uid, cred->euid) &&
		       uid_eq(uid, cred->suid));
	}
	rcu_read_unlock();

	if (!alive)
		return -ESRCH;
	if (own && uid_eq(uid, NETLINK_CB(request).sk->sk_socket->file->f_cred->euid))
		return 0;
	return netlink_ns_capable(request, net->user_ns, CAP_KILL) ? 0 : -EPERM;
}

int sna_cleanup_doit(struct sk_buff *request, struct genl_info *info)
{
	struct nlattr *condition = info->attrs[SNA_A_CLEANUP_CONDITION];
	struct nlattr *pidfd = info->attrs[SNA_A_CLEANUP_PIDFD];
	struct nlattr *id = info->attrs[SNA_A_CONV_ID];
	struct net *net = genl_info_net(info);
	struct pid *pid;
	int err;

	pid = sna_cleanup_target(pidfd);
	if (!pid) {
		NL_SET_ERR_MSG_ATTR(info->extack, pidfd, "Not a pidfd");
		return -EBADF;
	}
	err = sna_cleanup_check(request, net, pid) ?:
	      sna_owner_clean_up(pid, sna_node(net), id ? nla_get_u64(id) ?: U64_MAX : 0,
				 condition ? nla_get_u32(condition) : SNA_CONDITION_SYSTEM);
	put_pid(pid);

	if (err == -ESRCH)
		GENL_SET_ERR_MSG(info, "No such process");
	else if (err == -EPERM)
		GENL_SET_ERR_MSG(info, "Not allowed: another user's process needs CAP_KILL");
	else if (err == -ENOENT)
		GENL_SET_ERR_MSG(info, "Nothing to clean up: the process owns no conversation");
	return err;
}
