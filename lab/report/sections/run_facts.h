/* Readings of the result of `convoy run` that several parts of its report need. */
#ifndef LAB_REPORT_SECTIONS_RUN_FACTS_H
#define LAB_REPORT_SECTIONS_RUN_FACTS_H

#include "common/json.h"

bool run_had_lend(const json_t *run);
/* Whether it is of a whole command, and not of a while in a process that was running anyway. */
bool run_is_whole(const json_t *run);

/* How the reader can switch lend on. */
const char *run_way_to_lend(const json_t *run);

bool run_is_sampled(const json_t *process);
bool run_is_free_threaded(const json_t *process);
bool run_gil_stayed_off(const json_t *process);
bool run_lost_to_hand_overs(const json_t *process);

/* False without --where, and in a file of a release that knew only each thread's lines. */
bool run_has_blame(const json_t *process);

/* Of a field, over the process's threads. */
double run_sum(const json_t *process, const char *field);

#endif
