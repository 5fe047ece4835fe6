#include "lab/diagnose/blame_json.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

#define LEAST_WAIT_S 0.5e-6

/* The document lists only the frames that a stack still has. */
struct numbering {
  const struct code_table *codes;
  size_t *numbers; /* by id: a place in `frames` plus one, or 0 */
  json_t *frames;
};

static json_t *code_to_json(const struct code *code) {
  if (!code)
    return json_null();
  return json_pack("{so sI so so sb}", "file", text_to_json(code->file), "line",
                   (json_int_t)code->line, "function", text_to_json(code->function), "path",
                   text_to_json(code_short_path(code)), "own", code->origin == ORIGIN_OWN);
}

static void put_wait(json_t *entry, enum sample_kind kind, double wait_s) {
  field_put_number(entry, "wait_s", round(wait_s * 1e6) / 1e6);
  json_object_set_new(entry, side_of(kind) == CAUSED ? "gc" : "interrupted",
                      json_boolean(kind == SAMPLE_COLLECTOR || kind == SAMPLE_INTERRUPTED));
}

static void put_lines(json_t *process, const struct stacks *stacks,
                      const struct code_table *codes) {
  json_t *lists[SIDES] = {json_array(), json_array()};
  size_t count;
  struct blamed_line *lines = stacks_by_line(stacks, codes, &count);
  for (size_t i = 0; i < count && lines[i].wait_s > LEAST_WAIT_S; i++) {
    json_t *entry = code_to_json(lines[i].code);
    if (lines[i].code->origin == ORIGIN_NO_FILE) /* or it would not have been chosen */
      json_object_set_new(entry, "own", json_true());
    put_wait(entry, lines[i].kind, lines[i].wait_s);
    field_put_text(entry, "within", lines[i].within ? lines[i].within->function : NULL);
    json_object_set_new(entry, "call", code_to_json(lines[i].call));
    json_array_append_new(lists[side_of(lines[i].kind)], entry);
  }
  free(lines);
  json_object_set_new(process, "holders", lists[CAUSED]);
  json_object_set_new(process, "waiters", lists[SUFFERED]);
}

/* A string, since a list would take a line of the file for each frame. */
static json_t *frames_to_json(struct numbering *numbering, const struct blamed_stack *stack) {
  char *text;
  size_t length;
  FILE *out = must_open_memory(&text, &length);
  for (size_t i = stack->depth; i-- > 0;) {
    size_t *number = &numbering->numbers[stack->frames[i]];
    if (*number == 0) {
      json_array_append_new(numbering->frames,
                            code_to_json(&numbering->codes->codes[stack->frames[i]]));
      *number = json_array_size(numbering->frames);
    }
    fprintf(out, "%zu%s", *number - 1, i > 0 ? " " : "");
  }
  fclose(out);
  json_t *frames = json_string(text);
  free(text);
  return frames;
}

static void put_stacks(json_t *process, const struct stacks *stacks, struct numbering *numbering) {
  json_t *lists[SIDES] = {json_array(), json_array()};
  for (size_t i = 0; i < stacks->count && stacks->at[i].wait_s > LEAST_WAIT_S; i++) {
    const struct blamed_stack *stack = &stacks->at[i];
    json_t *entry =
        json_pack("{so sb}", "frames", frames_to_json(numbering, stack), "cut", stack->is_cut);
    put_wait(entry, stack->kind, stack->wait_s);
    json_array_append_new(lists[side_of(stack->kind)], entry);
  }
  json_object_set_new(process, "stacks",
                      json_pack("{so so}", "holders", lists[CAUSED], "waiters", lists[SUFFERED]));
}

void blame_to_json(const struct process_list *list, json_t *document) {
  struct numbering numbering = {&list->codes, must_allocate(list->codes.count + 1, sizeof(size_t)),
                                json_array()};
  for (size_t i = 0; i < list->count; i++) {
    json_t *process = json_array_get(field_at(document, "processes"), i);
    put_lines(process, &list->entries[i].stacks, &list->codes);
    put_stacks(process, &list->entries[i].stacks, &numbering);
  }
  json_object_set_new(document, "frames", numbering.frames);
  free(numbering.numbers);
}
