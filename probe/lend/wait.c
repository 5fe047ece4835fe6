/* The limits that hold whatever the scheduler decides. */
#include "probe/lend/wait.h"

#include "probe/host/host.h"
#include "probe/host/plain.h"
#include "probe/lend/sleep.h"

#define LONGEST_SLEEP_NS 10000000
#define LONGEST_WAIT_NS ((uint64_t)2 * LONGEST_SLEEP_NS)
#define LONGEST_HOLD_NS 1000000000
#define DRAIN_STEP_NS 100000

static bool is_held(const struct lend *lend) {
  return lend->lock->holder != 0;
}

/* Once a wait returns, the interpreter takes a free lock, whoever it was meant for. */
static bool is_meant_for_another(const struct lend *lend, const struct waiter *waiter) {
  return lend->lock->is_active && !is_held(lend) && !scheduler_may_take(&lend->scheduler, waiter);
}

static void sleep_once(struct lend *lend, struct waiter *waiter, uint64_t until) {
  struct scheduler *scheduler = &lend->scheduler;
  waiter->cpu = host_cpu();
  waiter->wakes_at = 0;
  struct waiter *other = is_held(lend) ? NULL : scheduler_pass_on(scheduler);
  struct wait_plan plan = scheduler_plan(scheduler, waiter);
  plan.sleep_until =
      gil_least(gil_least(plan.sleep_until, until), scheduler->line.now + LONGEST_SLEEP_NS);
  plan.spin_until = gil_least(plan.spin_until, plan.sleep_until);
  lend->sleepers++;
  struct spin spin = sleep_by_plan(lend->lock->parts.mutex, waiter, plan, other);
  wait_account(lend, gil_now());
  scheduler_woke(scheduler, waiter, spin);
  lend->sleepers--;
}

/* For a waiter that is in the line. */
static void sleep_in_line(struct lend *lend, struct waiter *waiter, uint64_t until) {
  until = gil_least(until, lend->scheduler.line.now + LONGEST_WAIT_NS);
  do
    sleep_once(lend, waiter, until);
  while (lend->scheduler.line.now < until && is_meant_for_another(lend, waiter));
}

static bool is_to_ask(const struct lend *lend) {
  const struct lend_line *line = &lend->scheduler.line;
  return lend->lock->is_active && is_held(lend) &&
         (scheduler_is_due(&lend->scheduler) ||
          line->now > lend->scheduler.taken_at + line->interval + LONGEST_HOLD_NS);
}

/* A request that stands may have been lost, so it is made again, but only after a sleep. */
int wait_in_line(struct lend *lend, struct waiter *waiter) {
  lend_join(&lend->scheduler.line, &waiter->place);
  if (lend->lock->asker != 0 || !is_to_ask(lend))
    sleep_in_line(lend, waiter, GIL_NEVER);
  bool asks = is_to_ask(lend);
  lend_leave(&lend->scheduler.line, &waiter->place);
  waiter->asked_at = 0;
  return asks ? ETIMEDOUT : 0;
}

/* It stands last, so that it gets the lock if nobody else wants it, and it asks nobody. */
int wait_for_more_items(struct lend *lend, uint64_t until) {
  struct waiter waiter = {.place.level = LEND_COMPUTING};
  lend_join(&lend->scheduler.line, &waiter.place);
  sleep_in_line(lend, &waiter, until);
  lend_leave(&lend->scheduler.line, &waiter.place);
  return 0;
}

void wait_aside(struct lend *lend, struct waiter *waiter) {
  lend_join(&lend->scheduler.line, &waiter->place);
  if (is_meant_for_another(lend, waiter))
    sleep_in_line(lend, waiter, GIL_NEVER);
  lend_leave(&lend->scheduler.line, &waiter->place);
}

void wait_drain(const struct lend *lend) {
  uint64_t until = gil_now() + LONGEST_WAIT_NS + LONGEST_SLEEP_NS;
  while (lend->sleepers > 0 && gil_now() < until)
    plain_sleep(DRAIN_STEP_NS);
}
