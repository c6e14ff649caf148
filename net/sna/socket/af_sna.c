// SPDX-License-Identifier: GPL-2.0
/* The address family, and the life of a socket. */
#include <asm/ioctls.h>
#include <linux/memcontrol.h>
#include <linux/module.h>

#include "socket/sock.h"

static struct proto sna_proto = {
	.name		= "SNA",
	.owner		= THIS_MODULE,
	.obj_size	= sizeof(struct sna_sock),
};

/* SO_LINGER: wait until the node has finished the conversation. */
static void sna_linger(struct sock *sk)
{
	struct sna_call call = {};

	if (!sock_flag(sk, SOCK_LINGER) || (current->flags & (PF_EXITING | PF_KTHREAD)))
		return;
	sna_call_begin(&call, sk, sk->sk_lingertime, false);
	while (sna_conv_is_attached(call.conv) && !sna_call_wait(&call))
		;
	sna_call_end(&call, SNA_RC_OK);
}

static int sna_release(struct socket *sock)
{
	struct sock *sk = sock->sk;
	struct sna_conv *conv;

	if (!sk)
		return 0;
	conv = sna_sk(sk)->conv;
	if (conv) {
		if (sk->sk_state == TCP_LISTEN)
			sna_stop_listening(sna_sk(sk));
		sna_owner_release(sna_sk(sk));
		sna_linger(sk);

		sna_conv_lock(conv);
		conv->sk = NULL;
		sna_conv_unlock(conv);
		sna_conv_put(conv);
	}
	sock_orphan(sk);
	sock->sk = NULL;
	sock_put(sk);
	return 0;
}

static int sna_ioctl(struct socket *sock, unsigned int cmd, unsigned long arg)
{
	struct sna_conv *conv = sna_sk(sock->sk)->conv;
	int bytes;

	if (cmd != SIOCINQ)
		return -ENOIOCTLCMD;
	if (READ_ONCE(sock->sk->sk_state) == TCP_LISTEN)
		return -EINVAL;
	sna_conv_lock(conv);
	bytes = sna_conv_end_shows(conv) ? 0 : conv->rx.bytes;
	sna_conv_unlock(conv);
	return put_user(bytes, (int __user *)arg);
}

static const struct proto_ops sna_proto_ops = {
	.family		= PF_SNA,
	.owner		= THIS_MODULE,
	.release	= sna_release,
	.bind		= sna_bind,
	.connect	= sna_connect,
	.socketpair	= sock_no_socketpair,
	.accept		= sna_accept,
	.getname	= sna_getname,
	.poll		= sna_poll,
	.ioctl		= sna_ioctl,
	.listen		= sna_listen,
	.shutdown	= sna_shutdown,
	.setsockopt	= sna_setsockopt,
	.getsockopt	= sna_getsockopt,
	.sendmsg	= sna_sendmsg,
	.recvmsg	= sna_recvmsg,
	.mmap		= sock_no_mmap,
};

/* From here on sna_release() frees it, with or without a conversation. */
struct sna_sock *sna_sock_alloc(struct net *net, struct socket *sock)
{
	struct sock *sk = sk_alloc(net, PF_SNA, GFP_KERNEL, &sna_proto, false);

	if (!sk)
		return NULL;
	sock_init_data(sock, sk);
	mutex_init(&sna_sk(sk)->lock);
	INIT_LIST_HEAD(&sna_sk(sk)->restarts);
	sock->ops = &sna_proto_ops;
	return sna_sk(sk);
}

/* Takes over a reference to @conv, which is locked if anyone else knows of it. */
void sna_sock_adopt(struct sna_sock *ssk, struct sna_conv *conv)
{
	if (ssk->conv)
		sna_conv_put(ssk->conv);	/* a new socket's own, which nothing has used */
	ssk->conv = conv;
	conv->sk = &ssk->sk;
	/* The socket's own sk_memcg is not set under cgroup.memory=nosocket. */
	conv->memcg = get_mem_cgroup_from_mm(current->mm);
}

/* A new socket of the caller's, labelled as socket() would label it */
struct file *sna_sock_file(struct net *net)
{
	struct socket *sock;
	int err = __sock_create(net, PF_SNA, SOCK_SEQPACKET, 0, &sock, false);

	return err ? ERR_PTR(err) : sock_alloc_file(sock, 0, NULL);
}

static int sna_create(struct net *net, struct socket *sock, int protocol, int kern)
{
	struct sna_conv *conv;
	struct sna_sock *ssk;

	if (sock->type != SOCK_SEQPACKET)
		return -ESOCKTNOSUPPORT;
	if (protocol)
		return -EPROTONOSUPPORT;
	/* A conversation relies on its socket to hold the namespace. */
	if (kern)
		return -EAFNOSUPPORT;

	conv = sna_conv_create(sna_node(net), GFP_KERNEL);
	if (!conv)
		return -ENOMEM;
	ssk = sna_sock_alloc(net, sock);
	if (!ssk) {
		sna_conv_put(conv);
		return -ENOMEM;
	}
	sna_sock_adopt(ssk, conv);
	return 0;
}

static const struct net_proto_family sna_family = {
	.family	= PF_SNA,
	.create	= sna_create,
	.owner	= THIS_MODULE,
};

/* Netlink makes sockets too, so this comes before either and goes after both. */
int __init sna_proto_init(void)
{
	return proto_register(&sna_proto, true);
}

void sna_proto_exit(void)
{
	proto_unregister(&sna_proto);
}

int __init sna_sock_init(void)
{
	return sock_register(&sna_family);
}

void sna_sock_exit(void)
{
	sock_unregister(PF_SNA);
}
