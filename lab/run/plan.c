#include "lab/run/plan.h"

#include "common/program.h"
#include "common/terminal.h"
#include "lab/result/cells.h"
#include "lab/result/file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

static json_t *describe_machine(void) {
  const struct topology *topology = topology_here();
  struct utsname system = {0};
  uname(&system);
  json_t *machine = json_object();
  json_put_text(machine, "cpu", topology->model);
  json_put_count(machine, "cores", topology_cores(topology));
  json_put_text(machine, "allowed_cpus", cpus_format(&topology->allowed).s);
  json_put_text(machine, "kernel", text_of("%.20s %.80s", system.sysname, system.release).s);
  json_put_text(machine, "architecture", system.machine);
  json_object_set_new(machine, "virtual", json_boolean(topology->is_virtual));
  return machine;
}

json_t *plan_create(int argc, char **argv) {
  json_t *command = json_array();
  for (int i = 0; i < argc; i++)
    json_array_append_new(command, json_of_text(argv[i]));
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
  json_array_foreach(json_at(plan, "servers"), i, server) {
    if (strcmp(json_text_at(server, "name"), name) == 0)
      return server;
  }
  return NULL;
}

void plan_add_server(json_t *plan, json_t *server) {
  struct text name = text_of("%.100s", json_text_at(server, "name"));
  struct text unique = name;
  for (int number = 2; find_server(plan, unique.s); number++)
    unique = text_of("%s #%d", name.s, number);
  json_put_text(server, "name", unique.s);
  json_array_append_new(json_at(plan, "servers"), server);
}

static void set_status(json_t *cell, const char *status, const char *reason) {
  json_put_text(cell, "status", status);
  json_put_text(cell, "reason", reason);
}

json_t *plan_add_cell(json_t *plan, size_t server_index, const struct setup *setup) {
  const json_t *server = json_array_get(json_at(plan, "servers"), server_index);
  json_t *cell = json_pack("{sO}", "server", json_at(server, "name"));
  setup_to_cell(setup, cell);
  if (!cell_is_convoy(cell))
    json_object_set(cell, "policy", json_at(server, "policy"));
  if (!server_has_interval(server))
    json_object_set_new(cell, "interval_us", json_null());

  struct error why;
  bool possible = server_check(server, setup, &why) == 0;
  set_status(cell, possible ? "pending" : "skipped", possible ? NULL : why.text);
  cell_summarize(cell);
  json_object_set_new(cell, "runs", json_array());
  json_array_append_new(json_at(plan, "cells"), cell);
  return cell;
}

void plan_set_timing(json_t *plan, const struct timing *timing) {
  for (const struct flag *flag = timing_flags; flag->name; flag++)
    json_object_set_new(json_at(plan, "settings"), flag->field,
                        setting_to_json(flag, flag_get(flag, timing)));
}

static int read_timing(const json_t *plan, struct timing *timing, struct error *error) {
  *timing = (struct timing){0};
  for (const struct flag *flag = timing_flags; flag->name; flag++) {
    const json_t *value = json_object_get(json_at(plan, "settings"), flag->field);
    if (!(flag->unset && json_is_null(value)) &&
        setting_from_json(flag, value, flag_field(flag, timing), error) < 0)
      return fail_with(error, "settings.%s: %s", flag->field, error->text);
  }
  return 0;
}

