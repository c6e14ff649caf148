/* SPDX-License-Identifier: GPL-2.0 */
/*
 * As much of a kernel as net/sna needs, but for netlink and the link drivers. It has one CPU,
 * and nothing happens in it unless its driver, the explorer or a fuzzer, says so. Each source is
 * compiled with this first, and with empty files for the kernel's headers.
 */
#ifndef SNA_SHIM_CORE_H
#define SNA_SHIM_CORE_H

#include <errno.h>
#include <limits.h>
#include <linux/types.h>
#include <string.h>
#include <sys/types.h>

#include "driver.h"
#include "list.h"

#define MUST(condition)	\
	((condition) ? (void)0 : report("%s:%d: %s", __FILE__, __LINE__, #condition))

/* What means nothing here, and what no scenario reaches */
static inline long ignore(int unused, ...)
{
	return 0;
}

#define IGNORE(...)		ignore(0, ##__VA_ARGS__)
#define UNREACHED(...)		(IGNORE(__VA_ARGS__), MUST(!"reached"), 0)
#define NO_DECLARATION(...)	struct nothing

#define __user
#define __percpu
#define __init
#define __exit
#define __net_init
#define __net_exit
#define __read_mostly
#define __rcu
#define noinline
#define __acquires(lock)
#define __releases(lock)
#define __must_hold(lock)
#define fallthrough		__attribute__((__fallthrough__))
#define likely(condition)	(condition)
#define unlikely(condition)	(condition)
#define READ_ONCE(place)	(place)
#define WRITE_ONCE(place, value) ((place) = (value))
#define rcu_dereference(place)	(place)
#define rcu_dereference_bh	rcu_dereference
#define rcu_access_pointer	rcu_dereference
#define rcu_assign_pointer	WRITE_ONCE
#define RCU_INIT_POINTER	WRITE_ONCE
#define rcu_barrier		cond_resched
#define synchronize_rcu		cond_resched
#define rcu_read_lock		IGNORE
#define rcu_read_unlock		IGNORE
#define local_bh_enable		IGNORE
#define smp_mb			IGNORE
#define smp_rmb			IGNORE
#define cond_resched()		MUST(!spinlocks_held)
#define synchronize_net		cond_resched
#define rtnl_lock		cond_resched
#define rtnl_unlock		IGNORE
#define net_info_ratelimited	IGNORE
#define DEBUG_NET_WARN_ON_ONCE(condition)	MUST(!(condition))
#define BUILD_BUG_ON(condition)			MUST(!(condition))
#define BUILD_BUG_ON_NOT_POWER_OF_2		IGNORE

#define SNA_TRACE_H
#define trace_sna_conv_state	IGNORE
#define trace_sna_conv_ending	IGNORE
#define trace_sna_conv_end	IGNORE
#define trace_sna_conv_drop	IGNORE
#define trace_sna_session_state	IGNORE
#define trace_sna_session_flow	IGNORE
#define trace_sna_session_bid	IGNORE
#define trace_sna_link_state	IGNORE
#define trace_sna_piu		IGNORE

#define SNA_COMPAT_H
#define SNA_ACCEPT_PARAMETERS(arg)	int (arg)
#define SNA_ACCEPT_FLAGS(arg)		(arg)
#define SNA_RING_RECEIVE_EVENTS		EPOLLIN
#define sna_msg_is_async(msg)		((msg)->is_async)
#define sna_msg_is_io_uring(msg)	((msg)->is_io_uring || (msg)->is_async)
#define sna_recvmmsg_length()		(current->recvmmsg_length)
#define sna_syscall_receives()		(current->receives)
#define SNA_SPLICE_MORE			MSG_MORE

/* Numbers */
#define BIT(number)		(1UL << (number))
#define SZ_1K			0x400
#define SZ_32K			0x8000
#define SZ_64K			0x10000
#define SZ_128K			0x20000
#define SZ_1M			0x100000
#define SZ_4M			0x400000
#define SZ_8M			0x800000
#define PAGE_SIZE		0x1000
#define U8_MAX			UINT8_MAX
#define U16_MAX			UINT16_MAX
#define U32_MAX			UINT32_MAX
#define ERESTARTSYS		512
#define ERESTARTNOINTR		513
#define ENOIOCTLCMD		515
#define max			MAX
#define max_t(type, a, b)	MAX((type)(a), (type)(b))
#define clamp_t(type, value, low, high)	min_t(type, max_t(type, value, low), high)
#define min_not_zero(a, b)	(!(a) ? (b) : !(b) ? (a) : MIN(a, b))
#define swap(a, b)		({ typeof(a) first = (a); (a) = (b); (b) = first; })
#define for_each_set_bit(bit, word, size)	\
	for (bit = 0; (bit += __builtin_ctzl((*(word) | BIT(size)) >> (bit))) < (size); (bit)++)
#define array_index_nospec(index, size)		(index)
#define struct_size(pointer, member, count)	\
	offsetof(typeof(*(pointer)), member[count])
#define ERR_PTR(error)		((void *)(long)(error))
#define PTR_ERR(pointer)	((long)(pointer))
#define IS_ERR(pointer)		((unsigned long)(pointer) > -4096UL)
#define IS_ERR_OR_NULL(pointer)	(!(pointer) || IS_ERR(pointer))
#define jhash			IGNORE
#define hash_32(value, bits)	((value) % 3)
#define get_random_bytes(to, len)	memset(to, random_byte(), len)
#define get_random_u32		random_byte
#define get_random_u64		random_byte
#define DEFINE_COOKIE(name)	static u64 name STATE
#define gen_cookie_next(cookie)	(++*(cookie))
#define crypto_memneq		memcmp
#define des_expand_key(des, from, len)	memcpy((des)->key, from, len)
#define DES_KEY_SIZE		8

struct des_ctx {
	u8 key[DES_KEY_SIZE];
};

void des_encrypt(const struct des_ctx *des, u8 *to, const u8 *block);

/* Modules */
extern long module_users;
extern int (*load_module)(void);
extern void (*unload_module)(void);

/* Its one variable that changes */
static struct list_head sna_living STATE __attribute__((unused));

#define THIS_MODULE		NULL
#define __module_get(module)	module_users++
#define try_module_get(module)	(++module_users)
#define module_put(module)	MUST(IGNORE(module) + module_users--)
#define module_init(function)	int (*load_module)(void) = function
#define module_exit(function)	void (*unload_module)(void) = function
#define EXPORT_SYMBOL_GPL	NO_DECLARATION
#define MODULE_DESCRIPTION	NO_DECLARATION
#define MODULE_LICENSE		NO_DECLARATION
#define MODULE_ALIAS_NETPROTO	NO_DECLARATION
#define MODULE_ALIAS_GENL_FAMILY NO_DECLARATION

/* Memory */
typedef int gfp_t;

#define GFP_ATOMIC		0
#define GFP_KERNEL		1
#define GFP_KERNEL_ACCOUNT	GFP_KERNEL
#define __GFP_ACCOUNT		0
#define __GFP_NOWARN		0

#define CONFIG_MEMCG

struct rcu_head {};

/* Nothing is charged to a cgroup, so it is as full as the driver makes it. */
struct mem_cgroup {
	struct page_counter {
		unsigned long usage, max;
	} memory;
};

extern long memcgs_held;

void *kmalloc(size_t size, gfp_t gfp);
void *kzalloc(size_t size, gfp_t gfp);
void *kmemdup(const void *from, size_t size, gfp_t gfp);
void *memchr_inv(const void *bytes, int value, size_t len);

#define ksize(pointer)		sizeof(*(pointer))
#define kfree			heap_free
#define kfree_sensitive		heap_free
#define kfree_rcu(pointer, member)	heap_free_later(pointer)
#define call_rcu(head, call)	(IGNORE(call), kfree_rcu(session, rcu))
#define kvmalloc		kmalloc
#define kvfree			heap_free
#define KMEM_CACHE(type, flags)	((struct kmem_cache *)sizeof(struct type))
#define kmem_cache_zalloc(cache, gfp)	kzalloc((size_t)(cache), gfp)
#define kmem_cache_free(cache, pointer)	heap_free(pointer)
#define kmem_cache_destroy	IGNORE
#define alloc_percpu_gfp(type, gfp)	heap_disregard(kzalloc(sizeof(type), gfp), sizeof(type))
#define free_percpu		heap_free
#define this_cpu_inc(counter)	((counter)++)
#define this_cpu_add(counter, count)	((counter) += (count))
#define get_mem_cgroup_from_mm(mm)	sna_memcg_get(current->memcg)
#define sna_memcg_get(memcg)	(memcgs_held += !!(memcg), memcg)
#define sna_memcg_is_charged(memcg)	(memcg)
#define mem_cgroup_put(memcg)	(memcgs_held -= !!(memcg))
#define parent_mem_cgroup(memcg)	NULL
#define page_counter_read(counter)	((counter)->usage)
#define set_active_memcg(memcg)	(memcg)
#define memzero_explicit	explicit_bzero
#define strscpy(to, from, size)	memccpy(to, from, 0, (size) - 1)

/* Locks and counts. Nothing else runs under a spinlock, so one that is held can never be had. */
typedef int spinlock_t, refcount_t, atomic_t;

struct mutex {
	int held;
};

extern int spinlocks_held;

#define spin_lock_init(lock)	(*(lock) = 0)
#define spin_lock(lock)		(may_be_preempted(), MUST(!(*(lock))++), spinlocks_held++)
#define spin_unlock(lock)	(MUST(!--*(lock)), spinlocks_held--)
#define spin_lock_bh		spin_lock
#define spin_unlock_bh		spin_unlock
#define spin_lock_irq		spin_lock
#define spin_unlock_irq		spin_unlock
#define DEFINE_MUTEX(name)	struct mutex name
#define mutex_init(mutex)	((mutex)->held = 0)
#define mutex_lock(mutex)	\
	(cond_resched(), await_mutex(mutex), MUST(!(mutex)->held++), current->mutexes_held++)
#define mutex_unlock(mutex)	(MUST(!--(mutex)->held), current->mutexes_held--)
#define refcount_set(count, value)	(*(count) = (value))
#define refcount_inc(count)	MUST((*(count))++ > 0)
#define refcount_dec(count)	MUST(--*(count) > 0)
#define refcount_dec_and_test(count)	(MUST(*(count) > 0), !--*(count))
#define refcount_inc_not_zero(count)	(MUST(*(count) >= 0), *(count) && ++*(count))
#define atomic_read(count)	(*(count))
#define atomic_inc(count)	(++*(count))
#define atomic_inc_return	atomic_inc
#define atomic_dec(count)	MUST((*(count))-- > 0)

/* XArrays */
struct xarray {
	spinlock_t lock;		/* is only checked */
	struct xa_slot *first;
};

#define XA_PRESENT		0
#define XA_MARK_1		1
#define xa_init_flags(xa, flags)	(*(xa) = (struct xarray){})
#define xa_init(xa)		xa_init_flags(xa, 0)
#define xa_lock(xa)		spin_lock(&(xa)->lock)
#define xa_unlock(xa)		spin_unlock(&(xa)->lock)
#define xa_lock_bh		xa_lock
#define xa_unlock_bh		xa_unlock
#define xa_is_err		IGNORE
#define xa_err			IGNORE
#define xa_store_bh		__xa_store
#define xa_cmpxchg(xa, index, none, entry, gfp)	__xa_store(xa, index, entry, gfp)
#define xa_for_each(xa, index, entry)	\
	for (index = 0; (entry = xa_find(xa, &(index), ULONG_MAX, XA_PRESENT)); (index)++)
#define xa_erase(xa, index)	__xa_store(xa, index, NULL, GFP_ATOMIC)
#define xa_erase_bh		xa_erase
#define __xa_erase		xa_erase
#define __xa_insert(xa, index, entry, gfp)	\
	(xa_load(xa, index) ? -EBUSY : IGNORE(__xa_store(xa, index, entry, gfp)))
#define xa_alloc_cyclic_bh(xa, id, entry, limit, next, gfp)	\
	(*(id) = ++*(next), __xa_insert(xa, *(id), entry, gfp))
#define xa_find_after(xa, index, last, mark)	(++*(index), xa_find(xa, index, last, mark))
#define __xa_set_mark(xa, index, mark)		xa_mark(xa, index, mark)
#define __xa_clear_mark(xa, index, mark)	xa_mark(xa, index, XA_PRESENT)

void *xa_load(struct xarray *xa, unsigned long index);
void *__xa_store(struct xarray *xa, unsigned long index, void *entry, gfp_t gfp);
void *xa_find(struct xarray *xa, unsigned long *index, unsigned long last, int mark);
void xa_destroy(struct xarray *xa);
void xa_mark(struct xarray *xa, unsigned long index, int mark);

/* Time stands still until a timer is run. */
struct timer_list {
	struct list_head entry;
	unsigned long expires;
	void (*function)(struct timer_list *timer);
};

struct work_struct {
	struct list_head entry;
	void (*function)(struct work_struct *work);
	long host;			/* that queued it */
};

struct delayed_work {
	struct work_struct work;
	struct timer_list timer;
};

extern unsigned long jiffies;
extern int current_host;

#define HZ			1000
#define MAX_JIFFY_OFFSET	(LONG_MAX / 2)
#define MSEC_PER_SEC		1000L
#define msecs_to_jiffies(ms)	((unsigned long)(ms))
#define time_before(a, b)	((long)((a) - (b)) < 0)
#define time_after_eq(a, b)	(!time_before(a, b))
#define time_in_range(a, low, high)	(time_after_eq(a, low) && time_after_eq(high, a))
#define timer_setup(timer, call, flags)	(*(timer) = (struct timer_list){ .function = (call) })
#define timer_pending(timer)	(!!(timer)->entry.next)
#define INIT_WORK(work, call)	(*(work) = (struct work_struct){ .function = (call) })
#define INIT_DELAYED_WORK(delayed, call)	\
	(INIT_WORK(&(delayed)->work, call), timer_setup(&(delayed)->timer, end_delay, 0))
#define to_delayed_work(inner)	container_of(inner, struct delayed_work, work)
#define schedule_delayed_work(delayed, delay)	\
	(timer_pending(&(delayed)->timer) || mod_timer(&(delayed)->timer, jiffies + (delay)))
#define cancel_delayed_work_sync(delayed)	\
	(timer_delete(&(delayed)->timer), cancel_work_sync(&(delayed)->work))
#define alloc_workqueue(...)	((struct workqueue_struct *)1)
#define destroy_workqueue	IGNORE
#define queue_work(queue, work)	schedule_work(work)

bool mod_timer(struct timer_list *timer, unsigned long expires);
bool timer_delete(struct timer_list *timer);
void schedule_work(struct work_struct *work);
void cancel_work_sync(struct work_struct *work);
void end_delay(struct timer_list *timer);

/* For the driver. NULL if nothing is pending. */
struct timer_list *first_timer(void);
struct work_struct *pending_work(int index);
void run_timer(struct timer_list *timer);
void run_work(struct work_struct *work);

/* Processes and waiting */
#define TASK_INTERRUPTIBLE	1
#define MAX_SCHEDULE_TIMEOUT	LONG_MAX

typedef struct wait_queue_entry {
	struct list_head entry;
	int (*func)(struct wait_queue_entry *entry, unsigned int mode, int sync, void *key);
	struct task_struct *task;
} wait_queue_entry_t;

typedef struct {
	spinlock_t lock;		/* is only checked */
	struct list_head head;
} wait_queue_head_t;

struct sighand_struct {
	spinlock_t siglock;		/* likewise */
};

typedef int kuid_t;

struct task_struct {
	struct task_struct *leader;	/* The first thread of a process has none. */
	struct signal_struct {
		int flags, group_exit_code;
	} *signal, own_signal;
	struct pid {
		wait_queue_head_t wait_pidfd;
		bool reaped;
	} pid;
	struct sighand_struct *sighand;
	struct mem_cgroup *memcg;
	const void *unmapped;		/* A copy that touches this byte fails. */
	int flags, exit_state, mutexes_held;
	kuid_t euid;
	pid_t number;
	sigset_t blocked;
	unsigned int recvmmsg_length;
	bool notify_resume;		/* This is the one thread flag that the module uses. */
	bool receives;			/* Its system call can be handed descriptors. */
	bool woken;
	bool killed;			/* Another thread has made its process exit. */
	bool stopping;			/* A signal is pending that restarts its call. */
	bool interrupted;		/* One is pending whose handler does not. */
};

extern struct task_struct *current;
extern long pids_held;

#define INVALID_UID		(-1)
#define uid_valid(uid)		((uid) != INVALID_UID)
#define uid_eq(a, b)		((a) == (b))
#define __kuid_val(uid)		(uid)
#define current_euid()		(current->euid)
#define ns_capable(...)		(!current->euid)
#define PF_EXITING		1
#define PF_KTHREAD		2
#define SIGNAL_GROUP_EXIT	1
#define task_tgid(task)		task_pid((task)->leader ?: (task))
#define pid_task(its, type)	((its)->reaped ? NULL : container_of(its, struct task_struct, pid))
#define get_pid(pid)		(pids_held++, pid)
#define put_pid(pid)		(pids_held -= !!(pid))
#define thread_group_empty(task)	true
#define sigequalsets(a, b)	(!memcmp(a, b, sizeof(sigset_t)))
#define task_pid_nr(task)	((task)->number)
#define task_pid(task)		(&(task)->pid)
#define fatal_signal_pending(task)	((task)->signal->group_exit_code || (task)->killed)
#define signal_pending(task)	\
	(fatal_signal_pending(task) || (task)->stopping || (task)->interrupted)
#define test_thread_flag(flag)	(current->notify_resume)
#define set_thread_flag(flag)	(current->notify_resume = true)
#define in_compat_syscall()	false
#define send_sig(...)		IGNORE()

#define DEFINE_WAIT_FUNC(name, call)	wait_queue_entry_t name = { .func = call, .task = current }
#define init_waitqueue_func_entry(wait, call)	((wait)->func = (call))
#define init_waitqueue_head(queue)	INIT_LIST_HEAD(&(queue)->head)
#define add_wait_queue(queue, wait)	(current->woken = false, __add_wait_queue(queue, wait))
#define __add_wait_queue(queue, wait)	list_add(&(wait)->entry, &(queue)->head)
#define remove_wait_queue(queue, wait)	list_del(&(wait)->entry)
#define waitqueue_active(queue)		(!list_empty(&(queue)->head))	/* no barrier */
#define wq_has_single_sleeper(queue)	false
#define wake_up_interruptible_sync	wake_up_interruptible_all
#define __wake_up(queue, ...)		wake_up_interruptible_all(queue)
#define wait_woken(wait, state, timeout)	sleep_for(timeout)
#define wake_up_all			wake_up_interruptible_all
#define wait_event_killable_timeout(queue, condition, timeout)	(cond_resched(), (long)(condition))

void task_init(struct task_struct *task);
int woken_wake_function(wait_queue_entry_t *wait, unsigned int mode, int sync, void *key);
void wake_up_interruptible_all(wait_queue_head_t *queue);

#include <linux/kernel.h>

#include "net.h"

#endif
