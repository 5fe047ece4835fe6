#include "gil/ledger.h"

static uint64_t end_of(uint64_t until) {
  return until == GIL_NEVER ? gil_now() : until;
}

/* The clock is read after the word, so it is never behind the start that the word holds. */
static uint64_t watch_read(const gil_counter_t *watch, uint64_t until) {
  uint64_t word = gil_counter_get(watch);
  if (word & 1)
    word += 2 * end_of(until) - 1;
  return (int64_t)word < 0 ? 0 : word / 2;
}

convoy_gil_counters_t gil_ledger_read(const struct gil_ledger *ledger, uint64_t until) {
  convoy_gil_counters_t counters = {
      .acquisitions = gil_counter_get(&ledger->acquisitions),
      .switches = gil_counter_get(&ledger->switches),
      .waits = gil_counter_get(&ledger->waits),
      .wait_ns = watch_read(&ledger->wait_watch, until),
      .longest_wait_ns = gil_counter_get(&ledger->longest_wait_ns),
      .hold_ns = watch_read(&ledger->hold_watch, until),
      .forced_drops = gil_counter_get(&ledger->forced_drops),
      .drop_requests = gil_counter_get(&ledger->drop_requests),
      .failed_wakeups = gil_counter_get(&ledger->failed_wakeups),
  };
  uint64_t since = gil_counter_get(&ledger->wait_since);
  uint64_t now = since != 0 ? end_of(until) : 0;
  if (now > since + counters.longest_wait_ns)
    counters.longest_wait_ns = now - since;
  return counters;
}

void gil_ledger_add(struct gil_ledger *sum, const convoy_gil_counters_t *part, uint64_t won) {
  gil_counter_add(&sum->acquisitions, part->acquisitions);
  gil_counter_add(&sum->switches, part->switches);
  gil_counter_add(&sum->waits, part->waits);
  gil_counter_add(&sum->wait_watch, 2 * part->wait_ns);
  gil_counter_raise(&sum->longest_wait_ns, part->longest_wait_ns);
  gil_counter_add(&sum->hold_watch, 2 * part->hold_ns);
  gil_counter_add(&sum->forced_drops, part->forced_drops);
  gil_counter_add(&sum->drop_requests, part->drop_requests);
  gil_counter_add(&sum->drop_requests_won, won);
  gil_counter_add(&sum->failed_wakeups, part->failed_wakeups);
}
