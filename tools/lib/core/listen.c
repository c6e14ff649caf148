// SPDX-License-Identifier: LGPL-2.1-or-later
/* Where incoming conversations come from: the process's listeners, and what snad gave it. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "internal.h"

#define DEFAULT_TP	"CPIC_DEFAULT_TPNAME"

struct source {
	struct source *next;
	struct sockaddr_sna name;
	struct sockaddr_sna specified;	/* by the program, for a conversation from snad */
	int fd;				/* negative once that one has been accepted */
	bool listens;			/* or else it is itself one conversation */
	bool exact;
	bool nonblocking;		/* only once used: the program may accept by itself */
};

static struct source *sources;

static size_t tp_length(const struct sockaddr_sna *name)
{
	return name->ssna_tp_len ?: strnlen(name->ssna_tp, sizeof(name->ssna_tp));
}

/* What snad has routed here is wanted whatever its LU. */
static bool is_wanted(const struct source *source, const struct sockaddr_sna *name)
{
	const struct sockaddr_sna *own = &source->name;

	return !name || (own->ssna_tp_len == name->ssna_tp_len &&
			 tp_length(own) == tp_length(name) &&
			 !memcmp(own->ssna_tp, name->ssna_tp, tp_length(name)) &&
			 (!*own->ssna_lu || !*name->ssna_lu ||
			  !strncasecmp(own->ssna_lu, name->ssna_lu, sizeof(own->ssna_lu))));
}

static struct source **find(const struct sockaddr_sna *name, bool listener)
{
	struct source **link = &sources;

	while (*link && (!is_wanted(*link, name) || (listener && !(*link)->listens)))
		link = &(*link)->next;
	return link;
}

/* At the end, so that a conversation from snad comes first. */
static bool add(const struct source *source)
{
	struct source **link = &sources, *copy = malloc(sizeof(*copy));

	if (!copy)
		return false;
	while (*link)
		link = &(*link)->next;
	*copy = *source;
	copy->next = NULL;
	*link = copy;
	return true;
}

/* Before the program can open a socket of its own that a stale $SNA_FD might name */
static void __attribute__((constructor)) inherit(void)
{
	const char *number = secure_getenv("SNA_FD");
	struct source source = { .fd = number && *number ? atoi(number) : -1 };
	socklen_t name_len = sizeof(source.name), len = sizeof(int);
	int listens;

	if (source.fd < 0 || getsockname(source.fd, (struct sockaddr *)&source.name, &name_len) ||
	    source.name.ssna_family != AF_SNA ||
	    getsockopt(source.fd, SOL_SOCKET, SO_ACCEPTCONN, &listens, &len))
		return;
	/* A job that the program starts must not keep it, but may need its standard input. */
	if (source.fd > STDERR_FILENO)
		fcntl(source.fd, F_SETFD, FD_CLOEXEC);
	source.listens = listens;
	*source.name.ssna_lu = '\0';
	add(&source);
}

static int start_listening(const struct sockaddr_sna *name)
{
	struct source source = { .name = *name, .listens = true, .exact = true };
	const char *lu = secure_getenv("APPCLLU");

	if (*find(name, true))
		return SNA_RC_OK;
	/* A name that is too long fills the field, so that the kernel refuses it. */
	if (lu && !*name->ssna_lu)
		memcpy(source.name.ssna_lu, lu, strnlen(lu, sizeof(source.name.ssna_lu)));
	source.fd = exact_socket();
	if (source.fd >= 0 &&
	    !bind(source.fd, (const struct sockaddr *)&source.name, sizeof(source.name)) &&
	    !listen(source.fd, SOMAXCONN) && add(&source)) {
		wake_operations();
		return SNA_RC_OK;
	}
	if (source.fd >= 0)
		close(source.fd);
	return errno == EINVAL || errno == ENAMETOOLONG ? SNA_RC_PARAMETER_CHECK :
		core_failure("cannot listen on the TP name");
}

/* A program that snad started for one Attach must not draw the next ones to itself. */
int core_listen(const struct sockaddr_sna *name)
{
	struct source *source;
	int rc = SNA_RC_OK;

	lock_core();
	source = *find(name, false);
	if (source)
		source->specified = *name;
	else
		rc = start_listening(name);
	unlock_core();
	return rc;
}

/* False if the name was not in use. */
bool core_unlisten(const struct sockaddr_sna *name)
{
	struct source **link, *source;

	lock_core();
	link = find(name, false);
	source = *link;
	if (source) {
		*link = source->next;
		recall_operations();
		if (source->fd >= 0)
			close(source->fd);
	}
	unlock_core();
	free(source);
	return source;
}

