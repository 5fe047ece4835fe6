/* Memory that our user's other processes can attach, and that goes with the last of them. */
#ifndef PROBE_SEGMENT_H
#define PROBE_SEGMENT_H

#include <stddef.h>

/* Zeroed, and for munmap to release. NULL if there is none, or if it is not safe to ask. It takes
 * no lock, and may change errno. */
void *segment_make(size_t size);

#endif
