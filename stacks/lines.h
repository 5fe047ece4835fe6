/* From an instruction to its line. */
#ifndef STACKS_LINES_H
#define STACKS_LINES_H

#include "stacks/objects.h"

/* `offset` is in bytes, into the code's instructions. One that has no line gets the last before it.
 * Returns -1 if the code has no such instruction. */
int64_t line_at(struct heap *heap, uint64_t code, int64_t offset);

#endif
