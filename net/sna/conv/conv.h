/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Conversations. Unless it says otherwise, a function here wants the
 * conversation locked. An int result is an SNA_RC_* code or a negative errno;
 * -EAGAIN means that nothing was done and the caller may wait for an event.
 */
#ifndef SNA_CONV_H
#define SNA_CONV_H

#include <linux/sna.h>
#include <linux/sna_netlink.h>

#include "alarm.h"
#include "conv/event.h"
#include "session/session.h"
#include "wire/fmh.h"
#include "wire/recalled.h"

/* So much is copied with the lock held, if the program's pages are there. */
#define SNA_SHORT_MAX	512

/* A verb with its type resolved */
enum sna_op {
	SNA_OP_NONE,
	SNA_OP_ALLOCATE,
	SNA_OP_SEND_DATA,
	SNA_OP_FLUSH,
	SNA_OP_CONFIRM,
	SNA_OP_CONFIRMED,
	SNA_OP_TURN,
	SNA_OP_TURN_CONFIRM,
	SNA_OP_TURN_CONFIRM_LONG,
	SNA_OP_END,
	SNA_OP_END_CONFIRM,
	SNA_OP_AWAIT_TURN,		/* for one of those two; it is only ever pending */
	SNA_OP_ABEND,
	SNA_OP_REFUSE,
	SNA_OP_SEND_ERROR,
	SNA_OP_REQUEST_TO_SEND,
	SNA_OP_TEST_REQUEST_TO_SEND,
	SNA_OP_RECEIVE,
	SNA_OP_RECEIVE_IMMEDIATE,
	SNA_OP_DEFER_TURN,
	SNA_OP_DEFER_END,
	SNA_OP_PREPARE,
	SNA_OP_VOTE,
	SNA_OP_COMMIT,
	SNA_OP_FORGET,
	SNA_OP_FORGET_MIXED,
	SNA_OP_BACKOUT,
};

struct sna_order {
	enum sna_op op;
	u32 sense;			/* of an abend, a refusal or Send_Error */
	bool send_side;			/* Send_Error in Send-Pending */
	bool ps_header;			/* the data is one */
};

/* What the node still has to do once the program is finished */
enum sna_ending {
	SNA_ENDING_NONE,
	SNA_ENDING_NORMAL,
	SNA_ENDING_ABEND_DUE,
	SNA_ENDING_ABEND_SENT,
};

/* Why a conversation ended. A normal end has to be asked for by one of its own reasons. */
enum sna_end {
	SNA_END_NONE,
	SNA_END_UNALLOCATED,		/* No session could be had for it. */
	SNA_END_PARTNER_ABENDED,	/* The partner abended it, or refused its Attach. */
	SNA_END_SESSION_LOST,
	SNA_END_UNEXPLAINED,		/* Its bracket ended, and nobody had said how. */

	/* These two take the place of a normal end that the program has yet to hear of. */
	SNA_END_PROTOCOL,		/* The partner broke the protocol. */
	SNA_END_UNSENT,			/* There was no memory to send our Deallocate. */

	/* After these two the program reads nothing more, so they replace any end. */
	SNA_END_ABENDED,
	SNA_END_LEFT,			/* The node finishes it without the program. */

	/* The rest are normal. */
	SNA_END_DEALLOCATED,		/* We issued Deallocate, and asked for no answer. */
	SNA_END_PARTNER_DEALLOCATED,	/* The partner did so. */
	SNA_END_CONFIRMED,		/* The partner confirmed our Deallocate. */
	SNA_END_GRANTED,		/* We confirmed the partner's. */
	SNA_END_COMMITTED,		/* A sync point carried out a deferred Deallocate. */
};

/* Why an Attach waits for the attach manager */
enum sna_hold {
	SNA_HOLD_NONE,
	SNA_HOLD_TO_VERIFY,
	SNA_HOLD_TO_START,
};

struct sna_dest {
	struct sna_route route;
	struct sna_tp_name tp;
};

