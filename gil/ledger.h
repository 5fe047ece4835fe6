/* One thread's counters. A ledger has no pointers, so it can live in memory that processes share.
 *
 * Only its own thread adds to it; anyone reads it. Nothing is published through a counter, so
 * relaxed order is enough. */
#ifndef CONVOY_GIL_LEDGER_H
#define CONVOY_GIL_LEDGER_H

#include "gil/os.h"

#include <convoy/gil.h>

typedef _Atomic uint64_t gil_counter_t;

struct gil_ledger {
  gil_counter_t acquisitions, switches, waits, forced_drops, failed_wakeups;
  gil_counter_t drop_requests, drop_requests_won;
  gil_counter_t wait_watch, hold_watch; /* stopwatches */
  gil_counter_t wait_since;             /* 0 unless waiting */
  gil_counter_t longest_wait_ns;
};

static inline uint64_t gil_counter_get(const gil_counter_t *counter) {
  return atomic_load_explicit(counter, memory_order_relaxed);
}

static inline void gil_counter_set(gil_counter_t *counter, uint64_t value) {
  atomic_store_explicit(counter, value, memory_order_relaxed);
}

static inline void gil_counter_add(gil_counter_t *counter, uint64_t amount) {
  gil_counter_set(counter, gil_counter_get(counter) + amount);
}

static inline void gil_counter_raise(gil_counter_t *counter, uint64_t value) {
  if (value > gil_counter_get(counter))
    gil_counter_set(counter, value);
}

/* A stopwatch is one word, so that a reader never sees half an update: twice its total when
 * stopped, and twice (total - start) plus one while it runs. */
static inline void gil_watch_start(gil_counter_t *watch, uint64_t now) {
  gil_counter_add(watch, 1 - 2 * now);
}

static inline void gil_watch_stop(gil_counter_t *watch, uint64_t now) {
  gil_counter_add(watch, 2 * now - 1);
}

/* `earlier` is how long the same wait had lasted before a break, or 0 for a new wait. */
static inline void gil_ledger_start_wait(struct gil_ledger *ledger, uint64_t now,
                                         uint64_t earlier) {
  gil_counter_add(&ledger->waits, earlier == 0);
  gil_counter_set(&ledger->wait_since, now - earlier);
  gil_watch_start(&ledger->wait_watch, now);
}

/* Returns the wait's length, or 0 if the thread was not waiting. */
static inline uint64_t gil_ledger_stop_wait(struct gil_ledger *ledger, uint64_t now) {
  uint64_t since = gil_counter_get(&ledger->wait_since);
  if (since == 0)
    return 0;
  gil_counter_set(&ledger->wait_since, 0);
  gil_watch_stop(&ledger->wait_watch, now);
  gil_counter_raise(&ledger->longest_wait_ns, now - since);
  return now - since;
}

/* A wait or a hold in progress counts up to `until`, which has passed; or for GIL_NEVER, to now. */
convoy_gil_counters_t gil_ledger_read(const struct gil_ledger *ledger, uint64_t until);

/* Adds a reading, for a ledger that stands for several threads and is none's own. */
void gil_ledger_add(struct gil_ledger *sum, const convoy_gil_counters_t *part, uint64_t won);

#endif
