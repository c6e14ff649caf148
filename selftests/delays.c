// SPDX-License-Identifier: GPL-2.0
/* The libraries in a program that is held up: by a stop, the freezer, signals or the scheduler. */
#include <dlfcn.h>
#include <sys/stat.h>

#include "lib/appc_helpers.h"
#include "lib/atb_helpers.h"
#include "lib/case.h"
#include "lib/syncpt_helpers.h"

#define DAWDLE_US	50000
#define LIMIT_MS	1000
#define CGROUP		"/sys/fs/cgroup/sna-delays"

static __thread bool dawdles;
static bool others_dawdle, has_returned;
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
	if (dawdles || (__atomic_load_n(&others_dawdle, __ATOMIC_SEQ_CST) && gettid() != getpid()))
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

/* A child says with this that the next place where it sleeps is the call under test. */
static int about_to_wait;

static void will_wait(void)
{
	eventfd_write(about_to_wait, 1);
}

static void slow_down_driver(void)
{
	__atomic_store_n(&others_dawdle, true, __ATOMIC_SEQ_CST);
}

static void allocate(long sync_level, long seconds)
{
	EQ(mvs_allocate(&m, (struct allocation){
		"T", .sync_level = sync_level, .seconds = seconds,
	}), 0);
	EQ(mvs_call(atbflus, &m), 0);
	memcpy(c.id, m.id, sizeof(c.id));
}

static void in_atb_wait(void)
{
	allocate(ATB_CONFIRM, 0);
	EQ(mvs_call(atbcfm, with_ecb(&m), &m.rts), 0);
	slow_down_driver();
	will_wait();
	EQ(atb_wait((void *[]){ &m.ecb }, 1, LIMIT_MS), 0);
	EQ(posted(&m), 0);
}

static void in_cmwcmp(void)
{
	CM_INT32 ooid, index, count, rc;

	allocate(ATB_CONFIRM, 0);
	ooid = set_queue(&c, CM_SEND_RECEIVE_QUEUE, "        ");
	cmcfm(c.id, &r.rts, &r.rc);
	slow_down_driver();
	will_wait();
	cmwcmp(&ooid, &(CM_INT32){ 1 }, &(CM_INT32){ LIMIT_MS }, &index, &count, r.bytes, &rc);
	EQ(rc, CM_OK);
	EQ(r.rc, CM_OK);
}

static void in_cmwait(void)
{
	allocate(ATB_CONFIRM, 0);
	EQ(cm_with(cmspm, &c, CM_NON_BLOCKING), CM_OK);
	cmcfm(c.id, &r.rts, &r.rc);
	will_wait();
	EQ(cm_get(cmwait, &c), CM_OK);
}

static void in_limited_confirm(void)
{
	allocate(ATB_CONFIRM, LIMIT_MS / 1000);
	will_wait();
	EQ(mvs_call(atbcfm, &m, &m.rts), 0);
}

static void confirm(int partner)
{
	hear_status(partner, SNA_RECEIVED_CONFIRM);
	EQ(verb(partner, SNA_VERB_CONFIRMED, 0), 0);
}

static char record[2000000];

static void in_limited_send(void)
{
	allocate(ATB_NONE, LIMIT_MS / 1000);
	will_wait();
	EQ(mvs_send(&m, ATB_SEND_AND_FLUSH, record, sizeof(record)), 0);
}

static long call_read_record(int partner)
{
	struct sna_result result;

	return receive(partner, record, sizeof(record), 0, &result);
}

static void start_reading(int partner)
{
	static struct thread reader;

	start(&reader, call_read_record, partner);
}

static void in_timed_accept(void)
{
	struct mvs queue = {};

	allocate(ATB_NONE, 0);
	EQ(mvs_register(&queue, "Q", "", ""), 0);
	will_wait();
	EQ(mvs_receive_allocate(&m, &queue, ATBCTS_TIMED, LIMIT_MS / 1000), 0);
}

static void attach(int unused)
{
	say(dial("Q", 0), "x", 0);
}

static void in_commit(void)
{
	allocate(ATB_SYNCPT, 0);
	will_wait();
	EQ(commit(), RR_OK);
}

static void agree(int partner)
{
	agent_commits(partner);
}

static void slow_callback(void *vcb, unsigned char *tp_id, AP_UINT32 conv_id)
{
	will_wait();
	for (int i = 0; i < 10; i++)
		usleep(40000);
	note_return();
}

