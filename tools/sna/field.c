// SPDX-License-Identifier: GPL-2.0
/* The name and form of each field, and a netlink message as a record. */
#include <ctype.h>
#include <pwd.h>

#include "sna.h"

#define WORDS(array)	CHOICE, .names = { array, ARRAY_SIZE(array) }
#define ONE_OF(...)	CHOICE, .names = NAMES(__VA_ARGS__)
#define MAX_LEADING	4

static const char * const conv_states[] = {
	[SNA_STATE_RESET] = "closed",
	[SNA_STATE_INITIALIZE] = "initialize",
	[SNA_STATE_SEND] = "send",
	[SNA_STATE_RECEIVE] = "receive",
	[SNA_STATE_SEND_PENDING] = "send_pending",
	[SNA_STATE_CONFIRM] = "confirm",
	[SNA_STATE_CONFIRM_SEND] = "confirm_send",
	[SNA_STATE_CONFIRM_DEALLOCATE] = "confirm_deallocate",
	[SNA_STATE_DEFER_RECEIVE] = "defer_receive",
	[SNA_STATE_DEFER_DEALLOCATE] = "defer_deallocate",
	[SNA_STATE_SYNCPT] = "syncpt",
	[SNA_STATE_SYNCPT_SEND] = "syncpt_send",
	[SNA_STATE_SYNCPT_DEALLOCATE] = "syncpt_deallocate",
	[SNA_STATE_SEND_ONLY] = "send_only",
	[SNA_STATE_RECEIVE_ONLY] = "receive_only",
	[SNA_STATE_SEND_RECEIVE] = "send_receive",
	[SNA_STATE_PREPARED] = "prepared",
};

static const char * const errors[] = {
	[SNA_RC_CONV_TYPE_MISMATCH] = "CONVERSATION_TYPE_MISMATCH",
	[SNA_RC_PIP_INCORRECT] = "PIP_NOT_SPECIFIED_CORRECTLY",
	[SNA_RC_SECURITY_NOT_VALID] = "SECURITY_NOT_VALID",
	[SNA_RC_SYNC_LEVEL_REFUSED] = "SYNC_LEVEL_NOT_SUPPORTED",
	[SNA_RC_TP_UNKNOWN] = "TPN_NOT_RECOGNIZED",
	[SNA_RC_TP_UNAVAILABLE_NO_RETRY] = "TP_NOT_AVAILABLE_NO_RETRY",
	[SNA_RC_TP_UNAVAILABLE_RETRY] = "TP_NOT_AVAILABLE_RETRY",
	[SNA_RC_ABEND_PROG] = "ABEND_PROG",
	[SNA_RC_ABEND_SVC] = "ABEND_SVC",
	[SNA_RC_ABEND_TIMER] = "ABEND_TIMER",
	[SNA_RC_PROG_ERROR_NO_TRUNC] = "PROG_ERROR",
	[SNA_RC_PROG_ERROR_TRUNC] = "PROG_ERROR",
	[SNA_RC_SVC_ERROR_NO_TRUNC] = "SVC_ERROR",
	[SNA_RC_SVC_ERROR_TRUNC] = "SVC_ERROR",
	[SNA_RC_FAILURE_NO_RETRY] = "RESOURCE_FAILURE_NO_RETRY",
	[SNA_RC_SECURITY_NOT_SUPPORTED] = "SECURITY_NOT_SUPPORTED",
	[SNA_RC_TAKE_BACKOUT] = "TAKE_BACKOUT",
};

static const char * const causes[] = {
	[SNA_CAUSE_PARTNER] = "partner",
	[SNA_CAUSE_PROGRAM] = "program",
	[SNA_CAUSE_CLOSE] = "close",
	[SNA_CAUSE_DEATH] = "death",
	[SNA_CAUSE_CLEANUP] = "cleanup",
	[SNA_CAUSE_IDLE] = "idle",
	[SNA_CAUSE_NO_LISTENER] = "no_listener",
	[SNA_CAUSE_DEMAND] = "demand",
	[SNA_CAUSE_MANAGER] = "manager",
	[SNA_CAUSE_UNACCEPTED] = "unaccepted",
	[SNA_CAUSE_UNSTATED] = "unstated",
	[SNA_CAUSE_DISPLACED] = "displaced",
	[SNA_CAUSE_PASSWORD] = "password",
};

