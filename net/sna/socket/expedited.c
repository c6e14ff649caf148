// SPDX-License-Identifier: GPL-2.0
/* MSG_OOB. These calls pass any that wait, and leave the latest verb's result alone. */
#include "socket/sock.h"

static int sna_expedited_begin(struct sna_call *call, struct sock *sk, long timeo, int flags)
	__acquires(call)
{
	int err = sna_call_begin(call, sk, timeo, !(flags & MSG_PEEK));

	sna_call_resume(call, SNA_CALL_PASSING, MSG_OOB, NULL);
	/* It is no part of the sync point that a manager is taking. */
	if (err == -EALREADY)
		err = 0;
	if (!err && call->conv->state == SNA_STATE_RESET && call->conv->end_rc != SNA_RC_CANCELLED)
		return -ENOTCONN;
	return err;
}

int sna_send_expedited(struct sock *sk, struct msghdr *msg, size_t len)
{
	u8 data[SNA_EXPEDITED_MAX];
	struct sna_call call = {};
	int err;

	if (msg->msg_controllen || (msg->msg_flags & MSG_FIN))
		return -EINVAL;
	if (!len || len > sizeof(data))
		return -EMSGSIZE;
	if (memcpy_from_msg(data, msg, len))
		return -EFAULT;

	err = sna_expedited_begin(&call, sk, sock_sndtimeo(sk, msg->msg_flags & MSG_DONTWAIT), 0);
	if (!err)
		do
			err = sna_expedited_send(call.conv, data, len);
		while (err == -EAGAIN && !(err = sna_call_wait(&call)));
	err = sna_call_end(&call, sna_call_suspend(&call, err, NULL));
	/* io_uring tries again with the same iterator. */
	if (err)
		iov_iter_revert(&msg->msg_iter, len);
	return err ?: len;
}

int sna_recv_expedited(struct sock *sk, struct msghdr *msg, int flags)
{
	struct sna_call call = {};
	int len = 0, err;

	err = sna_expedited_begin(&call, sk, sock_rcvtimeo(sk, flags & MSG_DONTWAIT), flags);
	while (!err && len <= 0) {
		len = sna_expedited_read(call.conv, &msg->msg_iter, flags & MSG_PEEK);
		err = len == -EAGAIN ? sna_call_wait(&call) : min(len, 0);
	}
	if (!err)
		msg->msg_flags |= MSG_OOB | MSG_EOR;
	return sna_call_end(&call, sna_call_suspend(&call, err, NULL)) ?: len;
}

__poll_t sna_expedited_poll(const struct sna_conv *conv)
{
	__poll_t mask = 0;

	if (conv->rx.expedited && conv->state != SNA_STATE_RESET)
		mask |= EPOLLRDBAND | (conv->duplex ? EPOLLPRI : 0);
	else if (sna_expedited_check_conv(conv) == -ESHUTDOWN)
		mask |= EPOLLRDBAND;
	if (sna_expedited_can_send(conv))
		mask |= EPOLLWRBAND;
	return mask;
}
