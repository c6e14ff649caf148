// SPDX-License-Identifier: GPL-2.0
/* Send a file to a TP, and succeed only if that program confirms it. */
#include <err.h>
#include <stdio.h>
#include <string.h>

#include <sna/cpic.h>

static CM_RETURN_CODE rc;

/* An exit ends a conversation that is still open with an abend. */
static void check(const char *call)
{
	if (rc != CM_OK)
		errx(1, "%s: return code %d", call, rc);
}

int main(int argc, char **argv)
{
	unsigned char id[CM_CID_SIZE], no_side_info[] = "        ", record[32767];
	CM_SYNC_LEVEL sync_level = CM_CONFIRM;
	CM_REQUEST_TO_SEND_RECEIVED rts;
	CM_INT32 len;
	FILE *file;

	if (argc != 3)
		errx(2, "usage: cpic_client TP FILE");
	len = strlen(argv[1]);

	cminit(id, no_side_info, &rc);
	check("cminit");
	cmstpn(id, (unsigned char *)argv[1], &len, &rc);
	check("cmstpn");
	cmssl(id, &sync_level, &rc);
	check("cmssl");
	cmallc(id, &rc);
	check("cmallc");

	file = fopen(argv[2], "rb");
	while (file && (len = fread(record, 1, sizeof(record), file)) > 0) {
		cmsend(id, record, &len, &rts, &rc);
		check("cmsend");
	}
	if (!file || ferror(file))
		errx(1, "cannot read %s", argv[2]);

	cmdeal(id, &rc);
	check("cmdeal");
	return 0;
}
