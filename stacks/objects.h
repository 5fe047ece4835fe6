/* Python's objects, by their addresses. What is not as expected gives false or 0. */
#ifndef STACKS_OBJECTS_H
#define STACKS_OBJECTS_H

#include "stacks/memory.h"
#include "stacks/versions.h"

enum kind { KIND_TEXT, KIND_CODE, KIND_DICT, KINDS };

/* A zeroed one needs `layout`, and what its memory needs. */
struct heap {
  const struct layout *layout;
  uint64_t types[KINDS]; /* each once it has been met */
  struct memory memory;
};

/* The word at an offset that the layout gives. */
static inline uint64_t heap_member(struct heap *heap, uint64_t object, int32_t offset) {
  return memory_word(&heap->memory, object + (uint64_t)offset);
}

bool object_is(struct heap *heap, uint64_t object, enum kind kind);

/* A string as UTF-8. Of one that is too long it gives the start, or with `keeps_end` the end. */
bool text_read(struct heap *heap, uint64_t text, char *to, size_t size, bool keeps_end);

/* A dictionary's value for a key, which is the string `name`, or `number` if that is NULL. */
uint64_t dict_find(struct heap *heap, uint64_t dict, const char *name, uint64_t number);

/* What an instance itself stores under a name. It knows nothing of classes or properties. */
uint64_t instance_find(struct heap *heap, uint64_t instance, const char *name);

#endif
