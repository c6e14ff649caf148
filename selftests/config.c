// SPDX-License-Identifier: GPL-2.0
/* sna config, side information, and the reader of their files, with a private /etc and /run */
#include <ctype.h>
#include <iconv.h>

#include "lib/case.h"
#include "lib/config_helpers.h"
#include "side.h"

#define OWN		"/run/home/.config/sna/side.conf"

static const char *contents(const char *path)
{
	int fd = open(path, O_RDONLY);
	ssize_t len = read(fd, output, sizeof(output) - 1);

	CHECK(len >= 0 && !close(fd));
	output[len] = '\0';
	return output;
}

static void add_wire(void)
{
	EQ(shell("exec ip link add name eth0 up address 2:0:0:0:0:1 type veth "
		 "peer name far address 2:0:0:0:0:2"), 0);
}

CASE(the_example)
{
	char example[4096], *to = example, *before;
	const char *from;

	isolate();
	before = state();
	put(MAIN, contents("tools/sna/sna.conf"));
	EQ(sna(APPLY EVERYTHING), 0);
	CHECK(is(before));

	/* An example has no blank after its '#', unless it is the rest of one. */
	for (from = contents(MAIN); *from; *to++ = *from++)
		if (*from == '#' && to > example && to[-1] == '\n' &&
		    (islower(from[1]) || to[-2] == '\\'))
			from++;
	*to = '\0';
	put(MAIN, example);
	EQ(sna(APPLY EVERYTHING), 0);
	CHECK(shows("\nname NETA.LINUX1 ") && shows("\nlu NETA.PAYROLL alias PAY\n"
		    "partner NETA.CICSPROD link host alias CICS\n"
		    "partner NETA.AS400 link host trusted substitute has_key\n"));
	CHECK(shows("\nmode #INTER limit 8 winners 4 partner_winners 4 "));
	CHECK(shows("\nmode LU62 limit 16 winners 12 partner_winners 4 drain off ru_size 1024 "));
	CHECK(shows("\ntp ECHO uid 65534 user nobody program \"/bin/cat -u\" start stdio limit 10 "
		    "backlog 128 timeout 30000 security program type any sync_level any pip any\n"
		    "tp ORDERS uid 1 user daemon "));
	CHECK(shows("\nside PAYROLL partner CICS mode LU62 tp PAY1 lu PAY security same "));
	CHECK(shows(" dev eth0 peer 40:00:37:45:00:01 sap 04 peer_sap 04 node_id 05D00001 "));
	CHECK(shows(" dev eth0 peer any sap 08 ") && shows(" local 192.0.2.1 peer 192.0.2.2 "));

	EQ(unlink(MAIN), 0);
	EQ(sna(FORCE), 0);
	CHECK(!strcmp(state(), before));
}

/* What its entries leave out is promised too. */
CASE(the_first_releases_sample)
{
	static const char * const defaults[][12] = {
		{ "link show plain", "admin up", "sap 04", "peer_sap 04", "role negotiable",
		  "window 32", "retries 8", "reply_timeout 1000", "ack_delay 10",
		  "idle_timeout 30000" },
		{ "link show four", "sap 04", "peer_sap 04", "packet_size 1461", "retries 14",
		  "reply_timeout 3000", "ack_delay 10", "idle_timeout 10000" },
		{ "mode show PLAIN", "limit 64", "winners 32", "partner_winners 32", "drain off",
		  "ru_size 0", "pacing adaptive", "window 63", "grace 60000",
		  "allocate_timeout 120000", "syncpt off", "full_duplex off" },
		{ "tp show add", "uid 0", "start each", "limit 64", "backlog 128", "timeout 30000",
		  "security none", "type any", "sync_level any", "pip any" },
	};

	isolate();
	put(MAIN, contents("selftests/abi/sample.conf"));
	EQ(shell("exec sna config apply <" KEY " 2>&1"), 0);
	EQ(shell("exec sna config apply <" KEY " 2>/dev/null"), 0);
	CHECK(is(""));
	EACH(row, defaults) {
		EQ(sna(**row), 0);
		*strchr(output, '\n') = ' ';
		for (size_t i = 1; i < ARRAY_SIZE(*row) && (*row)[i]; i++) {
			char pair[32];

			sprintf(pair, " %s ", (*row)[i]);
			CHECK(shows(pair));
		}
	}
}

