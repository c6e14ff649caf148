// SPDX-License-Identifier: GPL-2.0
/*
 * interleave VERBS FAULTS WALKS SEED [SCENARIO]
 *
 * Run the module's own code through every order of up to VERBS verbs a side, the frames between
 * them, and up to FAULTS deaths, stops, cancels, lost links and timeouts. If WALKS is not 0, take
 * only so many random paths. Without a scenario, list them.
 */
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "interleave.h"

#define DEPTH		1000
#define RARITY		32

static const struct scenario scenarios[] = {
	{ "none", 4 },
	{ "confirm", 4, SNA_SYNC_CONFIRM },
	{ "plain", 4, SNA_SYNC_NONE, A_PLAIN | B_PLAIN },
	{ "plain_confirm", 3, SNA_SYNC_CONFIRM, A_PLAIN | B_PLAIN | NO_GRACE },
	{ "exact_to_plain", 3, SNA_SYNC_CONFIRM, B_PLAIN | LOSER },
	{ "basic_tight", 3, SNA_SYNC_NONE, A_PLAIN | BASIC | TIGHT },
	{ "cold", 3, SNA_SYNC_NONE, A_PLAIN | B_PLAIN | COLD },
	{ "loopback", 4, SNA_SYNC_CONFIRM, LOOPBACK | PAGE_FAULTS },
	{ "duplex", 4, SNA_SYNC_NONE, B_PLAIN | DUPLEX },
	{ "syncpt", 3, SNA_SYNC_SYNCPT },
};

const struct scenario *scenario;
u64 current_hash;

static int faults_left STATE;
static struct __attribute__((packed)) visit {
	u64 hash;
	u32 budgets;			/* a bit for each pair of numbers of verbs left */
} *seen;
static u64 slots;
static unsigned long states, moves_made, walks;
static bool dead_end;

static struct step {
	const struct move *move;
	const char *what;
	long number;
} path[DEPTH];
static int depth;

void report(const char *format, ...)
{
	va_list args;

	for (const struct step *step = path; step < path + depth; step++) {
		if (step->move->side < SIDES)
			printf("# %c %s", 'A' + step->move->side, step->move->name);
		else
			printf("# %s", step->move->name);
		if (step->what)
			printf(step->what, step->number);
		putchar('\n');
	}
	printf("not ok %s # ", scenario->name);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	exit(EXIT_FAILURE);
}

/* Any other would make states differ that behave alike. */
u8 random_byte(void)
{
	return 1;
}

static void crashed(int signal)
{
	report("%s", strsignal(signal));
}

void offer(struct moves *moves, struct move move)
{
	if (faults_left || !move.is_fault)
		moves->list[moves->count++] = move;
}

/* @what is a format for @number. */
void remark(const char *what, long number)
{
	if (depth && !path[depth - 1].what) {
		path[depth - 1].what = what;
		path[depth - 1].number = number;
	}
}

/* The verb was refused, and has changed nothing. */
void go_no_further(void)
{
	dead_end = true;
}

static struct visit *slot_for(u64 hash)
{
	u64 slot = hash & (slots - 1);

	while (seen[slot].hash && seen[slot].hash != hash)
		slot = (slot + 1) & (slots - 1);
	return &seen[slot];
}

static void grow_table(void)
{
	struct visit *old = seen;
	u64 old_slots = slots;

	slots = 2 * slots ?: SZ_64K;
	seen = calloc(slots, sizeof(*seen));
	MUST(seen);
	for (u64 i = 0; i < old_slots; i++)
		if (old[i].hash)
			*slot_for(old[i].hash) = old[i];
	free(old);
}

/* A visit covers those with fewer verbs left. */
static bool is_new(u64 hash)
{
	struct visit *visit;
	u32 budgets = 0;

	if (states >= slots / 4 * 3)
		grow_table();
	for (int left = 0; left <= programs_verbs_left(A); left++)
		budgets |= (BIT(programs_verbs_left(B) + 1) - 1) << left * (VERBS_MAX + 1);
	visit = slot_for(hash);
	if (!(budgets & ~visit->budgets))
		return false;
	states += !visit->hash;
	*visit = (struct visit){ hash, visit->budgets | budgets };
	return true;
}

static void restore(void)
{
	heap_restore();
	programs_restore(depth);
}

/* False if it led nowhere. */
static bool make_move(const struct move *move)
{
	MUST(depth < DEPTH);
	path[depth++] = (struct step){ move };
	dead_end = false;
	moves_made++;
	faults_left -= move->is_fault;
	current_host = move->side;
	move->make(move->side, move->detail);
	MUST(!spinlocks_held);
	programs_tidy();
	heap_end_grace_period();
	nodes_blur_history();
	return !dead_end;
}

/* A walk takes few faults and closes, or it would seldom get far. */
static const struct move *random_move(const struct moves *moves)
{
	const struct move *move = &moves->list[rand() % moves->count];

	return (move->is_fault || !strcmp(move->name, "closes")) && rand() % RARITY ?
		random_move(moves) : move;
}

static void explore(const __poll_t *masks_before)
{
	u64 hash = heap_hash();
	struct moves moves = {};
	__poll_t masks[SIDES];
	bool quiet;
	int mover;

	if (!is_new(hash) && !walks)
		return;
	programs_offer_progress(&moves);
	nodes_offer_progress(&moves);
	quiet = !moves.count;
	programs_offer_choices(&moves);
	if (!moves.count && !programs_wait()) {
		nodes_check_afterwards();
		return;
	}
	nodes_offer_faults(&moves);
	mover = nodes_choose_mover(&moves);

	heap_push();
	programs_save(depth);
	programs_poll(masks, masks_before);
	restore();
	if (programs_wait()) {
		programs_check_waits(quiet);
		restore();
	}
	for (int i = 0; i < moves.count; i++) {
		bool leads_on;

		if (!walks && mover < SIDES && moves.list[i].side == !mover)
			continue;
		current_hash = hash;
		leads_on = make_move(walks ? random_move(&moves) : &moves.list[i]);
		if (leads_on)
			explore(masks);
		depth--;
		restore();
		if (leads_on && walks)
			break;
	}
	heap_pop();
}

int main(int argc, char **argv)
{
	for (size_t i = 0; i < ARRAY_SIZE(scenarios); i++) {
		if (argc < 6)
			printf("%s %d\n", scenarios[i].name, scenarios[i].verbs);
		else if (!strcmp(argv[5], scenarios[i].name))
			scenario = &scenarios[i];
	}
	if (!scenario)
		return argc >= 6;

	MUST(atoi(argv[1]) <= VERBS_MAX);
	signal(SIGSEGV, crashed);
	signal(SIGBUS, crashed);
	faults_left = atoi(argv[2]);
	walks = atol(argv[3]);
	srand(atoi(argv[4]));
	nodes_start();
	programs_start(atoi(argv[1]));
	do {
		explore((__poll_t [SIDES]) { ~0, ~0 });
	} while (walks && --walks);
	printf("ok %s # verbs %s, faults %s, walks %s: %lu states, %lu moves\n", scenario->name,
	       argv[1], argv[2], argv[3], states, moves_made);
	return EXIT_SUCCESS;
}
