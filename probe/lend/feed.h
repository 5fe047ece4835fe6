/* Notices a thread that another one feeds with work, through Python's locks and queues. */
#ifndef PROBE_LEND_FEED_H
#define PROBE_LEND_FEED_H

#include "probe/state.h"

/* The calling thread is about to post to it. Safe in a signal handler. */
void feed_note_post(const sem_t *semaphore);

/* The calling thread has waited for it, and has it now. */
void feed_note_wake(const sem_t *semaphore);

enum waking { WOKE_BY_ITSELF, WOKEN_FOR_WORK, WOKEN_WITH_LOCK };

/* These two come with the GIL's mutex. The thread has come for the GIL, after so long. */
enum waking feed_note_arrival(const struct lock *lock, struct feed *feed, uint64_t absence);

/* It has waited for the GIL `since` then. Returns until when it is to spare the holder, or 0. */
uint64_t feed_spares_until(struct lock *lock, struct feed *feed, uint64_t since, uint64_t now);

#endif