int plan_check_resumable(const json_t *plan, struct error *error) {
  static const char *const must_match[] = {"cpu", "allowed_cpus"};
  struct timing timing;
  if (document_is_trace(plan) || json_array_size(json_at(plan, "tables")) > 0)
    return fail_with(error, "it is not the result of a sweep");
  int status = read_timing(plan, &timing, error);

  json_t *here = describe_machine();
  for (size_t i = 0; i < COUNT_OF(must_match) && status == 0; i++) {
    const char *then = json_text_at(json_at(plan, "machine"), must_match[i]);
    if (strcmp(then, json_text_at(here, must_match[i])) != 0)
      status = fail_with(error,
                         "its machine.%s is '%s' and this one's is '%s', so the runs would "
                         "not compare",
                         must_match[i], then, json_text_at(here, must_match[i]));
  }
  json_decref(here);

  const json_t *cells = json_at(plan, "cells");
  for (size_t i = 0; i < json_array_size(cells) && status == 0; i++) {
    struct setup setup;
    const json_t *cell = json_array_get(cells, i);
    if (!find_server(plan, json_text_at(cell, "server")))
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
};

static int64_t extra(const json_t *cell, const char *what) {
  return strcmp(json_text_at(cell, "extra"), what) == 0 ? PLAN_EXTRA : 1;
}

static int64_t runs_missing(const struct runner *runner, const json_t *cell) {
  if (cell_has_status(cell, "skipped") || cell_has_status(cell, "failed"))
    return 0;
  int64_t wanted = runner->timing.runs * extra(cell, "runs");
  return max64(wanted - (int64_t)json_array_size(json_at(cell, "runs")), 0);
}

static struct text cell_label(const struct runner *runner, const json_t *cell) {
  const char *label = json_text_at(cell, "label");
  return *label ? text_of("%s", label)
                : cell_describe(cell, runner->varying ? runner->varying : axis_named("server"));
}

static void show_progress(const struct runner *runner, const json_t *cell) {
  const struct timing *timing = &runner->timing;
  int64_t guess = runner->done > 0
                      ? runner->spent / runner->done
                      : timing->warmup + (timing->duration ? timing->duration : SECOND);
  double left = 0;
  for (size_t i = 0; i < json_array_size(runner->cells); i++)
    left += (double)runs_missing(runner, json_array_get(runner->cells, i)) *
            to_seconds(runner->took[i] ? runner->took[i] : guess);
  double spent = to_seconds(runner->spent);
  progress_show(spent / (spent + left), "%lld:%02lld left  %s", (long long)(left + 1) / 60,
                (long long)(left + 1) % 60, cell_label(runner, cell).s);
}

static void run_cell(struct runner *runner, size_t index) {
  json_t *cell = json_array_get(runner->cells, index);
  struct subject subject = {.server = find_server(runner->plan, json_text_at(cell, "server"))};
  struct error error;
  struct timing timing = runner->timing;
  timing.duration *= extra(cell, "length");
  timing.warmup *= extra(cell, "length");
  int64_t start = clock_now();
  show_progress(runner, cell);
  json_t *run = setup_from_cell(&subject.setup, cell, &error) == 0
                    ? trial_run(&subject, &timing, &error)
                    : NULL;
  if (run) {
    json_put_count(run, "order", ++runner->done);
    json_array_append_new(json_at(cell, "runs"), run);
    cell_summarize(cell);
    set_status(cell, runs_missing(runner, cell) > 0 ? "pending" : "done", NULL);
    runner->took[index] = clock_now() - start;
    runner->spent += runner->took[index];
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
  for (int64_t missing = runner->timing.runs * PLAN_EXTRA; missing > 0; missing--) {
    for (size_t i = 0; i < json_array_size(runner->cells); i++) {
      if (interrupted() || (how->deadline && clock_now() > how->deadline))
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

int plan_run(json_t *plan, const struct plan_run *how) {
  struct runner runner = {.plan = plan, .cells = json_at(plan, "cells")};
  struct error error;
  if (read_timing(plan, &runner.timing, &error) < 0)
    return report_failure(&error);
  runner.varying = cells_varying(runner.cells);
  runner.took = must_allocate(json_array_size(runner.cells), sizeof *runner.took);
  size_t i;
  json_t *cell;
  json_array_foreach(runner.cells, i, cell) {
    if (cell_has_status(cell, "failed")) /* in an earlier sitting: try it again */
      set_status(cell, "pending", NULL);
  }

  int saved = run_rounds(&runner, how, &error);
  progress_clear();
  free(runner.took);
  if (bring_up_to_date(&runner, saved == 0 ? how->save_to : NULL, &error) < 0 || saved < 0)
    return report_failure(&error);
  return count_with_status(runner.cells, "failed") > 0 ? EXIT_FAILED : EXIT_DONE;
}
