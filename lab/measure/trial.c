#include "lab/measure/trial.h"

#include "common/program.h"
#include "common/suspension.h"
#include "lab/measure/beside.h"
#include "lab/measure/counters.h"
#include "lab/measure/host.h"
#include "lab/measure/kernel.h"
#include "lab/measure/server_http.h"
#include "lab/result/file.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

/* Inside the window, the lab does nothing but wake this often and copy the load's counters. */
#define TICK (100 * MS)
#define PROMPT_READING (5 * MS)
#define MAX_READINGS 5
#define TRACE_EVENTS 30000

#define AT(member) offsetof(struct timing, member)

const struct flag timing_flags[] = {
    {"runs", FLAG_COUNT, AT(runs), "auto",
     "Repeats of each cell; auto is enough for its conclusions", 1, 1000, .unset = "auto",
     .field = "runs"},
    {"duration", FLAG_DURATION, AT(duration), "auto", "The length of a run", 10 * MS, DAY,
     .unset = "auto", .letter = 'd', .field = "duration_us"},
    {"max-duration", FLAG_DURATION, AT(max_duration), "1.2s", "The cap on an automatic length",
     10 * MS, DAY, .field = "max_duration_us"},
    {"warmup", FLAG_DURATION, AT(warmup), "0.1s", "Load before each run", 0, DAY,
     .field = "warmup_us"},
    {"timeout", FLAG_DURATION, AT(timeout), "10s", "How long a server may take to start or answer",
     10 * MS, DAY, .field = "timeout_us"},
    {0},
};

struct timing timing_fixed(int64_t runs, int64_t duration) {
  struct timing timing;
  flags_set_defaults(timing_flags, &timing);
  timing.runs = runs;
  timing.duration = duration;
  timing.warmup = min64(timing.warmup, duration / 5);
  return timing;
}

struct trial {
  struct subject *subject;
  const struct timing *timing;
  struct load *load; /* NULL with no connections */
  struct load_state state;
  struct load_window *window;
  struct beside *beside;
  const struct attempt *attempt;
  struct error *error;
  struct run *run; /* where `measure` leaves its outcome */
  json_t **trace;  /* and `collect_trace` */
};

int trial_start_load(const struct subject *subject, struct load **load, struct error *error) {
  struct load_options options = subject_load_options(subject, &subject->server.http);
  options.connections = subject->setup.connections;
  options.rate = subject->setup.rate;
  options.first_socket = subject->first_socket;
  return load_start_with_body(load, options, error);
}

/* Lets the load run until `until`, and fails if anything has gone wrong. */
static int advance(struct trial *trial, int64_t until, struct load_window *window) {
  if (!sleep_until(until))
    return fail_with(trial->error, "interrupted");
  if (trial->load)
    load_harvest(trial->load, window, &trial->state);
  beside_harvest(trial->beside, window != NULL);
  if (attempt_is_spoilt(trial->attempt))
    return -1;
  const struct subject *subject = trial->subject;
  const struct load_state *beside = &trial->beside->state;
  bool faulty = trial->state.errors > 0 || beside->errors > 0;
  if (subject_check_alive(trial->subject, faulty ? 100 * MS : 0, trial->error) < 0)
    return -1;
  if (trial->state.errors > 0)
    return subject_explain_fault(subject, &subject->server.http, &trial->state.first_error,
                                 trial->error);
  return faulty ? subject_explain_fault(subject, &subject->server.beside, &beside->first_error,
                                        trial->error)
                : 0;
}

/* More than the convoy effect can explain. */
static int64_t slowest_honest_reply(const struct setup *setup) {
  const struct settings *settings = &setup->settings;
  return settings->interval * settings->spinners *
         (16 + 4 * min64(settings->request_releases, 1000));
}

static int give_up_on_silence(struct trial *trial) {
  return fail_with(trial->error, "the server timed out: no reply in %s",
                   format_duration((double)trial->state.longest_wait).s);
}

/* Waits until every connection has had a reply, for as long as more of them keep getting one. */
static int await_first_replies(struct trial *trial) {
  const struct setup *setup = &trial->subject->setup;
  int64_t patience = trial->timing->timeout + setup->settings.request_work;
  if (!trial->subject->kind->begin) /* its spinners are running already */
    patience += min64(slowest_honest_reply(setup), 6 * trial->timing->timeout);
  for (int64_t deadline = 0, served = -1; trial->state.served < setup->connections;) {
    if (trial->state.served > served)
      deadline = clock_now() + patience;
    served = trial->state.served;
    if (advance(trial, clock_now() + 5 * MS, NULL) < 0)
      return -1;
    if (clock_now() > deadline && trial->state.served == served)
      return give_up_on_silence(trial);
  }
  return 0;
}

