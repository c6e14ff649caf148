/* SPDX-License-Identifier: GPL-2.0 */
/* Sockets: system calls become verbs, and return codes become errno values. */
#ifndef SNA_SOCK_H
#define SNA_SOCK_H

#include <net/sock.h>
#include <net/tcp_states.h>

#include "compat.h"
#include "conv/conv.h"

struct sna_owner;
struct sna_tp;

/* Who dropped the last reference to a socket */
enum sna_closer {
	SNA_CLOSER_PROGRAM,		/* by a close, an exec or an exit with status 0 */
	SNA_CLOSER_DEATH,		/* of the last holder, or of the owner */
	SNA_CLOSER_KERNEL,		/* with no program that could mean it */
};

/* The latest call in one direction, if the kernel may follow it with another by itself */
struct sna_series {
	pid_t thread;			/* that made it, or 0 */
	u16 calls;			/* so far in its system call */
	bool falls_short;		/* of what io_uring is to get with MSG_WAITALL */
};

struct sna_sock {
	struct sock sk;
	struct sna_conv *conv;		/* a listener's only holds its options */

	/* Under the conversation's lock */
	const struct task_struct *write_wanted;	/* by whom; only ever compared */
	struct list_head restarts;	/* the calls that a signal has suspended */
	struct sna_series sends, receives;
	unsigned int sleepers;
	__poll_t shown;			/* the events that pollers and SIGIO know of */
	bool polled;			/* at any time */
	bool multishot;			/* io_uring last waited to receive again and again */
	bool held_back;			/* The latest verb was reading ahead, and did not act. */
	bool writing;			/* a call that sends is under way */
	bool reading;
	bool completed;			/* a pending verb has, and left @outcome */
	bool deallocated;		/* by this program's own verb */
	bool adrift;			/* It may be on its way to a program that never gets it. */
	bool doomed;			/* by @doom, once its manager lets go */
	u8 doom;			/* enum sna_cause */
	u8 outcome;
	struct pid *released_by;	/* the process that gave up owning it */

	/* Nothing arrives through a backlog, so a mutex does for lock_sock(), and costs less. */
	struct mutex lock;
	struct sna_owner *owner;
	struct list_head on_owner;
	struct sna_owner *manager;
	struct list_head on_manager;
	struct sna_owner *writer;	/* an earlier owner, which may still be sending */
	struct list_head on_writer;
	struct sna_tp *tp;
	struct list_head on_tp;
	struct sna_name lu;		/* from bind(); either may be empty */
	struct sna_tp_name name;
};

static inline struct sna_sock *sna_sk(const struct sock *sk)
{
	return container_of(sk, struct sna_sock, sk);
}

/* SO_RCVLOWAT: the least that a call which does not wait takes of an unfinished record */
static inline size_t sna_sock_low_water(const struct sna_conv *conv)
{
	return READ_ONCE(conv->sk->sk_rcvlowat);
}

/* Has the partner issued a Send_Error that was taken in, but that the program has not heard? */
static inline bool sna_sock_owes_error(const struct sna_sock *ssk)
{
	return READ_ONCE(ssk->sk.sk_err) == EREMOTEIO;
}

/* What the signals that are pending will do to a system call that returns for them */
enum sna_signal {
	SNA_SIGNAL_NONE,
	SNA_SIGNAL_RESTARTS,		/* The program never sees that return. */
	SNA_SIGNAL_INTERRUPTS,
	SNA_SIGNAL_KILLS,
};

/* What tells a restarted call from any other that its thread may make */
struct sna_call_id {
	enum {
		SNA_CALL_PASSING,	/* It may pass a call that is under way. */
		SNA_CALL_SENDING,
		SNA_CALL_RECEIVING,
	} kind;
	u64 arguments;
	size_t len;
};

/* What a call has done that cannot be taken back */
struct sna_progress {
	size_t bytes;			/* moved, to or from the program */
	unsigned int purges;		/* of the receive queue, as of those bytes */
	bool awaits;			/* Its verb was accepted, and needs an answer. */
};

