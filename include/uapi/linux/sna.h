/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * AF_SNA: one SOCK_SEQPACKET socket is one LU 6.2 conversation. See sna(7).
 *
 * States, return codes, and what was received have CPI-C's numbers.
 */
#ifndef _UAPI_LINUX_SNA_H
#define _UAPI_LINUX_SNA_H

#include <linux/socket.h>
#include <linux/types.h>

#ifndef AF_SNA
#define PF_SNA		22
#define AF_SNA		PF_SNA
#endif

#define SOL_SNA		21326

#define SNA_LU_MAX	17	/* NETID.NAME */
#define SNA_MODE_MAX	8
#define SNA_TP_MAX	64
#define SNA_LOG_MAX	512
#define SNA_PIP_MAX	32763
#define SNA_USER_MAX	10	/* and a password */
#define SNA_LUWID_MAX	26
#define SNA_CORRELATOR_MAX 8
#define SNA_EXPEDITED_MAX 86	/* with MSG_OOB */

/**
 * struct sockaddr_sna - a transaction program (TP) at a logical unit (LU)
 * @ssna_family: AF_SNA
 * @ssna_lu: a C string; empty for this node's default LU
 * @ssna_mode: a C string; empty for the blank mode
 * @ssna_tp: a C string, or @ssna_tp_len bytes
 * @ssna_tp_len: if not 0, @ssna_tp is that many bytes and is not converted
 * @ssna_reserved: must be 0
 */
struct sockaddr_sna {
	__kernel_sa_family_t ssna_family;
	char	ssna_lu[SNA_LU_MAX + 1];
	char	ssna_mode[SNA_MODE_MAX + 1];
	char	ssna_tp[SNA_TP_MAX + 1];
	__u8	ssna_tp_len;
	__u8	ssna_reserved[9];
};

/* Socket options; int unless stated */
#define SNA_STATUS		1	/* struct sna_status, read only */
#define SNA_SYNC_LEVEL		2
#define SNA_DEALLOC_TYPE	3	/* unless it is set, close() abends; length 0 unsets it */
#define SNA_IDLE_TIMEOUT	4	/* milliseconds; 0 is never */
#define SNA_CONV_TYPE		5
#define SNA_EXACT		6	/* boolean */
#define SNA_FILL		7
#define SNA_RECEIVE_TYPE	8
#define SNA_RETURN_CONTROL	9
#define SNA_OWNER		10	/* boolean: this process owns it */
#define SNA_LOG_DATA		11	/* text, up to SNA_LOG_MAX bytes */
#define SNA_PARTNER_LOG_DATA	12	/* the same, read only */
#define SNA_PIP			13	/* parameters, up to SNA_PIP_MAX bytes */
#define SNA_SECURITY		14	/* struct sna_security */
#define SNA_DATA_ALONE		15	/* boolean: no status or end comes with data */
#define SNA_LOG_VARIABLE	16	/* SNA_LOG_DATA as a whole GDS variable */
#define SNA_PARTNER_LOG_VARIABLE 17	/* the same, read only */
#define SNA_FULL_DUPLEX		18	/* boolean */
#define SNA_UNIT		19	/* struct sna_unit, read only */
#define SNA_LUWID		20	/* bytes, as in struct sna_unit */
#define SNA_PS_HEADERS		21	/* boolean: the program runs sync points by itself */
#define SNA_MANAGER		22	/* boolean: this process takes it through a sync point */
#define SNA_IMPLIED_FORGET	23	/* boolean: after its end, watch the session */

/* SNA_SYNC_LEVEL */
#define SNA_SYNC_NONE		0
#define SNA_SYNC_CONFIRM	1
#define SNA_SYNC_SYNCPT		2

/* SNA_DEALLOC_TYPE, and the type of SNA_VERB_DEALLOCATE */
#define SNA_DEALLOC_SYNC_LEVEL	0
#define SNA_DEALLOC_FLUSH	1
#define SNA_DEALLOC_CONFIRM	2
#define SNA_DEALLOC_ABEND_PROG	3
#define SNA_DEALLOC_ABEND_SVC	4
#define SNA_DEALLOC_ABEND_TIMER	5

/* SNA_CONV_TYPE */
#define SNA_CONV_BASIC		0
#define SNA_CONV_MAPPED		1

/* SNA_FILL */
#define SNA_FILL_RECORD		0
#define SNA_FILL_BUFFER		1

