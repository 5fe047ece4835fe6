#include "lab/report/charts/flame.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_WAIT_S 1e9

struct flame {
  const struct run_result *run;
  json_t *names, *stacks;
  json_t *places;    /* of the names, by their text */
  json_t *of_frames; /* the same, by a frame's number as it is written */
};

static json_t *place_of(struct flame *flame, const char *name, const char *sort) {
  if (!json_object_get(flame->places, name)) {
    json_object_set_new(flame->places, name,
                        json_integer((json_int_t)json_array_size(flame->names)));
    json_array_append_new(flame->names, json_pack("[ss]", name, sort));
  }
  return json_object_get(flame->places, name);
}

static json_t *place_of_frame(struct flame *flame, size_t number) {
  char key[24];
  snprintf(key, sizeof key, "%zu", number);
  const struct run_code *frame =
      number < flame->run->frames.count ? &flame->run->frames.at[number] : NULL;
  if (frame && !json_object_get(flame->of_frames, key))
    json_object_set(
        flame->of_frames, key,
        place_of(flame,
                 text_of("%s (%s:%.0f)", function_label(frame->function, frame->qualname),
                         frame->path, frame->line)
                     .s,
                 frame->own ? "own" : "library"));
  return json_object_get(flame->of_frames, key);
}

static void add_note(struct flame *flame, json_t *row, const char *note) {
  json_array_append(row, place_of(flame, note, "note"));
}

static void add_stack(struct flame *flame, const struct run_stack *stack, const char *command) {
  double wait_us = round(fmin(fmax(stack->wait_s, 0), LONGEST_WAIT_S) * 1e6);
  const char *numbers = stack->frames;
  if (wait_us == 0)
    return;
  json_t *row = json_pack("[I]", (json_int_t)wait_us);
  if (command)
    add_note(flame, row, text_of("[%s]", *command ? command : "further processes").s);
  if (!*numbers || stack->cut)
    add_note(flame, row, *numbers ? "[outer frames left out]" : "[unknown code]");
  for (char *end; *numbers; numbers = end) {
    json_t *place = place_of_frame(flame, strtoul(numbers, &end, 10));
    if (end == numbers || !place)
      break;
    json_array_append(row, place);
  }
  if (stack->gc)
    add_note(flame, row, "[garbage collector]");
  if (stack->interrupted)
    add_note(flame, row, "[interrupted]");
  json_array_append_new(flame->stacks, row);
}

static run_stacks stacks_of(const struct run_process *process, bool are_holders) {
  return are_holders ? process->stacks.holders : process->stacks.waiters;
}

static bool has_several_commands(const struct run_result *run, bool are_holders) {
  const char *first = NULL;
  FOR_EACH(process, run->processes) {
    if (stacks_of(process, are_holders).count == 0)
      continue;
    if (first && strcmp(first, process->command) != 0)
      return true;
    first = process->command;
  }
  return false;
}

static void add_flame(struct page *page, const struct run_result *run, bool are_holders,
                      const char *title, const char *caption) {
  struct flame flame = {run, json_array(), json_array(), json_object(), json_object()};
  bool names_commands = has_several_commands(run, are_holders);
  FOR_EACH(process, run->processes)
    FOR_EACH(stack, stacks_of(process, are_holders))
      add_stack(&flame, stack, names_commands ? process->command : NULL);
  if (json_array_size(flame.stacks) > 0)
    json_array_append_new(page->blocks,
                          json_pack("{s{ss ss sO sO}}", "flame", "title", title, "caption", caption,
                                    "names", flame.names, "stacks", flame.stacks));
  json_decref(flame.names);
  json_decref(flame.stacks);
  json_decref(flame.places);
  json_decref(flame.of_frames);
}

void chart_flames(struct page *page, const struct run_result *run) {
  add_flame(page, run, true, "Waiting caused",
            "Each box is a line of code, below its caller. Its width is the time that other "
            "threads waited while it held the GIL.");
  add_flame(page, run, false, "Waiting suffered",
            "A box's width is the time that threads waited for the GIL at that line: after I/O, "
            "unless it is marked as interrupted.");
}
