/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SNA_TOOL_H
#define SNA_TOOL_H

#include <arpa/inet.h>
#include <net/ethernet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libmnl/libmnl.h>
#include <linux/genetlink.h>
#include <linux/sna.h>
#include <linux/sna_netlink.h>

#include "reader.h"
#include "types.h"

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define PRINTF(format_at)	__attribute__((format(printf, format_at, format_at + 1)))

/* What the functions that can fail return, once they have said why; 0 is success. */
enum exit_status {
	EXIT_USAGE = 1,
	EXIT_FAILED,
	EXIT_NOTHING_TO_CLEAN,
	EXIT_NO_PROCESS,
	EXIT_NOT_ALLOWED,
	EXIT_UNKNOWN_USER,
};

/* Words for the numbers from 0, with gaps */
struct names {
	const char * const *names;
	size_t count;
};

#define NAMES(...) {								\
	(const char * const []){ __VA_ARGS__ },					\
	sizeof((const char * const []){ __VA_ARGS__ }) / sizeof(const char *),	\
}

/* A field's ID is its netlink attribute, or one of these. */
enum {
	FIRST_DLC = SNA_A_MAX + 1,
	ARG_PID = FIRST_DLC + SNA_DLC_A_MAX + 1,
	ARG_CODE,
	ARG_PIUS,
	ARG_PCAP,
	ARG_HEX,
	ARG_USER,
	ARG_PATH,
	ARG_SIDE,
	ARG_UOW,
	ARG_FORCE,
	FIELD_IDS
};

#define DLC(name)	(FIRST_DLC + SNA_DLC_A_##name)

/* An ADDRESS is a MAC or an IP, as the type of its link decides. */
enum format {
	NUMBER, TIME, HEX, CHOICE, FLAG, TEXT, MAC, IP, ADDRESS, BYTES, HEX_BYTES, USER, COMMAND,
	PATH, KEY_FILE, FORMATS
};

/* Something that is given on a command line, or printed, or both */
struct field {
	unsigned int id;
	const char *key;
	enum format format;
	const char *hint;		/* stands for the value in help */
	struct names names;		/* of a CHOICE */
	int digits;			/* of HEX */
	int (*fold)(int c);		/* to the letter case in which the kernel has it */
};

/* A parameter is a field's ID with these. */
#define ID_MASK		0x0ff
#define REQUIRED	0x100
#define LEADING		0x200		/* it comes first, and needs no key */
#define BARE		0x400		/* a CHOICE with no key */
#define LLC_ONLY	0x800
#define EE_ONLY		0x1000
#define MAX_PARAMS	20

struct value {
	char *text;			/* NULL if it was not given */
	u32 number;
	u8 bytes[sizeof(struct in6_addr)];	/* a key or an address */
	size_t len;			/* of those; 0 for any peer */
	bool unknown;			/* it names a user who cannot be looked up */
};

#define ANY_PEER	"any"
#define ROOT		0

/* @values is indexed by ID. */
struct command {
	const char *object, *verb;
	int (*run)(const struct command *command, const struct value *values);
	enum sna_cmd cmd;
	unsigned int params[MAX_PARAMS];
};

#define for_each_param(param, command) \
	for (const unsigned int *(param) = (command)->params; *(param); (param)++)

struct link_type {
	const char *name;
	unsigned int only;		/* marks the parameters that are its own */
	struct field peer;
};

/* The choice that a word is the start of, found by offering each in turn */
struct match {
	const char *word;
	const char *name;
	const void *found;
	bool ambiguous;
};

/* args.c */
extern bool in_config;
void match_offer(struct match *match, const char *name, const void *choice);
int match_failure(const struct match *match, const char *what);
const char *hint_of(const struct field *field);
int args_parse(const struct command *command, char **args, struct value *values);
void args_usage(FILE *to, const struct command *command);

/* batch.c */
int file_read(const char *path, int fd, bool force,
	      int (*on_entry)(struct reader *reader, void *arg), void *arg);
int batch_run(const char *path, bool force);

/* command.c */
const struct command *command_of(enum sna_cmd cmd);
int command_run(char **args);
int usage(FILE *to, const char *object, const struct command *only);

/* config.c */
int config_apply(const struct command *command, const struct value *values);
int config_check(const struct command *command, const struct value *values);

/* error.c */
extern bool muted;
extern struct place {
	const char *file;
	unsigned int line;		/* 0 outside a file */
} place;
int PRINTF(2) fail(int status, const char *format, ...);
int PRINTF(1) fail_errno(const char *format, ...);

/* field.c */
const struct field *field_of(unsigned int param);
void message_parse(const struct nlmsghdr *message, const struct nlattr **attrs);
void message_print(enum sna_cmd cmd, const struct nlattr **attrs);

/* link.c */
extern const struct link_type link_types[];
bool link_has(const struct link_type *type, unsigned int param);
int link_parse(const struct command *command, struct value *values, const struct link_type **found);

/* monitor.c */
int monitor(const struct command *command, const struct value *values);

/* netlink.c */
int node_borrow(int fd);
void node_return(void);
struct nlmsghdr *request_start(enum sna_cmd cmd, bool dump);
int request_send(mnl_cb_t on_reply, void *arg);
void request_label(const char *key);
int events_join(const char *group);
int events_follow(mnl_cb_t on_event, void *arg);

/* output.c */
extern bool json;
void write_text(FILE *to, const char *text, bool as_json);
void put_list_start(void);
void put_list_end(void);
void put_end(void);
void put_break(void);
void put_flag(const char *key);
void put_number(const char *key, u64 number);
void put_hex(const char *key, u32 number, int digits);
void put_hex_bytes(const char *key, const u8 *bytes, size_t len);
void put_choice(const char *key, const struct names *names, u32 number);
void put_bytes(const char *key, const char *bytes, size_t len, bool quoted);
void put_text(const char *key, const char *text);

/* pcap.c */
int pcap_start(const char *path);
int pcap_write(const char *link, bool sent, const u8 *piu, size_t len);

/* request.c */
int request_fill(struct nlmsghdr *request, const struct value *values);
int change(const struct command *command, const struct value *values);
int replace(const struct command *command, const struct value *values);
bool is_called(unsigned int id, const struct nlattr * const *attrs, const char *wanted);
int show(const struct command *command, const struct value *values);
int cleanup(const struct command *command, const struct value *values);

/* sense.c */
void put_sense(u32 sense);
int explain(const struct command *command, const struct value *values);

/* side_show.c */
int side_show(const struct command *command, const struct value *values);
int side_check_own(void);

/* uow.c */
int uow(const struct command *command, const struct value *values);

/* value.c */
int value_parse(const struct field *field, const char *key, struct value *value);

#endif
