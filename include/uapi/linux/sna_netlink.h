/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* Administration of an AF_SNA node over generic netlink. */
#ifndef _UAPI_LINUX_SNA_NETLINK_H
#define _UAPI_LINUX_SNA_NETLINK_H

#define SNA_GENL_NAME		"sna"
#define SNA_GENL_VERSION	1

/* Each group needs CAP_NET_ADMIN. While the last has a member, the node has a manager. */
#define SNA_GENL_MCGRP_EVENTS	"events"
#define SNA_GENL_MCGRP_PIUS	"pius"
#define SNA_GENL_MCGRP_MANAGER	"manager"

#define SNA_LINK_NAME_MAX	15
#define SNA_PROGRAM_MAX		1024
#define SNA_KEY_LEN		8

/*
 * Each _GET but the node's and the statistics' is a dump. Each _ADD, _SET and
 * _DEL needs CAP_NET_ADMIN. Attributes in brackets may be left out.
 */
enum sna_cmd {
	SNA_CMD_UNSPEC,
	SNA_CMD_NODE_GET,
	SNA_CMD_NODE_SET,	/* [NODE_*] */
	SNA_CMD_CONV_GET,
	SNA_CMD_CLEANUP,	/* [CLEANUP_*] [CONV_ID]; ENOENT: nothing to clean up */
	SNA_CMD_ERROR_NTF,	/* an abend, a refused Attach, or log data */
	SNA_CMD_LU_GET,		/* the node's own name comes first */
	SNA_CMD_LU_ADD,		/* LU [ALIAS] */
	SNA_CMD_LU_DEL,		/* LU */
	SNA_CMD_PARTNER_GET,	/* those defined, and the node at each link's other end */
	SNA_CMD_PARTNER_ADD,	/* PARTNER LINK [ALIAS] [PARTNER_*] [REPLACE] */
	SNA_CMD_PARTNER_DEL,	/* PARTNER */
	SNA_CMD_MODE_GET,
	SNA_CMD_MODE_ADD,	/* MODE [MODE_*] */
	SNA_CMD_MODE_SET,	/* MODE [MODE_*] */
	SNA_CMD_MODE_DEL,	/* MODE; a standard one gets its defaults back */
	SNA_CMD_LINK_GET,
	SNA_CMD_LINK_ADD,	/* LINK LINK_TYPE _DATA [_ROLE, _NODE_ID, _PASSIVE, _ENABLED] */
	SNA_CMD_LINK_SET,	/* LINK LINK_ENABLED */
	SNA_CMD_LINK_DEL,	/* LINK */
	SNA_CMD_LINK_NTF,	/* it came up, or failed */
	SNA_CMD_SESSION_GET,	/* the sessions, then recent failures, which have no SESSION */
	SNA_CMD_SESSION_DEL,	/* SESSION, or PARTNER [MODE]; [SESSION_FORCE] */
	SNA_CMD_SESSION_NTF,	/* on a link to another node, one came up, ended or failed */
	SNA_CMD_POOL_GET,	/* the limits and use of each pair of LUs and mode */
	SNA_CMD_STATS_GET,
	SNA_CMD_PIU_NTF,	/* LINK PIU PIU_SENT */
	SNA_CMD_TP_GET,
	SNA_CMD_TP_ADD,		/* TP or TP_RAW; [UID] [TP_*] [REPLACE] */
	SNA_CMD_TP_DEL,		/* TP or TP_RAW; both need CAP_SETUID too */

	/* For the attach manager, which needs CAP_SETUID too. ENOENT: it is no longer held. */
	SNA_CMD_ATTACH_GET,	/* those held, next first, each with its TP's definition */
	SNA_CMD_ATTACH_NTF,	/* another is held */
	SNA_CMD_ATTACH_VERIFIED, /* CONV_ID */
	SNA_CMD_ATTACH_REFUSE,	/* CONV_ID [ATTACH_REFUSAL] */
	SNA_CMD_ATTACH_TAKE,	/* CONV_ID [UID, if still its user]; the reply has ATTACH_FD */
	SNA_CMD_USER_NTF,	/* a caller waits for the name of UID */
	SNA_CMD_USER_SET,	/* UID [USER]; without a name, the node vouches for none */
	SNA_CMD_FORGET_NTF,	/* CONV_ID FORGET_*: what followed a Committed that has no answer */

	SNA_CMD_DROP_NTF	/* CONV_ID CONV_BYTES_DROPPED, and its names or its LINK */
};

enum sna_attr {
	SNA_A_UNSPEC,
	SNA_A_PAD,

