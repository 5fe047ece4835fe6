/* While the sampler holds the GIL, every other thread stands at the line where it let go. So the
 * hold that it has just ended belongs to that line, and so does the wait that may follow. The hold
 * is booked here. The thread books the wait itself, once it knows how long that was.
 *
 * Nothing is imported and no Python code is run, so the lock is not lost half-way.
 */
#include "probe/frames.h"

#include "probe/abi.h"
#include "probe/records.h"

#include <stdio.h>
#include <string.h>

#define MAX_CALLERS 32

/* A new reference, or NULL with no error left standing. */
static py_object *checked(py_object *result) {
  if (!result)
    py.PyErr_Clear();
  return result;
}

static py_object *attribute(py_object *object, const char *name) {
  return object && object != py.none ? checked(py.PyObject_GetAttrString(object, name)) : NULL;
}

/* Of a text that is too long, a file's name keeps its end. `text` stays as it is on failure. */
static void read_text(py_object *object, const char *name, char *text, size_t size, bool keep_end) {
  py_object *string = attribute(object, name);
  py_object *bytes =
      string ? checked(py.PyUnicode_AsEncodedString(string, "utf-8", "replace")) : NULL;
  if (bytes) {
    const char *start = py.PyBytes_AsString(bytes);
    size_t length = strlen(start);
    snprintf(text, size, "%s", keep_end && length >= size ? start + length - (size - 1) : start);
  }
  py.Py_DecRef(bytes);
  py.Py_DecRef(string);
}

static void read_line(py_object *frame, struct code_line *line) {
  py_object *code = attribute(frame, "f_code");
  py_object *number = attribute(frame, "f_lineno");
  memset(line, 0, sizeof *line);
  read_text(code, "co_filename", line->file, sizeof line->file, true);
  read_text(code, "co_name", line->function, sizeof line->function, false);
  long value = number && number != py.none ? py.PyLong_AsLong(number) : 0;
  line->line = value > 0 ? (uint32_t)value : 0;
  py.Py_DecRef(number);
  py.Py_DecRef(code);
}

static bool is_in_a_library(const struct code_line *line) {
  return strstr(line->file, "/lib/python3") || strstr(line->file, "/lib64/python3") ||
         strncmp(line->file, "<frozen ", 8) == 0;
}

/* Leaves `line` empty if every caller is in a library too. */
static void read_own_caller(py_object *frame, struct code_line *line) {
  py_object *caller = attribute(frame, "f_back");
  bool found = false;
  for (int depth = 0; caller && caller != py.none && depth < MAX_CALLERS && !found; depth++) {
    read_line(caller, line);
    found = !is_in_a_library(line);
    py_object *next = attribute(caller, "f_back");
    py.Py_DecRef(caller);
    caller = next;
  }
  py.Py_DecRef(caller);
  if (!found)
    memset(line, 0, sizeof *line);
}

static void sample_thread(struct board_thread *thread, py_object *frame) {
  struct code_line at;
  struct code_line from = {0};
  read_line(frame, &at);
  if (is_in_a_library(&at))
    read_own_caller(frame, &from);
  uint64_t site = records_add_site(&at, &from);
  uint64_t hold = thread->last_hold_ns;
  if (site != 0)
    visits_add(thread->visits,
               (struct board_visit){site, .hold_ns = hold, .longest_hold_ns = hold});
  thread->sampled_at = site;
}

static void sample_threads(py_object *frames) {
  py_object *threading = py.PyDict_GetItemString(py.PyImport_GetModuleDict(), "threading");
  py_object *known = attribute(threading, "_active");
  struct board_thread *thread;
  for (size_t index = 0; (thread = records_next_thread(&index));) {
    if (thread->sampled_at != 0) /* it has not run since */
      continue;
    py_object *ident = checked(py.PyLong_FromUnsignedLong((unsigned long)thread->ident));
    py_object *frame = ident ? py.PyDict_GetItem(frames, ident) : NULL;
    if (frame)
      sample_thread(thread, frame);
    if (frame && known)
      read_text(py.PyDict_GetItem(known, ident), "_name", thread->name, sizeof thread->name, false);
    py.Py_DecRef(ident);
  }
  py.Py_DecRef(known);
}

size_t frames_sample(void) {
  /* A collection would run the program's finalisers in this thread. In 3.11 it could also deadlock
   * inside _current_frames. */
  bool collects = py.PyGC_Disable && py.PyGC_Disable();
  py_object *function = py.PySys_GetObject("_current_frames");
  py_object *frames = function ? checked(py.PyObject_CallObject(function, NULL)) : NULL;
  ssize_t count = frames ? py.PyDict_Size(frames) : 0;
  if (count > 0)
    sample_threads(frames);
  py.Py_DecRef(frames);
  py.PyErr_Clear();
  if (collects)
    py.PyGC_Enable();
  return count > 0 ? (size_t)count : 0;
}
