/* The policy "lend", as events of a GIL on which it is active. Unless it says otherwise, each comes
 * with the GIL's mutex held, and before the lock's own fields change. */
#ifndef PROBE_LEND_LEND_H
#define PROBE_LEND_LEND_H

#include "probe/lend/state.h"

/* For a new GIL, or in a forked child. It needs no mutex. */
void lend_reset(struct lend *lend, struct lock *lock);

/* At a take, before lend_taken. */
void lend_start(struct lend *lend, uint64_t now);

/* Makes it idle, and wakes all. */
void lend_stop(struct lend *lend, uint64_t now);

void lend_set_share(struct lend *lend, unsigned io_share);

/* Each returns what pthread_cond_timedwait is to return, and may have dropped the mutex meanwhile.
 * The second is for a waiter whose drop request is the last thing that happened. */
int lend_wait(struct lend *lend, const struct thread *me, uint64_t now);
int lend_await_answer(struct lend *lend);

void lend_taken(struct lend *lend, const struct thread *me, uint64_t now);

/* `site` tells the callers apart. `will_switch`: it was asked to drop, and its forced switch is
 * likely to come. */
void lend_released(struct lend *lend, uint64_t now, uintptr_t site, bool will_switch);

/* The forced switch. It comes with switch_mutex instead, and may drop it meanwhile. Returns whether
 * that has served as the interpreter's wait. */
bool lend_switch(struct lend *lend);

/* A release and a take in a streak, whether it is active or not. Each returns whether it has dealt
 * with the event. They spare a caller the clock, which lend_released and lend_taken would need. */
bool lend_keep_quickly(struct lend *lend, uintptr_t site);
bool lend_resume_quickly(struct lend *lend);

/* With no mutex: the calling thread is giving way. */
void lend_note_yield(enum yield yield);

#endif
