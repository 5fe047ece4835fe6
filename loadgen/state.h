/* What a load has outstanding, and what has gone wrong. */
#ifndef LOADGEN_STATE_H
#define LOADGEN_STATE_H

#include "common/error.h"

#include <stdint.h>

enum load_fault {
  FAULT_WRONG_BYTE,
  FAULT_CLOSED,
  FAULT_RESET,
  FAULT_STATUS,
  FAULT_BAD_REPLY,
  FAULT_COUNT
};

/* How things stand at a harvest. */
struct load_state {
  int64_t open;       /* connections */
  int64_t served;     /* of them, those that have had a reply */
  int64_t unanswered; /* requests sent or due, and not yet answered */
  int64_t longest_wait;
  int64_t faults[FAULT_COUNT]; /* since the start; each but a status ends its connection */
  int64_t errors;              /* their sum */
  struct error first_error;
  int status;     /* of the latest HTTP reply, or 0 */
  int64_t resent; /* since the start: requests on which the server closed without a word */
};

#endif
