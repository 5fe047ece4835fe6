#include "lab/cmd/sweep/grid.h"

#include "lab/measure/plan.h"
#include "lab/result/cells.h"

#include <string.h>

const struct flag *grid_flags(void) {
  static struct flag flags[MAX_AXES];
  static struct text help[MAX_AXES];
  for (size_t i = AXIS_SERVER + 1; axis_at(i); i++) {
    const struct flag *axis = axis_at(i);
    bool is_switch = axis->kind == FLAG_SWITCH;
    help[i] = text_of("%s%s", axis->help,
                      is_switch || strstr(axis->help, "default")
                          ? ""
                          : text_of(" (default: %s)", axis->fallback).s);
    flags[i - 1] = (struct flag){
        .name = axis->name,
        .kind = is_switch ? FLAG_SWITCH : FLAG_TEXTS,
        .offset = is_switch ? offsetof(struct grid, switches) + i * sizeof(int64_t)
                            : offsetof(struct grid, lists) + i * sizeof(struct flag_texts),
        .help = help[i].s,
        .choice = axis->choice,
        .placeholder = is_switch ? NULL : "LIST",
        .letter = axis->letter,
    };
  }
  return flags;
}

static axis_set axes_given(const struct grid *grid) {
  axis_set given = 0;
  for (size_t i = 0; i < MAX_AXES; i++)
    given |= grid->lists[i].count > 0 || grid->switches[i] ? 1u << i : 0;
  return given;
}

bool grid_is_empty(const struct grid *grid) {
  return axes_given(grid) == 0;
}

bool grid_names_no_setting(const struct grid *grid) {
  return (axes_given(grid) & ~(axis_named("rate") | axis_named("connections") |
                               axis_named("beside-connections"))) == 0;
}

bool grid_has(const struct grid *grid, const char *axis) {
  return axes_given(grid) & axis_named(axis);
}

void grid_add(struct grid *grid, const char *axis, const char *list) {
  struct flag_texts *texts = &grid->lists[axis_index(axis_named(axis))];
  texts->items[texts->count++] = list;
}

void grid_add_interval_table(struct grid *grid) {
  grid_add(grid, "interval", "100ms,10ms,5ms,1ms,100us,10us,1us");
  grid_add(grid, "spinners", "0,1,2,4");
}

/* Whether the comma after `item` may be a decimal comma or a thousands separator: "0,005",
 * "1,000", "1,5ms". */
static bool is_ambiguous(const struct flag *axis, const char *item) {
  static const char digits[] = "0123456789";
  const char *comma = item + strspn(item, digits);
  if (comma == item || *comma != ',')
    return false;
  size_t length = strspn(comma + 1, digits);
  char after = comma[1 + length];
  if (length > 1 && comma[1] == '0')
    return true;
  bool zero_is_valid = axis->min == 0 && strncmp(item, "0,", 2) == 0;
  bool unit_follows = after != '\0' && after != ',' && after != '.';
  return axis->kind == FLAG_DURATION && length > 0 && !zero_is_valid &&
         (unit_follows || *item == '0');
}

static bool contains(const json_t *values, int64_t value) {
  for (size_t i = 0; i < json_array_size(values); i++)
    if (json_integer_value(json_array_get(values, i)) == value)
      return true;
  return false;
}

int grid_parse_list(const struct flag *axis, const char *list, json_t *values,
                    struct error *error) {
  for (const char *item = list;; item++) {
    item += strspn(item, " ");
    size_t span = strcspn(item, ",");
    size_t length = span;
    while (length > 0 && item[length - 1] == ' ')
      length--;
    int64_t value;
    if (length == 0)
      return fail_with(error, "'%s' has an empty item", list);
    if (is_ambiguous(axis, item))
      return fail_with(error,
                       "a comma in '%s' is ambiguous: commas separate values, so write "
                       "decimals with a point, and give each value its unit",
                       list);
    if (flag_parse(axis, text_of("%.*s", (int)length, item).s, &value, error) < 0)
      return -1;
    if (!contains(values, value))
      json_array_append_new(values, json_integer(value));
    if (json_array_size(values) > MAX_CELLS)
      return fail_with(error, "more than %d values", MAX_CELLS);
    item += span;
    if (*item == '\0')
      return 0;
  }
}

