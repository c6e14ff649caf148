/* SPDX-License-Identifier: GPL-2.0 */
/* BIND, its positive response, and UNBIND. The PLU is the LU that sends the BIND. */
#ifndef SNA_WIRE_BIND_H
#define SNA_WIRE_BIND_H

#include "fmh.h"

#define SNA_BIND_MAX		192
#define SNA_BIND_INSTANCE_LEN	8
#define SNA_RU_MIN		256
#define SNA_RU_MAX		32768
#define SNA_WINDOW_MAX		63

#define SNA_VECTOR_PCID		0x60
#define SNA_VECTOR_ADDRESS	0x62

/* This bit of this byte says that control vectors follow. */
#define SNA_BIND_HAS_VECTORS	0x02
#define SNA_BIND_HAS_VECTORS_AT	7

/* Control vector 60, which makes a BIND extended: a unique ID, and the node that made it */
struct sna_pcid {
	u8 len;
	u8 bytes[8 + 1 + SNA_LU_MAX];
};

/* A random value, or one that was enciphered */
struct sna_block {
	bool present;
	u8 bytes[SNA_BLOCK_LEN];
};

/* What the sender accepts in an Attach */
struct sna_accepts {
	bool security;
	bool vouching;		/* "already verified" */
	bool substitutes;
};

/* One direction of a session */
struct sna_bind_flow {
	u32 ru_size;
	u8 window;		/* requests; 0 is no fixed pacing */
	bool two_stages;	/* a boundary node paces on the way */
};

struct sna_bind {
	struct sna_name plu, slu, mode;
	struct sna_bind_flow from_plu, from_slu;
	u8 instance[SNA_BIND_INSTANCE_LEN];
	u8 instance_len;
	struct sna_pcid pcid;
	u64 address;		/* vector 62, which only a response over RTP has; not encoded */
	struct sna_accepts accepts;
	struct sna_block challenge, proof;	/* LU-LU verification */
	struct sna_block nonce;	/* for password substitutes */
	bool plu_wins;		/* it may begin brackets without asking */
	bool adaptive;		/* pacing */
	bool parallel;		/* sessions, and CNOS */
	bool syncpt;
	bool duplex;
	bool no_segments;	/* the sender cannot receive them */
	u8 restarter;		/* who restarts a single session */
};

#define SNA_UNBIND_MAX		(8 + sizeof(struct sna_pcid))

/* Log data follows an UNBIND in as many control vectors as it needs. */
#define SNA_UNBIND_LOG_PIECE	255
#define SNA_UNBIND_LOG_LEN(len)	((len) + 2 * ((len) / SNA_UNBIND_LOG_PIECE + 1))

enum sna_unbind_type {
	SNA_UNBIND_NORMAL	= 0x01,
	SNA_UNBIND_PARAMETERS	= 0x06,
	SNA_UNBIND_CLEANUP	= 0x0f,
	SNA_UNBIND_PROTOCOL	= 0xfe,
};

struct sna_unbind {
	u8 type;
	u32 sense;
};

u32 sna_ru_size_floor(u32 size);
void sna_bind_set_instance(struct sna_bind *bind, u32 number);
void sna_pcid_make(struct sna_pcid *pcid, u64 unique, const struct sna_name *node);
size_t sna_bind_encode(u8 *buf, const struct sna_bind *bind, bool response);
u32 sna_bind_decode(struct sna_bind *bind, const u8 *ru, size_t len, bool response);
u32 sna_bind_check_response(const struct sna_bind *response, const struct sna_bind *request);
const char *sna_bind_field(const u8 *ru, size_t len, u32 sense);
size_t sna_unbind_encode(u8 *buf, const struct sna_unbind *unbind, const struct sna_pcid *pcid);
void sna_unbind_decode(struct sna_unbind *unbind, const u8 *ru, size_t len);
size_t sna_unbind_log_encode(u8 *buf, const u8 *log, size_t len);
size_t sna_unbind_log_decode(u8 *log, size_t room, const u8 *ru, size_t len);
u8 sna_unbind_rc(const struct sna_unbind *unbind);

#endif
