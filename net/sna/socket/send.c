// SPDX-License-Identifier: GPL-2.0
/* sendmsg(): every verb but Allocate and Receive. */
#include <linux/sched/signal.h>

#include "socket/send.h"

/* The verbs whose results include a request to send */
#define SNA_VERBS_REPORTING	(BIT(SNA_VERB_SEND_DATA) | BIT(SNA_VERB_CONFIRM) |	\
				 BIT(SNA_VERB_SEND_ERROR) | BIT(SNA_VERB_WAIT) |	\
				 BIT(SNA_VERB_TEST_REQUEST_TO_SEND))

/* One call at a time may send. */
int sna_send_enter(struct sna_call *call, bool joins)
{
	struct sna_sock *ssk = call->ssk;
	int rc;

	while (!call->resumed) {
		if (call->conv->pending && !(joins && !ssk->writing))
			return SNA_RC_NOT_ACCEPTED;
		if (call->conv->options.exact &&
		    (ssk->writing || (ssk->reading && !call->conv->duplex)))
			return SNA_RC_NOT_ACCEPTED;
		if (!ssk->writing)
			break;
		rc = sna_call_wait(call);
		if (rc)
			return rc;
	}
	ssk->writing = true;
	ssk->write_wanted = NULL;
	if (call->conv->writer != task_tgid(current))
		call->conv->writer = NULL;
	return SNA_RC_OK;
}

int sna_send_admit(struct sna_call *call, enum sna_op op)
{
	bool plain_write = op == SNA_OP_SEND_DATA && !call->conv->options.exact;
	int rc;

	do {
		rc = plain_write ? sna_plain_prepare_write(call) : SNA_RC_OK;
		rc = rc ?: sna_conv_admit(call->conv, op);
	} while (rc == -EAGAIN && !(rc = sna_call_wait(call)));
	return rc;
}

/* The caller has sent its first data in this turn. */
static void sna_send_open_turn(struct sna_call *call)
{
	struct sna_conv *conv = call->conv;

	WRITE_ONCE(conv->writer, task_tgid(current));
	/* An edge-triggered plain program needs one edge, for the read that passes the turn. */
	if (!conv->options.exact && !conv->duplex)
		call->ssk->shown &= ~EPOLLIN;
}

static int sna_send_data(struct sna_send *send)
{
	struct sna_call *call = &send->call;
	enum sna_op next = send->more ? SNA_OP_SEND_DATA : send->order.op;
	bool done = false;
	int rc;

	do {
		rc = sna_send_admit(call, SNA_OP_SEND_DATA);
		if (rc)
			break;
		rc = send->order.ps_header ? sna_conv_send_header(call->conv, send->from) :
					     sna_conv_send(call->conv, send->from, next);
		if (!rc && !call->conv->writer)
			sna_send_open_turn(call);
		done = !rc && !iov_iter_count(send->from);
	} while (!done && (!rc || rc == -EAGAIN));

	if (rc == -EAGAIN && call->nonblocking)
		call->ssk->write_wanted = current;
	return rc;
}

/* In Reset a program is told how the conversation ended, unless it knows. */
static int sna_send_in_reset(const struct sna_send *send)
{
	const struct sna_conv *conv = send->call.conv;
	bool deallocates = send->verb.verb == SNA_VERB_DEALLOCATE && !send->from;

	if (send->call.ssk->deallocated)
		return send->from ? -EPIPE : -ENOTCONN;
	if (conv->options.exact)
		return conv->end_rc == SNA_RC_CANCELLED ? SNA_RC_CANCELLED : -ENOTCONN;
	if (send->shuts_down)
		return sna_conv_deallocate_rc(conv, send->order.op);
	return deallocates && conv->end_rc == SNA_RC_DEALLOCATED_NORMAL ? SNA_RC_OK : conv->end_rc;
}

