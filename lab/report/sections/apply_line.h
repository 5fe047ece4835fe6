/* The shell command that runs a server with a cell's policy, interval and pinning. */
#ifndef LAB_REPORT_SECTIONS_APPLY_LINE_H
#define LAB_REPORT_SECTIONS_APPLY_LINE_H

#include "lab/result/result.h"

/* COMMAND stands for a server that is not the user's
 * own, or that cannot be written on one line. */
struct text apply_line(const struct result *result, const struct cell *cell);

#endif
