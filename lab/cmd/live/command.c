#include "lab/cmd/live/command.h"

#include "common/cli.h"
#include "common/outfile.h"
#include "common/program.h"
#include "lab/cmd/live/keys.h"
#include "lab/cmd/live/screen.h"
#include "lab/cmd/live/session.h"
#include "lab/cmd/live/tour.h"
#include "lab/measure/plan.h"
#include "lab/screen/widgets.h"

#include <unistd.h>

#define DEFAULT_ZOOM (25 * MS)

struct options {
  int64_t tour;
  const char *python;
  const char *output;
};

static const struct flag flags[] = {
    {"tour", FLAG_SWITCH, offsetof(struct options, tour),
     .help = "Captioned steps; the space bar moves on"},
    {"python", FLAG_TEXT, offsetof(struct options, python), .placeholder = "EXE",
     .help = "A real interpreter as the server, under the probe. On the tour, the one for its end, "
             "instead of python3"},
    {"output", FLAG_OUTPUT, offsetof(struct options, output), .letter = 'o',
     .help = "Where the save key writes, instead of a new file in this folder"},
    {0},
};

static const char about[] =
    "Starts a server and its load, and shows throughput and the lock changing hands while keys "
    "change the settings.\v"
    "The placement starts as spinners-apart, or all-one-cpu if there is one core.\n\n"
    "Examples:\n"
    "  convoy live\n"
    "  convoy live --tour\n"
    "  convoy live --policy lend --spinners 2\n"
    "  convoy live --python python3";

/* The axes of a sweep, as starting values. */
static const struct flag *setup_flags(void) {
  static struct flag copies[MAX_AXES];
  struct flag *flag = copies;
  for (size_t i = AXIS_SERVER + 1; axis_at(i); i++) {
    if (axis_at(i) == axis_find("rate")) /* the screen draws throughput */
      continue;
    *flag = axis_at(i) == axis_find("connections") ? *flags_find(load_flags, "connections")
                                                   : *axis_at(i);
    flag->offset = axis_at(i)->offset;
    if (axis_at(i) == axis_find("placement"))
      flag->fallback = NULL;
    flag++;
  }
  return copies;
}

static void warn_of_unused_flags(const struct cli *cli, const struct options *options) {
  static const char *const toured[] = {"policy", "spinners", "interval", "spinner-mode",
                                       "placement"};
  for (size_t i = 0; i < COUNT_OF(toured) && options->tour; i++)
    cli_warn_unused(cli, toured[i], "on the tour, whose steps set it");
}

/* The tour does without a Python that nobody asked for, if that does not work. */
static void cast(struct session *session, const struct options *options, struct setup *setup) {
  struct error error;
  if (options->tour)
    *setup = tour_stop(0, false, setup).setup;
  if (options->python || options->tour) {
    struct server_spec python;
    if (trial_check_python(&python, options->python ? options->python : "python3", &error) == 0 &&
        server_check(&python, setup, &error) == 0) {
      result_add_server(&session->result, &python);
      session->performers[REAL_PYTHON].server = python;
    } else if (options->python) {
      usage_error("--python: %s", error.text);
    }
  }
  session->on_stage = options->python && !options->tour ? REAL_PYTHON : OUR_SERVER;
  if (session->on_stage == OUR_SERVER)
    session->performers[OUR_SERVER].server = server_convoy();
}

static void run(struct session *session) {
  while (!interrupted()) {
    int lane_columns = screen_draw(&session->view);
    int key = canvas_key(session->next_frame);
    if (key == CANVAS_GONE || (key != CANVAS_NO_KEY && !keys_handle(session, key)))
      return;
    if (clock_now() >= session->next_frame && !interrupted())
      session_frame(session, lane_columns);
  }
}

int live_main(int argc, char **argv) {
  static struct session session;
  struct options options = {0};
  struct setup setup = steadiest_setup(topology_here());
  struct error error;
  struct cli cli = {.about = about, .groups = {{flags, &options}, {setup_flags(), &setup}}};
  session.result = plan_create(argc, argv);
  json_object_set_new(field_at(session.result.document, "machine"), "separate_sessions",
                      json_true());
  cli_parse(&cli, argc, argv);
  const struct server_spec convoy = server_convoy();
  if (server_check(&convoy, &setup, &error) < 0)
    usage_error("%s", error.text);
  if (options.output && outfile_is_stream(options.output))
    usage_error("--output: the screen is in use, so name a file");
  warn_of_unused_flags(&cli, &options);
  if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
    usage_error("this needs a terminal; without one, try convoy demo");
  cast(&session, &options, &setup);
  interrupt_catch(); /* before curses, which would install handlers of its own */
  if (canvas_open(&error) < 0)
    usage_error("%s; try convoy demo", error.text);

  session.save_path = options.output;
  session.view.zoom = DEFAULT_ZOOM;
  widget_message("Measuring the baseline, with no spinner...");
  bool started = session_start(&session, &setup, &error) == 0;
  if (started && options.tour)
    keys_go_to_step(&session, 0);
  if (started)
    run(&session);
  canvas_close();
  session_stop(&session);
  result_close(&session.result);
  return started || interrupted() ? EXIT_DONE : report_failure(&error);
}
