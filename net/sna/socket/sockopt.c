// SPDX-License-Identifier: GPL-2.0
/* Options at level SOL_SNA. They change under the socket's lock and the conversation's. */
#include <linux/nospec.h>

#include "socket/sock.h"

#define FIELD(member)	offsetof(struct sna_conv, member)

static const struct sna_int_option {
	size_t offset;			/* 0 if the option is not a plain int */
	int max;
	bool before_allocate;
} int_options[] = {
	[SNA_SYNC_LEVEL]	= { FIELD(sync_level), SNA_SYNC_SYNCPT, true },
	[SNA_FULL_DUPLEX]	= { FIELD(duplex), true, true },
	[SNA_CONV_TYPE]		= { FIELD(conv_type), SNA_CONV_MAPPED, true },
	[SNA_RETURN_CONTROL]	= { FIELD(options.return_control), SNA_RETURN_WHEN_FREE, true },
	[SNA_DEALLOC_TYPE]	= { FIELD(options.dealloc_type), SNA_DEALLOC_ABEND_TIMER },
	[SNA_IDLE_TIMEOUT]	= { FIELD(options.idle_ms), INT_MAX },
	[SNA_EXACT]		= { FIELD(options.exact), true },
	[SNA_FILL]		= { FIELD(options.fill), SNA_FILL_BUFFER },
	[SNA_DATA_ALONE]	= { FIELD(options.data_alone), true },
	[SNA_RECEIVE_TYPE]	= { FIELD(options.receive_type), SNA_RECEIVE_IMMEDIATE },
	[SNA_PS_HEADERS]	= { FIELD(options.ps_headers), true },
	[SNA_IMPLIED_FORGET]	= { FIELD(sync.watches), true },
};

static const struct sna_int_option *sna_int_option(unsigned int name)
{
	if (name >= ARRAY_SIZE(int_options))
		return NULL;
	name = array_index_nospec(name, ARRAY_SIZE(int_options));
	return int_options[name].offset ? &int_options[name] : NULL;
}

static int *sna_int_field(struct sna_conv *conv, const struct sna_int_option *option)
{
	return (void *)conv + option->offset;
}

static bool sna_is_unallocated(const struct sna_conv *conv)
{
	return conv->state == SNA_STATE_INITIALIZE && !conv->begun;
}

/* Would this change leave nobody to finish what the node has begun? */
static bool sna_takes_from_syncpt(const struct sna_conv *conv, int name, int value)
{
	bool begun = conv->unit.phase || (sna_conv_has_turn(conv) && !sna_conv_is_sending(conv));

	return begun && (name == SNA_PS_HEADERS ||
			 (name == SNA_EXACT && (!value || conv->options.ps_headers)));
}

static int sna_set_int(struct sna_sock *ssk, int name, int value)
{
	const struct sna_int_option *option = sna_int_option(name);
	struct sna_conv *conv = ssk->conv;

	if (option->before_allocate && !sna_is_unallocated(conv))
		return -EISCONN;
	if (value < 0 || value > option->max)
		return -EINVAL;
	/* These decide what a call that is already under way has to report. */
	if ((name == SNA_EXACT || name == SNA_FILL || name == SNA_PS_HEADERS) &&
	    (ssk->reading || ssk->writing))
		return -EALREADY;
	if (value != *sna_int_field(conv, option) && sna_takes_from_syncpt(conv, name, value))
		return -EBUSY;
	if (name == SNA_IMPLIED_FORGET && value && !conv->sync.watches && conv->session &&
	    !sna_conv_is_attached(conv))
		return -ENOTCONN;

	WRITE_ONCE(*sna_int_field(conv, option), value);
	if (name == SNA_DEALLOC_TYPE) {
		conv->options.end_is_stated = true;
		ssk->adrift = false;
	}
	if (name == SNA_IDLE_TIMEOUT && !conv->ending) {
		conv->active_at = jiffies;
		sna_conv_arm(conv);
	}
	return 0;
}

