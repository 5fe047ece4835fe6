#include "lab/measure/beside.h"

#include "common/latency.h"

#include <math.h>

int beside_start(struct beside *beside, const struct subject *subject, struct error *error) {
  struct load_options options = subject_load_options(subject, &subject->server.beside);
  options.connections = beside->connections = subject->setup.beside_connections;
  return options.connections > 0 ? load_start_with_body(&beside->load, options, error) : 0;
}

void beside_harvest(struct beside *beside, bool is_in_window) {
  if (beside->load)
    load_harvest(beside->load, is_in_window ? &beside->window : NULL, &beside->state);
}

/* A slow path has so few replies in a window that one more or less would swamp what a setting
 * costs it. In a closed loop their latency gives the rate too, and more finely. It is trusted only
 * as far as the requests that the window's edges cut can explain. */
double beside_rps(const struct beside *beside) {
  if (!beside->load)
    return NAN;
  double counted = load_window_rps(&beside->window);
  if (beside->window.latency.count == 0)
    return 0;
  double cut = (double)beside->connections / to_seconds(beside->window.elapsed);
  double timed = (double)beside->connections * 1e6 / latency_of(&beside->window.latency).mean;
  return fmin(fmax(timed, counted - cut), counted + cut);
}
