// SPDX-License-Identifier: GPL-2.0
/*
 * The target for a partner's frames. Each node is the other's source of valid frames, in whatever
 * state the programs have reached. The input changes those on their way, and forges others.
 */
#include "engine.h"

#define FRAME_MAX	(SNA_PIU_MIN + 64)
#define PLANS		4
#define HEADERS_LEN	(SNA_TH_LEN + SNA_RH_LEN)
#define SNF_OFFSET	4

/* The frame or XID that comes after so many others is to be changed. */
static struct plan {
	int countdown;
	u8 kind, place, value;
} plans[PLANS];

static int plan_count;

static const u32 senses[] = {
	SNA_SENSE_ERROR_FOLLOWS, SNA_SENSE_ABEND_PROG, SNA_SENSE_ABEND_SVC, SNA_SENSE_ABEND_TIMER,
	SNA_SENSE_PROG_ERROR, SNA_SENSE_PROG_ERROR | SNA_SENSE_TRUNCATED, SNA_SENSE_SVC_ERROR,
	SNA_SENSE_BACKOUT, SNA_SENSE_BACKOUT_RESYNC, SNA_SENSE_SECURITY, SNA_SENSE_TP_RETRY,
	SNA_SENSE_TP_UNKNOWN, SNA_SENSE_SESSION_LIMIT, SNA_SENSE_BID_LOST, SNA_SENSE_RTR_FOLLOWS,
	SNA_SENSE_RTR_DECLINED, SNA_SENSE_BIS_SENT, SNA_SENSE_BAD_PARAMETER, SNA_SENSE_UNKNOWN_LU,
	0,
};

static size_t put_sense(u8 *to, u8 choice)
{
	u32 sense = senses[choice % ARRAY_SIZE(senses)];

	sna_ll_encode(to, sense >> 16);
	sna_ll_encode(to + 2, sense & U16_MAX);
	return SNA_SENSE_LEN;
}

/* Returns the new length. */
static size_t change(const struct plan *plan, u8 *bytes, size_t len, size_t room)
{
	size_t at = len ? plan->place % len : 0, more = min_t(size_t, plan->value % 32, room - len);

	switch (plan->kind % 8) {
	case 0:
		bytes[at] = plan->value;
		return len;
	case 1:
		bytes[at] ^= BIT(plan->value % 8);
		return len;
	case 2:
		bytes[at] += plan->value % 8 - 4;
		return len;
	case 3:
		return at;
	case 4:
		memmove(bytes + at + more, bytes + at, len - at);
		memset(bytes + at, plan->kind & 0x08 ? 0 : 0xc1, more);
		return len + more;
	case 5:
		more = min(more, len - at);
		memmove(bytes + at, bytes + at + more, len - at - more);
		return len - more;
	case 6:
		if (at + SNA_SENSE_LEN <= len)
			put_sense(bytes + at, plan->value);
		return len;
	default:
		bytes[SNA_TH_LEN + plan->place % SNA_RH_LEN] ^= BIT(plan->value % 8);
		return len;
	}
}

static bool count_down(void)
{
	bool is_due = false;

	for (int i = 0; i < plan_count; i++)
		is_due |= !--plans[i].countdown;
	return is_due;
}

static size_t follow_plans(u8 *bytes, size_t len, size_t room)
{
	note_tampering();
	for (int i = 0; i < plan_count; i++)
		if (!plans[i].countdown)
			len = change(&plans[i], bytes, len, room);
	return len;
}

static size_t change_xid(u8 *xid, size_t len, size_t room)
{
	return count_down() ? follow_plans(xid, len, room) : len;
}

static void inject(int to, const u8 *bytes, size_t len)
{
	note_tampering();
	trace("  %c gets", 'A' + to);
	trace_bytes(bytes, len);
	wire_inject(to, frame_new(bytes, len));
}

/* Otherwise one frame too many or too few would end the session, and with it all else. */
static void renumber(int to, struct sk_buff *skb)
{
	const struct sna_session *session;
	struct sna_th th;

	MUST(sna_th_decode(&th, skb->data, skb->len));
	session = session_at(to, th.address);
	if (session && !th.expedited &&
	    (th.not_first || !(sna_rh_decode(skb->data + SNA_TH_LEN) & SNA_RH_RESPONSE)))
		sna_ll_encode(skb->data + SNF_OFFSET, (u16)(session->rx.snf + 1));
}

static void inject_in_segments(int to, u8 *bytes, size_t len, size_t cut)
{
	*bytes &= ~SNA_TH_LAST;
	inject(to, bytes, SNA_TH_LEN + cut);
	*bytes ^= SNA_TH_FIRST | SNA_TH_LAST;
	inject(to, memmove(bytes + cut, bytes, SNA_TH_LEN), len - cut);
}

