// SPDX-License-Identifier: GPL-2.0
/* States count as one if they differ only in how much has been sent, and in old results. */
#include "interleave.h"

#define SNF_OFFSET	4

/* It leaves out the numbers of records, and the SNF of a request. */
static void digest(struct sk_buff *skb, bool is_frame)
{
	bool has_snf = is_frame && !(sna_rh_decode(skb->data + SNA_TH_LEN) & SNA_RH_RESPONSE);

	DISREGARD(sna_cargo(skb)->conv_id);
	skb->digest = 0;
	for (size_t i = 0; i < skb->len; i++) {
		bool is_number = (unsigned int)(skb->data[i] - FIRST_RECORD) < VERBS_MAX ||
				 (has_snf && i >= SNF_OFFSET && i < SNA_TH_LEN);

		skb->digest = skb->digest * 31 + (is_number ? 1 : skb->data[i]);
	}
}

static void digest_all(struct sk_buff_head *queue, bool are_frames)
{
	struct sk_buff *skb, *next;

	skb_queue_walk_safe(queue, skb, next)
		digest(skb, are_frames);
}

static void blur_conv(struct sna_conv *conv)
{
	DISREGARD(conv->id);
	DISREGARD(conv->alarm.latest);
	DISREGARD(conv->tx.total);
	DISREGARD(conv->rx.total);
	DISREGARD(conv->rx.size);
	DISREGARD(conv->rx.purges);
	DISREGARD(conv->sense);
	DISREGARD(conv->rc);
	DISREGARD(conv->rx.taken_rc);
	digest_all(&conv->rx.queue, false);
	if (conv->tx.buffer)
		digest(conv->tx.buffer, false);
}

static void blur_session(struct sna_session *session)
{
	struct sna_conv *conv;

	DISREGARD(session->tx.snf);
	DISREGARD(session->rx.snf);
	DISREGARD(session->since_resync);
	DISREGARD(session->tx.paced_size);
	if (session->tx.window.size == SNA_WINDOW_MAX) {
		DISREGARD(session->tx.window.left);
		DISREGARD(session->rx.window.left);
	}
	digest_all(&session->tx.paced, false);
	digest_all(&session->outbox, false);
	if (session->spare)
		digest(session->spare, false);
	list_for_each_entry(conv, &session->convs, on_session)
		blur_conv(conv);
}

void blur_history(struct sna_node *node, struct sk_buff_head *inbox)
{
	struct sna_session *session;
	unsigned long id;

	digest_all(inbox, true);
	xa_for_each(&node->sessions, id, session)
		blur_session(session);
}
