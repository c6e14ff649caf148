/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SNAD_RULES_H
#define SNAD_RULES_H

#include <security/pam_appl.h>
#include <stdbool.h>

typedef int rules_start_fn(const char *user, const struct pam_conv *conv, pam_handle_t **pam);

rules_start_fn rules_start, rules_start_wary;
bool rules_is_outage(int result);

#endif
