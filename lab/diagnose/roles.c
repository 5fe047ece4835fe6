#include "lab/diagnose/roles.h"

#include "common/program.h"

#include <stdlib.h>
#include <string.h>

/* Between releases of its own, a thread that computes steadily holds for this long on average. */
#define STEADY_NS (50 * MS)

enum conduct { BRIEF, BURSTY, STEADY, CONDUCT_COUNT };

/* The thread that had a place on the board at the latest reading. */
struct occupant {
  int64_t started_at; /* 0 if none had */
  uint64_t reading;
  struct tally tally;
};

struct reading {
  struct tally all;
  struct tally ended; /* the board's sum of computing threads that have lost their places */
  struct tally lately[CONDUCT_COUNT];
  size_t threads[CONDUCT_COUNT];
};

struct roles {
  bool by_name;
  uint64_t readings;
  struct reading now;
  struct tally computed;
  struct tally ended_and_counted; /* the part of `now.ended` that some reading has had already */
  struct occupant places[BOARD_THREADS];
};

struct roles *roles_create(bool by_name) {
  struct roles *roles = must_allocate(1, sizeof *roles);
  roles->by_name = by_name;
  return roles;
}

void roles_free(struct roles *roles) {
  free(roles);
}

bool is_named_spinner(const struct thread_snapshot *thread) {
  return strncmp(thread->name, "spin-", 5) == 0;
}

/* One that got very little of the lock still computes if it never let go by itself. */
static enum conduct conduct_of(const convoy_gil_counters_t *lately) {
  int64_t releases = max64((int64_t)lately->acquisitions - (int64_t)lately->forced_drops, 1);
  if ((int64_t)lately->hold_ns / releases >= STEADY_NS)
    return STEADY;
  return counters_show_computing(lately) || (lately->forced_drops > 0 && releases == 1) ? BURSTY
                                                                                        : BRIEF;
}

static void vacate(struct roles *roles, struct occupant *place) {
  if (counters_show_computing(&place->tally.lock))
    tally_add(&roles->ended_and_counted, &place->tally);
  *place = (struct occupant){0};
}

static void observe_placed(struct roles *roles, const struct thread_snapshot *thread) {
  struct occupant *place = &roles->places[thread->slot];
  if (place->started_at != thread->started_at)
    vacate(roles, place);
  struct tally lately = thread->tally;
  tally_subtract(&lately, &place->tally);
  *place = (struct occupant){thread->started_at, roles->readings, thread->tally};

  enum conduct conduct = !roles->by_name            ? conduct_of(&lately.lock)
                         : is_named_spinner(thread) ? STEADY
                                                    : BRIEF;
  tally_add(&roles->now.lately[conduct], &lately);
  roles->now.threads[conduct] += !(roles->by_name && thread->ended);
}

void roles_observe(struct roles *roles, const struct thread_snapshot *thread) {
  struct reading *now = &roles->now;
  tally_add(&now->all, &thread->tally);
  if (thread->slot >= 0)
    observe_placed(roles, thread);
  else if (thread->computes && !roles->by_name)
    tally_add(&now->ended, &thread->tally);
  else /* only for its longest wait */
    tally_add(&now->lately[BRIEF], &thread->tally);
}

static void observe_ended(struct roles *roles) {
  struct reading *now = &roles->now;
  for (struct occupant *place = roles->places; place < roles->places + BOARD_THREADS; place++)
    if (place->started_at != 0 && place->reading != roles->readings)
      vacate(roles, place);
  struct tally lately = now->ended;
  tally_subtract(&lately, &roles->ended_and_counted);
  tally_add(&roles->ended_and_counted, &lately);
  enum conduct conduct = conduct_of(&lately.lock);
  tally_add(&now->lately[conduct], &lately);
  now->threads[conduct]++;
}

struct role_totals roles_total(struct roles *roles) {
  struct reading *now = &roles->now;
  observe_ended(roles);
  enum conduct computing = now->threads[STEADY] > 0 || roles->by_name ? STEADY : BURSTY;
  if (computing == STEADY)
    tally_add(&now->lately[BRIEF], &now->lately[BURSTY]);
  tally_add(&roles->computed, &now->lately[computing]);

  struct role_totals totals = {now->all, roles->computed, now->threads[computing]};
  tally_subtract(&totals.io, &totals.computing);
  totals.io.lock.longest_wait_ns = now->lately[BRIEF].lock.longest_wait_ns;
  totals.computing.lock.longest_wait_ns = now->lately[computing].lock.longest_wait_ns;
  *now = (struct reading){0};
  roles->readings++;
  return totals;
}
