// SPDX-License-Identifier: GPL-2.0
/* A full-duplex bracket has no turn. Each direction ends with its own CEB. */
#include "conv/event.h"
#include "session/session.h"

/* The Attach is about to be sent, or is being delivered. */
void sna_session_go_duplex(struct sna_session *session)
{
	session->tx.end = SNA_CHAIN_OPEN;
	session->tx.closed = false;
	session->rx.closed = false;
	sna_session_set_flow(session, SNA_FLOW_DUPLEX);
}

/* @closed is the flag of the direction whose CEB has just passed. */
void sna_session_close_direction(struct sna_session *session, bool *closed)
{
	*closed = true;
	if (session->tx.closed && session->rx.closed)
		sna_session_end_bracket(session);
}

/* The partner reads no more, so drop what waits and end our direction. */
void sna_session_cut(struct sna_session *session)
{
	if (session->flow != SNA_FLOW_DUPLEX || session->tx.closed)
		return;
	sna_session_discard(session);
	sna_session_send(session, NULL, SNA_CHAIN_END);
}

/* Answer the partner's chain with an abend's sense. False if it has yet to send one. */
bool sna_session_reject(struct sna_session *session, u32 sense)
{
	if (session->rx.closed)
		return true;
	if (!session->rx.refusable)
		return false;
	sna_session_respond(session, sense);
	return true;
}

/* A response within such a bracket. Returns a sense code or 0. */
u32 sna_session_on_rejected(struct sna_session *session, u32 sense)
{
	if (!sense)
		return SNA_SENSE_RESPONSE_STATE;
	if (sna_sense_code(sense) != SNA_SENSE_ABEND_PROG || !sna_sense_ends(sense))
		return SNA_SENSE_BAD_SENSE;
	sna_conv_on_cut(session->conv, sna_sense_rc(sense, false), sense);
	return 0;
}
