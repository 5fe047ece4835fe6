/* Those of the library's policies that the probe can give a real interpreter. */
#ifndef LAB_DIAGNOSE_POLICIES_H
#define LAB_DIAGNOSE_POLICIES_H

#include "common/base.h"
#include "probe/count/board.h"

/* The name as the library spells it, or NULL. */
const char *probe_policy_named(const char *name, struct error *error);

#endif
