// SPDX-License-Identifier: GPL-2.0
/* Preloaded into snad, this makes SQLite give the version number in $SQLITE_CLAIMS. */
#include <sqlite3.h>
#include <stdlib.h>

int sqlite3_libversion_number(void)
{
	const char *claim = getenv("SQLITE_CLAIMS");

	return claim ? atoi(claim) : SQLITE_VERSION_NUMBER;
}
