/* Stacks with the waiting that each caused or suffered, in bounded memory. */
#ifndef LAB_INSPECT_STACKS_H
#define LAB_INSPECT_STACKS_H

#include "lab/inspect/code_table.h"

#define MOST_STACKS 1500

enum sample_kind {
  SAMPLE_HOLDER,
  SAMPLE_COLLECTOR,  /* a holder, in a garbage collection */
  SAMPLE_WAITER,     /* after a release of its own, as for I/O */
  SAMPLE_INTERRUPTED /* a waiter that was made to drop */
};

struct blamed_stack {
  enum sample_kind kind;
  bool is_cut; /* its outer frames are missing */
  double wait_s;
  int64_t slot;    /* of a single sample: its thread's */
  size_t depth;    /* 0 if the code is not known */
  code_id *frames; /* innermost first; its own */
};

/* A zeroed one is empty. */
struct stacks {
  struct blamed_stack *at;
  size_t count, room;
};

enum side { CAUSED, SUFFERED, SIDES };

static inline enum side side_of(enum sample_kind kind) {
  return kind == SAMPLE_HOLDER || kind == SAMPLE_COLLECTOR ? CAUSED : SUFFERED;
}

/* Takes over its frames. */
void stacks_append(struct stacks *stacks, struct blamed_stack stack);

/* Empties `from`. `into` stays within a few times MOST_STACKS. */
void stacks_move(struct stacks *into, struct stacks *from, const struct code_table *codes);

/* Adds up equal stacks, and puts the heaviest first. While there are over `most`, the lightest are
 * shortened, so that more are equal: first to the call that the chief frame makes, then to that
 * frame and call alone, and last to nothing. No waiting is lost. */
void stacks_compact(struct stacks *stacks, const struct code_table *codes, size_t most);

size_t stacks_count_frames(const struct stacks *stacks);
void stacks_free(struct stacks *stacks);

/* The stacks of one kind that have the same chief frame. */
struct blamed_line {
  enum sample_kind kind;
  const struct code *code;
  const struct code *call; /* that it made, in most of that time; or NULL */
  double wait_s;
  const struct code *within; /* for a comprehension or a lambda: its named caller, or NULL */
};

/* Heaviest first, and to be freed. */
struct blamed_line *stacks_by_line(const struct stacks *stacks, const struct code_table *codes,
                                   size_t *count);

#endif
