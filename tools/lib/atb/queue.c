// SPDX-License-Identifier: LGPL-2.1-or-later
/* The allocate queue services. A queue is one of the core's listeners, with a token. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include <sna/atbpbc.h>

#include "atb.h"
#include "side.h"

/* Under the lock */
static struct queue {
	struct queue *next;
	uint64_t token;
	struct sockaddr_sna name;
} *queues;
static uint64_t latest_token;

/* The return code follows from the reason. */
static int answer(struct request *request, int reason)
{
	put(request->p.reason, reason);
	switch (reason) {
	case ATBCTS_OK:
		return ATBCTS_OK;
	case ATBCTS_ALREADY_REGISTERED:
	case ATBCTS_UNREG_ALL_NO_REGISTERS:
		return ATBCTS_WARNING;
	case ATBCTS_TP_NAME_NOT_SPECIFIED:
	case ATBCTS_INVAL_TP_NAME:
	case ATBCTS_INVAL_TP_NAME_LENGTH:
	case ATBCTS_INVAL_ALLOC_QUEUE_TOKEN:
	case ATBCTS_INVAL_NOTIFY_TYPE:
	case ATBCTS_INVAL_TIMEOUT_VALUE:
	case ATBCTS_INVAL_RECEIVE_ALLC_TYPE:
		return ATBCTS_PARAMETER_ERROR;
	case ATBCTS_APPC_SERVICE_FAILURE:
		return ATBCTS_SERVICE_FAILURE;
	default:
		return ATBCTS_REQUEST_UNSUCCESSFUL;
	}
}

/* What each of them checks first. Returns a return code. */
static int begin(struct request *request)
{
	put(request->p.reason, ATBCTS_OK);
	if (!is_active())
		return ATBCTS_APPC_NOT_AVAILABLE;
	return read_notify_type(request) ? ATBCTS_OK : answer(request, ATBCTS_INVAL_NOTIFY_TYPE);
}

static bool is_filter(struct parameter from, size_t len)
{
	char name[SNA_LU_MAX + 1];

	return get_name(name, sizeof(name), from, len) && strcmp(name, "*");
}

/* Side information names the server as its clients see it. This and the next return a reason. */
static int read_name(const struct parameters *p, struct sockaddr_sna *name)
{
	char sym_dest[SIDE_NAME_MAX + 1];
	struct side side;

	*name = (struct sockaddr_sna){ .ssna_family = AF_SNA };
	if (get_name(sym_dest, sizeof(sym_dest), p->sym_dest, SIDE_NAME_MAX)) {
		if (core_side_find(sym_dest, &side))
			return ATBCTS_SYM_DEST_NAME_UNKNOWN;
		*name = side.partner;
		memset(name->ssna_mode, 0, sizeof(name->ssna_mode));
		explicit_bzero(&side, sizeof(side));
	}
	get_name(name->ssna_lu, sizeof(name->ssna_lu), p->local_lu, TOKEN_SIZE);
	if (!get_tp_name(name, p))
		return ATBCTS_INVAL_TP_NAME_LENGTH;
	if (!*name->ssna_tp)
		return ATBCTS_TP_NAME_NOT_SPECIFIED;
	/* To ignore a filter would let in what the server means to keep out. */
	if (is_filter(p->partner_lu, SNA_LU_MAX) || is_filter(p->user, SNA_USER_MAX) ||
	    is_filter(p->profile, SNA_USER_MAX))
		return ATBCTS_NOT_SUPPORTED;
	return ATBCTS_OK;
}

static int add(const struct sockaddr_sna *name, uint64_t *token)
{
	struct queue *queue;
	int rc, err;

	for (queue = queues; queue; queue = queue->next) {
		if (!memcmp(&queue->name, name, sizeof(*name))) {
			*token = queue->token;
			return ATBCTS_ALREADY_REGISTERED;
		}
	}
	queue = malloc(sizeof(*queue));
	rc = queue ? core_listen(name) : core_failure("cannot register for allocates");
	if (!rc) {
		*token = ++latest_token;
		*queue = (struct queue){ .next = queues, .token = *token, .name = *name };
		queues = queue;
		return ATBCTS_OK;
	}
	err = errno;
	free(queue);
	if (rc == SNA_RC_PARAMETER_CHECK)
		return ATBCTS_INVAL_TP_NAME;
	if (err == EADDRINUSE || err == EACCES)
		return ATBCTS_NOT_AUTH_TO_SERVE_TP;
	return err == EADDRNOTAVAIL ? ATBCTS_INVAL_LOCAL_LU : ATBCTS_APPC_SERVICE_FAILURE;
}

