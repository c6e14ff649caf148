// SPDX-License-Identifier: GPL-2.0
/* aping and apingd: each against the records that OS/400 sends, and then together. */
#include "lib/case.h"
#include "lib/cpic_helpers.h"
#include "lib/shell.h"

/* Without their LL and 12FF */
#define OS400_CLIENT	"01 02 2b 02 d6 e2 61 f4 f0 f0 00"
#define OS400_SERVER	"01 02 2b 02 4f 53 2f 34 30 30"
#define OS400_DATA	"00000000 00000000 00000000 00000000"
#define OUR_VERSION	"01 02 2b 02 4c 69 6e 75 78"

#define CLIENTS		20

static void put(int fd, const char *hex)
{
	uint8_t record[64];
	size_t len = from_hex(record, sizeof(record), hex);
	struct sna_verb data = { SNA_VERB_SEND_DATA, .flags = SNA_VERB_F_DATA };

	EQ(verb_with(fd, data, record, len, MSG_MORE, NULL), SNA_RC_OK);
}

static void expect(int fd, const char *hex, int status)
{
	struct sna_result result;
	uint8_t record[64];
	ssize_t len = receive(fd, record, sizeof(record), 0, &result);

	EQ(result.data, SNA_DATA_COMPLETE);
	CHECK(matches(record, len, hex));
	if (status && !result.status)
		hear_status(fd, status);
	else
		EQ(result.status, status);
}

static int wait_for(int fd, int name, int type)
{
	return verb_with(fd, (struct sna_verb){ name, type }, NULL, 0, 0, NULL);
}

static bool is_served(void)
{
	int fd = dial("APINGD", EXACT | CONFIRM);
	bool served = !wait_for(fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM);

	close(fd);
	return served;
}

/* Returns its messages. */
static FILE *start_server(void)
{
	FILE *messages;

	sprintf(output, "exec env -i \"$BUILD/bin/apingd\" -n %d 2>&1", CLIENTS);
	messages = popen(output, "re");
	EVENTUALLY(is_served());
	return messages;
}

static void server_said(FILE *messages, const char *text)
{
	CHECK(fgets(output, sizeof(output), messages));
	CHECK(shows(text));
}

static int greet(void)
{
	int fd = dial("APINGD", EXACT | CONFIRM);

	put(fd, OS400_CLIENT);
	expect(fd, OUR_VERSION, SNA_RECEIVED_SEND);
	return fd;
}

static void is_echoed(int fd)
{
	put(fd, OS400_DATA);
	expect(fd, OS400_DATA, SNA_RECEIVED_SEND);
}

CASE(server_answers_os400)
{
	static const char * const records[] = { "01", "01", "", "0203", "01" };
	int fd;

	start_server();
	fd = greet();
	is_echoed(fd);

	put(fd, "00000000");
	put(fd, "00000000");
	EQ(wait_for(fd, SNA_VERB_CONFIRM, 0), SNA_RC_OK);

	EACH(record, records)
		put(fd, *record);
	EQ(wait_for(fd, SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_CONFIRM), SNA_RC_OK);
	EACH(record, records)
		expect(fd, *record,
		       record == &records[ARRAY_SIZE(records) - 1] ? SNA_RECEIVED_SEND : 0);
	hear_status(fd, SNA_RECEIVED_SEND);
	EQ(wait_for(fd, SNA_VERB_DEALLOCATE, SNA_DEALLOC_CONFIRM), SNA_RC_OK);
}

CASE(server_survives_bad_clients)
{
	static uint32_t record[10000];
	FILE *messages = start_server();
	int good = greet(), fd;

	fd = dial("APINGD", EXACT);
	put(fd, "0102");
	hear_end(fd, SNA_RC_ABEND_PROG);
	server_said(messages, "apingd: LOCAL.LINUX: it did not begin with an APING version");

	fd = dial("APINGD", EXACT | BASIC);
	hear_end(fd, SNA_RC_ABEND_PROG);
	server_said(messages, "not mapped");

	fd = greet();
	EQ(send(fd, record, sizeof(record), 0), sizeof(record));
	hear_end(fd, SNA_RC_ABEND_PROG);
	server_said(messages, "too much");

	/* What it need not send back has no limit. */
	fd = greet();
	for (int confirm = 1; confirm >= 0; confirm--) {
		for (record[0] = 0; record[0] < 60; record[0]++)
			EQ(send(fd, record, sizeof(record) / 2, 0), sizeof(record) / 2);
		if (confirm)
			EQ(wait_for(fd, SNA_VERB_CONFIRM, 0), SNA_RC_OK);
	}
	hear_end(fd, SNA_RC_ABEND_PROG);
	server_said(messages, "too much");

	EQ(verb(greet(), SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_PROG), SNA_RC_OK);
	server_said(messages, "cmrcv gave 17, CM_DEALLOCATED_ABEND");
	EQ(verb(greet(), SNA_VERB_SEND_ERROR, SNA_ERROR_PROG), SNA_RC_OK);
	server_said(messages, "cmrcv gave 22");
	is_echoed(good);
}

