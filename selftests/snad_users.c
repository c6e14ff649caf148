// SPDX-License-Identifier: GPL-2.0
/* snad: conversation security, through PAM's own modules. */
#include <glob.h>
#include <netinet/in.h>
#include <sys/stat.h>

#include "lib/case.h"
#include "snad/rig.h"

#define NONE	SNA_SECURITY_NONE
#define SAME	SNA_SECURITY_SAME
#define SECRET	SNA_SECURITY_PROGRAM

/* Root's own, so that the test can listen */
#define DEMANDING	"tp add OPEN\ntp add SAME security same\ntp add SECRET security program\n"

/* Checks of bob wait at the gate. */
#define SLOW_FOR_BOB								\
	"auth [success=1 default=ignore] pam_succeed_if.so quiet user != bob\n"	\
	"auth required pam_exec.so /usr/bin/flock -s " GATE " /bin/true\n"	\
	"auth required pam_unix.so nodelay\n"

static int open_tp, same_tp, secret_tp;

static pid_t begin(void)
{
	pid_t snad;

	ON_FAR(configure(DEMANDING));
	ON_FAR(snad = snad_start());
	open_tp = listen_on("OPEN", 0);
	same_tp = listen_on("SAME", 0);
	secret_tp = listen_on("SECRET", 0);
	return snad;
}

static void check_arrival(int listener, int type, const char *user)
{
	struct sna_security seen;
	socklen_t len = sizeof(seen);
	int fd = take(listener);

	EQ(getsockopt(fd, SOL_SNA, SNA_SECURITY, &seen, &len), 0);
	EQ(seen.type, type);
	EQ(strcmp(seen.user, user), 0);
	EQ(*seen.password, 0);
}

#define arrives(...)	AT(check_arrival(__VA_ARGS__))

static int call_from(uid_t uid, const char *tp)
{
	int fd;

	EQ(seteuid(uid), 0);
	fd = call_as(tp, SAME, "", "");
	EQ(seteuid(0), 0);
	return fd;
}

static void try_passwords(void)
{
	static const char * const wrong[][2] = {
		{ "ALICE", "Secret43" }, { "ALICE", "SECRET42" }, { "ALICE", "" },
		{ "NOSUCH", PASSWORD }, { "EXPIRED", PASSWORD }, { "AGED", PASSWORD },
		{ "LOCKED", PASSWORD }, { "BLANK", "" }, { "BLANK", "any" },
	};

	EACH(row, wrong) {
		context("%s with '%s'", (*row)[0], (*row)[1]);
		is_refused(call_as("SECRET", SECRET, (*row)[0], (*row)[1]), NOT_VALID);
	}
	context("others");
	is_refused(call_as("OPEN", SECRET, "ALICE", "Secret43"), NOT_VALID);
	is_refused(call("SECRET"), NOT_VALID);
	is_refused(call("SAME"), NOT_VALID);
	call_as("SECRET", SECRET, "ALICE", PASSWORD);
	arrives(secret_tp, SECRET, "ALICE");
	call_as("SAME", SECRET, "ten_chars0", "0123456789");
	arrives(same_tp, SECRET, "ten_chars0");
	call("OPEN");
	arrives(open_tp, NONE, "");
}

static void try_vouching(void)
{
	call_from(ALICE, "SAME");
	arrives(same_tp, SAME, "ALICE");
	call_as("SAME", SAME, "LOCKED", "");
	arrives(same_tp, SAME, "LOCKED");
	is_refused(call_from(ALICE, "SECRET"), NOT_VALID);
	is_refused(call_as("SAME", SAME, "EXPIRED", ""), NOT_VALID);
	is_refused(call_as("SAME", SAME, "NOSUCH", ""), NOT_VALID);
}

CASE(on_loopback)
{
	rig_open(NULL);
	begin();
	try_passwords();
	try_vouching();
	is_logged("partner LOCAL.LINUX tp SECRET: user ALICE is refused: Authentication failure");
	is_logged("user EXPIRED is refused: User account has expired");
	is_logged("user ALICE is admitted, by password");
	is_logged("user ALICE is admitted, on the partner's word");
	CHECK(!strcasestr(logged, "Secret4"));
}

static void join_hosts(const char *far_commands)
{
	rig_open(NULL);
	hosts_open();
	hosts_link("\npartner add " FAR_LU " link wire clear_password", far_commands);
	snad_start();
	begin();
}

