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

static bool are_equal(const char *a, const char *b) {
  return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool have_same_headers(const struct flag_texts *a, const struct flag_texts *b) {
  bool same = a->count == b->count;
  for (size_t i = 0; same && i < a->count; i++)
    same = are_equal(a->items[i], b->items[i]);
  return same;
}

/* An option that is left out agrees with anything, but for the path. */
static bool asks_the_same(const struct http_target *asked, const struct http_target *saved) {
  return are_equal(asked->path, saved->path) &&
         (!(asked->method || asked->body_file) ||
          are_equal(http_method(asked).s, http_method(saved).s)) &&
         (!asked->body_file || are_equal(asked->body_hash, saved->body_hash));
}

static bool agrees_with(const struct server_spec *asked, const struct server_spec *saved,
                        const struct cli *cli) {
  return asked->kind == saved->kind && are_equal(asked->command, saved->command) &&
         asks_the_same(&asked->http, &saved->http) &&
         (!asked->beside.path || asks_the_same(&asked->beside, &saved->beside)) &&
         (!cli_has(cli, "header") ||
          have_same_headers(&asked->http.headers, &saved->http.headers)) &&
         (!cli_has(cli, "server-name") || are_equal(asked->name.s, saved->name.s)) &&
         (!cli_has(cli, "probe") || asked->probe == saved->probe);
}

void resume_match_servers(const char *path, const struct result *saved, const struct servers *asked,
                          const struct cli *cli) {
  if (!cli_has(cli, "python") && !cli_has(cli, "server-cmd"))
    return;
  bool same = asked->count == result_server_count(saved);
  for (size_t i = 0; same && i < asked->count; i++) {
    const struct server_spec twin = result_server(saved, i);
    same = agrees_with(&asked->at[i], &twin, cli);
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
