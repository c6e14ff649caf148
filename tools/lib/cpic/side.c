// SPDX-License-Identifier: LGPL-2.1-or-later
/* Side information: for cminit, and as the entries of OS/2's calls. */
#include <byteswap.h>
#include <errno.h>
#include <string.h>

#include "call.h"
#include "side.h"

#define EBCDIC_BLANK	0x40
#define SHORT_USER_SIZE	8

#define TAKE(to, padded)	core_take_name(to, sizeof(to), padded, sizeof(padded))
#define GIVE(padded, name)	core_give_name(padded, sizeof(padded), name)

/* C programs pass short strings too, so nothing behind a NUL is read. */
static void take_side_name(struct side *side, const unsigned char *name)
{
	core_take_name(side->name, sizeof(side->name), name,
		       strnlen((const char *)name, CM_SDN_SIZE));
}

static int finish(struct call *call, struct side *side, int err)
{
	explicit_bzero(side, sizeof(*side));
	if (err == ENOENT)
		return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "no such side information");
	call->op.error = err;
	return err ? CM_PRODUCT_SPECIFIC_ERROR : CM_OK;
}

int load_side_information(struct call *call, const unsigned char *name)
{
	struct side wanted;

	take_side_name(&wanted, name);
	if (!*wanted.name)
		return CM_OK;
	return finish(call, &wanted, core_side_use(wanted.name, &call->conv->set));
}

/* The two kinds of entry differ only from the user ID on. 0 if the length is neither's. */
static size_t user_size(int entry_length)
{
	return entry_length == sizeof(SIDE_INFO) ? SHORT_USER_SIZE :
	       entry_length == sizeof(EXTENDED_SIDE_INFO) ? CM_UID_SIZE : 0;
}

/* Nothing says how a member is kept, but the choices are so few that either order is clear. */
static int choice(int member, int max)
{
	return within(member, 0, max) ? member :
	       within(bswap_32(member), 0, max) ? (int)bswap_32(member) : -1;
}

static bool take_entry(struct side *side, const EXTENDED_SIDE_INFO *entry, size_t user_len)
{
	const unsigned char *user = (void *)entry + offsetof(SIDE_INFO, security_user_ID);
	int security = choice(entry->conversation_security_type, XC_SECURITY_PROGRAM);
	int tp_type = choice(entry->TP_name_type, XC_SNA_SERVICE_TP);
	size_t len = sizeof(entry->TP_name);

	take_side_name(side, entry->sym_dest_name);
	TAKE(side->partner.ssna_lu, entry->partner_LU_name);
	TAKE(side->partner.ssna_mode, entry->mode_name);
	while (tp_type == XC_SNA_SERVICE_TP && len && entry->TP_name[len - 1] == EBCDIC_BLANK)
		len--;
	take_tp_name(&side->partner, entry->TP_name, len);
	side->security.type = security;
	if (security == XC_SECURITY_PROGRAM) {
		core_take_name(side->security.user, CM_UID_SIZE, user, user_len);
		core_take_name(side->security.password, CM_PW_SIZE, user + user_len, user_len);
	}
	return *side->name && security >= 0 && tp_type >= 0;
}

int set_side_information(struct call *call)
{
	struct side side = { .partner.ssna_family = AF_SNA };
	size_t user_len = user_size(call->in[0]);
	EXTENDED_SIDE_INFO entry;
	int err, rc;

	if (!user_len)
		return bad_length(call);
	memcpy(&entry, call->bytes[0], call->in[0]);
	err = take_entry(&side, &entry, user_len) ? core_side_store(&side) : EINVAL;
	explicit_bzero(&entry, sizeof(entry));
	rc = finish(call, &side, err);
	return err == EINVAL ? bad_value(call) : rc;
}

static void give_choice(const struct call *call, int *member, int value)
{
	struct parameter entry = parameter_at(call, call->bytes[1]);

	*member = entry.is_group && entry.big_endian ? (int)htobe32(value) : value;
}

/* A password is never given back. */
static void give_entry(const struct call *call, const struct side *side, size_t user_len)
{
	const struct sockaddr_sna *partner = &side->partner;
	EXTENDED_SIDE_INFO entry = {};

	GIVE(entry.sym_dest_name, side->name);
	GIVE(entry.partner_LU_name, partner->ssna_lu);
	GIVE(entry.mode_name, partner->ssna_mode);
	GIVE(entry.TP_name, partner->ssna_tp);
	memcpy(entry.TP_name, partner->ssna_tp, partner->ssna_tp_len);
	give_choice(call, &entry.TP_name_type,
		    partner->ssna_tp_len ? XC_SNA_SERVICE_TP : XC_APPLICATION_TP);
	give_choice(call, &entry.conversation_security_type, side->security.type);
	core_give_name((char *)&entry + offsetof(SIDE_INFO, security_user_ID), 2 * user_len,
		       side->security.user);
	memcpy(call->bytes[1], &entry, call->in[1]);
}

int extract_side_information(struct call *call)
{
	size_t user_len = user_size(call->in[1]);
	struct side wanted = {}, side;
	int number = call->in[0], err;
	bool fits;

	if (!user_len)
		return bad_length(call);
	if (number < 0)
		return bad_value(call);
	if (!number && call->bytes[0])
		take_side_name(&wanted, call->bytes[0]);
	err = number ? core_side_at(number - 1, &side) : core_side_find(wanted.name, &side);
	fits = err || strlen(side.security.user) <= user_len;
	if (!err && fits)
		give_entry(call, &side, user_len);
	return finish(call, &side, err) ?: fits ? CM_OK : CM_BUFFER_TOO_SMALL;
}

int delete_side_information(struct call *call)
{
	struct side side;

	take_side_name(&side, call->bytes[0]);
	return finish(call, &side, core_side_delete(side.name));
}
