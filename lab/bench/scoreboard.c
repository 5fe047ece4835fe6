#include "lab/bench/scoreboard.h"

#include <string.h>

const json_t *scoreboard_cell(const json_t *result, const char *case_name, const char *policy) {
  size_t i;
  const json_t *cell;
  json_array_foreach(field_at(result, "cells"), i, cell) {
    if (strcmp(field_text(cell, "case"), case_name) == 0 &&
        strcmp(field_text(cell, "policy"), policy) == 0)
      return cell;
  }
  return NULL;
}