/* An event that is made now must be the first. */
static void hear_no_event(FILE *monitor)
{
	close(dial("MARK", 0));
	CHECK(fgets(output, sizeof(output), monitor) && shows(" tp MARK"));
}

static FILE *start_monitor(void)
{
	FILE *monitor = popen("exec sna monitor pcap /run/pcap 2>&1", "re");
	struct stat file;

	EVENTUALLY(!stat("/run/pcap", &file) && file.st_size);
	return monitor;
}

CASE(a_reload_disturbs_only_what_changed)
{
	struct pair p;
	FILE *monitor;

	isolate();
	p = reach_far_host(NEAR "lu ONE alias A\npartner P1 link out alias X\n"
			   "mode M limit 4\nmode #BATCH window 2\ntp T1 limit 3\ntp 06F2 hex\n"
			   "side S partner OVER tp T\n");
	monitor = start_monitor();
	EQ(sna(APPLY "config check\n"), 0);
	CHECK(is(""));

	/* Two partners trade their aliases, and settings go back to their defaults. */
	put(MAIN, "partner NETA.FAR link out alias X key_file " KEY "\n"
		  "link out type llc dev eth0 peer 02:00:00:00:00:02\nnode name NETA.NEAR\n"
		  "partner P1 link out alias OVER\nmode M\ntp T1\n");
	put("/etc/sna/package.conf", "tp T2 user nobody\n");
	put("/etc/sna/package.conf.dpkg-old", "nonsense\n");
	EQ(sna("config check\nlu show A\n"), 0);
	CHECK(shows("change del lu NETA.ONE\n") && shows("lu NETA.ONE alias A\n"));
	EQ(sna(APPLY), 0);
	CHECK(is("change del tp_hex 06F2\nchange replace tp T1\nchange add tp T2\n"
		 "change del mode #BATCH\nchange replace mode M\nchange del lu NETA.ONE\n"
		 "change replace partner NETA.FAR\nchange replace partner NETA.P1\n"
		 "change replace side system\n"));
	EQ(sna(EVERYTHING), 0);
	CHECK(shows("\nlu NETA.NEAR\npartner NETA.FAR link out alias X has_key\n"
		    "partner NETA.P1 link out alias OVER\n"));
	CHECK(shows("\nmode M limit 64 winners 32 ") && !strstr(output, "window 2 "));
	CHECK(shows("\ntp T1 uid 0 user root start each limit 64 ") && !strstr(output, "side "));
	say(p.a, "still", 0);
	hear(p.b, "still");
	hear_no_event(monitor);

	/* A link that changes starts again, and its partners come back with it. */
	put(MAIN, NEAR);
	put(KEY, "FEDCBA9876543210");
	EQ(sna("link del out\nlink add out type llc dev eth0 peer 2:0:0:0:0:2 window 3\n" APPLY
	       "link show out\npartner show over\n"), 0);
	CHECK(shows("change replace link out\n") && shows(" window 32 ") && shows(" has_key\n"));
	EVENTUALLY(sna_says("link show out", "state up"));
	FAILS(connect_to(new_socket(0), address("OVER", "T")), EHOSTUNREACH);
	put(KEY, "0123456789ABCDEF");
	EQ(sna(APPLY), 0);
	CHECK(is("change replace partner NETA.FAR\n"));
	EQ(connect_to(new_socket(0), address("OVER", "T")), 0);
}

#define EE_LINK	"link out type ee local 2001:db8::1 peer 2001:db8::2"

/* The files are applied while the address is still missing. */
CASE(an_ee_link_outlasts_a_reload)
{
	int near = open("/proc/self/ns/net", O_RDONLY), listener;
	struct pair p;

	isolate();
	put(MAIN, "node NETA.NEAR\n" EE_LINK " reply_timeout 200\n");
	EQ(sna(APPLY), 0);
	CHECK(is("change replace node NETA.NEAR\nchange add link out\n"));

	EQ(unshare(CLONE_NEWNET), 0);
	EQ(shell("ip link add name far up type veth peer name eth0 netns /proc/%d/fd/%d && "
		 "exec ip address add 2001:db8::2/64 dev far nodad", getpid(), near), 0);
	EQ(sna("node set NETA.FAR\n"
	       "link add in type ee local 2001:db8::2 peer 2001:db8::1 passive\n"), 0);
	listener = listen_on("T", 0);
	EQ(setns(near, CLONE_NEWNET), 0);
	EQ(shell("ip link set eth0 up && exec ip address add 2001:db8::1/64 dev eth0 nodad"), 0);
	p = converse("FAR", listener);

	put(MAIN, "node NETA.NEAR\nlink out peer 2001:0DB8:0:0:0:0:0:2 local 2001:db8::0.0.0.1 "
		  "type EE reply_timeout 200 packet_size 1441\n");
	EQ(sna(APPLY APPLY), 0);
	CHECK(is(""));
	say(p.a, "still", 0);
	hear(p.b, "still");
	EVENTUALLY(sna_says("link show out", " round_trip_us "));

	put(MAIN, "node NETA.NEAR\n" EE_LINK "\n");
	EQ(sna(FORCE "link show out\n"), 0);
	CHECK(shows("change replace link out\n") && shows(" reply_timeout 3000 "));
	put(MAIN, "node NETA.NEAR\nlink out type llc dev eth0 peer any\n");
	EQ(sna(APPLY "link show out\n"), 0);
	CHECK(shows("change replace link out\n") && shows(" type llc dev eth0 peer any "));
}

