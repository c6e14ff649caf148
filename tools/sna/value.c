// SPDX-License-Identifier: GPL-2.0
/* A word as the value of a field. Ranges are for the kernel to check. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <pwd.h>

#include "sna.h"

#define MAX_TEXT	255
#define MAC_DIGITS	(2 * ETH_ALEN)
#define DIGITS		"0123456789"
#define MS_PER_S	1000
#define MS_PER_MIN	(60 * MS_PER_S)

static bool parse_number(const char *text, int base, u32 *number)
{
	char *end;
	unsigned long long wide = strtoull(text, &end, base);

	*number = wide;
	return isxdigit((u8)*text) && !*end && wide == *number;
}

/* Returns the milliseconds in a unit of time, or 0 if there is no such unit. */
static unsigned int parse_unit(const char *text)
{
	static const struct {
		const char *name;
		unsigned int ms;
	} units[] = {
		{ "", 1 }, { "ms", 1 }, { "s", MS_PER_S }, { "m", MS_PER_MIN },
		{ "min", MS_PER_MIN }, { "h", 60 * MS_PER_MIN },
	};

	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (!strcasecmp(text, units[i].name))
			return units[i].ms;
	return 0;
}

/* Nothing is rounded. A fraction needs a unit, or "30.000" would be read as 30 ms. */
static bool parse_time(const char *text, u32 *ms)
{
	const char *point = text + strspn(text, DIGITS);
	const char *unit = *point == '.' ? point + 1 + strspn(point + 1, DIGITS) : point;
	u64 total = parse_unit(unit), digits = 0, divisor = 1;
	bool overflow = false;

	if (!total || point == text || (unit != point && (total == 1 || unit == point + 1)))
		return false;
	for (const char *c = text; c < unit; c++) {
		if (c == point)
			continue;
		overflow |= __builtin_mul_overflow(digits, 10, &digits) ||
			    __builtin_add_overflow(digits, *c - '0', &digits) ||
			    (c > point && __builtin_mul_overflow(divisor, 10, &divisor));
	}
	if (overflow || __builtin_mul_overflow(total, digits, &total))
		return false;
	*ms = total / divisor;
	return !(total % divisor) && total / divisor == *ms;
}

static bool parse_choice(const struct names *names, const char *text, u32 *number)
{
	struct match match = { text };

	for (size_t i = 0; i < names->count; i++)
		match_offer(&match, names->names[i], &names->names[i]);
	if (match.found)
		*number = (const char * const *)match.found - names->names;
	return match.found && !match.ambiguous;
}

/* Groups of one size, with one of ":-." between them. Only single bytes may lack their zero. */
static size_t parse_mac(const char *text, u8 *mac)
{
	char separator = text[strcspn(text, ":-.")], digits[MAC_DIGITS + 1], *to = digits;
	size_t groups = 1, size;

	for (const char *c = text; *c; c++)
		groups += *c == separator;
	if (ETH_ALEN % groups)
		return 0;
	size = MAC_DIGITS / groups;
	while (groups--) {
		size_t len = strchrnul(text, separator) - text;

		if (len == 1 && size == 2)
			*to++ = '0';
		else if (len != size)
			return 0;
		to = mempcpy(to, text, len);
		text += len + 1;
	}
	*to = '\0';
	return parse_hex(mac, ETH_ALEN, digits);
}

static size_t parse_ip(const char *text, u8 *ip)
{
	if (inet_pton(AF_INET, text, ip) == 1)
		return sizeof(struct in_addr);
	return inet_pton(AF_INET6, text, ip) == 1 ? sizeof(struct in6_addr) : 0;
}

/* Files are applied at boot, when the name service may be out of reach, so there it is no fault. */
static bool parse_user(struct value *value)
{
	const struct passwd *user = getpwnam(value->text);

	if (user) {
		value->number = user->pw_uid;
		return true;
	}
	if (!value->text[strspn(value->text, "-" DIGITS)])
		return parse_number(value->text, 10, &value->number) && value->number != (uid_t)-1;
	value->number = ROOT;
	value->unknown = true;
	return in_config;
}

/* No message quotes the file. */
static int read_key(struct value *value)
{
	const char *path = value->text;
	struct reader *reader = reader_open(open(path, O_RDONLY | O_CLOEXEC));
	unsigned int keys = 0, others = 0;
	int status = 0;

	if (!reader)
		return fail_errno("cannot open %s", path);
	while (reader->is_private && !others && reader_next(reader)) {
		char **words = reader->words;

		if (*words && !words[1] &&
		    parse_hex(value->bytes, SNA_KEY_LEN, *words) == SNA_KEY_LEN)
			keys++;
		else if (*words || reader->fault)
			others++;
	}
	errno = reader->error;
	if (errno)
		status = fail_errno("cannot read %s", path);
	else if (!reader->is_private)
		status = fail(EXIT_USAGE, "others can read the key in %s; use 'chmod 600'", path);
	else if (keys != 1 || others)
		status = fail(EXIT_USAGE, "%s must hold one key of 16 hexadecimal digits", path);
	reader_close(reader);
	value->len = SNA_KEY_LEN;
	return status;
}

static bool parse(const struct field *field, struct value *value)
{
	switch (field->format) {
	case NUMBER:
		return parse_number(value->text, 10, &value->number);
	case TIME:
		return parse_time(value->text, &value->number);
	case HEX:
		return parse_number(value->text, 16, &value->number);
	case CHOICE:
		return parse_choice(&field->names, value->text, &value->number);
	case MAC:
		value->len = parse_mac(value->text, value->bytes);
		return value->len || !strcasecmp(value->text, ANY_PEER);
	case IP:
		value->len = parse_ip(value->text, value->bytes);
		return value->len;
	case USER:
		return parse_user(value);
	case COMMAND:
		return *value->text && strlen(value->text) < SNA_PROGRAM_MAX;
	case ADDRESS:
	case PATH:
		return true;
	default:
		return strlen(value->text) <= MAX_TEXT;
	}
}

int value_parse(const struct field *field, const char *key, struct value *value)
{
	static const char * const kinds[FORMATS] = {
		[NUMBER] = "a number below 2^32",
		[TIME] = "a time such as 500ms, 30s, 5min or 2h, in whole milliseconds below 2^32",
		[HEX] = "up to 8 hexadecimal digits",
		[TEXT] = "a name",
		[MAC] = "an address such as 02:00:00:00:00:01, or " ANY_PEER,
		[IP] = "an address such as 192.0.2.1 or 2001:db8::1",
		[USER] = "the name or number of a user",
		[COMMAND] = "a path and its arguments, in at most 1023 bytes",
	};

	if (field->format == KEY_FILE && in_config && *value->text != '/')
		return fail(EXIT_USAGE, "%s needs its whole path, from /", key);
	if (field->format == KEY_FILE)
		return read_key(value);
	for (char *c = value->text; field->fold && *c; c++)
		*c = field->fold((u8)*c);
	if (parse(field, value))
		return 0;
	return fail(EXIT_USAGE, "%s must be %s, not '%s'", key,
		    kinds[field->format] ?: hint_of(field), value->text);
}
