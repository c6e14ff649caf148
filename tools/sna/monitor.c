// SPDX-License-Identifier: GPL-2.0
/* Events and PIUs, as they happen. */
#include "piu.h"
#include "sna.h"

static const struct names events = NAMES([SNA_CMD_ERROR_NTF] = "error",
					 [SNA_CMD_LINK_NTF] = "link",
					 [SNA_CMD_SESSION_NTF] = "session",
					 [SNA_CMD_PIU_NTF] = "piu",
					 [SNA_CMD_DROP_NTF] = "drop");

static int on_event(const struct nlmsghdr *message, void *arg)
{
	const struct genlmsghdr *genl = mnl_nlmsg_get_payload(message);
	const struct nlattr *attrs[FIELD_IDS] = {}, *piu;
	const struct value *values = arg;
	const char *link;
	bool sent;

	message_parse(message, attrs);
	piu = attrs[SNA_A_PIU];
	if (json && (!piu || values[ARG_PIUS].text))
		put_choice("event", &events, genl->cmd);
	if (!piu) {
		message_print(genl->cmd, attrs);
		return MNL_CB_OK;
	}

	link = mnl_attr_get_str(attrs[SNA_A_LINK]);
	sent = attrs[SNA_A_PIU_SENT];
	if (values[ARG_PIUS].text) {
		put_text("piu", sent ? "sent" : "received");
		put_text("link", link);
		piu_print(mnl_attr_get_payload(piu), mnl_attr_get_payload_len(piu));
	}
	if (values[ARG_PCAP].text &&
	    pcap_write(link, sent, mnl_attr_get_payload(piu), mnl_attr_get_payload_len(piu)))
		return MNL_CB_STOP;
	return MNL_CB_OK;
}

/* The capture starts last: once it has its header, no PIU is missed. */
int monitor(const struct command *command, const struct value *values)
{
	const char *pcap = values[ARG_PCAP].text;
	bool prints = !pcap || strcmp(pcap, "-");
	int status = 0;

	if (!prints && values[ARG_PIUS].text)
		return fail(EXIT_USAGE, "pius and pcap cannot both use standard output");
	if (pcap || values[ARG_PIUS].text)
		status = events_join(SNA_GENL_MCGRP_PIUS);
	if (!status && prints)
		status = events_join(SNA_GENL_MCGRP_EVENTS);
	if (!status && pcap)
		status = pcap_start(pcap);
	return status ?: events_follow(on_event, (void *)values);
}
