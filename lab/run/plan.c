#include "lab/run/plan.h"

#include "common/program.h"
#include "common/suspension.h"
#include "common/terminal.h"
#include "lab/result/cells.h"
#include "lab/result/file.h"
#include "lab/result/findings.h"
#include "lab/run/quota.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

static json_t *describe_machine(void) {
  const struct topology *topology = topology_here();
  struct utsname system = {0};
  uname(&system);
  json_t *machine = json_object();
  field_put_text(machine, "cpu", topology->model);
  field_put_count(machine, "cores", topology_cores(topology));
  field_put_text(machine, "allowed_cpus", cpus_format(&topology->allowed).s);
  field_put_text(machine, "kernel", text_of("%s %s", system.sysname, system.release).s);
  field_put_text(machine, "architecture", system.machine);
  json_object_set_new(machine, "virtual", json_boolean(topology->is_virtual));
  field_put_number(machine, "cpu_quota", quota_here()->cpus);
  field_put_count(machine, "core_a", topology->core_a);
  field_put_number(machine, "core_b", topology->core_b < 0 ? NAN : (double)topology->core_b);
  field_put_text(machine, "cores_differ_in", topology_cores_differ_in(topology));
  return machine;
}

json_t *plan_create(int argc, char **argv) {
  json_t *command = json_array();
  for (int i = 0; i < argc; i++)
    json_array_append_new(command, text_to_json(argv[i]));
  char created[32];
  struct tm now;
  strftime(created, sizeof created, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&(time_t){time(NULL)}, &now));
  return json_pack("{si ss ss so so s{} s[o] sb s[] s[]}", "format_version", FORMAT_VERSION,
                   "convoy_version", PACKAGE_VERSION, "created", created, "command", command,
                   "machine", describe_machine(), "settings", "servers", server_convoy(), "partial",
                   false, "tables", "cells");
}

static const json_t *find_server(const json_t *plan, const char *name) {
  size_t i;
  const json_t *server;
  json_array_foreach(field_at(plan, "servers"), i, server) {
    if (strcmp(field_text(server, "name"), name) == 0)
      return server;
  }
  return NULL;
}

static void set_status(json_t *cell, const char *status, const char *reason) {
  field_put_text(cell, "status", status);
  field_put_text(cell, "reason", reason);
}

json_t *plan_add_cell(json_t *plan, size_t server_index, const struct setup *setup) {
  const json_t *server = json_array_get(field_at(plan, "servers"), server_index);
  json_t *cell = json_pack("{sO}", "server", field_at(server, "name"));
  setup_to_cell(setup, cell);
  if (server_has_probe(server))
    json_object_set_new(cell, "probe", json_true());
  else if (!cell_is_convoy(cell))
    json_object_set(cell, "policy", field_at(server, "policy"));
  if (!server_has_interval(server))
    json_object_set_new(cell, "interval_us", json_null());

  struct error why;
  bool possible = server_check(server, setup, &why) == 0;
  set_status(cell, possible ? "pending" : "skipped", possible ? NULL : why.text);
  cell_summarize(cell);
  json_object_set_new(cell, "runs", json_array());
  json_array_append_new(field_at(plan, "cells"), cell);
  return cell;
}

void plan_set_timing(json_t *plan, const struct timing *timing) {
  for (const struct flag *flag = timing_flags; flag->name; flag++)
    json_object_set_new(field_at(plan, "settings"), flag->field,
                        setting_to_json(flag, flag_get(flag, timing)));
}

int64_t plan_default_runs(const json_t *plan) {
  return findings_default_runs(field_at(plan, "cells"));
}

static int read_timing(const json_t *plan, struct timing *timing, struct error *error) {
  *timing = (struct timing){0};
  for (const struct flag *flag = timing_flags; flag->name; flag++) {
    const json_t *value = json_object_get(field_at(plan, "settings"), flag->field);
    if (!(flag->unset && json_is_null(value)) &&
        setting_from_json(flag, value, flag_field(flag, timing), error) < 0)
      return fail_with(error, "settings.%s: %s", flag->field, error->text);
  }
  return timing->runs > 0 ? 0 : fail_with(error, "settings.runs: it is not a number");
}

