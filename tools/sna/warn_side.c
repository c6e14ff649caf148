// SPDX-License-Identifier: GPL-2.0
/*
 * Warnings about side information that leads nowhere. They are no faults, since a name may be
 * added by hand later, or be that of the node at the end of a link that has not been up yet.
 */
#include "config.h"

static bool knows(const struct definitions *list, enum kind kind, unsigned int id, const char *name)
{
	for_each_definition(d, list)
		if (d->kind == kind && d->attrs[id] && is_called(id, d->attrs, name))
			return true;
	return false;
}

static bool is_local(const struct definitions *list, const char *name)
{
	return !*name || knows(list, KIND_NODE, SNA_A_NODE_NAME, name) ||
	       knows(list, KIND_LU, SNA_A_LU, name);
}

static bool is_partner(const struct definitions *list, const char *name)
{
	return is_local(list, name) || knows(list, KIND_PARTNER, SNA_A_PARTNER, name) ||
	       knows(list, KIND_LINK, SNA_A_PARTNER, name);
}

void warn_of_side(const struct side *side, const struct definitions *known)
{
	const char *partner = side->partner.ssna_lu, *mode = side->partner.ssna_mode;

	if (!is_partner(known, partner))
		fail(0, "side %s has the unknown partner '%s': it is not defined, "
		     "and no link has led to it", side->name, partner);
	if (!knows(known, KIND_MODE, SNA_A_MODE, mode))
		fail(0, "side %s has the unknown mode '%s'", side->name, mode);
	if (!is_local(known, side->lu))
		fail(0, "side %s has the unknown local LU '%s'", side->name, side->lu);
}

/* The caller's own entries need no apply, so it is the running node that must know their names. */
void warn_of_own_sides(void)
{
	struct side_list own = {};
	struct definitions *known;

	if (!side_list_load_own(&own, NULL) && own.count && !definitions_fetch_all(&known))
		for (size_t i = 0; i < own.count; i++)
			warn_of_side(&own.sides[i], known);
	side_list_free(&own);
	forget_kept();
}
