/* Reads the stacks of the process that started us, while it watches a block. */
#ifndef LAB_CMD_BLOCK_FOLLOW_H
#define LAB_CMD_BLOCK_FOLLOW_H

#include "lab/inspect/inspector.h"

/* With the command. They are a descriptor of its memory, the address of its board there, and its
 * index on that. */
#define FOLLOW_ARGUMENTS 4

/* It forks, so that the program is left with no child to wait for. The child returns true once
 * there is input. The parent returns false at once, as the child does if the program ends first. */
bool follow_block(struct inspector *inspector, char **arguments);

#endif
