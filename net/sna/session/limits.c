// SPDX-License-Identifier: GPL-2.0
/* A pool's session limits: what CNOS agrees, in both roles, and who is let in under them. */
#include "session/session.h"

static const struct sna_limits sna_unlimited = { .sessions = U32_MAX };
static const struct sna_limits sna_single = { .sessions = 1 };
static const struct sna_limits sna_service = { .sessions = 2, .winners = 1, .partner_winners = 1 };

static const struct sna_limits *sna_fixed_limits(const struct sna_pool *pool)
{
	if (sna_link_is_local(pool->link))
		return &sna_unlimited;
	if (pool->single)
		return &sna_single;
	return sna_name_equal(&pool->route.mode, &sna_service_mode) ? &sna_service : NULL;
}

bool sna_pool_uses_cnos(const struct sna_pool *pool)
{
	return !sna_fixed_limits(pool);
}

static void sna_limits_set(struct sna_pool *pool, const struct sna_limits *limits, bool responsible)
{
	/*
	 * The same limits again are no reason to try sooner. Two nodes that refuse each other's
	 * BINDs answer each refusal with a CNOS, and would keep ending each other's pause.
	 */
	if (!pool->agreed || pool->cnos_due || memcmp(limits, &pool->limits, sizeof(*limits)))
		pool->paused = false;
	pool->limits = *limits;
	pool->agreed = true;
	pool->responsible = responsible;
	pool->failure_rc = 0;
	sna_pool_kick(pool);
}

void sna_limits_init(struct sna_pool *pool)
{
	const struct sna_limits *limits = sna_fixed_limits(pool);

	if (!limits)
		return;
	pool->limits = *limits;
	pool->agreed = true;
	pool->responsible = true;
}

static void sna_limits_close(struct sna_pool *pool, bool responsible, bool drains)
{
	sna_limits_set(pool, &(struct sna_limits){}, responsible);
	if (!drains)
		sna_waiters_fail(pool, ULONG_MAX, SNA_RC_FAILURE_NO_RETRY, 0);
}

/* No allocation, BIND or CNOS finds it any more. New definitions get a new pool. */
static void sna_pool_retire(struct sna_pool *pool)
{
	pool->retired = true;
	pool->negotiating = false;
	pool->cnos_due = false;
	sna_limits_close(pool, true, false);
}

/* A partner that has lost its trust or its key may not go on until it chooses to end a session. */
static void sna_pool_check_guard(struct sna_pool *pool)
{
	const struct sna_lu *partner = sna_lu_find(&pool->node->partners, &pool->route.partner);
	static const struct sna_guard none;

	if (memcmp(partner ? &partner->guard : &none, &pool->guard, sizeof(none)))
		WRITE_ONCE(pool->revoked, true);
}

static void sna_pool_reconfigure(struct sna_pool *pool)
{
	const struct sna_profile *profile = sna_mode_profile(pool->node, &pool->route.mode);
	const struct sna_lu *partner = sna_lu_find(&pool->node->partners, &pool->route.partner);
	struct sna_name lu = pool->route.lu;
	bool changed;

	if (!profile || !sna_lu_resolve(pool->node, &lu) || pool->revoked ||
	    (partner && (partner->link != pool->link || (partner->single && !pool->single)))) {
		sna_pool_retire(pool);
		return;
	}
	changed = memcmp(&profile->limits, &pool->profile.limits, sizeof(profile->limits));
	pool->profile = *profile;

	if (sna_pool_uses_cnos(pool) && (pool->agreed || pool->negotiating))
		pool->cnos_due |= changed;
	else if (!profile->limits.sessions && !sna_link_is_local(pool->link))
		sna_limits_close(pool, true, profile->drain);
	else
		sna_limits_init(pool);
	sna_pool_kick(pool);
}

/* A definition has changed. */
void sna_pools_reconfigure(struct sna_node *node)
{
	struct sna_pool *pool;

	list_for_each_entry(pool, &node->pools, on_node) {
		sna_pool_check_guard(pool);
		if (pool->link && !pool->retired)
			sna_pool_reconfigure(pool);
	}
	sna_pools_reroute(node);
}

