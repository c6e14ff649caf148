// SPDX-License-Identifier: GPL-2.0
/* Receive. */
#include <net/compat.h>

#include "socket/sock.h"

struct sna_receive {
	struct sna_call call;
	struct iov_iter *to;
	bool peek;
	bool reported;			/* the rc is news from the partner */
	struct sna_result result;
};

/* Looking must not move the turn, so some things cannot be looked past. */
static int sna_peek_stops(const struct sna_receive *recv)
{
	return recv->call.nonblocking ? -EAGAIN : -EDEADLK;
}

static int sna_prepare_peek(struct sna_receive *recv)
{
	struct sna_conv *conv = recv->call.conv;

	if (conv->state == SNA_STATE_INITIALIZE)
		return SNA_RC_STATE_CHECK;
	if (conv->unit.phase && conv->unit.phase != SNA_PHASE_PREPARING &&
	    conv->state != SNA_STATE_RESET)
		return SNA_RC_STATE_CHECK;
	if (!sna_conv_check(conv, SNA_OP_RECEIVE_IMMEDIATE) || conv->rx.errors)
		return SNA_RC_OK;
	if (conv->state == SNA_STATE_SEND_ONLY)
		return SNA_RC_DEALLOCATED_NORMAL;
	if (conv->end_rc) {
		recv->reported = true;
		return conv->end_rc;
	}
	if (conv->state == SNA_STATE_CONFIRM_DEALLOCATE && !conv->options.exact)
		return SNA_RC_DEALLOCATED_NORMAL;
	return sna_peek_stops(recv);
}

static int sna_prepare_exact(struct sna_receive *recv)
{
	struct sna_conv *conv = recv->call.conv;
	const struct sna_order order = {
		.op = conv->options.receive_type == SNA_RECEIVE_IMMEDIATE || conv->duplex ?
			SNA_OP_RECEIVE_IMMEDIATE : SNA_OP_RECEIVE,
	};

	recv->reported = conv->state == SNA_STATE_RESET;
	if (recv->call.ahead && !conv->duplex && conv->state != SNA_STATE_RECEIVE &&
	    conv->state != SNA_STATE_RESET)
		return sna_series_hold_back(&recv->call);
	return sna_conv_check(conv, order.op) ?: sna_conv_issue(conv, &order);
}

static void sna_receive_data(struct sna_receive *recv, bool complete)
{
	if (sna_conv_fills_buffer(recv->call.conv))
		recv->result.data = SNA_DATA_BUFFER;
	else
		recv->result.data = complete ? SNA_DATA_COMPLETE : SNA_DATA_INCOMPLETE;
}

static void sna_receive_status(struct sna_receive *recv, u8 status)
{
	recv->result.status = status;
	if (status && !recv->peek)
		sna_conv_take_status(recv->call.conv, recv->result.data);
}

static int sna_receive_rc(struct sna_receive *recv, u8 rc)
{
	recv->reported = true;
	return recv->peek ? rc : sna_conv_take_rc(recv->call.conv);
}

/* Decide what a reading means for the call. -EAGAIN if it is to go on. */
static int sna_receive_judge(struct sna_receive *recv, const struct sna_reading *reading)
{
	struct sna_conv *conv = recv->call.conv;
	size_t *len = &recv->call.progress.bytes;
	bool exact = conv->options.exact;
	bool whole = reading->complete && (exact || *len);

	/* The last piece of a record that was cut short could pass for a whole one. */
	if (!whole && reading->rc && !sna_conv_takes_pieces(conv))
		*len = 0;

	if (whole || *len || reading->more) {
		if (!whole && !reading->rc && !reading->status && !reading->header &&
		    iov_iter_count(recv->to) && !recv->peek)
			return -EAGAIN;
		sna_receive_data(recv, whole);
		if (exact && conv->options.data_alone)
			return SNA_RC_OK;
		sna_receive_status(recv, reading->status);
		if (exact && reading->rc == SNA_RC_DEALLOCATED_NORMAL)
			return sna_receive_rc(recv, reading->rc);
		return SNA_RC_OK;
	}
	if (reading->rc)
		return sna_receive_rc(recv, reading->rc);
	if (recv->peek && !exact && reading->status == SNA_RECEIVED_CONFIRM_DEALLOCATE)
		return SNA_RC_DEALLOCATED_NORMAL;
	sna_receive_status(recv, reading->status);
	return exact && reading->status ? SNA_RC_OK : -EAGAIN;
}

