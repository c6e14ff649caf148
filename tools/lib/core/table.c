// SPDX-License-Identifier: LGPL-2.1-or-later
/* The process's conversation IDs. */
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "internal.h"

#define FIRST_SLOTS	16
#define LOCK_PATIENCE_S	2
#define SLOT_BITS	20
#define MAX_SLOTS	(1U << SLOT_BITS)

/* The generation keeps an old ID from naming its slot's next conversation. */
struct id {
	uint32_t slot;
	uint32_t generation;
};

struct slot {
	struct conversation *conv;
	uint32_t generation;
	unsigned int next_free;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct slot *slots;
static unsigned int slot_count, first_free;
static int cancel_state;		/* of the thread that has the lock */

/* System calls are made under it, and a thread that was cancelled there would keep it. */
void lock_core(void)
{
	pthread_mutex_lock(&lock);
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
}

void unlock_core(void)
{
	pthread_setcancelstate(cancel_state, NULL);
	pthread_mutex_unlock(&lock);
}

/* False if @mutex stays taken, as it does in a signal handler that interrupted its holder. */
bool core_lock_briefly(pthread_mutex_t *mutex)
{
	struct timespec limit;

	clock_gettime(CLOCK_MONOTONIC, &limit);
	limit.tv_sec += LOCK_PATIENCE_S;
	return !pthread_mutex_clocklock(mutex, CLOCK_MONOTONIC, &limit);
}

bool core_is_responsive(void)
{
	return core_lock_briefly(&lock) && !pthread_mutex_unlock(&lock);
}

static void start_child(void)
{
	forget_operations();
	unit_forget();
	for (unsigned int slot = 0; slot < slot_count; slot++) {
		struct conversation *conv = slots[slot].conv;

		if (conv) {
			memset(conv->outstanding, 0, sizeof(conv->outstanding));
			conv->unit = NULL;
		}
	}
	unlock_core();
}

static void __attribute__((constructor)) survive_fork(void)
{
	pthread_atfork(lock_core, unlock_core, start_child);
}

static bool grow(void)
{
	unsigned int count = slot_count ? 2 * slot_count : FIRST_SLOTS;
	struct slot *grown = count > MAX_SLOTS ? NULL : reallocarray(slots, count, sizeof(*slots));

	if (!grown)
		return false;
	for (slots = grown; slot_count < count; slot_count++)
		slots[slot_count] = (struct slot){ .next_free = slot_count + 1 };
	return true;
}

static bool assign_id(struct conversation *conv)
{
	struct slot *slot;
	struct id id;

	if (first_free == slot_count && !grow())
		return false;
	id.slot = first_free;
	slot = &slots[id.slot];
	first_free = slot->next_free;
	do {
		id.generation = ++slot->generation;
	} while (!(uint32_t)(id.generation << SLOT_BITS));

	slot->conv = conv;
	conv->handle = id.generation << SLOT_BITS | id.slot;
	memcpy(conv->id, &id, sizeof(id));
	return true;
}

int exact_socket(void)
{
	int on = 1, fd = socket(AF_SNA, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	if (fd >= 0 && setsockopt(fd, SOL_SNA, SNA_EXACT, &on, sizeof(on))) {
		close(fd);
		return -1;
	}
	return fd;
}

/* With CPI-C's initial characteristics. A failure has been explained on standard error. */
struct conversation *core_open(bool incoming)
{
	int fd = incoming ? -1 : exact_socket();
	struct conversation *conv = incoming || fd >= 0 ? malloc(sizeof(*conv)) : NULL;
	bool assigned = false;

	if (conv) {
		*conv = (struct conversation){
			.fd = fd, .users = 2, .valid = true, .receive.low_water = 1,
			.set.conversation_type = SNA_CONV_MAPPED,
			.set.confirmation_urgency = true,
			.set.partner.ssna_family = AF_SNA,
			.set.security.type = SNA_SECURITY_SAME,
		};
		lock_core();
		caller_on_opened(conv);
		assigned = assign_id(conv);
		unlock_core();
	}
	if (assigned)
		return conv;
	if (conv)
		errno = ENOMEM;
	free(conv);
	if (fd >= 0)
		close(fd);
	core_failure("cannot open a conversation");
	return NULL;
}

/* Every call comes here and to core_put(), and no thread can be cancelled under their lock. */
static struct conversation *hold(unsigned int slot, const unsigned char *id, uint32_t handle)
{
	struct conversation *conv;

	pthread_mutex_lock(&lock);
	conv = slot < slot_count ? slots[slot].conv : NULL;
	if (conv && (id ? memcmp(conv->id, id, sizeof(conv->id)) : conv->handle != handle))
		conv = NULL;
	if (conv)
		conv->users++;
	pthread_mutex_unlock(&lock);
	return conv;
}

struct conversation *core_get(const unsigned char *id)
{
	struct id parts;

	memcpy(&parts, id, sizeof(parts));
	return hold(parts.slot, id, 0);
}

struct conversation *core_get_handle(uint32_t handle)
{
	return hold(handle % MAX_SLOTS, NULL, handle);
}

/* Each conversation that has an ID, in turn. The cursor starts at 0. */
struct conversation *core_next(unsigned int *cursor)
{
	struct conversation *conv = NULL;

	lock_core();
	while (!conv && *cursor < slot_count)
		conv = slots[(*cursor)++].conv;
	if (conv)
		conv->users++;
	unlock_core();
	return conv;
}

/* Under the lock. Returns the first conversation with an ID that @matches, or NULL. */
struct conversation *find_conversation_by(bool (*matches)(const struct conversation *conv,
							  const void *arg), const void *arg)
{
	for (unsigned int slot = 0; slot < slot_count; slot++)
		if (slots[slot].conv && matches(slots[slot].conv, arg))
			return slots[slot].conv;
	return NULL;
}

/* Under the lock. The caller holds it, so this does not free it. */
void invalidate(struct conversation *conv)
{
	unsigned int slot = conv->handle % MAX_SLOTS;

	if (!conv->valid)
		return;
	if (conv->unit)
		unit_lose(conv);
	conv->valid = false;
	conv->users--;
	slots[slot].conv = NULL;
	slots[slot].next_free = first_free;
	first_free = slot;
}

/* Give up the ID, as happens by itself in Reset. The last core_put() closes the socket. */
void core_forget(struct conversation *conv)
{
	lock_core();
	invalidate(conv);
	unlock_core();
}

void core_put(struct conversation *conv)
{
	bool last;
	int err;

	pthread_mutex_lock(&lock);
	last = !--conv->users;
	pthread_mutex_unlock(&lock);
	if (!last)
		return;
	err = errno;
	if (conv->fd >= 0)
		close(conv->fd);
	free(conv->cpic);
	free(conv->appc);
	free(conv->atb);
	explicit_bzero(&conv->set.security, sizeof(conv->set.security));
	free(conv);
	errno = err;
}

/* A number for a TP instance, which no other library has. The process's own is 0. */
unsigned int core_new_tp(void)
{
	static unsigned int latest;

	return __atomic_add_fetch(&latest, 1, __ATOMIC_RELAXED);
}
