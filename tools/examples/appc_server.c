// SPDX-License-Identifier: GPL-2.0
/* Take one conversation through APPC verbs, store its data, and then confirm it. */
#include <err.h>
#include <stdio.h>
#include <string.h>

#include <sna/appc_c.h>

/* An exit ends a conversation that is still open with an abend. */
static AP_UINT16 issue(void *vcb)
{
	struct appc_hdr header;
	char text[256];

	APPC(vcb);
	memcpy(&header, vcb, sizeof(header));
	GetAppcReturnCode(&header, sizeof(text), text);
	if (header.primary_rc != AP_OK && header.primary_rc != AP_DEALLOC_NORMAL)
		errx(1, "the transfer is not whole: %s", text);
	return header.primary_rc;
}

int main(void)
{
	static unsigned char data[65535];
	/* With no TP name it serves the one that snad started it for, or else $APPCTPN. */
	struct receive_allocate attach = { .opcode = AP_RECEIVE_ALLOCATE };
	struct mc_receive_and_wait receive = {
		.opcode = AP_M_RECEIVE_AND_WAIT, .opext = AP_MAPPED,
		.max_len = sizeof(data), .dptr = data,
	};
	struct mc_confirmed confirmed = { .opcode = AP_M_CONFIRMED, .opext = AP_MAPPED };
	struct tp_ended ended = { .opcode = AP_TP_ENDED };

	issue(&attach);
	memcpy(receive.tp_id, attach.tp_id, sizeof(attach.tp_id));
	memcpy(confirmed.tp_id, attach.tp_id, sizeof(attach.tp_id));
	memcpy(ended.tp_id, attach.tp_id, sizeof(attach.tp_id));
	receive.conv_id = attach.conv_id;
	confirmed.conv_id = attach.conv_id;

	while (receive.what_rcvd != AP_CONFIRM_DEALLOCATE && issue(&receive) == AP_OK) {
		switch (receive.what_rcvd) {
		case AP_DATA_COMPLETE:
		case AP_DATA_INCOMPLETE:
			if (fwrite(data, 1, receive.dlen, stdout) != receive.dlen || fflush(stdout))
				err(1, "cannot store");
			break;
		case AP_CONFIRM_WHAT_RECEIVED:
		case AP_CONFIRM_SEND:
		case AP_CONFIRM_DEALLOCATE:
			issue(&confirmed);
			break;
		}
	}
	issue(&ended);
	return 0;
}