CASE(from_a_partner)
{
	join_hosts("");
	try_passwords();
	is_refused(call_from(ALICE, "SAME"), NOT_VALID);
	call_from(ALICE, "OPEN");
	arrives(open_tp, NONE, "");
	is_logged("rhost=NETA.NEAR");
}

CASE(from_a_trusted_partner)
{
	join_hosts("\npartner add NETA.NEAR link wire trusted");
	try_vouching();
}

CASE(program_learns_the_user)
{
	struct answer seen;

	rig_open("tp add T" RUNS("plain") "security program\n");
	snad_start();
	is_refused(call_as("T", SECRET, "BOB", "wrong"), NOT_VALID);
	seen = answer(call_as("T", SECRET, "BOB", PASSWORD));
	EQ(strcmp(seen.security.user, "BOB"), 0);
	CHECK(strstr(proc_file(seen.pid, "status"), "Uid:\t1001\t"));
	EQ(starts(), 1);
}

CASE(callers_are_named)
{
	/* In upper case, too long, another's name, and no name */
	static const uid_t nameless[] = { 1007, 1008, 1009, 4711 };
	struct sna_security other = { SAME, "ALICE" };
	int fd = new_socket(0);

	rig_open(NULL);
	begin();
	call_from(1010, "OPEN");
	arrives(open_tp, SAME, "TEN_CHARS0");
	EACH(uid, nameless) {
		context("user %u", *uid);
		call_from(*uid, "OPEN");
		arrives(open_tp, NONE, "");
	}
	CHECK(!log_has("cannot"));
	EQ(seteuid(BOB), 0);
	FAILS(setsockopt(fd, SOL_SNA, SNA_SECURITY, &other, sizeof(other)), EPERM);
	EQ(seteuid(0), 0);
}

CASE(rules_of_the_site)
{
	rig_open(NULL);
	begin();
	put_file("/etc/pam.d/snad", "auth required pam_permit.so\n"
				    "account required pam_permit.so\n");
	is_refused(call_as("SAME", SAME, "NOSUCH", ""), NOT_VALID);
	is_refused(call_as("SAME", SECRET, "ALICE", ""), NOT_VALID);

	put_file("/etc/pam.d/snad", "account required pam_succeed_if.so rhost = NETA.OTHER\n");
	is_refused(call_as("SAME", SAME, "ALICE", ""), NOT_VALID);
	put_file("/etc/pam.d/snad", "account required pam_succeed_if.so rhost = LOCAL.LINUX\n");
	call_as("SAME", SAME, "ALICE", "");
	arrives(same_tp, SAME, "ALICE");
	put_file("/etc/access.conf", "+:ALL:LOCAL\n-:ALL:ALL\n");
	put_file("/etc/pam.d/snad", "account required pam_access.so accessfile=/etc/access.conf\n");
	is_refused(call_as("SAME", SAME, "ALICE", ""), NOT_VALID);
	put_file("/etc/access.conf", "-:ALL:LOCAL.LINUX\n");
	is_refused(call_as("SAME", SAME, "ALICE", ""), NOT_VALID);
	put_file("/etc/pam.d/snad", "account sufficient, pam_succeed_if.so user = alice\n"
				    "account required pam_permit.so\n");
	is_refused(call_as("SAME", SAME, "ALICE", ""), NOT_VALID);
	put_file("/etc/pam.d/snad", "auth required pam_debug.so auth=authinfo_unavail\n");
	is_refused(call_as("SAME", SECRET, "ALICE", PASSWORD), RETRY);
	put_file("/etc/pam.d/snad", "");
	is_refused(call_as("SAME", SECRET, "ALICE", PASSWORD), NOT_VALID);
}

#define UNIX	" pam_unix.so nodelay\n"
#define DOWN	" pam_debug.so auth=authinfo_unavail acct=authinfo_unavail\n"

/* This is how Debian and Red Hat each join two sources of users. */
#define DEBIAN(type, first, second)						\
	type " [success=2 default=ignore]" first type " [success=1 default=ignore]" second \
	type " requisite pam_deny.so\n" type " required pam_permit.so\n"
#define RED_HAT(type, first, second) \
	type " sufficient" first type " sufficient" second type " required pam_deny.so\n"

