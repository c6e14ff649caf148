// SPDX-License-Identifier: GPL-2.0
/* The commands and their parameters. Help, and through it completion, come from this table. */
#include "sna.h"

#define NAME(attr)	(SNA_A_##attr | LEADING | REQUIRED)
#define OPTIONAL(attr)	(SNA_A_##attr | LEADING)

#define MODE_PARAMS {									\
	NAME(MODE), SNA_A_MODE_LIMIT, SNA_A_MODE_WINNERS, SNA_A_MODE_PARTNER_WINNERS,	\
	SNA_A_MODE_DRAIN, SNA_A_MODE_RU_SIZE, SNA_A_MODE_PACING, SNA_A_MODE_WINDOW,	\
	SNA_A_MODE_GRACE, SNA_A_MODE_ALLOCATE_TIMEOUT, SNA_A_MODE_SYNCPT,		\
	SNA_A_MODE_FULL_DUPLEX,								\
}

#define PARTNER_PARAMS {								\
	NAME(PARTNER), SNA_A_LINK | REQUIRED, SNA_A_ALIAS, SNA_A_PARTNER_SINGLE,	\
	SNA_A_PARTNER_TRUSTED, SNA_A_PARTNER_SUBSTITUTE, SNA_A_PARTNER_KEY,		\
	SNA_A_PARTNER_CLEAR_PASSWORD,							\
}

#define TP_PARAMS {									\
	NAME(TP), ARG_HEX, ARG_USER, SNA_A_TP_PROGRAM, SNA_A_TP_START,			\
	SNA_A_TP_LIMIT, SNA_A_TP_BACKLOG, SNA_A_TP_TIMEOUT, SNA_A_TP_SECURITY,		\
	SNA_A_TP_TYPE, SNA_A_TP_SYNC_LEVEL, SNA_A_TP_PIP,				\
}

/* An object's first command is its default. The parameters of show are filters. */
static const struct command commands[] = {
	{ "node", "show", show, SNA_CMD_NODE_GET },
	{ "node", "set", change, SNA_CMD_NODE_SET,
	  { OPTIONAL(NODE_NAME), SNA_A_NODE_CLOSE_TIMEOUT, SNA_A_NODE_CLOSED_LIMIT,
	    SNA_A_NODE_CONV_LIMIT } },

	{ "lu", "show", show, SNA_CMD_LU_GET, { OPTIONAL(LU) } },
	{ "lu", "add", change, SNA_CMD_LU_ADD, { NAME(LU), SNA_A_ALIAS } },
	{ "lu", "del", change, SNA_CMD_LU_DEL, { NAME(LU) } },

	{ "partner", "show", show, SNA_CMD_PARTNER_GET, { OPTIONAL(PARTNER), SNA_A_LINK } },
	{ "partner", "add", change, SNA_CMD_PARTNER_ADD, PARTNER_PARAMS },
	{ "partner", "replace", replace, SNA_CMD_PARTNER_ADD, PARTNER_PARAMS },
	{ "partner", "del", change, SNA_CMD_PARTNER_DEL, { NAME(PARTNER) } },

	{ "mode", "show", show, SNA_CMD_MODE_GET, { OPTIONAL(MODE) } },
	{ "mode", "add", change, SNA_CMD_MODE_ADD, MODE_PARAMS },
	{ "mode", "set", change, SNA_CMD_MODE_SET, MODE_PARAMS },
	{ "mode", "del", change, SNA_CMD_MODE_DEL, { NAME(MODE) } },

	{ "link", "show", show, SNA_CMD_LINK_GET, { OPTIONAL(LINK), SNA_A_LINK_STATE } },
	{ "link", "add", change, SNA_CMD_LINK_ADD,
	  { NAME(LINK), SNA_A_LINK_TYPE | REQUIRED, DLC(DEV) | REQUIRED | LLC_ONLY,
	    DLC(LOCAL) | REQUIRED | EE_ONLY, DLC(PEER) | REQUIRED, DLC(SAP), DLC(PEER_SAP),
	    SNA_A_LINK_NODE_ID, SNA_A_LINK_ROLE, SNA_A_LINK_PASSIVE, DLC(WINDOW) | LLC_ONLY,
	    DLC(PACKET_SIZE) | EE_ONLY, DLC(RETRIES), DLC(REPLY_TIMEOUT), DLC(ACK_DELAY),
	    DLC(IDLE_TIMEOUT), SNA_A_LINK_ENABLED | BARE } },
	{ "link", "set", change, SNA_CMD_LINK_SET,
	  { NAME(LINK), SNA_A_LINK_ENABLED | BARE | REQUIRED } },
	{ "link", "del", change, SNA_CMD_LINK_DEL, { NAME(LINK) } },

	{ "tp", "show", show, SNA_CMD_TP_GET, { OPTIONAL(TP), ARG_HEX } },
	{ "tp", "add", change, SNA_CMD_TP_ADD, TP_PARAMS },
	{ "tp", "replace", replace, SNA_CMD_TP_ADD, TP_PARAMS },
	{ "tp", "del", change, SNA_CMD_TP_DEL, { NAME(TP), ARG_HEX } },

	{ "session", "show", show, SNA_CMD_SESSION_GET,
	  { OPTIONAL(SESSION), SNA_A_LU, SNA_A_PARTNER, SNA_A_MODE, SNA_A_LINK,
	    SNA_A_SESSION_STATE } },
	{ "session", "del", change, SNA_CMD_SESSION_DEL,
	  { OPTIONAL(SESSION), SNA_A_PARTNER, SNA_A_MODE, SNA_A_SESSION_FORCE } },

	{ "pool", "show", show, SNA_CMD_POOL_GET, { SNA_A_LU, SNA_A_PARTNER, SNA_A_MODE } },
	{ "conv", "show", show, SNA_CMD_CONV_GET,
	  { SNA_A_PARTNER, SNA_A_MODE, SNA_A_TP, SNA_A_CONV_OWNER, SNA_A_SESSION } },
	{ "stats", "show", show, SNA_CMD_STATS_GET },

	{ "uow", "show", uow, .params = { ARG_UOW | LEADING } },
	{ "uow", "commit", uow, .params = { ARG_UOW | LEADING | REQUIRED } },
	{ "uow", "backout", uow, .params = { ARG_UOW | LEADING | REQUIRED } },
	{ "uow", "forget", uow, .params = { ARG_UOW | LEADING | REQUIRED } },

	{ "side", "show", side_show, .params = { ARG_SIDE | LEADING } },
	{ "config", "check", config_check, .params = { ARG_PATH | LEADING } },
	{ "config", "apply", config_apply, .params = { ARG_PATH | LEADING, ARG_FORCE } },

	{ "cleanup", NULL, cleanup, SNA_CMD_CLEANUP,
	  { ARG_PID | LEADING | REQUIRED, SNA_A_CLEANUP_CONDITION | BARE } },
	{ "monitor", NULL, monitor, .params = { ARG_PIUS, ARG_PCAP } },
	{ "sense", NULL, explain, .params = { ARG_CODE | LEADING | REQUIRED } },
};

