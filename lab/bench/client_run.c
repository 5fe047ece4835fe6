#include "lab/bench/client_run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double client_run(json_t *argv, const cpu_set_t *cpus, const char *label, int64_t timeout,
                  struct error *error) {
  struct child child;
  double number = NAN;
  if (child_start(&child, &(struct child_options){argv, cpus}, error) == 0 &&
      child_await(&child, NULL, timeout, error) == 0) {
    const char *at = strstr(child.output, label);
    number = at ? strtod(at + strlen(label), NULL) : NAN;
    error_set(error, "printed no figure");
  }
  child_stop(&child);
  json_decref(argv);
  return number;
}
