/* The shortcut for a thread with one connection. */
#ifndef LOADGEN_SOLO_H
#define LOADGEN_SOLO_H

#include "loadgen/engine.h"

bool solo_begin(struct driver *driver); /* false if the driver's load is not of that kind */

#endif
