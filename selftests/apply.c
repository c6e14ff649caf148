// SPDX-License-Identifier: GPL-2.0
/* What "sna config apply" must not take away: other files' entries, conversations and TP names. */
#include "lib/case.h"
#include "lib/config_helpers.h"
#include "lib/netlink.h"

#define DROP_IN		"/etc/sna/new.conf"
#define HOST		"node name NETA.HOSTA\n"					\
			"link l type ee local 192.0.2.1 peer 192.0.2.2 down\n"		\
			"side S partner HOSTA tp T\n"
#define UNCHANGED	"nothing is changed"
#define UNKNOWN_USER	6

CASE(one_file_stands_for_its_folder)
{
	static const char * const spellings[] = {
		DROP_IN, "new.conf", "../sna/./new.conf", "/run/symbolic", "/etc/hard",
		"/run/folder/new.conf", "/etc/sna/linked.conf", "/run/target", DROP_IN " force",
	};
	char text[128];

	isolate();
	put(MAIN, HOST);
	put(DROP_IN, "");
	put("/run/target", "");
	EQ(symlink(DROP_IN, "/run/symbolic") || link(DROP_IN, "/etc/hard") ||
	   symlink("/etc/sna", "/run/folder") || symlink("/run/target", "/etc/sna/linked.conf") ||
	   symlink("/dev/null", "/etc/sna/masked.conf") || chdir("/etc/sna"), 0);
	EQ(sna(APPLY "partner add P link l\n"), 0);
	EACH(spelling, spellings) {
		context("%s", *spelling);
		sprintf(text, "partner P link l alias A%td\n", spelling - spellings);
		put(DROP_IN, text);
		sprintf(text, "config apply %s\n", *spelling);
		EQ(sna(text), 0);
		CHECK(is("change replace partner NETA.P\n"));
	}
	EQ(sna("config apply " DROP_IN " " MAIN "\nconfig apply /etc/sna/gone.conf\n"
	       "config check " DROP_IN "\nside\n"), 1);
	CHECK(!strstr(output, "change") && shows("\nside S "));

	EQ(sna("config apply /dev/null\n" EVERYTHING), 0);
	CHECK(shows("\nname LOCAL.LINUX ") && !strstr(output, "\nside "));
}

CASE(so_does_one_of_any_folder_that_was_applied)
{
	isolate();
	EQ(mkdir("/run/other", 0700) || chdir("/run"), 0);
	put("/run/other/sna.conf", HOST);
	EQ(sna("config apply other"), 0);
	put("/run/other/new.conf", "tp NEW\n");
	EQ(chdir("/"), 0);
	EQ(sna("config apply /run/other/new.conf"), 0);
	CHECK(is("change add tp NEW\n"));
	EQ(unlink("/run/other/new.conf"), 0);
	EQ(sna("config apply /run/other/"), 0);
	CHECK(is("change del tp NEW\n"));
}

CASE(a_path_from_elsewhere_needs_force_to_remove)
{
	static const char * const drafts[] = {
		"/run/draft.conf", "/etc/sna/draft.conf.new", "/etc/sna/drafts/draft.conf",
		"/run/sideless.conf",
	};
	char command[128], *before;

	isolate();
	put(MAIN, HOST);
	put("/run/more.conf", HOST "tp NEW\nside MORE partner HOSTA tp NEW\n");
	EQ(sna(APPLY "config apply /run/more.conf\n"), 0);

	EQ(mkdir("/etc/sna/drafts", 0700), 0);
	EACH(draft, drafts)
		put(*draft, "tp NEW\n");
	EQ(shell("exec grep -v side " MAIN " >/run/sideless.conf"), 0);
	EQ(sna(APPLY), 0);
	before = state();
	EACH(draft, drafts) {
		sprintf(command, "config apply %s", *draft);
		EQ(sna(command), 2);
		CHECK(shows(" takes the place of all of /etc/sna,") && shows(UNCHANGED));
	}
	EQ(sna("config apply /etc/sna/drafts"), 2);
	EQ(sna("config check /run/draft.conf"), 0);
	CHECK(shows(" takes the place of ") && shows("change del link l\n"));
	CHECK(!strcmp(state(), before));

	/* From then on no folder is at stake, so one file can follow another. */
	EQ(sna("config apply /run/draft.conf force\nconfig apply /run/sideless.conf\n"), 0);
	CHECK(shows("change del link l\n") && shows("change del tp NEW\n"));
}

