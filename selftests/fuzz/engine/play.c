// SPDX-License-Identifier: GPL-2.0
/* The course of one input. With TRACE set in the environment, each step and frame is printed. */
#include <stdarg.h>
#include <stdlib.h>

#include "engine.h"

/* Effort is counted in locks taken. After the first figure the rest of an input is ignored. */
#define EFFORT_ENOUGH	3000
#define EFFORT_LIVELOCK	1000000

/* A step whose byte has both of these bits leaves frames in flight, and work undone. */
#define HASTY		0xc0
#define CHOICES		64
#define TIMERS_MAX	12

struct input *in;
struct task_struct worker = { .signal = &worker.own_signal, .flags = PF_KTHREAD };
bool tracing;

static const struct step *choices[CHOICES];
static unsigned long effort;
static u8 randomness;

void report(const char *format, ...)
{
	va_list args;

	fputs("FAULT: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	abort();
}

/* Challenges must differ from each other, and no byte may look uninitialised. */
u8 random_byte(void)
{
	return ++randomness % 127 + 1;
}

/* Unlike a timeout, this does not depend on the machine's load. */
void spend_effort(void)
{
	if (++effort > EFFORT_LIVELOCK)
		report("the nodes never come to rest");
}

void trace_bytes(const u8 *bytes, size_t len)
{
	for (size_t i = 0; tracing && i < len; i++)
		trace(" %02x", bytes[i]);
	trace("\n");
}

void take_bytes(void *to, size_t len)
{
	for (u8 *next = to; len--; next++)
		*next = byte(in);
}

static void end_move(void)
{
	MUST(!spinlocks_held && !worker.mutexes_held);
	current = &worker;
	if (!threads_are_preempted())
		heap_end_grace_period();
}

static bool run_some_work(void)
{
	struct work_struct *work = pending_work(0);

	if (work)
		run_work(work);
	return work;
}

void settle(void)
{
	do {
		end_move();
		spend_effort();
	} while (run_some_work() || threads_run_one() || wire_deliver(A) || wire_deliver(B));
}

static void run_timers(unsigned long until, int count)
{
	while (first_timer() && time_after_eq(until, first_timer()->expires)) {
		if (!count--)
			return;
		run_timer(first_timer());
		settle();
	}
	jiffies = until;
}

void let_time_pass(void)
{
	static const int ms[] = { 2, 60, 1100, 6000, 31000, 61000, 121000, 301000 };

	run_timers(jiffies + PICK(in, ms), TIMERS_MAX);
}

/* Whatever a partner does or fails to do, a closed conversation must let go of the module. */
static void check_lingering(long users_at_rest)
{
	unsigned long deadline = jiffies + 3600 * HZ;

	while (module_users != users_at_rest) {
		if (!first_timer() || time_before(deadline, jiffies))
			report("a closed conversation lingers");
		run_timer(first_timer());
		settle();
	}
}

/* This is the form that a seed has, so a trace can be made one. */
static void trace_step(const char *manner, const char *name, const u8 *arguments)
{
	trace("\t%s%s", manner, name);
	trace_bytes(arguments, in->next - arguments);
}

static void take_step(void)
{
	u8 choice = byte(in);
	const u8 *arguments = in->next;

	choices[choice % CHOICES]->take();
	trace_step(choice >= HASTY ? "hasty " : "", choices[choice % CHOICES]->name, arguments);
	end_move();
	threads_count_step();
	if (choice < HASTY)
		settle();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
	long users_at_rest;

	in = &(struct input){ data, len };
	current = &worker;
	effort = 0;
	jiffies = 0;
	randomness = 0;
	memory_start();
	judge_start();
	processes_start();
	nodes_start();
	trace_step("", "configure", data);
	users_at_rest = module_users;

	while (in->left && effort < EFFORT_ENOUGH)
		take_step();
	in->left = 0;

	trace("  the input ends\n");
	threads_finish_preempted();
	for_each_side(side)
		sna_link_relieve(links[side]);
	settle();
	threads_check_wake_ups();
	processes_end();
	settle();
	check_lingering(users_at_rest);
	judge_nodes();
	nodes_end();
	MUST(!module_users && !pids_held && !memcgs_held);
	MUST(!first_timer() && !pending_work(0));
	heap_must_be_empty();
	return 0;
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	int count = 0;

	for (const struct step *step = steps; step->take; step++) {
		MUST(count + step->weight <= CHOICES);
		for (int i = 0; i < step->weight; i++)
			choices[count++] = step;
	}
	MUST(count == CHOICES);
	tracing = getenv("TRACE");
	threads_init();
	return 0;
}
