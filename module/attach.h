/* Brings a probe into an interpreter that is running, unless it has one. */
#ifndef MODULE_ATTACH_H
#define MODULE_ATTACH_H

#include "probe/api.h"

/* With the GIL, which it may release for a moment. Returns the process's probe; or NULL, and then
 * `*reason` says why there can be none. Any thread may call it, at any time. */
const struct probe_api *attach(const char **reason);

/* Releases the GIL and takes it again, which is when the probe takes up new orders. */
void attach_cycle_gil(void);

#endif
