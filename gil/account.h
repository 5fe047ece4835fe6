/* Counters and trace events, kept here so that the policies read as algorithms.
 *
 * A hold is stamped after the lock is taken and before it is let go, so two threads' holds never
 * overlap in a trace. A stamp feeds both the counters and the trace, so their totals agree. */
#ifndef CONVOY_GIL_ACCOUNT_H
#define CONVOY_GIL_ACCOUNT_H

#include "gil/internal.h"

int gil_trace_init(convoy_gil_thread_t *thread, size_t events);

static inline void gil_trace(convoy_gil_thread_t *self, convoy_gil_event_kind_t kind,
                             uint64_t now) {
  if (self->trace.words)
    gil_ring_record(self->trace, kind, now);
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
    gil_account_request(self, self->trace.words ? gil_now() : 0);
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
  gil_counter_add(&self->ledger.switches, last != 0);
  return true;
}

/* The thread has taken the lock. Returns whether the holder changed. */
static inline bool gil_note_holder(convoy_gil_thread_t *self) {
  if (self->gil->asker != 0) {
    gil_counter_add(&self->ledger.drop_requests_won, self->gil->asker == self->head.id);
    self->gil->asker = 0;
  }
  return gil_note_switch(self);
}

#endif
