/* When and where we look at processes, so that they hardly feel it. A round is one look at each. */
#ifndef LAB_INSPECT_PACE_H
#define LAB_INSPECT_PACE_H

#include "lab/inspect/inspector.h"

#include <sched.h>

/* A zeroed one needs only `reads_stacks`. */
struct pace {
  bool reads_stacks;
  bool is_guest;       /* of a process in service, whose speed counts for more than detail */
  bool has_other_work; /* which takes most of what we may take of the program's CPU */
  bool is_in_the_way;  /* every CPU of ours has a holder of a GIL on it */
  int64_t due_at;      /* the next round */
  int64_t spent, cost; /* on this round, and on a usual one */
  int64_t waiter_seen_at, placed_at;
  cpu_set_t taken;
  unsigned seed;
};

/* Has the inspector look. */
void pace_look(struct pace *pace, struct inspector *inspector, const struct scene *scene,
               int64_t since);

void pace_end_round(struct pace *pace);

#endif
