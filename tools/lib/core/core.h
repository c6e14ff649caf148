/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What libcpic, libappc and libatb share: conversation IDs, and verbs as system
 * calls. The kernel keeps the state; an ID only names a socket and the program's
 * preferences. An int result is an SNA_RC_* code, which has CPI-C's number.
 */
#ifndef SNA_LIB_CORE_H
#define SNA_LIB_CORE_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>
#include <sys/socket.h>

#include <linux/sna.h>

#define CORE_ID_SIZE	8

/* For expedited data the kernel gives only an errno. */
#define SNA_RC_CONVERSATION_ENDING	38
#define SNA_RC_BUFFER_TOO_SMALL		40
#define SNA_RC_EXPEDITED_NOT_SUPPORTED	41

/* This is why the node gives SNA_RC_SECURITY_NOT_SUPPORTED. */
#define CORE_PASSWORD_RULE \
	"a password goes only to a partner that takes it and is defined with substitute or " \
	"clear_password"

/* What a program has set, in CPI-C's numbers, or what its Attach asked for */
struct characteristics {
	int conversation_type;
	int sync_level;
	int send_receive_mode;		/* as SNA_FULL_DUPLEX */
	int ps_headers;			/* as SNA_PS_HEADERS; it is then in no unit of work */
	int confirmation_urgency;
	int deallocate_type;
	int error_direction;
	int fill;
	int prepare_to_receive_type;
	int receive_type;
	int return_control;
	int send_type;
	int time_limit_ms;		/* for a call that waits; then ABEND_TIMER and ETIMEDOUT */
	bool has_log_data;
	char lu[SNA_LU_MAX + 1];	/* local; empty for $APPCLLU, or else the default one */
	struct sockaddr_sna partner;
	struct sna_security security;	/* any type above PROGRAM is not supported */

	/* With SAME, the password is sent where the user cannot go as already verified. */
	bool same_falls_back;

	/*
	 * A side entry gave the user or the type PROGRAM, and its password may have been withheld.
	 * Allocate with PROGRAM and no password then fails here, before the partner can count it.
	 */
	bool needs_password;
};

/* The socket's options that each Receive may want otherwise */
struct receive_options {
	int fill;
	int type;
	int data_alone;
	int low_water;
};

/* Each can have one operation outstanding. */
enum core_queue {
	CORE_QUEUE_MAIN,
	CORE_QUEUE_RECEIVE,		/* only in full duplex */
	CORE_QUEUE_SEND_EXPEDITED,
	CORE_QUEUE_RECEIVE_EXPEDITED,
	CORE_QUEUES
};

struct conversation {
	unsigned char id[CORE_ID_SIZE];
	uint32_t handle;		/* a shorter ID, never 0 */
	int fd;				/* negative until an incoming one is accepted */
	unsigned int tp;		/* the libraries' own: which TP instance has it */
	struct characteristics set;
	char caller[SNA_USER_MAX + 1];	/* the verified user for whom it is held, if any */
	bool has_chosen_caller;		/* The program chose that user, so no accept cancels it. */
	void *cpic, *appc, *atb;	/* each library's own, and given to free() at the end */

	/* The core's own */
	unsigned int users;		/* the ID while it is valid, and each call */
	bool valid, bound, abended;
	bool ended_by_abndtime;
	bool is_accepted;
	pthread_t acceptor;
	unsigned int withheld;		/* verbs that the kernel has had no room to take */
	struct core_op *outstanding[CORE_QUEUES];
	struct receive_options receive;

	/* Kept only in a unit of work */
	LIST_ENTRY(conversation) in_unit;
	struct unit *unit;
	bool allocated, inbound, has_old_luwid;
};

enum core_kind {
	CORE_ALLOCATE,			/* to set.partner, with set.lu and set.security */
	CORE_ACCEPT,
	CORE_VERB,
	CORE_RECEIVE,
	CORE_SEND_EXPEDITED,
	CORE_RECEIVE_EXPEDITED,
	CORE_AWAIT_DATA,		/* until a Receive of @size would not wait */
	CORE_AWAIT_REQUEST,		/* until there is a request to send, or an end */
	CORE_AWAIT_FORGET,		/* until SNA_IMPLIED_FORGET has seen something */
};