/* An LU's definition has gone, and its sessions follow. */
void sna_pools_forget(struct sna_node *node, const struct sna_name *lu)
{
	struct sna_pool *pool;

	list_for_each_entry(pool, &node->pools, on_node) {
		sna_pool_check_guard(pool);
		if (pool->link && (sna_name_equal(&pool->route.lu, lu) ||
				   sna_name_equal(&pool->route.partner, lu)))
			sna_pool_retire(pool);
	}
	sna_pools_reroute(node);
}

void sna_limits_request(const struct sna_pool *pool, struct sna_cnos *request)
{
	const struct sna_limits *limits = &pool->profile.limits;

	*request = (struct sna_cnos){
		.service = SNA_CNOS_REQUEST,
		.close = !limits->sessions,
		.source_drains = !limits->sessions && pool->profile.drain,
		.limit = limits->sessions,
		.source_winners = limits->winners,
		.target_winners = limits->partner_winners,
		.mode = pool->route.mode,
	};
}

void sna_pool_on_asked(struct sna_pool *pool)
{
	spin_lock(&pool->node->lock);
	pool->negotiating = !pool->retired;
	pool->asked = true;
	spin_unlock(&pool->node->lock);
}

/* Why a reply agrees nothing, or NULL. */
static const char *sna_reply_fault(const struct sna_cnos *request, const struct sna_cnos *reply)
{
	if (reply->service == SNA_CNOS_REFUSED && reply->modifier == SNA_CNOS_MODE_UNKNOWN)
		return "the partner does not know the mode";
	if (reply->service == SNA_CNOS_REFUSED && reply->modifier == SNA_CNOS_MODE_CLOSED)
		return "the partner has closed the mode";
	if (reply->service != SNA_CNOS_ACCEPTED)
		return "the partner refused the session limits";
	if (!sna_name_equal(&reply->mode, &request->mode) || reply->close != request->close ||
	    reply->limit > request->limit)
		return "the partner's reply does not fit the request";
	return reply->close || reply->limit ? NULL : "the partner allows no session in the mode";
}

static void sna_pool_conclude(struct sna_pool *pool, const struct sna_cnos *request,
			      const struct sna_cnos *reply, struct sna_fault *fault, u8 rc)
{
	if (reply && reply->service == SNA_CNOS_REFUSED && reply->modifier == SNA_CNOS_RACE_LOST) {
		/* The winner's request brings the limits. A close still has to be said. */
		pool->cnos_due |= request->close;
		if (!pool->agreed || request->close)
			sna_pool_pause(pool);
		return;
	}
	if (reply)
		fault->reason = sna_reply_fault(request, reply);

	if (request->close) {
		sna_limits_close(pool, fault->reason || !reply->target_responsible,
				 request->source_drains || pool->profile.limits.sessions);
	} else if (!fault->reason) {
		const struct sna_limits limits = {
			.sessions = reply->limit,
			.winners = reply->source_winners,
			.partner_winners = reply->target_winners,
		};

		sna_limits_set(pool, &limits, !reply->target_responsible);
	} else {
		pool->agreed &= !pool->renegotiated;
		pool->failure_rc = rc;
		pool->failure_sense = fault->sense;
		/* New limits are not forgotten for a failure that may pass. */
		if (pool->agreed && rc == SNA_RC_FAILURE_RETRY) {
			pool->cnos_due = true;
			sna_pool_pause(pool);
		}
	}
}

/* Our CNOS is over: with a @reply, or else with the conversation's @rc and @sense. */
void sna_pool_on_reply(struct sna_pool *pool, const struct sna_cnos *request,
		       const struct sna_cnos *reply, u8 rc, u32 sense)
{
	bool passing = rc == SNA_RC_ALLOCATE_RETRY || rc == SNA_RC_FAILURE_RETRY ||
		       rc == SNA_RC_TP_UNAVAILABLE_RETRY || rc == SNA_RC_CANCELLED;
	struct sna_fault fault = {
		.step = "CNOS",
		.reason = rc == SNA_RC_ALLOCATE_RETRY || rc == SNA_RC_ALLOCATE_NO_RETRY ?
			"no SNASVCMG session came up; if the partner has none, add it as single" :
			"the partner gave no valid reply",
		.sense = sense,
		.by_partner = reply || (sense && rc != SNA_RC_CANCELLED),
		.route = pool->route,
	};
	bool counts = pool->link && pool->negotiating;

	spin_lock_bh(&pool->node->lock);
	pool->negotiating = false;
	pool->has_exchange = false;
	if (counts)
		sna_pool_conclude(pool, request, reply, &fault,
				  passing ? SNA_RC_FAILURE_RETRY : SNA_RC_FAILURE_NO_RETRY);
	sna_pool_kick(pool);
	spin_unlock_bh(&pool->node->lock);

	if (counts && fault.reason && !(reply && reply->modifier == SNA_CNOS_RACE_LOST))
		sna_link_note_session(pool->link, &fault);
}

