// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "config.h"
#include "wire/bind.h"

const struct sna_profile sna_default_profile = {
	.limits		= { .sessions = 64, .winners = 32, .partner_winners = 32 },
	.pacing		= SNA_PACING_ADAPTIVE,
	.window		= SNA_WINDOW_MAX,
	.grace_ms	= 60 * MSEC_PER_SEC,
	.allocate_ms	= 120 * MSEC_PER_SEC,
};

const struct sna_definition sna_default_definition = {
	.limit		= 64,
	.backlog	= 128,
	.timeout_ms	= 30 * MSEC_PER_SEC,
};

static const char * const sna_standard_modes[] = {
	"", "#INTER", "#BATCH", "#INTERSC", "#BATCHSC", "#CONNECT", "QPCSUPP",
};

/* By its alias or its name, which may lack the network ID */
struct sna_lu *sna_lu_find(const struct list_head *lus, const struct sna_name *name)
{
	struct sna_lu *lu, *found = NULL;

	list_for_each_entry(lu, lus, on_node) {
		if (lu->alias.len && sna_name_equal(name, &lu->alias))
			return lu;
		if (!found && sna_lu_matches(name, &lu->name))
			found = lu;
	}
	return found;
}

/* If @name means a local LU, make it that LU's full name. Empty means the default one. */
bool sna_lu_resolve(const struct sna_node *node, struct sna_name *name)
{
	const struct sna_lu *lu;

	if (!name->len || sna_lu_matches(name, &node->name)) {
		*name = node->name;
		return true;
	}
	lu = sna_lu_find(&node->lus, name);
	if (lu)
		*name = lu->name;
	return lu;
}

struct sna_mode *sna_mode_find(const struct sna_node *node, const struct sna_name *name)
{
	struct sna_mode *mode;

	list_for_each_entry(mode, &node->modes, on_node)
		if (sna_name_equal(name, &mode->name))
			return mode;
	return NULL;
}

/* False after the last. */
bool sna_standard_mode(size_t index, struct sna_name *name)
{
	return index < ARRAY_SIZE(sna_standard_modes) &&
	       !sna_mode_parse(name, sna_standard_modes[index], strlen(sna_standard_modes[index]));
}

bool sna_mode_is_standard(const struct sna_name *name)
{
	struct sna_name standard;
	size_t i;

	for (i = 0; sna_standard_mode(i, &standard); i++)
		if (sna_name_equal(name, &standard))
			return true;
	return false;
}

/* NULL for an unknown mode. */
const struct sna_profile *sna_mode_profile(const struct sna_node *node,
					   const struct sna_name *name)
{
	const struct sna_mode *mode = sna_mode_find(node, name);

	if (mode)
		return &mode->profile;
	if (sna_mode_is_standard(name) || sna_name_equal(name, &sna_service_mode))
		return &sna_default_profile;
	return NULL;
}

/* RCU will do in place of the lock. */
struct sna_definition *sna_definition_find(struct sna_node *node, const struct sna_tp_name *name)
{
	struct sna_definition *definition;

	list_for_each_entry_rcu(definition, &node->definitions, on_node,
				lockdep_is_held(&node->lock))
		if (sna_tp_name_equal(name, &definition->name))
			return definition;
	return NULL;
}

static void sna_lus_remove(struct list_head *lus, const struct sna_link *link)
{
	struct sna_lu *lu, *next;

	list_for_each_entry_safe(lu, next, lus, on_node) {
		if (lu->link == link) {
			list_del(&lu->on_node);
			kfree_sensitive(lu);
		}
	}
}

/* A link takes its partners with it. */
void sna_config_forget_link(struct sna_node *node, const struct sna_link *link)
{
	sna_lus_remove(&node->partners, link);
}

void sna_config_free(struct sna_node *node)
{
	struct sna_definition *definition, *following;
	struct sna_mode *mode, *next;

	list_for_each_entry_safe(definition, following, &node->definitions, on_node)
		kfree(definition);
	sna_lus_remove(&node->lus, NULL);
	list_for_each_entry_safe(mode, next, &node->modes, on_node)
		kfree(mode);
}
