/* Each thread's name, and the lines at which it holds and waits, whether or not anybody suffers. */
#ifndef PROBE_SITES_H
#define PROBE_SITES_H

#include "probe/frames.h"

/* Each is for every thread that has run since its last sample. A name may be a property, which can
 * let go of the GIL, so no frames may be open during the first. */
void sites_read_names(void);
void sites_sample(const struct frames *frames);

#endif
