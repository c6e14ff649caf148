// SPDX-License-Identifier: GPL-2.0
/* How conversations start: sockets are opened, listen, connect and are accepted. */
#include <linux/fcntl.h>

#include "engine.h"

#define BACKLOG		2

struct sockaddr_sna choose_address(int side)
{
	static const char * const lus[][8] = {
		{ "NETA.B", "", "NETA.B", "B", "NETA.B", "NETA.A2", "NETA.B2", "NETA.NONE" },
		{ "NETA.A", "", "NETA.A", "A", "NETA.A", "NETA.B2", "NETA.A2", "NETA.NONE" },
	};
	static const char * const modes[] = { "", "", "", "", "", "#INTER", "SNASVCMG", "NONE" };
	struct sockaddr_sna address = { AF_SNA };
	u8 choice = byte(in);

	strcpy(address.ssna_lu, lus[side][choice % 8]);
	strcpy(address.ssna_mode, modes[choice / 8 % 8]);
	strcpy(address.ssna_tp, choice < 0xc0 ? "T" : "U");
	return address;
}

/* The socket is the current process's. Returns NULL if there is no memory or no descriptor. */
struct open_file *open_socket(int side)
{
	struct open_file *file = file_new(side);

	if (!file || registered_family->create(node_of(side)->net, &file->sock, 0, false))
		return NULL;
	return file;
}

static void listen_for(int side, const char *tp, u8 choice)
{
	struct sockaddr_sna address = { AF_SNA };
	struct open_file *file = act_as(choice / 2) ? open_socket(side) : NULL;

	if (!file)
		return;
	strcpy(address.ssna_tp, tp);
	set_option(file, SNA_EXACT, !(choice & 1));
	MUST(!sna_bind(&file->sock, (struct sockaddr *)&address, sizeof(address)));
	sna_listen(&file->sock, BACKLOG);
}

void start_listener(void)
{
	u8 choice = byte(in);

	listen_for(choice >> 7, choice & 0x40 ? "U" : "T", choice);
}

static void make_accept(struct call *call)
{
	struct open_file *file = file_new(call->file->side);

	if (!file)
		return;
	/* No other step may find the new socket before the call has returned. */
	file->holders = 0;
	file->calls++;
	if (!RESTARTING(call, sna_accept(&call->file->sock, &file->sock,
					 call->blocks ? 0 : O_NONBLOCK))) {
		judge_accepted(file, call->file);
		file_install(file);
	} else if (file->sock.sk) {
		file->sock.ops->release(&file->sock);
	}
	file->calls--;
}

void accept_conversation(void)
{
	call_with(make_accept);
}

static struct open_file *listener_for(int side, const char *tp)
{
	struct open_file *file;
	struct sna_tp_name name;

	sna_tp_parse(&name, tp, strlen(tp));
	for (int age = 0; (file = file_of_age(age)); age++) {
		if (file->side == side && sna_sk(file->sock.sk)->tp &&
		    sna_tp_name_equal(&sna_sk(file->sock.sk)->name, &name))
			return file;
	}
	return NULL;
}

int connect_to(struct call *call, const void *address, int len)
{
	return RESTARTING(call, sna_connect(&call->file->sock, (struct sockaddr *)address, len,
					    call->blocks ? 0 : O_NONBLOCK));
}

static void choose_extras(struct open_file *file)
{
	static const struct sna_security securities[] = {
		{ SNA_SECURITY_NONE }, { SNA_SECURITY_SAME }, { SNA_SECURITY_SAME, "CLERK" },
		{ SNA_SECURITY_PROGRAM, "LONGERNAME", "SESAME" },
	};
	static const u8 pip[300] = { 0x00, 0x05, 0x12, 0xe2, 1, 0x01, 0x27, 0x12, 0xe2 };
	u8 choice = byte(in);

	set_option(file, SNA_RETURN_CONTROL, choice / 4 % 4);
	sna_setsockopt(&file->sock, SOL_SNA, SNA_SECURITY, &securities[choice % 4],
		       sizeof(*securities));
	if (choice >= 0xc0)
		set_option(file, SNA_PS_HEADERS, true);
	if (choice & 0x10)
		sna_setsockopt(&file->sock, SOL_SNA, SNA_PIP, pip, choice & 0x20 ? sizeof(pip) : 5);
}

static bool is_local(int side, const char *lu)
{
	struct sna_name name;

	return !sna_lu_parse(&name, lu, strlen(lu)) && sna_lu_resolve(node_of(side), &name);
}

/* A call takes no arguments but from the input, so this is how connect() learns where to go. */
static struct sockaddr_sna destination;

static void make_connect(struct call *call)
{
	struct sockaddr_sna address = destination;

	connect_to(call, &address, sizeof(address));
}

/* One step goes all the way, so that short inputs have a conversation to work on. */
void start_conversation(void)
{
	u8 kind = byte(in), manner = byte(in);
	int side = kind & 1, other;
	struct open_file *file;

	destination = choose_address(side);
	other = is_local(side, destination.ssna_lu) ? side : !side;
	if (manner < 0xe0 && !listener_for(other, destination.ssna_tp))
		listen_for(other, destination.ssna_tp, manner);
	file = act_as(manner / 8) ? open_socket(side) : NULL;
	if (!file)
		return;
	set_option(file, SNA_EXACT, !(kind & 0x02));
	set_option(file, SNA_CONV_TYPE, kind & 0x04 ? SNA_CONV_BASIC : SNA_CONV_MAPPED);
	if (kind / 8 % 4 > SNA_SYNC_SYNCPT)
		set_option(file, SNA_FULL_DUPLEX, true);
	else
		set_option(file, SNA_SYNC_LEVEL, kind / 8 % 4);
	if (kind & 0x20)
		choose_extras(file);
	if (kind < 0xe0)
		judge_label(file);

	call_as_user(file, make_connect, kind & 0x40);
	if ((manner & 0xe0) == 0xc0)
		return;
	settle();
	if (file->holders)
		call_as_user(file, make_flush, false);
	settle();
	file = listener_for(other, destination.ssna_tp);
	if (file && file->sock.sk->sk_ack_backlog)
		call_as_user(file, make_accept, false);
}
