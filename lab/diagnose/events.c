#include "lab/diagnose/events.h"

#include "common/program.h"
#include "counters/trace.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void snapshot_keep_events(struct snapshot *snapshot, size_t *budget) {
  for (size_t i = 0; i < snapshot->count; i++) {
    struct thread_snapshot *thread = &snapshot->threads[i];
    uint64_t recorded;
    gil_ring_read(thread->ring, NULL, 0, &recorded);
    size_t room = (size_t)gil_least(gil_least(recorded, thread->ring.mask), *budget);
    thread->events = must_allocate(room, sizeof *thread->events);
    thread->event_count =
        gil_ring_read(thread->ring, thread->events, room, &thread->dropped_events);
    thread->dropped_events = gil_least(thread->dropped_events, MOST_COUNT);
    thread->ring = (struct gil_ring){0};
    *budget -= thread->event_count;
  }
}

static size_t read_events(const void *source, convoy_gil_event_t *events, size_t max,
                          uint64_t *dropped) {
  const struct thread_snapshot *thread = source;
  if (thread->ring.words)
    return gil_ring_read(thread->ring, events, max, dropped);
  size_t count = (size_t)gil_least(max, thread->event_count);
  *dropped = thread->dropped_events + thread->event_count - count;
  if (count > 0)
    memcpy(events, thread->events + thread->event_count - count, count * sizeof *events);
  return count;
}

struct track snapshot_track(const struct snapshot *snapshot, const struct thread_snapshot *thread) {
  return (struct track){.name = thread->name,
                        .role = "thread",
                        .process = snapshot->command,
                        .pid = snapshot->pid,
                        .tid = thread->tid,
                        .capacity = BOARD_RING_SLOTS - 1,
                        .read = read_events,
                        .source = thread};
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

void events_write_trace(const struct roster *roster, const char *policy, FILE *stream) {
  struct track *tracks = NULL;
  struct trace trace = {.origin = roster->began, .about = json_object()};
  for (const struct judged_process *entry = roster->entries;
       entry < roster->entries + roster->count; entry++) {
    const struct snapshot *snapshot = &entry->snapshot;
    size_t first = trace.count;
    tracks = must_resize(tracks, first + snapshot->count, sizeof *tracks);
    for (size_t i = 0; i < snapshot->count; i++)
      if (snapshot->threads[i].event_count > 0)
        tracks[trace.count++] = snapshot_track(snapshot, &snapshot->threads[i]);
    qsort(tracks + first, trace.count - first, sizeof *tracks, by_use_of_the_lock);
  }
  const struct snapshot *first = &roster->entries->snapshot;
  trace.tracks = tracks;
  field_put_text(trace.about, "policy", policy);
  field_put_number(trace.about, "interval_us",
                   first->interval > 0 ? (double)first->interval / US : NAN);
  put_lead(trace.about, roster->entries);
  trace_write(stream, &trace);
  json_decref(trace.about);
  free(tracks);
}
