// SPDX-License-Identifier: GPL-2.0
/* program ROLE WAY: the C program of runtimes.c. */
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define CONVERSATION	3
#define BROKEN		99

static const char *role, *way;

static bool is(const char *name)
{
	return !strcmp(way, name);
}

static void transfer(void)
{
	bool reads_all = !strcmp(role, "store") || is("well");
	char record[16];
	ssize_t len;

	if (!strcmp(role, "send"))
		len = write(CONVERSATION, "one\n", 4);
	else
		while ((len = read(CONVERSATION, record, sizeof(record))) > 0 && reads_all)
			;
	if (len < 0)
		exit(BROKEN);
}

static int finish(void)
{
	if (!strcmp(role, "send"))
		return send(CONVERSATION, "two\n", 4, MSG_FIN) != 4;
	return shutdown(CONVERSATION, SHUT_RDWR);
}

static void *work(void *unused)
{
	transfer();
	close(CONVERSATION);
	return NULL;
}

static void leave(int number)
{
	_exit(0);
}

static int fail(void)
{
	if (is("close-exit-0") || is("close-exit-1"))
		close(CONVERSATION);
	if (is("exit-0") || is("close-exit-0"))
		exit(0);
	if (is("exit-1") || is("close-exit-1"))
		exit(1);
	if (is("exit-256"))
		exit(256);
	if (is("_exit-0"))
		_exit(0);
	if (is("abort"))
		abort();
	if (is("crash"))
		raise(SIGSEGV);
	if (is("handler"))
		signal(SIGTERM, leave);
	if (is("signal") || is("handler"))
		raise(SIGTERM);
	if (is("exec"))
		execl("/bin/true", "true", NULL);
	return is("return-0") ? 0 : is("return-1") ? 1 : BROKEN;
}

int main(int argc, char **argv)
{
	pthread_t worker;

	role = argv[1];
	way = argv[2];
	/* The shell has no way of its own to state an end. */
	if (!strcmp(role, "end"))
		return finish();
	if (is("worker"))
		return pthread_create(&worker, NULL, work, NULL) ?: pthread_join(worker, NULL);
	transfer();
	return is("well") ? finish() : fail();
}