static int sna_receive_header(struct sna_receive *recv)
{
	struct sna_reading reading;
	int rc = sna_conv_read_header(recv->call.conv, recv->to, recv->peek, &reading);

	recv->reported = rc > 0;
	if (rc)
		return rc;
	recv->call.progress.bytes = reading.len;
	recv->result.data = reading.complete ? SNA_DATA_PS_COMPLETE : SNA_DATA_PS_INCOMPLETE;
	return SNA_RC_OK;
}

/* Everything that can be done without waiting */
static int sna_receive_try(struct sna_receive *recv)
{
	struct sna_progress *progress = &recv->call.progress;
	struct sna_conv *conv = recv->call.conv;
	struct sna_reading reading;
	size_t wanted;
	int rc;

	if (progress->bytes && progress->purges != conv->rx.purges) {
		progress->bytes = 0;
		recv->reported = true;
		return SNA_RC_CANCELLED;
	}
	do {
		if (recv->peek)
			rc = sna_prepare_peek(recv);
		else if (conv->options.exact)
			rc = sna_prepare_exact(recv);
		else
			rc = sna_plain_prepare_read(&recv->call);
		if (rc)
			return rc;

		if (sna_conv_header_is_next(conv) && sna_conv_is_raw(conv) && !progress->bytes)
			return sna_receive_header(recv);

		/* Nothing tells us when SO_RCVBUF is raised. */
		sna_conv_made_room(conv);
		wanted = iov_iter_count(recv->to);
		if (!recv->call.timeo && sna_conv_takes_pieces(conv))
			wanted = min_t(size_t, wanted ?: 1, sna_sock_low_water(conv));
		if (!sna_conv_is_readable(conv, wanted))
			return -EAGAIN;

		progress->purges = conv->rx.purges;
		rc = sna_conv_read(conv, recv->to, recv->peek, &reading);
		if (rc) {
			recv->reported = rc > 0;
			return rc;
		}
		progress->bytes += reading.len;
		rc = sna_receive_judge(recv, &reading);
	} while (rc == -EAGAIN && !recv->peek);

	return rc == -EAGAIN && sna_conv_is_readable(conv, wanted) ? sna_peek_stops(recv) : rc;
}

/* recvmmsg() leaves in sk_err a failure that came after some records, for the next call. */
static int sna_receive_deferred(struct sna_call *call)
{
	struct sock *sk = &call->ssk->sk;

	if (likely(!READ_ONCE(sk->sk_err)))
		return SNA_RC_OK;
	return READ_ONCE(sk->sk_err) == ENODATA ? sock_error(sk) : sna_call_collect_error(call);
}

static int sna_receive_wait(struct sna_receive *recv)
{
	struct sna_call *call = &recv->call;
	struct sna_sock *ssk = call->ssk;
	int rc;

	do {
		if (recv->peek || (ssk->completed && ssk->writing))
			rc = SNA_RC_OK;
		else
			rc = ssk->completed ? sna_call_collect(call) : sna_receive_deferred(call);
		recv->reported = rc;
		rc = rc ?: sna_receive_try(recv);
	} while (rc == -EAGAIN && !(rc = sna_call_wait(call)));
	return rc;
}

