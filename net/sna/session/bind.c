// SPDX-License-Identifier: GPL-2.0
/* Session control: BIND in both roles, and the partner's UNBIND. */
#include <linux/random.h>

#include "conv/event.h"
#include "netlink/event.h"
#include "session/session.h"

#define SNA_BIND_TIMEOUT	(30 * HZ)
#define SNA_UNBINDING_MAX	1024

/* Loopback has neither delay to cover nor a partner to wait for. */
static const struct sna_profile sna_local_profile = {
	.pacing = SNA_PACING_FIXED, .window = 8, .syncpt = true, .duplex = true,
};

static u32 sna_ru_fitting(u32 piu)
{
	return sna_ru_size_floor(piu - SNA_TH_LEN - SNA_RH_LEN);
}

/* The most that this node offers or accepts, and what else a session takes from its mode */
static void sna_session_set_terms(struct sna_session *session, const struct sna_bind_plan *plan)
{
	const struct sna_link *link = session->path.link;
	const struct sna_profile *profile = session->local ? &sna_local_profile : &plan->profile;
	u32 asked = profile->ru_size ? sna_ru_size_floor(profile->ru_size) : 0;

	session->ru_size = asked ?: sna_ru_fitting(link->max_piu);
	session->max_rx_ru = asked ?: sna_ru_fitting(link->max_rx_piu);
	session->max_window = profile->window;
	session->adaptive = profile->pacing == SNA_PACING_ADAPTIVE;
	session->grace = msecs_to_jiffies(profile->grace_ms);
	session->parallel = plan->parallel;
	session->syncpt = profile->syncpt;
	session->duplex = profile->duplex;
	sna_security_start(session, &plan->guard);
}

/* Until the response, the session's terms are those of its BIND. */
static void sna_session_offer(const struct sna_session *session, struct sna_bind *bind)
{
	*bind = (struct sna_bind){
		.plu = session->route.lu,
		.slu = session->route.partner,
		.mode = session->route.mode,
		.from_plu = { session->ru_size, session->max_window },
		.from_slu = { session->max_rx_ru, session->max_window },
		.pcid = session->pcid,
		.plu_wins = session->winner,
		.adaptive = session->adaptive,
		.parallel = session->parallel,
		.syncpt = session->syncpt,
		.duplex = session->duplex,
	};
	sna_bind_set_instance(bind, session->id);
	sna_security_offer(session, bind);
}

/* A new session is already in a bracket, and the PLU has the turn. */
static void sna_session_activate(struct sna_session *session, const struct sna_bind *bind)
{
	const struct sna_bind_flow *tx = session->primary ? &bind->from_plu : &bind->from_slu;
	const struct sna_bind_flow *rx = session->primary ? &bind->from_slu : &bind->from_plu;

	session->ru_size = tx->ru_size;
	session->max_rx_ru = rx->ru_size;
	session->winner = bind->plu_wins == session->primary;
	session->adaptive = bind->adaptive;
	session->syncpt &= bind->syncpt;
	session->duplex &= bind->duplex;
	sna_pacing_start(session, tx->window, bind->adaptive ? session->max_window : rx->window);
	session->rx.end = SNA_CHAIN_END;
	session->bracket = SNA_BRACKET_BY_PLU;
	session->last_bracket = session->bracket;
	sna_session_set_state(session, SNA_HS_ACTIVE);
	sna_session_set_flow(session, session->primary ? SNA_FLOW_SEND : SNA_FLOW_RECEIVE);

	sna_count(session->node, SNA_STAT_SESSIONS_STARTED);
	if (session->local)
		return;
	sna_link_note_session(session->path.link, &(struct sna_fault){ .route = session->route });
	sna_notify_session(session);
}

static int sna_session_send_bind(struct sna_session *session, struct sna_pool *pool)
{
	struct sna_bind bind;
	u8 ru[SNA_BIND_MAX];

	sna_session_offer(session, &bind);
	if (!sna_session_post(session, SNA_RH_SC | SNA_RH_COMMAND, 0, ru,
			      sna_bind_encode(ru, &bind, false)) ||
	    sna_path_assign(&session->path)) {
		__skb_queue_purge(&session->outbox);
		sna_security_stop(session);
		return -ENOBUFS;
	}
	refcount_inc(&session->ref);
	sna_session_set_state(session, SNA_HS_BINDING);
	sna_session_arm(session, SNA_BIND_TIMEOUT);

	spin_lock(&session->node->lock);
	sna_pool_join(pool, session, SNA_USE_BINDING);
	spin_unlock(&session->node->lock);
	return 0;
}

