// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>

#include "code_page.h"
#include "export.h"
#include "name.h"

#define PART_MAX	8	/* a network ID, an LU name or a mode name */
#define EBCDIC_SPACE	0x40

const struct sna_name sna_service_mode = {	/* SNASVCMG */
	8, { 0xe2, 0xd5, 0xc1, 0xe2, 0xe5, 0xc3, 0xd4, 0xc7 }
};

const struct sna_tp_name sna_cnos_tp = { 2, { 0x06, 0xf1 } };

void sna_to_ebcdic(u8 *to, const char *from, size_t len)
{
	while (len--)
		*to++ = to_ebcdic[(u8)*from++];
}

void sna_from_ebcdic(char *to, const u8 *from, size_t len)
{
	while (len--)
		*to++ = from_ebcdic[*from++];
}

static bool is_symbol(char c)
{
	return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
	       c == '@' || c == '#' || c == '$';
}

static bool is_graphic(char c)
{
	return c > ' ' && c <= '~';
}

static int append_part(struct sna_name *name, const char *text, size_t len)
{
	if (len > PART_MAX)
		return -ENAMETOOLONG;
	while (len--) {
		char c = *text++;

		if (c >= 'a' && c <= 'z')
			c += 'A' - 'a';
		if (!is_symbol(c))
			return -EINVAL;
		name->bytes[name->len++] = to_ebcdic[(u8)c];
	}
	return 0;
}

int sna_mode_parse(struct sna_name *mode, const char *text, size_t len)
{
	mode->len = 0;
	return append_part(mode, text, len);
}
EXPORT_SYMBOL_GPL(sna_mode_parse);

/* NETID.NAME, NAME, or nothing */
int sna_lu_parse(struct sna_name *lu, const char *text, size_t len)
{
	const char *dot = memchr(text, '.', len);
	size_t netid_len;
	int err;

	lu->len = 0;
	if (!dot)
		return append_part(lu, text, len);
	netid_len = dot - text;
	if (!netid_len || netid_len + 1 == len)
		return -EINVAL;
	err = append_part(lu, text, netid_len);
	if (err)
		return err;
	lu->bytes[lu->len++] = SNA_EBCDIC_DOT;
	return append_part(lu, dot + 1, len - netid_len - 1);
}

int sna_tp_parse(struct sna_tp_name *tp, const char *text, size_t len)
{
	size_t i;

	if (len > SNA_TP_MAX)
		return -ENAMETOOLONG;
	for (i = 0; i < len; i++)
		if (!is_graphic(text[i]))
			return -EINVAL;
	sna_to_ebcdic(tp->bytes, text, len);
	tp->len = len;
	return 0;
}

/* One that passes is safe to print. */
bool sna_user_is_valid(const char *user)
{
	size_t len = 0;

	while (len < SNA_USER_MAX && is_graphic(user[len]))
		len++;
	return len && !user[len];
}

/* A user ID or a password, as a substitute is worked out from it */
void sna_user_pad(u8 *to, size_t size, const char *text)
{
	memset(to, EBCDIC_SPACE, size);
	sna_to_ebcdic(to, text, strnlen(text, SNA_USER_MAX));
}

/* A partner's LU or mode name. One that passes is safe to print. */
bool sna_name_decode(struct sna_name *name, const u8 *bytes, size_t len)
{
	char text[SNA_LU_MAX];

	while (len && bytes[len - 1] == EBCDIC_SPACE)
		len--;
	if (len > sizeof(text))
		return false;
	sna_from_ebcdic(text, bytes, len);
	return !sna_lu_parse(name, text, len);
}
EXPORT_SYMBOL_GPL(sna_name_decode);

/* @text needs room for the name and a NUL. */
void sna_name_print(char *text, const struct sna_name *name)
{
	sna_from_ebcdic(text, name->bytes, name->len);
	text[name->len] = '\0';
}

/* As sna_name_print(), but false if the name is not text. */
bool sna_tp_print(char *text, const struct sna_tp_name *tp)
{
	size_t i;

	for (i = 0; i < tp->len; i++) {
		text[i] = from_ebcdic[tp->bytes[i]];
		if (!is_graphic(text[i]))
			return false;
	}
	text[i] = '\0';
	return true;
}

/* @wanted may leave out the network ID of @lu. */
bool sna_lu_matches(const struct sna_name *wanted, const struct sna_name *lu)
{
	size_t start;

	if (wanted->len >= lu->len)
		return sna_name_equal(wanted, lu);
	start = lu->len - wanted->len;
	return lu->bytes[start - 1] == SNA_EBCDIC_DOT &&
	       !memcmp(lu->bytes + start, wanted->bytes, wanted->len);
}

bool sna_lu_is_qualified(const struct sna_name *lu)
{
	return memchr(lu->bytes, SNA_EBCDIC_DOT, lu->len);
}

/* A name that has no network ID gets its neighbour's. */
void sna_lu_qualify(struct sna_name *lu, const struct sna_name *neighbour)
{
	const u8 *dot = memchr(neighbour->bytes, SNA_EBCDIC_DOT, neighbour->len);
	size_t len;

	if (!dot || !lu->len || sna_lu_is_qualified(lu))
		return;
	len = dot + 1 - neighbour->bytes;
	memmove(lu->bytes + len, lu->bytes, lu->len);
	memcpy(lu->bytes, neighbour->bytes, len);
	lu->len += len;
}

/* The higher name wins a race. */
bool sna_lu_is_higher(const struct sna_name *a, const struct sna_name *b)
{
	int order = memcmp(a->bytes, b->bytes, a->len < b->len ? a->len : b->len);

	return order ? order > 0 : a->len > b->len;
}
EXPORT_SYMBOL_GPL(sna_lu_is_higher);

/* To SNA_MODE_MAX bytes */
void sna_mode_pad(u8 *to, const struct sna_name *mode)
{
	memset(to, EBCDIC_SPACE, SNA_MODE_MAX);
	memcpy(to, mode->bytes, mode->len);
}

bool sna_tp_is_service(const struct sna_tp_name *tp)
{
	return tp->len && tp->bytes[0] < EBCDIC_SPACE;
}
