#include "lab/result/run.h"

#include <math.h>

const struct member measures_members[] = {
    {MEMBER(struct measures, requests), MEMBER_NUMBER},
    {MEMBER(struct measures, latency_us), MEMBER_OBJECT, .members = latency_members},
    {MEMBER(struct measures, rough_percentiles), MEMBER_NAMES, .choice = percentile_name},
    {MEMBER(struct measures, waits_per_request), MEMBER_NUMBER},
    {MEMBER(struct measures, mean_wait_us), MEMBER_NUMBER},
    {MEMBER(struct measures, longest_wait_us), MEMBER_NUMBER},
    {MEMBER(struct measures, asker_won_share), MEMBER_NUMBER},
    {MEMBER(struct measures, io_asker_won_share), MEMBER_NUMBER},
    {MEMBER(struct measures, switches_per_s), MEMBER_NUMBER},
    {MEMBER(struct measures, failed_wakeups_per_s), MEMBER_NUMBER},
    {MEMBER(struct measures, spinner_work_per_s), MEMBER_NUMBER},
    {MEMBER(struct measures, chatty_work_per_s), MEMBER_NUMBER},
    {MEMBER(struct measures, spinner_hold_share), MEMBER_NUMBER},
    {MEMBER(struct measures, spinner_releases_per_request), MEMBER_NUMBER, .is_optional = true},
    {MEMBER(struct measures, spinner_fairness), MEMBER_NUMBER},
    {MEMBER(struct measures, connection_fairness), MEMBER_NUMBER},
    {MEMBER(struct measures, slack_us), MEMBER_NUMBER},
    {MEMBER(struct measures, beside_rps), MEMBER_NUMBER},
    {0},
};

static const struct member role_members[] = {
    {MEMBER(struct role_usage, threads), MEMBER_NUMBER},
    {MEMBER(struct role_usage, cpus), MEMBER_CPUS},
    {MEMBER(struct role_usage, cpu_s), MEMBER_NUMBER},
    {MEMBER(struct role_usage, migrations), MEMBER_NUMBER},
    {MEMBER(struct role_usage, voluntary_switches), MEMBER_NUMBER},
    {MEMBER(struct role_usage, involuntary_switches), MEMBER_NUMBER},
    {MEMBER(struct role_usage, span_s), MEMBER_NUMBER},
    {0},
};

static const struct member kernel_members[] = {
    {MEMBER(struct kernel_usage, io), MEMBER_OBJECT, .is_optional = true, role_members},
    {MEMBER(struct kernel_usage, spinner), MEMBER_OBJECT, .is_optional = true, role_members},
    {MEMBER(struct kernel_usage, other), MEMBER_OBJECT, .is_optional = true, role_members},
    {MEMBER(struct kernel_usage, load), MEMBER_OBJECT, .is_optional = true, role_members},
    {0},
};

static const struct member run_members[] = {
    {MEMBER(struct run, rps), MEMBER_NUMBER},
    {MEMBER(struct run, elapsed_s), MEMBER_NUMBER},
    {MEMBER(struct run, unanswered), MEMBER_NUMBER},
    {MEMBER(struct run, measures), MEMBER_INLINE, .members = measures_members},
    {MEMBER(struct run, counters_span_s), MEMBER_NUMBER},
    {MEMBER(struct run, fewest_connection_requests), MEMBER_NUMBER},
    {MEMBER(struct run, throttled), MEMBER_SWITCH},
    {MEMBER(struct run, throttled_s), MEMBER_NUMBER},
    {0},
};

static const struct member planned_run_members[] = {
    {MEMBER(struct run, kernel), MEMBER_OBJECT, .members = kernel_members},
    {MEMBER(struct run, other_cpus), MEMBER_NUMBER},
    {MEMBER(struct run, steal_cpus), MEMBER_NUMBER},
    {MEMBER(struct run, interrupt_cpus), MEMBER_NUMBER},
    {MEMBER(struct run, order), MEMBER_NUMBER},
    {MEMBER(struct run, sitting), MEMBER_NUMBER},
    {0},
};

struct run run_blank(void) {
  return run_from_json(NULL);
}

struct run run_from_json(const json_t *json) {
  struct run run = {0};
  record_read(run_members, &run, json);
  record_read(planned_run_members, &run, json);
  return run;
}

json_t *run_to_json(const struct run *run) {
  json_t *json = record_write(run_members, run, json_object());
  return isnan(run->order) ? json : record_write(planned_run_members, run, json);
}
