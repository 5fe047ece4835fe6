/* A CPython in another process, read through /proc. Nothing here writes to it or stops it. */
#ifndef LAB_OBSERVE_REMOTE_H
#define LAB_OBSERVE_REMOTE_H

#include "lab/observe/mappings.h"

struct remote {
  pid_t pid;
  int memory;           /* a descriptor */
  uint64_t gil, cond;   /* addresses */
  unsigned count_words; /* a bit for each word that may be the one to count waiters */
  bool is_free_threaded;
  char python[40];
};

/* The main interpreter's GIL at one moment. */
struct gil_view {
  bool is_on, is_locked;
  bool is_asked; /* a request to drop it is known to stand; remote_view cannot tell */
  int64_t interval;
  uint64_t holder; /* the thread state that had it last */
  uint64_t switches;
  uint64_t sleeps; /* how often a waiter has gone to sleep */
  unsigned waiters;
};

/* Returns 0; ENOEXEC if the process is no CPython 3; EACCES without the right to trace; or ENOENT
 * if no GIL is found. */
int remote_open(struct remote *remote, pid_t pid, const struct mappings *mappings);
void remote_close(struct remote *remote);

/* False once the process has ended, or has become another program. */
bool remote_view(struct remote *remote, struct gil_view *view);

/* The first words of a thread state, among which is its thread's pthread_t. */
#define THREAD_STATE_WORDS 40
bool remote_read_state(const struct remote *remote, uint64_t state,
                       uintptr_t words[THREAD_STATE_WORDS]);

enum doing { DOING_UNKNOWN, DOING_WAITING, DOING_OTHER_CALL };

/* Only a thread that sleeps in the kernel shows what it does. */
enum doing remote_doing(const struct remote *remote, pid_t tid);

#endif
