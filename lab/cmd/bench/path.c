#include "lab/cmd/bench/path.h"

#include "common/program.h"
#include "common/terminal.h"
#include "lab/cmd/bench/path_variant.h"
#include "lab/measure/subject.h"
#include "lab/measure/topology.h"

#include <math.h>
#include <stdlib.h>

#define SHORT_PAIRS 5 /* for each of --runs */
#define LONG_RUN 10   /* times --duration */
#define RATE 10000

static const struct flag flags[] = {
    BENCH_RUNS("3"),
    {"duration", FLAG_DURATION, BENCH_AT(duration), "60ms",
     "The length of a short run; sockperf's take whole seconds", 10 * MS, 360 * SECOND,
     .letter = 'd'},
    {0},
};

static double as_asked(struct path_job *job, const struct path_variant *variant) {
  (void)job;
  (void)variant;
  return RATE;
}

static const struct path_variant loadgen = {by_loadgen};
static const struct path_variant cold = {by_loadgen,
                                         .argument = "--warmup=0"}; /* as the client is */
static const struct path_variant polling = {by_loadgen, .argument = "--busy-poll"};
static const struct path_variant paced = {by_loadgen, .argument = "--rate=10k"};
static const struct path_variant schedule = {as_asked};
static const struct path_variant client = {by_client};
static const struct path_variant sockperf = {by_sockperf};
static const struct path_variant lab = {by_lab};
static const struct path_variant no_lock = {by_loadgen, {"policy", "none"}};
static const struct path_variant traced = {by_loadgen, .traced = true};
static const struct path_variant lend = {by_loadgen, {"policy", "lend", "spinners", "1"}};
static const struct path_variant lend_traced = {
    by_loadgen, {"policy", "lend", "spinners", "1"}, .traced = true};
static const struct path_variant cpu_100 = {cpu_by_lab, {"connections", "100"}};
static const struct path_variant cpu_1000 = {cpu_by_lab, {"connections", "1000"}};

#define ONE_CORE PLACEMENT_ALL_ONE_CPU
#define TWO_CORES PLACEMENT_SERVER_ONE_CPU

static const struct comparison {
  const char *what;
  const struct path_variant *first, *second;
  enum placement placement;
  bool needs_long_runs;
  enum bound bound;
  double limit;
} comparisons[] = {
    {"One core: loadgen over sockperf", &loadgen, &sockperf, ONE_CORE, true, AT_LEAST, 0.95},
    {"Two cores: --busy-poll over sockperf", &polling, &sockperf, TWO_CORES, true, AT_LEAST, 1},
    {"One core: loadgen over client", &cold, &client, ONE_CORE, false, AT_LEAST, 0.9},
    {"Two cores: loadgen over client", &cold, &client, TWO_CORES, false, AT_LEAST, 0.9},
    {"No spinner: cpython over none", &loadgen, &no_lock, ONE_CORE, false, AT_LEAST, 0.95},
    {"A sweep's run over loadgen", &lab, &loadgen, ONE_CORE, false, AT_LEAST, 0.97},
    {"Tracing on over off", &traced, &loadgen, ONE_CORE, false, AT_LEAST, 0.95},
    {"The same, lend with a spinner", &lend_traced, &lend, PLACEMENT_SPINNERS_APART, false,
     AT_LEAST, 0.95},
    {"--rate 10k over its schedule", &paced, &schedule, ONE_CORE, true, AT_LEAST, 0.99},
    {"One core: CPU, 1,000 connections over 100", &cpu_1000, &cpu_100, ONE_CORE, true, AT_MOST,
     1.5},
    {"Two cores: the same", &cpu_1000, &cpu_100, TWO_CORES, true, AT_MOST, 1.5},
};

struct pairing {
  struct path_job *job;
  const struct comparison *comparison;
  const struct path_variant *latest;
};

static double measure_variant(void *context, bool is_first) {
  struct pairing *pairing = context;
  pairing->latest = is_first ? pairing->comparison->first : pairing->comparison->second;
  return pairing->latest->measure(pairing->job, pairing->latest);
}

/* Returns false if a run failed. */
static bool measure(struct path_job *job, const struct comparison *comparison, int64_t count,
                    json_t *pairs) {
  struct pairing pairing = {job, comparison};
  return bench_pairs(pairs, count, measure_variant, &pairing) || interrupted() ||
         (pairing.latest == &sockperf && job->no_sockperf);
}

static int compare(struct path_job *job, const struct comparison *comparison,
                   const struct bench_options *options, json_t *table) {
  struct places places;
  json_t *pairs = json_array();
  int status = EXIT_DONE;
  job->placement = placement_name(comparison->placement);
  job->duration = options->duration * (comparison->needs_long_runs ? LONG_RUN : 1);
  if (!interrupted() &&
      topology_place(topology_here(), comparison->placement, &places, &job->error) == 0 &&
      !measure(job, comparison, options->runs * (comparison->needs_long_runs ? 1 : SHORT_PAIRS),
               pairs)) {
    progress_clear();
    complain("%s: %s", comparison->what, job->error.text);
    status = EXIT_FAILED;
  }
  bench_add_pairs(table, comparison->what, pairs, comparison->bound, comparison->limit);
  return status;
}

static int run(struct result *result, const struct bench_options *options) {
  struct path_job job = {.server = server_convoy()};
  json_t *table = table_add_targets(result_tables(result), "The measuring path");
  table_add_column(table, "first", "First", "short");
  table_add_column(table, "second", "Second", "short");
  int status = EXIT_DONE;
  for (size_t i = 0, count = COUNT_OF(comparisons); i < count; i++) {
    progress_show((double)i / (double)count, "%s", comparisons[i].what);
    status |= compare(&job, &comparisons[i], options, table);
  }
  progress_clear();
  table_add_note(
      table,
      "A figure is the median ratio of %d pairs of short runs, or of %d long ones for "
      "sockperf, the rate and CPU time. First and Second are median RPS, or the "
      "generator's CPU \u00b5s a request. sockperf talks to its own server, in 14-byte messages.",
      (int)options->runs * SHORT_PAIRS, (int)options->runs);
  if (job.no_sockperf)
    table_add_note(table, "sockperf is not installed; on Debian: apt-get install sockperf.");
  if (topology_cores(topology_here()) < 2)
    table_add_note(table, "The paths that need two cores were skipped.");
  return status;
}

const struct benchmark bench_path = {
    "path", "The measuring tools beside sockperf and a blocking client", flags, run};
