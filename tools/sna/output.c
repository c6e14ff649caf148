// SPDX-License-Identifier: GPL-2.0
/* A record as one line: "key value" pairs, or a JSON object with the same keys. */
#include <iconv.h>
#include <inttypes.h>

#include "sna.h"

#define UTF8_MAX	4
#define LAST_CHARACTER	0x10ffff

bool json;
static bool in_list, list_has_items;
static const char *separator;		/* NULL between records */

void put_list_start(void)
{
	in_list = true;
	if (json)
		putchar('[');
}

void put_list_end(void)
{
	in_list = false;
	list_has_items = false;
	if (json)
		puts("]");
}

void put_end(void)
{
	if (json)
		putchar('}');
	if (!json || !in_list)
		putchar('\n');
	list_has_items = in_list;
	separator = NULL;
}

/* In text, the record goes on in a new line. */
void put_break(void)
{
	if (separator && !json)
		separator = "\n";
}

static void put_key(const char *key, const char *suffix)
{
	if (json)
		printf("%s\"%s\":", separator ?: list_has_items ? ",{" : "{", key);
	else
		printf("%s%s%s", separator ?: "", key, suffix);
	separator = json ? "," : " ";
}

void put_flag(const char *key)
{
	put_key(key, "");
	if (json)
		fputs("true", stdout);
}

void put_number(const char *key, u64 number)
{
	put_key(key, " ");
	printf("%" PRIu64, number);
}

void put_hex(const char *key, u32 number, int digits)
{
	put_key(key, " ");
	printf(json ? "\"%0*X\"" : "%0*X", digits, number);
}

void put_hex_bytes(const char *key, const u8 *bytes, size_t len)
{
	const char *quote = json || !len ? "\"" : "";

	put_key(key, " ");
	fputs(quote, stdout);
	while (len--)
		printf("%02X", *bytes++);
	fputs(quote, stdout);
}

/* Returns the length of the UTF-8 character at the start of @text, or 0 if there is none. */
static size_t decode_utf8(const char *text, wchar_t *character)
{
	char *in = (char *)text, *out = (char *)character;
	size_t in_left = strnlen(text, UTF8_MAX), out_left = sizeof(*character);
	iconv_t decoder = iconv_open("WCHAR_T", "UTF-8");

	if (decoder == (iconv_t)-1)
		return 0;
	iconv(decoder, &in, &in_left, &out, &out_left);
	iconv_close(decoder);
	return out_left || *character > LAST_CHARACTER ? 0 : in - text;
}

/* These can drive a terminal, end a line, or change the order in which a line is shown. */
static bool is_control(wchar_t c)
{
	return c < ' ' || (c > '~' && c < 0xa0) || c == 0x61c || c == 0x200e || c == 0x200f ||
	       (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

/* Write UTF-8 as it is, but escape control characters, and bytes that are not UTF-8. */
void write_text(FILE *to, const char *text, bool as_json)
{
	while (*text) {
		wchar_t c = (u8)*text;
		size_t len = c <= '~' ? 1 : decode_utf8(text, &c);

		if (as_json && (c == '"' || c == '\\'))
			fputc('\\', to);
		if (!len)
			fprintf(to, as_json ? "\\u%04x" : "\\x%02x", (u8)*text);
		else if (is_control(c))
			fprintf(to, as_json || len > 1 ? "\\u%04x" : "\\x%02x", (unsigned int)c);
		else
			fwrite(text, len, 1, to);
		text += len ?: 1;
	}
}

/* The bytes are ISO 8859-1, and may be a partner's: only printable ASCII reaches the terminal. */
void put_bytes(const char *key, const char *bytes, size_t len, bool quoted)
{
	put_key(key, " ");
	quoted |= json || !len || memchr(bytes, '"', len) || memchr(bytes, ' ', len);
	if (quoted)
		putchar('"');
	while (len--) {
		u8 c = *bytes++;

		if (c == '"' || c == '\\')
			printf("\\%c", c);
		else if (c < ' ' || c > '~')
			printf(json ? "\\u%04x" : "\\x%02x", c);
		else
			putchar(c);
	}
	if (quoted)
		putchar('"');
}

/* The text is this host's, such as a path or a user's name, so JSON takes it as UTF-8. */
void put_text(const char *key, const char *text)
{
	if (!json) {
		put_bytes(key, text, strlen(text), false);
		return;
	}
	put_key(key, " ");
	putchar('"');
	write_text(stdout, text, true);
	putchar('"');
}

void put_choice(const char *key, const struct names *names, u32 number)
{
	if (number < names->count && names->names[number]) {
		put_text(key, names->names[number]);
	} else {
		put_key(key, " ");
		printf(json ? "\"%u\"" : "%u", number);
	}
}
