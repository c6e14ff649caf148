/* SPDX-License-Identifier: GPL-2.0 */
/* A cgroup whose charges a test can watch, and ways to run those up */
#ifndef SNA_CHARGES_H
#define SNA_CHARGES_H

#include <sys/stat.h>

#include "test.h"

#define CGROUPS		"/sys/fs/cgroup"
#define CGROUP		CGROUPS "/charges"
#define MIB		(1 << 20)
#define PIP_LEN		4000

static inline void make_cgroup(void)
{
	write_file(CGROUPS "/cgroup.subtree_control", "+memory");
	rmdir(CGROUP);
	EQ(mkdir(CGROUP, 0755), 0);
}

static inline long charged(void)
{
	return read_number(CGROUP "/memory.current");
}

/* Its sockets stay the cgroup's when the test has left that. */
static inline int listener_in_cgroup(void)
{
	int listener;

	make_cgroup();
	write_file(CGROUP "/cgroup.procs", "0");
	listener = listen_on("T", 0);
	write_file(CGROUPS "/cgroup.procs", "0");
	return listener;
}

/* An exact program's last RU stays in the buffer. */
static inline int dial_with_pip(int flags)
{
	static const uint8_t parameter[PIP_LEN] = { PIP_LEN >> 8, PIP_LEN & 0xff, 0x12, 0xe2 };
	int fd = new_socket(flags);

	EQ(setsockopt(fd, SOL_SNA, SNA_PIP, parameter, sizeof(parameter)), 0);
	EQ(connect_to(fd, address("", "T")), 0);
	return fd;
}

#endif
