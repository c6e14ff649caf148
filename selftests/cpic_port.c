// SPDX-License-Identifier: GPL-2.0
/* What old programs are built against: CPI-C's headers, entry points and copybook. */
#include <ctype.h>
#include <dlfcn.h>

#include "lib/case.h"
#include "lib/cpic_helpers.h"
#include "lib/shell.h"

#define TABLES		"\"$SHARED\"/reference/cpic-"
#define BUILT		"LD_LIBRARY_PATH=\"$BUILD\"/lib \"$BUILD\"/"
#define PRELOADED	"COB_PRE_LOAD=libcpic COB_LIBRARY_PATH=\"$BUILD\"/lib \"$BUILD\"/"
#define STANDARD_CALLS	79
#define MAX_ARGUMENTS	10
#define LONG_RECORD	40000

static bool has_tables(void)
{
	return !shell("test -r " TABLES "calls.tsv");
}

TEST(headers_agree_with_the_tables)
{
	if (!has_tables())
		SKIP(return, "there is no cpic-calls.tsv in $SHARED/reference");
	EQ(shell("awk -f selftests/cpic/tables.awk " TABLES "constants.tsv " TABLES "calls.tsv | "
		 "gcc -fsyntax-only -Wall -Werror -Itools/lib/include -Itools/lib/include/sna "
		 "-xc -"), 0);

	/* Those that the copybook lacks */
	EQ(shell("awk 'FILENAME ~ /cpy/ { has[$2 $4] } FILENAME ~ /tsv/ && $2 ~ /^(CM|RR)_/ && "
		 "$1 != \"size\" { gsub(/_/, \"-\", $2); if (!(($2 $3 \".\") in has)) print $2 }' "
		 "tools/lib/include/sna/CMCOBOL.cpy tools/lib/include/sna/SRRCOBOL.cpy "
		 TABLES "constants.tsv"), 0);
	context("%s", output);
	EQ(strcmp(output, "CM-RESET-STATE\n"), 0);
}

/* With every input -1, none does anything, but each must set its last argument and outputs. */
static void check_entry_point(const char *name, char *parameters)
{
	int (*call)(void *first, ...);
	int a[MAX_ARGUMENTS][sizeof(SIDE_INFO)], count = 0;
	bool is_output[MAX_ARGUMENTS];

	context("%s", name);
	call = dlvsym(RTLD_DEFAULT, name, "CPIC_1");
	CHECK(call);
	memset(a, -1, sizeof(a));
	for (char *parameter; (parameter = strsep(&parameters, ";")); )
		is_output[count++] = strstr(parameter, ":out:CM_") && !strchr(parameter, '[');
	EQ(call(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9]), 0);
	for (int i = 0; i < count; i++)
		CHECK(!is_output[i] || (*a[i] >= 0 && *a[i] <= 32767 && a[i][1] == -1));
}

TEST(every_call_has_its_entry_points)
{
	char *lines = output, *line, name[32], parameters[1024], since[16];
	int standard = 0;

	if (!has_tables())
		SKIP(return, "there is no cpic-calls.tsv in $SHARED/reference");
	begin_case();
	/* Or else cmaccp would wait. */
	EQ(cm_name(cmsltp, "T"), CM_OK);
	say(dial("T", 0), "hi", 0);
	EQ(shell("grep -Ev '^(#|short)' " TABLES "calls.tsv | cut -f1,3,5"), 0);
	while ((line = strsep(&lines, "\n")) && *line) {
		EQ(sscanf(line, "%25s %1023[^\t] %15s", name, parameters, since), 3);
		standard += !!isdigit(*since);
		for (char *c = name; *c; c++)
			*c = toupper(*c);
		check_entry_point(name, parameters);
		EQ(sscanf(line, "%25s", name), 1);
		CHECK(dlvsym(RTLD_DEFAULT, name, "CPIC_1"));
		CHECK(dlvsym(RTLD_DEFAULT, strcat(name, "_long"), "CPIC_1"));
	}
	EQ(standard, STANDARD_CALLS);
	end_case();
}

CASE(old_habits)
{
	static const char * const builds[] = { "c89", "c++", "long" };

	EACH(build, builds) {
		EQ(shell(BUILT "selftests/cpic.d/habits-%s", *build), 0);
		CHECK(shows("HABITS 2 6 0 0\n"));
	}
}

CASE(cobol_fields)
{
	static const char * const builds[] = { "default", "ibm", "native" };

	setenv("SNA_SIDE_INFO", "/tmp/cobol.side", true);
	EACH(build, builds) {
		unlink("/tmp/cobol.side");
		EQ(shell(BUILT "selftests/cpic.d/fields-%s 2>&1", *build), 0);
		context("%s: %s", *build, output);
		EQ(shell("echo '%s' | sed -E 's/\\b0+//g' | xargs", output), 0);
		EQ(strcmp(output, "32767 32767 LEDGER OK 32767 25 UNDONE\n"), 0);
	}
}

/* This is the partner of items.cob, which has a conversation with each library. */
static void serve_items(int listener)
{
	static char record[LONG_RECORD + 1];
	int by_cpic = take(listener), by_atb = take(listener);

	EQ(read(by_atb, record, sizeof(record)), LONG_RECORD);
	hear_end(by_atb, SNA_RC_DEALLOCATED_NORMAL);
	hear(by_cpic, "ping");
	EQ(send(by_cpic, record, 300, MSG_FIN), 300);
}

CASE(cobol_items)
{
	static const char * const builds[] = { "default", "ibm", "native", "dynamic" };
	int listener = listen_on("ITEMS", 0);

	setenv("SNA_SIDE_INFO", "/tmp/items.side", true);
	EACH(build, builds) {
		pid_t pid = spawn();

		if (!pid) {
			serve_items(listener);
			_exit(0);
		}
		context("%s", *build);
		shell(BUILT "selftests/cpic.d/items-%s 2>&1; echo exit $?", *build);
		CHECK(is("done\nexit 0\n"));
		EQ(reap(pid), 0);
	}
}

CASE(c_inside_cobol)
{
	shell(BUILT "selftests/cpic.d/mixed 2>&1; echo exit $?");
	CHECK(is("done\nexit 0\n"));
}

/* The client's calls are static, and the server's dynamic. */
CASE(cobol_examples)
{
	/* This keeps an Attach that comes before the server listens. */
	listen_on("BALANCE", 0);
	EQ(shell("echo 'side ACCOUNTS partner LINUX tp BALANCE' >/tmp/accounts.side"), 0);
	setenv("SNA_SIDE_INFO", "/tmp/accounts.side", true);
	setenv("APPCTPN", "BALANCE", true);
	EQ(shell(PRELOADED "examples/cobol_server & " BUILT "examples/cobol_client 1001 && "
		 "wait $!"), 0);
	CHECK(shows("1001        250.75\n"));
	EQ(shell(PRELOADED "examples/cobol_server & " BUILT "examples/cobol_client 7 2>&1"), 1);
	CHECK(shows("return code 000000017"));
}

TEST_HARNESS_MAIN