CASE(an_outage_is_no_wrong_password)
{
	static const char * const with_outage[] = {
		DEBIAN("auth", UNIX, DOWN), DEBIAN("auth", DOWN, UNIX), RED_HAT("auth", UNIX, DOWN),
		"auth sufficient" DOWN "auth required" UNIX, "auth substack nested\n",
	};
	glob_t left;

	rig_open(NULL);
	begin();
	put_file("/etc/pam.d/nested", DEBIAN("auth", UNIX, DOWN));
	EACH(rules, with_outage) {
		context("%s", *rules);
		put_file("/etc/pam.d/common-auth", *rules);
		is_refused(call_as("SECRET", SECRET, "REMOTE", PASSWORD), RETRY);
		call_as("SECRET", SECRET, "ALICE", PASSWORD);
		arrives(secret_tp, SECRET, "ALICE");
	}
	context("others");
	put_file("/etc/pam.d/common-auth", DEBIAN("auth", UNIX, UNIX));
	is_refused(call_as("SECRET", SECRET, "ALICE", "wrong"), NOT_VALID);
	put_file("/etc/pam.d/common-auth", DEBIAN("auth", UNIX, " pam_deny.so\n"));
	EQ(run(NULL, 0, "echo remote:x:1009:100::/:/bin/sh >>/etc/passwd"), 0);
	is_refused(call_as("SECRET", SECRET, "REMOTE", "wrong"), NOT_VALID);
	put_file("/etc/pam.d/common-account", DEBIAN("account", DOWN, DOWN));
	is_refused(call_as("SAME", SAME, "ALICE", ""), RETRY);
	EQ(glob("/run/snad/rules*", 0, NULL, &left), GLOB_NOMATCH);
}

CASE(no_password_admits_root)
{
	rig_open(NULL);
	put_file("/etc/passwd", "root:x:0:0::/:/bin/sh\ntoor:x:0:0::/:/bin/sh\n"
				"alice:x:1001:100::/:/bin/sh\n");
	put_file("/etc/pam.d/common-auth", "auth required pam_permit.so\n");
	put_file("/etc/pam.d/common-account", "account required pam_permit.so\n");
	begin();
	is_refused(call_as("SECRET", SECRET, "ROOT", PASSWORD), NOT_VALID);
	is_refused(call_as("SECRET", SECRET, "TOOR", PASSWORD), NOT_VALID);
	call_as("SECRET", SECRET, "ALICE", PASSWORD);
	arrives(secret_tp, SECRET, "ALICE");
	call_as("SAME", SAME, "ROOT", "");
	arrives(same_tp, SAME, "ROOT");
}

/* The resolver is a socket in the test's own network namespace, which never answers. */
CASE(a_check_asks_no_resolver)
{
	struct sockaddr_in address = { AF_INET, htons(53), { htonl(INADDR_LOOPBACK) } };
	int resolver = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	EQ(run(NULL, 0, "exec ip link set lo up"), 0);
	EQ(bind(resolver, (struct sockaddr *)&address, sizeof(address)), 0);
	rig_open(NULL);
	put_file("/etc/resolv.conf", "nameserver 127.0.0.1\noptions timeout:1 attempts:1\n");
	put_file("/etc/nsswitch.conf", "passwd: files\nshadow: files\nhosts: dns\n");
	begin();
	call_as("SECRET", SECRET, "ALICE", PASSWORD);
	arrives(secret_tp, SECRET, "ALICE");
	EQ(ready(resolver) & POLLIN, 0);
}

/* That holds before it has accepted, and for a program of its own that has no socket. */
CASE(a_started_program_lends_no_name)
{
	rig_open("tp add T" RUNS("call-on cpic") "\n"
		 "tp add SCRIPT user alice start stdio program \"/bin/sh -c '" PROGRAM
		 "call-on </dev/null >&2; exit 1'\"\n");
	begin();
	answer(call("T"));
	arrives(open_tp, NONE, "");
	call("SCRIPT");
	arrives(open_tp, NONE, "");
}

