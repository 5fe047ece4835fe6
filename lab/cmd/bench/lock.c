#include "lab/cmd/bench/lock.h"

#include "common/program.h"
#include "common/work.h"
#include "lab/cmd/bench/timed_threads.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define HAND_OVERS 200
#define TIME_TO_FALL_ASLEEP (100 * US)

enum measure { PAIR, CHECKPOINT, WORK_COST, HAND_OVER, MEASURES };

static const struct flag flags[] = {
    BENCH_RUNS("5"),
    {"count", FLAG_COUNT, BENCH_AT(count), "4M", "Operations in a run", 1000, .max = 1000000000000},
    {0},
};

struct job {
  int64_t count;
  const char *policy; /* NULL for the mutex */
  pthread_mutex_t mutex;
  double figure;

  _Atomic int asked, ready, done; /* rounds of hand-over, by how far they have got */
  _Atomic int64_t released_at;
  double delays[HAND_OVERS];
};

static int take(struct job *job, convoy_gil_thread_t *thread) {
  return job->policy ? convoy_gil_acquire(thread) : pthread_mutex_lock(&job->mutex);
}

static void let_go(struct job *job, convoy_gil_thread_t *thread) {
  if (job->policy)
    convoy_gil_release(thread);
  else
    pthread_mutex_unlock(&job->mutex);
}

static int time_pairs(struct timed_thread *member) {
  struct job *job = member->threads->shared;
  int err = 0;
  convoy_gil_release(member->thread);
  int64_t start = clock_now();
  for (int64_t left = job->count; left > 0 && !(err = take(job, member->thread)); left--)
    let_go(job, member->thread);
  job->figure = (double)(clock_now() - start) / (double)job->count;
  return err ? err : convoy_gil_acquire(member->thread);
}

static int time_checkpoints(struct timed_thread *member) {
  struct job *job = member->threads->shared;
  convoy_gil_thread_t *thread = member->thread;
  int err = 0;
  int64_t start = clock_now();
  for (int64_t left = job->count; left > 0 && !err; left--)
    err = convoy_gil_checkpoint(thread);
  job->figure = (double)(clock_now() - start) / (double)job->count;
  return err;
}

/* In short alternating stretches, so that both see the same clock speed. */
static int time_work_cost(struct timed_thread *member) {
  enum { STRETCH = 1000 };
  struct job *job = member->threads->shared;
  convoy_gil_thread_t *thread = member->thread;
  uint64_t state = WORK_SEED;
  int64_t without = 0;
  int64_t with = 0;
  int err = 0;
  for (int64_t left = job->count / STRETCH; left > 0 && !err; left--) {
    int64_t start = clock_now();
    for (int i = 0; i < STRETCH; i++)
      state = work_unit(state);
    int64_t middle = clock_now();
    for (int i = 0; i < STRETCH && !err; i++) {
      state = work_unit(state);
      err = convoy_gil_checkpoint(thread);
    }
    with += clock_now() - middle;
    without += middle - start;
  }
  job->figure = 1 - (double)without / (double)with;
  return err;
}

static void await_round(const _Atomic int *progress, int round) {
  while (*progress < round && !interrupted())
    sched_yield();
}

/* Thread 0 holds the lock until thread 1 is asleep on it, then releases. */
static int time_hand_overs(struct timed_thread *member) {
  struct job *job = member->threads->shared;
  convoy_gil_thread_t *thread = member->thread;
  convoy_gil_release(thread);
  job->ready++;
  await_round(&job->ready, 2);
  for (int round = 1; round <= HAND_OVERS; round++) {
    await_round(member->index == 0 ? &job->done : &job->asked,
                member->index == 0 ? round - 1 : round);
    int err = take(job, thread);
    if (err)
      return err;
    if (member->index == 0) {
      job->asked = round;
      sleep_until(clock_now() + TIME_TO_FALL_ASLEEP);
      job->released_at = clock_now();
    } else {
      job->delays[round - 1] = (double)(clock_now() - job->released_at);
    }
    let_go(job, thread);
    if (member->index == 1)
      job->done = round;
  }
  if (member->index == 1)
    job->figure = spread_of(job->delays, HAND_OVERS).median;
  return convoy_gil_acquire(thread);
}

static double measure(void *context, size_t index) {
  static int (*const bodies[])(struct timed_thread *) = {time_pairs, time_checkpoints,
                                                         time_work_cost, time_hand_overs};
  const struct bench_options *options = context;
  enum measure what = index % MEASURES;
  struct job job = {options->count, convoy_gil_policy_name(index / MEASURES),
                    PTHREAD_MUTEX_INITIALIZER, NAN};
  if (!job.policy && (what == CHECKPOINT || what == WORK_COST))
    return NAN;
  if (job.policy && what == HAND_OVER && strcmp(job.policy, "none") == 0)
    return NAN;
  struct timed_threads threads = {
      .size = what == HAND_OVER ? 2 : 1, .apart = true, .body = bodies[what], .shared = &job};
  timed_threads_time(&threads, &(convoy_gil_options_t){.policy = job.policy ? job.policy : "none"});
  return job.figure;
}

static int run(struct result *result, const struct bench_options *options) {
  static const char *const keys[] = {"pair_ns", "checkpoint_ns", "checkpoint_work_share",
                                     "hand_over_ns"};
  static const struct column columns[] = {
      {"lock", "Lock", "text"},
      {"pair_ns.median", "Release + acquire", "ns"},
      {"checkpoint_ns.median", "Checkpoint", "ns"},
      {"checkpoint_work_share.median", "Of a spinner's work", "percent"},
      {"hand_over_ns.median", "Hand-over", "ns"},
      {0}};
  size_t policies = 0;
  while (convoy_gil_policy_name(policies))
    policies++;
  struct spread *figures =
      bench_interleave("lock", (policies + 1) * MEASURES, options->runs, measure, (void *)options);
  json_t *table = table_add(result_tables(result), "lock", "The cost of each operation", columns);
  for (size_t i = 0; i <= policies; i++) {
    json_t *row = table_add_row(table);
    field_put_text(row, "lock", i < policies ? convoy_gil_policy_name(i) : "pthread mutex");
    for (size_t what = 0; what < MEASURES; what++)
      json_object_set_new(row, keys[what], spread_to_json(figures[i * MEASURES + what]));
  }
  table_add_note(table,
                 "The first three are uncontended, with holds not timed. A hand-over runs from a "
                 "release until a sleeping waiter on another CPU has the lock. Medians of %d runs.",
                 (int)options->runs);
  free(figures);
  return EXIT_DONE;
}

double bench_uncontended_pair_ns(const char *policy, int64_t count) {
  struct job job = {count, policy, PTHREAD_MUTEX_INITIALIZER, NAN};
  struct timed_threads threads = {.size = 1, .body = time_pairs, .shared = &job};
  timed_threads_time(&threads, &(convoy_gil_options_t){.policy = policy});
  return job.figure;
}

const struct benchmark bench_lock = {
    "lock", "A release and acquire, a checkpoint and a hand-over, by policy", flags, run};
