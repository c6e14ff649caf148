/* SPDX-License-Identifier: GPL-2.0 */
/* What the layers tell monitors. None of it sleeps or takes a lock of ours. */
#ifndef SNA_NETLINK_EVENT_H
#define SNA_NETLINK_EVENT_H

#include <linux/sna_netlink.h>
#include <linux/types.h>
#include <linux/uidgid.h>

struct sk_buff;
struct sna_blob;
struct sna_conv;
struct sna_fault;
struct sna_link;
struct sna_node;
struct sna_session;
struct sna_th;

int sna_netlink_init(void);
void sna_netlink_exit(void);

void sna_notify_error(const struct sna_conv *conv, u32 sense, enum sna_cause cause,
		      const struct sna_blob *log);
void sna_notify_password(const struct sna_conv *conv, const struct sna_session *session, u8 rc,
			 const char *reason);
void sna_notify_drop(const struct sna_conv *conv, u64 bytes);
void sna_notify_link_drop(const struct sna_link *link, u64 conv_id, u64 bytes);
void sna_notify_link(const struct sna_link *link);
void sna_notify_session(const struct sna_session *session);
void sna_notify_fault(const struct sna_link *link, const struct sna_fault *fault);
void sna_notify_piu(const struct sna_link *link, const struct sna_th *th,
		    const struct sk_buff *biu, bool sent);
void sna_notify_forget(struct sna_node *node, u64 conv_id, u16 sequence, u8 event);

/* False if the node has no attach manager to tell */
bool sna_notify_attach(const struct sna_conv *conv);
bool sna_notify_user(struct sna_node *node, kuid_t uid);

#endif
