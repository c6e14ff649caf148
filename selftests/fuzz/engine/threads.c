// SPDX-License-Identifier: GPL-2.0
/*
 * Each system call runs on a stack of its own. It can be left there while it sleeps, or before
 * any lock or copy as if it had been preempted, and so other steps race with it.
 */
#include <sanitizer/common_interface_defs.h>
#include <ucontext.h>

#include "engine.h"

#define THREADS		4
#define STACK_SIZE	(2 * SZ_128K)
#define PREEMPTED_STEPS	2

/* Before a jump that it can see, AddressSanitizer forgets what it knows of the stack. */
#define UNWATCHED	__attribute__((__noinline__, no_sanitize("address")))

struct context {
	void *registers[5];
	const void *stack;
	size_t stack_size;
};

static struct thread {
	struct context context;
	enum { IDLE, RUNS, SLEEPS, LOCKS, PREEMPTED } doing;
	struct call call;
	const struct mutex *wanted;
	struct timer_list timeout;
	int steps_left;			/* It stays preempted for so many. */
	u8 stack[STACK_SIZE] __attribute__((aligned(16)));
	u8 room[DATA_MAX];
} threads[THREADS], *running;

static struct context scheduler;
static int chances_left;

#define for_each_thread(each)	\
	for (struct thread *(each) = threads; (each) < threads + THREADS; (each)++)

static UNWATCHED void jump_to(struct context *to)
{
	__sanitizer_start_switch_fiber(&(void *){ NULL }, to->stack, to->stack_size);
	__builtin_longjmp(to->registers, 1);
}

static UNWATCHED void switch_context(struct context *from, struct context *to)
{
	if (!__builtin_setjmp(from->registers))
		jump_to(to);
	__sanitizer_finish_switch_fiber(NULL, NULL, NULL);
}

static void yield(int doing)
{
	MUST(!spinlocks_held);
	running->doing = doing;
	switch_context(&running->context, &scheduler);
}

static void resume(struct thread *thread)
{
	struct task_struct *caller = current;

	running = thread;
	current = thread->call.task;
	thread->doing = RUNS;
	switch_context(&scheduler, &thread->context);
	running = NULL;
	current = caller;
}

static void thread_main(void)
{
	__sanitizer_finish_switch_fiber(NULL, &scheduler.stack, &scheduler.stack_size);
	for (;;) {
		yield(IDLE);
		running->call.make(&running->call);
		file_put(running->call.file);
		MUST(!current->mutexes_held);
	}
}

static void time_out(struct timer_list *timer)
{
	container_of(timer, struct thread, timeout)->call.task->woken = true;
}

static UNWATCHED void create(struct thread *thread)
{
	static ucontext_t first;

	thread->context = (struct context){ .stack = thread->stack, .stack_size = STACK_SIZE };
	timer_setup(&thread->timeout, time_out, 0);
	getcontext(&first);
	first.uc_stack = (stack_t){ .ss_sp = thread->stack, .ss_size = STACK_SIZE };
	makecontext(&first, thread_main, 0);
	running = thread;
	__sanitizer_start_switch_fiber(&(void *){ NULL }, thread->stack, STACK_SIZE);
	if (!__builtin_setjmp(scheduler.registers))
		setcontext(&first);
	__sanitizer_finish_switch_fiber(NULL, NULL, NULL);
	running = NULL;
}

void threads_init(void)
{
	for_each_thread(thread)
		create(thread);
}

static struct thread *idle_thread(void)
{
	for_each_thread(thread)
		if (thread->doing == IDLE)
			return thread;
	return NULL;
}

bool thread_is_free(void)
{
	return idle_thread();
}

void thread_start(const struct call *call)
{
	struct thread *thread = idle_thread();

	thread->call = *call;
	thread->call.room = thread->room;
	resume(thread);
}

long sleep_for(long timeout)
{
	unsigned long start = jiffies;

	MUST(running);
	if (timeout != MAX_SCHEDULE_TIMEOUT)
		mod_timer(&running->timeout, start + timeout);
	if (!current->woken && !signal_pending(current))
		yield(SLEEPS);
	current->woken = false;
	timer_delete(&running->timeout);
	if (timeout == MAX_SCHEDULE_TIMEOUT)
		return timeout;
	return max_t(long, timeout - (jiffies - start), 0);
}

/* Whichever call runs then is preempted. With 0, none is. */
void threads_preempt_after(int chances)
{
	chances_left = chances;
}

static bool runs_out(int *count)
{
	return *count && !--*count;
}

void may_be_preempted(void)
{
	spend_effort();
	if (!running || spinlocks_held ||
	    !(runs_out(&running->call.preemption) || runs_out(&chances_left)))
		return;
	trace("  call on %d is preempted\n", running->call.file->number);
	running->steps_left = PREEMPTED_STEPS;
	yield(PREEMPTED);
}

void may_fault(void)
{
	may_be_preempted();
}

/* A call that is to be preempted takes the slow way, as that has more chances. */
bool has_page_faults(void)
{
	return running && (running->call.preemption || chances_left);
}

static bool can_run(const struct thread *thread, bool even_if_preempted)
{
	switch (thread->doing) {
	case SLEEPS:
		return thread->call.task->woken;
	case LOCKS:
		return !thread->wanted->held;
	case PREEMPTED:
		return even_if_preempted || thread->steps_left < 0;
	default:
		return false;
	}
}

static bool run_one(bool even_if_preempted)
{
	for_each_thread(thread) {
		if (can_run(thread, even_if_preempted)) {
			resume(thread);
			return true;
		}
	}
	return false;
}

bool threads_run_one(void)
{
	return run_one(false);
}

void await_mutex(const struct mutex *mutex)
{
	may_be_preempted();
	while (mutex->held) {
		if (running) {
			running->wanted = mutex;
			yield(LOCKS);
		} else if (!run_one(true)) {
			report("nobody will release a mutex");
		}
	}
}

void threads_count_step(void)
{
	for_each_thread(thread)
		thread->steps_left -= thread->doing == PREEMPTED;
}

/* Such a thread may be reading under RCU. */
bool threads_are_preempted(void)
{
	for_each_thread(thread)
		if (thread->doing == PREEMPTED)
			return true;
	return false;
}

void threads_finish_preempted(void)
{
	for_each_thread(thread)
		thread->call.preemption = 0;
	while (run_one(true))
		;
	for_each_thread(thread)
		if (thread->doing == LOCKS)
			report("nobody will release a mutex");
}

static unsigned long pius_sent(void)
{
	return node_of(A)->stats->counts[SNA_STAT_PIUS_SENT] +
	       node_of(B)->stats->counts[SNA_STAT_PIUS_SENT];
}

/* Nothing is under way, so a call that is woken for no reason must just go back to sleep. */
void threads_check_wake_ups(void)
{
	unsigned long sent = pius_sent();

	for_each_thread(thread) {
		if (thread->doing != SLEEPS || timer_pending(&thread->timeout))
			continue;
		resume(thread);
		settle();
		if (thread->doing != SLEEPS || pius_sent() != sent)
			report("a call could go on, but was not woken");
	}
}