struct sna_blob {
	u16 len;			/* so that the longest fits 32 KiB */
	u8 data[];
};

struct sna_usage {
	atomic_t all;
	atomic_t closed;
};

/* An Attach comes from a link, and on loopback from one of its users. */
struct sna_caller {
	const struct sna_link *link;	/* It is only ever compared. */
	kuid_t uid;
};

/* Where an Attach stands in its queue, under that one's lock */
struct sna_place {
	struct sna_share *share;
	unsigned long turn;
	u64 serial;			/* Only the queue of held Attaches is numbered. */
	size_t bytes;
};

/* The socket options that an accepted conversation inherits */
struct sna_options {
	int exact;
	int dealloc_type;
	bool end_is_stated;		/* The program has set @dealloc_type. */
	int fill;
	int receive_type;
	int data_alone;
	int return_control;
	int idle_ms;
	int ps_headers;
};

struct sna_conv_tx {
	struct sk_buff *buffer;		/* the RU that is being filled */
	struct sna_cursor cursor;
	u64 total;
	bool unconfirmed;		/* Data was sent since the latest confirmation. */
	bool lent;			/* a sender has @buffer, outside the lock */
	bool attach_held;		/* no verb has followed Allocate */
	bool refused;			/* and the program has not heard why */
	u8 cut_rc;			/* in full duplex: why the partner reads no more */
	u32 cut_sense;
};

/* With the phase in struct sna_unit, where a sync point stands */
struct sna_conv_sync {
	int watches;			/* SNA_IMPLIED_FORGET */
	enum sna_ps_next next;
	enum { SNA_BACKOUT_DUE, SNA_BACKOUT_SENT, SNA_BACKOUT_TOLD } backout;
	bool had_turn;			/* after the last one */
	bool holds_session;		/* until Forget, which is implied */
	bool mixed;			/* the partner's outcome was */
};

/* The GDS variable after an FM header, while it arrives */
struct sna_trailer {
	enum { SNA_TRAILER_NONE, SNA_TRAILER_PIP, SNA_TRAILER_LOG } kind;
	struct sna_cursor cursor;
	struct sna_blob *blob;
	size_t room;
};

/*
 * The program meets, in this order: the queue's RUs, each perhaps after an
 * error, and its PS headers; then @status, or the end of the conversation.
 */
struct sna_conv_rx {
	struct sk_buff_head queue;
	struct sna_cursor arrival;	/* at the queue's tail */
	struct sna_cursor cursor;	/* at its head */
	unsigned int size;		/* its memory */
	unsigned int bytes;
	unsigned int records;		/* whole ones with data */
	unsigned int empty_records;
	unsigned int errors;
	unsigned int headers;
	unsigned int purges;		/* lets a sleeping reader notice one */
	u64 total;
	u32 error_sense;		/* of the FMH-7 that is arriving */
	u8 error_rc;
	u8 taken_rc;			/* of the latest error that was reported */
	u8 status;			/* SNA_RECEIVED_* */
	bool lent;			/* a reader walks the queue, outside the lock */
	bool throttled;			/* Its caller has enough waiting for accept(). */
	bool request_to_send;
	bool rejects;			/* a GDS variable that the partner is yet to hear of */
	bool ended;			/* in full duplex: normally, in this direction */
	struct sna_trailer trailer;
	struct sk_buff *header;		/* a PS header, while it arrives */
	struct sk_buff *expedited;
};

/* In the control buffer of a queued RU */
struct sna_rx_cb {
	u32 sense;
	u8 error_rc;			/* comes before the RU's data */
	bool is_header;			/* no RU, but one PS header */
};

static inline struct sna_rx_cb *sna_rx_cb(struct sk_buff *skb)
{
	return (struct sna_rx_cb *)skb->cb;
}

