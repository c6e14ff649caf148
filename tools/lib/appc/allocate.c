// SPDX-License-Identifier: LGPL-2.1-or-later
/* The verbs that start a conversation. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "appc.h"

#define GDS_HEADER_SIZE		4
#define GDS_PIP			0x12f5
#define GDS_PIP_PARAMETER	0x12e2
#define LU_CHARACTERS	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789@#$."

/* SEND_CONVERSATION has the Attach's members where ALLOCATE has. */
_Static_assert(offsetof(struct send_conversation, reserv8) == offsetof(struct allocate, reserv8),
	       "both verbs are read as struct allocate");

static unsigned int get_pair(const unsigned char *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

static void put_gds_header(unsigned char *to, unsigned int id, size_t data_len)
{
	const AP_UINT16 header[] = { APPC_FLIPI(GDS_HEADER_SIZE + data_len), APPC_FLIPI(id) };

	memcpy(to, header, sizeof(header));
}

static bool open_conversation(struct call *call, bool incoming)
{
	call->conv = core_open(incoming);
	if (!call->conv)
		return succeeds(call, SNA_RC_PRODUCT_ERROR);
	call->conv_id = call->conv->handle;
	call->conv->tp = call->tp;
	call->conv->appc = calloc(1, sizeof(struct extras));
	return call->conv->appc || succeeds(call, SNA_RC_PRODUCT_ERROR);
}

static bool choose_partner(struct call *call, const struct allocate *vcb)
{
	struct sockaddr_sna *to = &call->conv->set.partner;

	core_take_name(to->ssna_lu, sizeof(to->ssna_lu), vcb->plu_alias, sizeof(vcb->plu_alias));
	if (!*to->ssna_lu)
		take_ebcdic(to->ssna_lu, sizeof(to->ssna_lu), vcb->fqplu_name, SNA_LU_MAX);
	take_ebcdic(to->ssna_mode, sizeof(to->ssna_mode), vcb->mode_name, SNA_MODE_MAX);
	take_tp_name(to, vcb->tp_name);

	if (to->ssna_lu[strspn(to->ssna_lu, LU_CHARACTERS)])
		return refuse(call, AP_BAD_PARTNER_LU_ALIAS);
	if (!strcasecmp(to->ssna_mode, "SNASVCMG"))
		return refuse(call, AP_NO_USE_OF_SNASVCMG);
	return *to->ssna_tp || to->ssna_tp_len || refuse(call, AP_UNDEFINED_TP_NAME);
}

static bool choose_session(struct call *call, const struct allocate *vcb)
{
	static const int controls[] = {
		[AP_WHEN_SESSION_ALLOCATED]	= SNA_RETURN_WHEN_ALLOCATED,
		[AP_IMMEDIATE]			= SNA_RETURN_IMMEDIATE,
		[AP_WHEN_SESSION_FREE]		= SNA_RETURN_WHEN_FREE,
		[AP_WHEN_CONWINNER_ALLOCATED]	= SNA_RETURN_WHEN_WINNER,
	};

	if (vcb->rtn_ctl >= ARRAY_SIZE(controls))
		return refuse(call, AP_BAD_RETURN_CONTROL);
	return set_option(call, SNA_RETURN_CONTROL, controls[vcb->rtn_ctl]);
}

static bool choose_duplex(struct call *call, const struct allocate *vcb)
{
	if (vcb->duplex_type == AP_HALF_DUPLEX)
		return true;
	if (vcb->duplex_type != AP_FULL_DUPLEX || call->opcode == AP_B_SEND_CONVERSATION)
		return refuse(call, AP_BAD_DUPLEX_TYPE);
	if (call->conv->set.sync_level != SNA_SYNC_NONE)
		return refuse(call, AP_BAD_SYNC_LEVEL);
	call->conv->set.send_receive_mode = true;
	return set_option(call, SNA_FULL_DUPLEX, true);
}

static bool choose_manager(struct call *call, struct tp *tp)
{
	struct conversation *conv = call->conv;

	if (!tp->manages || conv->set.sync_level != SNA_SYNC_SYNCPT)
		return true;
	conv->set.ps_headers = true;
	return find_tp_and_luwid(call, tp) && set_option(call, SNA_PS_HEADERS, true) &&
	       succeeds(call, core_set_option(conv, SNA_LUWID, tp->luwid, luwid_length(tp->luwid)));
}

static bool choose_security(struct call *call, const struct allocate *vcb, const struct tp *tp)
{
	struct sna_security *security = &call->conv->set.security;

	if (vcb->security == AP_STRONG || (vcb->security & AP_PROXY))
		return succeeds(call, SNA_RC_SECURITY_NOT_SUPPORTED);
	if (vcb->security > AP_PGM)
		return refuse(call, AP_BAD_SECURITY);
	security->type = vcb->security;
	if (vcb->security == AP_NONE)
		return true;

	take_ebcdic(security->user, sizeof(security->user), vcb->user_id, SNA_USER_MAX);
	take_ebcdic(security->password, sizeof(security->password), vcb->pwd, SNA_USER_MAX);
	call->conv->set.same_falls_back = true;
	strcpy(call->conv->caller, tp->user);
	call->conv->has_chosen_caller = true;
	return true;
}

/* Programs give the whole variable, its parameters, or the bytes of a single one. */
static bool choose_pip(struct call *call, const unsigned char *pip, size_t len)
{
	unsigned char *wrapped = NULL;
	unsigned int id;
	int rc;

	if (!len)
		return true;
	if (!pip)
		return refuse(call, AP_INVALID_DATA_SEGMENT);
	id = len < GDS_HEADER_SIZE ? 0 : get_pair(pip + sizeof(AP_UINT16));
	if (id == GDS_PIP) {
		if (get_pair(pip) != len)
			return refuse(call, AP_PIP_LEN_INCORRECT);
		pip += GDS_HEADER_SIZE;
		len -= GDS_HEADER_SIZE;
	} else if (id != GDS_PIP_PARAMETER) {
		wrapped = malloc(GDS_HEADER_SIZE + len);
		if (!wrapped)
			return succeeds(call, SNA_RC_PRODUCT_ERROR);
		put_gds_header(wrapped, GDS_PIP_PARAMETER, len);
		memcpy(wrapped + GDS_HEADER_SIZE, pip, len);
		len += GDS_HEADER_SIZE;
	}
	rc = core_set_option(call->conv, SNA_PIP, wrapped ?: pip, len);
	free(wrapped);
	call->checks.parameter = AP_PIP_LEN_INCORRECT;
	return succeeds(call, rc);
}

static bool choose_kind(struct call *call, int type, int sync_level)
{
	if (type > AP_MAPPED)
		return refuse(call, AP_BAD_CONV_TYPE);
	if (sync_level > AP_SYNCPT)
		return refuse(call, AP_BAD_SYNC_LEVEL);
	call->conv->set.conversation_type = type;
	call->conv->set.sync_level = sync_level;
	return set_option(call, SNA_CONV_TYPE, type) &&
	       set_option(call, SNA_SYNC_LEVEL, sync_level);
}

static void abend_on_failure(struct call *call)
{
	if (call->primary && call->conv)
		abend(call->conv);
}

/* The TP is looked for once the conversation is there, so that TP_ENDED cannot miss both. */
static void attach(struct call *call, int type, int sync_level, step_fn *then)
{
	struct allocate *vcb = call->vcb;
	struct tp tp;

	vcb->sense_data = 0;
	if (open_conversation(call, false) && find_tp(call, &tp) &&
	    choose_kind(call, type, sync_level) && choose_session(call, vcb) &&
	    choose_duplex(call, vcb) && choose_manager(call, &tp) &&
	    choose_partner(call, vcb) && choose_security(call, vcb, &tp) &&
	    choose_pip(call, vcb->pip_dptr, vcb->pip_dlen)) {
		strcpy(call->conv->set.lu, tp.lu);
		call->checks.parameter = AP_UNKNOWN_PARTNER_MODE;
		plan(call, (struct core_op){ .kind = CORE_ALLOCATE }, then);
	}
	abend_on_failure(call);
}

static bool is_attached(struct call *call)
{
	struct allocate *vcb = call->vcb;

	if (call->primary == AP_ALLOCATION_ERROR)
		vcb->sense_data = APPC_FLIPL(call->op.result.sense);
	else if (call->op.has_bad_user)
		refuse(call, AP_BAD_SECURITY);
	else if (call->op.error == EADDRNOTAVAIL)
		refuse(call, AP_BAD_LU_ALIAS);
	else if (call->op.error == ENAMETOOLONG)
		refuse(call, AP_BAD_PARTNER_LU_ALIAS);
	else if (call->op.error == EACCES)
		refuse(call, AP_UNDEFINED_TP_NAME);
	vcb->conv_group_id = 0;
	explicit_bzero(call->conv->set.security.password, SNA_USER_MAX);
	abend_on_failure(call);
	return !call->primary;
}

static void allocated(struct call *call)
{
	struct allocate *vcb = call->vcb;

	if (is_attached(call))
		vcb->conv_id = call->conv_id;
}

void allocate(struct call *call)
{
	struct allocate *vcb = call->vcb;

	vcb->conv_id = 0;
	attach(call, call->mapped ? AP_MAPPED : vcb->conv_type, vcb->sync_level, allocated);
}

static void send_and_end(struct call *call)
{
	const struct send_conversation *vcb = call->vcb;

	if (!is_attached(call))
		return;
	call->checks = (struct checks){ AP_BAD_LL, AP_SEND_DATA_NOT_LL_BDY };
	plan(call, (struct core_op){
		.kind = CORE_VERB, .data = vcb->dptr, .size = vcb->dlen,
		.verb = { SNA_VERB_DEALLOCATE, SNA_DEALLOC_FLUSH, SNA_VERB_F_DATA },
	}, abend_on_failure);
}

void send_conversation(struct call *call)
{
	attach(call, call->mapped, AP_NONE, send_and_end);
}

/* A basic program gets the whole variable, and a mapped one its contents. */
static bool collect_pip(struct call *call)
{
	struct conversation *conv = call->conv;
	size_t header = conv->set.conversation_type == SNA_CONV_BASIC ? GDS_HEADER_SIZE : 0;
	struct extras *extras;
	socklen_t len = 0;

	core_get_option(conv, SNA_PIP, NULL, &len);
	if (!len)
		return true;
	extras = realloc(conv->appc, sizeof(*extras) + header + len);
	if (!extras)
		return succeeds(call, SNA_RC_PRODUCT_ERROR);
	conv->appc = extras;
	if (header)
		put_gds_header(extras->pip, GDS_PIP, len);
	extras->pip_len = header + len;
	return succeeds(call, core_get_option(conv, SNA_PIP, extras->pip + header, &len));
}

static void describe_attach(struct receive_allocate *vcb, const struct conversation *conv)
{
	const struct characteristics *set = &conv->set;
	const struct extras *extras = conv->appc;

	give_tp_id(vcb->tp_id, conv->tp);
	vcb->conv_id = conv->handle;
	give_tp_name(vcb->tp_name, &set->partner);
	vcb->sync_level = set->sync_level;
	vcb->conv_type = set->conversation_type;
	give_ebcdic(vcb->user_id, sizeof(vcb->user_id), verified_user(conv));
	give_ebcdic(vcb->password, sizeof(vcb->password), "");
	give_alias(vcb->lu_alias, set->lu);
	give_alias(vcb->plu_alias, set->partner.ssna_lu);
	give_ebcdic(vcb->mode_name, sizeof(vcb->mode_name), set->partner.ssna_mode);
	give_ebcdic(vcb->fqplu_name, sizeof(vcb->fqplu_name), set->partner.ssna_lu);
	vcb->conv_group_id = 0;
	vcb->pip_incoming = extras->pip_len ? AP_YES : AP_NO;
	vcb->duplex_type = is_duplex(conv);
}

/* A TP that runs its own sync points works in the unit that the Attach names. */
static bool join_unit(struct call *call, struct tp *tp)
{
	struct conversation *conv = call->conv;

	tp->manages = conv->set.ps_headers;
	conv->set.ps_headers &= conv->set.sync_level == SNA_SYNC_SYNCPT;
	if (!conv->set.ps_headers)
		return true;
	give_luwid(tp->luwid, unit_of(conv).luwid);
	return set_option(call, SNA_PS_HEADERS, true);
}

static void accepted(struct call *call)
{
	struct conversation *conv = call->conv;
	struct tp tp = {};

	if (call->op.error == EADDRINUSE)
		fail(call, AP_STATE_CHECK, AP_INVALID_PROCESS);
	else if (call->op.error == EACCES)
		refuse(call, AP_UNDEFINED_TP_NAME);
	if (!call->primary && collect_pip(call) && join_unit(call, &tp)) {
		strcpy(tp.lu, conv->set.lu);
		strcpy(tp.user, verified_user(conv));
		give_tp_name(tp.name, &conv->set.partner);
		if (add_tp(call, &tp))
			describe_attach(call->vcb, conv);
	}
	abend_on_failure(call);
}

/* A blank name means whatever the process already listens on, or was started for. */
void receive_allocate(struct call *call)
{
	const struct receive_allocate *vcb = call->vcb;
	struct sockaddr_sna *name;

	call->tp = core_new_tp();
	if (!open_conversation(call, true))
		return abend_on_failure(call);
	call->conv->set.ps_headers = vcb->syncpoint_rqd == AP_YES;
	name = &call->conv->set.partner;
	take_tp_name(name, vcb->tp_name);
	call->checks = (struct checks){ AP_UNDEFINED_TP_NAME, AP_ALLOCATE_NOT_PENDING };
	plan(call, (struct core_op){
		.kind = CORE_ACCEPT, .name = *name->ssna_tp || name->ssna_tp_len ? name : NULL,
	}, accepted);
}
