// SPDX-License-Identifier: GPL-2.0
/* sna: look at and administer the node of a network namespace. */
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <sched.h>
#include <unistd.h>

#include "sna.h"

#define NETNS_FOLDER	"/run/netns"

static int enter_namespace(const char *name)
{
	char path[PATH_MAX];
	int fd;

	if (!*name || strchr(name, '/'))
		return fail(EXIT_USAGE, "'%s' is not the name of a network namespace", name);
	snprintf(path, sizeof(path), NETNS_FOLDER "/%s", name);
	fd = open(path, O_RDONLY);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		return fail_errno("cannot enter the network namespace '%s'", name);
	close(fd);
	return 0;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "batch", required_argument, NULL, 'b' },
		{ "force", no_argument, NULL, 'f' },
		{ "help", no_argument, NULL, 'h' },
		{ "json", no_argument, NULL, 'j' },
		{ "netns", required_argument, NULL, 'n' },
		{}
	};
	const char *batch = NULL, *netns = NULL;
	bool force = false;
	int option, status;

	/* A message is written in pieces, and should still arrive as one line. */
	setlinebuf(stderr);
	while ((option = getopt_long_only(argc, argv, "", options, NULL)) != -1) {
		if (option == 'b')
			batch = optarg;
		else if (option == 'f')
			force = true;
		else if (option == 'j')
			json = true;
		else if (option == 'n')
			netns = optarg;
		else
			return usage(option == 'h' ? stdout : stderr, NULL, NULL);
	}
	if (batch && argv[optind])
		return fail(EXIT_USAGE, "with -batch, the commands go in the file");

	status = netns ? enter_namespace(netns) : 0;
	if (!status)
		status = batch ? batch_run(batch, force) : command_run(argv + optind);
	if (fflush(stdout) || ferror(stdout))
		return fail(EXIT_FAILED, "cannot write to standard output");
	return status;
}