static int sna_unstate_end(struct sna_conv *conv)
{
	sna_conv_lock(conv);
	WRITE_ONCE(conv->options.dealloc_type, SNA_DEALLOC_SYNC_LEVEL);
	conv->options.end_is_stated = false;
	sna_conv_unlock(conv);
	return 0;
}

/* SNA_OWNER or SNA_MANAGER */
static int sna_set_role(struct sna_sock *ssk, int name, int value)
{
	if (value < 0 || value > 1)
		return -EINVAL;
	if (value)
		return name == SNA_OWNER ? sna_owner_take_over(ssk) : sna_manager_tie(ssk);
	if (name == SNA_OWNER)
		sna_owner_give_up(ssk);
	else
		sna_manager_give_up(ssk);
	return 0;
}

static int sna_set_luwid(struct sna_conv *conv, sockptr_t value, unsigned int len)
{
	u8 luwid[SNA_LUWID_MAX] = {};
	int err = 0;

	if (len > sizeof(luwid))
		return -EINVAL;
	if (copy_from_sockptr(luwid, value, len))
		return -EFAULT;
	if (len && !sna_luwid_is_valid(luwid, len))
		return -EINVAL;
	sna_conv_lock(conv);
	if (sna_is_unallocated(conv)) {
		conv->unit.luwid_len = len;
		memcpy(conv->unit.luwid, luwid, sizeof(luwid));
	} else {
		err = -EISCONN;
	}
	sna_conv_unlock(conv);
	return err;
}

static struct sna_blob *sna_blob_alloc(size_t len)
{
	struct sna_blob *blob = kmalloc(struct_size(blob, data, len), GFP_KERNEL_ACCOUNT);

	if (blob)
		blob->len = len;
	return blob;
}

/* Under the socket's lock, which is enough for a conversation that is not allocated. */
struct sna_blob *sna_sock_copy_log(const struct sna_sock *listener)
{
	const struct sna_blob *log = listener->conv->log;

	if (!log)
		return NULL;
	return kmemdup(log, struct_size(log, data, log->len), GFP_KERNEL_ACCOUNT) ?:
	       ERR_PTR(-ENOMEM);
}

/* The @len bytes at @data, as the conversation keeps them */
static struct sna_blob *sna_blob_make(int name, const u8 *data, size_t len)
{
	struct sna_blob *blob;

	if (name == SNA_PIP && !sna_pip_check(data, len))
		return ERR_PTR(-EINVAL);
	if (name == SNA_LOG_VARIABLE) {
		if (len < SNA_GDS_HEADER_LEN || sna_ll_decode(data) != len)
			return ERR_PTR(-EINVAL);
		data += SNA_LL_LEN;
		len -= SNA_LL_LEN;
	}
	blob = sna_blob_alloc(name == SNA_LOG_DATA ? SNA_LOG_HEADER_LEN + len : len);
	if (!blob)
		return ERR_PTR(-ENOMEM);
	if (name == SNA_LOG_DATA)
		sna_log_wrap(blob->data, data, len);
	else
		memcpy(blob->data, data, len);
	return blob;
}

static int sna_set_blob(struct sna_conv *conv, int name, sockptr_t value, unsigned int len)
{
	struct sna_blob *blob = NULL;
	int err = 0;

	if (len > (name == SNA_PIP ? SNA_PIP_MAX : name == SNA_LOG_DATA ? SNA_LOG_MAX : SNA_LL_MAX))
		return -EMSGSIZE;
	if (len) {
		u8 *data = memdup_sockptr(value, len);

		if (IS_ERR(data))
			return PTR_ERR(data);
		blob = sna_blob_make(name, data, len);
		kfree(data);
		if (IS_ERR(blob))
			return PTR_ERR(blob);
	}

	sna_conv_lock(conv);
	if (name != SNA_PIP)
		swap(conv->log, blob);
	else if (sna_is_unallocated(conv))
		swap(conv->pip, blob);
	else
		err = -EISCONN;
	sna_conv_unlock(conv);
	kfree(blob);
	return err;
}

