#include "lab/measure/plan.h"

#include "common/program.h"
#include "common/suspension.h"
#include "common/terminal.h"
#include "lab/measure/quota.h"
#include "lab/measure/server_http.h"
#include "lab/measure/starvation.h"
#include "lab/result/cell_summary.h"
#include "lab/result/file.h"
#include "lab/result/findings.h"
#include "lab/result/overwrite.h"
#include "lab/result/relations.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

/* It stays true, if a sweep is resumed under a mended kernel. */
static void note_sessions(json_t *machine) {
  bool were_apart = json_is_true(field_at(machine, "separate_sessions"));
  json_object_set_new(machine, "separate_sessions",
                      json_boolean(were_apart || kernel_can_starve()));
}

static json_t *describe_machine(void) {
  const struct topology *topology = topology_here();
  struct utsname system = {0};
  uname(&system);
  json_t *machine = json_object();
  field_put_text(machine, "cpu", topology->model);
  field_put_count(machine, "cores", topology_cores(topology));
  field_put_text(machine, "allowed_cpus", cpus_format(&topology->allowed).s);
  field_put_text(machine, "kernel", text_of("%s %s", system.sysname, system.release).s);
  note_sessions(machine);
  field_put_text(machine, "architecture", system.machine);
  json_object_set_new(machine, "virtual", json_boolean(topology->is_virtual));
  field_put_number(machine, "cpu_quota", quota_here()->cpus);
  field_put_count(machine, "core_a", topology->core_a);
  field_put_number(machine, "core_b", topology->core_b < 0 ? NAN : (double)topology->core_b);
  field_put_text(machine, "cores_differ_in", topology_cores_differ_in(topology));
  return machine;
}

struct result plan_create_bare(int argc, char **argv) {
  json_t *command = json_array();
  for (int i = 0; i < argc; i++)
    json_array_append_new(command, text_to_json(argv[i]));
  char created[32];
  struct tm now;
  strftime(created, sizeof created, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&(time_t){time(NULL)}, &now));
  return result_open(json_pack("{si ss ss so so s{} s[] sb s[] s[]}", "format_version",
                               FORMAT_VERSION, "convoy_version", PACKAGE_VERSION, "created",
                               created, "command", command, "machine", describe_machine(),
                               "settings", "servers", "partial", false, "tables", "cells"));
}

struct result plan_create(int argc, char **argv) {
  struct result plan = plan_create_bare(argc, argv);
  const struct server_spec convoy = server_convoy();
  result_add_server(&plan, &convoy);
  return plan;
}

struct cell *plan_add_cell(struct result *plan, const struct server_spec *server,
                           const struct setup *setup) {
  json_t *axes = json_pack("{ss}", "server", server->name.s);
  setup_to_json(setup, axes);
  if (!server->probe && server->kind != SERVER_CONVOY)
    field_put_text(axes, axis_find("policy")->field, *server->policy ? server->policy : NULL);
  if (!server_has_interval(server))
    json_object_set_new(axes, axis_find("interval")->field, json_null());

  struct cell *cell = result_add_cell(plan, axes);
  struct error why;
  bool possible = server_check(server, setup, &why) == 0;
  cell->probe = server->probe;
  record_set_text(&cell->beside, server->beside.path);
  cell->own_workload = !server_takes_spinners(server) && !cell->beside &&
                       (cell->probe || server->http.path) && cell_spinners(cell) == 0;
  cell_set_status(cell, possible ? CELL_PENDING : CELL_SKIPPED, possible ? NULL : why.text);
  cell_summarize(cell);
  return cell;
}

void plan_set_timing(struct result *plan, const struct timing *timing) {
  for (const struct flag *flag = timing_flags; flag->name; flag++)
    json_object_set_new(result_settings(plan), flag->field,
                        setting_to_json(flag, flag_get(flag, timing)));
}

int64_t plan_default_runs(const struct result *plan) {
  return findings_default_runs(plan->cells);
}

static int read_timing(const struct result *plan, struct timing *timing, struct error *error) {
  *timing = (struct timing){0};
  for (const struct flag *flag = timing_flags; flag->name; flag++) {
    const json_t *value = json_object_get(result_settings(plan), flag->field);
    if (!(flag->unset && json_is_null(value)) &&
        setting_from_json(flag, value, flag_field(flag, timing), error) < 0)
      return fail_with(error, "settings.%s: %s", flag->field, error->text);
  }
  return timing->runs > 0 ? 0 : fail_with(error, "settings.runs: it is not a number");
}

