/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A call's way through libcpic. Its entry point (entry.c) hands the pointers to
 * dispatch(), which reads them as the call's signature says, checks the state, lets
 * a handler work on plain values, and stores the results as the caller keeps them.
 */
#ifndef SNA_CPIC_CALL_H
#define SNA_CPIC_CALL_H

#include <sna/cpic_values.h>

#include "core.h"
#include "parameter.h"

#define MAX_ARGUMENTS	10
#define MAX_OF_A_KIND	4
#define MAX_LENGTH	32767
#define USER_FIELD_SIZE	8
#define LU_ALIAS_SIZE	8
#define QUEUES		(CM_EXPEDITED_RECEIVE_QUEUE + 1)

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define MEMBER(name)		offsetof(struct characteristics, name)

/* The letters of a signature: one for each argument before the return code */
enum argument {
	ARG_CONVERSATION = 'c',
	ARG_BYTES	= 'b',
	ARG_DATA	= 'd',		/* bytes that may be NULL if in[0] is 0 */
	ARG_POINTER	= 'p',		/* bytes that may be NULL */
	ARG_IN		= 'i',
	ARG_OUT		= 'o',
	ARG_RECEIVED	= 'r',		/* This output may be as large as in[0]. */
	ARG_CODE	= 'e',		/* This output is the return code of an earlier call. */
	ARG_LIST	= 'l',		/* These bytes are an array of integers. */
	ARG_UNUSED	= '-',
	ARG_MAP_IN	= 'm',		/* the length of a map name; none exists */
	ARG_MAP_OUT	= 'n',
};

/* Where the kernel does not check the state by itself */
enum states { ANY_STATE, NOT_INCOMING, ONLY_INITIALIZE };

struct call;

struct call_type {
	int id;				/* its call_ID, if it has one */
	const char *signature;
	int (*handle)(struct call *call);
	int detail;			/* for a handler that serves several calls */
	enum states states;
};

struct call {
	const struct call_type *type;
	struct conversation *conv;	/* held until the handler returns */
	unsigned char id[CM_CID_SIZE];
	bool is_new;			/* the program does not have that conversation's ID */

	/* The arguments of each kind, in their order */
	unsigned char *bytes[MAX_OF_A_KIND];
	int in[MAX_OF_A_KIND];
	int out[MAX_OF_A_KIND];
	struct parameter outputs[MAX_OF_A_KIND], map_length, return_code;
	const struct parameter *parameters;	/* These last only until dispatch() returns. */

	struct core_op op;
	struct core_gate *gate;		/* holds back its callback, and is opened last */

	/* For cmesi */
	const char *cause;
	socklen_t log_len;
	unsigned char log[CM_LD_SIZE];	/* last, as it is not cleared */
};

/* How the calls of one queue, or of a whole conversation, complete */
struct processing {
	int mode;
	int ooid;
	void (*callback)(unsigned char *user_field);
	unsigned char user_field[USER_FIELD_SIZE];
};

/* What a conversation has only in CPI-C */
struct extras {
	enum { LEVEL_UNCHOSEN, LEVEL_CONVERSATION, LEVEL_QUEUE } level;
	struct processing whole, queues[QUEUES];
	void *event;

	/* Log data that was set before there was a socket to keep it */
	int log_len;
	unsigned char log[CM_LD_SIZE];
};

static inline int refuse(struct call *call, int rc, const char *cause)
{
	call->cause = cause;
	return rc;
}

static inline int bad_length(struct call *call)
{
	return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "a length is out of range");
}

static inline int bad_value(struct call *call)
{
	return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "a value is out of range");
}

static inline int result_too_large(struct call *call)
{
	return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "an item is too small for its result");
}

static inline bool within(int value, int min, int max)
{
	return value >= min && value <= max;
}

/* dispatch.c */
int dispatch(const struct call_type *type, void * const *arguments, size_t integer_size,
	     bool by_cobol_name);
int get_int(struct parameter from);
struct parameter parameter_at(const struct call *call, const void *address);
void deliver(const struct call *call, int rc);
int no_conversation(struct call *call);
int find_state(struct call *call, struct sna_status *status);
struct extras *extras_of(struct conversation *conv);
int unsupported(struct call *call);

/* start.c */
int initialize(struct call *call);
int initialize_for_tp(struct call *call);
int initialize_incoming(struct call *call);
int accept_conversation(struct call *call);
int specify_tp_name(struct call *call);
int release_tp_name(struct call *call);
int set_local_lu(struct call *call);
int start_tp(struct call *call);
int end_tp(struct call *call);
int extract_context(struct call *call);
int set_context(struct call *call);

/* verb.c */
int allocate(struct call *call);
int accept_incoming(struct call *call);
int issue_verb(struct call *call);
int send_data(struct call *call);
int receive(struct call *call);
int send_expedited_data(struct call *call);
int receive_expedited_data(struct call *call);
int cancel(struct call *call);
int cancel_conversation(struct conversation *conv);
int conclude(struct call *call, int rc);

/* wait.c */
int run_operation(struct call *call);
bool is_outstanding(const unsigned char *id);
bool is_outstanding_in_unit(void);
bool cancel_outstanding(const unsigned char *id);
bool queues_suit(const struct conversation *conv, int send_receive_mode);
int set_processing_mode(struct call *call);
int set_queue_mode(struct call *call);
int set_queue_callback(struct call *call);
int wait_for_conversation(struct call *call);
int check_for_completion(struct call *call);
int wait_for_completion(struct call *call);

/* set.c */
void take_tp_name(struct sockaddr_sna *to, const unsigned char *name, size_t len);
int set_number(struct call *call);
int set_name(struct call *call);
int set_security_type(struct call *call);
int set_log_data(struct call *call);
int set_initialization_data(struct call *call);
int set_sole_choice(struct call *call);
int extract_status(struct call *call);
int extract_number(struct call *call);
int extract_constant(struct call *call);
int extract_name(struct call *call);
int extract_local_lu(struct call *call);
int extract_user(struct call *call);
int extract_luwid(struct call *call);
int extract_initialization_data(struct call *call);
int convert(struct call *call);

/* side.c */
int load_side_information(struct call *call, const unsigned char *name);
int set_side_information(struct call *call);
int extract_side_information(struct call *call);
int delete_side_information(struct call *call);

/* recovery.c */
int commit(struct call *call);
int back_out(struct call *call);

/* secondary.c */
void keep_log_data(struct call *call, int rc);
void note_outcome(const struct call *call, int rc);
int extract_secondary_information(struct call *call);

/* windows.c */
int set_event(struct call *call);
int extract_event(struct call *call);

#endif
