#include "lab/cmd/bench/client_run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double client_run(json_t *argv, const struct places *places, const char *label, int64_t timeout,
                  struct error *error) {
  struct child child;
  double number = NAN;
  const struct child_options options = {argv, places ? &places->load : NULL,
                                        .is_on_one_cpu = places && places_are_one_cpu(places)};
  if (child_start(&child, &options, error) == 0 && child_await(&child, NULL, timeout, error) == 0) {
    const char *at = strstr(child.output, label);
    number = at ? strtod(at + strlen(label), NULL) : NAN;
    error_set(error, "printed no figure");
  }
  child_stop(&child);
  json_decref(argv);
  return number;
}
