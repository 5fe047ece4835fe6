/* The calling thread's state, from its first meeting with a GIL to its end. */
#ifndef PROBE_THREAD_H
#define PROBE_THREAD_H

#include "probe/state.h"

extern THREAD_LOCAL struct thread this_thread;

/* As the program starts, if threads are to have records. Returns whether they can. */
bool thread_prepare(void);

void thread_enrol(uint64_t now);

static inline struct thread *thread_self(uint64_t now) {
  if (this_thread.id == 0)
    thread_enrol(now);
  return &this_thread;
}

/* In a forked child: the record is the parent's. */
void thread_after_fork(void);

#endif
