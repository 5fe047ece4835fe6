/* A free-threaded build has the usual GIL, but takes it only while it is on: for good under
 * PYTHON_GIL=1, for a moment while it imports an extension, and for good if that one needs it. */
#ifndef PROBE_HOOK_FREE_THREADING_H
#define PROBE_HOOK_FREE_THREADING_H

#include "probe/state.h"

/* At a signal on such a GIL, with its mutex. It tells the board too. */
bool free_threading_is_on(const struct lock_parts *parts);

/* Whether the main interpreter's GIL keeps other threads out from now on, as in any usual build. */
bool free_threading_is_over(void);

/* These are the parts of the main interpreter's GIL. */
void free_threading_begin(const struct lock_parts *parts);

#endif
