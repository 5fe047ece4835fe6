/* Each thread's name, and the lines at which it holds and waits, whether or not anybody suffers. */
#ifndef PROBE_SITES_H
#define PROBE_SITES_H

#include "probe/frames.h"

/* Samples every thread that has run since its last sample. */
void sites_sample(const struct frames *frames);

#endif
