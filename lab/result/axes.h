/* The axes that tell one cell from another: the server, its settings, the CPUs and the load. */
#ifndef LAB_RESULT_AXES_H
#define LAB_RESULT_AXES_H

#include "settings/settings.h"

enum placement {
  PLACEMENT_FREE,
  PLACEMENT_SPINNERS_APART,
  PLACEMENT_SERVER_ONE_CPU,
  PLACEMENT_ALL_ONE_CPU,
  PLACEMENT_SMT_SIBLINGS,
  PLACEMENT_COUNT
};

const char *placement_name(size_t index);
const char *placement_summary(size_t index);

/* A point on every axis but the server. An axis's offset is into this. */
struct setup {
  struct settings settings;
  int64_t placement;
  int64_t connections;
  int64_t rate; /* requests a second, or 0 for a closed loop */
  int64_t beside_connections;
};

#define MAX_AXES 24
#define AXIS_SERVER 0 /* its index; the others start at 1 */

/* NULL past the last. */
const struct flag *axis_at(size_t index);

/* The name has to exist. */
const struct flag *axis_find(const char *name);

/* A set of axes, a bit for each index. */
typedef uint32_t axis_set;

/* The set of just that axis. */
axis_set axis_named(const char *name);

/* Those that add the computing which requests wait behind: spinners, or a second path's clients. */
axis_set axes_of_computing(void);

/* Of the first axis in a set, which must not be empty. */
static inline size_t axis_index(axis_set set) {
  return (size_t)__builtin_ctz(set);
}

struct setup setup_default(void);

/* For values that the program itself supplies, written as a user would. They have to be valid. */
void setup_set(struct setup *setup, const char *axis, const char *value);

void setup_to_json(const struct setup *setup, json_t *cell);

/* An axis that is null or missing takes its default. */
int setup_from_json(struct setup *setup, const json_t *cell, struct error *error);

#endif
