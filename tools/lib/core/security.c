// SPDX-License-Identifier: LGPL-2.1-or-later
/* What an Attach is to say of its user. The rules are the same for each library. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "internal.h"

/* Each fits into a field of CPI-C's secondary information, so none has a semicolon. */
#define NO_SUCH_TYPE	"only the security types NONE, SAME and PROGRAM exist here"
#define NO_PASSWORD	"the side entry gives this user no password: supply one, or name the " \
			"user in the entry's allow_user or allow_group"

static const struct sna_security nobody = { .type = SNA_SECURITY_NONE };

/* An operator may see nothing of a program but its standard error. */
int refuse_allocation(struct core_op *op, int rc, const char *cause)
{
	fprintf(stderr, "%s: cannot allocate a conversation: %s\n", program_invocation_short_name,
		cause);
	op->cause = cause;
	return rc;
}

static bool tell_node(const struct conversation *conv, const struct sna_security *security)
{
	return !setsockopt(conv->fd, SOL_SNA, SNA_SECURITY, security, sizeof(*security));
}

/* A server that may not vouch for its caller sends no user at all. False sets errno. */
static bool ask_for_same(const struct conversation *conv, struct sna_security *security)
{
	bool is_for_caller = !*security->user && name_caller(conv, security);

	if (conv->set.same_falls_back && *security->password) {
		security->type = SNA_SECURITY_SAME_OR_PROGRAM;
		errno = EINVAL;
		return (!is_for_caller || *security->user) && tell_node(conv, security);
	}
	explicit_bzero(security->password, sizeof(security->password));
	if (!is_for_caller)
		return tell_node(conv, security);
	return (*security->user && tell_node(conv, security)) || tell_node(conv, &nobody);
}

int choose_security(struct core_op *op)
{
	const struct conversation *conv = op->conv;
	const struct sna_security *chosen = &conv->set.security;
	struct sna_security security = nobody;
	bool is_set;

	if (chosen->type > SNA_SECURITY_PROGRAM) {
		op->cause = NO_SUCH_TYPE;
		return SNA_RC_SECURITY_NOT_SUPPORTED;
	}
	/* The partner would count it as a wrong password, and in the end revoke the user ID. */
	if (chosen->type == SNA_SECURITY_PROGRAM && conv->set.needs_password && !*chosen->password)
		return refuse_allocation(op, SNA_RC_PARAMETER_ERROR, NO_PASSWORD);

	if (chosen->type != SNA_SECURITY_NONE)
		security = *chosen;
	is_set = security.type == SNA_SECURITY_SAME ? ask_for_same(conv, &security) :
						      tell_node(conv, &security);
	explicit_bzero(&security, sizeof(security));
	if (is_set)
		return SNA_RC_OK;
	if (errno != EINVAL && errno != EPERM)
		return failure(op, "cannot set a conversation's security");
	op->error = errno;
	op->has_bad_user = true;
	return SNA_RC_PARAMETER_ERROR;
}
