/* A probe that is in the process, but gives us no link. */
#ifndef LAB_OBSERVE_CLOSED_H
#define LAB_OBSERVE_CLOSED_H

#include "lab/observe/remote.h"

struct closed_probe {
  const char *reason; /* why it cannot give its counts; NULL if the process has no probe */
  bool forbids_looking;
  uint64_t notice; /* an address in the process, or 0 */
};

bool has_probe_loaded(const struct mappings *mappings);

struct closed_probe closed_probe_find(const struct remote *remote, const struct mappings *mappings);

/* False only if it is known not to. */
bool closed_probe_may_lend(const struct closed_probe *probe, const struct remote *remote);

#endif
