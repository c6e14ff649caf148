// SPDX-License-Identifier: GPL-2.0
/* Take one conversation, write its data to standard output, and then confirm it. */
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/sna.h>

int main(int argc, char **argv)
{
	struct sockaddr_sna name = { .ssna_family = AF_SNA };
	int listener, conv;
	char data[32767];
	ssize_t len;

	if (argc != 2 || strlen(argv[1]) > SNA_TP_MAX)
		errx(2, "usage: socket_server TP");
	strcpy(name.ssna_tp, argv[1]);

	listener = socket(AF_SNA, SOCK_SEQPACKET, 0);
	if (listener < 0 || bind(listener, (struct sockaddr *)&name, sizeof(name)) ||
	    listen(listener, SOMAXCONN))
		err(1, "cannot listen");
	conv = accept(listener, NULL, NULL);
	if (conv < 0)
		err(1, "accept");

	/* Only a normal end reads as 0. */
	while ((len = read(conv, data, sizeof(data))) > 0)
		if (fwrite(data, len, 1, stdout) != 1 || fflush(stdout))
			err(1, "cannot store");
	if (len)
		err(1, "the transfer is not whole");

	/* This confirms. Leaving in any other way is an abend. */
	if (shutdown(conv, SHUT_RDWR))
		err(1, "cannot confirm");
	return 0;
}
