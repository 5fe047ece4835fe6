/* The steps of `convoy live --tour`. */
#ifndef LAB_CMD_LIVE_TOUR_H
#define LAB_CMD_LIVE_TOUR_H

#include "lab/result/axes.h"

struct tour_stop {
  struct setup setup;
  int64_t zoom;
  struct text caption;
  bool is_python; /* a real interpreter is the server */
};

size_t tour_length(bool has_python);

/* `base` supplies what the step does not set. */
struct tour_stop tour_stop(size_t index, bool has_python, const struct setup *base);

#endif
