/* SPDX-License-Identifier: GPL-2.0 */
/* Links carry PIUs to one adjacent node, in order and without loss. */
#ifndef SNA_LINK_H
#define SNA_LINK_H

#include <linux/skbuff.h>
#include <linux/xarray.h>

#include "link/cargo.h"
#include "node.h"
#include "wire/header.h"
#include "wire/xid.h"

#define SNA_LINK_FAULTS		8
#define SNA_LINK_HASH_BITS	6

#define MODULE_ALIAS_SNA_LINK(type)	MODULE_ALIAS("sna-link-" type)

struct netlink_ext_ack;
struct nlattr;
struct sna_link;
struct sna_path;

/**
 * struct sna_link_ops - a type of link. All but @xmit are called under RTNL.
 * @type: its name
 * @owner: stays loaded while it has a link
 * @size: of its own structure, which starts with struct sna_link
 * @lanes: how many sets of FID2 addresses a link keeps apart by itself
 * @overhead: what a frame of the size in the XID3s has beside a PIU with a FID2 header
 * @segments: it cuts a PIU that fits no frame by itself
 * @configure: takes SNA_A_LINK_DATA, which may be NULL, and sets the headroom
 * @release: optional; undoes @configure, however far that got
 * @describe: fills SNA_A_LINK_DATA
 * @start: from now on the link tries to be up
 * @stop: returns when it is in SNA_LINK_DOWN, and nothing of it runs any more
 * @xmit: consumes a linear RH and RU, and gives them its kind of TH. Called with
 *	bottom halves off and no lock held, and never twice at once for one session.
 *	It may call sna_link_receive(). An error costs the session.
 * @on_list: of the registered types
 */
struct sna_link_ops {
	const char *type;
	struct module *owner;
	size_t size;
	u32 lanes;
	u32 overhead;
	bool segments;
	int (*configure)(struct sna_link *link, const struct nlattr *data,
			 struct netlink_ext_ack *extack);
	void (*release)(struct sna_link *link);
	int (*describe)(struct sna_link *link, struct sk_buff *skb);
	void (*start)(struct sna_link *link);
	void (*stop)(struct sna_link *link);
	int (*xmit)(const struct sna_path *path, const struct sna_th *th, struct sk_buff *skb);
	struct list_head on_list;
};

/* Why a link or a session failed, in words that outlive the link */
struct sna_fault {
	const char *step;
	const char *reason;		/* NULL if there was no failure */
	const char *field;
	u32 sense;
	bool by_partner;
	struct sna_route route;		/* a session's, as far as it is known */
};

/* The XID3s of one activation */
struct sna_negotiation {
	struct sna_xid ours, theirs;
	bool heard;			/* @theirs counts */
	bool told;			/* and they have been sent our fixed role */
	bool tied;
};

enum sna_verdict {
	SNA_XID_GOES_ON,
	SNA_XID_AGREED,
	SNA_XID_REFUSED,		/* our next XID3 tells the partner why */
	SNA_XID_FAILED,
};

/**
 * struct sna_link - a link
 * @ops: its type
 * @node: its node
 * @name: its name
 * @enabled: it is started; under RTNL and the node's lock
 * @passive: it never calls
 * @role: as configured
 * @node_id: as configured, or 0
 * @headroom: what the driver puts before a PIU
 * @xid: under the driver's lock
 * @state: changed under the driver's lock and the node's
 * @partner: the node at the other end, when it was last up
 * @max_piu: the largest that may be sent in one frame
 * @max_rx_piu: the largest that may arrive
 * @secondary: this is the secondary link station
 * @fault: its latest failure; under the node's lock
 * @session_faults: likewise, newest first
 * @pool_count: of the session layer's pools for it; likewise
 * @unbinding: its sessions whose UNBIND is unanswered, which no pool limits
 * @unfinished: its sessions on which a PIP is arriving
 * @paths: struct sna_path, by lane and address
 * @newest: the newest of them for each hash of those, to spare the search; under their lock
 * @next_path: counts through the addresses that this node may assign
 * @next_vacancy: likewise through the others, where the partner does not assign them
 * @next_stalled: where the search for a path to wake starts
 * @open: takes new paths; under the lock of @paths
 * @congested: the driver has enough queued; likewise
 * @on_node: in the node's list
 * @serial: its place in that list
 * @rcu: for freeing
 */
