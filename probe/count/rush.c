#include "probe/count/rush.h"

/* The mean time between two takes, above which the clock costs under a hundredth of it. */
#define SLOWEST_PACE_NS UINT64_C(10000)
#define LEAST_GAP_NS (2 * SLOWEST_PACE_NS)
#define LONGEST_RUSH_NS 20000000
#define SAMPLES_IN_MEAN 32

static void note_sample(struct rush *rush, bool is_hold, uint64_t length) {
  uint64_t *sum = is_hold ? &rush->hold_sum : &rush->absence_sum;
  if (length < LEAST_GAP_NS)
    *sum = *sum == 0 ? length * SAMPLES_IN_MEAN : *sum + length - *sum / SAMPLES_IN_MEAN;
}

/* In a rush `since` stands still. It moves on past the takes that went untimed, and what is left is
 * a gap. That is the present hold or absence, if something has cut the rush short. Otherwise it is
 * taken to be of the same kind as the last that a tick fell in. */
static void catch_up(struct thread *me, bool is_routine, uint64_t now) {
  struct rush *rush = &me->rush;
  bool holds = me->state == THREAD_HOLDING;
  uint64_t cycle_sum = rush->hold_sum + rush->absence_sum + 1;
  uint64_t skipped =
      gil_least((rush->takes - rush->timed_takes) * cycle_sum / SAMPLES_IN_MEAN, now - me->since);
  uint64_t held = skipped * rush->hold_sum / cycle_sum;
  uint64_t gap = now - me->since - skipped;
  if (is_routine && gil_last_tick() == rush->tick) {
    held += rush->gaps_are_holds ? gap : 0;
    skipped += gap;
  } else if (is_routine && gap >= LEAST_GAP_NS) {
    rush->gaps_are_holds = holds;
  }
  gil_counter_add(&me->record->ledger.hold_watch, 2 * (held - (holds ? skipped : 0)));
  me->since += skipped;
}

void rush_pause(struct lock *lock, struct thread *me, uintptr_t site, uint64_t now) {
  struct rush *rush = &me->rush;
  const void *token = atomic_load_explicit(&lock->rush_token, memory_order_relaxed);
  uint64_t bit = site != 0 ? rush_bit_of(site) : 0;
  if (token)
    atomic_store_explicit(&lock->rush_token, NULL, memory_order_relaxed);
  if (me->record && rush->tick != 0)
    catch_up(me, token == thread_token() && lock->asker == 0 && !(bit & ~rush->sites), now);
  else if (me->record && me->state != THREAD_WAITING)
    note_sample(rush, me->state == THREAD_HOLDING, now - me->since);
  rush->sites |= bit;
  rush->tick = 0;
}

/* The first take of each lot is timed, as a sample. A trace needs every event's time. */
static bool may_rush(const struct lock *lock, const struct thread *me) {
  return me->rush.is_on && me->rush.takes > 1 && me->record && !me->ring.words &&
         lock->parts.are_static && !lock->parts.can_be_off;
}

void rush_consider(struct lock *lock, struct thread *me, bool was_last_holder) {
  struct rush *rush = &me->rush;
  bool was_undisturbed = was_last_holder && !lock->ends_rush && !me->was_asked;
  uint64_t length = me->since - rush->began_at;
  lock->ends_rush = false;
  if (!was_undisturbed || rush->takes >= RUSH_TAKES || length > LONGEST_RUSH_NS) {
    rush->is_on = was_undisturbed && length < RUSH_TAKES * SLOWEST_PACE_NS;
    rush->sites = rush->is_on ? rush->sites : 0;
    rush->began_at = me->since;
    rush->takes = 0;
  }
  rush->timed_takes = ++rush->takes;
  if (may_rush(lock, me)) {
    rush->tick = gil_last_tick();
    rush->lock = lock;
    lock->rusher = me;
    atomic_store_explicit(&lock->rush_token, thread_token(), memory_order_relaxed);
  }
}

void rush_forget(struct thread *me) {
  const void *token = thread_token();
  if (me->rush.lock)
    atomic_compare_exchange_strong(&me->rush.lock->rush_token, &token, NULL);
}
