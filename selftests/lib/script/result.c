// SPDX-License-Identifier: GPL-2.0
/* Compares the result of a call with what follows its "=". */
#include "socket.h"

#define NAMES		256
#define NAMED(prefix, name) \
	[prefix##name] = #name
#define RC(name)	NAMED(SNA_RC_, name)
#define STATE(name)	NAMED(SNA_STATE_, name)
#define STATUS(name)	NAMED(SNA_RECEIVED_, name)

static const char * const codes[NAMES] = {
	RC(OK), RC(ALLOCATE_NO_RETRY), RC(ALLOCATE_RETRY), RC(CONV_TYPE_MISMATCH),
	RC(PIP_INCORRECT), RC(SECURITY_NOT_VALID), RC(SYNC_LEVEL_REFUSED), RC(TP_UNKNOWN),
	RC(TP_UNAVAILABLE_NO_RETRY), RC(TP_UNAVAILABLE_RETRY), RC(ABEND_PROG),
	RC(DEALLOCATED_NORMAL), RC(PARAMETER_ERROR), RC(PRODUCT_ERROR), RC(PROG_ERROR_NO_TRUNC),
	RC(PROG_ERROR_PURGING), RC(PROG_ERROR_TRUNC), RC(PARAMETER_CHECK), RC(STATE_CHECK),
	RC(FAILURE_NO_RETRY), RC(FAILURE_RETRY), RC(UNSUCCESSFUL), RC(ABEND_SVC), RC(ABEND_TIMER),
	RC(SVC_ERROR_NO_TRUNC), RC(SVC_ERROR_PURGING), RC(SVC_ERROR_TRUNC), RC(INCOMPLETE),
	RC(NOT_ACCEPTED), RC(CANCELLED), RC(SYNC_LEVEL_NOT_SUPPORTED), RC(DUPLEX_NOT_SUPPORTED),
	RC(TAKE_BACKOUT), RC(ABEND_PROG_BO), RC(FAILURE_NO_RETRY_BO), RC(FAILURE_RETRY_BO),
	RC(DEALLOCATED_NORMAL_BO), RC(SECURITY_NOT_SUPPORTED),
};

static const char * const states[NAMES] = {
	STATE(RESET), STATE(INITIALIZE), STATE(SEND), STATE(RECEIVE), STATE(SEND_PENDING),
	STATE(CONFIRM), STATE(CONFIRM_SEND), STATE(CONFIRM_DEALLOCATE), STATE(DEFER_RECEIVE),
	STATE(DEFER_DEALLOCATE), STATE(SYNCPT), STATE(SYNCPT_SEND), STATE(SYNCPT_DEALLOCATE),
	STATE(SEND_ONLY), STATE(RECEIVE_ONLY), STATE(SEND_RECEIVE), STATE(PREPARED),
};

static const char * const statuses[NAMES] = {
	STATUS(NOTHING), STATUS(SEND), STATUS(CONFIRM), STATUS(CONFIRM_SEND),
	STATUS(CONFIRM_DEALLOCATE), STATUS(SYNCPT), STATUS(SYNCPT_SEND), STATUS(SYNCPT_DEALLOCATE),
	STATUS(VOTE),
};

static const char *name_in(const char * const *names, unsigned int value)
{
	CHECK(value < NAMES && names[value]);
	return names[value];
}

/* The state and the sense code count only if they are given. */
void check_result(const struct call *call, char *expected)
{
	const struct sna_result *seen = &call->result;
	const char *code = name_in(codes, seen->rc), *state = name_in(states, seen->state);
	const char *received = name_in(statuses, seen->status);
	bool code_ok = !seen->rc, status_ok = !seen->status, rest_ok = true, rts = false;
	struct bytes data = {};

	for (const char *word; (word = next_word(&expected)); ) {
		if (value_of(word, "status"))
			status_ok = is(value_of(word, "status"), received);
		else if (value_of(word, "state"))
			rest_ok &= is(value_of(word, "state"), state);
		else if (value_of(word, "sense"))
			rest_ok &= number(value_of(word, "sense"), 16) == seen->sense;
		else if (is(word, "rts"))
			rts = true;
		else if (*word >= 'A' && *word <= 'Z')
			code_ok = is(word, code);
		else
			add_word(&data, word);
	}
	if (!code_ok || !status_ok || !rest_ok || rts != !!(seen->flags & SNA_F_REQUEST_TO_SEND))
		fail("The result is %s status=%s state=%s sense=%08x%s, with %zu bytes.", code,
		     received, state, seen->sense,
		     seen->flags & SNA_F_REQUEST_TO_SEND ? " rts" : "", call->data.len);
	match(&data, call->data.value, call->data.len);
}
