// SPDX-License-Identifier: GPL-2.0
/* One user or partner does its worst with each limit in turn, and another's transactions go on. */
#include <sched.h>

#include "lib/case.h"
#include "lib/charges.h"
#include "lib/hosts.h"
#include "lib/monitor.h"
#include "lib/netlink.h"
#include "lib/station.h"

#define HOG		1001
#define NEIGHBOUR	1002
#define SESSIONS	4
#define FEW_SESSIONS	"\nmode set \"\" limit 4 winners 4 partner_winners 0"
#define LARGE_RUS	"\nmode set \"\" ru_size 32768 pacing fixed"
#define PROGRAM		"tp add T user root program /bin/true timeout 170000"
#define TRACE		"/sys/kernel/tracing/instances/neighbours"

#define AS(uid, statement)	do { EQ(seteuid(uid), 0); statement; EQ(seteuid(0), 0); } while (0)

static int call_as(uid_t uid, const char *text)
{
	int fd;

	/* A plain socket's Attach could leave, and be refused, before its data. */
	AS(uid, fd = dial("T", EXACT));
	set(fd, SNA_EXACT, false);
	say(fd, text, 0);
	return fd;
}

static void answer(int client, int server)
{
	EQ(shutdown(client, SHUT_WR), 0);
	say(server, "served", 0);
	hear(client, "served");
	EQ(shutdown(server, SHUT_RDWR), 0);
	close(server);
	hear_end(client, SNA_RC_DEALLOCATED_NORMAL);
	close(client);
}

/* The server may come to some of the hog's Attaches first, but to no more than @ahead. */
static void is_served(int client, int listener, int ahead)
{
	char text[16] = "";
	int server;

	do {
		CHECK(ahead-- >= 0);
		server = take(listener);
		await(server, POLLIN);
		CHECK(read(server, text, sizeof(text) - 1) > 0);
	} while (strcmp(text, "neighbour"));
	answer(client, server);
}

static void neighbour_is_served(int listener, int ahead)
{
	is_served(call_as(NEIGHBOUR, "neighbour"), listener, ahead);
}

CASE(a_user_has_all_its_conversations)
{
	int listener = listen_on("T", 0);

	configure("node set conv_limit 5");
	for (int i = 0; i < 5; i++)
		call_as(HOG, "hog");
	AS(HOG, FAILS(connect_to(new_socket(0), address("", "T")), EDQUOT));
	neighbour_is_served(listener, 2);
}

/* The server has stated its end, which has to wait for a turn that never comes. */
static void idle_after_the_server_has_closed(void)
{
	int listener = listen_on("T", 0), server;

	ON_FAR(configure("node set closed_limit 3 conv_limit 8"));
	for (int i = 0; i < 8; i++) {
		call_as(HOG, "hog");
		server = take(listener);
		hear(server, "hog");
		close(server);
	}
	ON_FAR(EQ(shell("sna conv show | grep -c closed"), 0));
	CHECK(is("8\n"));
	neighbour_is_served(listener, 0);
	ON_FAR(EQ(connect_to(new_socket(0), address(has_far_host ? "NETA.NEAR" : "", "T")), 0));
}

CASE(a_user_idles_after_the_server_has_closed)
{
	idle_after_the_server_has_closed();
}

CASE(a_partner_idles_after_the_server_has_closed)
{
	hosts_open();
	hosts_link("", "");
	idle_after_the_server_has_closed();
}

CASE(a_user_has_all_its_closed_conversations)
{
	int listener = listen_on("T", 0);

	listen_on("DEAF", 0);
	configure("node set closed_limit 3");
	for (int i = 0; i < 3; i++)
		AS(HOG, close(dial("DEAF", CONFIRM)));
	AS(HOG, FAILS(connect_to(new_socket(0), address("", "T")), EDQUOT));
	neighbour_is_served(listener, 0);
}

