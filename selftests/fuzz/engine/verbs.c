// SPDX-License-Identifier: GPL-2.0
/* The verbs of programs that mean well. They take conversations into their deeper states. */
#include "engine.h"

static const struct sna_verb verbs[] = {
	{ SNA_VERB_CONFIRMED },
	{ SNA_VERB_SYNCPT, SNA_SYNCPT_COMMIT },
	{ SNA_VERB_SYNCPT, SNA_SYNCPT_FORGET },
	{ SNA_VERB_SYNCPT, SNA_SYNCPT_PREPARE },
	{ SNA_VERB_SYNCPT, SNA_SYNCPT_VOTE },
	{ SNA_VERB_CONFIRM },
	{ SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_SYNC_LEVEL },
	{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_SYNC_LEVEL },
	{ SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH },
	{ SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_CONFIRM, SNA_VERB_F_LONG_LOCKS },
	{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH },
	{ SNA_VERB_FLUSH },
	{ SNA_VERB_SEND_ERROR, SNA_ERROR_PROG },
	{ SNA_VERB_SEND_ERROR, SNA_ERROR_SVC, SNA_VERB_F_SEND_SIDE },
	{ SNA_VERB_SYNCPT, SNA_SYNCPT_BACKOUT },
	{ SNA_VERB_SYNCPT, SNA_SYNCPT_FORGET_MIXED },
	{ SNA_VERB_REQUEST_TO_SEND },
	{ SNA_VERB_TEST_REQUEST_TO_SEND },
	{ SNA_VERB_WAIT },
	{ SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG },
	{ SNA_VERB_REFUSE, SNA_REFUSE_NO_RETRY },
};

static int hurry(const struct call *call)
{
	return call->blocks ? 0 : MSG_DONTWAIT;
}

/* The longest cross the limits of a GDS segment and of a batch. They are slow, and so are rare. */
size_t choose_length(void)
{
	static const size_t usual[] = { 4, 9, 40, 0, 1, 2, 5, 12, 100, 249, 252, 300, 513, 1100 };
	static const size_t rare[] = { 5000, SNA_LL_MAX, SNA_LL_MAX + 1, SZ_64K + 9 };
	u8 choice = byte(in);

	return choice == U8_MAX ? PICK(in, rare) : usual[choice % ARRAY_SIZE(usual)];
}

/* @msg has the length of the data, which starts with @head and is otherwise the judge's. */
int send_message(struct call *call, struct msghdr msg, const u8 *head, size_t head_len)
{
	size_t len = msg.msg_iter.count;
	bool is_oob = msg.msg_flags & MSG_OOB;
	struct sna_verb verb = {};
	struct msghdr copy;
	int result;

	if (msg.msg_controllen)
		memcpy(&verb, msg.msg_control->data, sizeof(verb));
	if (verb.verb == SNA_VERB_DEALLOCATE ? verb.type < SNA_DEALLOC_ABEND_PROG :
					       msg.msg_flags & MSG_FIN)
		note_stated_end(call->file);
	if (verb.verb == SNA_VERB_SEND_ERROR ||
	    (verb.verb == SNA_VERB_SYNCPT && verb.type == SNA_SYNCPT_BACKOUT))
		note_data_in_doubt(call->file);

	msg.msg_iter.next = is_oob ? memset(call->room, 1, len) : judge_begin_send(call->file, len);
	memcpy(msg.msg_iter.next, head, min(head_len, len));
	if (call->hole)
		current->unmapped = msg.msg_iter.next + call->hole - 1;
	msg.msg_flags |= hurry(call);
	trace("  verb %u type %u, %zu bytes, flags %#x\n", verb.verb, verb.type, len,
	      msg.msg_flags);
	result = RESTARTING(call, (copy = msg, sna_sendmsg(&call->file->sock, &copy, len)));
	MUST(result <= (long)len);
	if (!is_oob)
		judge_end_send(call->file, len, result);
	return result;
}

/* @msg has the length of the room for data. */
int receive_message(struct call *call, struct msghdr msg, int flags)
{
	size_t len = msg.msg_iter.count;
	struct sna_result result = {};
	struct msghdr copy;
	int got;

	msg.msg_iter.next = call->room;
	if (call->hole)
		current->unmapped = call->room + call->hole - 1;
	flags |= hurry(call);
	if (!(flags & MSG_OOB))
		judge_begin_receive(call->file);
	trace("  receive %zu bytes, flags %#x\n", len, flags);
	got = RESTARTING(call, (copy = msg, sna_recvmsg(&call->file->sock, &copy, len, flags)));
	MUST(got <= (long)len);
	if (flags & MSG_OOB)
		return got;

	if (msg.msg_control)
		memcpy(&result, msg.msg_control->data, sizeof(result));
	trace("  code %u, state %u, status %u\n", result.rc, result.state, result.status);
	judge_end_receive(call->file, call->room, got, copy.msg_flags & MSG_EOR, flags & MSG_PEEK);
	/* Only an exact program is given a result, and each has a state. */
	if (result.state ? result.rc == SNA_RC_DEALLOCATED_NORMAL : !got && len)
		judge_normal_end(call->file, flags & MSG_PEEK);
	return got;
}

