// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Finds out how COBOL keeps the items that it passes. GnuCOBOL's runtime lists the arguments of
 * the latest CALL, but that CALL may have gone to a C function, which calls us with some of those
 * items and some variables of its own. So an argument is COBOL's only if the list has its address.
 */
#include <errno.h>
#include <sys/param.h>
#include <sys/uio.h>
#include <unistd.h>

#include "cobol.h"

struct cobol_call {
	bool is_trusted;
	int count;
	const struct cob_field *list[COB_MAX_ARGUMENTS];
	struct cob_field fields[COB_MAX_ARGUMENTS];
	struct cob_attributes attributes[COB_MAX_ARGUMENTS];
};

/* This stands in for an argument that the list does not describe, such as OMITTED or ZERO. */
static const struct cob_attributes no_attributes;
static const struct cob_field no_field;

static struct iovec piece(const void *at, size_t size)
{
	return (struct iovec){ (void *)at, size };
}

/*
 * Has the kernel copy @count pieces of one size, so that a wild pointer does no harm. A piece that
 * cannot be read becomes zeros. Returns false if a sandbox forbids the system call.
 */
static bool gather_safely(char *to, const struct iovec *from, int count)
{
	for (int i = 0; i < count; i++) {
		size_t size = from->iov_len;
		struct iovec rest = { to + i * size, (count - i) * size };
		ssize_t len = process_vm_readv(gettid(), &rest, 1, from + i, count - i, 0);

		if (len < 0 && errno != EFAULT)
			return false;
		i += MAX(len, 0) / size;
		if (i < count)
			memset(to + i * size, 0, size);
	}
	return true;
}

/*
 * The list is sound only while COBOL itself is calling us. A C function may have called other
 * COBOL since, or be on another thread, and then the list can hold wild pointers.
 */
static void gather(const struct cobol_call *call, void *to, const struct iovec *from, int count)
{
	if (!call->is_trusted && gather_safely(to, from, count))
		return;
	for (int i = 0; i < count; i++)
		to = mempcpy(to, from[i].iov_base, from[i].iov_len);
}

/* Copies the fields of @count arguments. Returns @count, or 0 if there is no list. */
static int copy_list(struct cobol_call *call, int count)
{
	const struct cob_module *current = cob_get_global_ptr()->current_module;
	struct iovec from[COB_MAX_ARGUMENTS];
	struct cob_module module;

	if (!current || count < 1)
		return 0;
	*from = piece(current, sizeof(module));
	gather(call, &module, from, 1);
	if (!module.arguments)
		return 0;
	*from = piece(module.arguments, count * sizeof(*call->list));
	gather(call, call->list, from, 1);

	for (int i = 0; i < count; i++)
		from[i] = piece(call->list[i] ?: &no_field, sizeof(struct cob_field));
	gather(call, call->fields, from, count);
	return count;
}

static bool is_passed(const void *item, const struct parameter *parameters, int count)
{
	for (int i = 0; item && i < count; i++)
		if (parameters[i].at == item)
			return true;
	return false;
}

/*
 * Even COBOL's own CALL can list a field that holds whatever was on the stack: cobc 3.1 does not
 * fill in the one for BY CONTENT LENGTH OF a group whose size varies. So only the kernel follows
 * the pointer of a field that lacks its argument's address, and nonsense counts as no description.
 */
static void copy_attributes(struct cobol_call *call, const struct parameter *parameters, int count)
{
	struct iovec from[COB_MAX_ARGUMENTS];
	bool is_sound = call->is_trusted, is_copied;

	for (int i = 0; i < call->count; i++) {
		const struct cob_field *field = &call->fields[i];

		from[i] = piece(field->data ? field->attributes : &no_attributes,
				sizeof(no_attributes));
		is_sound = is_sound && (!field->data || field->data == parameters[i].at);
	}
	is_copied = !is_sound && gather_safely((char *)call->attributes, from, call->count);
	for (int i = 0; i < call->count; i++) {
		const struct cob_field *field = &call->fields[i];
		struct cob_attributes *attributes = &call->attributes[i];

		if (!is_copied)
			*attributes = is_passed(field->data, parameters, count) ?
				      *field->attributes : no_attributes;
		if (field->size > COB_MAX_ITEM_SIZE || attributes->type > COB_TYPE_LAST)
			*attributes = no_attributes;
	}
}

static bool is_numeric(const struct cobol_call *call, int place)
{
	return call->attributes[place].type & COB_TYPE_NUMERIC;
}

