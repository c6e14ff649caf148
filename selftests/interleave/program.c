// SPDX-License-Identifier: GPL-2.0
/* The two programs. Each has a stack of its own, on which its verb can be left to wait. */
#include <linux/fcntl.h>
#include <setjmp.h>
#include <ucontext.h>

#include "interleave.h"

#define STACK_SIZE	32768
#define STACK_SLACK	256		/* below the frame that switches */
#define DEPTH		1024
#define SIGKILL_CODE	9

static struct program {
	struct task_struct task;
	struct socket sock, listener;
	wait_queue_entry_t poller;
	enum { IDLE, RUNS, SLEEPS, COPIES } doing;
	const struct verb *verb;
	u64 origin;			/* stands for what a copy has on its stack */
	int verbs_left;
	bool has_copied, reaped;
} programs[SIDES] STATE;

static struct thread {
	jmp_buf registers;
	size_t used;
	u8 stack[STACK_SIZE] __attribute__((aligned(16)));
} threads[SIDES], saved[DEPTH][SIDES];

static jmp_buf explorer;
static int running = SIDES;
static bool polled[SIDES];

/* Holds a descriptor too, and outlives the program */
static struct task_struct child = { .signal = &child.own_signal };

static __attribute__((noinline)) void leave_thread(void)
{
	struct thread *thread = &threads[running];

	thread->used = thread->stack + STACK_SIZE - (u8 *)__builtin_frame_address(0) + STACK_SLACK;
	if (!_setjmp(thread->registers))
		_longjmp(explorer, 1);
}

static void thread_main(void)
{
	for (;;) {
		programs[running].doing = IDLE;
		programs[running].verb = NULL;
		programs[running].has_copied = false;
		programs[running].task.woken = false;
		programs[running].task.stopping = false;
		leave_thread();
		verb_issue(programs[running].verb, running, &programs[running].sock);
	}
}

static void resume(int side, int unused)
{
	running = side;
	current = &programs[side].task;
	programs[side].doing = RUNS;
	programs[side].origin = 0;
	if (!_setjmp(explorer))
		_longjmp(threads[side].registers, 1);
	running = SIDES;
}

bool has_page_faults(void)
{
	return scenario->flags & PAGE_FAULTS;
}

/* Of a verb's copies, only the first stops. */
static void may_stop(bool sleeps)
{
	struct program *program = &programs[running];

	MUST(!spinlocks_held && (running < SIDES || !sleeps));
	if (running == SIDES || (sleeps ? program->task.woken : program->has_copied))
		return;
	if (!sleeps && !has_page_faults())
		return;
	program->doing = sleeps ? SLEEPS : COPIES;
	program->has_copied |= !sleeps;
	program->origin = sleeps ? 0 : current_hash;
	leave_thread();
}

void may_fault(void)
{
	may_stop(false);
}

long sleep_for(long timeout)
{
	may_stop(true);
	return timeout;
}

/* A move runs until it sleeps or copies, and no move is offered that would need a held mutex. */
void may_be_preempted(void)
{
}

void await_mutex(const struct mutex *mutex)
{
}

/* True if the call is to be made again. Anything may happen while its program is stopped. */
bool restarts(int result)
{
	if (running == SIDES || (result != -ERESTARTSYS && result != -ERESTARTNOINTR) ||
	    fatal_signal_pending(current))
		return false;
	current->stopping = false;
	programs[running].doing = COPIES;
	programs[running].origin = current_hash;
	leave_thread();
	return !fatal_signal_pending(current);
}

static void copy_thread(struct thread *to, const struct thread *from)
{
	size_t unused = STACK_SIZE - from->used;

	memcpy(to, from, offsetof(struct thread, stack));
	memcpy(to->stack + unused, from->stack + unused, from->used);
}

void programs_save(int depth)
{
	for_each_side(side)
		copy_thread(&saved[depth][side], &threads[side]);
}

void programs_restore(int depth)
{
	for_each_side(side) {
		copy_thread(&threads[side], &saved[depth][side]);
		polled[side] = false;
	}
}

static int wake_poller(wait_queue_entry_t *wait, unsigned int mode, int sync, void *key)
{
	polled[container_of(wait, struct program, poller) - programs] = true;
	return 0;
}

static bool has_sockets(const struct program *program)
{
	return program->sock.sk || program->listener.sk;
}

