#include "lab/result/axes.h"

#include "loadgen/load.h"

#include <stdlib.h>

const char *placement_name(size_t index) {
  static const char *const names[] = {"free", "spinners-apart", "server-one-cpu", "all-one-cpu",
                                      "smt-siblings"};
  return index < COUNT_OF(names) ? names[index] : NULL;
}

const char *placement_summary(size_t index) {
  static const char *const summaries[] = {
      "nothing is pinned",
      "the I/O threads and the load share one core, and the spinners have the others",
      "the whole server is on one core, and the load on another",
      "the server and the load all share one core",
      "the I/O threads and the spinners have a hardware thread each, of one core"};
  return index < COUNT_OF(summaries) ? summaries[index] : NULL;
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
  axes[count++].help = "Connections; 0 measures the spinners alone";
  axes[count] = *flags_find(load_flags, "rate");
  axes[count].offset = offsetof(struct setup, rate);
  axes[count].field = "rate_per_s";
  axes[count++].help = "Requests a second, on a fixed schedule; cells are then judged by latency";
  axes[count] =
      (struct flag){"beside-connections",
                    FLAG_COUNT,
                    offsetof(struct setup, beside_connections),
                    "0",
                    "Clients of the --beside path; with that option, 0 and 1 are the default",
                    0,
                    MAX_SPINNERS,
                    .field = "beside_connections",
                    .is_newer = true};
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

axis_set axes_of_computing(void) {
  return axis_named("spinners") | axis_named("chatty-spinners") | axis_named("beside-connections");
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

void setup_to_json(const struct setup *setup, json_t *cell) {
  for (const struct flag *axis = all_axes() + 1; axis->name; axis++)
    json_object_set_new(cell, axis->field, setting_to_json(axis, flag_get(axis, setup)));
}

int setup_from_json(struct setup *setup, const json_t *cell, struct error *error) {
  *setup = setup_default();
  for (const struct flag *axis = all_axes() + 1; axis->name; axis++) {
    const json_t *value = json_object_get(cell, axis->field);
    if (value && !json_is_null(value) &&
        setting_from_json(axis, value, flag_field(axis, setup), error) < 0)
      return fail_with(error, "%s: %s", axis->field, error->text);
  }
  return settings_check(&setup->settings, error);
}
