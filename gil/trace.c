/* Each thread records into a ring of its own, overwriting its oldest events. Recording shares no
 * cache line with another thread and takes no lock. An event is one word: time, then kind. */
#include "gil/account.h"

#include <stdlib.h>
#include <string.h>

#define KIND_BITS 2

int gil_trace_init(convoy_gil_thread_t *thread, size_t events) {
  if (events > SIZE_MAX / 32)
    return -ENOMEM;
  size_t slots = 2;
  while (slots <= events) /* one slot more than asked for: the one that is being written */
    slots *= 2;
  thread->trace = malloc(slots * sizeof *thread->trace);
  thread->trace_mask = slots - 1;
  return thread->trace ? 0 : -ENOMEM;
}

void gil_trace_record(convoy_gil_thread_t *self, convoy_gil_event_kind_t kind, uint64_t now) {
  uint64_t count = atomic_load_explicit(&self->trace_count, memory_order_relaxed); /* our own */
  /* Release: a reader who sees this slot overwritten also sees the count that gives it away. */
  atomic_store_explicit(&self->trace[count & self->trace_mask], now << KIND_BITS | kind,
                        memory_order_release);
  /* Release: a reader who sees the count sees the event. */
  atomic_store_explicit(&self->trace_count, count + 1, memory_order_release);
}

size_t convoy_gil_trace(const convoy_gil_thread_t *thread, convoy_gil_event_t *events, size_t max,
                        uint64_t *dropped) {
  if (max > thread->gil->trace_events)
    max = thread->gil->trace_events;
  /* Acquire, here and for each slot: the other halves of the two releases above. */
  uint64_t end = atomic_load_explicit(&thread->trace_count, memory_order_acquire);
  size_t count = end < max ? (size_t)end : max;
  uint64_t first = end - count;
  for (size_t i = 0; i < count; i++) {
    uint64_t word = atomic_load_explicit(&thread->trace[(first + i) & thread->trace_mask],
                                         memory_order_acquire);
    events[i].time_ns = word >> KIND_BITS;
    events[i].kind = (convoy_gil_event_kind_t)(word & ((1 << KIND_BITS) - 1));
  }

  /* Throw away what the writer may have overwritten during the copy. */
  uint64_t ahead = atomic_load_explicit(&thread->trace_count, memory_order_acquire) - first;
  uint64_t lost = ahead > thread->trace_mask ? ahead - thread->trace_mask : 0;
  if (lost > count)
    lost = count;
  count -= (size_t)lost;
  if (lost > 0)
    memmove(events, events + lost, count * sizeof *events);
  *dropped = first + lost;
  return count;
}
