#include "lab/live/rig.h"

#include "common/program.h"
#include "lab/run/counters.h"

#include <string.h>

/* A server that takes longer to answer is restarted, so that the screen does not hang on it. */
#define ANSWER_TIMEOUT SECOND
#define START_TIMEOUT (5 * SECOND)
#define TRACE_EVENTS 250000
#define RECENT_REQUESTS 10

static void forget(struct rig *rig) {
  for (size_t i = 0; i < RIG_SLICES; i++) {
    json_decref(rig->slices[i].stats_before);
    rig->slices[i].stats_before = NULL;
  }
  json_decref(rig->whole.stats_before);
  json_decref(rig->stats);
  rig->whole.stats_before = rig->stats = NULL;
  load_window_clear(&rig->whole.window);
  rig->slice_count = 0;
}

void rig_stop(struct rig *rig) {
  subject_stop(&rig->subject);
  load_stop(rig->load);
  rig->load = NULL;
  forget(rig);
}

static int break_down(struct rig *rig) {
  rig_stop(rig);
  return -1;
}

static int start(struct rig *rig, struct error *error) {
  struct subject *subject = &rig->subject;
  subject->trace = "/dev/null"; /* it is only read for the lanes */
  subject->trace_events = TRACE_EVENTS;
  subject->on_stage = true;
  subject->timeout = START_TIMEOUT;
  if (subject_start(subject, error) < 0 || trial_start_load(subject, &rig->load, error) < 0)
    return -1;
  subject->timeout = ANSWER_TIMEOUT;
  /* Let the connections in before there are spinners to queue behind. */
  int64_t deadline = clock_now() + 200 * MS;
  do
    load_harvest(rig->load, NULL, &rig->state);
  while (rig->state.served < subject->setup.connections && clock_now() < deadline &&
         sleep_until(clock_now() + MS));
  return subject_begin(subject, error);
}

static int set_cpus(struct subject *subject, const char *name, const cpu_set_t *cpus,
                    struct error *error) {
  return subject_set(subject, name, cpus_format(cpus_or(cpus, cpus_allowed())).s, error);
}

static int adjust(struct rig *rig, struct error *error) {
  struct subject *subject = &rig->subject;
  struct places *places = &subject->places;
  if (subject_place(subject, error) < 0 ||
      subject_set(subject, "interval",
                  units_exact(QUANTITY_DURATION, subject->setup.settings.interval).s, error) < 0 ||
      set_cpus(subject, "io-cpus", &places->io, error) < 0 ||
      set_cpus(subject, "spinner-cpus", &places->spinners, error) < 0)
    return -1;
  int err = load_pin(rig->load, &places->load);
  return err ? fail_with(error, "cannot pin the load: %s", strerror(err))
             : subject_begin(subject, error);
}

/* A real interpreter has no control socket, and its policy is set as it starts. */
static bool needs_restart(const struct subject *subject, const json_t *server,
                          const struct setup *to) {
  const struct setup *from = &subject->setup;
  if (server != subject->server || server_has_probe(server))
    return true;
  for (const struct flag *flag = settings_flags; flag->name; flag++)
    if (!flag->live && flag_get(flag, &from->settings) != flag_get(flag, &to->settings))
      return true;
  return false;
}

int rig_apply(struct rig *rig, const json_t *server, const struct setup *setup,
              struct error *error) {
  if (needs_restart(&rig->subject, server, setup))
    rig_stop(rig);
  rig->subject.server = server;
  rig->subject.setup = *setup;
  forget(rig);
  if ((rig->load ? adjust : start)(rig, error) < 0 ||
      !(rig->stats = subject_stats(&rig->subject, error)))
    return break_down(rig);
  rig->whole.stats_before = json_incref(rig->stats);
  rig->whole.throttling_before = rig->throttling = quota_throttling(quota_here());
  load_harvest(rig->load, NULL, &rig->state);
  return 0;
}

int rig_read(struct rig *rig, struct error *error) {
  struct slice *slice = &rig->slices[rig->slice_count % RIG_SLICES];
  json_t *stats = server_has_probe(rig->subject.server)
                      ? subject_stats(&rig->subject, error)
                      : subject_ask(&rig->subject, "stats", error);
  if (!stats)
    return break_down(rig);
  load_window_clear(&slice->window);
  load_harvest(rig->load, &slice->window, &rig->state);
  load_window_add(&rig->whole.window, &slice->window);
  json_decref(slice->stats_before);
  slice->stats_before = rig->stats;
  rig->stats = stats;
  slice->throttling_before = rig->throttling;
  rig->throttling = quota_throttling(quota_here());
  rig->slice_count++;
  if (rig->state.errors == 0)
    return 0;
  *error = rig->state.first_error;
  return break_down(rig);
}

json_t *rig_lanes(struct rig *rig, int64_t window, int columns, struct error *error) {
  if (server_has_probe(rig->subject.server))
    return service_lanes(&rig->subject.probe, window, (size_t)columns);
  json_t *reply =
      subject_ask(&rig->subject, text_of("lanes %lldns %d", (long long)window, columns).s, error);
  if (!reply)
    rig_stop(rig);
  return reply;
}

static json_t *describe(const struct rig *rig, const struct load_window *window,
                        const struct slice *first) {
  if (rig->slice_count == 0)
    return NULL;
  json_t *run = trial_describe_load(&rig->subject.setup, window, &rig->state);
  counters_describe(run, first->stats_before, rig->stats);
  quota_describe(run, first->throttling_before, rig->throttling);
  return run;
}

json_t *rig_recent(struct rig *rig) {
  struct load_window *sum = &rig->scratch;
  const struct slice *slice = NULL;
  load_window_clear(sum);
  for (size_t back = 1; back <= rig->slice_count && back <= RIG_SLICES; back++) {
    slice = &rig->slices[(rig->slice_count - back) % RIG_SLICES];
    load_window_add(sum, &slice->window);
    if (sum->elapsed >= SECOND * 9 / 10 && sum->latency.count >= RECENT_REQUESTS)
      break;
  }
  return describe(rig, sum, slice);
}

json_t *rig_since_change(const struct rig *rig) {
  return describe(rig, &rig->whole.window, &rig->whole);
}
