#include "server/spinner.h"

#include "common/work.h"

#include <errno.h>

/* Units between updates of the counter, and between looks at the clock. */
#define BATCH 32

static bool is_dismissed(const struct worker *worker) {
  return atomic_load_explicit(&worker->dismissed, memory_order_relaxed); /* publishes nothing */
}

static uint64_t batch_unchecked(struct output *output, uint64_t state) {
  for (int i = 0; i < BATCH; i++)
    state = work_unit(state);
  output_add(&output->work, BATCH);
  return state;
}

static int batch(struct worker *worker, uint64_t *state) {
  convoy_gil_thread_t *thread = worker->thread;
  uint64_t value = *state;
  for (int i = 0; i < BATCH; i++) {
    value = work_unit(value);
    if (convoy_gil_checkpoint(thread) < 0)
      return -ECANCELED;
  }
  *state = value;
  output_add(&worker->output->work, BATCH);
  return 0;
}

/* A stretch with no checkpoint, and then one. */
static int long_call(struct worker *worker, uint64_t *state) {
  int64_t end = clock_now() + worker->server->settings.spinner_hold;
  do
    *state = batch_unchecked(worker->output, *state);
  while (clock_now() < end && !is_dismissed(worker));
  return convoy_gil_checkpoint(worker->thread);
}

static int step(struct worker *worker, uint64_t *state) {
  bool holds = worker->role != ROLE_IO && worker->server->settings.spinner_hold > 0;
  return holds ? long_call(worker, state) : batch(worker, state);
}

static int64_t time_held(const struct worker *worker) {
  convoy_gil_counters_t counters;
  convoy_gil_counters(worker->thread, &counters);
  return (int64_t)counters.hold_ns;
}

int compute_for(struct worker *worker, int64_t ns) {
  uint64_t state = WORK_SEED;
  int64_t end = time_held(worker) + ns;
  int err;
  do
    err = step(worker, &state);
  while (err == 0 && time_held(worker) < end && !is_dismissed(worker));
  return err;
}

static int chat(struct worker *worker) {
  if (compute_for(worker, worker->server->settings.chatty_period) < 0)
    return -ECANCELED;
  convoy_gil_release(worker->thread);
  return convoy_gil_acquire(worker->thread);
}

int spinner_run(struct worker *worker) {
  uint64_t state = WORK_SEED;
  int err = 0;
  while (err == 0 && !is_dismissed(worker))
    err = worker->role == ROLE_CHATTY ? chat(worker) : step(worker, &state);
  return err;
}

void spinner_run_alone(struct output *output) {
  for (uint64_t state = WORK_SEED;;)
    state = batch_unchecked(output, state);
}
