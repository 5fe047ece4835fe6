#include "lab/result/cell_axes.h"

#include <math.h>
#include <string.h>

/* NULL where the value is in the cell's setup. */
static const char *word_on(const struct cell *cell, size_t axis) {
  if (axis == AXIS_SERVER)
    return cell->server;
  return cell->absent >> axis & 1 ? "n/a" : cell->foreign[axis];
}

double cell_number(const struct cell *cell, size_t index) {
  const struct flag *axis = axis_at(index);
  if (word_on(cell, index) || axis->kind == FLAG_CHOICE || axis->kind == FLAG_SWITCH)
    return NAN;
  int64_t value = flag_get(axis, &cell->setup);
  return value == 0 && axis->unset ? NAN : (double)value;
}

static struct text exact_duration(double ns) {
  return ns >= 1e9   ? text_of("%.10g s", ns / 1e9)
         : ns >= 1e6 ? text_of("%.10g ms", ns / 1e6)
                     : text_of("%.10g \u00b5s", ns / 1e3);
}

/* Only lend has a share. The cells of other policies hold the default, so as to line up with it. */
static bool is_idle_axis(const struct cell *cell, size_t index) {
  return axis_at(index) == axis_find("io-share") && !cell_has_policy(cell, "lend");
}

struct text cell_value(const struct cell *cell, size_t index) {
  const struct flag *axis = axis_at(index);
  if (is_idle_axis(cell, index))
    return text_of("n/a");
  if (word_on(cell, index))
    return text_of("%s", word_on(cell, index));
  int64_t value = flag_get(axis, &cell->setup);
  if (axis->kind == FLAG_SWITCH)
    return text_of(value ? "yes" : "no");
  return axis->kind == FLAG_DURATION && value != 0 ? exact_duration((double)value)
                                                   : flag_format(axis, value);
}

static struct text phrase(const struct cell *cell, size_t index) {
  const struct flag *axis = axis_at(index);
  struct text value = cell_value(cell, index);
  if (cell->absent >> index & 1)
    return text_of("its own %s", axis->name);
  if (axis == axis_find("rate"))
    return text_of(cell_has_rate(cell) ? "%s requests a second" : "%s loop", value.s);
  if (axis == axis_find("spinners") && cell->own_workload)
    return text_of("its own threads");
  if (axis == axis_find("beside-connections"))
    return text_of("%s client%s on %s", value.s, cell_number(cell, index) == 1 ? "" : "s",
                   cell->beside ? text_excerpt(cell->beside, QUOTED_BYTES).s : "another path");
  if (axis->kind == FLAG_COUNT) /* the name is a plural */
    return text_of("%s %.*s", value.s, (int)strlen(axis->name) - (cell_number(cell, index) == 1),
                   axis->name);
  if (axis == axis_find("spinner-mode"))
    return text_of("%s mode", value.s);
  if (axis->kind == FLAG_TEXT || axis->kind == FLAG_CHOICE || axis == axis_find("interval"))
    return value;
  return text_of("%s %s", axis->name, value.s);
}

struct text cell_describe(const struct cell *cell, axis_set which) {
  struct text text = NO_TEXT;
  for (size_t i = 0; axis_at(i); i++)
    if (which >> i & 1 && !is_idle_axis(cell, i))
      text_add(&text, ", ", "%s", phrase(cell, i).s);
  return text;
}

int cell_compare(const struct cell *a, const struct cell *b, size_t axis) {
  const char *words[] = {word_on(a, axis), word_on(b, axis)};
  if (words[0] || words[1])
    return words[0] && words[1] ? strcmp(words[0], words[1]) : words[0] ? 1 : -1;
  int64_t values[] = {flag_get(axis_at(axis), &a->setup), flag_get(axis_at(axis), &b->setup)};
  return (values[0] > values[1]) - (values[0] < values[1]);
}

axis_set cell_differences(const struct cell *a, const struct cell *b) {
  axis_set set = 0;
  for (size_t i = 0; axis_at(i); i++)
    set |= cell_compare(a, b, i) != 0 ? 1u << i : 0;
  return set;
}

axis_set cell_unusual(const struct cell *cell) {
  static char convoy[] = "convoy";
  const struct cell usual = {convoy, setup_default()};
  return cell_differences(&usual, cell);
}