CASE(a_harmless_file_leaves_the_folder_guarded)
{
	isolate();
	put(MAIN, HOST);
	put("/run/copy.conf", HOST);
	put("/run/small.conf", "tp NEW\n");
	EQ(sna(APPLY "config apply /run/copy.conf\nconfig apply /run/copy.conf\n"), 0);
	EQ(sna("config apply /run/small.conf\nlink\n"), 2);
	CHECK(shows(" takes the place of all of /etc/sna,") && shows("\nlink l "));

	EQ(sna("config apply /dev/null\nconfig apply /run/copy.conf\n"
	       "config apply /run/small.conf\n"), 0);
}

CASE(a_missing_folder_removes_nothing)
{
	static const char * const configurations[] = { HOST, "side S partner P tp T\n" };

	isolate();
	EACH(configuration, configurations) {
		char *before;

		put(MAIN, *configuration);
		EQ(sna(APPLY), 0);
		before = state();
		EQ(rename("/etc/sna", "/etc/moved"), 0);
		EQ(sna(APPLY FORCE "config apply /etc/sna\n"), 2);
		CHECK(shows(":2: there is no /etc/sna, so " UNCHANGED) && shows(":3: cannot open"));
		EQ(rename("/etc/moved", "/etc/sna") || chmod("/etc/sna", 0), 0);
		EQ(sna_as("setpriv --bounding-set -dac_override,-dac_read_search", FORCE), 5);
		CHECK(!strcmp(state(), before));
	}

	/* A host that has never been configured boots without a complaint. */
	EQ(unshare(CLONE_NEWNET) || rename("/etc/sna", "/etc/moved"), 0);
	EQ(sna(APPLY), 0);
	CHECK(is(""));
}

CASE(a_folder_with_no_files_needs_force)
{
	static const char * const configurations[] = { HOST, "side S partner P tp T\n" };

	isolate();
	EACH(configuration, configurations) {
		char *before;

		put(MAIN, *configuration);
		EQ(sna(APPLY), 0);
		before = state();
		EQ(rename(MAIN, MAIN ".old"), 0);
		EQ(sna(APPLY "config apply /etc/sna\n"), 2);
		CHECK(shows(":1: /etc/sna has no .conf file") && shows(":2: " UNCHANGED));
		CHECK(!strcmp(state(), before));
		EQ(sna(FORCE), 0);
		CHECK(shows("change replace side system\n"));

		/* With nothing to lose, there is no complaint. */
		EQ(sna(APPLY), 0);
		CHECK(is(""));
	}
}

#define SHARED		"side P partner HOSTA tp T user AL password PW1 allow_user nobody\n"
#define KEEP_DRAFTS	"strace -qq -o /dev/null -e inject=/unlink:retval=0 "

CASE(a_refused_apply_shares_no_password)
{
	isolate();
	put(MAIN, HOST);
	put("/run/draft.conf", SHARED);
	EQ(sna(APPLY), 0);
	EQ(sna_as(KEEP_DRAFTS, "config check /run/draft.conf\nconfig apply /run/draft.conf\n"), 2);
	CHECK(shows(UNCHANGED));
	EQ(shell("exec grep -rl PW1 /run/sna"), 1);

	/* The drafts have been written by the time that the real node refuses the TP. */
	put(DROP_IN, SHARED "tp T user daemon program /bin/true\n");
	EQ(sna_as(KEEP_DRAFTS "setpriv --bounding-set -sys_admin,-setuid", APPLY), 5);
	EQ(shell("exec grep -l PW1 /run/sna/shared.*"), 0);
	EQ(shell("exec setpriv --reuid %d --regid %d --clear-groups grep -rsl PW1 /run/sna",
		 NOBODY, NOBODY), 2);
	CHECK(is(""));
}

#define FAR_PARTNER	"partner NETA.FAR link out alias OVER key_file " KEY "\n"
#define OUT		"link out type llc dev eth0 peer 02:00:00:00:00:02"

