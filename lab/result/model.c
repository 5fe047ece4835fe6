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
  double interval_us = json_number_at(cell, "interval_us");
  return strcmp(json_text_at(cell, "policy"), "cpython") == 0 &&
         strcmp(json_text_at(cell, "spinner_mode"), "thread") == 0 &&
         json_number_at(cell, "spinners") > 0 && json_number_at(cell, "connections") == 1 &&
         !(json_number_at(cell, "chatty_spinners") > 0) &&
         !json_is_true(json_at(cell, "no_force_switch")) &&
         !(json_number_at(cell, "spinner_hold_us") > PROMPT_ANSWER * interval_us) &&
         !(json_number_at(cell, "request_work_us") > interval_us) &&
         /* A spinner on the echo thread's CPU is seldom running when the lock is free. */
         !cell_has_placement(cell, PLACEMENT_ALL_ONE_CPU) &&
         !cell_has_placement(cell, PLACEMENT_SERVER_ONE_CPU);
}

/* The races can go the other way in any placement. A server that counts no waits shows it in a
 * median request that is shorter than those waits would be. */
static bool races_fit(const json_t *cell, double acquisitions) {
  double waits = json_number_at(cell, "waits_per_request");
  if (isnan(waits))
    waits = json_number_at(cell, "latency_us.p50") /
            (json_number_at(cell, "interval_us") * json_number_at(cell, "spinners"));
  return !(waits < MOST_WAIT * acquisitions) && !cell_has_flag(cell, CELL_THROTTLED) &&
         !(json_number_at(cell, "spinners") > 1 &&
           json_number_at(cell, "io_asker_won_share") > ASKER_MOSTLY_WINS);
}

double model_rps(const json_t *cell, double baseline) {
  double acquisitions = json_number_at(cell, "socket_timeout_us") > 0 ? 4 : 2;
  acquisitions += json_number_at(cell, "request_releases");
  if (!settings_fit(cell) || !races_fit(cell, acquisitions))
    return NAN;
  double own_us = baseline > 0 ? 1e6 / baseline : fmax(json_number_at(cell, "request_work_us"), 0);
  double wait_us = json_number_at(cell, "interval_us") + json_number_at(cell, "slack_us");
  return 1e6 / (own_us + acquisitions * json_number_at(cell, "spinners") * wait_us);
}
