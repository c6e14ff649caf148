// SPDX-License-Identifier: GPL-2.0
/* Readiness, and waking those who wait for it. */
#include <linux/poll.h>

#include "socket/sock.h"

/* Pollers pass over a wake-up for an event that they did not ask for, and none asks for this. */
#define SNA_WAKE_SLEEPERS	EPOLLMSG

/* SO_ERROR clears sk_err, but the end is sticky: it is put back at every chance. */
void sna_sock_show_end(struct sna_conv *conv)
{
	if (sna_conv_end_shows(conv) && conv->end_rc != SNA_RC_DEALLOCATED_NORMAL)
		WRITE_ONCE(conv->sk->sk_err, sna_rc_errno(conv->end_rc));
}

/* In Receive state: would a read of any size act? */
bool sna_sock_is_readable(const struct sna_conv *conv)
{
	return sna_conv_is_readable(conv, sna_conv_takes_pieces(conv) ?
				    sna_sock_low_water(conv) : SIZE_MAX);
}

static __poll_t sna_exact_poll(const struct sna_conv *conv)
{
	__poll_t mask = 0;

	if (sna_sock_is_readable(conv))
		mask |= EPOLLIN;
	if (!sna_conv_has_turn(conv) || sna_conv_can_send(conv))
		mask |= EPOLLOUT;
	return mask;
}

static __poll_t sna_duplex_poll(const struct sna_conv *conv)
{
	__poll_t mask = conv->rx.ended ? EPOLLRDHUP : 0;

	if (sna_sock_is_readable(conv))
		mask |= EPOLLIN;
	if (conv->state == SNA_STATE_RECEIVE_ONLY || sna_conv_can_send(conv))
		mask |= EPOLLOUT;
	return mask;
}

static __poll_t sna_conv_poll(const struct sna_sock *ssk)
{
	const struct sna_conv *conv = ssk->conv;
	__poll_t mask = 0;

	if (READ_ONCE(ssk->sk.sk_err))
		mask |= EPOLLERR;
	if (sna_conv_end_shows(conv))
		return mask | EPOLLIN | EPOLLOUT | EPOLLRDHUP | EPOLLHUP;
	if (conv->rx.request_to_send)
		mask |= EPOLLPRI;
	if (conv->pending)
		return mask;
	if (conv->state == SNA_STATE_INITIALIZE)
		return mask | EPOLLOUT | EPOLLHUP;

	if (conv->end_rc)
		mask |= EPOLLRDHUP;
	if (ssk->completed)
		mask |= EPOLLOUT;
	if (ssk->held_back)
		mask |= EPOLLIN;
	if (conv->duplex)
		return mask | sna_duplex_poll(conv);
	return mask | (conv->options.exact ? sna_exact_poll(conv) : sna_plain_poll(ssk));
}

/* Nobody can ask not to be woken by an error or a hang-up, and the event comes after both. */
static __poll_t sna_forget_poll(const struct sna_conv *conv, __poll_t mask)
{
	if (!conv->sync.watches)
		return mask;
	return (mask & ~(EPOLLPRI | EPOLLERR | EPOLLHUP)) | (conv->unit.forget ? EPOLLPRI : 0);
}

static __poll_t sna_sock_readiness(const struct sna_sock *ssk)
{
	return sna_forget_poll(ssk->conv, sna_conv_poll(ssk) | sna_expedited_poll(ssk->conv));
}

/* Note what pollers and SIGIO know from now on. Returns the events that are new to them. */
__poll_t sna_sock_show(struct sna_sock *ssk)
{
	__poll_t known = ssk->shown;
	struct sock *sk = &ssk->sk;

	/* A poller that is missed here looks for itself, under our lock. */
	if (sock_flag(sk, SOCK_FASYNC) || (ssk->polled && waitqueue_active(sk_sleep(sk))))
		ssk->shown = sna_sock_readiness(ssk);
	else
		ssk->shown = 0;
	return ssk->shown & ~known;
}

/* Some pollers ask for the same by other names. */
static __poll_t sna_with_synonyms(__poll_t mask)
{
	return mask | (mask & EPOLLIN ? EPOLLRDNORM : 0) | (mask & EPOLLOUT ? EPOLLWRNORM : 0);
}

/* Our own sleepers look at every change, but an edge or a SIGIO has to bring news. */
static noinline void sna_sock_tell(struct sna_sock *ssk, bool arrival)
{
	struct sock *sk = &ssk->sk;
	__poll_t news;

	sna_sock_show_end(ssk->conv);
	news = sna_sock_show(ssk);
	/* Whoever passed the turn is about to sleep. Only a wake-up of one waiter can say so. */
	if (arrival && wq_has_single_sleeper(sk_sleep(sk)))
		wake_up_interruptible_sync(sk_sleep(sk));
	else if (arrival)
		wake_up_interruptible_all(sk_sleep(sk));
	else if (news || ssk->sleepers)
		__wake_up(sk_sleep(sk), TASK_INTERRUPTIBLE, 0,
			  poll_to_key(sna_with_synonyms(news) ?: SNA_WAKE_SLEEPERS));
	if (arrival || news)
		sk_wake_async(sk, SOCK_WAKE_IO, POLL_IN);
}

static void sna_sock_notify(struct sna_conv *conv, bool arrival)
{
	struct sock *sk = conv->sk;

	if (!sk)
		return;
	/* No barrier is needed: a waiter queues itself before it takes our lock, or under it. */
	if (conv->end_rc || waitqueue_active(sk_sleep(sk)) || sock_flag(sk, SOCK_FASYNC))
		sna_sock_tell(sna_sk(sk), arrival);
	else
		sna_sk(sk)->shown = 0;
}

void sna_sock_on_change(struct sna_conv *conv)
{
	sna_sock_notify(conv, false);
}

/* As with TCP, each arrival is an edge, even where the socket was readable before. */
void sna_sock_on_arrival(struct sna_conv *conv)
{
	sna_sock_notify(conv, true);
}

static __poll_t sna_sock_poll(struct sna_sock *ssk, poll_table *wait)
{
	__poll_t mask;

	sna_series_on_poll(ssk, wait);
	sna_conv_made_room(ssk->conv);	/* SO_RCVBUF may have been raised */
	sna_sock_show_end(ssk->conv);
	mask = sna_sock_readiness(ssk);

	/* A call that is under way may have yet to tell the other pollers. */
	ssk->shown = ssk->reading || ssk->writing ? ssk->shown & mask : mask;
	ssk->polled = true;
	return mask;
}

__poll_t sna_poll(struct file *file, struct socket *sock, poll_table *wait)
{
	struct sna_sock *ssk = sna_sk(sock->sk);
	__poll_t mask;

	sock_poll_wait(file, sock, wait);
	if (READ_ONCE(ssk->sk.sk_state) == TCP_LISTEN) {
		mask = READ_ONCE(ssk->sk.sk_ack_backlog) ? EPOLLIN : 0;
	} else {
		sna_conv_lock(ssk->conv);
		mask = sna_sock_poll(ssk, wait);
		sna_conv_unlock(ssk->conv);
	}
	return sna_with_synonyms(mask);
}
