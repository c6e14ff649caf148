// SPDX-License-Identifier: GPL-2.0
/* One socket call. Its arguments are mostly plausible, or few calls would get far. */
#include <linux/sockios.h>
#include <sys/ioctl.h>

#include "kernel.h"

#define RARELY(in)	(byte(in) >= 0xf0)
#define UNMAPPED	((void *)8)

const char * const lu_names[] = { "", PEER_LU, "LOCAL.LINUX", "NETA.OTHER", "ALIAS", "bad name" };
const char * const mode_names[] = { "", "#INTER", "OWN", "SNASVCMG" };
const char * const tp_names[] = { "T", "T", "U", "" };

static const int lengths[] = { 4, 0, 1, 2, 8, 86, 300, 4096, 32767, 70000 };
static const int numbers[] = { 0, 1, 1, 2, 3, 4, 5, 20, 4096, -1, INT32_MAX };
static __thread char buffer[70000];

/* Every wait is short, so that a blocked thread soon goes on. */
void install(int fd, int slot)
{
	static const struct timeval moment = { .tv_usec = 10000 };

	if (fd < 0)
		return;
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &moment, sizeof(moment));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &moment, sizeof(moment));
	dup2(fd, slot);
	close(fd);
}

int socket_for(struct input *in)
{
	static const int kinds[] = { 0, CONFIRM, CONFIRM, AT_SYNCPT, IN_DUPLEX };
	int kind = PICK(in, kinds);

	if (byte(in) % 2)
		kind |= UNSTATED;
	return new_socket(kind | (byte(in) & (EXACT | BASIC | NONBLOCK)));
}

static struct sockaddr_sna some_address(struct input *in)
{
	const char *lu = byte(in) % 2 ? PICK(in, lu_names) : must_finish ? PEER_LU : "";
	struct sockaddr_sna name = address(lu, PICK(in, tp_names));

	strcpy(name.ssna_mode, byte(in) % 2 ? "" : PICK(in, mode_names));
	if (RARELY(in)) {
		size_t at = byte(in) % sizeof(name);

		((uint8_t *)&name)[at] = byte(in);
	}
	return name;
}

/* A logical record, but for the bytes that the input gives */
static void *some_data(struct input *in, size_t len)
{
	buffer[0] = len >> 8;
	buffer[1] = len;
	if (!RARELY(in))
		return buffer;
	for (int i = 0, count = byte(in) % 32; i < count; i++)
		buffer[i] = byte(in);
	return RARELY(in) ? UNMAPPED : buffer;
}

static int some_flags(struct input *in)
{
	static const int flags[] = {
		0, 0, 0, MSG_DONTWAIT, MSG_MORE, MSG_EOR, MSG_OOB, MSG_PEEK, MSG_TRUNC, MSG_WAITALL,
		MSG_FIN,
	};
	int first = PICK(in, flags);

	return RARELY(in) ? first | 1 << byte(in) % 24 : first;
}

static void do_send(struct input *in, int fd)
{
	size_t len = PICK(in, lengths);
	void *data = some_data(in, len);

	send(fd, data, len, some_flags(in));
}

static void do_verb(struct input *in, int fd)
{
	static const int flags[] = { 0, 0, 0, MSG_DONTWAIT, MSG_DONTWAIT, MSG_DONTWAIT, MSG_FIN };
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(struct sna_verb))];
	} control = { .header = { CMSG_LEN(sizeof(struct sna_verb)), SOL_SNA, SNA_CMSG_VERB } };
	struct sna_verb *verb = (void *)CMSG_DATA(&control.header);
	struct iovec iov = { .iov_len = byte(in) % 2 ? PICK(in, lengths) : 0 };
	struct msghdr msg = { NULL, 0, &iov, 1, &control, sizeof(control) };
	struct sna_result result;

	iov.iov_base = some_data(in, iov.iov_len);
	verb->verb = byte(in) % (SNA_VERB_SYNCPT + 2);
	verb->type = byte(in) % 2 ? byte(in) % (SNA_REFUSE_FAILURE + 2) : 0;
	verb->flags = RARELY(in) ? byte(in) % 32 : 0;
	verb->result = (uintptr_t)(RARELY(in) ? UNMAPPED : &result);
	sendmsg(fd, &msg, PICK(in, flags));
}

