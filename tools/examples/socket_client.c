// SPDX-License-Identifier: GPL-2.0
/* Send a file to a TP, and succeed only if that program confirms it. */
#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/sna.h>

int main(int argc, char **argv)
{
	struct sockaddr_sna partner = { .ssna_family = AF_SNA };
	int conv, file, level = SNA_SYNC_CONFIRM;
	char record[32767];
	ssize_t len;

	if (argc != 3 || strlen(argv[1]) > SNA_TP_MAX)
		errx(2, "usage: socket_client TP FILE");
	strcpy(partner.ssna_tp, argv[1]);

	conv = socket(AF_SNA, SOCK_SEQPACKET, 0);
	if (conv < 0 || setsockopt(conv, SOL_SNA, SNA_SYNC_LEVEL, &level, sizeof(level)) ||
	    connect(conv, (struct sockaddr *)&partner, sizeof(partner)))
		err(1, "cannot connect");

	file = open(argv[2], O_RDONLY);
	while ((len = read(file, record, sizeof(record))) > 0)
		if (write(conv, record, len) != len)
			err(1, "write");
	if (len)
		errx(1, "cannot read %s", argv[2]);

	/* This is the normal end. Leaving in any other way is an abend. */
	if (shutdown(conv, SHUT_RDWR))
		err(1, "not confirmed");
	return 0;
}
