// SPDX-License-Identifier: GPL-2.0
#include <linux/kernel.h>

#include "bind.h"
#include "buffer.h"
#include "export.h"
#include "header.h"
#include "recalled.h"
#include "sense.h"

/* Offsets in the fixed part */
enum {
	BIND_CODE, BIND_FORMAT, BIND_FM_PROFILE, BIND_TS_PROFILE,
	BIND_PLU_RULES, BIND_SLU_RULES, BIND_COMMON_RULES, BIND_DIRECTION,
	BIND_SLU_SEND_WINDOW, BIND_SLU_RECEIVE_WINDOW,
	BIND_SLU_RU_SIZE, BIND_PLU_RU_SIZE,
	BIND_PLU_SEND_WINDOW, BIND_PLU_RECEIVE_WINDOW,
	BIND_LU_TYPE, BIND_LU_LEVEL,
	BIND_SECURITY = 23, BIND_SYNC_LEVEL, BIND_OPTIONS, BIND_CRYPTOGRAPHY,
	BIND_FIXED_LEN
};

#define NO_SEGMENTS	0x80
#define PLU_WINS	0x10
#define WINDOW		0x3f
#define STAGES		0x80	/* two from the SLU, but one from the PLU */
#define ADAPTIVE	0x80
#define SECURITY	0x10
#define SUBSTITUTES	0x04
#define VOUCHING	0x02
#define RESTARTER	0x0c
#define PARALLEL	0x02
#define CNOS		0x01

#define INSTANCE_OFFERS_PCID	0x01
#define INSTANCE_IS_PCID	0x02
#define PCID_FORMAT		0xc0000000

#define KEY_MODE	0x02
#define KEY_INSTANCE	0x03
#define KEY_PLU		0x04
#define KEY_SLU		0x05
#define KEY_CHALLENGE	0x11
#define KEY_PROOF	0x12
#define KEY_NONCE	0x13

static const u8 fixed_part[BIND_FIXED_LEN] = {
	[BIND_CODE]		= SNA_RU_BIND,
	[BIND_FM_PROFILE]	= 0x13,
	[BIND_TS_PROFILE]	= 0x07,
	[BIND_PLU_RULES]	= 0xb0,	/* chains of many RUs, any response */
	[BIND_SLU_RULES]	= 0xb0,
	[BIND_COMMON_RULES]	= 0x50,	/* FM headers, conditional end */
	[BIND_DIRECTION]	= 0xa1,	/* half duplex, and the PLU sends first */
	[BIND_LU_TYPE]		= 0x06,
	[BIND_LU_LEVEL]		= 0x02,
};

static const char * const field_names[BIND_FIXED_LEN] = {
	[BIND_CODE]			= "request code",
	[BIND_FORMAT]			= "format and negotiability",
	[BIND_FM_PROFILE]		= "FM profile",
	[BIND_TS_PROFILE]		= "TS profile",
	[BIND_PLU_RULES]		= "PLU's protocols",
	[BIND_SLU_RULES]		= "SLU's protocols",
	[BIND_COMMON_RULES]		= "segmenting and brackets",
	[BIND_DIRECTION]		= "duplex and contention winner",
	[BIND_SLU_SEND_WINDOW]		= "SLU's send window",
	[BIND_SLU_RECEIVE_WINDOW]	= "SLU's receive window",
	[BIND_SLU_RU_SIZE]		= "SLU's RU size",
	[BIND_PLU_RU_SIZE]		= "PLU's RU size",
	[BIND_PLU_SEND_WINDOW]		= "PLU's send window",
	[BIND_PLU_RECEIVE_WINDOW]	= "PLU's receive window",
	[BIND_LU_TYPE]			= "LU type",
	[BIND_LU_LEVEL]			= "LU level",
	[BIND_SECURITY]			= "conversation security",
	[BIND_SYNC_LEVEL]		= "sync level and parallel sessions",
	[BIND_OPTIONS]			= "limited resource and compression",
	[BIND_CRYPTOGRAPHY]		= "cryptography",
};

/* The bytes that leave nothing to negotiate */
static const u8 must_match[] = {
	BIND_CODE, BIND_FORMAT, BIND_FM_PROFILE, BIND_TS_PROFILE,
	BIND_LU_TYPE, BIND_LU_LEVEL, BIND_CRYPTOGRAPHY,
};