CASE(a_user_fills_a_listeners_backlog)
{
	int listener = listen_on("T", 0);

	EQ(listen(listener, 19), 0);
	for (int i = 0; i < 20; i++)
		call_as(HOG, "hog");
	hear_end(call_as(HOG, "hog"), SNA_RC_TP_UNAVAILABLE_RETRY);
	for (int i = 0; i < 3; i++)
		neighbour_is_served(listener, 2);
}

/* This caller is a program of the host that the partner calls. */
static int call_on_far_host(void)
{
	int fd;

	ON_FAR(fd = new_socket(0));
	AS(NEIGHBOUR, EQ(connect_to(fd, address(FAR_LU, "T")), 0));
	say(fd, "neighbour", 0);
	return fd;
}

CASE(a_partner_fills_a_listeners_backlog)
{
	int listener;

	hosts_open();
	hosts_link("", "");
	listener = listen_on("T", 0);
	EQ(listen(listener, 9), 0);
	for (int i = 0; i < 11; i++)
		call_as(HOG, "hog");
	EVENTUALLY(counter(true, SNA_STAT_ATTACHES_REFUSED) == 1);
	is_served(call_on_far_host(), listener, 2);
}

/* As the attach manager would, this takes the Attach that the node lists first. */
static int take_held(void)
{
	struct reply held, taken;
	uint64_t id;

	EQ(request(&held, ATTACH_GET, NLM_F_DUMP), 0);
	CHECK(held.count);
	memcpy(&id, reply_value(&held, SNA_A_CONV_ID), sizeof(id));
	EQ(request(&taken, ATTACH_TAKE, 0, A_U64(CONV_ID, id)), 0);
	return *(const int *)reply_value(&taken, SNA_A_ATTACH_FD);
}

CASE(a_user_fills_a_programs_backlog)
{
	int client, server;

	netlink_join(SNA_GENL_MCGRP_MANAGER);
	configure(PROGRAM " backlog 20");
	for (int i = 0; i < 20; i++)
		call_as(HOG, "hog");
	hear_end(call_as(HOG, "hog"), SNA_RC_TP_UNAVAILABLE_RETRY);
	client = call_as(NEIGHBOUR, "neighbour");
	hear(take_held(), "hog");
	hear(take_held(), "hog");
	server = take_held();
	hear(server, "neighbour");
	answer(client, server);
}

static long bytes_on_far_host(void)
{
	long total = 0;

	ON_FAR(shell("sna conv show | grep -v closed | grep -o 'received [0-9]*'"));
	for (char *line = output; (line = strchr(line, ' ')); line++)
		total += atol(line);
	return total;
}

/* Each conversation sends until pacing stops it, or the far host refuses it. */
static void flood_until_refused(void)
{
	static const char record[0x4000];

	for (int taken = 0; !counter(true, SNA_STAT_ATTACHES_REFUSED); taken++) {
		int fd = dial("T", 0);

		CHECK(taken < 30);
		do {
			while (send(fd, record, sizeof(record), MSG_DONTWAIT) > 0)
				;
			settle();
		} while (errno == EAGAIN && (ready(fd) & POLLOUT));
	}
}

CASE(a_partner_sends_to_attaches_that_wait_for_a_program)
{
	int listener;

	hosts_open();
	hosts_keep_order();
	hosts_link(LARGE_RUS, LARGE_RUS "\n" PROGRAM);
	ON_FAR(netlink_join(SNA_GENL_MCGRP_MANAGER));
	flood_until_refused();
	CHECK(bytes_on_far_host() > MIB && bytes_on_far_host() < 8 * MIB);

	/* That partner's calls to another TP get through, and the data that waited is whole. */
	converses();
	listener = listen_on("T", 0);
	CHECK(read(take(listener), output, sizeof(output)) == 0x4000);
}

