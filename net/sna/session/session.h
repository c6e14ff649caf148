/* SPDX-License-Identifier: GPL-2.0 */
/* Sessions carry one conversation at a time, each in a bracket. */
#ifndef SNA_SESSION_H
#define SNA_SESSION_H

#include <linux/refcount.h>
#include <linux/sizes.h>
#include <linux/timer.h>

#include "link/link.h"
#include "session/pool.h"
#include "wire/bind.h"
#include "wire/sense.h"

/* For what is allocated under a lock, and charged all the same */
#define SNA_GFP_ATOMIC	(GFP_ATOMIC | __GFP_ACCOUNT | __GFP_NOWARN)

/* Of a partner's log variable: room for a product set ID and all the text we show */
#define SNA_LOG_VARIABLE_KEPT	SZ_1K

#define SNA_VERIFICATION_FAILED	"LU-LU verification failed: the keys differ, or one LU has none"

struct sna_conv;

/* Of this end, the half-session. Netlink shows a summary, enum sna_session_state. */
enum sna_hs_state {
	SNA_HS_RESET,
	SNA_HS_BINDING,
	SNA_HS_ACTIVE,
	SNA_HS_UNBIND_DUE,	/* no memory for the UNBIND yet */
	SNA_HS_UNBINDING,
};

/* Whose turn it is. It moves on when a request is queued, not when it leaves. */
enum sna_flow {
	SNA_FLOW_IDLE,			/* no bracket */
	SNA_FLOW_SEND,
	SNA_FLOW_AWAIT_CONFIRM,
	SNA_FLOW_RECEIVE,
	SNA_FLOW_OWE_CONFIRM,
	SNA_FLOW_PURGE,			/* we refused the chain that is arriving */
	SNA_FLOW_ENDING,
	SNA_FLOW_DUPLEX,		/* both sides', for the whole bracket */
};

/* A loser's bid, and a winner's answer to one that it refused */
enum sna_bid {
	SNA_BID_NONE,
	SNA_BID_DUE,
	SNA_BID_SENT,
	SNA_BID_LOST,
	SNA_BID_AWAITS_RTR,
	SNA_BID_RTR_DUE,
	SNA_BID_RTR_SENT,
};

/* In the control buffer of an skb on its way out */
struct sna_tx_cb {
	enum sna_chain_end end;
	u16 snf;
	bool expedited;
	bool has_header;		/* the RU starts with an FM header */
	kuid_t sender;			/* On loopback, this tells whose Attach it is. */
};

static inline struct sna_tx_cb *sna_tx_cb(struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct sna_tx_cb) > SNA_CB_ROOM);
	return (struct sna_tx_cb *)skb->cb;
}

/* What the RH of a request tells the conversation */
struct sna_request {
	enum sna_chain_end end;
	bool has_header;
	bool explains_refusal;		/* the FMH-7 that follows a negative response */
	bool purged;			/* we refused its chain */
};

/* In requests */
struct sna_window {
	u16 size;			/* 0 if there is no pacing */
	u16 left;			/* of the current one */
	u16 next;			/* granted, and not yet begun */
	bool asked;			/* for the next */
};

struct sna_session_tx {
	struct sk_buff_head paced;	/* requests that wait for a window */
	unsigned int paced_size;
	enum sna_chain_end end;		/* of the latest request queued */
	u16 snf;
	struct sna_window window;
	bool in_chain;
	bool needs_bb;
	bool refusable;			/* the partner may still refuse our chain */
	bool signal_due;
	bool expedited_sent;		/* and not yet answered */
	bool closed;			/* in full duplex: our CEB has left */
};

