// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reads and writes the services' integers and padded names. */
#include <string.h>

#include "atb.h"

long long get(struct parameter from)
{
	return get_integer(from);
}

bool is_within(struct parameter from, long long least, long long most)
{
	return get(from) >= least && get(from) <= most;
}

void put_bytes(struct parameter to, const void *bytes, size_t len)
{
	if (to.at)
		memcpy(to.at, bytes, len);
}

void put(struct parameter to, int value)
{
	put_integer(to, value);
}

void put_name(struct parameter to, size_t size, const char *name)
{
	if (to.at)
		core_give_name(to.at, size, name);
}

/* A blank name leaves @to alone and gives false. Programs also pass shorter C strings. */
bool get_name(char *to, size_t size, struct parameter from, size_t len)
{
	const char *name = from.at;

	len = name ? strnlen(name, len) : 0;
	while (len && name[len - 1] == ' ')
		len--;
	if (len)
		core_take_name(to, size, name, len);
	return len;
}

/* False if its length is out of range. A length of 0 leaves @to alone. */
bool get_tp_name(struct sockaddr_sna *to, const struct parameters *p)
{
	const unsigned char *name = p->tp.at;
	size_t len = get(p->tp_length);

	if (!is_within(p->tp_length, 0, name ? SNA_TP_MAX : 0))
		return false;
	if (!len)
		return true;
	/* A service TP's name is not text. */
	to->ssna_tp_len = *name && *name < ' ' ? len : 0;
	core_take_name(to->ssna_tp, sizeof(to->ssna_tp), name, len);
	memcpy(to->ssna_tp, name, to->ssna_tp_len);
	return true;
}

bool is_zero(const void *bytes, size_t len)
{
	const unsigned char *byte = bytes;

	while (byte && len && !byte[len - 1])
		len--;
	return !byte || !len;
}
