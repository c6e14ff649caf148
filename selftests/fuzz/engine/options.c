// SPDX-License-Identifier: GPL-2.0
/* Programs that mean well set options, and ask how their sockets stand. */
#include "engine.h"

int set_option(struct open_file *file, int name, int value)
{
	note_option(file, name);
	return sna_setsockopt(&file->sock, SOL_SNA, name, &value, sizeof(value));
}

/* The kernel sets the options of SOL_SOCKET by itself, and tells the module nothing. */
static void tune_generic(struct sock *sk, u8 choice)
{
	static const int sizes[] = { 1, 2304, 4608, INT_MAX };
	static const long times[] = { 1, HZ, 100 * HZ, MAX_SCHEDULE_TIMEOUT };
	int size = sizes[choice / 8 % 4];
	long time = times[choice / 8 % 4];

	switch (choice % 8) {
	case 0:
		sk->sk_rcvbuf = size;
		break;
	case 1:
		sk->sk_sndbuf = size;
		break;
	case 2:
		sk->sk_rcvlowat = size;
		break;
	case 3:
		sk->sk_rcvtimeo = time;
		break;
	case 4:
		sk->sk_sndtimeo = time;
		break;
	case 5:
		sock_valbool_flag(sk, SOCK_LINGER, true);
		sk->sk_lingertime = time == 1 ? 0 : time;
		break;
	case 6:
		sock_valbool_flag(sk, SOCK_FASYNC, !sock_flag(sk, SOCK_FASYNC));
		break;
	default:
		sock_error(sk);
	}
}

static void make_tune(struct call *call)
{
	static const int options[][2] = {
		{ SNA_DEALLOC_TYPE, SNA_DEALLOC_SYNC_LEVEL },
		{ SNA_DEALLOC_TYPE, SNA_DEALLOC_FLUSH },
		{ SNA_DEALLOC_TYPE, SNA_DEALLOC_ABEND_TIMER }, { SNA_IDLE_TIMEOUT, 1000 },
		{ SNA_EXACT, false }, { SNA_EXACT, true }, { SNA_FILL, SNA_FILL_BUFFER },
		{ SNA_RECEIVE_TYPE, SNA_RECEIVE_IMMEDIATE }, { SNA_DATA_ALONE, true },
		{ SNA_PS_HEADERS, true }, { SNA_IMPLIED_FORGET, true }, { SNA_MANAGER, true },
		{ SNA_MANAGER, false }, { SNA_OWNER, true }, { SNA_OWNER, false },
	};
	u8 choice = byte(in), which = choice % (ARRAY_SIZE(options) + 1);

	trace("  option %#x\n", choice);
	if (choice & 0x80)
		tune_generic(call->file->sock.sk, choice);
	else if (which < ARRAY_SIZE(options))
		set_option(call->file, options[which][0], options[which][1]);
	else
		sna_setsockopt(&call->file->sock, SOL_SNA, SNA_LOG_DATA, "trouble", 7);
	/* Nobody promises to wake a call for an option that changes while it sleeps. */
	wake_up_interruptible_all(sk_sleep(call->file->sock.sk));
}

void tune_socket(void)
{
	call_with(make_tune);
}

/* What a partner has sent reaches a program through these calls too. */
static void make_poll(struct call *call)
{
	static const int options[] = {
		SNA_STATUS, SNA_SECURITY, SNA_UNIT, SNA_PIP, SNA_PARTNER_LOG_DATA,
		SNA_PARTNER_LOG_VARIABLE, SNA_LUWID,
	};
	struct socket *sock = &call->file->sock;
	poll_table ring = SNA_RING_RECEIVE_EVENTS;
	struct sockaddr_sna name;
	u8 choice = byte(in);
	int bytes;

	sna_poll(NULL, sock, choice & 0x80 ? &ring : NULL);
	MUST(sock->ops->ioctl(sock, SIOCINQ, (uintptr_t)&bytes) || bytes >= 0);
	if (sna_getname(sock, (struct sockaddr *)&name, choice & 0x40) > 0)
		must_be_initialised(&name, sizeof(name));
	sna_getsockopt(sock, SOL_SNA, options[choice % ARRAY_SIZE(options)], call->room,
		       &(int){ DATA_MAX });
}

void poll_socket(void)
{
	call_with(make_poll);
}