struct sna_session_rx {
	u32 rh;				/* of the latest request */
	enum sna_chain_end end;
	u16 snf;
	u16 early_signal;		/* the bracket that it named */
	u16 expedited_snf;
	struct sk_buff *early_data;	/* expedited, and ahead of its Attach */
	struct sna_window window;
	unsigned int overdraft;		/* bytes that no pacing kept out */
	bool heard;			/* the partner has sent in this bracket */
	bool drops_bid;			/* the rest of a chain whose BB we refused */
	bool refusable;			/* we may still refuse the partner's chain */
	bool refusal_due;		/* as soon as there is a chain to refuse */
	bool error_due;			/* the partner refused ours, and must say why */
	bool has_early_signal;
	bool owes_expedited;
	bool closed;			/* in full duplex: its CEB has been delivered */
};

struct sna_session_security {
	struct sna_guard guard;
	struct sna_accepts accepts;	/* the partner's */
	struct sna_block challenge;	/* ours, until it is answered */
	struct list_head on_node;	/* for as long; under the node's lock */
	struct sna_block nonce, partner_nonce;
	u64 substitutes;		/* sent so far */
};

struct sna_session {
	spinlock_t lock;		/* see node.c */
	refcount_t ref;
	enum sna_hs_state state;
	enum sna_flow flow;
	struct sna_conv *conv;
	struct sna_conv *parted;	/* its reference is dropped on unlocking */
	struct sk_buff_head outbox;	/* goes to the link on unlocking */
	struct sk_buff *spare;		/* an RU that was read, to hold the next that is sent */
	bool emptying_outbox;
	bool primary;			/* we sent the BIND */
	bool winner;			/* we begin brackets without a bid */
	bool bracket_begun;		/* the partner knows of it */
	u16 bracket;
	u16 last_bracket;
	u16 since_resync;
	struct sna_session_tx tx;
	struct sna_session_rx rx;
	enum sna_bid bid;
	u16 bid_snf;
	bool closing;			/* BIS is due, or has been sent */
	bool bis_sent;
	bool bis_received;
	bool bis_first;			/* so the UNBIND is ours too */
	u32 abend_due;			/* the sense of one that waits for a silent partner */
	bool held;			/* the outbox, as anything would imply Forget */
	bool reserved;			/* it counts as one of its link's unfinished Attaches */
	bool lost;			/* with its link */
	unsigned long hold_ends;
	struct {
		u64 conv_id;		/* 0 unless we wait for an implied Forget */
		u16 sequence;
	} committed;

	u32 id;
	u32 ru_size;
	u32 max_rx_ru;
	u32 headroom;
	u16 max_window;
	bool adaptive;
	bool parallel;
	bool syncpt;
	bool duplex;
	bool local;			/* it is on loopback */
	unsigned long grace;
	struct sna_route route;
	struct sna_pcid pcid;
	struct sna_session_security security;
	struct sna_node *node;
	struct sna_path path;
	struct sna_pool *pool;		/* changed under the node's lock too */
	struct sna_tenant *tenant;	/* likewise; it is the user who allocated @conv */
	struct list_head on_pool;	/* these three under the node's lock alone */
	enum sna_use use;
	enum sna_polarity filed_as;
	unsigned long idle_since;
	struct timer_list timer;
	struct sna_unbind unbind;

	/* For the conversation layer, under @lock */
	struct list_head convs;
	u32 convs_begun;
	bool watched;			/* one of them wants to know of the next flow */

	struct rcu_head rcu;
};

static inline bool sna_session_is_live(const struct sna_session *session)
{
	return session->state == SNA_HS_BINDING || session->state == SNA_HS_ACTIVE;
}

/* Partners differ over the top bit. */
static inline bool sna_same_bracket(u16 a, u16 b)
{
	return !((a ^ b) & SNA_BRACKET_NUMBER);
}

static inline bool sna_session_in_bracket(const struct sna_session *session, u16 number)
{
	return session->bracket_begun && sna_same_bracket(session->bracket, number) &&
	       (number == session->bracket || number != session->last_bracket);
}

static inline void sna_session_lock(struct sna_session *session)
	__acquires(&session->lock)
{
	spin_lock_bh(&session->lock);
}

