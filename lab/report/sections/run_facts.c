#include "lab/report/sections/run_facts.h"

#include <string.h>

bool run_had_lend(const json_t *run) {
  return strcmp(field_text(run, "policy"), "lend") == 0;
}

bool run_is_free_threaded(const json_t *process) {
  return json_is_true(field_at(process, "free_threaded"));
}

bool run_gil_stayed_off(const json_t *process) {
  return run_is_free_threaded(process) && *field_text(process, "reason") &&
         strcmp(field_text(process, "verdict"), "none") == 0;
}

bool run_lost_to_hand_overs(const json_t *process) {
  return strcmp(field_text(process, "lost_to"), "hand-overs") == 0;
}

bool run_has_blame(const json_t *process) {
  return json_is_array(field_at(process, "holders"));
}

double run_sum(const json_t *process, const char *field) {
  double sum = 0;
  size_t i;
  const json_t *thread;
  json_array_foreach(field_at(process, "threads"), i, thread)
    sum += field_number(thread, field);
  return sum;
}