/* The byte mn stands for m * 2^n, where m is at least 8. */
static u8 ru_size_encode(u32 size)
{
	u8 exponent = 0;

	while (size >> exponent > 0xf)
		exponent++;
	return size >> exponent << 4 | exponent;
}

static u32 ru_size_decode(u8 byte)
{
	return byte & 0x80 ? (u32)(byte >> 4) << (byte & 0xf) : 0;
}

/* The largest RU size up to @size that a BIND can state */
u32 sna_ru_size_floor(u32 size)
{
	return ru_size_decode(ru_size_encode(size));
}

void sna_bind_set_instance(struct sna_bind *bind, u32 number)
{
	struct sna_out out = sna_out_init(bind->instance, sizeof(bind->instance));

	sna_out_uint(&out, 0, 4);
	sna_out_uint(&out, number, 4);
	bind->instance_len = out.len;
}

static void put_subfield(struct sna_out *out, u8 key, const u8 *value, u8 len)
{
	sna_out_uint(out, len + 1, 1);
	sna_out_uint(out, key, 1);
	sna_out_bytes(out, value, len);
}

/* A random value has a reserved byte before it. */
static void put_block(struct sna_out *out, u8 key, const struct sna_block *block)
{
	size_t reserved = key != KEY_PROOF;

	if (!block->present)
		return;
	sna_out_uint(out, 1 + reserved + SNA_BLOCK_LEN, 1);
	sna_out_uint(out, key, 1);
	sna_out_uint(out, 0, reserved);
	sna_out_bytes(out, block->bytes, SNA_BLOCK_LEN);
}

void sna_pcid_make(struct sna_pcid *pcid, u64 unique, const struct sna_name *node)
{
	struct sna_out out = sna_out_init(pcid->bytes, sizeof(pcid->bytes));

	sna_out_uint(&out, PCID_FORMAT | unique >> 32, 4);
	sna_out_uint(&out, unique, 4);
	sna_out_field(&out, node->bytes, node->len);
	pcid->len = out.len;
}
EXPORT_SYMBOL_GPL(sna_pcid_make);

static void put_pcid(struct sna_out *out, const struct sna_pcid *pcid)
{
	if (!pcid->len)
		return;
	sna_out_uint(out, SNA_VECTOR_PCID, 1);
	sna_out_field(out, pcid->bytes, pcid->len);
}

static void put_fixed_part(u8 *buf, const struct sna_bind *bind)
{
	const struct sna_bind_flow *plu = &bind->from_plu, *slu = &bind->from_slu;

	buf[BIND_COMMON_RULES] |= bind->no_segments ? NO_SEGMENTS : 0;
	buf[BIND_DIRECTION] |= (bind->plu_wins ? PLU_WINS : 0) |
			       (bind->pcid.len ? SNA_BIND_HAS_VECTORS : 0);
	buf[BIND_SLU_SEND_WINDOW] = (slu->two_stages ? STAGES : 0) | slu->window;
	buf[BIND_SLU_RECEIVE_WINDOW] = (bind->adaptive ? ADAPTIVE : 0) | plu->window;
	buf[BIND_SLU_RU_SIZE] = ru_size_encode(slu->ru_size);
	buf[BIND_PLU_RU_SIZE] = ru_size_encode(plu->ru_size);
	buf[BIND_PLU_SEND_WINDOW] = (plu->two_stages ? 0 : STAGES) | plu->window;
	buf[BIND_PLU_RECEIVE_WINDOW] = slu->window;
	buf[BIND_SECURITY] = (bind->accepts.security ? SECURITY : 0) |
			     (bind->accepts.vouching ? VOUCHING : 0);
	buf[BIND_SYNC_LEVEL] = (bind->syncpt ? SNA_BIND_SYNC_SYNCPT : SNA_BIND_SYNC_CONFIRM) |
			       bind->restarter | (bind->parallel ? PARALLEL | CNOS : 0);
	if (bind->duplex)
		buf[BIND_DIRECTION] &= ~SNA_BIND_DUPLEX_MASK;
}