/* The first is only a good entry that must not be applied. */
#define FIRST	"tp NEW\n"

static const struct fault {
	const char *entries, *message;
} faults[] = {
	{ "mode M window 999", ":2: window: The pacing window must be from 1 to " },
	{ "mode M limit 2 winners 3", ":2: Both sides' winners must fit" },
	{ "mode #inter\nmode #INTER", ":3: this mode is already defined at /run/2.conf:2" },
	{ "node A.B\nnode A.C", ":3: this node is already defined at " },
	{ "node A.B\nlu C\nlu a.c", ":4: An LU or partner has that name" },
	{ "tp D5C5E6 hex", ":2: A TP has that name" },
	{ "partner P link nowhere", ":2: No such link" },
	{ "link l type llc dev gone peer any\nlu A alias X\npartner B link l alias x",
	  ":4: That alias already means another LU" },
	{ "link out type other dev eth0 peer any", ":2: type must be llc|ee, not 'other'" },
	{ "link out type ee local 192.0.2.1 peer any", ":2: peer must be an address such as 192." },
	{ "link out type ee local 192.0.2.1 peer 192.0.2.2 packet_size 9", ":2: packet_size: " },
	{ "link out type llc dev eth0 peer any sap 5", ":2: A SAP must be even" },
	{ "link out type llc dev lo peer any", ":2: the device 'lo' is not an Ethernet" },
	{ "link out type llc dev eth0 peer 2:0:0:0:0:1", ":2: peer is the address of 'eth0'" },
	{ "lu B alias HAND", ":2: That alias already means another LU" },
	{ "tp T user nobody program cat", ":2: A program needs its whole path" },
	{ "tp T program /bin/cat", ":2: a program needs a user" },
	{ "tp T user 4294967295", ":2: user must be the name or number of a user" },
	{ "mode M grace 30sek", ":2: grace must be a time such as " },
	{ "link l type llc dev gone peer any\npartner P link l substitute clear_password",
	  ":3: A partner has substitute or clear_password, and not both" },
	{ "mode M lim 3", ":2: unknown argument 'lim'" },
	{ "mode M \\\n\tpacing fix", ":2: pacing must be fixed|adaptive, not 'fix'" },
	{ "partner P link l key_file as400.key", ":2: key_file needs its whole path" },
	{ "session del 1\n\nside S tp T", ":4: partner is missing" },
	{ "side S partner P tp T\nside s partner Q tp T", ":3: an earlier entry has that name" },
	{ "side S partner P tp T password my secret", ":2: expected partner, mode, tp," },
	{ "side S partner A.B.C tp T", ":2: partner must be NETID.NAME or NAME" },
	{ "side TOOLONGNAME partner P tp T", ":2: the name must be 1 to 8 characters" },
	{ "mode M \\", ":2: the file ends after a backslash" },
};

