// SPDX-License-Identifier: LGPL-2.1-or-later
/* Where conversations begin: their IDs, the local names, and TP instances. */
#include <errno.h>
#include <string.h>

#include "call.h"

/* OS/2's TP ID, which serves as CPI-C's context ID too. It is all there is to an instance. */
struct instance {
	uint32_t tp;
	char lu[LU_ALIAS_SIZE];
};

static uint32_t latest_tp;
static __thread struct instance context;
static uint64_t local_lu;		/* its characters, so that they change at once */

static void choose_lu(char *lu, const struct instance *instance)
{
	uint64_t chosen = __atomic_load_n(&local_lu, __ATOMIC_RELAXED);

	if (*instance->lu)
		core_take_name(lu, SNA_LU_MAX, instance->lu, sizeof(instance->lu));
	else if (chosen)
		core_take_name(lu, SNA_LU_MAX, &chosen, sizeof(chosen));
}

static int open_conversation(struct call *call, bool incoming)
{
	call->conv = core_open(incoming);
	call->is_new = call->conv;
	if (call->conv && extras_of(call->conv))
		return CM_OK;
	call->op.error = errno;
	return CM_PRODUCT_SPECIFIC_ERROR;
}

/* The program gets the ID only if all went well. */
static int hand_out(struct call *call, int rc)
{
	if (!rc) {
		memcpy(call->bytes[0], call->conv->id, CM_CID_SIZE);
		call->is_new = false;
	}
	return rc;
}

static int initialize_in(struct call *call, const struct instance *instance)
{
	int rc = open_conversation(call, false) ?: load_side_information(call, call->bytes[1]);

	if (!rc) {
		call->conv->tp = instance->tp;
		choose_lu(call->conv->set.lu, instance);
	}
	if (!rc && instance != &context)
		core_take_caller_from_tp(call->conv);
	return hand_out(call, rc);
}

int initialize(struct call *call)
{
	return initialize_in(call, &context);
}

int initialize_incoming(struct call *call)
{
	return hand_out(call, open_conversation(call, true));
}

int accept_conversation(struct call *call)
{
	return hand_out(call, open_conversation(call, true) ?: accept_incoming(call));
}

static int read_tp_name(struct call *call, struct sockaddr_sna *name)
{
	*name = (struct sockaddr_sna){ .ssna_family = AF_SNA };
	if (!within(call->in[0], 1, CM_TPN_SIZE))
		return bad_length(call);
	take_tp_name(name, call->bytes[0], call->in[0]);
	return CM_OK;
}

int specify_tp_name(struct call *call)
{
	struct sockaddr_sna name;
	int rc = read_tp_name(call, &name);

	if (rc)
		return rc;
	choose_lu(name.ssna_lu, &context);
	rc = core_listen(&name);
	call->op.error = rc ? errno : 0;
	return rc;
}

int release_tp_name(struct call *call)
{
	struct sockaddr_sna name;
	int rc = read_tp_name(call, &name);
	bool all = !strncmp(name.ssna_tp, XC_RELEASE_ALL, sizeof(name.ssna_tp));
	bool released = all;

	while (!rc && core_unlisten(all ? NULL : &name))
		released = true;
	if (!rc && !released)
		return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "the program has no such TP name");
	return rc;
}

int set_local_lu(struct call *call)
{
	uint64_t name;

	if (!within(call->in[0], 0, sizeof(name)))
		return bad_length(call);
	core_take_name((char *)&name, sizeof(name), call->bytes[0], call->in[0]);
	__atomic_store_n(&local_lu, name, __ATOMIC_RELAXED);
	return CM_OK;
}

static uint32_t new_tp(void)
{
	uint32_t tp = core_new_tp(), seen = 0;

	while (seen < tp && !__atomic_compare_exchange_n(&latest_tp, &seen, tp, false,
							 __ATOMIC_RELAXED, __ATOMIC_RELAXED))
		;
	return tp;
}

static int read_instance(struct call *call, struct instance *instance, const unsigned char *id)
{
	struct instance given;

	memcpy(&given, id, sizeof(given));
	if (!given.tp || given.tp > __atomic_load_n(&latest_tp, __ATOMIC_RELAXED))
		return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "no TP instance has this ID");
	*instance = given;
	return CM_OK;
}

int start_tp(struct call *call)
{
	struct instance instance;

	if (!within(call->in[0], 0, sizeof(instance.lu)))
		return bad_length(call);
	instance.tp = new_tp();
	core_take_name(instance.lu, sizeof(instance.lu), call->bytes[0], call->in[0]);
	memcpy(call->bytes[1], &instance, sizeof(instance));
	return CM_OK;
}

int initialize_for_tp(struct call *call)
{
	struct instance instance;

	return read_instance(call, &instance, call->bytes[2]) ?: initialize_in(call, &instance);
}

int end_tp(struct call *call)
{
	struct conversation *conv;
	struct instance instance;
	unsigned int cursor = 0;
	int rc = read_instance(call, &instance, call->bytes[0]);

	if (!within(call->in[0], XC_SOFT, XC_HARD))
		return bad_value(call);
	while (!rc && (conv = core_next(&cursor))) {
		if (conv->tp == instance.tp)
			cancel_conversation(conv);
		core_put(conv);
	}
	return rc;
}

/* Servers end the instance of each conversation, so it must not be the whole process. */
int extract_context(struct call *call)
{
	struct conversation *conv = call->conv;
	const char *dot = strchr(conv->set.lu, '.'), *lu = dot ? dot + 1 : conv->set.lu;
	struct instance instance = { .tp = conv->tp ?: new_tp() };

	conv->tp = instance.tp;
	memcpy(instance.lu, lu, strnlen(lu, sizeof(instance.lu)));
	memcpy(call->bytes[0], &instance, sizeof(instance));
	call->out[0] = sizeof(instance);
	return CM_OK;
}

int set_context(struct call *call)
{
	int rc;

	if (call->in[0] != sizeof(context))
		return bad_length(call);
	rc = read_instance(call, &context, call->bytes[0]);
	if (!rc)
		core_work_for(context.tp);
	return rc;
}
