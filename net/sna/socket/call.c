// SPDX-License-Identifier: GPL-2.0
/*
 * What every system call on a conversation shares: locks, waiting, and its
 * result, which inside is an SNA_RC_* code or a negative errno.
 */
#include <linux/sched/signal.h>

#include "socket/sock.h"

#define SNA_RESTART_PATROL	(HZ / 4L)

static const u8 rc_errnos[] = {
	[SNA_RC_ALLOCATE_NO_RETRY]	= EHOSTUNREACH,
	[SNA_RC_ALLOCATE_RETRY]		= EHOSTDOWN,
	[SNA_RC_CONV_TYPE_MISMATCH ... SNA_RC_TP_UNAVAILABLE_RETRY] = ECONNREFUSED,
	[SNA_RC_ABEND_PROG]		= ECONNRESET,
	[SNA_RC_DEALLOCATED_NORMAL]	= EPIPE,
	[SNA_RC_PARAMETER_ERROR]	= EINVAL,
	[SNA_RC_PROG_ERROR_NO_TRUNC ... SNA_RC_PROG_ERROR_TRUNC] = EREMOTEIO,
	[SNA_RC_PARAMETER_CHECK]	= EINVAL,
	[SNA_RC_STATE_CHECK]		= EBADFD,
	[SNA_RC_FAILURE_NO_RETRY]	= EPROTO,
	[SNA_RC_FAILURE_RETRY]		= ENETRESET,
	[SNA_RC_UNSUCCESSFUL]		= EAGAIN,
	[SNA_RC_ABEND_SVC]		= ECONNABORTED,
	[SNA_RC_ABEND_TIMER]		= ETIMEDOUT,
	[SNA_RC_SVC_ERROR_NO_TRUNC ... SNA_RC_SVC_ERROR_TRUNC] = EREMOTEIO,
	[SNA_RC_INCOMPLETE]		= EINPROGRESS,
	[SNA_RC_NOT_ACCEPTED]		= EALREADY,
	[SNA_RC_DUPLEX_NOT_SUPPORTED]	= ECONNREFUSED,
	[SNA_RC_ALLOCATION_ERROR]	= ECONNREFUSED,
	[SNA_RC_SECURITY_NOT_SUPPORTED]	= EKEYREJECTED,
	[SNA_RC_CANCELLED]		= ECANCELED,
	[SNA_RC_TAKE_BACKOUT]		= EREMOTEIO,
};

int sna_rc_errno(u8 rc)
{
	return rc_errnos[rc];
}

/* The return code that goes with an errno which says more than a code could */
static u8 sna_call_rc(const struct sna_call *call, int rc)
{
	if (rc >= 0)
		return rc;
	switch (rc) {
	case -EAGAIN:
	case -EINTR:
	case -ERESTARTSYS:
	case -ENODATA:
		return SNA_RC_UNSUCCESSFUL;
	case -ERESTARTNOINTR:
		return SNA_RC_INCOMPLETE;
	case -EALREADY:
		return SNA_RC_NOT_ACCEPTED;
	case -EDQUOT:
		return SNA_RC_ALLOCATE_RETRY;
	case -EACCES:
	case -EAFNOSUPPORT:
	case -ENAMETOOLONG:
		return SNA_RC_PARAMETER_ERROR;
	case -EFAULT:
	case -EPIPE:
		return SNA_RC_PARAMETER_CHECK;
	case -EDEADLK:
	case -EISCONN:
		return SNA_RC_STATE_CHECK;
	case -ENOTCONN:
		return call->conv->state == SNA_STATE_RESET ?
			SNA_RC_PARAMETER_CHECK : SNA_RC_STATE_CHECK;
	default:
		return SNA_RC_PRODUCT_ERROR;
	}
}

/* @call is zeroed. Whatever this returns, sna_call_end() must follow. */
int sna_call_begin(struct sna_call *call, struct sock *sk, long timeo, bool owns)
	__acquires(call)
{
	struct sna_sock *ssk = sna_sk(sk);
	int err = 0;

	call->ssk = ssk;
	call->conv = ssk->conv;
	call->timeo = timeo;
	call->nonblocking = !timeo;
	mutex_lock(&ssk->lock);
	if (sk->sk_state == TCP_LISTEN)
		err = -ENOTCONN;
	else if (owns && (ssk->manager || READ_ONCE(call->conv->owner) != task_tgid(current)))
		err = sna_owner_claim(ssk);
	if (unlikely(ssk->writer))
		sna_writer_check(ssk);
	sna_conv_lock(call->conv);
	/* Nothing tells us when O_ASYNC is set, and what was true by then is no news. */
	if (unlikely(sock_flag(sk, SOCK_FASYNC)) && !ssk->shown)
		sna_sock_show(ssk);
	if (owns)
		ssk->held_back = false;
	call->owns = owns && !err && !ssk->manager;
	return err;
}

