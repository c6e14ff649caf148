// SPDX-License-Identifier: GPL-2.0
/* The sna tool. Starting a program is slow in a guest, so most commands go in batches. */
#include <sched.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "../tools/sna/piu.h"
#include "lib/case.h"
#include "lib/netlink.h"
#include "lib/peer.h"
#include "lib/shell.h"

#define BATCH		"/tmp/tool.batch"
#define SENSE_H		"net/sna/wire/sense.h"
#define BIG_RECORD	20000
#define KEY		"/tmp/tool.key"
#define EIGHT_WORDS	"a b c d e f g h "
#define LLC		"link add l type llc dev d "
#define EE		"link add l type ee local 192.0.2.1 "
#define TWICE(text)	text "" text

static int batch(const char *options, const char *lines)
{
	FILE *file = fopen(BATCH, "w");

	CHECK(file && fputs(lines, file) >= 0 && !fclose(file));
	return shell("exec sna %s -batch - <" BATCH " 2>&1", options);
}

struct refusal {
	const char *command, *message;
};

/* Each command must fail with its message, on its own line. */
static void refused(const struct refusal *rows, size_t count, int status)
{
	char lines[4096], *end = lines, message[256];

	for (size_t i = 0; i < count; i++)
		end += sprintf(end, "%s\n", rows[i].command);
	EQ(batch("-force", lines), status);
	for (size_t i = 0; i < count; i++) {
		sprintf(message, "sna: -:%zu: %s", i + 1, rows[i].message);
		CHECK(shows(message));
	}
}

CASE(wrong_words)
{
	static const struct refusal rows[] = {
		{ "bogus", "unknown object 'bogus'" },
		{ "s", "ambiguous object 's'" },
		{ "\"\"", "unknown object ''" },
		{ "conv bogus", "unknown command 'bogus'" },
		{ "link s", "ambiguous command 's'" },
		{ "conv show extra", "unknown argument 'extra'" },
		{ "mode set M win 3", "ambiguous argument 'win'" },
		{ "node set", "nothing to set" },
		{ "session del", "nothing to del" },
		{ "node set close_timeout", "close_timeout needs a value: MS" },
		{ "node set closed_limit 4294967296", "closed_limit must be a number" },
		{ "node set closed_limit -1", "closed_limit must be a number" },
		{ "node set closed_limit 1 closed_limit 2", "closed_limit is given twice" },
		{ "lu add", "name is missing" },
		{ "partner add A.B", "link is missing" },
		{ "mode add M drain o", "drain must be off|on, not 'o'" },
		{ "link set l", "down|up is missing" },
		{ LLC, "peer is missing" },
		{ "link add l peer any", "type is missing" },
		{ "link add l type sdlc", "type must be llc|ee, not 'sdlc'" },
		{ "link add l type llc peer any", "dev is missing" },
		{ "link add l type ee peer ::2", "local is missing" },
		{ "link add l type ee local 192.0.2.1/24", "local must be an address such as" },
		{ "link add l peer any type ee", "peer must be an address such as 192." },
		{ EE, "peer is missing" },
		{ EE "peer 2:0:0:0:0:1", "peer must be an address such as 192." },
		{ EE "peer zos.example", "peer must be an address such as 192." },
		{ EE "dev d", "a link of type ee has no dev" },
		{ EE "window 7", "a link of type ee has no window" },
		{ LLC "packet_size 800", "a link of type llc has no packet_size" },
		{ LLC "peer 192.0.2.2", "peer must be an address such as 02:" },
		{ LLC "peer 2:0:0:0:0", "peer must be an address" },
		{ LLC "peer 2:0:0:0:0:1:2", "peer must be an address" },
		{ "link add l sap 4g", "sap must be up to 8 hexadecimal digits" },
		{ "cleanup", "pid is missing" },
		{ "cleanup 12x", "pid must be a number" },
		{ "cleanup 0", "pid must be from 1" },
		{ "cleanup 1 gently", "unknown argument 'gently'" },
		{ "monitor pius pcap -", "pius and pcap cannot both" },
		{ "mode show \"open", "a quotation does not end" },
		{ "mode show 'a'b", "a blank must follow a quotation" },
		{ TWICE(TWICE(TWICE(EIGHT_WORDS))) "a", "too many words" },
		{ LLC "peer 02:00-00:00:00:01", "peer must be an address" },
		{ LLC "peer 200.0000.0001", "peer must be an address" },
		{ "tp add T program /bin/true", "a program needs a user" },
		{ "tp add T user -1", "user must be the name or number of a user" },
		{ "tp add T user stranger", "user must be the name or number of a user" },
		{ "tp add 6F1 hex", "with hex, the name must be 1 to 64 pairs of digits" },
		{ "partner add P key_file /etc/passwd", "others can read the key in /etc/passwd" },
	};

	refused(rows, ARRAY_SIZE(rows), 1);
	EQ(shell("exec sna 2>&1 >/dev/null"), 1);
	CHECK(shows("Usage:"));
	EQ(shell("exec sna -x conv 2>/dev/null"), 1);
	EQ(shell("exec sna node >/dev/full 2>&1"), 2);
}