CASE(conversations_on_a_link_need_force)
{
	static const char * const harmful[] = {
		FAR_PARTNER OUT " window 3\nnode name NETA.NEAR\n",
		FAR_PARTNER OUT " down\nnode name NETA.NEAR\n",
		FAR_PARTNER OUT "\nnode name NETA.OTHER\n",
		"node name NETA.NEAR\n",
	};
	struct pair local, remote;
	int second = new_socket(0);

	isolate();
	remote = reach_far_host(NEAR "link spare type llc dev eth0 peer any sap 8\n");
	EQ(connect_to(second, address("OVER", "T")), 0);
	local = pair(0);
	EACH(files, harmful) {
		put(MAIN, *files);
		put(DROP_IN, "tp NEW\nside S partner OVER tp T\n");
		EQ(sna(APPLY "tp\nside\n"), 2);
		CHECK(is("sna: " COMMANDS ":1: this would end 2 live conversations\n"
			 "sna: " COMMANDS ":1: " UNCHANGED
			 "; to go ahead, add 'force' to the command\n"));
	}
	EQ(sna("config check"), 0);
	CHECK(shows("would end 2 live conversations\n") && shows("change del link out\n"));

	/* These changes let each session finish its conversation. */
	put(MAIN, OUT "\nnode name NETA.NEAR closed_limit 9\nmode '' limit 0\n");
	EQ(sna(APPLY), 0);
	CHECK(shows("change del link spare\n") && shows("change del partner NETA.FAR\n"));
	say(remote.a, "still", 0);
	hear(remote.b, "still");

	put(MAIN, "");
	EQ(shell("exec sna -force config apply 2>&1"), 2);
	CHECK(shows("this would end 2 live conversations\n") && shows(UNCHANGED));
	EQ(sna(FORCE), 0);
	CHECK(shows("this ends 2 live conversations\n") && shows("change del link out\n"));
	hear_end(remote.a, SNA_RC_FAILURE_RETRY);
	say(local.a, "still", 0);
	hear(local.b, "still");
}

#define HELD	"tp HELD user root program /bin/true timeout 1h"

CASE(so_do_attaches_that_wait_for_a_program)
{
	static const char * const harmful[] = {
		"tp QUEUED\n",
		"tp QUEUED\ntp HELD\n",
		"tp QUEUED\n" HELD " type basic\n",
		"tp QUEUED user daemon\n" HELD,
		"tp QUEUED security program\n" HELD,
	};
	int listener;
	struct pair accepted;

	isolate();
	netlink_join(SNA_GENL_MCGRP_MANAGER);
	put(MAIN, "tp QUEUED\n" HELD);
	EQ(sna(APPLY), 0);
	accepted = pair(0);
	listener = listen_on("QUEUED", 0);
	say(dial("QUEUED", 0), "queued", 0);
	say(dial("HELD", 0), "held", 0);
	EACH(files, harmful) {
		put(MAIN, *files);
		EQ(sna(APPLY), 2);
		CHECK(shows("this would end 1 live conversation\n"));
	}

	put(MAIN, "tp PAIR security program\n" HELD " limit 3\n");
	EQ(sna(APPLY), 0);
	EQ(netlink_count(SNA_CMD_ATTACH_GET), 1);
	hear(take(listener), "queued");
	say(accepted.a, "still", 0);
	hear(accepted.b, "still");
}

static int listen_as(uid_t uid, const char *tp)
{
	pid_t pid = spawn();
	int fd;

	if (pid)
		return reap(pid);
	become(uid);
	fd = new_socket(0);
	_exit(bind_to(fd, address("", tp)) || listen(fd, 1) ? errno : 0);
}

CASE(an_unknown_user_holds_up_only_its_tp)
{
	static const char root[] = "root:x:0:0::/:\n", clerk[] = "clerk:x:4321:1::/:\n";

	isolate();
	put(MAIN, HOST "tp OTHER user daemon\n");
	put(DROP_IN, "\ntp PAY user clerk program /bin/true\n");
	EQ(sna("config check"), UNKNOWN_USER);
	EQ(sna(APPLY EVERYTHING), UNKNOWN_USER);
	CHECK(shows(DROP_IN ":2: cannot find the user 'clerk'") && shows("change add tp PAY\n"));
	CHECK(shows("\nlink l ") && shows("\nside S ") && shows("\ntp OTHER uid 1 "));
	CHECK(shows("\ntp PAY uid 0 user root start each "));
	EQ(listen_as(NOBODY, "PAY"), EACCES);

	put("/etc/passwd", clerk);
	put(MAIN, HOST);
	EQ(sna(APPLY), 0);
	CHECK(shows("change replace tp PAY\n"));

	/* The name service fails again, but the definition that it allowed stays. */
	put("/etc/passwd", root);
	put(MAIN, HOST "lu NEW\n");
	EQ(sna(APPLY "tp\n"), UNKNOWN_USER);
	CHECK(shows("\nchange add lu NETA.NEW\ntp PAY uid 4321 program /bin/true "));
	CHECK(!strstr(output, "change replace"));
	EQ(unlink(DROP_IN), 0);
	EQ(sna(APPLY), 0);
	CHECK(is("change del tp PAY\n"));
}

TEST_HARNESS_MAIN
