/* The textbook account of the effect, as a prediction of a cell's RPS. */
#ifndef LAB_RESULT_MODEL_H
#define LAB_RESULT_MODEL_H

#include "lab/result/cell.h"

/* NaN where the account does not apply. `baseline` is the RPS without spinners, or NaN to leave the
 * request's own time out. */
double model_rps(const struct cell *cell, double baseline);

#endif
