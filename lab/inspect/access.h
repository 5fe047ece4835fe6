/* A way to the stacks and the thread names of one process: its memory, or else its probe. */
#ifndef LAB_INSPECT_ACCESS_H
#define LAB_INSPECT_ACCESS_H

#include "diagnosis/reading.h"

#include <sys/types.h>

/* A zeroed one is closed, and finds nothing. */
struct access {
  struct reader *reader; /* NULL unless we read its memory */
  const char *obstacle;  /* why there are no stacks, and what to do; or NULL */
  pid_t pid;
  struct mailbox *mailbox; /* NULL unless its probe may be asked */
  struct board_process *record;
};

/* Returns a descriptor, or -1. */
int memory_open(pid_t pid);

/* Takes over `memory`, which may be -1. */
void access_open(struct access *access, int memory, const char *python, bool is_free_threaded);
void access_open_record(struct access *access, int memory, const struct board_process *record);

/* For a process of `convoy run`, whose probe is then to be attended to every few ms. */
void access_open_own(struct access *access, const struct board_map *map, size_t index);
void access_attend(struct access *access);

void access_close(struct access *access);

bool access_is_open(const struct access *access);

/* As reader_stack and reader_name. The stack is good until the next call; or NULL. */
const struct stack *access_stack(struct access *access, uint64_t state);
bool access_name(struct access *access, uint64_t state, char name[THREAD_NAME_BYTES]);

#endif
