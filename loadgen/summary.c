#include "loadgen/summary.h"

#include "common/latency.h"
#include "common/terminal.h"

#include <math.h>
#include <string.h>

#define BAR_WIDTH 40

/* Counts in the ranges 1-2, 2-5 and 5-10 of each decade that has any. */
static json_t *coarse_histogram(const struct histogram *latency) {
  json_t *bins = json_array();
  int64_t counted = 0;
  int64_t limit = US;
  for (int step = 0; counted < latency->count; step++) {
    int64_t below = histogram_count_below(latency, limit);
    if (below > 0)
      json_array_append_new(bins, json_pack("{sI sI}", "below_us", (json_int_t)(limit / US),
                                            "count", (json_int_t)(below - counted)));
    counted = below;
    limit = step % 3 == 1 ? limit / 2 * 5 : limit * 2;
  }
  return bins;
}

static json_t *latency_to_json(const struct histogram *histogram) {
  const struct latency latency = latency_of(histogram);
  return record_write(latency_members, &latency, json_object());
}

json_t *summary_build(const struct load_options *options, const struct load_window *window,
                      const struct load_state *state, struct summary_caveats caveats,
                      json_t *series) {
  static const char *const fault_names[] = {"wrong_byte", "closed", "reset", "status", "bad_reply"};
  json_t *summary = json_pack("{si}", "format_version", FORMAT_VERSION);
  field_put_text(summary, "address", address_format(&options->address).s);
  field_put_count(summary, "connections", options->connections);
  const char *path = options->http.path;
  json_object_set_new(
      summary, "http_path",
      path ? json_sprintf("%s%.*s", *path == '/' ? "" : "/", (int)strcspn(path, "#"), path)
           : json_null());
  field_put_text(summary, "http_method", path ? http_method(&options->http).s : NULL);
  field_put_number(summary, "body_bytes",
                   options->http.body_file ? (double)options->body.size : NAN);
  json_object_set_new(summary, "size_bytes", path ? json_null() : json_integer(options->size));
  field_put_count(summary, "pipeline", options->pipeline);
  field_put_count(summary, "threads", min64(options->threads, options->connections));
  field_put_number(summary, "rate_per_s", options->rate > 0 ? (double)options->rate : NAN);
  field_put_number(summary, "rps", load_window_rps(window));
  field_put_count(summary, "requests", window->latency.count);
  field_put_number(summary, "elapsed_s", to_seconds(window->elapsed));
  field_put_count(summary, "errors", state->errors);
  json_t *causes = json_object();
  for (int fault = 0; fault < (path ? FAULT_COUNT : FAULT_STATUS); fault++)
    field_put_count(causes, fault_names[fault], state->faults[fault]);
  json_object_set_new(summary, "errors_by_cause", causes);
  field_put_count(summary, "resent", state->resent);
  field_put_count(summary, "unanswered", state->unanswered);
  field_put_count(summary, "connections_never_answered", state->open - state->served);
  field_put_number(summary, "longest_wait_us",
                   state->longest_wait > 0 ? (double)state->longest_wait / 1e3 : NAN);
  json_object_set_new(summary, "partial", json_boolean(caveats.partial));
  json_object_set_new(summary, "suspended", json_boolean(caveats.suspended));
  json_object_set_new(summary, "latency_us", latency_to_json(&window->latency));
  json_object_set_new(
      summary, "rough_percentiles",
      names_to_json(percentile_name, percentiles_rough((double)window->latency.count)));
  json_object_set_new(summary, "generator_lag_us",
                      options->rate > 0 ? latency_to_json(&window->lag) : json_null());
  json_object_set_new(summary, "histogram", coarse_histogram(&window->latency));
  json_object_set_new(summary, "series", series);
  return summary;
}

static struct text micros(const json_t *summary, const char *path) {
  return format_micros(field_number(summary, path));
}

static struct text whole(const json_t *summary, const char *path) {
  return format_count(field_number(summary, path));
}

static void print_histogram(const json_t *bins, double requests) {
  size_t i;
  const json_t *bin;
  double tallest = 0;
  json_array_foreach(bins, i, bin)
    tallest = fmax(tallest, field_number(bin, "count"));
  json_array_foreach(bins, i, bin) {
    struct text limit = micros(bin, "below_us");
    double count = field_number(bin, "count");
    terminal_print(stdout, "%s  under %*s%s  ", i == 0 ? "\n" : "", 6 - text_width(limit.s), "",
                   limit.s);
    terminal_bar(stdout, count / tallest, BAR_WIDTH);
    printf(" %10s %5.1f%%\n", whole(bin, "count").s, 100 * count / requests);
  }
}

