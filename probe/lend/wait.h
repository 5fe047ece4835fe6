/* A thread's stay in the line. Each comes with the GIL's mutex, and may drop it meanwhile. */
#ifndef PROBE_LEND_WAIT_H
#define PROBE_LEND_WAIT_H

#include "probe/lend/state.h"

static inline void wait_account(struct lend *lend, uint64_t now) {
  scheduler_account(&lend->scheduler, lock_interval(lend->lock), now, lend->streak.keeps);
  lend->streak.keeps = 0;
}

/* After an account. Returns what pthread_cond_timedwait is to return. */
int wait_in_line(struct lend *lend, struct waiter *waiter);

/* The same, for a consumer that spares the holder until that time. */
int wait_for_more_items(struct lend *lend, uint64_t until);

/* For a thread that has just been made to drop: calls the next, and waits for its own turn. */
void wait_aside(struct lend *lend, struct waiter *waiter);

/* With no mutex, for a GIL that is being destroyed: gives its sleepers time to leave, as
 * pthread_cond_destroy would. */
void wait_drain(const struct lend *lend);

#endif
