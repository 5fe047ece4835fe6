/* Finding the probe's library, and naming it to the dynamic linker. */
#ifndef LAB_DIAGNOSE_PRELOAD_H
#define LAB_DIAGNOSE_PRELOAD_H

#include "common/base.h"

/* The value for LD_PRELOAD: what it has now, and then the probe. To be freed; NULL on failure. */
char *preload_list(struct error *error);

#endif