static void issue_with(struct call *call, struct sna_verb verb, int flags, const u8 *head,
		       size_t head_len, size_t len)
{
	struct cmsghdr control = { CMSG_LEN(sizeof(verb)), SOL_SNA, SNA_CMSG_VERB };
	struct sna_result result;

	verb.result = (uintptr_t)&result;
	memcpy(control.data, &verb, sizeof(verb));
	send_message(call, (struct msghdr){ { .count = len }, &control, sizeof(control), flags },
		     head, head_len);
}

static void issue(struct call *call, struct sna_verb verb, size_t len, int flags)
{
	const struct sna_conv *conv = conv_of(call->file);
	u8 ll[SNA_LL_LEN];

	/* A basic record that is one byte longer than the data is left unfinished. */
	sna_ll_encode(ll, min(len, SNA_LL_MAX) + (len == 5));
	if (len && !sna_conv_is_mapped(conv) && conv->tx.cursor.left)
		len = conv->tx.cursor.left;
	issue_with(call, verb, flags, ll, sna_conv_is_mapped(conv) ? 0 : sizeof(ll), len);
}

void make_flush(struct call *call)
{
	issue(call, (struct sna_verb){ SNA_VERB_FLUSH }, 0, 0);
}

static void receive(struct call *call, size_t len, int flags)
{
	struct cmsghdr control = {};

	receive_message(call, (struct msghdr){ { .count = len }, &control, sizeof(control) },
			flags);
}

static void send_header(struct call *call, u8 choice)
{
	const struct sna_ps ps = { SNA_PS_PREPARE + choice % 5, choice % 3 };
	u8 header[SNA_PS_OWN_MAX];
	size_t len = sna_ps_encode(header, &ps);

	issue_with(call, (struct sna_verb){ .flags = SNA_VERB_F_PS_HEADER }, 0, header, len, len);
}

static bool is_allowed(const struct sna_conv *conv, const struct sna_verb *verb)
{
	struct sna_order order;

	return !sna_conv_resolve(conv, verb, &order) &&
	       (order.op == SNA_OP_NONE ? conv->pending : !sna_conv_check(conv, order.op));
}

/* Random verbs would nearly all be refused, so this takes the next one that the state allows. */
static void make_progress(struct call *call)
{
	const struct sna_conv *conv = conv_of(call->file);
	u8 choice = byte(in);

	if (!(choice & 0x80) && !sna_conv_check(conv, SNA_OP_RECEIVE_IMMEDIATE)) {
		receive(call, DATA_MAX, 0);
		return;
	}
	if (choice & 0x40 && sna_conv_is_raw(conv)) {
		send_header(call, choice);
		return;
	}
	choice %= 32;
	for (int i = choice < ARRAY_SIZE(verbs) ? choice : 0; i < ARRAY_SIZE(verbs); i++) {
		if (is_allowed(conv, &verbs[i])) {
			issue(call, verbs[i], 0, 0);
			return;
		}
	}
	receive(call, DATA_MAX, 0);
}

void proceed(void)
{
	call_with(make_progress);
}

/* The two newest sockets, which are usually partners, take turns. */
void exchange(void)
{
	for (int turn = 0; turn < 4; turn++) {
		struct open_file *file = file_of_age(turn % 2);

		if (file)
			call_as_user(file, make_progress, false);
		settle();
	}
}

static void make_send(struct call *call)
{
	static const int flags[] = { 0, 0, 0, MSG_MORE, MSG_MORE, MSG_FIN };
	u8 choice = byte(in);
	struct sna_verb verb = choice & 0x80 ? verbs[choice % ARRAY_SIZE(verbs)] :
					       (struct sna_verb){};

	issue(call, verb, choose_length(), verb.verb ? 0 : flags[choice % ARRAY_SIZE(flags)]);
}

void send_data(void)
{
	call_with(make_send);
}

static void make_receive(struct call *call)
{
	u8 choice = byte(in);

	receive(call, choice & 1 ? choose_length() : DATA_MAX, choice >= 0xe0 ? MSG_PEEK : 0);
}

void receive_data(void)
{
	call_with(make_receive);
}

/* Of the two newest sockets, one that may send does so, and the other receives. */
void transfer(void)
{
	struct open_file *from = file_of_age(1), *to = file_of_age(0);

	if (!from)
		return;
	if (sna_conv_check(conv_of(from), SNA_OP_SEND_DATA))
		swap(from, to);
	call_as_user(from, make_send, false);
	settle();
	if (to->holders)
		call_as_user(to, make_receive, false);
}

static void make_expedited(struct call *call)
{
	u8 choice = byte(in);
	struct msghdr msg = { { .count = choice / 2 } };

	if (choice & 1) {
		receive_message(call, msg, MSG_OOB | (choice & 2 ? MSG_PEEK : 0));
	} else {
		msg.msg_flags = MSG_OOB;
		send_message(call, msg, NULL, 0);
	}
}

void expedite(void)
{
	call_with(make_expedited);
}

static void make_shutdown(struct call *call)
{
	static const int ways[] = { SHUT_RDWR, SHUT_WR, SHUT_RDWR, SHUT_WR, SHUT_RD, -1 };
	int how = PICK(in, ways);

	if (how == SHUT_RDWR || conv_of(call->file)->duplex)
		note_stated_end(call->file);
	RESTARTING(call, sna_shutdown(&call->file->sock, how));
}

void shut_down(void)
{
	call_with(make_shutdown);
}
