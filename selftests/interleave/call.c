// SPDX-License-Identifier: GPL-2.0
/* System calls, and a whole conversation that is made of them */
#include <linux/fcntl.h>

#include "interleave.h"

/* As the kernel does it, from the start and with fresh arguments */
#define RESTARTING(call) ({ int result; do { result = (call); } while (restarts(result)); result; })

void open_socket(struct socket *sock, int side)
{
	*sock = (struct socket){ .type = SOCK_SEQPACKET };
	MUST(!registered_family->create(net_of(side), sock, 0, false));
}

void listen_on(struct socket *sock, int side)
{
	struct sockaddr_sna name = { AF_SNA, .ssna_tp = "T" };

	open_socket(sock, side);
	MUST(!sna_bind(sock, (struct sockaddr *)&name, sizeof(name)) && !sna_listen(sock, 0));
}

int connect_from(struct socket *sock, int side, int flags)
{
	struct sockaddr_sna name = { AF_SNA, .ssna_tp = "T" };

	sna_name_print(name.ssna_lu, &sna_node(net_of(!side))->name);
	return RESTARTING(sna_connect(sock, (struct sockaddr *)&name, sizeof(name), flags));
}

int shut_down(struct socket *sock, int how)
{
	return RESTARTING(sna_shutdown(sock, how));
}

int send_verb(struct socket *sock, struct sna_verb verb, void *data, size_t len, int flags)
{
	struct cmsghdr control = { CMSG_LEN(sizeof(verb)), SOL_SNA, SNA_CMSG_VERB };
	struct sna_result result;

	verb.result = (uintptr_t)&result;
	memcpy(control.data, &verb, sizeof(verb));
	return RESTARTING(sna_sendmsg(sock, &(struct msghdr){
		{ data, len }, &control, sizeof(control), flags }, len));
}

int receive(struct socket *sock, void *room, size_t len, struct sna_result *result, int flags)
{
	struct cmsghdr control = {};
	struct msghdr msg;
	int got;

	do {
		msg = (struct msghdr){ { room, len }, &control, sizeof(control) };
		got = sna_recvmsg(sock, &msg, len, flags);
	} while (restarts(got));
	memcpy(result, control.data, sizeof(*result));
	if (msg.msg_flags & MSG_EOR)
		result->data = SNA_DATA_COMPLETE;
	return got;
}

void set(struct socket *sock, int option, int value)
{
	MUST(!sna_setsockopt(sock, SOL_SNA, option, &value, sizeof(value)));
}

static void must_hear(struct socket *sock, const char *text)
{
	struct sna_result result;
	u8 room[8];

	nodes_settle();
	MUST(receive(sock, room, sizeof(room), &result, MSG_DONTWAIT) == strlen(text));
	MUST(!memcmp(room, text, strlen(text)));
}

static void must_say(struct socket *sock, char *text)
{
	MUST(send_verb(sock, (struct sna_verb){}, text, strlen(text), MSG_DONTWAIT) ==
	     strlen(text));
}

/* The mode has one session, so this takes whichever is left. */
void converse(int side)
{
	struct socket listener, caller, callee = {};
	struct task_struct task;
	struct sna_result result;

	task_init(&task);
	current = &task;
	listen_on(&listener, !side);
	open_socket(&caller, side);
	connect_from(&caller, side, O_NONBLOCK);
	nodes_settle();
	must_say(&caller, "ping");
	MUST(receive(&caller, &(u8){ 0 }, 1, &result, MSG_DONTWAIT) == -EAGAIN);
	nodes_settle();
	MUST(!sna_accept(&listener, &callee, O_NONBLOCK));
	must_hear(&callee, "ping");
	must_say(&callee, "pong");
	MUST(!shut_down(&callee, SHUT_RDWR));
	callee.ops->release(&callee);
	must_hear(&caller, "pong");
	must_hear(&caller, "");
	caller.ops->release(&caller);
	listener.ops->release(&listener);
	task.exit_state = 1;
	wake_up_interruptible_all(&task.pid.wait_pidfd);
	nodes_settle();
}
