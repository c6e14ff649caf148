// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <net/if.h>
#include <sched.h>
#include <sqlite3.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "bank.h"

#define TIMERS	" reply_timeout 200 ack_delay 5 retries 50\n"

/* What is left of a commit that went well waits only for its session's next flow. */
#define UNSETTLED	"unit WHERE state != 2 OR process NOT NULL" \
			" OR id IN (SELECT unit FROM branch)" \
			" OR id NOT IN (SELECT unit FROM party)" \
			" OR id IN (SELECT unit FROM party WHERE NOT (implied AND conv))"

int node_count;
pid_t managers[NODES];
static int namespaces[NODES];
static char groups[NODES][64];

void go_to(int node)
{
	EQ(setns(namespaces[node], CLONE_NEWNET), 0);
}

void define_database(const char *name, const char *library, const char *xa_switch)
{
	char path[PATH_MAX], text[256];

	sprintf(path, "/run/alice/%s", name);
	mkdir(path, 0777);
	sprintf(text, "user alice\nlibrary %s\nswitch %s\nopen /run/alice/%s\n", library, xa_switch,
		name);
	sprintf(path, "/etc/sna/databases/%s", name);
	put_file(path, text);
	EQ(chmod(path, 0644), 0);
}

static void tell_group(int node, const char *file, const char *text)
{
	char path[PATH_MAX];

	sprintf(path, "%s/%s", groups[node], file);
	put_file(path, text);
}

/* snad's children leave its process group, but not its control group. */
void manager_up(int node)
{
	char number[16];

	go_to(node);
	sprintf(number, "%d", SNAD_AT(node));
	setenv(STEPS_ACTOR, number, true);
	setenv("LD_PRELOAD", "/run/build/selftests/steps.so", true);
	tell_group(node, "cgroup.procs", "0");
	managers[node] = manager_start();
	tell_group(node, "../cgroup.procs", "0");
	unsetenv("LD_PRELOAD");
	unsetenv(STEPS_ACTOR);
	go_to(A);
}

void manager_crash(int node)
{
	char path[PATH_MAX];

	tell_group(node, "cgroup.kill", "1");
	reap(managers[node]);
	sprintf(path, "%s/cgroup.events", groups[node]);
	EVENTUALLY(strstr(file_text(path), "populated 0"));
}

static void set_device(int node, short flags)
{
	struct ifreq request = { .ifr_name = "next", .ifr_flags = flags };
	int fd;

	go_to(node);
	fd = socket(AF_UNIX, SOCK_DGRAM, 0);
	EQ(ioctl(fd, SIOCSIFFLAGS, &request), 0);
	close(fd);
	go_to(A);
}

void link_cut(int node)
{
	set_device(node, IFF_BROADCAST | IFF_MULTICAST);
}

void link_mend(int node)
{
	set_device(node, IFF_BROADCAST | IFF_MULTICAST | IFF_UP);
}

static void define_node(int node)
{
	char commands[512], *end = commands;

	go_to(node);
	end += sprintf(end, "node set name NETA.%c\nmode set \"\" syncpt on\n", 'A' + node);
	if (node + 1 < node_count) {
		EQ(run(NULL, 0, "ip link add next address " NEAR_MAC " up type veth peer back "
		       "address " FAR_MAC " netns /proc/%d/fd/%d", getpid(),
		       namespaces[node + 1]), 0);
		end += sprintf(end, "link add next type llc dev next peer " FAR_MAC TIMERS);
	}
	if (node) {
		EQ(run(NULL, 0, "ip link set back up"), 0);
		sprintf(end, "link add back type llc dev back peer " NEAR_MAC TIMERS);
	}
	configure(commands);
}

void nodes_open(int count)
{
	node_count = count;
	rig_open(NULL);
	put_file(STEPS_FILE, "");
	EQ(truncate(STEPS_FILE, sizeof(struct steps)), 0);
	stop_at(NOBODY, "", 0);
	EQ(mkdir("/etc/sna", 0755) || mkdir("/etc/sna/databases", 0755), 0);
	for (int node = A; node < count; node++) {
		if (node)
			EQ(unshare(CLONE_NEWNET), 0);
		namespaces[node] = open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
		sprintf(groups[node], "/sys/fs/cgroup/snad.%d.%d", getpid(), node);
		EQ(mkdir(groups[node], 0755), 0);
		define_database(DATABASE_AT(node), "/run/build/examples/bank-switch.so",
				"bank_switch");
	}
	for (int node = A; node < count; node++) {
		define_node(node);
		manager_up(node);
	}
}

/* How many @rows there are, or -1 if that cannot be told now */
int in_log(int node, const char *rows)
{
	char path[PATH_MAX], text[512];
	sqlite3_stmt *statement = NULL;
	int count = -1;
	sqlite3 *db;

	go_to(node);
	sprintf(path, "%s/syncpoint.db", manager_folder());
	go_to(A);
	if (access(path, F_OK))
		return 0;
	sprintf(text, "SELECT count(*) FROM %s", rows);
	EQ(sqlite3_open(path, &db), SQLITE_OK);
	sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true, NULL);
	sqlite3_busy_timeout(db, PATIENCE_MS);
	if (!sqlite3_prepare_v2(db, text, -1, &statement, NULL) &&
	    sqlite3_step(statement) == SQLITE_ROW)
		count = sqlite3_column_int(statement, 0);
	sqlite3_finalize(statement);
	sqlite3_close(db);
	return count;
}

void change_log(const char *statement)
{
	char path[PATH_MAX];
	sqlite3 *db;

	sprintf(path, "%s/syncpoint.db", manager_folder());
	EQ(sqlite3_open(path, &db), SQLITE_OK);
	sqlite3_busy_timeout(db, PATIENCE_MS);
	EQ(sqlite3_exec(db, statement, NULL, NULL, NULL), SQLITE_OK);
	sqlite3_close(db);
}

void await_recovery(void)
{
	long long since = now_ms();

	for (int node = A; node < node_count; node++) {
		int unsettled;

		/* One reading decides, as a lost session makes an implied forget due again. */
		while ((unsettled = in_log(node, UNSETTLED)) && now_ms() - since < PATIENCE_MS) {
			log_has("");
			usleep(20000);
		}
		if (!unsettled)
			continue;
		go_to(node);
		run(NULL, 0, "sna uow show >&2");
		dprintf(STDOUT_FILENO, "%s", logged);
		CHECK(!"recovery has ended");
	}
}
