/* SPDX-License-Identifier: GPL-2.0 */
/* For the tests of "sna config": a private /etc and /run, and a second host to talk to. */
#ifndef SNA_CONFIG_HELPERS_H
#define SNA_CONFIG_HELPERS_H

#include <sched.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "shell.h"

#define MAIN		"/etc/sna/sna.conf"
#define KEY		"/etc/sna/as400.key"
#define COMMANDS	"/run/commands"
#define EVERYTHING	"node\nlu\npartner\nmode\ntp\nside\nlink\n"
#define APPLY		"config apply\n"
#define FORCE		"config apply force\n"
#define PRIVATE		0600
#define PUBLIC		0644

static inline void put_bytes(const char *path, mode_t mode, const void *bytes, size_t len)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);

	EQ(write(fd, bytes, len), len);
	EQ(fchmod(fd, mode) || close(fd), 0);
}

static inline void put(const char *path, const char *text)
{
	put_bytes(path, PRIVATE, text, strlen(text));
}

/* Starting a program is slow in a guest, so commands go in batches. */
static inline int sna_as(const char *prefix, const char *commands)
{
	put_bytes(COMMANDS, PUBLIC, commands, strlen(commands));
	return shell("exec %s sna -force -batch " COMMANDS " 2>&1", prefix);
}

#define sna(commands)	sna_as("", commands)

static inline void isolate(void)
{
	static const char users[] = "root:x:0:0::/:\ndaemon:x:1:1::/:\n"
				    "nobody:x:65534:65534::/:\n";

	EQ(unshare(CLONE_NEWNS), 0);
	EQ(mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL), 0);
	EQ(mount("run", "/run", "tmpfs", 0, NULL), 0);
	EQ(mount("etc", "/etc", "tmpfs", 0, NULL), 0);
	EQ(mkdir("/etc/sna", 0755), 0);
	put_bytes("/etc/passwd", PUBLIC, users, strlen(users));
	put(KEY, "0123456789abcDEF\n");
	setenv("HOME", "/run/home", true);
	unsetenv("SNA_SIDE_INFO");
}

/* The build folder may be closed to other users. */
static inline void become_nobody(void)
{
	EQ(shell("exec install -D \"$(command -v sna)\" /run/bin/sna"), 0);
	setenv("PATH", "/run/bin", true);
	unlink(COMMANDS);
	become(NOBODY);
}

static inline char *state(void)
{
	EQ(sna(EVERYTHING), 0);
	return strdup(output);
}

#define NEAR	"partner NETA.FAR link out alias OVER key_file " KEY "\n"	\
		"link out type llc dev eth0 peer 02:00:00:00:00:02 role negotiable\n" \
		"node name NETA.NEAR\n"

static inline struct pair converse(const char *partner, int listener)
{
	struct pair p;

	EVENTUALLY(sna_says("link show out", "state up"));
	p.a = new_socket(0);
	EQ(connect_to(p.a, address(partner, "T")), 0);
	say(p.a, "hello", 0);
	p.b = take(listener);
	hear(p.b, "hello");
	return p;
}

/* The files are applied while the device is still missing. Returns a conversation with NETA.FAR. */
static inline struct pair reach_far_host(const char *files)
{
	int near = open("/proc/self/ns/net", O_RDONLY), listener;

	put(MAIN, files);
	EQ(sna(APPLY), 0);
	CHECK(shows(MAIN ":2: there is no device 'eth0' now; the link waits for it\n"));

	EQ(unshare(CLONE_NEWNET), 0);
	EQ(shell("exec ip link add name far up address 2:0:0:0:0:2 type veth "
		 "peer name eth0 address 2:0:0:0:0:1 netns /proc/%d/fd/%d", getpid(), near), 0);
	put("/run/far", "node NETA.FAR\nlink in type llc dev far peer any\n"
			"partner NEAR link in key_file " KEY "\n");
	EQ(sna("config apply /run/far"), 0);
	listener = listen_on("T", 0);
	EQ(setns(near, CLONE_NEWNET), 0);
	EQ(shell("exec ip link set eth0 up"), 0);
	return converse("OVER", listener);
}

#endif