/* Gives each axis its array of values in `all`. */
static int parse_axes(const struct grid *grid, json_t *all[MAX_AXES], struct error *error) {
  const struct setup usual = setup_default();
  for (size_t i = AXIS_SERVER + 1; axis_at(i); i++) {
    const struct flag *axis = axis_at(i);
    all[i] = json_array();
    for (size_t j = 0; j < grid->lists[i].count; j++)
      if (grid_parse_list(axis, grid->lists[i].items[j], all[i], error) < 0)
        return fail_with(error, "--%s: %s", axis->name, error->text);
    if (json_array_size(all[i]) == 0)
      json_array_append_new(all[i], json_integer(grid->switches[i] ? 1 : flag_get(axis, &usual)));
  }
  return 0;
}

/* The axes on which a server goes its own way. It gets one cell for all their values. */
static axis_set own_axes(const struct server_spec *server) {
  if (server->kind == SERVER_CONVOY || server->probe)
    return 0;
  return axis_named("policy") | (server_has_interval(server) ? 0 : axis_named("interval"));
}

static double count_cells(json_t *const all[MAX_AXES], axis_set except) {
  double count = 1;
  for (size_t i = AXIS_SERVER + 1; axis_at(i); i++)
    count *= except >> i & 1 ? 1 : (double)json_array_size(all[i]);
  return count;
}

/* Of the cells that differ only in a share which they do not have, one stands for all. */
static void add_cell(struct result *plan, size_t index, struct setup setup, axis_set past_first) {
  const struct server_spec server = result_server(plan, index);
  axis_set own = own_axes(&server);
  if ((own & axis_named("policy")) || !settings_have_io_share(&setup.settings)) {
    own |= axis_named("io-share");
    setup_set(&setup, "io-share", DEFAULT_IO_SHARE);
  }
  if (!(past_first & own))
    plan_add_cell(plan, &server, &setup);
}

/* The last axis varies fastest, and servers faster still: what is compared runs back to back. */
static int add_cells(json_t *const all[MAX_AXES], struct result *plan, struct error *error) {
  double total = 0;
  for (size_t i = 0; i < result_server_count(plan); i++) {
    const struct server_spec server = result_server(plan, i);
    total += count_cells(all, own_axes(&server));
  }
  if (total > MAX_CELLS)
    return fail_with(error, "that makes %.0f cells, and a sweep may have %d", total, MAX_CELLS);

  size_t combinations = (size_t)count_cells(all, 0);
  for (size_t number = 0; number < combinations; number++) {
    struct setup setup = setup_default();
    axis_set past_first = 0;
    for (size_t i = AXIS_SERVER + 1, stride = combinations; axis_at(i); i++) {
      stride /= json_array_size(all[i]);
      size_t position = number / stride % json_array_size(all[i]);
      *flag_field(axis_at(i), &setup) = json_integer_value(json_array_get(all[i], position));
      past_first |= (position > 0 ? 1u : 0u) << i;
    }
    if (settings_check(&setup.settings, error) < 0)
      return -1;
    for (size_t server = 0; server < result_server_count(plan); server++)
      add_cell(plan, server, setup, past_first);
  }
  return 0;
}

int grid_expand(const struct grid *grid, struct result *plan, struct error *error) {
  json_t *all[MAX_AXES] = {0};
  int status = parse_axes(grid, all, error) < 0 ? -1 : add_cells(all, plan, error);
  for (size_t i = 0; i < MAX_AXES; i++)
    json_decref(all[i]);
  return status;
}
