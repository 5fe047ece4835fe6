/* The result of `convoy run`, as a document and as a trace. */
#ifndef LAB_CMD_RUN_SUMMARY_H
#define LAB_CMD_RUN_SUMMARY_H

#include "lab/diagnose/process_list.h"

struct summary {
  const struct process_list *list; /* closed */
  const struct probe_request *request;
  char **command;
  bool is_foreign; /* so it ran without the probe */
  int status;      /* as from wait */
};

json_t *summary_to_json(const struct summary *summary);
void summary_write_trace(const struct summary *summary, FILE *stream);

#endif