struct sna_link {
	const struct sna_link_ops *ops;
	struct sna_node *node;
	char name[SNA_LINK_NAME_MAX + 1];
	bool enabled;
	bool passive;
	u32 role;
	u32 node_id;
	u32 headroom;
	struct sna_negotiation xid;

	enum sna_link_state state;
	struct sna_name partner;
	u32 max_piu;
	u32 max_rx_piu;
	bool secondary;
	struct sna_fault fault;
	struct sna_fault session_faults[SNA_LINK_FAULTS];
	unsigned int pool_count;
	atomic_t unbinding;
	atomic_t unfinished;

	struct xarray paths;
	struct sna_path __rcu *newest[1 << SNA_LINK_HASH_BITS];
	u32 next_path;
	u32 next_vacancy;
	unsigned long next_stalled;
	bool open;
	bool congested;
	struct list_head on_node;
	u64 serial;
	struct rcu_head rcu;
};

/* One session's place on a link */
struct sna_path {
	struct sna_link *link;
	u32 key;			/* its lane and address */
	u32 carrier;			/* the driver's: which of its connections, or 0 */
	u64 remote;			/* the driver's: an address that the partner chose */
	struct sk_buff *partial;	/* segments so far; under the session's lock */
	u16 partial_snf;
};

extern const struct sna_link_ops sna_loopback_ops;

static inline bool sna_link_is_local(const struct sna_link *link)
{
	return link == link->node->loopback;
}

/* For drivers. Only the first four may sleep. */
void sna_link_register(struct sna_link_ops *ops);
void sna_link_unregister(struct sna_link_ops *ops);
void sna_link_down(struct sna_link *link);
void sna_link_sever(struct sna_link *link, u32 carrier);
void sna_link_up(struct sna_link *link);
void sna_link_set_state(struct sna_link *link, enum sna_link_state state);
void sna_link_fail(struct sna_link *link, const struct sna_fault *fault);
void sna_link_receive(struct sna_link *link, u32 lane, struct sk_buff *skb);
struct sna_path *sna_path_find(struct sna_link *link, u32 key);
u32 sna_path_vacancy(struct sna_link *link);
u32 sna_skb_append(struct sk_buff *whole, const struct sk_buff *segment, size_t limit);
void sna_path_receive(const struct sna_path *place, const struct sna_th *th, struct sk_buff *skb);
void sna_link_congest(struct sna_link *link);
void sna_link_relieve(struct sna_link *link);

void sna_xid_begin(struct sna_link *link, u16 max_piu, u8 window);
enum sna_verdict sna_xid_receive(struct sna_link *link, const u8 *data, size_t len,
				 struct sna_fault *fault);
void sna_xid_reject(struct sna_link *link, struct sna_xid_refusal refusal, struct sna_fault *fault);
size_t sna_xid_compose(struct sna_link *link, u8 *buf, enum sna_xid_state state);
bool sna_xid_is_nonactivation(const u8 *data, size_t len);

/* For the node and its administration, under RTNL */
const struct sna_link_ops *sna_link_type(const char *type);
struct sna_link *sna_link_find(struct sna_node *node, const char *name);
struct sna_link *sna_link_alloc(struct sna_node *node, const struct sna_link_ops *ops,
				const char *name);
void sna_link_add(struct sna_link *link);
void sna_link_enable(struct sna_link *link, bool enabled);
void sna_link_delete(struct sna_link *link);
u32 sna_link_node_id(const struct sna_link *link);

/* For sessions, with bottom halves off */
void sna_link_note_session(struct sna_link *link, const struct sna_fault *fault);
int sna_path_assign(struct sna_path *path);
int sna_path_open(struct sna_path *path);
void sna_path_close(struct sna_path *path);
bool sna_path_stall(const struct sna_path *path);
int sna_path_xmit(const struct sna_path *path, struct sk_buff *skb, u16 snf, bool expedited);
u32 sna_path_join(struct sna_path *path, const struct sna_th *th, struct sk_buff **skb,
		  size_t limit);

/* If not, the session hears when there is. Responses need not ask. */
static inline bool sna_path_has_room(const struct sna_path *path)
{
	return !READ_ONCE(path->link->congested) || !sna_path_stall(path);
}

#endif
