/* Tells a GIL from the process's other mutexes and condition variables. */
#ifndef PROBE_HOOK_FINDER_H
#define PROBE_HOOK_FINDER_H

#include "probe/host/python.h"
#include "probe/state.h"

/* The calling thread is initialising one. The second returns whether that completes a set of four
 * that could be a GIL. */
void finder_note_mutex(pthread_mutex_t *mutex);
bool finder_note_cond(pthread_cond_t *cond);

/* It did, and the call came from that interpreter. `attr` is the condition variable's. */
void finder_examine(const struct python *python, const pthread_condattr_t *attr);

/* For a signal from the interpreter's code on no known GIL. It may be a new one's first take. */
struct lock *finder_confirm(pthread_cond_t *cond);

/* The main interpreter's GIL was made before the probe came. finder_confirm then looks for it. */
void finder_seek_running(void);

#endif