static const char * const link_states[] = {
	[SNA_LINK_DOWN] = "down",
	[SNA_LINK_WAITING] = "waiting",
	[SNA_LINK_CALLING] = "calling",
	[SNA_LINK_NEGOTIATING] = "negotiating",
	[SNA_LINK_CONNECTING] = "connecting",
	[SNA_LINK_UP] = "up",
};

static const char * const session_states[] = {
	[SNA_SESSION_BINDING] = "binding",
	[SNA_SESSION_IDLE] = "idle",
	[SNA_SESSION_BUSY] = "busy",
	[SNA_SESSION_CLOSING] = "closing",
	[SNA_SESSION_ENDED] = "ended",
	[SNA_SESSION_FAILED] = "failed",
};

static const char * const pool_states[] = {
	[SNA_POOL_UNKNOWN] = "unknown",
	[SNA_POOL_NEGOTIATING] = "negotiating",
	[SNA_POOL_OPEN] = "open",
	[SNA_POOL_CLOSING] = "closing",
};

static const char * const counters[] = {
	[SNA_STAT_PIUS_SENT] = "pius_sent",
	[SNA_STAT_PIUS_RECEIVED] = "pius_received",
	[SNA_STAT_PIUS_DROPPED] = "pius_dropped",
	[SNA_STAT_LINKS_LOST] = "links_lost",
	[SNA_STAT_SESSIONS_STARTED] = "sessions_started",
	[SNA_STAT_SESSIONS_ENDED] = "sessions_ended",
	[SNA_STAT_BINDS_FAILED] = "binds_failed",
	[SNA_STAT_BINDS_REFUSED] = "binds_refused",
	[SNA_STAT_PROTOCOL_ERRORS] = "protocol_errors",
	[SNA_STAT_BIDS_LOST] = "bids_lost",
	[SNA_STAT_ALLOCATIONS] = "allocations",
	[SNA_STAT_ALLOCATIONS_FAILED] = "allocations_failed",
	[SNA_STAT_ATTACHES] = "attaches",
	[SNA_STAT_ATTACHES_REFUSED] = "attaches_refused",
	[SNA_STAT_ABENDS_SENT] = "abends_sent",
	[SNA_STAT_ABENDS_RECEIVED] = "abends_received",
	[SNA_STAT_BYTES_DROPPED] = "bytes_dropped",
};

