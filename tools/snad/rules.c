// SPDX-License-Identifier: GPL-2.0
/*
 * PAM's rules, changed so that an outage shows.
 *
 * Distributions let each module fail in silence, so that the next can try, and put pam_deny
 * behind the last. A directory that is down then looks just like a wrong password, and PAM
 * tells a program nothing but that last result. So a check runs on a copy of the rules that
 * stops at the first module which cannot answer. It adds no way to be admitted.
 */
#include <ftw.h>
#include <regex.h>

#include "rules.h"
#include "snad.h"

#define SERVICE		"snad"
#define DEFAULT_SERVICE	"other"
#define PAM_FOLDER	"/etc/pam.d/"
#define COPY_FOLDER	RUN_FOLDER "/rules.XXXXXX"
#define INCLUDES_MAX	32

/*
 * In each pattern, the first group stays as it is. A line that fits none stays as a whole, and so
 * does pam_unix's: it says that it cannot answer for each user whose password is in a directory.
 */
enum pattern { UNIX, ACTIONS, SUFFICIENT, INCLUDE, PATTERNS };
enum group { WHOLE, KEPT, INCLUDED = 4, GROUPS };

#define TYPE	"-?(auth|account)[ \t]+"

static const char * const patterns[PATTERNS] = {
	[UNIX]		= "^[^#]*[] \t/]pam_unix\\.so",
	[ACTIONS]	= "^([ \t]*" TYPE "\\[[^]#]*)]",
	[SUFFICIENT]	= "^([ \t]*" TYPE ")sufficient[ \t]",
	[INCLUDE]	= "^([ \t]*(@include|[a-z]+[ \t]+(include|substack))[ \t]+)"
			  "([^[:space:]#\\]+)",
};

static const struct {
	int result;
	const char *word;
} outages[] = {
	{ PAM_ABORT, "abort" },
	{ PAM_AUTHINFO_UNAVAIL, "authinfo_unavail" },
	{ PAM_BUF_ERR, "buf_err" },
	{ PAM_SERVICE_ERR, "service_err" },
	{ PAM_SYSTEM_ERR, "system_err" },
	{ PAM_TRY_AGAIN, "try_again" },
};

struct copier {
	char folder[sizeof(COPY_FOLDER)];
	regex_t patterns[PATTERNS];
	unsigned int includes;
	bool has_failed;		/* The copy is not whole, so it must not be used. */
};

bool rules_is_outage(int result)
{
	for (size_t i = 0; i < ARRAY_SIZE(outages); i++)
		if (outages[i].result == result)
			return true;
	return false;
}

/* Of two actions for one result, PAM takes the later. */
static void end_actions(FILE *to)
{
	for (size_t i = 0; i < ARRAY_SIZE(outages); i++)
		fprintf(to, " %s=die", outages[i].word);
	fputs("] ", to);
}

static void copy_file(struct copier *copier, const char *name, const char *copy_name);

/* PAM looks for an included file in its own folder, so the copy is named by its whole path. */
static void include_copy(struct copier *copier, FILE *to, const char *word, int len)
{
	char name[PATH_MAX], copy_name[sizeof("4294967295")];

	snprintf(name, sizeof(name), "%.*s", len, word);
	sprintf(copy_name, "%u", ++copier->includes);
	fprintf(to, "%s/%s", copier->folder, copy_name);
	if (copier->includes <= INCLUDES_MAX)
		copy_file(copier, name, copy_name);
	else
		copier->has_failed = true;
}

static void copy_line(struct copier *copier, FILE *to, const char *line)
{
	enum pattern pattern = 0;
	regmatch_t at[GROUPS];

	while (pattern < PATTERNS && regexec(&copier->patterns[pattern], line, GROUPS, at, 0))
		pattern++;
	if (pattern == UNIX || pattern == PATTERNS) {
		fputs(line, to);
		return;
	}
	fwrite(line, at[KEPT].rm_eo, 1, to);
	if (pattern == SUFFICIENT)
		fputs("[success=done new_authtok_reqd=done default=ignore", to);
	if (pattern == INCLUDE)
		include_copy(copier, to, line + at[INCLUDED].rm_so,
			     at[INCLUDED].rm_eo - at[INCLUDED].rm_so);
	else
		end_actions(to);
	fputs(line + at[WHOLE].rm_eo, to);
}

/* A file that is missing here may be in a vendor's folder, which only PAM knows. */
static void copy_file(struct copier *copier, const char *name, const char *copy_name)
{
	char path[sizeof(PAM_FOLDER) + PATH_MAX], *line = NULL;
	FILE *from, *to;
	size_t size = 0;

	sprintf(path, "%s%s", *name == '/' ? "" : PAM_FOLDER, name);
	from = fopen(path, "re");
	if (!from) {
		copier->has_failed = true;
		return;
	}
	sprintf(path, "%s/%s", copier->folder, copy_name);
	to = fopen(path, "we");
	while (to && getline(&line, &size, from) > 0)
		copy_line(copier, to, line);
	copier->has_failed |= !to || !feof(from) || ferror(to);
	copier->has_failed |= to && fclose(to);
	free(line);
	fclose(from);
}

static bool copy_rules(struct copier *copier)
{
	enum pattern ready = 0;

	while (ready < PATTERNS &&
	       !regcomp(&copier->patterns[ready], patterns[ready], REG_EXTENDED | REG_ICASE))
		ready++;
	copier->has_failed = ready < PATTERNS;
	if (!copier->has_failed) {
		copy_file(copier, SERVICE, SERVICE);
		copy_file(copier, DEFAULT_SERVICE, DEFAULT_SERVICE);
	}
	while (ready)
		regfree(&copier->patterns[--ready]);
	return !copier->has_failed;
}

static int remove_entry(const char *path, const struct stat *file, int type, struct FTW *where)
{
	return remove(path);
}

/* As pam_start(), but with rules that stop at an outage. PAM has read them when it returns. */
int rules_start_wary(const char *user, const struct pam_conv *conv, pam_handle_t **pam)
{
	struct copier copier = { COPY_FOLDER };
	int result = PAM_ABORT;

	if (!mkdtemp(copier.folder))
		return result;
	if (copy_rules(&copier))
		result = pam_start_confdir(SERVICE, user, conv, copier.folder, pam);
	nftw(copier.folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS);
	return result;
}

/* As pam_start(), with the rules as the site has written them */
int rules_start(const char *user, const struct pam_conv *conv, pam_handle_t **pam)
{
	return pam_start(SERVICE, user, conv, pam);
}