static int explain_no_first_reply(struct trial *trial) {
  const struct subject *subject = trial->subject;
  if (subject->kind == &subject_command && !subject->server.http.path && trial->state.served == 0 &&
      !subject->child.exited && !interrupted())
    error_set(trial->error, "%s (if it speaks HTTP, add --http /)", trial->error->text);
  return -1;
}

/* The first reply may be slow for reasons of its own, such as imports. */
static int start_beside(struct trial *trial) {
  if (beside_start(trial->beside, trial->subject, trial->error) < 0)
    return -1;
  int64_t deadline = clock_now() + trial->timing->timeout;
  while (trial->beside->load && trial->beside->state.served == 0) {
    if (advance(trial, clock_now() + 5 * MS, NULL) < 0)
      return -1;
    if (clock_now() > deadline)
      return fail_with(trial->error, "the server timed out: no reply to %s in %s",
                       http_describe(&trial->subject->server.beside).s,
                       format_duration((double)trial->timing->timeout).s);
  }
  return 0;
}

static int warm_up(struct trial *trial) {
  struct subject *subject = trial->subject;
  subject->timeout = trial->timing->timeout;
  if (subject_start(subject, trial->error) < 0 ||
      (subject->setup.connections > 0 && trial_start_load(subject, &trial->load, trial->error) < 0))
    return -1;
  if (await_first_replies(trial) < 0)
    return explain_no_first_reply(trial);
  if (subject_begin(subject, trial->error) < 0 || start_beside(trial) < 0)
    return -1;
  return advance(trial, clock_now() + trial->timing->warmup, NULL);
}

/* It began with the latest `advance`. */
static int run_window(struct trial *trial) {
  const struct timing *timing = trial->timing;
  int64_t longest = timing->duration > 0 ? timing->duration : timing->max_duration;
  int64_t start = clock_now();
  for (int64_t done = 0; done < longest;) {
    done = min64(done + TICK, longest);
    if (advance(trial, start + done, trial->window) < 0)
      return -1;
    bool enough = !trial->load || trial->window->latency.count >= TRIAL_ENOUGH_REQUESTS;
    if (timing->duration == 0 && done >= TRIAL_MIN_DURATION && enough)
      break;
  }
  return 0;
}

/* A window that ended in a long silence is a result only if the server is slow, not hung.
 * convoy-server has just proved that on its control socket; another has to reply. */
static int rule_out_hang(struct trial *trial) {
  int64_t honest = slowest_honest_reply(&trial->subject->setup) + TICK;
  while (trial->subject->kind != &subject_convoy && trial->state.longest_wait > honest) {
    if (trial->state.longest_wait > honest + trial->timing->timeout)
      return give_up_on_silence(trial);
    int64_t waited = trial->state.longest_wait;
    load_window_clear(trial->window);
    if (advance(trial, clock_now() + TICK, trial->window) < 0)
      return -1;
    if (trial->subject->setup.rate > 0 && trial->window->latency.count > 0)
      break; /* it is behind its schedule, but alive */
    if (trial->state.longest_wait < waited + TICK / 2)
      break; /* the oldest request was answered */
  }
  return 0;
}

struct run trial_describe_load(const struct setup *setup, const struct load_window *window,
                               const struct load_state *state) {
  int64_t slack = setup->settings.timer_slack;
  bool loaded = setup->connections > 0;
  struct run run = run_blank();
  run.rps = loaded ? load_window_rps(window) : NAN;
  run.elapsed_s = loaded ? to_seconds(window->elapsed) : NAN;
  run.unanswered = (double)state->unanswered;
  run.measures.requests = (double)window->latency.count;
  run.measures.latency_us = latency_of(&window->latency);
  run.measures.rough_percentiles = percentiles_rough(run.measures.requests);
  run.measures.slack_us = (double)(slack > 0 ? slack : prctl(PR_GET_TIMERSLACK)) / 1e3;
  return run;
}

struct readings {
  struct kernel_sample threads;
  json_t *stats;
  struct host_sample host;
};

static pid_t load_thread(const struct trial *trial) {
  return trial->load ? load_thread_id(trial->load) : 0;
}

/* Behind a crowd the lab itself can lose its CPU for long, and then reads again. */
static int open_window(struct trial *trial, struct readings *first) {
  for (int tries = 1;; tries++) {
    int64_t start = clock_now();
    kernel_read_few(&first->threads, &first->threads, load_thread(trial));
    host_sample(&first->host);
    if (advance(trial, 0, NULL) < 0)
      return -1;
    if (clock_now() - start < PROMPT_READING || tries == MAX_READINGS)
      return 0;
  }
}