/* In the order of printing */
static const struct field fields[] = {
	{ SNA_A_NODE_NAME,		"name",			TEXT, "NETID.NAME" },
	{ SNA_A_NODE_CLOSE_TIMEOUT,	"close_timeout",	TIME, "MS" },
	{ SNA_A_NODE_CLOSED_LIMIT,	"closed_limit",		NUMBER, "N" },
	{ SNA_A_NODE_CONV_LIMIT,	"conv_limit",		NUMBER, "N" },

	{ SNA_A_CONV_ID,		"conv",			NUMBER },
	{ SNA_A_ERROR_RC,		"error",		WORDS(errors) },
	{ SNA_A_CONV_STATE,		"state",		WORDS(conv_states) },
	{ SNA_A_LINK_STATE,		"state",		WORDS(link_states) },
	{ SNA_A_SESSION_STATE,		"state",		WORDS(session_states) },
	{ SNA_A_LU,			"lu",			TEXT, "LU" },
	{ SNA_A_PARTNER,		"partner",		TEXT, "PARTNER" },
	{ SNA_A_MODE,			"mode",			TEXT, "MODE", .fold = toupper },
	{ SNA_A_LINK,			"link",			TEXT, "LINK", .fold = tolower },
	{ SNA_A_ALIAS,			"alias",		TEXT, "ALIAS" },
	{ SNA_A_PARTNER_SINGLE,		"single",		FLAG },
	{ SNA_A_PARTNER_TRUSTED,	"trusted",		FLAG },
	{ SNA_A_PARTNER_SUBSTITUTE,	"substitute",		FLAG },
	{ SNA_A_PARTNER_CLEAR_PASSWORD,	"clear_password",	FLAG },
	{ SNA_A_PARTNER_HAS_KEY,	"has_key",		FLAG },

	{ SNA_A_TP,			"tp",			TEXT, "TP" },
	{ SNA_A_TP_RAW,			"tp_hex",		HEX_BYTES },
	{ SNA_A_CONV_TYPE,		"type",			ONE_OF("basic", "mapped") },
	{ SNA_A_CONV_SYNC_LEVEL,	"sync_level",
	  ONE_OF("none", "confirm", "syncpt") },
	{ SNA_A_CONV_LUWID,		"luwid",		HEX_BYTES },
	{ SNA_A_CONV_CORRELATOR,	"correlator",		HEX_BYTES },
	{ SNA_A_CONV_OWNER,		"owner",		NUMBER, "PID" },
	{ SNA_A_UID,			"uid",			NUMBER },
	{ SNA_A_USER,			"user",			TEXT },
	{ ARG_USER,			"user",			USER, "USER" },
	{ SNA_A_SESSION,		"session",		NUMBER, "ID" },
	{ SNA_A_CONV_BYTES_SENT,	"bytes_sent",		NUMBER },
	{ SNA_A_CONV_BYTES_RECEIVED,	"bytes_received",	NUMBER },
	{ SNA_A_CONV_BYTES_DROPPED,	"bytes_dropped",	NUMBER },

	{ SNA_A_TP_PROGRAM,		"program",		COMMAND, "COMMAND" },
	{ SNA_A_TP_START,		"start",		ONE_OF("each", "queue", "stdio") },
	{ SNA_A_TP_LIMIT,		"limit",		NUMBER, "N" },
	{ SNA_A_TP_BACKLOG,		"backlog",		NUMBER, "N" },
	{ SNA_A_TP_TIMEOUT,		"timeout",		TIME, "MS" },
	{ SNA_A_TP_SECURITY,		"security",		ONE_OF("none", "same", "program") },
	{ SNA_A_TP_TYPE,		"type",			ONE_OF("any", "basic", "mapped") },
	{ SNA_A_TP_SYNC_LEVEL,		"sync_level",
	  ONE_OF("any", "none", "confirm", "syncpt") },
	{ SNA_A_TP_PIP,			"pip",			ONE_OF("any", "none", "required") },

	{ SNA_A_SESSION_PRIMARY,	"primary",		FLAG },
	{ SNA_A_SESSION_WINNER,		"winner",		FLAG },
	{ SNA_A_SESSION_ADDRESS,	"address",		HEX, .digits = 5 },
	{ SNA_A_SESSION_SEND_RU,	"send_ru",		NUMBER },
	{ SNA_A_SESSION_RECEIVE_RU,	"receive_ru",		NUMBER },
	{ SNA_A_SESSION_SEND_WINDOW,	"send_window",		NUMBER },
	{ SNA_A_SESSION_RECEIVE_WINDOW,	"receive_window",	NUMBER },

	{ SNA_A_POOL_STATE,		"state",		WORDS(pool_states) },
	{ SNA_A_MODE_LIMIT,		"limit",		NUMBER, "N" },
	{ SNA_A_MODE_WINNERS,		"winners",		NUMBER, "N" },
	{ SNA_A_MODE_PARTNER_WINNERS,	"partner_winners",	NUMBER, "N" },
	{ SNA_A_MODE_DRAIN,		"drain",		ONE_OF("off", "on") },
	{ SNA_A_MODE_RU_SIZE,		"ru_size",		NUMBER, "N" },
	{ SNA_A_MODE_PACING,		"pacing",		ONE_OF("fixed", "adaptive") },
	{ SNA_A_MODE_WINDOW,		"window",		NUMBER, "N" },
	{ SNA_A_MODE_GRACE,		"grace",		TIME, "MS" },
	{ SNA_A_MODE_ALLOCATE_TIMEOUT,	"allocate_timeout",	TIME, "MS" },
	{ SNA_A_MODE_SYNCPT,		"syncpt",		ONE_OF("off", "on") },
	{ SNA_A_MODE_FULL_DUPLEX,	"full_duplex",		ONE_OF("off", "on") },
	{ SNA_A_POOL_SESSIONS,		"sessions",		NUMBER },
	{ SNA_A_POOL_ACTIVE_WINNERS,	"active_winners",	NUMBER },
	{ SNA_A_POOL_WAITING,		"waiting",		NUMBER },

	{ SNA_A_LINK_ENABLED,		"admin",		ONE_OF("down", "up") },
	{ SNA_A_LINK_TYPE,		"type",			TEXT, "llc|ee", .fold = tolower },
	{ DLC(DEV),			"dev",			TEXT, "DEV" },
	{ DLC(LOCAL),			"local",		IP, "IP" },
	{ DLC(PEER),			"peer",			ADDRESS, "an address" },
	{ DLC(CALLER),			"caller",		MAC },
	{ DLC(SAP),			"sap",			HEX, "HEX", .digits = 2 },
	{ DLC(PEER_SAP),		"peer_sap",		HEX, "HEX", .digits = 2 },
	{ SNA_A_LINK_NODE_ID,		"node_id",		HEX, "HEX8", .digits = 8 },
	{ SNA_A_LINK_ROLE,		"role",
	  ONE_OF("negotiable", "primary", "secondary") },
	{ SNA_A_LINK_PASSIVE,		"passive",		FLAG },
	{ SNA_A_LINK_MAX_PIU,		"max_piu",		NUMBER },
	{ DLC(WINDOW),			"window",		NUMBER, "N" },
	{ DLC(PACKET_SIZE),		"packet_size",		NUMBER, "N" },
	{ DLC(RETRIES),			"retries",		NUMBER, "N" },
	{ DLC(REPLY_TIMEOUT),		"reply_timeout",	TIME, "MS" },
	{ DLC(ACK_DELAY),		"ack_delay",		TIME, "MS" },
	{ DLC(IDLE_TIMEOUT),		"idle_timeout",		TIME, "MS" },
	{ DLC(FRAMES_RESENT),		"frames_resent",	NUMBER },
	{ DLC(CONNECTIONS),		"connections",		NUMBER },
	{ DLC(ROUND_TRIP),		"round_trip_us",	NUMBER },

	{ SNA_A_ERROR_STEP,		"step",			TEXT },
	{ SNA_A_ERROR_REASON,		"reason",		TEXT },
	{ SNA_A_ERROR_FIELD,		"field",		TEXT },
	{ SNA_A_ERROR_SENSE,		"sense",		HEX, .digits = 8 },
	{ SNA_A_ERROR_CAUSE,		"cause",		WORDS(causes) },
	{ SNA_A_ERROR_LOG_DATA,		"log_data",		BYTES },

	{ SNA_A_SESSION_FORCE,		"force",		FLAG },
	{ SNA_A_CLEANUP_CONDITION,	"condition",		ONE_OF("normal", "system") },
	{ ARG_PID,			"pid",			NUMBER, "PID" },
	{ ARG_CODE,			"code",			HEX, "CODE" },
	{ ARG_PIUS,			"pius",			FLAG },
	{ ARG_PCAP,			"pcap",			PATH, "FILE" },
	{ ARG_PATH,			"path",			PATH, "PATH" },
	{ ARG_SIDE,			"side",			TEXT, "SIDE" },
	{ ARG_UOW,			"uow",			NUMBER, "UOW" },
	{ ARG_FORCE,			"force",		FLAG },
	{ ARG_HEX,			"hex",			FLAG },
	{ SNA_A_PARTNER_KEY,		"key_file",		KEY_FILE, "FILE" },
};

