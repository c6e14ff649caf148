// SPDX-License-Identifier: GPL-2.0
/* Each dump shows, once, all that existed throughout, whatever changes between its batches. */
#include "lib/case.h"
#include "lib/netlink.h"
#include "lib/shell.h"

#define ENTRIES		200
#define HEADERS		(NLMSG_HDRLEN + GENL_HDRLEN)
#define SMALL_BATCH	4096

/* The entries are numbered. Those with an odd number stay, and the others go. */
#define for_each_entry(i)	for (int i = 0; (i) < ENTRIES; (i)++)
#define STAYS(i)		((i) % 2)

struct listing {
	int fd, cmd, key;
	int seen[ENTRIES];
	bool done;
};

static void note_entry(struct listing *listing, const struct nlmsghdr *message)
{
	static struct reply entry;
	const char *name;
	int i;

	CHECK(message->nlmsg_len <= sizeof(entry.bytes));
	memcpy(entry.bytes, message, message->nlmsg_len);
	name = reply_value(&entry, listing->key);
	if (name && sscanf(strchr(name, '.') ?: name, "%*[.Ee]%d", &i) == 1)
		listing->seen[i]++;
}

/* The kernel makes a batch as large as the reader's buffer, and the next as this one is read. */
static void read_batch(struct listing *listing)
{
	uint32_t buffer[SMALL_BATCH / sizeof(uint32_t)];
	int len = read(listing->fd, buffer, sizeof(buffer));

	CHECK(len > 0);
	for (struct nlmsghdr *message = (void *)buffer; NLMSG_OK(message, len);
	     message = NLMSG_NEXT(message, len)) {
		CHECK(message->nlmsg_type != NLMSG_ERROR);
		listing->done = message->nlmsg_type == NLMSG_DONE;
		if (!listing->done)
			note_entry(listing, message);
	}
}

/* The first batch is made now, and the others only when the listing is finished. */
static struct listing start_listing(int cmd, int key)
{
	struct listing listing = { socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC), cmd, key };
	uint32_t request[HEADERS];
	size_t len = netlink_compose(request, netlink_family(), cmd, NLM_F_DUMP,
				     &(struct attribute){});

	EQ(write(listing.fd, request, len), len);
	return listing;
}

static void finish_listing(struct listing *listing)
{
	/* A loopback session shows each of its halves. */
	int times = listing->cmd == SNA_CMD_SESSION_GET ? 2 : 1, batches = 0;

	for (; !listing->done; batches++)
		read_batch(listing);
	/* With only one batch before the end, nothing would have changed in the middle. */
	CHECK(batches > 2);
	for_each_entry(i) {
		context("entry %d", i);
		CHECK(listing->seen[i] <= times);
		CHECK(listing->seen[i] == times || !STAYS(i));
	}
	close(listing->fd);
}

/* Run a command for each entry that goes, and another for each that stays. Either may be "". */
static void for_all(const char *if_it_goes, const char *if_it_stays)
{
	FILE *tool = popen("exec sna -batch -", "we");

	for_each_entry(i) {
		fprintf(tool, STAYS(i) ? if_it_stays : if_it_goes, i);
		fputc('\n', tool);
	}
	EQ(pclose(tool), 0);
}

#define LINK	"link add E%1$d type ee local 192.0.2.1 peer 192.0.3.%1$d down"

CASE(definitions)
{
	static const struct {
		int cmd, key;
		const char *add, *replace, *del;
	} kinds[] = {
		{ SNA_CMD_TP_GET, SNA_A_TP, "tp add E%d", "tp replace E%d limit 2", "tp del E%d" },
		{ SNA_CMD_LU_GET, SNA_A_LU, "lu add LONGNAME.E%d", "", "lu del LONGNAME.E%d" },
		{ SNA_CMD_MODE_GET, SNA_A_MODE, "mode add E%d", "mode set E%d limit 2",
		  "mode del E%d" },
		{ SNA_CMD_LINK_GET, SNA_A_LINK, LINK, "", "link del E%d" },
		{ SNA_CMD_PARTNER_GET, SNA_A_PARTNER, "partner add A.E%d link E1",
		  "partner replace A.E%d link E3", "partner del A.E%d" },
	};

	EACH(kind, kinds) {
		struct listing while_deleted, while_added_again;

		for_all(kind->add, kind->add);
		while_deleted = start_listing(kind->cmd, kind->key);
		while_added_again = start_listing(kind->cmd, kind->key);
		for_all(kind->del, kind->replace);
		finish_listing(&while_deleted);
		for_all(kind->add, "");
		finish_listing(&while_added_again);
	}
}

CASE(a_standard_mode_keeps_its_place)
{
	EQ(shell("echo 'mode set #INTER limit 2\nmode' | exec sna -batch -"), 0);
	CHECK(shows("\nmode #INTER limit 2 "));
	CHECK(strstr(output, "#INTER ") < strstr(output, "#BATCH "));
	EQ(netlink_count(SNA_CMD_MODE_GET), 7);
}

static struct sockaddr_sna in_its_own_mode(int i)
{
	struct sockaddr_sna to = address("", "T");

	sprintf(to.ssna_mode, "E%d", i);
	return to;
}

CASE(pools_sessions_and_conversations)
{
	static const int dumps[] = { SNA_CMD_POOL_GET, SNA_CMD_SESSION_GET, SNA_CMD_CONV_GET };
	struct listing listings[ARRAY_SIZE(dumps)];
	int callers[ENTRIES];

	for_all("mode add E%d", "mode add E%d");
	for_each_entry(i) {
		callers[i] = new_socket(0);
		EQ(connect_to(callers[i], in_its_own_mode(i)), 0);
	}
	/* No Attach has been sent, so only the callers have a conversation. */
	EACH(dump, dumps)
		listings[dump - dumps] = start_listing(*dump, SNA_A_MODE);
	for_each_entry(i)
		if (!STAYS(i))
			close(callers[i]);
	for_all("mode del E%d", "");
	EVENTUALLY(netlink_count(SNA_CMD_POOL_GET) == ENTRIES / 2);
	EACH(listing, listings)
		finish_listing(listing);
}

CASE(held_attaches)
{
	int manager = netlink_join(SNA_GENL_MCGRP_MANAGER);
	struct listing listing;
	uint64_t ids[ENTRIES];

	EQ(shell("exec sna tp add T user root program /bin/true backlog %d timeout 1h", ENTRIES),
	   0);
	for_all("mode add E%d", "mode add E%d");
	for_each_entry(i) {
		int caller = new_socket(0);
		struct reply event;

		EQ(connect_to(caller, in_its_own_mode(i)), 0);
		say(caller, "hello", 0);
		netlink_await(manager, SNA_CMD_ATTACH_NTF, &event);
		memcpy(&ids[i], reply_value(&event, SNA_A_CONV_ID), sizeof(*ids));
	}
	listing = start_listing(SNA_CMD_ATTACH_GET, SNA_A_MODE);
	for_each_entry(i)
		if (!STAYS(i))
			EQ(request(NULL, ATTACH_REFUSE, 0, A_U64(CONV_ID, ids[i])), 0);
	finish_listing(&listing);
}

TEST_HARNESS_MAIN
