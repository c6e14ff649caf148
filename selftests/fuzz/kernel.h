/* SPDX-License-Identifier: GPL-2.0 */
/* What the two targets in the kernel share. An input is a program for each thread. */
#ifndef SNA_FUZZ_KERNEL_H
#define SNA_FUZZ_KERNEL_H

#include "../lib/netlink.h"
#include "../lib/peer.h"
#include "fuzz.h"
#include "input.h"

#define THREADS		3

/* The target's own. It runs in a new process and namespace, which may be killed at any time. */
void play(struct input in);

/* Else a hang of the kernel is a find only when the process does not die. */
extern const bool must_finish;

/* kcov.c */
void trace_thread(int number);

/* socket_call.c. The sockets have fixed descriptors, so closing one harms nothing else. */
#define SLOT(number)	(100 + (number) % 4)
#define LISTENER	SLOT(3)

extern const char * const lu_names[6], * const mode_names[4], * const tp_names[4];

void install(int fd, int slot);
int socket_for(struct input *in);
void call_socket(struct input *in);

/* frames.c, which gives some of its inputs to packets.c */
extern struct input *mutations;

size_t mutate(uint8_t *bytes, size_t len);
void play_packets(struct input *in);

/* netlink_call.c */
void call_netlink(struct input *in);

#endif
