/* What the cells of a result say about each other. */
#ifndef LAB_RESULT_RELATIONS_H
#define LAB_RESULT_RELATIONS_H

#include "lab/result/cells.h"

/* Sets each one's model_rps and ratio_to_convoy. */
void cells_relate(struct cells cells);

/* For a file from an earlier release: cell_complete on each, and where the model applies. */
void cells_complete(struct cells cells);

#endif