CASE(help_at_each_level)
{
	EQ(batch("", "lu help\nlink set help\nsense help\n"), 0);
	CHECK(is("Usage:\n  sna lu show [LU]\n  sna lu add LU [alias ALIAS]\n  sna lu del LU\n"
		 "Usage:\n  sna link set LINK down|up\n"
		 "Usage:\n  sna sense CODE\n"));
	EQ(shell("exec sna -h"), 0);
	CHECK(shows("sna cleanup PID [normal|system]\n") && shows("-batch FILE"));
	CHECK(shows("sna link add LINK type llc dev DEV peer MAC|any [sap HEX] "));
	CHECK(shows("sna link add LINK type ee local IP peer IP [sap HEX] "));
}

CASE(batch_files)
{
	EQ(batch("-j", "\xef\xbb\xbf#From Notepad\r\n\r\n"
		       "n set neta.hosta closed_l 7 # a comment\r\n"
		       "\tmode set #INTER limit 6\r\nmode set \"\" limit 4\r\n"
		       "node\r\nmode show '#inter'\r\nmode list \"\"\r\n"
		       "bogus\r\nnode set closed_limit 8"), 1);
	CHECK(shows("{\"name\":\"NETA.HOSTA\",\"close_timeout\":300000,\"closed_limit\":7,"
		    "\"conv_limit\":500000}\n"
		    "[{\"mode\":\"#INTER\",\"limit\":6,"));
	CHECK(shows("}]\n[{\"mode\":\"\",\"limit\":4,") && shows("sna: -:9: unknown object"));

	EQ(shell("printf 'node\\nn\\0de' >" BATCH "; exec sna -f -b " BATCH " 2>&1"), 1);
	CHECK(shows(BATCH ":2: a NUL byte") && shows("closed_limit 7 "));
	EQ(shell("printf '#%%9000s' | sna -f -b - 2>&1"), 1);
	CHECK(is("sna: -:1: the line is too long\n"));
	EQ(shell("exec sna -batch /tmp 2>&1"), 2);
}

/* Two devices, a and b, on one wire */
static void add_wire(void)
{
	EQ(shell("exec ip -batch - <<EOF\n"
		 "link add name a up type veth peer name b address 2:0:0:0:0:2\n"
		 "link set dev b up\nEOF"), 0);
}

CASE(settings_come_back)
{
	add_wire();
	EQ(batch("", "node set name NETA.HOSTA\n"
		     "link add peer type llc dev a peer 2:0:0:0:0:AB sap 8 peer_sap 0x0c "
		     "node_id 05D12345 role secondary passive window 7 retries 3 "
		     "reply_timeout 500 ack_delay 20 idle_timeout 9000\n"
		     "link add name any type llc dev b peer any\nlink set any down\n"
		     "lu add NETA.SECOND alias TWO\n"
		     "partner add NETB.CICS link peer alias HOST single\n"
		     "mode add OWN limit 9 winners 5 partner_winners 3 drain on ru_size 512 "
		     "pacing fixed window 4 grace 100 allocate_timeout 2000\n"
		     "lu\npartner show host\nmode show own\nlink show\n"), 0);
	CHECK(shows("lu NETA.HOSTA\nlu NETA.SECOND alias TWO\n"
		    "partner NETB.CICS link peer alias HOST single\n"
		    "mode OWN limit 9 winners 5 partner_winners 3 drain on ru_size 512 "
		    "pacing fixed window 4 grace 100 allocate_timeout 2000 "
		    "syncpt off full_duplex off\n"));
	CHECK(shows("link peer state waiting admin up type llc dev a peer 02:00:00:00:00:ab "
		    "sap 08 peer_sap 0C node_id 05D12345 role secondary passive "));
	CHECK(shows("window 7 retries 3 reply_timeout 500 ack_delay 20 idle_timeout 9000"));
	CHECK(shows("link any state down admin down type llc dev b peer any sap 04 "));

	EQ(batch("-j", "partner\npartner del NETB.CICS\nlu delete NETA.SECOND\nmode del OWN\n"
		       "link del peer\npartner\nlu\nlink show state waiting\nmode show OWN\n"), 2);
	CHECK(is("[{\"partner\":\"NETB.CICS\",\"link\":\"peer\",\"alias\":\"HOST\","
		 "\"single\":true}]\n[]\n[{\"lu\":\"NETA.HOSTA\"}]\n[]\n[]\n"
		 "sna: -:9: there is no mode 'OWN'\n"));
}

