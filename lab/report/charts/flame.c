#include "lab/report/charts/flame.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_WAIT_S 1e9

struct flame {
  const json_t *frames; /* the run's */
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
  const json_t *frame = json_array_get(flame->frames, number);
  if (frame && !json_object_get(flame->of_frames, key))
    json_object_set(flame->of_frames, key,
                    place_of(flame,
                             text_of("%s (%s:%.0f)", field_text(frame, "function"),
                                     field_text(frame, "path"), field_number(frame, "line"))
                                 .s,
                             json_is_true(field_at(frame, "own")) ? "own" : "library"));
  return json_object_get(flame->of_frames, key);
}

static void add_note(struct flame *flame, json_t *row, const char *note) {
  json_array_append(row, place_of(flame, note, "note"));
}

static void add_stack(struct flame *flame, const json_t *stack, const char *command) {
  double wait_us = round(fmin(fmax(field_number(stack, "wait_s"), 0), LONGEST_WAIT_S) * 1e6);
  const char *numbers = field_text(stack, "frames");
  if (wait_us == 0)
    return;
  json_t *row = json_pack("[I]", (json_int_t)wait_us);
  if (command)
    add_note(flame, row, text_of("[%s]", *command ? command : "further processes").s);
  if (!*numbers || json_is_true(field_at(stack, "cut")))
    add_note(flame, row, *numbers ? "[outer frames left out]" : "[unknown code]");
  for (char *end; *numbers; numbers = end) {
    json_t *place = place_of_frame(flame, strtoul(numbers, &end, 10));
    if (end == numbers || !place)
      break;
    json_array_append(row, place);
  }
  if (json_is_true(field_at(stack, "gc")))
    add_note(flame, row, "[garbage collector]");
  if (json_is_true(field_at(stack, "interrupted")))
    add_note(flame, row, "[interrupted]");
  json_array_append_new(flame->stacks, row);
}

static bool has_several_commands(const json_t *processes, const char *list) {
  const char *first = NULL;
  size_t i;
  const json_t *process;
  json_array_foreach(processes, i, process) {
    if (json_array_size(field_at(process, list)) == 0)
      continue;
    if (first && strcmp(first, field_text(process, "command")) != 0)
      return true;
    first = field_text(process, "command");
  }
  return false;
}

static void add_flame(struct page *page, const json_t *run, const char *list, const char *title,
                      const char *caption) {
  const json_t *processes = field_at(run, "processes");
  struct flame flame = {field_at(run, "frames"), json_array(), json_array(), json_object(),
                        json_object()};
  bool names_commands = has_several_commands(processes, list);
  size_t i;
  const json_t *process;
  json_array_foreach(processes, i, process) {
    const json_t *stacks = field_at(process, list);
    for (size_t j = 0; j < json_array_size(stacks); j++)
      add_stack(&flame, json_array_get(stacks, j),
                names_commands ? field_text(process, "command") : NULL);
  }
  if (json_array_size(flame.stacks) > 0)
    json_array_append_new(page->blocks,
                          json_pack("{s{ss ss sO sO}}", "flame", "title", title, "caption", caption,
                                    "names", flame.names, "stacks", flame.stacks));
  json_decref(flame.names);
  json_decref(flame.stacks);
  json_decref(flame.places);
  json_decref(flame.of_frames);
}

void chart_flames(struct page *page, const json_t *run) {
  add_flame(page, run, "stacks.holders", "Waiting caused",
            "Each box is a line of code, below its caller. Its width is the time that other "
            "threads waited while it held the GIL.");
  add_flame(page, run, "stacks.waiters", "Waiting suffered",
            "A box's width is the time that threads waited for the GIL at that line: after I/O, "
            "unless it is marked as interrupted.");
}
