#include "lab/measure/counters.h"

#include <math.h>
#include <string.h>

struct readings {
  const json_t *before, *after;
};

static double change(const struct readings *readings, const char *path) {
  return field_number(readings->after, path) - field_number(readings->before, path);
}

/* Of plain and chatty spinners together. */
static double spinners_change(const struct readings *readings, const char *field) {
  return change(readings, text_of("totals.spinner.%s", field).s) +
         change(readings, text_of("totals.chatty.%s", field).s);
}

static double everyones_change(const struct readings *readings, const char *field) {
  return change(readings, text_of("totals.io.%s", field).s) + spinners_change(readings, field);
}

/* A request from before the first reading can be won after it, hence the cap. */
static double won_share(double won, double requests) {
  return requests > 0 ? fmin(won / requests, 1) : NAN;
}

struct shares {
  double count, sum, sum_of_squares, least;
};

/* How `field` grew in each connection's thread, or in each spinner. */
static struct shares shares_of(const struct readings *readings, bool connections,
                               const char *field) {
  json_t *earlier = json_object();
  size_t i;
  json_t *thread;
  json_array_foreach(field_at(readings->before, "threads"), i, thread)
    json_object_set(earlier, field_text(thread, "name"), thread);

  struct shares shares = {.least = NAN};
  json_array_foreach(field_at(readings->after, "threads"), i, thread) {
    const char *name = field_text(thread, "name");
    bool is_io = strcmp(field_text(thread, "role"), "io") == 0;
    if (is_io != connections || strcmp(name, "io") == 0 || strcmp(name, "io-0") == 0)
      continue; /* those two are the ended connections and the acceptor */
    const json_t *old = json_object_get(earlier, name);
    double grown = field_number(thread, field) - (old ? field_number(old, field) : 0);
    shares.count++;
    shares.sum += grown;
    shares.sum_of_squares += grown * grown;
    shares.least = fmin(shares.least, grown);
  }
  json_decref(earlier);
  return shares;
}

/* Jain's index: 1 if all got the same, 1/n if one got everything. */
static double fairness(struct shares shares) {
  return shares.count > 1 ? shares.sum * shares.sum / (shares.count * shares.sum_of_squares) : NAN;
}

static double rounded(double value) {
  if (!isfinite(value))
    return NAN;
  return fabs(value) < 1e4 ? round(value * 1e4) / 1e4 : round(value);
}

void counters_describe(struct run *run, const json_t *before, const json_t *after) {
  struct measures *measures = &run->measures;
  const struct readings readings = {before, after};
  double elapsed = change(&readings, "elapsed_s");
  double waits = change(&readings, "totals.io.waits");
  /* The probe sees the lock and not the requests, so those are the load's. */
  double requests =
      field_at(after, "requests") ? change(&readings, "requests") : run->rps * elapsed;
  run->counters_span_s = rounded(elapsed);
  measures->waits_per_request = rounded(waits / requests);
  measures->mean_wait_us = rounded(change(&readings, "totals.io.wait_s") * 1e6 / waits);
  measures->longest_wait_us =
      rounded(1e6 * fmax(field_number(after, "totals.io.longest_wait_s"),
                         fmax(field_number(after, "totals.spinner.longest_wait_s"),
                              field_number(after, "totals.chatty.longest_wait_s"))));
  measures->asker_won_share = rounded(won_share(everyones_change(&readings, "drop_requests_won"),
                                                everyones_change(&readings, "drop_requests")));
  measures->io_asker_won_share = rounded(won_share(change(&readings, "totals.io.drop_requests_won"),
                                                   change(&readings, "totals.io.drop_requests")));
  measures->switches_per_s = rounded(change(&readings, "switches") / elapsed);
  measures->failed_wakeups_per_s = rounded(everyones_change(&readings, "failed_wakeups") / elapsed);

  struct shares spinners = shares_of(&readings, false, "work");
  double spinning =
      spinners.count > 0 || field_number(after, "computing_threads") > 0 ? elapsed : NAN;
  measures->spinner_work_per_s = rounded(spinners_change(&readings, "work") / spinning);
  measures->chatty_work_per_s = rounded(field_number(after, "chatty_spinners") > 0
                                            ? change(&readings, "totals.chatty.work") / elapsed
                                            : NAN);
  measures->spinner_hold_share = rounded(spinners_change(&readings, "hold_s") / spinning);
  /* Only the probe is watching: no computing thread is a finding, and one may be a handler. */
  if (field_at(after, "computing_threads") && !field_at(after, "threads")) {
    double releases =
        spinners_change(&readings, "acquisitions") - spinners_change(&readings, "forced_drops");
    measures->spinner_hold_share = rounded(spinners_change(&readings, "hold_s") / elapsed);
    measures->spinner_releases_per_request = rounded(fmax(releases, 0) / requests);
  }
  measures->spinner_fairness = rounded(fairness(spinners));

  struct shares connections = shares_of(&readings, true, "requests");
  measures->connection_fairness = rounded(fairness(connections));
  run->fewest_connection_requests = rounded(connections.least);
}

void counters_describe_mixed(struct run *run, const json_t *before, const json_t *after) {
  struct measures *measures = &run->measures;
  const struct readings readings = {before, after};
  double waits = everyones_change(&readings, "waits") - everyones_change(&readings, "forced_drops");
  double rps = fmax(run->rps, 0) + fmax(measures->beside_rps, 0);
  measures->waits_per_request = rounded(fmax(waits, 0) / (rps * change(&readings, "elapsed_s")));
  measures->mean_wait_us = measures->io_asker_won_share = NAN;
  measures->spinner_hold_share = measures->spinner_releases_per_request = NAN;
}
