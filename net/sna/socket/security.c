// SPDX-License-Identifier: GPL-2.0
/*
 * Whom a program may speak for. The kernel knows users only by number, so it
 * asks the attach manager for the caller's name, and keeps that for a while.
 */
#include <linux/cred.h>
#include <linux/fdtable.h>

#include "netlink/event.h"
#include "socket/sock.h"

#define SNA_USER_LIFE		(60 * HZ)
#define SNA_USER_PATIENCE	(5 * HZ)

struct sna_user {
	unsigned long expires;
	char name[SNA_USER_MAX + 1];
};

/* An empty @name means that the node vouches for nobody with that UID. */
int sna_user_set(struct sna_node *node, kuid_t uid, const char *name)
{
	struct sna_user *old, *user = kzalloc(sizeof(*user), GFP_KERNEL_ACCOUNT);

	if (!user)
		return -ENOMEM;
	user->expires = jiffies + SNA_USER_LIFE;
	strscpy(user->name, name, sizeof(user->name));
	old = xa_store_bh(&node->users, __kuid_val(uid), user, GFP_KERNEL_ACCOUNT);
	kfree(xa_is_err(old) ? user : old);
	wake_up_all(&node->users_wait);
	return xa_err(old);
}

void sna_users_free(struct sna_node *node)
{
	struct sna_user *user;
	unsigned long uid;

	xa_for_each(&node->users, uid, user)
		kfree(user);
	xa_destroy(&node->users);
}

static bool sna_user_get(struct sna_node *node, kuid_t uid, char *name)
{
	const struct sna_user *user;
	bool known;

	xa_lock_bh(&node->users);
	user = xa_load(&node->users, __kuid_val(uid));
	known = user && time_in_range(jiffies, user->expires - SNA_USER_LIFE, user->expires);
	if (known)
		memcpy(name, user->name, sizeof(user->name));
	xa_unlock_bh(&node->users);
	return known;
}

/* @name stays empty if the manager has none, does not answer, or is not there. */
static int sna_own_name(struct sna_node *node, char *name)
{
	kuid_t uid = current_euid();

	if (sna_user_get(node, uid, name) || !sna_notify_user(node, uid))
		return 0;
	return wait_event_killable_timeout(node->users_wait, sna_user_get(node, uid, name),
					   SNA_USER_PATIENCE) < 0 ? -EINTR : 0;
}

/* A listener's name does not change. */
static bool sna_listens_for_program(const struct sna_sock *ssk, kuid_t uid)
{
	const struct sna_definition *definition;
	bool listens;

	rcu_read_lock();
	definition = sna_definition_find(ssk->conv->node, &ssk->name);
	listens = definition && *definition->program && uid_eq(definition->uid, uid);
	rcu_read_unlock();
	return listens;
}

/* The open file keeps the socket and its conversation. */
static int sna_file_serves(const void *unused, struct file *file, unsigned int fd)
{
	const struct socket *sock = sock_from_file(file);
	const struct sna_sock *ssk;

	if (!sock || !sock->sk || sock->sk->sk_family != PF_SNA)
		return false;
	ssk = sna_sk(sock->sk);
	if (READ_ONCE(ssk->sk.sk_state) == TCP_LISTEN)
		return sna_listens_for_program(ssk, current_euid());
	/* A server may have listened as one user, and accepted as another. */
	return (READ_ONCE(ssk->conv->unit.flags) & SNA_UNIT_F_INBOUND) &&
	       (uid_eq(ssk->conv->uid, current_euid()) ||
		uid_eq(file->f_cred->euid, current_euid()));
}

/*
 * A process that holds a partner's conversation, or the listener of a TP that is started on
 * demand, works for its callers. They must not gain its rights. One that has since taken on
 * another user works for that user.
 */
static bool sna_caller_is_server(void)
{
	return iterate_fd(current->files, 0, sna_file_serves, NULL);
}

static int sna_security_vouch(struct sna_node *node, struct sna_security *security)
{
	char own[sizeof(security->user)] = "";
	int err;

	if (*security->user && ns_capable(node->net->user_ns, CAP_SETUID))
		return 0;
	err = sna_own_name(node, own);
	if (err)
		return err;
	if (*security->user && strcasecmp(security->user, own))
		return -EPERM;
	if (!*security->user && (!*own || sna_caller_is_server()))
		security->type = SNA_SECURITY_NONE;
	else
		memcpy(security->user, own, sizeof(own));
	return 0;
}

/* The password stands in where the node may not vouch, so there has to be a user to send. */
static int sna_security_vouch_or_prove(struct sna_node *node, struct sna_security *security)
{
	int err = sna_security_vouch(node, security);

	if (err == -EPERM) {
		security->type = SNA_SECURITY_PROGRAM;
		return 0;
	}
	return err ?: *security->user ? 0 : -EINVAL;
}

/* Check what a program asks for, and make it what the Attach is to say. May sleep. */
int sna_security_choose(struct sna_node *node, struct sna_security *security)
{
	bool has_user = *security->user;

	if ((has_user && !sna_user_is_valid(security->user)) ||
	    strnlen(security->password, SNA_USER_MAX + 1) > SNA_USER_MAX)
		return -EINVAL;

	switch (security->type) {
	case SNA_SECURITY_NONE:
		return has_user || *security->password ? -EINVAL : 0;
	case SNA_SECURITY_SAME:
		return *security->password ? -EINVAL : sna_security_vouch(node, security);
	case SNA_SECURITY_PROGRAM:
		return has_user ? 0 : -EINVAL;
	case SNA_SECURITY_SAME_OR_PROGRAM:
		return *security->password ? sna_security_vouch_or_prove(node, security) : -EINVAL;
	default:
		return -EINVAL;
	}
}