/* Start a session for a pool, under work_lock. The pool hears what comes of it. */
void sna_session_bind(struct sna_pool *pool, const struct sna_bind_plan *plan)
{
	const struct sna_path path = { .link = pool->link };
	struct sna_session *session = sna_session_create(&path, &pool->route);
	int err = -ENOMEM;

	if (session) {
		sna_session_lock(session);
		session->primary = true;
		session->winner = plan->winner;
		sna_session_set_terms(session, plan);
		if (session->adaptive)
			sna_pcid_make(&session->pcid, get_random_u64(), &plan->node_name);
		err = sna_session_send_bind(session, pool);
		sna_session_unlock(session);
		sna_session_put(session);
	}
	if (!err)
		return;
	spin_lock_bh(&pool->node->lock);
	pool->failure_rc = SNA_RC_FAILURE_RETRY;
	pool->failure_sense = SNA_SENSE_NO_RESOURCES;
	spin_unlock_bh(&pool->node->lock);
}

/* Keep, for the administrator, why a session failed. */
void sna_session_blame(const struct sna_session *session, const char *reason, u32 sense,
		       bool by_partner, const char *field)
{
	const struct sna_fault fault = {
		.step = session->state == SNA_HS_BINDING ? "BIND" : "active",
		.reason = reason,
		.field = field,
		.sense = sense,
		.by_partner = by_partner,
		.route = session->route,
	};

	sna_link_note_session(session->path.link, &fault);
}

static void sna_session_on_bind_refused(struct sna_session *session, u32 sense, bool transient)
{
	struct sna_bind bind;
	u8 ru[SNA_BIND_MAX];

	sna_session_offer(session, &bind);
	sna_session_blame(session, "the partner refused the BIND", sense, true,
			  sna_bind_field(ru, sna_bind_encode(ru, &bind, false), sense));
	sna_session_reset(session, transient ? SNA_RC_FAILURE_RETRY : SNA_RC_FAILURE_NO_RETRY,
			  sense);
}

/* A partner that cannot receive segments gets RUs that fit a frame. */
static void sna_bind_avoid_segments(struct sna_bind_flow *tx, const struct sna_bind *bind,
				    const struct sna_link *link)
{
	if (bind->no_segments)
		tx->ru_size = min(tx->ru_size, sna_ru_fitting(link->max_piu));
}

static void sna_session_on_bind_response(struct sna_session *session, u32 rh,
					 const struct sk_buff *skb)
{
	struct sna_bind offer, bind;
	u32 sense;

	if (rh & SNA_RH_ERI) {
		sense = sna_response_sense(skb->data, skb->len);
		sna_session_on_bind_refused(session, sense, sna_sense_is_transient(sense));
		return;
	}
	sna_session_offer(session, &offer);
	sense = sna_bind_decode(&bind, skb->data, skb->len, true) ?:
		sna_bind_check_response(&bind, &offer);
	if (sense) {
		sna_session_blame(session, "the partner's response to the BIND cannot be accepted",
				  sense, false, sna_bind_field(skb->data, skb->len, sense));
		sna_session_unbind(session, SNA_UNBIND_PARAMETERS, sense);
		return;
	}
	sense = sna_security_on_response(session, &bind);
	if (sense) {
		sna_session_blame(session, SNA_VERIFICATION_FAILED, sense, false, NULL);
		sna_session_unbind(session, SNA_UNBIND_PARAMETERS, sense);
		return;
	}
	if (!bind.pcid.len)
		session->pcid.len = 0;
	sna_bind_avoid_segments(&bind.from_plu, &bind, session->path.link);
	sna_session_activate(session, &bind);
	sna_security_prove(session, &bind);
}

/* An abend can cross the end of its bracket. Our own UNBINDs name theirs in the SNF. */
static bool sna_unbind_is_late(const struct sna_session *session, u16 snf)
{
	bool names_one = (snf & SNA_BRACKET_BY_PLU) || snf == session->last_bracket;

	return !session->bracket_begun || (names_one && snf != session->bracket);
}

static void sna_session_on_unbind(struct sna_session *session, u32 rh, u16 snf,
				  const struct sk_buff *skb)
{
	struct sna_unbind unbind;

	sna_unbind_decode(&unbind, skb->data, skb->len);
	if (unbind.type == SNA_UNBIND_CLEANUP && sna_sense_ends(unbind.sense) &&
	    sna_unbind_is_late(session, snf))
		unbind.sense = 0;
	/* If this is lost, the partner's own timer ends its wait. */
	sna_session_post(session, sna_rh_for_response(rh, 0), snf, skb->data, 1);

	/* When two cross, ours is still to be answered. */
	if (session->state == SNA_HS_UNBINDING)
		return;
	if (session->state == SNA_HS_BINDING) {
		sna_session_on_bind_refused(session, unbind.sense, unbind.sense ?
					    sna_sense_is_transient(unbind.sense) :
					    sna_unbind_rc(&unbind) == SNA_RC_FAILURE_RETRY);
		return;
	}
	if (unbind.type == SNA_UNBIND_PROTOCOL || unbind.type == SNA_UNBIND_PARAMETERS)
		sna_session_blame(session, "the partner found a fault and unbound the session",
				  unbind.sense, true, NULL);
	if (session->local && session->conv && sna_sense_ends(unbind.sense))
		sna_conv_on_unbind(session->conv, unbind.sense, skb->data, skb->len);
	sna_session_reset(session, sna_unbind_rc(&unbind), unbind.sense);
}

