// SPDX-License-Identifier: GPL-2.0
/* Memory, XArrays, timers, work and wait queues */
struct xa_slot {
	struct xa_slot *next;
	unsigned long index;
	void *entry;
	long mark;
};

int spinlocks_held, current_host;
struct task_struct *current;
long pids_held, memcgs_held;

long module_users STATE;
unsigned long jiffies STATE;
static struct list_head timers STATE = { &timers, &timers };
static struct list_head works STATE = { &works, &works };

void *kmalloc(size_t size, gfp_t gfp)
{
	MUST(gfp == GFP_ATOMIC || !spinlocks_held);
	return allocation_fails() ? NULL : heap_alloc(size);
}

void *kzalloc(size_t size, gfp_t gfp)
{
	void *block = kmalloc(size, gfp);

	return block ? memset(block, 0, size) : NULL;
}

void *kmemdup(const void *from, size_t size, gfp_t gfp)
{
	void *block = kmalloc(size, gfp);

	return block ? memcpy(block, from, size) : NULL;
}

void *memchr_inv(const void *bytes, int value, size_t len)
{
	for (const u8 *next = bytes; len--; next++)
		if (*next != value)
			return (void *)next;
	return NULL;
}

/* This is no cipher, but both nodes agree on it, and it depends on the key and the block. */
void des_encrypt(const struct des_ctx *des, u8 *to, const u8 *block)
{
	for (int i = 0; i < DES_KEY_SIZE; i++)
		to[i] = (block[i] + des->key[i] + i) % 127;
}

static struct xa_slot **xa_seek(struct xarray *xa, unsigned long index)
{
	struct xa_slot **place = &xa->first;

	while (*place && (*place)->index < index)
		place = &(*place)->next;
	return place;
}

void *xa_load(struct xarray *xa, unsigned long index)
{
	const struct xa_slot *slot = *xa_seek(xa, index);

	return slot && slot->index == index ? slot->entry : NULL;
}

void *__xa_store(struct xarray *xa, unsigned long index, void *entry, gfp_t gfp)
{
	struct xa_slot **place = xa_seek(xa, index), *slot = *place;
	void *old = xa_load(xa, index);

	if (old) {
		*place = slot->next;
		kfree(slot);
	}
	if (entry) {
		slot = heap_alloc(sizeof(*slot));
		*slot = (struct xa_slot){ *place, index, entry };
		*place = slot;
	}
	return old;
}

void *xa_find(struct xarray *xa, unsigned long *index, unsigned long last, int mark)
{
	for (const struct xa_slot *slot = *xa_seek(xa, *index); slot; slot = slot->next) {
		if (slot->mark >= mark) {
			*index = slot->index;
			return slot->entry;
		}
	}
	return NULL;
}

void xa_destroy(struct xarray *xa)
{
	while (xa->first)
		xa_erase(xa, xa->first->index);
}

void xa_mark(struct xarray *xa, unsigned long index, int mark)
{
	if (xa_load(xa, index))
		(*xa_seek(xa, index))->mark = mark;
}

bool timer_delete(struct timer_list *timer)
{
	bool pending = timer_pending(timer);

	if (pending)
		list_del(&timer->entry);
	timer->expires = 0;
	return pending;
}

bool mod_timer(struct timer_list *timer, unsigned long expires)
{
	bool pending = timer_delete(timer);
	struct timer_list *later;

	list_for_each_entry(later, &timers, entry)
		if (time_before(expires, later->expires))
			break;
	timer->expires = expires;
	list_add_tail(&timer->entry, &later->entry);
	return pending;
}

struct timer_list *first_timer(void)
{
	return list_first_entry_or_null(&timers, struct timer_list, entry);
}

void run_timer(struct timer_list *timer)
{
	jiffies = max(jiffies, timer->expires);
	timer_delete(timer);
	timer->function(timer);
}

void schedule_work(struct work_struct *work)
{
	struct work_struct *later;

	if (work->entry.next)
		return;
	work->host = current_host;
	list_for_each_entry(later, &works, entry)
		if (later->host > work->host)
			break;
	list_add_tail(&work->entry, &later->entry);
}

void cancel_work_sync(struct work_struct *work)
{
	if (work->entry.next)
		list_del(&work->entry);
}

void end_delay(struct timer_list *timer)
{
	schedule_work(&container_of(timer, struct delayed_work, timer)->work);
}

struct work_struct *pending_work(int index)
{
	struct work_struct *work;

	list_for_each_entry(work, &works, entry)
		if (!index--)
			return work;
	return NULL;
}

void run_work(struct work_struct *work)
{
	list_del(&work->entry);
	work->host = 0;
	work->function(work);
}

void task_init(struct task_struct *task)
{
	*task = (struct task_struct){ .signal = &task->own_signal };
	init_waitqueue_head(&task->pid.wait_pidfd);
}

int woken_wake_function(wait_queue_entry_t *wait, unsigned int mode, int sync, void *key)
{
	wait->task->woken = true;
	return 0;
}

void wake_up_interruptible_all(wait_queue_head_t *queue)
{
	wait_queue_entry_t *wait;

	list_for_each_entry(wait, &queue->head, entry)
		wait->func(wait, 0, 0, NULL);
}