	/* Names, for whatever has them */
	SNA_A_LU,			/* string, a local LU */
	SNA_A_PARTNER,			/* string, a partner LU or node */
	SNA_A_ALIAS,			/* string */
	SNA_A_MODE,			/* string */
	SNA_A_LINK,			/* string; loopback is "lo" */
	SNA_A_SESSION,			/* u32 */
	SNA_A_TP,			/* string */
	SNA_A_TP_RAW,			/* binary, for a name that is not text */
	SNA_A_UID,			/* u32, a local user */
	SNA_A_USER,			/* string: a user ID, not to be trusted unless verified */

	SNA_A_NODE_NAME,		/* string */
	SNA_A_NODE_CLOSE_TIMEOUT,	/* u32, milliseconds */
	SNA_A_NODE_CLOSED_LIMIT,	/* u32, for each user */
	SNA_A_NODE_CONV_LIMIT,		/* u32, likewise */

	SNA_A_CONV_ID,			/* u64 */
	SNA_A_CONV_STATE,		/* u32, SNA_STATE_* */
	SNA_A_CONV_TYPE,		/* u32, SNA_CONV_* */
	SNA_A_CONV_SYNC_LEVEL,		/* u32, SNA_SYNC_* */
	SNA_A_CONV_OWNER,		/* u32, a process ID */
	SNA_A_CONV_BYTES_SENT,		/* u64 */
	SNA_A_CONV_BYTES_RECEIVED,	/* u64 */
	SNA_A_CONV_LUWID,		/* binary, as in struct sna_unit */
	SNA_A_CONV_CORRELATOR,		/* binary */

	/* Of a conversation, or the latest failure of a link or session */
	SNA_A_ERROR_SENSE,		/* u32 */
	SNA_A_ERROR_RC,			/* u32, SNA_RC_* for whoever receives it */
	SNA_A_ERROR_CAUSE,		/* u32, enum sna_cause */
	SNA_A_ERROR_LOG_DATA,		/* binary, ISO 8859-1, not to be trusted */
	SNA_A_ERROR_STEP,		/* string: how far it got */
	SNA_A_ERROR_REASON,		/* string: what happened then */
	SNA_A_ERROR_FIELD,		/* string: the field at fault */

	SNA_A_CLEANUP_PIDFD,		/* s32; absent for the caller itself */
	SNA_A_CLEANUP_CONDITION,	/* u32, enum sna_condition; absent for system */

	/* What a mode asks for, and in a pool the first three as agreed */
	SNA_A_MODE_LIMIT,		/* u32, sessions; 0 closes the mode */
	SNA_A_MODE_WINNERS,		/* u32, kept for this node to win */
	SNA_A_MODE_PARTNER_WINNERS,	/* u32 */
	SNA_A_MODE_DRAIN,		/* u32, boolean: a close serves waiting allocations */
	SNA_A_MODE_RU_SIZE,		/* u32, bytes; 0 is what fits the link's frames */
	SNA_A_MODE_PACING,		/* u32, enum sna_pacing */
	SNA_A_MODE_WINDOW,		/* u32, requests */
	SNA_A_MODE_GRACE,		/* u32, milliseconds for a silent partner */
	SNA_A_MODE_ALLOCATE_TIMEOUT,	/* u32, milliseconds */
	SNA_A_MODE_SYNCPT,		/* u32, boolean; in a session, as agreed */
	SNA_A_MODE_FULL_DUPLEX,		/* u32, boolean; likewise */

	SNA_A_LINK_TYPE,		/* string: "llc", "ee" or "loopback" */
	SNA_A_LINK_DATA,		/* nested: enum sna_dlc_attr */
	SNA_A_LINK_ENABLED,		/* u32, boolean */
	SNA_A_LINK_PASSIVE,		/* flag: it never calls */
	SNA_A_LINK_ROLE,		/* u32, enum sna_role; as negotiated while it is up */
	SNA_A_LINK_NODE_ID,		/* u32: block number (12 bits) and ID number */
	SNA_A_LINK_STATE,		/* u32, enum sna_link_state */
	SNA_A_LINK_MAX_PIU,		/* u32, bytes that may be sent in a frame */
	SNA_A_LINK_GIVEN_ROLE,		/* u32, read only: LINK_ROLE as it was added */
	SNA_A_LINK_GIVEN_NODE_ID,	/* u32, read only; absent if LINK_NODE_ID is derived */

	SNA_A_SESSION_STATE,		/* u32, enum sna_session_state */
	SNA_A_SESSION_PRIMARY,		/* flag: this node sent the BIND */
	SNA_A_SESSION_WINNER,		/* flag: this node need not bid */
	SNA_A_SESSION_ADDRESS,		/* u32: ODAI, DAF' and OAF' of what it receives */
	SNA_A_SESSION_SEND_RU,		/* u32, bytes */
	SNA_A_SESSION_RECEIVE_RU,	/* u32, bytes */
	SNA_A_SESSION_SEND_WINDOW,	/* u32; 0 is no pacing. MODE_PACING says which kind. */
	SNA_A_SESSION_RECEIVE_WINDOW,	/* u32 */
	SNA_A_SESSION_FORCE,		/* flag: UNBIND now, not BIS when it is idle */