static void put_user_data(struct sna_out *out, const struct sna_bind *bind, bool response)
{
	const struct sna_name *sender = response ? &bind->slu : &bind->plu;
	static const u8 is_pcid = INSTANCE_IS_PCID;
	size_t start = out->len;
	u8 mode[SNA_MODE_MAX];

	sna_out_uint(out, 0, 2);		/* its length, and "subfields follow" */
	/* Some partners refuse an empty name for the blank mode. */
	sna_mode_pad(mode, &bind->mode);
	put_subfield(out, KEY_MODE, mode, bind->mode.len ?: sizeof(mode));
	if (response && bind->instance[0] == INSTANCE_OFFERS_PCID && bind->pcid.len)
		put_subfield(out, KEY_INSTANCE, &is_pcid, sizeof(is_pcid));
	else if (bind->instance_len)
		put_subfield(out, KEY_INSTANCE, bind->instance, bind->instance_len);
	put_subfield(out, response ? KEY_SLU : KEY_PLU, sender->bytes, sender->len);
	put_block(out, KEY_CHALLENGE, &bind->challenge);
	put_block(out, KEY_PROOF, &bind->proof);
	put_block(out, KEY_NONCE, &bind->nonce);
	out->start[start] = out->len - start - 1;
}

size_t sna_bind_encode(u8 *buf, const struct sna_bind *bind, bool response)
{
	struct sna_out out = sna_out_init(buf, SNA_BIND_MAX);

	sna_out_bytes(&out, fixed_part, sizeof(fixed_part));
	put_fixed_part(buf, bind);
	sna_out_field(&out, bind->plu.bytes, response ? 0 : bind->plu.len);
	put_user_data(&out, bind, response);
	sna_out_uint(&out, 0, 1);		/* no request correlator */
	sna_out_field(&out, bind->slu.bytes, response ? 0 : bind->slu.len);
	put_pcid(&out, &bind->pcid);
	return out.len;
}

/* An empty name leaves one that was found elsewhere. */
static bool get_name(struct sna_name *name, struct sna_in value)
{
	return !value.left || sna_name_decode(name, value.next, value.left);
}

/* With or without its reserved byte */
static bool get_block(struct sna_block *block, struct sna_in value)
{
	if (value.left == 1 + SNA_BLOCK_LEN)
		sna_in_take(&value, 1);
	block->present = value.left == SNA_BLOCK_LEN;
	if (block->present)
		memcpy(block->bytes, value.next, SNA_BLOCK_LEN);
	return block->present;
}

static bool get_subfield(struct sna_bind *bind, struct sna_in field)
{
	switch (sna_in_uint(&field, 1)) {
	case KEY_MODE:
		return get_name(&bind->mode, field) && bind->mode.len <= SNA_MODE_MAX;
	case KEY_INSTANCE:
		bind->instance_len = min(field.left, sizeof(bind->instance));
		memcpy(bind->instance, field.next, bind->instance_len);
		return true;
	case KEY_PLU:
		return get_name(&bind->plu, field);
	case KEY_SLU:
		return get_name(&bind->slu, field);
	case KEY_CHALLENGE:
		return get_block(&bind->challenge, field);
	case KEY_PROOF:
		return get_block(&bind->proof, field);
	case KEY_NONCE:
		get_block(&bind->nonce, field);
		return true;
	default:
		return !field.overrun;
	}
}

static bool get_user_data(struct sna_bind *bind, struct sna_in data)
{
	if (!data.left || sna_in_uint(&data, 1))
		return true;
	while (data.left)
		if (!get_subfield(bind, sna_in_field(&data)))
			return false;
	return !data.overrun;
}

static bool get_vector(struct sna_bind *bind, struct sna_in *in)
{
	u8 key = sna_in_uint(in, 1);
	struct sna_in value = sna_in_field(in);

	if (key == SNA_VECTOR_ADDRESS && value.left == sizeof(bind->address))
		bind->address = sna_in_u64(&value);
	if (key != SNA_VECTOR_PCID)
		return !in->overrun;
	if (in->overrun || value.left > sizeof(bind->pcid.bytes))
		return false;
	bind->pcid.len = value.left;
	memcpy(bind->pcid.bytes, value.next, value.left);
	return true;
}

