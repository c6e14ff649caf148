// SPDX-License-Identifier: GPL-2.0
/* Processes hold descriptors, make calls, take signals and end. */
#include <linux/fcntl.h>

#include "engine.h"

#define LIVING		4
#define PROCESSES_MAX	12
#define TASKS		2
#define SIGKILL_CODE	9

/* The first byte of a call's arguments chooses the socket, and has these flags. */
enum { BLOCKS = BIT(4), BY_ANOTHER = BIT(5), PREEMPTED = BIT(6) | BIT(7) };

static struct process {
	struct task_struct tasks[TASKS];
	bool busy[TASKS];
	bool jumps_out;			/* Its latest signal's handler does not return. */
	bool handler_calls;		/* The calls that follow are that handler's own. */
} processes[PROCESSES_MAX], *living[LIVING];

static struct open_file files[FILES_MAX];

static int process_count, file_count;

#define for_each_file(file)	\
	for (struct open_file *(file) = files; (file) < files + file_count; (file)++)

static unsigned int bit_of(const struct process *process)
{
	return BIT(process - processes);
}

static struct process *process_of(const struct task_struct *task)
{
	return container_of(task->leader ?: task, struct process, tasks);
}

/* The first of the living is root's, and the last is in no cgroup. */
static struct process *process_at(int place)
{
	struct process *process = living[place];

	if (process || process_count == PROCESSES_MAX)
		return process;
	process = &processes[process_count++];
	*process = (struct process){};
	for (int i = 0; i < TASKS; i++) {
		struct task_struct *task = &process->tasks[i];

		task_init(task);
		task->leader = i ? process->tasks : NULL;
		task->signal = &process->tasks->own_signal;
		task->number = process_count * TASKS + i;
		task->euid = place ? USER + place / 2 : 0;
		task->memcg = place < LIVING - 1 ? &cgroup : NULL;
	}
	living[place] = process;
	return process;
}

static bool act_in(struct process *process)
{
	for (int i = 0; process && i < TASKS; i++) {
		if (!process->busy[i]) {
			current = &process->tasks[i];
			return true;
		}
	}
	return false;
}

/* Make an idle thread of a process the current one. Returns false if there is none. */
bool act_as(int number)
{
	return act_in(process_at(number % LIVING));
}

/* The current process gets a descriptor, whose socket is yet to be made. */
struct open_file *file_new(int side)
{
	struct open_file *file = &files[file_count];

	if (file_count == FILES_MAX)
		return NULL;
	*file = (struct open_file){
		.sock.type = SOCK_SEQPACKET,
		.user = process_of(current),
		.holders = bit_of(process_of(current)),
		.number = file_count++,
		.side = side,
	};
	return file;
}

/* Of the open files, the newest has age 0. Returns NULL if none is that old. */
struct open_file *file_of_age(int age)
{
	for (int i = file_count - 1; i >= 0; i--)
		if (files[i].holders && files[i].sock.sk && !age--)
			return &files[i];
	return NULL;
}

/* The two newest are usually the ends of a conversation, so most steps go to them. */
static struct open_file *file_choose(u8 choice)
{
	static const int ages[] = { 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 2, 2, 3, 4, 5, 6 };

	return file_of_age(ages[choice % ARRAY_SIZE(ages)]) ?: file_of_age(0);
}

void file_install(struct open_file *file)
{
	file->holders = bit_of(process_of(current));
}

static void release_if_unused(struct open_file *file)
{
	if (file->holders || file->calls || !file->sock.sk)
		return;
	trace("  %d is released\n", file->number);
	/* It may linger, and meanwhile nobody else is to release it. */
	file->calls++;
	file->sock.ops->release(&file->sock);
}

/* A call has returned. Like the kernel's, it has held a reference to its file. */
void file_put(struct open_file *file)
{
	struct process *process = process_of(current);

	file->calls--;
	release_if_unused(file);
	current->stopping = false;
	current->interrupted = false;
	current->unmapped = NULL;
	current->notify_resume = false;
	current->recvmmsg_length = 0;
	current->receives = false;
	process->busy[current - process->tasks] = false;
}

/* A process that does not hold the file gets it first, as by inheritance or in a message. */
static void start_call(struct process *process, struct call call)
{
	if (!thread_is_free() || !act_in(process) || current->exit_state)
		return;
	trace("  thread %d calls on %d%s\n", current->number, call.file->number,
	      call.blocks ? ", and may block" : "");
	call.task = current;
	call.file->holders |= bit_of(process);
	call.file->calls++;
	call.file->sock.file->f_flags = call.blocks ? 0 : O_NONBLOCK;
	process->busy[current - process->tasks] = true;
	thread_start(&call);
}

