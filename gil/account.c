#include "gil/account.h"

#include <stdlib.h>

static void start_waiting(convoy_gil_thread_t *self, uint64_t now) {
  gil_assert(gil_counter_get(&self->ledger.wait_watch) % 2 == 0);
  gil_ledger_start_wait(&self->ledger, now, 0);
  gil_trace(self, CONVOY_GIL_WAITING, now);
}

uint64_t gil_wait_begin(convoy_gil_thread_t *self) {
  if (gil_counter_get(&self->ledger.wait_since) == 0)
    start_waiting(self, gil_now());
  return gil_counter_get(&self->ledger.wait_since);
}

void gil_account_acquire(convoy_gil_thread_t *self, bool acquired) {
  uint64_t now = gil_now();
  gil_ledger_stop_wait(&self->ledger, now);
  if (acquired && self->time_holds)
    gil_watch_start(&self->ledger.hold_watch, now);
  gil_trace(self, acquired ? CONVOY_GIL_HOLDING : CONVOY_GIL_RELEASED, now);
}

void gil_account_release(convoy_gil_thread_t *self) {
  uint64_t now = gil_now();
  gil_assert(gil_counter_get(&self->ledger.hold_watch) % 2 == 1);
  gil_watch_stop(&self->ledger.hold_watch, now);
  gil_trace(self, CONVOY_GIL_RELEASED, now);
}

void gil_account_yield(convoy_gil_thread_t *self) {
  uint64_t now = gil_now();
  if (self->time_holds)
    gil_watch_stop(&self->ledger.hold_watch, now);
  gil_counter_add(&self->ledger.forced_drops, 1);
  start_waiting(self, now);
}

void gil_account_request(convoy_gil_thread_t *self, uint64_t now) {
  gil_counter_add(&self->ledger.drop_requests, 1);
  gil_trace(self, CONVOY_GIL_DROP_REQUEST, now);
}

void convoy_gil_counters(const convoy_gil_thread_t *thread, convoy_gil_counters_t *counters) {
  *counters = gil_ledger_read(&thread->ledger, GIL_NEVER);
}

uint64_t convoy_gil_drop_requests_won(const convoy_gil_thread_t *thread) {
  return gil_counter_get(&thread->ledger.drop_requests_won);
}

void convoy_gil_reset_longest_wait(convoy_gil_thread_t *thread) {
  gil_counter_set(&thread->ledger.longest_wait_ns, 0);
}

int gil_trace_init(convoy_gil_thread_t *thread, size_t events) {
  if (events > SIZE_MAX / 32)
    return -ENOMEM;
  size_t slots = 2;
  while (slots <= events) /* one slot more than asked for: the one that is being written */
    slots *= 2;
  thread->trace = (struct gil_ring){malloc((1 + slots) * sizeof *thread->trace.words), slots - 1};
  if (!thread->trace.words)
    return -ENOMEM;
  atomic_init(thread->trace.words, 0);
  return 0;
}

size_t convoy_gil_trace(const convoy_gil_thread_t *thread, convoy_gil_event_t *events, size_t max,
                        uint64_t *dropped) {
  size_t most = (size_t)gil_least(max, thread->gil->trace_events);
  return gil_ring_read(thread->trace, events, most, dropped);
}
