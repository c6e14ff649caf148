// SPDX-License-Identifier: GPL-2.0
/* Allocate: take a session, or wait for one. */
#include <linux/slab.h>

#include "conv/conv.h"
#include "netlink/event.h"

/* The Attach stays in the buffer, to leave with the first data. */
static void sna_conv_put_attach(struct sna_conv *conv, const struct sna_attach *attach)
{
	size_t pip_len = conv->pip ? conv->pip->len : 0;
	u8 header[SNA_ATTACH_MAX];

	if (conv->duplex)
		sna_session_go_duplex(conv->session);
	sna_conv_put_header(conv, header, sna_attach_encode(header, attach, pip_len),
			    conv->pip ? conv->pip->data : NULL, pip_len);
	kfree(conv->pip);
	conv->pip = NULL;
	memzero_explicit(conv->security.password, sizeof(conv->security.password));
	if (!sna_conv_is_attached(conv))
		return;
	conv->tx.attach_held = !conv->options.exact;
	conv->active_at = jiffies;
	sna_conv_complete(conv, SNA_RC_OK, conv->duplex ? SNA_STATE_SEND_RECEIVE : SNA_STATE_SEND);
	/* The partner may be the one to speak first. */
	if (conv->duplex)
		sna_conv_push(conv, SNA_CHAIN_OPEN);
	sna_conv_arm(conv);
}

/* The program can afterwards read what the Attach really says. Returns a return code or 0. */
static u8 sna_conv_secure(struct sna_conv *conv, struct sna_session *session,
			  struct sna_attach *attach)
{
	const char *reason = NULL;
	u8 rc = sna_session_secure(session, attach, &reason);

	if (reason)
		sna_notify_password(conv, session, rc, reason);
	if (!rc)
		conv->security = attach->security;
	return rc;
}

/* The return code if the session cannot carry such a conversation, or 0 */
static u8 sna_conv_suit(struct sna_conv *conv, struct sna_session *session,
			struct sna_attach *attach)
{
	if (conv->duplex && !session->duplex)
		return SNA_RC_DUPLEX_NOT_SUPPORTED;
	if (conv->sync_level == SNA_SYNC_SYNCPT) {
		if (!session->syncpt)
			return SNA_RC_SYNC_LEVEL_NOT_SUPPORTED;
		sna_syncpt_name(conv, &session->route.lu);
	}
	*attach = (struct sna_attach){
		.tp = conv->dest.tp,
		.conv_type = conv->conv_type,
		.sync_level = conv->sync_level,
		.duplex = conv->duplex,
		.has_pip = conv->pip,
		.unit = conv->unit,
		.security = conv->security,
	};
	return sna_conv_secure(conv, session, attach);
}

static void sna_conv_fail_unsuited(struct sna_conv *conv, u8 rc)
{
	sna_count(conv->node, SNA_STAT_ALLOCATIONS_FAILED);
	sna_conv_disarm(conv);
	sna_conv_record_end(conv, SNA_END_UNALLOCATED, rc, 0);
	if (conv->pending)
		sna_conv_complete(conv, conv->end_rc, SNA_STATE_RESET);
	else
		sna_conv_take_end(conv);
}

/* The session is locked and free. The conversation may have been ended meanwhile. */
static void sna_conv_occupy(struct sna_conv *conv, struct sna_session *session)
{
	struct sna_attach attach;
	bool wanted;
	u8 rc;

	spin_lock(&conv->lock);
	rc = conv->state == SNA_STATE_RESET ? SNA_RC_OK : sna_conv_suit(conv, session, &attach);
	if (rc)
		sna_conv_fail_unsuited(conv, rc);
	wanted = conv->state != SNA_STATE_RESET;
	if (wanted) {
		refcount_inc(&conv->ref);
		conv->pending = SNA_OP_ALLOCATE;
		sna_session_begin(session, conv);
		sna_conv_join(conv, session);
	}
	spin_unlock(&conv->lock);

	if (!wanted)
		return;
	sna_tenant_move_in(session, conv->uid);
	sna_conv_put_attach(conv, &attach);
}

