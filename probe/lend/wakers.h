/* Who woke the calling thread, through one of Python's locks, queues, events or futures. */
#ifndef PROBE_LEND_WAKERS_H
#define PROBE_LEND_WAKERS_H

#include <semaphore.h>
#include <stdbool.h>
#include <stdint.h>

struct waking {
  uint32_t waker; /* a thread's id, or 0 */
  bool is_lock;
};

/* It is about to post. `holder` is its id if it holds a GIL, or 0. Safe in a signal handler. */
void wakers_note_post(const sem_t *semaphore, uint32_t holder);

/* It has waited for the semaphore, and has it now. */
void wakers_note_wake(const sem_t *semaphore, uint32_t self);

/* Since the last call. */
struct waking wakers_take(void);

#endif