void sna_session_settle(struct sna_session *session) __releases(&session->lock);

/* The usual case, which spares working out its use */
static inline bool sna_session_stays_busy(const struct sna_session *session)
{
	return session->conv && !session->abend_due && !session->closing &&
	       READ_ONCE(session->use) == SNA_USE_BUSY;
}

/* Whatever was done under the lock, the partner and the pool hear of it here. */
static inline void sna_session_unlock(struct sna_session *session)
	__releases(&session->lock)
{
	if (skb_queue_empty(&session->outbox) && !session->parted && !session->bid &&
	    (session->pool ? sna_session_stays_busy(session) : !session->closing))
		spin_unlock_bh(&session->lock);
	else
		sna_session_settle(session);
}

int sna_session_init(void);
void sna_session_exit(void);
void sna_session_put(struct sna_session *session);
struct sna_session *sna_session_next(struct sna_node *node, unsigned long *id);
struct sk_buff *sna_session_alloc(const struct sna_session *session, size_t len, gfp_t gfp);

/* For any conversation that has used the session, under the lock */
void sna_session_recycle(struct sna_session *session, struct sk_buff *skb);
struct sk_buff *sna_session_reuse(struct sna_session *session, size_t len);

/* For the conversation that occupies the session, under the lock */
u8 sna_session_secure(struct sna_session *session, struct sna_attach *attach, const char **reason);
bool sna_session_reserve(struct sna_session *session);
void sna_session_unreserve(struct sna_session *session);
bool sna_session_is_free(const struct sna_session *session);
void sna_session_begin(struct sna_session *session, struct sna_conv *conv);
void sna_session_send(struct sna_session *session, struct sk_buff *skb, enum sna_chain_end end);
void sna_session_retract(struct sna_session *session);
bool sna_session_seize(struct sna_session *session);
void sna_session_confirm(struct sna_session *session);
void sna_session_signal(struct sna_session *session);
void sna_session_open_window(struct sna_session *session);
long sna_session_grace(const struct sna_session *session);
void sna_session_abandon(struct sna_session *session, u32 sense);
void sna_session_abend(struct sna_session *session, u32 sense, const u8 *log, size_t log_len);
void sna_session_unbind(struct sna_session *session, enum sna_unbind_type type, u32 sense);
void sna_session_go_duplex(struct sna_session *session);
void sna_session_cut(struct sna_session *session);
bool sna_session_reject(struct sna_session *session, u32 sense);
bool sna_session_expedite(struct sna_session *session, const u8 *data, size_t len);
void sna_session_answer_expedited(struct sna_session *session);
void sna_session_await_forget(struct sna_session *session, u64 conv_id, u16 sequence);
void sna_session_hold(struct sna_session *session);
void sna_session_release(struct sna_session *session);

/*
 * The program has taken the turn, so the chain that brought it stands. A chain that ends the
 * bracket brings no turn, and is still owed its response.
 */
static inline void sna_session_keep_turn(struct sna_session *session)
{
	if (session->flow != SNA_FLOW_ENDING)
		session->rx.refusable = false;
}

/* For its pool and the administrator, under the lock */
void sna_session_close(struct sna_session *session);
enum sna_use sna_session_use(const struct sna_session *session);

/* For links */
void sna_session_on_piu(struct sna_path *path, const struct sna_th *th, struct sk_buff *skb);
void sna_session_on_stray_piu(const struct sna_path *path, const struct sna_th *th,
			      struct sk_buff *skb);
void sna_session_on_outage(struct sna_path *path);
void sna_session_on_room(struct sna_path *path);

/* Within this layer: session.c */
struct sna_session *sna_session_create(const struct sna_path *path, const struct sna_route *route);
void sna_session_set_state(struct sna_session *session, enum sna_hs_state state);
void sna_session_set_flow(struct sna_session *session, enum sna_flow flow);
void sna_session_arm(struct sna_session *session, unsigned long delay);
void sna_session_end_bracket(struct sna_session *session);
void sna_session_reset(struct sna_session *session, u8 rc, u32 sense);

