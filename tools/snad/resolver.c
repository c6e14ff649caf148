// SPDX-License-Identifier: GPL-2.0
/*
 * This keeps a partner's LU name out of DNS.
 *
 * A site's PAM rules know the partner as the remote host, and would admit the wrong users if it
 * were called anything else. But PAM's audit and pam_access look a remote host up, and a silent
 * resolver would hold the check up until it is refused. So snad's own getaddrinfo() comes before
 * the C library's. Modules still find their directory servers through it.
 */
#include <dlfcn.h>
#include <netdb.h>
#include <string.h>

#include "resolver.h"

static const char *hidden;

void resolver_hide(const char *name)
{
	hidden = name;
}

int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
		struct addrinfo **found)
{
	typeof(getaddrinfo) *look_up = dlsym(RTLD_NEXT, "getaddrinfo");

	if (hidden && name && !strcmp(name, hidden))
		return EAI_NONAME;
	return look_up(name, service, hints, found);
}