static void print_pacing(const json_t *summary) {
  double rate = field_number(summary, "rate_per_s");
  if (isnan(rate))
    return;
  terminal_print(stdout, "  Schedule    %s a second; generator's own lag p50 %s, p99 %s\n",
                 whole(summary, "rate_per_s").s, micros(summary, "generator_lag_us.p50").s,
                 micros(summary, "generator_lag_us.p99").s);
  if (field_number(summary, "requests") + 2 < 0.99 * rate * field_number(summary, "elapsed_s"))
    printf("              %sThe rate was not held:%s latency includes the backlog. Lower --rate.\n",
           terminal_style(stdout, STYLE_BAD), terminal_style(stdout, STYLE_PLAIN));
}

static void print_errors(const json_t *causes, bool is_http) {
  if (is_http)
    printf("  Errors      %s with a status of 400 or more, %s broken", whole(causes, "status").s,
           whole(causes, "bad_reply").s);
  else
    printf("  Errors      %s wrong byte", whole(causes, "wrong_byte").s);
  printf(", %s closed, %s reset%s\n", whole(causes, "closed").s, whole(causes, "reset").s,
         is_http ? " or refused" : "");
}

static void print_latency(const json_t *summary) {
  struct latency latency;
  unsigned rough = percentiles_rough(field_number(summary, "requests"));
  record_read(latency_members, &latency, field_at(summary, "latency_us"));
  terminal_print(stdout, "  Latency     p50 %s, p90 %s, p99 %s, p99.9 %s\n",
                 latency_format(&latency, rough, PERCENTILE_50).s,
                 latency_format(&latency, rough, PERCENTILE_90).s,
                 latency_format(&latency, rough, PERCENTILE_99).s,
                 latency_format(&latency, rough, PERCENTILE_999).s);
  terminal_print(stdout, "              min %s, mean %s, max %s\n", format_micros(latency.min).s,
                 format_micros(latency.mean).s, format_micros(latency.max).s);
  if (rough)
    printf("              " ROUGH_MARK
           " too few requests for that percentile. Raise --duration.\n");
}

void summary_print(const json_t *summary) {
  double connections = field_number(summary, "connections");
  bool is_http = json_is_string(field_at(summary, "http_path"));
  printf("%s: %s connection%s, ", field_text(summary, "address"), whole(summary, "connections").s,
         connections == 1 ? "" : "s");
  if (is_http)
    printf("%s %s", field_text(summary, "http_method"), field_text(summary, "http_path"));
  else
    printf("%s-byte messages", whole(summary, "size_bytes").s);
  printf("%s\n\n",
         json_is_true(field_at(summary, "partial")) ? " (partial: the run ended early)" : "");
  terminal_print(stdout, "  Throughput  %s%s RPS%s  (%s requests in %s)\n",
                 terminal_style(stdout, STYLE_BOLD), format_number(field_number(summary, "rps")).s,
                 terminal_style(stdout, STYLE_PLAIN), whole(summary, "requests").s,
                 format_duration(field_number(summary, "elapsed_s") * 1e9).s);
  if (field_number(summary, "requests") > 0) {
    print_latency(summary);
  } else {
    printf("  Latency     no %sreply came inside the window\n",
           field_number(summary, "errors_by_cause.status") > 0 ? "good " : "");
  }
  print_pacing(summary);
  if (json_is_true(field_at(summary, "suspended")))
    printf("  %sSuspended%s   These figures count time in which the load stood still.\n",
           terminal_style(stdout, STYLE_BAD), terminal_style(stdout, STYLE_PLAIN));
  if (json_is_number(field_at(summary, "longest_wait_us")))
    terminal_print(stdout, "  Unanswered  %s at the end, the oldest for %s\n",
                   whole(summary, "unanswered").s, micros(summary, "longest_wait_us").s);
  if (connections > 1 && field_number(summary, "connections_never_answered") > 0)
    printf("  Starved     %s of the connections never had a reply\n",
           whole(summary, "connections_never_answered").s);
  if (field_number(summary, "resent") > 0)
    printf("  Resent      %s, after the server had closed without a reply\n",
           whole(summary, "resent").s);
  if (field_number(summary, "errors") > 0)
    print_errors(field_at(summary, "errors_by_cause"), is_http);
  print_histogram(field_at(summary, "histogram"), field_number(summary, "requests"));
}
