#include "lab/cmd/bench/path_variant.h"

#include "lab/cmd/bench/client_run.h"
#include "lab/measure/trial.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#define CHILD_TIMEOUT (30 * SECOND)
#define MAX_TRIES 5

static struct subject subject_for(const struct path_job *job, const struct path_variant *variant) {
  struct subject subject = {.server = job->server,
                            .setup = setup_default(),
                            .timeout = CHILD_TIMEOUT,
                            .trace = variant->traced ? "/dev/null" : NULL,
                            .trace_events = 100000};
  setup_set(&subject.setup, "placement", job->placement);
  for (const char *const *setting = variant->settings; *setting; setting += 2)
    setup_set(&subject.setup, setting[0], setting[1]);
  return subject;
}

static double by_program(struct path_job *job, const struct path_variant *variant, json_t *argv,
                         const char *label) {
  struct subject subject = subject_for(job, variant);
  double rps = NAN;
  if (subject_start(&subject, &job->error) == 0 && subject_begin(&subject, &job->error) == 0) {
    argv_add(argv, "%s", address_format(&subject.address).s);
    rps = client_run(json_incref(argv), &subject.places, label, job->duration + CHILD_TIMEOUT,
                     &job->error);
  }
  subject_stop(&subject);
  json_decref(argv);
  return rps;
}

double by_loadgen(struct path_job *job, const struct path_variant *variant) {
  json_t *argv = argv_for_sibling("convoy-loadgen");
  argv_add(argv, "--json");
  argv_add(argv, "--warmup=%lldns", (long long)timing_fixed(1, job->duration).warmup);
  argv_add(argv, "--duration=%lldns", (long long)job->duration);
  if (variant->argument)
    argv_add(argv, "%s", variant->argument);
  return by_program(job, variant, argv, "\"rps\":");
}

/* It prints a line a second, of which the first is read. */
double by_client(struct path_job *job, const struct path_variant *variant) {
  json_t *argv = argv_for_sibling("convoy-client");
  argv_add(argv, "--duration=%lldns", (long long)min64(job->duration, SECOND));
  return by_program(job, variant, argv, "");
}

static int run_trial(struct path_job *job, const struct path_variant *variant, struct run *run) {
  struct subject subject = subject_for(job, variant);
  const struct timing timing = timing_fixed(1, job->duration);
  return trial_run(&subject, &timing, run, &job->error);
}

double by_lab(struct path_job *job, const struct path_variant *variant) {
  struct run run;
  return run_trial(job, variant, &run) == 0 ? run.rps : NAN;
}

/* A run has no CPU time if the lab was held up at the window's edge. */
double cpu_by_lab(struct path_job *job, const struct path_variant *variant) {
  for (int tries = 0; tries < MAX_TRIES; tries++) {
    struct run run;
    if (run_trial(job, variant, &run) < 0)
      return NAN;
    double us = 1e6 * run.kernel.load.cpu_s / run.measures.requests;
    if (!isnan(us))
      return us;
  }
  error_set(&job->error, "the machine is too busy to read CPU times on time; raise --duration");
  return NAN;
}

static json_t *sockperf_command(const char *role, int port) {
  return json_pack("[sssssss]", "sockperf", role, "--tcp", "-i", DEFAULT_HOST, "-p",
                   text_of("%d", port).s);
}

/* sockperf cannot drive a plain echo server, so it runs against its own. It reports half of the
 * mean round trip. */
double by_sockperf(struct path_job *job, const struct path_variant *variant) {
  struct address address;
  struct places places;
  struct child server = {0};
  if (topology_place(topology_here(), subject_for(job, variant).setup.placement, &places,
                     &job->error) < 0)
    return NAN;
  int reservation = address_reserve(&address, &job->error);
  if (reservation < 0)
    return NAN;
  json_t *argv = sockperf_command("server", address.port);
  double one_way_us = NAN;
  const struct child_options options = {argv, &places.io,
                                        .is_on_one_cpu = places_are_one_cpu(&places)};
  int fd = child_start(&server, &options, &job->error) == 0
               ? child_await_port(&server, &address, CHILD_TIMEOUT, &job->error)
               : -1;
  if (fd >= 0) {
    close(fd);
    json_t *client = sockperf_command("ping-pong", address.port);
    argv_add(client, "--time=%lld", (long long)((job->duration + SECOND - 1) / SECOND));
    one_way_us = client_run(client, &places, "Summary: Latency is", job->duration + CHILD_TIMEOUT,
                            &job->error);
  }
  job->no_sockperf = strstr(server.last_words, "cannot run sockperf") != NULL;
  child_stop(&server);
  close(reservation);
  json_decref(argv);
  return 1e6 / (2 * one_way_us);
}
