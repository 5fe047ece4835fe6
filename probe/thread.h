/* The calling thread's state, from its first meeting with a GIL to its end. */
#ifndef PROBE_THREAD_H
#define PROBE_THREAD_H

#include "probe/state.h"

extern THREAD_LOCAL struct thread this_thread;

/* As the probe starts. Returns whether threads can have records, as the next does later. */
bool thread_prepare(bool may_allocate);
bool thread_can_have_record(void);

void thread_enrol(uint64_t now);

/* Gives it its record, new or kept. If there is no room, it does not ask again under the same
 * orders. */
bool thread_open_record(uint32_t serial, uint64_t now);

static inline struct thread *thread_self(uint64_t now) {
  if (this_thread.id == 0)
    thread_enrol(now);
  return &this_thread;
}

/* In a forked child: the record is the parent's. */
void thread_after_fork(void);

#endif
