/* One sample: the name and the line of every thread. */
#ifndef PROBE_FRAMES_H
#define PROBE_FRAMES_H

#include <stddef.h>

/* For a thread that holds the GIL. Returns the number of the program's threads. */
size_t frames_sample(void);

#endif
