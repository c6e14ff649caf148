// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Every call of libcpic. Each has an entry point under its lower-case and its upper-case
 * name, and one for programs whose CM_INT32 is long. call.h explains the signatures.
 */
#include "call.h"

#define LIST_1(type)	type a1
#define LIST_2(type)	LIST_1(type), type a2
#define LIST_3(type)	LIST_2(type), type a3
#define LIST_4(type)	LIST_3(type), type a4
#define LIST_5(type)	LIST_4(type), type a5
#define LIST_6(type)	LIST_5(type), type a6
#define LIST_7(type)	LIST_6(type), type a7
#define LIST_8(type)	LIST_7(type), type a8
#define LIST_9(type)	LIST_8(type), type a9
#define LIST_10(type)	LIST_9(type), type a10

#define ENTRY_POINT(symbol, type, count, integer, by_cobol_name)			\
	int symbol(LIST_##count(void *))						\
	{										\
		return dispatch(&(type), (void *[]){ LIST_##count() }, sizeof(integer),	\
				by_cobol_name);						\
	}

#define EXTENSION(name, upper, id, count, signature, ...)				\
	static const struct call_type type_of_##name = { id, signature, __VA_ARGS__ };	\
	ENTRY_POINT(name, type_of_##name, count, int, false)				\
	ENTRY_POINT(name##_long, type_of_##name, count, long, false)			\
	ENTRY_POINT(upper, type_of_##name, count, int, true)				\
	_Static_assert(sizeof(signature) == (count), #name)

#define CALL(name, upper, ...)	EXTENSION(name, upper, CM_##upper, __VA_ARGS__)
#define XC_CALL(name, upper, ...) EXTENSION(name, upper, XC_##upper, __VA_ARGS__)

#define STATUS(name)	offsetof(struct sna_status, name)

/* Starting */
CALL(cminit, CMINIT, 3, "bb", initialize);
CALL(cmallc, CMALLC, 2, "c", allocate);
CALL(cmaccp, CMACCP, 2, "b", accept_conversation);
CALL(cminic, CMINIC, 2, "b", initialize_incoming);
CALL(cmacci, CMACCI, 2, "c", accept_incoming);
CALL(cmsltp, CMSLTP, 3, "bi", specify_tp_name);
CALL(cmrltp, CMRLTP, 3, "bi", release_tp_name);

/* Verbs */
CALL(cmsend, CMSEND, 5, "cdio", send_data);
CALL(cmsndm, CMSNDM, 7, "c-mdio", send_data);
CALL(cmrcv, CMRCV, 8, "cdioroo", receive);
CALL(cmrcvm, CMRCVM, 10, "c-ndioroo", receive);
CALL(cmflus, CMFLUS, 2, "c", issue_verb, SNA_VERB_FLUSH);
CALL(cmcfm, CMCFM, 3, "co", issue_verb, SNA_VERB_CONFIRM);
CALL(cmcfmd, CMCFMD, 2, "c", issue_verb, SNA_VERB_CONFIRMED);
CALL(cmptr, CMPTR, 2, "c", issue_verb, SNA_VERB_PREPARE_TO_RECEIVE);
CALL(cmrts, CMRTS, 2, "c", issue_verb, SNA_VERB_REQUEST_TO_SEND);
CALL(cmtrts, CMTRTS, 3, "co", issue_verb, SNA_VERB_TEST_REQUEST_TO_SEND);
CALL(cmserr, CMSERR, 3, "co", issue_verb, SNA_VERB_SEND_ERROR);
CALL(cmdeal, CMDEAL, 2, "c", issue_verb, SNA_VERB_DEALLOCATE);
CALL(cmcanc, CMCANC, 2, "b", cancel);
CALL(cmprep, CMPREP, 2, "c", issue_verb, SNA_VERB_SYNCPT);
CALL(cmsndx, CMSNDX, 5, "cdio", send_expedited_data);
CALL(cmrcvx, CMRCVX, 7, "cdiroi", receive_expedited_data);

/* Not blocking */
CALL(cmspm, CMSPM, 3, "ci", set_processing_mode);
CALL(cmwait, CMWAIT, 3, "be", wait_for_conversation);
CALL(cmsqpm, CMSQPM, 6, "ciibo", set_queue_mode);
CALL(cmsqcf, CMSQCF, 5, "cipb", set_queue_callback);
CALL(cmwcmp, CMWCMP, 7, "liilob", wait_for_completion);

/* Set */
CALL(cmsct, CMSCT, 3, "ci", set_number, MEMBER(conversation_type), ONLY_INITIALIZE);
CALL(cmssl, CMSSL, 3, "ci", set_number, MEMBER(sync_level), ONLY_INITIALIZE);
CALL(cmssrm, CMSSRM, 3, "ci", set_number, MEMBER(send_receive_mode), ONLY_INITIALIZE);
CALL(cmsrc, CMSRC, 3, "ci", set_number, MEMBER(return_control), ONLY_INITIALIZE);
CALL(cmscu, CMSCU, 3, "ci", set_number, MEMBER(confirmation_urgency), NOT_INCOMING);
CALL(cmsdt, CMSDT, 3, "ci", set_number, MEMBER(deallocate_type), NOT_INCOMING);
CALL(cmsptr, CMSPTR, 3, "ci", set_number, MEMBER(prepare_to_receive_type), NOT_INCOMING);
CALL(cmsst, CMSST, 3, "ci", set_number, MEMBER(send_type), NOT_INCOMING);
CALL(cmsed, CMSED, 3, "ci", set_number, MEMBER(error_direction));
CALL(cmsf, CMSF, 3, "ci", set_number, MEMBER(fill));
CALL(cmsrt, CMSRT, 3, "ci", set_number, MEMBER(receive_type));
CALL(cmsjt, CMSJT, 3, "ci", set_sole_choice, CM_JOIN_IMPLICIT);
CALL(cmsmn, CMSMN, 4, "cdi", set_name, MEMBER(partner.ssna_mode), ONLY_INITIALIZE);
CALL(cmspln, CMSPLN, 4, "cdi", set_name, MEMBER(partner.ssna_lu), ONLY_INITIALIZE);
CALL(cmstpn, CMSTPN, 4, "cdi", set_name, MEMBER(partner.ssna_tp), ONLY_INITIALIZE);
CALL(cmscst, CMSCST, 3, "ci", set_security_type, .states = ONLY_INITIALIZE);
CALL(cmscsu, CMSCSU, 4, "cdi", set_name, MEMBER(security.user), ONLY_INITIALIZE);
CALL(cmscsp, CMSCSP, 4, "cdi", set_name, MEMBER(security.password), ONLY_INITIALIZE);
CALL(cmsid, CMSID, 4, "cdi", set_initialization_data, .states = ONLY_INITIALIZE);
CALL(cmsmid, CMSMID, 6, "c-mdi", set_initialization_data, .states = ONLY_INITIALIZE);
CALL(cmsld, CMSLD, 4, "cdi", set_log_data);

/* Extract */
CALL(cmecs, CMECS, 3, "co", extract_status, STATUS(state));
CALL(cmect, CMECT, 3, "co", extract_status, STATUS(conv_type), NOT_INCOMING);
CALL(cmesl, CMESL, 3, "co", extract_status, STATUS(sync_level), NOT_INCOMING);
CALL(cmesrm, CMESRM, 3, "co", extract_number, MEMBER(send_receive_mode), NOT_INCOMING);
CALL(cmembs, CMEMBS, 2, "o", extract_constant, MAX_LENGTH);
CALL(cmemn, CMEMN, 4, "cbo", extract_name, MEMBER(partner.ssna_mode), NOT_INCOMING);
CALL(cmepln, CMEPLN, 4, "cbo", extract_name, MEMBER(partner.ssna_lu), NOT_INCOMING);
CALL(cmetpn, CMETPN, 4, "cbo", extract_name, MEMBER(partner.ssna_tp), NOT_INCOMING);
CALL(cmesui, CMESUI, 4, "cbo", extract_user, .states = NOT_INCOMING);
CALL(cmeid, CMEID, 5, "cdio", extract_initialization_data, .states = NOT_INCOMING);
CALL(cmemid, CMEMID, 7, "c-ndio", extract_initialization_data, .states = NOT_INCOMING);
CALL(cmectx, CMECTX, 4, "cbo", extract_context, .states = NOT_INCOMING);
CALL(cmesi, CMESI, 7, "pibioo", extract_secondary_information);

CALL(cmcnvi, CMCNVI, 3, "bi", convert);
CALL(cmcnvo, CMCNVO, 3, "bi", convert);

/* OSI TP */
CALL(cmdfde, CMDFDE, 2, "-", unsupported);
CALL(cmeacn, CMEACN, 4, "--o", unsupported);
CALL(cmeaeq, CMEAEQ, 5, "--oo", unsupported);
CALL(cmeapt, CMEAPT, 5, "--oo", unsupported);
CALL(cmetc, CMETC, 3, "-o", unsupported);
CALL(cmincl, CMINCL, 2, "-", unsupported);
CALL(cmsac, CMSAC, 3, "--", unsupported);
CALL(cmsacn, CMSACN, 4, "---", unsupported);
CALL(cmsaeq, CMSAEQ, 5, "----", unsupported);
CALL(cmsapt, CMSAPT, 5, "----", unsupported);
CALL(cmsbt, CMSBT, 3, "--", unsupported);
CALL(cmspdp, CMSPDP, 3, "--", unsupported);
CALL(cmstc, CMSTC, 3, "--", unsupported);

/* The distributed directory */
CALL(cmepid, CMEPID, 9, "----oooo", unsupported);
CALL(cmspid, CMSPID, 8, "-------", unsupported);

/* Sync point */
EXTENSION(srrcmit, SRRCMIT, 0, 1, "", commit);
EXTENSION(srrback, SRRBACK, 0, 1, "", back_out);

/* Vendors' security calls */
XC_CALL(xcscst, XCSCST, 3, "ci", set_security_type, .states = ONLY_INITIALIZE);
XC_CALL(xcscsu, XCSCSU, 4, "cdi", set_name, MEMBER(security.user), ONLY_INITIALIZE);
XC_CALL(xcscsp, XCSCSP, 4, "cdi", set_name, MEMBER(security.password), ONLY_INITIALIZE);
XC_CALL(xcecst, XCECST, 3, "co", extract_number, MEMBER(security.type), NOT_INCOMING);
XC_CALL(xcecsu, XCECSU, 4, "cbo", extract_user, .states = NOT_INCOMING);
EXTENSION(cmecst, CMECST, XC_XCECST, 3, "co", extract_number, MEMBER(security.type), NOT_INCOMING);
EXTENSION(cmecsu, CMECSU, XC_XCECSU, 4, "cbo", extract_user, .states = NOT_INCOMING);

/* OS/2. A key may be shorter than it should be, and is never read. */
XC_CALL(xcmssi, XCMSSI, 4, "-bi", set_side_information);
XC_CALL(xcmesi, XCMESI, 5, "ipbi", extract_side_information);
XC_CALL(xcmdsi, XCMDSI, 3, "-b", delete_side_information);
XC_CALL(xcstp, XCSTP, 6, "di--b", start_tp);
XC_CALL(xcendt, XCENDT, 3, "bi", end_tp);
XC_CALL(xceti, XCETI, 3, "cb", extract_context, .states = NOT_INCOMING);
XC_CALL(xcinct, XCINCT, 4, "bbb", initialize_for_tp);
XC_CALL(xcdeftp, XCDEFTP, 4, "---", unsupported);
XC_CALL(xcdeltp, XCDELTP, 5, "----", unsupported);
EXTENSION(xcrmo, XCRMO, XC_XCREGMEM, 2, "-", unsupported);
EXTENSION(xcurmo, XCURMO, XC_XCRELMEM, 2, "-", unsupported);

/* AIX and VM */
EXTENSION(xcssb, XCSSB, 0, 3, "ci", set_sole_choice, XC_SIGNAL_BEHAVIOR_INFINITE_RETRY);
EXTENSION(xcetpn, XCETPN, 0, 4, "cbo", extract_name, MEMBER(partner.ssna_tp), NOT_INCOMING);
EXTENSION(xcerfq, XCERFQ, 0, 4, "cbo", extract_name, MEMBER(partner.ssna_lu), NOT_INCOMING);
EXTENSION(xcelfq, XCELFQ, 0, 4, "cbo", extract_local_lu, CM_PLN_SIZE, NOT_INCOMING);
EXTENSION(xcecl, XCECL, 0, 4, "cbo", extract_luwid, .states = NOT_INCOMING);
EXTENSION(xcecwu, XCECWU, 0, 3, "-o", unsupported);

/* The Unix products */
EXTENSION(cmslln, CMSLLN, 0, 3, "di", set_local_lu);
EXTENSION(cmelln, CMELLN, 0, 4, "cbo", extract_local_lu, LU_ALIAS_SIZE, NOT_INCOMING);
EXTENSION(cmsctx, CMSCTX, 0, 3, "bi", set_context);
EXTENSION(cmchck, CMCHCK, 0, 2, "b", check_for_completion);

/* Windows. Its two names in upper case are not exported. */
EXTENSION(xchwnd, XCHWND, 0, 2, "-", unsupported);
EXTENSION(WinCPICSetEvent, WINCPICSETEVENT, 0, 3, "cb", set_event);
EXTENSION(WinCPICExtractEvent, WINCPICEXTRACTEVENT, 0, 3, "cb", extract_event);
