// SPDX-License-Identifier: GPL-2.0
/* The commands that are one request to the node. */
#include <errno.h>
#include <limits.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sna.h"
#include "wire/name.h"

static void put_value(struct nlmsghdr *request, unsigned int id, const struct value *value)
{
	unsigned int type = id < FIRST_DLC ? id : id - FIRST_DLC;
	const struct field *field = field_of(id);

	if (field->format == ADDRESS && !value->len)
		return;
	request_label(field->key);
	if (field->format == TEXT || field->format == COMMAND)
		mnl_attr_put_strz(request, type, value->text);
	else if (field->format == FLAG || value->len)
		mnl_attr_put(request, type, value->len, value->bytes);
	else
		mnl_attr_put_u32(request, type, value->number);
}

static void put_values(struct nlmsghdr *request, const struct value *values, unsigned int from,
		       unsigned int to)
{
	for (unsigned int id = from; id <= to; id++)
		if (values[id].text && !(id == SNA_A_TP && values[ARG_HEX].text))
			put_value(request, id, &values[id]);
}

/* What the kernel takes in another form */
static int put_tp(struct nlmsghdr *request, const struct value *values)
{
	const char *name = values[SNA_A_TP].text;
	u8 raw[SNA_TP_MAX];

	if (values[SNA_A_TP_PROGRAM].text && !values[ARG_USER].text)
		return fail(EXIT_USAGE, "a program needs a user to run as");
	if (values[ARG_USER].text)
		mnl_attr_put_u32(request, SNA_A_UID, values[ARG_USER].number);
	if (!values[ARG_HEX].text)
		return 0;
	if (!parse_hex(raw, sizeof(raw), name))
		return fail(EXIT_USAGE,
			    "with hex, the name must be 1 to 64 pairs of digits, not '%s'", name);
	mnl_attr_put(request, SNA_A_TP_RAW, strlen(name) / 2, raw);
	return 0;
}

int request_fill(struct nlmsghdr *request, const struct value *values)
{
	put_values(request, values, 0, SNA_A_MAX);
	if (values[SNA_A_LINK_TYPE].text) {
		struct nlattr *nest = mnl_attr_nest_start(request, SNA_A_LINK_DATA);

		put_values(request, values, FIRST_DLC, FIRST_DLC + SNA_DLC_A_MAX);
		mnl_attr_nest_end(request, nest);
	}
	return put_tp(request, values);
}

int change(const struct command *command, const struct value *values)
{
	return request_fill(request_start(command->cmd, false), values) ?: request_send(NULL, NULL);
}

int replace(const struct command *command, const struct value *values)
{
	struct nlmsghdr *request = request_start(command->cmd, false);

	mnl_attr_put(request, SNA_A_REPLACE, 0, "");
	return request_fill(request, values) ?: request_send(NULL, NULL);
}

struct listing {
	const struct command *command;
	const struct value *values;
	bool found;
};

/* As in the kernel, an LU's network ID may be left out, and SNA's names ignore case. */
bool is_called(unsigned int id, const struct nlattr * const *attrs, const char *wanted)
{
	const char *name = mnl_attr_get_str(attrs[id]), *dot = strchr(name, '.');
	const struct nlattr *alias = attrs[SNA_A_ALIAS];

	if (id == SNA_A_LINK || id == SNA_A_TP)
		return !strcmp(name, wanted);
	return !strcasecmp(name, wanted) || (dot && !strcasecmp(dot + 1, wanted)) ||
	       (alias && !strcasecmp(mnl_attr_get_str(alias), wanted));
}

static bool has_bytes(const struct nlattr **attrs, const char *digits)
{
	const struct nlattr *text = attrs[SNA_A_TP], *raw = attrs[SNA_A_TP_RAW];
	u8 wanted[SNA_TP_MAX], name[SNA_TP_MAX];
	size_t len = parse_hex(wanted, sizeof(wanted), digits);

	if (raw)
		return len == mnl_attr_get_payload_len(raw) &&
		       !memcmp(wanted, mnl_attr_get_payload(raw), len);
	if (len != strlen(mnl_attr_get_str(text)))
		return false;
	sna_to_ebcdic(name, mnl_attr_get_str(text), len);
	return !memcmp(wanted, name, len);
}

static bool passes(unsigned int id, const struct nlattr **attrs, const struct value *values)
{
	const struct value *filter = &values[id];

	if (id == ARG_HEX)
		return true;
	if (id == SNA_A_TP && filter->text && values[ARG_HEX].text)
		return has_bytes(attrs, filter->text);
	if (!filter->text || !attrs[id])
		return !filter->text;
	if (field_of(id)->format == TEXT)
		return is_called(id, attrs, filter->text);
	return mnl_attr_get_u32(attrs[id]) == filter->number;
}

static int show_one(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *attrs[FIELD_IDS] = {};
	struct listing *listing = arg;
	bool wanted = true;

	message_parse(message, attrs);
	for_each_param(param, listing->command) {
		wanted &= passes(*param & ID_MASK, attrs, listing->values);
		if (*param & LEADING)
			listing->found |= wanted;
	}
	if (wanted)
		message_print(listing->command->cmd, attrs);
	return MNL_CB_OK;
}

int show(const struct command *command, const struct value *values)
{
	bool dump = command->cmd != SNA_CMD_NODE_GET && command->cmd != SNA_CMD_STATS_GET;
	const char *name = values[command->params[0] & ID_MASK].text;
	struct listing listing = { command, values };
	int status;

	request_start(command->cmd, dump);
	if (dump)
		put_list_start();
	status = request_send(show_one, &listing);
	if (dump)
		put_list_end();
	if (!status && name && (command->params[0] & LEADING) && !listing.found)
		return fail(EXIT_FAILED, "there is no %s '%s'", command->object, name);
	return status;
}

int cleanup(const struct command *command, const struct value *values)
{
	const struct value *condition = &values[SNA_A_CLEANUP_CONDITION];
	u32 pid = values[ARG_PID].number;
	struct nlmsghdr *request;
	int pidfd, status;

	if (!pid || pid > INT_MAX)
		return fail(EXIT_USAGE, "pid must be from 1 to %d", INT_MAX);
	/* A thread's ID is refused with either of the last two. */
	pidfd = syscall(SYS_pidfd_open, pid, 0);
	if (pidfd < 0 && (errno == ESRCH || errno == EINVAL || errno == ENOENT))
		return fail(EXIT_NO_PROCESS, "No such process");
	if (pidfd < 0)
		return fail_errno("cannot open process %u", pid);

	request = request_start(command->cmd, false);
	mnl_attr_put_u32(request, SNA_A_CLEANUP_PIDFD, pidfd);
	mnl_attr_put_u32(request, SNA_A_CLEANUP_CONDITION,
			 condition->text ? condition->number : SNA_CONDITION_SYSTEM);
	status = request_send(NULL, NULL);
	if (status && errno == ENOENT)
		status = EXIT_NOTHING_TO_CLEAN;
	else if (status && errno == ESRCH)
		status = EXIT_NO_PROCESS;
	close(pidfd);
	return status;
}
