#include "loadgen/window.h"

void load_window_add(struct load_window *sum, const struct load_window *part) {
  sum->elapsed += part->elapsed;
  histogram_merge(&sum->latency, &part->latency);
  histogram_merge(&sum->lag, &part->lag);
}

void load_window_clear(struct load_window *window) {
  window->elapsed = 0;
  histogram_clear(&window->latency);
  histogram_clear(&window->lag);
}

double load_window_rps(const struct load_window *window) {
  return window->elapsed > 0 ? (double)window->latency.count / to_seconds(window->elapsed) : 0;
}
