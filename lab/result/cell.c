#include "lab/result/cell.h"

#include "common/program.h"

#include <convoy/gil.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define RUNS "runs"

const char *cell_status_name(size_t status) {
  static const char *const names[] = {"pending", "done", "skipped", "failed"};
  return status < COUNT_OF(names) ? names[status] : NULL;
}

const char *cell_flag_name(size_t flag) {
  static const char *const names[] = {"unstable", "wide",      "few",   "busy",
                                      "steal",    "throttled", "behind"};
  return flag < COUNT_OF(names) ? names[flag] : NULL;
}

static const char *extra_name(size_t extra) {
  static const char *const names[] = {"runs", "length"};
  return extra < COUNT_OF(names) ? names[extra] : NULL;
}

static const struct member members[] = {
    {MEMBER(struct cell, probe), MEMBER_SWITCH, .is_optional = true},
    {MEMBER(struct cell, own_workload), MEMBER_SWITCH, .is_optional = true},
    {MEMBER(struct cell, beside), MEMBER_TEXT, .is_optional = true},
    {MEMBER(struct cell, status), MEMBER_CHOICE, .choice = cell_status_name},
    {MEMBER(struct cell, reason), MEMBER_TEXT},
    {MEMBER(struct cell, rps), MEMBER_OBJECT, .members = spread_members},
    {MEMBER(struct cell, measures), MEMBER_INLINE, .members = measures_members},
    {MEMBER(struct cell, flags), MEMBER_NAMES, .choice = cell_flag_name},
    {MEMBER(struct cell, model_rps), MEMBER_NUMBER},
    {MEMBER(struct cell, ratio_to_convoy), MEMBER_NUMBER},
    {MEMBER(struct cell, label), MEMBER_TEXT, .is_optional = true},
    {MEMBER(struct cell, part), MEMBER_TEXT, .is_optional = true},
    {"case", offsetof(struct cell, scenario), MEMBER_TEXT, .is_optional = true},
    {MEMBER(struct cell, extra), MEMBER_CHOICE, .choice = extra_name},
    {MEMBER(struct cell, table), MEMBER_TEXT, .is_optional = true},
    {MEMBER(struct cell, published_rps), MEMBER_NUMBER, .is_optional = true},
    {MEMBER(struct cell, ratio_to_first), MEMBER_NUMBER, .is_optional = true},
    {0},
};

static struct text foreign_text(const json_t *value) {
  if (json_is_number(value))
    return text_of("%.10g", json_number_value(value));
  return text_of("%s", json_is_string(value) ? json_string_value(value)
                       : json_is_true(value) ? "yes"
                                             : "no");
}

static void read_axes(struct cell *cell) {
  cell->server = must_copy(field_text(cell->json, axis_at(AXIS_SERVER)->field));
  cell->setup = setup_default();
  for (size_t i = AXIS_SERVER + 1; axis_at(i); i++) {
    const struct flag *axis = axis_at(i);
    const json_t *value = json_object_get(cell->json, axis->field);
    struct error error;
    if (!value && axis->is_newer)
      continue;
    if (!json_is_string(value) && !json_is_number(value) && !json_is_boolean(value))
      cell->absent |= axis->unset ? 0 : 1u << i;
    else if (setting_from_json(axis, value, flag_field(axis, &cell->setup), &error) < 0)
      cell->foreign[i] = must_copy(foreign_text(value).s);
  }
}

struct cell *cell_from_json(json_t *json) {
  struct cell *cell = must_allocate(1, sizeof *cell);
  const json_t *runs = json_object_get(json, RUNS);
  cell->json = json_incref(json);
  read_axes(cell);
  record_read(members, cell, json);
  cell->run_count = json_array_size(runs);
  cell->runs = must_allocate(cell->run_count, sizeof *cell->runs);
  for (size_t i = 0; i < cell->run_count; i++)
    cell->runs[i] = run_from_json(json_array_get(runs, i));
  return cell;
}

/* A run never changes, so only new ones are written. They stay last, for a person who reads it. */
json_t *cell_to_json(const struct cell *cell) {
  json_t *old = json_object_get(cell->json, RUNS);
  json_t *runs = old ? json_incref(old) : json_array();
  for (size_t i = json_array_size(runs); i < cell->run_count; i++)
    json_array_append_new(runs, run_to_json(&cell->runs[i]));
  json_object_del(cell->json, RUNS);
  json_object_set_new(record_write(members, cell, cell->json), RUNS, runs);
  return cell->json;
}

void cell_free(struct cell *cell) {
  record_free(members, cell);
  for (size_t i = 0; i < MAX_AXES; i++)
    free(cell->foreign[i]);
  free(cell->server);
  free(cell->runs);
  json_decref(cell->json);
  free(cell);
}

void cell_add_run(struct cell *cell, const struct run *run) {
  cell->runs = must_resize(cell->runs, cell->run_count + 1, sizeof *run);
  cell->runs[cell->run_count++] = *run;
}

void cell_drop_oldest_run(struct cell *cell) {
  json_array_remove(json_object_get(cell->json, RUNS), 0);
  memmove(cell->runs, cell->runs + 1, --cell->run_count * sizeof *cell->runs);
}

struct spread cell_spread(const struct cell *cell, run_figure figure) {
  double *values = must_allocate(cell->run_count, sizeof *values);
  for (size_t i = 0; i < cell->run_count; i++)
    values[i] = run_get(&cell->runs[i], figure);
  struct spread spread = spread_of(values, cell->run_count);
  free(values);
  return spread;
}

void cell_set_status(struct cell *cell, enum cell_status status, const char *reason) {
  cell->status = (int)status;
  record_set_text(&cell->reason, reason);
}

bool cell_knows(const struct cell *cell, const char *axis) {
  return !(cell->absent & axis_named(axis)) && !cell->foreign[axis_index(axis_named(axis))];
}

bool cell_has_flag(const struct cell *cell, enum cell_flag flag) {
  return cell->flags >> flag & 1;
}

bool cell_has_placement(const struct cell *cell, enum placement placement) {
  return cell_knows(cell, "placement") && cell->setup.placement == placement;
}

bool cell_has_policy(const struct cell *cell, const char *policy) {
  return cell_knows(cell, "policy") &&
         strcmp(convoy_gil_policy_name((size_t)cell->setup.settings.policy), policy) == 0;
}

bool cell_is_convoy(const struct cell *cell) {
  return strcmp(cell->server, "convoy") == 0;
}

int64_t cell_spinners(const struct cell *cell) {
  return cell->setup.settings.spinners + cell->setup.settings.chatty_spinners +
         cell->setup.beside_connections;
}

bool cell_may_compute(const struct cell *cell) {
  return cell_spinners(cell) > 0 || cell->own_workload;
}

bool cell_has_rate(const struct cell *cell) {
  return cell->setup.rate > 0;
}

double cell_interval_us(const struct cell *cell) {
  return cell_knows(cell, "interval") ? (double)cell->setup.settings.interval / US : NAN;
}

bool cell_counts_work(const struct cell *cell) {
  return cell->beside || !cell->probe || !isnan(cell->measures.spinner_work_per_s);
}

run_figure cell_work_figure(const struct cell *cell) {
  if (cell->beside)
    return RUN_MEASURE(beside_rps);
  return cell_counts_work(cell) ? RUN_MEASURE(spinner_work_per_s) : RUN_MEASURE(spinner_hold_share);
}

double cell_work(const struct cell *cell) {
  if (cell->beside)
    return cell->measures.beside_rps;
  return cell_counts_work(cell) ? cell->measures.spinner_work_per_s
                                : cell->measures.spinner_hold_share;
}
