/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM sna

#if !defined(SNA_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define SNA_TRACE_H

#include <linux/tracepoint.h>

#include "conv/conv.h"

#define SNA_CONV_STATES							\
	EM(SNA_STATE_, RESET) EM(SNA_STATE_, INITIALIZE)		\
	EM(SNA_STATE_, SEND) EM(SNA_STATE_, RECEIVE)			\
	EM(SNA_STATE_, SEND_PENDING) EM(SNA_STATE_, CONFIRM)		\
	EM(SNA_STATE_, CONFIRM_SEND) EM(SNA_STATE_, CONFIRM_DEALLOCATE)	\
	EM(SNA_STATE_, DEFER_RECEIVE) EM(SNA_STATE_, DEFER_DEALLOCATE)	\
	EM(SNA_STATE_, SYNCPT) EM(SNA_STATE_, SYNCPT_SEND)		\
	EM(SNA_STATE_, SYNCPT_DEALLOCATE) EM(SNA_STATE_, PREPARED)	\
	EM(SNA_STATE_, SEND_ONLY) EM(SNA_STATE_, RECEIVE_ONLY)		\
	E_(SNA_STATE_, SEND_RECEIVE)

#define SNA_ENDINGS							\
	EM(SNA_ENDING_, NONE) EM(SNA_ENDING_, NORMAL)			\
	EM(SNA_ENDING_, ABEND_DUE) E_(SNA_ENDING_, ABEND_SENT)

#define SNA_ENDS							\
	EM(SNA_END_, UNALLOCATED) EM(SNA_END_, PARTNER_ABENDED)		\
	EM(SNA_END_, SESSION_LOST) EM(SNA_END_, UNEXPLAINED)		\
	EM(SNA_END_, PROTOCOL) EM(SNA_END_, UNSENT)			\
	EM(SNA_END_, ABENDED) EM(SNA_END_, LEFT)			\
	EM(SNA_END_, DEALLOCATED) EM(SNA_END_, PARTNER_DEALLOCATED)	\
	EM(SNA_END_, CONFIRMED) EM(SNA_END_, GRANTED)			\
	E_(SNA_END_, COMMITTED)

#define SNA_SESSION_STATES						\
	EM(SNA_HS_, RESET) EM(SNA_HS_, BINDING)				\
	EM(SNA_HS_, ACTIVE) EM(SNA_HS_, UNBIND_DUE)			\
	E_(SNA_HS_, UNBINDING)

#define SNA_FLOWS							\
	EM(SNA_FLOW_, IDLE) EM(SNA_FLOW_, SEND)				\
	EM(SNA_FLOW_, AWAIT_CONFIRM) EM(SNA_FLOW_, RECEIVE)		\
	EM(SNA_FLOW_, OWE_CONFIRM) EM(SNA_FLOW_, PURGE)			\
	EM(SNA_FLOW_, ENDING) E_(SNA_FLOW_, DUPLEX)

#define SNA_LINK_STATES							\
	EM(SNA_LINK_, DOWN) EM(SNA_LINK_, WAITING)			\
	EM(SNA_LINK_, CALLING) EM(SNA_LINK_, NEGOTIATING)		\
	EM(SNA_LINK_, CONNECTING) E_(SNA_LINK_, UP)

#define SNA_BIDS							\
	EM(SNA_BID_, NONE) EM(SNA_BID_, DUE) EM(SNA_BID_, SENT)		\
	EM(SNA_BID_, LOST) EM(SNA_BID_, AWAITS_RTR)			\
	EM(SNA_BID_, RTR_DUE) E_(SNA_BID_, RTR_SENT)

#define SNA_CAUSES							\
	EM(SNA_CAUSE_, PARTNER) EM(SNA_CAUSE_, PROGRAM)			\
	EM(SNA_CAUSE_, CLOSE) EM(SNA_CAUSE_, DEATH)			\
	EM(SNA_CAUSE_, CLEANUP) EM(SNA_CAUSE_, IDLE)			\
	EM(SNA_CAUSE_, NO_LISTENER) EM(SNA_CAUSE_, DEMAND)		\
	EM(SNA_CAUSE_, MANAGER) EM(SNA_CAUSE_, UNACCEPTED)		\
	E_(SNA_CAUSE_, UNSTATED)

#undef EM
#undef E_
#define EM(prefix, name)	TRACE_DEFINE_ENUM(prefix##name);
#define E_(prefix, name)	TRACE_DEFINE_ENUM(prefix##name);

SNA_ENDINGS
SNA_ENDS
SNA_SESSION_STATES
SNA_FLOWS
SNA_LINK_STATES
SNA_BIDS
SNA_CAUSES

#undef EM
#undef E_
#define EM(prefix, name)	{ prefix##name, #name },
#define E_(prefix, name)	{ prefix##name, #name }

