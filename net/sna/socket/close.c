// SPDX-License-Identifier: GPL-2.0
/*
 * What becomes of a conversation that its program leaves open. A normal end is
 * stated, never assumed: runtimes close sockets while they unwind from an error,
 * and tools close their output before they exit with a failure.
 */
#include "socket/sock.h"

/* A sync point that a manager is taking comes first. */
void sna_sock_abend(struct sna_sock *ssk, enum sna_cause cause)
{
	struct sna_conv *conv = ssk->conv;

	if (conv->managed) {
		ssk->doomed = true;
		ssk->doom = cause;
	} else if (conv->state != SNA_STATE_RESET && conv->begun) {
		sna_conv_abend(conv, SNA_SENSE_ABEND_SVC, cause);
	}
}

/* The type of abend that the program has asked its close to be, or 0 */
static int sna_abend_type(const struct sna_sock *ssk)
{
	int type = ssk->conv->options.dealloc_type;

	if (type >= SNA_DEALLOC_ABEND_PROG)
		return type;
	if (sock_flag(&ssk->sk, SOCK_LINGER) && !ssk->sk.sk_lingertime)
		return SNA_DEALLOC_ABEND_PROG;
	return 0;
}

/* The kernel drops a descriptor that it cannot deliver, and that looks like a close. */
static bool sna_closer_had_it(const struct sna_sock *ssk)
{
	return !ssk->adrift || ssk->released_by == task_tgid(current);
}

static void sna_close_by_program(struct sna_sock *ssk)
{
	struct sna_conv *conv = ssk->conv;
	int abend_type = sna_abend_type(ssk);

	if (abend_type)
		sna_conv_close(conv, abend_type, SNA_CAUSE_CLOSE);
	else if (sna_sock_owes_error(ssk))
		sna_sock_abend(ssk, SNA_CAUSE_CLOSE);
	else if (conv->options.end_is_stated && sna_closer_had_it(ssk))
		sna_conv_close(conv, conv->options.dealloc_type, SNA_CAUSE_CLOSE);
	else if (sna_conv_is_deallocating(conv))
		sna_conv_close(conv, SNA_DEALLOC_SYNC_LEVEL, SNA_CAUSE_CLOSE);
	else
		sna_sock_abend(ssk, conv->options.end_is_stated ?
			       SNA_CAUSE_CLOSE : SNA_CAUSE_UNSTATED);
}

/* The last reference to the socket has gone. */
void sna_sock_close(struct sna_sock *ssk, enum sna_closer closer)
{
	enum sna_cause cause = closer == SNA_CLOSER_DEATH ? SNA_CAUSE_DEATH : SNA_CAUSE_CLOSE;
	struct sna_conv *conv = ssk->conv;

	if (conv->unclaimed)
		sna_conv_refuse(conv, SNA_SENSE_TP_NO_RETRY, cause);
	else if (closer == SNA_CLOSER_DEATH)
		sna_sock_abend(ssk, cause);
	else if (closer == SNA_CLOSER_KERNEL && !sna_conv_is_deallocating(conv))
		sna_sock_abend(ssk, cause);
	sna_restarts_cut_off(ssk, NULL);
	if (conv->begun && conv->state != SNA_STATE_RESET)
		sna_close_by_program(ssk);
	sna_conv_stop_awaiting(conv);
}

/* Unless @abnormal, whoever asks states that the program has completed. False if it was over. */
bool sna_sock_clean_up(struct sna_sock *ssk, u64 id, bool abnormal)
{
	struct sna_conv *conv = ssk->conv;

	if (!conv->begun || conv->state == SNA_STATE_RESET || (id && id != conv->id))
		return false;
	if (abnormal || sna_sock_is_writing(ssk) || ssk->reading || conv->pending ||
	    conv->managed || sna_sock_owes_error(ssk))
		sna_sock_abend(ssk, SNA_CAUSE_CLEANUP);
	else
		sna_conv_close(conv, sna_abend_type(ssk) ?: SNA_DEALLOC_SYNC_LEVEL,
			       SNA_CAUSE_CLEANUP);
	return true;
}
