/* SPDX-License-Identifier: GPL-2.0 */
/* The explorer and the fuzzers each supply these, and so decide all that a kernel leaves open. */
#ifndef SNA_SHIM_DRIVER_H
#define SNA_SHIM_DRIVER_H

struct mutex;

/* The explorer saves and compares the variables that are marked so. */
#define STATE		__attribute__((section("state")))

/* New memory has this byte, as the compiler's new variables do. */
#ifdef __clang__
#define UNINITIALISED	0xaa
#else
#define UNINITIALISED	0xfe
#endif

_Noreturn void report(const char *format, ...) __attribute__((format(printf, 1, 2)));
u8 random_byte(void);

bool allocation_fails(void);
void *heap_alloc(size_t size);
void heap_free(const void *pointer);
void heap_free_later(const void *pointer);
void heap_end_grace_period(void);
void heap_must_be_empty(void);
void must_be_initialised(const void *bytes, size_t len);

/* States that differ only in these bytes count as one. Returns @pointer. */
void *heap_disregard(void *pointer, size_t size);

/* Other things may happen before any of these four returns. */
long sleep_for(long timeout);
void may_fault(void);
void may_be_preempted(void);
void await_mutex(const struct mutex *mutex);

/* If so, a copy fails while page faults are disabled. */
bool has_page_faults(void);

#endif
