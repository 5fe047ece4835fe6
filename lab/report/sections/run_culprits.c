#include "lab/report/sections/run_culprits.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COMPARED_NAMES 64 /* of the heaviest */

static double wait_of(const json_t *entry) {
  return fmax(field_number(entry, "wait_s"), 0);
}

/* A comprehension or a lambda counts as the function that it is in. */
static const char *function_of(const json_t *line) {
  return field_text(line, *field_text(line, "within") ? "within" : "function");
}

static struct text key_of(const json_t *line, bool by_line) {
  bool is_collector = json_is_true(field_at(line, "gc"));
  if (is_collector && !by_line)
    return NO_TEXT;
  return text_of("%d %d %.0f %s %s", is_collector, json_is_true(field_at(line, "interrupted")),
                 by_line ? field_number(line, "line") : 0, function_of(line),
                 field_text(line, "file"));
}

/* `places` has each culprit's index by its key. */
static void add_lines(struct culprits *culprits, json_t *places, const json_t *lines,
                      bool by_line) {
  size_t i;
  const json_t *line;
  culprits->at =
      must_resize(culprits->at, culprits->count + json_array_size(lines) + 1, sizeof *culprits->at);
  json_array_foreach(lines, i, line) {
    struct text key = key_of(line, by_line);
    if (!json_object_get(places, key.s)) {
      json_object_set_new(places, key.s, json_integer((json_int_t)culprits->count));
      culprits->at[culprits->count++] = (struct culprit){
          line, json_is_true(field_at(line, "gc")), json_is_true(field_at(line, "interrupted"))};
    }
    struct culprit *culprit = &culprits->at[json_integer_value(json_object_get(places, key.s))];
    if (wait_of(line) > wait_of(culprit->line))
      culprit->line = line;
    culprit->wait_s += wait_of(line);
    culprits->wait_s += wait_of(line);
  }
}

static int by_wait(const void *left, const void *right) {
  double a = ((const struct culprit *)left)->wait_s;
  double b = ((const struct culprit *)right)->wait_s;
  return (a < b) - (a > b);
}

static bool agree_on(const json_t *a, const json_t *b, const char *key) {
  return strcmp(field_text(a, key), field_text(b, key)) == 0;
}

static void find_namesakes(struct culprits *culprits, const struct culprits *others) {
  for (size_t i = 0; i < culprits->count; i++)
    for (size_t j = 0; j < others->count && j < COMPARED_NAMES; j++)
      culprits->at[i].has_namesake |= agree_on(culprits->at[i].line, others->at[j].line, "path") &&
                                      !agree_on(culprits->at[i].line, others->at[j].line, "file");
}

static struct culprits collect(const json_t *processes, const char *list, bool by_line) {
  struct culprits culprits = {0};
  json_t *places = json_object();
  for (size_t i = 0; i < json_array_size(processes); i++)
    add_lines(&culprits, places, field_at(json_array_get(processes, i), list), by_line);
  json_decref(places);
  if (culprits.count > 0)
    qsort(culprits.at, culprits.count, sizeof *culprits.at, by_wait);
  return culprits;
}

struct run_blame run_blame_of(const json_t *run, const json_t *process, bool by_line) {
  struct run_blame blame = {0};
  json_t *workers = json_array();
  size_t i;
  json_t *other;
  json_array_foreach(field_at(run, "processes"), i, other) {
    if (!agree_on(other, process, "command"))
      continue;
    json_array_append(workers, other);
    blame.processes += json_array_size(field_at(other, "waiters")) > 0;
    for (size_t j = 0; j < json_array_size(field_at(other, "threads")); j++)
      blame.wait_s += wait_of(json_array_get(field_at(other, "threads"), j));
  }
  blame.holders = collect(workers, "holders", by_line);
  blame.waiters = collect(workers, "waiters", by_line);
  json_decref(workers);
  struct culprits *sides[] = {&blame.holders, &blame.waiters};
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
  const char *file = field_text(culprit->line, "file");
  const char *path = field_text(culprit->line, "path");
  if (!culprit->has_namesake || strlen(path) >= strlen(file))
    return text_of("%s", path);
  const char *slash = memrchr(file, '/', strlen(file) - strlen(path) - 1);
  return text_of("%s", slash ? slash + 1 : file);
}

bool culprit_is_own(const struct culprit *culprit) {
  return json_is_true(field_at(culprit->line, "own"));
}

struct text culprit_name(const struct culprit *culprit) {
  const char *function = function_of(culprit->line);
  if (culprit->is_collector)
    return text_of("the garbage collector");
  if (*function == '<') /* such as <module> */
    return text_of("%s:%.0f", path_of(culprit).s, field_number(culprit->line, "line"));
  if (!culprit_is_own(culprit))
    return text_of("%s() in %s", function, path_of(culprit).s);
  return text_of("%s()", function);
}

struct text culprit_place(const struct culprit *culprit) {
  const json_t *line = culprit->line;
  struct text place =
      text_of("%s%s:%.0f in %s", culprit->is_collector ? "garbage collector, at " : "",
              path_of(culprit).s, field_number(line, "line"), function_of(line));
  if (json_is_object(field_at(line, "call")))
    text_add(&place, ", ", "calling %s", field_text(line, "call.function"));
  return place;
}
