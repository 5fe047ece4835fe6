/* The measuring path itself: our load generator and server beside sockperf's pair and a blocking
 * client, and what the lock, tracing and the lab's sampling cost. The clients are the real
 * programs. */
#include "common/program.h"
#include "lab/bench/bench.h"
#include "lab/run/trial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CHILD_TIMEOUT (30 * SECOND)

static const struct flag flags[] = {
    BENCH_RUNS("3"),
    {"duration", FLAG_DURATION, BENCH_AT(duration), "0.5s",
     "The length of a run; sockperf's take whole seconds", 10 * MS, 3600 * SECOND, .letter = 'd'},
    {0},
};

struct job {
  const json_t *server;
  int64_t duration;
  bool failed;
  bool no_sockperf;
  struct error error;
};

struct route {
  const char *name;
  double (*measure)(struct job *job, const struct route *route);
  const char *placement;
  const char *settings[5];
  const char *argument; /* for the client */
  bool traced;
};

static struct subject subject_for(const struct job *job, const struct route *route) {
  struct subject subject = {.server = job->server,
                            .setup = setup_default(),
                            .timeout = CHILD_TIMEOUT,
                            .trace = route->traced ? "/dev/null" : NULL,
                            .trace_events = 100000};
  setup_set(&subject.setup, "placement", route->placement);
  for (const char *const *setting = route->settings; *setting; setting += 2)
    setup_set(&subject.setup, setting[0], setting[1]);
  return subject;
}

/* Runs a program to its end, and returns the number after `label` in its output. Takes
 * over `argv`. */
static double run_for_number(struct job *job, json_t *argv, const cpu_set_t *cpus,
                             const char *label) {
  struct child child;
  double number = NAN;
  if (child_start(&child, &(struct child_options){argv, cpus}, &job->error) == 0 &&
      child_await(&child, NULL, job->duration + CHILD_TIMEOUT, &job->error) == 0) {
    const char *at = strstr(child.output, label);
    number = at ? strtod(at + strlen(label), NULL) : NAN;
    error_set(&job->error, "printed no figure");
  }
  child_stop(&child);
  json_decref(argv);
  return number;
}

static double by_program(struct job *job, const struct route *route, json_t *argv,
                         const char *label) {
  struct subject subject = subject_for(job, route);
  double rps = NAN;
  if (subject_start(&subject, &job->error) == 0 && subject_begin(&subject, &job->error) == 0) {
    argv_add(argv, "%s", address_format(&subject.address).s);
    rps = run_for_number(job, json_incref(argv), &subject.places.load, label);
  }
  subject_stop(&subject);
  json_decref(argv);
  return rps;
}

static double by_loadgen(struct job *job, const struct route *route) {
  json_t *argv = argv_for_sibling("convoy-loadgen");
  argv_add(argv, "--json");
  argv_add(argv, "--warmup=%lldns", (long long)timing_fixed(1, job->duration).warmup);
  argv_add(argv, "--duration=%lldns", (long long)job->duration);
  if (route->argument)
    argv_add(argv, "%s", route->argument);
  return by_program(job, route, argv, "\"rps\":");
}

/* It prints a line a second, of which the first is read. */
static double by_client(struct job *job, const struct route *route) {
  json_t *argv = argv_for_sibling("convoy-client");
  argv_add(argv, "--duration=%lldns", (long long)min64(job->duration, SECOND));
  return by_program(job, route, argv, "");
}

static double from_trial(struct job *job, const struct route *route, bool cpu_time) {
  struct subject subject = subject_for(job, route);
  const struct timing timing = timing_fixed(1, job->duration);
  json_t *run = trial_run(&subject, &timing, &job->error);
  double figure =
      cpu_time ? 1e6 * json_number_at(run, "kernel.load.cpu_s") / json_number_at(run, "requests")
               : json_number_at(run, "rps");
  json_decref(run);
  return figure;
}

static double by_lab(struct job *job, const struct route *route) {
  return from_trial(job, route, false);
}

static double cpu_by_lab(struct job *job, const struct route *route) {
  return from_trial(job, route, true);
}

static json_t *sockperf_command(const char *role, int port) {
  return json_pack("[sssssss]", "sockperf", role, "--tcp", "-i", DEFAULT_HOST, "-p",
                   text_of("%d", port).s);
}

/* sockperf cannot drive a plain echo server, so it runs against its own. It reports half of the
 * mean round trip. */
static double by_sockperf(struct job *job, const struct route *route) {
  struct address address = {DEFAULT_HOST, 0};
  struct places places;
  struct child server = {0};
  if (address_find_free_port(&address, &job->error) < 0 ||
      topology_place(topology_here(), subject_for(job, route).setup.placement, &places,
                     &job->error) < 0)
    return NAN;
  json_t *argv = sockperf_command("server", address.port);
  double one_way_us = NAN;
  if (child_start(&server, &(struct child_options){argv, &places.io}, &job->error) == 0 &&
      child_await_port(&server, &address, CHILD_TIMEOUT, &job->error) == 0) {
    json_t *client = sockperf_command("ping-pong", address.port);
    argv_add(client, "--time=%lld", (long long)((job->duration + SECOND - 1) / SECOND));
    one_way_us = run_for_number(job, client, &places.load, "Summary: Latency is");
  }
  job->no_sockperf = strstr(server.errors, "cannot run sockperf") != NULL;
  child_stop(&server);
  json_decref(argv);
  return 1e6 / (2 * one_way_us);
}

#define SHARED "all-one-cpu"
#define SEPARATE "server-one-cpu"
#define LEND                                                                                       \
  { "policy", "lend", "spinners", "1" }

