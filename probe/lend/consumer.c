/* A consumer looks like a thread back from I/O: it wakes, holds the GIL briefly, and sleeps. But
 * were it to preempt its producer at once, each item would cost a wake-up and two switches, where
 * CPython lets an interval's worth pile up. So such preemptions have a gap between them, and an
 * item now and then is still served at once.
 *
 * Every so often a longer gap is tried. If the consumer then has far more to do, items are piling
 * up and nobody waits for any one of them, so the gap grows, up to an interval.
 */
#include "probe/lend/consumer.h"

#include "gil/policy/lend_absence.h"

#define LEAST_GAP_NS ((uint64_t)10 * LEND_WAKE_COST_NS)
#define GAP_GROWTH 4
#define TRIED_ONE_IN 16

/* A pile grows with the gap. One item takes longer after a long gap too, on cold caches, but only
 * so much. */
static bool items_pile_up(const struct consumer *consumer) {
  uint64_t least_visit = consumer->plain_visit;
  for (uint64_t gap = LEAST_GAP_NS; gap < consumer->gap; gap *= GAP_GROWTH)
    least_visit *= GAP_GROWTH / 2;
  return consumer->visit > least_visit;
}

static uint64_t next_gap(const struct consumer *consumer, uint64_t interval) {
  bool grows = consumer->gap > LEAST_GAP_NS
                   ? items_pile_up(consumer)
                   : consumer->preemptions % TRIED_ONE_IN == TRIED_ONE_IN - 1;
  uint64_t gap = grows ? consumer->gap * GAP_GROWTH : consumer->gap / GAP_GROWTH;
  return gil_least(gap > LEAST_GAP_NS ? gap : LEAST_GAP_NS, interval);
}

uint64_t consumer_spares_until(struct consumer *consumer, uint64_t *consumed_at, uint64_t since,
                               uint64_t interval, uint64_t now) {
  uint64_t gap = next_gap(consumer, interval);
  uint64_t until = gil_least(*consumed_at, since) + gap; /* other consumers may come and go */
  if (now < until)
    return until;
  if (consumer->gap <= LEAST_GAP_NS) /* a mean of the last few */
    consumer->plain_visit =
        (3 * consumer->plain_visit + gil_least(consumer->visit, LEND_QUANTUM_NS)) / 4;
  consumer->gap = gap;
  consumer->visit = 0;
  consumer->producer = 0;
  consumer->preemptions++;
  *consumed_at = now;
  return 0;
}