/* SNA_RECEIVE_TYPE */
#define SNA_RECEIVE_WAIT	0
#define SNA_RECEIVE_IMMEDIATE	1

/* SNA_RETURN_CONTROL */
#define SNA_RETURN_WHEN_ALLOCATED	0
#define SNA_RETURN_IMMEDIATE		1
#define SNA_RETURN_WHEN_WINNER		2	/* wait, but never bid */
#define SNA_RETURN_WHEN_FREE		3	/* wait, but not for a busy session */

#define SNA_SECURITY_NONE	0
#define SNA_SECURITY_SAME	1	/* the node vouches for the user */
#define SNA_SECURITY_PROGRAM	2	/* a password does */
#define SNA_SECURITY_SAME_OR_PROGRAM 6	/* SAME if the node and the partner allow it */

/**
 * struct sna_security - who asks for a conversation; may grow at its end
 * @type: SNA_SECURITY_*. Once accepted: how @user was verified, if at all.
 * @user: a C string. With SNA_SECURITY_SAME, empty means the caller.
 * @password: a C string, which is never read back
 */
struct sna_security {
	__u32	type;
	char	user[SNA_USER_MAX + 2];
	char	password[SNA_USER_MAX + 2];
};

/* How far a sync point has come on one conversation */
#define SNA_PHASE_NONE		0
#define SNA_PHASE_ASKED		1	/* the partner wants our vote */
#define SNA_PHASE_PREPARING	2	/* we want the partner's */
#define SNA_PHASE_VOTED		3	/* the partner has voted, and we decide */
#define SNA_PHASE_IN_DOUBT	4	/* we have voted, and the partner decides */
#define SNA_PHASE_COMMITTED	5	/* it has decided so */
#define SNA_PHASE_COMMITTING	6	/* we have, and it is yet to forget */
#define SNA_PHASE_BACKOUT	7	/* only a backout or an abend can follow */

/* What SNA_IMPLIED_FORGET has seen on the session since the conversation left it */
#define SNA_FORGET_NONE		0
#define SNA_FORGET_DATA_FLOW	1
#define SNA_FORGET_UNBIND	2
#define SNA_FORGET_FAILURE	3

#define SNA_UNIT_F_INBOUND	0x1	/* the partner allocated the conversation */
#define SNA_UNIT_F_IN_RECORD	0x2	/* a logical record is partly sent */

/**
 * struct sna_unit - a conversation's unit of work; may grow at its end
 * @phase: SNA_PHASE_*
 * @forget: SNA_FORGET_*
 * @flags: SNA_UNIT_F_*
 * @luwid_len: 0 if there is none
 * @correlator_len: likewise
 * @luwid: as in an Attach: a length byte and an LU's name in EBCDIC, 6 bytes
 *	of instance, and a big-endian sequence number of 2, which counts sync points
 * @correlator: tells the conversation from others of that unit of work
 */
struct sna_unit {
	__u32	phase;
	__u32	forget;
	__u32	flags;
	__u8	luwid_len;
	__u8	correlator_len;
	__u8	luwid[SNA_LUWID_MAX];
	__u8	correlator[SNA_CORRELATOR_MAX];
};

/* Conversation states */
#define SNA_STATE_RESET			1
#define SNA_STATE_INITIALIZE		2
#define SNA_STATE_SEND			3
#define SNA_STATE_RECEIVE		4
#define SNA_STATE_SEND_PENDING		5
#define SNA_STATE_CONFIRM		6
#define SNA_STATE_CONFIRM_SEND		7
#define SNA_STATE_CONFIRM_DEALLOCATE	8
#define SNA_STATE_DEFER_RECEIVE		9
#define SNA_STATE_DEFER_DEALLOCATE	10
#define SNA_STATE_SYNCPT		11
#define SNA_STATE_SYNCPT_SEND		12
#define SNA_STATE_SYNCPT_DEALLOCATE	13
#define SNA_STATE_SEND_ONLY		15
#define SNA_STATE_RECEIVE_ONLY		16
#define SNA_STATE_SEND_RECEIVE		17
#define SNA_STATE_PREPARED		18

