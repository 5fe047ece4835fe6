/* The order of the line is for the rules to say (lend_rules.c). This adds what sleeping threads and
 * CPUs make necessary.
 *
 * Time. Only a waiter can have the holder asked to drop, so the first of each level wakes when the
 * holder's time is up. If its timer is set too late for that, the new holder calls it.
 *
 * Keeps. A holder that expects to be back sooner than a hand-over would be (lend_absence.h) wakes
 * nobody. The guess may be wrong, so beside such a holder the next in line wakes every quantum.
 *
 * Spins. A hand-over costs a tenth as much if the thread that gets the lock is awake. So a waiter
 * spins for the answer to its request, and the holder that it preempted spins for the lock's
 * return. Together those make a loan. One thread spins at a time, and only where that is free.
 */
#include "probe/lend/scheduler.h"

/* A timer is late by about this much, so it does not pay to wake a thread for less. */
#define SLACK_NS (LEND_QUANTUM_NS / 4)

/* No CPU is spare once spinners have lost so much more than a part of their time to other work. An
 * idle machine takes a few milliseconds now and then too. */
#define MOST_LOST_NS 8000000
#define TOLERATED_PART 4
#define SPINLESS_NS 250000000

static struct waiter *next_waiter(const struct scheduler *scheduler) {
  return (struct waiter *)lend_next_in_line(&scheduler->line);
}

static bool is_free(const struct scheduler *scheduler) {
  return scheduler->line.holder.level == LEND_NOBODY;
}

void scheduler_init(struct scheduler *scheduler, bool has_quota) {
  *scheduler = (struct scheduler){.spins_from = has_quota ? GIL_NEVER : 0};
  lend_line_init(&scheduler->line);
}

void scheduler_account(struct scheduler *scheduler, uint64_t interval, uint64_t now,
                       unsigned keeps) {
  lend_account(&scheduler->line, interval, now);
  if (keeps > 0 && !is_free(scheduler)) {
    lend_note_short_releases(&scheduler->line.holder, keeps);
    scheduler->seen_at = scheduler->line.now;
  }
}

bool scheduler_is_due(const struct scheduler *scheduler) {
  return !is_free(scheduler) && lend_time_left(&scheduler->line) == 0;
}

bool scheduler_may_take(const struct scheduler *scheduler, const struct waiter *waiter) {
  const struct waiter *next = next_waiter(scheduler);
  bool is_peer = waiter->place.level == next->place.level;
  if (!scheduler->is_kept)
    return waiter == next || (is_peer && waiter->place.called_at != 0);
  bool stays_away = scheduler->line.now - scheduler->seen_at >= LEND_WAKE_COST_NS;
  return (is_peer && stays_away) || (waiter == next && scheduler_is_due(scheduler));
}

/* ---- How to wait ---- */

static uint64_t time_to_next_look(const struct scheduler *scheduler) {
  const struct lend_line *line = &scheduler->line;
  return gil_least(lend_time_left(line), line->holder.keeps ? LEND_QUANTUM_NS : GIL_NEVER);
}

static bool is_first(const struct scheduler *scheduler, const struct waiter *waiter) {
  return TAILQ_FIRST(&scheduler->line.queue[waiter->place.level].places) == &waiter->place;
}

/* Linux may leave a woken thread without a CPU for milliseconds. So those behind it wake by
 * themselves, when all that are ahead should be done. */
static uint64_t length_of_sleep(const struct scheduler *scheduler, const struct waiter *waiter) {
  const struct lend_line *line = &scheduler->line;
  const struct waiter *next = next_waiter(scheduler);
  bool has_short_turns = waiter->place.level != LEND_COMPUTING;
  if (!is_first(scheduler, waiter))
    return has_short_turns ? (uint64_t)line->queue[waiter->place.level].length * LEND_QUANTUM_NS
                           : line->interval;
  if (!is_free(scheduler) && !scheduler_is_due(scheduler))
    return time_to_next_look(scheduler);
  if (waiter == next && waiter->asked_at != 0) /* a short timer costs microseconds to set */
    return line->interval;
  return has_short_turns || next->place.keeps ? LEND_QUANTUM_NS : line->interval;
}

/* The thread that it waits for cannot run while it spins on the same CPU. */
static bool has_cpu_to_spin_on(const struct scheduler *scheduler, const struct waiter *waiter) {
  int awaited = is_free(scheduler) ? next_waiter(scheduler)->cpu : scheduler->holder_cpu;
  return awaited != waiter->cpu && scheduler->line.now >= scheduler->spins_from;
}

/* A preempted thread spins for a whole quantum. If it slept, Linux might wake it on the CPU of a
 * request, and leave that request queued behind it for milliseconds. */
