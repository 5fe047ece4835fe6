/* A trace, read back into a lane of spans for each thread. Times are in microseconds. */
#ifndef LAB_REPORT_CHARTS_LANES_H
#define LAB_REPORT_CHARTS_LANES_H

#include "common/json.h"

enum span_kind { SPAN_RELEASED, SPAN_WAITING, SPAN_HOLDING, SPAN_REQUEST, SPAN_KINDS };

struct span {
  double start, end;
  enum span_kind kind;
};

struct lane {
  struct text name;
  double pid, tid;
  bool lost_events;
  struct span *spans;
  size_t count;
};

struct lanes {
  struct lane *items;
  size_t count;
  bool are_a_programs; /* and not the echo server's */
};

/* Skips events that are not ours, or make no sense. */
struct lanes lanes_read(const json_t *trace);
void lanes_free(struct lanes *lanes);

#endif
