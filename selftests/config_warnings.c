// SPDX-License-Identifier: GPL-2.0
/* What "sna config check" warns of: programs that cannot run, and side entries that lead nowhere */
#include "lib/case.h"
#include "lib/config_helpers.h"

#define EXECUTABLE	0755

static int lines_with(const char *text)
{
	int count = 0;

	for (const char *at = output; (at = strstr(at, text)); at++)
		count++;
	return count;
}

static const struct program {
	const char *command, *contents;
	mode_t mode;
	const char *warning;
} programs[] = {
	{ "/bin/cat -u" },
	{ "'/run/with blank' -x" },
	{ "/run/script", "#! /bin/sh -e\ntouch /run/has_run\n", EXECUTABLE },
	{ "/run/searched", "#!/usr/bin/env sh\n", EXECUTABLE },
	{ "/run/gone", NULL, 0, "program '/run/gone' cannot run as nobody: No such file" },
	{ "/run", NULL, 0, "It is a folder" },
	{ "/dev/null", NULL, 0, "It is not a regular file" },
	{ "/run/plain", "#!/bin/sh\n", PUBLIC, "It is not executable" },
	{ "/run/roots", "#!/bin/sh\n", 0744, "Permission denied" },
	{ "/run/closed/program", "#!/bin/sh\n", EXECUTABLE, "Permission denied" },
	{ "/run/noexec/program", "#!/bin/sh\n", EXECUTABLE, "Permission denied" },
	{ "/run/unreadable", "#!/bin/sh\n", 0711, "a script that this user cannot read" },
	{ "/run/bare", "echo hello\n", EXECUTABLE, "does not start with #!" },
	{ "/run/orphan", "#!/bin/gone\n", EXECUTABLE, "interpreter '/bin/gone' cannot run" },
	{ "/run/windows", "#!/bin/sh\r\n", EXECUTABLE, "interpreter '/bin/sh\\x0d' cannot run" },
	{ "/run/unfound", "#!/usr/bin/env gone\n", EXECUTABLE, "interpreter 'gone' cannot run" },
	{ "/run/loop", "#!/run/loop\n", EXECUTABLE, "Too many levels" },
	{ "/run/foreign", NULL, 0, "interpreter '/lib64/no-linux" },
	{ "/bin/cat 'open", NULL, 0, "A quotation in its line does not end" },
};

CASE(programs_that_cannot_run)
{
	char entries[2048], *end = entries, start[64];

	isolate();
	EQ(mkdir("/run/closed", 0700) || mkdir("/run/noexec", EXECUTABLE) ||
	   mount("noexec", "/run/noexec", "tmpfs", MS_NOEXEC, NULL) ||
	   symlink("/bin/cat", "/run/with blank"), 0);
	EQ(shell("sed s/ld-linux/no-linux/ /bin/true >/run/foreign && chmod 755 /run/foreign"), 0);
	EACH(row, programs) {
		if (row->contents)
			put_bytes(row->command, row->mode, row->contents, strlen(row->contents));
		end += sprintf(end, "tp T%td user nobody program \"%s\"\n", row - programs,
			       row->command);
	}
	strcpy(end, "tp NUMBER user 4321 program /bin/cat\n");
	put(MAIN, entries);

	EQ(sna("config check"), 0);
	EACH(row, programs) {
		const char *line;

		context("%s", row->command);
		sprintf(start, MAIN ":%td: ", row - programs + 1);
		EQ(lines_with(start), !!row->warning);
		line = strstr(output, start);
		CHECK(!line ||
		      memmem(line, strcspn(line, "\n"), row->warning, strlen(row->warning)));
	}
	CHECK(shows("No user has the number 4321"));
	FAILS(access("/run/has_run", F_OK), ENOENT);
}

/* Such a user cannot tell what another may do, and does not guess. */
CASE(an_ordinary_user_is_warned_too)
{
	isolate();
	become_nobody();
	EQ(mkdir("/run/closed", 0), 0);
	put("/run/draft", "tp A user daemon program /run/gone\n"
			  "tp B user daemon program /run/closed/program\n"
			  "mode M\nside S partner TYPO mode M tp T\n");
	put("/run/own", "side MINE partner LINUX mode M tp T\n");
	setenv("SNA_SIDE_INFO", "/run/own", true);
	EQ(sna("config check /run/draft\nconfig check\n"), 0);
	CHECK(shows("/run/draft:1: the program '/run/gone' ") && lines_with("cannot run") == 1);
	CHECK(shows("/run/draft:4: side S has the unknown partner 'TYPO'"));
	CHECK(shows("side MINE has the unknown mode 'M'") && lines_with("unknown") == 2);
}

CASE(side_entries_that_lead_nowhere)
{
	isolate();
	put(MAIN, "side A partner TYPO mode #INTER tp T\n");
	EQ(sna("config check"), 0);
	CHECK(shows(MAIN ":1: side A has the unknown partner 'TYPO'"));
	EQ(lines_with("unknown"), 1);

	reach_far_host(NEAR "mode OLD\nmode #BATCH limit 2\nlu GOES\n");
	EQ(sna("partner add NETB.HAND link out\nmode add HAND\n"), 0);
	put(MAIN, "node NETA.NEAR\nlink out type llc dev eth0 peer 2:0:0:0:0:2\nlu TWO alias L\n"
		  "partner NETB.CICS link out alias HOST\nmode NEW\n"
		  "side A partner '' tp T\nside B partner near mode new tp T lu l\n"
		  "side C partner NETA.TWO mode #BATCH tp T\nside D partner cics tp T\n"
		  "side E partner host tp T\nside F partner HAND mode HAND tp T\n"
		  "side G partner NETA.FAR tp T\n");
	put("/etc/sna/wrong.conf", "side W partner NETC.CICS tp T\nside X partner L mode OLD tp T\n"
				   "side Y partner OVER tp T\nside Z partner L tp T lu GOES\n");
	EQ(sna("config check"), 0);
	CHECK(shows("wrong.conf:1: side W has the unknown partner 'NETC.CICS'"));
	CHECK(shows("wrong.conf:2: side X has the unknown mode 'OLD'"));
	CHECK(shows("wrong.conf:3: side Y has the unknown partner 'OVER'"));
	CHECK(shows("wrong.conf:4: side Z has the unknown local LU 'GOES'"));
	EQ(lines_with("unknown"), 4);
}

TEST_HARNESS_MAIN