int plan_check_resumable(const struct result *plan, struct error *error) {
  static const char *const must_match[] = {"cpu", "allowed_cpus"};
  struct timing timing;
  if (document_is_trace(plan->document) || document_is_run(plan->document) ||
      json_array_size(result_tables(plan)) > 0)
    return fail_with(error, "it is not the result of a sweep");
  int status = read_timing(plan, &timing, error);

  json_t *here = describe_machine();
  for (size_t i = 0; i < COUNT_OF(must_match) && status == 0; i++) {
    const char *then = field_text(field_at(plan->document, "machine"), must_match[i]);
    if (strcmp(then, field_text(here, must_match[i])) != 0)
      status = fail_with(error,
                         "its machine.%s is '%s' and this one's is '%s', so the runs would "
                         "not compare",
                         must_match[i], then, field_text(here, must_match[i]));
  }
  json_decref(here);
  const json_t *quota =
      field_at(plan->document, "machine.cpu_quota"); /* earlier releases left it out */
  if (status == 0 && quota && fabs(json_number_value(quota) - fmax(quota_here()->cpus, 0)) > 1e-6)
    status =
        fail_with(error, "it was measured under another CPU quota, so the runs would not compare");

  const struct cells cells = plan->cells;
  for (size_t i = 0; i < cells.count && status == 0; i++) {
    struct setup setup;
    const struct cell *cell = cells.at[i];
    const struct server_spec server = result_server_of(plan, cell);
    if (!*server.name.s)
      status = fail_with(error, "cell %zu has a server that the file does not describe", i + 1);
    else if (server_check_targets(&server, error) < 0 ||
             setup_from_json(&setup, cell->json, error) < 0)
      status = fail_with(error, "cell %zu: %s", i + 1, error->text);
  }
  return status;
}

struct runner {
  struct result *plan;
  struct cells cells;
  struct timing timing;
  axis_set varying;
  int64_t *took; /* each cell's latest run, start to end; 0 if it has had none */
  int64_t done;
  int64_t spent;
  int64_t earlier_runs; /* of earlier sittings */
  int64_t sitting;      /* 0 for the first */
};

static int64_t extra(const struct cell *cell, enum cell_extra what) {
  return cell->extra == (int)what ? PLAN_EXTRA : 1;
}

static int64_t runs_missing(const struct runner *runner, const struct cell *cell) {
  if (cell->status == CELL_SKIPPED || cell->status == CELL_FAILED)
    return 0;
  int64_t wanted = runner->timing.runs * extra(cell, EXTRA_RUNS);
  return max64(wanted - (int64_t)cell->run_count, 0);
}

static struct text cell_label(const struct runner *runner, const struct cell *cell) {
  return cell->label
             ? text_of("%s", cell->label)
             : cell_describe(cell, runner->varying ? runner->varying : axis_named("server"));
}

static int64_t expected_time(const struct runner *runner, size_t index) {
  const struct timing *timing = &runner->timing;
  if (runner->took[index] > 0)
    return runner->took[index];
  return runner->done > 0 ? runner->spent / runner->done
                          : timing->warmup + (timing->duration ? timing->duration : SECOND);
}

static void show_progress(const struct runner *runner, const struct cell *cell) {
  double left = 0;
  for (size_t i = 0; i < runner->cells.count; i++)
    left +=
        (double)runs_missing(runner, runner->cells.at[i]) * to_seconds(expected_time(runner, i));
  double spent = to_seconds(runner->spent);
  progress_show(spent / (spent + left), "%lld:%02lld left  %s", (long long)(left + 1) / 60,
                (long long)(left + 1) % 60, cell_label(runner, cell).s);
}

static bool all_failed_with(struct cells cells, const char *reason) {
  bool is_only_reason = false;
  for (size_t i = 0; i < cells.count; i++) {
    if (cells.at[i]->status != CELL_FAILED)
      continue;
    is_only_reason = strcmp(cells.at[i]->reason, reason) == 0;
    if (!is_only_reason)
      break;
  }
  return is_only_reason;
}

