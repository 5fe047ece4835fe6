/* The second load of a run: a closed loop on another path of the same server. */
#ifndef LAB_MEASURE_BESIDE_H
#define LAB_MEASURE_BESIDE_H

#include "lab/measure/server_http.h"

/* Big: keep it off the stack. A zeroed one is a run without. */
struct beside {
  struct load *load;
  int64_t connections;
  struct load_state state;
  struct load_window window;
};

/* Does nothing if the subject's setup has no such connections. */
int beside_start(struct beside *beside, const struct subject *subject, struct error *error);

void beside_harvest(struct beside *beside, bool is_in_window);

/* NaN if there is no such load. */
double beside_rps(const struct beside *beside);

#endif
