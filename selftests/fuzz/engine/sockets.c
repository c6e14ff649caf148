// SPDX-License-Identifier: GPL-2.0
/*
 * The target for socket calls. Beside the calls that mean well it makes calls with any arguments,
 * in any state, from processes that share sockets, take signals and die.
 */
#include <stdlib.h>

#include "engine.h"

#define OPTIONS		32

/* Small numbers mean most, but any may come. */
static int any_number(void)
{
	static const int edges[] = { -1, INT_MIN, INT_MAX, U8_MAX + 1, U16_MAX, U16_MAX + 2, 1000 };
	u8 choice = byte(in);

	return choice < 0xf0 ? choice % 16 : edges[choice % ARRAY_SIZE(edges)];
}

/* One call in eight has a buffer that is only partly mapped. */
static u16 any_hole(void)
{
	u8 choice = byte(in);

	return choice < 0xe0 ? 0 : 1 + (choice % 32) * (choice % 32);
}

static void open_any(void)
{
	u8 choice = byte(in);
	struct socket sock = { .type = choice & 0x08 ? SOCK_SEQPACKET : 0 };

	if (!act_as(choice))
		return;
	if (choice >= 0xf0)
		MUST(registered_family->create(node_of(A)->net, &sock, choice & 1, !(choice & 1)));
	else
		open_socket(choice >> 7);
}

/* The kernel has copied the address, so the module may read no more of it than @len. */
static void *any_address(const struct call *call, int *len)
{
	struct sockaddr_sna address = choose_address(call->file->side);
	u8 choice = byte(in), *bytes = (u8 *)&address;

	for (int i = 0; i < choice % 4; i++) {
		size_t at = byte(in) % sizeof(address), run = choice & 0x04 ? byte(in) : 1;

		memset(bytes + at, byte(in), min(run, sizeof(address) - at));
	}
	*len = choice < 0xf0 ? sizeof(address) : byte(in) % sizeof(address);
	return memcpy(malloc(*len), bytes, *len);
}

static void make_any_address_call(struct call *call)
{
	u8 choice = byte(in);
	int len;
	void *address = any_address(call, &len);

	if (choice & 1)
		connect_to(call, address, len);
	else
		sna_bind(&call->file->sock, address, len);
	if (choice & 2)
		sna_listen(&call->file->sock, choice / 4 % 4);
	free(address);
}

static void use_any_address(void)
{
	call_with(make_any_address_call);
}

static void make_any_set(struct call *call)
{
	u8 choice = byte(in), *value;
	int name = choice % OPTIONS - 1;
	size_t len;

	if (choice < 0x80) {
		set_option(call->file, name, any_number());
	} else {
		len = choice & 0x40 ? choose_length() : byte(in) % 40;
		value = calloc(len, 1);
		take_bytes(value, byte(in) % 32 % (len + 1));
		if (name == SNA_LOG_VARIABLE && len >= SNA_LL_LEN && !value[0])
			sna_ll_encode(value, len);
		current->unmapped = value + any_hole() - 1;
		note_option(call->file, name);
		sna_setsockopt(&call->file->sock, choice == U8_MAX ? 0 : SOL_SNA, name, value, len);
		free(value);
	}
	wake_up_interruptible_all(sk_sleep(call->file->sock.sk));
}

static void set_any_option(void)
{
	call_with(make_any_set);
}

static void make_any_get(struct call *call)
{
	u8 choice = byte(in);
	int room = choice & 0x80 ? any_number() % SZ_64K : choose_length();
	char *value = malloc(max(room, 0));

	if (choice & 0x40)
		current->unmapped = choice & 0x20 ? (char *)&room : value + any_hole() - 1;
	sna_getsockopt(&call->file->sock, choice == U8_MAX ? 0 : SOL_SNA, choice % OPTIONS - 1,
		       value, &room);
	free(value);
}

static void get_any_option(void)
{
	call_with(make_any_get);
}

/* The call may be one of those that the kernel makes for sendmmsg(), splice() or io_uring. */
static struct msghdr any_message(struct call *call)
{
	struct msghdr msg = { { .count = choose_length() } };
	u8 choice = byte(in);

	call->hole = any_hole();
	if (!(choice & 0x80))
		return msg;
	msg.is_io_uring = choice & 0x01;
	msg.is_async = choice & 0x02;
	msg.msg_iter.is_kernel = choice & 0x04;
	msg.msg_name = choice & 0x08 ? call->room : NULL;
	current->notify_resume = choice & 0x10;
	current->recvmmsg_length = choice & 0x20 ? 4 : 0;
	current->receives = choice & 0x40;
	return msg;
}

