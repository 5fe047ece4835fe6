/* The table of policies. */
#include "gil/internal.h"

#include <strings.h>

extern const struct gil_policy gil_cpython, gil_none, gil_tick, gil_eager, gil_fifo, gil_priority,
    gil_bfs, gil_lend, gil_ruby;

static const struct gil_policy *const policies[] = {
    &gil_cpython,  &gil_none, &gil_tick, &gil_eager, &gil_fifo,
    &gil_priority, &gil_bfs,  &gil_lend, &gil_ruby,
};

#define POLICY_COUNT (sizeof policies / sizeof policies[0])

const struct gil_policy *gil_policy_find(const char *name) {
  for (size_t i = 0; i < POLICY_COUNT; i++)
    if (strcasecmp(name, policies[i]->name) == 0)
      return policies[i];
  return NULL;
}

const char *convoy_gil_policy_name(size_t index) {
  return index < POLICY_COUNT ? policies[index]->name : NULL;
}

const char *convoy_gil_policy_summary(size_t index) {
  return index < POLICY_COUNT ? policies[index]->summary : NULL;
}

unsigned convoy_gil_policy_uses(size_t index) {
  return index < POLICY_COUNT ? policies[index]->uses : 0;
}
