/* The published tables. Each is measured in two steps, so that the servers' runs of all of them can
 * be interleaved, and ends as a table beside the published figures. */
#ifndef LAB_CMD_REPRODUCE_PUBLISHED_H
#define LAB_CMD_REPRODUCE_PUBLISHED_H

#include "lab/cmd/bench/bench.h"

#define SKVORTSOV                                                                                  \
  "Published figures: Victor Skvortsov, \"Python behind the scenes #13: the GIL and its effects "  \
  "on Python multithreading\" (2021), CPython 3.9 on two cores."

struct published {
  const char *name;
  void (*plan)(struct result *plan); /* adds cells; or */
  const struct benchmark *benchmark; /* gives the table that `tell` reads */
  void (*tell)(struct result *result, const json_t *measured);
};

#endif
