/* A log-linear histogram of nanoseconds, in fixed memory.
 *
 * Each power of two is cut into 128 buckets, so a bucket's middle is within 0.4% of every value in
 * it. It covers all of int64_t: no value is too slow to record. A zeroed one is empty. */
#ifndef COMMON_HISTOGRAM_H
#define COMMON_HISTOGRAM_H

#include "common/base.h"

#define HISTOGRAM_BITS 7
#define HISTOGRAM_BUCKETS ((64 - HISTOGRAM_BITS) << HISTOGRAM_BITS)

struct histogram {
  int64_t count;
  int64_t min;
  int64_t max;
  double sum;
  int64_t buckets[HISTOGRAM_BUCKETS];
};

/* A negative value counts as zero. */
void histogram_record(struct histogram *histogram, int64_t value);
void histogram_merge(struct histogram *into, const struct histogram *from);
void histogram_clear(struct histogram *histogram);

/* Each gives NaN for an empty histogram. A percentile is the nearest rank, from 0 to 100. */
double histogram_percentile(const struct histogram *histogram, double percent);
double histogram_mean(const struct histogram *histogram);

/* Whether so many samples say anything of a percentile: three have to be expected beyond it. With
 * fewer, in one measurement of twenty even the largest sample is below the true value. */
static inline bool percentile_is_supported(double samples, double percent) {
  return samples * (100 - percent) >= 3 * 100 - 1e-6;
}

/* How many values lie in the buckets below the one that `limit` falls in. */
int64_t histogram_count_below(const struct histogram *histogram, int64_t limit);

#endif
