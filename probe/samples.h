/* Samples of the waiting at one moment: the stack of the holder, and those of a few waiters. They
 * go to the process's ring on the board. Only the sampler calls these. */
#ifndef PROBE_SAMPLES_H
#define PROBE_SAMPLES_H

#include "probe/frames.h"

/* As it comes for the GIL. This moment stands for so much time. */
void samples_begin(uint64_t stands_for_ns);

/* Whenever it wakes in its wait, which may be long. */
void samples_follow(void);

/* With the GIL. `seed` is for rand_r. */
void samples_write(const struct frames *frames, unsigned *seed);

#endif
