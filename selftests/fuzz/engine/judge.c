// SPDX-License-Identifier: GPL-2.0
/*
 * The judge knows what each program has sent and stated, and holds what its partner is told
 * against that. Once frames have been tampered with, it knows only what has arrived.
 */
#include "engine.h"

#define RECORDS_MAX	128
#define PATTERN_PERIOD	113
#define LABEL		0x5a

static struct story {
	struct story *partner;
	size_t sent, received;
	size_t record_ends[RECORDS_MAX];
	int records;
	int sends, receives;		/* So many such calls are under way. */
	bool states_end;
	bool in_doubt;			/* Data may rightly be lost, or its order is not known. */
	bool is_labelled;
} stories[FILES_MAX];

static u8 streams[FILES_MAX][DATA_MAX], pattern[DATA_MAX + PATTERN_PERIOD];
static bool tampered, by_hand, disagree, clear_password;

/* Each session on which a request to end a bracket has arrived has a bit. */
static u64 bracket_ends[SIDES];

void judge_start(void)
{
	if (!*pattern)
		for (size_t i = 0; i < sizeof(pattern); i++)
			pattern[i] = i % PATTERN_PERIOD + 1;
	memset(stories, 0, sizeof(stories));
	memset(bracket_ends, 0, sizeof(bracket_ends));
	tampered = false;
	by_hand = false;
	disagree = false;
	clear_password = false;
}

void note_stated_end(const struct open_file *file)
{
	stories[file->number].states_end = true;
}

void note_data_in_doubt(const struct open_file *file)
{
	stories[file->number].in_doubt = true;
}

/* A program that runs sync points by hand can break the protocol, and its headers are no data. */
void note_option(const struct open_file *file, int name)
{
	stories[file->number].states_end |= name == SNA_DEALLOC_TYPE;
	stories[file->number].is_labelled &= name != SNA_LUWID;
	by_hand |= name == SNA_PS_HEADERS;
}

void note_disagreement(void)
{
	disagree = true;
}

void note_tampering(void)
{
	tampered = true;
}

void note_clear_password(void)
{
	clear_password = true;
}

/* The Attach carries the socket's number in its unit of work, which tells who the partners are. */
void judge_label(struct open_file *file)
{
	const u8 luwid[] = { 3, 0xc1, 0x4b, 0xc2, LABEL, file->number, 0, 0, 0, 0, 0, 1 };

	MUST(!sna_setsockopt(&file->sock, SOL_SNA, SNA_LUWID, luwid, sizeof(luwid)));
	stories[file->number].is_labelled = true;
}

void judge_accepted(struct open_file *file, const struct open_file *listener)
{
	const struct sna_conv *conv = conv_of(file);
	struct story *own = &stories[file->number], *caller;
	const u8 *luwid = conv->unit.luwid;

	if (conv->security.type == SNA_SECURITY_PROGRAM && !conv->verified)
		report("a program was given a user whose password nobody checked");
	own->states_end |= listener && stories[listener->number].states_end;
	if (tampered || *luwid != 3 || luwid[4] != LABEL || luwid[5] >= FILES_MAX)
		return;
	caller = &stories[luwid[5]];
	if (!caller->is_labelled)
		return;
	if (caller->partner)
		report("one Attach began two conversations");
	caller->partner = own;
	own->partner = caller;
}

/* Returns the data, which stays where it is for the partner's to be compared with. */
u8 *judge_begin_send(struct open_file *file, size_t len)
{
	struct story *own = &stories[file->number];
	size_t at = own->sent;

	if (own->sends++ || at + len > DATA_MAX)
		own->in_doubt = true;
	if (own->in_doubt)
		at = 0;
	return memcpy(streams[file->number] + at, pattern + (at + file->number) % PATTERN_PERIOD,
		      len);
}

/* A verb can fail after its data was accepted, and then only the socket's count tells. */
void judge_end_send(struct open_file *file, size_t len, int result)
{
	struct story *own = &stories[file->number];
	size_t accepted = conv_of(file)->tx.total - own->sent;

	own->sends--;
	own->sent += accepted;
	if (own->in_doubt || by_hand)
		return;
	if (result >= 0 ? accepted != result : accepted > len)
		report("a send of %zu bytes returned %d, and took %zu", len, result, accepted);
	if (accepted == len && own->records < RECORDS_MAX)
		own->record_ends[own->records++] = own->sent;
}

