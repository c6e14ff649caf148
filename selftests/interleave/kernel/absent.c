// SPDX-License-Identifier: GPL-2.0
/* The parts of the module that are left out: netlink and signals */
#include "netlink/event.h"
#include "socket/sock.h"

int sna_netlink_init(void)
{
	return 0;
}

void sna_netlink_exit(void)
{
}

void sna_notify_error(const struct sna_conv *conv, u32 sense, enum sna_cause cause,
		      const struct sna_blob *log)
{
}

void sna_notify_password(const struct sna_conv *conv, const struct sna_session *session, u8 rc,
			 const char *reason)
{
}

void sna_notify_drop(const struct sna_conv *conv, u64 bytes)
{
}

void sna_notify_link_drop(const struct sna_link *link, u64 conv_id, u64 bytes)
{
}

void sna_notify_link(const struct sna_link *link)
{
}

void sna_notify_session(const struct sna_session *session)
{
}

void sna_notify_fault(const struct sna_link *link, const struct sna_fault *fault)
{
}

void sna_notify_forget(struct sna_node *node, u64 conv_id, u16 sequence, u8 event)
{
}

bool sna_notify_attach(const struct sna_conv *conv)
{
	struct net *net = conv->node->net;

	if (net->has_manager)
		net->announced = conv->id;
	return net->has_manager;
}

bool sna_notify_user(struct sna_node *node, kuid_t uid)
{
	return node->net->has_manager;
}

enum sna_signal sna_signal_pending(void)
{
	if (fatal_signal_pending(current))
		return SNA_SIGNAL_KILLS;
	return current->interrupted ? SNA_SIGNAL_INTERRUPTS : SNA_SIGNAL_RESTARTS;
}
