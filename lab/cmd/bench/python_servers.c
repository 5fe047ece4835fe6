#include "lab/cmd/bench/python_servers.h"

#include "lab/cmd/bench/chore.h"
#include "lab/cmd/bench/contest.h"

#include <math.h>

#define EASY_PART 4   /* of a server's capacity */
#define EASY_LENGTH 3 /* times --duration, for the sake of p99 */

#define CASE_COLUMNS                                                                               \
  {"case", "Case", "text"}, {                                                                      \
    "contender", "Cure", "text"                                                                    \
  }
#define WORK_COLUMNS                                                                               \
  {"work_ratio.median", "Work", "number"}, {                                                       \
    "spinner_hold_share", "Share", "percent"                                                       \
  }
#define RATIO_NOTE                                                                                 \
  "Ratio is over that with no spinner, and Work is the spinners', over stock's: medians of each "  \
  "round's own. Share is of the time, for which they held the GIL; unlike Work, it does not move " \
  "with the machine's speed. A time under Cure is that of sys.setswitchinterval."

static const struct column throughput_columns[] = {CASE_COLUMNS,
                                                   {"rps", "RPS", "number"},
                                                   {"rps_ratio.median", "Ratio", "ratio"},
                                                   {"rps_ratio", "Range", "range"},
                                                   WORK_COLUMNS,
                                                   {0}};

static void add_target(struct python_bench *bench, const struct contest *contest, const char *what,
                       double value, enum bound bound, double limit) {
  table_add_target(bench->targets, text_of("%s: %s", contest->name.s, what).s, value, bound, limit);
}

static struct contest contest_of(const struct python_bench *bench, const struct server_spec *server,
                                 int64_t spinners) {
  struct contest contest = {.subject = {*server, setup_default()},
                            .duration = bench->options->duration,
                            .last = AT_100_US};
  contest.subject.setup.settings.spinners = spinners;
  return contest;
}

static const struct echo_case {
  enum placement placement;
  int64_t spinners;
  double rps, work; /* the targets, if it has two cores */
} echo_cases[] = {
    {PLACEMENT_SPINNERS_APART, 1, 0.9, 0.8}, {PLACEMENT_SPINNERS_APART, 4, 0.85, 0.8},
    {PLACEMENT_FREE, 1, 0.9, 0.8},           {PLACEMENT_FREE, 4, 0.85, 0.8},
    {PLACEMENT_SERVER_ONE_CPU, 1},           {PLACEMENT_SERVER_ONE_CPU, 2},
    {PLACEMENT_SERVER_ONE_CPU, 3},           {PLACEMENT_SERVER_ONE_CPU, 4},
};

int python_bench_echo(struct python_bench *bench) {
  json_t *table = table_add(bench->tables, "echo", "The echo server", throughput_columns);
  table_add_column(table, "spinner_fairness", "Fairness", "number");
  table_add_column(table, "core_distance_ns", "Distance", "ns");
  table_add_note(table, RATIO_NOTE " Fairness is Jain's index among the spinners.");
  table_add_note(table, "Distance is how long a write took to cross between the two cores. A loan "
                        "waits for about ten crossings, and an echo takes one loan or two.");
  for (const struct echo_case *at = echo_cases; at < echo_cases + COUNT_OF(echo_cases); at++) {
    struct contest contest = contest_of(bench, &bench->server, at->spinners);
    contest.subject.setup.placement = at->placement;
    contest.name = text_of("%s, %d spinner%s", placement_name(at->placement), (int)at->spinners,
                           at->spinners == 1 ? "" : "s");
    if (subject_place(&contest.subject, &bench->error) < 0) {
      table_add_note(table, "Left out, %s: %s.", contest.name.s, bench->error.text);
      continue;
    }
    if (contest_run(&contest, bench->options->runs, table, &bench->error) < 0)
      return -1;
    const struct standing *lend = &contest.standings[LEND];
    if (at->rps == 0) {
      add_target(bench, &contest, "RPS over stock's", lend->rps_over_stock, AT_LEAST, 50);
      if (at->spinners == 1)
        add_target(bench, &contest, "RPS ratio plus work", lend->rps_ratio + lend->work_ratio,
                   AT_LEAST, 1);
      continue;
    }
    add_target(bench, &contest, "RPS ratio", lend->rps_ratio, AT_LEAST, at->rps);
    add_target(bench, &contest, "work", lend->work_ratio, AT_LEAST, at->work);
    if (at->spinners > 1)
      add_target(bench, &contest, "Jain's index", lend->fairness, AT_LEAST, 0.95);
  }
  return 0;
}