/* What a later release has added to the structure must be zero. */
static int sna_copy_security(struct sna_security *security, sockptr_t value, unsigned int len)
{
	u8 *data;
	int err;

	if (len < sizeof(*security) || len > PAGE_SIZE)
		return -EINVAL;
	data = memdup_sockptr(value, len);
	if (IS_ERR(data))
		return PTR_ERR(data);
	memcpy(security, data, sizeof(*security));
	err = memchr_inv(data + sizeof(*security), 0, len - sizeof(*security)) ? -E2BIG : 0;
	kfree_sensitive(data);
	return err;
}

static int sna_set_security(struct sna_conv *conv, sockptr_t value, unsigned int len)
{
	struct sna_security security;
	int err;

	err = sna_copy_security(&security, value, len) ?:
	      sna_security_choose(conv->node, &security);
	sna_conv_lock(conv);
	if (!err && sna_is_unallocated(conv))
		conv->security = security;
	else if (!err)
		err = -EISCONN;
	sna_conv_unlock(conv);
	memzero_explicit(&security, sizeof(security));
	return err;
}

static int sna_set(struct sna_sock *ssk, int name, sockptr_t value, unsigned int len)
{
	int number, err;

	if (name == SNA_LOG_DATA || name == SNA_LOG_VARIABLE || name == SNA_PIP)
		return sna_set_blob(ssk->conv, name, value, len);
	if (name == SNA_SECURITY)
		return sna_set_security(ssk->conv, value, len);
	if (name == SNA_LUWID)
		return sna_set_luwid(ssk->conv, value, len);
	if (name == SNA_DEALLOC_TYPE && !len)
		return sna_unstate_end(ssk->conv);
	if (name != SNA_OWNER && name != SNA_MANAGER && !sna_int_option(name))
		return -ENOPROTOOPT;
	if (len < sizeof(number))
		return -EINVAL;
	if (copy_from_sockptr(&number, value, sizeof(number)))
		return -EFAULT;
	if (name == SNA_OWNER || name == SNA_MANAGER)
		return sna_set_role(ssk, name, number);

	sna_conv_lock(ssk->conv);
	err = sna_set_int(ssk, name, number);
	sna_conv_unlock(ssk->conv);
	return err;
}

int sna_setsockopt(struct socket *sock, int level, int name, sockptr_t value, unsigned int len)
{
	int err;

	if (level != SOL_SNA)
		return -ENOPROTOOPT;
	mutex_lock(&sna_sk(sock->sk)->lock);
	err = sna_set(sna_sk(sock->sk), name, value, len);
	mutex_unlock(&sna_sk(sock->sk)->lock);
	return err;
}

static void sna_get_status(struct sna_conv *conv, struct sna_status *status)
{
	/* An exact program's state changes only with its own verbs. */
	bool ended = sna_conv_end_shows(conv);
	bool unreported = ended && conv->state != SNA_STATE_RESET && !conv->options.exact;

	sna_sock_show_end(conv);
	*status = (struct sna_status){
		.state		= unreported ? SNA_STATE_RESET : conv->state,
		.rc		= sna_conv_code(conv, unreported ? conv->end_rc : conv->rc),
		.sense		= ended && conv->end_sense ? conv->end_sense : conv->sense,
		.flags		= (conv->rx.request_to_send ? SNA_F_REQUEST_TO_SEND : 0) |
				  (conv->pending ? SNA_F_IN_PROGRESS : 0) |
				  (conv->rx.expedited ? SNA_F_EXPEDITED : 0) |
				  (conv->duplex ? SNA_F_FULL_DUPLEX : 0) |
				  (conv->unclaimed ? SNA_F_UNACCEPTED : 0),
		.conv_type	= conv->conv_type,
		.sync_level	= conv->sync_level,
		.id		= conv->id,
		.bytes_sent	= conv->tx.total,
		.bytes_received	= conv->rx.total,
	};
}

