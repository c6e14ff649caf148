// SPDX-License-Identifier: GPL-2.0
/*
 * sna config: make the node what the files say, or change nothing. What an
 * earlier apply defined belongs to the files; the rest was added by hand, and
 * stays. Conversations, and what other files define, are not lost by accident.
 */
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "config.h"

/* This path is an empty configuration that may remove what a folder defined, without force. */
#define NOTHING		"/dev/null"

struct job {
	const char *path;		/* as it was named; NULL for the system's folder */
	bool dry, force;
	struct config config;
	const char *applied_folder;	/* The record names this; "" is none. */
	struct definitions *applied, *current, *target;
	struct plan *plan;
	bool sides_change;
};

static struct definition *node_of(const struct definitions *list)
{
	return definitions_find(list, &(struct definition){ KIND_NODE });
}

/* The node shows no key, but the record has those that it was given. */
static void recall_keys(struct job *job)
{
	for_each_definition(d, job->current) {
		const struct definition *given;

		given = d->attrs[SNA_A_PARTNER_HAS_KEY] ? definitions_find(job->applied, d) : NULL;
		if (given)
			d->attrs[SNA_A_PARTNER_KEY] = given->attrs[SNA_A_PARTNER_KEY];
	}
}

/*
 * A TP whose user cannot be looked up keeps the definition that it has. If it has none, its name
 * is reserved for root with no program: no other user can listen on it, and nothing is started.
 */
static void hold_tps_without_users(struct job *job)
{
	for_each_definition(tp, job->config.definitions) {
		const struct definition *old;

		if (!tp->lacks_user)
			continue;
		old = definitions_find(job->current, tp);
		if (old)
			memcpy(tp->attrs, old->attrs, sizeof(tp->attrs));
		else
			tp->attrs[SNA_A_TP_PROGRAM] = NULL;
	}
}

/* Links come before partners in @current, and a partner goes with its link. */
static int choose_target(struct job *job)
{
	for_each_definition(d, job->config.definitions) {
		const struct definition *old = definitions_find(job->current, d);
		const struct definition *last = definitions_find(job->applied, d);
		struct definition *new = definitions_add(job->target, d);

		/* Only the node knows who was at a link's other end. */
		if (old && d->kind == KIND_LINK)
			new->attrs[SNA_A_PARTNER] = old->attrs[SNA_A_PARTNER];
		/* A link that was set down by hand stays so. */
		if (old && !d->attrs[SNA_A_LINK_ENABLED] &&
		    !(last && last->attrs[SNA_A_LINK_ENABLED]))
			new->attrs[SNA_A_LINK_ENABLED] = old->attrs[SNA_A_LINK_ENABLED];
	}
	for_each_definition(d, job->current)
		if (!definitions_find(job->target, d) && !definitions_find(job->applied, d) &&
		    (d->kind != KIND_PARTNER || definitions_link_of(job->target, d)))
			definitions_add(job->target, d);
	return node_of(job->target) ? 0 : trial_defaults(job->target, KIND_NODE);
}

static bool has_changes(const struct plan *plan)
{
	const struct step *step;

	STAILQ_FOREACH(step, plan, next)
		if (step->is_change)
			return true;
	return false;
}

/* Side information alone needs no module. */
static int make_plan(struct job *job)
{
	struct definitions *wanted = job->config.definitions;
	bool leaves_node = !node_of(wanted) && !node_of(job->applied);
	int status;

	if (STAILQ_EMPTY(wanted) && STAILQ_EMPTY(job->applied))
		return 0;
	status = definitions_fetch_all(&job->current) ?:
		 trial_of_files(wanted, leaves_node ? node_of(job->current) : NULL);
	if (status)
		return status;
	recall_keys(job);
	hold_tps_without_users(job);
	status = choose_target(job);
	if (status)
		return status;
	job->plan = plan_make(job->current, job->target);
	return has_changes(job->plan) ? trial_of_plan(job->current, job->plan) : 0;
}

static int check_side_stays(struct reader *reader, void *sides)
{
	struct side side;

	return !side_parse(&side, reader) && side_list_find(sides, side.name) ? 0 : EXIT_FAILED;
}

static bool removes_a_side(const struct job *job)
{
	struct side_list sides = job->config.sides;
	char path[PATH_MAX];
	int fd = side_system_path(path, SIDE_PUBLIC) ? open(path, O_RDONLY | O_CLOEXEC) : -1;

	return fd >= 0 && file_read(path, fd, false, check_side_stays, &sides);
}

static bool removes_an_entry(const struct job *job)
{
	for_each_definition(d, job->applied)
		if (!definitions_find(job->config.definitions, d))
			return true;
	return removes_a_side(job);
}

/* A draft that is tried from elsewhere must not sweep away what a whole folder defines. */
static bool displaces_folder(const struct job *job)
{
	const char *folder = job->config.folder;

	if (!job->path || !*job->applied_folder || same_file(job->path, NOTHING))
		return false;
	if (folder && (same_file(folder, SYSTEM_FOLDER) || same_file(folder, job->applied_folder)))
		return false;
	return removes_an_entry(job);
}

