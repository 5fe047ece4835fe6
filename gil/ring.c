/* An event is one word: time, then kind. */
#include "gil/ring.h"

#include <string.h>

#define KIND_BITS 2

static _Atomic uint64_t *slot(struct gil_ring ring, uint64_t number) {
  return &ring.words[1 + (number & ring.mask)];
}

void gil_ring_record(struct gil_ring ring, convoy_gil_event_kind_t kind, uint64_t now) {
  uint64_t count = atomic_load_explicit(ring.words, memory_order_relaxed); /* our own */
  /* Release: a reader who sees this slot overwritten also sees the count that gives it away. */
  atomic_store_explicit(slot(ring, count), now << KIND_BITS | kind, memory_order_release);
  /* Release: a reader who sees the count sees the event. */
  atomic_store_explicit(ring.words, count + 1, memory_order_release);
}

size_t gil_ring_read(struct gil_ring ring, convoy_gil_event_t *events, size_t max,
                     uint64_t *dropped) {
  *dropped = 0;
  if (!ring.words)
    return 0;
  /* Acquire, here and for each slot: the other halves of the two releases above. */
  uint64_t end = atomic_load_explicit(ring.words, memory_order_acquire);
  size_t count = (size_t)gil_least(end, gil_least(max, ring.mask));
  uint64_t first = end - count;
  for (size_t i = 0; i < count; i++) {
    uint64_t word = atomic_load_explicit(slot(ring, first + i), memory_order_acquire);
    events[i].time_ns = word >> KIND_BITS;
    events[i].kind = (convoy_gil_event_kind_t)(word & ((1 << KIND_BITS) - 1));
  }

  /* Throw away what the writer may have overwritten during the copy. */
  uint64_t ahead = atomic_load_explicit(ring.words, memory_order_acquire) - first;
  uint64_t lost = gil_least(ahead > ring.mask ? ahead - ring.mask : 0, count);
  count -= (size_t)lost;
  if (lost > 0 && count > 0)
    memmove(events, events + lost, count * sizeof *events);
  *dropped = first + lost;
  return count;
}
