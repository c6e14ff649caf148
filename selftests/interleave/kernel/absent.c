// SPDX-License-Identifier: GPL-2.0
/* The parts of the module that are left out: netlink, signals and the names of users */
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
	return false;
}

enum sna_signal sna_signal_pending(void)
{
	return fatal_signal_pending(current) ? SNA_SIGNAL_KILLS : SNA_SIGNAL_RESTARTS;
}

int sna_security_choose(struct sna_node *node, struct sna_security *security)
{
	return 0;
}

void sna_users_free(struct sna_node *node)
{
}

/* Both ends are the module, so neither may ever find fault with the other. */
void sna_notify_piu(const struct sna_link *link, const struct sna_th *th,
		    const struct sk_buff *biu, bool sent)
{
	if (link->node->stats->counts[SNA_STAT_PROTOCOL_ERRORS])
		report("a protocol error");
	must_be_initialised(biu->data, biu->len);
}