/* Return codes */
#define SNA_RC_OK			0
#define SNA_RC_ALLOCATE_NO_RETRY	1
#define SNA_RC_ALLOCATE_RETRY		2
#define SNA_RC_CONV_TYPE_MISMATCH	3
#define SNA_RC_PIP_INCORRECT		5
#define SNA_RC_SECURITY_NOT_VALID	6
#define SNA_RC_SYNC_LEVEL_NOT_SUPPORTED	7
#define SNA_RC_SYNC_LEVEL_REFUSED	8
#define SNA_RC_TP_UNKNOWN		9
#define SNA_RC_TP_UNAVAILABLE_NO_RETRY	10
#define SNA_RC_TP_UNAVAILABLE_RETRY	11
#define SNA_RC_ABEND_PROG		17
#define SNA_RC_DEALLOCATED_NORMAL	18
#define SNA_RC_PARAMETER_ERROR		19
#define SNA_RC_PRODUCT_ERROR		20
#define SNA_RC_PROG_ERROR_NO_TRUNC	21
#define SNA_RC_PROG_ERROR_PURGING	22
#define SNA_RC_PROG_ERROR_TRUNC		23
#define SNA_RC_PARAMETER_CHECK		24
#define SNA_RC_STATE_CHECK		25
#define SNA_RC_FAILURE_NO_RETRY		26
#define SNA_RC_FAILURE_RETRY		27
#define SNA_RC_UNSUCCESSFUL		28
#define SNA_RC_ABEND_SVC		30
#define SNA_RC_ABEND_TIMER		31
#define SNA_RC_SVC_ERROR_NO_TRUNC	32
#define SNA_RC_SVC_ERROR_PURGING	33
#define SNA_RC_SVC_ERROR_TRUNC		34
#define SNA_RC_INCOMPLETE		35
#define SNA_RC_NOT_ACCEPTED		37
#define SNA_RC_DUPLEX_NOT_SUPPORTED	39
#define SNA_RC_ALLOCATION_ERROR		43
#define SNA_RC_SECURITY_NOT_SUPPORTED	46
#define SNA_RC_CANCELLED		53

/* Of a protected conversation, whose unit of work must now back out */
#define SNA_RC_TAKE_BACKOUT		100
#define SNA_RC_ABEND_PROG_BO		130
#define SNA_RC_ABEND_SVC_BO		131
#define SNA_RC_ABEND_TIMER_BO		132
#define SNA_RC_FAILURE_NO_RETRY_BO	133
#define SNA_RC_FAILURE_RETRY_BO		134
#define SNA_RC_DEALLOCATED_NORMAL_BO	135

/* Flags of struct sna_status and struct sna_result */
#define SNA_F_REQUEST_TO_SEND	0x1	/* the partner asks for the turn */
#define SNA_F_IN_PROGRESS	0x2	/* a verb was accepted and has to wait */
#define SNA_F_EXPEDITED		0x4	/* expedited data waits to be read */
#define SNA_F_FULL_DUPLEX	0x8	/* only in struct sna_status */
#define SNA_F_MIXED		0x10	/* only in struct sna_result, of SNA_SYNCPT_COMMIT */
#define SNA_F_UNACCEPTED	0x20	/* only in struct sna_status: from snad, with no verb yet */

/**
 * struct sna_status - where a conversation stands; may grow at its end
 * @state: SNA_STATE_*
 * @rc: SNA_RC_* of the latest verb, or of the end
 * @sense: the latest SNA sense code, or 0
 * @flags: SNA_F_*
 * @conv_type: SNA_CONV_*
 * @sync_level: SNA_SYNC_*
 * @id: names the conversation in netlink messages and traces; 0 until allocated
 * @bytes_sent: accepted from this program
 * @bytes_received: arrived for this program
 */
struct sna_status {
	__u32	state;
	__u32	rc;
	__u32	sense;
	__u32	flags;
	__u32	conv_type;
	__u32	sync_level;
	__aligned_u64 id;
	__aligned_u64 bytes_sent;
	__aligned_u64 bytes_received;
};

/* Control messages */
#define SNA_CMSG_VERB		1	/* to sendmsg(): struct sna_verb */
#define SNA_CMSG_RESULT		2	/* from recvmsg(): struct sna_result */