int register_for_allocates(struct request *request)
{
	int reason, rc = begin(request);
	uint64_t token = 0;

	if (rc)
		return rc;
	reason = read_name(&request->p, &request->name);
	if (reason)
		return answer(request, reason);
	lock_atb();
	reason = add(&request->name, &token);
	unlock_atb();
	put_bytes(request->p.queue_token, &token, sizeof(token));
	return notify(request, answer(request, reason));
}

static struct queue **find(const void *token)
{
	struct queue **link = &queues;

	while (*link && (!token || memcmp(&(*link)->token, token, TOKEN_SIZE)))
		link = &(*link)->next;
	return link;
}

static bool drop(struct queue **link)
{
	struct queue *queue = *link;

	if (!queue)
		return false;
	*link = queue->next;
	core_unlisten(&queue->name);
	free(queue);
	return true;
}

/* False if there was none. */
bool unregister_all(void)
{
	bool had_any = queues;

	while (drop(&queues))
		;
	return had_any;
}

int unregister_for_allocates(struct request *request)
{
	const void *token = request->p.queue_token.at;
	int reason, rc = begin(request);

	if (rc)
		return rc;
	lock_atb();
	if (is_zero(token, TOKEN_SIZE))
		reason = unregister_all() ? ATBCTS_OK : ATBCTS_UNREG_ALL_NO_REGISTERS;
	else
		reason = drop(find(token)) ? ATBCTS_OK : ATBCTS_INVAL_ALLOC_QUEUE_TOKEN;
	unlock_atb();
	return notify(request, answer(request, reason));
}

static int finish_receive_allocate(struct request *request)
{
	struct conversation *conv = request->op.conv;
	int rc = request->op.result.rc;

	if (!rc) {
		mark_as_started(conv);
		put_bytes(request->p.id, conv->id, CORE_ID_SIZE);
		put_attributes(&request->p, &conv->set);
		return answer(request, ATBCTS_OK);
	}
	core_forget(conv);
	if (rc == SNA_RC_UNSUCCESSFUL)
		return answer(request, ATBCTS_NO_ALLOC_TO_RECEIVE);
	return answer(request, rc == SNA_RC_PRODUCT_ERROR ? ATBCTS_APPC_SERVICE_FAILURE :
		      ATBCTS_REQUEST_CANCELLED);
}

int receive_allocate(struct request *request)
{
	const struct parameters *p = &request->p;
	long long type = get(p->return_control);
	struct conversation *conv;
	const struct queue *queue;
	int rc = begin(request);

	if (rc)
		return rc;
	if (type < ATBCTS_IMMEDIATE || type > ATBCTS_TIMED)
		return answer(request, ATBCTS_INVAL_RECEIVE_ALLC_TYPE);
	if (type == ATBCTS_TIMED && !is_within(p->seconds, 1, INT_MAX / MS_PER_SECOND))
		return answer(request, ATBCTS_INVAL_TIMEOUT_VALUE);
	lock_atb();
	queue = *find(p->queue_token.at);
	if (queue)
		request->name = queue->name;
	unlock_atb();
	conv = queue ? core_open(true) : NULL;
	if (!conv)
		return answer(request, queue ? ATBCTS_APPC_SERVICE_FAILURE :
			      ATBCTS_INVAL_ALLOC_QUEUE_TOKEN);

	request->op = (struct core_op){
		.kind = CORE_ACCEPT,
		.name = &request->name,
		.immediate = type == ATBCTS_IMMEDIATE,
		.timeout_ms = type == ATBCTS_TIMED ? get(p->seconds) * MS_PER_SECOND : 0,
	};
	request->finish = finish_receive_allocate;
	return perform(request, conv);
}

/* The node does not tell how long a queue is, or how old. */
int query_allocate_queue(struct request *request)
{
	return begin(request) ?: answer(request, ATBCTS_NOT_SUPPORTED);
}
