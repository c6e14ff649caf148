// SPDX-License-Identifier: LGPL-2.1-or-later
/* What a VCB tells of the node: its LUs, their aliases and their sessions. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <libmnl/libmnl.h>
#include <linux/genetlink.h>
#include <linux/sna_netlink.h>

#include "appc.h"

#define BUFFER_SIZE	8192

struct search {
	const char *lu;
	char name[SNA_LU_MAX + 1];
	char alias[ALIAS_SIZE + 1];
	int sessions;
};

/* If not, errno and standard error say why. */
bool node_is_active(void)
{
	struct conversation *probe = core_open(false);

	if (probe) {
		core_forget(probe);
		core_put(probe);
	}
	return probe;
}

/* Make a local LU's alias or name, or none for the default, its full name. */
bool resolve_lu(char *lu)
{
	const char *wanted = *lu ? lu : secure_getenv("APPCLLU") ?: "";
	struct sockaddr_sna own = { .ssna_family = AF_SNA };
	int fd = socket(AF_SNA, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	socklen_t len = sizeof(own);
	bool known;

	/* A name that is too long fills the field, so that the kernel refuses it. */
	memcpy(own.ssna_lu, wanted, strnlen(wanted, sizeof(own.ssna_lu)));
	known = fd >= 0 && (!*own.ssna_lu || !bind(fd, (struct sockaddr *)&own, len)) &&
		!getsockname(fd, (struct sockaddr *)&own, &len);
	if (known)
		strcpy(lu, own.ssna_lu);
	if (fd >= 0)
		close(fd);
	return known;
}

static const struct nlattr *attribute(const struct nlmsghdr *message, int type)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, message, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == type)
			return attr;
	return NULL;
}

static const char *text(const struct nlmsghdr *message, int type)
{
	const struct nlattr *attr = attribute(message, type);

	return attr ? mnl_attr_get_str(attr) : "";
}

static int note_family(const struct nlmsghdr *message, void *family)
{
	*(uint16_t *)family = mnl_attr_get_u16(attribute(message, CTRL_ATTR_FAMILY_ID));
	return MNL_CB_STOP;
}

static bool exchange(struct mnl_socket *netlink, uint16_t family, int command, mnl_cb_t note,
		     void *data)
{
	char buffer[BUFFER_SIZE] __attribute__((aligned(MNL_ALIGNTO)));
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	ssize_t len;
	int more;

	request->nlmsg_type = family;
	request->nlmsg_flags = NLM_F_REQUEST;
	header->cmd = command;
	if (family == GENL_ID_CTRL)
		mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME, SNA_GENL_NAME);
	else
		request->nlmsg_flags |= NLM_F_DUMP;
	if (mnl_socket_sendto(netlink, request, request->nlmsg_len) < 0)
		return false;
	do {
		len = mnl_socket_recvfrom(netlink, buffer, sizeof(buffer));
		more = len < 0 ? MNL_CB_ERROR : mnl_cb_run(buffer, len, 0, 0, note, data);
	} while (more == MNL_CB_OK);
	return more == MNL_CB_STOP;
}

static bool dump(int command, mnl_cb_t note, struct search *search)
{
	struct mnl_socket *netlink = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	uint16_t family;
	bool done;

	if (!netlink)
		return false;
	done = exchange(netlink, GENL_ID_CTRL, CTRL_CMD_GETFAMILY, note_family, &family) &&
	       exchange(netlink, family, command, note, search);
	mnl_socket_close(netlink);
	return done;
}

static int note_lu(const struct nlmsghdr *message, void *data)
{
	const char *name = text(message, attribute(message, SNA_A_LU) ? SNA_A_LU : SNA_A_PARTNER);
	const char *alias = text(message, SNA_A_ALIAS);
	struct search *search = data;

	if (!strcasecmp(search->lu, name) || !strcasecmp(search->lu, alias) ||
	    (!*search->name && !strcasecmp(search->lu, without_network(name)))) {
		snprintf(search->name, sizeof(search->name), "%s", name);
		snprintf(search->alias, sizeof(search->alias), "%s", alias);
	}
	return MNL_CB_OK;
}

static bool find_lu(struct search *search)
{
	return dump(SNA_CMD_LU_GET, note_lu, search) &&
	       (*search->name || dump(SNA_CMD_PARTNER_GET, note_lu, search));
}

/* An LU that has none goes by its name without the network ID, which works as an alias does. */
void give_alias(unsigned char *alias, const char *lu)
{
	struct search search = { .lu = lu };

	find_lu(&search);
	core_give_name(alias, ALIAS_SIZE, *search.alias ? search.alias : without_network(lu));
}

static int note_pool(const struct nlmsghdr *message, void *data)
{
	struct search *search = data;

	if (!strcmp(text(message, SNA_A_LU), search->lu) &&
	    !strcmp(text(message, SNA_A_PARTNER), search->name))
		search->sessions += mnl_attr_get_u32(attribute(message, SNA_A_POOL_SESSIONS));
	return MNL_CB_OK;
}

/* In all modes together. A failure is negative and sets errno: ENOENT for an unknown partner. */
int count_sessions(const char *lu, const char *partner)
{
	struct search search = { .lu = *partner ? partner : lu };

	if (!find_lu(&search))
		return -1;
	errno = ENOENT;
	search.lu = lu;
	return *search.name && dump(SNA_CMD_POOL_GET, note_pool, &search) ? search.sessions : -1;
}
