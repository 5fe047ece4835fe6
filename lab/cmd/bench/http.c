#include "lab/cmd/bench/http.h"

#include "common/program.h"
#include "common/terminal.h"
#include "lab/cmd/bench/chore.h"
#include "lab/cmd/bench/client_run.h"
#include "lab/measure/subject.h"

#include <math.h>

#define TIMEOUT (30 * SECOND)

static const struct flag flags[] = {
    BENCH_RUNS("7"),
    {"python", FLAG_TEXT, BENCH_AT(python), "python3",
     "An interpreter that can import gunicorn or uvicorn", .placeholder = "EXE"},
    {0},
};

struct job {
  struct subject subject;
  struct error error;
};

/* wrk has no warm-up, and no run shorter than a second. */
static double measure(void *context, bool is_ours) {
  struct job *job = context;
  json_t *argv = is_ours ? argv_for_sibling("convoy-loadgen") : json_pack("[s]", "wrk");
  if (is_ours) {
    argv_add(argv, "--json");
    argv_add(argv, "--warmup=0");
  }
  argv_add(argv, "--threads=1");
  argv_add(argv, "--duration=1s");
  argv_add(argv, "--connections=%d", (int)job->subject.setup.connections);
  argv_add(argv, "http://%s/", address_format(&job->subject.address).s);
  return client_run(argv, NULL, is_ours ? "\"rps\":" : "Requests/sec:", TIMEOUT, &job->error);
}

static int compare(struct job *job, const char *name, int64_t runs, json_t *table) {
  int64_t connections = job->subject.setup.connections;
  struct text what =
      text_of("%s, %d connection%s", name, (int)connections, connections == 1 ? "" : "s");
  json_t *pairs = json_array();
  progress_show((double)json_array_size(field_at(table, "rows")) / 4, "%s", what.s);
  bool measured =
      subject_start(&job->subject, &job->error) == 0 && bench_pairs(pairs, runs, measure, job);
  subject_stop(&job->subject);
  progress_clear();
  bench_add_pairs(table, what.s, pairs, AT_LEAST, 0.9);
  return measured ? 0 : fail_with(&job->error, "%s: %s", what.s, job->error.text);
}

static int run_server(struct job *job, const struct server_spec *python, const char *name,
                      const struct bench_options *options, json_t *table) {
  static const int64_t connections[] = {1, 8};
  double is_there =
      chore_run(&(struct chore){options->python, "has", text_of("%s", name)}, &job->error);
  if (is_there == 0)
    table_add_note(table, "Left out, %s: %s cannot import it.", name, options->python);
  const struct server_spec server = server_web(python, name);
  int status = isnan(is_there) ? -1 : 0;
  for (size_t i = 0; i < COUNT_OF(connections) && is_there > 0 && status == 0; i++) {
    job->subject = (struct subject){server, setup_default(), TIMEOUT};
    job->subject.setup.connections = connections[i];
    status = compare(job, name, options->runs, table);
  }
  return status;
}

static int run(struct result *result, const struct bench_options *options) {
  static const char *const names[] = {"gunicorn", "uvicorn"};
  struct job job = {0};
  struct server_spec python;
  if (server_python(&python, options->python, &job.error) < 0)
    usage_error("--python: %s", job.error.text);
  json_t *table = table_add_targets(result_tables(result), "convoy-loadgen's RPS over wrk's");
  table_add_column(table, "ratio", "95% CI", "ci");
  table_add_column(table, "first", "Ours", "count");
  table_add_column(table, "second", "wrk", "count");
  table_add_note(table, "Medians of %d pairs of runs of a second, back to back against one server.",
                 (int)options->runs);
  int status = 0;
  for (size_t i = 0; i < COUNT_OF(names) && status == 0; i++)
    status = run_server(&job, &python, names[i], options, table);
  if (status == 0 && json_array_size(field_at(table, "rows")) == 0)
    status = fail_with(&job.error, "nothing could be measured; try another --python");
  return status == 0 || interrupted() ? EXIT_DONE : report_failure(&job.error);
}

const struct benchmark bench_http = {
    "http", "The load generator beside wrk, against gunicorn and uvicorn", flags, run};
