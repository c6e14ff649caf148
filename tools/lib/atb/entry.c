// SPDX-License-Identifier: LGPL-2.1-or-later
/* The entry points. Versions of a service differ only in which parameters they have. */
#include <stdarg.h>

#include "atb.h"

#define MAX_PARAMETERS	20

#define PLACE(name)	offsetof(struct parameters, name),
#define FORMAL(name)	void *(name),
#define ADDRESS(name)	native_parameter(name, sizeof(int32_t)),

#define INTEGERS(P)	P(access_token) P(ascb) P(condition) P(data_received) P(error_direction) \
			P(fill) P(length) P(locks) P(log_length) P(message_length) P(minutes) \
			P(notify) P(oldest_age) P(product_set_length) P(queue_size) P(rc) \
			P(reason) P(request_to_send) P(return_control) P(seconds) P(security) \
			P(service_reason) P(state) P(status_received) P(sync_level) \
			P(total_timeout) P(tp_length) P(type)

struct entry {
	const char *name;
	int (*service)(struct request *request);
	int count;
	size_t places[MAX_PARAMETERS];	/* The last of these is the return code's. */
};

static struct parameter *parameter_at(struct request *request, size_t place)
{
	return (void *)((char *)&request->p + place);
}

static bool has_unusable_integer(struct request *request)
{
	static const size_t places[] = { INTEGERS(PLACE) };

	for (size_t i = 0; i < sizeof(places) / sizeof(*places); i++)
		if (parameter_at(request, places[i])->unusable_number)
			return true;
	return false;
}

/* Returns what the entry point is to return. */
static int serve(const struct entry *entry, struct parameter *parameters, bool by_cobol_name)
{
	struct request request = { .service = entry->name };
	bool with_cobol = cobol_is_running();
	int rc;

	if (with_cobol)
		core_describe_cobol_items(parameters, entry->count, by_cobol_name);
	for (int i = 0; i < entry->count; i++)
		*parameter_at(&request, entry->places[i]) = parameters[i];
	if (with_cobol && has_unusable_integer(&request))
		rc = reject(&request, "A number is not a binary integer");
	else
		rc = entry->service(&request);
	if (rc == ACCEPTED)
		return 0;
	put(request.p.rc, rc);
	return function_result(request.p.rc, rc);
}

/* The header's macros pass a size and an address for each parameter. */
static void serve_sized(const struct entry *entry, int size, va_list arguments)
{
	struct parameter parameters[MAX_PARAMETERS];

	for (int i = 0; i < entry->count; i++) {
		if (i)
			size = va_arg(arguments, int);
		if (size != sizeof(int64_t))
			size = sizeof(int32_t);
		parameters[i] = native_parameter(va_arg(arguments, void *), size);
	}
	serve(entry, parameters, false);
}

/*
 * Called from C without the header's macro, a service takes integers of 32 bits.
 * The header says void, but COBOL takes a result from every function.
 */
#define ENTRY_POINT(symbol, name, LIST, by_cobol_name)				\
int symbol(LIST(FORMAL) void *rc)						\
{										\
	struct parameter parameters[] = { LIST(ADDRESS) ADDRESS(rc) };		\
										\
	return serve(&entry_of_##name, parameters, by_cobol_name);		\
}

#define COUNT(LIST)	(sizeof((size_t[]){ LIST(PLACE) PLACE(rc) }) / sizeof(size_t))

#define ENTRY(name, NAME, service, LIST)					\
static const struct entry entry_of_##name = {					\
	#NAME, service, COUNT(LIST), { LIST(PLACE) PLACE(rc) }			\
};										\
										\
