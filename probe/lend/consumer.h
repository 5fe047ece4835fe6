/* When a thread may preempt the one that feeds it with work. Nothing here reads a clock. */
#ifndef PROBE_LEND_CONSUMER_H
#define PROBE_LEND_CONSUMER_H

#include <stdint.h>

/* The thread's own. It starts as zeros. */
struct consumer {
  uint32_t producer;    /* who woke it for this wait, until it may preempt that one; or 0 */
  unsigned preemptions; /* of its producers */
  uint64_t gap;         /* that it left before the last of them */
  uint64_t visit;       /* the time that it has held the GIL since then */
  uint64_t plain_visit; /* a typical visit, if the gap was the least */
};

/* It has waited for its producer's GIL `since` then. Returns until when it is to spare it, or 0.
 * `*consumed_at` is when any consumer last preempted a producer. */
uint64_t consumer_spares_until(struct consumer *consumer, uint64_t *consumed_at, uint64_t since,
                               uint64_t interval, uint64_t now);

#endif