struct sna_conv {
	struct sna_session *session;	/* set once; from then on its lock is ours */
	spinlock_t lock;		/* until then */
	refcount_t ref;
	u8 state;			/* SNA_STATE_*, as the program knows it */
	u8 rc;
	u8 end_rc;			/* Only sna_conv_record_end() writes the end_ fields. */
	enum sna_end end_reason;
	bool begun;			/* by Allocate or an Attach, for good */
	bool is_service;		/* the node itself is its program */
	bool turn_unused;		/* we gave it up, and no data has moved since */
	bool ignores_refusal;		/* it ended unaware of one */
	bool lingers;			/* it keeps the module loaded */
	bool grace_runs;
	bool refusable;			/* it came to us, and nothing has answered it */
	bool verified;			/* the attach manager has checked @security */
	bool unverifiable;		/* nobody could check what its Attach claims */
	bool awaited;			/* a program must accept it by @accept_by */
	bool unclaimed;			/* the manager has handed it out, but it has had no owner */
	bool purging;			/* Send_Error has not got the turn */
	bool managed;			/* another process is taking it through a sync point */
	u32 sense;			/* of the latest error */
	u32 end_sense;
	enum sna_op pending;		/* the verb that waits for the partner */
	enum sna_ending ending;
	enum sna_op last_op;		/* the Deallocate that waits for the turn */
	u32 due_sense;			/* for an FMH-7 that waits for the turn */
	int conv_type;
	int sync_level;
	int duplex;
	struct sna_options options;
	struct sna_conv_tx tx;
	struct sna_conv_rx rx;
	struct sna_conv_sync sync;
	struct sna_unit unit;

	struct sna_alarm alarm;
	unsigned long active_at;
	unsigned long grace_ends;
	unsigned long accept_by;

	/* For the socket layer */
	struct sock *sk;
	struct pid *owner;
	const struct pid *writer;	/* of the data sent in this turn; only ever compared */
	enum sna_hold hold;		/* under the node's lock */
	kuid_t uid;
	struct sna_usage *usage;	/* that user's, if it counts there */
	struct mem_cgroup *memcg;	/* It pays for what the node does for the socket. */
	struct sna_caller caller;
	struct sna_tp *tp;		/* whose queue has it; under that one's lock */

	/* An outbound conversation waits only for a session, and an inbound one for a program. */
	union {
		struct sna_waiter waiter;
		struct {
			struct list_head on_queue;	/* of @tp, or of those that are held */
			struct sna_place place;
		};
	};

	u64 id;
	struct list_head on_session;
	struct sna_node *node;
	struct sna_dest dest;
	struct sna_blob *pip;
	struct sna_blob *log;		/* a GDS variable without its LL */
	struct sna_blob *partner_log;	/* likewise */
	u32 number;			/* in the session's list */
	struct sna_security security;
};

/* What one pass over the receive queue found */
struct sna_reading {
	size_t len;
	bool complete;			/* the record ended */
	bool more;			/* data is left that did not fit */
	bool header;			/* a PS header comes next, for the program */
	u8 rc;				/* the error or end that comes next */
	u8 status;			/* or else the status that does */
};

/* Does it still occupy its session? */
static inline bool sna_conv_is_attached(const struct sna_conv *conv)
{
	return conv->session && conv->session->conv == conv;
}

/* Is the partner on this node? It must have had a session. */
static inline bool sna_conv_is_local(const struct sna_conv *conv)
{
	return conv->session->local;
}

static inline bool sna_conv_is_sending(const struct sna_conv *conv)
{
	return conv->state == SNA_STATE_SEND || conv->state == SNA_STATE_SEND_PENDING;
}

static inline bool sna_conv_has_turn(const struct sna_conv *conv)
{
	return sna_conv_is_sending(conv) || conv->state == SNA_STATE_DEFER_RECEIVE ||
	       conv->state == SNA_STATE_DEFER_DEALLOCATE;
}

/* Does the program send and receive PS headers by itself? */
static inline bool sna_conv_is_raw(const struct sna_conv *conv)
{
	return conv->sync_level == SNA_SYNC_SYNCPT && conv->options.ps_headers &&
	       conv->options.exact;
}

