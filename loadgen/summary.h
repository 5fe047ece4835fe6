/* What convoy-loadgen says at the end: a JSON document, and a text drawn from it. */
#ifndef LOADGEN_SUMMARY_H
#define LOADGEN_SUMMARY_H

#include "loadgen/load.h"

struct summary_caveats {
  bool partial;   /* the run ended early */
  bool suspended; /* we were, inside the window */
};

/* Takes over `series`. */
json_t *summary_build(const struct load_options *options, const struct load_window *window,
                      const struct load_state *state, struct summary_caveats caveats,
                      json_t *series);
void summary_print(const json_t *summary);

#endif
