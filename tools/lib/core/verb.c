// SPDX-License-Identifier: LGPL-2.1-or-later
/* One system call for each verb. Only a signal, or not waiting, makes it more. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "internal.h"

/* A return code cannot say why, so standard error does. */
int core_failure(const char *what)
{
	int err = errno;

	fprintf(stderr, "%s: %s: %s\n", program_invocation_short_name, what,
		err == EAFNOSUPPORT ? "SNA is not active; load it with 'modprobe sna'" :
		strerror(err));
	errno = err;
	return SNA_RC_PRODUCT_ERROR;
}

/* For the calls that fail before they become a verb */
static int errno_rc(const char *what)
{
	switch (errno) {
	case EINVAL:
	case EFAULT:
	case EMSGSIZE:
	case ERANGE:
		return SNA_RC_PARAMETER_CHECK;
	case EBADFD:
	case EISCONN:
	case ENOTCONN:
		return SNA_RC_STATE_CHECK;
	case EAGAIN:
		return SNA_RC_UNSUCCESSFUL;
	case EALREADY:
		return SNA_RC_NOT_ACCEPTED;
	default:
		return core_failure(what);
	}
}

int failure(struct core_op *op, const char *what)
{
	op->error = errno;
	return errno_rc(what);
}

/* SNA_RC_STATE_CHECK until an incoming conversation is accepted */
int core_set_option(const struct conversation *conv, int name, const void *value, size_t len)
{
	if (conv->fd < 0)
		return SNA_RC_STATE_CHECK;
	if (setsockopt(conv->fd, SOL_SNA, name, value, len))
		return errno_rc("cannot set a characteristic");
	return SNA_RC_OK;
}

int core_get_option(const struct conversation *conv, int name, void *value, socklen_t *len)
{
	if (conv->fd < 0)
		return SNA_RC_STATE_CHECK;
	if (getsockopt(conv->fd, SOL_SNA, name, value, len))
		return errno_rc("cannot read a characteristic");
	return SNA_RC_OK;
}

/* In Reset, where a clean-up may have left it, the ID is given up. */
int core_status(struct conversation *conv, struct sna_status *status)
{
	socklen_t len = sizeof(*status);
	int rc = core_get_option(conv, SNA_STATUS, status, &len);

	if (!rc && status->state == SNA_STATE_RESET && !core_is_busy(conv))
		core_forget(conv);
	return rc;
}

/* @unit is all zeros after a failure. */
int core_unit(const struct conversation *conv, struct sna_unit *unit)
{
	*unit = (struct sna_unit){};
	return core_get_option(conv, SNA_UNIT, unit, &(socklen_t){ sizeof(*unit) });
}

/* What the code of an end is when no unit of work has to back out for it */
int core_without_backout(int rc)
{
	static const int ends[] = {
		SNA_RC_ABEND_PROG, SNA_RC_ABEND_SVC, SNA_RC_ABEND_TIMER,
		SNA_RC_FAILURE_NO_RETRY, SNA_RC_FAILURE_RETRY, SNA_RC_DEALLOCATED_NORMAL,
	};
	size_t index = rc - SNA_RC_ABEND_PROG_BO;

	return index < sizeof(ends) / sizeof(*ends) ? ends[index] : rc;
}

int verb_step(struct core_op *op, bool wait)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(op->verb))];
	} control = { .header = { CMSG_LEN(sizeof(op->verb)), SOL_SNA, SNA_CMSG_VERB } };
	struct iovec iov;
	struct msghdr msg = {
		.msg_iov = &iov,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	int flags = MSG_NOSIGNAL | (wait ? 0 : MSG_DONTWAIT) | (op->buffers ? MSG_MORE : 0);
	bool failed;

	do {
		struct sna_verb verb = op->verb;
		ssize_t sent;

		if (op->begun)
			verb = (struct sna_verb){ .verb = SNA_VERB_WAIT };
		verb.result = (uintptr_t)&op->result;
		memcpy(CMSG_DATA(&control.header), &verb, sizeof(verb));
		iov.iov_base = (char *)op->data + op->len;
		iov.iov_len = op->begun ? 0 : op->size - op->len;
		op->result = (struct sna_result){};
		sent = sendmsg(op->conv->fd, &msg, flags);
		failed = sent < 0;
		op->len += failed ? 0 : sent;
		op->begun |= op->result.rc == SNA_RC_INCOMPLETE;
		op->requested |= op->result.flags & SNA_F_REQUEST_TO_SEND;
	} while (failed ? errno == EINTR || (wait && errno == EINPROGRESS) :
			  !op->begun && op->len < op->size);

	op->result.flags |= op->requested ? SNA_F_REQUEST_TO_SEND : 0;
	if (failed && !wait && errno == EAGAIN)
		return SNA_RC_INCOMPLETE;
	if (failed && (!op->result.rc || op->result.rc == SNA_RC_PRODUCT_ERROR))
		return failure(op, "a verb failed");
	op->error = failed ? errno : 0;
	return op->result.rc;
}

static int choose_lu(struct core_op *op)
{
	struct conversation *conv = op->conv;
	const char *lu = *conv->set.lu ? conv->set.lu : secure_getenv("APPCLLU");
	struct sockaddr_sna own = { .ssna_family = AF_SNA };

	if (conv->bound || !lu || !*lu)
		return SNA_RC_OK;
	memcpy(own.ssna_lu, lu, strnlen(lu, sizeof(own.ssna_lu)));
	conv->bound = !bind(conv->fd, (struct sockaddr *)&own, sizeof(own));
	if (conv->bound)
		return SNA_RC_OK;
	op->error = EADDRNOTAVAIL;
	return SNA_RC_PARAMETER_ERROR;
}

