// SPDX-License-Identifier: GPL-2.0
/* The demo's CPI-C program: it sends a file, and ends in the way that it is told. */
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <sna/cpic.h>

#define RECORD_SIZE	4096
#define FIRST_RECORDS	3
#define LL_LEN		2

static unsigned char id[CM_CID_SIZE];
static CM_RETURN_CODE rc;

static void check(void)
{
	if (rc != CM_OK)
		errx(1, "return code %d", rc);
}

static void set(void (*call)(unsigned char *, CM_INT32 *, CM_RETURN_CODE *), CM_INT32 value)
{
	call(id, &value, &rc);
	check();
}

static void set_text(void (*call)(unsigned char *, unsigned char *, CM_INT32 *, CM_RETURN_CODE *),
		     const char *text)
{
	CM_INT32 len = strlen(text);

	call(id, (unsigned char *)text, &len, &rc);
	check();
}

/* A basic conversation, as CPI-C allows log data only on those: each record has its LL. */
static void send_records(FILE *file, long count)
{
	unsigned char record[LL_LEN + RECORD_SIZE];
	CM_REQUEST_TO_SEND_RECEIVED rts;
	CM_INT32 len;

	while (count-- && (len = fread(record + LL_LEN, 1, RECORD_SIZE, file)) > 0) {
		len += LL_LEN;
		record[0] = len >> 8;
		record[1] = len;
		cmsend(id, record, &len, &rts, &rc);
		check();
	}
}

/* A refusal leaves the conversation open, with the turn at the partner. */
static void receive_end(void)
{
	CM_INT32 size = 0, data, len, status, rts;

	cmrcv(id, NULL, &size, &data, &len, &status, &rts, &rc);
	if (rc != CM_DEALLOCATED_NORMAL)
		errx(1, "cmrcv returned %d", rc);
}

int main(int argc, char **argv)
{
	FILE *file = argc == 3 ? fopen(argv[2], "rb") : NULL;
	const char *how = argv[1];

	if (!file)
		errx(2, "usage: sender flush|confirm|abend|stall FILE");
	cminit(id, (unsigned char *)"        ", &rc);
	check();
	set_text(cmstpn, "DEMO");
	set(cmsct, CM_BASIC_CONVERSATION);
	set(cmssl, strcmp(how, "confirm") ? CM_NONE : CM_CONFIRM);
	cmallc(id, &rc);
	check();

	send_records(file, strcmp(how, "abend") && strcmp(how, "stall") ? -1 : FIRST_RECORDS);
	if (!strcmp(how, "stall")) {
		CM_REQUEST_TO_SEND_RECEIVED rts;
		CM_INT32 len = 0;

		/* An empty Send_Data reports the partner's abend, and is no traffic. */
		for (cmflus(id, &rc); rc == CM_OK; cmsend(id, NULL, &len, &rts, &rc))
			sleep(1);
		printf("  sender:   cmsend returned %d\n", rc);
		return 0;
	}
	if (!strcmp(how, "abend")) {
		set_text(cmsld, "ledger does not balance");
		set(cmsdt, CM_DEALLOCATE_ABEND);
	}
	cmdeal(id, &rc);
	printf("  sender:   cmdeal returned %d\n", rc);
	if (rc == CM_PROGRAM_ERROR_PURGING)
		receive_end();
	return 0;
}
