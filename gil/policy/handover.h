/* A queue with direct hand-over, for "fifo" and "bfs". The lock is never free while anyone waits:
 * the thread that lets go names the next holder. The first waiter also keeps the time, and asks
 * the holder to drop when its turn is over. */
#ifndef CONVOY_GIL_HANDOVER_H
#define CONVOY_GIL_HANDOVER_H

#include "gil/account.h"

/* A policy's lock and thread states begin with these two. */
struct handover_thread {
  TAILQ_ENTRY(handover_thread) link;
  pthread_cond_t *wake; /* while it is in the queue */
  uint64_t
      asker; /* the lock's, when this thread was named: by the time it wakes there may be another */
};

struct handover_lock {
  pthread_mutex_t mutex;
  struct handover_thread *holder;
  TAILQ_HEAD(, handover_thread) queue;
};

void handover_init(convoy_gil_t *gil);
void handover_destroy(convoy_gil_t *gil);
void handover_wake_all(convoy_gil_t *gil);

/* The rest need the mutex. */

/* Takes a free lock, or else joins the back of the queue and waits to be named. `turn_end` gives
 * the time at which the present holder's turn is over. */
int handover_take(convoy_gil_thread_t *self, uint64_t (*turn_end)(convoy_gil_t *gil));

/* Hands the lock to `next`, a waiter, or frees it if that is NULL. */
void handover_give(convoy_gil_t *gil, struct handover_thread *next);

/* The end of the holder's turn has moved: have the timekeeper look again. */
void handover_retime(convoy_gil_t *gil);

#endif
