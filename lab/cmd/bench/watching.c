#include "lab/cmd/bench/watching.h"

#include "common/program.h"
#include "common/terminal.h"
#include "lab/cmd/bench/chore.h"
#include "lab/measure/trial.h"

#include <math.h>

#define SHORT_PAIRS 5 /* for each of --runs */
#define LONG_RUN 5    /* times --duration */

static const struct flag flags[] = {
    BENCH_RUNS("5"),
    {"duration", FLAG_DURATION, BENCH_AT(duration), "0.1s", "The length of a short run", 10 * MS,
     60 * SECOND, .letter = 'd'},
    {"count", FLAG_COUNT, BENCH_AT(count), "100k", "Short threads, for the memory", 10,
     .max = 10000000},
    {"python", FLAG_TEXT, BENCH_AT(python), "python3", "The interpreter", .placeholder = "EXE"},
    {0},
};

enum watch { UNWATCHED, WATCHED, WITH_WHERE };

struct job {
  const struct bench_options *options;
  struct server_spec server; /* under the probe */
  const struct comparison *comparison;
  struct error error;
};

/* The second of a pair is unwatched, unless `measure` says otherwise. */
struct comparison {
  const char *what;
  double (*measure)(struct job *job, bool is_first);
  enum watch watch;
  int64_t spinners;
  enum bound bound;
  double limit; /* 0 for none */
};

static double echo_rps(struct job *job, bool is_first) {
  const struct comparison *comparison = job->comparison;
  enum watch watch = is_first ? comparison->watch : UNWATCHED;
  struct subject subject = {job->server, setup_default(), .where = watch == WITH_WHERE};
  subject.server.probe = watch != UNWATCHED;
  subject.setup.settings.spinners = comparison->spinners;
  /* One CPU is where the probe's own time shows most, and where the races are steadiest. */
  bool client_apart = comparison->spinners > 0 && topology_cores(topology_here()) > 1;
  subject.setup.placement = client_apart ? PLACEMENT_SERVER_ONE_CPU : PLACEMENT_ALL_ONE_CPU;
  struct timing timing =
      timing_fixed(1, job->options->duration * (comparison->spinners > 0 ? LONG_RUN : 1));
  struct run run;
  return trial_run(&subject, &timing, &run, &job->error) == 0 ? run.rps : NAN;
}

static double fstat_rate(struct job *job, bool is_first) {
  struct chore chore = {job->options->python, "fstat",
                        text_of("%g", to_seconds(job->options->duration))};
  return is_first ? chore_run_watched(chore, "cpython", NULL, &job->error)
                  : chore_run(&chore, &job->error);
}

/* Of the interpreter and the board together. The second of the pair has a tenth of the threads. */
static double memory(struct job *job, bool is_first) {
  struct chore chore = {job->options->python, "threads",
                        text_of("%lld", (long long)job->options->count / (is_first ? 1 : 10))};
  double board_bytes;
  double bytes = chore_run_watched(chore, "cpython", &board_bytes, &job->error);
  return bytes + board_bytes;
}

static const struct comparison comparisons[] = {
    {"Echo: watched over unwatched", echo_rps, WATCHED, 0, AT_LEAST, 0.97},
    {"Echo: --where over unwatched", echo_rps, WITH_WHERE, 0, AT_LEAST, 0.9},
    {"os.fstat: watched over unwatched", fstat_rate, WATCHED, 0, AT_LEAST, 0.9},
    {"1 spinner: watched over unwatched", echo_rps, WATCHED, 1},
    {"1 spinner: unwatched over itself", echo_rps, UNWATCHED, 1},
    {"2 spinners: watched over unwatched", echo_rps, WATCHED, 2},
    {"2 spinners: unwatched over itself", echo_rps, UNWATCHED, 2},
    {"Memory: --count threads over a tenth", memory, WATCHED, 0, AT_MOST, 2},
};

static double measure(void *context, bool is_first) {
  struct job *job = context;
  return job->comparison->measure(job, is_first);
}

static int compare(struct job *job, json_t *table) {
  const struct comparison *comparison = job->comparison;
  int64_t count = job->options->runs * (comparison->spinners > 0 ? 2 : SHORT_PAIRS);
  json_t *pairs = json_array();
  bool measured = bench_pairs(pairs, comparison->measure == memory ? 1 : count, measure, job);
  json_t *row =
      bench_add_pairs(table, comparison->what, pairs, comparison->bound, comparison->limit);
  if (comparison->limit == 0) {
    json_object_set_new(row, "target", json_null());
    json_object_set_new(row, "met", json_null());
  }
  if (measured || interrupted())
    return EXIT_DONE;
  progress_clear();
  complain("%s: %s", comparison->what, job->error.text);
  return EXIT_FAILED;
}

static int run(struct result *result, const struct bench_options *options) {
  struct job job = {options};
  if (server_python(&job.server, options->python, &job.error) < 0 ||
      server_add_probe(&job.server, &job.error) < 0)
    usage_error("--python: %s", job.error.text);
  json_t *table =
      table_add_targets(result_tables(result), text_of("The probe in %s", job.server.name.s).s);
  table_add_column(table, "ratio", "95% CI", "ci");
  table_add_column(table, "first", "First", "short");
  table_add_column(table, "second", "Second", "short");
  int status = EXIT_DONE;
  for (size_t i = 0, count = COUNT_OF(comparisons); i < count && !interrupted(); i++) {
    progress_show((double)i / (double)count, "%s", comparisons[i].what);
    job.comparison = &comparisons[i];
    status |= compare(&job, table);
  }
  progress_clear();
  table_add_note(table,
                 "A figure is the median ratio of pairs of runs, back to back. First and Second "
                 "are requests or calls a second, or bytes. A ratio over itself is the noise.");
  return status;
}

const struct benchmark bench_watching = {"watching", "What the probe costs a real interpreter",
                                         flags, run};