CASE(times_take_units)
{
	static const struct refusal rows[] = {
		{ "node set close_timeout 30x", "close_timeout must be a time such as 500ms, " },
		{ "node set close_timeout s", "close_timeout must be a time" },
		{ "node set close_timeout ''", "close_timeout must be a time" },
		{ "node set close_timeout -1s", "close_timeout must be a time" },
		{ "node set close_timeout 1m30s", "close_timeout must be a time" },
		{ "node set close_timeout 30.000", "close_timeout must be a time" },
		{ "node set close_timeout 1,5s", "close_timeout must be a time" },
		{ "node set close_timeout 1.s", "close_timeout must be a time" },
		{ "node set close_timeout 1.0005s", "close_timeout must be a time" },
		{ "node set close_timeout 4294968s", "close_timeout must be a time" },
		{ "node set close_timeout 18446744073709551617", "close_timeout must be a time" },
		{ "node set close_timeout 18446744073709552s", "close_timeout must be a time" },
		{ "node set closed_limit 3s", "closed_limit must be a number" },
	};

	refused(rows, ARRAY_SIZE(rows), 1);
	EQ(batch("", "node set close_timeout 2H\nmode add M grace 1.001s allocate_timeout 5min\n"
		     "tp add T timeout 0.5m\n"
		     EE "peer 192.0.2.2 reply_timeout 500ms ack_delay 20 idle_timeout 30s down\n"
		     "node\nmode show M\ntp\nlink show l\nnode set close_timeout 25h\n"), 2);
	CHECK(shows(" close_timeout 7200000 ") && shows(" grace 1001 allocate_timeout 300000 "));
	CHECK(shows(" timeout 30000 ") && shows("must be from 1 to 86400000"));
	CHECK(shows(" reply_timeout 500 ack_delay 20 idle_timeout 30000 "));
}

CASE(ee_settings_come_back)
{
	EQ(batch("", "link add four type ee local 192.0.2.1 peer 192.0.2.2 down\n"
		     "link add six peer 2001:DB8:0:0::2 local 2001:0db8::0001 type EE sap 8 "
		     "peer_sap c node_id 05D12345 role secondary passive packet_size 900 retries 3 "
		     "reply_timeout 500 ack_delay 20 idle_timeout 9000\nlink\n"), 0);
	CHECK(shows("link four state down admin down type ee local 192.0.2.1 peer 192.0.2.2 "
		    "sap 04 peer_sap 04 node_id "));
	CHECK(shows(" role negotiable packet_size 1461 retries 14 reply_timeout 3000 ack_delay 10 "
		    "idle_timeout 10000 frames_resent 0 connections 0"));
	CHECK(shows(" admin up type ee local 2001:db8::1 peer 2001:db8::2 sap 08 peer_sap 0C "
		    "node_id 05D12345 role secondary passive packet_size 900 retries 3 "
		    "reply_timeout 500 ack_delay 20 idle_timeout 9000 "));
	EQ(batch("-j", "link show six\n"), 0);
	CHECK(shows("\"type\":\"ee\",\"local\":\"2001:db8::1\",\"peer\":\"2001:db8::2\","));
}