static void in_cancelling_verb(void)
{
	struct ap ap = ap_dial("T", AP_MAPPED, AP_NONE);
	struct receive_and_post *vcb = VCB(&ap, receive_and_post, AP_M_RECEIVE_AND_POST,
					   .callback = slow_callback);

	EQ(ap_issue(vcb), AP_OK);
	EQ(ap_deallocate(&ap, AP_ABEND), AP_OK);
	CHECK(__atomic_load_n(&has_returned, __ATOMIC_SEQ_CST));
}

static void say_nothing(int unused)
{
}

/* Each call would succeed if the partner's answer came while its program was running. */
static const struct wait {
	void (*call)(void);
	void (*answer)(int partner);
} waits[] = {
	{ in_atb_wait, confirm },		{ in_cmwcmp, confirm },
	{ in_cmwait, confirm },			{ in_limited_confirm, confirm },
	{ in_limited_send, start_reading },	{ in_timed_accept, attach },
	{ in_commit, agree },			{ in_cancelling_verb, say_nothing },
};

static void on_signal(int signal)
{
}

/* The partner answers while the program is held, and @resume comes after @held_ms. */
static void hold_up(const struct wait *wait, void (*hold)(pid_t pid), int held_ms,
		    void (*resume)(pid_t pid))
{
	int listener = listen_on("T", EXACT), partner;
	eventfd_t count;
	pid_t pid;

	context("wait %td", wait - waits);
	about_to_wait = eventfd(0, 0);
	pid = spawn();
	if (!pid) {
		sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = on_signal }, NULL);
		sigaction(SIGUSR2, &(struct sigaction){
			.sa_handler = on_signal, .sa_flags = SA_RESTART,
		}, NULL);
		wait->call();
		_exit(0);
	}
	partner = take(listener);
	close(listener);
	EQ(eventfd_read(about_to_wait, &count), 0);
	/* A commit sleeps more than once before snad has all that it needs. */
	if (wait->call == in_commit)
		await(partner, POLLIN);
	await_sleep(pid);
	hold(pid);
	wait->answer(partner);
	usleep(held_ms * 1000);
	resume(pid);
	EQ(reap(pid), 0);
}

static void stop(pid_t pid)
{
	EQ(kill(pid, SIGSTOP), 0);
	EQ(waitpid(pid, NULL, WUNTRACED), pid);
}

static void go_on(pid_t pid)
{
	EQ(kill(pid, SIGCONT), 0);
}

static void freeze(pid_t pid)
{
	write_file(CGROUP "/cgroup.procs", "%d", pid);
	write_file(CGROUP "/cgroup.freeze", "1");
}

static void thaw(pid_t pid)
{
	write_file(CGROUP "/cgroup.freeze", "0");
}

static void pester(pid_t pid)
{
	for (int i = 0; i < 10; i++) {
		kill(pid, i % 2 ? SIGUSR2 : SIGUSR1);
		usleep(1000);
	}
}

CASE(stop_outlasts_the_timeout)
{
	manager_start();
	EACH(wait, waits)
		hold_up(wait, stop, LIMIT_MS + 200, go_on);
}

CASE(freezer_outlasts_the_timeout)
{
	manager_start();
	CHECK(!mkdir(CGROUP, 0755) || errno == EEXIST);
	EACH(wait, waits)
		hold_up(wait, freeze, LIMIT_MS + 200, thaw);
	rmdir(CGROUP);
}

CASE(signals_interrupt_no_wait)
{
	manager_start();
	EACH(wait, waits)
		hold_up(wait, pester, 0, pester);
}

static void blocking_callback(unsigned char *user_field)
{
	atb_post(&m.ecb, 0);
	pause();
}

CASE(timeout_does_not_wait_for_a_callback)
{
	struct thread partner;
	int never = 0;

	start(&partner, confirm_for, listen_on("T", EXACT));
	c = cm_allocated("T", CM_CONFIRM, CM_MAPPED_CONVERSATION);
	cmsqcf(c.id, &(CM_INT32){ CM_SEND_RECEIVE_QUEUE }, blocking_callback, r.bytes, &r.rc);
	cmcfm(c.id, &r.rts, &r.rc);
	EQ(posted(&m), 0);
	FAILS(atb_wait((void *[]){ &never }, 1, 10), ETIMEDOUT);
}

TEST_HARNESS_MAIN