static int any_flags(void)
{
	static const int flags[] = {
		0, 0, 0, 0, MSG_OOB, MSG_PEEK, MSG_TRUNC, MSG_EOR, MSG_MORE, MSG_ERRQUEUE,
		MSG_NOSIGNAL, MSG_WAITALL, MSG_WAITALL, MSG_FIN, MSG_BATCH, MSG_BATCH,
	};
	u8 choice = byte(in);

	return flags[choice % 16] | flags[choice / 16];
}

static void make_any_send(struct call *call)
{
	struct msghdr msg = any_message(call);
	struct cmsghdr controls[2];
	u8 choice = byte(in), head[8];
	size_t head_len = choice & 0x08 ? byte(in) % sizeof(head) + 1 : 0;
	struct sna_result result;
	struct sna_verb verb = {};

	take_bytes(head, head_len);
	if (choice & 0x10) {
		head_len = sna_ps_encode(head, &(struct sna_ps){
			SNA_PS_PREPARE + byte(in) % 5, choice % 3 });
		msg.msg_iter.count = head_len;
	}
	verb.verb = any_number();
	verb.type = any_number();
	verb.flags = any_number();
	verb.result = choice & 0x04 ? 0 : (uintptr_t)&result;
	*controls = (struct cmsghdr){ CMSG_LEN(sizeof(verb)), SOL_SNA, SNA_CMSG_VERB };
	memcpy(controls->data, &verb, sizeof(verb));
	controls[1] = *controls;
	if (choice >= 0xe0)
		((u8 *)controls)[byte(in) % CMSG_LEN(0)]++;
	else if (choice >= 0xc0)
		current->unmapped = &result;

	msg.msg_control = controls;
	msg.msg_controllen = choice % 4 == 3 ? 0 : sizeof(*controls) * (1 + (choice == 0x80));
	msg.msg_flags = any_flags();
	send_message(call, msg, head, head_len);
}

static void send_anything(void)
{
	call_with(make_any_send);
}

static void make_any_receive(struct call *call)
{
	struct msghdr msg = any_message(call);
	struct cmsghdr control = {};
	u8 choice = byte(in);

	msg.msg_control = choice < 0xf0 ? &control : NULL;
	msg.msg_controllen = choice < 0xc0 ? sizeof(control) : choice % sizeof(control);
	receive_message(call, msg, any_flags());
}

static void receive_anyhow(void)
{
	call_with(make_any_receive);
}

/* One step is preempted somewhere on its way, and another then pulls at the same conversation. */
static void race(void)
{
	static void (* const victims[])(void) = {
		transfer, transfer, proceed, shut_down, close_file, start_conversation,
		send_anything, tune_socket,
	};
	static void (* const rivals[])(void) = {
		clean_up_process, proceed, shut_down, close_file, transfer, end_session,
		restart_link, let_time_pass, end_process, tune_socket, change_mode,
	};
	u8 choice = byte(in);

	threads_preempt_after(choice / ARRAY_SIZE(victims) % 16 + 1);
	victims[choice % ARRAY_SIZE(victims)]();
	threads_preempt_after(0);
	current = &worker;
	PICK(in, rivals)();
}

const struct step steps[] = {
	STEP(start_conversation, 6),
	STEP(open_any, 1),
	STEP(use_any_address, 2),
	STEP(set_any_option, 2),
	STEP(get_any_option, 1),
	STEP(send_anything, 4),
	STEP(receive_anyhow, 3),
	STEP(proceed, 5),
	STEP(exchange, 2),
	STEP(transfer, 4),
	STEP(race, 3),
	STEP(send_data, 3),
	STEP(receive_data, 2),
	STEP(expedite, 1),
	STEP(shut_down, 2),
	STEP(close_file, 2),
	STEP(start_listener, 1),
	STEP(accept_conversation, 1),
	STEP(tune_socket, 3),
	STEP(poll_socket, 1),
	STEP(send_signal, 2),
	STEP(end_process, 1),
	STEP(clean_up_process, 1),
	STEP(let_time_pass, 1),
	STEP(deliver_frame, 1),
	STEP(restart_link, 1),
	STEP(congest_link, 1),
	STEP(change_mode, 1),
	STEP(change_tp, 1),
	STEP(change_node, 1),
	STEP(manage_attach, 1),
	STEP(end_session, 1),
	STEP(fail_allocations, 1),
	STEP(fill_cgroup, 1),
	{}
};
