#include "lab/cmd/sweep/resume.h"

#include "common/program.h"
#include "lab/measure/plan.h"
#include "lab/result/file.h"

#include <string.h>

struct result resume_load(const char *path) {
  struct error error;
  json_t *document = document_load(path, &error);
  if (!document)
    usage_error("%s", error.text);
  struct result plan = result_open(document);
  if (plan_check_resumable(&plan, &error) < 0)
    usage_error("cannot resume %s: %s", path, error.text);
  return plan;
}

static bool agree_on(const json_t *a, const json_t *b, const char *key) {
  return strcmp(field_text(a, key), field_text(b, key)) == 0;
}

void resume_match_servers(const char *path, const struct result *saved, struct result *asked,
                          const struct cli *cli) {
  const json_t *theirs = result_servers(saved);
  json_t *ours = result_servers(asked);
  if (!cli_has(cli, "python") && !cli_has(cli, "server-cmd")) { /* so the saved ones stand */
    json_object_set(asked->document, "servers", (json_t *)theirs);
    return;
  }
  bool same = json_array_size(ours) == json_array_size(theirs);
  for (size_t i = 0; same && i < json_array_size(ours); i++) {
    json_t *server = json_array_get(ours, i);
    const json_t *twin = json_array_get(theirs, i);
    same = agree_on(server, twin, "kind") && agree_on(server, twin, "command") &&
           agree_on(server, twin, "http") &&
           (!cli_has(cli, "header") ||
            json_equal(field_at(server, "headers"), field_at(twin, "headers"))) &&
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

void resume_match_cells(const char *path, const struct result *saved, const struct result *asked) {
  struct cells both = {0};
  for (size_t i = 0; i < saved->cells.count; i++)
    cells_add(&both, saved->cells.at[i]);
  for (size_t i = 0; i < asked->cells.count; i++)
    cells_add(&both, asked->cells.at[i]);
  struct cell_groups distinct = cells_group(both, 0);
  if (distinct.count != saved->cells.count || distinct.count != asked->cells.count)
    usage_error("cannot resume %s: it holds other cells than the options ask for; leave them out",
                path);
  cell_groups_free(&distinct);
  cells_free(&both);
}

static void set_runs(const char *path, struct result *saved, const struct result *asked) {
  const struct cells cells = saved->cells;
  int64_t done = (int64_t)cells_most_runs(cells);
  json_int_t runs = json_integer_value(field_at(asked->document, "settings.runs"));
  if (runs > 0 && runs < done)
    usage_error("cannot resume %s: it has %lld runs of a cell already, more than --runs %lld", path,
                (long long)done, (long long)runs);
  field_put_count(result_settings(saved), "runs",
                  runs > 0 ? runs : max64(plan_default_runs(saved), done));
}

void resume_apply_settings(const char *path, struct result *saved, const struct result *asked,
                           const struct cli *cli) {
  json_t *theirs = result_settings(saved);
  const json_t *ours = result_settings(asked);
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
