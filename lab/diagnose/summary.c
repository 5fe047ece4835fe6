#include "lab/diagnose/summary.h"

#include "common/program.h"
#include "common/units.h"
#include "lab/diagnose/summary_code.h"

#include <math.h>
#include <string.h>
#include <sys/wait.h>

static double seconds(uint64_t ns) {
  return (double)ns / SECOND;
}

static double or_none(double value) {
  return value > 0 ? value : NAN;
}

static struct run_thread describe_thread(const struct thread_snapshot *thread, bool is_sampled) {
  const convoy_gil_counters_t *lock = &thread->tally.lock;
  double exact = is_sampled ? NAN : 1; /* a factor for what samples cannot show */
  struct run_thread made = {.name = must_copy(thread->name),
                            .role = must_copy(thread->computes ? "spinner" : "io"),
                            .tid = thread->folded > 0 ? NAN : (double)thread->tid,
                            .folded = (double)thread->folded,
                            .elapsed_s = seconds(thread->life_ns),
                            .acquisitions = exact * (double)lock->acquisitions,
                            .waits = (double)lock->waits,
                            .wait_s = seconds(lock->wait_ns),
                            .longest_wait_s = exact * seconds(lock->longest_wait_ns),
                            .p50_wait_s = or_none(seconds(wait_percentile(thread, 0.5))),
                            .p99_wait_s = or_none(seconds(wait_percentile(thread, 0.99))),
                            .hold_s = seconds(lock->hold_ns),
                            .longest_hold_s = seconds(thread->longest_hold_ns),
                            .released_s = seconds(thread->life_ns - lock->hold_ns - lock->wait_ns),
                            .forced_drops = exact * (double)lock->forced_drops,
                            .drop_requests = exact * (double)lock->drop_requests,
                            .drop_requests_won = exact * (double)thread->tally.drop_requests_won,
                            .failed_wakeups = exact * (double)lock->failed_wakeups,
#define COPY(name, key, unit) .key = (double)thread->name / (unit),
                            THREAD_COUNTERS(COPY)
#undef COPY
  };
  made.unheard_wait_s *= exact;
  made.overslept_wait_s *= exact;
  return made;
}

static char *name_of(const struct snapshot *snapshot, uint64_t tid) {
  for (size_t i = 0; i < snapshot->count; i++)
    if (snapshot->threads[i].slot >= 0 && snapshot->threads[i].tid == (int64_t)tid)
      return must_copy(snapshot->threads[i].name);
  return NULL;
}

static struct run_stall describe_stall(const struct roster *roster, const struct snapshot *snapshot,
                                       const struct stall *stall) {
  return (struct run_stall){
      to_seconds(max64((int64_t)stall->began_at - roster->began, 0)),
      seconds(stall->wait_ns),
      or_none((double)stall->waiter),
      or_none((double)stall->holder),
      name_of(snapshot, stall->waiter),
      name_of(snapshot, stall->holder),
      must_copy(stall_cause(stall, snapshot->interval)),
      describe_code(stall->code != 0 ? &roster->codes.codes[stall->code - 1] : NULL),
      stall->is_collector};
}

