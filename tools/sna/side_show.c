// SPDX-License-Identifier: GPL-2.0
/* The side information that applies to the caller, as the libraries find it. */
#include <errno.h>

#include "side_file.h"
#include "sna.h"

static int status_of(int error)
{
	return !error ? 0 : error == EINVAL ? EXIT_USAGE : EXIT_FAILED;
}

static void put_if_any(const char *key, const char *text)
{
	if (*text)
		put_text(key, text);
}

static void put_side(const struct side *side, bool is_own)
{
	const struct sockaddr_sna *partner = &side->partner;

	put_text(SIDE_KEYWORD, side->name);
	put_text("partner", partner->ssna_lu);
	put_text("mode", partner->ssna_mode);
	if (partner->ssna_tp_len)
		put_hex_bytes("tp_hex", (const u8 *)partner->ssna_tp, partner->ssna_tp_len);
	else
		put_text("tp", partner->ssna_tp);
	put_if_any("lu", side->lu);
	put_text("security", side_security_names[side->security.type]);
	put_if_any("user", side->security.user);
	if (*side->security.password)
		put_flag("has_password");
	put_if_any("allow_user", side->allow_user);
	put_if_any("allow_group", side->allow_group);
	put_text("source", is_own ? "user" : "system");
	put_end();
}

int side_show(const struct command *command, const struct value *values)
{
	const char *name = values[ARG_SIDE].text;
	struct side_list list = {};
	int status = status_of(side_list_load(&list, name));

	if (!status) {
		put_list_start();
		for (size_t i = 0; i < list.count; i++)
			put_side(&list.sides[i], i < list.own);
		put_list_end();
	}
	if (!status && name && !list.count)
		status = fail(EXIT_FAILED, "there is no side information '%s'", name);
	side_list_free(&list);
	return status;
}

int side_check_own(void)
{
	struct side_list list = {};
	int error = side_list_load_own(&list, NULL);

	side_list_free(&list);
	return status_of(error);
}
