// SPDX-License-Identifier: GPL-2.0
/* What a user or a partner can make the node hold is bounded, and somebody pays for it. */
#include <sys/resource.h>

#include "lib/case.h"
#include "lib/charges.h"
#include "lib/hosts.h"
#include "lib/netlink.h"
#include "lib/peer.h"
#include "lib/shell.h"

#define CAP		(16 * MIB)
#define UNFINISHED	256
#define UNBINDS		1024
#define UNBIND_MS	29000

CASE(conversations_of_one_user)
{
	int listener = listen_on("T", 0), fd = new_socket(0), first;

	configure("node set conv_limit 3");
	EQ(seteuid(NOBODY), 0);
	listen_on("OWN", 0);
	first = dial("T", EXACT);
	dial("T", EXACT);
	dial("T", EXACT);
	FAILS(connect_to(fd, address("", "T")), EDQUOT);
	EQ(status(fd).rc, SNA_RC_ALLOCATE_RETRY);

	EQ(seteuid(0), 0);
	converses();
	hear_end(dial("OWN", 0), SNA_RC_TP_UNAVAILABLE_RETRY);

	close(first);
	close(take(listener));
	EQ(seteuid(NOBODY), 0);
	EQ(connect_to(fd, address("", "T")), 0);
}

static size_t arrived(void)
{
	size_t total = 0;

	ON_FAR(EQ(shell("sna conv show | grep -o 'received [0-9]*'"), 0));
	for (char *line = output; (line = strchr(line, ' ')); line++)
		total += atol(line);
	return total;
}

CASE(a_partners_data_is_charged_to_the_reader)
{
	int listener, senders[24];
	size_t earlier;
	long before;

	hosts_open();
	hosts_keep_order();
	hosts_link("", "");
	listener = listener_in_cgroup();
	before = charged();
	EACH(sender, senders) {
		*sender = dial("T", 0);
		fill_up(*sender);
	}
	EVENTUALLY(arrived() > MIB);
	CHECK(charged() - before > MIB);

	/* More may have come by now, so count from here, and have enough on its way. */
	before = charged();
	earlier = arrived();
	EACH(sender, senders)
		fill_up(*sender);
	write_file(CGROUP "/cgroup.procs", "0");
	EACH(sender, senders) {
		int fd = take(listener);

		EQ(setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &(int){ MIB }, sizeof(int)), 0);
		ready(fd);
	}
	write_file(CGROUPS "/cgroup.procs", "0");
	EVENTUALLY(arrived() > earlier + 2 * MIB);
	CHECK(charged() - before > MIB);
	converses();
}

CASE(a_partners_pip_is_charged_to_the_listener)
{
	long before;

	hosts_open();
	hosts_link("", "");
	listener_in_cgroup();
	before = charged();
	for (int i = 0; i < 2 * MIB / PIP_LEN; i++)
		EQ(shutdown(dial_with_pip(0), SHUT_RDWR), 0);
	EVENTUALLY(charged() - before > MIB);
}

CASE(a_partner_leaves_its_pips_unfinished)
{
	static const char options[] = "\nmode set \"\" limit 1000";
	int listener, fds[UNFINISHED];

	hosts_open();
	hosts_keep_order();
	hosts_link(options, options);
	listener = listen_on("T", 0);
	for (int i = 0; i < UNFINISHED; i++)
		fds[i] = dial_with_pip(EXACT);
	EVENTUALLY(conversations() == 2 * UNFINISHED);
	hear_end(dial_with_pip(0), SNA_RC_TP_UNAVAILABLE_RETRY);

	say(fds[0], "whole", 0);
	hear(take(listener), "whole");
	say(dial_with_pip(0), "room again", 0);
	hear(take(listener), "room again");
}

/* Until its memory runs out, and a call fails or it is killed */
static void hoard(void)
{
	static const char record[0x1000];

	EQ(setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 4096, 4096 }), 0);
	write_file(CGROUP "/cgroup.procs", "0");
	become(NOBODY);
	for (int held = 0; held < 4 * CAP; ) {
		int fd = socket(AF_SNA, SOCK_SEQPACKET, 0);

		if (fd < 0 || connect_to(fd, address("", "T")))
			raise(SIGKILL);
		while (send(fd, record, sizeof(record), MSG_DONTWAIT) > 0)
			held += sizeof(record);
	}
	_exit(EXIT_SUCCESS);
}

CASE(a_user_whose_data_is_never_read)
{
	int listener = listen_on("T", NONBLOCK), fd, count = 0;
	pid_t pid;

	make_cgroup();
	write_file(CGROUP "/memory.max", "%d", CAP);
	pid = spawn();
	if (!pid)
		hoard();
	EQ(reap(pid), 128 + SIGKILL);
	CHECK(charged() > CAP / 2 && charged() < CAP + MIB);
	converses();

	for (; (fd = accept(listener, NULL, NULL)) >= 0; count++) {
		while (read(fd, output, sizeof(output)) > 0)
			;
		CHECK(status(fd).rc != SNA_RC_DEALLOCATED_NORMAL);
		close(fd);
	}
	CHECK(count > 4);
	EVENTUALLY(charged() < CAP / 2);
}