void call_as_user(struct open_file *file, void (*make)(struct call *call), bool blocks)
{
	start_call(file->user, (struct call){ make, file, .blocks = blocks });
}

void call_with(void (*make)(struct call *call))
{
	u8 choice = byte(in);
	struct call call = { make, file_choose(choice), .blocks = choice & BLOCKS };

	if (!call.file)
		return;
	if ((choice & PREEMPTED) == PREEMPTED)
		call.preemption = byte(in) % 8 + 1;
	if (choice & BY_ANOTHER)
		call.file->user = process_at(byte(in) % LIVING) ?: call.file->user;
	start_call(call.file->user, call);
}

/* Returns true if the kernel would make the call again, as it does after a stop or a handler. */
bool call_restarts(struct call *call, int result)
{
	bool restarts = result == -ERESTARTNOINTR ||
			(result == -ERESTARTSYS && !current->interrupted);

	trace("  call on %d returns %d\n", call->file->number, result);
	if (!restarts || fatal_signal_pending(current))
		return false;
	current->stopping = false;
	current->interrupted = false;
	if (process_of(current)->jumps_out) {
		note_data_in_doubt(call->file);
		*(bool *)&current->blocked ^= process_of(current)->handler_calls;
		return false;
	}
	call->preemption = 1;
	may_be_preempted();
	return !fatal_signal_pending(current);
}

static void make_close(struct call *call)
{
	call->file->holders = 0;
}

void close_file(void)
{
	call_with(make_close);
}

static void wake_tasks(struct process *process)
{
	for (int i = 0; i < TASKS; i++)
		process->tasks[i].woken = true;
}

void send_signal(void)
{
	u8 choice = byte(in);
	struct process *process = living[choice % LIVING];

	if (!process)
		return;
	process->jumps_out = (choice & 0x18) == 0x18;
	process->handler_calls = choice & 0x20;
	for (int i = 0; i < TASKS; i++) {
		process->tasks[i].stopping = process->busy[i];
		process->tasks[i].interrupted = process->busy[i] && choice & 0x04;
	}
	wake_tasks(process);
}

/* Its calls are cut off, then its descriptors are closed, and then its end is announced. */
static void end(struct process *process, int code)
{
	struct task_struct *leader = process->tasks;

	*leader->signal = (struct signal_struct){ SIGNAL_GROUP_EXIT, code };
	for (int i = 0; i < TASKS; i++)
		process->tasks[i].killed = process->busy[i];
	wake_tasks(process);
	threads_finish_preempted();
	if (memchr_inv(process->busy, false, TASKS))
		report("a call cannot be killed");

	current = leader;
	for (int i = 0; i < TASKS; i++)
		process->tasks[i].flags |= PF_EXITING;
	for_each_file(file) {
		file->holders &= ~bit_of(process);
		release_if_unused(file);
	}
	for (int i = 0; i < TASKS; i++)
		process->tasks[i].exit_state = 1;
	wake_up_interruptible_all(&leader->pid.wait_pidfd);
}

void end_process(void)
{
	u8 choice = byte(in);
	struct process *process = living[choice % LIVING];

	if (!process)
		return;
	end(process, choice & 0x04 ? 0 : SIGKILL_CODE);
	for (int i = 0; i < TASKS; i++)
		process->tasks[i].pid.reaped = choice & 0x08;
	living[choice % LIVING] = NULL;
}

void clean_up_process(void)
{
	u8 choice = byte(in);
	struct open_file *file = file_choose(choice);
	bool normal = choice & 0x10;

	if (!file)
		return;
	for_each_file(any)
		if (normal)
			note_stated_end(any);
	sna_owner_clean_up(task_tgid(file->user->tasks), node_of(file->side),
			   choice & 0x20 ? sna_sk(file->sock.sk)->conv->id : 0,
			   normal ? SNA_CONDITION_NORMAL : SNA_CONDITION_SYSTEM);
}

void processes_start(void)
{
	process_count = 0;
	file_count = 0;
}

void processes_end(void)
{
	for (int place = 0; place < LIVING; place++) {
		if (living[place])
			end(living[place], SIGKILL_CODE);
		living[place] = NULL;
	}
}
