/* Reads a thread's stack and its name from the memory of an interpreter that goes on running.
 *
 * It only copies memory, so it takes no lock and runs none of Python's code. It neither allocates
 * nor calls the kernel by itself, so it can also run inside the process. A thread is given by the
 * address of its thread state. */
#ifndef STACKS_READER_H
#define STACKS_READER_H

#include "stacks/objects.h"

#define MOST_FRAMES 1024
#define THREAD_NAME_BYTES 64

struct frame {
  char file[256]; /* its end, if it is longer */
  char function[76];
  char qualname[124];        /* with its class; before 3.11, the same as `function` */
  uint32_t line, first_line; /* the second is the function's */
};

struct stack {
  uint32_t depth;
  uint32_t is_cut;                  /* its outermost frames are missing */
  uint32_t is_collecting;           /* the thread is in the garbage collector, if it has the GIL */
  struct frame frames[MOST_FRAMES]; /* innermost first */
};

/* Big. A zeroed one needs what its heap needs. */
struct reader {
  struct heap heap;
  uint64_t gil;            /* the address of its condition variable; or 0 */
  uint64_t active_threads; /* threading._active, once it has been found */
  uint32_t depth;          /* a stack is only written to, since it may be in shared memory */
  struct {
    uint64_t code;
    int64_t offset;
  } places[MOST_FRAMES];
};

/* Returns false if the stack changed under it at every try, or is none. */
bool reader_stack(struct reader *reader, uint64_t state, struct stack *stack);

/* Of the holder of the GIL, from 3.7: whether a request to drop it stands. */
bool reader_is_asked(struct reader *reader, uint64_t state);

/* Returns false if the module `threading` does not know the thread. */
bool reader_name(struct reader *reader, uint64_t state, char name[THREAD_NAME_BYTES]);

struct python_thread {
  uint64_t state, id; /* the second is its pthread_t */
};

/* The threads of the interpreter that `state` is in. Returns how many it has listed. */
size_t reader_list(struct reader *reader, uint64_t state, struct python_thread *threads,
                   size_t most);

#endif
