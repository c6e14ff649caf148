/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The APPC/MVS callable services over AF_SNA. Link with -latb; see atb(3). */
#ifndef SNA_ATBPBC_H
#define SNA_ATBPBC_H

#ifdef __cplusplus
extern "C" {
#endif

/* Return codes of the conversation services */
#define ATB_OK					0
#define ATB_ALLOCATE_FAILURE_NO_RETRY		1
#define ATB_ALLOCATE_FAILURE_RETRY		2
#define ATB_CONVERSATION_TYPE_MISMATCH		3
#define ATB_PIP_NOT_SPECIFIED_CORRECTLY		5
#define ATB_SECURITY_NOT_VALID			6
#define ATB_SYNC_LVL_NOT_SUPPORTED_LU		7
#define ATB_SYNC_LVL_NOT_SUPPORTED_PGM		8
#define ATB_TPN_NOT_RECOGNIZED			9
#define ATB_TP_NOT_AVAILABLE_NO_RETRY		10
#define ATB_TP_NOT_AVAILABLE_RETRY		11
#define ATB_DEALLOCATED_ABEND			17
#define ATB_DEALLOCATED_NORMAL			18
#define ATB_PARAMETER_ERROR			19
#define ATB_PRODUCT_SPECIFIC_ERROR		20
#define ATB_PROGRAM_ERROR_NO_TRUNC		21
#define ATB_PROGRAM_ERROR_PURGING		22
#define ATB_PROGRAM_ERROR_TRUNC			23
#define ATB_PROGRAM_PARAMETER_CHECK		24
#define ATB_PROGRAM_STATE_CHECK			25
#define ATB_RESOURCE_FAILURE_NO_RETRY		26
#define ATB_RESOURCE_FAILURE_RETRY		27
#define ATB_UNSUCCESSFUL			28
#define ATB_DEALLOCATED_ABEND_SVC		30
#define ATB_DEALLOCATED_ABEND_TIMER		31
#define ATB_SVC_ERROR_NO_TRUNC			32
#define ATB_SVC_ERROR_PURGING			33
#define ATB_SVC_ERROR_TRUNC			34
#define ATB_SECURITY_NOT_SUPPORTED		46	/* CPI-C's; z/OS has no such code */

/* Those of sync point */
#define ATB_TAKE_BACKOUT			100
#define ATB_DEALLOCATED_ABEND_BO		130
#define ATB_DEALLOCATED_ABEND_SVC_BO		131
#define ATB_DEALLOCATED_ABEND_TIMER_BO		132
#define ATB_RESOURCE_FAIL_NO_RETRY_BO		133
#define ATB_RESOURCE_FAILURE_RETRY_BO		134
#define ATB_DEALLOCATED_NORMAL_BO		135

/* conversation_state */
#define ATB_INITIALIZE_STATE			2
#define ATB_SEND_STATE				3
#define ATB_RECEIVE_STATE			4
#define ATB_SEND_PENDING_STATE			5
#define ATB_CONFIRM_STATE			6
#define ATB_CONFIRM_SEND_STATE			7
#define ATB_CONFIRM_DEALLOCATE_STATE		8
#define ATB_DEFER_RECEIVE_STATE			9
#define ATB_DEFER_DEALLOCATE_STATE		10
#define ATB_SYNC_POINT_STATE			11
#define ATB_SYNC_POINT_SEND_STATE		12
#define ATB_SYNC_POINT_DEALLOCATE_STATE		13

/* conversation_type */
#define ATB_BASIC_CONVERSATION			0
#define ATB_MAPPED_CONVERSATION			1

/* data_received */
#define ATB_NO_DATA_RECEIVED			0
#define ATB_DATA_RECEIVED			1
#define ATB_COMPLETE_DATA_RECEIVED		2
#define ATB_INCOMPLETE_DATA_RECEIVED		3

/* deallocate_type */
#define ATB_DEALLOCATE_SYNC_LEVEL		0
#define ATB_DEALLOCATE_FLUSH			1
#define ATB_DEALLOCATE_CONFIRM			2
#define ATB_DEALLOCATE_ABEND			3

/* error_direction */
#define ATB_RECEIVE_ERROR			0
#define ATB_SEND_ERROR				1

/* fill */
#define ATB_FILL_LL				0
#define ATB_FILL_BUFFER				1

/* locks */
#define ATB_LOCKS_SHORT				100
#define ATB_LOCKS_LONG				101

/* notify_type */
#define ATB_NOTIFY_TYPE_NONE			0
#define ATB_NOTIFY_TYPE_ECB			1

/* prepare_to_receive_type */
#define ATB_PREP_TO_RECEIVE_SYNC_LEVEL		0
#define ATB_PREP_TO_RECEIVE_FLUSH		1
#define ATB_PREP_TO_RECEIVE_CONFIRM		2

/* request_to_send_received */
#define ATB_REQ_TO_SEND_NOT_RECEIVED		0
#define ATB_REQ_TO_SEND_RECEIVED		1

/* return_control */
#define ATB_WHEN_SESSION_ALLOCATED		0
#define ATB_IMMEDIATE				1
#define ATB_WHEN_CONWINNER_ALLOCATED		100

/* security_type */
#define ATB_SECURITY_NONE			100
#define ATB_SECURITY_SAME			101
#define ATB_SECURITY_PROGRAM			102

/* send_type */
#define ATB_BUFFER_DATA				0
#define ATB_SEND_AND_FLUSH			1
#define ATB_SEND_AND_CONFIRM			2
#define ATB_SEND_AND_PREP_TO_RECEIVE		3
#define ATB_SEND_AND_DEALLOCATE			4

/* status_received */
#define ATB_NO_STATUS_RECEIVED			0
#define ATB_SEND_RECEIVED			1
#define ATB_CONFIRM_RECEIVED			2
#define ATB_CONFIRM_SEND_RECEIVED		3
#define ATB_CONFIRM_DEALLOC_RECEIVED		4
#define ATB_TAKE_SYNCPT				5
#define ATB_TAKE_SYNCPT_SEND			6
#define ATB_TAKE_SYNCPT_DEALLOC			7

/* sync_level */
#define ATB_NONE				0
#define ATB_CONFIRM				1
#define ATB_SYNCPT				2

/* Return codes of Error_Extract and the allocate queue services */
#define ATBCTS_OK				0
#define ATBCTS_WARNING				4
#define ATBCTS_PARAMETER_ERROR			8
#define ATBCTS_REQUEST_UNSUCCESSFUL		16
#define ATBCTS_SERVICE_FAILURE			32
#define ATBCTS_APPC_NOT_AVAILABLE		64

/* Their reason codes */
#define ATBCTS_ALREADY_REGISTERED		1
#define ATBCTS_TP_NAME_NOT_SPECIFIED		2
#define ATBCTS_INVAL_TP_NAME			3
#define ATBCTS_INVAL_TP_NAME_LENGTH		4
#define ATBCTS_INVAL_LOCAL_LU			6
#define ATBCTS_SYM_DEST_NAME_UNKNOWN		11
#define ATBCTS_NOT_AUTH_TO_SERVE_TP		14
#define ATBCTS_NOT_AUTH_TO_LOCAL_LU		15
#define ATBCTS_APPC_SERVICE_FAILURE		16
#define ATBCTS_INVAL_ALLOC_QUEUE_TOKEN		17
#define ATBCTS_INVAL_NOTIFY_TYPE		18
#define ATBCTS_INVAL_TIMEOUT_VALUE		19
#define ATBCTS_REQUEST_CANCELLED		20
#define ATBCTS_NO_ALLOC_TO_RECEIVE		21
#define ATBCTS_INVAL_CONVERSATION_ID		22
#define ATBCTS_UNREG_ALL_NO_REGISTERS		36
#define ATBCTS_INVAL_RECEIVE_ALLC_TYPE		38
#define ATBCTS_NO_ERROR_INFO			1000
#define ATBCTS_NOT_SUPPORTED			1001

/* receive_allocate_type */
#define ATBCTS_IMMEDIATE			1
#define ATBCTS_WAIT				2
#define ATBCTS_TIMED				3

/* condition. Those after the first two refuse an Attach, and are for Cleanup_TP. */
#define ATB_CONDITION_NORMAL			0
#define ATB_CONDITION_SYSTEM			1
#define ATB_CONDITION_TP_NO_RETRY		2
#define ATB_CONDITION_TP_RETRY			3
#define ATB_CONDITION_TPN_NOT_RECOGNIZED	4
#define ATB_CONDITION_SECURITY_NOT_VALID	5
#define ATB_CONDITION_SYNC_LEVEL		6
#define ATB_CONDITION_USER_NOT_AUTHORIZED	7

/* Return codes of the clean-up services */
#define ATB_CLEANUP_ACCEPTED			0
#define ATB_CLEANUP_NO_CONVERSATIONS		4
#define ATB_CLEANUP_INVALID_ASCB		8
#define ATB_CLEANUP_ASYNC_FAILED		12
#define ATB_CLEANUP_INVALID_LOG			16
#define ATB_CLEANUP_CANCELLED			20
#define ATB_CLEANUP_NOT_SUPPORTED		32
#define ATB_CLEANUP_NOT_ACTIVE			44
#define ATB_CLEANUP_FAILURE			48

/* An event control block (ECB) is an int. The program clears it before each use. */
#define ATB_ECB_POSTED				0x40000000
#define ATB_ECB_CODE				0x3fffffff

/* What notify_type points to. With ATB_NOTIFY_TYPE_NONE, the first member is enough. */
struct atb_notify {
	int type;
	void *ecb;
};

/*
 * Wait until one of the ECBs is posted, and return its index. A negative timeout
 * is none. On failure it returns -1, with errno ETIMEDOUT or EINVAL.
 */
int atb_wait(void *const *ecbs, int count, int timeout_ms);
void atb_post(void *ecb, int code);

/* Allocate */
void atballc(const int *conversation_type, const void *sym_dest_name, const void *partner_lu_name,
	     const void *mode_name, const int *tp_name_length, const void *tp_name,
	     const int *return_control, const int *sync_level, const int *security_type,
	     const void *user_id, const void *password, const void *profile, const void *user_token,
	     void *conversation_id, const void *notify_type, const void *tp_id, int *return_code);
void atbalc2(const int *conversation_type, const void *sym_dest_name, const void *partner_lu_name,
	     const void *mode_name, const int *tp_name_length, const void *tp_name,
	     const int *return_control, const int *sync_level, const int *security_type,
	     const void *user_id, const void *password, const void *profile, const void *user_token,
	     void *conversation_id, const void *notify_type, const void *tp_id,
	     const void *local_lu_name, int *return_code);
void atbalc5(const int *conversation_type, const void *sym_dest_name, const void *partner_lu_name,
	     const void *mode_name, const int *tp_name_length, const void *tp_name,
	     const int *return_control, const int *sync_level, const int *security_type,
	     const void *user_id, const void *password, const void *profile, const void *user_token,
	     void *conversation_id, const void *notify_type, const void *tp_id,
	     const void *local_lu_name, const int *timeout_minutes, int *return_code);
void atbalc6(const int *conversation_type, const void *sym_dest_name, const void *partner_lu_name,
	     const void *mode_name, const int *tp_name_length, const void *tp_name,
	     const int *return_control, const int *sync_level, const int *security_type,
	     const void *user_id, const void *password, const void *profile, const void *user_token,
	     void *conversation_id, const void *notify_type, const void *tp_id,
	     const void *local_lu_name, const int *timeout_minutes, const int *timeout_seconds,
	     int *return_code);

/* Get_Conversation */
void atbgetc(void *conversation_id, int *conversation_type, void *partner_lu_name, void *mode_name,
	     int *sync_level, void *conversation_correlator, int *return_code);

/* Send_Data */
void atbsend(const void *conversation_id, const int *send_type, const int *length,
	     const int *access_token, const void *buffer, int *request_to_send_received,
	     const void *notify_type, int *return_code);

/* Receive_and_Wait, Receive_Immediate and Post_on_Receipt */
void atbrcvw(const void *conversation_id, const int *fill, int *length, const int *access_token,
	     void *buffer, int *status_received, int *data_received, int *request_to_send_received,
	     const void *notify_type, int *return_code);
void atbrcvi(const void *conversation_id, const int *fill, int *length, const int *access_token,
	     void *buffer, int *status_received, int *data_received, int *request_to_send_received,
	     int *return_code);
void atbpor2(const void *conversation_id, const void *ecb_address, int *return_code);

/* Flush, Confirm, Confirmed and Request_to_Send */
void atbflus(const void *conversation_id, const void *notify_type, int *return_code);
void atbcfm(const void *conversation_id, int *request_to_send_received, const void *notify_type,
	    int *return_code);
void atbcfmd(const void *conversation_id, const void *notify_type, int *return_code);
void atbrts(const void *conversation_id, const void *notify_type, int *return_code);

/* Prepare_to_Receive, Send_Error and Deallocate */
void atbptr(const void *conversation_id, const int *prepare_to_receive_type, const int *locks,
	    const void *notify_type, int *return_code);
void atbserr(const void *conversation_id, int *request_to_send_received, const void *notify_type,
	     const int *error_direction, int *return_code);
void atbdeal(const void *conversation_id, const int *deallocate_type, const void *notify_type,
	     int *return_code);

/* Get_Attributes, Get_Type and Get_TP_Properties */
void atbgta2(const void *conversation_id, void *partner_lu_name, void *mode_name, int *sync_level,
	     void *conversation_correlator, void *luw_id, int *tp_name_length, void *tp_name,
	     void *local_lu_name, int *conversation_type, void *user_id, void *profile,
	     void *user_token, int *conversation_state, int *return_code);
void atbgta6(const void *conversation_id, void *partner_lu_name, void *mode_name, int *sync_level,
	     void *conversation_correlator, void *luw_id, int *tp_name_length, void *tp_name,
	     void *local_lu_name, int *conversation_type, void *user_id, void *profile,
	     void *user_token, int *conversation_state, int *total_timeout, int *return_code);
void atbgett(const void *conversation_id, int *conversation_type, int *return_code);
void atbgetp(int *tp_name_length, void *tp_name, void *qualified_lu_name, void *user_id,
	     void *profile, void *luw_id, int *return_code);

/* Set_Timeout_Value */
void atbsto5(const void *conversation_id, const int *timeout_minutes, int *return_code);
void atbsto6(const void *conversation_id, const int *timeout_minutes, const int *timeout_seconds,
	     int *return_code);

/* Error_Extract */
void atbees3(const void *conversation_id, void *service_name, int *service_reason_code,
	     int *message_length, void *message, int *product_set_id_length, void *product_set_id,
	     int *error_log_length, void *error_log, int *reason_code, int *return_code);

/* Register_For_Allocates, Receive_Allocate and Unregister_For_Allocates */
void atbrfa2(const void *notify_type, const void *sym_dest_name, const int *tp_name_length,
	     const void *tp_name, const void *local_lu_name, const void *partner_lu_name,
	     const void *user_id, const void *profile, void *queue_token, int *reason_code,
	     int *return_code);
void atbral2(const void *notify_type, const void *queue_token, const int *receive_allocate_type,
	     const int *timeout_seconds, void *conversation_id, int *conversation_type,
	     void *partner_lu_name, void *mode_name, int *sync_level, void *user_id, void *profile,
	     int *reason_code, int *return_code);
void atbura2(const void *notify_type, const void *queue_token, int *reason_code, int *return_code);

/* Query_Allocate_Queue, which answers ATBCTS_NOT_SUPPORTED */
void atbqaq2(const void *notify_type, const void *queue_token, int *tp_name_length, void *tp_name,
	     void *local_lu_name, int *queue_size, int *oldest_age, void *last_issued,
	     void *last_returned, int *reason_code, int *return_code);

/* Cleanup_Address_Space. A process ID takes the place of the ASCB's address. */
void atbcas1(const int *ascb_ptr, const int *condition, const void *notify_type, int *return_code);
void atbcmas(const int *ascb_ptr, const int *condition, int *return_code);

/* Cleanup_TP */
void atbcmtp(const void *tp_id, const int *condition, int *return_code);
void atbcmctu(const void *tp_id, const int *condition, int *return_code);
void atbctp1(const void *tp_id, const int *condition, const void *notify_type, int *return_code);
void atbcuc1(const void *tp_id, const int *condition, const void *notify_type, int *return_code);
void atbctp3(const void *tp_id, const int *condition, const void *notify_type,
	     const int *error_log_length, const void *error_log, int *return_code);

/* Wherever an int stands above, a call may pass a long. */
#include "atbsized.h"

#ifdef __cplusplus
}
#endif

#endif
