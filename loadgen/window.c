/* Arithmetic on windows of measurement. */
#include "loadgen/load.h"

#include <math.h>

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

static const struct {
  const char *name;
  double percent;
} ranks[] = {{"p50", 50}, {"p90", 90}, {"p99", 99}, {"p999", 99.9}, {"max", 100}};

json_t *latency_to_json(const struct histogram *histogram) {
  json_t *latency = json_object();
  field_put_number(latency, "min", histogram_percentile(histogram, 0) / 1e3);
  field_put_number(latency, "mean", round(histogram_mean(histogram)) / 1e3);
  for (size_t i = 0; i < COUNT_OF(ranks); i++)
    field_put_number(latency, ranks[i].name,
                     histogram_percentile(histogram, ranks[i].percent) / 1e3);
  return latency;
}

json_t *latency_rough_to_json(double requests) {
  json_t *names = json_array();
  for (size_t i = 0; ranks[i].percent < 100 && requests > 0; i++)
    if (!percentile_is_supported(requests, ranks[i].percent))
      json_array_append_new(names, json_string(ranks[i].name));
  return names;
}

bool latency_is_rough(const json_t *object, const char *percentile) {
  return array_has_text(field_at(object, "rough_percentiles"), percentile);
}

struct text latency_format(const json_t *object, const char *percentile) {
  return format_percentile(field_number(field_at(object, "latency_us"), percentile),
                           !latency_is_rough(object, percentile));
}
