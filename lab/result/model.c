/* Every acquisition of a request finds the lock taken, and waits one interval, and the timer's
 * slack, for each spinner. */
#include "lab/result/model.h"

#include <math.h>

/* A holder may take this share of an interval to answer, before that is a wait of its own. */
#define PROMPT_ANSWER 0.1
/* Of the acquisitions, at least this share has to have waited. */
#define MOST_WAIT 0.6
/* With several spinners each has its turn only if the asker does not jump the line. */
#define ASKER_MOSTLY_WINS 0.5

static bool settings_fit(const struct cell *cell) {
  const struct settings *settings = &cell->setup.settings;
  return cell_has_policy(cell, "cpython") && cell_knows(cell, "interval") &&
         settings->spinner_mode == MODE_THREAD && settings->spinners > 0 &&
         cell->setup.connections == 1 && !cell->beside && !cell_has_rate(cell) &&
         settings->chatty_spinners == 0 && !settings->no_force_switch &&
         (double)settings->spinner_hold <= PROMPT_ANSWER * (double)settings->interval &&
         settings->request_work <= settings->interval &&
         /* A spinner on the echo thread's CPU is seldom running when the lock is free. */
         !cell_has_placement(cell, PLACEMENT_ALL_ONE_CPU) &&
         !cell_has_placement(cell, PLACEMENT_SERVER_ONE_CPU);
}

/* The races can go the other way in any placement. A server that counts no waits shows it in a
 * median request that is shorter than those waits would be. */
static bool races_fit(const struct cell *cell, double acquisitions) {
  double spinners = (double)cell->setup.settings.spinners;
  double waits = cell->measures.waits_per_request;
  if (isnan(waits))
    waits = cell->measures.latency_us.p50 / (cell_interval_us(cell) * spinners);
  return !(waits < MOST_WAIT * acquisitions) && !cell_has_flag(cell, CELL_THROTTLED) &&
         !(spinners > 1 && cell->measures.io_asker_won_share > ASKER_MOSTLY_WINS);
}

double model_rps(const struct cell *cell, double baseline) {
  const struct settings *settings = &cell->setup.settings;
  double acquisitions =
      (double)((settings->socket_timeout > 0 ? 4 : 2) + settings->request_releases);
  if (!settings_fit(cell) || !races_fit(cell, acquisitions))
    return NAN;
  double own_us = baseline > 0 ? 1e6 / baseline : (double)settings->request_work / US;
  double wait_us = cell_interval_us(cell) + cell->measures.slack_us;
  return 1e6 / (own_us + acquisitions * (double)settings->spinners * wait_us);
}