int plan_check_resumable(const json_t *plan, struct error *error) {
  static const char *const must_match[] = {"cpu", "allowed_cpus"};
  struct timing timing;
  if (document_is_trace(plan) || document_is_run(plan) ||
      json_array_size(field_at(plan, "tables")) > 0)
    return fail_with(error, "it is not the result of a sweep");
  int status = read_timing(plan, &timing, error);

  json_t *here = describe_machine();
  for (size_t i = 0; i < COUNT_OF(must_match) && status == 0; i++) {
    const char *then = field_text(field_at(plan, "machine"), must_match[i]);
    if (strcmp(then, field_text(here, must_match[i])) != 0)
      status = fail_with(error,
                         "its machine.%s is '%s' and this one's is '%s', so the runs would "
                         "not compare",
                         must_match[i], then, field_text(here, must_match[i]));
  }
  json_decref(here);
  const json_t *quota = field_at(plan, "machine.cpu_quota"); /* earlier releases left it out */
  if (status == 0 && quota && fabs(json_number_value(quota) - fmax(quota_here()->cpus, 0)) > 1e-6)
    status =
        fail_with(error, "it was measured under another CPU quota, so the runs would not compare");

  const json_t *cells = field_at(plan, "cells");
  for (size_t i = 0; i < json_array_size(cells) && status == 0; i++) {
    struct setup setup;
    const json_t *cell = json_array_get(cells, i);
    if (!find_server(plan, field_text(cell, "server")))
      status = fail_with(error, "cell %zu has a server that the file does not describe", i + 1);
    else if (setup_from_cell(&setup, cell, error) < 0)
      status = fail_with(error, "cell %zu: %s", i + 1, error->text);
  }
  return status;
}

struct runner {
  json_t *plan;
  json_t *cells;
  struct timing timing;
  axis_set varying;
  int64_t *took; /* each cell's latest run, start to end; 0 if it has had none */
  int64_t done;
  int64_t spent;
  int64_t earlier_runs; /* of earlier sittings */
  int64_t sitting;      /* 0 for the first */
};

static int64_t extra(const json_t *cell, const char *what) {
  return strcmp(field_text(cell, "extra"), what) == 0 ? PLAN_EXTRA : 1;
}

static int64_t runs_missing(const struct runner *runner, const json_t *cell) {
  if (cell_has_status(cell, "skipped") || cell_has_status(cell, "failed"))
    return 0;
  int64_t wanted = runner->timing.runs * extra(cell, "runs");
  return max64(wanted - (int64_t)json_array_size(field_at(cell, "runs")), 0);
}

static struct text cell_label(const struct runner *runner, const json_t *cell) {
  const char *label = field_text(cell, "label");
  return *label ? text_of("%s", label)
                : cell_describe(cell, runner->varying ? runner->varying : axis_named("server"));
}

static int64_t expected_time(const struct runner *runner, size_t index) {
  const struct timing *timing = &runner->timing;
  if (runner->took[index] > 0)
    return runner->took[index];
  return runner->done > 0 ? runner->spent / runner->done
                          : timing->warmup + (timing->duration ? timing->duration : SECOND);
}

static void show_progress(const struct runner *runner, const json_t *cell) {
  double left = 0;
  for (size_t i = 0; i < json_array_size(runner->cells); i++)
    left += (double)runs_missing(runner, json_array_get(runner->cells, i)) *
            to_seconds(expected_time(runner, i));
  double spent = to_seconds(runner->spent);
  progress_show(spent / (spent + left), "%lld:%02lld left  %s", (long long)(left + 1) / 60,
                (long long)(left + 1) % 60, cell_label(runner, cell).s);
}