static inline bool sna_conv_is_protected(const struct sna_conv *conv)
{
	return conv->sync_level == SNA_SYNC_SYNCPT && !sna_conv_is_raw(conv);
}

/* What Receive reports after the queue, or 0 while more may come */
static inline u8 sna_conv_rx_end(const struct sna_conv *conv)
{
	if (likely(!conv->rx.ended))
		return conv->end_rc;
	if (conv->state == SNA_STATE_SEND_RECEIVE)
		return SNA_RC_DEALLOCATED_NORMAL;
	return conv->end_rc ?: conv->tx.cut_rc ?: SNA_RC_DEALLOCATED_NORMAL;
}

static inline bool sna_conv_has_unread(const struct sna_conv *conv)
{
	return conv->rx.bytes || conv->rx.errors || conv->rx.headers;
}

/* Has the partner's abend begun to arrive, in a chain that has yet to end? */
static inline bool sna_conv_abend_arrives(const struct sna_conv *conv)
{
	return conv->rx.error_rc && sna_sense_ends(conv->rx.error_sense);
}

/* Is a step of a sync point pending that the partner answers with a PS header? */
static inline bool sna_conv_awaits_header(const struct sna_conv *conv)
{
	return conv->pending == SNA_OP_VOTE || conv->pending == SNA_OP_COMMIT;
}

static inline bool sna_conv_header_is_next(const struct sna_conv *conv)
{
	return conv->rx.headers && sna_rx_cb(skb_peek(&conv->rx.queue))->is_header;
}

static inline bool sna_conv_is_mapped(const struct sna_conv *conv)
{
	return conv->conv_type == SNA_CONV_MAPPED;
}

static inline bool sna_conv_fills_buffer(const struct sna_conv *conv)
{
	return conv->options.fill == SNA_FILL_BUFFER && !sna_conv_is_mapped(conv);
}

/* May the program be given a piece of a record that it cannot know to be whole? */
static inline bool sna_conv_takes_pieces(const struct sna_conv *conv)
{
	return conv->options.exact || sna_conv_fills_buffer(conv);
}

/* Has the end come, and the program read all that came before it? */
static inline bool sna_conv_end_shows(const struct sna_conv *conv)
{
	const struct sna_conv_rx *rx = &conv->rx;

	if (conv->state == SNA_STATE_RESET)
		return true;
	if (!conv->end_rc || rx->records || rx->errors || rx->headers)
		return false;
	return !sna_conv_takes_pieces(conv) || !(rx->bytes || rx->empty_records);
}

/* conv.c; the first five without the lock */
int sna_conv_init(void);
void sna_conv_exit(void);
struct sna_conv *sna_conv_create(struct sna_node *node, gfp_t gfp);
int sna_conv_walk(struct sna_node *node, u32 *session_id, u32 *number,
		  int (*visit)(const struct sna_conv *conv, void *arg), void *arg);
void sna_conv_lock_early(struct sna_conv *conv) __acquires(conv);
void sna_conv_unlock(struct sna_conv *conv) __releases(conv);
void sna_conv_join(struct sna_conv *conv, struct sna_session *session);
void sna_conv_set_state(struct sna_conv *conv, u8 state);
void sna_conv_complete(struct sna_conv *conv, u8 rc, u8 state);

/*
 * Verbs and events meet under one lock, the session's, so neither has to drop
 * a lock to reach the other layer.
 */
static inline void sna_conv_lock(struct sna_conv *conv)
	__acquires(conv)
{
	struct sna_session *session = READ_ONCE(conv->session);

	if (likely(session))
		sna_session_lock(session);
	else
		sna_conv_lock_early(conv);
}

/* allocate.c */
int sna_conv_allocate(struct sna_conv *conv, const struct sna_dest *dest);
void sna_conv_hurry(struct sna_conv *conv);
void sna_conv_stop_waiting(struct sna_conv *conv);

