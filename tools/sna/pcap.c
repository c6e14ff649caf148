// SPDX-License-Identifier: GPL-2.0
/* PIUs as a capture file, each in an LLC I frame that is made up for it. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

#include "sna.h"
#include "wire/buffer.h"

#define PCAP_MAGIC		0xa1b2c3d4
#define PCAP_MAJOR		2
#define PCAP_MINOR		4
#define PCAP_SNAPLEN		(256 << 10)
#define LINKTYPE_ETHERNET	1

/* Unlike an 802.3 length, the one that follows this type can pass 1500. */
#define ETHERTYPE_SNA		0x80d5
#define LOCAL_ADDRESS		0x02
#define SAP_SNA			0x04
#define LLC_LEN			4
#define MAX_HEADERS		(ETH_HLEN + 3 + LLC_LEN)
#define HASH_FACTOR		31
#define OWNER_ONLY		0600

enum side { THIS_NODE = 1, PARTNER };

static FILE *capture;

static int flush(void)
{
	return fflush(capture) || ferror(capture) ? fail_errno("cannot write the capture") : 0;
}

/* A pipe or a device keeps nothing, and its rights are not this program's to change. */
static bool make_private(int fd)
{
	struct stat file;

	return !fstat(fd, &file) && (!S_ISREG(file.st_mode) || !fchmod(fd, OWNER_ONLY));
}

/* Is @file open in this process, other than as the descriptor @opened? */
static bool is_inherited(const struct stat *file, int opened)
{
	DIR *fds = opendir("/proc/self/fd");
	const struct dirent *entry;
	bool found = false;
	struct stat other;

	if (!fds)
		return false;
	while (!found && (entry = readdir(fds)))
		found = atoi(entry->d_name) != opened &&
			!fstatat(dirfd(fds), entry->d_name, &other, 0) &&
			other.st_dev == file->st_dev && other.st_ino == file->st_ino;
	closedir(fds);
	return found;
}

/*
 * Nobody can make the owner of a file, a pipe or a terminal stop reading it. But the caller chose
 * one that this process inherited: under sudo, /dev/stdout is the invoking user's pipe. False sets
 * errno.
 */
static bool may_receive(const struct stat *file, int opened)
{
	bool is_system_device = S_ISCHR(file->st_mode) && file->st_uid == ROOT;
	bool allowed = file->st_uid == geteuid() || is_system_device ||
		       (!S_ISREG(file->st_mode) && is_inherited(file, opened));

	errno = EPERM;
	return allowed;
}

/* The path is judged again once it is open, as it may have been replaced. False sets errno. */
static bool take_over(int fd)
{
	struct stat file;

	return !fstat(fd, &file) && may_receive(&file, fd) &&
	       (!S_ISREG(file.st_mode) || !ftruncate(fd, 0));
}

/*
 * A capture holds every user's data. A file that is there already is replaced, since others
 * may have it open. A symbolic link, such as /dev/stdout, has to stay and is followed.
 */
static int open_capture(const char *path)
{
	struct stat old;
	bool is_special;
	int fd;

	if (!strcmp(path, "-"))
		return dup(STDOUT_FILENO);
	is_special = !lstat(path, &old) && !S_ISREG(old.st_mode);
	if (!is_special && unlink(path) && errno != ENOENT)
		return -1;
	/* Opening a FIFO waits for its reader, so the refusal comes first. */
	if (is_special && !stat(path, &old) && !may_receive(&old, -1))
		return -1;
	fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | (is_special ? 0 : O_EXCL), OWNER_ONLY);
	if (fd < 0 || !is_special || take_over(fd))
		return fd;
	close(fd);
	return -1;
}

int pcap_start(const char *path)
{
	const struct {
		u32 magic;
		u16 major, minor;
		u32 reserved[2], snaplen, linktype;
	} header = { PCAP_MAGIC, PCAP_MAJOR, PCAP_MINOR, {}, PCAP_SNAPLEN, LINKTYPE_ETHERNET };
	int fd = open_capture(path);

	capture = fd < 0 || !make_private(fd) ? NULL : fdopen(fd, "w");
	if (!capture)
		return fail_errno("cannot create %s as a private file", path);
	fwrite(&header, sizeof(header), 1, capture);
	return flush();
}

/* The middle four bytes tell links apart. */
static void put_address(struct sna_out *out, const char *link, enum side side)
{
	u32 hash = 0;

	while (*link)
		hash = hash * HASH_FACTOR + *link++;
	sna_out_uint(out, LOCAL_ADDRESS, 1);
	sna_out_uint(out, hash, sizeof(hash));
	sna_out_uint(out, side, 1);
}

int pcap_write(const char *link, bool sent, const u8 *piu, size_t len)
{
	struct { u32 seconds, microseconds, captured, len; } record;
	static u8 frames[2];		/* received and sent */
	u8 headers[MAX_HEADERS];
	struct sna_out out = sna_out_init(headers, sizeof(headers));
	bool big = LLC_LEN + len > ETH_DATA_LEN;
	struct timeval now;

	put_address(&out, link, sent ? PARTNER : THIS_NODE);
	put_address(&out, link, sent ? THIS_NODE : PARTNER);
	if (big)
		sna_out_uint(&out, ETHERTYPE_SNA, 2);
	sna_out_uint(&out, LLC_LEN + len, 2);
	if (big)
		sna_out_uint(&out, 0, 1);
	sna_out_uint(&out, SAP_SNA, 1);
	sna_out_uint(&out, SAP_SNA, 1);
	sna_out_uint(&out, frames[sent]++ << 1, 1);
	sna_out_uint(&out, frames[!sent] << 1, 1);

	gettimeofday(&now, NULL);
	record = (typeof(record)){ now.tv_sec, now.tv_usec, out.len + len, out.len + len };
	fwrite(&record, sizeof(record), 1, capture);
	fwrite(headers, out.len, 1, capture);
	fwrite(piu, len, 1, capture);
	return flush();
}