CASE(tps_and_partner_security)
{
	add_wire();
	EQ(batch("", "tp add NAME user nobody program '/bin/cat -u' start queue limit 2 backlog 3 "
		     "timeout 4 security same type basic sync_level confirm pip required\n"
		     "tp add 30F0F0F5 hex user 4321\ntp\ntp replace NAME\ntp show D5C1D4C5 hex\n"
		     "tp del 30f0f0f5 hex\ntp show 30F0F0F5 hex\n"), 2);
	CHECK(shows("tp NAME uid 65534 user nobody program \"/bin/cat -u\" start queue limit 2 "
		    "backlog 3 timeout 4 security same type basic sync_level confirm pip required\n"
		    "tp_hex 30F0F0F5 uid 4321 start each "));
	CHECK(shows("\ntp NAME uid 0 user root start each ") && shows("-:7: there is no tp "));

	EQ(shell("umask 77; echo 0123456789abcdef >" KEY "; echo 0123456789abcde >" KEY "2"), 0);
	EQ(batch("-j", "LINK ADD L TYPE LLC DEV a PEER 0200.0000.00AB\n"
		       "link add m type llc dev a peer 0200000000cd\nlink\n"
		       "partner add A.B link l trusted substitute key_file " KEY "\npartner\n"
		       "partner replace A.B link m\npartner\n"
		       "partner replace A.B link l key_file " KEY "2\n"), 1);
	CHECK(shows("\"02:00:00:00:00:ab\"") && shows("\"02:00:00:00:00:cd\""));
	CHECK(shows("\"link\":\"l\",\"trusted\":true,\"substitute\":true,\"has_key\":true}]\n"
		    "[{\"partner\":\"A.B\",\"link\":\"m\"}]\n"));
	CHECK(shows("2 must hold one key of 16 hexadecimal digits") && !strstr(output, "abcde"));
}

#define PRINTABLE	"/b\u00fcro/\u20ac\U0001F600"
#define CONTROLS	"\x1b\x7f\xc2\x9b\xe2\x80\xae"
/* These are ISO 8859-1, an overlong form, a surrogate, too high a code, and half a character. */
#define NOT_UTF8	"\xfc\xc0\xaf\xed\xa0\x80\xf4\x90\x80\x80\xe2\x82"

CASE(text_stays_text)
{
	EQ(request(NULL, TP_ADD, 0, A_TEXT(TP, "T"),
		   A_TEXT(TP_PROGRAM, PRINTABLE "\"\\" CONTROLS NOT_UTF8)), 0);
	EQ(shell("LC_ALL=C exec sna -j tp"), 0);
	CHECK(shows("\"program\":\"" PRINTABLE "\\\"\\\\\\u001b\\u007f\\u009b\\u202e"
		    "\\u00fc\\u00c0\\u00af\\u00ed\\u00a0\\u0080\\u00f4\\u0090\\u0080\\u0080"
		    "\\u00e2\\u0082\","));
	EQ(shell("exec sna tp"), 0);
	CHECK(shows(" program \"/b\\xc3\\xbcro/") && shows("\\x1b\\x7f\\xc2\\x9b"));
	EQ(shell("exec sna tp show '" PRINTABLE CONTROLS "\xfc' 2>&1"), 2);
	CHECK(is("sna: there is no tp '" PRINTABLE "\\x1b\\x7f\\u009b\\u202e\\xfc'\n"));
}

CASE(refusals_in_the_kernels_words)
{
	static const struct refusal rows[] = {
		{ "node set closed_limit 0", "closed_limit: The limit of closed conversations" },
		{ "link add l type llc dev lo peer any window 128",
		  "window: The window must be from 1 to 63\n" },
		{ "lu add GOOD alias B-D", "alias: Need " },
		{ EE "peer 2001:db8::2", "The addresses must be both IPv4, or both IPv6" },
		{ EE "peer 224.0.0.1", "Need the peer's IP address, unicast" },
		{ EE "peer 192.0.2.2 packet_size 767", "packet_size: The packet size must be" },
		{ "link del l", "No such link\n" },
	};

	refused(rows, ARRAY_SIZE(rows), 2);
	/* The tool lets no unknown type through. */
	EQ(request(NULL, LINK_ADD, 0, A_TEXT(LINK, "l"), A_TEXT(LINK_TYPE, "sdlc")), EOPNOTSUPP);
}

/* This namespace gets the device a, and one called "far" gets b. */
static void add_far_host(void)
{
	EQ(unshare(CLONE_NEWNS), 0);
	EQ(mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL), 0);
	EQ(mount("run", "/run", "tmpfs", 0, NULL), 0);
	add_wire();
	EQ(shell("ip netns add far && exec ip link set dev b netns far up"), 0);
}