static void do_receive(struct input *in, int fd)
{
	struct iovec iov = { .iov_len = PICK(in, lengths) };
	char control[64];
	struct msghdr msg = { NULL, 0, &iov, 1, control, RARELY(in) ? byte(in) % 64 : 64 };

	iov.iov_base = RARELY(in) ? UNMAPPED : buffer;
	recvmsg(fd, &msg, some_flags(in));
}

static void do_set(struct input *in, int fd)
{
	static const struct sna_security users[] = {
		{ SNA_SECURITY_SAME, "ALICE" }, { SNA_SECURITY_PROGRAM, "ALICE", "SECRET" },
	};
	int option = byte(in) % (SNA_IMPLIED_FORGET + 2), number = PICK(in, numbers);
	size_t len = PICK(in, lengths);

	if (RARELY(in))
		setsockopt(fd, SOL_SNA, option, some_data(in, len), len);
	else if (option == SNA_DEALLOC_TYPE && !len)
		setsockopt(fd, SOL_SNA, option, NULL, 0);
	else if (option == SNA_SECURITY)
		setsockopt(fd, SOL_SNA, option, &PICK(in, users), sizeof(*users));
	else if (option == SNA_PIP || option == SNA_LOG_VARIABLE)
		setsockopt(fd, SOL_SNA, option, option == SNA_PIP ? "\0\5\x12\xe2x" :
								    "\0\5\x12\xe1x", 5);
	else
		setsockopt(fd, SOL_SNA, option, &number, sizeof(number));
}

static void do_set_generic(struct input *in, int fd)
{
	static const int options[] = { SO_RCVBUF, SO_SNDBUF, SO_LINGER, SO_RCVLOWAT, SO_PEEK_OFF };
	int value[2] = { PICK(in, numbers) };

	value[1] = byte(in) % 2 && !must_finish;
	setsockopt(fd, SOL_SOCKET, PICK(in, options), value, sizeof(value));
}

static void do_ask(struct input *in, int fd)
{
	static const int questions[] = { SIOCINQ, SIOCOUTQ, SIOCATMARK };
	socklen_t len = PICK(in, lengths);

	getsockopt(fd, SOL_SNA, byte(in) % (SNA_IMPLIED_FORGET + 2), buffer, &len);
	getsockopt(fd, SOL_SOCKET, SO_ERROR, buffer, &len);
	getsockname(fd, (void *)buffer, &len);
	getpeername(fd, (void *)buffer, &len);
	ioctl(fd, PICK(in, questions), buffer);
	poll(&(struct pollfd){ fd, POLLIN | POLLOUT | POLLPRI }, 1, 0);
}

static void do_socket(struct input *in, int fd)
{
	install(socket_for(in), fd);
}

static void do_connect(struct input *in, int fd)
{
	struct sockaddr_sna name = some_address(in);

	if (byte(in) % 2)
		do_socket(in, fd);
	connect(fd, (void *)&name, RARELY(in) ? byte(in) : sizeof(name));
}

static void do_listen(struct input *in, int fd)
{
	bind_to(fd, some_address(in));
	if (byte(in) % 2)
		listen(fd, PICK(in, numbers));
}

static void do_accept(struct input *in, int fd)
{
	install(accept(RARELY(in) ? fd : LISTENER, NULL, NULL), fd);
}

static void do_end(struct input *in, int fd)
{
	if (byte(in) % 2)
		shutdown(fd, byte(in) % 4);
	else
		close(fd);
}

void call_socket(struct input *in)
{
	static void (* const calls[])(struct input *in, int fd) = {
		do_send, do_send, do_verb, do_verb, do_verb, do_verb, do_receive, do_receive,
		do_receive, do_set, do_set, do_set_generic, do_ask, do_socket, do_connect,
		do_listen, do_accept, do_end,
	};
	int fd = SLOT(RARELY(in) ? 3 : byte(in) % 3);

	PICK(in, calls)(in, fd);
}
