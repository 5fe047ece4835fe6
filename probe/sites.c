/* The hold that a thread has just ended belongs to the line where it stands, and so does the wait
 * that may follow. The hold is booked here. The thread books the wait itself, once it knows how
 * long that was. */
#include "probe/sites.h"

#include "probe/records.h"

#include <string.h>

#define MAX_CALLERS 32

/* A launcher such as bin/gunicorn is no more the program's own than what it launches. */
static bool is_in_a_library(const struct code_line *line) {
  const char *name = strrchr(line->file, '/');
  bool is_launcher =
      name && name - line->file >= 4 && strncmp(name - 4, "/bin", 4) == 0 && !strchr(name, '.');
  return is_launcher || strstr(line->file, "/lib/python3") ||
         strstr(line->file, "/lib64/python3") || strncmp(line->file, "<frozen ", 8) == 0;
}

/* Leaves `line` empty if every caller is in a library too. */
static void read_own_caller(struct stack *stack, struct code_line *line) {
  for (int depth = 0; depth < MAX_CALLERS && stack_next(stack, line); depth++) {
    if (!is_in_a_library(line))
      return;
    memset(line, 0, sizeof *line); /* a site is known by all its bytes */
  }
}

/* Closes the stack. */
static void sample_thread(struct board_thread *thread, struct stack stack) {
  struct code_line at = {0};
  struct code_line from = {0};
  bool has_frame = stack_next(&stack, &at);
  if (has_frame && is_in_a_library(&at))
    read_own_caller(&stack, &from);
  stack_close(&stack);
  if (!has_frame)
    return;
  uint64_t site = records_add_site(&at, &from);
  uint64_t hold = thread->last_hold_ns;
  if (site != 0)
    visits_add(thread->visits, (struct board_visit){.site = site,
                                                    .hold_ns = hold,
                                                    .interrupted_ns = thread->was_asked ? hold : 0,
                                                    .longest_hold_ns = hold});
  thread->sampled_at = site;
}

/* The next thread that has run since its last sample. */
static struct board_thread *next_unsampled(size_t *index) {
  struct board_thread *thread;
  do
    thread = records_next_thread(index);
  while (thread && thread->sampled_at != 0);
  return thread;
}

void sites_read_names(void) {
  py_object *threading = py.PyDict_GetItemString(py.PyImport_GetModuleDict(), "threading");
  py_object *known = abi_attribute(threading, ACTIVE_THREADS);
  struct board_thread *thread;
  for (size_t index = 0; known && (thread = next_unsampled(&index));)
    abi_read_text(abi_entry_for(known, thread->ident), NAME_OF_THREAD, thread->name,
                  sizeof thread->name, false);
  py.Py_DecRef(known);
}

void sites_sample(const struct frames *frames) {
  struct board_thread *thread;
  for (size_t index = 0; (thread = next_unsampled(&index));)
    sample_thread(thread, frames_of(frames, thread));
}
