/* The shell command that runs a server with a cell's policy and interval. */
#ifndef LAB_REPORT_SECTIONS_APPLY_LINE_H
#define LAB_REPORT_SECTIONS_APPLY_LINE_H

#include "lab/result/cell.h"

/* `servers` are those of the cell's result. COMMAND stands for a server that is not the user's
 * own, or that cannot be written on one line. */
struct text apply_line(const json_t *servers, const struct cell *cell);

#endif