static int start_allocating(struct core_op *op, bool wait)
{
	struct conversation *conv = op->conv;
	struct sna_status status;
	socklen_t len = sizeof(status);
	int rc = choose_security(op) ?: choose_lu(op);

	if (rc)
		return rc;
	if (!wait)
		fcntl(conv->fd, F_SETFL, O_NONBLOCK);
	if (connect(conv->fd, (struct sockaddr *)&conv->set.partner, sizeof(conv->set.partner)))
		op->error = errno;
	if (!wait)
		fcntl(conv->fd, F_SETFL, 0);
	op->begun = op->error == EINPROGRESS;
	if (!op->error || op->begun)
		return SNA_RC_OK;

	if (core_get_option(conv, SNA_STATUS, &status, &len))
		return SNA_RC_PRODUCT_ERROR;
	errno = op->error;
	if (!status.rc || status.rc == SNA_RC_PRODUCT_ERROR)
		return core_failure("cannot allocate a conversation");
	op->result.sense = status.sense;
	op->result.state = status.rc == SNA_RC_ALLOCATE_RETRY ? SNA_STATE_RESET : status.state;
	return status.rc;
}

int allocate_step(struct core_op *op, bool wait)
{
	int rc = op->begun ? SNA_RC_OK : start_allocating(op, wait);

	if (!rc && op->begun)
		rc = verb_step(op, wait);
	if (rc == SNA_RC_SECURITY_NOT_SUPPORTED && !op->cause)
		return refuse_allocation(op, rc, CORE_PASSWORD_RULE);
	return rc;
}

static bool change(int fd, int level, int name, int *current, int wanted)
{
	if (*current != wanted && setsockopt(fd, level, name, &wanted, sizeof(wanted)))
		return false;
	*current = wanted;
	return true;
}

/* The low-water mark makes a Receive that does not wait take as much as one that does. */
static int prepare_receive(struct core_op *op, bool wait)
{
	struct receive_options *now = &op->conv->receive;
	int fd = op->conv->fd;

	if (change(fd, SOL_SNA, SNA_FILL, &now->fill, op->fill) &&
	    change(fd, SOL_SNA, SNA_RECEIVE_TYPE, &now->type, op->immediate) &&
	    change(fd, SOL_SNA, SNA_DATA_ALONE, &now->data_alone, op->data_alone) &&
	    change(fd, SOL_SOCKET, SO_RCVLOWAT, &now->low_water,
		   wait || op->immediate || !op->size ? 1 : op->size))
		return SNA_RC_OK;
	return failure(op, "cannot prepare to receive");
}

int receive_step(struct core_op *op, bool wait)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(op->result))];
	} control;
	struct iovec iov = { .iov_base = op->data, .iov_len = op->size };
	struct msghdr msg = {
		.msg_iov = &iov,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	int rc = prepare_receive(op, wait);
	ssize_t received;

	if (rc)
		return rc;
	do {
		received = recvmsg(op->conv->fd, &msg, wait ? 0 : MSG_DONTWAIT);
	} while (received < 0 && errno == EINTR);
	if (received < 0 && errno == EAGAIN && !op->immediate)
		return SNA_RC_INCOMPLETE;
	if (received < 0)
		return failure(op, "cannot receive");

	op->len = received;
	memcpy(&op->result, CMSG_DATA(&control.header), sizeof(op->result));
	return op->result.rc;
}

/* Its failures change no state, and say nothing of it. */
int expedited_step(struct core_op *op, bool wait)
{
	int fd = op->conv->fd, flags = MSG_OOB | (wait && !op->immediate ? 0 : MSG_DONTWAIT);
	ssize_t len;

	len = TEMP_FAILURE_RETRY(op->kind == CORE_SEND_EXPEDITED ?
				 send(fd, op->data, op->size, flags) :
				 recv(fd, op->data, op->size, flags));
	if (len >= 0) {
		op->len = len;
		return SNA_RC_OK;
	}
	/* Another call has reported the end while this one waited. */
	if (errno == ENOTCONN && op->begun)
		errno = ESHUTDOWN;
	switch (errno) {
	case EAGAIN:
		op->begun = true;
		return op->immediate ? SNA_RC_UNSUCCESSFUL : SNA_RC_INCOMPLETE;
	case ESHUTDOWN:
		return SNA_RC_CONVERSATION_ENDING;
	case ECANCELED:
		return SNA_RC_CANCELLED;
	case ENOSPC:
		return SNA_RC_BUFFER_TOO_SMALL;
	case EOPNOTSUPP:
		return SNA_RC_EXPEDITED_NOT_SUPPORTED;
	default:
		return failure(op, "cannot move expedited data");
	}
}

int forget_step(struct core_op *op)
{
	struct sna_unit unit;
	int rc = core_unit(op->conv, &unit);

	op->forget = rc ? SNA_FORGET_NONE : unit.forget;
	return rc || op->forget ? rc : SNA_RC_INCOMPLETE;
}

/* It takes nothing. For a request to send, SNA_RC_UNSUCCESSFUL means that none will come. */
int await_step(struct core_op *op)
{
	bool data = op->kind == CORE_AWAIT_DATA;
	struct pollfd fd = { .fd = op->conv->fd, .events = data ? POLLIN : POLLPRI | POLLRDHUP };
	int rc = data ? prepare_receive(op, false) : SNA_RC_OK;

	if (rc)
		return rc;
	/* POLLERR alone is another verb's failure. */
	if (poll(&fd, 1, 0) <= 0 || !(fd.revents & ~POLLERR))
		return SNA_RC_INCOMPLETE;
	return data || (fd.revents & POLLPRI) ? SNA_RC_OK : SNA_RC_UNSUCCESSFUL;
}
