// SPDX-License-Identifier: GPL-2.0
/* The verbs, and the states in which each is allowed. */
#include <linux/nospec.h>
#include <linux/slab.h>
#include <net/sock.h>

#include "conv/conv.h"
#include "netlink/event.h"

#define IN(state)	BIT(SNA_STATE_##state)
#define SENDING		(IN(SEND) | IN(SEND_PENDING))
#define CONFIRMING	(IN(CONFIRM) | IN(CONFIRM_SEND) | IN(CONFIRM_DEALLOCATE))
#define DEFERRING	(IN(DEFER_RECEIVE) | IN(DEFER_DEALLOCATE))
#define SYNCING		(IN(SYNCPT) | IN(SYNCPT_SEND) | IN(SYNCPT_DEALLOCATE))
#define DUPLEX_OUT	(IN(SEND_RECEIVE) | IN(SEND_ONLY))
#define DUPLEX_IN	(IN(SEND_RECEIVE) | IN(RECEIVE_ONLY))
#define CONVERSING	(SENDING | CONFIRMING | SYNCING | IN(RECEIVE))
#define ALLOCATED	(CONVERSING | DEFERRING | IN(PREPARED) | DUPLEX_OUT | DUPLEX_IN)

#define AT(phase)	BIT(SNA_PHASE_##phase)
#define UNDECIDED	(AT(NONE) | AT(ASKED) | AT(PREPARING) | AT(VOTED))

#define BOUNDARY	BIT(0)	/* not inside a record */
#define HEARS		BIT(1)	/* with the turn, it reports the partner's error or end */
#define QUEUES		BIT(2)	/* and it needs room in the send buffer */
#define WAITS		BIT(3)	/* for a confirmation */
#define HALF		BIT(4)	/* not in full duplex */
#define ENDS		BIT(5)	/* which only a commit may do to a protected conversation */
#define STEP		BIT(6)	/* of a sync point */
#define CONFIRMS	(BOUNDARY | HEARS | WAITS)

static const struct sna_rule {
	u32 states;
	u8 flags;
	u8 chain_end;
	u8 next_state;
	u8 phases;		/* 0 for only outside a sync point */
} rules[] = {
	[SNA_OP_ALLOCATE]	= { IN(INITIALIZE) },
	[SNA_OP_SEND_DATA]	= { SENDING | DUPLEX_OUT, HEARS | QUEUES },
	[SNA_OP_FLUSH]		= { SENDING | IN(DEFER_RECEIVE) | DUPLEX_OUT, 0, SNA_CHAIN_OPEN,
				    SNA_STATE_SEND },
	[SNA_OP_CONFIRM]	= { SENDING | IN(DEFER_RECEIVE), CONFIRMS, SNA_CHAIN_CONFIRM,
				    SNA_STATE_SEND },
	[SNA_OP_CONFIRMED]	= { CONFIRMING },
	[SNA_OP_TURN]		= { SENDING, BOUNDARY | HALF, SNA_CHAIN_TURN, SNA_STATE_RECEIVE },
	[SNA_OP_TURN_CONFIRM]	= { SENDING, CONFIRMS, SNA_CHAIN_CONFIRM_TURN, SNA_STATE_RECEIVE },
	[SNA_OP_TURN_CONFIRM_LONG] = {
				    SENDING, CONFIRMS, SNA_CHAIN_CONFIRM_TURN_LONG,
				    SNA_STATE_RECEIVE },
	[SNA_OP_END]		= { SENDING | DUPLEX_OUT, BOUNDARY | ENDS, SNA_CHAIN_END },
	[SNA_OP_END_CONFIRM]	= { SENDING, CONFIRMS | ENDS, SNA_CHAIN_CONFIRM_END,
				    SNA_STATE_RESET },
	[SNA_OP_ABEND]		= { ALLOCATED | IN(INITIALIZE), .phases = U8_MAX },
	[SNA_OP_REFUSE]		= { ALLOCATED, .phases = UNDECIDED },
	[SNA_OP_SEND_ERROR]	= { CONVERSING | DUPLEX_OUT, HEARS | QUEUES, .phases = UNDECIDED },
	[SNA_OP_REQUEST_TO_SEND] = { CONVERSING | IN(PREPARED), HALF, .phases = UNDECIDED },
	[SNA_OP_TEST_REQUEST_TO_SEND] = { SENDING | DEFERRING | IN(RECEIVE), HALF },
	[SNA_OP_RECEIVE]	= { SENDING | IN(RECEIVE) | IN(PREPARED), BOUNDARY, SNA_CHAIN_TURN,
				    SNA_STATE_RECEIVE, AT(NONE) | AT(PREPARING) },
	[SNA_OP_RECEIVE_IMMEDIATE] = { IN(RECEIVE) | IN(PREPARED) | DUPLEX_IN,
				    .phases = AT(NONE) | AT(PREPARING) },
	[SNA_OP_DEFER_TURN]	= { SENDING, BOUNDARY, .next_state = SNA_STATE_DEFER_RECEIVE },
	[SNA_OP_DEFER_END]	= { SENDING, BOUNDARY, .next_state = SNA_STATE_DEFER_DEALLOCATE },
	[SNA_OP_PREPARE]	= { SENDING | DEFERRING, STEP | BOUNDARY | HEARS },
	[SNA_OP_VOTE]		= { SENDING | DEFERRING | SYNCING, STEP | BOUNDARY | HEARS,
				    .phases = AT(NONE) | AT(ASKED) },
	[SNA_OP_COMMIT]		= { SYNCING | IN(PREPARED), STEP, .phases = AT(VOTED) },
	[SNA_OP_FORGET]		= { SYNCING | IN(PREPARED), STEP, .phases = AT(COMMITTED) },
	[SNA_OP_FORGET_MIXED]	= { SYNCING | IN(PREPARED), STEP, .phases = AT(COMMITTED) },
	[SNA_OP_BACKOUT]	= { ALLOCATED, STEP, .phases = UNDECIDED | AT(BACKOUT) },
};

