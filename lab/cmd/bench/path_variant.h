/* The ways in which `bench path` gets a figure: a client, a server, and where they run. */
#ifndef LAB_CMD_BENCH_PATH_VARIANT_H
#define LAB_CMD_BENCH_PATH_VARIANT_H

#include "common/json.h"
#include "lab/result/server.h"

struct path_job {
  struct server_spec server;
  const char *placement;
  int64_t duration;
  bool no_sockperf; /* set if that is why there is no figure */
  struct error error;
};

struct path_variant {
  /* NaN if it failed, with the reason in the job. */
  double (*measure)(struct path_job *job, const struct path_variant *variant);
  const char *settings[5]; /* names and values */
  const char *argument;    /* for convoy-loadgen */
  bool traced;
};

/* These give RPS. The clients are the real programs. */
double by_loadgen(struct path_job *job, const struct path_variant *variant);
double by_client(struct path_job *job, const struct path_variant *variant);
double by_sockperf(struct path_job *job, const struct path_variant *variant);
double by_lab(struct path_job *job, const struct path_variant *variant);

/* The generator's CPU time for a request, in microseconds. */
double cpu_by_lab(struct path_job *job, const struct path_variant *variant);

#endif
