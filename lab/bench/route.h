/* The ways in which `bench path` gets a figure: a client, a server, and where they run. */
#ifndef LAB_BENCH_ROUTE_H
#define LAB_BENCH_ROUTE_H

#include "common/json.h"

struct route_job {
  const json_t *server;
  const char *placement;
  int64_t duration;
  bool no_sockperf; /* set if that is why there is no figure */
  struct error error;
};

struct route {
  /* NaN if it failed, with the reason in the job. */
  double (*measure)(struct route_job *job, const struct route *route);
  const char *settings[5]; /* names and values */
  const char *argument;    /* for convoy-loadgen */
  bool traced;
};

/* These give RPS. The clients are the real programs. */
double by_loadgen(struct route_job *job, const struct route *route);
double by_client(struct route_job *job, const struct route *route);
double by_sockperf(struct route_job *job, const struct route *route);
double by_lab(struct route_job *job, const struct route *route);

/* The generator's CPU time for a request, in microseconds. */
double cpu_by_lab(struct route_job *job, const struct route *route);

#endif
