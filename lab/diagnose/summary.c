#include "lab/diagnose/summary.h"

#include "common/program.h"
#include "common/units.h"
#include "counters/trace.h"
#include "lab/diagnose/blame_json.h"
#include "lab/diagnose/events.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#define LISTED_SITES 3 /* for a thread's waits, and for its holds */

static void put_seconds(json_t *object, const char *key, uint64_t ns) {
  field_put_number(object, key, (double)ns / SECOND);
}

static json_t *line_to_json(const struct code_line *line) {
  if (line->file[0] == '\0')
    return json_null();
  return json_pack("{so sI so}", "file", text_to_json(line->file), "line", (json_int_t)line->line,
                   "function", text_to_json(line->function));
}

static uint64_t time_at(const struct board_visit *visit, bool holds) {
  return holds ? visit->hold_ns : visit->wait_ns;
}

static int by_time(const void *a, const void *b, void *holds) {
  uint64_t first = time_at(a, *(bool *)holds);
  uint64_t second = time_at(b, *(bool *)holds);
  return (first < second) - (first > second);
}

static json_t *list_sites(const struct board_map *map, const struct thread_snapshot *thread,
                          bool holds) {
  struct board_visit visits[BOARD_VISITS];
  memcpy(visits, thread->visits, sizeof visits);
  qsort_r(visits, BOARD_VISITS, sizeof *visits, by_time, &holds);
  double total = 0;
  for (size_t i = 0; i < BOARD_VISITS; i++)
    total += (double)time_at(&visits[i], holds);

  json_t *sites = json_array();
  for (size_t i = 0; i < LISTED_SITES && time_at(&visits[i], holds) > 0; i++) {
    struct code_line at;
    struct code_line from;
    if (!snapshot_read_site(map, visits[i].site, &at, &from))
      continue;
    json_t *site = line_to_json(&at);
    field_put_number(site, "share", round((double)time_at(&visits[i], holds) / total * 1e4) / 1e4);
    if (holds) {
      put_seconds(site, "longest_hold_s",
                  gil_least(visits[i].longest_hold_ns, thread->longest_hold_ns));
      json_object_set_new(site, "interrupted",
                          json_boolean(visits[i].interrupted_ns > visits[i].hold_ns / 2));
    }
    json_object_set_new(site, "called_from", line_to_json(&from));
    json_array_append_new(sites, site);
  }
  return sites;
}

static json_t *thread_to_json(const struct summary *summary, const struct thread_snapshot *thread) {
  const convoy_gil_counters_t *lock = &thread->tally.lock;
  json_t *entry = json_object();
  field_put_text(entry, "name", thread->name);
  field_put_number(entry, "tid", thread->folded > 0 ? NAN : (double)thread->tid);
  field_put_count(entry, "folded", (int64_t)thread->folded);
  field_put_text(entry, "role", thread->computes ? "spinner" : "io");
  put_seconds(entry, "elapsed_s", thread->life_ns);
  tally_put_lock(entry, &thread->tally);
  put_seconds(entry, "longest_hold_s", thread->longest_hold_ns);
  put_seconds(entry, "released_s", thread->life_ns - lock->hold_ns - lock->wait_ns);
  field_put_count(entry, "convoy_waits", (int64_t)thread->convoy_waits);
  put_seconds(entry, "convoy_wait_s", thread->convoy_ns);
  put_seconds(entry, "repeat_wait_s", thread->repeat_ns);
  put_seconds(entry, "overdue_wait_s", thread->overdue_ns);
  put_seconds(entry, "unheard_wait_s", thread->unheard_ns);
  field_put_count(entry, "hand_overs", (int64_t)thread->hand_overs);
  put_seconds(entry, "hand_over_wait_s", thread->hand_over_ns);
  put_seconds(entry, "unanswered_s", thread->unanswered_ns);
  if (summary->request->where) {
    put_seconds(entry, "caused_wait_s", thread->caused_ns);
    json_object_set_new(entry, "waits_at", list_sites(summary->list->map, thread, false));
    json_object_set_new(entry, "holds_at", list_sites(summary->list->map, thread, true));
  }
  return entry;
}