static FILE *monitor;
static pid_t monitor_pid;

/* It listens once @pcap has its header. */
static void start_monitor(const char *arguments, const char *pcap)
{
	struct stat file;

	unlink(pcap);
	sprintf(output, "echo $$; exec sna %s", arguments);
	monitor = popen(output, "re");
	CHECK(fgets(output, sizeof(output), monitor));
	monitor_pid = atoi(output);
	EVENTUALLY(!stat(pcap, &file) && file.st_size);
}

static void stop_monitor(void)
{
	EQ(kill(monitor_pid, SIGTERM), 0);
	output[fread(output, 1, sizeof(output) - 1, monitor)] = '\0';
	EQ(pclose(monitor), 0);
}

CASE(why_it_will_not_come_up)
{
	add_far_host();
	start_monitor("monitor pcap /tmp/link.pcap", "/tmp/link.pcap");
	EQ(batch("-n far", "node set NETA.FAR\n"
			   "link add in type llc dev b peer any role primary\n"), 0);
	EQ(batch("", "node set NETA.NEAR\n"
		     "link add out type llc dev a peer 2:0:0:0:0:2 role primary\n"), 0);
	EVENTUALLY(!shell("exec sna link show out") && strstr(output, "sense"));
	CHECK(shows(" step XID reason \"") && shows(" field \"link station role\" "));
	CHECK(shows("sense 1016000F meaning \"XID3: both link stations insist on the same role\""));

	EQ(batch("", "link del out\nlink add out type llc dev a peer 2:0:0:0:0:2\n"
		     "partner add NETA.GHOST link out\n"), 0);
	EVENTUALLY(!shell("exec sna link show out") && strstr(output, "state up"));
	CHECK(shows("partner NETA.FAR "));
	CHECK(connect_to(new_socket(0), address("GHOST", "T")));
	EQ(connect_to(new_socket(0), address("FAR", "T")), 0);

	EQ(batch("", "session show state failed\n"), 0);
	CHECK(shows("partner NETA.GHOST ") && shows(" step BIND ") && shows("cause partner"));
	CHECK(shows("sense 08060000 meaning \"the receiver does not know the LU"));
	EQ(batch("", "session show partner far mode ''\npool show partner far mode ''\nstats\n"
		     "session del partner NETA.FAR mode '' force\nsession del 2\n"), 0);
	CHECK(shows(" lu NETA.NEAR partner NETA.FAR mode \"\" link out primary winner "));
	CHECK(shows("state open limit 64 winners 32 partner_winners 32 sessions 1 "));
	CHECK(shows("\nbinds_failed 1\n") && !strstr(output, "GHOST"));
	EVENTUALLY(!shell("exec sna session show partner far") && !*output);

	stop_monitor();
	CHECK(shows("1016000F") && shows("link out state up ") && shows(" state ended "));
	EQ(shell("exec sna -n nowhere node 2>&1"), 2);
	CHECK(shows("cannot enter the network namespace 'nowhere'"));
}

/* The words for the family would be no explanation of one of its members. */
CASE(each_sense_code_is_explained)
{
	char lines[8192], *end = lines, line[256], meaning[256], general[256];
	FILE *header = fopen(SENSE_H, "r");
	unsigned int sense, family;
	const char *next = output;
	int len, count = 0;

	CHECK(header);
	while (fgets(line, sizeof(line), header)) {
		if (sscanf(line, "#define SNA_SENSE_%*s 0x%x", &sense) != 1 || !(sense >> 24))
			continue;
		end += sprintf(end, "sense %08x\nsense %04x\n", sense, sense >> 16);
		count++;
	}
	CHECK(count);
	batch("-force", lines);
	for (; count--; next += len) {
		context("%.60s", next);
		EQ(sscanf(next, "sense %x %255[^\n] sense %x %255[^\n] %n", &sense, meaning,
			  &family, general, &len), 4);
		EQ(!strcmp(meaning, general), sense == family);
	}
}

CASE(sense_families)
{
	EQ(batch("", "sense 8350018\nsense 08350040\nsense 080fff03\nsense 1016\nsense 8009abcd\n"
		     "sense 20ff0000\n"), 2);
	CHECK(shows("at byte 24; in a BIND that is the sync level") && shows("at byte 64\"\n"));
	CHECK(shows("sense 080FFF03 meaning \"security: the user ID is unknown\"\n"
		    "sense 10160000 meaning \"a field of the XID3 is not acceptable\"\n"
		    "sense 8009ABCD meaning \"the LU is not active\"\n"));
	CHECK(shows("20FF0000 is unknown; its first byte means: a request came in the wrong"));
}

