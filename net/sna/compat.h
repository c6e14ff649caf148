/* SPDX-License-Identifier: GPL-2.0 */
/* Differences between kernels. Kbuild finds the HAVE_ macros in the headers. */
#ifndef SNA_COMPAT_H
#define SNA_COMPAT_H

#include <linux/fs.h>
#include <linux/magic.h>
#include <linux/memcontrol.h>
#include <linux/poll.h>
#include <linux/sched/task_stack.h>
#include <linux/timer.h>
#include <net/genetlink.h>
#include <asm/syscall.h>

#ifdef HAVE_PROTO_ACCEPT_ARG
#define SNA_ACCEPT_PARAMETERS(arg)	struct proto_accept_arg *(arg)
#define SNA_ACCEPT_FLAGS(arg)		((arg)->flags)
#else
#define SNA_ACCEPT_PARAMETERS(arg)	int (arg), bool kern
#define SNA_ACCEPT_FLAGS(arg)		(arg)
#endif

#ifndef HAVE_TIMER_DELETE
#define timer_delete		del_timer
#define timer_delete_sync	del_timer_sync
#endif

#ifndef GENL_MCAST_CAP_NET_ADMIN
#define GENL_MCAST_CAP_NET_ADMIN	GENL_UNS_ADMIN_PERM
#endif

/* This stands in for mem_cgroup_tryget(), which 6.1 lacks. @memcg may be NULL. */
static inline struct mem_cgroup *sna_memcg_get(struct mem_cgroup *memcg)
{
#ifdef CONFIG_MEMCG
	if (memcg)
		css_get(&memcg->css);
#endif
	return memcg;
}

/* The root cgroup is charged nothing. mem_cgroup_is_root() is not available to modules. */
static inline bool sna_memcg_is_charged(struct mem_cgroup *memcg)
{
	return memcg && parent_mem_cgroup(memcg);
}

/* Does it come from a read or write of AIO or io_uring? */
static inline bool sna_msg_is_async(const struct msghdr *msg)
{
	return msg->msg_iocb && !is_sync_kiocb(msg->msg_iocb);
}

/* Only io_uring asks a socket how much is left to read. */
static inline bool sna_msg_is_io_uring(const struct msghdr *msg)
{
	return msg->msg_get_inq || sna_msg_is_async(msg);
}

/* What io_uring polls for on behalf of a receive, with EPOLLONESHOT unless that is multishot */
#define SNA_RING_RECEIVE_EVENTS	(EPOLLIN | EPOLLRDNORM | EPOLLPRI | EPOLLERR | EPOLLET)

/* The flags with which splice() says that it has more to send */
#ifdef MSG_SENDPAGE_NOTLAST
#define SNA_SPLICE_MORE		(MSG_MORE | MSG_SENDPAGE_NOTLAST)
#else
#define SNA_SPLICE_MORE		MSG_MORE
#endif

/* Is the current system call one that can be handed descriptors, and so drop them? */
static inline bool sna_syscall_receives(void)
{
	if (current->flags & (PF_KTHREAD | PF_IO_WORKER | PF_EXITING))
		return false;
	switch (syscall_get_nr(current, task_pt_regs(current))) {
	case __NR_read:
	case __NR_readv:
	case __NR_recvfrom:
	case __NR_recvmsg:
	case __NR_recvmmsg:
		return true;
	default:
		return false;
	}
}

/* How many messages the current system call asks for if it is recvmmsg(), and otherwise 0 */
static inline unsigned int sna_recvmmsg_length(void)
{
	struct pt_regs *regs = task_pt_regs(current);
	unsigned long arguments[6];

	if (syscall_get_nr(current, regs) != __NR_recvmmsg)
		return 0;
	syscall_get_arguments(current, regs, arguments);
	return arguments[2];
}

/* Stands in for pidfd_pid(), which is not exported. NULL for any other file. */
static inline struct pid *sna_pidfd_pid(const struct file *file)
{
	const struct inode *inode = file_inode(file);

	if (file->f_mode & FMODE_PATH)
		return NULL;
#ifdef PID_FS_MAGIC
	if (inode->i_sb->s_magic == PID_FS_MAGIC)
		return inode->i_private;
#endif
	if (inode->i_sb->s_magic == ANON_INODE_FS_MAGIC &&
	    !strcmp(file->f_path.dentry->d_name.name, "[pidfd]"))
		return file->private_data;
	return NULL;
}

#endif
