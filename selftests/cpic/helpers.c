// SPDX-License-Identifier: GPL-2.0
/* mixed.cob calls these. They pass on some of its items, among variables of their own. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>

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