CASE(a_bad_file_changes_nothing)
{
	char commands[2048], *end = commands, text[256], path[32], *before;
	struct pair p;
	FILE *monitor;

	isolate();
	p = reach_far_host(NEAR "side S partner OVER tp T\n");
	EQ(sna("lu add MINE alias HAND"), 0);
	before = state();
	monitor = start_monitor();
	EACH(fault, faults) {
		sprintf(path, "/run/%td.conf", fault - faults);
		sprintf(text, FIRST "%s", fault->entries);
		put(path, text);
		end += sprintf(end, "config apply %s\n", path);
	}
	EQ(sna(commands), 2);
	EACH(fault, faults) {
		sprintf(text, "sna: /run/%td.conf%s", fault - faults, fault->message);
		CHECK(shows(text));
	}
	CHECK(!strstr(output, "secret") && !strstr(output, "change "));

	/* The trial, in a user namespace, passes. The real node refuses a TP. */
	put(MAIN, FIRST);
	EQ(sna_as("setpriv --bounding-set -sys_admin,-setuid", FORCE), 5);
	CHECK(shows(MAIN ":1: Not allowed: this needs CAP_SETUID") && shows("as it was before"));

	EQ(mount(NULL, "/run", NULL, MS_REMOUNT, "nr_blocks=64"), 0);
	EQ(shell("cat /dev/zero >/run/full 2>&-; exec sna config apply force 2>&1"), 2);
	CHECK(shows("No space left on device") && !unlink("/run/full"));

	EQ(sna(EVERYTHING), 0);
	*strstr(before, "frames_resent") = '\0';
	CHECK(shows(before));
	say(p.a, "still", 0);
	hear(p.b, "still");
	hear_no_event(monitor);
}

/* The last step fails: a file cannot be renamed over a mount point. */
CASE(a_late_failure_is_rolled_back)
{
	char *before;

	isolate();
	put(MAIN, NEAR "lu ONE\nmode M limit 4\nmode #BATCH window 2\ntp T1 limit 3\n"
		  "link spare type llc dev eth0 peer any down\n");
	EQ(sna(APPLY), 0);
	before = state();
	EQ(shell("set /run/sna/applied.*; exec mount --bind $1 $1"), 0);
	put(MAIN, "node B.B\nlink new type llc dev eth1 peer any\nmode N\ntp T1\n"
		  "side S partner P tp T\n");
	EQ(sna(APPLY), 2);
	CHECK(shows("Device or resource busy") && shows("the node is as it was before"));
	EQ(sna(EVERYTHING), 0);
	CHECK(strlen(output) == strlen(before));
	for (char *line = strtok(before, "\n"); line; line = strtok(NULL, "\n"))
		CHECK(shows(line));
}

CASE(what_was_added_by_hand_stays)
{
	isolate();
	add_wire();
	put(MAIN, "link a type llc dev eth0 peer any\nlu ONE\nmode OURS\n");
	EQ(sna("node set NETH.HAND\nlink add b type llc dev eth0 peer any sap 8\ntp add T\n"
	       "mode add OURS limit 2\n" APPLY "link set a down\npartner add P link a\n"
	       "partner add K link a key_file " KEY "\n"), 0);
	CHECK(is("change replace mode OURS\nchange add lu NETH.ONE\nchange add link a\n"));

	put(MAIN, "link a type llc dev eth0 peer any window 5\n");
	EQ(sna(APPLY "partner del K\n" APPLY EVERYTHING), 2);
	CHECK(shows("the partner NETH.K was given its key by hand, and would lose it"));
	CHECK(shows("change del mode OURS\nchange del lu NETH.ONE\nchange replace link a\n"
		    "name NETH.HAND "));
	CHECK(shows("\npartner NETH.P link a\n") && shows("\ntp T ") && shows("\nlink b "));
	CHECK(shows("\nlink a state down admin down ") && shows(" window 5 "));

	put(MAIN, "");
	EQ(shell("exec sna -j config apply"), 0);
	CHECK(is("[{\"change\":\"del\",\"link\":\"a\"},"
		 "{\"change\":\"del\",\"partner\":\"NETH.P\"}]\n"));
}

CASE(how_a_password_travels_is_a_setting)
{
	static const char * const words[] = {
		" clear_password", " substitute", " clear_password", "",
	};
	char text[128];

	isolate();
	put(MAIN, EE_LINK " down\npartner A.P link out\n");
	EQ(sna(APPLY), 0);
	EACH(word, words) {
		sprintf(text, EE_LINK " down\npartner A.P link out%s\n", *word);
		put(MAIN, text);
		EQ(sna(APPLY APPLY "partner\n"), 0);
		sprintf(text, "change replace partner A.P\npartner A.P link out%s\n", *word);
		CHECK(is(text));
	}
}