static uint64_t end_of_spin(const struct scheduler *scheduler, const struct waiter *waiter) {
  const struct lend_line *line = &scheduler->line;
  const struct waiter *next = next_waiter(scheduler);
  if (waiter->asked_at != 0)
    return waiter == next ? waiter->asked_at + LEND_ASK_NS : 0;
  enum lend_level user = is_free(scheduler) ? next->place.level : line->holder.level;
  bool is_preempted =
      user < waiter->place.level && user < LEND_KEEPING && is_first(scheduler, waiter);
  return is_preempted ? line->queue[waiter->place.level].served_at + LEND_QUANTUM_NS : 0;
}

/* Where some releases are short and some long, a second thread can run in the long ones. So one
 * that keeps the lock itself looks twice at another's keep, to see which kind it is. */
static bool looks_closely(const struct scheduler *scheduler, const struct waiter *waiter) {
  const struct lend_line *line = &scheduler->line;
  return line->holder.keeps && waiter->place.keeps && waiter->asked_at == 0 &&
         (scheduler->is_kept || line->now < waiter->place.queued_at + LEND_ASK_NS);
}

struct wait_plan scheduler_plan(struct scheduler *scheduler, struct waiter *waiter) {
  uint64_t now = scheduler->line.now;
  struct wait_plan plan = {0, now + length_of_sleep(scheduler, waiter)};
  if (!scheduler->spinner && has_cpu_to_spin_on(scheduler, waiter)) {
    if (looks_closely(scheduler, waiter))
      plan.spin_until = plan.sleep_until = now + LEND_WAKE_COST_NS;
    else
      plan.spin_until = gil_least(end_of_spin(scheduler, waiter), plan.sleep_until);
  }
  if (plan.spin_until > now)
    scheduler->spinner = waiter;
  else
    plan.spin_until = 0;
  waiter->wakes_at = plan.sleep_until;
  return plan;
}

static void end_spin(struct scheduler *scheduler, const struct waiter *waiter) {
  if (scheduler->spinner == waiter)
    scheduler->spinner = NULL;
}

void scheduler_woke(struct scheduler *scheduler, const struct waiter *waiter, struct spin spin) {
  end_spin(scheduler, waiter);
  uint64_t lost = scheduler->lost + (spin.longest_gap >= LEND_QUANTUM_NS ? spin.longest_gap : 0);
  lost -= gil_least(lost, spin.length / TOLERATED_PART);
  if (lost > MOST_LOST_NS)
    scheduler->spins_from = scheduler->line.now + SPINLESS_NS;
  scheduler->lost = gil_least(lost, MOST_LOST_NS);
}

/* ---- Whom to wake ---- */

static struct waiter *call(struct scheduler *scheduler, struct waiter *waiter) {
  end_spin(scheduler, waiter);
  waiter->wakes_at = 0;
  return waiter;
}

static struct waiter *call_if_late(struct scheduler *scheduler) {
  struct waiter *next = next_waiter(scheduler);
  bool is_late =
      next && next->wakes_at > scheduler->line.now + time_to_next_look(scheduler) + SLACK_NS;
  return is_late ? call(scheduler, next) : NULL;
}

/* A computing thread wakes within an interval anyway, and most likely on the holder's CPU. */
struct waiter *scheduler_take(struct scheduler *scheduler, const struct waiter *taker) {
  lend_begin_hold(&scheduler->line, &taker->place);
  scheduler->holder_cpu = taker->cpu;
  scheduler->taken_at = scheduler->line.now;
  scheduler->is_kept = false;
  const struct waiter *next = next_waiter(scheduler);
  return next && next->place.level != LEND_COMPUTING ? call_if_late(scheduler) : NULL;
}

bool scheduler_is_short(const struct scheduler *scheduler, uint64_t absence) {
  const struct waiter *next = next_waiter(scheduler);
  bool is_loan = next && next->place.level > scheduler->line.holder.level;
  return absence < (is_loan ? LEND_LOAN_COST_NS : LEND_WAKE_COST_NS);
}

/* An event loop polls between any two steps, so it could do nothing beside a computing thread. */
bool scheduler_must_yield(const struct scheduler *scheduler, enum yield yield) {
  const struct waiter *next = next_waiter(scheduler);
  if (yield == NO_YIELD || !next)
    return false;
  return yield == YIELD_ONLY || next->place.run == 0 || next->yields;
}

struct waiter *scheduler_keep(struct scheduler *scheduler) {
  scheduler->is_kept = true;
  scheduler->seen_at = scheduler->line.now;
  return call_if_late(scheduler);
}

struct waiter *scheduler_pass_on(struct scheduler *scheduler) {
  struct waiter *next = next_waiter(scheduler);
  if (!next || scheduler->is_kept)
    return call_if_late(scheduler);
  lend_note_call(&scheduler->line, &next->place);
  return call(scheduler, next);
}

struct lend_place scheduler_release(struct scheduler *scheduler) {
  scheduler->is_kept = false;
  return lend_end_hold(&scheduler->line);
}
