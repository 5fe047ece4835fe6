#include "gil/account.h"

static void start_waiting(convoy_gil_thread_t *self, uint64_t now) {
  gil_counter_add(&self->waits, 1);
  gil_counter_set(&self->wait_since, now);
  gil_watch_start(&self->wait_watch, now);
  gil_trace(self, CONVOY_GIL_WAITING, now);
}

uint64_t gil_wait_begin(convoy_gil_thread_t *self) {
  if (gil_counter_get(&self->wait_since) == 0)
    start_waiting(self, gil_now());
  return gil_counter_get(&self->wait_since);
}

void gil_account_acquire(convoy_gil_thread_t *self, bool acquired) {
  uint64_t now = gil_now();
  uint64_t since = gil_counter_get(&self->wait_since);
  if (since != 0) {
    gil_counter_set(&self->wait_since, 0);
    gil_watch_stop(&self->wait_watch, now);
    if (now - since > gil_counter_get(&self->longest_wait_ns))
      gil_counter_set(&self->longest_wait_ns, now - since);
  }
  if (acquired && self->time_holds)
    gil_watch_start(&self->hold_watch, now);
  gil_trace(self, acquired ? CONVOY_GIL_HOLDING : CONVOY_GIL_RELEASED, now);
}

void gil_account_release(convoy_gil_thread_t *self) {
  uint64_t now = gil_now();
  gil_watch_stop(&self->hold_watch, now);
  gil_trace(self, CONVOY_GIL_RELEASED, now);
}

void gil_account_yield(convoy_gil_thread_t *self) {
  uint64_t now = gil_now();
  if (self->time_holds)
    gil_watch_stop(&self->hold_watch, now);
  gil_counter_add(&self->forced_drops, 1);
  start_waiting(self, now);
}

void gil_account_request(convoy_gil_thread_t *self, uint64_t now) {
  gil_counter_add(&self->drop_requests, 1);
  gil_trace(self, CONVOY_GIL_DROP_REQUEST, now);
}

/* The clock is read after the word, so it is never behind the start that the word holds. */
static uint64_t watch_read(const gil_counter_t *watch) {
  uint64_t word = gil_counter_get(watch);
  if (word & 1)
    word += 2 * gil_now() - 1;
  return (int64_t)word < 0 ? 0 : word / 2;
}

void convoy_gil_counters(const convoy_gil_thread_t *thread, convoy_gil_counters_t *counters) {
  *counters = (convoy_gil_counters_t){
      .acquisitions = gil_counter_get(&thread->acquisitions),
      .switches = gil_counter_get(&thread->switches),
      .waits = gil_counter_get(&thread->waits),
      .wait_ns = watch_read(&thread->wait_watch),
      .longest_wait_ns = gil_counter_get(&thread->longest_wait_ns),
      .hold_ns = watch_read(&thread->hold_watch),
      .forced_drops = gil_counter_get(&thread->forced_drops),
      .drop_requests = gil_counter_get(&thread->drop_requests),
      .failed_wakeups = gil_counter_get(&thread->failed_wakeups),
  };
  uint64_t since = gil_counter_get(&thread->wait_since);
  uint64_t now = since != 0 ? gil_now() : 0;
  if (now > since + counters->longest_wait_ns)
    counters->longest_wait_ns = now - since;
}

uint64_t convoy_gil_drop_requests_won(const convoy_gil_thread_t *thread) {
  return gil_counter_get(&thread->drop_requests_won);
}

void convoy_gil_reset_longest_wait(convoy_gil_thread_t *thread) {
  gil_counter_set(&thread->longest_wait_ns, 0);
}
