// SPDX-License-Identifier: GPL-2.0
/*
 * The user and the group that a side entry allows to use its password. An access control
 * list admits them, because as the file's owner a user could also change it.
 */
#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <linux/xattr.h>

#include "readers.h"
#include "sna.h"

/* The first line of a published file has the readers' numbers, and the second has the entry. */
#define NUMBERS		"# user %d group %d\n"

/* With the numbers in it, the file is written anew when a name comes to mean another. */
void readers_write(FILE *to, const struct readers *readers)
{
	fprintf(to, NUMBERS, (int)readers->user, (int)readers->group);
}

/* These are the readers that the published entry has under the names that @side gives too. */
static struct readers earlier_readers(const struct side *side)
{
	struct readers readers = { NO_READER, NO_READER };
	char path[PATH_MAX], start[64] = "";
	int fd = side_shared_path(path, side->name) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
	struct reader *reader = reader_open(fd);
	int user, group;
	struct side old;

	if (!reader)
		return readers;
	reader->is_private = true;
	if (pread(fd, start, sizeof(start) - 1, 0) > 0 &&
	    sscanf(start, NUMBERS, &user, &group) == 2) {
		while (reader_next(reader)) {
			if (reader->fault || !*reader->words || side_parse(&old, reader))
				continue;
			if (!strcmp(old.allow_user, side->allow_user))
				readers.user = user;
			if (!strcmp(old.allow_group, side->allow_group))
				readers.group = group;
		}
	}
	reader_close(reader);
	return readers;
}

/* With NO_READER, errno is 0 only if the name service has answered that there is no such name. */
static id_t look_up(bool is_group, const char *name)
{
	const struct passwd *user;
	const struct group *group;

	errno = 0;
	if (is_group) {
		group = getgrnam(name);
		return group ? group->gr_gid : NO_READER;
	}
	user = getpwnam(name);
	return user ? user->pw_uid : NO_READER;
}

/* A source that still answers may know that the number has been given to somebody else. */
static bool is_reused(bool is_group, id_t id, const char *name)
{
	const struct group *group = is_group ? getgrgid(id) : NULL;
	const struct passwd *user = is_group ? NULL : getpwuid(id);

	return (group && strcmp(group->gr_name, name)) || (user && strcmp(user->pw_name, name));
}

static id_t as_number(const char *name)
{
	char *end;
	unsigned long long number = strtoull(name, &end, 10);

	return isdigit(*name) && !*end && number < NO_READER ? number : NO_READER;
}

/*
 * A name service that is down must neither keep the links down at boot, nor take a working
 * password away at a reload. A name that is known to have gone loses it, as numbers are reused.
 */
static id_t find_reader(const struct side *side, bool is_group, bool *lacks_name)
{
	const char *name = is_group ? side->allow_group : side->allow_user;
	const char *kind = is_group ? "group" : "user";
	id_t id = look_up(is_group, name);
	bool is_outage = errno;
	struct readers earlier;

	if (id == NO_READER)
		id = as_number(name);
	if (id != NO_READER)
		return id;
	*lacks_name = true;
	if (is_outage) {
		earlier = earlier_readers(side);
		id = is_group ? earlier.group : earlier.user;
	}
	if (!is_outage || (id != NO_READER && is_reused(is_group, id, name))) {
		fail(0, "there is no %s '%s' now; it gets the password only by a later apply",
		     kind, name);
		return NO_READER;
	}
	fail(0, "cannot look up the %s '%s'; until an apply can, it has the password only if it "
	     "had it before", kind, name);
	return id;
}

struct readers readers_of(const struct side *side)
{
	struct readers readers = { NO_READER, NO_READER };

	if (*side->allow_user)
		readers.user = find_reader(side, false, &readers.lacks_name);
	if (*side->allow_group)
		readers.group = find_reader(side, true, &readers.lacks_name);
	return readers;
}

static struct posix_acl_xattr_entry rule(u16 tag, u16 permissions, id_t id)
{
	return (struct posix_acl_xattr_entry){ htole16(tag), htole16(permissions), htole32(id) };
}

/*
 * The readers stay shut out until the file gets the mode WITH_READERS. The kernel wants the
 * rules in this order. False sets errno.
 */
bool readers_list(const struct readers *readers, int fd)
{
	struct {
		struct posix_acl_xattr_header header;
		struct posix_acl_xattr_entry rules[6];
	} acl = { { htole32(POSIX_ACL_XATTR_VERSION) } };
	struct posix_acl_xattr_entry *end = acl.rules;

	*end++ = rule(ACL_USER_OBJ, ACL_READ | ACL_WRITE, ACL_UNDEFINED_ID);
	if (readers->user != NO_READER)
		*end++ = rule(ACL_USER, ACL_READ, readers->user);
	*end++ = rule(ACL_GROUP_OBJ, 0, ACL_UNDEFINED_ID);
	if (readers->group != NO_READER)
		*end++ = rule(ACL_GROUP, ACL_READ, readers->group);
	*end++ = rule(ACL_MASK, 0, ACL_UNDEFINED_ID);
	*end++ = rule(ACL_OTHER, 0, ACL_UNDEFINED_ID);
	return !fsetxattr(fd, XATTR_NAME_POSIX_ACL_ACCESS, &acl, (char *)end - (char *)&acl, 0);
}
