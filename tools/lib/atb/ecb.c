// SPDX-License-Identifier: LGPL-2.1-or-later
/* Event control blocks. Waiters sleep on one count of posts, so any list can be waited on. */
#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include <sna/atbpbc.h>

#include "atb.h"

#define NS_PER_MS	1000000

static unsigned int posts;

/* The header says void, but COBOL stores a function's result in RETURN-CODE, its exit status. */
int post_entry(void *ecb, int code) __asm__("atb_post");

/* It takes no lock, so a signal handler may call it. */
int post_entry(void *ecb, int code)
{
	int err = errno;

	__atomic_store_n((int *)ecb, ATB_ECB_POSTED | (code & ATB_ECB_CODE), __ATOMIC_SEQ_CST);
	__atomic_add_fetch(&posts, 1, __ATOMIC_SEQ_CST);
	syscall(SYS_futex, &posts, FUTEX_WAKE_PRIVATE, INT_MAX);
	errno = err;
	return 0;
}

/* With a negative @ms, for as long as it takes */
static void await_post(unsigned int seen, long long ms)
{
	/* The system call's own layout, whatever time_t is */
	const long limit[] = { ms / MS_PER_SECOND, ms % MS_PER_SECOND * NS_PER_MS };

	syscall(SYS_futex, &posts, FUTEX_WAIT_PRIVATE, seen, ms < 0 ? NULL : limit);
}

static long long now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (long long)now.tv_sec * MS_PER_SECOND + now.tv_nsec / NS_PER_MS;
}

static int find_posted(void *const *ecbs, int count)
{
	for (int i = 0; i < count; i++)
		if (ecbs[i] && (__atomic_load_n((int *)ecbs[i], __ATOMIC_SEQ_CST) & ATB_ECB_POSTED))
			return i;
	return -1;
}

int atb_wait(void *const *ecbs, int count, int timeout_ms)
{
	long long deadline = now_ms() + timeout_ms;
	int index;

	if (!ecbs || count < 1) {
		errno = EINVAL;
		return -1;
	}
	for (;;) {
		unsigned int seen = __atomic_load_n(&posts, __ATOMIC_SEQ_CST);
		long long left = deadline - now_ms();

		index = find_posted(ecbs, count);
		if (index >= 0)
			return index;
		if (timeout_ms >= 0 && left <= 0)
			break;
		await_post(seen, left);
	}
	if (timeout_ms)
		core_catch_up();
	index = find_posted(ecbs, count);
	if (index < 0)
		errno = ETIMEDOUT;
	return index;
}
