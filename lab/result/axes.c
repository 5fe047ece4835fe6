#include "lab/result/axes.h"

#include "loadgen/load.h"

#include <stdlib.h>
#include <string.h>

const char *placement_name(size_t index) {
  static const char *const names[] = {"free", "spinners-apart", "server-one-cpu", "all-one-cpu",
                                      "smt-siblings"};
  return index < COUNT_OF(names) ? names[index] : NULL;
}

static const struct flag *all_axes(void) {
  static struct flag axes[MAX_AXES + 1];
  if (axes[0].name)
    return axes;
  size_t count = 0;
  axes[count++] = (struct flag){"server", FLAG_TEXT, .field = "server"};
  for (const struct flag *flag = settings_flags; flag->name; flag++)
    if (flag->field)
      axes[count++] = *flag;
  axes[count++] = (struct flag){"placement",
                                FLAG_CHOICE,
                                offsetof(struct setup, placement),
                                "free",
                                "Where threads may run",
                                .choice = placement_name,
                                .field = "placement"};
  axes[count] = *flags_find(load_flags, "connections");
  axes[count].offset = offsetof(struct setup, connections);
  axes[count].min = 0;
  axes[count].help = "Connections; 0 measures the spinners alone";
  return axes;
}

const struct flag *axis_at(size_t index) {
  return index < MAX_AXES && all_axes()[index].name ? &all_axes()[index] : NULL;
}

const struct flag *axis_find(const char *name) {
  const struct flag *axis = flags_find(all_axes(), name);
  if (!axis)
    abort();
  return axis;
}

axis_set axis_named(const char *name) {
  return 1u << (axis_find(name) - all_axes());
}

struct setup setup_default(void) {
  struct setup setup = {0};
  flags_set_defaults(all_axes(), &setup);
  return setup;
}

void setup_set(struct setup *setup, const char *axis, const char *value) {
  struct error error;
  if (flag_set(axis_find(axis), setup, value, &error) < 0)
    abort();
}

void setup_to_cell(const struct setup *setup, json_t *cell) {
  for (const struct flag *axis = all_axes() + 1; axis->name; axis++)
    json_object_set_new(cell, axis->field, setting_to_json(axis, flag_get(axis, setup)));
}

int setup_from_cell(struct setup *setup, const json_t *cell, struct error *error) {
  *setup = setup_default();
  for (const struct flag *axis = all_axes() + 1; axis->name; axis++) {
    const json_t *value = json_object_get(cell, axis->field);
    if (value && !json_is_null(value) &&
        setting_from_json(axis, value, flag_field(axis, setup), error) < 0)
      return fail_with(error, "%s: %s", axis->field, error->text);
  }
  return settings_check(&setup->settings, error);
}

struct text axis_value(const struct flag *axis, const json_t *cell) {
  const json_t *value = json_object_get(cell, axis->field);
  double number = json_number_value(value);
  if (json_is_string(value))
    return text_of("%s", json_string_value(value));
  if (json_is_boolean(value))
    return text_of(json_is_true(value) ? "yes" : "no");
  if (!json_is_number(value))
    return text_of("%s", axis->unset ? axis->unset : "n/a");
  if (axis->kind != FLAG_DURATION || number == 0)
    return text_of("%.10g", number);
  return number >= 1e6   ? text_of("%.10g s", number / 1e6)
         : number >= 1e3 ? text_of("%.10g ms", number / 1e3)
                         : text_of("%.10g \u00b5s", number);
}

static struct text axis_phrase(const struct flag *axis, const json_t *cell) {
  const json_t *json = json_object_get(cell, axis->field);
  struct text value = axis_value(axis, cell);
  size_t length = strlen(axis->name);
  if (!axis->unset && (!json || json_is_null(json)))
    return text_of("its own %s", axis->name);
  if (axis->kind == FLAG_COUNT) /* the name is a plural */
    return text_of("%s %.*s", value.s, (int)length - (json_number_value(json) == 1), axis->name);
  if (strcmp(axis->name, "spinner-mode") == 0)
    return text_of("%s mode", value.s);
  if (json_is_string(json) || strcmp(axis->name, "interval") == 0)
    return value;
  return text_of("%s %s", axis->name, value.s);
}

struct text cell_describe(const json_t *cell, axis_set which) {
  struct text text = NO_TEXT;
  for (size_t i = 0; axis_at(i); i++)
    if (which >> i & 1)
      text = text_of("%s%s%s", text.s, *text.s ? ", " : "", axis_phrase(axis_at(i), cell).s);
  return text;
}

/* By value, since an editor may have turned 5000 into 5000.0. */
axis_set cells_differences(const json_t *a, const json_t *b) {
  axis_set set = 0;
  for (size_t i = 0; axis_at(i); i++)
    if (strcmp(axis_value(axis_at(i), a).s, axis_value(axis_at(i), b).s) != 0)
      set |= 1u << i;
  return set;
}

axis_set cells_varying(const json_t *cells) {
  axis_set varying = 0;
  for (size_t i = 1; i < json_array_size(cells); i++)
    varying |= cells_differences(json_array_get(cells, 0), json_array_get(cells, i));
  return varying;
}

axis_set cell_unusual(const json_t *cell) {
  struct setup setup = setup_default();
  json_t *usual = json_pack("{ss}", "server", "convoy");
  setup_to_cell(&setup, usual);
  axis_set unusual = cells_differences(usual, cell);
  json_decref(usual);
  return unusual;
}

json_t *cells_group(const json_t *cells, axis_set ignored) {
  json_t *groups = json_object();
  size_t index;
  json_t *cell;
  json_array_foreach(cells, index, cell) {
    static char key[MAX_AXES * sizeof(struct text) + 1];
    *key = 0;
    char *end = key;
    for (size_t i = 0; axis_at(i); i++)
      if (!(ignored >> i & 1))
        end = stpcpy(stpcpy(end, axis_value(axis_at(i), cell).s), "\n");
    if (!json_object_get(groups, key))
      json_object_set_new(groups, key, json_array());
    json_array_append(json_object_get(groups, key), cell);
  }
  return groups;
}
