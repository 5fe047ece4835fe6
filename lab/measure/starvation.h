/* A fault of Linux's scheduler. When threads of one session wake each other on a CPU, while that
 * session also computes on another, nothing else runs on the first: not the terminal, nor the
 * kernel's own workers. A server and its load avoid that by being in different sessions.
 *
 * If all their threads share one CPU there is no need. Nor would it be harmless: Linux would give
 * the load half of that CPU, and a server with four spinners would be ten times as fast. */
#ifndef LAB_MEASURE_STARVATION_H
#define LAB_MEASURE_STARVATION_H

#include <stdbool.h>

/* `release` is as `uname -r` gives it. */
bool release_can_starve(const char *release);

/* The running kernel. CONVOY_FSROOT gives another, for tests. */
bool kernel_can_starve(void);

#endif
