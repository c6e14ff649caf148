/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between the core's own files */
#ifndef SNA_LIB_INTERNAL_H
#define SNA_LIB_INTERNAL_H

#include <poll.h>

#include "core.h"

/* For the IDs, the listeners and the operations that wait. Nobody sleeps with it. */
void lock_core(void);
void unlock_core(void);

/* table.c */
int exact_socket(void);
void invalidate(struct conversation *conv);
struct conversation *find_conversation_by(bool (*matches)(const struct conversation *conv,
							  const void *arg), const void *arg);

/* caller.c */
void caller_on_opened(struct conversation *conv);
void caller_on_accept_begun(struct conversation *conv);
void caller_on_adopted(struct conversation *conv, bool is_from_snad);
void caller_on_accepted(const struct conversation *conv);
bool name_caller(const struct conversation *conv, struct sna_security *security);

/* security.c */
int choose_security(struct core_op *op);
int refuse_allocation(struct core_op *op, int rc, const char *cause);

/* gate.c */
long long now_ms(void);
void nap(void);

/* ending.c; under the lock */
int tell_fitness(const struct conversation *conv);
bool leaves_stale_log(const struct core_op *op);

/* listen.c; all under the lock */
int accept_prepare(const struct core_op *op);
int accept_step(struct core_op *op);
size_t accept_watch(const struct core_op *op, struct pollfd *fds);

/* operation.c; under the lock */
void wake_operations(void);
void recall_operations(void);
void forget_operations(void);
bool has_spare_wake(void);

/* xa.c; for the calling thread's databases */
struct leftovers {
	bool any, pending, mixed;	/* They are about the branches that xa_apply() has left. */
};

const uint8_t *xa_token(void);
bool xa_has_work(void);
bool xa_end(void);
bool xa_announce(int manager);
bool xa_prepare(int manager);
void xa_apply(bool commit, int manager);
struct leftovers xa_leftovers(void);
void xa_let_go(void);
void xa_close_all(void);
void xa_forget(void);

/* unit.c */
struct members {
	struct core_op *ops;		/* one for each conversation, then one with none */
	size_t count;
	bool must_back_out;
};

#define for_each_member(op, members) \
	for (struct core_op *(op) = (members)->ops; (op)->conv; (op)++)

int unit_back_out(const struct members *members);
void unit_watch_thread(void);

/* These are under the lock. */
int unit_admit(const struct core_op *op);
void unit_conclude(const struct core_op *op);
void unit_lose(struct conversation *conv);
void unit_forget(void);

/* commit.c */
int commit_members(const struct members *members);
int back_out_databases(void);

/* verb.c. Without @wait, SNA_RC_INCOMPLETE means that it is to be called again. */
int allocate_step(struct core_op *op, bool wait);
int verb_step(struct core_op *op, bool wait);
int receive_step(struct core_op *op, bool wait);
int expedited_step(struct core_op *op, bool wait);
int forget_step(struct core_op *op);
int await_step(struct core_op *op);
int failure(struct core_op *op, const char *what);

#endif
