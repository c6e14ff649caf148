// SPDX-License-Identifier: LGPL-2.1-or-later
/* The Set and Extract calls, and conversion. A call's detail says which member it is about. */
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "call.h"

#define MAX_INITIALIZATION_DATA	10000
#define GDS_PIP_PARAMETER	0x12e2
#define FIRST_ORDINARY_TP	0x40	/* what starts below is a service TP's name */

struct pip_header {
	uint16_t len, id;		/* big-endian; the length counts the header */
};

/* The kernel is told of those that it needs without a verb. */
static const struct number {
	int offset, max, option;
} numbers[] = {
	{ MEMBER(conversation_type),	   CM_MAPPED_CONVERSATION,	SNA_CONV_TYPE },
	{ MEMBER(sync_level),		   CM_SYNC_POINT_NO_CONFIRM,	SNA_SYNC_LEVEL },
	{ MEMBER(send_receive_mode),	   CM_FULL_DUPLEX,		SNA_FULL_DUPLEX },
	{ MEMBER(return_control),	   CM_WHEN_SESSION_FREE,	SNA_RETURN_CONTROL },
	{ MEMBER(deallocate_type),	   CM_DEALLOCATE_ABEND },
	{ MEMBER(confirmation_urgency),	   CM_CONFIRMATION_URGENT },
	{ MEMBER(error_direction),	   CM_SEND_ERROR },
	{ MEMBER(fill),			   CM_FILL_BUFFER },
	{ MEMBER(prepare_to_receive_type), CM_PREP_TO_RECEIVE_CONFIRM },
	{ MEMBER(receive_type),		   CM_RECEIVE_IMMEDIATE },
	{ MEMBER(send_type),		   CM_SEND_AND_DEALLOCATE },
};

static const struct name {
	int offset, min, max;
	bool needs_password;
} names[] = {
	{ MEMBER(partner.ssna_mode),	0, CM_MN_SIZE },
	{ MEMBER(partner.ssna_lu),	1, CM_PLN_SIZE },
	{ MEMBER(partner.ssna_tp),	1, CM_TPN_SIZE },
	{ MEMBER(security.user),	0, CM_UID_SIZE, true },
	{ MEMBER(security.password),	0, CM_PW_SIZE, true },
};

static const struct name *name_of(const struct call *call)
{
	const struct name *name = names;

	while (name->offset != call->type->detail)
		name++;
	return name;
}

static void *member(const struct call *call)
{
	return (char *)&call->conv->set + call->type->detail;
}

/* Until a conversation is accepted, its type is unknown. */
static int require_basic(struct call *call)
{
	if (call->conv->fd >= 0 && call->conv->set.conversation_type == CM_MAPPED_CONVERSATION)
		return refuse(call, CM_PROGRAM_PARAMETER_CHECK, "the conversation is not basic");
	return CM_OK;
}

#define WOULD_BE(name) \
	(call->type->detail == MEMBER(name) ? call->in[0] : call->conv->set.name)

static const char *duplex_contradiction(const struct call *call)
{
	int target = call->type->detail;

	if (target == MEMBER(send_receive_mode) && !queues_suit(call->conv, call->in[0]))
		return "a queue of the other send-receive mode is non-blocking";
	if (WOULD_BE(send_receive_mode) == CM_HALF_DUPLEX)
		return NULL;
	if (WOULD_BE(sync_level) == CM_CONFIRM || WOULD_BE(sync_level) == CM_SYNC_POINT)
		return "full duplex needs sync level none";
	if (WOULD_BE(send_type) == CM_SEND_AND_PREP_TO_RECEIVE ||
	    target == MEMBER(prepare_to_receive_type) || target == MEMBER(confirmation_urgency) ||
	    target == MEMBER(error_direction))
		return "full duplex has no turn";
	return NULL;
}

