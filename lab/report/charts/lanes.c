#include "lab/report/charts/lanes.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_TIME_US 1e15

static bool read_span(const json_t *event, struct span *span) {
  static const struct {
    const char *name;
    enum span_kind kind;
  } kinds[] = {{"io", SPAN_RELEASED},
               {"released", SPAN_RELEASED},
               {"waiting", SPAN_WAITING},
               {"holding", SPAN_HOLDING},
               {"drop request", SPAN_REQUEST}};
  span->start = field_number(event, "ts");
  span->end = span->start + fmax(field_number(event, "dur"), 0);
  for (size_t i = 0; i < COUNT_OF(kinds); i++) {
    span->kind = kinds[i].kind;
    if (strcmp(field_text(event, "name"), kinds[i].name) == 0)
      return span->start >= 0 && span->end < MAX_TIME_US;
  }
  return false;
}

static struct lane read_lane(const char *id, const json_t *events) {
  struct lane lane = {.name = text_of("thread %s", id)};
  lane.spans = must_allocate(json_array_size(events), sizeof *lane.spans);
  lane.pid = field_number(json_array_get(events, 0), "pid");
  lane.tid = field_number(json_array_get(events, 0), "tid");
  size_t i;
  const json_t *event;
  json_array_foreach(events, i, event) {
    if (strcmp(field_text(event, "name"), "thread_name") == 0) {
      lane.name = text_of("%s", field_text(event, "args.name"));
      lane.lost_events = field_number(event, "args.dropped_events") > 0;
    } else if (read_span(event, &lane.spans[lane.count])) {
      lane.count++;
    }
  }
  return lane;
}

struct lanes lanes_read(const json_t *trace) {
  json_t *by_thread = json_object();
  size_t i;
  json_t *item;
  json_array_foreach(field_at(trace, "traceEvents"), i, item) {
    struct text id = text_of("%.0f", field_number(item, "tid"));
    if (!json_object_get(by_thread, id.s))
      json_object_set_new(by_thread, id.s, json_array());
    json_array_append(json_object_get(by_thread, id.s), item);
  }

  struct lanes lanes = {must_allocate(json_object_size(by_thread), sizeof *lanes.items), 0};
  lanes.are_a_programs = field_at(trace, "otherData.lead_tid") != NULL;
  const char *id;
  json_object_foreach(by_thread, id, item) {
    struct lane lane = read_lane(id, item);
    if (lane.count > 0)
      lanes.items[lanes.count++] = lane;
    else
      free(lane.spans);
  }
  json_decref(by_thread);
  return lanes;
}

void lanes_free(struct lanes *lanes) {
  for (size_t i = 0; i < lanes->count; i++)
    free(lanes->items[i].spans);
  free(lanes->items);
}