/* A request or response of the session control category. Returns a sense code or 0. */
u32 sna_session_on_control(struct sna_session *session, u32 rh, u16 snf, struct sk_buff *skb)
{
	bool unbind = skb->len && skb->data[0] == SNA_RU_UNBIND;

	if (!(rh & SNA_RH_RESPONSE)) {
		if (!unbind)
			return SNA_SENSE_UNSUPPORTED;
		sna_session_on_unbind(session, rh, snf, skb);
	} else if (session->state == SNA_HS_BINDING) {
		sna_session_on_bind_response(session, rh, skb);
	} else if (session->state == SNA_HS_UNBINDING && (unbind || (rh & SNA_RH_ERI))) {
		sna_session_reset(session, 0, 0);
	}
	return 0;
}

/* Turn the partner's BIND into our response. Pacing bounds our memory, so we always want it. */
static void sna_bind_negotiate(struct sna_bind *bind, const struct sna_session *session)
{
	struct sna_bind_flow *tx = &bind->from_slu, *rx = &bind->from_plu;

	bind->slu = session->route.lu;
	bind->parallel = session->parallel;
	bind->adaptive &= session->adaptive;
	bind->syncpt &= session->syncpt;
	bind->duplex &= session->duplex;
	tx->ru_size = min(tx->ru_size, session->ru_size);
	rx->ru_size = min(rx->ru_size, session->max_rx_ru);
	tx->window = bind->adaptive ? 0 : min_t(u16, tx->window, session->max_window);
	rx->window = bind->adaptive ? 0 : min_not_zero((u16)rx->window, session->max_window);
	sna_bind_avoid_segments(tx, bind, session->path.link);
	bind->no_segments = false;
}

/* The session has its address. Returns a sense code or 0. */
static u32 sna_session_accept(struct sna_session *session, struct sna_bind *bind, u32 rh, u16 snf,
			      struct sna_fault *fault)
{
	struct sna_bind_plan plan = { .parallel = bind->parallel };
	u8 ru[SNA_BIND_MAX];
	u32 sense;

	session->winner = !bind->plu_wins;
	session->pcid = bind->pcid;
	sense = sna_pool_admit(session, &plan, fault);
	if (sense)
		return sense;
	sna_session_set_terms(session, &plan);
	sense = sna_security_on_bind(session, bind);
	if (sense) {
		fault->reason = SNA_VERIFICATION_FAILED;
		return sense;
	}
	sna_bind_negotiate(bind, session);
	if (!sna_session_post(session, sna_rh_for_response(rh, 0), snf, ru,
			      sna_bind_encode(ru, bind, true)))
		return SNA_SENSE_NO_RESOURCES;
	sna_session_activate(session, bind);
	if (session->security.challenge.present)
		sna_session_arm(session, SNA_BIND_TIMEOUT);
	return 0;
}

/* A BIND for an address that has no session. Returns a sense code, with @fault, or 0. */
u32 sna_session_on_bind(const struct sna_path *path, u32 rh, u16 snf, const struct sk_buff *skb,
			struct sna_fault *fault)
{
	struct sna_session *session;
	struct sna_bind bind;
	u32 sense;

	sense = sna_bind_decode(&bind, skb->data, skb->len, false);
	fault->route = (struct sna_route){ .lu = bind.slu, .partner = bind.plu, .mode = bind.mode };
	if (sense) {
		fault->reason = "the partner's BIND is not a valid one for LU 6.2";
		fault->field = sna_bind_field(skb->data, skb->len, sense);
		return sense;
	}
	fault->reason = "the partner leaves too many UNBINDs unanswered";
	if (!sna_link_is_local(path->link) &&
	    atomic_read(&path->link->unbinding) >= SNA_UNBINDING_MAX)
		return SNA_SENSE_NO_RESOURCES;
	fault->reason = "this node has no memory for the session";
	session = sna_session_create(path, &fault->route);
	if (!session)
		return SNA_SENSE_NO_RESOURCES;

	sna_session_lock(session);
	sense = sna_path_open(&session->path) ? SNA_SENSE_NO_RESOURCES : 0;
	if (!sense) {
		sense = sna_session_accept(session, &bind, rh, snf, fault);
		if (sense) {
			sna_security_stop(session);
			sna_pool_leave(session, 0, 0);
			sna_path_close(&session->path);
		}
	}
	sna_session_unlock(session);
	if (sense)
		sna_session_put(session);
	return sense;
}
