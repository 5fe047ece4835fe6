#include "counters/tally.h"

static uint64_t plus(uint64_t a, uint64_t b) {
  return a + b;
}

static uint64_t minus(uint64_t a, uint64_t b) {
  return a > b ? a - b : 0;
}

static void combine(struct tally *sum, const struct tally *part,
                    uint64_t (*by)(uint64_t, uint64_t)) {
  sum->work = by(sum->work, part->work);
  sum->requests = by(sum->requests, part->requests);
  sum->bytes = by(sum->bytes, part->bytes);
  sum->drop_requests_won = by(sum->drop_requests_won, part->drop_requests_won);
  sum->lock.acquisitions = by(sum->lock.acquisitions, part->lock.acquisitions);
  sum->lock.switches = by(sum->lock.switches, part->lock.switches);
  sum->lock.waits = by(sum->lock.waits, part->lock.waits);
  sum->lock.wait_ns = by(sum->lock.wait_ns, part->lock.wait_ns);
  sum->lock.hold_ns = by(sum->lock.hold_ns, part->lock.hold_ns);
  sum->lock.forced_drops = by(sum->lock.forced_drops, part->lock.forced_drops);
  sum->lock.drop_requests = by(sum->lock.drop_requests, part->lock.drop_requests);
  sum->lock.failed_wakeups = by(sum->lock.failed_wakeups, part->lock.failed_wakeups);
}

void tally_add(struct tally *sum, const struct tally *part) {
  combine(sum, part, plus);
  if (part->lock.longest_wait_ns > sum->lock.longest_wait_ns)
    sum->lock.longest_wait_ns = part->lock.longest_wait_ns;
}

void tally_subtract(struct tally *sum, const struct tally *part) {
  combine(sum, part, minus);
}

json_t *tally_put_lock(json_t *entry, const struct tally *tally) {
  const convoy_gil_counters_t *lock = &tally->lock;
  field_put_count(entry, "acquisitions", (int64_t)lock->acquisitions);
  field_put_count(entry, "waits", (int64_t)lock->waits);
  field_put_number(entry, "wait_s", to_seconds((int64_t)lock->wait_ns));
  field_put_number(entry, "longest_wait_s", to_seconds((int64_t)lock->longest_wait_ns));
  field_put_number(entry, "hold_s", to_seconds((int64_t)lock->hold_ns));
  field_put_count(entry, "forced_drops", (int64_t)lock->forced_drops);
  field_put_count(entry, "drop_requests", (int64_t)lock->drop_requests);
  field_put_count(entry, "drop_requests_won", (int64_t)tally->drop_requests_won);
  field_put_count(entry, "failed_wakeups", (int64_t)lock->failed_wakeups);
  return entry;
}