/* Says whether the arguments are those of the CALL, all of them and in their order. */
static bool is_whole_call(const struct cobol_call *call, const struct parameter *parameters,
			  int count)
{
	if (call->count != count || call->fields[count - 1].data != parameters[count - 1].at)
		return false;
	for (int i = 0; i < count; i++) {
		const struct cob_attributes *attributes = &call->attributes[i];

		/*
		 * A pointer may have been passed BY VALUE, and then its address tells nothing. Nor
		 * does a constant's, since a field that is not filled in may still hold an old one.
		 */
		if (attributes->type && parameters[i].at &&
		    call->fields[i].data != parameters[i].at &&
		    !(attributes->flags & (COB_FLAG_POINTER | COB_FLAG_CONSTANT)))
			return false;
	}
	return true;
}

/*
 * Returns the place in the CALL of the item at @address, or -1. A group and its first member have
 * the same address, so @own_place comes first. What C code keeps in a group or a text item is its
 * own affair, so those count only in a whole call.
 */
static int find_item(const struct cobol_call *call, const void *address, int own_place,
		     bool is_whole)
{
	if (is_whole && call->fields[own_place].data == address)
		return own_place;
	for (int i = 0; i < call->count; i++)
		if (call->fields[i].data == address && is_numeric(call, i))
			return i;
	return -1;
}

/* The runtime keeps a function's result with its attributes right behind the field. */
static bool is_function_result(const struct cobol_call *call, int place)
{
	return (const void *)call->fields[place].attributes == call->list[place] + 1;
}

/*
 * Nothing describes the members of a group, so they are taken to be COMP. That is big-endian unless
 * the program was compiled otherwise, which any COMP item in the same CALL shows. A literal or a
 * function's result can look like such an item, but is native in every program.
 */
static bool comp_is_big_endian(const struct cobol_call *call)
{
	const int native_anyway = COB_FLAG_ALWAYS_NATIVE | COB_FLAG_POINTER | COB_FLAG_CONSTANT;
	bool is_native = false;

	for (int i = 0; i < call->count; i++) {
		const struct cob_attributes *attributes = &call->attributes[i];

		if (attributes->flags & COB_FLAG_SWAPPED)
			return true;
		is_native |= attributes->type == COB_TYPE_BINARY &&
			     !(attributes->flags & native_anyway) && !is_function_result(call, i);
	}
	return NATIVE_IS_BIG || !is_native;
}

static void describe(struct parameter *parameter, const struct cobol_call *call, int place)
{
	const struct cob_attributes *attributes = &call->attributes[place];
	bool is_register = attributes->type == COB_TYPE_REGISTER;
	size_t size = call->fields[place].size;

	parameter->item_size = size;
	if (!is_numeric(call, place)) {
		parameter->is_group = true;
		parameter->size = MIN(size, sizeof(int32_t));
		parameter->big_endian = comp_is_big_endian(call);
		parameter->is_unsigned = size < sizeof(int32_t);
	} else if ((attributes->type == COB_TYPE_BINARY || is_register) && !attributes->scale &&
		   size <= sizeof(int64_t)) {
		parameter->size = size;
		parameter->big_endian = NATIVE_IS_BIG || (attributes->flags & COB_FLAG_SWAPPED);
		parameter->is_unsigned = !(attributes->flags & COB_FLAG_SIGNED);
		parameter->is_return_code_register = is_register && !parameter->is_unsigned &&
						     !(attributes->flags & COB_FLAG_CONSTANT);
	} else {
		parameter->size = 0;
		parameter->unusable_number = place + 1;
	}
}

/* ZERO is passed as the character, with no description. */
static bool is_figurative_zero(const struct cobol_call *call, const void *address, int place)
{
	return !call->list[place] && *(const char *)address == '0';
}

/*
 * Corrects @parameters, which are described as C's, for those that are COBOL's items. The C headers
 * never lead to an upper-case entry point, so a call @by_cobol_name comes straight from COBOL if
 * its thread runs COBOL at all. That is assumed of the main thread, and any other has to show it.
 */
void core_describe_cobol_items(struct parameter *parameters, int count, bool by_cobol_name)
{
	static __thread bool runs_cobol;
	int passed = cob_get_num_params();
	struct cobol_call call;
	bool is_whole, is_direct;

	call.is_trusted = by_cobol_name && passed == count && (runs_cobol || gettid() == getpid());
	call.count = copy_list(&call, MIN(passed, COB_MAX_ARGUMENTS));
	copy_attributes(&call, parameters, count);
	is_whole = is_whole_call(&call, parameters, count);
	is_direct = is_whole && by_cobol_name;
	runs_cobol |= is_direct;
	for (int i = 0; i < count; i++) {
		struct parameter *parameter = &parameters[i];
		int place = parameter->at ? find_item(&call, parameter->at, i, is_whole) : -1;

		if (place >= 0)
			describe(parameter, &call, place);
		else if (is_direct && parameter->at && is_figurative_zero(&call, parameter->at, i))
			parameter->size = 0;
	}
}

/* A call with such a number is refused at once, so its CALL is still the latest. */
void put_cobol_number(struct parameter to, int value)
{
	cob_put_s64_param(to.unusable_number, value);
}
