// SPDX-License-Identifier: GPL-2.0
/* The Attaches that the node holds for its manager. */
#include "snad.h"

/* For a name that has a listener but no definition */
#define DEFAULT_TIMEOUT_MS	30000

unsigned long looks;

static u32 number(const struct nlattr *attr)
{
	return attr ? mnl_attr_get_u32(attr) : 0;
}

/* @to is zeroed, and stays a C string. Returns the length. */
static size_t copy(char *to, size_t size, const struct nlattr *attr)
{
	size_t len = attr ? mnl_attr_get_payload_len(attr) : 0;

	if (len >= size)
		len = size - 1;
	if (len)
		memcpy(to, mnl_attr_get_payload(attr), len);
	return len;
}

#define COPY(to, attr)	copy(to, sizeof(to), attr)

static void on_held(enum sna_cmd cmd, const struct nlattr **attrs, void *count)
{
	struct held held = {
		.attach.id = mnl_attr_get_u64(attrs[SNA_A_CONV_ID]),
		.attach.tp.ssna_family = AF_SNA,
		.attach.start = number(attrs[SNA_A_TP_START]),
		.vouched = !attrs[SNA_A_ATTACH_PASSWORD],
		.uid = number(attrs[SNA_A_UID]),
		.limit = number(attrs[SNA_A_TP_LIMIT]),
		.backlog = number(attrs[SNA_A_TP_BACKLOG]),
		.timeout_ms = number(attrs[SNA_A_TP_TIMEOUT]) ?: DEFAULT_TIMEOUT_MS,
	};
	struct attach *attach = &held.attach;

	COPY(attach->tp.ssna_tp, attrs[SNA_A_TP]);
	attach->tp.ssna_tp_len = COPY(attach->tp.ssna_tp, attrs[SNA_A_TP_RAW]);
	COPY(attach->partner, attrs[SNA_A_PARTNER]);
	COPY(attach->user, attrs[SNA_A_USER]);
	COPY(held.password, attrs[SNA_A_ATTACH_PASSWORD]);

	if (attrs[SNA_A_ATTACH_UNVERIFIED])
		verify_start(&held);
	else if (COPY(held.program, attrs[SNA_A_TP_PROGRAM]))
		program_start(&held);
	explicit_bzero(held.password, sizeof(held.password));
	++*(int *)count;
}

/* Do what can be done for each, in their turn. Returns how many there were, or -1. */
int attaches_look(void)
{
	int count = 0;

	looks++;
	return node_dump(SNA_CMD_ATTACH_GET, on_held, &count) ?: count;
}

static struct nlmsghdr *request_about(struct request *request, enum sna_cmd cmd, u64 id)
{
	mnl_attr_put_u64(node_request(request, cmd), SNA_A_CONV_ID, id);
	return &request->header;
}

/* It may have gone meanwhile. After any other failure, the next look finds it again. */
static void answer(struct request *request)
{
	if (node_ask(request, NULL, NULL) && errno != ENOENT)
		note(ITSELF, "cannot answer an Attach: %m");
}

void attach_verified(u64 id)
{
	struct request request;

	request_about(&request, SNA_CMD_ATTACH_VERIFIED, id);
	answer(&request);
}

void attach_refuse(u64 id, unsigned int refusal)
{
	struct request request;

	mnl_attr_put_u32(request_about(&request, SNA_CMD_ATTACH_REFUSE, id), SNA_A_ATTACH_REFUSAL,
			 refusal);
	answer(&request);
}

static void on_taken(enum sna_cmd cmd, const struct nlattr **attrs, void *fd)
{
	*(int *)fd = mnl_attr_get_u32(attrs[SNA_A_ATTACH_FD]);
}

/* Returns the conversation's descriptor, or -1. The TP must still be @uid's. */
int attach_take(u64 id, uid_t uid)
{
	struct request request;
	int fd = -1;

	mnl_attr_put_u32(request_about(&request, SNA_CMD_ATTACH_TAKE, id), SNA_A_UID, uid);
	return node_ask(&request, on_taken, &fd) ?: fd;
}