static int sna_receive(struct sna_receive *recv)
{
	struct sna_call *call = &recv->call;
	struct sna_sock *ssk = call->ssk;
	struct sna_conv *conv = call->conv;
	int rc = SNA_RC_OK;

	if (conv->options.exact) {
		if (!call->resumed &&
		    (ssk->reading || (ssk->writing && !conv->duplex) || conv->pending))
			return SNA_RC_NOT_ACCEPTED;
		if (conv->options.receive_type == SNA_RECEIVE_IMMEDIATE)
			call->timeo = 0;
	} else if (!iov_iter_count(recv->to)) {
		return SNA_RC_OK;
	}

	/* A thread that blocks here is not going to come back to its write. */
	if (ssk->write_wanted == current && !call->nonblocking && !recv->peek) {
		ssk->write_wanted = NULL;
		/* Another thread's read may have been keeping the turn for that write. */
		sna_sock_on_change(conv);
	}

	while (ssk->reading && !call->resumed && !rc)
		rc = sna_call_wait(call);
	if (rc)
		return rc;
	ssk->reading = true;
	rc = sna_receive_wait(recv);
	ssk->reading = false;
	return rc;
}

static bool sna_has_room_for_result(const struct msghdr *msg)
{
	size_t needed = CMSG_LEN(sizeof(struct sna_result));

#ifdef CONFIG_COMPAT
	if (msg->msg_flags & MSG_CMSG_COMPAT)
		needed = sizeof(struct compat_cmsghdr) + sizeof(struct sna_result);
#endif
	return msg->msg_control && msg->msg_controllen >= needed;
}

int sna_recvmsg(struct socket *sock, struct msghdr *msg, size_t len, int flags)
{
	struct sna_receive recv = { .to = &msg->msg_iter, .peek = flags & MSG_PEEK };
	struct sna_conv *conv = sna_sk(sock->sk)->conv;
	bool series = sna_receive_may_be_series(msg);
	bool stayed = series && sna_stayed_in_kernel();
	bool exact;
	int rc;

	if (flags & (MSG_TRUNC | MSG_ERRQUEUE))
		return -EOPNOTSUPP;
	if (flags & MSG_OOB)
		return sna_recv_expedited(sock->sk, msg, flags);

	rc = sna_call_begin(&recv.call, sock->sk, sock_rcvtimeo(sock->sk, flags & MSG_DONTWAIT),
			    !recv.peek);
	exact = conv->options.exact;
	if (!rc && exact && !sna_has_room_for_result(msg))
		rc = -ENOBUFS;
	if (rc != -ENOBUFS)
		sna_call_resume(&recv.call, recv.peek ? SNA_CALL_PASSING : SNA_CALL_RECEIVING,
				flags & MSG_PEEK, recv.to);
	if (series)
		sna_series_begin_receive(&recv.call, msg, flags, stayed);
	if (!rc || recv.call.resumed)
		rc = sna_receive(&recv);
	if (unlikely(recv.call.signal) && sna_msg_can_restart(msg) && !recv.call.ahead)
		rc = sna_call_suspend(&recv.call, rc, recv.to);

	/* What was consumed must be returned, even if no more could be. */
	if (rc < 0 && rc != -ERESTARTNOINTR && recv.call.progress.bytes) {
		sna_receive_data(&recv, false);
		rc = SNA_RC_OK;
	}
	if (series)
		rc = sna_series_end_receive(&recv.call, msg, flags, rc);

	if (recv.peek) {
		recv.result.rc = sna_conv_code(conv, max(rc, 0));
		recv.result.state = conv->state;
	} else {
		sna_call_result(&recv.call, rc, &recv.result);
	}
	if (exact && (!rc || recv.reported) && conv->rx.request_to_send) {
		recv.result.flags |= SNA_F_REQUEST_TO_SEND;
		conv->rx.request_to_send = recv.peek;
	}
	if (rc == SNA_RC_CANCELLED)
		recv.call.progress.bytes = 0;

	rc = sna_call_end(&recv.call, rc);
	if (exact && (!rc || recv.reported))
		rc = put_cmsg(msg, SOL_SNA, SNA_CMSG_RESULT, sizeof(recv.result), &recv.result);
	else if (rc == -EPIPE)
		return 0;
	if (rc)
		return rc;
	if (recv.result.data == SNA_DATA_COMPLETE)
		msg->msg_flags |= MSG_EOR;
	return recv.call.progress.bytes;
}
