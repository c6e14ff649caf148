// SPDX-License-Identifier: GPL-2.0
/* Send a file to a TP through APPC verbs, and succeed only if that program confirms it. */
#include <err.h>
#include <stdio.h>
#include <string.h>

#include <sna/acssvcc.h>
#include <sna/appc_c.h>

/* An exit ends a conversation that is still open with an abend. */
static void issue(const char *verb, void *vcb)
{
	struct appc_hdr header;
	char text[256];

	APPC(vcb);
	memcpy(&header, vcb, sizeof(header));
	GetAppcReturnCode(&header, sizeof(text), text);
	if (header.primary_rc != AP_OK)
		errx(1, "%s: %s", verb, text);
}

static void set_name(unsigned char *member, size_t size, const char *name)
{
	struct convert convert = {
		.opcode = SV_CONVERT, .direction = SV_ASCII_TO_EBCDIC, .char_set = SV_AE,
		.len = size, .source = member, .target = member,
	};

	memset(member, ' ', size);
	memcpy(member, name, strnlen(name, size));
	ACSSVC_C(&convert);
	if (convert.primary_rc != SV_OK || strlen(name) > size)
		errx(2, "'%s' is no TP name", name);
}

int main(int argc, char **argv)
{
	static unsigned char record[65535];
	struct tp_started started = { .opcode = AP_TP_STARTED };
	struct mc_allocate allocate = {
		.opcode = AP_M_ALLOCATE, .opext = AP_MAPPED, .sync_level = AP_CONFIRM_SYNC_LEVEL,
	};
	struct mc_send_data send = { .opcode = AP_M_SEND_DATA, .opext = AP_MAPPED, .dptr = record };
	struct mc_deallocate deallocate = {
		.opcode = AP_M_DEALLOCATE, .opext = AP_MAPPED, .dealloc_type = AP_SYNC_LEVEL,
	};
	struct tp_ended ended = { .opcode = AP_TP_ENDED };
	FILE *file;

	if (argc != 3)
		errx(2, "usage: appc_client TP FILE");
	set_name(allocate.tp_name, sizeof(allocate.tp_name), argv[1]);

	issue("TP_STARTED", &started);
	memcpy(allocate.tp_id, started.tp_id, sizeof(started.tp_id));
	memcpy(send.tp_id, started.tp_id, sizeof(started.tp_id));
	memcpy(deallocate.tp_id, started.tp_id, sizeof(started.tp_id));
	memcpy(ended.tp_id, started.tp_id, sizeof(started.tp_id));

	issue("MC_ALLOCATE", &allocate);
	send.conv_id = allocate.conv_id;
	deallocate.conv_id = allocate.conv_id;

	file = fopen(argv[2], "rb");
	while (file && (send.dlen = fread(record, 1, sizeof(record), file)) > 0)
		issue("MC_SEND_DATA", &send);
	if (!file || ferror(file))
		errx(1, "cannot read %s", argv[2]);

	issue("MC_DEALLOCATE", &deallocate);
	issue("TP_ENDED", &ended);
	return 0;
}
