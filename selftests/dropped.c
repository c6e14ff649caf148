// SPDX-License-Identifier: GPL-2.0
/* Data that a send accepted, and that the node then had to drop, is counted and reported. */
#include "lib/monitor.h"
#include "lib/two_nodes.h"

static void hear_of_drop(FILE *events, uint64_t id, size_t bytes, const char *where)
{
	char line[128];

	sprintf(line, "conv %llu bytes_dropped %zu ", (unsigned long long)id, bytes);
	do
		CHECK(fgets(output, sizeof(output), events));
	while (!strstr(output, "bytes_dropped"));
	CHECK(shows(line) && shows(where));
	EQ(node_counter("bytes_dropped"), bytes);
}

CASE(a_closed_conversation_runs_out_of_time)
{
	FILE *events = start_monitor("");
	struct pair p = pair(0);
	size_t sent = fill_up(p.a);
	uint64_t id = status(p.a).id;

	must("sna node set close_timeout 200");
	EQ(shutdown(p.a, SHUT_RDWR), 0);
	close(p.a);
	await(p.b, POLLRDHUP);
	hear_of_drop(events, id, sent - status(p.b).bytes_received, "tp PAIR");
}

CASE(the_partner_refuses_what_is_still_buffered)
{
	FILE *events = start_monitor("");
	struct pair p = pair(0);

	say(p.a, "sent", 0);
	say(p.a, "buffered", MSG_MORE);
	EQ(call_send_error(p.b), SNA_RC_OK);
	hear_of_drop(events, status(p.a).id, strlen("buffered"), "tp PAIR");
}

/* The conversation is long gone when the link gives up. Its record takes several frames. */
CASE(the_link_fails_with_data_in_its_queue)
{
	static const char record[5000];
	struct pair p;
	FILE *events;
	uint64_t id;

	open_hosts(QUICK, "");
	p = pair(0);
	converses();
	settle();
	events = start_monitor("");
	id = status(p.a).id;
	EQ(node_counter("bytes_dropped"), 0);

	hosts_impair("loss 100%");
	EQ(send(p.a, record, sizeof(record), MSG_FIN), sizeof(record));
	close(p.a);
	hear_of_drop(events, id, sizeof(record), "link wire");
}

TEST_HARNESS_MAIN
