/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of "sna config" share */
#ifndef SNA_TOOL_CONFIG_H
#define SNA_TOOL_CONFIG_H

#include <sys/queue.h>

#include "readers.h"
#include "side_file.h"
#include "sna.h"

#define SYSTEM_FOLDER	"/etc/sna"

/* Each may depend on those before it. */
enum kind { KIND_TP, KIND_MODE, KIND_NODE, KIND_LU, KIND_LINK, KIND_PARTNER, KINDS };

/* The node's own settings, or one of its LUs, links, partners, modes or TPs */
struct definition {
	enum kind kind;
	const struct nlattr *attrs[FIELD_IDS];
	struct place place;		/* if it comes from a file */
	bool lacks_user;		/* it is a TP whose user cannot be looked up */

	STAILQ_ENTRY(definition) next;
};

STAILQ_HEAD(definitions, definition);

#define for_each_kind(kind)		for (enum kind kind = 0; (kind) < KINDS; (kind)++)
#define for_each_definition(d, list)	\
	for (struct definition *(d) = STAILQ_FIRST(list); (d); (d) = STAILQ_NEXT(d, next))

struct side_origin {
	struct place place;
	struct readers readers;

	STAILQ_ENTRY(side_origin) next;
};

STAILQ_HEAD(side_origins, side_origin);

struct config {
	struct definitions *definitions;
	struct side_list sides;
	struct side_origins side_origins;	/* in the order of @sides */
	const char *folder;		/* its whole path; NULL if it is one file */
	const char *guarded_folder;	/* The record will name this; "" is none. */
	bool is_missing;		/* the folder was optional, and does not exist */
	bool has_no_files;		/* The folder exists, but has no file to read. */
};

enum action {
	ADD,
	REPLACE,
	DELETE,
	LOSE,				/* a partner has gone with its link */
	SWITCH,				/* a link is set up or down */
};

struct step {
	enum action action;
	const struct definition *definition;
	bool is_change;			/* as the administrator sees it */

	STAILQ_ENTRY(step) next;
};

STAILQ_HEAD(plan, step);

/* casualty.c */
int plan_count_casualties(const struct plan *plan, const struct definitions *current,
			  unsigned int *casualties);

/* definition.c. What is kept lasts until forget_kept(). */
void *keep(const void *data, size_t len);
void forget_kept(void);
const struct command *kind_command(enum kind kind, enum action action);
struct definitions *definitions_new(void);
struct definition *definitions_add(struct definitions *list, const struct definition *definition);
struct definition *definitions_take(struct definitions *list, const struct nlmsghdr *message);
struct definition *definitions_find(const struct definitions *list, const struct definition *like);
struct definition *definitions_link_of(const struct definitions *list,
				       const struct definition *partner);
int definitions_fetch(struct definitions *list, enum kind kind);
int definitions_fetch_all(struct definitions **list);
bool same_attr(const struct definition *a, const struct definition *b, unsigned int id);
bool same_name(const struct definition *a, const struct definition *b);
bool same_settings(const struct definition *a, const struct definition *b);
struct nlmsghdr *definition_request(const struct definition *definition, enum action action);
void definition_put_name(const struct definition *definition);

/* load.c */
bool same_file(const char *a, const char *b);
bool folder_reads(const char *folder, const char *path);
int config_load(struct config *config, const char *path, bool optional);

/* plan.c */
struct plan *plan_make(const struct definitions *from, const struct definitions *to);
int step_run(const struct definition *definition, enum action action, bool on_trial);
int plan_run(const struct plan *plan, bool on_trial);
int plan_restore(const struct definitions *to, bool on_trial);
void plan_print(const struct plan *plan);

/* publish.c */
int published_lock(int *fd);
int published_read(struct definitions *applied, const char **folder);
int publish_prepare(const struct config *config, bool dry, bool *sides_change);
int publish_finish(int status);

/* trial.c */
int trial_of_files(struct definitions *wanted, const struct definition *node);
int trial_of_plan(const struct definitions *current, const struct plan *plan);
int trial_defaults(struct definitions *list, enum kind kind);

/* warn_program.c */
void warn_of_programs(const struct definitions *wanted);

/* warn_side.c */
void warn_of_side(const struct side *side, const struct definitions *known);
void warn_of_own_sides(void);

#endif