static void run_cell(struct runner *runner, size_t index) {
  struct cell *cell = runner->cells.at[index];
  struct subject subject = {result_server_of(runner->plan, cell), cell->setup};
  struct error error;
  struct timing timing = runner->timing;
  timing.duration *= extra(cell, EXTRA_LENGTH);
  timing.warmup *= extra(cell, EXTRA_LENGTH);
  int64_t start = clock_now();
  unsigned suspended = suspensions();
  show_progress(runner, cell);
  struct run run;
  if (trial_run(&subject, &timing, &run, &error) == 0) {
    bool repeated = suspensions() != suspended;
    runner->took[index] = repeated ? expected_time(runner, index) : clock_now() - start;
    runner->spent += runner->took[index];
    run.order = (double)(runner->earlier_runs + ++runner->done);
    run.sitting = (double)runner->sitting;
    cell_add_run(cell, &run);
    cell_summarize(cell);
    cell_set_status(cell, runs_missing(runner, cell) > 0 ? CELL_PENDING : CELL_DONE, NULL);
    if (repeated) {
      progress_clear();
      complain("%s: suspended, so that run was measured again", cell_label(runner, cell).s);
    }
  } else if (!interrupted()) {
    bool is_known = all_failed_with(runner->cells, error.text);
    cell_set_status(cell, CELL_FAILED, error.text);
    progress_clear();
    complain("%s: %s", cell_label(runner, cell).s,
             is_known ? "failed in the same way" : error.text);
  }
}

static size_t count_with_status(struct cells cells, enum cell_status status) {
  size_t count = 0;
  for (size_t i = 0; i < cells.count; i++)
    count += cells.at[i]->status == (int)status;
  return count;
}

static int bring_up_to_date(const struct runner *runner, const char *path, struct error *error) {
  result_set_partial(runner->plan, count_with_status(runner->cells, CELL_PENDING) > 0);
  cells_relate(runner->cells);
  if (!path || overwrite_would_lose(result_to_json(runner->plan), path))
    return 0;
  return result_save(runner->plan, path, error);
}

static int run_rounds(struct runner *runner, const struct plan_run *how, struct error *error) {
  size_t count = runner->cells.count;
  for (int64_t missing = runner->timing.runs * PLAN_EXTRA; missing > 0; missing--) {
    for (size_t step = 0; step < count; step++) {
      size_t i = plan_position(runner->timing.runs - missing, step, count);
      if (interrupted() || (how->time_allowed && runner->spent > how->time_allowed))
        return 0;
      if (runs_missing(runner, runner->cells.at[i]) < missing)
        continue;
      run_cell(runner, i);
      if (how->save_to && bring_up_to_date(runner, how->save_to, error) < 0)
        return -1;
    }
  }
  return 0;
}

/* A cell that failed in an earlier sitting is tried again, and one that was done may need more. */
static void take_up(struct runner *runner, struct cell *cell) {
  if (cell->status == CELL_FAILED || runs_missing(runner, cell) > 0)
    cell_set_status(cell, CELL_PENDING, NULL);
  if (cell->status == CELL_PENDING && runs_missing(runner, cell) == 0)
    cell_set_status(cell, CELL_DONE, NULL);
  runner->earlier_runs += (int64_t)cell->run_count;
}

/* Cells without the second path come first, and would be measured for nothing if that is wrong. */
static void check_both_paths(struct runner *runner, const struct server_spec *server) {
  struct error error;
  bool is_checked = false;
  for (size_t i = 0; i < runner->cells.count; i++) {
    struct cell *cell = runner->cells.at[i];
    if (cell->status != CELL_PENDING || strcmp(cell->server, server->name.s) != 0)
      continue;
    if (!is_checked) {
      struct subject subject = {*server, cell->setup, runner->timing.timeout};
      if (trial_check_paths(&subject, &error) == 0 || interrupted())
        return;
      complain("%s: %s", server->name.s, error.text);
    }
    is_checked = true;
    cell_set_status(cell, CELL_FAILED, error.text);
  }
}

int plan_run(struct result *plan, const struct plan_run *how) {
  struct runner runner = {.plan = plan, .cells = plan->cells};
  struct error error;
  if (read_timing(plan, &runner.timing, &error) < 0)
    return report_failure(&error);
  note_sessions(field_at(plan->document, "machine"));
  runner.varying = cells_varying(runner.cells);
  runner.sitting = cells_last_sitting(runner.cells) + 1;
  runner.took = must_allocate(runner.cells.count, sizeof *runner.took);
  for (size_t i = 0; i < runner.cells.count; i++)
    take_up(&runner, runner.cells.at[i]);
  cells_complete(runner.cells);
  for (size_t i = 0; i < result_server_count(plan); i++) {
    const struct server_spec server = result_server(plan, i);
    if (server.beside.path)
      check_both_paths(&runner, &server);
  }

  int saved = run_rounds(&runner, how, &error);
  progress_clear();
  free(runner.took);
  if (bring_up_to_date(&runner, saved == 0 ? how->save_to : NULL, &error) < 0 || saved < 0)
    return report_failure(&error);
  return count_with_status(runner.cells, CELL_FAILED) > 0 ? EXIT_FAILED : EXIT_DONE;
}
