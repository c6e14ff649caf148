/* SPDX-License-Identifier: GPL-2.0 */
/* What a session tells the conversation that occupies it, under its lock. */
#ifndef SNA_CONV_EVENT_H
#define SNA_CONV_EVENT_H

#include <linux/types.h>

struct sk_buff;
struct sk_buff_head;
struct sna_cnos;
struct sna_conv;
struct sna_pool;
struct sna_request;
struct sna_session;
struct sna_waiter;

struct sna_conv *sna_conv_create_inbound(struct sna_session *session);
void sna_conv_on_served(struct sna_waiter *waiter, struct sna_session *session);
u32 sna_conv_on_request(struct sna_conv *conv, const struct sna_request *request,
			struct sk_buff *skb);
void sna_conv_on_confirmed(struct sna_conv *conv);
void sna_conv_on_granted(struct sna_conv *conv);
void sna_conv_on_refused(struct sna_conv *conv);
void sna_conv_on_signal(struct sna_conv *conv);
void sna_conv_on_expedited(struct sna_conv *conv, struct sk_buff *skb);
void sna_conv_on_cut(struct sna_conv *conv, u8 rc, u32 sense);
void sna_convs_on_flow(struct sna_session *session, u8 event);
void sna_conv_on_unbind(struct sna_conv *conv, u32 sense, const u8 *ru, size_t len);
void sna_conv_on_discard(struct sna_conv *conv, struct sk_buff_head *queue);
void sna_conv_on_closing(struct sna_conv *conv);
void sna_conv_on_progress(struct sna_conv *conv);
void sna_conv_on_parted(struct sna_conv *conv, u8 rc, u32 sense);
bool sna_conv_on_wanted(struct sna_conv *conv);
bool sna_conv_has_room(const struct sna_conv *conv);

/* Not under the lock */
void sna_conv_put(struct sna_conv *conv);
void sna_conv_on_unserved(struct sna_waiter *waiter);
void sna_cnos_start(struct sna_pool *pool, const struct sna_cnos *request);

#endif
