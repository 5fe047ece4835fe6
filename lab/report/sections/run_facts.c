#include "lab/report/sections/run_facts.h"

#include <string.h>

bool run_had_lend(const json_t *run) {
  const char *lend = field_text(json_array_get(field_at(run, "processes"), 0), "lend");
  return *lend ? strcmp(lend, "on") == 0 : strcmp(field_text(run, "policy"), "lend") == 0;
}

bool run_is_whole(const json_t *run) {
  return !*field_text(run, "source") || strcmp(field_text(run, "source"), "run") == 0;
}

const char *run_way_to_lend(const json_t *run) {
  if (run_is_whole(run))
    return "--policy lend";
  if (strcmp(field_text(run, "source"), "watch") == 0)
    return "convoy.lend()";
  return run_is_sampled(json_array_get(field_at(run, "processes"), 0))
             ? "lend, by convoy.lend() or convoy run --policy lend"
             : "lend, by the key l in convoy top or by convoy.lend()";
}

bool run_is_sampled(const json_t *process) {
  return json_is_true(field_at(process, "sampled"));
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
