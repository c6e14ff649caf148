// SPDX-License-Identifier: LGPL-2.1-or-later
/* What all calls have in common: their arguments, their conversation, and their results. */
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "call.h"

/* The ID may go with a call whose result the program has not yet collected. */
int no_conversation(struct call *call)
{
	if (is_outstanding(call->id))
		return CM_OPERATION_NOT_ACCEPTED;
	return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "no conversation has this ID");
}

/* What an int cannot hold is made a value that no call takes. */
int get_int(struct parameter from)
{
	long long value = get_integer(from);

	return value == (int)value ? value : INT_MIN;
}

/* Goes on after a fault, so that every output is known. */
static int read_arguments(struct call *call)
{
	const struct parameter *argument = call->parameters;
	size_t bytes = 0, ins = 0, outs = 0;
	bool missing = false, no_data = false, mapped = false;

	for (const char *kind = call->type->signature; *kind; kind++, argument++) {
		switch (*kind) {
		case ARG_UNUSED:
			continue;
		case ARG_DATA:
			no_data |= !argument->at;
			call->bytes[bytes++] = argument->at;
			continue;
		case ARG_POINTER:
			call->bytes[bytes++] = argument->at;
			continue;
		case ARG_BYTES:
		case ARG_LIST:
			call->bytes[bytes++] = argument->at;
			break;
		case ARG_OUT:
		case ARG_RECEIVED:
		case ARG_CODE:
			call->outputs[outs++] = *argument;
			break;
		case ARG_MAP_OUT:
			call->map_length = *argument;
			break;
		case ARG_MAP_IN:
			mapped = get_integer(*argument);
			break;
		case ARG_IN:
			call->in[ins++] = get_int(*argument);
			break;
		case ARG_CONVERSATION:
			if (argument->at)
				memcpy(call->id, argument->at, sizeof(call->id));
			break;
		}
		missing |= !argument->at;
	}
	if (missing || (no_data && call->in[0]))
		return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "an argument is a null pointer");
	if (no_data)
		call->bytes[0] = call->log;
	return mapped ? refuse(call, CM_UNKNOWN_MAP_NAME_REQUESTED, "there are no maps") : CM_OK;
}

/* A COBOL item can be of the wrong kind, or too small for what the call would consume. */
static int check_items(struct call *call)
{
	/* The final NUL stands for the return code. */
	static const char integers[] = {
		ARG_IN, ARG_OUT, ARG_RECEIVED, ARG_CODE, ARG_LIST, ARG_MAP_IN, ARG_MAP_OUT, '\0'
	};
	const char *kinds = call->type->signature;

	for (size_t i = 0; i <= strlen(kinds); i++) {
		if (call->parameters[i].unusable_number && strchr(integers, kinds[i]))
			return refuse(call, CM_PROGRAM_PARAMETER_CHECK,
				      "a number is not a binary integer");
		if (kinds[i] == ARG_RECEIVED && !core_can_hold(call->parameters[i], call->in[0]))
			return refuse(call, CM_PROGRAM_PARAMETER_CHECK,
				      "received_length is too small an item for requested_length");
	}
	return CM_OK;
}

/*
 * An Extract call can still fail afterwards, and a call that changes something has checked this
 * beforehand. A return code that does not fit is no fault, as it still reads as a failure.
 */
static int check_results(struct call *call)
{
	if (strchr(call->type->signature, ARG_CODE))
		return CM_OK;
	for (size_t i = 0; i < ARRAY_SIZE(call->outputs); i++)
		if (!core_can_hold(call->outputs[i], call->out[i]))
			return result_too_large(call);
	return CM_OK;
}

/* Returns the description of the argument at @address, which must be one of the call's. */
struct parameter parameter_at(const struct call *call, const void *address)
{
	const struct parameter *parameter = call->parameters;

	while (parameter->at != address)
		parameter++;
	return *parameter;
}

int find_state(struct call *call, struct sna_status *status)
{
	int rc;

	*status = (struct sna_status){ .state = CM_INITIALIZE_INCOMING_STATE };
	rc = call->conv->fd < 0 ? CM_OK : core_status(call->conv, status);
	if (!rc && status->state == SNA_STATE_RESET)
		return no_conversation(call);
	return rc;
}

