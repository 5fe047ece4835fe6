/* Something that the module has to do later, in a process where it may never be called again. */
#ifndef PROBE_COUNT_ERRAND_H
#define PROBE_COUNT_ERRAND_H

#include <stdbool.h>
#include <stdint.h>

/* It is run once, under the GIL's mutex: by the first counted take that follows a wait, or that
 * comes after so long. */
void errand_defer(void (*errand)(void), uint64_t ns);

/* For such a take. */
void errand_run(bool has_waited, uint64_t now);

#endif
