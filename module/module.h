/* What the Python package calls, through ctypes. Each function comes with the GIL. Those that
 * return text give NULL, or the reason why the probe cannot work here. */
#ifndef MODULE_MODULE_H
#define MODULE_MODULE_H

#include "diagnosis/snapshot.h"

#define EXPORT __attribute__((visibility("default")))

/* An `io_share` of 0 is the process's default. */
EXPORT const char *convoy_lend(bool lends, double io_share);
EXPORT const char *convoy_refusal_to_cure(void);

/* The process is counted from the first of these until each has been ended. */
EXPORT const char *convoy_begin_counting(void);
EXPORT void convoy_end_counting(void);

/* The rest are for a process that is being counted. */
EXPORT double convoy_thread_wait_s(void);

/* The address of its board, and its index there. */
EXPORT void convoy_place(uint64_t place[2]);

/* These two return a packed snapshot as a bytes object, which is empty if they fail. The first
 * begins a window. The second gives what has happened since; or, if `size` is 0, everything. */
EXPORT void *convoy_mark(void);
EXPORT void *convoy_since(const char *mark, size_t size);

/* _native.py has the same. The first three are only for the whole, and the next two for a thread.
 */
struct figures {
  const char *verdict, *reason;
  double elapsed_s;
  char name[THREAD_NAME_BYTES];
  int64_t tid; /* 0 for a sum of ended ones */
  uint64_t waits;
  double wait_s, hold_s, convoy_s, longest_wait_s, p99_wait_s;
};

/* The whole, and then each thread, as far as there is room. Returns how many there are. */
EXPORT size_t convoy_judge(const char *window, size_t size, struct figures *figures, size_t room);

/* For the module's own use, and with no need of the GIL: all that has been counted; and
 * errand_defer. */
struct snapshot module_snapshot(void);
void module_defer(void (*errand)(void), uint64_t ns);

#endif
