/* From 3.9 the frames come from the main interpreter's thread states. Unlike sys._current_frames,
 * that runs no audit hook, so the lock is not lost half-way, and touches no other interpreter. */
#include "probe/frames.h"

struct frames frames_open(void) {
  struct frames frames = {0};
  if (py.PyThreadState_GetFrame) {
    /* A collection would run the program's finalisers, while we hold another thread's frame. */
    frames.collects = py.PyGC_Disable && py.PyGC_Disable();
    frames.first_state = py.PyInterpreterState_ThreadHead(py.PyInterpreterState_Get());
    return frames;
  }
  py_object *function = py.PySys_GetObject("_current_frames");
  frames.current = function ? abi_checked(py.PyObject_CallObject(function, NULL)) : NULL;
  return frames;
}

void frames_close(struct frames *frames) {
  if (frames->collects)
    py.PyGC_Enable();
  py.Py_DecRef(frames->current);
  py.PyErr_Clear();
}

/* What the board says is only compared, since the state may be gone or another interpreter's. */
static void *find_state(void *first, uint64_t address) {
  void *state = first;
  while (state && (uintptr_t)state != address)
    state = py.PyThreadState_Next(state);
  return state;
}

struct stack frames_of(const struct frames *frames, const struct board_thread *thread) {
  py_object *frame = frames->current ? abi_entry_for(frames->current, thread->ident) : NULL;
  if (frame)
    return stack_of_frame(frame);
  void *state = find_state(frames->first_state, thread->state);
  return state && stack_can_be_read() ? stack_of_state(state) : (struct stack){0};
}

size_t frames_count_threads(const struct frames *frames) {
  ssize_t listed = frames->current ? py.PyDict_Size(frames->current) : 0;
  size_t count = listed > 0 ? (size_t)listed : 0;
  for (void *state = frames->first_state; state; state = py.PyThreadState_Next(state))
    count += state != py.PyGILState_GetThisThreadState();
  return count;
}
