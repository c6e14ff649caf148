// SPDX-License-Identifier: GPL-2.0
/* Allocate. */
#include <linux/jhash.h>

#include "socket/send.h"

static int sna_allocate(struct sna_call *call, const struct sna_dest *dest)
	__must_hold(call)
{
	struct sna_conv *conv = call->conv;
	int rc;

	if (conv->state != SNA_STATE_INITIALIZE)
		return sna_call_collect(call) ?: -EISCONN;
	if (sna_memcg_is_overdrawn(conv->memcg))
		return -ENOMEM;
	rc = sna_conv_charge(conv, current_euid());
	if (rc)
		return rc;

	rc = sna_conv_allocate(conv, dest);
	if (!rc && conv->pending)
		sna_conv_hurry(conv);
	return rc ?: sna_call_await(call);
}

/* SNASVCMG has few sessions, and the node needs them for its own CNOS. */
static bool sna_may_call(const struct sock *sk, const struct sna_dest *dest)
{
	if (!sna_name_equal(&dest->route.mode, &sna_service_mode))
		return dest->tp.len;
	return dest->tp.len && sna_tp_is_service(&dest->tp) &&
	       !sna_tp_name_equal(&dest->tp, &sna_cnos_tp) &&
	       ns_capable(sock_net(sk)->user_ns, CAP_NET_ADMIN);
}

/* No verb has all of these flags, so it is not taken for one of sendmsg()'s. */
static u64 sna_connect_arguments(const struct sna_dest *dest)
{
	return (u64)U32_MAX << 32 | jhash(dest, sizeof(*dest), 0);
}

int sna_connect(struct socket *sock, struct sockaddr *address, int len, int flags)
{
	struct sna_result result = {};
	struct sna_call call = {};
	struct sna_dest dest;
	int err, rc;

	err = sna_address_parse(&dest, sock->sk, address, len);
	if (!err && !sna_may_call(sock->sk, &dest))
		err = -EINVAL;
	rc = sna_call_begin(&call, sock->sk, sock_sndtimeo(sock->sk, flags & O_NONBLOCK), !err);
	if (rc == -ENOTCONN)
		rc = -EISCONN;
	if (!rc && err)
		rc = err == -EINVAL ? SNA_RC_PARAMETER_ERROR : err;
	dest.route.lu = call.ssk->lu;
	if (!rc && unlikely(!list_empty(&call.ssk->restarts)))
		sna_call_resume(&call, SNA_CALL_SENDING, sna_connect_arguments(&dest), NULL);
	rc = rc ?: sna_send_enter(&call, false);
	if (!rc) {
		rc = call.resumed ? sna_call_await(&call) : sna_allocate(&call, &dest);
		call.ssk->writing = false;
	}
	if (unlikely(call.signal)) {
		call.id = (struct sna_call_id){ SNA_CALL_SENDING, sna_connect_arguments(&dest) };
		rc = sna_call_suspend(&call, rc, NULL);
	}
	sna_call_result(&call, rc, &result);
	return sna_call_end(&call, rc);
}