/* A system call in progress. It holds the socket's lock and the conversation's. */
struct sna_call {
	struct sna_sock *ssk;
	struct sna_conv *conv;
	long timeo;
	struct sna_call_id id;
	struct sna_progress progress;
	enum sna_signal signal;		/* that ended its wait */
	bool nonblocking;
	bool owns;			/* It is a verb of the owner's. */
	bool resumed;			/* It has @progress from before, and has entered. */
	bool continues;			/* The program has yet to see the call before it. */
	int ahead;			/* If it reads ahead: the errno that stops it there. */
};

/* af_sna.c */
int sna_proto_init(void);
void sna_proto_exit(void);
int sna_sock_init(void);
void sna_sock_exit(void);
struct sna_sock *sna_sock_alloc(struct net *net, struct socket *sock);
void sna_sock_adopt(struct sna_sock *ssk, struct sna_conv *conv);
struct file *sna_sock_file(struct net *net);

/* address.c */
int sna_address_parse(struct sna_dest *dest, const struct sock *sk, const void *address, int len);
int sna_bind(struct socket *sock, struct sockaddr *address, int len);
int sna_getname(struct socket *sock, struct sockaddr *address, int peer);

/* call.c */
int sna_call_begin(struct sna_call *call, struct sock *sk, long timeo, bool owns)
	__acquires(call);
int sna_call_end(struct sna_call *call, int rc) __releases(call);
int sna_call_wait(struct sna_call *call);
int sna_call_collect_error(struct sna_call *call);
int sna_call_collect(struct sna_call *call);
int sna_call_await(struct sna_call *call);
void sna_call_result(struct sna_call *call, int rc, struct sna_result *result);
int sna_rc_errno(u8 rc);

/* close.c; under the conversation's lock */
void sna_sock_abend(struct sna_sock *ssk, enum sna_cause cause);
void sna_sock_close(struct sna_sock *ssk, enum sna_closer closer);
bool sna_sock_clean_up(struct sna_sock *ssk, u64 id, bool abnormal);

/* connect.c */
int sna_connect(struct socket *sock, struct sockaddr *address, int len, int flags);

/* expedited.c */
int sna_send_expedited(struct sock *sk, struct msghdr *msg, size_t len);
int sna_recv_expedited(struct sock *sk, struct msghdr *msg, int flags);
__poll_t sna_expedited_poll(const struct sna_conv *conv);

/* listen.c */
int sna_listen(struct socket *sock, int backlog);
int sna_accept(struct socket *sock, struct socket *newsock, SNA_ACCEPT_PARAMETERS(arg));
void sna_stop_listening(struct sna_sock *ssk);
struct sna_tp *sna_tp_serving(const struct sna_conv *conv, const struct sna_definition *definition);
u32 sna_tp_enqueue(struct sna_tp *tp, struct sna_conv *conv);
bool sna_tp_grow(struct sna_conv *conv, size_t more);
bool sna_tp_dequeue(struct sna_conv *conv);
void sna_tps_empty(struct sna_node *node, const struct sna_tp_name *name, struct list_head *to);

/* owner.c */
int sna_owner_init(void);
void sna_owner_exit(void);
int sna_owner_claim(struct sna_sock *ssk);
int sna_owner_take_over(struct sna_sock *ssk);
void sna_writer_check(struct sna_sock *ssk);
void sna_owner_give_up(struct sna_sock *ssk);
int sna_manager_tie(struct sna_sock *ssk);
void sna_manager_give_up(struct sna_sock *ssk);
bool sna_manager_is_current(const struct sna_sock *ssk);
void sna_owner_cut_off(struct sna_sock *ssk);
void sna_owner_release(struct sna_sock *ssk);
int sna_owner_clean_up(struct pid *pid, struct sna_node *node, u64 id,
		       enum sna_condition condition);

/* plain.c */
void sna_plain_settle(struct sna_sock *ssk);
int sna_plain_prepare_write(struct sna_call *call);
int sna_plain_prepare_read(struct sna_call *call);
__poll_t sna_plain_poll(const struct sna_sock *ssk);

/* poll.c */
__poll_t sna_poll(struct file *file, struct socket *sock, poll_table *wait);
__poll_t sna_sock_show(struct sna_sock *ssk);
bool sna_sock_is_readable(const struct sna_conv *conv);
void sna_sock_show_end(struct sna_conv *conv);

