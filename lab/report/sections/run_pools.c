/* The threads of a pool, as one. */
#include "lab/report/sections/run_parts.h"

#include "common/program.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#define LEAST_NAMED_POOL 2
#define LEAST_UNNAMED_POOL 3

/* A member's number ends its name, or stands before the target that Python adds in brackets. */
static struct text without_number(const char *name) {
  const char *end = strstr(name, " (") ? strstr(name, " (") : name + strlen(name);
  const char *start = end;
  while (start > name && isdigit((unsigned char)start[-1]))
    start--;
  bool is_numbered = start < end && start > name && strncmp(name, "python", 6) != 0;
  return is_numbered ? text_of("%.*s*%s", (int)(start - name), name, end) : text_of("%s", name);
}

/* Threads that all have the program's name, or Python's default, may do quite different things. */
static struct text pool_of(const struct run_process *process, const struct run_thread *thread) {
  struct text pattern = without_number(thread->name);
  bool is_named = !says(thread->name, pattern.s) && !says(pattern.s, "Thread-*");
  if (!(thread->tid > 0) || thread->tid == process->pid)
    return NO_TEXT;
  return text_of("%s %s", is_named ? "" : thread->role, pattern.s);
}

/* A percentile cannot be summed, so a pool has its worst member's. */
static void add_member(struct run_thread *pool, const struct run_thread *thread) {
  for (const struct member *member = run_thread_members; member->name; member++) {
    if (member->kind != MEMBER_NUMBER)
      continue;
    double *sum = (double *)(void *)((char *)pool + member->offset);
    bool is_extreme = strncmp(member->name, "longest_", 8) == 0 || *member->name == 'p';
    *sum = is_extreme ? fmax(*sum, thread_figure(thread, member->offset))
                      : *sum + thread_figure(thread, member->offset);
  }
  pool->tid = NAN;
  pool->pooled++;
}

static bool has_lines_only(const struct run_process *process) {
  FOR_EACH(thread, process->threads)
    if (thread->holds_at.count > 0)
      return !run_has_blame(process);
  return false;
}

struct run_process run_shown(const struct page *page, const struct run_process *process) {
  struct run_process shown = *process;
  json_t *sizes = json_object(); /* by pool, like the next */
  json_t *places = json_object();
  bool pools = !page->shows_all && !has_lines_only(process);
  FOR_EACH(thread, process->threads) {
    struct text key = pools ? pool_of(process, thread) : NO_TEXT;
    field_put_count(sizes, key.s, json_integer_value(json_object_get(sizes, key.s)) + 1);
  }
  LIST_MAKE(shown.threads, process->threads.count);
  shown.threads.count = 0;
  FOR_EACH(thread, process->threads) {
    struct text key = pools ? pool_of(process, thread) : NO_TEXT;
    bool is_member = *key.s && json_integer_value(json_object_get(sizes, key.s)) >=
                                   (*key.s == ' ' ? LEAST_NAMED_POOL : LEAST_UNNAMED_POOL);
    if (is_member && json_object_get(places, key.s)) {
      add_member(&shown.threads.at[json_integer_value(json_object_get(places, key.s))], thread);
      continue;
    }
    field_put_count(places, key.s, (int64_t)shown.threads.count);
    struct run_thread *row = &shown.threads.at[shown.threads.count++];
    *row = *thread;
    row->name = must_copy(is_member ? without_number(thread->name).s : thread->name);
    row->pooled = is_member;
  }
  json_decref(sizes);
  json_decref(places);
  return shown;
}

void run_shown_free(struct run_process *shown) {
  FOR_EACH(thread, shown->threads)
    free(thread->name);
  free(shown->threads.at);
}
