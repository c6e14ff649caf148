// SPDX-License-Identifier: GPL-2.0
/* AF_SNA, AF_UNIX and TCP differ only in their addresses, and in when MSG_MORE helps. */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <sys/un.h>

#include <linux/sna.h>

#include "bench.h"

static union {
	struct sockaddr any;
	struct sockaddr_sna sna;
	struct sockaddr_un un;
	struct sockaddr_in in;
} address;
static socklen_t address_len;
static int listener, type;

static void listen_there(int socket_type, socklen_t len)
{
	type = socket_type;
	address_len = len;
	listener = socket(address.any.sa_family, type, 0);
	MUST(!bind(listener, &address.any, len) && !listen(listener, SOMAXCONN));
}

static void sna_listen(void)
{
	static int names;

	address.sna = (struct sockaddr_sna){ .ssna_family = AF_SNA };
	sprintf(address.sna.ssna_tp, "B%d.%d", getpid(), names++);
	listen_there(SOCK_SEQPACKET, sizeof(address.sna));
	if (has_wire)
		strcpy(address.sna.ssna_lu, "NETA.FAR");
}

/* The kernel picks a short abstract name. */
static void unix_listen(void)
{
	address.un = (struct sockaddr_un){ AF_UNIX };
	listen_there(SOCK_SEQPACKET, sizeof(sa_family_t));
	address_len = sizeof(address);
	MUST(!getsockname(listener, &address.any, &address_len));
}

/* A client has nothing unacknowledged when it sends a request, so it can spare that call. */
static void tcp_listen(void)
{
	address.in = (struct sockaddr_in){ AF_INET };
	inet_aton(has_wire ? "192.0.2.2" : "127.0.0.1", &address.in.sin_addr);
	listen_there(SOCK_STREAM, sizeof(address.in));
	MUST(!getsockname(listener, &address.any, &address_len));
	MUST(!setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int)));
}

static void unlisten(void)
{
	close(listener);
}

static union end dial(void)
{
	union end end = { socket(address.any.sa_family, type, 0) };

	MUST(!connect(end.fd, &address.any, address_len));
	return end;
}

static union end take(void)
{
	union end end = { accept(listener, NULL, NULL) };

	MUST(end.fd >= 0);
	return end;
}

/* RUs are filled, and the turn or the end travels with the data. */
static void sna_send(union end *end, size_t len, enum next next)
{
	MUST(send(end->fd, record, len, next == HANGS_UP ? MSG_FIN : MSG_MORE) == len);
}

/* So does a FIN. */
static void other_send(union end *end, size_t len, enum next next)
{
	MUST(send(end->fd, record, len, next == RECEIVES ? 0 : MSG_MORE) == len);
}

static void receive(union end *end, size_t len)
{
	for (ssize_t part; len; len -= part)
		MUST((part = recv(end->fd, record, len, 0)) > 0);
}

static void hang_up(union end *end)
{
	close(end->fd);
}

const struct protocol with_sna = {
	"sna", sna_listen, unlisten, dial, take, sna_send, receive, hang_up
};

const struct protocol with_unix = {
	"unix", unix_listen, unlisten, dial, take, other_send, receive, hang_up
};

const struct protocol with_tcp = {
	"tcp", tcp_listen, unlisten, dial, take, other_send, receive, hang_up
};
