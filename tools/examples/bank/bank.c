// SPDX-License-Identifier: GPL-2.0
/*
 * Move money between two Berkeley DB databases on two nodes: both change, or neither does.
 *
 *	bank DATABASE			print the balance
 *	bank DATABASE SIDE AMOUNT	pay the partner that the side information names
 *	bank DATABASE serve		take one payment
 *
 * Link with -lcpic -ldb. DATABASE is defined in /etc/sna/databases.
 */
#include <db.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sna/cpic.h>
#include <sna/sna_xa.h>

#define OPENING_BALANCE	1000

static unsigned char id[CM_CID_SIZE];
static CM_REQUEST_TO_SEND_RECEIVED rts;
static CM_RETURN_CODE rc;
static DB *db;

/* Returns the new balance, or -1. Nobody else sees it until the commit. */
static long add(long amount)
{
	long balance = OPENING_BALANCE;
	DBT value = { .data = &balance, .ulen = sizeof(balance), .flags = DB_DBT_USERMEM };
	DBT key = { .data = "balance", .size = strlen("balance") };
	int error = db->get(db, NULL, &key, &value, DB_RMW);

	if ((error && error != DB_NOTFOUND) || __builtin_add_overflow(balance, amount, &balance))
		return -1;
	value.size = sizeof(balance);
	return db->put(db, NULL, &key, &value, 0) ? -1 : balance;
}

/* These two return whether to commit. */
static int pay(const char *side, char *amount)
{
	CM_SYNC_LEVEL sync_level = CM_SYNC_POINT;
	CM_INT32 len = strlen(amount);
	char padded[CM_SDN_SIZE + 1];

	if (add(-atoi(amount)) < 0)
		return 0;
	snprintf(padded, sizeof(padded), "%-8.8s", side);
	cminit(id, (unsigned char *)padded, &rc);
	if (rc == CM_OK)
		cmssl(id, &sync_level, &rc);
	if (rc == CM_OK)
		cmallc(id, &rc);
	if (rc == CM_OK)
		cmsend(id, (unsigned char *)amount, &len, &rts, &rc);
	/* The conversation ends only if the commit succeeds. */
	if (rc == CM_OK)
		cmdeal(id, &rc);
	if (rc != CM_OK)
		warnx("cannot send the payment: return code %d", rc);
	return rc == CM_OK;
}

static int serve(void)
{
	CM_STATUS_RECEIVED status = CM_NO_STATUS_RECEIVED;
	char amount[sizeof("-2147483648")];
	CM_INT32 size = sizeof(amount) - 1, len;
	CM_DATA_RECEIVED_TYPE received;

	cmaccp(id, &rc);
	while (rc == CM_OK && status == CM_NO_STATUS_RECEIVED) {
		memset(amount, 0, sizeof(amount));
		cmrcv(id, (unsigned char *)amount, &size, &received, &len, &status, &rts, &rc);
		if (rc == CM_OK && received != CM_NO_DATA_RECEIVED &&
		    (received != CM_COMPLETE_DATA_RECEIVED || add(atoi(amount)) < 0))
			return 0;
	}
	return rc == CM_OK && status == CM_TAKE_COMMIT_DEALLOCATE;
}

int main(int argc, char **argv)
{
	int commit = 0;
	CM_INT32 outcome;

	if (argc < 2 || argc > 4 || (argc == 3 && strcmp(argv[2], "serve")))
		errx(2, "usage: bank DATABASE [serve | SIDE AMOUNT]");
	if (sna_xa_open(argv[1]) || db_create(&db, NULL, DB_XA_CREATE) ||
	    db->open(db, NULL, "accounts", NULL, DB_BTREE, DB_CREATE | DB_AUTO_COMMIT, 0) ||
	    sna_xa_begin(argv[1]))
		errx(1, "cannot open the accounts");

	if (argc == 2)
		printf("%ld\n", add(0));
	else
		commit = argc == 3 ? serve() : pay(argv[2], argv[3]);
	if (commit)
		srrcmit(&outcome);
	else
		srrback(&outcome);
	db->close(db, 0);
	sna_xa_close(argv[1]);

	/* With its outcome pending it is decided all the same, and snad finishes it. */
	if (argc == 2 || (commit && (outcome == RR_OK || outcome == RR_COMMITTED_OUTCOME_PENDING)))
		return 0;
	if (outcome == RR_COMMITTED_OUTCOME_MIXED || outcome == RR_BACKED_OUT_OUTCOME_MIXED)
		errx(3, "the accounts may disagree, so tell the operator: return code %d", outcome);
	errx(1, "the payment is not made: return code %d", commit ? outcome : RR_BACKED_OUT);
}
