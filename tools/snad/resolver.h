/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SNAD_RESOLVER_H
#define SNAD_RESOLVER_H

/* From now on this process looks up no address for @name, which must outlast that. */
void resolver_hide(const char *name);

#endif
