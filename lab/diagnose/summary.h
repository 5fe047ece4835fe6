/* The result of `convoy run`, as a document and as a trace. `convoy top` and the module write the
 * same document. */
#ifndef LAB_DIAGNOSE_SUMMARY_H
#define LAB_DIAGNOSE_SUMMARY_H

#include "lab/diagnose/process_list.h"

struct summary {
  const char *source;                     /* "run", "top" or "watch" */
  const struct judged_process *processes; /* ranked */
  size_t count;
  struct judgement whole;
  uint64_t missed[MISS_COUNT];
  const struct history *history; /* or NULL */
  const struct probe_request *request;
  char **command;

  /* Only for a run. */
  const struct process_list *list; /* closed */
  int status;                      /* as from wait */
};

json_t *summary_to_json(const struct summary *summary);

/* For a run. */
void summary_write_trace(const struct summary *summary, FILE *stream);

#endif
