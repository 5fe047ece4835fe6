#include "tests/gil/stage.h"

#include "common/cpus.h"
#include "gil/internal.h"

#define TRACE_EVENTS 64

convoy_gil_t *gil;
struct actor actors[ACTORS];
static atomic_int visits;

void stage_open_with(const convoy_gil_options_t *options) {
  assert_int_equal(convoy_gil_create(&gil, options), 0);
  visits = 0;
  for (int i = 0; i < ACTORS; i++) {
    actors[i] = (struct actor){.cpu = -1};
    assert_int_equal(convoy_gil_attach(gil, &actors[i].thread), 0);
  }
}

void stage_open(const char *policy, int64_t interval, unsigned flags) {
  stage_open_with(&(convoy_gil_options_t){policy, interval, 0, flags, TRACE_EVENTS});
}

void stage_close(void) {
  for (int i = 0; i < ACTORS; i++)
    convoy_gil_detach(actors[i].thread);
  convoy_gil_destroy(gil);
}

bool confine(int first, int count) {
  cpu_set_t cpus = *cpus_allowed();
  for (int cpu = 0, place = 0; cpu < CPU_SETSIZE && count > 0; cpu++) {
    if (!CPU_ISSET(cpu, &cpus))
      continue;
    if (place < first || place >= first + count)
      CPU_CLR(cpu, &cpus);
    place++;
  }
  return CPU_COUNT(&cpus) >= count && sched_setaffinity(0, sizeof cpus, &cpus) == 0;
}

static void *actor_main(void *arg) {
  struct actor *actor = arg;
  if (actor->cpu >= 0)
    confine(actor->cpu, 1);
  sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
  actor->result = actor->step(actor);
  actor->done = true;
  return NULL;
}

void actor_begin(struct actor *actor, int (*step)(struct actor *)) {
  cpus_allowed(); /* read before any thread is confined */
  actor->step = step;
  actor->done = false;
  actor->dismissed = false;
  assert_int_equal(pthread_create(&actor->pthread, NULL, actor_main, actor), 0);
}

void actor_queue(struct actor *actor, int (*step)(struct actor *)) {
  uint64_t waits = counters_of(actor).waits;
  actor_begin(actor, step);
  assert_eventually(counters_of(actor).waits > waits);
}

int actor_end(struct actor *actor) {
  actor->dismissed = true;
  assert_eventually(actor->done);
  pthread_join(actor->pthread, NULL);
  return actor->result;
}

int take(struct actor *actor) {
  return convoy_gil_acquire(actor->thread);
}

int visit(struct actor *actor) {
  int err = take(actor);
  if (err == 0) {
    actor->place = ++visits;
    let_go(actor);
  }
  return err;
}

int spin(struct actor *actor) {
  int err = take(actor);
  for (int64_t work = actor->work; err == 0 && !actor->dismissed;) {
    atomic_store_explicit(&actor->work, ++work, memory_order_relaxed);
    err = convoy_gil_checkpoint(actor->thread);
  }
  if (err == 0)
    let_go(actor);
  return err;
}

void hold(struct actor *actor) {
  assert_int_equal(take(actor), 0);
}

void let_go(struct actor *actor) {
  convoy_gil_release(actor->thread);
}

convoy_gil_counters_t counters_of(const struct actor *actor) {
  convoy_gil_counters_t counters;
  convoy_gil_counters(actor->thread, &counters);
  return counters;
}

bool drop_is_requested(void) {
  return gil_breaker_has(gil, GIL_DROP);
}

int64_t time_of_latest(const struct actor *actor, convoy_gil_event_kind_t kind) {
  convoy_gil_event_t events[TRACE_EVENTS];
  uint64_t dropped;
  for (size_t i = convoy_gil_trace(actor->thread, events, TRACE_EVENTS, &dropped); i-- > 0;)
    if (events[i].kind == kind)
      return (int64_t)events[i].time_ns;
  fail_msg("no event of kind %d", kind);
  return 0;
}
