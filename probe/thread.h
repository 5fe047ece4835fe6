/* The calling thread's state, from its first meeting with a GIL to its end. */
#ifndef PROBE_THREAD_H
#define PROBE_THREAD_H

#include "probe/count/board.h"
#include "probe/state.h"

/* As the probe starts. Returns whether threads can have records, as the next does later. */
bool thread_prepare(bool may_allocate);
bool thread_can_have_record(void);

/* Gives it an id, unless it has one. */
void thread_enrol(struct thread *me, uint64_t now);

/* For one that has none, and can have one. */
void thread_adopt_record(struct board_thread *record);

/* Gives it its record, new or kept. If there is no room, it does not ask again under the same
 * orders. */
bool thread_open_record(uint32_t serial, uint64_t now);

/* Where this_thread costs a call, the compiler would rather repeat that than keep its result. */
static inline struct thread *thread_self(void) {
  struct thread *me = &this_thread;
#ifdef PROBE_COMES_LATE
  __asm__("" : "+r"(me));
#endif
  return me;
}

/* In a forked child: the record is the parent's. */
void thread_after_fork(void);

#endif