/* Returns true if something else has arrived in the frame's place. */
static bool change_frame(int to, struct sk_buff *skb)
{
	static u8 bytes[U16_MAX];
	const struct plan *plan = plans;
	size_t len;

	renumber(to, skb);
	if (!count_down())
		return false;
	while (plan->countdown)
		plan++;
	memcpy(bytes, skb->data, skb->len);
	switch (plan->kind) {
	case 0xe8 ... 0xef:
		note_tampering();
		return true;
	case 0xf0 ... 0xf7:
		inject(to, bytes, skb->len);
		renumber(to, skb);
		return false;
	case 0xf8 ... 0xff:
		inject_in_segments(to, bytes, skb->len, plan->place % (skb->len - SNA_TH_LEN + 1));
		return true;
	default:
		len = follow_plans(bytes, skb->len, sizeof(bytes));
		inject(to, bytes, len);
		return true;
	}
}

static void intervene(void)
{
	if (!on_frame)
		plan_count = 0;
	on_frame = change_frame;
	on_xid = change_xid;
}

static void plan_change(void)
{
	struct plan plan = { .countdown = byte(in) % 16 + 1 };

	plan.kind = byte(in);
	plan.place = byte(in);
	plan.value = byte(in);
	intervene();
	for (int i = 0; i < plan_count; i++) {
		if (plans[i].countdown <= 0) {
			plans[i] = plan;
			return;
		}
	}
	if (plan_count < PLANS)
		plans[plan_count++] = plan;
}

/* An FMD request is made of a few of these. */
static size_t put_piece(u8 *to, u8 choice)
{
	static const u8 attach[] = {
		0x0d, 0x05, 0x02, 0xff, 0x00, 0x03, 0xd1, 0x00, 0x00, 0x01, 0xe3, 0x00, 0x00,
	};
	static const u16 ids[] = { SNA_GDS_DATA, 0x12e1, 0x12f5, 0x12f1, 0x1210, 0x12f2 };
	size_t len = choice / 8 % 16;
	u8 value = byte(in);

	switch (choice % 8) {
	case 0:
		return 0;
	case 1:
		memcpy(to, attach, sizeof(attach));
		to[6] = 0xd0 | (value & 0x03);
		to[8] = value & 0xfc;
		return sizeof(attach);
	case 2:
		return sna_error_encode(to, senses[value % ARRAY_SIZE(senses)], len);
	case 3:
		return sna_ps_encode(to, &(struct sna_ps){
			SNA_PS_PREPARE + value % 5, value / 5 % 3, value & 0x80 });
	case 4 ... 5:
		sna_ll_encode(to, (SNA_GDS_HEADER_LEN + len) | (value >= 0xe0 ? 0x8000 : 0));
		sna_ll_encode(to + SNA_LL_LEN, ids[choice & 1 ? value % ARRAY_SIZE(ids) : 0]);
		memset(to + SNA_GDS_HEADER_LEN, 0, len);
		return SNA_GDS_HEADER_LEN + len;
	default:
		*to = value;
		take_bytes(to + 1, len);
		return 1 + len;
	}
}

/* Unless the input says otherwise, its indicators fit the session's state. */
static size_t put_request(u8 *ru, u32 *rh, const struct sna_session *session)
{
	u8 choice = byte(in);
	size_t len = 0;

	*rh = sna_rh_for_chain_end(choice % 16 > SNA_CHAIN_KEEP ? SNA_CHAIN_OPEN : choice % 16);
	if (session->rx.end != SNA_CHAIN_OPEN)
		*rh |= SNA_RH_BC | (session->flow == SNA_FLOW_IDLE ? SNA_RH_BB : 0);
	if (session->rx.window.size && !session->rx.window.left)
		*rh |= SNA_RH_PI;
	for (int i = 0; i <= choice / 16 % 3; i++) {
		u8 piece = byte(in);

		if (!i && (piece % 8 == 1 || piece % 8 == 2))
			*rh |= SNA_RH_FI;
		len += put_piece(ru + len, piece);
	}
	return len;
}