static int sna_send_order(struct sna_send *send)
{
	struct sna_call *call = &send->call;
	struct sna_conv *conv = call->conv;
	enum sna_op op = send->order.op;
	int rc;

	if (op == SNA_OP_NONE || call->progress.awaits)
		return sna_call_await(call) ?: call->ssk->outcome;
	rc = sna_call_collect(call);
	if (rc)
		return rc;
	call->ssk->outcome = SNA_RC_OK;
	conv->sync.mixed = false;
	if (!conv->options.exact && op != SNA_OP_SEND_ERROR)
		sna_plain_settle(call->ssk);
	if (conv->state == SNA_STATE_RESET)
		return sna_send_in_reset(send);
	if (send->shuts_down && conv->state != SNA_STATE_INITIALIZE)
		return sna_shutdown_normally(send);

	/* These two can be repeated until the buffers are full, and allocate under the lock. */
	if ((op == SNA_OP_SEND_ERROR || send->order.ps_header) &&
	    sna_memcg_is_overdrawn(conv->memcg))
		return -ENOMEM;
	if (send->from) {
		rc = sna_send_data(send);
		if (!rc && conv->end_rc)
			rc = conv->duplex ? sna_duplex_admit(conv) : sna_conv_take_end(conv);
		if (send->more)
			return rc;
	} else {
		rc = sna_send_admit(call, op);
	}
	return rc ?: sna_conv_issue(conv, &send->order) ?: sna_call_await(call);
}

/* These never wait, so they may pass a call that does. */
static bool sna_send_is_expedited(const struct sna_send *send)
{
	enum sna_op op = send->order.op;

	return !send->from && (op == SNA_OP_ABEND || op == SNA_OP_REQUEST_TO_SEND ||
			       op == SNA_OP_TEST_REQUEST_TO_SEND);
}

int sna_send_verb(struct sna_send *send)
{
	struct sna_call *call = &send->call;
	struct sna_conv *conv = call->conv;
	int rc;

	if (!sna_send_is_expedited(send)) {
		rc = sna_send_enter(call, send->order.op == SNA_OP_NONE);
		if (rc)
			return rc;
		rc = sna_send_order(send);
		call->ssk->writing = false;
	} else if (conv->state == SNA_STATE_RESET) {
		rc = sna_send_in_reset(send);
	} else {
		rc = sna_conv_check(conv, send->order.op) ?: sna_conv_issue(conv, &send->order);
	}
	if (!rc && (send->verb.verb == SNA_VERB_DEALLOCATE || send->verb.verb == SNA_VERB_REFUSE))
		call->ssk->deallocated = true;
	return rc;
}

/* An abend goes ahead even without the memory to record a new owner, as does a restarted call. */
int sna_send_begin(struct sna_send *send, struct sock *sk, bool nonblocking)
	__acquires(send)
{
	const struct sna_verb *verb = &send->verb;
	struct sna_call *call = &send->call;
	int err = sna_call_begin(call, sk, sock_sndtimeo(sk, nonblocking), true);
	int rc = sna_conv_resolve(call->conv, verb, &send->order);

	if (rc)
		return err ?: rc;
	sna_call_resume(call, sna_send_is_expedited(send) ? SNA_CALL_PASSING : SNA_CALL_SENDING,
			(u64)verb->flags << 32 | verb->type << 16 | verb->verb, send->from);
	if (call->resumed || (err == -ENOMEM && send->order.op == SNA_OP_ABEND))
		return SNA_RC_OK;
	return err;
}

static int sna_parse_verb(struct sna_verb *verb, struct msghdr *msg)
{
	struct cmsghdr *cmsg;
	bool found = false;

	for_each_cmsghdr(cmsg, msg) {
		if (!CMSG_OK(msg, cmsg) || cmsg->cmsg_level != SOL_SNA ||
		    cmsg->cmsg_type != SNA_CMSG_VERB || found ||
		    cmsg->cmsg_len != CMSG_LEN(sizeof(*verb)))
			return -EINVAL;
		memcpy(verb, CMSG_DATA(cmsg), sizeof(*verb));
		found = true;
	}
	return 0;
}

/* sendmmsg() gives every message its flags, and all but the last MSG_BATCH as well. */
static int sna_parse_fin(struct sna_verb *verb, const struct sna_conv *conv, int flags)
{
	if ((flags & (MSG_FIN | MSG_BATCH)) != MSG_FIN)
		return 0;
	if (verb->verb != SNA_VERB_SEND_DATA || verb->type || (flags & MSG_MORE))
		return -EINVAL;
	/* After a short count io_uring would report that, and not the wait for a confirmation. */
	if ((flags & MSG_WAITALL) && READ_ONCE(conv->sync_level) == SNA_SYNC_CONFIRM)
		return -EINVAL;
	verb->verb = SNA_VERB_DEALLOCATE;
	verb->type = SNA_DEALLOC_SYNC_LEVEL;
	return 0;
}