void judge_begin_receive(struct open_file *file)
{
	struct story *own = &stories[file->number];

	if (own->receives++)
		own->in_doubt = true;
}

static bool knows_data(const struct story *own)
{
	return !tampered && !by_hand && own->partner && !own->in_doubt && !own->partner->in_doubt;
}

static bool may_end_record(const struct story *sender, size_t end)
{
	for (int i = 0; i < sender->records; i++)
		if (sender->record_ends[i] == end)
			return true;
	return sender->sends || sender->records == RECORDS_MAX;
}

void judge_end_receive(struct open_file *file, const u8 *data, int len, bool whole, bool peek)
{
	struct story *own = &stories[file->number], *partner = own->partner;
	size_t end = own->received + len;

	own->receives--;
	if (len <= 0 || !knows_data(own))
		return;
	if (end > (partner->sends ? DATA_MAX : partner->sent) ||
	    memcmp(data, streams[partner - stories] + own->received, len))
		report("%d bytes arrived that were not sent, or not next", len);
	if (whole && sna_conv_is_mapped(conv_of(file)) && !may_end_record(partner, end))
		report("a record ends where none was ended");
	if (!peek)
		own->received = end;
}

static u64 bit_of(const struct sna_session *session)
{
	return BIT(session->id % 64);
}

/* A program that has itself ended the conversation reads the end of the file too. */
void judge_normal_end(struct open_file *file, bool peek)
{
	const struct story *own = &stories[file->number], *partner = own->partner;
	const struct sna_conv *conv = conv_of(file);

	if (own->states_end)
		return;
	if (!sna_conv_is_local(conv) && conv->sync_level != SNA_SYNC_SYNCPT &&
	    !(bracket_ends[file->side] & bit_of(conv->session)))
		report("a normal end that no frame asked for");
	if (tampered || by_hand || (!partner && !own->is_labelled))
		return;
	if (!partner || !partner->states_end)
		report("a normal end that the partner did not state");
	if (!peek && knows_data(own) && own->received < partner->sent)
		report("a normal end after %zu of %zu bytes", own->received, partner->sent);
}

/* Its segments have been joined by now, so even an RH that was cut is whole. */
static void note_arrival(int to, const struct sna_th *th, const struct sk_buff *biu)
{
	const struct sna_session *session = session_at(to, th->address);

	if (session && biu->len >= SNA_RH_LEN && sna_rh_decode(biu->data) & SNA_RH_CEB)
		bracket_ends[to] |= bit_of(session);
}

static bool shows_password(const struct sk_buff *biu)
{
	struct sna_attach attach;
	size_t used;

	return sna_rh_has_header(sna_rh_decode(biu->data)) &&
	       !sna_attach_decode(&attach, biu->data + SNA_RH_LEN, biu->len - SNA_RH_LEN, &used) &&
	       *attach.security.password;
}

void sna_notify_piu(const struct sna_link *link, const struct sna_th *th,
		    const struct sk_buff *biu, bool sent)
{
	int side = link->node == node_of(A) ? A : B;

	if (!sent) {
		note_arrival(side, th, biu);
		return;
	}
	trace("  %c sends on %s to %05x, %s%u:", 'A' + side, link->name, th->address,
	      th->expedited ? "expedited " : "", th->snf);
	trace_bytes(biu->data, biu->len);
	must_be_initialised(biu->data, biu->len);
	if (!clear_password && !sna_link_is_local(link) && shows_password(biu))
		report("a password crossed the link in clear");
}

/* Both ends are the module, so neither may find fault with the other. */
void judge_nodes(void)
{
	if (tampered || by_hand || disagree || memory_was_short)
		return;
	for_each_side(side)
		if (node_of(side)->stats->counts[SNA_STAT_PROTOCOL_ERRORS])
			report("%c saw a protocol error", 'A' + side);
}
