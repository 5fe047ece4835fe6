#include "lab/cmd/bench/targets.h"

#include <math.h>
#include <string.h>

#define TARGET "target"
#define MET "met"
#define REPEATED "repeated"

json_t *table_add_targets(json_t *tables, const char *title) {
  static const struct column columns[] = {{"what", "Measure", "text"},
                                          {"value", "Figure", "number"},
                                          {TARGET, "Target", "label"},
                                          {MET, "Met", "label"},
                                          {0}};
  return table_add(tables, "targets", title, columns);
}

json_t *table_add_target(json_t *table, const char *what, double value, enum bound bound,
                         double limit) {
  json_t *row = table_add_row(table);
  field_put_text(row, "what", what);
  field_put_number(row, "value", value);
  field_put_text(row, TARGET, text_of("%s %g", bound == AT_LEAST ? ">=" : "<=", limit).s);
  bool met = bound == AT_LEAST ? value >= limit : value <= limit;
  json_object_set_new(row, MET, isfinite(value) ? json_boolean(met) : json_null());
  return row;
}

void table_mark_repeated(json_t *table) {
  json_object_set_new(table, REPEATED, json_true());
}

json_t *tables_without_targets(const json_t *tables) {
  json_t *copies = json_array();
  size_t i;
  const json_t *table;
  json_array_foreach(tables, i, table) {
    if (field_at(table, REPEATED))
      continue;
    json_t *copy = json_deep_copy(table);
    json_t *columns = field_at(copy, "columns");
    for (size_t j = json_array_size(columns); j-- > 0;) {
      const char *key = field_text(json_array_get(columns, j), "key");
      if (strcmp(key, TARGET) == 0 || strcmp(key, MET) == 0)
        json_array_remove(columns, j);
    }
    json_array_append_new(copies, copy);
  }
  return copies;
}