/*
 * Success is written too, since a restart or io_uring may have left an earlier
 * try's failure there. A request to send that cannot be told stays for the next call.
 */
static void sna_put_result(const struct sna_send *send, const struct sna_result *result)
{
	struct sna_conv *conv = send->call.conv;

	if (!send->verb.result)
		return;
	if (copy_to_user(u64_to_user_ptr(send->verb.result), result, sizeof(*result)) &&
	    (result->flags & SNA_F_REQUEST_TO_SEND)) {
		sna_conv_lock(conv);
		conv->rx.request_to_send = true;
		sna_conv_unlock(conv);
	}
}

static bool sna_send_takes_request(const struct sna_send *send)
{
	if (send->verb.verb == SNA_VERB_TEST_REQUEST_TO_SEND)
		return true;
	return send->verb.result && (send->from || (BIT(send->verb.verb) & SNA_VERBS_REPORTING));
}

/* Errors after which the data that was accepted still counts */
static bool sna_leaves_short_count(int rc)
{
	if (rc < 0)
		return rc != -EPIPE && rc != -ERESTARTNOINTR;
	return rc == SNA_RC_PARAMETER_CHECK || rc == SNA_RC_STATE_CHECK;
}

int sna_sendmsg(struct socket *sock, struct msghdr *msg, size_t len)
{
	struct sna_conv *conv = sna_sk(sock->sk)->conv;
	struct sna_result result = {};
	bool series = sna_send_may_be_series(sna_sk(sock->sk), msg);
	bool stayed = series && sna_stayed_in_kernel();
	struct sna_send send = {};
	size_t sent;
	int rc;

	if (msg->msg_flags & MSG_OOB)
		return sna_send_expedited(sock->sk, msg, len);
	rc = sna_parse_verb(&send.verb, msg);
	if (rc)
		return rc;
	/* After a short count io_uring would send the rest without the verb, and report success. */
	if (msg->msg_controllen && (msg->msg_flags & MSG_WAITALL))
		return -EINVAL;
	if (len || send.verb.verb == SNA_VERB_SEND_DATA)
		send.verb.flags |= SNA_VERB_F_DATA;
	rc = sna_parse_fin(&send.verb, conv, msg->msg_flags);
	if (rc)
		return rc;
	if (send.verb.flags & SNA_VERB_F_DATA)
		send.from = &msg->msg_iter;
	/* sendfile() promises more until it meets the end of its file, and then sends nothing. */
	send.more = send.verb.verb == SNA_VERB_SEND_DATA && (msg->msg_flags & MSG_MORE) &&
		    user_backed_iter(&msg->msg_iter);

	len = iov_iter_count(&msg->msg_iter);
	rc = sna_send_begin(&send, sock->sk, msg->msg_flags & MSG_DONTWAIT);
	if (series)
		sna_series_begin_send(&send.call, msg, stayed);
	rc = rc ?: sna_send_verb(&send);
	sent = len - iov_iter_count(&msg->msg_iter);
	send.call.progress.bytes = sent;
	if (unlikely(send.call.signal) && sna_msg_can_restart(msg))
		rc = sna_call_suspend(&send.call, rc, send.from);
	if (sent && sent < len && sna_leaves_short_count(rc))
		rc = SNA_RC_OK;
	if (series)
		sna_series_end_send(&send.call, msg, rc);

	sna_call_result(&send.call, rc, &result);
	if (!rc && conv->rx.request_to_send && sna_send_takes_request(&send)) {
		result.flags |= SNA_F_REQUEST_TO_SEND;
		conv->rx.request_to_send = false;
	}
	if (!rc && conv->sync.mixed &&
	    (send.order.op == SNA_OP_COMMIT || send.order.op == SNA_OP_NONE))
		result.flags |= SNA_F_MIXED;
	rc = sna_call_end(&send.call, rc);

	sna_put_result(&send, &result);
	if (rc == -EPIPE && !(msg->msg_flags & MSG_NOSIGNAL))
		send_sig(SIGPIPE, current, 0);
	return rc ?: sent;
}
