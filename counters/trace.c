/* A complete event ("X") for each state, an instant ("i") for each drop request, and metadata
 * ("M") for the names. The events are written by hand, since there are many. */
#include "counters/trace.h"

#include "common/outfile.h"
#include "common/program.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* About 30 MB: quick enough to write at exit, and small enough for `convoy report`. */
#define MAX_FILE_EVENTS 400000

/* Microseconds, without the cost of printing a double. */
#define MICROS "%" PRIu64 ".%03u"
#define AS_MICROS(ns) (ns) / 1000, (unsigned)((ns) % 1000)
#define PLACE "\"pid\":%" PRId64 ",\"tid\":%" PRId64

struct writer {
  FILE *stream;
  const struct trace *trace;
  convoy_gil_event_t *events;
  size_t quota; /* of events a thread */
  const char *separator;
};

/* Takes over `value`. */
static void write_json(struct writer *writer, json_t *value) {
  fputs(writer->separator, writer->stream);
  json_dumpf(value, writer->stream, JSON_COMPACT | DUMP_DIGITS);
  json_decref(value);
  writer->separator = ",\n";
}

static void name_process(struct writer *writer, int64_t pid, const char *name) {
  write_json(writer, json_pack("{ss ss sI s{so}}", "ph", "M", "name", "process_name", "pid",
                               (json_int_t)pid, "args", "name", text_to_json(name)));
}

static void write_events(struct writer *writer, const struct track *track, size_t count) {
  const char *names[] = {[CONVOY_GIL_RELEASED] = strcmp(track->role, "io") == 0 ? "io" : "released",
                         [CONVOY_GIL_WAITING] = "waiting",
                         [CONVOY_GIL_HOLDING] = "holding"};
  const convoy_gil_event_t *events = writer->events;
  for (size_t i = 0; i < count; i++) {
    bool is_request = events[i].kind == CONVOY_GIL_DROP_REQUEST;
    uint64_t start = events[i].time_ns - (uint64_t)writer->trace->origin;
    size_t next = i + 1;
    while (!is_request && next < count && events[next].kind == CONVOY_GIL_DROP_REQUEST)
      next++;
    if (is_request)
      fprintf(writer->stream,
              ",\n{\"ph\":\"i\",\"name\":\"drop request\"," PLACE ",\"ts\":" MICROS "}", track->pid,
              track->tid, AS_MICROS(start));
    else if (next < count)
      fprintf(writer->stream,
              ",\n{\"ph\":\"X\",\"name\":\"%s\"," PLACE ",\"ts\":" MICROS ",\"dur\":" MICROS "}",
              names[events[i].kind], track->pid, track->tid, AS_MICROS(start),
              AS_MICROS(events[next].time_ns - events[i].time_ns));
  }
}

/* Returns the number of its events that were left out. */
static uint64_t write_track(struct writer *writer, const struct track *track) {
  uint64_t dropped;
  size_t count = track->read(track->source, writer->events, writer->quota, &dropped);
  write_json(writer,
             json_pack("{ss ss sI sI s{so sI}}", "ph", "M", "name", "thread_name", "pid",
                       (json_int_t)track->pid, "tid", (json_int_t)track->tid, "args", "name",
                       text_to_json(track->name), "dropped_events", (json_int_t)dropped));
  write_events(writer, track, count);
  return dropped;
}

static uint64_t events_within(const struct trace *trace, size_t quota) {
  uint64_t total = 0;
  for (const struct track *track = trace->tracks; track < trace->tracks + trace->count; track++) {
    uint64_t recorded;
    track->read(track->source, NULL, 0, &recorded);
    total += recorded < quota ? recorded : quota;
  }
  return total;
}

static size_t choose_quota(const struct trace *trace) {
  size_t quota = 0;
  for (size_t i = 0; i < trace->count; i++)
    quota = trace->tracks[i].capacity > quota ? trace->tracks[i].capacity : quota;
  while (events_within(trace, quota) > MAX_FILE_EVENTS)
    quota = quota * 3 / 4;
  return quota;
}

void trace_write(FILE *stream, const struct trace *trace) {
  struct writer writer = {stream, trace, .quota = choose_quota(trace), .separator = "\n"};
  writer.events = must_allocate(writer.quota, sizeof *writer.events);
  uint64_t dropped = trace->dropped;
  fputs("{\"traceEvents\":[", stream);
  for (size_t i = 0; i < trace->count; i++) {
    const struct track *track = &trace->tracks[i];
    if (i == 0 || track->pid != track[-1].pid)
      name_process(&writer, track->pid, track->process);
    dropped += write_track(&writer, track);
  }
  fprintf(stream, "\n],\"displayTimeUnit\":\"ns\",\"format_version\":%d,", FORMAT_VERSION);
  field_put_count(trace->about, "dropped_events", (int64_t)dropped);
  writer.separator = "\"otherData\":";
  write_json(&writer, json_incref(trace->about));
  fputs("}\n", stream);
  free(writer.events);
}

int trace_write_file(const char *path, const struct trace *trace, struct error *error) {
  struct outfile file;
  if (outfile_open(&file, path, error) < 0)
    return -1;
  trace_write(file.stream, trace);
  return outfile_commit(&file, error);
}
