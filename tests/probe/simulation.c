#include "tests/probe/simulation.h"

#include "tests/support.h"

#define LEAVES 1024
#define LONGEST_SLEEP (10 * MS)
#define ANSWER US
#define TIMER_SLACK (50 * US)

enum doing { AWAY, HOLDING, WAITING };

static struct actor {
  struct waiter waiter; /* first, so that it leads to the actor */
  enum kind kind;
  enum doing doing;
  bool goes_on, is_called, is_spinning;
  uint64_t work_left, since, computed_before, slept_at;
  struct wait_plan plan;
} actors[MOST_SIMULATED];

/* A tournament of the actors' next events, with the earliest at 1. */
static struct event {
  uint64_t at;
  struct actor *actor;
} events[2 * LEAVES];

static struct world world;
static struct outcome outcome;
static struct scheduler scheduler;
static struct actor *holder, *keeper;
static bool is_asked;
static uint64_t now, unused_since;
static int waiting, spinning;

static uint64_t up_to(uint64_t most) {
  return 1 + random_next(&world.seed) % most;
}

static void raise_to(uint64_t *record, uint64_t value) {
  *record = value > *record ? value : *record;
}

static struct event *event_of(const struct actor *actor) {
  return &events[LEAVES + (actor - actors)];
}

static void schedule(struct actor *actor, uint64_t at) {
  *event_of(actor) = (struct event){at, actor};
  for (size_t i = (event_of(actor) - events) / 2; i > 0; i /= 2)
    events[i] = events[2 * i + (events[2 * i + 1].at < events[2 * i].at)];
}

static uint64_t time_to_run(void) {
  bool has_no_cpu = world.is_busy || (holder != NULL) + spinning >= world.cpus;
  return up_to(SLOWEST_WAKING) + (has_no_cpu && up_to(8) == 1 ? up_to(TIME_SLICE) : 0);
}

static void stop_spinning(struct actor *actor) {
  if (actor->is_spinning) {
    actor->plan.spin_until = gil_least(actor->plan.spin_until, now);
    outcome.spun += actor->plan.spin_until - actor->slept_at;
    spinning--;
  }
  actor->is_spinning = false;
}

static void call(struct waiter *waiter) {
  struct actor *actor = (struct actor *)waiter;
  if (!actor || actor->is_called)
    return;
  stop_spinning(actor);
  actor->is_called = true;
  uint64_t at = now + (actor->plan.spin_until == now ? ANSWER : time_to_run());
  schedule(actor, gil_least(at, event_of(actor)->at));
}

static void begin_wait(struct actor *actor) {
  if (waiting++ == 0 && !holder)
    unused_since = now;
  actor->doing = WAITING;
  actor->since = now;
  actor->computed_before = outcome.held[SPINNERS];
}

static void judge_wait(const struct actor *actor) {
  raise_to(&outcome.longest_wait[actor->kind], now - actor->since);
  if (actor->kind == REQUESTS)
    raise_to(&outcome.most_computing, outcome.held[SPINNERS] - actor->computed_before);
}

static void take(struct actor *actor) {
  if (actor->doing == WAITING) {
    judge_wait(actor);
    waiting--;
  }
  if (waiting > 0 || actor->doing == WAITING)
    raise_to(&outcome.longest_unused, now - unused_since);
  holder = actor;
  is_asked = false;
  actor->doing = HOLDING;
  actor->since = now;
  schedule(actor, now + actor->work_left);
  if (keeper == actor)
    scheduler.is_kept = false;
  else
    call(scheduler_take(&scheduler, &actor->waiter));
  keeper = NULL;
}

/* For one that is in the line. */
static void go_to_sleep(struct actor *actor) {
  actor->waiter.wakes_at = 0;
  struct waiter *other = holder ? NULL : scheduler_pass_on(&scheduler);
  if (other != &actor->waiter)
    call(other);
  actor->plan = scheduler_plan(&scheduler, &actor->waiter);
  actor->slept_at = now;
  actor->is_called = false;
  actor->is_spinning = actor->plan.spin_until != 0;
  spinning += actor->is_spinning;
  outcome.most_spinning = spinning > outcome.most_spinning ? spinning : outcome.most_spinning;
  uint64_t until = gil_least(actor->plan.sleep_until, now + LONGEST_SLEEP);
  schedule(actor, actor->plan.spin_until >= until ? until : until + TIMER_SLACK + time_to_run());
}

