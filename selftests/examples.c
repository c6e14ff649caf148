// SPDX-License-Identifier: GPL-2.0
/* Each example client with each example server. */
#include "lib/case.h"

#define FILE_SENT	"/bin/bash"

static const char * const clients[] = {
	"\"$BUILD\"/examples/socket_client", "\"$BUILD\"/examples/cpic_client",
	"tools/examples/client.py",
};

static const char * const servers[] = {
	"\"$BUILD\"/examples/socket_server FILES", "APPCTPN=FILES \"$BUILD\"/examples/cpic_server",
	"tools/examples/server.py FILES",
};

static char output[8192];

/* Until the server listens, the client is refused. */
static void transfer(const char *client, const char *server, const char *to)
{
	context("%s to %s", client, server);
	run(output, sizeof(output),
	    "{ %s >%s; echo server $?; } 2>/dev/null & "
	    "while %s FILES " FILE_SENT " 2>/tmp/said; status=$?; "
	    "grep -Eq 'refused|code 9' /tmp/said; do sleep 0.1; done; wait; echo client $status",
	    server, to, client);
}

CASE(file_arrives)
{
	EACH(client, clients) {
		EACH(server, servers) {
			transfer(*client, *server, "/tmp/copy");
			EQ(strcmp(output, "server 0\nclient 0\n"), 0);
			EQ(run(NULL, 0, "cmp " FILE_SENT " /tmp/copy"), 0);
		}
	}
}

CASE(server_that_cannot_store_confirms_nothing)
{
	EACH(server, servers) {
		transfer(clients[0], *server, "/dev/full");
		CHECK(!strstr(output, "server 0") && strstr(output, "client 1"));
	}
}

/* In Python that is an uncaught exception, which closes the socket as it unwinds. */
CASE(client_that_fails_abends)
{
	int listener = listen_on("FILES", 0);

	EACH(client, clients) {
		EQ(run(output, sizeof(output), "%s FILES /missing 2>&1", *client), 1);
		hear_end(take(listener), SNA_RC_ABEND_SVC);
	}
	CHECK(strstr(output, "Traceback"));
}

CASE(demo)
{
	EQ(run(output, sizeof(output), "tools/demo/demo.sh \"$BUILD/demo\" " FILE_SENT), 0);
	CHECK(strstr(output, "the copy is identical"));
	CHECK(strstr(output, "cmdeal returned 22"));
	CHECK(strstr(output, "rc 17, sense 08640000, log data \"ledger does not balance\""));
	CHECK(strstr(output, "cmsend returned 31"));
	CHECK(strstr(output, "then ABEND_SVC (read gave ECONNABORTED"));
	CHECK(strstr(output, "'1O0'\n  receiver: 16 bytes, then ABEND_SVC"));
	CHECK(strstr(output, "cause unstated"));
	CHECK(strstr(output, "APINGD at NETA.HOSTB") && strstr(output, "sent and verified"));
	CHECK(strstr(strstr(output, " type ee "), "sent and verified"));
}

TEST_HARNESS_MAIN
