// SPDX-License-Identifier: GPL-2.0
/* How a partner's Attach starts a conversation. */
#include "conv/conv.h"

/* For an Attach that is about to be delivered. The reference is the session's. */
struct sna_conv *sna_conv_create_inbound(struct sna_session *session)
{
	struct sna_conv *conv = sna_conv_create(session->node, SNA_GFP_ATOMIC);

	if (conv)
		sna_conv_join(conv, session);
	return conv;
}

/* A socket has taken it. Its idle time starts now. */
void sna_conv_accept(struct sna_conv *conv, const struct sna_options *options,
		     struct sna_blob *log)
{
	conv->options = *options;
	conv->log = log;
	conv->awaited = false;
	conv->active_at = jiffies;
	sna_conv_charge_accepted(conv);
	sna_conv_arm(conv);
	sna_conv_made_room(conv);
}

/* While it is unclaimed its timer runs even with no session, and must not outlive its socket. */
void sna_conv_stop_awaiting(struct sna_conv *conv)
{
	if (conv->unclaimed)
		sna_conv_disarm(conv);
	conv->unclaimed = false;
}

/* It has an owner, which for one that the manager handed out is what accepts it. */
void sna_conv_claim(struct sna_conv *conv)
{
	if (!conv->unclaimed)
		return;
	sna_conv_stop_awaiting(conv);
	sna_conv_accept(conv, &conv->options, conv->log);
}

/* No program will. A partner that has already ended it cannot be told, but the log is. */
void sna_conv_refuse(struct sna_conv *conv, u32 sense, enum sna_cause cause)
{
	if (conv->state == SNA_STATE_RESET)
		return;
	sna_count(conv->node, SNA_STAT_ATTACHES_REFUSED);
	sna_conv_abend(conv, sense, cause);
}

/* Give a program so long to accept it, or with 0 for ever. */
void sna_conv_await_program(struct sna_conv *conv, unsigned int ms)
{
	conv->awaited = ms;
	conv->accept_by = jiffies + msecs_to_jiffies(ms) + 1;
	sna_conv_arm(conv);
}

/* Returns the sense code of a refusal, or 0. SNASVCMG is for service TPs, which need privilege. */
static u32 sna_conv_find_program(struct sna_conv *conv)
{
	if (sna_name_equal(&conv->dest.route.mode, &sna_service_mode)) {
		if (sna_tp_name_equal(&conv->dest.tp, &sna_cnos_tp))
			return sna_cnos_on_attach(conv);
		if (!sna_tp_is_service(&conv->dest.tp))
			return SNA_SENSE_TP_UNKNOWN;
	}
	sna_sock_on_attach(conv);
	return 0;
}

/* The Attach is whole. Returns a sense code or 0. */
u32 sna_conv_offer(struct sna_conv *conv)
{
	bool pip_lost = conv->rx.trailer.kind == SNA_TRAILER_PIP && !conv->pip;
	u32 refusal;

	if (conv->pip) {
		size_t len = conv->pip->len;

		if (!sna_pip_unwrap(conv->pip->data, &len))
			return SNA_SENSE_RU_DATA;
		conv->pip->len = len;
	}
	sna_count(conv->node, SNA_STAT_ATTACHES);
	refusal = pip_lost ? SNA_SENSE_TP_RETRY : sna_conv_find_program(conv);
	if (refusal)
		sna_conv_refuse(conv, refusal, SNA_CAUSE_NO_LISTENER);
	return 0;
}

/* It may ask only for what the BIND agreed. Returns a sense code or 0. */
static u32 sna_attach_check_terms(const struct sna_attach *attach,
				  const struct sna_session *session)
{
	bool syncpt = attach->sync_level == SNA_SYNC_SYNCPT;

	if ((attach->duplex && !session->duplex) || (syncpt && !session->syncpt))
		return SNA_SENSE_ATTACH_CONFLICT;
	return syncpt && !attach->unit.luwid_len ? SNA_SENSE_FMH_LUWID : 0;
}

/* Take the FMH-5 from @skb. Returns a sense code or 0. */
u32 sna_conv_on_attach(struct sna_conv *conv, struct sk_buff *skb)
{
	struct sna_attach attach;
	size_t used;
	u32 sense;

	sense = sna_attach_decode(&attach, skb->data, skb->len, &used) ?:
		sna_attach_check_terms(&attach, conv->session);
	if (sense)
		return sense;
	__skb_pull(skb, used);
	conv->unverifiable = attach.unverifiable || (attach.security.type == SNA_SECURITY_SAME &&
						     !conv->session->security.guard.trusted);
	conv->security = attach.security;
	conv->caller.link = conv->session->path.link;
	conv->caller.uid = sna_conv_is_local(conv) ? sna_tx_cb(skb)->sender : INVALID_UID;
	conv->refusable = true;
	conv->dest.tp = attach.tp;
	conv->conv_type = attach.conv_type;
	conv->sync_level = attach.sync_level;
	conv->duplex = attach.duplex;
	conv->unit = attach.unit;
	conv->unit.flags = SNA_UNIT_F_INBOUND;
	if (conv->duplex)
		sna_session_go_duplex(conv->session);
	sna_conv_set_state(conv, conv->duplex ? SNA_STATE_SEND_RECEIVE : SNA_STATE_RECEIVE);

	if (!attach.has_pip)
		return sna_conv_offer(conv);
	conv->rx.trailer.kind = SNA_TRAILER_PIP;
	return 0;
}
