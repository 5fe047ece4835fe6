#include "lab/probe/roles.h"

#include "common/program.h"

#include <stdlib.h>
#include <string.h>

/* The thread that had a place on the board at the latest reading. */
struct sighting {
  int64_t started_at; /* 0 if none had */
  uint64_t reading;
  struct tally tally;
};

/* One reading. The board keeps threads that have ended as two sums. */
struct reading {
  struct tally all, ended_computing;
  uint64_t longest_wait_ns[2]; /* by whether the threads compute */
  size_t computing_threads;
};

struct roles {
  bool by_name;
  uint64_t readings;
  struct reading now;
  struct tally computed;  /* by threads while they had a place */
  struct tally recounted; /* the part of `ended_computing` that was seen while they had */
  uint64_t ended_hold_ns; /* of the rest of it, at the latest reading */
  struct sighting places[BOARD_THREADS];
};

struct roles *roles_create(bool by_name) {
  struct roles *roles = must_allocate(1, sizeof *roles);
  roles->by_name = by_name;
  return roles;
}

void roles_free(struct roles *roles) {
  free(roles);
}

bool is_named_spinner(const struct thread_census *thread) {
  return strncmp(thread->name, "spin-", 5) == 0;
}

/* One that got very little of the lock still computes if it never let go by itself. */
static bool shows_computing(const convoy_gil_counters_t *lately) {
  return counters_show_computing(lately) ||
         (lately->forced_drops > 0 && lately->acquisitions <= lately->forced_drops + 1);
}

static void vacate(struct roles *roles, struct sighting *place) {
  if (!roles->by_name && counters_show_computing(&place->tally.lock))
    tally_add(&roles->recounted, &place->tally);
  *place = (struct sighting){0};
}

static bool observe_placed(struct roles *roles, const struct thread_census *thread) {
  struct sighting *place = &roles->places[thread->slot];
  if (place->started_at != thread->started_at)
    vacate(roles, place);
  struct tally lately = thread->tally;
  tally_subtract(&lately, &place->tally);
  *place = (struct sighting){thread->started_at, roles->readings, thread->tally};

  bool computes = roles->by_name ? is_named_spinner(thread) : shows_computing(&lately.lock);
  if (computes)
    tally_add(&roles->computed, &lately);
  roles->now.computing_threads += computes && !(roles->by_name && thread->ended);
  return computes;
}

void roles_observe(struct roles *roles, const struct thread_census *thread) {
  struct reading *now = &roles->now;
  bool is_sum = thread->slot < 0;
  bool computes = is_sum ? thread->computes && !roles->by_name : observe_placed(roles, thread);
  tally_add(&now->all, &thread->tally);
  if (is_sum && computes)
    tally_add(&now->ended_computing, &thread->tally);
  now->longest_wait_ns[computes] = (uint64_t)max64((int64_t)now->longest_wait_ns[computes],
                                                   (int64_t)thread->tally.lock.longest_wait_ns);
}

struct role_totals roles_total(struct roles *roles) {
  const struct reading *now = &roles->now;
  for (struct sighting *place = roles->places; place < roles->places + BOARD_THREADS; place++)
    if (place->started_at != 0 && place->reading != roles->readings)
      vacate(roles, place);

  struct role_totals totals = {now->all, now->ended_computing, now->computing_threads};
  tally_subtract(&totals.computing, &roles->recounted);
  totals.computing_threads += totals.computing.lock.hold_ns > roles->ended_hold_ns;
  roles->ended_hold_ns = totals.computing.lock.hold_ns;
  tally_add(&totals.computing, &roles->computed);
  tally_subtract(&totals.io, &totals.computing);
  totals.io.lock.longest_wait_ns = now->longest_wait_ns[false];
  totals.computing.lock.longest_wait_ns = now->longest_wait_ns[true];

  roles->now = (struct reading){0};
  roles->readings++;
  return totals;
}
