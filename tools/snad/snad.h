/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SNAD_H
#define SNAD_H

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <sysexits.h>
#include <unistd.h>

#include "../sna/sna.h"

#define RUN_FOLDER	"/run/snad"
#define MS_PER_SECOND	1000
#define NEVER		LLONG_MAX
#define STOP_GRACE_MS	2000

/* A supervisor exits with this after a failure of its program, which it has logged. */
#define EXIT_PROGRAM_FAILED	EX_SOFTWARE

/* What is remembered of an Attach for as long as a child works on it */
struct attach {
	u64 id;
	struct sockaddr_sna tp;
	char partner[SNA_LU_MAX + 1];
	char user[SNA_USER_MAX + 1];
	enum sna_tp_start start;
};

/* One that the node holds, with its TP's definition */
struct held {
	struct attach attach;
	bool vouched;			/* the partner sent no password */
	char password[SNA_USER_MAX + 1];
	uid_t uid;
	unsigned int limit, backlog, timeout_ms;
	char program[SNA_PROGRAM_MAX];
};

struct child {
	LIST_ENTRY(child) on_list;
	pid_t pid;
	u64 born;			/* not 0 if an earlier snad started it */
	long long deadline;		/* for SIGKILL */
	struct attach attach;
	uid_t uid;			/* whose name it looks up, or whom it serves */
	int input;			/* if not 0, a descriptor to be its standard input */
	unsigned long seen;		/* the latest look that found its Attach held */
};

/* Children that do one kind of work */
struct crew {
	LIST_HEAD(, child) children;
	void (*on_exit)(const struct child *child, int wstatus);
	bool outlives;			/* snad, that is */
};

#define for_each_child(child, crew)	LIST_FOREACH(child, &(crew)->children, on_list)

extern struct crew programs, checks, lookups, clients, resyncs, recovery;

/* attach.c */
extern unsigned long looks;
int attaches_look(void);
void attach_verified(u64 id);
void attach_refuse(u64 id, unsigned int refusal);
int attach_take(u64 id, uid_t uid);

/* child.c */
long long now_ms(void);
struct child *child_add(struct crew *crew, const struct child *child);
pid_t child_start(struct crew *crew, const struct child *child);
void signal_group(pid_t leader, int number);
void child_stop(struct child *child);
void child_stop_supervised(const struct child *supervisor);
void children_reap(void);
long long children_expire(void);

/* exec.c */
void __attribute__((noreturn)) exec_program(struct held *held);

/* log.c */
enum topic { CONVERSATIONS, LINKS, PROGRAMS, USERS_ADMITTED, USERS_REFUSED, UNITS, ITSELF };

int log_open(void);
void PRINTF(2) note(enum topic topic, const char *format, ...);
void PRINTF(3) note_attach(enum topic topic, const struct attach *attach, const char *format, ...);
void note_event(enum sna_cmd cmd, const struct nlattr **attrs);
long long log_flush(bool at_once);

/* netlink.c */
struct request {
	struct nlmsghdr header;
	char payload[64];
};

typedef void on_message(enum sna_cmd cmd, const struct nlattr **attrs, void *arg);

int node_open(void);
struct nlmsghdr *node_request(struct request *request, unsigned int cmd);
int node_ask(struct request *request, on_message *on_reply, void *arg);
int node_dump(enum sna_cmd cmd, on_message *on_item, void *arg);
struct mnl_socket *node_join(const char *group);
int node_listen(struct mnl_socket *sock, on_message *on_event);

/* program.c */
void program_note_exit(const struct attach *attach, pid_t pid, int wstatus);
void program_note_stop(const struct attach *attach, pid_t pid);
void program_start(struct held *held);
void program_unaccepted(u64 id);

/* record.c */
int records_open(void);
void record_self(const struct attach *attach);
void record_remove(pid_t pid);
u64 process_birth(pid_t pid);
ssize_t read_file(const char *path, void *buffer, size_t size);

/* supervisor.c */
int supervisor_fork(const struct attach *attach, int fd);

/* syncpoint/serve.c */
#define SYNCPOINT_SOURCES	2

void syncpoint_open(struct pollfd *sources);
void syncpoint_serve(const struct pollfd *sources);
void syncpoint_forget(const struct nlattr **attrs);	/* NULL if some may be lost */
void syncpoint_hasten(void);
long long syncpoint_recover(void);
void syncpoint_close(void);

/* user.c */
bool user_is_unknown(int error);
void user_wanted(uid_t uid);

/* verify.c */
void verify_start(struct held *held);

#endif
