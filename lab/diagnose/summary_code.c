#include "lab/diagnose/summary_code.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

#define LEAST_WAIT_S 0.5e-6
#define LISTED_SITES 3 /* for a thread's waits, and for its holds */

/* The result lists only the frames that a stack still has. */
struct numbering {
  const struct code_table *codes;
  size_t *numbers; /* by id: a place in `frames` plus one, or 0 */
  struct run_result *result;
};

struct run_code describe_code(const struct code *code) {
  if (!code)
    return (struct run_code){.line = NAN, .first_line = NAN};
  return (struct run_code){must_copy(code->file),
                           must_copy(code->function),
                           must_copy(code->qualname),
                           must_copy(code_short_path(code)),
                           code->line,
                           code->first_line,
                           code->origin == ORIGIN_OWN};
}

static double in_whole_us(double seconds) {
  return round(seconds * 1e6) / 1e6;
}

static double time_at(const struct site *site, bool holds) {
  return holds ? site->hold_ns : site->wait_ns;
}

static int by_time(const void *a, const void *b, void *holds) {
  double first = time_at(a, *(bool *)holds);
  double second = time_at(b, *(bool *)holds);
  return (first < second) - (first > second);
}

static run_sites list_sites(struct sites sites, const struct code *codes, bool holds) {
  run_sites list = {0};
  double total = 0;
  LIST_MAKE(list, LISTED_SITES);
  qsort_r(sites.at, THREAD_SITES, sizeof *sites.at, by_time, &holds);
  for (size_t i = 0; i < THREAD_SITES; i++)
    total += time_at(&sites.at[i], holds);
  for (const struct site *site = sites.at; list.count < LISTED_SITES && time_at(site, holds) > 0;
       site++)
    list.at[list.count++] =
        (struct run_site){describe_code(&codes[site->at]),
                          describe_code(site->from != site->at ? &codes[site->from] : NULL),
                          round(time_at(site, holds) / total * 1e4) / 1e4,
                          holds ? to_seconds(site->longest_hold_ns) : NAN,
                          holds && site->contested_ns > site->hold_ns / 2};
  return list;
}

static void list_lines(struct run_process *process, const struct stacks *stacks,
                       const struct code_table *codes) {
  size_t count;
  struct blamed_line *lines = stacks_by_line(stacks, codes, &count);
  LIST_MAKE(process->holders, count);
  LIST_MAKE(process->waiters, count);
  for (const struct blamed_line *line = lines; line < lines + count && line->wait_s > LEAST_WAIT_S;
       line++) {
    run_lines *list = side_of(line->kind) == CAUSED ? &process->holders : &process->waiters;
    list->at[list->count] = (struct run_line){
        describe_code(line->code),       describe_code(line->call),
        describe_code(line->within),     must_copy(line->within ? line->within->function : NULL),
        in_whole_us(line->wait_s),       line->kind == SAMPLE_COLLECTOR,
        line->kind == SAMPLE_INTERRUPTED};
    list->at[list->count++].code.own = code_is_users(line->code);
  }
  free(lines);
}

/* A string, since a list would take a line of the file for each frame. */
static char *number_frames(struct numbering *numbering, const struct blamed_stack *stack) {
  struct run_result *result = numbering->result;
  char *text;
  size_t length;
  FILE *out = must_open_memory(&text, &length);
  for (size_t i = stack->depth; i-- > 0;) {
    size_t *number = &numbering->numbers[stack->frames[i]];
    if (*number == 0) {
      result->frames.at[result->frames.count] =
          describe_code(&numbering->codes->codes[stack->frames[i]]);
      *number = ++result->frames.count;
    }
    fprintf(out, "%zu%s", *number - 1, i > 0 ? " " : "");
  }
  fclose(out);
  return text;
}

static void list_stacks(struct run_flames *flames, const struct stacks *stacks,
                        struct numbering *numbering) {
  LIST_MAKE(flames->holders, stacks->count);
  LIST_MAKE(flames->waiters, stacks->count);
  for (size_t i = 0; i < stacks->count && stacks->at[i].wait_s > LEAST_WAIT_S; i++) {
    const struct blamed_stack *stack = &stacks->at[i];
    run_stacks *list = side_of(stack->kind) == CAUSED ? &flames->holders : &flames->waiters;
    list->at[list->count++] = (struct run_stack){
        number_frames(numbering, stack), in_whole_us(stack->wait_s), stack->is_cut,
        stack->kind == SAMPLE_COLLECTOR, stack->kind == SAMPLE_INTERRUPTED};
  }
}

void describe_blame(struct run_result *result, const struct roster *roster) {
  const struct code_table *codes = &roster->codes;
  struct numbering numbering = {codes, must_allocate(codes->count + 1, sizeof(size_t)), result};
  LIST_MAKE(result->frames, codes->count);
  for (size_t i = 0; i < roster->count; i++) {
    const struct code_findings *found = &roster->entries[i].code;
    struct run_process *process = &result->processes.at[i];
    process->no_lines_because = must_copy(found->obstacle);
    process->dropped_samples = (double)found->dropped;
    list_lines(process, &found->stacks, codes);
    list_stacks(&process->stacks, &found->stacks, &numbering);
    for (size_t j = 0; j < process->threads.count; j++) {
      const struct sites sites = found->sites ? found->sites[j] : (struct sites){0};
      process->threads.at[j].waits_at = list_sites(sites, codes->codes, false);
      process->threads.at[j].holds_at = list_sites(sites, codes->codes, true);
    }
  }
  free(numbering.numbers);
}