#define SNA_VERB_SEND_DATA		0
#define SNA_VERB_FLUSH			1
#define SNA_VERB_CONFIRM		2
#define SNA_VERB_CONFIRMED		3
#define SNA_VERB_PREPARE_TO_RECEIVE	4
#define SNA_VERB_DEALLOCATE		5
#define SNA_VERB_SEND_ERROR		6
#define SNA_VERB_REQUEST_TO_SEND	7
#define SNA_VERB_TEST_REQUEST_TO_SEND	8
#define SNA_VERB_WAIT			9	/* for the verb in progress */
#define SNA_VERB_REFUSE			10	/* an Attach that nothing has answered yet */
#define SNA_VERB_SYNCPT			11	/* one step of a sync point */

/* The type of SNA_VERB_PREPARE_TO_RECEIVE */
#define SNA_PREPARE_SYNC_LEVEL	0
#define SNA_PREPARE_FLUSH	1
#define SNA_PREPARE_CONFIRM	2

/* The type of SNA_VERB_SEND_ERROR */
#define SNA_ERROR_PROG		0
#define SNA_ERROR_SVC		1
#define SNA_ERROR_BACKOUT	2	/* these two only with SNA_PS_HEADERS */
#define SNA_ERROR_BACKOUT_RESYNC 3

/* The type of SNA_VERB_SYNCPT */
#define SNA_SYNCPT_PREPARE	0	/* Receive then gives the partner's vote */
#define SNA_SYNCPT_VOTE		1	/* succeeds if the partner commits */
#define SNA_SYNCPT_COMMIT	2	/* after the partner's vote */
#define SNA_SYNCPT_FORGET	3	/* after a vote that succeeded */
#define SNA_SYNCPT_FORGET_MIXED	4	/* likewise, but something was backed out */
#define SNA_SYNCPT_BACKOUT	5

/* The type of SNA_VERB_REFUSE */
#define SNA_REFUSE_RETRY	0
#define SNA_REFUSE_NO_RETRY	1
#define SNA_REFUSE_TP_UNKNOWN	2
#define SNA_REFUSE_SECURITY	3
#define SNA_REFUSE_CONV_TYPE	4
#define SNA_REFUSE_SYNC_LEVEL	5
#define SNA_REFUSE_PIP_UNWANTED	6
#define SNA_REFUSE_PIP_INCORRECT 7
#define SNA_REFUSE_FAILURE	8	/* the partner sees a resource failure */

#define SNA_VERB_F_DATA		0x1	/* Send_Data comes first, even of 0 bytes */
#define SNA_VERB_F_LONG_LOCKS	0x2	/* Prepare_To_Receive */
#define SNA_VERB_F_SEND_SIDE	0x4	/* Send_Error: not about what was received */
#define SNA_VERB_F_PS_HEADER	0x8	/* the data is a whole PS header, from its 0001 on */

/**
 * struct sna_verb - a verb, issued after the data of the same call
 * @verb: SNA_VERB_*
 * @type: the verb's type, or 0 if it has none
 * @flags: SNA_VERB_F_*
 * @result: 0, or the address of a struct sna_result, for the call to fill in
 */
struct sna_verb {
	__u16	verb;
	__u16	type;
	__u32	flags;
	__aligned_u64 result;
};

#define SNA_DATA_NONE		0
#define SNA_DATA_BUFFER		1
#define SNA_DATA_COMPLETE	2
#define SNA_DATA_INCOMPLETE	3
#define SNA_DATA_PS_COMPLETE	4
#define SNA_DATA_PS_INCOMPLETE	5

#define SNA_RECEIVED_NOTHING		0
#define SNA_RECEIVED_SEND		1
#define SNA_RECEIVED_CONFIRM		2
#define SNA_RECEIVED_CONFIRM_SEND	3
#define SNA_RECEIVED_CONFIRM_DEALLOCATE	4
#define SNA_RECEIVED_SYNCPT		5
#define SNA_RECEIVED_SYNCPT_SEND	6
#define SNA_RECEIVED_SYNCPT_DEALLOCATE	7
#define SNA_RECEIVED_VOTE		11

/**
 * struct sna_result - what a verb reports; never grows
 * @rc: SNA_RC_*
 * @sense: the sense code behind @rc, or 0
 * @state: SNA_STATE_* after the verb
 * @data: SNA_DATA_*
 * @status: SNA_RECEIVED_*
 * @flags: SNA_F_*
 */
struct sna_result {
	__u32	rc;
	__u32	sense;
	__u32	state;
	__u32	data;
	__u32	status;
	__u32	flags;
};

#endif /* _UAPI_LINUX_SNA_H */