static const char *contradiction(const struct call *call)
{
	int deallocate_type = WOULD_BE(deallocate_type);

	if (call->type->detail == MEMBER(conversation_type) &&
	    call->in[0] == CM_MAPPED_CONVERSATION &&
	    (call->conv->set.fill == CM_FILL_BUFFER || call->conv->set.has_log_data))
		return "fill or log data has been set";
	if (WOULD_BE(sync_level) == CM_NONE &&
	    (WOULD_BE(send_type) == CM_SEND_AND_CONFIRM ||
	     WOULD_BE(prepare_to_receive_type) == CM_PREP_TO_RECEIVE_CONFIRM ||
	     deallocate_type == CM_DEALLOCATE_CONFIRM))
		return "sync level none cannot confirm";
	if (WOULD_BE(sync_level) == CM_SYNC_POINT &&
	    (deallocate_type == CM_DEALLOCATE_FLUSH || deallocate_type == CM_DEALLOCATE_CONFIRM))
		return "only a commit ends a protected conversation normally";
	return duplex_contradiction(call);
}

static int check_consistency(struct call *call)
{
	const char *cause = contradiction(call);

	if (cause)
		return refuse(call, CM_PROGRAM_PARAMETER_CHECK, cause);
	/* No Attach can ask for it. */
	if (WOULD_BE(sync_level) == CM_SYNC_POINT_NO_CONFIRM)
		return CM_PARM_VALUE_NOT_SUPPORTED;
	return call->type->detail == MEMBER(fill) ? require_basic(call) : CM_OK;
}

int set_number(struct call *call)
{
	const struct number *number = numbers;
	int value = call->in[0], rc;

	while (number->offset != call->type->detail)
		number++;
	rc = within(value, 0, number->max) ? check_consistency(call) : bad_value(call);
	if (!rc && number->offset == MEMBER(deallocate_type))
		return core_set_deallocate_type(call->conv, value);
	if (!rc && number->option)
		rc = core_set_option(call->conv, number->option, &value, sizeof(value));
	if (!rc)
		*(int *)member(call) = value;
	return rc;
}

/* Of two values, only the call's detail is supported. */
int set_sole_choice(struct call *call)
{
	if (!within(call->in[0], false, true))
		return bad_value(call);
	return call->in[0] == call->type->detail ? CM_OK : CM_PARM_VALUE_NOT_SUPPORTED;
}

/* A service TP's name is not text, and goes unconverted. */
void take_tp_name(struct sockaddr_sna *to, const unsigned char *name, size_t len)
{
	bool is_text = true;

	core_take_name(to->ssna_tp, sizeof(to->ssna_tp), name, len);
	len = strlen(to->ssna_tp);
	for (size_t i = 0; i < len; i++)
		is_text &= within(name[i], ' ', '~') || (i && !name[i]);
	to->ssna_tp_len = !is_text && *name < FIRST_ORDINARY_TP ? len : 0;
	memcpy(to->ssna_tp, name, to->ssna_tp_len);
}

static bool takes_password(int type)
{
	return type == CM_SECURITY_PROGRAM || type == CM_SECURITY_PROGRAM_STRONG;
}

int set_name(struct call *call)
{
	const struct name *name = name_of(call);

	if (!within(call->in[0], name->min, name->max))
		return bad_length(call);
	if (name->needs_password && !takes_password(call->conv->set.security.type))
		return refuse(call, CM_PROGRAM_STATE_CHECK, "the security type is not PROGRAM");
	if (name->offset == MEMBER(partner.ssna_tp))
		take_tp_name(&call->conv->set.partner, call->bytes[0], call->in[0]);
	else
		core_take_name(member(call), name->max, call->bytes[0], call->in[0]);
	return CM_OK;
}

/* Allocate refuses the types that are not supported, so a program cannot miss that. */
int set_security_type(struct call *call)
{
	struct sna_security *security = &call->conv->set.security;
	int type = call->in[0];

	if (!within(type, CM_SECURITY_NONE, CM_SECURITY_PROGRAM_STRONG))
		return bad_value(call);
	/* With SAME, the node would vouch for a user whose password it was meant to send. */
	if (takes_password(security->type) && !takes_password(type))
		explicit_bzero(security, sizeof(*security));
	security->type = type;
	return CM_OK;
}

int set_log_data(struct call *call)
{
	int len = call->in[0];
	int rc = within(len, 0, CM_LD_SIZE) ? require_basic(call) : bad_length(call);
	struct extras *extras;

	if (!rc && call->conv->fd >= 0) {
		rc = core_set_option(call->conv, SNA_LOG_DATA, call->bytes[0], len);
	} else if (!rc) {
		extras = extras_of(call->conv);
		if (!extras)
			return CM_PRODUCT_SPECIFIC_ERROR;
		memcpy(extras->log, call->bytes[0], len);
		extras->log_len = len;
	}
	if (!rc)
		call->conv->set.has_log_data = len;
	return rc;
}