/* But a record starts with what it is about. */
static const unsigned int leading[][MAX_LEADING] = {
	[SNA_CMD_ERROR_NTF] = {
		SNA_A_CONV_ID, SNA_A_ERROR_RC, SNA_A_ERROR_SENSE, SNA_A_ERROR_CAUSE
	},
	[SNA_CMD_DROP_NTF] = { SNA_A_CONV_ID, SNA_A_CONV_BYTES_DROPPED },
	[SNA_CMD_LINK_GET] = { SNA_A_LINK },
	[SNA_CMD_LINK_NTF] = { SNA_A_LINK },
	[SNA_CMD_SESSION_GET] = { SNA_A_SESSION },
	[SNA_CMD_SESSION_NTF] = { SNA_A_SESSION },
};

const struct field *field_of(unsigned int param)
{
	const struct field *field = fields;

	while (field->id != (param & ID_MASK))
		field++;
	return field;
}

/* @attrs has room for FIELD_IDS. */
void message_parse(const struct nlmsghdr *message, const struct nlattr **attrs)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, message, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) <= SNA_A_MAX)
			attrs[mnl_attr_get_type(attr)] = attr;
	if (!attrs[SNA_A_LINK_DATA])
		return;
	mnl_attr_for_each_nested(attr, attrs[SNA_A_LINK_DATA])
		if (mnl_attr_get_type(attr) <= SNA_DLC_A_MAX)
			attrs[FIRST_DLC + mnl_attr_get_type(attr)] = attr;
}

