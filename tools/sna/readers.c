// SPDX-License-Identifier: GPL-2.0
/*
 * The user and the group that a side entry allows to use its password. An access control
 * list admits them, because as the file's owner a user could also change it.
 */
#include <ctype.h>
#include <endian.h>
#include <grp.h>
#include <pwd.h>
#include <sys/xattr.h>

#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <linux/xattr.h>

#include "readers.h"
#include "sna.h"

/* A name service that is down at boot must not keep the links down, so this is no failure. */
static id_t take_number(const struct side *side, const char *kind, const char *name)
{
	char *end;
	unsigned long long number = strtoull(name, &end, 10);

	if (isdigit(*name) && !*end && number < NO_READER)
		return number;
	fail(0, "side %s: there is no %s '%s' now; it gets the password only by a later apply",
	     side->name, kind, name);
	return NO_READER;
}

struct readers readers_of(const struct side *side)
{
	struct readers readers = { NO_READER, NO_READER };

	if (*side->allow_user) {
		const struct passwd *user = getpwnam(side->allow_user);

		readers.user = user ? user->pw_uid : take_number(side, "user", side->allow_user);
	}
	if (*side->allow_group) {
		const struct group *group = getgrnam(side->allow_group);

		readers.group = group ? group->gr_gid :
					take_number(side, "group", side->allow_group);
	}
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