/* bind.c */
void sna_session_bind(struct sna_pool *pool, const struct sna_bind_plan *plan);
u32 sna_session_on_bind(const struct sna_path *path, u32 rh, u16 snf, const struct sk_buff *skb,
			struct sna_fault *fault);
u32 sna_session_on_control(struct sna_session *session, u32 rh, u16 snf, struct sk_buff *skb);
void sna_session_blame(const struct sna_session *session, const char *reason, u32 sense,
		       bool by_partner, const char *field);

/* bracket.c */
void sna_session_number_bracket(struct sna_session *session, bool ours, u16 snf);
void sna_session_give_up(struct sna_session *session);
void sna_session_bid(struct sna_session *session);
void sna_session_contend(struct sna_session *session);
void sna_session_on_bracket_end(struct sna_session *session);
void sna_session_on_silence(struct sna_session *session);
bool sna_session_screen(struct sna_session *session, u32 rh, u16 snf, const struct sk_buff *skb,
			u32 *sense);
bool sna_session_on_contention_answer(struct sna_session *session, u32 rh,
				      const struct sk_buff *skb);

/* duplex.c */
void sna_session_close_direction(struct sna_session *session, bool *closed);
u32 sna_session_on_rejected(struct sna_session *session, u32 sense);

/* expedited.c */
void sna_session_send_signal(struct sna_session *session);
void sna_session_catch_up(struct sna_session *session);
u32 sna_session_on_expedited(struct sna_session *session, u32 rh, u16 snf, struct sk_buff *skb);

/* forget.c */
void sna_session_forget(struct sna_session *session, u8 event);
void sna_session_check_hold(struct sna_session *session);
u32 sna_session_check_outbox(const struct sna_session *session);
void sna_session_end_watch(struct sna_session *session);

/* input.c */
void sna_session_resume(struct sna_session *session);

/* output.c */
bool sna_session_post_on(struct sna_session *session, bool expedited, u32 rh, u16 snf,
			 const u8 *ru, size_t len);
bool sna_session_post(struct sna_session *session, u32 rh, u16 snf, const u8 *ru, size_t len);
void sna_session_command(struct sna_session *session, u32 rh, const u8 *ru, size_t len);
void sna_session_answer(struct sna_session *session, u32 rh, u16 snf, u8 code, u32 sense);
void sna_session_respond(struct sna_session *session, u32 sense);
void sna_session_refuse(struct sna_session *session);
void sna_session_pace(struct sna_session *session);
void sna_session_discard(struct sna_session *session);
void sna_session_give_way(struct sna_session *session);

/* security.c */
void sna_security_start(struct sna_session *session, const struct sna_guard *guard);
void sna_security_stop(struct sna_session *session);
void sna_security_offer(const struct sna_session *session, struct sna_bind *bind);
u32 sna_security_on_bind(struct sna_session *session, struct sna_bind *bind);
u32 sna_security_on_response(struct sna_session *session, const struct sna_bind *bind);
void sna_security_prove(struct sna_session *session, const struct sna_bind *bind);
u32 sna_security_on_proof(struct sna_session *session, u32 rh, const struct sk_buff *skb);

/* pacing.c */
void sna_pacing_start(struct sna_session *session, u16 send, u16 receive);
u32 sna_pacing_use(struct sna_session *session);
u32 sna_pacing_on_grant(struct sna_session *session, u32 rh, const struct sk_buff *skb);
u32 sna_pacing_count(struct sna_session *session, u32 rh, const struct sk_buff *skb);

static inline bool sna_pacing_allows(const struct sna_session *session)
{
	const struct sna_window *window = &session->tx.window;

	return (!window->size || window->left || window->next) && !session->held &&
	       sna_path_has_room(&session->path);
}

#endif
