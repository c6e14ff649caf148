// SPDX-License-Identifier: GPL-2.0
/* What a session adds to security: basic LU-LU verification, and password substitutes. */
#include <crypto/algapi.h>
#include <crypto/des.h>
#include <linux/random.h>

#include "session/session.h"
#include "wire/substitute.h"

/* A weak key is reported, but works all the same, and a password may well make one. */
static void sna_encipher(u8 *to, const u8 *key, const u8 *block)
{
	struct des_ctx des;

	des_expand_key(&des, key, DES_KEY_SIZE);
	des_encrypt(&des, to, block);
	memzero_explicit(&des, sizeof(des));
}

static void sna_block_randomize(struct sna_block *block)
{
	block->present = true;
	get_random_bytes(block->bytes, sizeof(block->bytes));
}

/* On loopback it is this node that vouches, and a password does not leave the host. */
void sna_security_start(struct sna_session *session, const struct sna_guard *guard)
{
	static const struct sna_guard loopback = { .trusted = true, .clear_password = true };
	struct sna_session_security *security = &session->security;

	security->guard = session->local ? loopback : *guard;
	if (security->guard.substitutes)
		sna_block_randomize(&security->nonce);
	if (!security->guard.has_key)
		return;
	sna_block_randomize(&security->challenge);
	spin_lock(&session->node->lock);
	list_add(&security->on_node, &session->node->challengers);
	spin_unlock(&session->node->lock);
}

/* The challenge has been answered, or never will be. */
void sna_security_stop(struct sna_session *session)
{
	struct sna_session_security *security = &session->security;

	memzero_explicit(security->guard.key, sizeof(security->guard.key));
	if (!security->challenge.present)
		return;
	security->challenge.present = false;
	spin_lock(&session->node->lock);
	list_del(&security->on_node);
	spin_unlock(&session->node->lock);
}

/* Our part of a BIND, or of its response */
void sna_security_offer(const struct sna_session *session, struct sna_bind *bind)
{
	const struct sna_session_security *security = &session->security;

	bind->accepts = (struct sna_accepts){
		.security = true,
		.vouching = security->guard.trusted,
	};
	bind->challenge = security->challenge;
	bind->nonce = security->nonce;
}

/* An impostor could have us answer our own challenge on a second session. */
static bool sna_challenge_is_ours(struct sna_node *node, const struct sna_block *challenge)
{
	const struct sna_session_security *other;
	bool ours = false;

	spin_lock(&node->lock);
	list_for_each_entry(other, &node->challengers, on_node)
		ours |= !memcmp(other->challenge.bytes, challenge->bytes, SNA_BLOCK_LEN);
	spin_unlock(&node->lock);
	return ours;
}

/* Both LUs verify, or neither does. Returns a sense code or 0. */
static u32 sna_security_hear(struct sna_session *session, const struct sna_bind *bind)
{
	struct sna_session_security *security = &session->security;

	security->accepts = bind->accepts;
	security->partner_nonce = bind->nonce;
	if (bind->challenge.present != security->guard.has_key ||
	    (bind->challenge.present && sna_challenge_is_ours(session->node, &bind->challenge)))
		return SNA_SENSE_SECURITY;
	return 0;
}

static bool sna_is_proof(const struct sna_session_security *security, const u8 *proof)
{
	u8 expected[SNA_BLOCK_LEN];

	sna_encipher(expected, security->guard.key, security->challenge.bytes);
	return !crypto_memneq(expected, proof, sizeof(expected));
}

/* Turn the partner's BIND into our response. Returns a sense code or 0. */
u32 sna_security_on_bind(struct sna_session *session, struct sna_bind *bind)
{
	u32 sense = sna_security_hear(session, bind);

	if (sense)
		return sense;
	bind->proof.present = bind->challenge.present;
	if (bind->proof.present)
		sna_encipher(bind->proof.bytes, session->security.guard.key, bind->challenge.bytes);
	sna_security_offer(session, bind);
	return 0;
}

