/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The two targets that run the module in user space, on the explorer's stand-in for a kernel.
 * An input is a series of steps, which are taken on two fresh nodes with a link between them.
 */
#ifndef SNA_FUZZ_ENGINE_H
#define SNA_FUZZ_ENGINE_H

#include <stdio.h>
#include <unistd.h>

#include "../input.h"
#include "socket/sock.h"

#define FILES_MAX	16
#define DATA_MAX	SZ_128K
#define USER		1000

enum { A, B, SIDES };

#define for_each_side(side)	for (int side = A; side < SIDES; side++)

/* A step reads its arguments from the input. Its weight is how many bytes choose it. */
struct step {
	void (*take)(void);
	const char *name;
	int weight;
};

#define STEP(function, weight)	{ function, #function, weight }

/* Each target lists its steps, and ends the list with an empty one. */
extern const struct step steps[];

/* play.c */
extern struct input *in;
extern struct task_struct worker;
extern bool tracing;

#define trace(...)	((void)(tracing && dprintf(STDERR_FILENO, __VA_ARGS__)))

void trace_bytes(const u8 *bytes, size_t len);
void spend_effort(void);
void take_bytes(void *to, size_t len);
void settle(void);
void let_time_pass(void);

/* memory.c */
extern struct mem_cgroup cgroup;
extern bool memory_was_short;

void memory_start(void);
void fail_allocations(void);
void fill_cgroup(void);

/* threads.c */
struct call;

void threads_init(void);
void thread_start(const struct call *call);
bool thread_is_free(void);
bool threads_run_one(void);
void threads_preempt_after(int chances);
void threads_count_step(void);
bool threads_are_preempted(void);
void threads_finish_preempted(void);
void threads_check_wake_ups(void);

/* processes.c */
struct process;

struct open_file {
	struct socket sock;
	struct process *user;		/* It makes the calls, unless a step names another. */
	unsigned int holders;		/* Each process that has a descriptor has a bit. */
	int calls;
	int number;
	int side;
};

struct call {
	void (*make)(struct call *call);
	struct open_file *file;
	struct task_struct *task;
	bool blocks;
	int preemption;			/* It stops at this chance, and with 0 at none. */
	u16 hole;			/* If not 0, this byte of its data is not mapped. */
	u8 *room;			/* This is its thread's buffer, of DATA_MAX bytes. */
};

void processes_start(void);
void processes_end(void);
bool act_as(int number);
struct open_file *file_new(int side);
struct open_file *file_of_age(int age);
void file_install(struct open_file *file);
void file_put(struct open_file *file);
void call_with(void (*make)(struct call *call));
void call_as_user(struct open_file *file, void (*make)(struct call *call), bool blocks);
bool call_restarts(struct call *call, int result);
void close_file(void);
void end_process(void);
void send_signal(void);
void clean_up_process(void);

#define RESTARTING(call, expression)	\
	({ int result; do { result = (expression); } while (call_restarts(call, result)); result; })

static inline struct sna_conv *conv_of(const struct open_file *file)
{
	return sna_sk(file->sock.sk)->conv;
}

/* start.c */
struct sockaddr_sna choose_address(int side);
struct open_file *open_socket(int side);
int connect_to(struct call *call, const void *address, int len);
void start_conversation(void);
void start_listener(void);
void accept_conversation(void);

/* verbs.c */
size_t choose_length(void);
int send_message(struct call *call, struct msghdr msg, const u8 *head, size_t head_len);
int receive_message(struct call *call, struct msghdr msg, int flags);
void make_flush(struct call *call);
void proceed(void);
void exchange(void);
void transfer(void);
void send_data(void);
void receive_data(void);
void expedite(void);
void shut_down(void);

/* options.c */
int set_option(struct open_file *file, int name, int value);
void tune_socket(void);
void poll_socket(void);

/* judge.c */
void judge_start(void);
void judge_label(struct open_file *file);
void judge_accepted(struct open_file *file, const struct open_file *listener);
u8 *judge_begin_send(struct open_file *file, size_t len);
void judge_end_send(struct open_file *file, size_t len, int result);
void judge_begin_receive(struct open_file *file);
void judge_end_receive(struct open_file *file, const u8 *data, int len, bool whole, bool peek);
void judge_normal_end(struct open_file *file, bool peek);
void judge_nodes(void);
void note_stated_end(const struct open_file *file);
void note_data_in_doubt(const struct open_file *file);
void note_option(const struct open_file *file, int name);
void note_disagreement(void);
void note_tampering(void);
void note_clear_password(void);

/* wire.c */
extern struct sna_link *links[SIDES];

/* If a target sets these, it may change what is about to arrive. */
extern bool (*on_frame)(int to, struct sk_buff *skb);
extern size_t (*on_xid)(u8 *xid, size_t len, size_t room);

struct sna_node *node_of(int side);
void nodes_start(void);
void nodes_end(void);
struct sk_buff *frame_new(const void *bytes, size_t len);
struct sna_session *session_at(int side, u32 address);
void wire_inject(int to, struct sk_buff *skb);
bool wire_deliver(int to);
void deliver_frame(void);
void restart_link(void);
void congest_link(void);

/* admin.c */
void configure(u8 choice);
struct sna_session *session_choose(int side, u8 choice);
void change_mode(void);
void change_partner(void);
void change_tp(void);
void change_node(void);
void end_session(void);
void manage_attach(void);

#endif
