#include "lab/cmd/top/code_panel.h"

#include "common/units.h"
#include "lab/result/run_result.h"

#include <stdlib.h>

#define LEAST_SHARE 0.01

static struct text place_of(const struct code *code, bool is_collector) {
  return text_of("%s%s:%u in %s", is_collector ? "garbage collector, at " : "",
                 code_short_path(code), code->line, function_label(code->function, code->qualname));
}

/* Returns whether there is one to tell of. */
static bool draw_stall(const struct observation *observation, struct box box) {
  const struct snapshot *worst = NULL;
  for (size_t i = 0; i < observation->count; i++) {
    const struct snapshot *whole = &observation->members[i]->whole;
    if (whole->stalls->wait_ns > (worst ? worst->stalls->wait_ns : 2 * (uint64_t)whole->interval))
      worst = whole;
  }
  if (!worst)
    return false;
  const struct stall *stall = worst->stalls;
  struct text text =
      text_of("Longest wait: %s (%s)", format_duration((double)stall->wait_ns).s,
              stall->is_collector ? "garbage collector" : stall_cause(stall, worst->interval));
  if (stall->code != 0)
    text_add(&text, " at ", "%s",
             place_of(&observation->roster.codes.codes[stall->code - 1], false).s);
  canvas_put(box.top + box.height - 1, box.left, INK_PLAIN, text.s);
  return true;
}

void code_panel_draw(const struct observation *observation, struct box box) {
  struct stacks all = {0}; /* their frames are borrowed */
  const char *obstacle = NULL;
  double waited = 0;
  for (size_t i = 0; i < observation->count; i++) {
    const struct observed *member = observation->members[i];
    const struct blame *blame = &member->inspector.blame;
    for (size_t j = 0; j < blame->stacks.count; j++)
      if (side_of(blame->stacks.at[j].kind) == CAUSED)
        stacks_append(&all, blame->stacks.at[j]);
    waited += blame->waited_s;
    obstacle = obstacle ? obstacle : member->inspector.access.obstacle;
  }
  size_t count;
  struct blamed_line *lines = stacks_by_line(&all, &observation->roster.codes, &count);
  box.height -= box.height > 2 && draw_stall(observation, box);
  canvas_put(box.top, box.left, INK_BOLD,
             " Caused Share  Code that made others wait, since the start");
  if (count == 0)
    canvas_paragraph((struct box){box.top + 1, box.left, box.height - 1, box.width}, INK_PLAIN,
                     obstacle ? text_of("No lines: %s.", obstacle).s : "None so far.");
  for (int i = 0;
       i < (int)count && i + 1 < box.height && (i == 0 || lines[i].wait_s >= LEAST_SHARE * waited);
       i++) {
    const struct blamed_line *line = &lines[i];
    struct text place = place_of(line->code, line->kind == SAMPLE_COLLECTOR);
    if (line->call)
      text_add(&place, ", calling ", "%s", line->call->function);
    canvas_put(
        box.top + 1 + i, box.left, INK_PLAIN,
        text_of("%5.2f s  %3.0f%%  %s", line->wait_s, 100 * line->wait_s / waited, place.s).s);
  }
  free(lines);
  free(all.at);
}
