/* The result of `convoy run`, `convoy top` and a watched block, from the processes that were seen.
 */
#ifndef LAB_DIAGNOSE_SUMMARY_H
#define LAB_DIAGNOSE_SUMMARY_H

#include "lab/diagnose/roster.h"

struct summary {
  const char *source;          /* "run", "top" or "watch" */
  const struct roster *roster; /* closed */
  struct judgement whole;
  char **command;

  /* Only for a run. */
  const char *policy;
  int64_t io_share;
  int status; /* as from wait */
};

json_t *summary_to_json(const struct summary *summary);

#endif
