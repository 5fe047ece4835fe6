/* What is counted of a thread besides the lock's own counters: the name in C, the name in a result,
 * and how many of the first make one of the second. Each only grows, so records can be added and
 * subtracted. waits.h defines the terms. */
#ifndef PROBE_COUNT_COUNTERS_H
#define PROBE_COUNT_COUNTERS_H

#define THREAD_COUNTERS(X)                                                                         \
  X(convoy_waits, convoy_waits, 1)                                                                 \
  X(convoy_ns, convoy_wait_s, 1e9)                                                                 \
  X(repeat_ns, repeat_wait_s, 1e9) /* a part of the convoy, like the next */                       \
  X(late_ns, late_wait_s, 1e9)                                                                     \
  X(overdue_ns, overdue_wait_s, 1e9)                                                               \
  X(unheard_ns, unheard_wait_s, 1e9) /* of that: see interpreters.c */                             \
  X(overslept_ns, overslept_wait_s, 1e9)                                                           \
  X(hand_overs, hand_overs, 1)                                                                     \
  X(hand_over_ns, hand_over_wait_s, 1e9)                                                           \
  X(computing_ns, computing_s, 1e9)   /* of its holds: see COMPUTING_NS */                         \
  X(unanswered_ns, unanswered_s, 1e9) /* of its holds: by how much they were overdue */            \
  X(caused_ns, caused_wait_s, 1e9)    /* what others waited while it held */

#endif