/* With two stages of pacing the LUs' windows differ, so each reads its own. */
static void get_fixed_part(struct sna_bind *bind, const u8 *ru, bool for_plu)
{
	bind->no_segments = ru[BIND_COMMON_RULES] & NO_SEGMENTS;
	bind->plu_wins = ru[BIND_DIRECTION] & PLU_WINS;
	bind->adaptive = ru[BIND_SLU_RECEIVE_WINDOW] & ADAPTIVE;
	bind->parallel = ru[BIND_SYNC_LEVEL] & PARALLEL;
	bind->syncpt = (ru[BIND_SYNC_LEVEL] & SNA_BIND_SYNC_MASK) == SNA_BIND_SYNC_SYNCPT;
	bind->duplex = !(ru[BIND_DIRECTION] & SNA_BIND_DUPLEX_MASK);
	bind->restarter = ru[BIND_SYNC_LEVEL] & RESTARTER;
	bind->accepts = (struct sna_accepts){
		.security = ru[BIND_SECURITY] & SECURITY,
		.vouching = ru[BIND_SECURITY] & VOUCHING,
		.substitutes = ru[BIND_SECURITY] & SUBSTITUTES,
	};
	bind->from_plu = (struct sna_bind_flow){
		.ru_size = ru_size_decode(ru[BIND_PLU_RU_SIZE]),
		.window = ru[for_plu ? BIND_PLU_SEND_WINDOW : BIND_SLU_RECEIVE_WINDOW] & WINDOW,
		.two_stages = !(ru[BIND_PLU_SEND_WINDOW] & STAGES),
	};
	bind->from_slu = (struct sna_bind_flow){
		.ru_size = ru_size_decode(ru[BIND_SLU_RU_SIZE]),
		.window = ru[for_plu ? BIND_PLU_RECEIVE_WINDOW : BIND_SLU_SEND_WINDOW] & WINDOW,
		.two_stages = ru[BIND_SLU_SEND_WINDOW] & STAGES,
	};
}

static u32 fault_at(size_t offset)
{
	return SNA_SENSE_BAD_PARAMETER | offset;
}

/* Decode a BIND or its positive response. Returns a sense code or 0. */
u32 sna_bind_decode(struct sna_bind *bind, const u8 *ru, size_t len, bool response)
{
	struct sna_in in = sna_in_init(ru, len);
	size_t i, at;

	memset(bind, 0, sizeof(*bind));
	sna_in_take(&in, BIND_FIXED_LEN);
	if (in.overrun)
		return SNA_SENSE_RU_LENGTH;
	for (i = 0; i < ARRAY_SIZE(must_match); i++)
		if (ru[must_match[i]] != fixed_part[must_match[i]])
			return fault_at(must_match[i]);

	get_fixed_part(bind, ru, response);
	if (bind->from_slu.ru_size < SNA_RU_MIN)
		return fault_at(BIND_SLU_RU_SIZE);
	if (bind->from_plu.ru_size < SNA_RU_MIN)
		return fault_at(BIND_PLU_RU_SIZE);

	if (!get_name(&bind->plu, sna_in_field(&in)) || in.overrun)
		return fault_at(BIND_FIXED_LEN);
	at = len - in.left;
	if (!get_user_data(bind, sna_in_field(&in)) || in.overrun)
		return fault_at(at);
	sna_in_field(&in);			/* the request correlator */
	at = len - in.left;
	if (!get_name(&bind->slu, sna_in_field(&in)) || in.overrun)
		return fault_at(at);
	while (in.left && (ru[BIND_DIRECTION] & SNA_BIND_HAS_VECTORS)) {
		at = len - in.left;
		if (!get_vector(bind, &in))
			return fault_at(at);
	}
	return 0;
}
EXPORT_SYMBOL_GPL(sna_bind_decode);

/* A response may only lower the RU sizes. Returns a sense code or 0. */
u32 sna_bind_check_response(const struct sna_bind *response, const struct sna_bind *request)
{
	if (response->from_slu.ru_size > request->from_slu.ru_size)
		return fault_at(BIND_SLU_RU_SIZE);
	if (response->from_plu.ru_size > request->from_plu.ru_size)
		return fault_at(BIND_PLU_RU_SIZE);
	return 0;
}

