// SPDX-License-Identifier: GPL-2.0
/* The libraries in a program that is held up: by a stop, the freezer, signals or the scheduler. */
#include <dlfcn.h>

#include "lib/appc_helpers.h"
#include "lib/atb_helpers.h"
#include "lib/case.h"
#include "lib/cpic_helpers.h"

#define DAWDLE_US	50000

static __thread bool dawdles;
static bool has_returned;
static struct mvs m;
static struct cid c;
static struct received r;

/* The libraries call this in place of the C library's, so a thread can be slow inside them. */
int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
	static int (*unlock)(pthread_mutex_t *mutex);
	int err;

	unlock = unlock ?: dlsym(RTLD_NEXT, __func__);
	err = unlock(mutex);
	if (dawdles)
		usleep(DAWDLE_US);
	return err;
}

static void note_return(void)
{
	dawdles = false;
	__atomic_store_n(&has_returned, true, __ATOMIC_SEQ_CST);
}

/* The caller gets a fraction of one of its delays to take its last few steps. */
static void called_back(void)
{
	usleep(DAWDLE_US / 2);
	atb_post(&m.ecb, __atomic_load_n(&has_returned, __ATOMIC_SEQ_CST));
}

static void cpic_callback(unsigned char *user_field)
{
	called_back();
}

static void appc_callback(void *vcb, unsigned char *tp_id, AP_UINT32 conv_id)
{
	called_back();
}

static long confirm_for(int listener)
{
	int partner = take(listener);

	hear_status(partner, SNA_RECEIVED_CONFIRM);
	usleep(DAWDLE_US / 5);
	return verb(partner, SNA_VERB_CONFIRMED, 0);
}

CASE(cpic_callback_follows_the_return)
{
	struct thread partner;

	start(&partner, confirm_for, listen_on("T", EXACT));
	c = cm_allocated("T", CM_CONFIRM, CM_MAPPED_CONVERSATION);
	cmsqcf(c.id, &(CM_INT32){ CM_SEND_RECEIVE_QUEUE }, cpic_callback, r.bytes, &r.rc);
	EQ(r.rc, CM_OK);
	dawdles = true;
	cmcfm(c.id, &r.rts, &r.rc);
	note_return();
	EQ(posted(&m), true);
	EQ(r.rc, CM_OK);
}

CASE(appc_post_follows_the_return)
{
	struct ap_pair p = ap_pair(AP_MAPPED, AP_NONE);
	struct receive_and_post *vcb = VCB(&p.ap, receive_and_post, AP_M_RECEIVE_AND_POST,
					   .callback = appc_callback);

	EQ(ap_verb(&p.ap, AP_M_PREPARE_TO_RECEIVE), AP_OK);
	hear_status(p.fd, SNA_RECEIVED_SEND);
	EQ(verb(p.fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH), SNA_RC_OK);
	dawdles = true;
	APPC(vcb);
	note_return();
	EQ(ap_codes(vcb), AP_OK);
	EQ(posted(&m), true);
	EQ(ap_codes(vcb), ONLY(AP_DEALLOC_NORMAL));
}

TEST_HARNESS_MAIN
