/* SPDX-License-Identifier: GPL-2.0 */
/* What the calls that issue a sending verb share: sendmsg(), shutdown() and connect(). */
#ifndef SNA_SEND_H
#define SNA_SEND_H

#include "socket/sock.h"

struct sna_send {
	struct sna_call call;
	struct sna_verb verb;
	struct sna_order order;
	struct iov_iter *from;		/* NULL if there is no Send_Data */
	bool more;
	bool shuts_down;		/* Its 0 has to mean a normal end. */
};

int sna_send_begin(struct sna_send *send, struct sock *sk, bool nonblocking) __acquires(send);
int sna_send_enter(struct sna_call *call, bool joins);
int sna_send_admit(struct sna_call *call, enum sna_op op);
int sna_send_verb(struct sna_send *send);
int sna_shutdown_normally(struct sna_send *send);

#endif
