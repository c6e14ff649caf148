// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The program's part in a commit. snad gets the conversations and does the rest, so that
 * the sync point ends even if the program does. The program only works its databases.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <sna/cpic_values.h>

#include "database.h"
#include "internal.h"

#define RETRY_US	100000
#define REPORT_RETRIES	100	/* They give a snad that has died ten seconds to restart. */

struct commit {
	const struct members *members;
	uint8_t token[SYNC_TOKEN_SIZE];
	bool logged;			/* from then on, only snad knows the outcome */
	bool decided, committed;
	bool has_record;		/* The latest snad that was asked still had the unit. */
	struct sync_message reply;
};

static void explain(const char *what, const char *why)
{
	fprintf(stderr, "%s: %s: %s\n", program_invocation_short_name, what, why);
}

static bool send_token(int manager, enum sync_type type, const struct commit *commit)
{
	struct sync_message message = { .type = type };

	memcpy(message.token, commit->token, sizeof(message.token));
	return sync_send_with(manager, message, -1);
}

static bool request(int manager, const struct commit *commit)
{
	const struct sync_message member = { .type = SYNC_CONVERSATION };

	for_each_member(op, commit->members)
		if (!sync_send_with(manager, member, op->conv->fd))
			return false;
	return xa_announce(manager) && send_token(manager, SYNC_COMMIT, commit);
}

static void apply(struct commit *commit, bool committed, int manager)
{
	if (!commit->decided)
		commit->committed = committed;
	commit->decided = true;
	xa_apply(commit->committed, manager);
}

/* Do as snad says. False if it goes away before its last word, which is then in @reply. */
static bool follow(int manager, struct commit *commit)
{
	while (sync_receive(manager, &commit->reply, NULL)) {
		if (commit->reply.type == SYNC_PREPARE) {
			bool vote = !commit->decided && xa_prepare(manager);

			commit->logged = true;
			if (!vote)
				apply(commit, false, -1);
			if (!sync_send(manager, SYNC_VOTE, vote, NULL))
				shutdown(manager, SHUT_WR);
		} else if (commit->reply.type == SYNC_DECISION) {
			commit->has_record = true;
			apply(commit, commit->reply.value, manager);
			sync_send(manager, SYNC_APPLIED, APPLIED, NULL);
		} else {
			return true;
		}
	}
	return false;
}

/* A backout could contradict what snad has told a partner. An abend cannot. */
static void abend_all(const struct members *members)
{
	for_each_member(op, members) {
		op->verb = (struct sna_verb){ SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_SVC };
		/* The node may not yet have seen the manager go. */
		while (verb_step(op, true) == SNA_RC_NOT_ACCEPTED)
			usleep(RETRY_US);
	}
}

static bool resume(struct commit *commit)
{
	int manager = sync_connect();
	bool done;

	if (manager < 0)
		return false;
	commit->has_record = false;
	send_token(manager, SYNC_RESUME, commit);
	done = follow(manager, commit) && commit->reply.type == SYNC_DONE;
	close(manager);
	return done;
}

static int report(const struct commit *commit)
{
	if (*commit->reply.text)
		explain("sync point", commit->reply.text);
	return commit->reply.value;
}

static void explain_unlogged_damage(void)
{
	explain("the outcome is mixed", "snad may have no record of that, so tell the operator");
}

/* The outcome is known, but snad has gone before it said that it has logged what came of it. */
static int report_again(struct commit *commit)
{
	struct leftovers left = xa_leftovers();

	for (int retries = 0; !resume(commit); retries++) {
		if (left.mixed && retries == REPORT_RETRIES)
			explain_unlogged_damage();
		if (!left.any || retries == REPORT_RETRIES)
			return sync_outcome(commit->committed, left.mixed, true);
		usleep(RETRY_US);
	}
	/* With no record, the earlier snad had finished the unit before it went. */
	if (commit->has_record) {
		int rc = report(commit);

		left.mixed |= rc == RR_COMMITTED_OUTCOME_MIXED || rc == RR_BACKED_OUT_OUTCOME_MIXED;
	}
	return sync_outcome(commit->committed, left.mixed, true);
}

/* The unit is in doubt, or snad has died. Its log keeps the outcome while this process lives. */
static int await_outcome(struct commit *commit)
{
	if (!commit->decided)
		explain("the commit is interrupted", "Waiting until snad knows its outcome");
	while (!commit->decided) {
		if (resume(commit))
			return report(commit);
		usleep(RETRY_US);
	}
	return report_again(commit);
}

/* snad gets a unit that has only the databases and votes no, and so logs what they have left. */
static bool hand_over_backout(void)
{
	struct commit commit = { &(struct members){ &(struct core_op){} }, .decided = true };
	int manager = sync_connect();
	bool done;

	if (manager < 0)
		return false;
	memcpy(commit.token, xa_token(), sizeof(commit.token));
	done = request(manager, &commit) && follow(manager, &commit) &&
	       commit.reply.type == SYNC_DONE && !*commit.reply.text;
	close(manager);
	return done;
}

/* This is for a unit that snad has not logged. Returns what srrcmit() is to return. */
int back_out_databases(void)
{
	struct leftovers left;

	xa_apply(false, -1);
	left = xa_leftovers();
	if (left.any && !hand_over_backout() && left.mixed)
		explain_unlogged_damage();
	xa_let_go();
	return sync_outcome(false, left.mixed, left.pending);
}

static int give_up(const struct members *members, const char *why)
{
	explain("cannot commit", why);
	return unit_back_out(members);
}

static int run_commit(const struct members *members)
{
	struct commit commit = { members };
	bool requested, answered;
	int manager;

	if (!xa_end())
		return give_up(members, "A database has failed");
	if (!xa_token())
		return give_up(members, strerror(errno));
	memcpy(commit.token, xa_token(), sizeof(commit.token));
	manager = sync_connect();
	if (manager < 0)
		return give_up(members, errno == ENOENT || errno == ECONNREFUSED ?
					"snad is not running" : strerror(errno));
	requested = request(manager, &commit);
	if (!requested)
		shutdown(manager, SHUT_WR);
	answered = follow(manager, &commit);
	close(manager);
	if (answered && commit.reply.type == SYNC_DONE)
		return report(&commit);
	if (answered)
		return give_up(members, commit.reply.text);
	if (requested)
		abend_all(members);
	return commit.logged ? await_outcome(&commit) : give_up(members, "snad has gone away");
}

/* Returns an RR_* code. */
int commit_members(const struct members *members)
{
	int rc = run_commit(members);

	xa_let_go();
	return rc;
}
