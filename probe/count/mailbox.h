/* How `convoy run --where` gets stacks from a process that it may not read.
 *
 * As the interpreter starts its first thread, the probe asks who is to read. `convoy` tries to open
 * the process's memory, which then stays open whatever the process does. Only if it cannot, and the
 * process has no seccomp filter but `convoy`'s own, does the probe start a thread to read for it.
 * That thread does nothing unasked, so `convoy` can look at the filter before each question. */
#ifndef PROBE_COUNT_MAILBOX_H
#define PROBE_COUNT_MAILBOX_H

#include "stacks/reader.h"

#include <linux/futex.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum read_by { READ_BY_UNDECIDED, READ_BY_ASKED, READ_BY_CONVOY, READ_BY_PROBE, READ_BY_NOBODY };

/* A board has one, since `convoy` asks one process at a time. It gives each question a number. */
struct mailbox {
  _Atomic uint64_t state; /* the thread */
  _Atomic unsigned wants_name;
  _Atomic unsigned answered; /* a futex: the number of that question */
  uint32_t is_found;
  char name[THREAD_NAME_BYTES];
  struct stack stack;
};

#ifndef SYS_futex
#define SYS_futex SYS_futex_time64
#endif

/* Between processes. `ns` is under a second. */
static inline void mailbox_wait(_Atomic unsigned *word, unsigned value, long ns) {
  syscall(SYS_futex, word, FUTEX_WAIT, value, &(struct timespec){.tv_nsec = ns});
}

static inline void mailbox_post(_Atomic unsigned *word, unsigned value) {
  *word = value;
  syscall(SYS_futex, word, FUTEX_WAKE, 1);
}

#endif
