/* The schedule of a fixed rate. */
#ifndef LOADGEN_PACER_H
#define LOADGEN_PACER_H

#include "loadgen/engine.h"

int pacer_start(struct driver *driver); /* 0 or a libuv error */

#endif
