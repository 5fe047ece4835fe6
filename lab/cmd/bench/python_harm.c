#include "lab/cmd/bench/python_harm.h"

#include "common/terminal.h"
#include "lab/cmd/bench/chore.h"
#include "lab/measure/subject.h"

#define PAIRS 3      /* for each of --runs */
#define SHORT_PART 2 /* of --duration */
#define RIVAL_INTERVAL (100 * US)

static const struct program {
  const char *what, *chore;
  bool has_one_thread;
} programs[] = {{"One thread that computes", "single", true},
                {"One thread that calls os.fstat", "fstat", true},
                {"Four computing threads", "computing"},
                {"Eight I/O threads", "pool"},
                {"A producer and a consumer", "pipeline"}};

enum cure { BY_INTERVAL, BY_LEND, BY_CONVOY_RUN, CURES };

static const char *const keys[CURES] = {"interval", "lend", "convoy_run"};

struct job {
  struct python_bench *bench;
  const struct program *program;
  enum cure cure;
  json_t *variables; /* that switch lend on */
};

static double measure(void *context, bool is_cured) {
  struct job *job = context;
  const struct bench_options *options = job->bench->options;
  struct chore chore = {options->python, job->program->chore,
                        text_of("%g", to_seconds(options->duration / SHORT_PART)),
                        .is_pinned = job->program->has_one_thread};
  if (is_cured && job->cure == BY_CONVOY_RUN)
    return chore_run_watched(chore, "lend", NULL, &job->bench->error);
  chore.interval = is_cured && job->cure == BY_INTERVAL ? RIVAL_INTERVAL : 0;
  chore.variables = is_cured && job->cure == BY_LEND ? job->variables : NULL;
  return chore_run(&chore, &job->bench->error);
}

static int add_row(struct job *job, json_t *table) {
  json_t *row = table_add_row(table);
  field_put_text(row, "program", job->program->what);
  for (job->cure = 0; job->cure < CURES; job->cure++) {
    json_t *pairs = json_array();
    bool measured = bench_pairs(pairs, PAIRS * job->bench->options->runs, measure, job);
    struct spread ratio = spread_at(pairs, "ratio");
    json_decref(pairs);
    if (!measured)
      return fail_with(&job->bench->error, "%s: %s", job->program->what, job->bench->error.text);
    json_object_set_new(row, keys[job->cure], spread_to_json(ratio));
    if (job->cure == BY_LEND)
      table_add_target(job->bench->targets, job->program->what, ratio.median, AT_LEAST, 0.97);
  }
  return 0;
}

int python_bench_harm(struct python_bench *bench) {
  static const struct column columns[] = {{"program", "Program", "text"},
                                          {"interval.median", "100 \u00b5s", "number"},
                                          {"lend.median", "lend", "number"},
                                          {"lend", "95% CI", "ci"},
                                          {"convoy_run.median", "Watched", "number"},
                                          {"convoy_run", "95% CI", "ci"},
                                          {0}};
  const struct probe_request request = {.policy = "lend"};
  struct job job = {bench, .variables = board_map_variables(NULL, &request, &bench->error)};
  json_t *table =
      table_add(bench->tables, "harm", "Programs with no convoy: speed over stock's", columns);
  table_add_note(table,
                 "Median ratios of pairs of runs, back to back. lend is switched on by the "
                 "environment alone; Watched is convoy run --policy lend, which counts too.");
  int status = job.variables ? 0 : -1;
  for (size_t i = 0, count = COUNT_OF(programs); i < count && status == 0; i++) {
    progress_show((double)i / (double)count, "%s", programs[i].what);
    job.program = &programs[i];
    status = add_row(&job, table);
  }
  progress_clear();
  json_decref(job.variables);
  return status;
}