static size_t put_command(u8 *ru, u32 *rh, bool *expedited)
{
	static const struct command {
		u32 rh;
		bool expedited;
		u8 len, ru[8];
	} commands[] = {
		{ SNA_RH_BID, false, 5, { SNA_RU_LUSTAT, 0, 6 } },
		{ SNA_RH_DFC | SNA_RH_COMMAND | SNA_RH_CEB, false, 5, { SNA_RU_LUSTAT, 0, 6 } },
		{ SNA_RH_RTR, false, 1, { SNA_RU_RTR } },
		{ SNA_RH_BIS, false, 1, { SNA_RU_BIS } },
		{ SNA_RH_BIS_REPLY, false, 1, { SNA_RU_BIS } },
		{ SNA_RH_DFC | SNA_RH_COMMAND, true, 5, { SNA_RU_SIGNAL, 0, 1, 0, 1 } },
		{ SNA_RH_DFC | SNA_RH_COMMAND, true, 5, { SNA_RU_EXPEDITED, 0, 0, 3, 1 } },
		{ SNA_RH_SC | SNA_RH_COMMAND, true, 2, { SNA_RU_UNBIND, 1 } },
		{ SNA_RH_SC | SNA_RH_COMMAND, true, 6, { SNA_RU_UNBIND, 0xfe, 0x08, 0x64 } },
		{ SNA_RH_SC | SNA_RH_COMMAND, true, 1, { SNA_RU_ACTLU } },
		{ SNA_RH_PACING_RESPONSE, false, 0 },
		{ SNA_RH_PACING_RESPONSE, true, SNA_IPM_LEN, { 0x00, 0, 1 } },
		{ SNA_RH_PACING_RESPONSE, true, SNA_IPM_LEN, { 0x60, 0, 0 } },
		{ SNA_RH_PACING_RESPONSE, true, SNA_IPM_LEN, { 0x40, 0x7f, 0xff } },
	};
	const struct command *command = &PICK(in, commands);

	*rh = command->rh;
	*expedited = command->expedited;
	memcpy(ru, command->ru, command->len);
	return command->len;
}

static size_t put_response(u8 *ru, u32 *rh)
{
	static const u8 codes[] = { SNA_RU_LUSTAT, SNA_RU_RTR, SNA_RU_BIS, SNA_RU_SIGNAL };
	u8 choice = byte(in);
	u32 request = SNA_RH_DR1 | (choice & 0x04 ? SNA_RH_DFC | SNA_RH_FI : SNA_RH_DR2);
	u32 sense = choice & 0x08 ? PICK(in, senses) : 0;

	*rh = sna_rh_for_response(request, sense);
	return sna_response_encode(ru, request, codes[choice % 4], sense);
}

/* The frame has the address of a session, and mostly the number that the session expects. */
static void forge_frame(void)
{
	u8 choice = byte(in), frame[FRAME_MAX], *ru = frame + HEADERS_LEN;
	int to = choice >> 7;
	struct sna_session *session = session_choose(to, choice);
	struct sna_th th = {};
	size_t len;
	u32 rh;

	if (!session)
		return;
	if (choice & 0x04)
		len = put_request(ru, &rh, session);
	else
		len = choice & 0x08 ? put_response(ru, &rh) : put_command(ru, &rh, &th.expedited);
	if ((choice & 0x70) == 0x70)
		rh ^= BIT(byte(in) % (8 * SNA_RH_LEN));
	th.address = sna_address_reverse(session->path.key);
	if (th.expedited || rh & SNA_RH_RESPONSE)
		th.snf = session->bid ? session->bid_snf : session->bracket;
	else
		th.snf = session->rx.snf + 1;
	th.snf += (choice & 0x70) == 0x60;
	sna_session_put(session);

	sna_th_encode(frame, &th);
	sna_rh_encode(frame + SNA_TH_LEN, rh);
	intervene();
	inject(to, frame, HEADERS_LEN + len);
}

static void send_any_bytes(void)
{
	u8 choice = byte(in), frame[64];

	take_bytes(frame, choice % sizeof(frame));
	intervene();
	inject(choice >> 7, frame, choice % sizeof(frame));
}

const struct step steps[] = {
	STEP(start_conversation, 8),
	STEP(plan_change, 10),
	STEP(forge_frame, 12),
	STEP(send_any_bytes, 1),
	STEP(proceed, 5),
	STEP(transfer, 3),
	STEP(exchange, 3),
	STEP(send_data, 2),
	STEP(receive_data, 2),
	STEP(expedite, 1),
	STEP(shut_down, 1),
	STEP(close_file, 2),
	STEP(accept_conversation, 1),
	STEP(tune_socket, 1),
	STEP(poll_socket, 1),
	STEP(let_time_pass, 2),
	STEP(deliver_frame, 1),
	STEP(restart_link, 1),
	STEP(congest_link, 1),
	STEP(change_mode, 1),
	STEP(change_partner, 1),
	STEP(change_tp, 1),
	STEP(manage_attach, 1),
	STEP(end_session, 1),
	STEP(fail_allocations, 1),
	{}
};
