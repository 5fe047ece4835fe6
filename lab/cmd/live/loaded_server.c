#include "lab/cmd/live/loaded_server.h"

#include "common/program.h"
#include "lab/measure/counters.h"

#include <string.h>

/* A server that takes longer to answer is restarted, so that the screen does not hang on it. */
#define ANSWER_TIMEOUT SECOND
#define START_TIMEOUT (5 * SECOND)
#define TRACE_EVENTS 250000
#define RECENT_REQUESTS 10

static void forget(struct loaded_server *loaded) {
  for (size_t i = 0; i < RECENT_SLICES; i++) {
    json_decref(loaded->slices[i].stats_before);
    loaded->slices[i].stats_before = NULL;
  }
  json_decref(loaded->whole.stats_before);
  json_decref(loaded->stats);
  loaded->whole.stats_before = loaded->stats = NULL;
  load_window_clear(&loaded->whole.window);
  loaded->slice_count = 0;
}

void loaded_server_stop(struct loaded_server *loaded) {
  subject_stop(&loaded->subject);
  load_stop(loaded->load);
  loaded->load = NULL;
  forget(loaded);
}

static int break_down(struct loaded_server *loaded) {
  loaded_server_stop(loaded);
  return -1;
}

static int start(struct loaded_server *loaded, struct error *error) {
  struct subject *subject = &loaded->subject;
  subject->trace = "/dev/null"; /* it is only read for the lanes */
  subject->trace_events = TRACE_EVENTS;
  subject->on_stage = true;
  subject->timeout = START_TIMEOUT;
  if (subject_start(subject, error) < 0 || trial_start_load(subject, &loaded->load, error) < 0)
    return -1;
  subject->timeout = ANSWER_TIMEOUT;
  /* Let the connections in before there are spinners to queue behind. */
  int64_t deadline = clock_now() + 200 * MS;
  do
    load_harvest(loaded->load, NULL, &loaded->state);
  while (loaded->state.served < subject->setup.connections && clock_now() < deadline &&
         sleep_until(clock_now() + MS));
  return subject_begin(subject, error);
}

static int set_cpus(struct subject *subject, const char *name, const cpu_set_t *cpus,
                    struct error *error) {
  return subject_set(subject, name, cpus_format(cpus_or(cpus, cpus_allowed())).s, error);
}

static int adjust(struct loaded_server *loaded, struct error *error) {
  struct subject *subject = &loaded->subject;
  struct places *places = &subject->places;
  if (subject_place(subject, error) < 0 ||
      subject_set(subject, "interval",
                  units_exact(QUANTITY_DURATION, subject->setup.settings.interval).s, error) < 0 ||
      set_cpus(subject, "io-cpus", &places->io, error) < 0 ||
      set_cpus(subject, "spinner-cpus", &places->spinners, error) < 0)
    return -1;
  int err = load_pin(loaded->load, &places->load);
  return err ? fail_with(error, "cannot pin the load: %s", strerror(err))
             : subject_begin(subject, error);
}

/* A real interpreter has no control socket, and its policy is set as it starts. */
static bool needs_restart(const struct subject *subject, const struct server_spec *server,
                          const struct setup *to) {
  const struct setup *from = &subject->setup;
  if (server->kind != subject->server.kind || server->probe)
    return true;
  for (const struct flag *flag = settings_flags; flag->name; flag++)
    if (!flag->live && flag_get(flag, &from->settings) != flag_get(flag, &to->settings))
      return true;
  return false;
}

int loaded_server_apply(struct loaded_server *loaded, const struct server_spec *server,
                        const struct setup *setup, struct error *error) {
  if (needs_restart(&loaded->subject, server, setup))
    loaded_server_stop(loaded);
  loaded->subject.server = *server;
  loaded->subject.setup = *setup;
  forget(loaded);
  if ((loaded->load ? adjust : start)(loaded, error) < 0 ||
      !(loaded->stats = subject_stats(&loaded->subject, error)))
    return break_down(loaded);
  loaded->whole.stats_before = json_incref(loaded->stats);
  loaded->whole.throttling_before = loaded->throttling = quota_throttling(quota_here());
  load_harvest(loaded->load, NULL, &loaded->state);
  return 0;
}

int loaded_server_read(struct loaded_server *loaded, struct error *error) {
  struct slice *slice = &loaded->slices[loaded->slice_count % RECENT_SLICES];
  json_t *stats = loaded->subject.server.probe ? subject_stats(&loaded->subject, error)
                                               : subject_ask(&loaded->subject, "stats", error);
  if (!stats)
    return break_down(loaded);
  load_window_clear(&slice->window);
  load_harvest(loaded->load, &slice->window, &loaded->state);
  load_window_add(&loaded->whole.window, &slice->window);
  json_decref(slice->stats_before);
  slice->stats_before = loaded->stats;
  loaded->stats = stats;
  slice->throttling_before = loaded->throttling;
  loaded->throttling = quota_throttling(quota_here());
  loaded->slice_count++;
  if (loaded->state.errors == 0)
    return 0;
  *error = loaded->state.first_error;
  return break_down(loaded);
}

json_t *loaded_server_lanes(struct loaded_server *loaded, int64_t window, int columns,
                            struct error *error) {
  if (loaded->subject.server.probe)
    return service_lanes(&loaded->subject.probe, window, (size_t)columns);
  json_t *reply = subject_ask(&loaded->subject,
                              text_of("lanes %lldns %d", (long long)window, columns).s, error);
  if (!reply)
    loaded_server_stop(loaded);
  return reply;
}

static struct run describe(const struct loaded_server *loaded, const struct load_window *window,
                           const struct slice *first) {
  if (loaded->slice_count == 0)
    return run_blank();
  struct run run = trial_describe_load(&loaded->subject.setup, window, &loaded->state);
  counters_describe(&run, first->stats_before, loaded->stats);
  quota_describe(&run, first->throttling_before, loaded->throttling);
  return run;
}

struct run loaded_server_recent(struct loaded_server *loaded) {
  struct load_window *sum = &loaded->scratch;
  const struct slice *slice = NULL;
  load_window_clear(sum);
  for (size_t back = 1; back <= loaded->slice_count && back <= RECENT_SLICES; back++) {
    slice = &loaded->slices[(loaded->slice_count - back) % RECENT_SLICES];
    load_window_add(sum, &slice->window);
    if (sum->elapsed >= SECOND * 9 / 10 && sum->latency.count >= RECENT_REQUESTS)
      break;
  }
  return describe(loaded, sum, slice);
}

struct run loaded_server_since_change(const struct loaded_server *loaded) {
  return describe(loaded, &loaded->whole.window, &loaded->whole);
}
