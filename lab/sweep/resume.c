#include "lab/sweep/resume.h"

#include "common/program.h"
#include "lab/result/cells.h"
#include "lab/result/file.h"
#include "lab/run/plan.h"

#include <string.h>

json_t *resume_load(const char *path) {
  struct error error;
  json_t *plan = document_load(path, &error);
  if (!plan)
    usage_error("%s", error.text);
  if (plan_check_resumable(plan, &error) < 0)
    usage_error("cannot resume %s: %s", path, error.text);
  return plan;
}

static bool agree_on(const json_t *a, const json_t *b, const char *key) {
  return strcmp(field_text(a, key), field_text(b, key)) == 0;
}

void resume_match_servers(const char *path, const json_t *saved, json_t *asked,
                          const struct cli *cli) {
  const json_t *theirs = field_at(saved, "servers");
  json_t *ours = field_at(asked, "servers");
  if (json_array_size(ours) == 1) { /* none was named, so the saved ones stand */
    json_object_set(asked, "servers", (json_t *)theirs);
    return;
  }
  bool same = json_array_size(ours) == json_array_size(theirs);
  for (size_t i = 0; same && i < json_array_size(ours); i++) {
    json_t *server = json_array_get(ours, i);
    const json_t *twin = json_array_get(theirs, i);
    same = agree_on(server, twin, "kind") && agree_on(server, twin, "command") &&
           (!cli_has(cli, "server-name") || agree_on(server, twin, "name")) &&
           (!cli_has(cli, "probe") || field_at(server, "probe") == field_at(twin, "probe"));
    if (field_at(twin, "probe"))
      json_object_set(server, "probe", field_at(twin, "probe"));
    field_put_text(server, "name", field_text(twin, "name"));
  }
  if (!same)
    usage_error("cannot resume %s: it holds other servers than the options ask for; leave them out",
                path);
}

void resume_match_cells(const char *path, const json_t *saved, const json_t *asked) {
  const json_t *theirs = field_at(saved, "cells");
  const json_t *ours = field_at(asked, "cells");
  json_t *both = json_copy((json_t *)theirs);
  json_array_extend(both, (json_t *)ours);
  json_t *distinct = cells_group(both, 0);
  if (json_object_size(distinct) != json_array_size(theirs) ||
      json_object_size(distinct) != json_array_size(ours))
    usage_error("cannot resume %s: it holds other cells than the options ask for; leave them out",
                path);
  json_decref(distinct);
  json_decref(both);
}

static void set_runs(const char *path, json_t *saved, const json_t *asked) {
  const json_t *cells = field_at(saved, "cells");
  int64_t done = (int64_t)cells_most_runs(cells);
  json_int_t runs = json_integer_value(field_at(asked, "settings.runs"));
  if (runs > 0 && runs < done)
    usage_error("cannot resume %s: it has %lld runs of a cell already, more than --runs %lld", path,
                (long long)done, (long long)runs);
  field_put_count(field_at(saved, "settings"), "runs",
                  runs > 0 ? runs : max64(plan_default_runs(saved), done));
}

void resume_apply_settings(const char *path, json_t *saved, const json_t *asked,
                           const struct cli *cli) {
  json_t *theirs = field_at(saved, "settings");
  const json_t *ours = field_at(asked, "settings");
  for (const struct flag *flag = timing_flags; flag->name; flag++) {
    json_t *value = json_object_get(ours, flag->field);
    if (!cli_has(cli, flag->name))
      continue;
    if (flag->offset == offsetof(struct timing, runs))
      set_runs(path, saved, asked);
    else if (flag->offset == offsetof(struct timing, timeout)) /* no figure depends on it */
      json_object_set(theirs, flag->field, value);
    else if (json_number_value(value) != json_number_value(json_object_get(theirs, flag->field)))
      usage_error("cannot resume %s: it was measured with another --%s; leave that out", path,
                  flag->name);
  }
  if (cli_has(cli, "keep-work"))
    json_object_set(theirs, "keep_work", field_at(ours, "keep_work"));
}
