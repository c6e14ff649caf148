/* SPDX-License-Identifier: GPL-2.0 */
/* What an administrator defines: LUs, modes and TPs. Everything here wants the node locked. */
#ifndef SNA_CONFIG_H
#define SNA_CONFIG_H

#include "node.h"

/* How far a partner is trusted, and how it is told from another */
struct sna_guard {
	bool trusted;			/* it may vouch for users */
	bool substitutes;		/* it gets a substitute for each password */
	bool clear_password;		/* it may get a password in clear */
	bool has_key;
	u8 key[SNA_KEY_LEN];
};

/* A local LU, or with a @link a partner */
struct sna_lu {
	struct list_head on_node;
	u64 serial;
	struct sna_name name;
	struct sna_name alias;
	struct sna_link *link;
	bool single;			/* one session, and no CNOS */
	struct sna_guard guard;
};

struct sna_limits {
	u32 sessions;
	u32 winners;			/* kept for this node */
	u32 partner_winners;
};

/* The SNA_A_MODE_* attributes */
struct sna_profile {
	struct sna_limits limits;
	u32 drain;
	u32 ru_size;
	u32 pacing;
	u32 window;
	u32 grace_ms;
	u32 allocate_ms;
	u32 syncpt;
	u32 duplex;
};

struct sna_mode {
	struct list_head on_node;
	u64 serial;
	struct sna_name name;
	struct sna_profile profile;
};

/* The SNA_A_TP_* attributes. One never changes, and may be read under RCU. */
struct sna_definition {
	struct list_head on_node;
	u64 serial;
	struct sna_tp_name name;
	kuid_t uid;
	u32 security;
	u32 type;
	u32 sync_level;
	u32 pip;
	u32 start;
	u32 limit;
	u32 backlog;
	u32 timeout_ms;
	char program[];			/* for the attach manager; may be empty */
};

extern const struct sna_definition sna_default_definition;
extern const struct sna_profile sna_default_profile;

struct sna_lu *sna_lu_find(const struct list_head *lus, const struct sna_name *name);
bool sna_lu_resolve(const struct sna_node *node, struct sna_name *name);
struct sna_mode *sna_mode_find(const struct sna_node *node, const struct sna_name *name);
bool sna_standard_mode(size_t index, struct sna_name *name);
bool sna_mode_is_standard(const struct sna_name *name);
const struct sna_profile *sna_mode_profile(const struct sna_node *node,
					   const struct sna_name *name);
struct sna_definition *sna_definition_find(struct sna_node *node, const struct sna_tp_name *name);
void sna_config_forget_link(struct sna_node *node, const struct sna_link *link);
void sna_config_free(struct sna_node *node);

#endif
