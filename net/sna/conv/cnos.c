// SPDX-License-Identifier: GPL-2.0
/*
 * The CNOS service TP. Its conversations are ordinary ones, but the node's
 * worker holds them in place of a socket. What they agree is for the pools.
 */
#include <linux/slab.h>
#include <linux/uio.h>

#include "conv/conv.h"

#define SNA_CNOS_TIMEOUT_MS	(30 * MSEC_PER_SEC)

/* Room for a partner that appends something */
#define SNA_CNOS_ROOM		(2 * SNA_CNOS_MAX)

struct sna_exchange {
	struct list_head on_node;
	struct sna_conv *conv;
	struct sna_pool *pool;		/* NULL where we are the target */
	struct sna_cnos request;
};

static void sna_cnos_adopt(struct sna_conv *conv)
{
	conv->is_service = true;
	conv->options.exact = true;
	conv->options.idle_ms = SNA_CNOS_TIMEOUT_MS;
}

static struct sna_exchange *sna_exchange_create(struct sna_conv *conv, gfp_t gfp)
{
	struct sna_exchange *exchange = kzalloc(sizeof(*exchange), gfp);

	if (exchange) {
		exchange->conv = conv;
		sna_cnos_adopt(conv);
	}
	return exchange;
}

/* Under work_lock. The pool hears the outcome in any case. */
void sna_cnos_start(struct sna_pool *pool, const struct sna_cnos *request)
{
	struct sna_conv *conv = sna_conv_create(pool->node, GFP_KERNEL);
	struct sna_exchange *exchange = conv ? sna_exchange_create(conv, GFP_KERNEL) : NULL;
	struct sna_dest dest = { .route = pool->route, .tp = sna_cnos_tp };

	if (!exchange) {
		if (conv)
			sna_conv_put(conv);
		sna_pool_on_reply(pool, request, NULL, SNA_RC_ALLOCATE_RETRY,
				  SNA_SENSE_NO_RESOURCES);
		return;
	}
	exchange->pool = pool;
	exchange->request = *request;
	list_add_tail(&exchange->on_node, &pool->node->exchanges);

	conv->conv_type = SNA_CONV_BASIC;
	dest.route.mode = sna_service_mode;
	sna_conv_lock(conv);
	if (sna_conv_allocate(conv, &dest))
		sna_conv_set_end(conv, SNA_END_UNALLOCATED, SNA_RC_ALLOCATE_RETRY, 0);
	sna_conv_unlock(conv);
}

/* A partner's Attach. Returns the sense code of a refusal, or 0. */
u32 sna_cnos_on_attach(struct sna_conv *conv)
{
	struct sna_exchange *exchange;

	if (sna_conv_is_mapped(conv) || conv->duplex)
		return SNA_SENSE_CONV_TYPE;
	if (conv->sync_level != SNA_SYNC_NONE)
		return SNA_SENSE_SYNC_LEVEL;
	/* One that is over cannot be answered, and would only pile up. */
	if (conv->session->flow == SNA_FLOW_ENDING)
		return SNA_SENSE_TP_NO_RETRY;
	exchange = sna_exchange_create(conv, SNA_GFP_ATOMIC);
	if (!exchange)
		return SNA_SENSE_TP_RETRY;

	refcount_inc(&conv->ref);
	sna_conv_arm(conv);
	spin_lock(&conv->node->lock);
	list_add_tail(&exchange->on_node, &conv->node->attached);
	spin_unlock(&conv->node->lock);
	sna_node_kick(conv->node);
	return 0;
}

static bool sna_cnos_send(struct sna_conv *conv, const struct sna_cnos *cnos, enum sna_op op)
{
	u8 record[SNA_CNOS_MAX];
	struct kvec vec = { .iov_base = record, .iov_len = sna_cnos_encode(record, cnos) };
	const struct sna_order order = { .op = op };
	struct iov_iter from;

	iov_iter_kvec(&from, ITER_SOURCE, &vec, 1, vec.iov_len);
	return !sna_conv_admit(conv, SNA_OP_SEND_DATA) && !sna_conv_send(conv, &from, op) &&
	       !sna_conv_issue(conv, &order);
}

static bool sna_cnos_has_arrived(const struct sna_conv *conv)
{
	return conv->end_rc || conv->rx.status || conv->rx.errors || conv->rx.bytes > SNA_CNOS_ROOM;
}

/* True for one valid record. @reading says what follows it. */
static bool sna_cnos_receive(struct sna_conv *conv, struct sna_cnos *cnos,
			     struct sna_reading *reading)
{
	u8 record[SNA_CNOS_ROOM];
	struct kvec vec = { .iov_base = record, .iov_len = sizeof(record) };
	struct iov_iter to;

	iov_iter_kvec(&to, ITER_DEST, &vec, 1, vec.iov_len);
	return conv->state == SNA_STATE_RECEIVE && !sna_conv_read(conv, &to, false, reading) &&
	       reading->complete && sna_cnos_decode(cnos, record, reading->len);
}

/* Each of these is true once the exchange is over. */
static bool sna_cnos_as_source(struct sna_exchange *exchange)
{
	struct sna_conv *conv = exchange->conv;
	struct sna_reading reading;
	struct sna_cnos reply;
	bool answered;

	if (conv->pending && exchange->pool->negotiating)
		return false;
	if (conv->state == SNA_STATE_SEND && sna_cnos_send(conv, &exchange->request, SNA_OP_TURN)) {
		sna_pool_on_asked(exchange->pool);
		return false;
	}
	if (conv->state == SNA_STATE_RECEIVE && !sna_cnos_has_arrived(conv))
		return false;

	answered = sna_cnos_receive(conv, &reply, &reading) &&
		   reading.rc == SNA_RC_DEALLOCATED_NORMAL;
	sna_pool_on_reply(exchange->pool, &exchange->request, answered ? &reply : NULL,
			  conv->end_rc, conv->end_sense);
	return true;
}

static bool sna_cnos_as_target(struct sna_conv *conv)
{
	struct sna_reading reading;
	struct sna_cnos cnos;

	if (!sna_cnos_has_arrived(conv))
		return false;
	/* While it is attached its link stands, as going down needs work_lock. */
	if (sna_cnos_receive(conv, &cnos, &reading) && cnos.service == SNA_CNOS_REQUEST &&
	    reading.status == SNA_RECEIVED_SEND && sna_conv_is_attached(conv)) {
		sna_conv_take_status(conv, false);
		sna_pool_on_request(conv->session->path.link, &conv->dest.route, &cnos);
		sna_cnos_send(conv, &cnos, SNA_OP_END);
	}
	return true;
}

/* Take every exchange as far as it can go, under work_lock. True if one has ended. */
bool sna_cnos_step(struct sna_node *node)
{
	struct sna_exchange *exchange, *next;
	bool ended = false;

	spin_lock_bh(&node->lock);
	list_splice_tail_init(&node->attached, &node->exchanges);
	spin_unlock_bh(&node->lock);

	list_for_each_entry_safe(exchange, next, &node->exchanges, on_node) {
		struct sna_conv *conv = exchange->conv;
		bool over;

		sna_conv_lock(conv);
		over = exchange->pool ? sna_cnos_as_source(exchange) : sna_cnos_as_target(conv);
		if (over && conv->state != SNA_STATE_RESET)
			sna_conv_abend(conv, SNA_SENSE_ABEND_SVC, SNA_CAUSE_CLOSE);
		sna_conv_unlock(conv);
		if (!over)
			continue;
		list_del(&exchange->on_node);
		sna_conv_put(conv);
		kfree(exchange);
		ended = true;
	}
	return ended;
}
