#include "stacks/memory.h"

#include <string.h>

#define MOST_COPIES 16384

void memory_refresh(struct memory *memory) {
  memset(memory->addresses, 0, sizeof memory->addresses);
  memory->copies_left = MOST_COPIES;
  memory->has_failed = false;
}

/* NULL if it cannot be read. */
static const char *block_at(struct memory *memory, uint64_t start) {
  size_t place = (size_t)((start * UINT64_C(0x9e3779b97f4a7c15)) >> 32) % MEMORY_BLOCKS;
  if (start == 0 || memory->copies_left == 0)
    return NULL;
  if (memory->addresses[place] != start) {
    memory->copies_left--;
    bool is_read = memory->copy(memory, start, memory->blocks[place], MEMORY_BLOCK_BYTES);
    memory->addresses[place] = is_read ? start : 0;
  }
  return memory->addresses[place] == start ? memory->blocks[place] : NULL;
}

void memory_read(struct memory *memory, uint64_t address, void *to, size_t size) {
  for (size_t done = 0, part; done < size; done += part) {
    size_t offset = (size_t)((address + done) % MEMORY_BLOCK_BYTES);
    const char *block = block_at(memory, address + done - offset);
    if (!block) {
      memset(to, 0, size);
      memory->has_failed = true;
      return;
    }
    part = size - done < MEMORY_BLOCK_BYTES - offset ? size - done : MEMORY_BLOCK_BYTES - offset;
    memcpy((char *)to + done, block + offset, part);
  }
}

uint64_t memory_word(struct memory *memory, uint64_t address) {
  uint64_t word;
  memory_read(memory, address, &word, sizeof word);
  return word;
}

int32_t memory_int(struct memory *memory, uint64_t address) {
  int32_t number;
  memory_read(memory, address, &number, sizeof number);
  return number;
}

uint8_t memory_byte(struct memory *memory, uint64_t address) {
  uint8_t byte;
  memory_read(memory, address, &byte, sizeof byte);
  return byte;
}
