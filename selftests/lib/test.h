/* SPDX-License-Identifier: GPL-2.0 */
/* What the test programs share. Each CASE runs in a network namespace of its own. */
#ifndef SNA_TEST_H
#define SNA_TEST_H

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/sna.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#endif
#define EACH(item, array)	\
	for (typeof(&(array)[0]) item = (array); (item) < (array) + ARRAY_SIZE(array); (item)++)

/* Only a failing test ever waits so long. */
#define PATIENCE_MS	30000
#define NOBODY		65534

/* Unlike the harness's own, these fail the test from any helper, thread or child. */
#define CHECK(condition)	check_equal(!!(condition), true, #condition, __FILE__, __LINE__)
#define EQ(seen, expected)	check_equal(seen, expected, #seen, __FILE__, __LINE__)
#define FAILS(call, error)	\
	check_equal((call) < 0 ? errno : 0, error, "errno of " #call, __FILE__, __LINE__)
#define EVENTUALLY(condition)	\
	for (long long since = now_ms(); !(condition); usleep(2000)) \
		check_equal(now_ms() - since < PATIENCE_MS, true, #condition, __FILE__, __LINE__)

/* Helpers report their caller's line too. */
#define AT(call)		(called_from = __LINE__, call)

extern __thread int called_from;
void check_equal(long long seen, long long expected, const char *what, const char *file, int line);
void context(const char *format, ...) __attribute__((format(printf, 1, 2)));
void begin_case(void);
void end_case(void);
long long now_ms(void);
long long tick_ms(void);
void jitter(void);

/* Sockets */
enum {
	EXACT		= 1 << 0,
	BASIC		= 1 << 1,
	CONFIRM		= 1 << 2,
	PARTNER_EXACT	= 1 << 3,
	NONBLOCK	= 1 << 4,
	AT_SYNCPT	= 1 << 5,
	IN_DUPLEX	= 1 << 6,
	UNSTATED	= 1 << 15,	/* Without this, its close is a stated end. */
};

/* a has allocated the conversation, and b accepted it. */
struct pair {
	int a, b;
};

struct sockaddr_sna address(const char *lu, const char *tp);
int connect_to(int fd, struct sockaddr_sna to);
int bind_to(int fd, struct sockaddr_sna name);
int new_socket(int flags);
int listen_on(const char *tp, int flags);
int dial(const char *tp, int flags);
int take(int listener);
struct pair pair(int flags);
void enter_state(struct pair p, int state);
void set(int fd, int option, int value);
int get(int fd, int option);
int ask_security(int fd, int type, const char *user, const char *password);
struct sna_security security_of(int fd);
void set_log(int fd, const char *text);
void set_nonblocking(int fd, bool on);
struct sna_unit unit_of(int fd);
struct sna_status status(int fd);
int ready(int fd);
int await(int fd, int events);
size_t fill_up(int fd);
void converses(void);

/* A verb that may not wait. These return the SNA_RC_* code. */
int verb_with(int fd, struct sna_verb verb, const void *data, size_t len, int flags,
	      struct sna_result *result);
int verb(int fd, int name, int type);
int outcome(int fd);
ssize_t receive(int fd, void *buf, size_t len, int flags, struct sna_result *result);

#define say(...)		AT(do_say(__VA_ARGS__))
#define hear(...)		AT(do_hear(__VA_ARGS__))
#define hear_status(...)	AT(do_hear_status(__VA_ARGS__))
#define hear_rc(...)		AT(do_hear_rc(__VA_ARGS__))
#define hear_end(...)		AT(do_hear_end(__VA_ARGS__))
#define has_partner_log(...)	AT(do_has_partner_log(__VA_ARGS__))
void do_say(int fd, const char *text, int flags);
void do_hear(int fd, const char *text);
void do_hear_status(int fd, int status);
void do_hear_rc(int fd, int rc);
void do_hear_end(int fd, int rc);
void do_has_partner_log(int fd, const char *text);
int errno_for(int rc);

/* Threads and processes */
struct thread {
	pthread_t id;
	pid_t tid;
	long (*call)(int fd);
	int fd;
	long result;			/* or the negative errno */
};

void start(struct thread *thread, long (*call)(int fd), int fd);
void start_blocked(struct thread *thread, long (*call)(int fd), int fd);
long join(struct thread *thread);
void await_sleep(pid_t tid);
pid_t spawn(void);
int reap(pid_t pid);
void become(uid_t uid);
int run(char *output, size_t size, const char *format, ...) __attribute__((format(printf, 3, 4)));
int conversations(void);
void write_file(const char *path, const char *format, ...) __attribute__((format(printf, 2, 3)));
long read_number(const char *path);

long call_read(int fd);
long call_write(int fd);
long call_flood(int fd);
long call_confirm(int fd);
long call_send_error(int fd);
long call_shutdown(int fd);
long call_close(int fd);
long call_accept(int fd);

#endif
