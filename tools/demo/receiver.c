// SPDX-License-Identifier: GPL-2.0
/* The demo's plain socket program: it stores one conversation, and tells how that ended. */
#include <err.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/sna.h>

#define IDLE_MS		500
#define LL_LEN		2

static const char *end_name(unsigned int rc)
{
	switch (rc) {
	case SNA_RC_DEALLOCATED_NORMAL:
		return "a normal end";
	case SNA_RC_ABEND_PROG:
		return "ABEND_PROG";
	case SNA_RC_ABEND_SVC:
		return "ABEND_SVC";
	case SNA_RC_CANCELLED:
		return "its own node's abend";
	default:
		return "another end";
	}
}

static void set(int conv, int option, int value)
{
	if (setsockopt(conv, SOL_SNA, option, &value, sizeof(value)))
		err(1, "setsockopt");
}

/* Each record of a basic conversation starts with its length. */
static bool is_basic(int conv)
{
	int type;

	if (getsockopt(conv, SOL_SNA, SNA_CONV_TYPE, &type, &(socklen_t){ sizeof(type) }))
		err(1, "getsockopt");
	return type == SNA_CONV_BASIC;
}

static void report(int conv, long bytes, int error)
{
	struct sna_status status;
	socklen_t size = sizeof(status), log_len = SNA_LOG_MAX;
	char log[SNA_LOG_MAX];

	if (getsockopt(conv, SOL_SNA, SNA_STATUS, &status, &size) ||
	    getsockopt(conv, SOL_SNA, SNA_PARTNER_LOG_DATA, log, &log_len))
		err(1, "getsockopt");
	printf("  receiver: %ld bytes, then %s (read gave %s", bytes,
	       status.state == SNA_STATE_CONFIRM_DEALLOCATE ?
	       "a request to confirm the end" : end_name(status.rc),
	       error ? strerrorname_np(error) : "0");
	if (error)
		printf(", rc %u, sense %08X", status.rc, status.sense);
	if (log_len)
		printf(", log data \"%.*s\"", (int)log_len, log);
	puts(")");
	fflush(stdout);
}

/* Send_Error, and then the end, which the sender no longer asks for */
static void refuse(int conv)
{
	const struct sna_verb verb = { .verb = SNA_VERB_SEND_ERROR };
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(verb))];
	} control = { .header = { CMSG_LEN(sizeof(verb)), SOL_SNA, SNA_CMSG_VERB } };
	struct msghdr msg = { .msg_control = &control, .msg_controllen = sizeof(control) };

	memcpy(CMSG_DATA(&control.header), &verb, sizeof(verb));
	if (sendmsg(conv, &msg, 0))
		err(1, "Send_Error");
	set(conv, SNA_DEALLOC_TYPE, SNA_DEALLOC_FLUSH);
}

int main(int argc, char **argv)
{
	const struct sockaddr_sna name = { .ssna_family = AF_SNA, .ssna_tp = "DEMO" };
	int conv, listener = socket(AF_SNA, SOCK_SEQPACKET, 0);
	char record[32767];
	long bytes = 0;
	size_t skip;
	ssize_t len;
	FILE *file;

	if (argc != 3)
		errx(2, "usage: receiver keep|refuse|impatient FILE");
	if (bind(listener, (const struct sockaddr *)&name, sizeof(name)) || listen(listener, 1))
		err(1, "cannot listen");
	if (!strcmp(argv[1], "impatient"))
		set(listener, SNA_IDLE_TIMEOUT, IDLE_MS);
	/* The file's appearance tells the script that we listen. */
	file = fopen(argv[2], "wb");
	conv = file ? accept(listener, NULL, NULL) : -1;
	if (conv < 0)
		err(1, "cannot start");

	skip = is_basic(conv) ? LL_LEN : 0;
	while ((len = read(conv, record, sizeof(record))) > 0) {
		bytes += fwrite(record + skip, 1, len - skip, file);
		if (fflush(file))
			err(1, "%s", argv[2]);
	}
	report(conv, bytes, len ? errno : 0);
	if (!strcmp(argv[1], "refuse"))
		refuse(conv);
	/* After a request to confirm the end, this is what grants it. */
	if (!len && shutdown(conv, SHUT_RDWR))
		err(1, "cannot end the conversation");
	return 0;
}