	SNA_A_POOL_STATE,		/* u32, enum sna_pool_state */
	SNA_A_POOL_SESSIONS,		/* u32 */
	SNA_A_POOL_ACTIVE_WINNERS,	/* u32, those of them that this node wins */
	SNA_A_POOL_WAITING,		/* u32, allocations */

	SNA_A_STATS,			/* nested: a u64 for each enum sna_stat */

	SNA_A_PIU,			/* binary: TH, RH and RU; whole, with passwords blanked */
	SNA_A_PIU_SENT,			/* flag; loopback shows each PIU once, as sent */

	SNA_A_REPLACE,			/* flag: the whole of what has that name, if any */

	SNA_A_PARTNER_SINGLE,		/* flag: one session, and no CNOS */
	SNA_A_PARTNER_TRUSTED,		/* flag: it may vouch for users; needs CAP_SETUID too */
	SNA_A_PARTNER_SUBSTITUTE,	/* flag: it is never sent a password in clear */
	SNA_A_PARTNER_KEY,		/* SNA_KEY_LEN bytes for LU-LU verification; never shown */
	SNA_A_PARTNER_HAS_KEY,		/* flag, read only */
	SNA_A_PARTNER_ADJACENT,		/* flag, read only: a link's other end, not a definition */

	SNA_A_TP_SECURITY,		/* u32, the least SNA_SECURITY_* */
	SNA_A_TP_TYPE,			/* u32, enum sna_tp_type */
	SNA_A_TP_SYNC_LEVEL,		/* u32, enum sna_tp_sync_level */
	SNA_A_TP_PIP,			/* u32, enum sna_tp_pip */
	SNA_A_TP_PROGRAM,		/* string: a path, and arguments that may be quoted */
	SNA_A_TP_START,			/* u32, enum sna_tp_start */
	SNA_A_TP_LIMIT,			/* u32, programs at a time */
	SNA_A_TP_BACKLOG,		/* u32, Attaches that may wait for one */
	SNA_A_TP_TIMEOUT,		/* u32, milliseconds until an Attach must be accepted */

	SNA_A_ATTACH_UNVERIFIED,	/* flag: it waits for that, and not for a program */
	SNA_A_ATTACH_PASSWORD,		/* string; absent if the partner vouches for the user */
	SNA_A_ATTACH_REFUSAL,		/* u32, SNA_REFUSE_* */
	SNA_A_ATTACH_FD,		/* s32, close on exec; its first verb accepts it */

	SNA_A_FORGET_SEQUENCE,		/* u32, of the LUWID that was committed */
	SNA_A_FORGET_EVENT,		/* u32, SNA_FORGET_*; only the partner's flows count */

	SNA_A_CONV_BYTES_DROPPED,	/* u64: accepted from its program, and not delivered */

	SNA_A_PARTNER_CLEAR_PASSWORD,	/* flag: it may be sent a password in clear */

	SNA_A_CONV_UNACCEPTED,		/* flag: its Attach still waits for a program */

	__SNA_A_MAX,
	SNA_A_MAX = __SNA_A_MAX - 1
};

/* Data link control. A type of link refuses what it does not have. */
enum sna_dlc_attr {
	SNA_DLC_A_UNSPEC,
	SNA_DLC_A_PAD,
	SNA_DLC_A_DEV,			/* llc: string */
	SNA_DLC_A_PEER,			/* llc: 6 bytes, or absent for any caller; ee: as LOCAL */
	SNA_DLC_A_SAP,			/* u32 */
	SNA_DLC_A_PEER_SAP,		/* u32 */
	SNA_DLC_A_WINDOW,		/* llc: u32, I frames */
	SNA_DLC_A_RETRIES,		/* u32 */
	SNA_DLC_A_REPLY_TIMEOUT,	/* u32, milliseconds: T1 */
	SNA_DLC_A_ACK_DELAY,		/* u32, milliseconds: T2 */
	SNA_DLC_A_IDLE_TIMEOUT,		/* u32, milliseconds: Ti, or the liveness timer */
	SNA_DLC_A_AWAIT_DEV,		/* llc: flag: a device that does not exist is no error */
	SNA_DLC_A_CALLER,		/* llc, read only: who has taken a link for any caller */
	SNA_DLC_A_FRAMES_RESENT,	/* u64, read only */
	SNA_DLC_A_LOCAL,		/* ee: an IPv4 address in 4 bytes, or an IPv6 one in 16 */
	SNA_DLC_A_PACKET_SIZE,		/* ee: u32, bytes in the largest network layer packet */
	SNA_DLC_A_CONNECTIONS,		/* ee: u32, read only: RTP connections */
	SNA_DLC_A_ROUND_TRIP,		/* ee: u32, read only: microseconds; absent if unknown */

