// SPDX-License-Identifier: GPL-2.0
/*
 * The log. syslog() would wait for ever for a daemon that has stopped reading,
 * and so would every Attach; so this writes to the socket itself.
 */
#include <inttypes.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/un.h>
#include <syslog.h>
#include <time.h>

#include "snad.h"

#define LINE_SIZE	4096		/* log data grows fourfold when it is escaped */
#define PATIENCE_US	250000
#define PERIOD_MS	2000
#define BURST		100		/* lines on each topic in a period */

static const struct {
	int priority;
	const char *name;
} topics[] = {
	[CONVERSATIONS]		= { LOG_DAEMON | LOG_WARNING, "conversations" },
	[LINKS]			= { LOG_DAEMON | LOG_WARNING, "links and sessions" },
	[PROGRAMS]		= { LOG_DAEMON | LOG_ERR, "programs" },
	[USERS_ADMITTED]	= { LOG_AUTHPRIV | LOG_INFO, "admitted users" },
	[USERS_REFUSED]		= { LOG_AUTHPRIV | LOG_WARNING, "refused users" },
	[UNITS]			= { LOG_DAEMON | LOG_WARNING, "units of work" },
	[ITSELF]		= { LOG_DAEMON | LOG_ERR, "snad itself" },
};

/* Shared with the children, whose lines count too */
static struct tally {
	atomic_uint offered, dropped;
} *tallies;

static pid_t daemon_pid;
static bool on_terminal;

int log_open(void)
{
	daemon_pid = getpid();
	on_terminal = isatty(STDERR_FILENO);
	tallies = mmap(NULL, ARRAY_SIZE(topics) * sizeof(*tallies), PROT_READ | PROT_WRITE,
		       MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	return tallies == MAP_FAILED ? -1 : 0;
}

/* Returns an errno value. After one wait in vain, there is no other until a line gets through. */
static int send_line(int priority, const char *text)
{
	static const struct sockaddr_un address = { AF_UNIX, _PATH_LOG };
	static const struct timeval patience = { .tv_usec = PATIENCE_US };
	static int error;
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	char line[2 * LINE_SIZE], stamp[sizeof("Jan  1 00:00:00")];
	time_t now = time(NULL);

	if (fd < 0)
		return errno;
	strftime(stamp, sizeof(stamp), "%b %e %T", localtime(&now));
	snprintf(line, sizeof(line), "<%d>%s snad[%d]: %s", priority, stamp, daemon_pid, text);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
	error = sendto(fd, line, strlen(line), error == EAGAIN ? MSG_DONTWAIT : 0,
		       (const struct sockaddr *)&address, sizeof(address)) < 0 ? errno : 0;
	close(fd);
	return error;
}

/* The node leaves the log to whoever listens, so without a syslog daemon it must go somewhere. */
static bool write_line(enum topic topic, const char *text)
{
	int error = send_line(topics[topic].priority, text);

	if (on_terminal || (error && error != EAGAIN))
		dprintf(STDERR_FILENO, "snad: %s\n", text);
	return error != EAGAIN;
}

static void put_line(enum topic topic, char *text)
{
	for (char *c = text; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';
	if (tallies[topic].offered++ >= BURST || !write_line(topic, text))
		tallies[topic].dropped++;
}

void note(enum topic topic, const char *format, ...)
{
	char text[LINE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	put_line(topic, text);
}

void note_attach(enum topic topic, const struct attach *attach, const char *format, ...)
{
	char text[LINE_SIZE], hex[2 * SNA_TP_MAX + 1];
	const struct sockaddr_sna *tp = &attach->tp;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (size_t i = 0; i < MIN(tp->ssna_tp_len, SNA_TP_MAX); i++)
		sprintf(hex + 2 * i, "%02X", (u8)tp->ssna_tp[i]);
	note(topic, "conv %" PRIu64 " partner %s %s %s: %s", attach->id, attach->partner,
	     tp->ssna_tp_len ? "tp_hex" : "tp", tp->ssna_tp_len ? hex : tp->ssna_tp, text);
}

/* As 'sna monitor' prints it, which escapes what a partner wrote */
void note_event(enum sna_cmd cmd, const struct nlattr **attrs)
{
	const struct nlattr *state = attrs[SNA_A_SESSION_STATE];
	enum topic topic = attrs[SNA_A_CONV_ID] ? CONVERSATIONS : LINKS;
	char text[LINE_SIZE] = "";
	FILE *usual = stdout;

	if (state && mnl_attr_get_u32(state) != SNA_SESSION_FAILED)
		return;
	stdout = fmemopen(text, sizeof(text) - 1, "w");
	if (stdout) {
		message_print(cmd, attrs);
		fclose(stdout);
		text[strcspn(text, "\n")] = '\0';
		put_line(topic, text);
	} else {
		tallies[topic].dropped++;
	}
	stdout = usual;
}

static void start_period(enum topic topic)
{
	unsigned int dropped = tallies[topic].dropped;
	char text[LINE_SIZE];

	tallies[topic].offered = 0;
	snprintf(text, sizeof(text), "%u lines about %s were left out", dropped,
		 topics[topic].name);
	if (dropped && write_line(topic, text))
		tallies[topic].dropped -= dropped;
}

/* Own up to what was dropped, if it is time. Returns when to do so next. */
long long log_flush(bool at_once)
{
	static long long period_ends;
	bool over = at_once || now_ms() >= period_ends, owed = false;

	if (over)
		period_ends = now_ms() + PERIOD_MS;
	for (size_t topic = 0; topic < ARRAY_SIZE(topics); topic++) {
		if (over)
			start_period(topic);
		owed |= tallies[topic].dropped;
	}
	return owed ? period_ends : NEVER;
}
