// SPDX-License-Identifier: GPL-2.0
/* Sessions, why they failed, and their pools. */
#include "netlink/netlink.h"
#include "session/session.h"

static enum sna_session_state sna_session_state(const struct sna_session *session)
{
	if (session->state == SNA_HS_BINDING)
		return SNA_SESSION_BINDING;
	if (session->state != SNA_HS_ACTIVE)
		return SNA_SESSION_ENDED;
	if (session->closing)
		return SNA_SESSION_CLOSING;
	return session->conv ? SNA_SESSION_BUSY : SNA_SESSION_IDLE;
}

static int sna_put_terms(struct sk_buff *skb, const struct sna_session *session)
{
	return nla_put_u32(skb, SNA_A_SESSION_SEND_RU, session->ru_size) ||
	       nla_put_u32(skb, SNA_A_SESSION_RECEIVE_RU, session->max_rx_ru) ||
	       nla_put_u32(skb, SNA_A_MODE_PACING,
			   session->adaptive ? SNA_PACING_ADAPTIVE : SNA_PACING_FIXED) ||
	       nla_put_u32(skb, SNA_A_MODE_SYNCPT, session->syncpt) ||
	       nla_put_u32(skb, SNA_A_MODE_FULL_DUPLEX, session->duplex) ||
	       nla_put_u32(skb, SNA_A_SESSION_SEND_WINDOW, session->tx.window.size) ||
	       nla_put_u32(skb, SNA_A_SESSION_RECEIVE_WINDOW, session->rx.window.size);
}

static int sna_put_session(struct sk_buff *skb, const struct sna_session *session)
{
	return nla_put_u32(skb, SNA_A_SESSION, session->id) ||
	       nla_put_u32(skb, SNA_A_SESSION_STATE, sna_session_state(session)) ||
	       nla_put_string(skb, SNA_A_LINK, session->path.link->name) ||
	       sna_put_route(skb, &session->route) ||
	       nla_put_u32(skb, SNA_A_SESSION_ADDRESS,
			   session->path.key & GENMASK(SNA_ADDRESS_BITS - 1, 0)) ||
	       (session->primary && nla_put_flag(skb, SNA_A_SESSION_PRIMARY)) ||
	       (session->winner && nla_put_flag(skb, SNA_A_SESSION_WINNER)) ||
	       (session->state == SNA_HS_ACTIVE && sna_put_terms(skb, session));
}

static int sna_put_failure(struct sk_buff *skb, const struct sna_link *link,
			   const struct sna_fault *fault)
{
	return nla_put_u32(skb, SNA_A_SESSION_STATE, SNA_SESSION_FAILED) ||
	       nla_put_string(skb, SNA_A_LINK, link->name) ||
	       sna_put_route(skb, &fault->route) || sna_put_fault(skb, fault);
}

void sna_notify_session(const struct sna_session *session)
{
	struct sk_buff *skb = sna_event_start(session->node, SNA_CMD_SESSION_NTF, 0);

	if (skb)
		sna_event_send(session->node, skb, sna_put_session(skb, session));
}

void sna_notify_fault(const struct sna_link *link, const struct sna_fault *fault)
{
	struct sk_buff *skb = sna_event_start(link->node, SNA_CMD_SESSION_NTF, 0);

	if (skb)
		sna_event_send(link->node, skb, sna_put_failure(skb, link, fault));
}

/* A link's few failures change places, so they all go into one batch. */
static void sna_dump_link_failures(struct sna_dump *dump, const struct sna_link *link)
{
	const void *start = nlmsg_get_pos(dump->skb);
	const struct sna_fault *fault;

	for (fault = link->session_faults; fault < link->session_faults + SNA_LINK_FAULTS; fault++)
		if (fault->reason && sna_dump_end(dump, sna_dump_start(dump) ||
						  sna_put_failure(dump->skb, link, fault)))
			break;
	if (dump->full)
		nlmsg_trim(dump->skb, start);
}

static void sna_dump_failures(struct sna_dump *dump)
{
	const struct sna_link *link;

	spin_lock_bh(&dump->node->lock);
	list_for_each_entry(link, &dump->node->links, on_node)
		if (sna_dump_wants(dump, link->serial))
			sna_dump_link_failures(dump, link);
	spin_unlock_bh(&dump->node->lock);
}

static void sna_dump_sessions(struct sna_dump *dump)
{
	unsigned long id = dump->bookmark->session;
	struct sna_session *session;

	for (; !dump->full && (session = sna_session_next(dump->node, &id)); id++) {
		dump->bookmark->session = id;
		sna_session_lock(session);
		if (sna_session_is_live(session))
			sna_dump_end(dump, sna_dump_start(dump) ||
				     sna_put_session(dump->skb, session));
		sna_session_unlock(session);
		sna_session_put(session);
		cond_resched();
	}
}