	__SNA_DLC_A_MAX,
	SNA_DLC_A_MAX = __SNA_DLC_A_MAX - 1
};

enum sna_stat {
	SNA_STAT_PAD,
	SNA_STAT_PIUS_SENT,
	SNA_STAT_PIUS_RECEIVED,
	SNA_STAT_PIUS_DROPPED,		/* not FID2, or for no session */
	SNA_STAT_LINKS_LOST,
	SNA_STAT_SESSIONS_STARTED,
	SNA_STAT_SESSIONS_ENDED,
	SNA_STAT_BINDS_FAILED,		/* ours */
	SNA_STAT_BINDS_REFUSED,		/* by us */
	SNA_STAT_PROTOCOL_ERRORS,
	SNA_STAT_BIDS_LOST,
	SNA_STAT_ALLOCATIONS,
	SNA_STAT_ALLOCATIONS_FAILED,
	SNA_STAT_ATTACHES,
	SNA_STAT_ATTACHES_REFUSED,
	SNA_STAT_ABENDS_SENT,
	SNA_STAT_ABENDS_RECEIVED,
	SNA_STAT_BYTES_DROPPED,		/* accepted from programs, and not delivered */

	__SNA_STAT_MAX,
	SNA_STAT_MAX = __SNA_STAT_MAX - 1
};

enum sna_cause {
	SNA_CAUSE_PARTNER,	/* it was received, not sent */
	SNA_CAUSE_PROGRAM,	/* the program asked for it */
	SNA_CAUSE_CLOSE,	/* a close that could not end normally */
	SNA_CAUSE_DEATH,	/* a signal, or an exit status other than 0 */
	SNA_CAUSE_CLEANUP,
	SNA_CAUSE_IDLE,
	SNA_CAUSE_NO_LISTENER,	/* nobody could take the Attach */
	SNA_CAUSE_DEMAND,	/* the Attach is not what its TP's definition demands */
	SNA_CAUSE_MANAGER,	/* the attach manager refused it */
	SNA_CAUSE_UNACCEPTED,	/* it was not accepted in time */
	SNA_CAUSE_UNSTATED,	/* a close, exec or exit, with no end stated */
	SNA_CAUSE_DISPLACED,	/* it was silent, and a user with no session needed one */
	SNA_CAUSE_PASSWORD	/* an allocation's password was not sent */
};

enum sna_tp_type {
	SNA_TP_TYPE_ANY,
	SNA_TP_TYPE_BASIC,
	SNA_TP_TYPE_MAPPED
};

enum sna_tp_sync_level {
	SNA_TP_SYNC_ANY,
	SNA_TP_SYNC_NONE,
	SNA_TP_SYNC_CONFIRM,
	SNA_TP_SYNC_SYNCPT
};

enum sna_tp_pip {
	SNA_TP_PIP_ANY,
	SNA_TP_PIP_NONE,
	SNA_TP_PIP_REQUIRED
};

enum sna_tp_start {
	SNA_TP_START_EACH,	/* a program for each Attach */
	SNA_TP_START_QUEUE,	/* one that accepts them all */
	SNA_TP_START_STDIO	/* as the first, with the conversation as its input and output */
};

/* Any other value counts as normal. */
enum sna_condition {
	SNA_CONDITION_NORMAL,
	SNA_CONDITION_SYSTEM
};

/* A mode with adaptive pacing sends extended BINDs. */
enum sna_pacing {
	SNA_PACING_FIXED,
	SNA_PACING_ADAPTIVE
};

enum sna_role {
	SNA_ROLE_NEGOTIABLE,
	SNA_ROLE_PRIMARY,
	SNA_ROLE_SECONDARY
};

enum sna_link_state {
	SNA_LINK_DOWN,		/* disabled, or its device cannot be used */
	SNA_LINK_WAITING,	/* for a caller, or to call again */
	SNA_LINK_CALLING,
	SNA_LINK_NEGOTIATING,
	SNA_LINK_CONNECTING,
	SNA_LINK_UP
};

enum sna_session_state {
	SNA_SESSION_BINDING,
	SNA_SESSION_IDLE,
	SNA_SESSION_BUSY,
	SNA_SESSION_CLOSING,
	SNA_SESSION_ENDED,	/* only in events */
	SNA_SESSION_FAILED
};

enum sna_pool_state {
	SNA_POOL_UNKNOWN,	/* no limits are agreed */
	SNA_POOL_NEGOTIATING,
	SNA_POOL_OPEN,
	SNA_POOL_CLOSING
};

#endif /* _UAPI_LINUX_SNA_NETLINK_H */
