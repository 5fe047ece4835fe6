/* A thread's frames, innermost first. The caller holds the GIL. */
#ifndef PROBE_STACK_H
#define PROBE_STACK_H

#include "probe/abi.h"
#include "probe/board.h"

struct stack {
  py_object *frame; /* a reference of its own; or */
  const struct bare_frame
      *bare; /* the interpreter's own record of one. Both are NULL at the end. */
};

/* Whether this CPython lets one thread read another's frames at all. */
bool stack_can_be_read(void);

/* From 3.9, of a thread state; or from a frame object. */
struct stack stack_of_state(void *state);
struct stack stack_of_frame(py_object *frame);

/* Reads a frame, and moves on to its caller. Returns false at the end. */
bool stack_next(struct stack *stack, struct code_line *line);
void stack_close(struct stack *stack);

#endif
