/* Tracks as a file in the Chrome trace format, which Perfetto opens. */
#ifndef COUNTERS_TRACE_H
#define COUNTERS_TRACE_H

#include "common/json.h"
#include "counters/track.h"

struct trace {
  const struct track *tracks; /* those of a process together */
  size_t count;
  int64_t origin;   /* the time that counts as zero */
  uint64_t dropped; /* events of threads that have no track */
  json_t *about;    /* becomes "otherData", and gets "dropped_events" */
};

/* The tracks must stand still meanwhile. */
void trace_write(FILE *stream, const struct trace *trace);
int trace_write_file(const char *path, const struct trace *trace, struct error *error);

#endif
