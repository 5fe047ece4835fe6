/* Numbers as people write and read them. No locale is involved either way. */
#ifndef COMMON_UNITS_H
#define COMMON_UNITS_H

#include "common/base.h"

#define SHARE_WHOLE 1000000

enum quantity {
  QUANTITY_COUNT,    /* 10000, 10k, 10_000 */
  QUANTITY_SIZE,     /* 512, 64K, 64KiB, 1M; in bytes */
  QUANTITY_DURATION, /* 5ms, 5 ms, 1.5s, 2m, 0.005; in nanoseconds */
  QUANTITY_SHARE     /* 90%, 0.9; in parts of SHARE_WHOLE */
};

int units_parse(enum quantity quantity, const char *text, int64_t *value, struct error *error);

/* The shortest exact form that units_parse reads back. */
struct text units_exact(enum quantity quantity, int64_t value);

/* These round for display, and give "-" for a NaN. */
struct text format_duration(double ns); /* 18.2 µs, 5 ms, 1.5 s */
struct text format_micros(double us);
/* With ROUGH_MARK in front unless `supported`. */
#define ROUGH_MARK "~"
#define ROUGH_NOTE                                                                                 \
  ROUGH_MARK " marks a percentile of too few requests: p50 needs 6 in a run, p90 30, p99 300 and " \
             "p99.9 3,000."
struct text format_percentile(double us, bool supported);
struct text format_number(double value); /* 0.52, 12.3, 105, 53,412 */
struct text format_count(double value);  /* 12, 53,412 */
struct text format_short(double value);  /* 105, 53.4k, 41.2M */
struct text format_ratio(double ratio);  /* 0.97x, 512x */
struct text format_percent(double share);

#endif