static void adopt_socket(int side)
{
	struct program *program = &programs[side];

	set(&program->sock, SNA_EXACT, !(scenario->flags & (side == A ? A_PLAIN : B_PLAIN)));
	init_waitqueue_func_entry(&program->poller, wake_poller);
	__add_wait_queue(sk_sleep(program->sock.sk), &program->poller);
	polled[side] = true;
	if (scenario->flags & TIGHT) {
		program->sock.sk->sk_rcvbuf = 1;
		program->sock.sk->sk_sndbuf = 1;
	}
	sna_poll(NULL, &program->sock, NULL);
}

static void issue(int side, int verb)
{
	programs[side].verb = &verbs[verb];
	programs[side].verbs_left -= verbs[verb].how != CONNECTS;
	polled[side] = true;
	resume(side, 0);
}

static void accept(int side, int unused)
{
	struct program *program = &programs[side];

	current = &program->task;
	MUST(!sna_accept(&program->listener, &program->sock, O_NONBLOCK));
	adopt_socket(side);
}

/* Only with a type that it @states first does a program agree to a normal end. */
static void close_sockets(int side, int states)
{
	struct program *program = &programs[side];
	struct story *story = &stories[side];

	current = program->reaped ? &child : &program->task;
	if (states) {
		set(&program->sock, SNA_DEALLOC_TYPE, SNA_DEALLOC_SYNC_LEVEL);
		story->ends |= !story->cancelled && !story->sent;
		story->goes_on = true;
	}
	story->gone = true;
	if (program->sock.sk) {
		remove_wait_queue(sk_sleep(program->sock.sk), &program->poller);
		program->sock.ops->release(&program->sock);
	}
	if (program->listener.sk)
		program->listener.ops->release(&program->listener);
}

static void get_killed(int side, int unused)
{
	struct task_struct *task = &programs[side].task;

	*task->signal = (struct signal_struct){ SIGNAL_GROUP_EXIT, SIGKILL_CODE };
	task->woken = programs[side].doing != IDLE;
	stories[side].gone = true;
}

static void get_stopped(int side, int unused)
{
	programs[side].task.stopping = true;
	programs[side].task.woken = true;
}

static void exit_and_close(int side, int unused)
{
	get_killed(side, 0);
	close_sockets(side, 0);
}

void program_remove(int side)
{
	const struct program *program = &programs[side];

	if (!has_sockets(program))
		return;
	get_killed(side, 0);
	while (program->doing)
		resume(side, 0);
	close_sockets(side, 0);
}

static void orphan_a_child(int side, int unused)
{
	get_killed(side, 0);
	programs[side].task.exit_state = 1;
	programs[side].reaped = true;
	wake_up_interruptible_all(&programs[side].task.pid.wait_pidfd);
}

/* From a second thread. While the first has the socket's lock, only a clean-up gets in. */
static void cancel(int side, int unused)
{
	const struct sna_verb abend = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG };
	struct program *program = &programs[side];

	current = &program->task;
	stories[side].cancelled = true;
	stories[side].abends = program->doing != COPIES;
	if (stories[side].abends)
		MUST(!send_verb(&program->sock, abend, NULL, 0, 0));
	else
		MUST(!sna_owner_clean_up(&program->task.pid, sna_sk(program->sock.sk)->conv->node,
					 0, SNA_CONDITION_SYSTEM));
}

static int state_of(const struct program *program)
{
	return program->sock.sk ? sna_sk(program->sock.sk)->conv->state : SNA_STATE_RESET;
}

static bool is_over(const struct program *program)
{
	return program->sock.sk && state_of(program) == SNA_STATE_RESET;
}

/* A dead program's sockets are closed before it is reaped, or else later by its child. */
static void offer_deaths(struct moves *moves, int side, bool is_fault)
{
	offer(moves, (struct move){ exit_and_close, side, 0, "dies", is_fault });
	if (sna_sk(programs[side].sock.sk)->owner)
		offer(moves, (struct move){ orphan_a_child, side, 0, "leaves a child", is_fault });
}

void programs_offer_progress(struct moves *moves)
{
	for_each_side(side) {
		const struct program *program = &programs[side];

		if (program->doing == COPIES || (program->doing == SLEEPS && program->task.woken))
			offer(moves, (struct move){ resume, side, 0, "goes on" });
		else if (has_sockets(program) && !program->reaped &&
			 fatal_signal_pending(&program->task))
			offer_deaths(moves, side, false);
	}
}

static void offer_verbs(struct moves *moves, int side)
{
	struct program *program = &programs[side];

	if (!program->sock.sk && program->listener.sk->sk_ack_backlog)
		offer(moves, (struct move){ accept, side, 0, "accepts" });
	if (state_of(program) == SNA_STATE_INITIALIZE) {
		offer(moves, (struct move){ issue, side, 0, verbs->name });
		return;
	}
	if (state_of(program) == SNA_STATE_RESET || !program->verbs_left)
		return;
	for (int i = 0; verbs[i].name; i++)
		if (verb_suits(&verbs[i], side))
			offer(moves, (struct move){ issue, side, i, verbs[i].name });
}