CASE(a_link_starts_last)
{
	const char *added;

	isolate();
	add_wire();
	put(MAIN, NEAR "link spare type llc dev eth0 peer any down\n");
	EQ(shell("strace -qq -e sendto -e signal=none -s 256 -xx sna config apply "
		 "2>&1 >/dev/null | tail -2"), 0);

	/* The last two requests: one has the key, and the next sets the link up. */
	added = strstr(output, "\\x01\\x23\\x45\\x67\\x89\\xab\\xcd\\xef");
	CHECK(added && strstr(strchr(added, '\n'), "\\x6f\\x75\\x74\\x00"));
	EQ(sna("link\nlink set spare up\n" APPLY), 0);
	CHECK(shows(" admin up type llc dev eth0 peer 02:"));
	CHECK(shows("spare state down admin down") && shows("\nchange set link spare\n"));
	put(MAIN, NEAR "link spare type llc dev eth0 peer any\n");
	EQ(sna(APPLY "link show spare\n"), 0);
	CHECK(shows("change set link spare\nlink spare ") && shows(" admin up "));
}

#define CLEAN	"node name NETA.NEAR closed_limit 9 close_timeout 90000\n"		\
		"link out type llc dev Eth0 peer 02:00:00:00:0a:02 role primary\n"	\
		"partner NETA.FAR link out key_file " KEY "\n"				\
		"tp Tp user nobody program \"/Bin/\u00e0\U0001F600 'a b'\" start stdio\n"	\
		"side S partner NETA.FAR mode #INTER tp Tp user Bob password Pw\n"

static const struct spelling {
	const char *text, *encoding;
} spellings[] = {
	{ "\ufeff# \u00e9\r\n" CLEAN "\r\n\x1a", "UTF-8" },
	{ "\ufeff" CLEAN, "UTF-16LE" },
	{ "\ufeff" CLEAN "\x1a", "UTF-16BE" },
	{ CLEAN, "UTF-16LE" },
	{ "\r" CLEAN, "UTF-16BE" },
	{ "SIDE s PARTNER neta.far MODE #inter TP Tp SECURITY Program USER Bob PASSWORD 'Pw'\r"
	  "\tTP\tADD Tp User 65534 \\ \r\n"
	  " Program \u201c/Bin/\u00e0\U0001F600 'a b'\u201d START STDIO\r"
	  "Partner\u00a0far \u00a0Link OUT Key-File " KEY " # far\r"
	  "LINK Out TYPE LLC DEV Eth0 PEER 02-00-00-00-0A-02 ROLE PRIMARY \r\n"
	  "NODE NAME neta.near CLOSED-LIMIT 9 CLOSE-TIMEOUT 1.5MIN", "UTF-8" },
};

static void put_encoded(const char *path, const char *text, const char *encoding)
{
	iconv_t converter = iconv_open(encoding, "UTF-8");
	char bytes[1024], *to = bytes, *from = (char *)text;
	size_t left = strlen(text), room = sizeof(bytes);

	EQ(iconv(converter, &from, &left, &to, &room), 0);
	put_bytes(path, PRIVATE, bytes, to - bytes);
}

CASE(each_spelling_reads_the_same)
{
	char commands[512], *end = commands, path[32];

	isolate();
	put(MAIN, CLEAN);
	EQ(sna(APPLY "tp\n"), 0);
	CHECK(shows("program \"/Bin/\\xc3\\xa0\\xf0\\x9f\\x98\\x80 'a b'\" "));
	put_encoded(KEY, "\ufeff0123456789ABCDEF\r\n", "UTF-16LE");
	EACH(spelling, spellings) {
		sprintf(path, "/run/%td.conf", spelling - spellings);
		put_encoded(path, spelling->text, spelling->encoding);
		end += sprintf(end, "config check %s\n", path);
	}
	EQ(sna(commands), 0);
	CHECK(!strstr(output, "change"));
}

CASE(system_side_information)
{
	static const char shared[] = "side B partner P tp T password Secret\n";
	struct side side;

	isolate();
	umask(077);
	put(MAIN, "side A partner NET.P mode M tp 06F2 hex lu L user Bob password Secret\n");
	EQ(core_side_find("A", &side), ENOENT);
	EQ(sna(APPLY "side\n"), 0);
	CHECK(is("change replace side system\nside A partner NET.P mode M tp_hex 06F2 lu L "
		 "security program user Bob has_password source system\n"));
	put_bytes("/etc/sna/shared.conf", PUBLIC, shared, strlen(shared));
	EQ(sna(APPLY), 1);
	CHECK(shows("shared.conf:1: others can read this password"));

	EQ(core_side_find("B", &side), ENOENT);
	EQ(core_side_find("a", &side), 0);
	CHECK(side.partner.ssna_tp_len == 2 && !memcmp(side.partner.ssna_tp, "\x06\xf2", 2));
	CHECK(!strcmp(side.security.password, "Secret"));
	EQ(core_side_delete("A"), ENOENT);
	EQ(shell("exec unshare -n sna side"), 0);
	CHECK(is(""));

	become(NOBODY);
	EQ(core_side_find("A", &side), 0);
	CHECK(!strcmp(side.security.user, "Bob") && !*side.security.password);
	EQ(shell("exec grep -rs Secret /run/sna"), 2);
	CHECK(is(""));
}

