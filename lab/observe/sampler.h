/* Estimates, from outside, the counters that a probe would have kept. */
#ifndef LAB_OBSERVE_SAMPLER_H
#define LAB_OBSERVE_SAMPLER_H

#include "lab/inspect/scene.h"
#include "lab/observe/holds.h"
#include "lab/observe/threads.h"

/* A zeroed one needs only `remote`, open. */
struct sampler {
  struct remote remote;
  struct reader *reader; /* or NULL */
  struct holds holds;
  struct threads threads;
  int64_t viewed_at;
  int64_t time;         /* the sum of its steps, which is its clock */
  int64_t waited_time;  /* likewise, of those in which somebody waited */
  int64_t all_found_at; /* on that clock: when every waiter was last found */
  int64_t listed_at, waiter_seen_at;
  int64_t stirred_at;     /* when a view last showed that somebody had waited; or 0 */
  int64_t seen;           /* the steps that counted, since it last settled */
  int64_t rested;         /* the rests and warm-ups since then */
  int64_t span;           /* the time that its figures stand for */
  int64_t pause, warm_up; /* how long this rest has been; what is left of the warm-up after one */
  bool rests, misses_a_thread;
  bool was_on;    /* the GIL, ever */
  unsigned found; /* waiters, at the last view, if that was all of them */
  uint64_t holder_state;
  size_t holder, next_active, next_idle;

  /* A stall may come once, so these follow every view, and glances during a rest. */
  struct holds tail;
  int64_t glanced_at;
  struct stall stall, stalls[PAST_STALLS]; /* the first is in progress */
};

/* Once in about VIEW_PERIOD. Returns false if the process can no longer be read. */
bool sampler_step(struct sampler *sampler, int64_t now);

/* The time between two glances. */
#define GLANCE_PERIOD (25 * MS)

/* In place of a step, and before a snapshot if it rests. What it sees stands for the rests too. */
void sampler_rest(struct sampler *sampler, int64_t now);

/* A rest with a view, which counts only for stalls and for the scene. Returns as a step does. */
bool sampler_glance(struct sampler *sampler, int64_t now);

/* At its last view. */
const struct scene *sampler_scene(const struct sampler *sampler);

/* Whether views may come less often, since nobody was seen to wait lately. */
#define QUIET_SLOWING 3
bool sampler_is_quiet(const struct sampler *sampler);

/* Nobody has waited between the views either, so they may be up to so far apart. */
#define LONGEST_IDLE_PERIOD (80 * MS)
bool sampler_is_idle(const struct sampler *sampler);

/* All that it has seen so far. */
struct snapshot sampler_snapshot(struct sampler *sampler);

void sampler_close(struct sampler *sampler);

#endif