#define for_each_command(c) \
	for (const struct command *(c) = commands; (c) < commands + ARRAY_SIZE(commands); (c)++)

const struct command *command_of(enum sna_cmd cmd)
{
	const struct command *command = commands;

	while (command->cmd != cmd)
		command++;
	return command;
}

int usage(FILE *to, const char *object, const struct command *only)
{
	fputs("Usage:\n", to);
	for_each_command(c)
		if ((!object || !strcmp(object, c->object)) && (!only || c == only))
			args_usage(to, c);
	if (!object)
		fputs("Options: -json, -netns NAME, -batch FILE, -force, -help\n", to);
	return to == stdout ? EXIT_SUCCESS : EXIT_USAGE;
}

static bool is_help(const char *word)
{
	return word && !strcmp(word, "help");
}

static const struct command *find_verb(const char *object, const char *word)
{
	struct match verb = { word };

	for_each_command(c) {
		if (strcmp(object, c->object))
			continue;
		match_offer(&verb, c->verb, c);
		/* As ip has them */
		if (!strcmp(c->verb, "del"))
			match_offer(&verb, "delete", c);
		if (!strcmp(c->verb, "show"))
			match_offer(&verb, "list", c);
	}
	return match_failure(&verb, "command") ? NULL : verb.found;
}

int command_run(char **args)
{
	struct value values[FIELD_IDS] = {};
	struct match object = { *args };
	const struct command *command;

	if (!*args || is_help(*args))
		return usage(*args ? stdout : stderr, NULL, NULL);
	for_each_command(c)
		if (c == commands || strcmp(c->object, c[-1].object))
			match_offer(&object, c->object, c);
	if (match_failure(&object, "object"))
		return EXIT_USAGE;
	command = object.found;

	if (is_help(*++args))
		return usage(stdout, command->object, NULL);
	if (command->verb && *args)
		command = find_verb(command->object, *args++);
	if (!command)
		return EXIT_USAGE;

	if (is_help(*args))
		return usage(stdout, command->object, command);
	return args_parse(command, args, values) ?: command->run(command, values);
}
