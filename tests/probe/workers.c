#include "tests/probe/workers.h"

#include "common/cpus.h"
#include "probe/hook/hooks.h"
#include "probe/lend/activity.h"
#include "tests/gil/absences.h"

static struct interpreter main_gil;
struct interpreter *gil = &main_gil;
atomic_bool done;
int64_t unguarded;

void start_lend(void) {
  cpus_allowed();
  setenv(POLICY_VARIABLE, "lend", true);
  setenv(TOP_VARIABLE, "on", true);
  hooks_start();
}

void expect_short_absences(void) {
  make_absences_short(&this_own.absences);
}

void confine(int cpu) {
  cpu_set_t cpus = *cpus_allowed();
  for (int i = 0, seen = 0; i < CPU_SETSIZE && cpu > 0; i++)
    if (CPU_ISSET(i, &cpus) && ++seen != cpu)
      CPU_CLR(i, &cpus);
  assert_int_equal(sched_setaffinity(0, sizeof cpus, &cpus), 0);
}

struct lock *probed(void) {
  return gils_look_up(&gil->cond);
}

struct lend *lending(void) {
  return lend_of(probed());
}

struct lend_line *line(void) {
  return &lending()->scheduler.line;
}

void visit(void) {
  interpreter_take(gil);
  unguarded++;
  interpreter_drop(gil);
}

void open_gil(int64_t interval) {
  probe_settings.interval_ns = interval; /* a program's own, if very long, would be respected */
  done = false;
  unguarded = 0;
  thread_after_fork(); /* a clean slate for the main thread */
  this_own = (struct own){0};
  interpreter_init(gil, interpreter_code(), interval);
  interpreter_take(gil);
  interpreter_drop(gil);
}

void open_active(int64_t interval) {
  open_gil(interval);
  probed()->interval_ns = interval; /* as if a thread had waited */
  activity_note_forced_switch();
  interpreter_take(gil);
  lending()->active_until = clock_now() + 10 * SECOND;
  interpreter_drop(gil);
}

void *compute(void *arg) {
  struct worker *worker = arg;
  confine(worker->cpu);
  interpreter_take(gil);
  worker->id = this_thread.id;
  while (!done) {
    worker->work++;
    interpreter_checkpoint(gil);
  }
  interpreter_drop(gil);
  return NULL;
}

void start(struct worker *worker, void *(*run)(void *)) {
  assert_int_equal(pthread_create(&worker->thread, NULL, run, worker), 0);
  assert_eventually(worker->work > 0);
}

void start_spinner(struct worker *spinner) {
  start(spinner, compute);
  pthread_mutex_lock(&gil->mutex);
  lend_extend_run(&line()->holder, gil->interval, gil->interval);
  pthread_mutex_unlock(&gil->mutex);
}

void finish(struct worker *workers, size_t count) {
  done = true;
  for (size_t i = 0; i < count; i++)
    pthread_join(workers[i].thread, NULL);
  assert_null(lend_next_in_line(line()));
  assert_null(lending()->scheduler.spinner);
  interpreter_destroy(gil);
  confine(0);
}
