// SPDX-License-Identifier: GPL-2.0
/*
 * snad, the attach manager. The node holds each Attach and times it out, so an
 * event is only a reason to look at what it holds, and none can be lost here.
 */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stddef.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/un.h>

#include "snad.h"
#include "syncpoint/manager.h"

/* An Attach that leaves during a dump can hide another, so look again while any is held. */
#define LOOK_AGAIN_MS	250

static const char usage_text[] =
	"Usage: snad\n"
	"Start programs and verify users for the TPs that 'sna tp' defines, commit\n"
	"and recover units of work, and write the node's error log to syslog. It has no\n"
	"options, and stays in the foreground.\n";

enum { SIGNALS, MANAGER, EVENTS, SYNCPOINT, SOURCES = SYNCPOINT + SYNCPOINT_SOURCES };

static void reopen(int fd, const char *path, int flags)
{
	int opened = open(path, flags | O_NOCTTY);

	if (opened < 0 || dup2(opened, fd) < 0)
		err(EXIT_FAILED, "cannot open %s", path);
	if (opened != fd)
		close(opened);
}

/* Programs inherit these, and must not be able to read an administrator's terminal. */
static void settle_descriptors(void)
{
	reopen(STDIN_FILENO, "/dev/null", O_RDONLY);
	reopen(STDOUT_FILENO, "/dev/null", O_WRONLY);
	if (fcntl(STDERR_FILENO, F_GETFD) < 0)
		reopen(STDERR_FILENO, "/dev/null", O_WRONLY);
	else if (isatty(STDERR_FILENO))
		reopen(STDERR_FILENO, "/proc/self/fd/2", O_WRONLY);
}

static int catch_signals(void)
{
	sigset_t set;

	signal(SIGCHLD, SIG_DFL);
	signal(SIGHUP, SIG_IGN);
	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&set);
	sigaddset(&set, SIGCHLD);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGTERM);
	sigprocmask(SIG_BLOCK, &set, NULL);
	return signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK);
}

static bool told_to_stop(int signals)
{
	struct signalfd_siginfo info;

	while (read(signals, &info, sizeof(info)) > 0)
		if (info.ssi_signo != SIGCHLD)
			return true;
	return false;
}

/* The dump shows whether we have the rights, before the node relies on us. */
static void become_manager(void)
{
	if (node_open()) {
		if (errno == EAFNOSUPPORT)
			errx(EXIT_FAILED, "SNA is not active; load it with 'modprobe sna'");
		err(EXIT_FAILED, "cannot reach the node");
	}
	if (node_dump(SNA_CMD_ATTACH_GET, NULL, NULL))
		err(EXIT_FAILED, "managing the node needs CAP_NET_ADMIN and CAP_SETUID");
	if (!records_open())
		return;
	if (errno == EAGAIN)
		errx(EXIT_FAILED, "another snad already manages this node");
	note(ITSELF, "cannot use /run/snad, so limits will not outlast a restart: %m");
}

static struct mnl_socket *join(const char *group)
{
	struct mnl_socket *sock = node_join(group);

	if (!sock)
		err(EXIT_FAILED, "cannot join the node's group '%s'", group);
	return sock;
}

/* sd_notify(3) */
static void announce_readiness(void)
{
	static const char ready[] = "READY=1";
	const char *path = getenv("NOTIFY_SOCKET");
	struct sockaddr_un address = { AF_UNIX };
	int fd;

	if (!path || strlen(path) > sizeof(address.sun_path))
		return;
	memcpy(address.sun_path, path, strlen(path));
	if (*path == '@')
		*address.sun_path = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0 || sendto(fd, ready, strlen(ready), 0, (struct sockaddr *)&address,
			     offsetof(struct sockaddr_un, sun_path) + strlen(path)) < 0)
		note(ITSELF, "cannot notify %s: %m", path);
	if (fd >= 0)
		close(fd);
}

static void on_manager_event(enum sna_cmd cmd, const struct nlattr **attrs, void *unused)
{
	if (cmd == SNA_CMD_USER_NTF)
		user_wanted(mnl_attr_get_u32(attrs[SNA_A_UID]));
	else if (cmd == SNA_CMD_FORGET_NTF)
		syncpoint_forget(attrs);
}

static void on_log_event(enum sna_cmd cmd, const struct nlattr **attrs, void *unused)
{
	if (cmd == SNA_CMD_ERROR_NTF &&
	    mnl_attr_get_u32(attrs[SNA_A_ERROR_CAUSE]) == SNA_CAUSE_UNACCEPTED)
		program_unaccepted(mnl_attr_get_u64(attrs[SNA_A_CONV_ID]));
	if (cmd == SNA_CMD_LINK_NTF)
		syncpoint_hasten();
	note_event(cmd, attrs);
}

/* Returns when to look next, if nothing happens before. */
static long long look(void)
{
	long long due;
	int count;

	children_reap();
	count = attaches_look();
	if (count < 0)
		note(ITSELF, "cannot list the Attaches: %m");
	due = syncpoint_recover();
	return count ? MIN(due, now_ms() + LOOK_AGAIN_MS) : due;
}

static void sleep_until(struct pollfd *sources, long long when)
{
	long long deadline = children_expire(), log_due = log_flush(false), ms;

	ms = MIN(when, MIN(deadline, log_due)) - now_ms();
	poll(sources, SOURCES, MAX(0, MIN(ms, INT_MAX)));
	log_flush(false);
}

static void serve(int signals, struct mnl_socket *manager, struct mnl_socket *events)
{
	struct pollfd sources[SOURCES] = {
		[SIGNALS] = { signals, POLLIN },
		[MANAGER] = { mnl_socket_get_fd(manager), POLLIN },
		[EVENTS] = { mnl_socket_get_fd(events), POLLIN },
	};

	syncpoint_open(&sources[SYNCPOINT]);
	announce_readiness();
	do {
		sleep_until(sources, look());
		syncpoint_serve(&sources[SYNCPOINT]);
		/* After an overrun, the next look makes up for what was lost. */
		if (node_listen(manager, on_manager_event))
			syncpoint_forget(NULL);
		if (node_listen(events, on_log_event))
			note(ITSELF, "events came too fast, and some are not in the log");
	} while (!told_to_stop(signals));
	syncpoint_close();
}

int main(int argc, char **argv)
{
	struct mnl_socket *manager, *events;
	int signals;

	if (argc > 1) {
		bool help = !strcmp(argv[1], "-h") || !strcmp(argv[1], "--help");

		fputs(usage_text, help ? stdout : stderr);
		return help ? EXIT_SUCCESS : EXIT_USAGE;
	}
	settle_descriptors();
	store_require_version();
	signals = catch_signals();
	/* Passwords pass through this process and its children, so none may dump core. */
	if (signals < 0 || prctl(PR_SET_DUMPABLE, 0) || chdir("/") || log_open())
		err(EXIT_FAILED, "cannot start");
	become_manager();
	events = join(SNA_GENL_MCGRP_EVENTS);
	manager = join(SNA_GENL_MCGRP_MANAGER);
	serve(signals, manager, events);
	log_flush(true);
	return EXIT_SUCCESS;
}
