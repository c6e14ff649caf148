// SPDX-License-Identifier: LGPL-2.1-or-later
/* One entry of side information, from words and back. */
#include <string.h>

#include "side_file.h"

#define PART_MAX	8	/* a network ID, an LU's name or a mode's */
#define SYMBOLS		"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$"

enum key {
	NAME, PARTNER, MODE, TP, LU, USER, PASSWORD, ALLOW_USER, ALLOW_GROUP, SECURITY, HEX, KEYS
};

/* Those before SECURITY are texts that an entry keeps. */
#define for_each_text(key)	for (enum key key = NAME; (key) < SECURITY; (key)++)

#define MEMBER(member)	offsetof(struct side, member), sizeof(((struct side *)0)->member)
#define ACCOUNT_RULE	" must be a name or a number of up to 64 characters, with no blank"
#define LU_RULE		" must be NETID.NAME or NAME, each of 1 to 8 letters, digits, @, # or $"

static bool is_graphic(char *text)
{
	while (*text > ' ' && *text <= '~')
		text++;
	return !*text;
}

/* Not toupper(), which follows the program's locale */
static char *upper(char *text)
{
	for (char *c = text; *c; c++)
		if (*c >= 'a' && *c <= 'z')
			*c += 'A' - 'a';
	return text;
}

static bool is_name(char *text)
{
	return *text && is_graphic(upper(text));
}

static bool is_part(char *text)
{
	size_t len = strspn(upper(text), SYMBOLS);

	return !text[len] && len <= PART_MAX;
}

static bool is_lu(char *text)
{
	size_t len = strspn(upper(text), SYMBOLS);

	if (text[len] != '.')
		return is_part(text);
	return len && len <= PART_MAX && text[len + 1] && is_part(text + len + 1);
}

static const struct setting {
	const char *key, *rule;
	bool (*is_valid)(char *text);	/* it also settles the letter case */
	size_t offset, size;
} settings[KEYS] = {
	[NAME] = { SIDE_KEYWORD, "the name must be 1 to 8 characters, with no blank",
		   is_name, MEMBER(name) },
	[PARTNER] = { "partner", "partner" LU_RULE, is_lu, MEMBER(partner.ssna_lu) },
	[MODE] = { "mode", "mode must be up to 8 letters, digits, @, # or $",
		   is_part, MEMBER(partner.ssna_mode) },
	[TP] = { "tp", "tp must be up to 64 characters with no blank, or with hex, pairs of digits",
		 is_graphic, MEMBER(partner.ssna_tp) },
	[LU] = { "lu", "lu" LU_RULE, is_lu, MEMBER(lu) },
	[USER] = { "user", "user must be up to 10 characters, with no blank",
		   is_graphic, MEMBER(security.user) },
	[PASSWORD] = { "password", "password must be up to 10 characters, with no blank",
		       is_graphic, MEMBER(security.password) },
	[ALLOW_USER] = { "allow_user", "allow_user" ACCOUNT_RULE, is_graphic, MEMBER(allow_user) },
	[ALLOW_GROUP] = { "allow_group", "allow_group" ACCOUNT_RULE,
			  is_graphic, MEMBER(allow_group) },
	[SECURITY] = { "security", "security must be none, same or program" },
	[HEX] = { "hex" },
};

const char * const side_security_names[] = {
	[SNA_SECURITY_NONE] = "none",
	[SNA_SECURITY_SAME] = "same",
	[SNA_SECURITY_PROGRAM] = "program",
};

/* Names become upper case. */
const char *side_check(struct side *side)
{
	for_each_text(key) {
		const struct setting *setting = &settings[key];
		char *text = (char *)side + setting->offset;
		size_t size = key == USER || key == PASSWORD ? SNA_USER_MAX + 1 : setting->size;

		if (key == TP && side->partner.ssna_tp_len) {
			if (side->partner.ssna_tp_len > SNA_TP_MAX)
				return setting->rule;
		} else if (!memchr(text, '\0', size) || !setting->is_valid(text)) {
			return setting->rule;
		}
	}
	return side->security.type > SNA_SECURITY_PROGRAM ? settings[SECURITY].rule : NULL;
}

