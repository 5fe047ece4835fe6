/* The latencies of a window, in microseconds. */
#ifndef COMMON_LATENCY_H
#define COMMON_LATENCY_H

#include "common/histogram.h"
#include "common/record.h"

/* Each is NaN if there were no requests. */
struct latency {
  double min, mean, p50, p90, p99, p999, max;
};

extern const struct member latency_members[];

enum percentile { PERCENTILE_50, PERCENTILE_90, PERCENTILE_99, PERCENTILE_999, PERCENTILE_MAX };

/* As in JSON; NULL past the last. */
const char *percentile_name(size_t percentile);

/* A bit for each percentile that so many requests are too few for. */
unsigned percentiles_rough(double requests);

struct latency latency_of(const struct histogram *histogram);
double latency_at(const struct latency *latency, enum percentile percentile);

/* With its mark if it is among the `rough`. */
struct text latency_format(const struct latency *latency, unsigned rough,
                           enum percentile percentile);

#endif