/* What each type of a verb does at sync level none, at confirm, and if protected */
struct sna_form {
	enum sna_op op, op_confirm, op_protected;
	u32 sense;
};

#define DATA		(SNA_VERB_F_DATA | SNA_VERB_F_PS_HEADER)

#define FORMS(_flags, ...) {							\
	.flags = (_flags),							\
	.types = sizeof((struct sna_form []){ __VA_ARGS__ }) / sizeof(struct sna_form), \
	.forms = (const struct sna_form []){ __VA_ARGS__ },			\
}

#define REFUSAL(type, code) \
	[type] = { SNA_OP_REFUSE, .sense = (code) }

static const struct {
	u32 flags;
	size_t types;
	const struct sna_form *forms;
} verbs[] = {
	[SNA_VERB_SEND_DATA] = FORMS(DATA, { SNA_OP_FLUSH }),
	[SNA_VERB_FLUSH] = FORMS(DATA, { SNA_OP_FLUSH }),
	[SNA_VERB_CONFIRM] = FORMS(DATA, { SNA_OP_CONFIRM }),
	[SNA_VERB_CONFIRMED] = FORMS(0, { SNA_OP_CONFIRMED }),
	[SNA_VERB_PREPARE_TO_RECEIVE] = FORMS(DATA | SNA_VERB_F_LONG_LOCKS,
		[SNA_PREPARE_SYNC_LEVEL]  = { SNA_OP_TURN, SNA_OP_TURN_CONFIRM, SNA_OP_DEFER_TURN },
		[SNA_PREPARE_FLUSH]	  = { SNA_OP_TURN },
		[SNA_PREPARE_CONFIRM]	  = { SNA_OP_TURN_CONFIRM }),
	[SNA_VERB_DEALLOCATE] = FORMS(DATA,
		[SNA_DEALLOC_SYNC_LEVEL]  = { SNA_OP_END, SNA_OP_END_CONFIRM, SNA_OP_DEFER_END },
		[SNA_DEALLOC_FLUSH]	  = { SNA_OP_END },
		[SNA_DEALLOC_CONFIRM]	  = { SNA_OP_END_CONFIRM },
		[SNA_DEALLOC_ABEND_PROG]  = { SNA_OP_ABEND, .sense = SNA_SENSE_ABEND_PROG },
		[SNA_DEALLOC_ABEND_SVC]	  = { SNA_OP_ABEND, .sense = SNA_SENSE_ABEND_SVC },
		[SNA_DEALLOC_ABEND_TIMER] = { SNA_OP_ABEND, .sense = SNA_SENSE_ABEND_TIMER }),
	[SNA_VERB_SEND_ERROR] = FORMS(DATA | SNA_VERB_F_SEND_SIDE,
		[SNA_ERROR_PROG]	  = { SNA_OP_SEND_ERROR, .sense = SNA_SENSE_PROG_ERROR },
		[SNA_ERROR_SVC]		  = { SNA_OP_SEND_ERROR, .sense = SNA_SENSE_SVC_ERROR },
		[SNA_ERROR_BACKOUT]	  = { SNA_OP_SEND_ERROR, .sense = SNA_SENSE_BACKOUT },
		[SNA_ERROR_BACKOUT_RESYNC] = { SNA_OP_SEND_ERROR,
					       .sense = SNA_SENSE_BACKOUT_RESYNC }),
	[SNA_VERB_REQUEST_TO_SEND] = FORMS(0, { SNA_OP_REQUEST_TO_SEND }),
	[SNA_VERB_TEST_REQUEST_TO_SEND] = FORMS(0, { SNA_OP_TEST_REQUEST_TO_SEND }),
	[SNA_VERB_WAIT] = FORMS(0, { SNA_OP_NONE }),
	[SNA_VERB_REFUSE] = FORMS(0, SNA_REFUSALS(REFUSAL)),
	[SNA_VERB_SYNCPT] = FORMS(0,
		[SNA_SYNCPT_PREPARE]	  = { SNA_OP_PREPARE },
		[SNA_SYNCPT_VOTE]	  = { SNA_OP_VOTE },
		[SNA_SYNCPT_COMMIT]	  = { SNA_OP_COMMIT },
		[SNA_SYNCPT_FORGET]	  = { SNA_OP_FORGET },
		[SNA_SYNCPT_FORGET_MIXED] = { SNA_OP_FORGET_MIXED },
		[SNA_SYNCPT_BACKOUT]	  = { SNA_OP_BACKOUT }),
};

