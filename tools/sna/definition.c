// SPDX-License-Identifier: GPL-2.0
/* Definitions as netlink attributes, so that those of files and those of a node can be compared. */
#include <obstack.h>

#include "config.h"

#define obstack_chunk_alloc	malloc
#define obstack_chunk_free	free

static const struct {
	enum sna_cmd get, add, replace, del;
	unsigned int name;
} kinds[KINDS] = {
#define KIND(kind, add, replace, del, name)	\
	[KIND_##kind] = { SNA_CMD_##kind##_GET, SNA_CMD_##kind##_##add,	\
			  SNA_CMD_##kind##_##replace, SNA_CMD_##kind##_##del, SNA_A_##name }
	KIND(TP, ADD, ADD, DEL, TP),
	KIND(MODE, ADD, SET, DEL, MODE),
	KIND(NODE, SET, SET, SET, NODE_NAME),
	KIND(LU, ADD, ADD, DEL, LU),
	KIND(LINK, ADD, ADD, DEL, LINK),
	KIND(PARTNER, ADD, ADD, DEL, PARTNER),
};

static struct obstack kept;
static bool has_kept;

/* Without @data it is zeroed. The tool ends if there is no memory. */
void *keep(const void *data, size_t len)
{
	if (!has_kept)
		has_kept = obstack_init(&kept);
	return data ? obstack_copy(&kept, data, len) : memset(obstack_alloc(&kept, len), 0, len);
}

void forget_kept(void)
{
	if (has_kept)
		obstack_free(&kept, NULL);
	has_kept = false;
}

const struct command *kind_command(enum kind kind, enum action action)
{
	return command_of(action == ADD ? kinds[kind].add :
			  action == REPLACE ? kinds[kind].replace : kinds[kind].del);
}

struct definitions *definitions_new(void)
{
	struct definitions *list = keep(NULL, sizeof(*list));

	STAILQ_INIT(list);
	return list;
}

struct definition *definitions_add(struct definitions *list, const struct definition *definition)
{
	struct definition *copy = keep(definition, sizeof(*copy));

	STAILQ_INSERT_TAIL(list, copy, next);
	return copy;
}

/* @message is a request that adds it, or part of a dump. NULL if it defines nothing. */
struct definition *definitions_take(struct definitions *list, const struct nlmsghdr *message)
{
	const struct genlmsghdr *genl = mnl_nlmsg_get_payload(message);
	struct definition definition = {};
	const struct nlattr **attrs = definition.attrs;

	message_parse(keep(message, message->nlmsg_len), attrs);
	while (genl->cmd != kinds[definition.kind].get && genl->cmd != kinds[definition.kind].add)
		if (++definition.kind == KINDS)
			return NULL;
	if (genl->cmd == SNA_CMD_LINK_GET) {
		attrs[SNA_A_LINK_ROLE] = attrs[SNA_A_LINK_GIVEN_ROLE];
		attrs[SNA_A_LINK_NODE_ID] = attrs[SNA_A_LINK_GIVEN_NODE_ID];
	}
	/* Nobody defined a link's other end, or loopback. */
	if (attrs[SNA_A_PARTNER_ADJACENT] ||
	    (definition.kind == KIND_LINK && !attrs[SNA_A_LINK_DATA]))
		return NULL;
	return definitions_add(list, &definition);
}

bool same_attr(const struct definition *a, const struct definition *b, unsigned int id)
{
	const struct nlattr *x = a->attrs[id], *y = b->attrs[id];

	if (!x || !y)
		return x == y;
	return x->nla_len == y->nla_len &&
	       !memcmp(mnl_attr_get_payload(x), mnl_attr_get_payload(y),
		       mnl_attr_get_payload_len(x));
}

bool same_name(const struct definition *a, const struct definition *b)
{
	return a->kind == b->kind &&
	       (a->kind == KIND_NODE ||
		(same_attr(a, b, kinds[a->kind].name) && same_attr(a, b, SNA_A_TP_RAW)));
}

/* The one of the same kind and name */
struct definition *definitions_find(const struct definitions *list, const struct definition *like)
{
	for_each_definition(d, list)
		if (same_name(d, like))
			return d;
	return NULL;
}

struct definition *definitions_link_of(const struct definitions *list,
				       const struct definition *partner)
{
	struct definition link = { KIND_LINK, { [SNA_A_LINK] = partner->attrs[SNA_A_LINK] } };

	return definitions_find(list, &link);
}

struct fetch {
	struct definitions *list;
	bool skip;
};

static int on_definition(const struct nlmsghdr *message, void *arg)
{
	struct fetch *fetch = arg;

	if (!fetch->skip)
		definitions_take(fetch->list, message);
	fetch->skip = false;
	return MNL_CB_OK;
}

/* The first LU is only the node's name. */
int definitions_fetch(struct definitions *list, enum kind kind)
{
	request_start(kinds[kind].get, kind != KIND_NODE);
	return request_send(on_definition, &(struct fetch){ list, kind == KIND_LU });
}

int definitions_fetch_all(struct definitions **list)
{
	int status = 0;

	*list = definitions_new();
	for_each_kind(kind)
		status = status ?: definitions_fetch(*list, kind);
	return status;
}

static unsigned int attr_of(unsigned int param)
{
	unsigned int id = param & ID_MASK;

	return id == ARG_HEX ? SNA_A_TP_RAW : id == ARG_USER ? SNA_A_UID : id;
}

/* Whether a link is set up is not one of them. */
bool same_settings(const struct definition *a, const struct definition *b)
{
	for_each_param(param, kind_command(a->kind, ADD))
		if (attr_of(*param) != SNA_A_LINK_ENABLED && !same_attr(a, b, attr_of(*param)))
			return false;
	return same_attr(a, b, SNA_A_PARTNER_HAS_KEY);
}

static void put_attrs(struct nlmsghdr *request, const struct command *command,
		      const struct definition *definition, bool of_dlc)
{
	for_each_param(param, command) {
		const struct nlattr *attr = definition->attrs[attr_of(*param)];

		if (!attr || (attr_of(*param) >= FIRST_DLC) != of_dlc)
			continue;
		request_label(field_of(*param)->key);
		mnl_attr_put(request, attr_of(*param) - (of_dlc ? FIRST_DLC : 0),
			     mnl_attr_get_payload_len(attr), mnl_attr_get_payload(attr));
	}
}

struct nlmsghdr *definition_request(const struct definition *definition, enum action action)
{
	const struct command *command = kind_command(definition->kind, action);
	struct nlmsghdr *request = request_start(command->cmd, false);

	if (action == REPLACE && (definition->kind == KIND_TP || definition->kind == KIND_PARTNER))
		mnl_attr_put(request, SNA_A_REPLACE, 0, "");
	put_attrs(request, command, definition, false);
	if (command->cmd == SNA_CMD_LINK_ADD) {
		struct nlattr *nest = mnl_attr_nest_start(request, SNA_A_LINK_DATA);

		put_attrs(request, command, definition, true);
		if (definition->attrs[DLC(DEV)])
			mnl_attr_put(request, SNA_DLC_A_AWAIT_DEV, 0, "");
		mnl_attr_nest_end(request, nest);
	}
	return request;
}

void definition_put_name(const struct definition *definition)
{
	const struct nlattr *raw = definition->attrs[SNA_A_TP_RAW];

	if (raw)
		put_hex_bytes("tp_hex", mnl_attr_get_payload(raw), mnl_attr_get_payload_len(raw));
	else
		put_text(kind_command(definition->kind, ADD)->object,
			 mnl_attr_get_str(definition->attrs[kinds[definition->kind].name]));
}
