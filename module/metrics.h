/* What the collector for Prometheus exports: totals that never fall, of this process or of all that
 * share a folder. Both functions come without the GIL, in a process that is being counted. */
#ifndef MODULE_METRICS_H
#define MODULE_METRICS_H

#include "module/module.h"

/* A bucket has the waits under 2^14 ns, 2^15 ns and so on; the last has the rest. */
#define FIRST_BUCKET_BITS 14
#define METRIC_BUCKETS 20

/* _native.py has the same. */
struct metrics {
  uint64_t wait_ns, hold_ns, convoy_ns, overdue_ns;
  uint64_t waits[METRIC_BUCKETS];
  uint64_t living, lending; /* processes */
};

/* From now on, this process and each of its forks keep their totals in a file there. Returns 0 or
 * an errno. */
EXPORT int convoy_share_metrics(const char *folder);

/* `folder` is NULL for this process alone. Returns 0, or an errno if the sum is not whole. */
EXPORT int convoy_read_metrics(const char *folder, struct metrics *sum);

#endif