static u8 sna_limits_negotiate(struct sna_pool *pool, struct sna_cnos *cnos)
{
	const struct sna_limits *wanted = &pool->profile.limits;
	struct sna_limits limits;
	bool as_asked;
	u32 kept;

	if (!wanted->sessions)
		return SNA_CNOS_MODE_CLOSED;
	limits.sessions = min_t(u32, cnos->limit, wanted->sessions);
	kept = min(wanted->winners, limits.sessions / 2);
	limits.partner_winners = min_t(u32, cnos->source_winners, limits.sessions - kept);
	limits.winners = clamp_t(u32, cnos->target_winners, kept,
				 limits.sessions - limits.partner_winners);
	sna_limits_set(pool, &limits, cnos->target_responsible);

	as_asked = limits.sessions == cnos->limit && limits.winners == cnos->target_winners &&
		   limits.partner_winners == cnos->source_winners;
	cnos->limit = limits.sessions;
	cnos->source_winners = limits.partner_winners;
	cnos->target_winners = limits.winners;
	return as_asked ? SNA_CNOS_AS_ASKED : SNA_CNOS_NEGOTIATED;
}

static u8 sna_limits_answer(struct sna_link *link, const struct sna_route *route,
			    struct sna_cnos *cnos)
{
	struct sna_pool *pool;

	if (cnos->all_modes) {
		list_for_each_entry(pool, &link->node->pools, on_node)
			if (sna_pool_connects(pool, link, route) && sna_pool_uses_cnos(pool))
				sna_limits_close(pool, cnos->target_responsible,
						 cnos->target_drains);
		return SNA_CNOS_AS_ASKED;
	}

	pool = sna_pool_get(link, route);
	if (IS_ERR(pool))
		return PTR_ERR(pool) == -EINVAL ? SNA_CNOS_MODE_UNKNOWN : SNA_CNOS_MODE_CLOSED;
	if (!sna_pool_uses_cnos(pool))
		return SNA_CNOS_MODE_UNKNOWN;
	if (pool->negotiating && pool->asked && sna_lu_is_higher(&route->lu, &route->partner))
		return SNA_CNOS_RACE_LOST;
	/* Ours still waits for a session, and this settles what it would ask. */
	if (!pool->asked && pool->profile.limits.sessions)
		pool->negotiating = false;
	if (!cnos->close)
		return sna_limits_negotiate(pool, cnos);
	sna_limits_close(pool, cnos->target_responsible, cnos->target_drains);
	return SNA_CNOS_AS_ASKED;
}

/* Act on a partner's request, and turn it into the reply. */
void sna_pool_on_request(struct sna_link *link, const struct sna_route *route,
			 struct sna_cnos *cnos)
{
	struct sna_fault fault = { .step = "CNOS", .field = "mode name", .route = *route };
	bool accepted;

	fault.route.mode = cnos->mode;
	spin_lock_bh(&link->node->lock);
	cnos->modifier = sna_limits_answer(link, &fault.route, cnos);
	spin_unlock_bh(&link->node->lock);

	accepted = cnos->modifier == SNA_CNOS_AS_ASKED || cnos->modifier == SNA_CNOS_NEGOTIATED;
	cnos->service = accepted ? SNA_CNOS_ACCEPTED : SNA_CNOS_REFUSED;
	if (cnos->modifier == SNA_CNOS_MODE_UNKNOWN)
		fault.reason = "the partner asked for a mode that is not defined here";
	else if (cnos->modifier == SNA_CNOS_MODE_CLOSED)
		fault.reason = "the partner asked for a mode that is closed here";
	sna_link_note_session(link, &fault);
}

