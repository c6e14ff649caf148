// SPDX-License-Identifier: GPL-2.0
/*
 * records [FILE]
 *
 * What the tool would print as JSON, with no node to ask: each attribute with each of its words,
 * or the entries of a configuration file. A label comes before each record.
 */
#include "config.h"

#include "field.c"
#include "monitor.c"
#include "side_show.c"

#define SAMPLE		"abcdef"	/* also a MAC address, or with its NUL a name */

static void print_attribute(const struct field *field, u32 number)
{
	const struct nlattr *attrs[FIELD_IDS] = {};
	struct {
		struct nlattr header;
		union {
			char text[sizeof(SAMPLE)];
			u32 number;
		};
	} attr = { { NLA_HDRLEN + ETH_ALEN }, { SAMPLE } };
	bool of_dlc = field->id >= FIRST_DLC;

	if (field->format == NUMBER || field->format == TIME || field->format == HEX ||
	    field->format == CHOICE)
		attr.number = number;
	if (field->format == IP)
		attr.header.nla_len = NLA_HDRLEN + sizeof(in_addr_t);
	printf("%s %u = %u ", of_dlc ? "dlc" : "attribute", field->id - of_dlc * FIRST_DLC, number);
	attrs[field->id] = &attr.header;
	message_print(SNA_CMD_UNSPEC, attrs);
}

static void print_names(const char *key, const struct names *names)
{
	for (size_t i = 0; i < names->count; i++) {
		if (!names->names[i])
			continue;
		printf("%s %zu ", key, i);
		put_choice(key, names, i);
		put_end();
	}
}

static void print_words(void)
{
	for (const struct field *field = fields; field < fields + ARRAY_SIZE(fields); field++) {
		if (field->id >= ARG_PID || field->format == KEY_FILE)
			continue;
		if (field->format != CHOICE)
			print_attribute(field, field->id == SNA_A_ERROR_SENSE ? 0x08640000 : 10);
		for (size_t i = 0; i < field->names.count; i++)
			if (field->names.names[i])
				print_attribute(field, i);
	}
	print_names("counter", &(struct names){ counters, ARRAY_SIZE(counters) });
	print_names("event", &events);
	printf("exit {\"usage\":%d,\"failed\":%d,\"nothing\":%d,\"no_process\":%d,\"denied\":%d}\n",
	       EXIT_USAGE, EXIT_FAILED, EXIT_NOTHING_TO_CLEAN, EXIT_NO_PROCESS, EXIT_NOT_ALLOWED);
}

static void print_change(const char *label, enum action action, const struct definition *d)
{
	struct step step = { action, d, true };
	struct plan plan = { &step };

	printf("change %s ", label);
	plan_print(&plan);
}

static int print_entries(const char *path)
{
	struct config config = { definitions_new() };
	int status = config_load(&config, path, false);

	for_each_definition(d, config.definitions) {
		const struct nlattr *attrs[FIELD_IDS] = {}, *key;

		message_parse(definition_request(d, ADD), attrs);
		key = attrs[SNA_A_PARTNER_KEY];
		printf("line %u ", d->place.line);
		if (key)
			put_hex_bytes("key", mnl_attr_get_payload(key), SNA_KEY_LEN);
		message_print(SNA_CMD_UNSPEC, attrs);
		if (d == STAILQ_FIRST(config.definitions)) {
			print_change("new", ADD, d);
			print_change("other", REPLACE, d);
			print_change("gone", DELETE, d);
			print_change("switched", SWITCH, d);
		}
	}
	for (size_t i = 0; i < config.sides.count; i++) {
		printf("side %zu ", i);
		put_text("password", config.sides.sides[i].security.password);
		put_side(&config.sides.sides[i], !i);
	}
	return status;
}

int main(int argc, char **argv)
{
	json = true;
	if (argc > 1)
		return print_entries(argv[1]);
	print_words();
	return 0;
}
