/* One thread's lock events, wherever they are kept. */
#ifndef COUNTERS_TRACK_H
#define COUNTERS_TRACK_H

#include <convoy/gil.h>
#include <stddef.h>

struct track {
  const char *name;
  const char *role;
  const char *process; /* its name */
  int64_t pid, tid;
  size_t capacity; /* the most events that it can give */
  /* As convoy_gil_trace, on `source`. */
  size_t (*read)(const void *source, convoy_gil_event_t *events, size_t max, uint64_t *dropped);
  const void *source;
};

#endif