static double intervals_that_beat_lend(const struct contest *contest) {
  const struct standing *lend = &contest->standings[LEND];
  int count = 0;
  for (const struct standing *rival = lend + 1; rival <= contest->standings + contest->last;
       rival++)
    count += rival->rps_ratio > lend->rps_ratio && rival->work_ratio > lend->work_ratio;
  return count;
}

/* Saturated first, which gives its capacity. */
static int run_web(struct python_bench *bench, struct contest contest, json_t *saturated,
                   json_t *easy) {
  const struct standing *lend = &contest.standings[LEND];
  contest.last = AT_1_US;
  if (contest_run(&contest, bench->options->runs, saturated, &bench->error) < 0)
    return -1;
  add_target(bench, &contest, "RPS ratio", lend->rps_ratio, AT_LEAST, 0.45);
  add_target(bench, &contest, "work", lend->work_ratio, AT_LEAST, 0.4);
  add_target(bench, &contest, "intervals better in RPS and work",
             intervals_that_beat_lend(&contest), AT_MOST, 0);

  contest.last = AT_100_US;
  contest.duration *= EASY_LENGTH;
  contest.subject.setup.rate = max64(llround(contest.standings[NO_SPINNER].rps / EASY_PART), 1);
  if (contest_run(&contest, bench->options->runs, easy, &bench->error) < 0)
    return -1;
  add_target(bench, &contest, "at a quarter, p50 ratio", lend->p50_ratio, AT_MOST, 1.5);
  add_target(bench, &contest, "at a quarter, p99 ratio", lend->p99_ratio, AT_MOST, 3);
  add_target(bench, &contest, "at a quarter, work", lend->work_ratio, AT_LEAST, 0.6);
  return 0;
}

static int run_server(struct python_bench *bench, const char *name, json_t *saturated,
                      json_t *easy) {
  static const int64_t connections[] = {1, 8};
  double is_there =
      chore_run(&(struct chore){bench->options->python, "has", text_of("%s", name)}, &bench->error);
  if (is_there == 0)
    table_add_note(saturated, "Left out, %s: %s cannot import it.", name, bench->options->python);
  const struct server_spec server = server_web(&bench->server, name);
  int status = isnan(is_there) ? -1 : 0;
  for (size_t i = 0; i < COUNT_OF(connections) && is_there > 0 && status == 0; i++) {
    struct contest contest = contest_of(bench, &server, 1);
    contest.subject.setup.connections = connections[i];
    contest.name = text_of("%s, %d client%s", name, (int)connections[i], i == 0 ? "" : "s");
    status = run_web(bench, contest, saturated, easy);
  }
  return status;
}

int python_bench_web(struct python_bench *bench) {
  static const char *const names[] = {"gunicorn", "waitress", "uvicorn"};
  static const struct column latency_columns[] = {CASE_COLUMNS,
                                                  {"rps", "RPS", "number"},
                                                  {"p50_us", "p50", "us"},
                                                  {"latency_ratio_p50", "p50 ratio", "ratio"},
                                                  {"p99_us", "p99", "us"},
                                                  {"latency_ratio_p99", "p99 ratio", "ratio"},
                                                  WORK_COLUMNS,
                                                  {0}};
  json_t *saturated = table_add(bench->tables, "web", "Web servers with one spinner, saturated",
                                throughput_columns);
  json_t *easy = table_add(bench->tables, "web-quarter",
                           "The same, offered a quarter of their capacity", latency_columns);
  int status = 0;
  for (size_t i = 0; i < COUNT_OF(names) && status == 0; i++)
    status = run_server(bench, names[i], saturated, easy);
  if (json_array_size(field_at(saturated, "rows")) > 0)
    table_add_note(saturated, RATIO_NOTE);
  if (json_array_size(field_at(easy, "rows")) > 0)
    table_add_note(easy, "Latency counts from each request's scheduled time, so it includes the "
                         "backlog of a server that falls behind.");
  table_explain_rough(easy);
  return status;
}
