/* The small text files of /proc and /sys. */
#ifndef COMMON_PROCFILE_H
#define COMMON_PROCFILE_H

#include "common/base.h"

struct procfile {
  char text[4096];
};

/* What goes in front of a path that tests may replace: CONVOY_FSROOT, or "". */
const char *procfile_root(void);

/* Returns the start of the file at that path. It is empty if it cannot be read: they come and go.
 */
const char *procfile_read(struct procfile *file, const char *format, ...) PRINTF_LIKE(2);

/* The number after `label` and any spaces or colon, or NaN. */
double procfile_number(const char *text, const char *label);

#endif