/* Say what would be lost. Unless the apply is forced, it then goes no further. */
static int weigh_losses(const struct job *job)
{
	/* A folder with no files may be a mount point on which nothing is mounted. */
	bool empties = job->config.has_no_files && removes_an_entry(job);
	bool displaces = displaces_folder(job);
	unsigned int casualties = 0;
	int status = 0;

	if (job->config.is_missing && removes_an_entry(job))
		return fail(EXIT_FAILED, "there is no " SYSTEM_FOLDER ", so nothing is changed");
	if (has_changes(job->plan))
		status = plan_count_casualties(job->plan, job->current, &casualties);
	if (status || (!empties && !displaces && !casualties))
		return status;
	if (empties)
		fail(0, "%s has no .conf file, so all that was applied %s removed",
		     job->config.folder, job->force ? "is" : "would be");
	else if (displaces)
		fail(0, "%s takes the place of all of %s, so what only that defines is removed",
		     job->path, job->applied_folder);
	if (casualties)
		fail(0, "this %s %u live conversation%s", job->force ? "ends" : "would end",
		     casualties, casualties == 1 ? "" : "s");
	if (job->dry || job->force)
		return 0;
	return fail(EXIT_FAILED, "nothing is changed; to go ahead, add 'force' to the command");
}

static int roll_back(const struct job *job, int status)
{
	if (plan_restore(job->current, false))
		return fail(status, "the node could not be put back as it was");
	return fail(status, "the node is as it was before");
}

/* An unforced file has removed none of a folder's entries, so they still need their guard. */
static const char *folder_to_guard(const struct job *job)
{
	if (job->config.folder)
		return job->config.folder;
	if (!job->path || job->force || same_file(job->path, NOTHING))
		return "";
	return job->applied_folder;
}

/* The losses are weighed first, so that a refused apply writes no password anywhere. */
static int prepare(struct job *job)
{
	job->config.guarded_folder = folder_to_guard(job);
	return weigh_losses(job) ?: publish_prepare(&job->config, job->dry, &job->sides_change);
}

/* No signal stops it half way. */
static int commit(struct job *job)
{
	sigset_t all, before;
	int status;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	status = prepare(job);
	if (status) {
		publish_finish(status);
	} else {
		status = publish_finish(plan_run(job->plan, false));
		if (status && !STAILQ_EMPTY(job->plan))
			roll_back(job, status);
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
	return status;
}

static void print_changes(const struct job *job)
{
	put_list_start();
	plan_print(job->plan);
	if (job->sides_change) {
		put_text("change", "replace");
		put_text(SIDE_KEYWORD, "system");
		put_end();
	}
	put_list_end();
}

/* Side entries are checked against the node as the apply would leave it. */
static void warn_of_sides(struct job *job)
{
	const struct side *side = job->config.sides.sides;
	const struct side_origin *origin;
	struct place outer = place;
	int status;

	if (!job->config.sides.count)
		return;
	/* A standard mode whose entry has gone is not in the target, yet it goes on existing. */
	if (job->current)
		status = trial_defaults(job->target, KIND_MODE);
	else
		status = definitions_fetch_all(&job->current) ?: choose_target(job);
	if (status)
		return;
	STAILQ_FOREACH(origin, &job->config.side_origins, next) {
		place = origin->place;
		warn_of_side(side++, job->target);
	}
	place = outer;
}

/* One file of a folder stands for the whole folder, so that what the others define stays. */
static const char *choose_source(const struct job *job)
{
	if (!job->path)
		return SYSTEM_FOLDER;
	if (same_file(job->path, NOTHING))
		return job->path;
	if (folder_reads(job->applied_folder, job->path))
		return job->applied_folder;
	return folder_reads(SYSTEM_FOLDER, job->path) ? SYSTEM_FOLDER : job->path;
}

static int apply(struct job *job)
{
	int status = published_read(job->applied, &job->applied_folder) ?:
		     config_load(&job->config, choose_source(job), !job->path) ?: make_plan(job);

	if (status)
		return status;
	return job->dry ? prepare(job) : commit(job);
}

/* Only root can read the record, and so know what would change. */
static int try_files(struct job *job)
{
	struct definitions *wanted = job->config.definitions;

	return config_load(&job->config, job->path ?: SYSTEM_FOLDER, !job->path) ?:
	       STAILQ_EMPTY(wanted) ? 0 : trial_of_files(wanted, NULL);
}

static bool lacks_a_name(const struct config *config)
{
	const struct side_origin *origin;

	for_each_definition(d, config->definitions)
		if (d->lacks_user)
			return true;
	STAILQ_FOREACH(origin, &config->side_origins, next)
		if (origin->readers.lacks_name)
			return true;
	return false;
}

static int run_job(struct job *job)
{
	int status = job->dry && geteuid() != ROOT ? try_files(job) : apply(job);

	if (status)
		return status;
	if (job->dry) {
		warn_of_programs(job->config.definitions);
		warn_of_sides(job);
	}
	print_changes(job);
	return lacks_a_name(&job->config) ? EXIT_UNKNOWN_USER : 0;
}

static int configure(const struct value *values, bool dry)
{
	struct job job = {
		.path = values[ARG_PATH].text,
		.dry = dry,
		.force = !dry && values[ARG_FORCE].text,
		.config.definitions = definitions_new(),
		.applied = definitions_new(),
		.target = definitions_new(),
	};
	int status;

	job.plan = plan_make(job.applied, job.applied);
	status = run_job(&job);
	side_list_free(&job.config.sides);
	forget_kept();
	return status;
}

int config_apply(const struct command *command, const struct value *values)
{
	int lock = -1, status = published_lock(&lock) ?: configure(values, false);

	if (lock >= 0)
		close(lock);
	return status;
}

/* Without a path: the caller's own side information, and as much of the system's as is allowed */
int config_check(const struct command *command, const struct value *values)
{
	const char *path = values[ARG_PATH].text;
	int own = path ? 0 : side_check_own(), status;

	if (!path && !own)
		warn_of_own_sides();
	status = configure(values, true);
	if (!path && status == EXIT_NOT_ALLOWED && geteuid() != ROOT)
		status = fail(0, SYSTEM_FOLDER " is left for root to check");
	return own ?: status;
}