CASE(a_partner_sends_to_a_listener_with_little_memory)
{
	int listener;
	long before;

	hosts_open();
	hosts_keep_order();
	hosts_link(LARGE_RUS, LARGE_RUS);
	listener = listener_in_cgroup();
	before = charged();
	write_file(CGROUP "/memory.max", "%d", 24 * MIB);
	flood_until_refused();
	CHECK(charged() - before > MIB && charged() - before < 6 * MIB);
	is_served(call_on_far_host(), listener, 2);
}

CASE(a_user_sends_pips_to_a_busy_server)
{
	int listener = listener_in_cgroup();
	long before = charged();

	for (int i = 0; i < 2 * MIB / PIP_LEN; i++)
		AS(HOG, close(dial_with_pip(0)));
	CHECK(charged() - before < MIB / 2);
	CHECK(ready(listener) & POLLIN);
	converses();
}

/* The sessions, the Attaches and their PIPs are made by whichever task runs the pool. */
CASE(a_user_pays_for_its_own_pips)
{
	long before;

	listen_on("T", 0);
	make_cgroup();
	write_file(CGROUP "/cgroup.procs", "0");
	before = charged();
	for (int i = 0; i < 2 * MIB / PIP_LEN; i++)
		close(dial_with_pip(0));
	CHECK(charged() - before > 2 * MIB);
}

static int wait_for_session(uid_t uid)
{
	int fd = new_socket(NONBLOCK);

	AS(uid, FAILS(connect_to(fd, address("", "T")), EINPROGRESS));
	return fd;
}

/* The hog takes every session of the mode, and queues for more. Returns the listener. */
static int hold_all_sessions(struct pair *held)
{
	int listener;

	hosts_open();
	hosts_link(FEW_SESSIONS, "");
	listener = listen_on("T", 0);
	for (struct pair *p = held; p < held + SESSIONS; p++) {
		p->a = call_as(HOG, "hog");
		p->b = take(listener);
		hear(p->b, "hog");
	}
	for (int i = 0; i < 10; i++)
		wait_for_session(HOG);
	return listener;
}

static void gets_a_session(int client, int listener)
{
	await(client, POLLOUT);
	set_nonblocking(client, false);
	say(client, "neighbour", 0);
	is_served(client, listener, 0);
}

static void keep_talking(const struct pair *p)
{
	say(p->a, "hog", 0);
	hear(p->b, "hog");
}

CASE(a_user_holds_all_sessions_and_uses_them)
{
	struct pair held[SESSIONS];
	int listener = hold_all_sessions(held), client = wait_for_session(NEIGHBOUR);

	for (long long since = now_ms(); now_ms() - since < 6500; usleep(100000))
		EACH(p, held)
			keep_talking(p);
	EQ(ready(client) & POLLOUT, 0);
	answer(held[0].a, held[0].b);
	gets_a_session(client, listener);
}

CASE(a_user_holds_all_sessions_and_leaves_one_unused)
{
	struct pair held[SESSIONS];
	int listener = hold_all_sessions(held), client;
	FILE *events = start_monitor("");

	client = wait_for_session(NEIGHBOUR);
	EVENTUALLY(ready(client) & POLLOUT || (keep_talking(&held[0]), keep_talking(&held[2]),
					       keep_talking(&held[3]), false));
	gets_a_session(client, listener);
	hear_end(held[1].b, SNA_RC_ABEND_TIMER);
	EQ(status(held[1].a).state, SNA_STATE_RESET);
	next_event(events, "displaced");
	EQ(counter(false, SNA_STAT_ABENDS_SENT), 1);
}

