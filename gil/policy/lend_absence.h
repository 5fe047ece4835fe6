/* Will this release be over sooner than a hand-over would be?
 *
 * sqlite3 lets go of the lock for each row, and os.stat for a microsecond. To hand it over for so
 * short an absence slows both threads. So each thread remembers the mean length of its absences,
 * for each site from which it releases. An absence counts only up to what a wrong guess costs: the
 * quantum after which a waiter looks at the lock. The mean is thus the price of waking nobody, and
 * the thread keeps the lock if that is below the price of a hand-over. */
#ifndef CONVOY_GIL_LEND_ABSENCE_H
#define CONVOY_GIL_LEND_ABSENCE_H

#include "gil/policy/lend_rules.h"

/* What a hand-over and its return cost, cold caches included: to a thread that spins for it, and to
 * one that has to be woken. They cost more on a computing thread's own CPU. But to keep the lock
 * for longer there can make Linux put each wake-up off until its next tick. */
#define LEND_LOAN_COST_NS 3000
#define LEND_WAKE_COST_NS 10000

#define LEND_SITE_BITS 6
#define LEND_ABSENCE_UNIT_NS 8
#define LEND_ABSENCES_IN_MEAN 32

/* The thread's own. It starts as zeros. */
struct lend_absences {
  uint16_t mean[1 << LEND_SITE_BITS]; /* in units; 0 for a site that is new */
  uint8_t slot;                       /* of its latest release */
  bool was_short;                     /* the absence before that */
};

/* `site` is any number that tends to differ between the callers. One caller may both send and
 * receive, so the absence before is a part of the site. */
static inline unsigned lend_slot_of(uintptr_t site, bool was_short) {
  return (uint32_t)site * UINT32_C(0x9e3779b1) >> (32 - LEND_SITE_BITS) ^ was_short;
}

static inline uint64_t lend_mean_absence(const struct lend_absences *absences, unsigned slot) {
  uint64_t mean = absences->mean[slot];
  return mean != 0 ? mean * LEND_ABSENCE_UNIT_NS : LEND_QUANTUM_NS;
}

/* At a release. The next lend_note_absence is about this one. */
static inline uint64_t lend_expect_absence(struct lend_absences *absences, uintptr_t site) {
  absences->slot = (uint8_t)lend_slot_of(site, absences->was_short);
  absences->was_short = true; /* unless it is timed, and proves otherwise */
  return lend_mean_absence(absences, absences->slot);
}

static inline void lend_note_absence(struct lend_absences *absences, uint64_t length) {
  uint16_t *mean = &absences->mean[absences->slot];
  uint64_t units = gil_least(length, LEND_QUANTUM_NS) / LEND_ABSENCE_UNIT_NS + 1;
  uint64_t others = (LEND_ABSENCES_IN_MEAN - 1) * (*mean != 0 ? *mean : units);
  *mean = (uint16_t)((others + units) / LEND_ABSENCES_IN_MEAN);
  absences->was_short = length < LEND_WAKE_COST_NS;
}

#endif
