/* Counters and trace events, kept here so that the policies read as algorithms.
 *
 * A hold is stamped after the lock is taken and before it is let go, so two threads' holds never
 * overlap in a trace. A stamp feeds both the counters and the trace, so their totals agree. */
#ifndef CONVOY_GIL_ACCOUNT_H
#define CONVOY_GIL_ACCOUNT_H

#include "gil/internal.h"

static inline uint64_t gil_counter_get(const gil_counter_t *counter) {
  return atomic_load_explicit(counter, memory_order_relaxed);
}

static inline void gil_counter_set(gil_counter_t *counter, uint64_t value) {
  atomic_store_explicit(counter, value, memory_order_relaxed);
}

static inline void gil_counter_add(gil_counter_t *counter, uint64_t amount) {
  gil_counter_set(counter, gil_counter_get(counter) + amount);
}

/* A stopwatch is one word, so that a reader never sees half an update: twice its total when
 * stopped, and twice (total - start) plus one while it runs. */
static inline void gil_watch_start(gil_counter_t *watch, uint64_t now) {
  gil_counter_add(watch, 1 - 2 * now);
}

static inline void gil_watch_stop(gil_counter_t *watch, uint64_t now) {
  gil_counter_add(watch, 2 * now - 1);
}

int gil_trace_init(convoy_gil_thread_t *thread, size_t events);
void gil_trace_record(convoy_gil_thread_t *self, convoy_gil_event_kind_t kind, uint64_t now);

static inline void gil_trace(convoy_gil_thread_t *self, convoy_gil_event_kind_t kind,
                             uint64_t now) {
  if (self->trace)
    gil_trace_record(self, kind, now);
}

/* The thread cannot have the lock at once. Further calls in the same wait do nothing. Returns
 * the time at which the wait began. */
uint64_t gil_wait_begin(convoy_gil_thread_t *self);

/* The core's stamps: the policy returned, the thread lets go, the thread is made to. */
void gil_account_acquire(convoy_gil_thread_t *self, bool acquired);
void gil_account_release(convoy_gil_thread_t *self);
void gil_account_yield(convoy_gil_thread_t *self);

/* Counts a request to the holder, however the policy makes it. */
void gil_account_request(convoy_gil_thread_t *self, uint64_t now);

/* Asks the holder to let go at its next checkpoint. */
static inline void gil_request_drop(convoy_gil_thread_t *self) {
  if (!gil_breaker_has(self->gil, GIL_DROP)) {
    gil_account_request(self, self->trace ? gil_now() : 0);
    self->gil->asker = self->head.id;
    gil_breaker_set(self->gil, GIL_DROP);
  }
}

/* gil_note_holder, for a thread that cannot have a request standing or has settled it itself. */
static inline bool gil_note_switch(convoy_gil_thread_t *self) {
  uint64_t last = self->gil->last_holder;
  if (last == self->head.id)
    return false;
  self->gil->last_holder = self->head.id;
  gil_counter_add(&self->switches, last != 0);
  return true;
}

/* The thread has taken the lock. Returns whether the holder changed. */
static inline bool gil_note_holder(convoy_gil_thread_t *self) {
  if (self->gil->asker != 0) {
    gil_counter_add(&self->drop_requests_won, self->gil->asker == self->head.id);
    self->gil->asker = 0;
  }
  return gil_note_switch(self);
}

#endif
