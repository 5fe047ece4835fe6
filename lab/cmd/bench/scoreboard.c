#include "lab/cmd/bench/scoreboard.h"

#include <stdlib.h>
#include <string.h>

const struct cell *scoreboard_cell(const struct result *result, const char *scenario,
                                   const char *policy) {
  for (size_t i = 0; i < result->cells.count; i++) {
    const struct cell *cell = result->cells.at[i];
    if (strcmp(cell->scenario, scenario) == 0 && cell_has_policy(cell, policy))
      return cell;
  }
  abort();
}
