/* A ring of one thread's latest events. Recording shares no cache line with another thread and
 * takes no lock. Its memory has no pointers, so processes can share it. */
#ifndef CONVOY_GIL_RING_H
#define CONVOY_GIL_RING_H

#include "gil/os.h"

#include <convoy/gil.h>

struct gil_ring {
  _Atomic uint64_t *words; /* the number of events so far, then the slots; NULL for no ring */
  size_t mask;             /* one less than the slots, which are a power of two */
};

void gil_ring_record(struct gil_ring ring, convoy_gil_event_kind_t kind, uint64_t now);

/* As convoy_gil_trace. */
size_t gil_ring_read(struct gil_ring ring, convoy_gil_event_t *events, size_t max,
                     uint64_t *dropped);

#endif
