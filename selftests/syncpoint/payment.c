// SPDX-License-Identifier: GPL-2.0
/* The programs, which run as an ordinary user, and what must hold when they have ended. */
#include <db.h>
#include <sys/mman.h>

#include "bank.h"

pid_t programs[NODES];
static struct payment payment;
static struct steps *steps;
static int number;			/* of the payment, and its entries' key */
static DB *db;

static struct {
	atomic_bool listens;
	atomic_int outcome;
} *reports;

void stop_at(int actor, const char *kind, int count)
{
	if (!steps)
		steps = mmap(NULL, sizeof(*steps), PROT_READ | PROT_WRITE, MAP_SHARED,
			     open(STEPS_FILE, O_RDWR | O_CLOEXEC), 0);
	*steps = (struct steps){ .actor = actor, .left = count };
	strcpy(steps->kind, kind);
}

/* Returns the kind of step. */
const char *await_stop(void)
{
	EVENTUALLY(steps->stopped);
	return steps->kind;
}

int steps_taken(int actor)
{
	return steps->taken[actor];
}

void carry_on(void)
{
	steps->stopped = false;
}

static void accounts_open(const char *database)
{
	EQ(sna_xa_open(database), 0);
	EQ(db_create(&db, NULL, DB_XA_CREATE), 0);
	EQ(db->open(db, NULL, "entries", NULL, DB_BTREE, DB_CREATE | DB_AUTO_COMMIT, 0), 0);
	EQ(sna_xa_begin(database), 0);
}

void entry_write(const char *database, int key)
{
	DBT entry = { .data = &key, .size = sizeof(key) };

	accounts_open(database);
	EQ(db->put(db, NULL, &entry, &entry, 0), 0);
}

/* A branch that is still prepared holds a lock, and so fails the test. */
bool entry_exists(const char *database, int key)
{
	DBT entry = { .data = &key, .size = sizeof(key) };
	pid_t pid = spawn();
	CM_INT32 outcome;
	int found;

	if (!pid) {
		become(ALICE);
		alarm(PATIENCE_MS / 1000);
		accounts_open(database);
		found = db->exists(db, NULL, &entry, 0);
		EQ(found, found ? DB_NOTFOUND : 0);
		srrback(&outcome);
		db->close(db, 0);
		EQ(sna_xa_close(database), 0);
		_exit(!found);
	}
	found = reap(pid);
	CHECK(found <= true);
	return found;
}

/* The Confirm returns once every node behind has done its work. */
static void call_next(int node)
{
	unsigned char id[CM_CID_SIZE], partner[] = { 'N', 'E', 'T', 'A', '.', 'B' + node };
	CM_INT32 rc, rts;

	cminit(id, (unsigned char *)"        ", &rc);
	cmspln(id, partner, &(CM_INT32){ sizeof(partner) }, &rc);
	cmstpn(id, (unsigned char *)"BANK", &(CM_INT32){ strlen("BANK") }, &rc);
	cmssl(id, &(CM_INT32){ CM_SYNC_POINT }, &rc);
	cmscst(id, &(CM_INT32){ CM_SECURITY_NONE }, &rc);
	cmallc(id, &rc);
	EQ(rc, CM_OK);
	cmcfm(id, &rts, &rc);
	EQ(rc, CM_OK);
	cmdeal(id, &rc);
	EQ(rc, CM_OK);
	if (node == A && payment.prepares) {
		cmprep(id, &rc);
		/* This is a step of the commit, and so can meet a fault. */
		CHECK(rc == CM_OK || rc > CM_TAKE_BACKOUT);
	}
}

/* Returns the status, or 0 if it has failed. */
static int next_status(unsigned char *id)
{
	CM_INT32 rc, data, len, status, rts;

	cmrcv(id, (unsigned char [1]){}, &(CM_INT32){ 1 }, &data, &len, &status, &rts, &rc);
	return rc ? 0 : status;
}

/* Returns whether to commit. */
static bool work(int node)
{
	unsigned char id[CM_CID_SIZE];
	CM_INT32 rc;

	if (node != A) {
		cmsltp((unsigned char *)"BANK", &(CM_INT32){ strlen("BANK") }, &rc);
		EQ(rc, CM_OK);
		reports[node].listens = true;
	}
	if (!payment.no_database)
		entry_write(DATABASE_AT(node), number);
	if (payment.uses_mock[node])
		EQ(sna_xa_open("mock") ?: sna_xa_begin("mock"), 0);
	if (payment.uses_other[node])
		EQ(sna_xa_open("other") ?: sna_xa_begin("other"), 0);
	if (node != A) {
		cmaccp(id, &rc);
		EQ(rc, CM_OK);
		EQ(next_status(id), CM_CONFIRM_RECEIVED);
	}
	if (node + 1 < node_count)
		call_next(node);
	if (node == A)
		return true;
	cmcfmd(id, &rc);
	return next_status(id) == CM_TAKE_COMMIT_DEALLOCATE;
}

static void __attribute__((noreturn)) program(int node)
{
	CM_INT32 outcome = RR_BACKED_OUT;

	go_to(node);
	setenv(STEPS_ACTOR, (char []){ '0' + PROGRAM_AT(node), '\0' }, true);
	CHECK(dup2(open(SAID, O_WRONLY | O_CREAT | O_APPEND, 0666), STDERR_FILENO) >= 0);
	become(ALICE);
	if (work(node) && !payment.refuses[node])
		srrcmit(&outcome);
	else
		srrback(&(CM_INT32){ 0 });
	reports[node].outcome = outcome;
	if (db) {
		db->close(db, 0);
		sna_xa_close(DATABASE_AT(node));
	}
	_exit(0);
}

void payment_start(struct payment wanted)
{
	if (!reports)
		reports = mmap(NULL, NODES * sizeof(*reports), PROT_READ | PROT_WRITE,
			       MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	payment = wanted;
	number++;
	for (int node = node_count - 1; node >= A; node--) {
		reports[node].listens = node == A;
		reports[node].outcome = NO_OUTCOME;
		programs[node] = spawn();
		if (!programs[node])
			program(node);
		EVENTUALLY(reports[node].listens);
	}
}

/* Once the program has ended */
int payment_outcome(int node)
{
	int status;

	if (programs[node]) {
		EVENTUALLY(has_ended(programs[node]));
		status = reap(programs[node]);
		CHECK(!status || status == 128 + SIGKILL);
	}
	programs[node] = 0;
	return reports[node].outcome;
}

/* Returns whether it is committed, on which all databases and all programs must agree. */
bool payment_end(void)
{
	bool committed;

	for (int node = A; node < node_count; node++)
		payment_outcome(node);
	await_recovery();
	committed = entry_exists("a", number);
	for (int node = A; node < node_count; node++) {
		int outcome = payment_outcome(node);

		if (node != A)
			EQ(entry_exists(DATABASE_AT(node), number), committed);
		if (committed)
			CHECK(outcome <= RR_COMMITTED_OUTCOME_PENDING);
		else
			CHECK(outcome == NO_OUTCOME || outcome == RR_BACKED_OUT ||
			      outcome == RR_BACKED_OUT_OUTCOME_PENDING);
	}
	return committed;
}
