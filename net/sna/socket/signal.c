// SPDX-License-Identifier: GPL-2.0
/*
 * A call that has taken effect must say so if the program is to see it return,
 * and must go on if the program is not. Only the pending signals tell which.
 */
#include <linux/sched/signal.h>

#include "socket/sock.h"

static enum sna_signal sna_signal_effect(int number, const struct sigaction *action)
{
	bool ends_process = action->sa_handler == SIG_DFL &&
			    !siginmask(number, SIG_KERNEL_IGNORE_MASK | SIG_KERNEL_STOP_MASK);

	/* A debugger can still take a signal away, and a namespace's init ignores it. */
	if (ends_process && !current->ptrace && !(current->signal->flags & SIGNAL_UNKILLABLE))
		return SNA_SIGNAL_KILLS;
	if (action->sa_handler == SIG_DFL || action->sa_handler == SIG_IGN ||
	    (action->sa_flags & SA_RESTART))
		return SNA_SIGNAL_RESTARTS;
	return SNA_SIGNAL_INTERRUPTS;
}

/* signal_pending() is true, as it also is for a stop, the freezer and io_uring's own work. */
enum sna_signal sna_signal_pending(void)
{
	enum sna_signal effect = SNA_SIGNAL_RESTARTS;
	struct sighand_struct *sighand;
	sigset_t pending;
	int number;

	if (fatal_signal_pending(current))
		return SNA_SIGNAL_KILLS;
	/* These are in no system call that could be restarted. */
	if (current->flags & (PF_KTHREAD | PF_IO_WORKER))
		return SNA_SIGNAL_INTERRUPTS;
	if (!test_thread_flag(TIF_SIGPENDING))
		return effect;

	/* Only its own exec or exit replaces a thread's handlers. */
	sighand = rcu_dereference_protected(current->sighand, true);
	spin_lock_irq(&sighand->siglock);
	sigorsets(&pending, &current->pending.signal, &current->signal->shared_pending.signal);
	sigandnsets(&pending, &pending, &current->blocked);
	for (number = 1; number <= _NSIG; number++)
		if (sigismember(&pending, number))
			effect = max(effect,
				     sna_signal_effect(number, &sighand->action[number - 1].sa));
	spin_unlock_irq(&sighand->siglock);
	return effect;
}
