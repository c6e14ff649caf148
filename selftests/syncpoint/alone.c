// SPDX-License-Identifier: GPL-2.0
/* One node, whose program is the test itself, acting as the user of the database "mock". */
#include "../lib/cpic_helpers.h"
#include "bank.h"

void define_mock(const char *name)
{
	define_database(name, "/run/build/selftests/steps.so", "mock_switch");
}

void alone(void)
{
	nodes_open(1);
	define_mock("mock");
	CHECK(dup2(open(SAID, O_WRONLY | O_CREAT | O_APPEND, 0666), STDERR_FILENO) >= 0);
	EQ(seteuid(ALICE), 0);
	EQ(sna_xa_open("mock"), 0);
}

/* The script has the form "commit=-7 0,recover=1". The mock's earlier calls are wiped. */
void mock_script(const char *script)
{
	static const char * const files[] = {
		"calls", "open", "close", "start", "end", "prepare", "commit", "rollback",
		"recover", "forget",
	};
	char path[64], *rest = strdupa(script), *answers;

	EACH(file, files) {
		sprintf(path, MOCK "%s", *file);
		unlink(path);
	}
	while ((answers = strsep(&rest, ",")) && *answers) {
		sprintf(path, MOCK "%s", strsep(&answers, "="));
		put_file(path, answers);
	}
}

void check_calls(const char *calls)
{
	long long since = now_ms();

	while (strlen(file_text(MOCK "calls")) < strlen(calls) && now_ms() - since < PATIENCE_MS)
		usleep(2000);
	if (strcmp(file_text(MOCK "calls"), calls))
		dprintf(STDOUT_FILENO, "# the calls were: %s\n", file_text(MOCK "calls"));
	EQ(strcmp(file_text(MOCK "calls"), calls), 0);
}

void mock_commit(const char *script, int outcome, const char *calls)
{
	mock_script(script);
	EQ(sna_xa_begin("mock"), 0);
	EQ(rr(srrcmit), outcome);
	check_calls(calls);
}
