/* convoy-loadgen: a warm-up, one window, and its summary. */
#include "common/cli.h"
#include "common/program.h"
#include "common/suspension.h"
#include "common/terminal.h"
#include "loadgen/summary.h"

#include <stdlib.h>
#include <string.h>

#define TICK (100 * MS)
#define MAX_SERIES_POINTS 600

struct options {
  int64_t duration;
  int64_t warmup;
  int64_t json;
};

struct measurement {
  struct load *load;
  struct load_state state;
  struct load_window total;
  struct load_window point; /* of the time series */
  json_t *series;
};

#define AT(member) offsetof(struct options, member)

static const struct flag flags[] = {
    {"duration", FLAG_DURATION, AT(duration), "5s", "How long to measure", MS, 30 * DAY,
     .letter = 'd'},
    {"warmup", FLAG_DURATION, AT(warmup), "0.5s", "How long to run before measuring", 0,
     .max = DAY},
    {"json", FLAG_SWITCH, AT(json), .help = "Print the result as JSON"},
    {0},
};

static const char about[] =
    "Loads a TCP echo server or an HTTP server, checks what comes back, and reports throughput and "
    "latency.\v"
    "The default address is " DEFAULT_HOST ":" DEFAULT_PORT ". A URL is fetched over "
    "HTTP/1.1; https is not spoken. The exit status is 1 after a wrong byte, a broken reply, a "
    "status of 400 or more, a lost connection or no connection.\n\n"
    "Examples:\n"
    "  convoy-loadgen\n"
    "  convoy-loadgen -c 100 -s 4K -d 10s '[::1]:4000'\n"
    "  convoy-loadgen --rate 10k --json\n"
    "  convoy-loadgen -c 8 -H 'Accept: text/html' http://127.0.0.1:8000/\n"
    "  convoy-loadgen --method PUT --body item.json http://127.0.0.1:8000/items/1";

static int read_target(const struct cli *cli, struct load_options *load, struct error *error) {
  const char *operand = cli->operand_count ? cli->operand[0] : "";
  if (!is_url(operand)) {
    for (const struct flag *flag = http_target_flags; flag->name; flag++)
      if (cli_has(cli, flag->name))
        return fail_with(error, "--%s needs a URL, such as http://" DEFAULT_HOST ":8000/",
                         flag->name);
    if (strchr(operand, '/'))
      return fail_with(error, "'%s' is no HOST:PORT; a URL begins with http://",
                       text_excerpt(operand, QUOTED_BYTES).s);
    return address_parse(operand, &load->address, error);
  }
  if (cli_has(cli, "size"))
    return fail_with(error, "--size is for an echo server; HTTP takes --body");
  if (url_parse(operand, &load->address, &load->http.path, error) < 0)
    return -1;
  if (http_check_target(&load->http, error) < 0)
    return -1;
  return http_read_body(&load->http, &load->body, error) == 0
             ? 0
             : fail_with(error, "--body: %s", error->text);
}

/* Returns false if the run has to end early. */
static bool run_tick(struct measurement *run, int64_t until, struct load_window *window) {
  bool undisturbed = sleep_until(until);
  load_harvest(run->load, window, &run->state);
  return undisturbed && run->state.open > 0;
}

static bool warm_up(struct measurement *run, int64_t length) {
  int64_t start = clock_now();
  unsigned seen = suspensions();
  for (int64_t done = 0; done < length;) {
    progress_show(0, "warming up");
    done = min64(done + TICK, length);
    if (!run_tick(run, start + done, NULL))
      return false;
    if (suspensions() != seen) { /* or a request from before it would end inside the window */
      seen = suspensions();
      start = clock_now();
      done = 0;
    }
  }
  return true;
}

static void end_point(struct measurement *run) {
  load_window_add(&run->total, &run->point);
  json_t *point = json_object();
  field_put_number(point, "time_s", to_seconds(run->total.elapsed));
  field_put_count(point, "requests", run->point.latency.count);
  field_put_number(point, "rps", load_window_rps(&run->point));
  field_put_number(point, "p50_us", histogram_percentile(&run->point.latency, 50) / 1e3);
  field_put_number(point, "p99_us", histogram_percentile(&run->point.latency, 99) / 1e3);
  json_array_append_new(run->series, point);
  load_window_clear(&run->point);
}

static bool measure(struct measurement *run, int64_t length) {
  int64_t ticks_a_point = (length - 1) / (TICK * MAX_SERIES_POINTS) + 1;
  int64_t start = clock_now();
  bool whole = true;
  for (int64_t tick = 1, done = 0; done < length && whole; tick++) {
    done = min64(tick * TICK, length);
    whole = run_tick(run, start + done, &run->point);
    progress_show((double)done / (double)length, "%.1f s  %s RPS  p50 %s", to_seconds(done),
                  format_number(load_window_rps(&run->point)).s,
                  format_duration(histogram_percentile(&run->point.latency, 50)).s);
    if (tick % ticks_a_point == 0 || done == length || !whole)
      end_point(run);
  }
  return whole;
}

int main(int argc, char **argv) {
  static struct measurement run;
  struct load_options load = {0};
  struct options options = {0};
  struct error error;

  program_start();
  struct cli cli = {"[HOST:PORT | URL]",
                    about,
                    {{flags, &options}, {load_flags, &load}, {http_target_flags, &load.http}},
                    .max_operands = 1};
  cli_parse(&cli, argc, argv);
  if (read_target(&cli, &load, &error) < 0)
    usage_error("%s", error.text);
  int started = load_start(&run.load, &load, &error);
  free(load.body.bytes);
  if (started < 0)
    return report_failure(&error);

  interrupt_catch();
  run.series = json_array();
  bool warm = warm_up(&run, options.warmup);
  unsigned before = suspensions();
  struct summary_caveats caveats = {.partial = !warm || !measure(&run, options.duration)};
  caveats.suspended = suspensions() != before;
  load_stop(run.load);
  progress_clear();

  json_t *summary = summary_build(&load, &run.total, &run.state, caveats, run.series);
  int status = EXIT_DONE;
  if (!options.json)
    summary_print(summary);
  else if (save_json(summary, "-", &error) < 0)
    status = report_failure(&error);
  json_decref(summary);
  if (caveats.suspended)
    complain("suspended in the middle of the run, so the figures are wrong; run it again");
  if (run.state.errors > 0)
    status = report_failure(&run.state.first_error);
  return program_finish(status);
}
