/* The published timings of Python code. C's seconds say nothing about those, so each side is
 * compared with itself, and the ratios stand side by side. */
#ifndef LAB_CMD_REPRODUCE_RATIOS_H
#define LAB_CMD_REPRODUCE_RATIOS_H

#include "lab/cmd/reproduce/published.h"

extern const struct published published_countdown, published_hash, published_rlock;

#endif
