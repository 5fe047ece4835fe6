/* For the library's lend and the probe's alike. */
#ifndef TESTS_GIL_ABSENCES_H
#define TESTS_GIL_ABSENCES_H

#include "common/base.h"
#include "gil/policy/lend_absence.h"

/* The thread then expects every release to be short, however slow the machine or the build. */
static inline void make_absences_short(struct lend_absences *absences) {
  for (size_t i = 0; i < COUNT_OF(absences->mean); i++)
    absences->mean[i] = 1;
}

#endif