enum {
  SOCKPERF,
  LOADGEN,
  CLIENT,
  LAB,
  NO_LOCK,
  TRACED,
  PACED,
  FAR_SOCKPERF,
  FAR_LOADGEN,
  FAR_POLLING,
  FAR_CLIENT,
  LENDING,
  LENDING_TRACED,
  CPU_100,
  CPU_1000,
  ROUTES
};

static const struct route routes[ROUTES] = {
    [SOCKPERF] = {"One core: sockperf", by_sockperf, SHARED},
    [LOADGEN] = {"One core: convoy-loadgen", by_loadgen, SHARED},
    [CLIENT] = {"One core: convoy-client", by_client, SHARED},
    [LAB] = {"One core: a sweep's run", by_lab, SHARED},
    [NO_LOCK] = {"One core: convoy-loadgen, policy none", by_loadgen, SHARED, {"policy", "none"}},
    [TRACED] = {"One core: convoy-loadgen, server tracing", by_loadgen, SHARED, .traced = true},
    [PACED] = {"One core: convoy-loadgen --rate 10k", by_loadgen, SHARED, .argument = "--rate=10k"},
    [FAR_SOCKPERF] = {"Two cores: sockperf", by_sockperf, SEPARATE},
    [FAR_LOADGEN] = {"Two cores: convoy-loadgen", by_loadgen, SEPARATE},
    [FAR_POLLING] = {"Two cores: convoy-loadgen --busy-poll", by_loadgen, SEPARATE,
                     .argument = "--busy-poll"},
    [FAR_CLIENT] = {"Two cores: convoy-client", by_client, SEPARATE},
    [LENDING] = {"lend with a spinner", by_loadgen, "spinners-apart", LEND},
    [LENDING_TRACED] = {"lend with a spinner, server tracing", by_loadgen, "spinners-apart", LEND,
                        .traced = true},
    [CPU_100] = {"Generator's CPU \u00b5s a request, 100 connections",
                 cpu_by_lab,
                 SEPARATE,
                 {"connections", "100"}},
    [CPU_1000] = {"Generator's CPU \u00b5s a request, 1,000 connections",
                  cpu_by_lab,
                  SEPARATE,
                  {"connections", "1000"}},
};

static const struct {
  const char *what;
  size_t route, base;
  enum bound bound;
  double limit;
} targets[] = {
    {"One core: convoy-loadgen over sockperf", LOADGEN, SOCKPERF, AT_LEAST, 0.95},
    {"Two cores: --busy-poll over sockperf", FAR_POLLING, FAR_SOCKPERF, AT_LEAST, 1},
    {"One core: convoy-loadgen over convoy-client", LOADGEN, CLIENT, AT_LEAST, 0.9},
    {"Two cores: convoy-loadgen over convoy-client", FAR_LOADGEN, FAR_CLIENT, AT_LEAST, 0.9},
    {"No spinner: cpython over none", LOADGEN, NO_LOCK, AT_LEAST, 0.95},
    {"A sweep's run over convoy-loadgen", LAB, LOADGEN, AT_LEAST, 0.97},
    {"Tracing on over off, no spinner", TRACED, LOADGEN, AT_LEAST, 0.95},
    {"Tracing on over off, lend with a spinner", LENDING_TRACED, LENDING, AT_LEAST, 0.95},
    {"CPU a request, 1,000 connections over 100", CPU_1000, CPU_100, AT_MOST, 1.5},
};

static double measure(void *context, size_t index) {
  struct job *job = context;
  const struct route *route = &routes[index];
  struct subject subject = subject_for(job, route);
  if (server_check(job->server, &subject.setup, &job->error) < 0)
    return NAN;
  double figure = route->measure(job, route);
  if (isnan(figure) && !interrupted() && !(route->measure == by_sockperf && job->no_sockperf)) {
    complain("%s: %s", route->name, job->error.text);
    job->failed = true;
  }
  return figure;
}

static int run(json_t *result, const struct bench_options *options) {
  static const struct column columns[] = {{"route", "Path", "text"},
                                          {"figure.median", "RPS", "number"},
                                          {"figure", "Range", "range"},
                                          {0}};
  struct job job = {.server = json_array_get(json_at(result, "servers"), 0),
                    .duration = options->duration};
  struct spread *figures = bench_interleave("path", ROUTES, options->runs, measure, &job);
  json_t *table = table_add(json_at(result, "tables"), "path",
                            "One connection, one message in flight", columns);
  for (size_t i = 0; i < ROUTES; i++) {
    json_t *row = table_add_row(table);
    json_put_text(row, "route", routes[i].name);
    json_object_set_new(row, "figure", spread_to_json(figures[i]));
  }
  table_add_note(
      table,
      "Medians of %d runs. sockperf talks to its own server, in its smallest messages of 14 bytes.",
      (int)options->runs);
  if (job.no_sockperf)
    table_add_note(table, "sockperf is not installed; on Debian: apt-get install sockperf.");
  if (topology_cores(topology_here()) < 2)
    table_add_note(table, "The paths that need two cores were skipped.");

  table = table_add_targets(json_at(result, "tables"), "Targets");
  for (size_t i = 0; i < COUNT_OF(targets); i++)
    table_add_target(table, targets[i].what,
                     figures[targets[i].route].median / figures[targets[i].base].median,
                     targets[i].bound, targets[i].limit);
  table_add_target(table, "--rate 10k: error in percent", fabs(figures[PACED].median / 100 - 100),
                   AT_MOST, 1);
  free(figures);
  return job.failed ? EXIT_FAILED : EXIT_DONE;
}

const struct benchmark bench_path = {
    "path", "The measuring tools beside sockperf and a blocking client", flags, run};