/* Likewise. */
static void take_or_wait(struct actor *actor) {
  struct waiter *waiter = &actor->waiter;
  waiter->asked_at = 0;
  if (!holder && scheduler_may_take(&scheduler, waiter)) {
    lend_leave(&scheduler.line, &waiter->place);
    take(actor);
    return;
  }
  if (holder && !is_asked && scheduler_is_due(&scheduler)) {
    is_asked = true;
    waiter->asked_at = now;
    schedule(holder, gil_least(now + ANSWER, event_of(holder)->at));
  }
  go_to_sleep(actor);
}

/* On a busy machine, a spinner has about half of its CPU. */
static void wake(struct actor *actor) {
  stop_spinning(actor);
  struct spin spin = {actor->plan.spin_until ? actor->plan.spin_until - actor->slept_at : 0};
  if (world.is_busy && up_to(TIME_SLICE) < spin.length)
    spin = (struct spin){spin.length + TIME_SLICE, TIME_SLICE};
  scheduler_woke(&scheduler, &actor->waiter, spin);
  if (holder) { /* its wait returns, and the interpreter begins another */
    lend_leave(&scheduler.line, &actor->waiter.place);
    lend_join(&scheduler.line, &actor->waiter.place);
  }
  take_or_wait(actor);
}

static void arrive(struct actor *actor) {
  static const uint64_t longest[KINDS] = {100 * US, 3 * MS, 40 * US, 0};
  actor->work_left = actor->kind == SPINNERS ? 1000 * SECOND : up_to(longest[actor->kind]);
  if (actor->kind == KEEPERS && (actor - actors) % 2 == 1) /* as one that logs a line */
    actor->work_left *= 50;
  actor->waiter.cpu = (int16_t)up_to(world.cpus);
  if (!actor->goes_on)
    lend_begin_run(&actor->waiter.place);
  if (keeper != actor)
    lend_end_turn(&actor->waiter.place);
  if (!holder) {
    take(actor);
    return;
  }
  begin_wait(actor);
  lend_join(&scheduler.line, &actor->waiter.place);
  take_or_wait(actor);
}

static void release(struct actor *actor) {
  outcome.held[actor->kind] += now - actor->since;
  actor->work_left -= now - actor->since;
  holder = NULL;
  unused_since = now;
  if (actor->work_left > 0) {
    actor->waiter.place = scheduler_release(&scheduler);
    begin_wait(actor);
    lend_join(&scheduler.line, &actor->waiter.place);
    outcome.drops++;
    outcome.needless_drops += lend_next_in_line(&scheduler.line) == &actor->waiter.place;
    take_or_wait(actor);
    return;
  }
  bool lingers = world.keepers_linger && up_to(200) == 1;
  uint64_t absence = actor->kind != KEEPERS ? 20 * US + up_to(100 * US) : US;
  actor->doing = AWAY;
  actor->goes_on = scheduler_is_short(&scheduler, absence);
  schedule(actor, now + (actor->goes_on && lingers ? 20 * MS : absence));
  if (actor->goes_on && !is_asked) {
    lend_note_short_releases(&scheduler.line.holder, 1);
    actor->waiter.place = scheduler.line.holder;
    keeper = actor;
    call(scheduler_keep(&scheduler));
  } else {
    actor->waiter.place = scheduler_release(&scheduler);
    call(scheduler_pass_on(&scheduler));
  }
}

static size_t populate(void) {
  size_t count = 0;
  for (size_t i = 0; i < COUNT_OF(events); i++)
    events[i].at = GIL_NEVER;
  for (enum kind kind = 0; kind < KINDS; kind++) {
    for (int i = 0; i < world.threads[kind]; i++, count++) {
      assert_true(count < MOST_SIMULATED);
      actors[count] = (struct actor){.kind = kind, .goes_on = kind == SPINNERS};
      if (kind == SPINNERS) /* as they would be after an interval each */
        lend_extend_run(&actors[count].waiter.place, SIMULATED_INTERVAL, SIMULATED_INTERVAL);
      schedule(&actors[count], now + up_to(MS));
    }
  }
  return count;
}

struct outcome simulate(const struct world *given) {
  world = *given;
  outcome = (struct outcome){0};
  holder = keeper = NULL;
  waiting = spinning = 0;
  now = SECOND;
  scheduler_init(&scheduler, world.has_quota);
  scheduler.line.io_share = world.io_share;
  size_t count = populate();
  while ((now = events[1].at) < SECOND + world.duration) {
    struct actor *actor = events[1].actor;
    scheduler_account(&scheduler, SIMULATED_INTERVAL, now, 0);
    (actor->doing == AWAY ? arrive : actor->doing == HOLDING ? release : wake)(actor);
  }
  for (size_t i = 0; i < count; i++)
    if (actors[i].doing == WAITING)
      judge_wait(&actors[i]);
  return outcome;
}