/* The program wants another conversation, so its names that snad has served become listeners. */
static int listen_after_snad(const struct sockaddr_sna *name)
{
	struct source **link = &sources, *source;

	while ((source = *link)) {
		if (source->fd >= 0 || !is_wanted(source, name)) {
			link = &source->next;
			continue;
		}
		if (start_listening(&source->specified))
			return SNA_RC_PRODUCT_ERROR;
		*link = source->next;
		free(source);
	}
	return SNA_RC_OK;
}

int accept_prepare(const struct core_op *op)
{
	struct sockaddr_sna name = { .ssna_family = AF_SNA };
	const char *tp;

	if (*find(op->name, false))
		return listen_after_snad(op->name);
	if (op->name)
		return start_listening(op->name);
	tp = secure_getenv("APPCTPN");
	if (!tp || !*tp) {
		tp = DEFAULT_TP;
		fprintf(stderr, "%s: APPCTPN is not set, so the TP name is %s\n",
			program_invocation_short_name, tp);
	}
	memcpy(name.ssna_tp, tp, strnlen(tp, sizeof(name.ssna_tp)));
	return start_listening(&name) ? SNA_RC_PRODUCT_ERROR : SNA_RC_OK;
}

/* Whoever passed on the socket or its listener may have stated an end, which is not ours. */
static bool take_over(int fd)
{
	return !setsockopt(fd, SOL_SNA, SNA_EXACT, &(int){ true }, sizeof(int)) &&
	       !setsockopt(fd, SOL_SNA, SNA_DEALLOC_TYPE, NULL, 0);
}

/* Owning it is what tells the node that a conversation from snad has been accepted. */
static int adopt(struct core_op *op, int fd, bool exact, bool is_from_snad)
{
	struct characteristics *set = &op->conv->set;
	struct sna_status status;
	struct sockaddr_sna own;
	socklen_t lens[] = { sizeof(own), sizeof(own), sizeof(status), sizeof(set->security) };
	int on = 1;

	if ((!exact && !take_over(fd)) ||
	    setsockopt(fd, SOL_SNA, SNA_OWNER, &on, sizeof(on)) ||
	    getsockname(fd, (struct sockaddr *)&own, &lens[0]) ||
	    getpeername(fd, (struct sockaddr *)&set->partner, &lens[1]) ||
	    getsockopt(fd, SOL_SNA, SNA_STATUS, &status, &lens[2]) ||
	    getsockopt(fd, SOL_SNA, SNA_SECURITY, &set->security, &lens[3])) {
		close(fd);
		return failure(op, "cannot read a conversation's attributes");
	}
	memcpy(set->lu, own.ssna_lu, sizeof(set->lu));
	set->conversation_type = status.conv_type;
	set->sync_level = status.sync_level;
	set->send_receive_mode = !!(status.flags & SNA_F_FULL_DUPLEX);
	op->conv->fd = fd;
	caller_on_adopted(op->conv, is_from_snad);
	op->result.state = status.state;
	/* The node has given up waiting for a program that was slow to start. */
	return status.state == SNA_STATE_RESET ? SNA_RC_STATE_CHECK : SNA_RC_OK;
}

int accept_step(struct core_op *op)
{
	struct source **link = find(op->name, false), *source = *link;
	int fd;

	if (!source)
		return SNA_RC_STATE_CHECK;
	if (!source->listens && source->fd >= 0) {
		fd = source->fd;
		source->fd = -1;
		if (!source->specified.ssna_family) {
			*link = source->next;
			free(source);
		}
		fcntl(fd, F_SETFD, FD_CLOEXEC);
		return adopt(op, fd, false, true);
	}
	/* An accept() that fails costs more than a poll(), so a server starts with that. */
	if (!op->begun && !op->immediate && !op->done && !op->deadline && has_spare_wake()) {
		op->begun = true;
		return SNA_RC_INCOMPLETE;
	}
	for (; source; source = source->next) {
		if (!source->listens || !is_wanted(source, op->name))
			continue;
		source->nonblocking = source->nonblocking ||
				      !fcntl(source->fd, F_SETFL, O_NONBLOCK);
		fd = accept4(source->fd, NULL, NULL, SOCK_CLOEXEC);
		if (fd >= 0)
			return adopt(op, fd, source->exact, false);
		if (errno != EAGAIN)
			return failure(op, "cannot accept a conversation");
	}
	return SNA_RC_INCOMPLETE;
}

/* Without @fds it only counts. */
size_t accept_watch(const struct core_op *op, struct pollfd *fds)
{
	size_t count = 0;

	for (const struct source *source = sources; source; source = source->next) {
		if (fds && is_wanted(source, op->name))
			fds[count] = (struct pollfd){ .fd = source->fd, .events = POLLIN };
		count += is_wanted(source, op->name);
	}
	return count;
}