static void run_cell(struct runner *runner, size_t index) {
  json_t *cell = json_array_get(runner->cells, index);
  struct subject subject = {.server = find_server(runner->plan, field_text(cell, "server"))};
  struct error error;
  struct timing timing = runner->timing;
  timing.duration *= extra(cell, "length");
  timing.warmup *= extra(cell, "length");
  int64_t start = clock_now();
  unsigned suspended = suspensions();
  show_progress(runner, cell);
  json_t *run = setup_from_cell(&subject.setup, cell, &error) == 0
                    ? trial_run(&subject, &timing, &error)
                    : NULL;
  if (run) {
    bool repeated = suspensions() != suspended;
    runner->took[index] = repeated ? expected_time(runner, index) : clock_now() - start;
    runner->spent += runner->took[index];
    field_put_count(run, "order", runner->earlier_runs + ++runner->done);
    field_put_count(run, "sitting", runner->sitting);
    json_array_append_new(field_at(cell, "runs"), run);
    cell_summarize(cell);
    set_status(cell, runs_missing(runner, cell) > 0 ? "pending" : "done", NULL);
    if (repeated) {
      progress_clear();
      complain("%s: suspended, so that run was measured again", cell_label(runner, cell).s);
    }
  } else if (!interrupted()) {
    set_status(cell, "failed", error.text);
    progress_clear();
    complain("%s: %s", cell_label(runner, cell).s, error.text);
  }
}

static size_t count_with_status(const json_t *cells, const char *status) {
  size_t count = 0;
  for (size_t i = 0; i < json_array_size(cells); i++)
    count += cell_has_status(json_array_get(cells, i), status);
  return count;
}

static int bring_up_to_date(const struct runner *runner, const char *path, struct error *error) {
  json_object_set_new(runner->plan, "partial",
                      json_boolean(count_with_status(runner->cells, "pending") > 0));
  cells_relate(runner->cells);
  return path ? result_save(runner->plan, path, error) : 0;
}

static int run_rounds(struct runner *runner, const struct plan_run *how, struct error *error) {
  size_t count = json_array_size(runner->cells);
  for (int64_t missing = runner->timing.runs * PLAN_EXTRA; missing > 0; missing--) {
    for (size_t step = 0; step < count; step++) {
      size_t i = plan_position(runner->timing.runs - missing, step, count);
      if (interrupted() || (how->time_allowed && runner->spent > how->time_allowed))
        return 0;
      if (runs_missing(runner, json_array_get(runner->cells, i)) < missing)
        continue;
      run_cell(runner, i);
      if (how->save_to && bring_up_to_date(runner, how->save_to, error) < 0)
        return -1;
    }
  }
  return 0;
}

/* A cell that failed in an earlier sitting is tried again, and one that was done may need more. */
static void take_up(struct runner *runner, json_t *cell) {
  if (cell_has_status(cell, "failed") || runs_missing(runner, cell) > 0)
    set_status(cell, "pending", NULL);
  if (cell_has_status(cell, "pending") && runs_missing(runner, cell) == 0)
    set_status(cell, "done", NULL);
  runner->earlier_runs += (int64_t)cell_run_count(cell);
}

int plan_run(json_t *plan, const struct plan_run *how) {
  struct runner runner = {.plan = plan, .cells = field_at(plan, "cells")};
  struct error error;
  if (read_timing(plan, &runner.timing, &error) < 0)
    return report_failure(&error);
  runner.varying = cells_varying(runner.cells);
  runner.sitting = cells_last_sitting(runner.cells) + 1;
  runner.took = must_allocate(json_array_size(runner.cells), sizeof *runner.took);
  size_t i;
  json_t *cell;
  json_array_foreach(runner.cells, i, cell)
    take_up(&runner, cell);
  cells_complete(runner.cells);

  int saved = run_rounds(&runner, how, &error);
  progress_clear();
  free(runner.took);
  if (bring_up_to_date(&runner, saved == 0 ? how->save_to : NULL, &error) < 0 || saved < 0)
    return report_failure(&error);
  return count_with_status(runner.cells, "failed") > 0 ? EXIT_FAILED : EXIT_DONE;
}
