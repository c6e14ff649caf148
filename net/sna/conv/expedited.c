// SPDX-License-Identifier: GPL-2.0
/* Expedited data. It is no verb of the state table, so results are errno values. */
#include <linux/uio.h>

#include "conv/conv.h"

/* Takes over a reference to @skb. */
void sna_conv_on_expedited(struct sna_conv *conv, struct sk_buff *skb)
{
	if (conv->ending) {
		consume_skb(skb);
		sna_session_answer_expedited(conv->session);
		return;
	}
	conv->rx.expedited = skb;
	conv->active_at = jiffies;
	sna_conv_changed(conv);
}

/* 0 if such data can still flow. */
int sna_expedited_check_conv(const struct sna_conv *conv)
{
	if (conv->end_rc == SNA_RC_CANCELLED)
		return -ECANCELED;
	if (!conv->session || conv->state == SNA_STATE_INITIALIZE)
		return -ENOTCONN;
	if (!conv->session->duplex)
		return -EOPNOTSUPP;
	return conv->end_rc || conv->tx.cut_rc ? -ESHUTDOWN : 0;
}

/* Would sending return, with whatever result? */
bool sna_expedited_can_send(const struct sna_conv *conv)
{
	const struct sna_session *session = conv->session;

	if (!session || !session->duplex)
		return false;
	if (sna_expedited_check_conv(conv))
		return true;
	return !session->tx.expedited_sent && (session->bracket_begun || conv->tx.buffer);
}

int sna_expedited_send(struct sna_conv *conv, const u8 *data, size_t len)
{
	int err = sna_expedited_check_conv(conv);

	/* The partner has no program for it while the Attach is in the buffer. */
	if (!err && conv->tx.buffer && sna_tx_cb(conv->tx.buffer)->has_header) {
		sna_conv_push(conv, SNA_CHAIN_OPEN);
		err = sna_expedited_check_conv(conv);
	}
	if (err)
		return err;
	if (!sna_session_expedite(conv->session, data, len))
		return -EAGAIN;
	conv->refusable = false;
	conv->active_at = jiffies;
	return 0;
}

/* Returns the length. The lock is dropped meanwhile, and the caller keeps other readers out. */
int sna_expedited_read(struct sna_conv *conv, struct iov_iter *to, bool peek)
	__must_hold(conv)
{
	struct sk_buff *skb = conv->rx.expedited;
	int len, err;

	if (!skb || conv->state == SNA_STATE_RESET)
		return sna_expedited_check_conv(conv) ?: -EAGAIN;
	len = skb->len;
	if (len > iov_iter_count(to))
		return -ENOSPC;
	sna_conv_unlock(conv);
	err = skb_copy_datagram_iter(skb, 0, to, len);
	sna_conv_lock(conv);
	if (err || peek)
		return err ?: len;

	conv->rx.expedited = NULL;
	consume_skb(skb);
	if (sna_conv_is_attached(conv))
		sna_session_answer_expedited(conv->session);
	return len;
}
