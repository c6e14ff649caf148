// SPDX-License-Identifier: GPL-2.0
/* Whether an Attach's user is who it says, and may come in. PAM decides, in a child. */
#include <ctype.h>
#include <pwd.h>
#include <sys/wait.h>

#include "resolver.h"
#include "rules.h"
#include "snad.h"

#define PAM_FLAGS		(PAM_SILENT | PAM_DISALLOW_NULL_AUTHTOK)

/* PAM delays a failure. So that it delays no one else, no partner or user gets every place. */
#define CHECKS_MAX		32
#define CHECKS_FOR_PARTNER	16
#define CHECKS_FOR_USER		4

/* PAM has no result with this number. */
#define NOT_STARTED		(-1)

/* A child's exit status. A module that calls exit() is unlikely to hit on one of these. */
enum verdict { ADMITTED = 62, REFUSED, UNDECIDED };

static int converse(int count, const struct pam_message **messages, struct pam_response **answers,
		    void *password)
{
	struct pam_response *all = calloc(count, sizeof(*all));

	if (!all)
		return PAM_BUF_ERR;
	/* PAM wipes and frees them. Any other question, or a lack of memory, gets no answer. */
	for (int i = 0; i < count; i++)
		if (password && messages[i]->msg_style == PAM_PROMPT_ECHO_OFF)
			all[i].resp = strdup(password);
	*answers = all;
	return PAM_SUCCESS;
}

/* A partner's word is worth nothing for a user that a lenient stack has never heard of. */
static int find_account(const char *name)
{
	errno = 0;
	if (getpwnam(name))
		return PAM_SUCCESS;
	return user_is_unknown(errno) ? PAM_USER_UNKNOWN : PAM_AUTHINFO_UNAVAIL;
}

static int authenticate(pam_handle_t *pam, const char *password)
{
	return *password ? pam_authenticate(pam, PAM_FLAGS) : PAM_AUTH_ERR;
}

static int ask_pam(rules_start_fn *start, const char *name, struct held *held)
{
	const struct pam_conv conv = { converse, held->vouched ? NULL : held->password };
	pam_handle_t *pam;
	int result = start(name, &conv, &pam);

	if (result)
		return NOT_STARTED;
	result = pam_set_item(pam, PAM_RHOST, held->attach.partner) ?:
		 (held->vouched ? find_account(name) : authenticate(pam, held->password)) ?:
		 pam_acct_mgmt(pam, PAM_FLAGS);
	pam_end(pam, result);
	return result;
}

/*
 * After an outage the site's own rules still get their turn, since a later module may know
 * the user. Their refusal proves nothing, for the absent module might have said otherwise.
 */
static int decide(const char *name, struct held *held)
{
	int second, first = ask_pam(rules_start_wary, name, held);

	if (first != NOT_STARTED && !rules_is_outage(first))
		return first;
	second = ask_pam(rules_start, name, held);
	if (second == NOT_STARTED)
		return PAM_ABORT;
	return second && first != NOT_STARTED ? first : second;
}

static enum verdict check(struct held *held)
{
	const struct attach *attach = &held->attach;
	char name[sizeof(attach->user)];
	int result;

	for (size_t i = 0; i < sizeof(name); i++)
		name[i] = tolower((unsigned char)attach->user[i]);
	resolver_hide(attach->partner);
	result = decide(name, held);
	explicit_bzero(held->password, sizeof(held->password));
	/* Modules take a user whom the name service cannot look up for an unknown one. */
	if (result && rules_is_outage(find_account(name)))
		result = PAM_AUTHINFO_UNAVAIL;

	if (!result) {
		note_attach(USERS_ADMITTED, attach, "user %s is admitted, %s", attach->user,
			    held->vouched ? "on the partner's word" : "by password");
		return ADMITTED;
	}
	note_attach(USERS_REFUSED, attach, "user %s is refused: %s", attach->user,
		    pam_strerror(NULL, result));
	return rules_is_outage(result) ? UNDECIDED : REFUSED;
}

static void on_check_exit(const struct child *child, int wstatus)
{
	int verdict = WIFEXITED(wstatus) ? WEXITSTATUS(wstatus) : -1;
	const struct attach *attach = &child->attach;

	if (verdict < ADMITTED || verdict > UNDECIDED)
		note_attach(USERS_REFUSED, attach, "user %s is refused: The check did not finish",
			    attach->user);
	if (verdict == ADMITTED)
		attach_verified(attach->id);
	else
		attach_refuse(attach->id,
			      verdict == REFUSED ? SNA_REFUSE_SECURITY : SNA_REFUSE_RETRY);
}

struct crew checks = { .on_exit = on_check_exit };

static bool must_wait(const struct attach *attach)
{
	unsigned int all = 0, for_partner = 0, for_user = 0;
	const struct child *child;

	for_each_child(child, &checks) {
		bool same_partner = !strcmp(child->attach.partner, attach->partner);

		if (child->attach.id == attach->id)
			return true;
		all++;
		for_partner += same_partner;
		for_user += same_partner && !strcasecmp(child->attach.user, attach->user);
	}
	return all >= CHECKS_MAX || for_partner >= CHECKS_FOR_PARTNER ||
	       for_user >= CHECKS_FOR_USER;
}

void verify_start(struct held *held)
{
	struct child child = { .deadline = now_ms() + held->timeout_ms, .attach = held->attach };
	pid_t pid;

	if (must_wait(&held->attach))
		return;
	pid = child_start(&checks, &child);
	if (!pid)
		_exit(check(held));
	if (pid < 0) {
		note_attach(ITSELF, &held->attach, "cannot start a check: %m");
		attach_refuse(held->attach.id, SNA_REFUSE_RETRY);
	}
}