static void put_address(const char *key, const u8 *b, size_t len)
{
	char text[INET6_ADDRSTRLEN];

	if (len == ETH_ALEN)
		sprintf(text, "%02x:%02x:%02x:%02x:%02x:%02x", b[0], b[1], b[2], b[3], b[4], b[5]);
	else
		inet_ntop(len == sizeof(in_addr_t) ? AF_INET : AF_INET6, b, text, sizeof(text));
	put_text(key, text);
}

static void put_field(const struct field *field, const struct nlattr *attr)
{
	size_t len = mnl_attr_get_payload_len(attr);
	const u8 *b = mnl_attr_get_payload(attr);

	switch (field->format) {
	case NUMBER:
	case TIME:
		put_number(field->key,
			   len == sizeof(u64) ? mnl_attr_get_u64(attr) : mnl_attr_get_u32(attr));
		break;
	case HEX:
		put_hex(field->key, mnl_attr_get_u32(attr), field->digits);
		break;
	case CHOICE:
		put_choice(field->key, &field->names, mnl_attr_get_u32(attr));
		break;
	case FLAG:
		put_flag(field->key);
		break;
	case TEXT:
	case COMMAND:
		put_text(field->key, mnl_attr_get_str(attr));
		break;
	case MAC:
	case IP:
	case ADDRESS:
		put_address(field->key, b, len);
		break;
	case BYTES:
		put_bytes(field->key, (const char *)b, len, true);
		break;
	case HEX_BYTES:
		put_hex_bytes(field->key, b, len);
		break;
	default:
		break;
	}
}

static void put_user(const char *key, uid_t uid)
{
	const struct passwd *user = getpwuid(uid);

	if (user)
		put_text(key, user->pw_name);
}

static void put_counters(const struct nlattr *nest)
{
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, nest) {
		unsigned int type = mnl_attr_get_type(attr);

		if (type < ARRAY_SIZE(counters) && counters[type]) {
			put_break();
			put_number(counters[type], mnl_attr_get_u64(attr));
		}
	}
}

void message_print(enum sna_cmd cmd, const struct nlattr **attrs)
{
	for (int i = 0; cmd < ARRAY_SIZE(leading) && i < MAX_LEADING; i++) {
		unsigned int id = leading[cmd][i];

		if (attrs[id])
			put_field(field_of(id), attrs[id]);
		attrs[id] = NULL;
	}
	for (const struct field *field = fields; field < fields + ARRAY_SIZE(fields); field++) {
		const struct nlattr *attr = attrs[field->id];

		if (attr && field->id == SNA_A_ERROR_SENSE)
			put_sense(mnl_attr_get_u32(attr));
		else if (attr)
			put_field(field, attr);
		else if (field->id == DLC(PEER) && attrs[DLC(DEV)])
			put_text(field->key, ANY_PEER);
		else if (field->id == ARG_USER && cmd == SNA_CMD_TP_GET)
			put_user(field->key, mnl_attr_get_u32(attrs[SNA_A_UID]));
	}
	if (attrs[SNA_A_STATS])
		put_counters(attrs[SNA_A_STATS]);
	put_end();
}
