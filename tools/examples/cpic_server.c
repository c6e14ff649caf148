// SPDX-License-Identifier: GPL-2.0
/* Take one conversation for the TP named by APPCTPN, store its data, and then confirm it. */
#include <err.h>
#include <stdio.h>

#include <sna/cpic.h>

int main(void)
{
	unsigned char id[CM_CID_SIZE], data[32767];
	CM_INT32 size = sizeof(data), len;
	CM_REQUEST_TO_SEND_RECEIVED rts;
	CM_DATA_RECEIVED_TYPE received;
	CM_STATUS_RECEIVED status;
	CM_RETURN_CODE rc;

	cmaccp(id, &rc);
	while (rc == CM_OK) {
		cmrcv(id, data, &size, &received, &len, &status, &rts, &rc);
		/* An exit ends a conversation that is still open with an abend. */
		if (len && (fwrite(data, len, 1, stdout) != 1 || fflush(stdout)))
			err(1, "cannot store");
		if (status != CM_NO_STATUS_RECEIVED && status != CM_SEND_RECEIVED)
			cmcfmd(id, &rc);
		if (status == CM_CONFIRM_DEALLOC_RECEIVED && rc == CM_OK)
			return 0;
	}
	if (rc != CM_DEALLOCATED_NORMAL)
		errx(1, "the transfer is not whole: return code %d", rc);
	return 0;
}