static const char *subfield_at(struct sna_in data, const u8 *byte)
{
	static const char * const names[] = {
		[KEY_MODE] = "mode name", [KEY_INSTANCE] = "session instance",
		[KEY_PLU] = "PLU name", [KEY_SLU] = "SLU name",
	};

	sna_in_take(&data, 1);
	while (data.left && byte >= data.next) {
		struct sna_in subfield = sna_in_field(&data);
		u8 key = sna_in_uint(&subfield, 1);

		if (byte < data.next && key >= KEY_MODE && key <= KEY_SLU)
			return names[key];
	}
	return "user data";
}

/* The field of this BIND image that a sense code points at, or NULL. */
const char *sna_bind_field(const u8 *ru, size_t len, u32 sense)
{
	static const char * const names[] = { "PLU name", NULL, "request correlator", "SLU name" };
	struct sna_in in = sna_in_init(ru, len);
	size_t i, offset = (u16)sense;

	if (sna_sense_code(sense) != SNA_SENSE_BAD_PARAMETER || offset >= len)
		return NULL;
	if (offset < BIND_FIXED_LEN)
		return field_names[offset] ?: "reserved byte";
	sna_in_take(&in, BIND_FIXED_LEN);
	for (i = 0; i < ARRAY_SIZE(names); i++) {
		struct sna_in field = sna_in_field(&in);

		if (ru + offset < in.next)
			return names[i] ?: subfield_at(field, ru + offset);
	}
	return "control vectors";
}

size_t sna_unbind_encode(u8 *buf, const struct sna_unbind *unbind, const struct sna_pcid *pcid)
{
	struct sna_out out = sna_out_init(buf, SNA_UNBIND_MAX);

	sna_out_uint(&out, SNA_RU_UNBIND, 1);
	sna_out_uint(&out, unbind->type, 1);
	sna_out_uint(&out, unbind->sense, SNA_SENSE_LEN);
	put_pcid(&out, pcid);
	return out.len;
}

/* However short it is, an UNBIND ends its session. */
void sna_unbind_decode(struct sna_unbind *unbind, const u8 *ru, size_t len)
{
	struct sna_in in = sna_in_init(ru, len);

	sna_in_take(&in, 1);
	unbind->type = sna_in_uint(&in, 1);
	unbind->sense = sna_in_uint(&in, SNA_SENSE_LEN);
	if (in.overrun)
		unbind->sense = 0;
}

/* The architecture has no such vector, so this key is our own, and is used only on loopback. */
#define VECTOR_LOG_DATA	0xe1

/* What to append to an UNBIND that stands in for an FMH-7 with log data. Returns the length. */
size_t sna_unbind_log_encode(u8 *buf, const u8 *log, size_t len)
{
	struct sna_out out = sna_out_init(buf, SNA_UNBIND_LOG_LEN(len));
	size_t piece;

	for (; len; log += piece, len -= piece) {
		piece = min_t(size_t, len, SNA_UNBIND_LOG_PIECE);
		sna_out_uint(&out, VECTOR_LOG_DATA, 1);
		sna_out_field(&out, log, piece);
	}
	return out.len;
}

/* Collect as much of that from an UNBIND as there is @room for. Returns the length. */
size_t sna_unbind_log_decode(u8 *log, size_t room, const u8 *ru, size_t len)
{
	struct sna_out out = sna_out_init(log, room);
	struct sna_in in = sna_in_init(ru, len);

	/* The request code, the type and the sense code come before the vectors. */
	sna_in_take(&in, 2 + SNA_SENSE_LEN);
	while (in.left && !in.overrun) {
		u8 key = sna_in_uint(&in, 1);
		struct sna_in value = sna_in_field(&in);

		if (key == VECTOR_LOG_DATA && !in.overrun)
			sna_out_bytes(&out, value.next, min(value.left, room - out.len));
	}
	return out.len;
}

/* The return code for the conversation that the session was carrying */
u8 sna_unbind_rc(const struct sna_unbind *unbind)
{
	switch (unbind->type) {
	case SNA_UNBIND_CLEANUP:
		/* It stands in for an FMH-7 that could not be sent. */
		if (sna_sense_ends(unbind->sense))
			return sna_sense_rc(unbind->sense, false);
		return SNA_RC_FAILURE_RETRY;
	case 0x07 ... 0x0b:	/* a route was lost */
	case 0x0e:		/* the LU failed and may recover */
	case 0x11:		/* a gateway cleaned up */
		return SNA_RC_FAILURE_RETRY;
	default:
		return SNA_RC_FAILURE_NO_RETRY;
	}
}
