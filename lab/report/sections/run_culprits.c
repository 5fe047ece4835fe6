/* The code that held and that waited, by function, over the processes that ran one command. */
#include "lab/report/sections/run_parts.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

#define COMPARED_NAMES 64 /* of the heaviest */

/* A comprehension or a lambda counts as the function that it is in. */
static const struct run_code *function_of(const struct run_line *line) {
  return run_code_is_known(&line->outer) ? &line->outer : &line->code;
}

static const char *label_of(const struct run_line *line) {
  return function_label(*line->within ? line->within : line->code.function,
                        function_of(line)->qualname);
}

static struct text key_of(const struct run_line *line, bool by_line) {
  if (line->gc && !by_line)
    return NO_TEXT;
  return text_of("%d %d %.0f %.0f %s %s", line->gc, line->interrupted,
                 by_line ? line->code.line : 0, function_of(line)->first_line, label_of(line),
                 line->code.file);
}

/* `places` has each culprit's index by its key. */
static void add_lines(struct culprits *culprits, json_t *places, run_lines lines, bool by_line) {
  culprits->at = must_resize(culprits->at, culprits->count + lines.count + 1, sizeof *culprits->at);
  FOR_EACH(line, lines) {
    struct text key = key_of(line, by_line);
    if (!json_object_get(places, key.s)) {
      field_put_count(places, key.s, (int64_t)culprits->count);
      culprits->at[culprits->count++] = (struct culprit){line};
    }
    struct culprit *culprit = &culprits->at[json_integer_value(json_object_get(places, key.s))];
    if (line->wait_s > culprit->line->wait_s)
      culprit->line = line;
    culprit->wait_s += fmax(line->wait_s, 0);
    culprits->wait_s += fmax(line->wait_s, 0);
  }
}

static int by_wait(const void *left, const void *right) {
  double a = ((const struct culprit *)left)->wait_s;
  double b = ((const struct culprit *)right)->wait_s;
  return (a < b) - (a > b);
}

static void find_namesakes(struct culprits *culprits, const struct culprits *others) {
  for (struct culprit *culprit = culprits->at; culprit < culprits->at + culprits->count;
       culprit++) {
    for (size_t i = 0; i < others->count && i < COMPARED_NAMES; i++) {
      const struct run_line *a = culprit->line;
      const struct run_line *b = others->at[i].line;
      bool is_elsewhere = !says(a->code.file, b->code.file);
      culprit->shares_path |= says(a->code.path, b->code.path) && is_elsewhere;
      culprit->shares_name |=
          says(label_of(a), label_of(b)) &&
          (is_elsewhere || fabs(function_of(a)->first_line - function_of(b)->first_line) > 0);
    }
  }
}

struct run_blame run_blame_of(const struct run_result *run, const struct run_process *process,
                              bool by_line) {
  struct run_blame blame = {0};
  struct culprits *sides[] = {&blame.holders, &blame.waiters};
  json_t *places[] = {json_object(), json_object()};
  FOR_EACH(other, run->processes) {
    if (!says(other->command, process->command))
      continue;
    blame.processes += other->waiters.count > 0;
    blame.wait_s += fmax(run_sum(other, FIGURE(wait_s)), 0);
    add_lines(&blame.holders, places[0], other->holders, by_line);
    add_lines(&blame.waiters, places[1], other->waiters, by_line);
  }
  for (size_t side = 0; side < 2; side++) {
    json_decref(places[side]);
    if (sides[side]->count > 0)
      qsort(sides[side]->at, sides[side]->count, sizeof(struct culprit), by_wait);
  }
  for (size_t pair = 0; pair < 4; pair++)
    find_namesakes(sides[pair / 2], sides[pair % 2]);
  return blame;
}

void run_blame_free(struct run_blame *blame) {
  free(blame->holders.at);
  free(blame->waiters.at);
}

/* Many a project has several views.py. */
static struct text path_of(const struct culprit *culprit) {
  const char *file = culprit->line->code.file;
  const char *path = culprit->line->code.path;
  if (!culprit->shares_path || strlen(path) >= strlen(file))
    return text_of("%s", path);
  const char *slash = memrchr(file, '/', strlen(file) - strlen(path) - 1);
  return text_of("%s", slash ? slash + 1 : file);
}

struct text culprit_name(const struct culprit *culprit) {
  const struct run_line *line = culprit->line;
  if (line->gc)
    return text_of("the garbage collector");
  if (*label_of(line) == '<') /* such as <module> */
    return text_of("%s:%.0f", path_of(culprit).s, line->code.line);
  if (culprit->shares_name)
    return text_of("%s() at %s:%.0f", label_of(line), path_of(culprit).s, line->code.line);
  return line->code.own ? text_of("%s()", label_of(line))
                        : text_of("%s() in %s", label_of(line), path_of(culprit).s);
}

struct text culprit_place(const struct culprit *culprit) {
  const struct run_line *line = culprit->line;
  struct text place = text_of("%s%s:%.0f in %s", line->gc ? "garbage collector, at " : "",
                              path_of(culprit).s, line->code.line, label_of(line));
  if (run_code_is_known(&line->call))
    text_add(&place, ", ", "calling %s", function_label(line->call.function, line->call.qualname));
  return place;
}