DECLARE_EVENT_CLASS(sna_change,
	TP_PROTO(u64 id, unsigned int from, unsigned int to),
	TP_ARGS(id, from, to),
	TP_STRUCT__entry(__field(u64, id)
			 __field(unsigned int, from)
			 __field(unsigned int, to)),
	TP_fast_assign(__entry->id = id;
		       __entry->from = from;
		       __entry->to = to;),
	TP_printk("conv=%llu %s -> %s", __entry->id,
		  __print_symbolic(__entry->from, SNA_CONV_STATES),
		  __print_symbolic(__entry->to, SNA_CONV_STATES))
);

DEFINE_EVENT(sna_change, sna_conv_state,
	TP_PROTO(u64 id, unsigned int from, unsigned int to),
	TP_ARGS(id, from, to)
);

#define SNA_CHANGE_EVENT(name, object, states)				\
	DEFINE_EVENT_PRINT(sna_change, name,				\
		TP_PROTO(u64 id, unsigned int from, unsigned int to),	\
		TP_ARGS(id, from, to),					\
		TP_printk(object "=%llu %s -> %s", __entry->id,		\
			  __print_symbolic(__entry->from, states),	\
			  __print_symbolic(__entry->to, states)))

SNA_CHANGE_EVENT(sna_conv_ending, "conv", SNA_ENDINGS);
SNA_CHANGE_EVENT(sna_session_state, "session", SNA_SESSION_STATES);
SNA_CHANGE_EVENT(sna_session_flow, "session", SNA_FLOWS);
SNA_CHANGE_EVENT(sna_session_bid, "session", SNA_BIDS);

TRACE_EVENT(sna_link_state,
	TP_PROTO(const char *name, unsigned int from, unsigned int to),
	TP_ARGS(name, from, to),
	TP_STRUCT__entry(__array(char, name, SNA_LINK_NAME_MAX + 1)
			 __field(unsigned int, from)
			 __field(unsigned int, to)),
	TP_fast_assign(memcpy(__entry->name, name, SNA_LINK_NAME_MAX + 1);
		       __entry->from = from;
		       __entry->to = to;),
	TP_printk("link=%s %s -> %s", __entry->name,
		  __print_symbolic(__entry->from, SNA_LINK_STATES),
		  __print_symbolic(__entry->to, SNA_LINK_STATES))
);

TRACE_EVENT(sna_conv_end,
	TP_PROTO(u64 id, enum sna_end reason, u8 rc, u32 sense),
	TP_ARGS(id, reason, rc, sense),
	TP_STRUCT__entry(__field(u64, id)
			 __field(unsigned int, reason)
			 __field(u32, sense)
			 __field(u8, rc)),
	TP_fast_assign(__entry->id = id;
		       __entry->reason = reason;
		       __entry->sense = sense;
		       __entry->rc = rc;),
	TP_printk("conv=%llu reason=%s rc=%u sense=%08x", __entry->id,
		  __print_symbolic(__entry->reason, SNA_ENDS), __entry->rc, __entry->sense)
);

TRACE_EVENT(sna_conv_drop,
	TP_PROTO(u64 id, u64 bytes),
	TP_ARGS(id, bytes),
	TP_STRUCT__entry(__field(u64, id)
			 __field(u64, bytes)),
	TP_fast_assign(__entry->id = id;
		       __entry->bytes = bytes;),
	TP_printk("conv=%llu bytes=%llu", __entry->id, __entry->bytes)
);

TRACE_EVENT(sna_conv_error,
	TP_PROTO(u64 id, u32 sense, enum sna_cause cause),
	TP_ARGS(id, sense, cause),
	TP_STRUCT__entry(__field(u64, id)
			 __field(u32, sense)
			 __field(unsigned int, cause)),
	TP_fast_assign(__entry->id = id;
		       __entry->sense = sense;
		       __entry->cause = cause;),
	TP_printk("conv=%llu sense=%08x cause=%s", __entry->id, __entry->sense,
		  __print_symbolic(__entry->cause, SNA_CAUSES))
);

/* The headers of each PIU that is sent, and none of its data */
TRACE_EVENT(sna_piu,
	TP_PROTO(const struct sna_th *th, const struct sk_buff *skb),
	TP_ARGS(th, skb),
	TP_STRUCT__entry(__array(u8, th, SNA_TH_LEN)
			 __array(u8, rh, SNA_RH_LEN)
			 __field(unsigned int, ru_len)),
	TP_fast_assign(sna_th_encode(__entry->th, th);
		       memcpy(__entry->rh, skb->data, SNA_RH_LEN);
		       __entry->ru_len = skb->len - SNA_RH_LEN;),
	TP_printk("th=%s rh=%s ru_len=%u", __print_hex_str(__entry->th, SNA_TH_LEN),
		  __print_hex_str(__entry->rh, SNA_RH_LEN), __entry->ru_len)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
