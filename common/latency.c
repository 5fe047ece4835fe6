#include "common/latency.h"

#include "common/units.h"

#include <math.h>

#define NUMBER(name) MEMBER(struct latency, name), MEMBER_NUMBER

const struct member latency_members[] = {
    {NUMBER(min)}, {NUMBER(mean)}, {NUMBER(p50)}, {NUMBER(p90)},
    {NUMBER(p99)}, {NUMBER(p999)}, {NUMBER(max)}, {0}};

static const struct member *const percentiles = latency_members + 2;
static const double percents[] = {50, 90, 99, 99.9, 100};

const char *percentile_name(size_t percentile) {
  return percentile <= PERCENTILE_MAX ? percentiles[percentile].name : NULL;
}

unsigned percentiles_rough(double requests) {
  unsigned rough = 0;
  for (enum percentile i = 0; i < PERCENTILE_MAX && requests > 0; i++)
    rough |= percentile_is_supported(requests, percents[i]) ? 0 : 1u << i;
  return rough;
}

static double micros_at(const struct histogram *histogram, enum percentile percentile) {
  return histogram_percentile(histogram, percents[percentile]) / 1e3;
}

struct latency latency_of(const struct histogram *histogram) {
  return (struct latency){.min = histogram_percentile(histogram, 0) / 1e3,
                          .mean = round(histogram_mean(histogram)) / 1e3,
                          .p50 = micros_at(histogram, PERCENTILE_50),
                          .p90 = micros_at(histogram, PERCENTILE_90),
                          .p99 = micros_at(histogram, PERCENTILE_99),
                          .p999 = micros_at(histogram, PERCENTILE_999),
                          .max = micros_at(histogram, PERCENTILE_MAX)};
}

double latency_at(const struct latency *latency, enum percentile percentile) {
  const double values[] = {latency->p50, latency->p90, latency->p99, latency->p999, latency->max};
  return values[percentile];
}

struct text latency_format(const struct latency *latency, unsigned rough,
                           enum percentile percentile) {
  return format_percentile(latency_at(latency, percentile), !(rough >> percentile & 1));
}
