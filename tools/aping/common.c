// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>
#include <time.h>

#include "aping.h"

#define MS_PER_S	1e3
#define NS_PER_MS	1e6

bool send_record(struct conversation *conv, const void *record, CM_INT32 len)
{
	CM_REQUEST_TO_SEND_RECEIVED ignored;

	return CALL(conv, cmsend, (unsigned char *)record, &len, &ignored);
}

/* Protocol level 2.43, then the tag of a system's name, and the name */
bool send_version(struct conversation *conv)
{
	static const char version[] = "\x01\x02\x2b\x02Linux";

	return send_record(conv, version, sizeof(version) - 1);
}

/* Any request for confirmation is granted. */
bool receive(struct conversation *conv)
{
	CM_INT32 size = sizeof(conv->record);
	CM_REQUEST_TO_SEND_RECEIVED ignored;

	if (!CALL(conv, cmrcv, conv->record, &size, &conv->data, &conv->len, &conv->status,
		  &ignored))
		return false;
	if (conv->status == CM_NO_STATUS_RECEIVED || conv->status == CM_SEND_RECEIVED)
		return true;
	if (CALL(conv, cmcfmd) && conv->status == CM_CONFIRM_DEALLOC_RECEIVED) {
		conv->call = "cmrcv";
		conv->rc = CM_DEALLOCATED_NORMAL;
	}
	return conv->rc == CM_OK;
}

bool has_version(const struct conversation *conv)
{
	return conv->data == CM_COMPLETE_DATA_RECEIVED && conv->len >= VERSION_LEN &&
	       conv->record[VERSION_TAG_AT] == VERSION_TAG;
}

bool has_turn(const struct conversation *conv)
{
	return conv->status == CM_SEND_RECEIVED || conv->status == CM_CONFIRM_SEND_RECEIVED;
}

#define WORDS(rc, text)	{ rc, #rc ": " text }

const char *rc_words(CM_RETURN_CODE rc)
{
	static const struct {
		CM_RETURN_CODE rc;
		const char *text;
	} words[] = {
		WORDS(CM_ALLOCATE_FAILURE_NO_RETRY, "no session, and a retry will not help"),
		WORDS(CM_ALLOCATE_FAILURE_RETRY, "no session for now"),
		WORDS(CM_CONVERSATION_TYPE_MISMATCH, "the TP takes no mapped conversation"),
		WORDS(CM_PIP_NOT_SPECIFIED_CORRECTLY, "the TP needs initialization parameters"),
		WORDS(CM_SECURITY_NOT_VALID, "the user ID or password is missing or wrong"),
		WORDS(CM_SECURITY_NOT_SUPPORTED, "the password may not be sent to this partner"),
		WORDS(CM_SYNC_LVL_NOT_SUPPORTED_LU, "the partner LU cannot confirm"),
		WORDS(CM_SYNC_LVL_NOT_SUPPORTED_PGM, "the TP cannot confirm"),
		WORDS(CM_TPN_NOT_RECOGNIZED, "the partner has no such TP; is apingd running?"),
		WORDS(CM_TP_NOT_AVAILABLE_NO_RETRY, "the partner cannot start the TP"),
		WORDS(CM_TP_NOT_AVAILABLE_RETRY, "the partner cannot start the TP now"),
		WORDS(CM_DEALLOCATED_ABEND, "the partner's program ended it abnormally"),
		WORDS(CM_DEALLOCATED_ABEND_SVC, "the partner's program died, or was ended"),
		WORDS(CM_DEALLOCATED_ABEND_TIMER, "the partner tired of waiting"),
		WORDS(CM_DEALLOCATED_NORMAL, "the partner ended the conversation"),
		WORDS(CM_PARAMETER_ERROR, "the partner, mode, TP or user is illegal or unknown"),
		WORDS(CM_PRODUCT_SPECIFIC_ERROR, "a system call failed"),
		WORDS(CM_PROGRAM_ERROR_NO_TRUNC, "the partner's program reported an error"),
		WORDS(CM_PROGRAM_ERROR_PURGING, "the partner's program refused the data"),
		WORDS(CM_SVC_ERROR_NO_TRUNC, "the partner LU reported an error"),
		WORDS(CM_SVC_ERROR_PURGING, "the partner LU refused the data"),
		WORDS(CM_PROGRAM_PARAMETER_CHECK, "a value is out of range, or a name too long"),
		WORDS(CM_RESOURCE_FAILURE_NO_RETRY, "the session was ended"),
		WORDS(CM_RESOURCE_FAILURE_RETRY, "the session or its link was lost"),
		WORDS(CM_CONVERSATION_CANCELLED, "it was ended on this side"),
	};

	for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++)
		if (words[i].rc == rc)
			return words[i].text;
	return "see cpic(3)";
}

int parse_number(int option, const char *text, int min, int max)
{
	char *end;
	long long number = strtoll(text, &end, 10);

	if (end == text || *end || number < min || number > max)
		errx(EXIT_USAGE, "-%c takes a number from %d to %d", option, min, max);
	return number;
}

double now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * MS_PER_S + now.tv_nsec / NS_PER_MS;
}
