/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Enterprise Extender: links over UDP to an adjacent node.
 *
 *   path.c            sessions: FID5 addresses, and a connection for each BIND
 *   route.c           Route Setup, which a connection for sessions starts with
 *   rtp.c             the life of an RTP connection
 *   send.c, rate.c    its sending half, and how fast that may go
 *   receive.c         its receiving half
 *   connect.c         LDLC: activation and liveness
 *   station.c         what is done for all connections
 *   udp.c             sockets and routes
 *
 * The station's lock covers its connections too.
 */
#ifndef SNA_EE_H
#define SNA_EE_H

#include <net/dst_cache.h>
#include <net/ipv6.h>

#include "link/station.h"
#include "wire/ldlc.h"
#include "wire/sense.h"

#define SNA_EE_GFP	(GFP_ATOMIC | __GFP_ACCOUNT | __GFP_NOWARN)

struct sna_ee_endpoint;

struct sna_ee {
	struct sna_station base;
	u32 packet_size;
	struct in6_addr local, peer;	/* IPv4 addresses are mapped */
	struct sna_ee_endpoint *endpoint;
	struct list_head on_endpoint;	/* under RTNL; read under RCU */
	struct dst_cache routes[SNA_LDLC_PORTS];
	const char *obstacle;		/* what IP has said since the peer last answered, */
	unsigned long obstacle_at;	/* and when */

	/* Under the lock */
	struct sna_ldlc_xid ours, theirs;
	bool introduced;		/* the partner has sent an XID3 */
	u32 max_packet;			/* as agreed */
	unsigned long up_since;

	struct xarray connections;	/* struct sna_rtp, by carrier */
	u32 next_carrier;
	struct list_head ended;		/* those whose sessions @reaper has yet to end */
	unsigned int counts[2];		/* of both, by whether we opened them */
	unsigned int queued;		/* their packets that are not acknowledged */
	unsigned int held;		/* the memory of what they hold out of order */
	u32 round_trip_us, variance_us;	/* smoothed; 0 while unknown */
	struct work_struct reaper;
};

enum sna_fate {
	SNA_FATE_FLYING,
	SNA_FATE_HELD,			/* by the partner, beyond a gap */
	SNA_FATE_LOST,
	SNA_FATE_UNTOLD,		/* one of the two, but the Status had no room for it */
};

/* In the control buffer */
struct sna_ee_cb {
	struct sna_llc llc;		/* as it arrived */
	u8 port;			/* in the outbox */
	u32 carrier;			/* in the inbox */

	/* In a connection */
	u32 bsn;
	u16 flags;			/* SNA_NLP_START and SNA_NLP_END */
	bool resent;
	enum sna_fate fate;
	u32 sent_us;
};

static inline struct sna_ee_cb *sna_ee_cb(struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct sna_ee_cb) > SNA_CB_ROOM);
	return (struct sna_ee_cb *)skb->cb;
}

static inline struct sna_ee *sna_ee(struct sna_link *link)
{
	return container_of(link, struct sna_ee, base.link);
}

static inline void sna_ee_add_queued(struct sna_ee *ee, int packets)
{
	ee->queued += packets;
	sna_station_load(&ee->base, ee->queued);
}

/* udp.c; the first two under RTNL, the last with bottom halves off and no lock */
int sna_ee_attach(struct sna_ee *ee, struct netlink_ext_ack *extack);
void sna_ee_detach(struct sna_ee *ee);
struct sk_buff *sna_ee_datagram(size_t len);
const char *sna_ee_obstacle(struct sna_ee *ee);
void sna_ee_transmit(struct sna_station *base, struct sk_buff *skb);

/* station.c */
extern const struct sna_station_ops sna_ee_station_ops;
void sna_ee_emit(struct sna_ee *ee, struct sk_buff *skb, struct sna_llc llc, unsigned int port);
void sna_ee_reap(struct work_struct *work);

/* connect.c */
void sna_ldlc_command(struct sna_ee *ee, u8 type);
void sna_ldlc_call(struct sna_station *base);
void sna_ldlc_on_silence(struct sna_station *base);
void sna_ldlc_on_frame(struct sna_station *base, struct sk_buff *skb);

/* path.c; without the lock */
int sna_ee_xmit(const struct sna_path *path, const struct sna_th *th, struct sk_buff *skb);
void sna_ee_deliver(struct sna_station *base, struct sk_buff *skb);

#endif
