// SPDX-License-Identifier: GPL-2.0
/* The conversations of a commit. Each takes its step without waiting for the others. */
#include <poll.h>

#include "manager.h"

static bool get(int fd, int level, int option, void *value, socklen_t len)
{
	return !getsockopt(fd, level, option, value, &len);
}

static bool tie(int fd, int on)
{
	return !setsockopt(fd, SOL_SNA, SNA_MANAGER, &on, sizeof(on));
}

/* Any user can have a node in a namespace, and give its LUs the names of ours. */
static bool is_ours(int fd)
{
	u64 theirs, ours;
	int family;

	return get(fd, SOL_SOCKET, SO_DOMAIN, &family, sizeof(family)) && family == AF_SNA &&
	       get(fd, SOL_SOCKET, SO_NETNS_COOKIE, &theirs, sizeof(theirs)) &&
	       get(PEER, SOL_SOCKET, SO_NETNS_COOKIE, &ours, sizeof(ours)) && theirs == ours;
}

/* What is read after the tie stays so. False unless it is a protected conversation. */
bool member_take(struct member *member, int fd)
{
	struct sockaddr_sna own, partner;
	struct party *party = &member->party;
	struct sna_unit unit;

	*member = (struct member){ .fd = fd, .step = STEP_NONE };
	if (!is_ours(fd) || !tie(fd, true) ||
	    !get(fd, SOL_SNA, SNA_STATUS, &member->status, sizeof(member->status)) ||
	    !get(fd, SOL_SNA, SNA_UNIT, &unit, sizeof(unit)) ||
	    member->status.sync_level != SNA_SYNC_SYNCPT || unit.luwid_len < sizeof(u16) ||
	    getsockname(fd, (struct sockaddr *)&own, &(socklen_t){ sizeof(own) }) ||
	    getpeername(fd, (struct sockaddr *)&partner, &(socklen_t){ sizeof(partner) }))
		return false;
	strcpy(party->lu, own.ssna_lu);
	strcpy(party->partner, partner.ssna_lu);
	party->luwid = bytes_of(unit.luwid, unit.luwid_len);
	party->correlator = bytes_of(unit.correlator, unit.correlator_len);
	party->decides = unit.phase == SNA_PHASE_ASKED;
	member->phase = unit.phase;
	member->unanswered = unit.phase == SNA_PHASE_VOTED &&
			     member->status.state != SNA_STATE_PREPARED;
	return true;
}

void member_release(const struct member *member)
{
	if (is_ours(member->fd))
		tie(member->fd, false);
}

bool member_has_ended(const struct member *member)
{
	return poll(&(struct pollfd){ member->fd, POLLRDHUP }, 1, 0);
}

/* The partner has asked for this commit, and waits for our last word on it. */
bool member_initiates(const struct member *member)
{
	return member->phase == SNA_PHASE_ASKED || member->unanswered;
}

/* Once the partner has voted, the node turns this into a failure that leaves it in doubt. */
void member_abandon(struct member *member)
{
	struct sna_verb abend = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_ABEND_SVC };

	conversation_send(member->fd, abend, NULL, 0, 0, &member->result);
	member->result.rc = SNA_RC_CANCELLED;
}

/* These two return false if it has to be tried again, and otherwise leave its result. */
static bool read_vote(struct member *member)
{
	struct sna_result *result = &member->result;

	if (conversation_receive(member->fd, NULL, 0, MSG_DONTWAIT, result) < 0)
		return errno != EAGAIN;
	if (!result->rc && result->status != SNA_RECEIVED_VOTE)
		result->rc = SNA_RC_STATE_CHECK;
	return result->rc != SNA_RC_UNSUCCESSFUL;
}

static bool issue(struct member *member)
{
	struct sna_verb verb = { SNA_VERB_SYNCPT, member->step };

	if (member->begun)
		verb = (struct sna_verb){ SNA_VERB_WAIT };
	if (conversation_send(member->fd, verb, NULL, 0, MSG_DONTWAIT, &member->result) >= 0)
		return true;
	member->begun |= member->result.rc == SNA_RC_INCOMPLETE;
	return member->result.rc != SNA_RC_INCOMPLETE && errno != EAGAIN;
}

static void advance(struct member *member)
{
	if (member->step >= 0 && issue(member))
		member->step = member->step == SNA_SYNCPT_PREPARE && !member->result.rc ?
			       STEP_READ_VOTE : STEP_NONE;
	if (member->step == STEP_READ_VOTE && read_vote(member))
		member->step = STEP_NONE;
}

/* A Prepare lasts until the vote has come. */
void member_start(struct member *member, int step)
{
	member->step = step;
	member->begun = false;
	advance(member);
}

/* Wait for the steps that were started: for @all, or until one fails. True if none has. */
bool members_finish(struct member *members, size_t count, bool all)
{
	struct pollfd fds[count + 1];

	for (;;) {
		bool failed = false, waiting = false;

		for (size_t i = 0; i < count; i++) {
			int step = members[i].step;

			fds[i].fd = step == STEP_NONE ? -1 : members[i].fd;
			fds[i].events = step == STEP_READ_VOTE ? POLLIN : POLLOUT;
			failed |= step == STEP_NONE && members[i].result.rc;
			waiting |= step != STEP_NONE;
		}
		if (!waiting || (failed && !all))
			return !failed;
		if (poll(fds, count, -1) > 0)
			for (size_t i = 0; i < count; i++)
				if (fds[i].revents)
					advance(&members[i]);
	}
}
