/* SPDX-License-Identifier: GPL-2.0 */
/* What snad, which starts a TP's program, and "sna config check" must agree on. */
#ifndef SNA_TOOL_PROGRAM_H
#define SNA_TOOL_PROGRAM_H

#include "sna.h"

#define SEARCH_PATH	"/usr/local/bin:/usr/bin:/bin"
#define BLANKS		" \t"
#define MAX_ARGUMENTS	(SNA_PROGRAM_MAX / 2)

/*
 * Divide a command line into words, in place. Quotes of either kind keep blanks and the other
 * kind; nothing else is special. Returns false if a quotation does not end.
 */
static inline bool program_split(char *text, char **words)
{
	char *to = text, quote = '\0';

	while (*(text += strspn(text, BLANKS))) {
		*words++ = to;
		for (; *text && (quote || !strchr(BLANKS, *text)); text++) {
			if (*text == quote)
				quote = '\0';
			else if (!quote && (*text == '"' || *text == '\''))
				quote = *text;
			else
				*to++ = *text;
		}
		if (*text)
			text++;
		*to++ = '\0';
	}
	return !quote;
}

#endif
