/* SPDX-License-Identifier: GPL-2.0 */
/* Buffers, sockets and namespaces */
#ifndef SNA_SHIM_NET_H
#define SNA_SHIM_NET_H

#include <asm/ioctls.h>
#include <linux/eventpoll.h>
#include <linux/sockios.h>

/* A program's memory. Whatever is copied to it must have been initialised. */
struct iov_iter {
	u8 *next;
	size_t count;
	bool data_source;
	bool is_kernel;
};

struct kvec {
	void *iov_base;
	size_t iov_len;
};

typedef const void *sockptr_t;

#define iov_iter_count(iter)		((iter)->count)
#define iov_iter_kvec(iter, way, vector, one, len)	\
	(*(iter) = (struct iov_iter){ (vector)->iov_base, len, .is_kernel = true })
#define iov_iter_revert(iter, len)	iov_iter_advance(iter, -(len))
#define user_backed_iter(iter)		(!(iter)->is_kernel)
#define pagefault_disable()		(faults_disabled = true)
#define pagefault_enable()		(faults_disabled = false)
#define u64_to_user_ptr(address)	((void *)(address))
#define get_user(value, from)		copy_from_sockptr(&(value), from, sizeof(value))
#define put_user(value, to)		copy_to_user(to, &(int){ value }, sizeof(*(to)))
#define memcpy_from_msg(to, msg, len)	(!copy_from_iter_full(to, len, &(msg)->msg_iter))

extern bool faults_disabled;

void *iov_iter_advance(struct iov_iter *iter, long len);
bool copy_from_iter_full(void *to, size_t len, struct iov_iter *from);
size_t copy_to_iter(const void *from, size_t len, struct iov_iter *to);
int copy_to_user(void *to, const void *from, size_t len);
int copy_from_sockptr(void *to, sockptr_t from, size_t len);
void *memdup_sockptr(sockptr_t from, size_t len);

struct sk_buff {
	struct sk_buff *next, *prev;
	u8 *head, *data;
	unsigned int size, truesize;
	unsigned int len, digest;	/* that stands for the data in the state's hash */
	refcount_t users;
	bool cloned;
	char cb[48] __attribute__((aligned(8)));
};

struct sk_buff_head {
	struct sk_buff *next, *prev;
	unsigned int qlen;
};

#define SKB_OVERHEAD		320
#define SKB_WITH_OVERHEAD(size)	((size) - SKB_OVERHEAD)
#define SKB_MAX_HEAD(headroom)	SKB_WITH_OVERHEAD(PAGE_SIZE - (headroom))
#define skb_tailroom(skb)	((int)((skb)->head + (skb)->size - (skb)->data - (skb)->len))
#define skb_headroom(skb)	((skb)->data - (skb)->head)
#define skb_shared(skb)		((skb)->users > 1)
#define skb_cloned(skb)		((skb)->cloned)
#define skb_get(skb)		(refcount_inc(&(skb)->users), skb)
#define skb_reserve(skb, len)	skb_resize(skb, len, 0)
#define __skb_push(skb, len)	skb_resize(skb, -(long)(len), len)
#define __skb_pull(skb, len)	skb_resize(skb, len, -(long)(len))
#define __skb_trim(skb, to)	skb_resize(skb, 0, (long)(to) - (skb)->len)
#define __skb_put_data(skb, from, len)	memcpy(__skb_put(skb, len), from, len)
#define skb_put			__skb_put
#define skb_put_data		__skb_put_data
#define consume_skb		kfree_skb
#define skb_queue_len(queue)	((queue)->qlen)
#define skb_queue_empty(queue)	(!(queue)->qlen)
#define skb_queue_is_last(queue, skb)	((queue)->prev == (skb))
#define skb_peek(queue)		((queue)->next)
#define skb_peek_tail(queue)	((queue)->prev)
#define __skb_queue_head_init(queue)	(*(queue) = (struct sk_buff_head){})
#define __skb_dequeue(queue)		__skb_unlink((queue)->next, queue)
#define __skb_dequeue_tail(queue)	__skb_unlink((queue)->prev, queue)
#define skb_queue_walk_safe(queue, skb, following)	\
	for (skb = (queue)->next; skb && (following = skb->next, true); skb = following)

struct sk_buff *alloc_skb(unsigned int size, gfp_t gfp);
struct sk_buff *skb_clone(const struct sk_buff *skb, gfp_t gfp);
void kfree_skb(struct sk_buff *skb);
void *skb_resize(struct sk_buff *skb, long move, long growth);
void *__skb_put(struct sk_buff *skb, unsigned int len);
int pskb_expand_head(struct sk_buff *skb, int before, int after, gfp_t gfp);
int skb_copy_datagram_iter(const struct sk_buff *skb, int offset, struct iov_iter *to, int len);
void __skb_queue_tail(struct sk_buff_head *queue, struct sk_buff *skb);
struct sk_buff *__skb_unlink(struct sk_buff *skb, struct sk_buff_head *queue);
void __skb_queue_purge(struct sk_buff_head *queue);

/* Every control message takes the same room. */
struct cmsghdr {
	size_t cmsg_len;
	int cmsg_level, cmsg_type;
	u8 data[32];
};