/* An abend cannot pass the data that waits, and one that was deallocated has to deliver it. */
CASE(a_user_holds_all_sessions_with_a_partner_that_does_not_read)
{
	static const char record[8000];
	struct pair held[SESSIONS];
	int listener = hold_all_sessions(held), client;

	EACH(p, held) {
		do {
			while (send(p->a, record, sizeof(record), MSG_DONTWAIT) > 0)
				;
			settle();
		} while (ready(p->a) & POLLOUT);
		set_nonblocking(p->a, true);
	}
	set(held[0].a, SNA_DEALLOC_TYPE, SNA_DEALLOC_FLUSH);
	close(held[0].a);
	sleep(28);
	client = wait_for_session(NEIGHBOUR);
	gets_a_session(client, listener);
	sleep(2);
	EQ(counter(false, SNA_STAT_ABENDS_SENT), 1);
	while (read(held[0].b, output, sizeof(output)) > 0)
		;
	EQ(status(held[0].b).rc, SNA_RC_DEALLOCATED_NORMAL);
}

/* The hog's initiator has heard Committed, and never says that it has logged that. */
static void pause_before_forget(void)
{
	int listener = listen_on("T", 0), own = listen_on("OWN", EXACT), initiator, agent;

	AS(HOG, agent = dial("OWN", EXACT | AT_SYNCPT));
	EQ(verb(agent, SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH), SNA_RC_OK);
	initiator = take(own);
	hear_status(initiator, SNA_RECEIVED_SEND);
	EQ(verb(initiator, SNA_VERB_DEALLOCATE, 0), SNA_RC_OK);
	EQ(verb(initiator, SNA_VERB_SYNCPT, SNA_SYNCPT_VOTE), SNA_RC_INCOMPLETE);
	hear_status(agent, SNA_RECEIVED_SYNCPT_DEALLOCATE);
	EQ(verb(agent, SNA_VERB_SYNCPT, SNA_SYNCPT_COMMIT), SNA_RC_OK);
	EQ(outcome(initiator), SNA_RC_OK);

	neighbour_is_served(listener, 0);
	EQ(unit_of(initiator).phase, SNA_PHASE_COMMITTED);
	EQ(verb(initiator, SNA_VERB_SYNCPT, SNA_SYNCPT_FORGET), SNA_RC_OK);
	close(agent);
	close(initiator);
	EVENTUALLY(!conversations());
	EQ(node_counter("sessions_ended"), 0);
}

CASE(a_user_pauses_in_a_sync_point)
{
	pause_before_forget();
}

CASE(a_partners_user_pauses_in_a_sync_point)
{
	static const char syncpt[] = "\nmode set \"\" syncpt on";

	hosts_open();
	hosts_link(syncpt, syncpt);
	pause_before_forget();
}

/* Each copy for a monitor is a buffer more to free. */
static long buffers_freed_by_exchanges(struct pair p, int count)
{
	EQ(shell("mkdir " TRACE " && cd " TRACE " && echo %d >set_event_pid && "
		 "echo skb:consume_skb >set_event", getpid()), 0);
	for (int i = 0; i < count; i++)
		keep_talking(&p);
	EQ(shell("grep -c consume_skb " TRACE "/trace; rmdir " TRACE), 0);
	return atol(output);
}

CASE(a_monitor_in_another_namespace_gets_no_copies_made)
{
	int home = open("/proc/thread-self/ns/net", O_RDONLY), own;
	struct pair p = pair(0);
	long alone = buffers_freed_by_exchanges(p, 2000), copies;
	struct reply event;
	long long since;

	EQ(unshare(CLONE_NEWNET), 0);
	netlink_join(SNA_GENL_MCGRP_PIUS);
	EQ(setns(home, CLONE_NEWNET), 0);
	since = now_ms();
	/* The node looks for a monitor of its own at each tick, and those are 4 ms apart. */
	copies = buffers_freed_by_exchanges(p, 2000) - alone;
	CHECK(copies <= (now_ms() - since) / 2 + 100);

	own = netlink_join(SNA_GENL_MCGRP_PIUS);
	usleep(20000);
	keep_talking(&p);
	netlink_await(own, SNA_CMD_PIU_NTF, &event);
}

TEST_HARNESS_MAIN