static bool sna_order_is_backout(const struct sna_order *order)
{
	return sna_sense_code(order->sense) == SNA_SENSE_BACKOUT;
}

/* Does this kind of conversation have such an order? */
static bool sna_conv_offers(const struct sna_conv *conv, const struct sna_order *order)
{
	u8 flags = rules[order->op].flags;

	if ((order->ps_header || sna_order_is_backout(order)) && !sna_conv_is_raw(conv))
		return false;
	if (conv->sync_level == SNA_SYNC_NONE)
		return !(flags & (WAITS | STEP | (conv->duplex ? HALF : 0)));
	if (sna_conv_is_protected(conv))
		return !(flags & (ENDS | (conv->options.exact ? 0 : STEP)));
	return !(flags & STEP);
}

/* Turn a program's verb into an order, or fail the parameter check. */
int sna_conv_resolve(const struct sna_conv *conv, const struct sna_verb *verb,
		     struct sna_order *order)
{
	const struct sna_form *form;
	size_t index, type;

	if (verb->verb >= ARRAY_SIZE(verbs))
		return SNA_RC_PARAMETER_CHECK;
	index = array_index_nospec(verb->verb, ARRAY_SIZE(verbs));
	if (verb->type >= verbs[index].types || (verb->flags & ~verbs[index].flags))
		return SNA_RC_PARAMETER_CHECK;
	type = array_index_nospec(verb->type, verbs[index].types);
	form = &verbs[index].forms[type];

	order->op = conv->sync_level && form->op_confirm ? form->op_confirm : form->op;
	if (form->op_protected && sna_conv_is_protected(conv))
		order->op = form->op_protected;
	order->sense = form->sense;
	order->send_side = verb->flags & SNA_VERB_F_SEND_SIDE;
	order->ps_header = verb->flags & SNA_VERB_F_PS_HEADER;
	if (order->ps_header && !(verb->flags & SNA_VERB_F_DATA))
		return SNA_RC_PARAMETER_CHECK;
	if (order->op == SNA_OP_TURN_CONFIRM && (verb->flags & SNA_VERB_F_LONG_LOCKS))
		order->op = SNA_OP_TURN_CONFIRM_LONG;

	/* Before Allocate the sync level is not settled, and the state check applies. */
	if (!sna_conv_offers(conv, order) && conv->state != SNA_STATE_INITIALIZE)
		return SNA_RC_PARAMETER_CHECK;
	return SNA_RC_OK;
}

bool sna_op_needs_boundary(enum sna_op op)
{
	return rules[op].flags & BOUNDARY;
}

enum sna_chain_end sna_op_chain_end(enum sna_op op)
{
	return rules[op].chain_end;
}

/* The state check. In Reset, the end is the answer. */
int sna_conv_check(const struct sna_conv *conv, enum sna_op op)
{
	if (conv->state == SNA_STATE_RESET)
		return conv->end_rc;
	if (!(rules[op].states & BIT(conv->state)) || (op == SNA_OP_REFUSE && !conv->refusable))
		return SNA_RC_STATE_CHECK;
	if (!((rules[op].phases ?: AT(NONE)) & BIT(conv->unit.phase)))
		return SNA_RC_STATE_CHECK;
	if (sna_op_needs_boundary(op) && !sna_cursor_at_boundary(&conv->tx.cursor))
		return SNA_RC_STATE_CHECK;
	return SNA_RC_OK;
}