/* attach.c */
u32 sna_conv_on_attach(struct sna_conv *conv, struct sk_buff *skb);
u32 sna_conv_offer(struct sna_conv *conv);
void sna_conv_accept(struct sna_conv *conv, const struct sna_options *options,
		     struct sna_blob *log);
void sna_conv_stop_awaiting(struct sna_conv *conv);
void sna_conv_claim(struct sna_conv *conv);
void sna_conv_refuse(struct sna_conv *conv, u32 sense, enum sna_cause cause);
void sna_conv_await_program(struct sna_conv *conv, unsigned int ms);

/* cnos.c; the second without the lock */
u32 sna_cnos_on_attach(struct sna_conv *conv);
bool sna_cnos_step(struct sna_node *node);

/* verb.c */
int sna_conv_resolve(const struct sna_conv *conv, const struct sna_verb *verb,
		     struct sna_order *order);
int sna_conv_check(const struct sna_conv *conv, enum sna_op op);
bool sna_conv_can_send(const struct sna_conv *conv);
int sna_conv_admit(struct sna_conv *conv, enum sna_op op);
int sna_conv_issue(struct sna_conv *conv, const struct sna_order *order);
bool sna_op_needs_boundary(enum sna_op op);
enum sna_chain_end sna_op_chain_end(enum sna_op op);
bool sna_conv_seize(struct sna_conv *conv);
void sna_conv_complete_with_error(struct sna_conv *conv);
void sna_conv_advance(struct sna_conv *conv);

/* syncpt.c */
void sna_syncpt_name(struct sna_conv *conv, const struct sna_name *lu);
void sna_syncpt_conclude(struct sna_conv *conv, u8 state);
void sna_syncpt_violated(struct sna_conv *conv);
void sna_syncpt_judge_end(struct sna_conv *conv);
int sna_syncpt_issue(struct sna_conv *conv, enum sna_op op);
void sna_syncpt_look(struct sna_conv *conv, const struct sk_buff *header,
		     struct sna_reading *reading);
void sna_syncpt_take_status(struct sna_conv *conv);
void sna_syncpt_advance(struct sna_conv *conv);
bool sna_syncpt_may_deny(const struct sna_conv *conv);
u8 sna_syncpt_code(const struct sna_conv *conv, u8 rc);

/* backout.c */
void sna_backout_require(struct sna_conv *conv);
void sna_backout_advance(struct sna_conv *conv);
void sna_backout_on_confirmed(struct sna_conv *conv);
int sna_backout_issue(struct sna_conv *conv);

/* header.c */
u32 sna_conv_sift(struct sna_conv *conv, struct sk_buff *skb);
int sna_conv_read_header(struct sna_conv *conv, struct iov_iter *to, bool peek,
			 struct sna_reading *reading);
int sna_conv_send_header(struct sna_conv *conv, struct iov_iter *from);

/* duplex.c */
int sna_duplex_admit(struct sna_conv *conv);
void sna_duplex_deallocate(struct sna_conv *conv);
int sna_duplex_take_end(struct sna_conv *conv);
bool sna_duplex_may_finish(const struct sna_conv *conv);
void sna_duplex_finish(struct sna_conv *conv);
void sna_duplex_advance_ending(struct sna_conv *conv);

/* expedited.c */
int sna_expedited_check_conv(const struct sna_conv *conv);
bool sna_expedited_can_send(const struct sna_conv *conv);
int sna_expedited_send(struct sna_conv *conv, const u8 *data, size_t len);
int sna_expedited_read(struct sna_conv *conv, struct iov_iter *to, bool peek);

/* send.c */
int sna_conv_send(struct sna_conv *conv, struct iov_iter *from, enum sna_op next);
void sna_conv_push(struct sna_conv *conv, enum sna_chain_end end);
void sna_conv_append(struct sna_conv *conv, const u8 *data, size_t len);
void sna_conv_put_header(struct sna_conv *conv, const u8 *header, size_t header_len,
			 const u8 *trailer, size_t trailer_len);
void sna_conv_send_error(struct sna_conv *conv, u32 sense, const struct sna_blob *log,
			 enum sna_chain_end end);
