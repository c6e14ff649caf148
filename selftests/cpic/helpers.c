// SPDX-License-Identifier: GPL-2.0
/* mixed.cob calls these. They pass on some of its items, among variables of their own. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>
#include <string.h>

#include <libcob.h>

#include "atbpbc.h"
#include "cmc.h"

#define MAX_LENGTH	32767
#define THREAD_CALLS	2000

enum { RIGHT, RUNNING, WRONG };

static atomic_int threads_outcome = RUNNING;

int convert_two(unsigned char *letters, void *unused, CM_INT32 *rc)
{
	CM_INT32 len = 2;

	cmcnvo(letters, &len, rc);
	return RIGHT;
}

int extract_size(void *omitted, void *unused, CM_INT32 *size)
{
	CM_INT32 rc = -1;

	cmembs(size, &rc);
	return rc;
}

int get_type_of_nothing(int *rc)
{
	int type;

	atbgett("NO SUCH ", &type, rc);
	return RIGHT;
}

static int extract_size_into(CM_INT32 *size, CM_INT32 *rc)
{
	*size = 0;
	cmembs(size, rc);
	return *size == MAX_LENGTH ? RIGHT : WRONG;
}

int use_work_area(CM_INT32 *area)
{
	return extract_size_into(&area[0], &area[1]);
}

/*
 * cobc lists a field that it has not filled in for the LENGTH OF a group whose size varies. This
 * puts each kind of leftover in that field's place, since those of a real stack are a matter of
 * luck. The return code @rc is a group, which is big-endian only if the CALL is still recognised.
 */
int convert_despite_leftovers(unsigned char *buffer, CM_INT32 *len, unsigned char *rc)
{
	static const cob_field_attr constant = { COB_TYPE_NUMERIC_BINARY, 9, 0, COB_FLAG_CONSTANT };
	static const cob_field_attr nonsense = { 0x7fff };
	static const char * const names[] = { "CMCNVO", "cmcnvo" };
	struct __cob_module *module = cob_get_global_ptr()->cob_current_module;
	unsigned char other[sizeof(*len)];
	void *wild = (void *)8;
	cob_field leftovers[] = {
		{}, { 4, wild, wild }, { 4, rc, wild }, { 4, other, &nonsense },
		{ 4, other, &constant },
	};

	for (size_t i = 0; i < 2 * sizeof(leftovers) / sizeof(*leftovers); i++) {
		typeof(cmcnvo) *convert = dlsym(RTLD_DEFAULT, names[i % 2]);

		module->cob_procedure_params[1] = &leftovers[i / 2];
		*len = -1;
		convert(buffer, len, (CM_INT32 *)rc);
		if (rc[3] != CM_PROGRAM_PARAMETER_CHECK)
			return WRONG;
		/* This length must not pass for ZERO, which comes as that character. */
		*len = '0';
		memset(buffer, 'A', *len);
		convert(buffer, len, (CM_INT32 *)rc);
		if (buffer[*len - 1] == 'A')
			return WRONG;
	}
	return RIGHT;
}

int convert_in_work_area(void *unused, CM_INT32 *area, CM_INT32 *rc)
{
	unsigned char letters[] = "AA";

	*area = 1;
	cmcnvo(letters, area, rc);
	return letters[0] != 'A' && letters[1] == 'A' ? RIGHT : WRONG;
}

int do_nothing(void)
{
	return RIGHT;
}

int call_back_first(CM_INT32 *rc, int (*program)(void))
{
	CM_INT32 size;

	program();
	return extract_size_into(&size, rc);
}

/* It also uses COBOL's spelling, as a program does that declares the calls itself. */
static void *call_repeatedly(void *unused)
{
	typeof(cmembs) *upper_case = dlsym(RTLD_DEFAULT, "CMEMBS");
	CM_INT32 size, rc;
	int outcome = RIGHT;

	for (int i = 0; i < THREAD_CALLS && outcome == RIGHT; i++) {
		upper_case(&size, &rc);
		outcome = size == MAX_LENGTH ? extract_size_into(&size, &rc) : WRONG;
	}
	threads_outcome = outcome;
	return NULL;
}

int start_thread(void)
{
	pthread_t thread;

	if (pthread_create(&thread, NULL, call_repeatedly, NULL))
		threads_outcome = WRONG;
	return RIGHT;
}

int poll_thread(void)
{
	return threads_outcome;
}
