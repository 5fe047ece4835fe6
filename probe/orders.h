/* What the probe is to do at present. The environment gives the first orders. Later ones come from
 * the module `convoy`, or from `convoy top` or `convoy lend`, through the process's place in its
 * family. */
#ifndef PROBE_ORDERS_H
#define PROBE_ORDERS_H

#include "probe/family.h"
#include "probe/host/python.h"

struct orders {
  uint32_t serial;
  bool lends;
  unsigned io_share;
  uint64_t counts_until;
};

/* The pointers are never NULL. They are set before there is a GIL to read them, or in a child. */
extern struct order_sources {
  member_t *member;
  const _Atomic uint32_t *shared_serial;
  _Atomic uint32_t own_serial;
} order_sources;

/* Relaxed, both: they are hints, and orders_read gives the orders themselves. */
static inline uint32_t orders_serial(void) {
  return atomic_load_explicit(&order_sources.own_serial, memory_order_relaxed) +
         atomic_load_explicit(order_sources.shared_serial, memory_order_relaxed);
}

static inline bool orders_may_lend(void) {
  return atomic_load_explicit(order_sources.member, memory_order_relaxed) & MEMBER_LENDS;
}

/* As the interpreter starts: takes the first orders, and lets `convoy top` in if that is safe. */
void orders_start(const struct python *python);

/* A child keeps the orders, but nobody is looking at it yet. */
void orders_before_fork(void);
void orders_after_fork(void);

/* If they are to count, it also sees to a record. The second is for one who follows them all. */
struct orders orders_read(uint64_t now);
struct orders orders_obey(uint64_t now);

/* Not for a hook: it waits, a second at most, for another thread that is seeing to the record.
 * Where the GIL is off, no take comes by to do that. */
void orders_settle(void);

/* These are for the program itself. An `io_share` of 0 is the environment's, or the default. */
void orders_lend(bool lends, unsigned io_share);
void orders_add_readers(int more);

#endif