struct core_op {
	enum core_kind kind;
	void (*done)(struct core_op *op);	/* NULL to block */
	bool calls_program;		/* its done() runs a callback, which may block */
	void *data;			/* VERB, RECEIVE and the expedited ones */
	size_t size;
	struct sna_verb verb;		/* VERB */
	bool buffers;			/* VERB: Send_Data without a flush */
	bool is_abndtime;		/* VERB: an abend that is VTAM's ABNDTIME */
	int fill;			/* RECEIVE, AWAIT_DATA */
	bool data_alone;		/* RECEIVE: a status or the end comes by itself */
	bool immediate;			/* RECEIVE*, ACCEPT: SNA_RC_UNSUCCESSFUL, not a wait */
	const struct sockaddr_sna *name;	/* ACCEPT; NULL for any that is listened on */
	int timeout_ms;			/* ACCEPT: then SNA_RC_UNSUCCESSFUL; 0 is never */

	struct conversation *conv;
	struct sna_result result;	/* its state is 0 if the kernel did not say */
	size_t len;			/* received, or sent */
	int error;			/* the errno behind the rc, if there was one */
	const char *cause;		/* ALLOCATE: a constant text, if the rc is not enough */
	bool has_bad_user;		/* ALLOCATE: the node refused the user ID or password */
	unsigned int forget;		/* AWAIT_FORGET: SNA_FORGET_* */
	bool withdrawn;

	/* The core's own */
	struct core_op *next;
	long long deadline;
	int wake;
	bool begun, withheld, requested;
};

/* It holds back the completion of a call until that call has returned. All zeros is open. */
struct core_gate {
	bool closed;
	int cancel_state;
	long long opened_at;
};

/* By the node's sync point manager, and not by one of the program's own */
static inline bool is_protected(const struct conversation *conv)
{
	return conv->set.sync_level == SNA_SYNC_SYNCPT && !conv->set.ps_headers;
}

/* Such a call gives its library's usual code, with VTAM's X'0088' as the detail. */
static inline bool is_cancelled_by_abndtime(const struct core_op *op)
{
	return op->result.rc == SNA_RC_CANCELLED && op->conv->ended_by_abndtime;
}

/* table.c. A conversation that is returned is held until core_put(). NULL sets errno. */
struct conversation *core_open(bool incoming);
struct conversation *core_get(const unsigned char *id);
struct conversation *core_get_handle(uint32_t handle);
struct conversation *core_next(unsigned int *cursor);
void core_forget(struct conversation *conv);
void core_put(struct conversation *conv);
unsigned int core_new_tp(void);
bool core_lock_briefly(pthread_mutex_t *mutex);
bool core_is_responsive(void);

/* listen.c. A listener stays, so that no Attach finds a gap. */
int core_listen(const struct sockaddr_sna *name);
bool core_unlisten(const struct sockaddr_sna *name);

/* caller.c */
void core_work_for(unsigned int tp);
void core_take_caller_from_tp(struct conversation *conv);

/* ending.c */
int core_set_deallocate_type(struct conversation *conv, int type);

/* operation.c */
int core_run(struct conversation *conv, struct core_op *op);
enum core_queue core_queue_of(const struct conversation *conv, enum core_kind kind);
bool core_is_busy(const struct conversation *conv);
void core_catch_up(void);
unsigned int core_withdraw(struct conversation *conv, unsigned int kinds);
bool core_in_callback(void);
void core_become_callback(void);
bool core_start_thread(void *(*run)(void *unused));

#define CORE_KIND(kind)	(1U << CORE_##kind)
#define CORE_ALL_KINDS	(~0U)

/* gate.c */
void core_close_gate(struct core_gate *gate);
void core_open_gate(struct core_gate *gate);
void core_pass_gate(const struct core_gate *gate, int quiet_ms);

/* verb.c. These keep errno. */
int core_status(struct conversation *conv, struct sna_status *status);
int core_unit(const struct conversation *conv, struct sna_unit *unit);
int core_set_option(const struct conversation *conv, int name, const void *value, size_t len);
int core_get_option(const struct conversation *conv, int name, void *value, socklen_t *len);
int core_failure(const char *what);
int core_without_backout(int rc);

/* unit.c. For the calling thread's unit of work; they return an RR_* code. */
int core_commit(void);
int core_backout(void);

/* xa.c. These are the calls of sna_xa.h. */
int core_xa_open(const char *name);
int core_xa_begin(const char *name);
int core_xa_close(const char *name);

/* text.c */
void core_to_ebcdic(void *to, const void *from, size_t len);
void core_from_ebcdic(void *to, const void *from, size_t len);
void core_take_name(char *to, size_t size, const void *padded, size_t len);
size_t core_give_name(void *padded, size_t size, const char *name);

#endif
