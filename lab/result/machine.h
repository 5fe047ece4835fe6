/* What a result's "machine" means for its figures. */
#ifndef LAB_RESULT_MACHINE_H
#define LAB_RESULT_MACHINE_H

#include "lab/result/result.h"

/* A few sentences on a CPU quota and on unlike cores, as far as they bear on the cells. Empty if
 * there is nothing to warn of. */
struct text machine_warning(const struct result *result);

#endif