u32 sna_security_on_response(struct sna_session *session, const struct sna_bind *bind)
{
	if (session->security.guard.has_key &&
	    !(bind->proof.present && sna_is_proof(&session->security, bind->proof.bytes)))
		return SNA_SENSE_SECURITY;
	return sna_security_hear(session, bind);
}

/* The PLU's FMH-12 has the first bracket to itself. */
void sna_security_prove(struct sna_session *session, const struct sna_bind *bind)
{
	u8 proof[SNA_BLOCK_LEN];
	struct sk_buff *skb;

	if (!bind->challenge.present)
		return;
	sna_encipher(proof, session->security.guard.key, bind->challenge.bytes);
	sna_security_stop(session);
	skb = sna_session_alloc(session, SNA_PROOF_LEN, SNA_GFP_ATOMIC);
	if (!skb) {
		sna_session_abandon(session, SNA_SENSE_NO_RESOURCES);
		return;
	}
	sna_proof_encode(skb_put(skb, SNA_PROOF_LEN), proof);
	sna_tx_cb(skb)->has_header = true;
	sna_session_send(session, skb, SNA_CHAIN_END);
}

/* The PLU's first request. An Attach may follow in its chain. Returns a sense code or 0. */
u32 sna_security_on_proof(struct sna_session *session, u32 rh, const struct sk_buff *skb)
{
	const u8 *proof = sna_rh_has_header(rh) ? sna_proof_decode(skb->data, skb->len) : NULL;

	if (!proof || !sna_is_proof(&session->security, proof) ||
	    (session->flow != SNA_FLOW_RECEIVE && session->flow != SNA_FLOW_ENDING))
		return SNA_SENSE_SECURITY;
	sna_security_stop(session);
	return 0;
}

/* Returns why the password must stay here, or NULL once the Attach is fit to leave. */
static const char *sna_protect_password(struct sna_session_security *security,
					struct sna_attach *attach)
{
	if (!security->guard.substitutes)
		return security->guard.clear_password || !*attach->security.password ? NULL :
		       "the partner is defined with neither substitute nor clear_password";
	if (!security->accepts.substitutes || !security->partner_nonce.present)
		return "the partner takes no substitute, and is not defined with clear_password";
	attach->sequence = ++security->substitutes;
	sna_substitute(attach, security->partner_nonce.bytes, security->nonce.bytes, sna_encipher);
	return NULL;
}

/**
 * sna_session_secure - fit an Attach to what the partner accepts, and may be sent
 * @session: the session that is to carry it
 * @attach: has the security that its program chose
 * @reason: is set if a password is held back, whether or not that fails the allocation
 *
 * A partner ends the session over security fields that its BIND did not accept, so
 * LU 6.2 leaves them out. Only a program that offered both proofs is told so by a failure.
 *
 * Return: SNA_RC_OK, or the return code with which the allocation fails.
 */
u8 sna_session_secure(struct sna_session *session, struct sna_attach *attach, const char **reason)
{
	const struct sna_accepts *accepts = &session->security.accepts;
	struct sna_security *who = &attach->security;

	if (!accepts->security && *who->password)
		*reason = "the partner accepts no user ID or password";
	if (who->type == SNA_SECURITY_SAME_OR_PROGRAM) {
		if (!accepts->security)
			return SNA_RC_SECURITY_NOT_SUPPORTED;
		who->type = accepts->vouching ? SNA_SECURITY_SAME : SNA_SECURITY_PROGRAM;
	}
	if (!accepts->security || (who->type == SNA_SECURITY_SAME && !accepts->vouching))
		*who = (struct sna_security){ .type = SNA_SECURITY_NONE };
	if (who->type != SNA_SECURITY_PROGRAM)
		return SNA_RC_OK;
	*reason = sna_protect_password(&session->security, attach);
	return *reason ? SNA_RC_SECURITY_NOT_SUPPORTED : SNA_RC_OK;
}
