/* While the sampler holds the GIL, every other thread stands at the line where it let go. So the
 * hold that it has just ended belongs to that line, and so does the wait that may follow. The hold
 * is booked here. The thread books the wait itself, once it knows how long that was.
 *
 * From 3.9 the frames come from the main interpreter's thread states. Unlike sys._current_frames,
 * that runs no audit hook, so the lock is not lost half-way, and touches no other interpreter.
 */
#include "probe/frames.h"

#include "probe/abi.h"
#include "probe/records.h"
#include "probe/stack.h"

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
  for (int depth = 0; depth < MAX_CALLERS && stack_next(stack, line); depth++)
    if (!is_in_a_library(line))
      return;
  memset(line, 0, sizeof *line);
}

/* Closes the stack. */
static void sample_thread(struct board_thread *thread, struct stack stack) {
  struct code_line at;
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

/* A borrowed reference, from a dictionary that has threads' identifiers for keys. */
static py_object *entry_for(py_object *dictionary, const struct board_thread *thread) {
  py_object *ident = abi_checked(py.PyLong_FromUnsignedLong((unsigned long)thread->ident));
  py_object *entry = ident ? py.PyDict_GetItem(dictionary, ident) : NULL;
  py.Py_DecRef(ident);
  return entry;
}

/* The next thread that has run since its last sample. */
static struct board_thread *next_unsampled(size_t *index) {
  struct board_thread *thread;
  do
    thread = records_next_thread(index);
  while (thread && thread->sampled_at != 0);
  return thread;
}

static void read_names(void) {
  py_object *threading = py.PyDict_GetItemString(py.PyImport_GetModuleDict(), "threading");
  py_object *known = abi_attribute(threading, "_active");
  struct board_thread *thread;
  for (size_t index = 0; known && (thread = next_unsampled(&index));)
    abi_read_text(entry_for(known, thread), "_name", thread->name, sizeof thread->name, false);
  py.Py_DecRef(known);
}

static size_t sample_current_frames(void) {
  py_object *function = py.PySys_GetObject("_current_frames");
  py_object *frames = function ? abi_checked(py.PyObject_CallObject(function, NULL)) : NULL;
  ssize_t count = frames ? py.PyDict_Size(frames) : 0;
  struct board_thread *thread;
  for (size_t index = 0; count > 0 && (thread = next_unsampled(&index));) {
    py_object *frame = entry_for(frames, thread);
    if (frame)
      sample_thread(thread, stack_of_frame(frame));
  }
  py.Py_DecRef(frames);
  return count > 0 ? (size_t)count : 0;
}

/* What the board says is only compared, since the state may be gone or another interpreter's. */
static void *find_state(void *first, uint64_t address) {
  void *state = first;
  while (state && (uintptr_t)state != address)
    state = py.PyThreadState_Next(state);
  return state;
}

static size_t sample_thread_states(void) {
  /* A collection would run the program's finalisers, while we hold another thread's frame. */
  bool collects = py.PyGC_Disable && py.PyGC_Disable();
  void *first = py.PyInterpreterState_ThreadHead(py.PyInterpreterState_Get());
  struct board_thread *thread;
  for (size_t index = 0; (thread = next_unsampled(&index));) {
    void *state = find_state(first, thread->state);
    if (state && stack_can_be_read())
      sample_thread(thread, stack_of_state(state));
  }
  if (collects)
    py.PyGC_Enable();

  size_t others = 0;
  for (void *state = first; state; state = py.PyThreadState_Next(state))
    others += state != py.PyGILState_GetThisThreadState();
  return others;
}

size_t frames_sample(void) {
  read_names();
  size_t count = py.PyThreadState_GetFrame ? sample_thread_states() : sample_current_frames();
  py.PyErr_Clear();
  return count;
}
