#include "common/histogram.h"

#include <math.h>
#include <string.h>

#define PER_OCTAVE (1 << HISTOGRAM_BITS)

static int bucket_of(int64_t value) {
  if (value < PER_OCTAVE)
    return (int)value;
  int shift = 63 - __builtin_clzll((unsigned long long)value) - HISTOGRAM_BITS;
  return shift * PER_OCTAVE + (int)(value >> shift);
}

static double middle_of(int bucket) {
  int shift = bucket / PER_OCTAVE - 1;
  if (shift <= 0)
    return bucket;
  return ldexp(bucket - shift * PER_OCTAVE + 0.5, shift);
}

static void widen(struct histogram *histogram, int64_t min, int64_t max) {
  histogram->min = histogram->count > 0 ? min64(histogram->min, min) : min;
  histogram->max = max64(histogram->max, max);
}

void histogram_record(struct histogram *histogram, int64_t value) {
  value = max64(value, 0);
  widen(histogram, value, value);
  histogram->count++;
  histogram->sum += (double)value;
  histogram->buckets[bucket_of(value)]++;
}

void histogram_merge(struct histogram *into, const struct histogram *from) {
  if (from->count == 0)
    return;
  widen(into, from->min, from->max);
  into->count += from->count;
  into->sum += from->sum;
  for (int i = bucket_of(from->min), last = bucket_of(from->max); i <= last; i++)
    into->buckets[i] += from->buckets[i];
}

void histogram_clear(struct histogram *histogram) {
  size_t used = (size_t)bucket_of(histogram->max) + 1;
  memset(histogram, 0, offsetof(struct histogram, buckets) + used * sizeof(int64_t));
}

double histogram_percentile(const struct histogram *histogram, double percent) {
  if (histogram->count == 0)
    return NAN;
  int64_t rank = (int64_t)ceil(percent * (double)histogram->count / 100 - 1e-9);
  if (rank <= 1)
    return (double)histogram->min;
  if (rank >= histogram->count)
    return (double)histogram->max;
  int bucket = bucket_of(histogram->min);
  for (int64_t seen = histogram->buckets[bucket]; seen < rank;)
    seen += histogram->buckets[++bucket];
  return fmin(fmax(middle_of(bucket), (double)histogram->min), (double)histogram->max);
}

double histogram_mean(const struct histogram *histogram) {
  return histogram->count > 0 ? histogram->sum / (double)histogram->count : NAN;
}

int64_t histogram_count_below(const struct histogram *histogram, int64_t limit) {
  int64_t count = 0;
  for (int i = 0, end = bucket_of(limit); i < end; i++)
    count += histogram->buckets[i];
  return count;
}
