#include "lab/diagnose/events.h"

#include "common/program.h"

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
