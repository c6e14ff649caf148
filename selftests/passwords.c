// SPDX-License-Identifier: GPL-2.0
/* Where a password may go: to which partners, to which users, and into no file. */
#include <grp.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "lib/appc_helpers.h"
#include "lib/atb_helpers.h"
#include "lib/case.h"
#include "lib/cpic_helpers.h"
#include "lib/netlink.h"
#include "lib/shell.h"

#define SECRET		"PW1"
#define SECRET_FIELD	"\x04\x01\xd7\xe6\xf1"
#define USER_FIELD	"\x03\x02\xc1\xd3"

/* Byte 23 of a BIND says what its sender accepts in an Attach. */
#define NO_SECURITY	"00"
#define PASSWORDS	"10"
#define ALSO_VOUCHING	"12"

static struct peer peer;

static int with_password(void)
{
	int fd = new_socket(0);

	EQ(ask_security(fd, SNA_SECURITY_PROGRAM, "AL", SECRET), 0);
	return fd;
}

/* @fd waits for a new session, which the peer grants. Returns its return code. */
static int allocate_on_new_session(int fd, const char *accepted)
{
	char response[256];

	set_nonblocking(fd, true);
	FAILS(connect_to(fd, address(PEER_LU, "T")), EINPROGRESS);
	peer_hears_bind(&peer);
	sprintf(response, "eb8000 31 00 13 07 b0b050b1 0808 b785 8808 0602 00000000000000 %s"
		"200000 00 0e 00 01 02 0a 05" TEST_PEER "0000", accepted);
	says_expedited(&peer, 0, response);
	return outcome(fd);
}

static bool peer_has(const char *field)
{
	return memmem(peer.piu, peer.len, field, strlen(field));
}

/* This leaves an idle session, on which nothing has been attached. */
static void open_session(const char *accepted)
{
	int fd = new_socket(0);

	EQ(allocate_on_new_session(fd, accepted), SNA_RC_OK);
	EQ(close(fd), 0);
	peer_next(&peer);
}

static void names_both_words(const char *text)
{
	context("%s", text);
	CHECK(strstr(text, "substitute") && strstr(text, "clear_password"));
}

static const char *secondary_of_allocate(struct cid *c)
{
	CM_INT32 data, len, rc;

	cmesi(c->id, &(CM_INT32){ CM_CMALLC }, (unsigned char *)output, &(CM_INT32){ 1024 }, &data,
	      &len, &rc);
	EQ(rc, CM_OK);
	output[len] = '\0';
	return output;
}

static const char *extracted_error(struct mvs *m)
{
	long reason, len, product_len, log_len, why, rc;
	char service[8], product[256], log[512];

	atbees3(m->id, service, &reason, &len, output, &product_len, product, &log_len, log, &why,
		&rc);
	EQ(rc, 0);
	output[len] = '\0';
	return output;
}

static struct allocate appc_attach(struct ap *ap, int security)
{
	struct allocate vcb;

	*ap = ap_start_at("", AP_MAPPED);
	vcb = ap_attach(ap, "T", AP_NONE);
	vcb.security = security;
	EBCDIC(vcb.fqplu_name, PEER_LU);
	EBCDIC(vcb.user_id, "AL");
	EBCDIC(vcb.pwd, SECRET);
	return vcb;
}

static void silence_standard_error(void)
{
	CHECK(freopen("/dev/null", "w", stderr));
}

CASE(each_interface_says_what_is_missing)
{
	const struct allocation mvs_attach = {
		"T", PEER_LU, .security = ATB_SECURITY_PROGRAM, .user = "AL", .password = SECRET,
	};
	int events = netlink_join(SNA_GENL_MCGRP_EVENTS);
	struct cid c = cm_init("T");
	struct allocate vcb;
	struct reply event;
	struct mvs m = {};
	struct ap ap;

	silence_standard_error();
	peer = peer_open(0);
	EQ(allocate_on_new_session(with_password(), PASSWORDS), SNA_RC_SECURITY_NOT_SUPPORTED);
	hears(&peer, 1, "4b9001" LUSTAT);
	netlink_await(events, SNA_CMD_ERROR_NTF, &event);
	names_both_words(reply_value(&event, SNA_A_ERROR_REASON));
	FAILS(connect_to(with_password(), address(PEER_LU, "T")), EKEYREJECTED);

	EQ(cm_text(cmspln, &c, PEER_LU) + cm_with(cmscst, &c, CM_SECURITY_PROGRAM), CM_OK);
	EQ(cm_text(cmscsu, &c, "AL") + cm_text(cmscsp, &c, SECRET), CM_OK);
	EQ(cm(cmallc, &c), CM_SECURITY_NOT_SUPPORTED);
	names_both_words(secondary_of_allocate(&c));

	EQ(mvs_allocate(&m, mvs_attach), ATB_SECURITY_NOT_SUPPORTED);
	names_both_words(extracted_error(&m));

	vcb = appc_attach(&ap, AP_PGM);
	EQ(ap_issue(&vcb), ONLY(AP_SECURITY_REQUESTED_NOT_SUPPORTED));
	CHECK(GetAppcReturnCode((struct appc_hdr *)&vcb, 128, output));
	names_both_words(output);

	EQ(shell("exec aping -m '' -u AL -p " SECRET " " PEER_LU " 2>&1"), 1);
	names_both_words(output);
	hears_nothing(&peer);
}