/* Returns 0 or a negative errno. */
int sna_call_end(struct sna_call *call, int rc)
	__releases(call)
{
	struct sna_conv *conv = call->conv;

	if (rc == SNA_RC_STATE_CHECK && conv->state == SNA_STATE_INITIALIZE)
		rc = -ENOTCONN;

	/* Another holder may have become the owner, and would never learn what was left undone. */
	if (unlikely(call->signal == SNA_SIGNAL_KILLS || fatal_signal_pending(current)) &&
	    call->owns)
		sna_owner_cut_off(call->ssk);

	sna_sock_on_change(conv);
	sna_conv_unlock(conv);
	mutex_unlock(&call->ssk->lock);
	return rc < 0 ? rc : -sna_rc_errno(rc);
}

/* Note a verb's result for SNA_STATUS, and describe it. */
void sna_call_result(struct sna_call *call, int rc, struct sna_result *result)
{
	struct sna_conv *conv = call->conv;

	conv->rc = sna_call_rc(call, rc);
	result->rc = sna_conv_code(conv, conv->rc);
	result->state = conv->state;
	if (conv->rc == (conv->end_rc ?: conv->tx.cut_rc))
		result->sense = conv->end_rc ? conv->end_sense : conv->tx.cut_sense;
	else if (sna_rc_errno(conv->rc) == EREMOTEIO)
		result->sense = conv->sense;
	if (conv->pending)
		result->flags |= SNA_F_IN_PROGRESS;
	if (conv->rx.expedited)
		result->flags |= SNA_F_EXPEDITED;
}

/* Sleep until something changes. Returns 0 or a negative errno. */
int sna_call_wait(struct sna_call *call)
	__must_hold(call)
{
	DEFINE_WAIT_FUNC(wait, woken_wake_function);
	struct sna_sock *ssk = call->ssk;
	long nap = call->timeo, left;

	if (!call->timeo)
		return -EAGAIN;
	if (signal_pending(current)) {
		call->signal = sna_signal_pending();
		return sock_intr_errno(call->timeo);
	}

	/* Nothing tells us when a thread ends in a signal handler, as a cancelled one does. */
	if (unlikely(!list_empty(&ssk->restarts)))
		nap = min(nap, SNA_RESTART_PATROL);
	ssk->sleepers++;
	add_wait_queue(sk_sleep(&ssk->sk), &wait);
	sna_conv_unlock(call->conv);
	mutex_unlock(&ssk->lock);

	/* A local partner that we have just woken may answer before we need to sleep. */
	cond_resched();
	left = wait_woken(&wait, TASK_INTERRUPTIBLE, nap);
	if (call->timeo != MAX_SCHEDULE_TIMEOUT)
		call->timeo -= nap - left;

	remove_wait_queue(sk_sleep(&ssk->sk), &wait);
	mutex_lock(&ssk->lock);
	sna_conv_lock(call->conv);
	ssk->sleepers--;
	if (unlikely(!list_empty(&ssk->restarts)))
		sna_restarts_reap(ssk);
	return 0;
}

void sna_sock_on_complete(struct sna_conv *conv)
{
	if (!conv->sk)
		return;
	sna_sk(conv->sk)->completed = true;
	sna_sk(conv->sk)->outcome = conv->rc;
	WRITE_ONCE(conv->sk->sk_err, sna_rc_errno(conv->rc));
	sna_sock_on_change(conv);
}

/* The partner's Send_Error that a series of calls did not pass on, unless SO_ERROR has told it */
int sna_call_collect_error(struct sna_call *call)
{
	if (likely(!sna_sock_owes_error(call->ssk)) || !sock_error(&call->ssk->sk))
		return SNA_RC_OK;
	return call->conv->rx.taken_rc;
}

/* The failure of a verb that its call left in progress, unless SO_ERROR has told it. */
int sna_call_collect(struct sna_call *call)
{
	struct sna_sock *ssk = call->ssk;

	/* In full duplex only Receive reports a Send_Error. */
	if (!ssk->completed)
		return call->conv->duplex ? SNA_RC_OK : sna_call_collect_error(call);
	ssk->completed = false;
	return sock_error(&ssk->sk) ? ssk->outcome : SNA_RC_OK;
}

/* The result of the verb that was just accepted. It cannot be taken back. */
int sna_call_await(struct sna_call *call)
	__must_hold(call)
{
	struct sna_sock *ssk = call->ssk;

	call->progress.awaits = true;
	/* On loopback the answer may be there as soon as the request has left. */
	if (call->conv->pending) {
		sna_conv_unlock(call->conv);
		sna_conv_lock(call->conv);
	}
	while (call->conv->pending)
		if (sna_call_wait(call))
			return SNA_RC_INCOMPLETE;
	if (!ssk->completed)
		return SNA_RC_OK;
	sna_call_collect(call);
	return ssk->outcome;
}
