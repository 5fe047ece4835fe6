/* Memory that our user's other processes can attach, and that goes with the last of them. */
#ifndef PROBE_COUNT_SEGMENT_H
#define PROBE_COUNT_SEGMENT_H

#include <stdbool.h>
#include <stddef.h>

/* Both are only for the start: each runs a child process for a moment, and may change errno. */

/* Whether a child survives the calls that the next makes. */
bool segment_is_allowed(void);

/* Zeroed; or NULL. */
void *segment_make(size_t size);

#endif
