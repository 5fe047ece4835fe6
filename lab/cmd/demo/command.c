#include "lab/cmd/demo/command.h"

#include "common/cli.h"
#include "common/program.h"
#include "lab/cmd/demo/scenes.h"
#include "lab/cmd/demo/story.h"
#include "lab/measure/plan.h"
#include "lab/report/report.h"
#include "lab/result/overwrite.h"

#include <math.h>
#include <string.h>

/* On a slow machine, later repeats are dropped so that the whole stays under 30 seconds. */
#define TIME_ALLOWED (27 * SECOND)
#define DEFAULT_RUNS 3
#define DEFAULT_DURATION (400 * MS)

struct options {
  const char *output;
  int64_t runs;
  int64_t duration;
  const char *python;
};

#define AT(member) offsetof(struct options, member)

static const struct flag flags[] = {
    {"output", FLAG_OUTPUT, AT(output), .letter = 'o',
     .help = "Also write a report, in the format of the extension; any other gives the result as "
             "JSON. FILE.html has the charts and the timelines"},
    {"runs", FLAG_COUNT, AT(runs), NULL, "Repeats of each case, instead of three", 1, .max = 1000},
    {"duration", FLAG_DURATION, AT(duration), NULL, "The length of a run, instead of 0.4s", 10 * MS,
     DAY, .letter = 'd'},
    {"python", FLAG_TEXT, AT(python), "python3", "The real interpreter for the end",
     .placeholder = "EXE"},
    {0},
};

static const char about[] =
    "Starts its own servers and shows, in half a minute at most, what CPU-bound threads do to an "
    "echo server under a GIL, why, and what helps. It ends with a real Python.\v"
    "Examples:\n"
    "  convoy demo\n"
    "  convoy demo -o demo.html";

static int add_trace(struct report_input *inputs, size_t *count, const struct result *plan,
                     const struct cell *cell, struct error *error) {
  const struct timing timing = timing_fixed(1, 200 * MS);
  struct subject subject = {result_server_of(plan, cell), cell->setup};
  json_t *trace = trial_trace(&subject, &timing, error);
  if (!trace)
    return fail_with(error, "cannot record a timeline: %s", error->text);
  inputs[(*count)++] = (struct report_input){"", trace};
  return 0;
}

static int write_output(struct result *plan, const char *path) {
  struct error error;
  if (overwrite_is_refused(result_to_json(plan), path))
    return EXIT_DONE;
  int64_t format = report_format_for(path);
  if (format < 0)
    return result_save(plan, path, &error) < 0 ? report_failure(&error) : EXIT_DONE;

  int status = EXIT_DONE;
  struct report_input inputs[3] = {report_input_of("The demo", plan)};
  size_t count = 1;
  if (format == report_format_for(".html") && !interrupted() &&
      (add_trace(inputs, &count, plan, scenes_before_cure(plan), &error) < 0 ||
       add_trace(inputs, &count, plan, scenes_find(plan, PART_CURE), &error) < 0))
    status = report_failure(&error);
  if (report_write(inputs, count, format, (struct report_options){NAN}, path, &error) < 0)
    status = report_failure(&error);
  while (count > 1)
    json_decref(inputs[--count].document);
  return status;
}

int demo_main(int argc, char **argv) {
  struct options options = {NULL, DEFAULT_RUNS, DEFAULT_DURATION};
  struct cli cli = {.about = about, .groups = {{flags, &options}}};
  struct result plan = plan_create(argc, argv);

  cli_parse(&cli, argc, argv);
  const struct timing timing = timing_fixed(options.runs, options.duration);
  bool as_standard = options.runs == DEFAULT_RUNS && options.duration == DEFAULT_DURATION;
  plan_set_timing(&plan, &timing);

  interrupt_catch();
  int64_t deadline = clock_now() + TIME_ALLOWED;
  struct error excuse;
  struct server_spec python;
  bool has_python = trial_check_python(&python, options.python, &excuse) == 0;
  if (has_python)
    result_add_server(&plan, &python);
  else if (cli_has(&cli, "python") && !interrupted())
    usage_error("--python: %s", excuse.text);
  scenes_plan(&plan);
  int status =
      plan_run(&plan, &(struct plan_run){.time_allowed =
                                             as_standard ? max64(deadline - clock_now(), 1) : 0});
  story_tell(&plan, has_python ? NULL : excuse.text);
  if (!options.output || strcmp(options.output, "-") != 0)
    report_print(stdout, report_input_of("", &plan), REPORT_TABLES);
  if (options.output && write_output(&plan, options.output) != EXIT_DONE)
    status = EXIT_FAILED;
  result_close(&plan);
  return status;
}
