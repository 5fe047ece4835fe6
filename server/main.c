/* convoy-server: the options, and the main thread's loop. */
#include "common/address.h"
#include "common/cli.h"
#include "common/program.h"
#include "server/control.h"
#include "server/server.h"
#include "server/stats.h"
#include "server/trace.h"
#include "server/trim.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* The standard three, libuv's six, the listener, the doorbell, the reserve and one connection. */
#define MIN_FILES 16

/* Address space that is set aside for the results, since threads' stacks may take all the rest. */
#define ROOM_FOR_RESULTS ((size_t)4 << 20)

struct options {
  const char *host;
  int64_t port;
  int64_t max_connections;
  const char *stats;
  const char *trace;
  int64_t trace_events;
  const char *control;
};

#define AT(member) offsetof(struct options, member)

static const struct flag flags[] = {
    {"host", FLAG_TEXT, AT(host), DEFAULT_HOST, "An IPv4 or IPv6 address, or a name",
     .placeholder = "HOST"},
    {"port", FLAG_COUNT, AT(port), DEFAULT_PORT, "0 takes a free one", 0, .max = 65535},
    {"max-connections", FLAG_COUNT, AT(max_connections), "10000",
     "Past this many, a new connection is closed and counted", 1, .max = 1000000},
    {"stats", FLAG_OUTPUT, AT(stats), .help = "Write the counters as JSON at exit"},
    {"trace", FLAG_OUTPUT, AT(trace),
     .help = "Write the latest lock events as a Chrome trace at exit"},
    {"trace-events", FLAG_COUNT, AT(trace_events), "100k", "How many events each thread keeps", 2,
     .max = 1000000},
    {"control", FLAG_TEXT, AT(control), .help = "Take commands on this Unix socket",
     .placeholder = "PATH"},
    {0},
};

static const char about[] =
    "A thread-per-connection TCP echo server under a global interpreter lock.\v"
    "SIGINT and SIGTERM stop it; SIGUSR1 prints its stats. The control socket takes one command a "
    "line: stats, mark, print, lanes WINDOW COLUMNS, and set NAME VALUE for interval, spinners, "
    "chatty-spinners, cpus, io-cpus and spinner-cpus.\n\n"
    "Examples:\n"
    "  convoy-server --spinners 1\n"
    "  convoy-server --spinners 1 --policy lend --stats stats.json\n"
    "  convoy-server --spinners 2 --io-cpus 0 --spinner-cpus 1 --control ctl.sock";

static void print_on_signal(int signo, void *server) {
  (void)signo;
  stats_print(server);
}

static void on_signal(uv_signal_t *handle, int signo) {
  struct server *server = handle->data;
  if (signo != SIGUSR1) {
    uv_stop(handle->loop);
    return;
  }
  convoy_gil_signal(server->gil, signo);
  server_ring(server);
}

static void announce(const struct address *address) {
  if (dprintf(STDOUT_FILENO, "listening on %s\n", address_format(address).s) < 0)
    complain("listening on %s, but cannot write to standard output: %s", address_format(address).s,
             strerror(errno));
}

/* Stats that cannot go to their file go to stderr, so that they are not lost. */
static int save_results(struct server *server, const struct options *options) {
  struct error error;
  int status = EXIT_DONE;
  json_t *stats = options->stats ? stats_collect(server) : NULL;
  if (options->stats && save_json(stats, options->stats, &error) < 0) {
    status = report_failure(&error);
    json_dumpf(stats, stderr, DUMP_DIGITS);
    fputc('\n', stderr);
  }
  json_decref(stats);
  if (options->trace && trace_save(server, options->trace, &error) < 0)
    status = report_failure(&error);
  return status;
}

static int serve(struct server *server, uv_loop_t *loop, const struct options *options,
                 const struct address *address) {
  struct error error;
  struct control control = {.server = server};
  if (options->control && control_open(&control, loop, options->control, &error) < 0) {
    control_close(&control);
    return report_failure(&error);
  }
  server->on_crowd_left = trim_init(loop) == 0 ? trim_soon : NULL;
  void *room = mmap(NULL, ROOM_FOR_RESULTS, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  bool started = server_start(server, &error) == 0;
  if (started) {
    convoy_gil_on_signal(server->gil, print_on_signal, server);
    announce(address);
    uv_run(loop, UV_RUN_DEFAULT);
  }
  control_close(&control);
  uv_run(loop, UV_RUN_NOWAIT);

  bool all_ended = server_stop(server);
  if (room != MAP_FAILED)
    munmap(room, ROOM_FOR_RESULTS);
  int status = started ? save_results(server, options) : report_failure(&error);
  if (!all_ended)
    _exit(program_finish(status));
  server_destroy(server);
  return status;
}

static void warn_of_unused_flags(const struct cli *cli, const struct settings *settings,
                                 const struct options *options) {
  /* A controller passes all the flags, and may yet change the settings. */
  for (const struct flag *flag = settings_flags; flag->name && !options->control; flag++)
    if (*settings_why_unused(settings, flag).s)
      cli_warn_unused(cli, flag->name, settings_why_unused(settings, flag).s);
  if (!options->trace)
    cli_warn_unused(cli, "trace-events", "without --trace");
}

int main(int argc, char **argv) {
  static const int signals[] = {SIGINT, SIGTERM, SIGUSR1};
  static struct server server;
  static uv_loop_t loop;
  static uv_signal_t watchers[COUNT_OF(signals)];
  struct options options = {0};
  struct error error;

  program_start();
  struct cli cli = {.about = about,
                    .groups = {{settings_flags, &server.settings}, {flags, &options}}};
  cli_parse(&cli, argc, argv);
  if (settings_check(&server.settings, &error) < 0)
    usage_error("%s", error.text);
  warn_of_unused_flags(&cli, &server.settings, &options);
  server.max_connections = options.max_connections;
  server.trace_events = options.trace ? options.trace_events : 0;
  server.file_limit = raise_file_limit();
  if (server.file_limit < MIN_FILES) {
    complain("too few file descriptors: ulimit -n is %d, and %d are needed", (int)server.file_limit,
             MIN_FILES);
    return EXIT_FAILED;
  }

  struct address address = {.port = (int)options.port};
  bool bracketed = options.host[0] == '[';
  snprintf(address.host, sizeof address.host, "%.*s", (int)strcspn(options.host + bracketed, "]"),
           options.host + bracketed);
  server.listener = address_listen(&address, &error);
  if (server.listener < 0)
    return report_failure(&error);

  int err = uv_loop_init(&loop);
  for (size_t i = 0; i < COUNT_OF(signals) && err == 0; i++) {
    watchers[i].data = &server;
    err = uv_signal_init(&loop, &watchers[i]);
    if (err == 0)
      err = uv_signal_start(&watchers[i], on_signal, signals[i]);
  }
  if (err) {
    complain("cannot start: %s", uv_strerror(err));
    return EXIT_FAILED;
  }
  /* The watchers stay to the end: a second Ctrl-C must not cut the writing of the stats short. */
  return program_finish(serve(&server, &loop, &options, &address));
}