/* Each mapping is read whole, as the text may lie across two pages. */
static bool has_in_memory(pid_t pid, const char *text)
{
	unsigned long from, to;
	char line[512], rights[5];
	bool found = false;
	FILE *maps;
	int memory;

	snprintf(line, sizeof(line), "/proc/%d/mem", pid);
	memory = open(line, O_RDONLY);
	snprintf(line, sizeof(line), "/proc/%d/maps", pid);
	maps = fopen(line, "r");
	while (fgets(line, sizeof(line), maps)) {
		ssize_t len;
		char *bytes;

		EQ(sscanf(line, "%lx-%lx %4s", &from, &to, rights), 3);
		if (rights[1] != 'w')
			continue;
		bytes = malloc(to - from);
		len = pread(memory, bytes, to - from, from);
		found |= len > 0 && memmem(bytes, len, text, strlen(text));
		free(bytes);
	}
	fclose(maps);
	close(memory);
	return found;
}

CASE(slow_checks)
{
	pid_t snad, check;
	int fds[6];

	rig_open(NULL);
	put_file("/etc/pam.d/common-auth", SLOW_FOR_BOB);
	snad = begin();
	gate_close();
	kill(snad, SIGSTOP);
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		fds[i] = call_as("SAME", SECRET, "BOB", i ? PASSWORD : "OnlyFirst");
	call_as("SECRET", SECRET, "ALICE", PASSWORD);
	kill(snad, SIGCONT);
	arrives(secret_tp, SECRET, "ALICE");
	EQ(children(snad, &check), 4);

	/* A check knows its own password and no other, and snad none. */
	CHECK(has_in_memory(check, PASSWORD));
	CHECK(!has_in_memory(check, "OnlyFirst"));
	EVENTUALLY(!has_in_memory(snad, PASSWORD) && !has_in_memory(snad, "OnlyFirst"));

	kill(check, SIGKILL);
	is_refused(fds[3], RETRY);
	is_logged("user BOB is refused: The check did not finish");
	gate_open();
	is_refused(fds[0], NOT_VALID);
	for (int i = 0; i < 4; i++)
		arrives(same_tp, SECRET, "BOB");
}

CASE(check_never_ends)
{
	pid_t snad;

	rig_open("tp add T security same timeout 200\n");
	snad = snad_start();
	name_service_hang();
	is_refused(call_as("T", SAME, "BOB", ""), RETRY);
	EVENTUALLY(!children(snad, NULL));
}

/* The files of a process that may not dump core belong to root, whoever it is. */
CASE(no_core)
{
	char path[64];
	struct stat file;

	rig_open(NULL);
	EQ(setresgid(100, 100, 100), 0);
	snprintf(path, sizeof(path), "/proc/%d/mem", snad_start());
	EQ(stat(path, &file), 0);
	EQ(file.st_gid, 0);
}

CASE(slow_name_service)
{
	pid_t caller;

	rig_open(NULL);
	begin();
	name_service_hang();
	caller = spawn();
	if (!caller) {
		call_from(BOB, "OPEN");
		_exit(0);
	}
	name_service_bypass();
	call_from(ALICE, "SAME");
	arrives(same_tp, SAME, "ALICE");
	name_service_resume();
	EQ(reap(caller), 0);
}

CASE(killed_while_checking)
{
	pid_t snad, check;
	int wrong;

	rig_open(NULL);
	put_file("/etc/pam.d/common-auth", SLOW_FOR_BOB);
	snad = begin();
	gate_close();
	wrong = call_as("SECRET", SECRET, "BOB", "wrong");
	call_as("SECRET", SECRET, "BOB", PASSWORD);
	EVENTUALLY(children(snad, &check) == 2);
	snad_kill(snad);
	EVENTUALLY(has_ended(check));
	gate_open();

	/* Without it, nothing is verified. A child holds its socket for a moment after the fork. */
	EVENTUALLY(ready(call_as("SECRET", SECRET, "ALICE", "wrong")) & POLLERR);
	is_refused(call_as("SECRET", SECRET, "ALICE", PASSWORD), RETRY);
	is_refused(call_as("SAME", SAME, "ALICE", ""), RETRY);
	call_as("OPEN", SECRET, "ALICE", "wrong");
	arrives(open_tp, NONE, "");
	EQ(ready(secret_tp) | ready(same_tp), 0);

	snad_start();
	is_refused(wrong, NOT_VALID);
	arrives(secret_tp, SECRET, "BOB");
	EQ(ready(secret_tp), 0);
}

TEST_HARNESS_MAIN
