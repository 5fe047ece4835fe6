#include "lab/inspect/trail.h"

#include "common/program.h"

#include <stdlib.h>

#define FOOTPRINTS 4096

static bool is_same_place(const struct footprint *a, const struct footprint *b) {
  return a->tid == b->tid && a->code == b->code && a->is_collector == b->is_collector;
}

static struct footprint *back(const struct trail *trail, size_t steps) {
  return &trail->ring[(trail->count - steps) % FOOTPRINTS];
}

void trail_add(struct trail *trail, struct footprint print) {
  if (!trail->ring)
    trail->ring = must_allocate(FOOTPRINTS, sizeof *trail->ring);
  struct footprint *last = back(trail, 1);
  if (last->until == print.from && is_same_place(last, &print) &&
      last->starved_ns + print.starved_ns == 0)
    last->until = print.until;
  else
    trail->ring[trail->count++ % FOOTPRINTS] = print;
}

/* The line is chosen by Boyer and Moore's vote, which finds one that has over half of the time. */
static void explain(const struct trail *trail, struct stall *stall) {
  int64_t began = (int64_t)stall->began_at;
  int64_t ended = began + (int64_t)stall->wait_ns;
  const struct footprint *leader = NULL;
  int64_t lead = 0;
  uint64_t starved = 0;
  for (size_t i = 1; i <= gil_least(trail->count, FOOTPRINTS) && back(trail, i)->until > began;
       i++) {
    const struct footprint *print = back(trail, i);
    int64_t overlap = min64(print->until, ended) - max64(print->from, began);
    if (overlap <= 0 || (print->tid != stall->holder && print->tid != 0 && stall->holder != 0))
      continue;
    starved += print->starved_ns;
    if (print->code == 0 || print->until > ended) /* that look came too late */
      overlap = print->code != 0 && 2 * overlap > print->until - print->from ? overlap : 0;
    lead += leader && is_same_place(leader, print) ? overlap : -overlap;
    leader = lead < 0 ? print : leader;
    lead = llabs(lead);
  }
  stall->starved_ns = starved > stall->starved_ns ? starved : stall->starved_ns;
  stall->code = leader ? leader->code : stall->code;
  stall->is_collector = leader ? leader->is_collector : stall->is_collector;
}

void trail_explain(struct trail *trail, struct stall stalls[KNOWN_STALLS]) {
  for (struct stall *stall = stalls; stall < stalls + KNOWN_STALLS && stall->wait_ns > 0; stall++) {
    const struct stall *old = NULL;
    for (size_t i = 0; i < KNOWN_STALLS; i++)
      old = is_same_wait(&trail->explained[i], stall) ? &trail->explained[i] : old;
    if (old) {
      stall->starved_ns = old->starved_ns > stall->starved_ns ? old->starved_ns : stall->starved_ns;
      stall->code = old->code;
      stall->is_collector = old->is_collector;
    }
    bool is_on_trail =
        trail->count <= FOOTPRINTS || back(trail, FOOTPRINTS)->from <= (int64_t)stall->began_at;
    if (!old || old->wait_ns != stall->wait_ns || is_on_trail)
      explain(trail, stall);
  }
  memcpy(trail->explained, stalls, sizeof trail->explained);
}

void trail_free(struct trail *trail) {
  free(trail->ring);
  *trail = (struct trail){0};
}