CASE(a_users_own_side_information)
{
	struct side side = {
		"new", "", { AF_SNA, "net.p", "#inter", "'T\"" },
		{ SNA_SECURITY_PROGRAM, "Bob", "#" },
	};
	struct stat file;

	isolate();
	put(MAIN, "side A partner SYSTEM tp T\nside B partner SYSTEM tp T\n");
	EQ(sna(APPLY), 0);
	become_nobody();
	EQ(core_side_store(&side), 0);
	put(OWN, "# Mine\r\nSide a  partner MINE \\\r\n tp T # first\r\n"
		 "side NEW partner P tp T\r\n#");
	EQ(chmod(OWN, PUBLIC) || core_side_store(&side), 0);
	contents(OWN);
	CHECK(is("# Mine\nSide a  partner MINE \\\n tp T # first\nside NEW partner NET.P "
		 "mode #INTER tp \"'T\"\"\" security program user Bob\n#\n"));
	CHECK(!stat(OWN, &file) && (file.st_mode & ACCESSPERMS) == PUBLIC);
	EQ(core_side_at(1, &side), 0);
	CHECK(!strcmp(side.partner.ssna_tp, "'T\"") && !strcmp(side.security.password, "#"));
	EQ(core_side_at(3, &side), ENOENT);

	put("/run/node", "mode M limit 4\ntp T user root\nlink l type llc dev d peer any\n");
	put("/run/bad", "mode M\ntp T limit 0\n");
	EQ(sna("side\nconfig check\nconfig check /run/node\n"), 0);
	CHECK(shows("side A partner MINE mode \"\" tp T security none source user\nside NEW "));
	CHECK(shows("user Bob source user\nside B partner SYSTEM "));
	CHECK(shows("/etc/sna is left for root to check"));
	EQ(sna("config apply /run/node\nconfig check /run/bad\n"), 5);
	CHECK(shows("/run/bad:2: limit: The limit of programs"));

	/* A faulty file is neither used, nor passed over, nor changed. */
	put(OWN, "side A partner MINE tp T\nside NEW partner P tp T user Bob password Typed\n");
	EQ(chmod(OWN, PUBLIC), 0);
	EQ(sna("config check"), 1);
	CHECK(shows(OWN ":2: others can read this password"));
	CHECK(freopen("/dev/null", "w", stderr));
	EQ(core_side_find("B", &side), EINVAL);
	EQ(core_side_delete("A"), EINVAL);
	EQ(chmod(OWN, PRIVATE) || core_side_delete("a") || core_side_find("A", &side), 0);
	CHECK(!strcmp(side.partner.ssna_lu, "SYSTEM"));
	strcpy(side.name, "A\nB");
	EQ(core_side_store(&side), EINVAL);
}

#define WRITERS	4
#define ENTRIES	8

static long store_some(int writer)
{
	struct side side = { .partner = { AF_SNA, "P", "", "T" } }, found;

	for (int i = 0; i < ENTRIES; i++) {
		sprintf(side.name, "W%cE%c", '0' + writer, '0' + i);
		EQ(core_side_store(&side), 0);
		EQ(core_side_find(side.name, &found), 0);
	}
	return 0;
}

CASE(stores_at_once_lose_nothing)
{
	struct thread writers[WRITERS];
	struct side side;

	isolate();
	put("/run/real", "");
	EQ(symlink("real", "/run/named") || setenv("SNA_SIDE_INFO", "/run/named", true), 0);
	EACH(writer, writers)
		start(writer, store_some, writer - writers);
	EACH(writer, writers)
		EQ(join(writer), 0);
	EQ(shell("test $(grep -c '^side W' /run/real) = %d", WRITERS * ENTRIES), 0);
	EQ(core_side_at(WRITERS * ENTRIES - 1, &side), 0);
	EQ(core_side_at(WRITERS * ENTRIES, &side), ENOENT);
}

TEST_HARNESS_MAIN