/* The readings nest, the slowest outermost, so that none of them falls inside the window. Each has
 * its own clock, and is divided by its own time. */
static int read_around_window(struct trial *trial, struct readings *first, struct readings *last) {
  struct subject *subject = trial->subject;
  kernel_read_group(&first->threads, subject->child.group);
  first->stats = subject_stats(subject, trial->error);
  if (!first->stats)
    return -1;
  if (open_window(trial, first) < 0 || run_window(trial) < 0)
    return -1;
  host_sample(&last->host);
  kernel_read_few(&last->threads, &first->threads, load_thread(trial));
  last->stats = subject_stats(subject, trial->error);
  kernel_read_group(&last->threads, subject->child.group);
  return last->stats ? 0 : -1;
}

static int measure(struct trial *trial) {
  struct readings first = {0};
  struct readings last = {0};
  struct run *run = trial->run;
  int status = read_around_window(trial, &first, &last);
  if (status == 0) {
    int64_t window = trial->load ? trial->window->elapsed : last.host.time - first.host.time;
    *run = trial_describe_load(&trial->subject->setup, trial->window, &trial->state);
    counters_describe(run, first.stats, last.stats);
    run->measures.beside_rps = beside_rps(trial->beside);
    if (trial->subject->server.beside.path)
      counters_describe_mixed(run, first.stats, last.stats);
    double server_cpus = kernel_describe(&run->kernel, &first.threads, &last.threads, window);
    host_describe(run, &first.host, &last.host, server_cpus);
  }
  json_decref(first.stats);
  json_decref(last.stats);
  kernel_sample_free(&first.threads);
  kernel_sample_free(&last.threads);
  return status < 0 ? -1 : rule_out_hang(trial);
}

/* The server is stopped under load, and prints its trace after its first line. */
static int collect_trace(struct trial *trial) {
  struct child *child = &trial->subject->child;
  if (run_window(trial) < 0)
    return -1;
  kill(child->pid, SIGTERM);
  if (child_await(child, NULL, trial->timing->timeout, trial->error) < 0)
    return fail_with(trial->error, "the server %s", trial->error->text);
  const char *trace = child->output + strcspn(child->output, "\n");
  json_decref(*trial->trace); /* of a spoilt attempt */
  *trial->trace = document_parse(trace, strlen(trace), trial->error);
  return *trial->trace ? 0 : -1;
}

/* Whatever a suspension did to an attempt, a low figure or a time-out, it is thrown away. */
static int conduct(const struct trial *as_asked, int (*observe)(struct trial *)) {
  for (struct attempt attempt = {0}; attempt_again(&attempt);) {
    struct trial trial = *as_asked;
    trial.attempt = &attempt;
    trial.window = must_allocate(1, sizeof *trial.window);
    trial.beside = must_allocate(1, sizeof *trial.beside);
    int status = warm_up(&trial) == 0 ? observe(&trial) : -1;
    bool spoilt = attempt_is_spoilt(&attempt);
    subject_stop(trial.subject);
    load_stop(trial.load);
    load_stop(trial.beside->load);
    free(trial.beside);
    free(trial.window);
    if (!spoilt)
      return status;
    if (interrupted())
      break;
  }
  return fail_with(as_asked->error, "each of %d attempts at a run was suspended", MAX_ATTEMPTS);
}

int trial_run(struct subject *subject, const struct timing *timing, struct run *run,
              struct error *error) {
  int status = conduct(&(struct trial){subject, timing, .error = error, .run = run}, measure);
  if (status < 0)
    *run = run_blank();
  return status;
}

int trial_check_paths(struct subject *subject, struct error *error) {
  const struct http_target *beside = &subject->server.beside;
  int status = subject_start(subject, error);
  if (status == 0 && subject_await_http(subject, beside, error) < 0)
    status = subject_explain_fault(subject, beside, error, error);
  subject_stop(subject);
  return status;
}

int trial_check_python(struct server_spec *server, const char *executable, struct error *error) {
  if (server_python(server, executable, error) < 0 || server_add_probe(server, error) < 0)
    return -1;
  struct subject subject = {*server, setup_default()};
  struct timing timing = timing_fixed(1, 10 * MS);
  struct run run;
  setup_set(&subject.setup, "policy", "lend");
  return trial_run(&subject, &timing, &run, error);
}

json_t *trial_trace(struct subject *subject, const struct timing *timing, struct error *error) {
  json_t *trace = NULL;
  subject->trace = "-";
  subject->trace_events = TRACE_EVENTS;
  if (conduct(&(struct trial){subject, timing, .error = error, .trace = &trace}, collect_trace) ==
      0)
    return trace;
  json_decref(trace);
  return NULL;
}
