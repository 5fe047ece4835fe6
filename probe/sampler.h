/* The thread that samples lines, for --where. */
#ifndef PROBE_SAMPLER_H
#define PROBE_SAMPLER_H

/* For a thread that holds the GIL and is about to start another. Does nothing unless lines are
 * wanted and there is no sampler yet. */
void sampler_start(void);

/* There is a second GIL, whose threads would run on under a sample. Returns once none is being
 * taken; none will be again. */
void sampler_forbid(void);

/* The interpreter is gone, and the sampler must not touch the next one. */
void sampler_disown(void);

void sampler_after_fork(void);

#endif
