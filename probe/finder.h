/* Tells a GIL from the process's other mutexes and condition variables. */
#ifndef PROBE_FINDER_H
#define PROBE_FINDER_H

#include "probe/state.h"

/* The calling thread has initialised one. `caller` is the code that did. */
void finder_note_mutex(pthread_mutex_t *mutex);
void finder_note_cond(pthread_cond_t *cond, const pthread_condattr_t *attr, const void *caller);

/* The GIL that `cond` is part of, or NULL. */
struct lock *finder_look_up(const pthread_cond_t *cond);

/* For a signal from the interpreter's code on no known GIL. It may be a new one's first take. */
struct lock *finder_confirm(const pthread_cond_t *cond);

/* `cond` is about to be destroyed or made anew. */
void finder_forget(const pthread_cond_t *cond);

void finder_after_fork(void);

#endif