/* recv.c */
int sna_recvmsg(struct socket *sock, struct msghdr *msg, size_t len, int flags);

/* restart.c */
void sna_restart_find(struct sna_call *call, struct iov_iter *data);
int sna_restart_prepare(struct sna_call *call, int rc, struct iov_iter *data);
void sna_restarts_reap(struct sna_sock *ssk);
void sna_restarts_cut_off(struct sna_sock *ssk, const struct pid *process);
bool sna_restarts_send(const struct sna_sock *ssk);

static inline bool sna_sock_is_writing(const struct sna_sock *ssk)
{
	return ssk->writing || (unlikely(!list_empty(&ssk->restarts)) && sna_restarts_send(ssk));
}

/* If a signal suspended this call, go on from there. @data is NULL if it has none. */
static inline void sna_call_resume(struct sna_call *call, int kind, u64 arguments,
				   struct iov_iter *data)
{
	call->id = (struct sna_call_id){ kind, arguments, data ? iov_iter_count(data) : 0 };
	if (unlikely(!list_empty(&call->ssk->restarts)))
		sna_restart_find(call, data);
}

/* The call is about to return @rc. Returns that, or else a request for a restart. */
static inline int sna_call_suspend(struct sna_call *call, int rc, struct iov_iter *data)
{
	return likely(call->signal != SNA_SIGNAL_RESTARTS) ? rc :
	       sna_restart_prepare(call, rc, data);
}

/* AIO turns a request for a restart into EINTR, and splice() would not offer the same data. */
static inline bool sna_msg_can_restart(const struct msghdr *msg)
{
	return user_backed_iter(&msg->msg_iter) && !sna_msg_is_async(msg);
}

/* route.c */
struct sna_conv *sna_attach_unhold(struct sna_node *node, u64 id, unsigned long holds, kuid_t uid);
bool sna_attach_hand_out(struct sna_conv *conv);
void sna_attach_verified(struct sna_conv *conv);
void sna_attaches_reroute(struct sna_node *node, const struct sna_tp_name *name, bool all);
void sna_attaches_return(struct list_head *queue);
void sna_attaches_drop(struct sna_node *node);

/* security.c */
int sna_security_choose(struct sna_node *node, struct sna_security *security);
int sna_user_set(struct sna_node *node, kuid_t uid, const char *name);
void sna_users_free(struct sna_node *node);

/* send.c */
int sna_sendmsg(struct socket *sock, struct msghdr *msg, size_t len);

/* series.c */
void sna_series_begin_send(struct sna_call *call, const struct msghdr *msg, bool stayed);
void sna_series_end_send(struct sna_call *call, struct msghdr *msg, int rc);
void sna_series_begin_receive(struct sna_call *call, const struct msghdr *msg, int flags,
			      bool stayed);
int sna_series_end_receive(struct sna_call *call, const struct msghdr *msg, int flags, int rc);
int sna_series_hold_back(struct sna_call *call);
void sna_series_on_poll(struct sna_sock *ssk, poll_table *wait);

/* These spare the usual call, which can be no part of a series, all of the above. */
static inline bool sna_send_may_be_series(const struct sna_sock *ssk, const struct msghdr *msg)
{
	return unlikely((msg->msg_flags & (MSG_BATCH | MSG_WAITALL)) ||
			!user_backed_iter(&msg->msg_iter) || READ_ONCE(ssk->sends.thread));
}

static inline bool sna_receive_may_be_series(const struct msghdr *msg)
{
	return msg->msg_name || sna_msg_is_io_uring(msg);
}

/* Ask this before anything that may sleep. See series.c. */
static inline bool sna_stayed_in_kernel(void)
{
	return test_thread_flag(TIF_NOTIFY_RESUME);
}

/* shutdown.c */
int sna_shutdown(struct socket *sock, int how);

/* signal.c */
enum sna_signal sna_signal_pending(void);

/* sockopt.c */
struct sna_blob *sna_sock_copy_log(const struct sna_sock *listener);
int sna_setsockopt(struct socket *sock, int level, int name, sockptr_t value, unsigned int len);
int sna_getsockopt(struct socket *sock, int level, int name, char __user *value, int __user *len);

#endif
