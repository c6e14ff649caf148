/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A database for what Berkeley DB never does. Each call adds its name to the file "calls" in the
 * database's folder. It takes the first number from the file of that name and returns it, or 0 if
 * there is none. A number with a star after it stays. To xa_recover(), 1 lists the latest branch.
 */
#ifndef SNA_MOCK_H
#define SNA_MOCK_H

#include "../../tools/lib/core/xa_switch.h"

/* These answers are never returned. */
#define MOCK_WAITS	998		/* The call waits until the file says something else. */
#define MOCK_DIES	999		/* The call kills its process. */

/* xa_open() writes this variable's value to the file "variable". */
#define MOCK_VARIABLE	"MOCK_HOME"

extern const struct xa_switch mock_switch;

#endif