/* The session that could carry a password is not used again. */
CASE(the_permission_goes_with_the_definition)
{
	int fd = with_password();

	peer = peer_open(0);
	peer_allow_passwords();
	EQ(allocate_on_new_session(fd, PASSWORDS), SNA_RC_OK);
	EQ(close(fd), 0);
	peer_next(&peer);
	CHECK(peer_has(SECRET_FIELD));

	configure("partner replace " PEER_LU " link tap single\n");
	fd = with_password();
	set(fd, SNA_RETURN_CONTROL, SNA_RETURN_IMMEDIATE);
	CHECK(connect_to(fd, address(PEER_LU, "T")));
	EQ(status(fd).rc, SNA_RC_UNSUCCESSFUL);
	EQ(shell("exec sna partner add P link tap substitute clear_password 2>&1"), 2);
	CHECK(shows("not both"));
}

CASE(a_partner_without_security_gets_no_user)
{
	int events = netlink_join(SNA_GENL_MCGRP_EVENTS), fd = with_password();
	struct reply event;
	struct ap ap;

	silence_standard_error();
	peer = peer_open(0);
	peer_allow_passwords();
	EQ(allocate_on_new_session(fd, NO_SECURITY), SNA_RC_OK);
	EQ(security_of(fd).type, SNA_SECURITY_NONE);
	netlink_await(events, SNA_CMD_ERROR_NTF, &event);
	CHECK(strstr(reply_value(&event, SNA_A_ERROR_REASON), "accepts no user ID"));
	EQ(close(fd), 0);
	peer_next(&peer);
	CHECK(!peer_has(USER_FIELD) && !peer_has(SECRET_FIELD));

	EQ(ap_allocate(&ap, appc_attach(&ap, AP_SAME)), ONLY(AP_SECURITY_REQUESTED_NOT_SUPPORTED));
}

static void appc_same_sends(bool password)
{
	struct ap ap;

	EQ(ap_allocate(&ap, appc_attach(&ap, AP_SAME)), AP_OK);
	EQ(ap_deallocate(&ap, AP_FLUSH), AP_OK);
	peer_next(&peer);
	CHECK(peer_has(USER_FIELD));
	EQ(peer_has(SECRET_FIELD), password);
}

CASE(same_falls_back_where_the_partner_takes_no_word)
{
	peer = peer_open(0);
	peer_allow_passwords();
	open_session(PASSWORDS);
	appc_same_sends(true);
}

CASE(same_falls_back_where_the_node_gives_no_word)
{
	peer = peer_open(0);
	peer_allow_passwords();
	open_session(ALSO_VOUCHING);
	appc_same_sends(false);
	become(NOBODY);
	appc_same_sends(true);
}

CASE(same_does_not_fall_back_in_clear)
{
	struct ap ap;

	silence_standard_error();
	peer = peer_open(0);
	open_session(PASSWORDS);
	EQ(ap_allocate(&ap, appc_attach(&ap, AP_SAME)), ONLY(AP_SECURITY_REQUESTED_NOT_SUPPORTED));
	hears_nothing(&peer);
}

#define ENTRY(name)	"side " name " partner " PEER_LU " tp T user AL password " SECRET
#define TELLER		1001
#define STRANGER	1002
#define TELLERS		200
#define UNKNOWN_USER	6

static void use_own_folders(void)
{
	EQ(unshare(CLONE_NEWNS), 0);
	EQ(mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL), 0);
	EQ(mount("run", "/run", "tmpfs", 0, NULL) || mount("etc", "/etc", "tmpfs", 0, NULL), 0);
	EQ(shell("echo teller:x:%d:9::/: >/etc/passwd; echo tellers:x:%d: >/etc/group", TELLER,
		 TELLERS), 0);
	setenv("SNA_SIDE_INFO", "/run/own.conf", true);
}

static int apply(const char *entries)
{
	return shell("umask 77; printf '%s' >/etc/side.conf; "
		     "exec sna config apply /etc/side.conf 2>&1", entries);
}

static void act_as(uid_t uid, gid_t group)
{
	EQ(seteuid(0) || setgroups(1, &group) || setegid(uid) || seteuid(uid), 0);
}

