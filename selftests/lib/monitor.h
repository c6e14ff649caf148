/* SPDX-License-Identifier: GPL-2.0 */
/* The node's events and counters, as the sna tool prints them */
#ifndef SNA_MONITOR_H
#define SNA_MONITOR_H

#include "shell.h"

static inline FILE *start_monitor(const char *options)
{
	FILE *events;

	sprintf(output, "exec sna %s monitor 2>&1", options);
	events = popen(output, "re");
	/* The fourth column has the groups that a socket has joined. */
	EVENTUALLY(!shell("grep -Eq '^[^ ]+ 16 +[^ ]+ +0*[1-9a-f]' /proc/self/net/netlink"));
	return events;
}

static inline void next_event(FILE *events, const char *text)
{
	CHECK(fgets(output, sizeof(output), events));
	CHECK(shows(text));
}

static inline long node_counter(const char *name)
{
	EQ(shell("sna stats show | grep -oP '\\b%s \\K[0-9]+'", name), 0);
	return atol(output);
}

#endif