int sna_session_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_dump dump = sna_dump_init(skb, cb);

	/* The bookmark has a serial number once the dump has got to the links' failures. */
	if (!dump.bookmark->serial)
		sna_dump_sessions(&dump);
	sna_dump_failures(&dump);
	return skb->len;
}

static int sna_get_session_filter(struct genl_info *info, struct sna_route *filter)
{
	struct sna_node *node = sna_info_node(info);
	const struct sna_lu *partner;
	int err;

	if (!info->attrs[SNA_A_SESSION] == !info->attrs[SNA_A_PARTNER])
		return sna_reject(info, -EINVAL, "Name either a session or a partner");
	err = info->attrs[SNA_A_MODE] ? sna_get_mode(info, &filter->mode) : 0;
	if (err || !info->attrs[SNA_A_PARTNER])
		return err;
	err = sna_get_lu(info, SNA_A_PARTNER, &filter->partner);
	if (err)
		return err;

	spin_lock_bh(&node->lock);
	partner = sna_lu_find(&node->partners, &filter->partner);
	if (partner)
		filter->partner = partner->name;
	spin_unlock_bh(&node->lock);
	return 0;
}

static bool sna_session_is_meant(const struct sna_session *session, struct nlattr **attrs,
				 const struct sna_route *filter)
{
	return (attrs[SNA_A_SESSION] ? session->id == nla_get_u32(attrs[SNA_A_SESSION]) :
				       sna_lu_matches(&filter->partner, &session->route.partner)) &&
	       (!attrs[SNA_A_MODE] || sna_name_equal(&filter->mode, &session->route.mode));
}

int sna_session_del_doit(struct sk_buff *request, struct genl_info *info)
{
	struct sna_node *node = sna_info_node(info);
	/* Those that allocations start meanwhile are not meant, or this might never end. */
	u32 newest = READ_ONCE(node->next_session);
	struct sna_session *session;
	struct sna_route filter;
	bool found = false;
	unsigned long id;
	int err;

	err = sna_get_session_filter(info, &filter);
	if (err)
		return err;
	for (id = 0; (session = sna_session_next(node, &id)); id++) {
		sna_session_lock(session);
		if (sna_session_is_live(session) &&
		    (id < newest || id >= READ_ONCE(node->next_session)) &&
		    sna_session_is_meant(session, info->attrs, &filter)) {
			found = true;
			if (info->attrs[SNA_A_SESSION_FORCE])
				sna_session_abandon(session, 0);
			else
				sna_session_close(session);
		}
		sna_session_unlock(session);
		sna_session_put(session);
		cond_resched();
	}
	return found ? 0 : sna_reject(info, -ENOENT, "No such session");
}

static enum sna_pool_state sna_pool_state(const struct sna_pool *pool)
{
	if (pool->negotiating)
		return SNA_POOL_NEGOTIATING;
	if (!pool->agreed)
		return SNA_POOL_UNKNOWN;
	return sna_pool_is_closed(pool) ? SNA_POOL_CLOSING : SNA_POOL_OPEN;
}

static int sna_put_pool(struct sk_buff *skb, const struct sna_pool *pool)
{
	bool limited = pool->agreed && !sna_link_is_local(pool->link);

	return nla_put_string(skb, SNA_A_LINK, pool->link->name) ||
	       sna_put_route(skb, &pool->route) ||
	       nla_put_u32(skb, SNA_A_POOL_STATE, sna_pool_state(pool)) ||
	       (pool->single && nla_put_flag(skb, SNA_A_PARTNER_SINGLE)) ||
	       (limited &&
		(nla_put_u32(skb, SNA_A_MODE_LIMIT, pool->limits.sessions) ||
		 nla_put_u32(skb, SNA_A_MODE_WINNERS, pool->limits.winners) ||
		 nla_put_u32(skb, SNA_A_MODE_PARTNER_WINNERS, pool->limits.partner_winners))) ||
	       nla_put_u32(skb, SNA_A_POOL_SESSIONS, sna_pool_size(pool)) ||
	       nla_put_u32(skb, SNA_A_POOL_ACTIVE_WINNERS, pool->total[SNA_WINNER]) ||
	       nla_put_u32(skb, SNA_A_POOL_WAITING, pool->waiting);
}

int sna_pool_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sna_dump dump = sna_dump_init(skb, cb);
	const struct sna_pool *pool;

	spin_lock_bh(&dump.node->lock);
	list_for_each_entry(pool, &dump.node->pools, on_node)
		if (pool->link && sna_dump_wants(&dump, pool->serial))
			sna_dump_end(&dump, sna_dump_start(&dump) || sna_put_pool(skb, pool));
	spin_unlock_bh(&dump.node->lock);
	return skb->len;
}