static int admit(struct call *call)
{
	static const char map_letters[] = { ARG_MAP_IN, ARG_MAP_OUT, '\0' };
	const struct call_type *type = call->type;
	struct sna_status status;
	int rc;

	if (*type->signature != ARG_CONVERSATION)
		return CM_OK;
	call->conv = core_get(call->id);
	if (!call->conv)
		return no_conversation(call);
	if (call->conv->set.conversation_type == CM_BASIC_CONVERSATION &&
	    strpbrk(type->signature, map_letters))
		return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "the conversation is not mapped");
	if (type->states == NOT_INCOMING && call->conv->fd < 0)
		return refuse(call, CM_PROGRAM_STATE_CHECK, "no conversation has been accepted");
	if (type->states != ONLY_INITIALIZE)
		return CM_OK;

	if (is_outstanding(call->id))
		return CM_OPERATION_NOT_ACCEPTED;
	rc = find_state(call, &status);
	if (!rc && status.state != CM_INITIALIZE_STATE)
		return refuse(call, CM_PROGRAM_STATE_CHECK, "this is set only before Allocate");
	return rc;
}

/* Programs look at the other results before the return code, so all are always set. */
void deliver(const struct call *call, int rc)
{
	for (size_t i = 0; i < ARRAY_SIZE(call->outputs); i++)
		put_integer(call->outputs[i], call->out[i]);
	put_integer(call->map_length, 0);
	put_integer(call->return_code, rc);
	note_outcome(call, rc);
}

/* Also if the thread is cancelled. An ID that the program never got goes too. */
static void let_go(void *data)
{
	struct call *call = data;

	if (call->is_new)
		core_forget(call->conv);
	if (call->conv)
		core_put(call->conv);
}

static void carry_out(struct call *call, bool with_cobol, int *rc)
{
	pthread_cleanup_push(let_go, call);
	*rc = read_arguments(call);
	if (!*rc && with_cobol)
		*rc = check_items(call);
	if (!*rc)
		*rc = admit(call) ?: call->type->handle(call);
	if (!*rc && with_cobol)
		*rc = check_results(call);
	pthread_cleanup_pop(true);
}

/* Returns what the entry point is to return. @integer_size is that of a C caller's integers. */
int dispatch(const struct call_type *type, void * const *arguments, size_t integer_size,
	     bool by_cobol_name)
{
	struct parameter parameters[MAX_ARGUMENTS];
	int last = strlen(type->signature), rc;
	bool with_cobol = cobol_is_running();
	struct call call;

	if (!arguments[last])
		return 0;
	for (int i = 0; i <= last; i++)
		parameters[i] = native_parameter(arguments[i], integer_size);
	if (with_cobol)
		core_describe_cobol_items(parameters, last + 1, by_cobol_name);
	memset(&call, 0, offsetof(struct call, log));
	call.type = type;
	call.parameters = parameters;
	call.return_code = parameters[last];
	carry_out(&call, with_cobol, &rc);
	/* That one is delivered already, and another thread may have collected the outcome. */
	if (rc != CM_OPERATION_INCOMPLETE)
		deliver(&call, rc);
	else if (call.gate)
		core_open_gate(call.gate);
	if (with_cobol && !rc && strchr(type->signature, ARG_CODE))
		return function_result(call.outputs[0], call.out[0]);
	return function_result(call.return_code, rc);
}

/* Made on demand, as another library may have opened the conversation. NULL is explained. */
struct extras *extras_of(struct conversation *conv)
{
	void *extras = __atomic_load_n(&conv->cpic, __ATOMIC_ACQUIRE), *fresh;

	if (extras)
		return extras;
	fresh = calloc(1, sizeof(struct extras));
	if (!fresh) {
		core_failure("cannot keep a conversation's characteristics");
		return NULL;
	}
	if (__atomic_compare_exchange_n(&conv->cpic, &extras, fresh, false, __ATOMIC_ACQ_REL,
					__ATOMIC_ACQUIRE))
		return fresh;
	free(fresh);
	return extras;
}

/* The detail is the code to give, if the call has one of its own. */
int unsupported(struct call *call)
{
	return call->type->detail ?: CM_CALL_NOT_SUPPORTED;
}
