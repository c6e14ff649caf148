// SPDX-License-Identifier: GPL-2.0
/* Conversations, as the tests need them. */
#include "hosts.h"

struct sockaddr_sna address(const char *lu, const char *tp)
{
	struct sockaddr_sna name = { .ssna_family = AF_SNA };

	memcpy(name.ssna_lu, lu, strnlen(lu, sizeof(name.ssna_lu)));
	memcpy(name.ssna_tp, tp, strnlen(tp, sizeof(name.ssna_tp)));
	return name;
}

int connect_to(int fd, struct sockaddr_sna to)
{
	if (has_far_host && !to.ssna_lu[0])
		strcpy(to.ssna_lu, FAR_LU);
	settle();
	return connect(fd, (struct sockaddr *)&to, sizeof(to));
}

int bind_to(int fd, struct sockaddr_sna name)
{
	return bind(fd, (struct sockaddr *)&name, sizeof(name));
}

void set(int fd, int option, int value)
{
	EQ(setsockopt(fd, SOL_SNA, option, &value, sizeof(value)), 0);
}

int get(int fd, int option)
{
	socklen_t len = sizeof(int);
	int value;

	EQ(getsockopt(fd, SOL_SNA, option, &value, &len), 0);
	return value;
}

int ask_security(int fd, int type, const char *user, const char *password)
{
	struct sna_security security = { .type = type };

	memcpy(security.user, user, strnlen(user, sizeof(security.user)));
	memcpy(security.password, password, strnlen(password, sizeof(security.password)));
	return setsockopt(fd, SOL_SNA, SNA_SECURITY, &security, sizeof(security));
}

struct sna_security security_of(int fd)
{
	struct sna_security security;
	socklen_t len = sizeof(security);

	EQ(getsockopt(fd, SOL_SNA, SNA_SECURITY, &security, &len), 0);
	EQ(*security.password, 0);
	return security;
}

void set_log(int fd, const char *text)
{
	EQ(setsockopt(fd, SOL_SNA, SNA_LOG_DATA, text, strlen(text)), 0);
}

void set_nonblocking(int fd, bool on)
{
	EQ(fcntl(fd, F_SETFL, on ? O_NONBLOCK : 0), 0);
}

struct sna_unit unit_of(int fd)
{
	struct sna_unit unit;

	EQ(getsockopt(fd, SOL_SNA, SNA_UNIT, &unit, &(socklen_t){ sizeof(unit) }), 0);
	return unit;
}

struct sna_status status(int fd)
{
	struct sna_status value;
	socklen_t len = sizeof(value);

	EQ(getsockopt(fd, SOL_SNA, SNA_STATUS, &value, &len), 0);
	return value;
}

