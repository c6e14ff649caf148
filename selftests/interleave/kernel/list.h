/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's lists. A hash table is one of them. */
#ifndef SNA_SHIM_LIST_H
#define SNA_SHIM_LIST_H

#define container_of(pointer, type, member)	\
	((type *)((char *)(pointer) - offsetof(type, member)))

struct list_head {
	struct list_head *next, *prev;
};

#define LIST_HEAD(name)	struct list_head name = { &(name), &(name) }

static inline void INIT_LIST_HEAD(struct list_head *head)
{
	*head = (struct list_head){ head, head };
}

static inline bool list_empty(const struct list_head *head)
{
	return head->next == head;
}

static inline void list_add(struct list_head *entry, struct list_head *after)
{
	*entry = (struct list_head){ after->next, after };
	after->next->prev = entry;
	after->next = entry;
}

static inline void list_add_tail(struct list_head *entry, struct list_head *head)
{
	list_add(entry, head->prev);
}

static inline void list_del(struct list_head *entry)
{
	entry->next->prev = entry->prev;
	entry->prev->next = entry->next;
	*entry = (struct list_head){};
}

static inline void list_del_init(struct list_head *entry)
{
	list_del(entry);
	INIT_LIST_HEAD(entry);
}

static inline void list_move(struct list_head *entry, struct list_head *after)
{
	list_del(entry);
	list_add(entry, after);
}

static inline void list_move_tail(struct list_head *entry, struct list_head *head)
{
	list_del(entry);
	list_add_tail(entry, head);
}

static inline void list_splice_tail_init(struct list_head *list, struct list_head *head)
{
	while (!list_empty(list))
		list_move_tail(list->next, head);
}

#define list_first_entry(head, type, member)	container_of((head)->next, type, member)
#define list_last_entry(head, type, member)	container_of((head)->prev, type, member)
#define list_first_entry_or_null(head, type, member)	\
	(list_empty(head) ? NULL : list_first_entry(head, type, member))
#define LIST_ENTRY(link, pos, member)		container_of(link, typeof(*(pos)), member)
#define list_for_each_entry(pos, head, member)						\
	for (pos = LIST_ENTRY((head)->next, pos, member); &pos->member != (head);	\
	     pos = LIST_ENTRY(pos->member.next, pos, member))
#define list_for_each_entry_safe(pos, following, head, member)				\
	for (pos = LIST_ENTRY((head)->next, pos, member);				\
	     following = LIST_ENTRY(pos->member.next, pos, member), &pos->member != (head);	\
	     pos = following)
#define list_for_each_entry_safe_reverse(pos, following, head, member)			\
	for (pos = LIST_ENTRY((head)->prev, pos, member);				\
	     following = LIST_ENTRY(pos->member.prev, pos, member), &pos->member != (head);	\
	     pos = following)
#define list_for_each_entry_rcu(pos, head, member, ...)	list_for_each_entry(pos, head, member)

#define hlist_node				list_head
#define DECLARE_HASHTABLE(name, bits)		struct list_head name
#define hash_init(table)			INIT_LIST_HEAD(&(table))
#define hash_add_rcu(table, entry, key)		((void)(key), list_add(entry, &(table)))
#define hash_del_rcu				list_del
#define hash_for_each_possible(table, pos, member, ...)	list_for_each_entry(pos, &(table), member)
#define hash_for_each_possible_rcu		hash_for_each_possible

#endif
