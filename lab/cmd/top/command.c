#include "lab/cmd/top/command.h"

#include "common/cli.h"
#include "common/outfile.h"
#include "common/program.h"
#include "lab/cmd/top/screen.h"
#include "lab/diagnose/summary.h"
#include "lab/observe/rounds.h"
#include "lab/report/report.h"
#include "lab/result/overwrite.h"
#include "lab/screen/canvas.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEFAULT_DURATION (10 * SECOND)
#define NOTICE_TIME (5 * SECOND)

struct options {
  int64_t duration;
  int64_t where;
  int64_t stall;
  int64_t all;
  const char *output;
};

#define AT(member) offsetof(struct options, member)

static const struct flag flags[] = {
    {"duration", FLAG_DURATION, AT(duration), NULL,
     "Show no screen, and print the summary after this long. Where there is no terminal, the "
     "default is 10s",
     100 * MS, 30 * DAY, .letter = 'd'},
    {"where", FLAG_SWITCH, AT(where), .help = WHERE_HELP},
    {"stall", FLAG_DURATION, AT(stall), "100ms", STALL_HELP, MS, DAY},
    {"all", FLAG_SWITCH, AT(all), .help = SHOW_ALL_HELP},
    {"output", FLAG_OUTPUT, AT(output), .letter = 'o',
     .help = "Also save the summary, as convoy run does: .html, .md, .txt, .csv, .svg or .folded; "
             "any other "
             "name gives JSON"},
    {0},
};

static const char about[] =
    "Shows how the threads of a running Python process, and of its workers, hold the GIL and wait "
    "for it. The process is never stopped, and goes on afterwards.\v"
    "If the process has the probe, the figures are exact, and the key l switches the cure on and "
    "off. It has the probe after any call of the module convoy, under convoy run, or with "
    "LD_PRELOAD. Any other CPython from 3.8 is sampled from outside, which may need sudo.\n\n"
    "Examples:\n"
    "  convoy top 1234\n"
    "  convoy top --where $(cat gunicorn.pid)\n"
    "  convoy top --duration 10s -o app.html 1234";

static bool goes_on(const struct observation *observation) {
  return !interrupted() && !observation->has_ended;
}

static bool reading_is_due(const struct observation *observation) {
  return clock_now() >= observation->read_at + READING_PERIOD;
}

static void watch_for(struct observation *observation, int64_t duration) {
  int64_t end = observation->roster.began + duration;
  while (goes_on(observation) && clock_now() < end) {
    sleep_until(min64(rounds_step(observation), end));
    if (reading_is_due(observation))
      observation_read(observation);
  }
}

static struct text why_no_lend(const struct observation *observation) {
  for (size_t i = 0; i < observation->count; i++) {
    const struct observed *member = observation->members[i];
    if (member->link.family || member->closed.reason)
      return text_of("No lend: %s.", observed_refusal_to_lend(member));
  }
  return text_of("lend needs the probe inside the process: have it call convoy.lend(), or start it "
                 "with convoy run.");
}

static void switch_lend(struct observation *observation, struct top_view *view) {
  if (observation_count_probes(observation, &(size_t){0}) > 0) {
    observation_lend(observation, !observation->lends);
    return;
  }
  view->notice = why_no_lend(observation);
  view->notice_until = clock_now() + NOTICE_TIME;
}

/* Whoever has switched it, the screen starts afresh. */
static void take_reading(struct observation *observation, struct top_view *view) {
  observation_read(observation);
  bool lends = observation->lends;
  const char *mark = lends == view->lends ? NULL : lends ? "lend on " : "lend off";
  view->minute[view->readings++ % MINUTE_READINGS] = (struct reading){observation->rates, mark};
  view->lends = lends;
  if (mark)
    observation_forget(observation);
}

/* Keys are read between the samples, which must not wait for a terminal. */
static void show(struct observation *observation) {
  static struct top_view view;
  view.observation = observation;
  observation_read(observation);
  view.lends = observation->lends;
  top_draw(&view);
  for (int64_t keys_at = 0; goes_on(observation);) {
    sleep_until(min64(rounds_step(observation), keys_at));
    int key = clock_now() >= keys_at ? canvas_key(0) : CANVAS_NO_KEY;
    keys_at = clock_now() >= keys_at ? clock_now() + READING_PERIOD / 5 : keys_at;
    if (key == CANVAS_GONE || key == 'q' || key == 'Q')
      return;
    if (key == 'l' || key == 'L')
      switch_lend(observation, &view);
    if (reading_is_due(observation))
      take_reading(observation, &view);
    else if (key == CANVAS_NO_KEY)
      continue;
    top_draw(&view);
  }
}

static json_t *summarise(struct observation *observation) {
  const struct roster *roster = &observation->roster;
  const struct judgement unseen = {DIAGNOSIS_UNOBSERVED, .reason = "it ran no Python meanwhile"};
  observation_finish(observation);
  struct judgement whole = roster->count > 0 ? roster->entries->judgement : unseen;
  if (whole.verdict == DIAGNOSIS_NONE && roster->missed[MISSED_PROCESSES] > 0)
    whole =
        (struct judgement){DIAGNOSIS_UNOBSERVED, .reason = "it has more workers than top follows"};
  return summary_to_json(
      &(struct summary){"top", roster, whole, (char *[]){observation->command, NULL}});
}

/* The file comes first: a terminal that has gone away must not cost it. */
static int tell(struct observation *observation, const struct options *options) {
  struct error error;
  int status = EXIT_DONE;
  json_t *document = summarise(observation);
  const char *path = options->output;
  if (path && !overwrite_is_refused(document, path) &&
      report_save_run(document, NULL, options->all, path, &error) < 0)
    status = report_failure(&error);
  report_print(path && strcmp(path, "-") == 0 ? stderr : stdout,
               (struct report_input){"", document},
               REPORT_ALL | (options->all ? REPORT_EVERY_ROW : 0));
  json_decref(document);
  fflush(stdout);
  if (observation->was_stopped)
    complain("process %d was stopped for some or all of that time", (int)observation->root.pid);
  if (observation->has_ended)
    complain("process %d ended after %s", (int)observation->root.pid,
             format_duration((double)(observation->read_at - observation->roster.began)).s);
  else if (observation->was_switched)
    complain("lend stays %s", observation->lends ? "on" : "off");
  return observation->has_ended && options->duration > 0 ? EXIT_FAILED : status;
}

int top_main(int argc, char **argv) {
  static struct observation observation;
  struct options options = {0};
  struct error error;
  struct cli cli = {"PID", about, {{flags, &options}}, .max_operands = 1};
  cli_parse(&cli, argc, argv);
  pid_t pid = cli_pid(&cli);
  if (options.output && report_format_for(options.output) == report_format_for(".folded"))
    options.where = true;
  observation.roster.has_stacks = options.where;
  observation.roster.least_stall = options.stall;
  if (options.duration == 0 && (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO)))
    options.duration = DEFAULT_DURATION;
  interrupt_catch(); /* before curses, which would install handlers of its own */

  int status = observation_open(&observation, pid, &error);
  if (status == 0 && options.duration == 0 && (status = canvas_open(&error)) < 0)
    error_set(&error, "%s; try --duration 10s", error.text);
  if (status == 0) {
    if (options.duration > 0)
      watch_for(&observation, options.duration);
    else
      show(&observation);
    canvas_close();
    if (!observation.has_ended)
      observation_read(&observation);
  }
  status = status < 0 ? report_failure(&error) : tell(&observation, &options);
  observation_close(&observation);
  return status;
}
