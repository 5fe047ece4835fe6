#include "lab/inspect/stacks.h"

#include "common/program.h"

#include <stdlib.h>
#include <string.h>

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

/* While a process runs: more than is kept in the end, so that a stack has time to gain weight. */
#define WORKING_STACKS ((size_t)2 * MOST_STACKS)

void stacks_append(struct stacks *stacks, struct blamed_stack stack) {
  if (stacks->count == stacks->room) {
    stacks->room = 2 * stacks->room + 16;
    stacks->at = must_resize(stacks->at, stacks->room, sizeof *stacks->at);
  }
  stacks->at[stacks->count++] = stack;
}

void stacks_move(struct stacks *into, struct stacks *from, const struct code_table *codes) {
  for (size_t i = 0; i < from->count; i++)
    stacks_append(into, from->at[i]);
  from->count = 0;
  stacks_free(from);
  if (into->count > 2 * WORKING_STACKS)
    stacks_compact(into, codes, WORKING_STACKS);
}

static int by_content(const void *left, const void *right) {
  const struct blamed_stack *a = left;
  const struct blamed_stack *b = right;
  if (a->kind != b->kind || a->is_cut != b->is_cut)
    return a->kind != b->kind ? ORDER(a->kind, b->kind) : ORDER(a->is_cut, b->is_cut);
  if (a->depth != b->depth || a->depth == 0)
    return ORDER(a->depth, b->depth);
  return memcmp(a->frames, b->frames, a->depth * sizeof *a->frames);
}

static int by_weight(const void *left, const void *right) {
  return ORDER(((const struct blamed_stack *)right)->wait_s,
               ((const struct blamed_stack *)left)->wait_s);
}

static void add_up(struct stacks *stacks) {
  if (stacks->count == 0)
    return;
  qsort(stacks->at, stacks->count, sizeof *stacks->at, by_content);
  size_t kept = 0;
  for (size_t i = 0; i < stacks->count; i++) {
    if (kept > 0 && by_content(&stacks->at[kept - 1], &stacks->at[i]) == 0) {
      stacks->at[kept - 1].wait_s += stacks->at[i].wait_s;
      free(stacks->at[i].frames);
    } else {
      stacks->at[kept++] = stacks->at[i];
    }
  }
  stacks->count = kept;
  qsort(stacks->at, kept, sizeof *stacks->at, by_weight);
}

enum shortening { DROP_INNER, DROP_OUTER, DROP_ALL };

static void shorten(struct blamed_stack *stack, const struct code_table *codes,
                    enum shortening how) {
  if (stack->depth == 0)
    return;
  size_t chief = code_table_chief(codes, stack->frames, stack->depth);
  size_t first = code_table_call(codes, stack->frames, chief);
  size_t end = how == DROP_INNER ? stack->depth : how == DROP_OUTER ? chief + 1 : first;
  stack->is_cut |= end < stack->depth;
  stack->depth = end - first;
  memmove(stack->frames, stack->frames + first, stack->depth * sizeof *stack->frames);
}

/* Lines matter more than whole stacks, so none is given up until every stack is down to its line
 * and call. */
void stacks_compact(struct stacks *stacks, const struct code_table *codes, size_t most) {
  const struct {
    enum shortening how;
    size_t spared;
  } steps[] = {
      {DROP_INNER, most / 2}, {DROP_OUTER, most / 2}, {DROP_OUTER, 0}, {DROP_ALL, most / 2}};
  add_up(stacks);
  for (size_t step = 0; step < COUNT_OF(steps) && stacks->count > most; step++) {
    for (size_t i = steps[step].spared; i < stacks->count; i++)
      shorten(&stacks->at[i], codes, steps[step].how);
    add_up(stacks);
  }
}

size_t stacks_count_frames(const struct stacks *stacks) {
  size_t frames = 0;
  for (size_t i = 0; i < stacks->count; i++)
    frames += stacks->at[i].depth;
  return frames;
}

void stacks_free(struct stacks *stacks) {
  for (size_t i = 0; i < stacks->count; i++)
    free(stacks->at[i].frames);
  free(stacks->at);
  *stacks = (struct stacks){0};
}

static int by_line(const struct blamed_line *a, const struct blamed_line *b) {
  return a->kind != b->kind ? ORDER(a->kind, b->kind) : ORDER(a->code, b->code);
}

static int by_function(const struct code *a, const struct code *b) {
  if (!a || !b)
    return ORDER(a != NULL, b != NULL);
  int order = strcmp(a->file, b->file);
  order = order != 0 ? order : ORDER(a->first_line, b->first_line);
  return order != 0 ? order : strcmp(a->function, b->function);
}

static int by_line_and_call(const void *left, const void *right) {
  const struct blamed_line *a = left;
  const struct blamed_line *b = right;
  int order = by_line(a, b) != 0 ? by_line(a, b) : by_function(a->call, b->call);
  return order != 0 ? order : ORDER(b->wait_s, a->wait_s);
}

static int by_line_weight(const void *left, const void *right) {
  return ORDER(((const struct blamed_line *)right)->wait_s,
               ((const struct blamed_line *)left)->wait_s);
}

/* Of the entries from `*next` on that are of one line. A function that it calls counts as one,
 * over all of its own lines, and its heaviest stack stands for it. */
static struct blamed_line sum_line(const struct blamed_line *all, size_t count, size_t *next) {
  struct blamed_line line = {all[*next].kind, all[*next].code};
  double of_call = 0;
  double most = 0;
  const struct code *call = NULL;
  for (size_t i = *next; i < count && by_line(&line, &all[i]) == 0; *next = ++i) {
    if (by_function(call, all[i].call) != 0) {
      call = all[i].call;
      of_call = 0;
    }
    of_call += all[i].wait_s;
    line.wait_s += all[i].wait_s;
    line.within = line.within ? line.within : all[i].within;
    if (of_call > most) {
      most = of_call;
      line.call = call;
    }
  }
  return line;
}

static const struct code *named_caller(const struct blamed_stack *stack, size_t chief,
                                       const struct code_table *codes) {
  const struct code *code = &codes->codes[stack->frames[chief]];
  for (size_t i = chief + 1; *code->function == '<' && i < stack->depth; i++) {
    const struct code *caller = &codes->codes[stack->frames[i]];
    if (strcmp(caller->file, code->file) != 0)
      return NULL;
    if (*caller->function != '<')
      return caller;
  }
  return NULL;
}

struct blamed_line *stacks_by_line(const struct stacks *stacks, const struct code_table *codes,
                                   size_t *count) {
  struct blamed_line *lines = must_allocate(stacks->count + 1, sizeof *lines);
  size_t known = 0;
  for (size_t i = 0; i < stacks->count; i++) {
    const struct blamed_stack *stack = &stacks->at[i];
    if (stack->depth == 0)
      continue;
    size_t chief = code_table_chief(codes, stack->frames, stack->depth);
    lines[known++] = (struct blamed_line){
        stack->kind, &codes->codes[stack->frames[chief]],
        chief > 0 ? &codes->codes[stack->frames[code_table_call(codes, stack->frames, chief)]]
                  : NULL,
        stack->wait_s, named_caller(stack, chief, codes)};
  }
  qsort(lines, known, sizeof *lines, by_line_and_call);
  *count = 0;
  for (size_t next = 0; next < known;) {
    struct blamed_line line = sum_line(lines, known, &next);
    lines[(*count)++] = line;
  }
  qsort(lines, *count, sizeof *lines, by_line_weight);
  return lines;
}
