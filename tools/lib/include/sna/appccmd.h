/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* VTAM's APPCCMD CONTROL=DEALLOC, QUALIFY=ABNDTIME in C. Link with -latb; see appccmd(3). */
#ifndef SNA_APPCCMD_H
#define SNA_APPCCMD_H

#ifdef __cplusplus
extern "C" {
#endif

/* optcd */
#define APPCCMD_SYN				0
#define APPCCMD_ASY_ECB				1
#define APPCCMD_ASY_EXIT			2

/* rcpri */
#define APPCCMD_OK				0x0000
#define APPCCMD_PARAMETER_ERROR			0x002c
#define APPCCMD_STATE_ERROR			0x0050
#define APPCCMD_RESOURCE_SHORTAGE		0x0070
#define APPCCMD_VTAM_INACTIVE			0x0078
#define APPCCMD_REQUEST_ABORTED			0x007c
#define APPCCMD_CANCELLED			0x0088	/* for the call that it cancels */
#define APPCCMD_NOT_APPC_CAPABLE		0x0090
#define APPCCMD_SHORTAGE_WHILE_SENDING		0x0098
#define APPCCMD_ENVIRONMENT_ERROR		0x00a8

/* rcsec, with APPCCMD_PARAMETER_ERROR */
#define APPCCMD_INVALID_CONVERSATION_ID		0x0002
#define APPCCMD_INCOMPLETE_GDS_VARIABLE		0x000b
#define APPCCMD_ZERO_EXIT_FIELD			0x000c
#define APPCCMD_ZERO_ECB_FIELD			0x000d
#define APPCCMD_INVALID_FOR_ADDRESS_SPACE	0x000e
#define APPCCMD_CONTROL_BLOCK_INVALID		0x000f
#define APPCCMD_INVALID_DATA_ADDRESS_OR_LENGTH	0x0010
#define APPCCMD_PREVIOUS_OUTSTANDING		0x0011
#define APPCCMD_ISSUED_FOR_NON_APPC		0x001f
#define APPCCMD_REJECTED_RETRY			0x0021
#define APPCCMD_UNEXPECTED_VECTOR		0x0032

/* constate, in half duplex */
#define APPCCMD_RESET				0x00
#define APPCCMD_SEND				0x01
#define APPCCMD_RECEIVE				0x02
#define APPCCMD_RECEIVE_CONFIRM			0x03
#define APPCCMD_RECEIVE_CONFIRM_SEND		0x04
#define APPCCMD_RECEIVE_CONFIRM_DEALLOCATE	0x05
#define APPCCMD_PENDING_DEALLOCATE		0x06
#define APPCCMD_PENDING_END_CONVERSATION_LOG	0x07
#define APPCCMD_END_CONVERSATION		0x08
#define APPCCMD_PENDING_SEND			0x09
#define APPCCMD_PENDING_RECEIVE_LOG		0x0a
#define APPCCMD_PENDING_ALLOCATE		0xff

/* constate, in full duplex */
#define APPCCMD_FDX_RESET			0x80
#define APPCCMD_SEND_RECEIVE			0x81
#define APPCCMD_SEND_ONLY			0x82
#define APPCCMD_RECEIVE_ONLY			0x83
#define APPCCMD_PENDING_SEND_RECEIVE_LOG	0x84
#define APPCCMD_PENDING_RECEIVE_ONLY_LOG	0x85
#define APPCCMD_PENDING_RESET_LOG		0x86

/* The request parameter list with its extension. Clear it first. */
struct appccmd_rpl {
	unsigned char conversation_id[8];	/* CPI-C's or APPC/MVS's */
	unsigned int convid;			/* or, if this is not 0, APPC's conv_id */
	unsigned int optcd;
	const void *area;			/* a whole error log GDS variable */
	unsigned int reclen;			/* its length, or 0 for none */
	void *ecb;
	void (*exit)(struct appccmd_rpl *rpl);
	void *userfld;				/* the program's own */

	/* Results */
	unsigned short rcpri;
	unsigned short rcsec;
	unsigned char constate;
	unsigned char expdrcv;			/* expedited data waits */
	unsigned short expdlen;

	unsigned int reserved[8];		/* must be 0 */
};

/* Returns rcpri. */
int appccmd_abndtime(struct appccmd_rpl *rpl);

#ifdef __cplusplus
}
#endif

#endif
