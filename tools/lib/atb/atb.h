/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between libatb's own files */
#ifndef SNA_LIB_ATB_H
#define SNA_LIB_ATB_H

#include <stdatomic.h>

#include "core.h"
#include "parameter.h"

#define TOKEN_SIZE	8		/* also of a TP ID, and of a name with no network ID */
#define MS_PER_SECOND	1000

/* In place of a return code */
#define ACCEPTED	(-1)		/* the caller has got 0, and its ECB gets the rest */
#define NEVER_POSTED	(-2)

#define BAD_NOTIFY_TYPE	"Notify_type is neither none nor an ECB with its address"

/* One that a service does not have reads as 0 or as blank, and takes no result. */
struct parameters {
	struct parameter access_token, ascb, buffer, condition, correlator, data_received, ecb;
	struct parameter error_direction, fill, id, length, local_lu, locks, log, log_length;
	struct parameter luw_id, message, message_length, minutes, mode, notify, partner_lu;
	struct parameter password, product_set, product_set_length, profile, qualified_lu;
	struct parameter queue_token, rc, reason, request_to_send, return_control, seconds;
	struct parameter security, service_name, service_reason, state, status_received;
	struct parameter sym_dest, sync_level, total_timeout, tp, tp_id, tp_length, type;
	struct parameter user, user_token, queue_size, oldest_age, last_issued, last_returned;
};

/* One call of a service */
struct request {
	struct core_op op;
	const char *service;
	struct parameters p;
	void *ecb;			/* NULL if it is synchronous */
	struct sockaddr_sna name;	/* for @op */

	/* Under the lock: stores the results of @op, and gives the return code */
	int (*finish)(struct request *request);
	struct request *next;
	bool dropped;
};

/* What this library keeps with a conversation, under the lock */
struct own {
	unsigned char tp_id[TOKEN_SIZE];
	bool interrupted;		/* a clean-up has dropped its request */
	bool started;			/* this library has allocated or accepted it */
	bool unmarked;			/* a fork could not be recorded; see exit.c */
	atomic_uint calls;		/* synchronous ones that have not returned */
};

/* parameter.c */
long long get(struct parameter from);
bool is_within(struct parameter from, long long least, long long most);
void put(struct parameter to, int value);
void put_bytes(struct parameter to, const void *bytes, size_t len);
void put_name(struct parameter to, size_t size, const char *name);
bool get_name(char *to, size_t size, struct parameter from, size_t len);
bool get_tp_name(struct sockaddr_sna *to, const struct parameters *p);
bool is_zero(const void *bytes, size_t len);

/* request.c. The lock comes before the core's. */
void lock_atb(void);
bool lock_atb_briefly(void);
void unlock_atb(void);
struct own *own(struct conversation *conv);
void mark_as_started(struct conversation *conv);
bool has_pending_request(const struct conversation *conv);
bool read_notify_type(struct request *request);
int perform(struct request *request, struct conversation *conv);
int notify(struct request *request, int rc);
void cancel_post_on_receipt(struct conversation *conv);
void drop_requests(bool (*selects)(const struct conversation *, const void *), const void *arg);

/* exit_routine.c */
struct appccmd_rpl;
struct core_gate *schedule_exit(struct appccmd_rpl *rpl);
void forget_exits(void);

/* error.c */
bool is_active(void);
int reject(struct request *request, const char *why);
struct conversation *find_conversation(struct request *request, int *rc);
int report(struct request *request);
int conclude(struct request *request, struct conversation *conv, int rc);

/* attribute.c */
void put_attributes(const struct parameters *p, const struct characteristics *set);
void put_unit(const struct parameters *p, const struct conversation *conv);
const char *read_time_limit(const struct parameters *p, int *ms);

/* allocate.c and queue.c; under the lock */
const struct characteristics *own_attach(void);
void forget_attach(void);
bool unregister_all(void);

/* exit.c; under the lock */
void exit_before_fork(void);
void exit_after_fork(void);
void exit_on_request(struct conversation *conv);

/* netlink.c */
struct node {
	struct mnl_socket *socket;
	uint16_t family;
};

int node_open(struct node *node);
int node_clean_up(struct node *node, int pidfd, const __u64 *id, bool abnormal);
void node_close(struct node *node);

/* The services */
int allocate(struct request *request);
int get_conversation(struct request *request);
int send_data(struct request *request);
int receive_and_wait(struct request *request);
int receive_immediate(struct request *request);
int post_on_receipt(struct request *request);
int flush(struct request *request);
int confirm(struct request *request);
int confirmed(struct request *request);
int request_to_send(struct request *request);
int prepare_to_receive(struct request *request);
int send_error(struct request *request);
int deallocate(struct request *request);
int get_attributes(struct request *request);
int get_tp_properties(struct request *request);
int set_timeout_value(struct request *request);
int error_extract(struct request *request);
int register_for_allocates(struct request *request);
int receive_allocate(struct request *request);
int unregister_for_allocates(struct request *request);
int query_allocate_queue(struct request *request);
int cleanup_address_space(struct request *request);
int cleanup_tp(struct request *request);

#endif