void programs_offer_choices(struct moves *moves)
{
	for_each_side(side) {
		const struct program *program = &programs[side];
		int state = state_of(program);

		if (program->reaped && has_sockets(program))
			offer(moves, (struct move){ close_sockets, side, 0, "loses its child" });
		if (stories[side].gone)
			continue;
		if (program->doing == IDLE) {
			offer_verbs(moves, side);
			offer(moves, (struct move){ close_sockets, side, 0, "closes" });
		}
		if (state == SNA_STATE_RESET || (state == SNA_STATE_INITIALIZE && !program->verb))
			continue;
		if (program->doing == IDLE)
			offer(moves, (struct move){ close_sockets, side, 1, "states its close" });
		if (program->doing == SLEEPS && !program->task.stopping)
			offer(moves, (struct move){ get_stopped, side, 0, "is stopped", true });
		if (program->doing)
			offer(moves, (struct move){ get_killed, side, 0, "is killed", true });
		else
			offer_deaths(moves, side, true);
		offer(moves, (struct move){ cancel, side, 0, "cancels", true });
	}
}

/* Each of these changes the state, which the caller restores. */
void programs_check_waits(bool quiet)
{
	for_each_side(side) {
		const struct program *program = &programs[side], *partner = &programs[!side];
		bool alone = !has_sockets(partner) || partner->reaped || stories[!side].cancelled ||
			     !nodes_are_linked();

		if (program->doing != SLEEPS || program->task.woken)
			continue;
		if (quiet && program->verb->how != CONNECTS &&
		    (alone || (partner->doing && !(scenario->flags & DUPLEX))))
			report("%c waits for what cannot come", 'A' + side);
		resume(side, 0);
		if (program->doing != SLEEPS)
			report("%c could go on, but was not woken", 'A' + side);
	}
}

void programs_poll(__poll_t *masks, const __poll_t *before)
{
	bool woken[] = { polled[A], polled[B] };

	for_each_side(side) {
		struct program *program = &programs[side];

		masks[side] = program->sock.sk ? sna_poll(NULL, &program->sock, NULL) : 0;
		if (program->doing == COPIES)
			masks[side] = ~0;
		else if (masks[side] & ~before[side] && !woken[side])
			report("%c's poll() changed from %#x to %#x, with no wake-up", 'A' + side,
			       before[side], masks[side]);
	}
}

static void start_thread(int side)
{
	static ucontext_t context;

	getcontext(&context);
	context.uc_stack = (stack_t){ .ss_sp = threads[side].stack, .ss_size = STACK_SIZE };
	makecontext(&context, thread_main, 0);
	running = side;
	if (!_setjmp(explorer))
		setcontext(&context);
	running = SIDES;
}

void programs_start(int verbs_each)
{
	struct socket *sock = &programs[A].sock;

	for_each_side(side) {
		task_init(&programs[side].task);
		programs[side].verbs_left = verbs_each;
		start_thread(side);
	}
	current = &programs[B].task;
	listen_on(&programs[B].listener, B);
	current = &programs[A].task;
	open_socket(sock, A);
	adopt_socket(A);
	set(sock, SNA_SYNC_LEVEL, scenario->sync_level);
	set(sock, SNA_CONV_TYPE, scenario->flags & BASIC ? SNA_CONV_BASIC : SNA_CONV_MAPPED);
	set(sock, SNA_FULL_DUPLEX, !!(scenario->flags & DUPLEX));
}

bool programs_wait(void)
{
	return programs[A].doing || programs[B].doing;
}

/* After each move. A program whose conversation is over has nothing left to choose. */
void programs_tidy(void)
{
	for_each_side(side) {
		struct program *program = &programs[side];

		if (!program->doing && is_over(program))
			close_sockets(side, 0);
		if (!has_sockets(program) && list_empty(&program->task.pid.wait_pidfd.head))
			memset(program, 0, sizeof(*program));
		DISREGARD(program->verbs_left);
		DISREGARD(stories[side].first);
	}
	if (!has_sockets(&programs[A]) && !has_sockets(&programs[B]))
		for_each_side(side)
			stories[side] = (struct story){ .gone = true };
}

int programs_verbs_left(int side)
{
	return stories[side].gone ? VERBS_MAX : programs[side].verbs_left;
}
