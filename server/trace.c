/* The Chrome trace format: a complete event ("X") for each state, an instant ("i") for each drop
 * request, and metadata ("M") for the names. Written by hand: it is large, and none of its strings
 * comes from outside. */
#include "server/trace.h"

#include "common/outfile.h"
#include "server/worker.h"

#include <inttypes.h>
#include <stdlib.h>

/* About 30 MB: quick enough to write at exit, and small enough for `convoy report`. */
#define MAX_FILE_EVENTS 400000

struct writer {
  FILE *stream;
  const struct server *server;
  convoy_gil_event_t *events;
  size_t quota; /* of events a thread */
  uint64_t dropped;
};

/* Microseconds, without the cost of printing a double. */
#define MICROS "%" PRIu64 ".%03u"
#define AS_MICROS(ns) (ns) / 1000, (unsigned)((ns) % 1000)

static void write_worker(struct writer *writer, const struct worker *worker) {
  const char *names[] = {[CONVOY_GIL_RELEASED] = worker->role == ROLE_IO ? "io" : "released",
                         [CONVOY_GIL_WAITING] = "waiting",
                         [CONVOY_GIL_HOLDING] = "holding"};
  uint64_t dropped;
  size_t count = convoy_gil_trace(worker->thread, writer->events, writer->quota, &dropped);
  writer->dropped += dropped;
  fprintf(writer->stream,
          ",\n{\"ph\":\"M\",\"name\":\"thread_name\",\"pid\":1,\"tid\":%u,"
          "\"args\":{\"name\":\"%s\",\"dropped_events\":%" PRIu64 "}}",
          worker->serial, worker->name, dropped);

  for (size_t i = 0; i < count; i++) {
    const convoy_gil_event_t *event = &writer->events[i];
    uint64_t start = event->time_ns - (uint64_t)writer->server->started_at;
    size_t next = i + 1;
    while (next < count && writer->events[next].kind == CONVOY_GIL_DROP_REQUEST &&
           event->kind != CONVOY_GIL_DROP_REQUEST)
      next++;
    if (event->kind == CONVOY_GIL_DROP_REQUEST)
      fprintf(writer->stream,
              ",\n{\"ph\":\"i\",\"name\":\"drop request\",\"pid\":1,\"tid\":%u,\"ts\":" MICROS "}",
              worker->serial, AS_MICROS(start));
    else if (next < count)
      fprintf(writer->stream,
              ",\n{\"ph\":\"X\",\"name\":\"%s\",\"pid\":1,\"tid\":%u,\"ts\":" MICROS
              ",\"dur\":" MICROS "}",
              names[event->kind], worker->serial, AS_MICROS(start),
              AS_MICROS(writer->events[next].time_ns - event->time_ns));
  }
}

static uint64_t events_within(const struct worker_list *list, size_t quota) {
  uint64_t total = 0;
  const struct worker *worker;
  TAILQ_FOREACH(worker, list, link)
    total += (uint64_t)min64((int64_t)worker_event_count(worker), (int64_t)quota);
  return total;
}

static void write_list(struct writer *writer, const struct worker_list *list) {
  const struct worker *worker;
  TAILQ_FOREACH(worker, list, link) {
    if (worker->thread)
      write_worker(writer, worker);
  }
}

static void write_trace(struct writer *writer) {
  const struct server *server = writer->server;
  const struct settings *settings = &server->settings;
  while (events_within(&server->traced, writer->quota) +
             events_within(&server->workers, writer->quota) >
         MAX_FILE_EVENTS)
    writer->quota = writer->quota * 3 / 4;

  fputs("{\"traceEvents\":[\n{\"ph\":\"M\",\"name\":\"process_name\",\"pid\":1,"
        "\"args\":{\"name\":\"convoy-server\"}}",
        writer->stream);
  write_list(writer, &server->traced);
  write_list(writer, &server->workers);
  fprintf(writer->stream,
          "\n],\"displayTimeUnit\":\"ns\",\"format_version\":%d,\"otherData\":{\"policy\":\"%s\","
          "\"interval_us\":" MICROS ",\"spinner_mode\":\"%s\",\"dropped_events\":%" PRIu64 "}}\n",
          FORMAT_VERSION, convoy_gil_policy_name((size_t)settings->policy),
          AS_MICROS((uint64_t)settings->interval),
          spinner_mode_name((size_t)settings->spinner_mode),
          writer->dropped + server->untraced_events);
}

int trace_save(struct server *server, const char *path, struct error *error) {
  struct writer writer = {.server = server, .quota = (size_t)server->trace_events};
  writer.events = malloc(writer.quota * sizeof *writer.events);
  if (!writer.events)
    return fail_with(error, "cannot write %s: out of memory", path);
  struct outfile file;
  int status = outfile_open(&file, path, error);
  if (status == 0) {
    writer.stream = file.stream;
    pthread_mutex_lock(&server->mutex);
    write_trace(&writer);
    pthread_mutex_unlock(&server->mutex);
    status = outfile_commit(&file, error);
  }
  free(writer.events);
  return status;
}
