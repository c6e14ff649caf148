// SPDX-License-Identifier: GPL-2.0
/*
 * For sendmmsg(), recvmmsg(), splice() and io_uring the kernel makes a series of
 * calls before the program sees the first. A later one must not confirm or pass
 * the turn for the program, and the error that ends a series may be thrown away.
 *
 * No flag marks those calls. But the way back to user space clears a thread's
 * TIF_NOTIFY_RESUME, so a call that finds it as the one before left it continues
 * a series. The scheduler sets that bit too, so a wrong guess must do no more
 * than repeat an error or give EAGAIN.
 */
#include <linux/compat.h>
#include <linux/uio.h>

#include "socket/sock.h"

static void sna_series_may_go_on(struct sna_series *series)
{
	series->thread = task_pid_nr(current);
	set_thread_flag(TIF_NOTIFY_RESUME);
}

/* Take the marks that the call before left. Returns true if io_uring has come for the rest. */
static bool sna_series_take(struct sna_call *call, struct sna_series *series, int flags,
			    bool stayed)
{
	bool completes = series->falls_short && (flags & MSG_WAITALL);

	call->continues = stayed && series->thread == task_pid_nr(current);
	series->calls = call->continues ? min_t(int, series->calls + 1, U16_MAX) : 1;
	series->thread = 0;
	return completes;
}

/* io_uring tries again after a short count and after EAGAIN, and other calls can come between. */
static void sna_series_note_rest(struct sna_series *series, const struct msghdr *msg, int flags,
				 int rc)
{
	if ((flags & MSG_WAITALL) && rc != -EAGAIN)
		series->falls_short = !rc && iov_iter_count(&msg->msg_iter);
}

/* The caller reports the earlier progress instead, so the next verb has to tell. */
static void sna_series_keep_error(struct sna_call *call, int rc)
{
	if (rc > 0 && sna_rc_errno(rc) == EREMOTEIO)
		WRITE_ONCE(call->ssk->sk.sk_err, EREMOTEIO);
}

void sna_series_begin_send(struct sna_call *call, const struct msghdr *msg, bool stayed)
{
	if (sna_series_take(call, &call->ssk->sends, msg->msg_flags, stayed))
		call->continues = true;
}

static bool sna_send_may_go_on(const struct msghdr *msg)
{
	if (user_backed_iter(&msg->msg_iter))
		return msg->msg_flags & MSG_BATCH;
	return (msg->msg_flags & SNA_SPLICE_MORE) || iov_iter_count(&msg->msg_iter);
}

void sna_series_end_send(struct sna_call *call, struct msghdr *msg, int rc)
{
	struct sna_series *sends = &call->ssk->sends;

	sna_series_note_rest(sends, msg, msg->msg_flags, rc);
	if (!rc && sna_send_may_go_on(msg))
		sna_series_may_go_on(sends);
	if (!call->continues)
		return;
	sna_series_keep_error(call, rc);
	/* sendmmsg() counts this message as not sent, so its caller will offer it again. */
	if (rc == SNA_RC_INCOMPLETE && user_backed_iter(&msg->msg_iter))
		sna_restart_prepare(call, rc, &msg->msg_iter);
}

void sna_series_begin_receive(struct sna_call *call, const struct msghdr *msg, int flags,
			      bool stayed)
{
	struct sna_sock *ssk = call->ssk;
	bool from_ring = sna_msg_is_io_uring(msg);

	/* With EAGAIN io_uring would try again, and keep what it has from the program. */
	if (sna_series_take(call, &ssk->receives, flags, stayed) && from_ring)
		call->ahead = -EINTR;
	/* A program that may block is not ready for a wrong guess, unless it asked for several. */
	else if (call->continues && (call->nonblocking || sna_recvmmsg_length()))
		call->ahead = -EAGAIN;
	/* A multishot receive stays on the wait queue for as long as it is armed. */
	else if (from_ring && ssk->multishot && waitqueue_active(sk_sleep(&ssk->sk)))
		call->ahead = -EAGAIN;
}

/* Might the kernel make another call straight after this one, which has succeeded? */
static bool sna_receive_may_go_on(const struct sna_call *call, const struct msghdr *msg)
{
	const struct sna_conv *conv = call->conv;

	/* An exact program is told of each status, and only after one can a Receive act. */
	if (conv->options.exact && conv->state == SNA_STATE_RECEIVE)
		return false;
	if (sna_msg_is_io_uring(msg))
		return true;
	/* A 32-bit program's calls have numbers of their own, so any may be recvmmsg(). */
	return call->ssk->receives.calls < sna_recvmmsg_length() || in_compat_syscall();
}

/* Returns what the call is to report in place of @rc. */
int sna_series_end_receive(struct sna_call *call, const struct msghdr *msg, int flags, int rc)
{
	struct sna_series *receives = &call->ssk->receives;

	if (call->ahead == -EINTR && !call->conv->options.exact)
		sna_series_keep_error(call, rc);
	/* recvmmsg() would keep any other errno for the next call, even a request for a restart. */
	if (rc < 0 && call->ahead && call->signal)
		return -EAGAIN;
	if (sna_msg_is_io_uring(msg))
		sna_series_note_rest(receives, msg, flags, rc);
	if (!rc && sna_receive_may_go_on(call, msg))
		sna_series_may_go_on(receives);
	return rc;
}

/* A receive that reads ahead would now have to act. Returns its errno. */
int sna_series_hold_back(struct sna_call *call)
{
	struct sna_sock *ssk = call->ssk;

	call->timeo = 0;
	ssk->held_back = true;
	/* A new edge brings back a program that we took for a series, or that waits for one. */
	if (!ssk->multishot)
		ssk->shown = 0;
	return call->ahead;
}

/* A multishot receive shows itself only when it starts to wait. */
void sna_series_on_poll(struct sna_sock *ssk, poll_table *wait)
{
	__poll_t events = poll_requested_events(wait);

	if (!poll_does_not_wait(wait) && (events & ~EPOLLONESHOT) == SNA_RING_RECEIVE_EVENTS)
		ssk->multishot = !(events & EPOLLONESHOT);
}
