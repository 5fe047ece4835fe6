/* Notices a thread that another one feeds with work, through Python's locks and queues. */
#ifndef PROBE_FEED_H
#define PROBE_FEED_H

#include <semaphore.h>

/* The calling thread is about to post to it. Safe in a signal handler. */
void feed_note_post(const sem_t *semaphore);

/* The calling thread has waited for it, and has it now. */
void feed_note_wake(const sem_t *semaphore);

#endif