static struct cid from_entry(const char *name)
{
	CM_RETURN_CODE rc;
	struct cid c;

	cminit(c.id, (unsigned char *)name, &rc);
	EQ(rc, CM_OK);
	return c;
}

static void sends_password(struct cid c)
{
	EQ(cm(cmallc, &c), CM_OK);
	EQ(cm(cmdeal, &c), CM_OK);
	peer_next(&peer);
	CHECK(peer_has(SECRET_FIELD));
}

static struct cid lacks_password(const char *name)
{
	struct cid c = from_entry(name);

	EQ(cm(cmallc, &c), CM_PARAMETER_ERROR);
	CHECK(strstr(secondary_of_allocate(&c), "allow_user or allow_group"));
	return c;
}

CASE(an_entry_serves_those_that_it_names)
{
	struct mvs m = {};
	struct cid c;

	silence_standard_error();
	peer = peer_open(0);
	peer_allow_passwords();
	open_session(PASSWORDS);
	use_own_folders();
	EQ(apply(ENTRY("USER") " allow_user teller\n" ENTRY("A/GROUP") " allow_group tellers\n"
		 ENTRY("ROOTS") "\n" ENTRY("TYPO") " allow_user nosuch allow_group 200\n"),
	   UNKNOWN_USER);
	CHECK(shows("there is no user 'nosuch'"));
	sends_password(from_entry("ROOTS"));

	act_as(TELLER, TELLER);
	sends_password(from_entry("USER"));
	lacks_password("A/GROUP");
	lacks_password("ROOTS");
	act_as(STRANGER, TELLERS);
	sends_password(from_entry("A/GROUP"));
	sends_password(from_entry("TYPO"));

	act_as(STRANGER, 0);
	EQ(mvs_allocate(&m, (struct allocation){ .sym_dest = "USER", .security = 102 }),
	   ATB_PARAMETER_ERROR);
	CHECK(strstr(extracted_error(&m), "allow_user"));
	c = lacks_password("USER");
	hears_nothing(&peer);
	EQ(cm_text(cmscsp, &c, SECRET), CM_OK);
	sends_password(c);

	act_as(0, 0);
	EQ(shell("exec setpriv --reuid %d --regid 0 --clear-groups grep -rsl " SECRET " /run/sna",
		 STRANGER), 2);
	CHECK(is(""));
	EQ(apply(ENTRY("USER") "\n"), 0);
	act_as(TELLER, TELLERS);
	lacks_password("USER");
	act_as(0, 0);
	EQ(shell("grep -rl " SECRET " /run/sna | wc -l"), 0);
	CHECK(is("1\n"));
}

static bool can_read(uid_t uid, gid_t group, const char *password)
{
	shell("exec setpriv --reuid %d --regid %d --clear-groups grep -rsl %s /run/sna", uid, group,
	      password);
	return *output;
}

#define BY_NAME		" allow_user teller allow_group tellers\n"

/* Hesiod is a source that fails at once, as it has no configuration here. */
static void start_outage(void)
{
	use_own_folders();
	EQ(apply(ENTRY("A") BY_NAME), 0);
	EQ(shell("cd /etc && : >passwd && : >group && "
		 "printf 'passwd: files hesiod\ngroup: files hesiod\n' >nsswitch.conf"), 0);
}

CASE(an_outage_takes_no_password_away)
{
	start_outage();
	EQ(apply(ENTRY("A") BY_NAME), UNKNOWN_USER);
	CHECK(shows("side.conf:1: cannot look up the user 'teller'") && !strstr(output, "change"));
	EQ(shell("exec sna config check /etc/side.conf 2>&1"), UNKNOWN_USER);
	EQ(apply(ENTRY("A") "NEW" BY_NAME), UNKNOWN_USER);
	CHECK(can_read(TELLER, 9, SECRET "NEW") && can_read(STRANGER, TELLERS, SECRET "NEW"));
	CHECK(!can_read(STRANGER, 9, SECRET));

	/* Neither another name nor another entry inherits a number. */
	EQ(apply(ENTRY("A") " allow_user other allow_group tellers\n"), UNKNOWN_USER);
	CHECK(!can_read(TELLER, 9, SECRET) && can_read(STRANGER, TELLERS, SECRET));
	EQ(apply(ENTRY("A") " allow_group others\n" ENTRY("B") BY_NAME), UNKNOWN_USER);
	CHECK(!can_read(TELLER, TELLERS, SECRET));
	EQ(apply(ENTRY("A") " allow_group 200\n"), 0);
}

CASE(a_deleted_name_loses_the_password)
{
	start_outage();
	EQ(unlink("/etc/nsswitch.conf"), 0);
	EQ(apply(ENTRY("A") BY_NAME), UNKNOWN_USER);
	CHECK(shows("there is no user 'teller'") && shows("there is no group 'tellers'"));
	CHECK(!can_read(TELLER, TELLERS, SECRET));
}