#define TH	"2e00 0102 0001 "

/* The first five are other products' frames. */
static const struct {
	const char *hex, *text;
} pius[] = {
	{ "2f00 0102 0000 6b8500 31001307b0b05133 0383c7c78303 0602 00000000000000 94434000"
	  "0be2d6d3d5c5e34be2d5c1c1 2d00 09024040404040404040 090301235069de678000"
	  "0c04e2d6d3d5c5e34be2d5c1c1 0a1300b0235069de678000 00 0be2d6d3d5c5e34be2d5c1c2",
	  "odai 1 daf 01 oaf 02 snf 0000 expedited rh 6B8500 flags FI,BC,EC,DR1,RLWI,PI length 98 "
	  "request BIND fm_profile 19 ts_profile 7 lu_type 6 winner plu pacing adaptive "
	  "plu_ru 1536 slu_ru 1536 plu_window 3 slu_window 3 sync_level syncpt parallel extended "
	  "security plu SOLNET.SNAA slu SOLNET.SNAB mode \"\" has_nonce\n" },
	{ TH "0b9120 0c0502ff0003d000000206f1 00191210 02000000000008000400040008 4040404040404040",
	  "fmh 5 type basic sync_level none tp_hex 06F1 cnos request modifier none action set "
	  "responsible source limit 8 source_winners 4 target_winners 4 mode \"\"\n" },
	{ TH "039101 00191210 08020000000034003200020008 d4f6f2d7f0f0f240",
	  "cnos refused modifier mode_unknown action set responsible source limit 52 "
	  "source_winners 50 target_winners 2 mode M62P002\n" },
	{ "2f00 0204 2224 6b8000 32fe10086040",
	  "request UNBIND type protocol_error sense 10086040 meaning \"the Attach asks" },
	{ "2d00 0101 0000 ef9000 80090000 31", "negative BIND sense 80090000 meaning " },
	{ TH "eb8000 32", "positive UNBIND\n" },
	{ TH "0a9080 190502ff8003d14040 02e3d7 0c 0501e2c5c3d9 0502e4e2c5d9",
	  "flags FI,BC,DR1,ERI,BB length 25 request FMD fmh 5 type mapped sync_level confirm "
	  "already_verified tp TP user USER has_password\n" },
	{ TH "0b8000 0a0c 0123456789abcdef", "request FMD fmh 12 has_proof\n" },
	{ TH "0b8001 07070864000080 000c12e1 0002 0006 8827257f",
	  "(ABEND_PROG)\" log_data \"h\\x1b\\x0a\\\"\"\n" },
	{ TH "4b9020 0400060000", "CD length 5 request LUSTAT status 0006\n" },
	{ TH "4b9000 70", "request BIS\n" },
	{ TH "4b8000 05", "request RTR\n" },
	{ TH "4b8000 c900010001", "request SIGNAL signal 00010001\n" },
	{ TH "6b8000 77", "request 77\n" },
	{ TH "830100", "positive pacing\n" },
	{ TH "830100 607fff", "positive pacing ipm unsolicited reset window 32767\n" },
	{ TH "87b000 08460000", "negative FMD sense 08460000 " },
	{ TH "0b9020 ff0502ff0003d100004088", "tp h truncated\n" },
	{ "2400 0102 0001 313131", "segment last length 3\n" },
	{ "4c00 0102 0001 00", "bad_th 4C0001020001\n" },
};

/* The PIU ends where memory does. */
static void decode(const uint8_t *piu, size_t len)
{
	size_t page = getpagesize();
	static uint8_t *memory;
	FILE *real = stdout;

	if (!memory) {
		memory = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE,
			      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		EQ(mprotect(memory + page, page, PROT_NONE), 0);
	}
	stdout = fmemopen(output, sizeof(output), "w");
	piu_print(memcpy(memory + page - len, piu, len), len);
	fclose(stdout);
	stdout = real;

	for (const char *c = output; c[1]; c++)
		CHECK(*c >= ' ' && *c <= '~');
}

CASE(pius_decode)
{
	uint8_t piu[256];

	EACH(row, pius) {
		decode(piu, from_hex(piu, sizeof(piu), row->hex));
		CHECK(shows(row->text));
	}
}

