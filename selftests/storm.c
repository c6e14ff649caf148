// SPDX-License-Identifier: GPL-2.0
/*
 * Things are killed and removed under load, at random moments. Without SNA_TEST_SWEEP in the
 * environment there are few rounds. SEED chooses the moments.
 */
#include <sched.h>
#include <sys/syscall.h>

#include "lib/case.h"
#include "lib/hosts.h"
#include "lib/netlink.h"
#include "lib/station.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT	3600

#define RECORDS		12
#define REFERENCES	"/sys/module/sna/refcnt"
#define LINK_OPTIONS	"reply_timeout 100 retries 255"

static int rounds(int few, int many)
{
	srand(atoi(getenv("SEED") ?: "1"));
	unsetenv("RESULTS");			/* so no captures are kept */
	return getenv("SNA_TEST_SWEEP") ? many : few;
}

static void send_all(int fd)
{
	for (int record[500] = {}; *record < RECORDS; ++*record)
		if (write(fd, record, sizeof(record)) < 0)
			return;
}

/* It kills @pid after so many records. */
static bool arrives_whole(int fd, int after, pid_t pid)
{
	int record[501], count;
	ssize_t len;

	for (count = 0; ; count++) {
		if (count == after)
			kill(pid, SIGKILL);
		len = read(fd, record, sizeof(record));
		if (len <= 0)
			break;
		EQ(len, sizeof(record) - sizeof(*record));
		EQ(*record, count);
	}
	CHECK(len < 0 || count == RECORDS);
	close(fd);
	return !len;
}

/* With all its records sent, it has still not said that it is done. */
static void start_and_never_finish(int flags)
{
	int fd = dial("T", flags);

	send_all(fd);
	for (;;)
		pause();
}

static void nothing_is_left(long references)
{
	EVENTUALLY(!conversations());
	EVENTUALLY(read_number(REFERENCES) == references);
}

static void kill_transfers(int count)
{
	int listener = listen_on("T", NONBLOCK), seen = 0;
	long references = read_number(REFERENCES);

	for (int i = 0; i < count; i++) {
		int flags = rand() % 2 ? CONFIRM : 0, after = rand() % (RECORDS + 4), fd;
		pid_t pid = spawn();

		if (!pid)
			start_and_never_finish(flags);
		if (after > RECORDS) {
			usleep(rand() % 10000);
			kill(pid, SIGKILL);
		} else {
			await(listener, POLLIN);
			seen++;
			CHECK(!arrives_whole(take(listener), after, pid));
		}
		EQ(reap(pid), 128 + SIGKILL);

		/* A closed conversation holds the module until its partner has been told. */
		while (after > RECORDS && read_number(REFERENCES) > references)
			for (; (fd = accept(listener, NULL, NULL)) >= 0; seen++)
				CHECK(!arrives_whole(fd, -1, 0));
		for (; (fd = accept(listener, NULL, NULL)) >= 0; seen++)
			CHECK(!arrives_whole(fd, -1, 0));
	}
	printf("# %d were killed, and %d of those had reached their partner\n", count, seen);
	nothing_is_left(references);
}

CASE(killed_transfers_on_loopback)
{
	kill_transfers(rounds(60, 7000));
}

CASE(killed_transfers_on_a_link)
{
	int count = rounds(30, 3000);

	hosts_open();
	hosts_keep_order();
	hosts_link(LINK_OPTIONS, LINK_OPTIONS);
	kill_transfers(count);
}

static int whole;

static long keep_sending(int unused)
{
	for (;;) {
		int fd = new_socket(0);

		if (!connect_to(fd, address("", "T")))
			send_all(fd);
		else
			usleep(10000);
		close(fd);
	}
	return 0;
}

static long keep_receiving(int listener)
{
	for (;;)
		__atomic_add_fetch(&whole, arrives_whole(accept(listener, NULL, NULL), -1, 0),
				   __ATOMIC_RELAXED);
	return 0;
}

static void make_load(void)
{
	static struct thread threads[4];
	int listener = listen_on("T", 0);

	for (int i = 0; i < ARRAY_SIZE(threads); i++)
		start(&threads[i], i % 2 ? keep_sending : keep_receiving, listener);
}

static void load_flows(void)
{
	int before = __atomic_load_n(&whole, __ATOMIC_RELAXED);

	EVENTUALLY(__atomic_load_n(&whole, __ATOMIC_RELAXED) > before + 2);
	usleep(rand() % 50000);
}

/* It ends by being killed, and its two namespaces go with all that they are doing. */
static void disrupt(int round)
{
	static const char * const disruptions[] = {
		"sna link del wire && sna link add wire $TYPE",
		"ip link set near down && ip link set near up",
		"sna link set wire down && sna link set wire up",
		"sna session del partner " FAR_LU " force",
	};

	setpgid(0, 0);
	setenv("TYPE", hosts_link_type(false), true);
	EQ(unshare(CLONE_NEWNET), 0);
	hosts_open();
	hosts_link(LINK_OPTIONS, LINK_OPTIONS);
	make_load();
	for (int i = 0; i < 2; i++) {
		load_flows();
		EQ(run(NULL, 0, "%s", disruptions[(2 * round + i) % ARRAY_SIZE(disruptions)]), 0);
	}
	load_flows();
	if (round % 2)
		EQ(run(NULL, 0, "ip link del near"), 0);
	kill(0, SIGKILL);
}

static bool unloads(const char *module)
{
	return !syscall(SYS_delete_module, module, O_NONBLOCK) || errno == ENOENT;
}

static bool drivers_unload(void)
{
	return unloads("sna_ee") && unloads("sna_llc");
}

CASE(links_devices_and_namespaces_go)
{
	for (int round = 0, count = rounds(2, 60); round < count; round++) {
		pid_t pid = spawn();

		if (!pid) {
			srand(rand() + round);
			disrupt(round);
		}
		EQ(reap(pid), 128 + SIGKILL);
	}
	EVENTUALLY(drivers_unload());
	EVENTUALLY(!read_number(REFERENCES));
}

/* A socket loads the module. Whatever it finds, it must be told the truth. */
static long keep_calling(int unused)
{
	for (;;) {
		int fd = socket(AF_SNA, SOCK_SEQPACKET, 0);

		CHECK(fd >= 0 || errno == EAFNOSUPPORT);
		CHECK(connect_to(fd, address("", "NOBODY")) || call_read(fd) < 0);
		close(fd);
		usleep(rand() % 200000);
	}
	return 0;
}

/* Unloading warns of any conversation, session, pool or socket that is left. */
CASE(the_modules_come_and_go)
{
	int count = rounds(3, 100);
	struct station station;
	struct thread caller;

	station_open(&station);
	start(&caller, keep_calling, -1);
	while (count--) {
		int holder;

		EVENTUALLY(drivers_unload() && unloads("sna"));
		EVENTUALLY((holder = socket(AF_SNA, SOCK_SEQPACKET, 0)) >= 0);
		configure(STATION_LINK "link del tap\n"
			  "link add udp type ee local " NEAR_IP " peer " FAR_IP "\nlink del udp");
		converses();
		close(holder);
	}
}

TEST_HARNESS_MAIN