static const char *find_values(const char **values, char * const *words)
{
	if (!is_keyword(*words, SIDE_KEYWORD))
		return "each entry of this file must start with 'side'";
	while (*words) {
		enum key key = NAME;

		while (key < KEYS && !is_keyword(*words, settings[key].key))
			key++;
		if (key == KEYS)
			return "expected partner, mode, tp, hex, lu, security, user, password, "
			       "allow_user or allow_group";
		if (values[key])
			return "a setting is given twice";
		if (key != HEX && !*++words)
			return "the last setting needs a value";
		values[key] = *words++;
	}
	if (!values[PARTNER])
		return "partner is missing";
	return values[TP] ? NULL : "tp is missing";
}

static const char *take_security(struct sna_security *security, const char **values)
{
	if (!values[SECURITY]) {
		security->type = values[PASSWORD] ? SNA_SECURITY_PROGRAM : SNA_SECURITY_NONE;
		return values[USER] && !values[PASSWORD] ? "a user needs security or a password" :
							   NULL;
	}
	for (; security->type <= SNA_SECURITY_PROGRAM; security->type++)
		if (is_keyword(values[SECURITY], side_security_names[security->type]))
			return NULL;
	return settings[SECURITY].rule;
}

const char *side_parse(struct side *side, const struct reader *reader)
{
	const char *values[KEYS] = {}, *fault = find_values(values, reader->words);
	struct sockaddr_sna *partner = &side->partner;

	memset(side, 0, sizeof(*side));
	partner->ssna_family = AF_SNA;
	if (fault)
		return fault;
	if (values[PASSWORD] && !reader->is_private)
		return "others can read this password; use 'chmod 600'";
	if (!values[PASSWORD] && (values[ALLOW_USER] || values[ALLOW_GROUP]))
		return "allow_user and allow_group need a password to allow";
	if (values[HEX]) {
		partner->ssna_tp_len = parse_hex(partner->ssna_tp, SNA_TP_MAX, values[TP]);
		if (!partner->ssna_tp_len)
			return settings[TP].rule;
		values[TP] = NULL;
	}
	for_each_text(key) {
		char *text = (char *)side + settings[key].offset;

		if (values[key] && !memccpy(text, values[key], '\0', settings[key].size))
			return settings[key].rule;
	}
	return take_security(&side->security, values) ?: side_check(side);
}

bool side_is_shared(const struct side *side)
{
	return *side->security.password && (*side->allow_user || *side->allow_group);
}

void side_write(FILE *to, const struct side *side)
{
	const struct sockaddr_sna *partner = &side->partner;

	for_each_text(key) {
		const char *text = (const char *)side + settings[key].offset;

		if (key == USER && (side->security.type || *text || *side->security.password))
			fprintf(to, " security %s", side_security_names[side->security.type]);
		if (!*text && key != PARTNER && key != TP)
			continue;
		fprintf(to, key == NAME ? "%s" : " %s", settings[key].key);
		if (key != TP || !partner->ssna_tp_len) {
			write_word(to, text);
			continue;
		}
		for (size_t i = 0; i < partner->ssna_tp_len; i++)
			fprintf(to, i ? "%02X" : " %02X", (unsigned char)text[i]);
		fputs(" hex", to);
	}
	fputc('\n', to);
}

/* What remains still asks for security PROGRAM, so it cannot be used without a password. */
void side_write_public(FILE *to, const struct side *side)
{
	struct side public = *side;

	explicit_bzero(public.security.password, sizeof(public.security.password));
	*public.allow_user = '\0';
	*public.allow_group = '\0';
	side_write(to, &public);
}