int new_socket(int flags)
{
	int fd = socket(AF_SNA, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	CHECK(fd >= 0);
	set(fd, SNA_EXACT, !!(flags & EXACT));
	if (!(flags & UNSTATED))
		set(fd, SNA_DEALLOC_TYPE, SNA_DEALLOC_SYNC_LEVEL);
	if (flags & BASIC)
		set(fd, SNA_CONV_TYPE, SNA_CONV_BASIC);
	if (flags & CONFIRM)
		set(fd, SNA_SYNC_LEVEL, SNA_SYNC_CONFIRM);
	if (flags & AT_SYNCPT)
		set(fd, SNA_SYNC_LEVEL, SNA_SYNC_SYNCPT);
	if (flags & IN_DUPLEX)
		set(fd, SNA_FULL_DUPLEX, true);
	set_nonblocking(fd, flags & NONBLOCK);
	return fd;
}

int listen_on(const char *tp, int flags)
{
	int fd;

	ON_FAR(fd = new_socket(flags));
	EQ(bind_to(fd, address("", tp)), 0);
	EQ(listen(fd, SOMAXCONN), 0);
	return fd;
}

int dial(const char *tp, int flags)
{
	int fd = new_socket(flags & ~NONBLOCK);

	EQ(connect_to(fd, address("", tp)), 0);
	set_nonblocking(fd, flags & NONBLOCK);
	return fd;
}

int take(int listener)
{
	int fd;

	await(listener, POLLIN);
	fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
	CHECK(fd >= 0);
	return fd;
}

struct pair pair(int flags)
{
	int listener = listen_on("PAIR", (flags & PARTNER_EXACT ? EXACT : 0) | (flags & UNSTATED));
	struct pair p = { .a = dial("PAIR", flags) };

	EQ(verb(p.a, SNA_VERB_FLUSH, 0), SNA_RC_OK);
	p.b = take(listener);
	close(listener);
	return p;
}

/* A whole conversation. Its allocation waits for a link by itself. */
void converses(void)
{
	struct pair p = pair(0);

	say(p.a, "ping", 0);
	hear(p.b, "ping");
	EQ(shutdown(p.a, SHUT_WR), 0);
	say(p.b, "pong", 0);
	hear(p.a, "pong");
	close(p.b);
	hear_end(p.a, SNA_RC_DEALLOCATED_NORMAL);
	close(p.a);
}

/* Bring p.a to a state. In the Confirm ones, p.b is left with a verb in progress. */
void enter_state(struct pair p, int state)
{
	static const struct sna_verb causes[] = {
		[SNA_STATE_SEND_PENDING] = { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH },
		[SNA_STATE_CONFIRM] = { SNA_VERB_CONFIRM },
		[SNA_STATE_CONFIRM_SEND] = { SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_CONFIRM },
		[SNA_STATE_CONFIRM_DEALLOCATE] = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM },
	};
	int a_exact = get(p.a, SNA_EXACT), b_exact = get(p.b, SNA_EXACT);
	struct sna_result result;
	char record[8];

	if (state == SNA_STATE_SEND)
		return;
	set(p.a, SNA_EXACT, true);
	set(p.b, SNA_EXACT, true);
	EQ(verb(p.a, SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH), SNA_RC_OK);
	do_hear_status(p.b, SNA_RECEIVED_SEND);
	if (state != SNA_STATE_RECEIVE) {
		verb_with(p.b, causes[state], "\0\3x", 3, MSG_DONTWAIT, &result);
		EQ(receive(p.a, record, sizeof(record), 0, &result), 3);
	}
	EQ(status(p.a).state, state);
	set(p.a, SNA_EXACT, a_exact);
	set(p.b, SNA_EXACT, b_exact);
}

static int poll_for(int fd, int events, int ms)
{
	struct pollfd wanted = { .fd = fd, .events = events };

	CHECK(poll(&wanted, 1, ms) >= 0);
	return wanted.revents;
}

int ready(int fd)
{
	settle();
	return poll_for(fd, POLLIN | POLLOUT | POLLPRI, 0);
}

int await(int fd, int events)
{
	int seen = poll_for(fd, events, PATIENCE_MS);

	CHECK(seen & events);
	return seen;
}

/* Send whole records, basic or mapped, until there is no room. Returns their bytes. */
size_t fill_up(int fd)
{
	static const char record[0x1000] = { 0x10, 0x00 };
	size_t total = 0;

	do {
		while (send(fd, record, sizeof(record), MSG_DONTWAIT) > 0)
			total += sizeof(record);
		EQ(errno, EAGAIN);
	} while (ready(fd) & POLLOUT);
	return total;
}

int verb_with(int fd, struct sna_verb verb, const void *data, size_t len, int flags,
	      struct sna_result *result)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(verb))];
	} control = { .header = { CMSG_LEN(sizeof(verb)), SOL_SNA, SNA_CMSG_VERB } };
	struct iovec iov = { (void *)data, len };
	struct msghdr msg = { NULL, 0, &iov, 1, &control, sizeof(control) };
	struct sna_result unused;
	ssize_t sent;

	settle();
	result = result ?: &unused;
	*result = (struct sna_result){};
	verb.result = (uintptr_t)result;
	memcpy(CMSG_DATA(&control.header), &verb, sizeof(verb));
	sent = sendmsg(fd, &msg, flags);
	EQ(sent, result->rc ? -1 : (ssize_t)len);
	return result->rc;
}

int verb(int fd, int name, int type)
{
	return verb_with(fd, (struct sna_verb){ name, type }, NULL, 0, MSG_DONTWAIT, NULL);
}

/* Of the verb in progress */
int outcome(int fd)
{
	await(fd, POLLOUT);
	return verb(fd, SNA_VERB_WAIT, 0);
}

/* On a plain socket, @result is only made up from MSG_EOR. */
ssize_t receive(int fd, void *buf, size_t len, int flags, struct sna_result *result)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(*result))];
	} control = {};
	struct iovec iov = { buf, len };
	struct msghdr msg = { NULL, 0, &iov, 1, &control, sizeof(control) };
	ssize_t got = recvmsg(fd, &msg, flags);

	*result = (struct sna_result){};
	if (got >= 0 && msg.msg_controllen) {
		EQ(control.header.cmsg_level, SOL_SNA);
		EQ(control.header.cmsg_type, SNA_CMSG_RESULT);
		memcpy(result, CMSG_DATA(&control.header), sizeof(*result));
		EQ(result->data == SNA_DATA_COMPLETE, !!(msg.msg_flags & MSG_EOR));
	} else if (got > 0) {
		result->data = msg.msg_flags & MSG_EOR ? SNA_DATA_COMPLETE : SNA_DATA_INCOMPLETE;
	}
	return got;
}