static bool sna_pool_has_place(const struct sna_pool *pool, bool winner)
{
	const struct sna_limits *limits = &pool->limits;
	unsigned int size = sna_pool_size(pool), total = pool->total[winner];

	/* The partner may know of limits that we have yet to read. */
	if (!pool->agreed || pool->negotiating)
		return size < pool->profile.limits.sessions;
	/* When BINDs cross at the limit, those of the higher name get the places. */
	if (sna_lu_is_higher(&pool->route.partner, &pool->route.lu)) {
		size -= sna_pool_count(pool, SNA_USE_BINDING);
		total -= pool->sessions[SNA_USE_BINDING][winner].count;
	}
	return size < limits->sessions &&
	       total < limits->sessions - (winner ? limits->partner_winners : limits->winners);
}

/* A partner may bring any name but one that leads elsewhere. */
static bool sna_partner_is_plausible(struct sna_link *link, const struct sna_name *partner)
{
	const struct sna_lu *defined = sna_lu_find(&link->node->partners, partner);
	struct sna_name name = *partner;
	const struct sna_link *other;

	if (sna_lu_resolve(link->node, &name))
		return sna_link_is_local(link) && partner->len;
	if (defined)
		return defined->link == link;
	if (sna_name_equal(partner, &link->partner))
		return true;
	list_for_each_entry(other, &link->node->links, on_node)
		if (sna_name_equal(partner, &other->partner))
			return false;
	return true;
}

static u32 sna_refuse(struct sna_fault *fault, u32 sense, const char *field, const char *reason)
{
	fault->field = field;
	fault->reason = reason;
	return sense;
}

static u32 sna_pool_let_in(struct sna_session *session, struct sna_bind_plan *plan,
			   struct sna_fault *fault)
{
	struct sna_route *route = &session->route;
	struct sna_link *link = session->path.link;
	struct sna_pool *pool;

	if (!sna_lu_resolve(link->node, &route->lu))
		return sna_refuse(fault, SNA_SENSE_UNKNOWN_LU, "SLU name",
				  "the partner asked for an LU that is not defined here");
	sna_lu_qualify(&route->partner, link->partner.len ? &link->partner : &route->lu);
	if (!sna_partner_is_plausible(link, &route->partner))
		return sna_refuse(fault, SNA_SENSE_UNKNOWN_LU, "PLU name",
				  "the partner's LU has no name, or one that belongs elsewhere");
	/* On loopback the other half stands for the session in its pool. */
	if (sna_link_is_local(link))
		return 0;

	pool = sna_pool_get(link, route);
	if (pool == ERR_PTR(-EINVAL))
		return sna_refuse(fault, SNA_SENSE_UNKNOWN_LU, "mode name",
				  "the partner asked for a mode that is not defined here");
	if (IS_ERR(pool))
		return SNA_SENSE_NO_RESOURCES;
	/* One that has yet to prove its name may not decide this. */
	if (!plan->parallel && !pool->single && !sna_pool_size(pool) && !pool->guard.has_key) {
		pool->single = true;
		sna_limits_init(pool);
	}
	if (!pool->profile.limits.sessions || sna_pool_rival(pool) ||
	    !sna_pool_has_place(pool, session->winner))
		return sna_refuse(fault, SNA_SENSE_SESSION_LIMIT, NULL,
				  "the partner asked for more sessions than the limit allows");
	plan->profile = pool->profile;
	plan->guard = pool->guard;
	plan->parallel &= !pool->single;
	sna_pool_join(pool, session, SNA_USE_BUSY);
	return 0;
}

/* Find a place for a partner's BIND, and complete @plan. Returns a sense code or 0. */
u32 sna_pool_admit(struct sna_session *session, struct sna_bind_plan *plan,
		   struct sna_fault *fault)
{
	u32 sense;

	spin_lock(&session->node->lock);
	sense = sna_pool_let_in(session, plan, fault);
	spin_unlock(&session->node->lock);
	return sense;
}