/* Until it is refused, or is killed for a page fault */
static void send_errors(void)
{
	struct pair pairs[200];

	write_file(CGROUP "/cgroup.procs", "0");
	for (int i = 0; i < ARRAY_SIZE(pairs); i++)
		pairs[i] = pair(EXACT);
	write_file(CGROUP "/memory.max", "%ld", charged() + MIB);
	EACH(p, pairs) {
		while (!verb(p->a, SNA_VERB_SEND_ERROR, 0))
			;
		if (errno == ENOMEM)
			raise(SIGKILL);
	}
	_exit(EXIT_SUCCESS);
}

/* The kernel would charge these past the limit, and not stop them. */
CASE(errors_that_are_never_read)
{
	pid_t pid;

	make_cgroup();
	pid = spawn();
	if (!pid)
		send_errors();
	EQ(reap(pid), 128 + SIGKILL);
	CHECK(read_number(CGROUP "/memory.peak") < CAP);
}

CASE(a_partner_floods_a_listener_under_a_cap)
{
	int fd, taken = 0;

	hosts_open();
	hosts_keep_order();
	hosts_link("", "");
	listener_in_cgroup();
	write_file(CGROUP "/memory.max", "%ld", charged() + MIB);
	do {
		CHECK(taken++ < 200);
		fd = dial("T", 0);
		for (int i = 0; i < 16 && write(fd, output, 0x1000) > 0; i++)
			;
		close(fd);
	} while (!counter(true, SNA_STAT_ATTACHES_REFUSED));
	CHECK(charged() < 12 * MIB);
	converses();
}

CASE(a_partner_floods_a_listener)
{
	struct peer peer = peer_open(0);
	int listener = listen_on("T", 0);

	EQ(listen(listener, 9), 0);
	peer_binds(&peer);
	for (int snf = 1; snf <= 1000; snf++) {
		says(&peer, snf, snf == 1 ? "0b 90 01" ATTACH_NONE HI : "0b 90 81" ATTACH_NONE HI);
		hears_nothing(&peer);
	}
	EQ(netlink_count(SNA_CMD_CONV_GET), 10);
	converses();
}

/* Each round earns it a refusal, a new window and the turn. */
CASE(a_partner_floods_a_conversation_with_map_names)
{
	struct peer peer = peer_open(0);

	listen_on("T", 0);
	peer_binds(&peer);
	for (int snf = 1; !(peer.piu[0] & 0x01) || snf == 1; snf++) {
		CHECK(snf < 1000);
		says(&peer, snf, snf == 1 ? "0b 90 20" ATTACH_NONE HI "0004 12f3" :
					    "03 90 20" HI "0004 12f3");
		do {
			peer_next(&peer);
		} while (peer.piu[6] & 0x80);
	}
	CHECK(matches(peer.piu + 6, 9, "6b 80 00 32 .. 0812 0000"));
}

static void sends_bind(struct peer *peer, int number)
{
	*peer = (struct peer){ 1, 1 + number / 200, 1 + number % 200 };
	says_expedited(peer, 0,
		       "6b 80 00 31 00 13 07 b0 b0 50 b1 14 14 89 89 94 14 06 02"
		       "00 00 00 00 00 00 00 00 20 00 00 09" TEST_PEER
		       "15 00 09 02 7bc9d5e3c5d94040 09 03 f000000000000003 00 0b" LOCAL_LINUX);
	peer_next(peer);
}

static bool is_refused(const struct peer *peer, const char *sense)
{
	return peer->piu[6] == 0xef && matches(peer->piu + 9, 2, sense);
}

CASE(a_partner_floods_the_node_with_binds)
{
	struct peer peer = peer_open(0);

	sends_bind(&peer, 0);
	for (int i = 1; i < 500; i++) {
		sends_bind(&peer, i);
		CHECK(is_refused(&peer, "0805"));
	}
	EQ(netlink_count(SNA_CMD_SESSION_GET), 2);	/* and the latest failure */
	converses();
}

/* Each session is unbound for a wrong sequence number. A slow guest runs into their timeout. */
CASE(a_partner_never_answers_unbind)
{
	struct peer peer = peer_open(0);
	long long since = now_ms();
	int taken;

	for (taken = 0; sends_bind(&peer, taken), !is_refused(&peer, "0812"); taken++) {
		if (now_ms() - since > UNBIND_MS)
			break;
		CHECK(taken < UNBINDS);
		says(&peer, 2, "0b 90 01" ATTACH_NONE);
		peer_next(&peer);
		CHECK(matches(peer.piu + 6, 4, "6b 80 00 32"));
	}
	CHECK(taken == UNBINDS || now_ms() - since > UNBIND_MS);
	converses();
	peer_close(&peer);
	EVENTUALLY(netlink_count(SNA_CMD_SESSION_GET) < 20);
}

TEST_HARNESS_MAIN
