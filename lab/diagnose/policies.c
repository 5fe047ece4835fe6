#include "lab/diagnose/policies.h"

#include <strings.h>

const char *probe_policy_named(const char *name, struct error *error) {
  static const char *const names[] = {"cpython", "lend"};
  for (size_t i = 0; i < COUNT_OF(names); i++)
    if (strcasecmp(name, names[i]) == 0)
      return names[i];
  error_set(error, "the probe cannot give a real interpreter '%s'; choose from " PROBE_POLICIES,
            text_excerpt(name, QUOTED_BYTES).s);
  return NULL;
}
