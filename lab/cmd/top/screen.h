/* The screen of `convoy top`. */
#ifndef LAB_CMD_TOP_SCREEN_H
#define LAB_CMD_TOP_SCREEN_H

#include "lab/observe/observation.h"

#define MINUTE_READINGS (60 * SECOND / READING_PERIOD)

struct reading {
  struct losses rates;
  const char *mark; /* what changed just before it, or NULL */
};

struct top_view {
  const struct observation *observation;
  struct reading minute[MINUTE_READINGS]; /* a ring */
  size_t readings;
  bool lends;         /* at the latest */
  struct text notice; /* shown in place of the explanation until notice_until */
  int64_t notice_until;
};

void top_draw(const struct top_view *view);

#endif