static struct run_process describe_process(const struct roster *roster,
                                           const struct judged_process *entry) {
  const struct snapshot *snapshot = &entry->snapshot;
  const struct judgement *judgement = &entry->judgement;
  struct run_process process = {
      .pid = snapshot->folded > 0 ? NAN : (double)snapshot->pid,
      .folded = (double)snapshot->folded,
      .python = must_copy(snapshot->python),
      .command = must_copy(snapshot->command),
      .verdict = must_copy(diagnosis_name(judgement->verdict)),
      .reason = must_copy(judgement->reason),
      .lost_to = must_copy(judgement->verdict == DIAGNOSIS_CONTENTION ? judgement->lost_to : NULL),
      .lend = must_copy(snapshot->policy_changes > 0 ? "partly"
                        : snapshot->lends            ? "on"
                                                     : "off"),
      .lend_at_end = snapshot->lends,
      .sampled_because = must_copy(entry->sampled_because),
      .free_threaded = snapshot->threading != THREADING_USUAL,
      .sampled = snapshot->is_sampled,
      .still_running = entry->still_running,
      .lost_s = judgement->lost_s,
      .no_cpu_wait_s = judgement->no_cpu_s,
      .elapsed_s = seconds(snapshot->life_ns),
      .interval_us = or_none((double)snapshot->interval / US),
      .gils = (double)snapshot->locks};
  LIST_MAKE(process.causes, CAUSE_COUNT);
  for (size_t i = 0; i < judgement->cause_count; i++) {
    enum diagnosis cause = judgement->causes[i].cause;
    process.causes.at[process.causes.count++] =
        (struct run_cause){must_copy(diagnosis_name(cause)),
                           must_copy(cause == DIAGNOSIS_CONTENTION ? judgement->lost_to : NULL),
                           judgement->causes[i].lost_s};
  }
  LIST_MAKE(process.stalls, STALLS);
  for (size_t i = 0; i < STALLS && snapshot->stalls[i].wait_ns > 0; i++)
    process.stalls.at[process.stalls.count++] =
        describe_stall(roster, snapshot, &snapshot->stalls[i]);
  LIST_MAKE(process.threads, snapshot->count);
  for (size_t i = 0; i < snapshot->count; i++)
    process.threads.at[process.threads.count++] =
        describe_thread(&snapshot->threads[i], snapshot->is_sampled);
  return process;
}

/* A wait in progress is judged anew as it goes on, so a step can have less than nothing. */
static run_steps describe_steps(const struct history *history, enum diagnosis cause) {
  run_steps steps = {0};
  LIST_MAKE(steps, history->count);
  for (; steps.count < history->count; steps.count++)
    steps.at[steps.count] = round(fmax(history->steps[steps.count].seconds[cause], 0) * 1e6) / 1e6;
  return steps;
}

static double missed(const struct roster *roster, enum miss what) {
  return (double)gil_least(roster->missed[what], MOST_COUNT);
}

json_t *summary_to_json(const struct summary *summary) {
  const struct roster *roster = summary->roster;
  const struct history *history = &roster->history;
  bool is_run = summary->policy != NULL;
  const char *policy = is_run                            ? summary->policy
                       : roster->entries->snapshot.lends ? "lend"
                                                         : "cpython";
  struct run_result result = {
      .format_version = FORMAT_VERSION,
      .io_share =
          strcmp(policy, "lend") == 0 ? or_none((double)summary->io_share / SHARE_WHOLE) : NAN,
      .stall_s = to_seconds(roster->least_stall),
      .exit_status =
          is_run && WIFEXITED(summary->status) ? (double)WEXITSTATUS(summary->status) : NAN,
      .signal = is_run && WIFSIGNALED(summary->status) ? (double)WTERMSIG(summary->status) : NAN,
      .convoy_version = must_copy(PACKAGE_VERSION),
      .source = must_copy(summary->source),
      .policy = must_copy(policy),
      .verdict = must_copy(diagnosis_name(summary->whole.verdict)),
      .reason = must_copy(summary->whole.reason),
      .where = roster->has_stacks,
      .missed = {missed(roster, MISSED_PROCESSES), missed(roster, MISSED_THREADS),
                 missed(roster, MISSED_LOCKS), missed(roster, MISSED_SAMPLES),
                 missed(roster, MISSED_RINGS)},
      .history = {strcmp(summary->source, "watch") != 0 ? to_seconds(history_step(history)) : NAN,
                  describe_steps(history, DIAGNOSIS_CONTENTION),
                  describe_steps(history, DIAGNOSIS_CONVOY),
                  describe_steps(history, DIAGNOSIS_LONG_HOLDS)}};
  for (char **word = summary->command; *word; word++) {
    result.command.at = must_resize(result.command.at, result.command.count + 1, sizeof *word);
    result.command.at[result.command.count++] = must_copy(*word);
  }
  LIST_MAKE(result.processes, roster->count);
  for (size_t i = 0; i < roster->count; i++)
    result.processes.at[result.processes.count++] = describe_process(roster, &roster->entries[i]);
  periods_describe(&roster->periods, &result);
  if (roster->has_stacks)
    describe_blame(&result, roster);
  json_t *document = record_write(run_result_members, &result, json_object());
  record_free(run_result_members, &result);
  return document;
}