/* @out has room for the most that an option can hold. Returns the length. */
static size_t sna_blob_show(u8 *out, const struct sna_conv *conv, int name)
{
	bool partners = name == SNA_PARTNER_LOG_DATA || name == SNA_PARTNER_LOG_VARIABLE;
	const struct sna_blob *blob = partners ? conv->partner_log :
				      name == SNA_PIP ? conv->pip : conv->log;
	size_t ll_len = name == SNA_PIP ? 0 : SNA_LL_LEN;

	if (name == SNA_LUWID) {
		memcpy(out, conv->unit.luwid, conv->unit.luwid_len);
		return conv->unit.luwid_len;
	}
	if (!blob)
		return 0;
	if (name == SNA_LOG_DATA || name == SNA_PARTNER_LOG_DATA)
		return sna_log_unwrap(out, blob->data, blob->len);
	if (ll_len)
		sna_ll_encode(out, ll_len + blob->len);
	memcpy(out + ll_len, blob->data, blob->len);
	return ll_len + blob->len;
}

/* Too small a buffer gives ERANGE, and the length that is needed. */
static int sna_get_blob(struct sna_conv *conv, int name, char __user *value, int room,
			int __user *len_out)
{
	u8 *copy = kvmalloc(SNA_LL_MAX, GFP_KERNEL);
	size_t len;
	int err;

	if (!copy)
		return -ENOMEM;
	sna_conv_lock(conv);
	len = sna_blob_show(copy, conv, name);
	sna_conv_unlock(conv);

	err = len > room ? -ERANGE : 0;
	if (put_user(len, len_out) || (!err && copy_to_user(value, copy, len)))
		err = -EFAULT;
	kvfree(copy);
	return err;
}

int sna_getsockopt(struct socket *sock, int level, int name, char __user *value, int __user *len)
{
	const struct sna_int_option *option = sna_int_option(name);
	struct sna_conv *conv = sna_sk(sock->sk)->conv;
	union {
		struct sna_status status;
		struct sna_security security;
		struct sna_unit unit;
		int number;
	} out;
	size_t size = sizeof(out.number);
	int room;

	if (level != SOL_SNA)
		return -ENOPROTOOPT;
	if (get_user(room, len))
		return -EFAULT;
	if (room < 0)
		return -EINVAL;

	if (name == SNA_LOG_DATA || name == SNA_PARTNER_LOG_DATA || name == SNA_PIP ||
	    name == SNA_LOG_VARIABLE || name == SNA_PARTNER_LOG_VARIABLE || name == SNA_LUWID)
		return sna_get_blob(conv, name, value, room, len);
	if (name != SNA_STATUS && name != SNA_SECURITY && name != SNA_UNIT && name != SNA_OWNER &&
	    name != SNA_MANAGER && !option)
		return -ENOPROTOOPT;
	if (name == SNA_MANAGER) {
		mutex_lock(&sna_sk(sock->sk)->lock);
		out.number = sna_manager_is_current(sna_sk(sock->sk));
		mutex_unlock(&sna_sk(sock->sk)->lock);
	}

	sna_conv_lock(conv);
	if (name == SNA_STATUS) {
		sna_get_status(conv, &out.status);
		size = sizeof(out.status);
	} else if (name == SNA_SECURITY) {
		out.security = (struct sna_security){ .type = conv->security.type };
		strscpy(out.security.user, conv->security.user, sizeof(out.security.user));
		size = sizeof(out.security);
	} else if (name == SNA_UNIT) {
		out.unit = conv->unit;
		if (!sna_cursor_at_boundary(&conv->tx.cursor))
			out.unit.flags |= SNA_UNIT_F_IN_RECORD;
		size = sizeof(out.unit);
	} else if (name != SNA_MANAGER) {
		out.number = option ? *sna_int_field(conv, option) :
				      conv->owner == task_tgid(current);
	}
	sna_conv_unlock(conv);

	size = min_t(size_t, room, size);
	return put_user(size, len) || copy_to_user(value, &out, size) ? -EFAULT : 0;
}
