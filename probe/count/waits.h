/* How a wait is put down to its cause. The probe follows these rules with exact times, and sampling
 * with estimates.
 *
 * overslept  The waiter itself was due to wake, and had no CPU, as under a quota.
 * overdue    Apart from that: the holder had been asked to drop, and took too long over it.
 * convoy     The rest of a long wait, if the thread had let go by choice after a hold that was not
 *            long, and waited behind one that was.
 * late       A convoy wait that went on into overdue time. An earlier request may not have helped.
 * repeat     A convoy wait that is longer than the absence before it, as between the system calls
 *            of one request. It tells a slow server with few requests from a thread that sleeps.
 *
 * What is left is contention. Of that, a hand-over is a wait after a release that was over sooner
 * than another thread could be woken. */
#ifndef PROBE_COUNT_WAITS_H
#define PROBE_COUNT_WAITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Python code answers a drop request within microseconds, once it has a CPU. */
#define LEAST_OVERDUE_NS 700000

/* How long a holder may take to answer. */
static inline uint64_t time_to_answer(uint64_t interval) {
  return interval / 8 > LEAST_OVERDUE_NS ? interval / 8 : LEAST_OVERDUE_NS;
}

/* Of a hold or a wait. */
static inline bool is_long(uint64_t length, uint64_t interval) {
  return length >= interval / 2;
}

/* Waits are counted by their length, in eight buckets for each doubling from 1 us to a minute. */
#define WAIT_BUCKETS 208
#define WAIT_UNIT_BITS 7

static inline size_t bucket_of_wait(uint64_t ns) {
  uint64_t units = ns >> WAIT_UNIT_BITS;
  size_t shift = units < 16 ? 0 : 60 - (size_t)__builtin_clzll(units);
  size_t bucket = 8 * shift + (size_t)(units >> shift);
  return bucket < WAIT_BUCKETS ? bucket : WAIT_BUCKETS - 1;
}

static inline uint64_t start_of_bucket(size_t bucket) {
  uint64_t units = bucket < 16 ? bucket : (uint64_t)(8 + bucket % 8) << (bucket / 8 - 1);
  return units << WAIT_UNIT_BITS;
}

/* A stall is one of the longest waits of a process. It need not have ended. */
#define STALLS 10

struct stall {
  uint64_t wait_ns; /* 0 for none */
  uint64_t began_at;
  uint64_t waiter, holder;        /* threads' ids, or 0; the holder is the one that answered last */
  uint64_t overdue_ns, convoy_ns; /* parts of the wait; the first includes any time without a CPU */
  uint64_t starved_ns;            /* in which the holder or the whole process had no CPU */
  uint32_t code, is_collector;    /* a reader's own: what the holder ran, as an id plus one; or 0 */
};

static inline bool is_same_wait(const struct stall *a, const struct stall *b) {
  return a->began_at == b->began_at && a->waiter == b->waiter;
}

/* In place of the same wait, or else of the shortest; unless that is longer. */
static inline void stalls_add(struct stall *stalls, size_t count, const struct stall *stall) {
  struct stall *place = stalls;
  for (struct stall *other = stalls; other < stalls + count && !is_same_wait(place, stall); other++)
    if (is_same_wait(other, stall) || other->wait_ns < place->wait_ns)
      place = other;
  if (stall->wait_ns >= place->wait_ns)
    *place = *stall;
}

#endif
