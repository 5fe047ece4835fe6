/* Every acquisition of a request finds the lock taken, and waits one interval, and the timer's
 * slack, for each spinner. */
#include "lab/result/model.h"

#include "lab/result/cells.h"

#include <math.h>
#include <string.h>

/* A holder may take this share of an interval to answer, before that is a wait of its own. */
#define PROMPT_ANSWER 0.1
/* Of the acquisitions, at least this share has to have waited. */
#define MOST_WAIT 0.6
/* With several spinners each has its turn only if the asker does not jump the line. */
#define ASKER_MOSTLY_WINS 0.5

static bool settings_fit(const json_t *cell) {
  double interval_us = field_number(cell, "interval_us");
  return strcmp(field_text(cell, "policy"), "cpython") == 0 &&
         strcmp(field_text(cell, "spinner_mode"), "thread") == 0 &&
         field_number(cell, "spinners") > 0 && field_number(cell, "connections") == 1 &&
         !(field_number(cell, "chatty_spinners") > 0) &&
         !json_is_true(field_at(cell, "no_force_switch")) &&
         !(field_number(cell, "spinner_hold_us") > PROMPT_ANSWER * interval_us) &&
         !(field_number(cell, "request_work_us") > interval_us) &&
         /* A spinner on the echo thread's CPU is seldom running when the lock is free. */
         !cell_has_placement(cell, PLACEMENT_ALL_ONE_CPU) &&
         !cell_has_placement(cell, PLACEMENT_SERVER_ONE_CPU);
}

/* The races can go the other way in any placement. A server that counts no waits shows it in a
 * median request that is shorter than those waits would be. */
static bool races_fit(const json_t *cell, double acquisitions) {
  double waits = field_number(cell, "waits_per_request");
  if (isnan(waits))
    waits = field_number(cell, "latency_us.p50") /
            (field_number(cell, "interval_us") * field_number(cell, "spinners"));
  return !(waits < MOST_WAIT * acquisitions) && !cell_has_flag(cell, CELL_THROTTLED) &&
         !(field_number(cell, "spinners") > 1 &&
           field_number(cell, "io_asker_won_share") > ASKER_MOSTLY_WINS);
}

double model_rps(const json_t *cell, double baseline) {
  double acquisitions = field_number(cell, "socket_timeout_us") > 0 ? 4 : 2;
  acquisitions += field_number(cell, "request_releases");
  if (!settings_fit(cell) || !races_fit(cell, acquisitions))
    return NAN;
  double own_us = baseline > 0 ? 1e6 / baseline : fmax(field_number(cell, "request_work_us"), 0);
  double wait_us = field_number(cell, "interval_us") + field_number(cell, "slack_us");
  return 1e6 / (own_us + acquisitions * field_number(cell, "spinners") * wait_us);
}