struct msghdr {
	struct iov_iter msg_iter;
	struct cmsghdr *msg_control;
	size_t msg_controllen;
	int msg_flags;
	void *msg_name;
	bool is_async, is_io_uring;
};

#define CMSG_LEN(len)		(offsetof(struct cmsghdr, data) + (len))
#define CMSG_DATA(cmsg)		((cmsg)->data)
#define CMSG_OK(msg, cmsg)	true
#define for_each_cmsghdr(cmsg, msg)	\
	for (cmsg = (msg)->msg_control;	\
	     cmsg < (msg)->msg_control + (msg)->msg_controllen / sizeof(*cmsg); cmsg++)
#define put_cmsg(msg, level, type, len, from)	copy_to_user((msg)->msg_control->data, from, len)

enum { MSG_OOB = 1, MSG_PEEK = 2, MSG_TRUNC = 4, MSG_DONTWAIT = 8, MSG_EOR = 16, MSG_MORE = 32 };
enum { MSG_ERRQUEUE = 64, MSG_NOSIGNAL = 128, MSG_WAITALL = 256, MSG_FIN = 512 };
enum { MSG_BATCH = 1024, ITER_SOURCE = 1 };
enum { SHUT_RD, SHUT_WR, SHUT_RDWR };
enum { TCP_CLOSE, TCP_LISTEN, SOCK_SEQPACKET };
enum { SOCK_LINGER, SOCK_FASYNC, SOCK_FLAGS };

struct net {
	void *generic;
	bool has_manager;
	u64 announced;			/* The manager was last told of this Attach. */
};

struct pernet_operations {
	int (*init)(struct net *net);
	void (*pre_exit)(struct net *net);
	void (*exit)(struct net *net);
	unsigned int *id;
	size_t size;
};

struct sock {
	struct net *net;
	struct mem_cgroup *sk_memcg;
	wait_queue_head_t waiters;
	int sk_family, sk_state, sk_err, sk_rcvbuf, sk_sndbuf, sk_rcvlowat;
	u32 sk_ack_backlog, sk_max_ack_backlog;
	bool flags[SOCK_FLAGS];
	long sk_rcvtimeo, sk_sndtimeo, sk_lingertime;
	void (*sk_data_ready)(struct sock *sk);
	void (*sk_state_change)(struct sock *sk);
};

struct file {
	int f_flags;
	const struct task_struct *f_cred;
};

/* A task has no table of descriptors here, so none is ever taken for a server. */
#define iterate_fd(files, first, visit, arg)	((void)(visit), 0)
#define sock_from_file(its)			container_of(its, struct socket, own_file)

struct socket {
	const struct proto_ops *ops;
	struct sock *sk;
	struct file *file, own_file;
	int type;
};

struct sockaddr {
	__u16 sa_family;
};

struct proto {
	const char *name;
	void *owner;
	size_t obj_size;
};

typedef __poll_t poll_table;

struct proto_ops {
	int family;
	void *owner, *socketpair, *mmap, *getname;
	int (*ioctl)(struct socket *sock, unsigned int cmd, unsigned long arg);
	int (*release)(struct socket *sock);
	void *bind, *connect, *accept, *poll, *listen, *shutdown;
	void *setsockopt, *getsockopt, *sendmsg, *recvmsg;
};

struct net_proto_family {
	int family;
	int (*create)(struct net *net, struct socket *sock, int protocol, int kern);
	void *owner;
};

extern const struct pernet_operations *registered_pernet;
extern const struct net_proto_family *registered_family;

#define register_pernet_subsys(ops)	(registered_pernet = (ops), 0)
#define unregister_pernet_subsys	IGNORE
#define sock_register(family)		(registered_family = (family), 0)
#define sock_unregister			IGNORE
#define proto_register			IGNORE
#define proto_unregister		IGNORE
#define net_generic(net, id)		((net)->generic)
#define sock_no_socketpair		NULL
#define sock_no_mmap			NULL
#define __sock_create			UNREACHED
#define sock_alloc_file(...)		NULL
#define sock_net(sk)			((sk)->net)
#define sock_put			heap_free
#define sock_orphan			IGNORE
#define sock_flag(sk, flag)		((sk)->flags[flag])
#define sock_valbool_flag(sk, flag, on)	((sk)->flags[flag] = (on))
#define security_sk_clone		IGNORE
#define sock_poll_wait			IGNORE
#define poll_does_not_wait(table)	(!(table))
#define poll_requested_events(table)	((table) ? *(table) : 0)
#define sk_wake_async(...)		IGNORE()
#define sk_sleep(sk)			(&(sk)->waiters)
#define sock_rcvtimeo(sk, hurried)	((hurried) ? 0 : (sk)->sk_rcvtimeo)
#define sock_sndtimeo(sk, hurried)	((hurried) ? 0 : (sk)->sk_sndtimeo)
#define sock_intr_errno(timeout)	((timeout) == MAX_SCHEDULE_TIMEOUT ? -ERESTARTSYS : -EINTR)
#define sock_error(sk)			({ int error = (sk)->sk_err; (sk)->sk_err = 0; -error; })

struct sock *sk_alloc(struct net *net, int family, gfp_t gfp, struct proto *proto, bool kern);
void sock_init_data(struct socket *sock, struct sock *sk);

#endif