CASE(longest_silent_client_makes_room)
{
	int fds[CLIENTS];

	start_server();
	for (int i = 0; i < CLIENTS; i++)
		fds[i] = greet();
	is_echoed(fds[0]);
	is_echoed(greet());
	EACH(fd, fds) {
		if (fd == &fds[1])
			hear_end(*fd, SNA_RC_ABEND_PROG);
		else
			is_echoed(*fd);
	}
}

static FILE *client;

/* Start aping, and play the server until it has our version. */
static int serve(const char *options, const char *version)
{
	int listener = listen_on("APINGD", EXACT), fd;

	sprintf(output, "exec aping %s 2>&1", options);
	client = popen(output, "re");
	fd = take(listener);
	close(listener);
	expect(fd, OUR_VERSION, SNA_RECEIVED_SEND);
	put(fd, version);
	EQ(verb(fd, SNA_VERB_PREPARE_TO_RECEIVE, SNA_PREPARE_FLUSH), SNA_RC_OK);
	return fd;
}

static int client_status(void)
{
	output[fread(output, 1, sizeof(output) - 1, client)] = '\0';
	return WEXITSTATUS(pclose(client));
}

CASE(client_with_os400)
{
	static const char * const rounds[] = { "000102", "010203" };
	int fd = serve("-s 3 -c 2", OS400_SERVER);
	struct sockaddr_sna name;
	double least, mean, most;

	EQ(getpeername(fd, (struct sockaddr *)&name, &(socklen_t){ sizeof(name) }), 0);
	EQ(strcmp(name.ssna_mode, "#INTER"), 0);
	EQ(status(fd).sync_level, SNA_SYNC_CONFIRM);
	EQ(status(fd).conv_type, SNA_CONV_MAPPED);
	EACH(record, rounds) {
		expect(fd, *record, 0);
		expect(fd, *record, SNA_RECEIVED_SEND);
		if (record == rounds)
			usleep(200000);
		put(fd, *record);
		put(fd, *record);
	}
	hear_end(fd, SNA_RC_DEALLOCATED_NORMAL);

	EQ(client_status(), 0);
	CHECK(shows("APINGD at LOCAL.LINUX, mode \"#INTER\": allocated in "));
	CHECK(shows("version 2.43 ") && shows("round 2: 12 bytes in "));
	CHECK(shows("; 24 bytes sent and verified at "));
	EQ(sscanf(strstr(output, "max "), "max %lf/%lf/%lf", &least, &mean, &most), 3);
	CHECK(most >= 200 && least <= mean && mean <= most);
	EQ((int)(100 * (least + most - 2 * mean)), 0);
}

CASE(client_one_way)
{
	int fd = serve("-1 -q -i 1 -s 1", "010202");

	expect(fd, "00", SNA_RECEIVED_CONFIRM);
	EQ(verb(fd, SNA_VERB_CONFIRMED, 0), SNA_RC_OK);
	hear_end(fd, SNA_RC_DEALLOCATED_NORMAL);
	EQ(client_status(), 0);
	CHECK(shows("; 1 bytes confirmed") && !strstr(output, "allocated"));

	hear_end(serve("-1", "010201"), SNA_RC_ABEND_SVC);
	EQ(client_status(), 1);
	CHECK(shows("too old"));
}

