// SPDX-License-Identifier: GPL-2.0
/* shutdown() passes the turn, or deallocates and says truly whether the end was normal. */
#include "socket/send.h"

/* Unlike the architecture's FLUSH, shutdown() does not hide a failure that is known. */
static int sna_shutdown_hear(struct sna_call *call)
{
	struct sna_conv *conv = call->conv;

	if (conv->duplex)
		return sna_conv_check(conv, SNA_OP_SEND_DATA) ? SNA_RC_OK : sna_duplex_admit(conv);
	if (!sna_conv_is_sending(conv) || conv->unit.phase ||
	    !(conv->tx.refused || conv->rx.errors || conv->end_rc))
		return SNA_RC_OK;
	return sna_send_admit(call, SNA_OP_SEND_DATA);
}

/* The call has entered, and the conversation is allocated and not over. */
int sna_shutdown_normally(struct sna_send *send)
{
	struct sna_call *call = &send->call;
	struct sna_conv *conv = call->conv;
	enum sna_op op = send->order.op;
	int rc;

	if (conv->options.exact) {
		rc = sna_conv_check(conv, op) ?: sna_shutdown_hear(call) ?:
		     sna_conv_issue(conv, &send->order) ?: sna_call_await(call);
		return rc || conv->state != SNA_STATE_RESET ? rc : sna_conv_deallocate_rc(conv, op);
	}
	/* Only in full duplex can one be left by now, and it counts as unread. */
	if (sna_sock_owes_error(call->ssk)) {
		sna_sock_abend(call->ssk, SNA_CAUSE_CLOSE);
		return SNA_RC_CANCELLED;
	}
	rc = sna_shutdown_hear(call);
	/* In full duplex a failure has ended only our direction. */
	if (rc && conv->duplex)
		sna_conv_close(conv, send->verb.type, SNA_CAUSE_CLOSE);
	return rc ?: sna_conv_deallocate(conv, op) ?: sna_call_await(call);
}

static int sna_shutdown_both_ways(struct sna_send *send)
{
	struct sna_sock *ssk = send->call.ssk;
	struct sna_conv *conv = ssk->conv;

	/* A write that is still under way makes the end an abnormal one. */
	if (sna_sock_is_writing(ssk) && !send->call.resumed && !conv->options.exact &&
	    !sna_conv_is_deallocating(conv) && send->order.op != SNA_OP_ABEND) {
		sna_sock_abend(ssk, SNA_CAUSE_CLOSE);
		return conv->end_rc ?: SNA_RC_CANCELLED;
	}
	send->shuts_down = true;
	return sna_send_verb(send);
}

/* On a plain socket without the turn this does nothing. */
static int sna_shutdown_one_way(struct sna_send *send)
{
	struct sna_sock *ssk = send->call.ssk;
	struct sna_conv *conv = ssk->conv;
	int rc;

	if (conv->options.exact || conv->pending || ssk->writing)
		return sna_send_verb(send);
	rc = sna_call_collect(&send->call);
	if (rc)
		return rc;
	ssk->write_wanted = NULL;
	sna_plain_settle(ssk);
	if (sna_conv_check(conv, SNA_OP_SEND_DATA) && conv->state != SNA_STATE_RESET &&
	    conv->state != SNA_STATE_INITIALIZE)
		return SNA_RC_OK;
	return sna_send_verb(send);
}

int sna_shutdown(struct socket *sock, int how)
{
	struct sna_sock *ssk = sna_sk(sock->sk);
	struct sna_result result = {};
	struct sna_send send = {};
	int rc;

	if (how != SHUT_WR && how != SHUT_RDWR && how != SHUT_RD)
		return -EINVAL;
	if (READ_ONCE(ssk->sk.sk_state) == TCP_LISTEN) {
		sna_stop_listening(ssk);
		return 0;
	}
	if (how == SHUT_RD)
		return -EOPNOTSUPP;

	if (how == SHUT_RDWR)
		send.verb = (struct sna_verb){ SNA_VERB_DEALLOCATE,
					       READ_ONCE(ssk->conv->options.dealloc_type) };
	else if (READ_ONCE(ssk->conv->duplex))
		send.verb = (struct sna_verb){ SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH };
	else
		send.verb = (struct sna_verb){ SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH };
	rc = sna_send_begin(&send, sock->sk, sock->file->f_flags & O_NONBLOCK);
	if (!rc)
		rc = how == SHUT_WR ? sna_shutdown_one_way(&send) : sna_shutdown_both_ways(&send);
	rc = sna_call_suspend(&send.call, rc, NULL);
	sna_call_result(&send.call, rc, &result);
	return sna_call_end(&send.call, rc);
}
