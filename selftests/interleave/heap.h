/* SPDX-License-Identifier: GPL-2.0 */
/* All that can change is in the heap or is marked STATE, so it can be saved and compared. */
#ifndef SNA_INTERLEAVE_HEAP_H
#define SNA_INTERLEAVE_HEAP_H

extern u64 __start_state[];
extern u8 __stop_state[];

/* The same for states that differ only in addresses and in what is free */
u64 heap_hash(void);

#define DISREGARD(field)	heap_disregard(&(field), sizeof(field))

/* Saved states form a stack. */
void heap_push(void);
void heap_restore(void);
void heap_pop(void);

#endif
