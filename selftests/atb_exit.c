// SPDX-License-Identifier: GPL-2.0
/* What becomes of a conversation that a library's program leaves open. */
#include "atb/rig.h"
#include "lib/case.h"

#define NORMAL	SNA_RC_DEALLOCATED_NORMAL
#define ABEND	SNA_RC_ABEND_SVC

static struct cid c;

static void send_record(void)
{
	EQ(mvs_send(&m, ATB_SEND_AND_FLUSH, "x", 1), 0);
}

static void with_atb(void)
{
	EQ(mvs_allocate(&m, (struct allocation){ "T" }), 0);
	send_record();
	memcpy(&c, m.id, sizeof(m.id));
}

static void with_cpic(void)
{
	c = cm_init("T");
	EQ(cm(cmallc, &c), CM_OK);
	memcpy(m.id, &c, sizeof(m.id));
	send_record();
}

static void exits(void)
{
	exit(0);
}

static void exits_at_once(void)
{
	_exit(0);
}

static void exits_quickly(void)
{
	quick_exit(0);
}

static void fails(void)
{
	exit(1);
}

/* Its parent sees a status of 0. */
static void fails_with_256(void)
{
	exit(256);
}

static void execs(void)
{
	execl("/bin/true", "true", NULL);
}

static void handler_exits_at_once(void)
{
	atexit(exits_at_once);
	exit(0);
}

static void handler_sends(void)
{
	atexit(send_record);
	exit(0);
}

static long call_exit(int status)
{
	exit(status);
}

static void thread_exits(void)
{
	struct thread thread;

	start(&thread, call_exit, 0);
	join(&thread);
}

static void chooses_flush(void)
{
	EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_FLUSH), CM_OK);
	exit(0);
}

static void chooses_abend(void)
{
	EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_ABEND), CM_OK);
	exit(0);
}

static void chooses_abend_and_cleans_up(void)
{
	EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_ABEND), CM_OK);
	_exit(mvs_clean_up(0, ATB_CONDITION_NORMAL));
}

static void thinks_again_and_cleans_up(void)
{
	EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_ABEND), CM_OK);
	EQ(cm_with(cmsdt, &c, CM_DEALLOCATE_FLUSH), CM_OK);
	_exit(mvs_clean_up(0, ATB_CONDITION_NORMAL));
}

static void leaves_a_request(void)
{
	fill_asynchronously(&m);
	exit(0);
}

static void exits_after_its_child(void)
{
	pid_t child = spawn();

	if (!child)
		exit(0);
	EQ(reap(child), 0);
	exit(0);
}

static void child_completes(void)
{
	pid_t child = spawn();

	if (!child) {
		send_record();
		exit(0);
	}
	EQ(reap(child), 0);
	_exit(0);
}

/* Returns in a child, once its parent has gone. */
static void detach(void)
{
	pid_t parent = getpid();

	if (spawn())
		exit(0);
	EVENTUALLY(getppid() != parent);
}

static void heir_does_nothing(void)
{
	detach();
	_exit(0);
}

static void heir_exits_at_once(void)
{
	detach();
	send_record();
	_exit(0);
}

static void heir_exits(void)
{
	detach();
	send_record();
	exit(0);
}

#define ROW(end, ...)	{ #end, end, __VA_ARGS__ }

static const struct row {
	const char *name;
	void (*end)(void);
	int of_atb, of_cpic;		/* what the partner gets, by who has allocated */
	int status;
} rows[] = {
	ROW(exits, NORMAL, ABEND),
	ROW(thread_exits, NORMAL, ABEND),
	ROW(handler_sends, NORMAL, ABEND),
	ROW(exits_at_once, ABEND, ABEND),
	ROW(exits_quickly, ABEND, ABEND),
	ROW(handler_exits_at_once, ABEND, ABEND),
	ROW(fails, ABEND, ABEND, 1),
	ROW(fails_with_256, ABEND, ABEND),
	ROW(execs, ABEND, ABEND),
	ROW(leaves_a_request, ABEND, ABEND),
	ROW(chooses_flush, NORMAL, ABEND),
	ROW(chooses_abend, ABEND, ABEND),
	ROW(chooses_abend_and_cleans_up, ABEND, ABEND),
	ROW(thinks_again_and_cleans_up, NORMAL, NORMAL),
	ROW(exits_after_its_child, NORMAL, ABEND),
	ROW(child_completes, ABEND, ABEND),
	ROW(heir_does_nothing, ABEND, ABEND),
	ROW(heir_exits_at_once, ABEND, ABEND),
	ROW(heir_exits, NORMAL, ABEND),
};

static int end_of(int listener, void (*begin)(void), const struct row *row)
{
	pid_t pid = spawn();
	int fd, rc;

	if (!pid) {
		begin();
		row->end();
	}
	EQ(reap(pid), row->status);
	fd = take(listener);
	rc = last_rc(fd);
	close(fd);
	return rc;
}

CASE(each_way_of_leaving)
{
	int listener = listen_on("T", EXACT);

	EACH(row, rows) {
		context("%s", row->name);
		EQ(end_of(listener, with_atb, row), row->of_atb);
		EQ(end_of(listener, with_cpic, row), row->of_cpic);
	}
}

CASE(cobol_stop_run)
{
	int listener = listen_on("T", EXACT);

	for (int status = 0; status <= 1; status++) {
		EQ(shell("LD_LIBRARY_PATH=\"$BUILD\"/lib \"$BUILD\"/selftests/atb.d/stop %d",
			 status), status);
		EQ(last_rc(take(listener)), status ? ABEND : NORMAL);
	}
}

/* It gets its conversation from a queue, and has the turn when it exits. */
CASE(server_completes)
{
	pid_t pid;
	int fd;

	EQ(mvs_register(&queue, "Q", "", ""), 0);
	pid = spawn();
	if (!pid) {
		EQ(mvs_receive_allocate(&m, &queue, ATBCTS_WAIT, 0), 0);
		EQ(mvs_receive(&m), 0);
		send_record();
		exit(0);
	}
	fd = dial("Q", 0);
	hear(fd, "x");
	hear_end(fd, NORMAL);
	EQ(reap(pid), 0);
}

TEST_HARNESS_MAIN