/* It travels as one program initialization parameter. */
int set_initialization_data(struct call *call)
{
	struct {
		struct pip_header header;
		unsigned char data[MAX_INITIALIZATION_DATA];
	} pip;
	size_t len = sizeof(pip.header) + call->in[0];

	if (!within(call->in[0], 0, sizeof(pip.data)))
		return bad_length(call);
	pip.header = (struct pip_header){ htons(len), htons(GDS_PIP_PARAMETER) };
	memcpy(pip.data, call->bytes[0], call->in[0]);
	return core_set_option(call->conv, SNA_PIP, &pip, call->in[0] ? len : 0);
}

static int give(struct call *call, const void *bytes, size_t len)
{
	memcpy(call->bytes[0], bytes, len);
	call->out[0] = len;
	return CM_OK;
}

/* Several parameters keep their headers, which is all that tells them apart. */
static int give_parameters(struct call *call, const struct pip_header *pip, size_t len)
{
	if (len && ntohs(pip->len) == len) {
		len -= sizeof(*pip);
		pip++;
	}
	call->out[0] = len;
	return call->out[0] > call->in[0] ? CM_BUFFER_TOO_SMALL : give(call, pip, len);
}

int extract_initialization_data(struct call *call)
{
	socklen_t len = SNA_PIP_MAX;
	void *pip;
	int rc;

	if (call->in[0] < 0)
		return bad_length(call);
	pip = malloc(len);
	if (!pip)
		return core_failure("cannot read the initialization data");
	rc = core_get_option(call->conv, SNA_PIP, pip, &len) ?: give_parameters(call, pip, len);
	free(pip);
	return rc;
}

int extract_status(struct call *call)
{
	struct sna_status status;
	int rc = find_state(call, &status);

	if (!rc)
		memcpy(call->out, (char *)&status + call->type->detail, sizeof(*call->out));
	return rc;
}

int extract_number(struct call *call)
{
	memcpy(call->out, member(call), sizeof(*call->out));
	return CM_OK;
}

int extract_constant(struct call *call)
{
	call->out[0] = call->type->detail;
	return CM_OK;
}

/* Once there is a partner, the kernel knows its full name. */
int extract_name(struct call *call)
{
	const struct name *name = name_of(call);
	struct sockaddr_sna partner = call->conv->set.partner;
	const char *text = (char *)&partner + name->offset - MEMBER(partner);

	getpeername(call->conv->fd, (struct sockaddr *)&partner, &(socklen_t){ sizeof(partner) });
	if (text == partner.ssna_tp && partner.ssna_tp_len)
		return give(call, text, partner.ssna_tp_len);
	if (!*text && name->min)
		text = " ";
	return give(call, text, strnlen(text, name->max));
}

/* The detail is the room that the program has. An alias has none for the network's name. */
int extract_local_lu(struct call *call)
{
	struct sockaddr_sna own = {};
	const char *lu = own.ssna_lu, *dot;

	getsockname(call->conv->fd, (struct sockaddr *)&own, &(socklen_t){ sizeof(own) });
	if (!*lu)
		lu = call->conv->set.lu;
	dot = strchr(lu, '.');
	if (dot && call->type->detail == LU_ALIAS_SIZE)
		lu = dot + 1;
	return give(call, lu, strnlen(lu, call->type->detail));
}

/* Before Allocate, no user ID shows as one blank. */
int extract_user(struct call *call)
{
	const char *user = call->conv->set.security.user;
	struct sna_status status;
	int rc = find_state(call, &status);

	if (!*user && status.state == CM_INITIALIZE_STATE)
		user = " ";
	return rc ?: give(call, user, strnlen(user, CM_UID_SIZE));
}

int extract_luwid(struct call *call)
{
	struct sna_unit unit;

	return core_unit(call->conv, &unit) ?: give(call, unit.luwid, unit.luwid_len);
}

int convert(struct call *call)
{
	typeof(core_to_ebcdic) *translate =
		call->type->id == CM_CMCNVO ? core_to_ebcdic : core_from_ebcdic;

	if (!within(call->in[0], 1, MAX_LENGTH))
		return bad_length(call);
	translate(call->bytes[0], call->bytes[0], call->in[0]);
	return CM_OK;
}
