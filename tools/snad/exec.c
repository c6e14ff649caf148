// SPDX-License-Identifier: GPL-2.0
/*
 * How a child becomes a TP's program. It takes the conversation itself, and as
 * late as it can, so snad never has one that its death would close.
 */
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <sys/prctl.h>
#include <sys/stat.h>

#include "../sna/program.h"
#include "snad.h"

#define PROGRAM_FD	3

static const struct attach *attach;
static int conversation = -1;

static bool is_shortage(int error)
{
	return error == EAGAIN || error == ENOMEM || error == ENOBUFS || error == EMFILE ||
	       error == ENFILE || error == ETXTBSY;
}

static void refuse_for_now(int fd)
{
	const struct sna_verb verb = { .verb = SNA_VERB_REFUSE, .type = SNA_REFUSE_RETRY };
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(verb))];
	} control = { .header = { CMSG_LEN(sizeof(verb)), SOL_SNA, SNA_CMSG_VERB } };

	memcpy(CMSG_DATA(&control.header), &verb, sizeof(verb));
	sendmsg(fd, &(struct msghdr){ .msg_control = &control, .msg_controllen = sizeof(control) },
		MSG_NOSIGNAL);
}

/* The exit refuses a conversation for good. While the Attach is held, snad goes by the status. */
static void __attribute__((noreturn)) give_up(bool passing)
{
	if (passing && conversation >= 0)
		refuse_for_now(conversation);
	_exit(passing ? EX_TEMPFAIL : EX_UNAVAILABLE);
}

static void __attribute__((noreturn)) cannot(const char *verb, const char *object)
{
	bool passing = is_shortage(errno);

	note_attach(PROGRAMS, attach, "cannot %s %s: %m", verb, object);
	give_up(passing);
}

static const struct passwd *find_user(uid_t uid)
{
	const struct passwd *user;
	bool unknown;

	errno = 0;
	user = getpwuid(uid);
	if (user)
		return user;
	unknown = user_is_unknown(errno);
	note_attach(PROGRAMS, attach, "cannot find user %u: %s", uid,
		    unknown ? "No such user" : strerror(errno));
	give_up(!unknown);
}

static void set_environment(const struct passwd *user, int fd)
{
	const char number[] = { '0' + fd, '\0' };

	if (clearenv() || setenv("PATH", SEARCH_PATH, true) || setenv("HOME", user->pw_dir, true) ||
	    setenv("USER", user->pw_name, true) || setenv("LOGNAME", user->pw_name, true) ||
	    setenv("SHELL", user->pw_shell, true) || setenv("SNA_FD", number, true) ||
	    (!attach->tp.ssna_tp_len && setenv("APPCTPN", attach->tp.ssna_tp, true)))
		cannot("set", "the environment");
}

/* A user namespace can forbid a change of groups; its own user then keeps those that it has. */
static void join_groups(const struct passwd *user)
{
	if ((initgroups(user->pw_name, user->pw_gid) &&
	     (errno != EPERM || user->pw_uid != geteuid())) ||
	    setresgid(user->pw_gid, user->pw_gid, user->pw_gid))
		cannot("join the groups of", user->pw_name);
}

static int take_conversation(uid_t uid)
{
	conversation = attach_take(attach->id, uid);
	/* Its time is up, a program that listens has come first, or the TP has changed. */
	if (conversation < 0 && errno == ENOENT)
		_exit(EXIT_SUCCESS);
	if (conversation < 0)
		cannot("take", "the conversation");
	return conversation;
}

/* A service TP's name needs privilege to bind, and then the TP's own user to listen. */
static int bind_listener(void)
{
	int fd = socket(AF_SNA, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	if (fd < 0 || bind(fd, (const struct sockaddr *)&attach->tp, sizeof(attach->tp)))
		cannot("bind", "a listener");
	return fd;
}

static void become(uid_t uid)
{
	if (prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_CLEAR_ALL, 0, 0, 0) || setresuid(uid, uid, uid))
		cannot("become", getenv("USER"));
	umask(0022);
	if (chdir(getenv("HOME")) && chdir("/"))
		cannot("enter", "/");
}

/* Input is /dev/null, and output joins snad's errors, unless they are the conversation. */
static void arrange_descriptors(int fd, int place)
{
	bool stdio = place == STDIN_FILENO;

	if (dup2(fd, place) < 0 || fcntl(place, F_SETFD, 0) ||
	    dup2(stdio ? fd : STDERR_FILENO, STDOUT_FILENO) < 0)
		cannot("pass on", "the socket");
	if (conversation >= 0)
		conversation = place;
	closefrom(stdio ? PROGRAM_FD : PROGRAM_FD + 1);
}

void exec_program(struct held *held)
{
	bool queue = held->attach.start == SNA_TP_START_QUEUE;
	int fd, place = held->attach.start == SNA_TP_START_STDIO ? STDIN_FILENO : PROGRAM_FD;
	char *arguments[MAX_ARGUMENTS + 1] = {};
	const struct passwd *user;

	attach = &held->attach;
	record_self(attach);
	if (!program_split(held->program, arguments)) {
		note_attach(PROGRAMS, attach, "a quotation in the program's line does not end");
		give_up(false);
	}
	user = find_user(held->uid);
	set_environment(user, place);
	join_groups(user);

	fd = queue ? bind_listener() : take_conversation(held->uid);
	if (place == STDIN_FILENO && supervisor_fork(attach, fd))
		cannot("start", "a process");
	become(held->uid);
	/* A backlog of n holds n + 1. */
	if (queue && listen(fd, held->backlog - 1))
		cannot("listen on", "the TP name");
	arrange_descriptors(fd, place);
	execv(arguments[0], arguments);
	cannot("run", arguments[0]);
}
