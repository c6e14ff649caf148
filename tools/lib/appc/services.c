// SPDX-License-Identifier: LGPL-2.1-or-later
/* The common service verbs, which need no node. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>

#include <sna/acssvcc.h>

#include "core.h"

#define CODES		(UCHAR_MAX + 1)
#define LETTERS		"ABCDEFGHIJKLMNOPQRSTUVWXYZ$#@"
#define TYPE_A		LETTERS "0123456789"
#define TYPE_AE		TYPE_A "abcdefghijklmnopqrstuvwxyz."
#define LOG_TEXT_MAX	1000
#define ESCAPED(size)	((size) * sizeof("\\xff"))

static bool is_among(const char *set, unsigned char c)
{
	return c && strchr(set, c);
}

/* In place, in ASCII. What is not of the set becomes a NUL, and so does a blank inside. */
static AP_UINT32 confine(unsigned char *name, size_t len, const struct convert *vcb)
{
	bool type_a = vcb->char_set == SV_A;
	bool folds = type_a && vcb->direction == SV_ASCII_TO_EBCDIC;
	AP_UINT32 fault = 0;

	while (len && (name[len - 1] == ' ' || !name[len - 1]))
		len--;
	for (size_t i = 0; i < len; i++) {
		if (folds && name[i] >= 'a' && name[i] <= 'z')
			name[i] += 'A' - 'a';
		if (type_a && !i && !is_among(LETTERS, *name))
			return SV_INVALID_FIRST_CHARACTER;
		if (!is_among(type_a ? TYPE_A : TYPE_AE, name[i])) {
			name[i] = '\0';
			fault = SV_CONVERSION_ERROR;
		}
	}
	return fault;
}

/* The file has both directions, in hexadecimal: first to EBCDIC, and then back. */
static AP_UINT32 convert_by_file(unsigned char *text, const struct convert *vcb, const char *path)
{
	unsigned char tables[2 * CODES];
	FILE *file = fopen(path, "re");
	size_t count = 0;

	if (!file) {
		core_failure(path);
		return SV_TABLE_ERROR;
	}
	while (count < sizeof(tables) && fscanf(file, "%2hhx", &tables[count]) == 1)
		count++;
	fclose(file);
	if (count < sizeof(tables)) {
		fprintf(stderr, "%s: %s: byte %zu of 512 is not two hexadecimal digits\n",
			program_invocation_short_name, path, count + 1);
		return SV_TABLE_ERROR;
	}
	for (size_t i = 0; i < vcb->len; i++)
		text[i] = tables[vcb->direction * CODES + text[i]];
	return 0;
}

static AP_UINT32 convert_text(unsigned char *text, const struct convert *vcb)
{
	const char *path = secure_getenv("CSVTBLG") ?: secure_getenv("SNATBLG");
	AP_UINT32 fault = 0;

	if (vcb->char_set == SV_G && path && *path)
		return convert_by_file(text, vcb, path);
	if (vcb->direction == SV_EBCDIC_TO_ASCII)
		core_from_ebcdic(text, text, vcb->len);
	if (vcb->char_set != SV_G)
		fault = confine(text, vcb->len, vcb);
	if (vcb->direction == SV_ASCII_TO_EBCDIC)
		core_to_ebcdic(text, text, vcb->len);
	return fault;
}

/* Source and target may overlap, and a verb that is refused changes neither. */
static AP_UINT32 convert(struct convert *vcb)
{
	unsigned char *text;
	AP_UINT32 fault;

	if (vcb->direction > SV_EBCDIC_TO_ASCII)
		return SV_INVALID_DIRECTION;
	if (vcb->char_set > SV_G)
		return SV_INVALID_CHARACTER_SET;
	if (!vcb->len)
		return 0;
	if (!vcb->source || !vcb->target)
		return SV_INVALID_DATA_SEGMENT;
	text = malloc(vcb->len);
	if (!text) {
		vcb->primary_rc = SV_UNEXPECTED_DOS_ERROR;
		return ENOMEM;
	}
	fault = convert_text(memcpy(text, vcb->source, vcb->len), vcb);
	if (!fault || fault == SV_CONVERSION_ERROR)
		memcpy(vcb->target, text, vcb->len);
	explicit_bzero(text, vcb->len);
	free(text);
	return fault;
}

/* NULs part the insertions, and become blanks. The text may be a partner's. */
static const char *printable(char *to, const unsigned char *text, size_t len)
{
	char *end = to;

	while (len && (text[len - 1] == ' ' || !text[len - 1]))
		len--;
	for (*end = '\0'; len; len--, text++) {
		bool plain = *text >= ' ' && *text <= '~' && *text != '\\';

		end += sprintf(end, plain || !*text ? "%c" : "\\x%02x", *text ?: ' ');
	}
	return to;
}

/* There are no message files, so the log has the message's number and its insertions. */
static AP_UINT32 log_message(const struct log_message *vcb)
{
	size_t len = vcb->msg_ins_len < LOG_TEXT_MAX ? vcb->msg_ins_len : LOG_TEXT_MAX;
	char origin[ESCAPED(sizeof(vcb->origntr_id))], file[ESCAPED(sizeof(vcb->msg_file_name))];
	char text[ESCAPED(LOG_TEXT_MAX)];

	if (vcb->msg_act > SV_NO_INTRV)
		return SV_INVALID_MESSAGE_ACTION;
	if (len && !vcb->msg_ins_ptr)
		return SV_INVALID_DATA_SEGMENT;
	syslog(vcb->msg_act == SV_INTRV ? LOG_ERR : LOG_NOTICE, "%s %s%04u: %s",
	       printable(origin, vcb->origntr_id, sizeof(vcb->origntr_id)),
	       printable(file, vcb->msg_file_name, sizeof(vcb->msg_file_name)), vcb->msg_num,
	       printable(text, vcb->msg_ins_ptr, len));
	return 0;
}

/* The header says void, but COBOL stores a function's result in RETURN-CODE, its exit status. */
int service_entry(void *vcb) __asm__("ACSSVC");

int service_entry(void *vcb)
{
	struct appc_hdr *header = vcb;

	if (!vcb) {
		fprintf(stderr, "%s: ACSSVC was given no VCB\n", program_invocation_short_name);
		return 0;
	}
	header->primary_rc = SV_OK;
	header->secondary_rc = 0;
	if (header->opcode == SV_CONVERT)
		header->secondary_rc = convert(vcb);
	else if (header->opcode == SV_LOG_MESSAGE)
		header->secondary_rc = log_message(vcb);
	else
		header->primary_rc = SV_INVALID_VERB;
	if (header->secondary_rc && !header->primary_rc)
		header->primary_rc = SV_PARAMETER_CHECK;
	return 0;
}

int service_entry_c(void *vcb) __asm__("ACSSVC_C") __attribute__((alias("ACSSVC")));
int service_entry_p(void *vcb) __asm__("ACSSVC_P") __attribute__((alias("ACSSVC")));
int service_entry_windows(void *vcb) __asm__("WinCSV") __attribute__((alias("ACSSVC")));
