/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between the files of libappc */
#ifndef SNA_LIB_APPC_H
#define SNA_LIB_APPC_H

#include <sna/appc_c.h>

#include "core.h"

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define ALIAS_SIZE		8
#define EBCDIC_BLANK		0x40

/* What the end of a conversation cancels */
#define VERB_KINDS		(~CORE_KIND(AWAIT_FORGET))

/* A TP instance. Its conversations carry its number. */
struct tp {
	struct tp *next;
	unsigned int number;
	char lu[SNA_LU_MAX + 1];
	char user[SNA_USER_MAX + 1];	/* for whom it acts */
	unsigned char name[SNA_TP_MAX];	/* as in a VCB */
	bool manages;			/* it runs its own sync points */
	unsigned char luwid[SNA_LUWID_MAX];	/* for those; zeros until it needs one */
};

/* A conversation's ->appc, under lock_appc() */
struct extras {
	unsigned char *log;		/* the program's buffer for the partner's log data */
	size_t log_size;
	bool defers_watch;		/* a backout would take back a DEALLOCATE with a callback */
	size_t pip_len, pip_given;
	unsigned char pip[];		/* it came with the Attach, and is the first record */
};

/* How a program hears that a verb is complete */
struct notice {
	SNA_VCB_CALLBACK posted;
	SNA_VCB_CALLBACK forget;
	AP_CALLBACK callback;
	AP_CORR corr;
	int event;			/* an eventfd, or 0 */
};

/* A verb's secondary codes for the kernel's checks */
struct checks {
	AP_UINT32 parameter, state, boundary;
};

struct call;
typedef void step_fn(struct call *call);

/* One verb, from its VCB to its return codes */
struct call {
	void *vcb;
	AP_UINT16 opcode;
	bool mapped;
	unsigned int tp;
	uint32_t conv_id;
	struct conversation *conv;	/* held, or NULL */
	AP_UINT16 primary;
	AP_UINT32 secondary;

	/* A step that sets @then has @op carried out, and goes on there with its codes. */
	struct core_op op;
	step_fn *then;
	struct checks checks;
	bool has_result;		/* the library has answered @op itself */
	bool has_log;			/* it has given the socket log data */
	bool too_late_to_watch;		/* the conversation had already left its session */
	bool has_cancelled;		/* other calls, of which the program must hear first */
	struct call *kept;		/* its copy in the background, whose gate it must open */

	/* For one that need not be complete when its entry point returns; under lock_appc() */
	struct notice notice;
	int accepted_event;		/* for the first AP_OK of a verb that posts */
	struct call *next;
	unsigned long task;
	unsigned int kind;		/* the CORE_KIND() of its first operation */
	struct core_gate gate;		/* closed until its entry point returns */
	bool posts;			/* it gives AP_OK at once, and its real codes later */
	bool cancelled, requested, complete;
	bool orphaned;			/* a watch whose TP has ended, still to be withdrawn */
};

/* call.c */
bool refuse(struct call *call, AP_UINT32 secondary);
void fail(struct call *call, AP_UINT16 primary, AP_UINT32 secondary);
void plan(struct call *call, struct core_op op, step_fn *then);
void nothing_more(struct call *call);
bool succeeds(struct call *call, int rc);
bool set_option(struct call *call, int option, int value);
bool has_status(struct call *call, struct sna_status *status);
void abend(struct conversation *conv);
void publish(const struct call *call);
unsigned long issue(void *vcb, const struct notice *notice);

/* pending.c */
void lock_appc(void);
void unlock_appc(void);
int event_from(unsigned long handle);
unsigned long new_task(void);
struct call *keep(const struct call *call);
void complete(struct call *call);
void discard(struct call *call);
void cancel(struct call *call, unsigned int kinds);
void await_cancelled(const struct call *call);
void post_request(struct call *call);
bool is_pending(uint32_t conv_id, AP_UINT16 opcode);
int find_task(unsigned long task, uint32_t *conv_id);
bool in_callback(void);

/* codes.c */
void translate(struct call *call, int rc, int error);

/* forget.c */
bool plan_watch(struct call *call);
void start_watch(struct call *call);
void review_watch(struct call *call);
void tell_forget(const struct call *watch, unsigned char *tp_id);

/* luwid.c */
struct sna_unit unit_of(const struct conversation *conv);
size_t luwid_length(const unsigned char *luwid);
void give_luwid(unsigned char *padded, const unsigned char *luwid);
bool make_luwid(struct call *call, unsigned char *luwid, const char *lu);

/* names.c */
void take_ebcdic(char *to, size_t size, const unsigned char *padded, size_t len);
void give_ebcdic(unsigned char *padded, size_t size, const char *name);
void take_tp_name(struct sockaddr_sna *to, const unsigned char *padded);
void give_tp_name(unsigned char *padded, const struct sockaddr_sna *name);
const char *without_network(const char *lu);

/* node.c */
bool node_is_active(void);
bool resolve_lu(char *lu);
void give_alias(unsigned char *alias, const char *lu);
int count_sessions(const char *lu, const char *partner);

/* tp.c */
unsigned int take_tp_id(const unsigned char *id);
void give_tp_id(unsigned char *id, unsigned int number);
bool add_tp(struct call *call, const struct tp *tp);
bool find_tp(struct call *call, struct tp *copy);
bool find_tp_and_luwid(struct call *call, struct tp *copy);
void end_all_tps(void);
step_fn tp_started, tp_ended, get_tp_properties, set_tp_properties, get_lu_status;

/* allocate.c, expedited.c, query.c, receive.c and send.c */
step_fn allocate, send_conversation, receive_allocate;
step_fn send_expedited, receive_expedited;
step_fn get_attributes, get_type, get_state;
step_fn receive, post_on_receipt, receive_log_data, test_rts, test_rts_and_post;
step_fn send_data, flush, confirm, confirmed, prepare_to_receive, deallocate, send_error;
step_fn request_to_send;
void give_log_data(struct call *call);
void drop_pip(struct conversation *conv);
unsigned char was_requested(struct call *call);

static inline struct call *call_of(struct core_op *op)
{
	return (void *)((char *)op - offsetof(struct call, op));
}

/* A user ID that nobody has checked is only a claim. */
static inline const char *verified_user(const struct conversation *conv)
{
	return conv->set.security.type == SNA_SECURITY_NONE ? "" : conv->set.security.user;
}

static inline unsigned char has_expedited(unsigned int flags)
{
	return flags & SNA_F_EXPEDITED ? AP_YES : AP_NO;
}

static inline bool is_duplex(const struct conversation *conv)
{
	return conv->set.send_receive_mode;
}

static inline bool is_sending(int state)
{
	return state == SNA_STATE_SEND || state == SNA_STATE_SEND_PENDING;
}

#endif
