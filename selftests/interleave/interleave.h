/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SNA_INTERLEAVE_H
#define SNA_INTERLEAVE_H

#include "heap.h"
#include "socket/sock.h"

#define VERBS_MAX	4
#define FIRST_RECORD	0x70		/* the byte that it is made of */

/* A allocates the conversation, and B accepts it. Each has a node, unless they use loopback. */
enum { A, B, SIDES };

#define for_each_side(side)	for (int side = A; side < SIDES; side++)

enum {
	A_PLAIN		= BIT(0),
	B_PLAIN		= BIT(1),
	BASIC		= BIT(2),
	DUPLEX		= BIT(3),
	LOOPBACK	= BIT(4),
	COLD		= BIT(5),	/* there is no session yet, and there are no limits */
	LOSER		= BIT(6),	/* A has to bid */
	TIGHT		= BIT(7),	/* windows of one RU, and buffers of one byte */
	NO_GRACE	= BIT(8),
	PAGE_FAULTS	= BIT(9),	/* other things happen while a verb copies data */
};

struct scenario {
	const char *name;
	int verbs;			/* for each side, in the long run */
	int sync_level;
	int flags;
};

extern const struct scenario *scenario;

/* What may happen next */
struct move {
	void (*make)(int side, int detail);
	int side, detail;
	const char *name;
	bool is_fault;
};

struct moves {
	struct move list[64];
	int count;
};

/* explore.c */
extern u64 current_hash;

void offer(struct moves *moves, struct move move);
void remark(const char *what, long number);
void go_no_further(void);

/* nodes.c */
extern bool troubled;			/* the link was lost, or a long timeout ran out */

void nodes_start(void);
bool nodes_are_linked(void);
void nodes_offer_progress(struct moves *moves);
void nodes_offer_faults(struct moves *moves);
int nodes_choose_mover(const struct moves *moves);
void nodes_blur_history(void);
void nodes_check_afterwards(void);
void nodes_settle(void);
struct net *net_of(int side);

/* blur.c */
void blur_history(struct sna_node *node, struct sk_buff_head *inbox);

/* call.c */
void converse(int side);
void open_socket(struct socket *sock, int side);
void listen_on(struct socket *sock, int side);
int connect_from(struct socket *sock, int side, int flags);
int shut_down(struct socket *sock, int how);
int send_verb(struct socket *sock, struct sna_verb verb, void *data, size_t len, int flags);
int receive(struct socket *sock, void *room, size_t len, struct sna_result *result, int flags);
void set(struct socket *sock, int option, int value);

/* verb.c */
struct verb {
	const char *name;
	enum { SENDS, ISSUES, RECEIVES, SHUTS, CONNECTS } how;
	int number, type;		/* for SENDS: the record's length, and how much of it */
	int users, effects;
	u64 codes;
};

extern const struct verb verbs[];

bool verb_suits(const struct verb *verb, int side);
void verb_issue(const struct verb *verb, int side, struct socket *sock);

/* What a program has done that its partner is yet to learn of */
struct story {
	u16 lengths[VERBS_MAX];		/* of its records, the oldest first */
	u8 first;			/* that one's number */
	u8 begun, whole, excused;	/* a count, and two masks */
	u16 sent;			/* of the newest */
	u16 received;			/* of the partner's oldest */
	u8 errors, before_error[VERBS_MAX];	/* and how many records came before each */
	u8 confirmations;
	bool ends;			/* It has stated a normal end. */
	bool ended_well;		/* Its shutdown() has said that the end was normal. */
	bool goes_on;			/* It is plain, and has come back since it got data. */
	bool shuts, abends, cancelled, gone, backs_out;
};

extern struct story stories[SIDES];

/* program.c */
bool restarts(int result);
void program_remove(int side);
void programs_start(int verbs_each);
void programs_offer_progress(struct moves *moves);
void programs_offer_choices(struct moves *moves);
bool programs_wait(void);
void programs_tidy(void);
int programs_verbs_left(int side);
void programs_check_waits(bool quiet);
void programs_poll(__poll_t *masks, const __poll_t *before);
void programs_save(int depth);
void programs_restore(int depth);

#endif
