/* This process's side of the board: taking records, and giving them back. With no board, or no
 * room on it, there are no records and the program runs on. Nothing here waits for a lock. */
#ifndef PROBE_COUNT_RECORDS_H
#define PROBE_COUNT_RECORDS_H

#include "probe/host/python.h"

struct records_place {
  struct board *board; /* NULL if the process has no record */
  uint32_t process;    /* the index of that, plus one */
};

/* As the program starts. `python` is the one that it is linked with, or NULL. */
void records_start(const struct python *python);
void records_after_fork(void);
void records_at_exit(void);

/* Sees to it that the process has a record, if home_find_board has a board for it. */
void records_open(size_t locks, bool may_be_private);
struct records_place records_place(void);

/* Why the interpreter was left alone; VISIBILITY_NO_GIL_YET if it was not. */
enum visibility records_refusal(void);

/* Or NULL. */
struct board_process *records_process(void);

/* The process has made a GIL, and now has so many. */
void records_note_locks(const struct python *python, size_t count);

/* That interpreter has made what may be a GIL, and the probe leaves it alone. */
void records_note_refusal(const struct python *python, enum visibility visibility);

void records_note_threading(enum threading threading);
void records_note_policy(bool lends);
void records_note_interval(uint64_t ns);
void records_note_visibility(enum visibility visibility);
void records_note_miss(enum miss what);
void records_note_stall(const struct stall *stall);

/* NULL if there is no room. */
struct board_thread *records_add_thread(uint64_t now);

/* Makes it the calling thread's. `ring` gets none unless there is a trace. */
void records_adopt(struct board_thread *thread, struct gil_ring *ring);

/* It holds the lock and waits no more. It keeps its record, and an earlier one may be folded into a
 * sum. */
void records_end_thread(struct board_thread *thread, uint64_t now);

/* Of the living. The second goes by the address of Python's state, and may give NULL. */
size_t records_count_threads(void);
struct board_thread *records_find_thread(uint64_t state);

#endif