CASE(client_verifies_the_echo)
{
	static const struct {
		const char *complaint, *records[3];
	} echoes[] = {
		{ "record 1 came back changed", { "0002" } },
		{ "record 1 came back changed", { "000100" } },
		{ "only 0 of 1 records" },
		{ "more records came back", { "0001", "0001" } },
	};

	EACH(echo, echoes) {
		int fd = serve("-s 2", OS400_SERVER);

		expect(fd, "0001", SNA_RECEIVED_SEND);
		for (const char * const *record = echo->records; *record; record++)
			put(fd, *record);
		hear_end(fd, SNA_RC_ABEND_SVC);
		EQ(client_status(), 1);
		CHECK(shows(echo->complaint));
	}
	serve("", "68656c6c6f");
	EQ(client_status(), 1);
	CHECK(shows("did not answer with an APING version"));
}

CASE(failures_in_words)
{
	EQ(shell("aping 2>&1"), 1);
	CHECK(shows("cmrcv gave 9, CM_TPN_NOT_RECOGNIZED: the partner has no such TP"));
	EQ(shell("aping NETA.NOWHERE 2>&1"), 1);
	CHECK(shows("cmallc gave ") && shows("'sna session show' and 'sna link show'"));
	EQ(shell("aping -s 32768 2>&1"), 2);
	CHECK(shows("from 0 to 32767"));
	EQ(shell("apingd extra 2>&1"), 2);
}

/* As snad does it */
static pid_t start_with(int fd, bool as_stdio)
{
	pid_t pid = spawn();
	int number = as_stdio ? STDIN_FILENO : 100;

	if (!pid) {
		dup2(fd, number);
		if (as_stdio)
			dup2(fd, STDOUT_FILENO);
		close_range(STDERR_FILENO, 99, 0);
		sprintf(output, "%d", number);
		setenv("SNA_FD", output, true);
		_exit(execlp("apingd", "apingd", NULL));
	}
	close(fd);
	return pid;
}

CASE(server_takes_what_it_is_handed)
{
	int listener = listen_on("ECHO", 0), fd;
	pid_t pid;

	for (int as_stdio = 0; as_stdio < 2; as_stdio++) {
		fd = dial("ECHO", EXACT);
		put(fd, OS400_CLIENT);
		EQ(verb(fd, SNA_VERB_FLUSH, 0), SNA_RC_OK);
		pid = start_with(take(listener), as_stdio);
		expect(fd, OUR_VERSION, SNA_RECEIVED_SEND);
		EQ(verb(fd, SNA_VERB_DEALLOCATE, as_stdio ? SNA_DEALLOC_ABEND_PROG : 0), SNA_RC_OK);
		EQ(reap(pid), as_stdio);
	}
	start_with(listener, false);
	EQ(shell("aping -t ECHO && aping -t ECHO"), 0);
}

#define EBCDIC_ALICE	"\xc1\xd3\xc9\xc3\xc5"
#define EBCDIC_SECRET	"\xe2\xc5\xc3\xd9\xc5\xe3"

CASE(client_with_destination_and_password)
{
	struct peer peer = peer_open(0);

	peer_allow_passwords();
	EQ(shell("echo 'side FAR partner " PEER_LU " tp T' >/tmp/aping.side"), 0);
	setenv("SNA_SIDE_INFO", "/tmp/aping.side", true);
	client = popen("exec aping -d far -u ALICE -p SECRET 2>&1", "re");
	peer_accepts_security(&peer);
	peer_next(&peer);
	CHECK(memmem(peer.piu, peer.len, EBCDIC_ALICE, strlen(EBCDIC_ALICE)));
	CHECK(memmem(peer.piu, peer.len, EBCDIC_SECRET, strlen(EBCDIC_SECRET)));
	CHECK(shell("grep -qs 'SE[C]RET' /proc/[0-9]*/cmdline"));
	says(&peer, FIRST_BRACKET, "87 90 00 08460000");
	says(&peer, 1, "0b 80 01 07 07 080f6051 00");
	EQ(client_status(), 1);
	CHECK(shows("T at TEST.PEER, mode \"\"") && shows("CM_SECURITY_NOT_VALID"));

	EQ(shell("aping -d NONE 2>&1"), 1);
	CHECK(shows("no side information for NONE"));
	EQ(shell("aping -p SECRET 2>&1"), 2);
}

CASE(together)
{
	start_server();
	EQ(shell("aping -q -s 32767 -c 40 -m '' & aping -q -s 0 -c 3 -i 5 linux && wait $!"), 0);
	CHECK(shows("; 5242720 bytes sent and verified"));
	CHECK(shows("; 0 bytes sent and verified"));
}

TEST_HARNESS_MAIN
