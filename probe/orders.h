/* What the probe is to do at present. The environment gives the first orders. Later ones come from
 * the module `convoy`, or through the control block. */
#ifndef PROBE_ORDERS_H
#define PROBE_ORDERS_H

#include "probe/control.h"

struct orders {
  uint32_t serial;
  bool lends;
  unsigned io_share;
  uint64_t counts_until;
};

extern struct control *_Atomic own_control; /* never NULL */

/* Relaxed, both: they are hints, and orders_read gives the orders themselves. */
static inline uint32_t orders_serial(void) {
  return atomic_load_explicit(&atomic_load_explicit(&own_control, memory_order_relaxed)->serial,
                              memory_order_relaxed);
}

static inline bool orders_may_lend(void) {
  return atomic_load_explicit(&atomic_load_explicit(&own_control, memory_order_relaxed)->lends,
                              memory_order_relaxed);
}

/* After the settings have been read. */
void orders_start(void);

/* A child keeps the orders, but not the control block, and nobody is looking at it yet. */
void orders_before_fork(void);
void orders_after_fork(void);

/* Lets `convoy top` in, once in each process. */
void orders_publish(void);

/* If they are to count, it also sees to a board. */
struct orders orders_read(uint64_t now);

/* Not for a hook: it waits, a second at most, for another thread that is making the control block
 * or the board. Where the GIL is off, no take comes by to make them. */
void orders_settle(void);

/* These are for the program itself. An `io_share` of 0 is the environment's, or the default. */
void orders_lend(bool lends, unsigned io_share);
void orders_add_readers(int more);

#endif