static void blank_unsampled(json_t *thread) {
  static const char *const fields[] = {"acquisitions",  "longest_wait_s",    "forced_drops",
                                       "drop_requests", "drop_requests_won", "failed_wakeups",
                                       "unheard_wait_s"};
  for (size_t i = 0; i < COUNT_OF(fields); i++)
    field_put_number(thread, fields[i], NAN);
}

static json_t *process_to_json(const struct summary *summary, const struct judged_process *entry) {
  const struct snapshot *snapshot = &entry->snapshot;
  json_t *process = json_object();
  field_put_number(process, "pid", snapshot->folded > 0 ? NAN : (double)snapshot->pid);
  field_put_count(process, "folded", (int64_t)snapshot->folded);
  field_put_text(process, "python", snapshot->python);
  field_put_text(process, "command", snapshot->command);
  field_put_text(process, "verdict", diagnosis_name(entry->judgement.verdict));
  field_put_text(process, "reason", entry->judgement.reason);
  field_put_text(process, "lost_to", entry->judgement.lost_to);
  json_object_set_new(process, "free_threaded",
                      json_boolean(snapshot->threading != THREADING_USUAL));
  field_put_text(process, "lend",
                 snapshot->policy_changes > 0 ? "partly"
                 : snapshot->lends            ? "on"
                                              : "off");
  json_object_set_new(process, "sampled", json_boolean(snapshot->is_sampled));
  field_put_text(process, "sampled_because", entry->sampled_because);
  field_put_number(process, "lost_s", entry->judgement.lost_s);
  put_seconds(process, "elapsed_s", snapshot->life_ns);
  field_put_number(process, "interval_us",
                   snapshot->interval > 0 ? (double)snapshot->interval / US : NAN);
  field_put_count(process, "gils", (int64_t)snapshot->locks);
  json_object_set_new(process, "still_running", json_boolean(entry->still_running));
  json_t *threads = json_array();
  for (size_t i = 0; i < snapshot->count; i++) {
    json_t *thread = thread_to_json(summary, &snapshot->threads[i]);
    if (snapshot->is_sampled)
      blank_unsampled(thread);
    json_array_append_new(threads, thread);
  }
  json_object_set_new(process, "threads", threads);
  return process;
}

static json_t *misses_to_json(const uint64_t counts[MISS_COUNT]) {
  static const char *const names[MISS_COUNT] = {"processes", "threads", "gils", "samples",
                                                "traces"};
  json_t *missed = json_object();
  for (size_t i = 0; i < MISS_COUNT; i++)
    field_put_count(missed, names[i], (int64_t)gil_least(counts[i], INT64_MAX));
  return missed;
}

/* A wait in progress is judged anew as it goes on, so a step can have less than nothing. */
static json_t *history_to_json(const struct history *history) {
  static const char *const names[CAUSE_COUNT] = {[DIAGNOSIS_LONG_HOLDS] = "overdue_wait_s",
                                                 [DIAGNOSIS_CONVOY] = "convoy_wait_s",
                                                 [DIAGNOSIS_CONTENTION] = "wait_s"};
  json_t *json = json_pack("{sf}", "step_s", to_seconds(history_step(history)));
  for (int cause = CAUSE_COUNT; cause-- > 0;) {
    json_t *steps = json_array();
    for (size_t i = 0; i < history->count; i++)
      json_array_append_new(
          steps, number_to_json(round(fmax(history->steps[i].seconds[cause], 0) * 1e6) / 1e6));
    json_object_set_new(json, names[cause], steps);
  }
  return json;
}

static void put_ending(json_t *document, const struct summary *summary) {
  int status = summary->status;
  bool has_exited = summary->list && WIFEXITED(status);
  bool was_killed = summary->list && WIFSIGNALED(status);
  field_put_number(document, "exit_status", has_exited ? (double)WEXITSTATUS(status) : NAN);
  field_put_number(document, "signal", was_killed ? (double)WTERMSIG(status) : NAN);
}

