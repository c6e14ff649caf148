// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Keeping a call's completion behind the call's return. The caller opens its gate with a plain
 * store, and the other thread looks for that in naps. A wake-up would be one more system call,
 * in which the woken thread, a debugger or a stop could hold the caller back.
 */
#include <poll.h>
#include <pthread.h>
#include <time.h>
#include <unistd.h>

#include "internal.h"

#define MS_PER_SECOND	1000
#define NS_PER_MS	1000000
#define NAP_US		50

long long now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (long long)now.tv_sec * MS_PER_SECOND + now.tv_nsec / NS_PER_MS;
}

/* Sleep between two looks at something that a running thread is about to do. */
void nap(void)
{
	usleep(NAP_US);
}

/* Until it opens the gate, the thread cannot be cancelled. */
void core_close_gate(struct core_gate *gate)
{
	gate->closed = true;
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &gate->cancel_state);
}

/* An entry point does this last, because the gate's memory may then go at any moment. */
void core_open_gate(struct core_gate *gate)
{
	pthread_setcancelstate(gate->cancel_state, NULL);
	gate->opened_at = now_ms();
	__atomic_store_n(&gate->closed, false, __ATOMIC_RELEASE);
}

/* Wait until it has been open for @quiet_ms, in which the program can take the call's result. */
void core_pass_gate(const struct core_gate *gate, int quiet_ms)
{
	long long left;

	while (__atomic_load_n(&gate->closed, __ATOMIC_ACQUIRE))
		nap();
	while ((left = gate->opened_at + quiet_ms - now_ms()) > 0)
		poll(NULL, 0, left);
}