void sna_conv_drop_buffer(struct sna_conv *conv);

/* receive.c */
u32 sna_conv_queue(struct sna_conv *conv, struct sk_buff *skb, u8 error_rc, u32 sense);
bool sna_conv_is_readable(const struct sna_conv *conv, size_t wanted);
int sna_conv_read(struct sna_conv *conv, struct iov_iter *to, bool peek,
		  struct sna_reading *reading);
void sna_conv_take_status(struct sna_conv *conv, bool with_data);
int sna_conv_take_error(struct sna_conv *conv);
int sna_conv_take_end(struct sna_conv *conv);
int sna_conv_take_rc(struct sna_conv *conv);
void sna_conv_drop_head(struct sna_conv *conv);
void sna_conv_purge(struct sna_conv *conv);

static inline void sna_conv_made_room(struct sna_conv *conv)
{
	if (conv->session && conv->session->rx.window.asked && sna_conv_is_attached(conv) &&
	    sna_conv_has_room(conv))
		sna_session_open_window(conv->session);
}

/* end.c */
bool sna_conv_record_end(struct sna_conv *conv, enum sna_end reason, u8 rc, u32 sense);
void sna_conv_set_end(struct sna_conv *conv, enum sna_end reason, u8 rc, u32 sense);
void sna_conv_linger(struct sna_conv *conv, enum sna_ending ending);
void sna_conv_await_partner(struct sna_conv *conv);
void sna_conv_abend_leaves(struct sna_conv *conv);
void sna_conv_abend(struct sna_conv *conv, u32 sense, enum sna_cause cause);
void sna_conv_advance_ending(struct sna_conv *conv);

/* deallocate.c */
void sna_conv_finish(struct sna_conv *conv, enum sna_op op);
int sna_conv_deallocate(struct sna_conv *conv, enum sna_op op);
u8 sna_conv_deallocate_rc(const struct sna_conv *conv, enum sna_op op);
void sna_conv_complete_deallocate(struct sna_conv *conv);
void sna_conv_await_turn(struct sna_conv *conv);
bool sna_conv_is_deallocating(const struct sna_conv *conv);
void sna_conv_close(struct sna_conv *conv, int type, enum sna_cause cause);

/* timer.c */
void sna_conv_timer(struct timer_list *timer);
void sna_conv_arm(struct sna_conv *conv);
void sna_conv_disarm(struct sna_conv *conv);

/* usage.c; the first four without the lock */
bool sna_memcg_is_overdrawn(struct mem_cgroup *memcg);
size_t sna_memcg_limit(struct mem_cgroup *memcg);
bool sna_user_may_accept(struct sna_node *node, kuid_t uid);
void sna_usage_free(struct sna_node *node);
int sna_conv_charge(struct sna_conv *conv, kuid_t uid);
void sna_conv_charge_accepted(struct sna_conv *conv);
void sna_conv_charge_closed(struct sna_conv *conv);
void sna_conv_uncharge(struct sna_conv *conv);

/* What a conversation tells the socket layer, and asks it */
struct mem_cgroup *sna_sock_memcg(const struct sna_conv *conv);
void sna_sock_on_attach(struct sna_conv *conv);
void sna_sock_on_early_data(struct sna_conv *conv, size_t size);
void sna_sock_on_unaccepted(struct sna_conv *conv);
void sna_sock_on_complete(struct sna_conv *conv);
void sna_sock_on_change(struct sna_conv *conv);
void sna_sock_on_arrival(struct sna_conv *conv);

/* The code that the program is given for @rc */
static inline u8 sna_conv_code(const struct sna_conv *conv, u8 rc)
{
	return rc && sna_conv_is_protected(conv) ? sna_syncpt_code(conv, rc) : rc;
}

static inline void sna_conv_changed(struct sna_conv *conv)
{
	if (conv->is_service)
		sna_node_kick(conv->node);
	else
		sna_sock_on_change(conv);
}

#endif