CASE(so_does_a_reused_number_in_an_outage)
{
	start_outage();
	EQ(shell("echo new:x:%d:9::/: >/etc/passwd; echo new:x:%d: >/etc/group", TELLER, TELLERS),
	   0);
	EQ(apply(ENTRY("A") BY_NAME), UNKNOWN_USER);
	CHECK(!can_read(TELLER, TELLERS, SECRET));
}

CASE(only_a_system_entry_with_a_password_allows_others)
{
	use_own_folders();
	EQ(shell("echo side A partner P tp T allow_user teller >/etc/side.conf; "
		 "exec sna config apply /etc/side.conf 2>&1"), 1);
	CHECK(shows("side.conf:1: allow_user and allow_group need a password"));
	EQ(shell("umask 77; echo " ENTRY("A") " allow_group 9 >/run/own.conf; exec sna side 2>&1"),
	   1);
	CHECK(shows("own.conf:1: only the system's entries"));
}

CASE(a_stored_entry_has_its_password_only_in_the_process)
{
	SIDE_INFO entry = {
		"MINE", PEER_LU, .TP_name = "T", .conversation_security_type = XC_SECURITY_PROGRAM,
		.security_user_ID = "AL", .security_password = SECRET,
	};
	CM_RETURN_CODE rc;

	peer = peer_open(0);
	peer_allow_passwords();
	open_session(PASSWORDS);
	use_own_folders();
	xcmssi(NULL, &entry, &(CM_INT32){ sizeof(entry) }, &rc);
	EQ(rc, CM_OK);
	sends_password(from_entry("MINE"));

	EQ(shell("exec cat /run/own.conf*"), 0);
	CHECK(is("side MINE partner " PEER_LU " tp T security program user AL\n"));
	EQ(shell("exec aping -d MINE 2>&1"), 1);
	CHECK(shows("no password"));
	hears_nothing(&peer);
}

/* Returns the capture's attributes, once the monitor has begun it and been stopped. */
static struct stat capture(const char *argument, const char *path)
{
	struct stat file;
	pid_t pid = spawn();

	if (!pid) {
		sprintf(output, "exec sna monitor pcap %s", argument);
		execlp("sh", "sh", "-c", output, NULL);
	}
	EVENTUALLY(!stat(path, &file) && file.st_size);
	kill(pid, SIGTERM);
	reap(pid);
	return file;
}

CASE(a_capture_is_private)
{
	struct stat file;
	int earlier;

	use_own_folders();
	EQ(shell("cd /run && umask 0 && touch old target out theirs && chown %d old theirs && "
		 "ln -s target link && ln -s theirs bait", STRANGER), 0);
	earlier = open("/run/old", O_RDONLY | O_CLOEXEC);
	file = capture("/run/old", "/run/old");
	EQ(file.st_mode, S_IFREG | 0600);
	EQ(file.st_uid, 0);
	EQ(read(earlier, output, 1), 0);

	EQ(capture("/run/link", "/run/target").st_mode, S_IFREG | 0600);
	EQ(capture("- >/run/out", "/run/out").st_mode, S_IFREG | 0600);
	CHECK(shell("exec sna monitor pcap /run/bait 2>&1"));
	CHECK(shows("cannot create /run/bait as a private file"));
}

static void captures_into(const char *path, int reader)
{
	pid_t pid = spawn();

	if (!pid)
		execlp("sna", "sna", "monitor", "pcap", path, NULL);
	EVENTUALLY(read(reader, output, sizeof(output)) > 0);
	kill(pid, SIGTERM);
	reap(pid);
}

CASE(a_capture_goes_to_no_strangers_pipe)
{
	char path[64];
	const char * const refused[] = { "/run/theirs", "/run/link", "/run/device", path };
	int ends[2];

	use_own_folders();
	EQ(shell("cd /run && mkfifo mine theirs && mknod device c 1 3 && ln -s theirs link && "
		 "chown %d theirs device", STRANGER), 0);
	EQ(pipe2(ends, O_CLOEXEC | O_NONBLOCK) || fchown(ends[1], STRANGER, -1), 0);
	sprintf(path, "/proc/%d/fd/%d", getpid(), ends[1]);
	EACH(target, refused) {
		context("%s", *target);
		EQ(shell("exec timeout -s KILL 10 sna monitor pcap %s 2>&1", *target), 5);
		CHECK(shows(" as a private file"));
	}
	captures_into("/run/mine", open("/run/mine", O_RDONLY | O_NONBLOCK | O_CLOEXEC));

	/* Under sudo, the pipe that sna inherits belongs to the invoking user. */
	sprintf(path, "/proc/self/fd/%d", dup(ends[1]));
	captures_into(path, ends[0]);
}

TEST_HARNESS_MAIN