json_t *summary_to_json(const struct summary *summary) {
  const struct probe_request *request = summary->request;
  json_t *document = json_pack("{si ss ss s[] ss sb}", "format_version", FORMAT_VERSION,
                               "convoy_version", PACKAGE_VERSION, "source", summary->source,
                               "command", "policy", request->policy, "where", request->where);
  for (char **word = summary->command; *word; word++)
    json_array_append_new(field_at(document, "command"), text_to_json(*word));
  bool has_share = strcmp(request->policy, "lend") == 0 && request->io_share > 0;
  field_put_number(document, "io_share", has_share ? (double)request->io_share / SHARE_WHOLE : NAN);
  put_ending(document, summary);
  field_put_text(document, "verdict", diagnosis_name(summary->whole.verdict));
  field_put_text(document, "reason", summary->whole.reason);
  json_object_set_new(document, "missed", misses_to_json(summary->missed));
  json_t *processes = json_array();
  for (size_t i = 0; i < summary->count; i++)
    json_array_append_new(processes, process_to_json(summary, &summary->processes[i]));
  json_object_set_new(document, "processes", processes);
  if (summary->history)
    json_object_set_new(document, "history", history_to_json(summary->history));
  if (request->where)
    blame_to_json(summary->list, document);
  return document;
}

static int by_use_of_the_lock(const void *a, const void *b) {
  const struct thread_snapshot *first = ((const struct track *)a)->source;
  const struct thread_snapshot *second = ((const struct track *)b)->source;
  uint64_t one = first->tally.lock.hold_ns + first->tally.lock.wait_ns;
  uint64_t other = second->tally.lock.hold_ns + second->tally.lock.wait_ns;
  return (one < other) - (one > other);
}

/* Tells the timeline whose waits to show, a sufferer's if there is one, and how long they are. */
static void put_lead(json_t *about, const struct judged_process *entry) {
  const struct snapshot *snapshot = &entry->snapshot;
  field_put_count(about, "lead_tid", 0);
  double most = -1;
  for (size_t i = 0; i < snapshot->count; i++) {
    const struct thread_snapshot *thread = &snapshot->threads[i];
    double loss = (double)(thread->convoy_ns + thread->overdue_ns) +
                  (double)thread->tally.lock.wait_ns / 1000;
    if (thread->event_count > 0 && loss > most) {
      field_put_count(about, "lead_tid", thread->tid);
      if (entry->judgement.verdict == DIAGNOSIS_LONG_HOLDS)
        field_put_number(about, "lead_wait_us", (double)thread->tally.lock.longest_wait_ns / US);
      most = loss;
    }
  }
}

void summary_write_trace(const struct summary *summary, FILE *stream) {
  const struct process_list *list = summary->list;
  struct track *tracks = NULL;
  struct trace trace = {.origin = list->map->opened_at, .about = json_object()};
  for (const struct judged_process *entry = list->entries; entry < list->entries + list->count;
       entry++) {
    const struct snapshot *snapshot = &entry->snapshot;
    size_t first = trace.count;
    tracks = must_resize(tracks, first + snapshot->count, sizeof *tracks);
    for (size_t i = 0; i < snapshot->count; i++)
      if (snapshot->threads[i].event_count > 0)
        tracks[trace.count++] = snapshot_track(snapshot, &snapshot->threads[i]);
    qsort(tracks + first, trace.count - first, sizeof *tracks, by_use_of_the_lock);
  }
  const struct snapshot *first = &list->entries->snapshot;
  trace.tracks = tracks;
  field_put_text(trace.about, "policy", summary->request->policy);
  field_put_number(trace.about, "interval_us",
                   first->interval > 0 ? (double)first->interval / US : NAN);
  put_lead(trace.about, list->entries);
  trace_write(stream, &trace);
  json_decref(trace.about);
  free(tracks);
}
