/* The stacks of the program's threads, for a thread that holds the GIL. Every other thread then
 * stands at the line where it let go. */
#ifndef PROBE_FRAMES_H
#define PROBE_FRAMES_H

#include "probe/stack.h"

struct frames {
  void *first_state;  /* from 3.9; before that, */
  py_object *current; /* sys._current_frames() */
  bool collects;      /* the collector was on, and is to be again */
};

struct frames frames_open(void);
void frames_close(struct frames *frames);

/* Empty if the thread has no frames, or they cannot be read. */
struct stack frames_of(const struct frames *frames, const struct board_thread *thread);

/* How many threads the program has. */
size_t frames_count_threads(const struct frames *frames);

#endif