/* With the turn: would Send_Data return, with whatever result? */
bool sna_conv_can_send(const struct sna_conv *conv)
{
	if (conv->end_rc || conv->tx.refused)
		return conv->end_rc || conv->rx.errors || conv->tx.cut_rc;
	return conv->is_service || conv->session->tx.paced_size < READ_ONCE(conv->sk->sk_sndbuf);
}

/* The state check, and then anything from the partner that the verb must report. */
int sna_conv_admit(struct sna_conv *conv, enum sna_op op)
{
	int rc = sna_conv_check(conv, op);

	if (rc)
		return rc;
	if (conv->duplex && op != SNA_OP_ABEND && op != SNA_OP_REFUSE)
		rc = sna_duplex_admit(conv);
	else if (!(rules[op].flags & HEARS) || !sna_conv_has_turn(conv))
		return SNA_RC_OK;
	else if (conv->rx.errors || conv->end_rc)
		rc = sna_conv_take_rc(conv);
	if (rc)
		return rc;
	if (conv->tx.refused || ((rules[op].flags & QUEUES) && !sna_conv_can_send(conv)))
		return -EAGAIN;
	return SNA_RC_OK;
}

static void sna_conv_flush(struct sna_conv *conv, enum sna_op op)
{
	const struct sna_rule *rule;

	if (conv->duplex) {
		sna_conv_push(conv, SNA_CHAIN_OPEN);
		return;
	}
	if (conv->state == SNA_STATE_DEFER_RECEIVE)
		op = op == SNA_OP_FLUSH ? SNA_OP_TURN : SNA_OP_TURN_CONFIRM;
	rule = &rules[op];
	if (rule->next_state == SNA_STATE_RECEIVE) {
		conv->turn_unused = true;
		/* A plain program may never ask, and has now done as requested. */
		if (!conv->options.exact)
			conv->rx.request_to_send = false;
	}
	if (rule->flags & WAITS)
		conv->pending = op;
	else
		sna_conv_set_state(conv, rule->next_state);
	sna_conv_push(conv, rule->chain_end);
}

void sna_conv_on_confirmed(struct sna_conv *conv)
{
	enum sna_op op = conv->pending;

	conv->active_at = jiffies;
	conv->tx.unconfirmed = false;
	if (op == SNA_OP_END_CONFIRM)
		sna_conv_record_end(conv, SNA_END_CONFIRMED, 0, 0);
	if (op == SNA_OP_BACKOUT)
		sna_backout_on_confirmed(conv);
	else if (op)
		sna_conv_complete(conv, SNA_RC_OK, rules[op].next_state);
	else
		sna_conv_advance(conv);
}

static int sna_conv_confirmed(struct sna_conv *conv)
{
	u8 state = conv->state;

	conv->refusable = false;
	if (sna_conv_is_attached(conv))
		sna_session_confirm(conv->session);
	if (state != SNA_STATE_CONFIRM_DEALLOCATE) {
		sna_conv_set_state(conv, state == SNA_STATE_CONFIRM ?
				   SNA_STATE_RECEIVE : SNA_STATE_SEND);
		return SNA_RC_OK;
	}
	/* No later verb could report an end that came while we decided. */
	return sna_conv_take_end(conv) == SNA_RC_DEALLOCATED_NORMAL ? SNA_RC_OK : conv->end_rc;
}

static void sna_conv_report_error(struct sna_conv *conv, u32 sense)
{
	sna_conv_send_error(conv, sense, conv->log, SNA_CHAIN_OPEN);
	if (conv->log)
		sna_notify_error(conv, sense, SNA_CAUSE_PROGRAM, conv->log);
	kfree(conv->log);
	conv->log = NULL;
}

static int sna_conv_error(struct sna_conv *conv, const struct sna_order *order)
{
	bool truncates = !sna_cursor_at_boundary(&conv->tx.cursor) && !sna_order_is_backout(order);

	if (conv->state == SNA_STATE_SEND_PENDING && order->send_side)
		sna_conv_set_state(conv, SNA_STATE_SEND);
	if (conv->state == SNA_STATE_SEND || conv->duplex) {
		sna_conv_report_error(conv, order->sense | (truncates ? SNA_SENSE_TRUNCATED : 0));
		return SNA_RC_OK;
	}
	conv->purging = true;
	if (conv->end_rc)
		return sna_conv_take_end(conv);
	conv->unit.phase = SNA_PHASE_NONE;
	conv->pending = SNA_OP_SEND_ERROR;
	conv->rx.rejects = false;
	conv->due_sense = order->sense;
	sna_conv_purge(conv);
	/* Another thread may be waiting for the rest of a record that has just been purged. */
	sna_conv_changed(conv);
	sna_conv_advance(conv);
	return SNA_RC_OK;
}

