// SPDX-License-Identifier: GPL-2.0
/* Buffers and sockets */
#define BUFFER_SIZE	212992

bool faults_disabled;
const struct pernet_operations *registered_pernet;
const struct net_proto_family *registered_family;

void *iov_iter_advance(struct iov_iter *iter, long len)
{
	MUST(len <= (long)iter->count);
	iter->count -= len;
	iter->next += len;
	return iter->next - len;
}

static bool is_mapped(const void *bytes, size_t len)
{
	return (uintptr_t)current->unmapped - (uintptr_t)bytes >= len;
}

/* Where there are page faults, every copy of data meets one. */
static bool is_mapped_in(const struct iov_iter *iter, size_t len)
{
	if (faults_disabled)
		return !has_page_faults() && is_mapped(iter->next, len);
	MUST(!spinlocks_held);
	may_fault();
	return is_mapped(iter->next, len);
}

bool copy_from_iter_full(void *to, size_t len, struct iov_iter *from)
{
	return is_mapped_in(from, len) && memcpy(to, iov_iter_advance(from, len), len);
}

int copy_from_sockptr(void *to, sockptr_t from, size_t len)
{
	MUST(!spinlocks_held);
	return !is_mapped(from, len) || !memcpy(to, from, len);
}

void *memdup_sockptr(sockptr_t from, size_t len)
{
	if (!is_mapped(from, len))
		return ERR_PTR(-EFAULT);
	return kmemdup(from, len, GFP_KERNEL) ?: ERR_PTR(-ENOMEM);
}

int copy_to_user(void *to, const void *from, size_t len)
{
	MUST(!spinlocks_held);
	must_be_initialised(from, len);
	return is_mapped(to, len) && memcpy(to, from, len) ? 0 : -EFAULT;
}

size_t copy_to_iter(const void *from, size_t len, struct iov_iter *to)
{
	if (!is_mapped_in(to, len))
		return 0;
	must_be_initialised(from, len);
	memcpy(iov_iter_advance(to, len), from, len);
	return len;
}

int skb_copy_datagram_iter(const struct sk_buff *skb, int offset, struct iov_iter *to, int len)
{
	size_t copied = copy_to_iter(skb->data + offset, len, to);

	MUST(skb->users > 0 && offset + len <= skb->len);
	return copied == len ? 0 : -EFAULT;
}

struct sk_buff *alloc_skb(unsigned int size, gfp_t gfp)
{
	struct sk_buff *skb = kzalloc(sizeof(*skb), gfp);

	if (!skb)
		return NULL;
	skb->head = heap_alloc(size);
	skb->data = skb->head;
	skb->size = size;
	skb->truesize = size + SKB_OVERHEAD;
	skb->users = 1;
	heap_disregard(&skb->head, offsetof(struct sk_buff, len) - offsetof(struct sk_buff, head));
	return skb;
}

struct sk_buff *skb_clone(const struct sk_buff *skb, gfp_t gfp)
{
	struct sk_buff *clone = alloc_skb(skb->len, gfp);

	if (!clone)
		return NULL;
	__skb_put_data(clone, skb->data, skb->len);
	clone->cloned = true;
	return clone;
}

void kfree_skb(struct sk_buff *skb)
{
	if (!skb || !refcount_dec_and_test(&skb->users))
		return;
	kfree(skb->head);
	kfree(skb);
}

void *skb_resize(struct sk_buff *skb, long move, long growth)
{
	skb->data += move;
	skb->len += growth;
	MUST(skb->data >= skb->head && (int)skb->len >= 0 && skb_tailroom(skb) >= 0);
	return skb->data;
}

void *__skb_put(struct sk_buff *skb, unsigned int len)
{
	return skb_resize(skb, 0, len) + skb->len - len;
}

int pskb_expand_head(struct sk_buff *skb, int before, int after, gfp_t gfp)
{
	u8 *head = kmalloc(skb->size + after, gfp);

	MUST(!before && after >= 0 && skb->users == 1);
	if (!head)
		return -ENOMEM;
	skb->data = memcpy(head, skb->head, skb->size) + (skb->data - skb->head);
	kfree(skb->head);
	skb->head = head;
	skb->size += after;
	skb->truesize += after;
	skb->cloned = false;
	return 0;
}

void __skb_queue_tail(struct sk_buff_head *queue, struct sk_buff *skb)
{
	MUST(!skb->next && !skb->prev);
	skb->prev = queue->prev;
	*(queue->qlen++ ? &queue->prev->next : &queue->next) = skb;
	queue->prev = skb;
}

struct sk_buff *__skb_unlink(struct sk_buff *skb, struct sk_buff_head *queue)
{
	if (!skb)
		return NULL;
	*(skb->prev ? &skb->prev->next : &queue->next) = skb->next;
	*(skb->next ? &skb->next->prev : &queue->prev) = skb->prev;
	skb->next = NULL;
	skb->prev = NULL;
	queue->qlen--;
	return skb;
}

void __skb_queue_purge(struct sk_buff_head *queue)
{
	while (queue->qlen)
		kfree_skb(__skb_dequeue(queue));
}

static void sock_wake(struct sock *sk)
{
	wake_up_interruptible_all(sk_sleep(sk));
}

struct sock *sk_alloc(struct net *net, int family, gfp_t gfp, struct proto *proto, bool kern)
{
	struct sock *sk = kzalloc(proto->obj_size, gfp);

	if (!sk)
		return NULL;
	*sk = (struct sock){
		.net = net, .sk_memcg = current->memcg,
		.sk_rcvbuf = BUFFER_SIZE, .sk_sndbuf = BUFFER_SIZE, .sk_rcvlowat = 1,
		.sk_rcvtimeo = LONG_MAX, .sk_sndtimeo = LONG_MAX,
		.sk_data_ready = sock_wake, .sk_state_change = sock_wake,
	};
	init_waitqueue_head(sk_sleep(sk));
	return sk;
}

void sock_init_data(struct socket *sock, struct sock *sk)
{
	sock->sk = sk;
	sock->file = &sock->own_file;
}
