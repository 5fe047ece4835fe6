/* When each process of an observation gets a view of its GIL, and a look at its stacks. */
#ifndef LAB_OBSERVE_ROUNDS_H
#define LAB_OBSERVE_ROUNDS_H

#include "lab/observe/observation.h"

/* Takes any samples that are needed. Returns when it is to be called again. */
int64_t rounds_step(struct observation *observation);

#endif