void do_say(int fd, const char *text, int flags)
{
	EQ(send(fd, text, strlen(text), flags), strlen(text));
}

void do_hear(int fd, const char *text)
{
	struct sna_result result;
	char record[256];

	EQ(receive(fd, record, sizeof(record), 0, &result), strlen(text));
	EQ(memcmp(record, text, strlen(text)), 0);
	EQ(result.data, SNA_DATA_COMPLETE);
}

void do_hear_status(int fd, int status)
{
	struct sna_result result;
	char byte;

	EQ(receive(fd, &byte, 1, 0, &result), 0);
	EQ(result.rc, SNA_RC_OK);
	EQ(result.data, SNA_DATA_NONE);
	EQ(result.status, status);
}

/* As the manual lists them */
int errno_for(int rc)
{
	switch (rc) {
	case 0: case 18:			return 0;
	case 1:					return EHOSTUNREACH;
	case 2:					return EHOSTDOWN;
	case 3 ... 11: case 39: case 43:	return ECONNREFUSED;
	case 17: case 130:			return ECONNRESET;
	case 21 ... 23: case 32 ... 34:		return EREMOTEIO;
	case 19: case 24:			return EINVAL;
	case 25:				return EBADFD;
	case 26: case 133:			return EPROTO;
	case 27: case 134:			return ENETRESET;
	case 30: case 131:			return ECONNABORTED;
	case 31: case 132:			return ETIMEDOUT;
	case 35:				return EINPROGRESS;
	case 46:				return EKEYREJECTED;
	case 53:				return ECANCELED;
	case 100:				return EREMOTEIO;
	default:				return -1;
	}
}

/* The next read brings no data, and this return code. */
void do_hear_rc(int fd, int rc)
{
	bool exact = get(fd, SNA_EXACT);
	struct sna_result result;
	char record[256];
	ssize_t got;
	int error;

	settle();
	got = receive(fd, record, sizeof(record), 0, &result);
	error = got < 0 ? errno : 0;
	EQ(status(fd).rc, rc);
	CHECK(got <= 0);
	EQ(error, exact ? 0 : errno_for(rc));
	if (exact)
		EQ(result.rc, rc);
}

/* And it is sticky. */
void do_hear_end(int fd, int rc)
{
	for (int i = 0; i < 2; i++) {
		socklen_t len = sizeof(int);
		int error;

		do_hear_rc(fd, rc);
		EQ(status(fd).state, SNA_STATE_RESET);
		EQ(ready(fd) & (POLLIN | POLLERR | POLLHUP),
		   POLLIN | POLLHUP | (errno_for(rc) ? POLLERR : 0));
		EQ(getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &len), 0);
		EQ(error, errno_for(rc));
	}
}

void do_has_partner_log(int fd, const char *text)
{
	char log[SNA_LOG_MAX];
	socklen_t len = sizeof(log);

	EQ(getsockopt(fd, SOL_SNA, SNA_PARTNER_LOG_DATA, log, &len), 0);
	EQ(len, strlen(text));
	EQ(memcmp(log, text, len), 0);
}

long call_read(int fd)
{
	struct sna_result result;
	char record[256];
	ssize_t got = receive(fd, record, sizeof(record), 0, &result);

	errno = got < 0 ? errno : errno_for(result.rc);
	return errno ? -1 : got;
}

long call_write(int fd)
{
	return write(fd, "word", 4);
}

long call_flood(int fd)
{
	static const char record[0x1000] = { 0x10, 0x00 };

	while (write(fd, record, sizeof(record)) > 0)
		;
	return -1;
}

long call_confirm(int fd)
{
	return verb_with(fd, (struct sna_verb){ SNA_VERB_CONFIRM }, NULL, 0, 0, NULL);
}

long call_send_error(int fd)
{
	return verb_with(fd, (struct sna_verb){ SNA_VERB_SEND_ERROR }, NULL, 0, 0, NULL);
}

long call_shutdown(int fd)
{
	return shutdown(fd, SHUT_RDWR);
}

long call_close(int fd)
{
	return close(fd);
}

long call_accept(int fd)
{
	return accept(fd, NULL, NULL);
}
