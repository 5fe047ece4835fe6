/* A thread's counters, or the sum of several, and their names in JSON. */
#ifndef COUNTERS_TALLY_H
#define COUNTERS_TALLY_H

#include "common/json.h"

#include <convoy/gil.h>

struct tally {
  convoy_gil_counters_t lock;
  uint64_t drop_requests_won;
  uint64_t work, requests, bytes; /* known only to convoy-server */
};

void tally_add(struct tally *sum, const struct tally *part);

/* Stops at zero, and leaves the longest wait as it is. */
void tally_subtract(struct tally *sum, const struct tally *part);

/* Puts the lock's counters in `entry`, and returns that. */
json_t *tally_put_lock(json_t *entry, const struct tally *tally);

#endif