void name##_sized(int size, ...)						\
{										\
	va_list arguments;							\
										\
	va_start(arguments, size);						\
	serve_sized(&entry_of_##name, size, arguments);				\
	va_end(arguments);							\
}										\
										\
ENTRY_POINT(name, name, LIST, false)						\
ENTRY_POINT(NAME, name, LIST, true)						\
_Static_assert(COUNT(LIST) <= MAX_PARAMETERS, #name)

#define ALLC(P)	P(type) P(sym_dest) P(partner_lu) P(mode) P(tp_length) P(tp) P(return_control) \
		P(sync_level) P(security) P(user) P(password) P(profile) P(user_token) P(id) \
		P(notify) P(tp_id)
#define ALC2(P)	ALLC(P) P(local_lu)
#define ALC5(P)	ALC2(P) P(minutes)
#define ALC6(P)	ALC5(P) P(seconds)
#define GETC(P)	P(id) P(type) P(partner_lu) P(mode) P(sync_level) P(correlator)
ENTRY(atballc, ATBALLC, allocate, ALLC);
ENTRY(atbalc2, ATBALC2, allocate, ALC2);
ENTRY(atbalc5, ATBALC5, allocate, ALC5);
ENTRY(atbalc6, ATBALC6, allocate, ALC6);
ENTRY(atbgetc, ATBGETC, get_conversation, GETC);

#define SEND(P)	P(id) P(type) P(length) P(access_token) P(buffer) P(request_to_send) P(notify)
#define RCVI(P)	P(id) P(fill) P(length) P(access_token) P(buffer) P(status_received) \
		P(data_received) P(request_to_send)
#define RCVW(P)	RCVI(P) P(notify)
#define POR2(P)	P(id) P(ecb)
#define BARE(P)	P(id) P(notify)
#define CFM(P)	P(id) P(request_to_send) P(notify)
#define SERR(P)	CFM(P) P(error_direction)
#define PTR(P)	P(id) P(type) P(locks) P(notify)
#define DEAL(P)	P(id) P(type) P(notify)
ENTRY(atbsend, ATBSEND, send_data, SEND);
ENTRY(atbrcvi, ATBRCVI, receive_immediate, RCVI);
ENTRY(atbrcvw, ATBRCVW, receive_and_wait, RCVW);
ENTRY(atbpor2, ATBPOR2, post_on_receipt, POR2);
ENTRY(atbflus, ATBFLUS, flush, BARE);
ENTRY(atbcfmd, ATBCFMD, confirmed, BARE);
ENTRY(atbrts, ATBRTS, request_to_send, BARE);
ENTRY(atbcfm, ATBCFM, confirm, CFM);
ENTRY(atbserr, ATBSERR, send_error, SERR);
ENTRY(atbptr, ATBPTR, prepare_to_receive, PTR);
ENTRY(atbdeal, ATBDEAL, deallocate, DEAL);

#define GTA2(P)	P(id) P(partner_lu) P(mode) P(sync_level) P(correlator) P(luw_id) P(tp_length) \
		P(tp) P(local_lu) P(type) P(user) P(profile) P(user_token) P(state)
#define GTA6(P)	GTA2(P) P(total_timeout)
#define GETT(P)	P(id) P(type)
#define GETP(P)	P(tp_length) P(tp) P(qualified_lu) P(user) P(profile) P(luw_id)
#define STO5(P)	P(id) P(minutes)
#define STO6(P)	STO5(P) P(seconds)
#define EES3(P)	P(id) P(service_name) P(service_reason) P(message_length) P(message) \
		P(product_set_length) P(product_set) P(log_length) P(log) P(reason)
ENTRY(atbgta2, ATBGTA2, get_attributes, GTA2);
ENTRY(atbgta6, ATBGTA6, get_attributes, GTA6);
ENTRY(atbgett, ATBGETT, get_attributes, GETT);
ENTRY(atbgetp, ATBGETP, get_tp_properties, GETP);
ENTRY(atbsto5, ATBSTO5, set_timeout_value, STO5);
ENTRY(atbsto6, ATBSTO6, set_timeout_value, STO6);
ENTRY(atbees3, ATBEES3, error_extract, EES3);

#define RFA2(P)	P(notify) P(sym_dest) P(tp_length) P(tp) P(local_lu) P(partner_lu) P(user) \
		P(profile) P(queue_token) P(reason)
#define RAL2(P)	P(notify) P(queue_token) P(return_control) P(seconds) P(id) P(type) \
		P(partner_lu) P(mode) P(sync_level) P(user) P(profile) P(reason)
#define URA2(P)	P(notify) P(queue_token) P(reason)
#define QAQ2(P)	P(notify) P(queue_token) P(tp_length) P(tp) P(local_lu) P(queue_size) \
		P(oldest_age) P(last_issued) P(last_returned) P(reason)
ENTRY(atbrfa2, ATBRFA2, register_for_allocates, RFA2);
ENTRY(atbral2, ATBRAL2, receive_allocate, RAL2);
ENTRY(atbura2, ATBURA2, unregister_for_allocates, URA2);
ENTRY(atbqaq2, ATBQAQ2, query_allocate_queue, QAQ2);

#define CMAS(P)	P(ascb) P(condition)
#define CAS1(P)	CMAS(P) P(notify)
#define CMTP(P)	P(tp_id) P(condition)
#define CTP1(P)	CMTP(P) P(notify)
#define CTP3(P)	CTP1(P) P(log_length) P(log)
ENTRY(atbcmas, ATBCMAS, cleanup_address_space, CMAS);
ENTRY(atbcas1, ATBCAS1, cleanup_address_space, CAS1);
ENTRY(atbcmtp, ATBCMTP, cleanup_tp, CMTP);
ENTRY(atbcmctu, ATBCMCTU, cleanup_tp, CMTP);
ENTRY(atbctp1, ATBCTP1, cleanup_tp, CTP1);
ENTRY(atbcuc1, ATBCUC1, cleanup_tp, CTP1);
ENTRY(atbctp3, ATBCTP3, cleanup_tp, CTP3);