/* The reference is the last only if the conversation never got the session. */
void sna_conv_on_served(struct sna_waiter *waiter, struct sna_session *session)
{
	struct sna_conv *conv = container_of(waiter, struct sna_conv, waiter);

	sna_conv_occupy(conv, session);
	sna_conv_put(conv);
}

void sna_conv_on_unserved(struct sna_waiter *waiter)
{
	struct sna_conv *conv = container_of(waiter, struct sna_conv, waiter);

	sna_conv_lock(conv);
	sna_conv_disarm(conv);
	sna_conv_set_end(conv, SNA_END_UNALLOCATED, waiter->rc, waiter->sense);
	sna_conv_unlock(conv);
	sna_conv_put(conv);
}

/* The caller has a reference, so the waiter's is not the last. */
void sna_conv_stop_waiting(struct sna_conv *conv)
{
	sna_conv_disarm(conv);
	if (sna_waiter_cancel(conv->node, &conv->waiter))
		refcount_dec(&conv->ref);
}

/* Take an idle session. -EAGAIN if there is none. */
static int sna_conv_take_session(struct sna_conv *conv, const struct sna_route *route)
{
	struct sna_session *session;
	bool free;

	do {
		session = sna_pool_take(conv->node, route);
		if (IS_ERR_OR_NULL(session))
			return PTR_ERR(session) ?: -EAGAIN;
		sna_session_lock(session);
		free = sna_session_is_free(session);
		if (free)
			sna_conv_occupy(conv, session);
		sna_session_unlock(session);
		sna_session_put(session);
	} while (!free);
	return 0;
}

static int sna_conv_wait_for_session(struct sna_conv *conv)
{
	int err;

	conv->waiter.route = &conv->dest.route;
	conv->waiter.uid = conv->uid;
	conv->waiter.payer = conv->memcg;
	conv->waiter.return_control = conv->options.return_control;
	err = sna_waiter_queue(conv->node, &conv->waiter);
	if (err)
		return err;
	refcount_inc(&conv->ref);
	conv->begun = true;
	conv->pending = SNA_OP_ALLOCATE;
	sna_conv_arm(conv);
	return 0;
}

/**
 * sna_conv_allocate - Allocate
 * @conv: in Initialize state. Its lock is dropped meanwhile, and the caller
 *	keeps other verbs out; an abend can still come.
 * @dest: where to
 *
 * Return: SNA_RC_OK if the verb is pending or complete, or else why it failed.
 */
int sna_conv_allocate(struct sna_conv *conv, const struct sna_dest *dest)
	__must_hold(conv)
{
	int err;

	if (conv->duplex && conv->sync_level != SNA_SYNC_NONE)
		return SNA_RC_PARAMETER_CHECK;
	conv->dest = *dest;
	sna_conv_unlock(conv);
	err = sna_conv_take_session(conv, &dest->route);
	sna_conv_lock(conv);
	if (!conv->begun && conv->state == SNA_STATE_RESET)
		return conv->end_rc;

	if (err == -EAGAIN && conv->options.return_control != SNA_RETURN_IMMEDIATE)
		err = sna_conv_wait_for_session(conv);
	if (err == -EINVAL)
		return SNA_RC_PARAMETER_ERROR;
	if (err == -EAGAIN)
		return SNA_RC_UNSUCCESSFUL;
	sna_count(conv->node, SNA_STAT_ALLOCATIONS);
	if (!err)
		return SNA_RC_OK;

	sna_count(conv->node, SNA_STAT_ALLOCATIONS_FAILED);
	sna_conv_set_end(conv, SNA_END_UNALLOCATED, err == -EHOSTUNREACH ?
			 SNA_RC_ALLOCATE_NO_RETRY : SNA_RC_ALLOCATE_RETRY, 0);
	return sna_conv_take_end(conv);
}

/* Lend the caller to an Allocate that is pending. The lock is dropped meanwhile. */
void sna_conv_hurry(struct sna_conv *conv)
	__must_hold(conv)
{
	sna_conv_unlock(conv);
	sna_waiter_hurry(conv->node, &conv->waiter);
	sna_conv_lock(conv);
}
