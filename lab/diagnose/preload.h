/* Finding the probe's library, and naming it to the dynamic linker. */
#ifndef LAB_DIAGNOSE_PRELOAD_H
#define LAB_DIAGNOSE_PRELOAD_H

#include "common/base.h"

#include <limits.h>

/* A path of the probe that LD_PRELOAD can hold. */
int preload_path(char path[PATH_MAX], struct error *error);

/* The value for LD_PRELOAD: what it has now, and then the probe. To be freed; NULL on failure. */
char *preload_list(struct error *error);

#endif
