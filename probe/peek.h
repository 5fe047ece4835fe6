/* A peek: the sampler's brief hold of the GIL. Unless it says otherwise, each of these comes with
 * the GIL's mutex. */
#ifndef PROBE_PEEK_H
#define PROBE_PEEK_H

#include "probe/state.h"

/* ---- For the sampler ---- */

/* In place of its wait. Returns what that is to return. If `is_patient`, it asks for a drop only
 * after an interval. */
int peek_wait(struct lock *lock, bool is_patient);
void peek_taken(struct lock *lock);

/* Returns whether the interpreter's signal is to go on to a waiter. */
bool peek_released(struct lock *lock);

/* Whether it has held the GIL for too long in this sample. It needs no mutex. */
bool peek_has_overrun(void);

/* It gives up its wait, for good. */
void peek_abandon(void);

/* With the GIL: the thread that had it when the sampler came. NULL if none had, or if it has run
 * since. `released_at` gets the time of its release. */
struct board_thread *peek_holder(uint64_t *released_at);

/* With neither, after each release. The second is for the last, when the GIL may soon be gone.
 * The first may sleep for a moment. */
void peek_finish(void);
void peek_finish_last(void);

/* Later: how long the program was without the GIL, or 0 if it has not taken it since. */
uint64_t peek_standstill(void);

/* ---- For the program's threads ---- */

/* Whether the sampler waits to be next. */
bool peek_is_asked(const struct lock *lock);

/* If so: whether a thread that now releases is being interrupted by the sampler alone. */
bool peek_interrupts(const struct lock *lock, const struct thread *me, uint64_t now);
void peek_grant(const struct thread *me, uint64_t now, bool goes_back);

void peek_note_take(const struct lock *lock, uint64_t now);

/* Whether the sampler has the GIL, or is about to. */
bool peek_is_on(const struct lock *lock);

/* A number that changes with each peek. */
uint32_t peek_count(void);

/* Sleeps until the peek is over, or for a limited time. `mutex` is whichever the caller holds. */
void peek_sleep_through(struct lock *lock, pthread_mutex_t *mutex, bool may_spin);

void peek_after_fork(void);

#endif
