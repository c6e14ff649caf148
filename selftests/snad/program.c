// SPDX-License-Identifier: GPL-2.0
/* The program that snad starts in the tests. It notes its start, and takes the given steps. */
#include <sys/file.h>

#include <sna/atbpbc.h>
#include <sna/cpic.h>

#include "rig.h"

static int inherited(void)
{
	return atoi(getenv("SNA_FD"));
}

static void converse(int in, int out)
{
	struct answer answer = { getpid() };
	socklen_t len = sizeof(answer.security);
	char record[16];

	EQ(getsockopt(in, SOL_SNA, SNA_SECURITY, &answer.security, &len), 0);
	while (read(in, record, sizeof(record)) > 0)
		EQ(write(out, &answer, sizeof(answer)), sizeof(answer));
	shutdown(out, SHUT_RDWR);
}

static void plain(void)
{
	converse(inherited(), inherited());
}

static void accept_one(void)
{
	int fd = take(inherited());

	converse(fd, fd);
	close(fd);
}

static void accept_all(void)
{
	for (;;)
		accept_one();
}

static void cpic(void)
{
	CM_INT32 rc, data, len, status, rts, size = sizeof(struct answer);
	struct answer answer = { getpid() }, record;
	unsigned char id[CM_CID_SIZE];

	cmaccp(id, &rc);
	EQ(rc, CM_OK);
	do {
		cmrcv(id, (unsigned char *)&record, &size, &data, &len, &status, &rts, &rc);
		EQ(rc, CM_OK);
	} while (status != CM_SEND_RECEIVED);
	cmsend(id, (unsigned char *)&answer, &size, &rts, &rc);
	cmdeal(id, &rc);
	EQ(rc, CM_OK);
}

/* It calls OPEN with CPI-C's default security. */
static void call_on(void)
{
	unsigned char id[CM_CID_SIZE];
	CM_INT32 rc;

	cminit(id, (unsigned char *)"        ", &rc);
	cmstpn(id, (unsigned char *)"OPEN", &(CM_INT32){ 4 }, &rc);
	cmallc(id, &rc);
	cmdeal(id, &rc);
	EQ(rc, CM_OK);
}

/* The job stays until the gate opens. */
static void leave_job(void)
{
	EQ(system("flock -s " GATE " true &"), 0);
}

static void specify(void)
{
	CM_INT32 rc;

	cmsltp((unsigned char *)"NAMED", &(CM_INT32){ 5 }, &rc);
	EQ(rc, CM_OK);
	cmsltp((unsigned char *)"OTHER", &(CM_INT32){ 5 }, &rc);
	EQ(rc, CM_OK);
}

static void atb(void)
{
	static const int synchronous = ATB_NOTIFY_TYPE_NONE, fill = ATB_FILL_LL, no_token;
	int type, sync_level, status, data, rts, rc, len, size = sizeof(struct answer);
	int send_type = ATB_SEND_AND_DEALLOCATE;
	struct answer answer = { getpid() }, record;
	char id[8], partner[17], mode[8], correlator[8];

	atbgetc(id, &type, partner, mode, &sync_level, correlator, &rc);
	EQ(rc, ATB_OK);
	do {
		len = size;
		atbrcvw(id, &fill, &len, &no_token, &record, &status, &data, &rts, &synchronous,
			&rc);
		EQ(rc, ATB_OK);
	} while (status != ATB_SEND_RECEIVED);
	atbsend(id, &send_type, &size, &no_token, &answer, &rts, &synchronous, &rc);
	EQ(rc, ATB_OK);
}

/* These two send a record and leave the conversation open. */
static void cpic_half(void)
{
	CM_INT32 rc, data, len, status, rts, size = 0, flush = CM_DEALLOCATE_FLUSH;
	unsigned char id[CM_CID_SIZE];

	cmaccp(id, &rc);
	cmrcv(id, NULL, &size, &data, &len, &status, &rts, &rc);
	cmsdt(id, &flush, &rc);
	cmsend(id, (unsigned char *)"half\n", &(CM_INT32){ 5 }, &rts, &rc);
	EQ(rc, CM_OK);
}

static void atb_half(void)
{
	static const int synchronous = ATB_NOTIFY_TYPE_NONE, fill = ATB_FILL_LL, no_token;
	int type, sync_level, status, data, rts, rc, len = 0, send_type = ATB_BUFFER_DATA;
	char id[8], partner[17], mode[8], correlator[8];

	atbgetc(id, &type, partner, mode, &sync_level, correlator, &rc);
	atbrcvw(id, &fill, &len, &no_token, mode, &status, &data, &rts, &synchronous, &rc);
	len = 5;
	atbsend(id, &send_type, &len, &no_token, "half\n", &rts, &synchronous, &rc);
	EQ(rc, ATB_OK);
}

static void complete(void)
{
	exit(0);
}

static void choose_abend(void)
{
	EQ(write(inherited(), "half\n", 5), 5);
	set(inherited(), SNA_DEALLOC_TYPE, SNA_DEALLOC_ABEND_PROG);
}

static void pass_gate(void)
{
	int fd = open(GATE, O_RDONLY);

	EQ(flock(fd, LOCK_SH), 0);
	close(fd);
}

static void await_attach(void)
{
	await(inherited(), POLLIN);
}

static void stop_listening(void)
{
	close(inherited());
}

/* The rest is left to a child, once snad has seen this process exit. */
static void detach(void)
{
	pid_t parent = getpid();

	if (spawn())
		_exit(0);
	EVENTUALLY(kill(parent, 0));
}

static void hang(void)
{
	signal(SIGTERM, SIG_IGN);
	pause();
}

static void crash(void)
{
	raise(SIGKILL);
}

static void ask_for_retry(void)
{
	_exit(75);
}

static const struct {
	const char *name;
	void (*take)(void);
} steps[] = {
	{ "plain", plain }, { "one", accept_one }, { "all", accept_all }, { "cpic", cpic },
	{ "atb", atb }, { "gate", pass_gate }, { "await", await_attach },
	{ "close", stop_listening }, { "detach", detach }, { "hang", hang }, { "crash", crash },
	{ "tempfail", ask_for_retry }, { "specify", specify }, { "cpic-half", cpic_half },
	{ "atb-half", atb_half }, { "exit", complete }, { "abend", choose_abend },
	{ "call-on", call_on }, { "job", leave_job },
};

static void __attribute__((constructor)) take_steps(int argc, char **argv)
{
	pid_t pid = getpid();
	int fd;

	if (argc < 2 || strcmp(argv[1], "--steps"))
		return;
	fd = open(STARTS, O_WRONLY | O_APPEND);
	EQ(write(fd, &pid, sizeof(pid)), sizeof(pid));
	close(fd);
	while (*++argv)
		EACH(step, steps)
			if (!strcmp(*argv, step->name))
				step->take();
	_exit(0);
}