/* The program has no part in this, so the turn goes straight back. */
static void sna_conv_send_rejection(struct sna_conv *conv)
{
	bool refused = conv->tx.refused;

	if (!sna_session_seize(conv->session))
		return;
	conv->rx.rejects = false;
	conv->tx.refused = false;
	sna_conv_send_error(conv, SNA_SENSE_SVC_ERROR, NULL, SNA_CHAIN_TURN);
	conv->tx.refused = refused;
}

/* Get the turn for an error of ours, which cuts short the record that was arriving. */
bool sna_conv_seize(struct sna_conv *conv)
{
	if (!sna_session_seize(conv->session))
		return false;
	conv->rx.arrival = (struct sna_cursor){};
	conv->rx.cursor = (struct sna_cursor){};
	conv->tx.refused = false;
	conv->purging = false;
	return true;
}

/* The partner's error is the answer to the pending verb. */
void sna_conv_complete_with_error(struct sna_conv *conv)
{
	u8 rc = sna_conv_take_error(conv);

	sna_conv_complete(conv, rc, conv->state);
}

/* Go on with whatever waits for the partner. Called after each event. */
void sna_conv_advance(struct sna_conv *conv)
{
	if (!sna_conv_is_attached(conv))
		return;
	if (conv->ending) {
		sna_conv_advance_ending(conv);
	} else if (conv->pending == SNA_OP_AWAIT_TURN) {
		sna_conv_await_turn(conv);
	} else if (conv->pending == SNA_OP_SEND_ERROR) {
		if (!sna_conv_seize(conv))
			return;
		sna_conv_complete(conv, SNA_RC_OK, SNA_STATE_SEND);
		sna_conv_report_error(conv, conv->due_sense);
	} else if (sna_conv_awaits_header(conv)) {
		sna_syncpt_advance(conv);
	} else if (conv->pending == SNA_OP_BACKOUT) {
		sna_backout_advance(conv);
	} else if (conv->pending && conv->rx.errors) {
		sna_conv_complete_with_error(conv);
	} else if (conv->rx.rejects && !conv->tx.lent) {
		sna_conv_send_rejection(conv);
	}
}

/* Carry out an order that was admitted. It may be left pending. */
int sna_conv_issue(struct sna_conv *conv, const struct sna_order *order)
{
	switch (order->op) {
	case SNA_OP_RECEIVE:
		if (!sna_conv_is_sending(conv))
			break;
		fallthrough;
	case SNA_OP_FLUSH:
	case SNA_OP_CONFIRM:
	case SNA_OP_TURN:
	case SNA_OP_TURN_CONFIRM:
	case SNA_OP_TURN_CONFIRM_LONG:
	case SNA_OP_END_CONFIRM:
		sna_conv_flush(conv, order->op);
		break;
	case SNA_OP_CONFIRMED:
		return sna_conv_confirmed(conv);
	case SNA_OP_END:
		if (conv->duplex)
			sna_duplex_deallocate(conv);
		else
			sna_conv_finish(conv, SNA_OP_END);
		break;
	case SNA_OP_DEFER_TURN:
	case SNA_OP_DEFER_END:
		sna_conv_set_state(conv, SNA_STATE_SEND);
		sna_conv_set_state(conv, rules[order->op].next_state);
		break;
	case SNA_OP_PREPARE ... SNA_OP_FORGET_MIXED:
		return sna_syncpt_issue(conv, order->op);
	case SNA_OP_BACKOUT:
		return sna_backout_issue(conv);
	case SNA_OP_ABEND:
		sna_conv_abend(conv, order->sense, SNA_CAUSE_PROGRAM);
		break;
	case SNA_OP_REFUSE:
		sna_conv_refuse(conv, order->sense, SNA_CAUSE_PROGRAM);
		break;
	case SNA_OP_SEND_ERROR:
		return sna_conv_error(conv, order);
	case SNA_OP_REQUEST_TO_SEND:
		if (sna_conv_is_attached(conv))
			sna_session_signal(conv->session);
		break;
	default:
		break;
	}
	return SNA_RC_OK;
}