CASE(hostile_pius_decode)
{
	static const uint8_t lengths[] = { 0, 1, 0x27, 0xff };
	uint8_t piu[256];

	EACH(row, pius) {
		size_t len = from_hex(piu, sizeof(piu), row->hex);

		for (size_t at = 0; at < len; at++) {
			uint8_t original = piu[at];

			context("%.30s, byte %zu", row->hex, at);
			decode(piu, at);
			EACH(length, lengths) {
				piu[at] = *length;
				decode(piu, len);
			}
			piu[at] = original;
		}
	}
}

/* Each frame must be a PIU in a whole LLC I frame. Returns how many needed an EtherType. */
static int big_frames(const char *path, int *count)
{
	static uint8_t frame[UINT16_MAX];
	FILE *file = fopen(path, "r");
	uint32_t header[6];
	int big = 0;

	EQ(fread(header, sizeof(header), 1, file), 1);
	CHECK(header[0] == 0xa1b2c3d4 && header[5] == 1);
	for (*count = 0; fread(header, sizeof(*header), 4, file); ++*count) {
		bool typed = header[2] > 1514;
		const uint8_t *length = frame + (typed ? 14 : 12), *llc = frame + (typed ? 17 : 14);

		EQ(fread(frame, header[2], 1, file), 1);
		CHECK(!typed || matches(frame + 12, 2, "80d5"));
		EQ(length[0] << 8 | length[1], frame + header[3] - llc);
		CHECK(matches(llc, 2, "0404") && !(llc[2] & 1) && llc[4] >> 4 == 2);
		big += typed;
	}
	return big;
}

/* The capture is left in $RESULTS for tshark, which is slow to start in a guest. */
CASE(monitor_loopback)
{
	char pcap[256], arguments[300];
	static char record[BIG_RECORD];
	int frames, decoded = 0;
	struct pair p;

	sprintf(pcap, "%s/tool-loopback.pcap", getenv("RESULTS") ?: "/tmp");
	sprintf(arguments, "-j monitor pius pcap '%s'", pcap);
	start_monitor(arguments, pcap);
	p = pair(0);
	EQ(write(p.a, record, sizeof(record)), sizeof(record));
	set_log(p.a, "why");
	EQ(verb(p.a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	EVENTUALLY(read(p.b, record, sizeof(record)) < 0);
	stop_monitor();

	CHECK(shows("{\"event\":\"piu\",\"piu\":\"sent\",\"link\":\"lo\",\"odai\":"));
	CHECK(shows("\"positive\":\"BIND\",") && shows("\"tp\":\"PAIR\"}\n"));
	CHECK(shows("(ABEND_PROG)\",\"log_data\":\"why\"}\n") && shows("{\"event\":\"error\","));
	for (const char *at = output; (at = strstr(at + 1, "\"odai\""));)
		decoded++;
	CHECK(big_frames(pcap, &frames));
	EQ(frames, decoded);

	start_monitor("monitor pcap - >/tmp/piped.pcap", "/tmp/piped.pcap");
	EQ(verb(pair(0).a, SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	stop_monitor();
	EQ(big_frames("/tmp/piped.pcap", &frames), 0);
	CHECK(frames);
}

CASE(completion)
{
	EQ(shell("exec bash -c 'source tools/sna/completion.bash; for line; do "
		 "read -ra COMP_WORDS <<<\"sna $line\"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); "
		 "_sna sna; echo \"${COMPREPLY[*]}\"; done' - '-j l' 'link s' 'mode set #B' "
		 "'link add x passive role s' 'link set lo u' 'monitor pius pc' "
		 "'config a' 'tp add T start s' 'link add x type e' 'link add x type ee pa' "
		 "'link add x type llc pa' 'partner add P link l c' 'config apply /x f'"), 0);
	CHECK(is("link lu\nset show\n\\#BATCH \\#BATCHSC\nsecondary\nup\npcap\napply\nstdio\n"
		 "ee\npacket_size passive\npassive\nclear_password\nforce\n"));
}

CASE(cleanup_is_abnormal_by_default)
{
	struct pair p = pair(0);

	EQ(shell("sna cleanup %d", getpid()), 0);
	hear_end(p.b, SNA_RC_ABEND_SVC);
}

TEST_HARNESS_MAIN
