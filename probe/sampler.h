/* The thread that samples lines, for --where. */
#ifndef PROBE_SAMPLER_H
#define PROBE_SAMPLER_H

/* For a thread that holds the GIL and is about to start another. Does nothing unless lines are
 * wanted and there is no sampler yet. */
void sampler_start(void);

/* For a thread that is releasing a GIL: its state in the interpreter, or NULL if nobody samples. */
void *sampler_thread_state(void);

void sampler_after_fork(void);

#endif
