/* A running interpreter's memory, copied a block at a time. Any address may be wrong, and what it
 * holds may change at any moment. */
#ifndef STACKS_MEMORY_H
#define STACKS_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MEMORY_BLOCK_BYTES 1024 /* a part of a page, so it is mapped whole or not at all */
#define MEMORY_BLOCKS 64

/* A zeroed one needs only `copy`, and whatever that uses of `source`. */
struct memory {
  bool (*copy)(const struct memory *memory, uint64_t address, void *to, size_t size);
  intptr_t source;
  unsigned copies_left;
  bool has_failed; /* since it was last refreshed, or since this was cleared */
  uint64_t addresses[MEMORY_BLOCKS];
  char blocks[MEMORY_BLOCKS][MEMORY_BLOCK_BYTES];
};

/* Forgets its copies. It then makes only so many more, which bounds the time of any reading. */
void memory_refresh(struct memory *memory);

/* What cannot be read comes as zeros, and sets `has_failed`. */
void memory_read(struct memory *memory, uint64_t address, void *to, size_t size);
uint64_t memory_word(struct memory *memory, uint64_t address);
int32_t memory_int(struct memory *memory, uint64_t address);
uint8_t memory_byte(struct memory *memory, uint64_t address);

#endif
