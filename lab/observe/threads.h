/* The threads of a process that is sampled, and what has been seen of each. */
#ifndef LAB_OBSERVE_THREADS_H
#define LAB_OBSERVE_THREADS_H

#include "diagnosis/snapshot.h"
#include "lab/observe/remote.h"

/* Nanoseconds of waiting, each a part of the one before. */
struct sightings {
  double all, brief, repeated;
};

/* In nanoseconds, but for `turns`. */
struct holding {
  double all, long_holds, unanswered, caused, turns;
};

struct sampled_thread {
  pid_t tid; /* 0 for the entry that stands for those that were not identified */
  int64_t number;
  char name[16];
  uintptr_t landmark; /* an address a little way into its pthread_t */
  uint64_t state;     /* the address of Python's for it, or 0 */
  unsigned listings;
  bool is_listed;
  int64_t began, ended; /* `ended` is 0 while it lives */

  /* What it did lately. */
  int64_t used_at; /* when it was last seen to hold or wait */
  int64_t looked_at, waited_at, computes_until;
  uint64_t waited_in; /* the GIL's count of switches then */
  bool left_after_computing, repeats;
  struct sightings sightings; /* since they were last settled */
  struct holding holding;     /* likewise */

  /* Its totals. Times are in nanoseconds. */
  double hold, long_hold, longest_hold, unanswered, caused;
  uint64_t seen_overdue; /* like the last but one, in rests too, and never scaled */
  double wait, convoy, repeat, late, overdue, hand_over_wait;
  double turns, convoy_waits, hand_overs;
};

/* A zeroed one is empty. Its first entry, once there is one, is for the unidentified. */
struct threads {
  struct sampled_thread *at;
  size_t count;
  int64_t next_number;
  size_t id_word;        /* where a thread state last had its pthread_t */
  struct snapshot ended; /* sums of those that have been dropped from the list */
};

/* Adds new threads, and notes which have ended. That moves the entries. */
void threads_refresh(struct threads *threads, pid_t pid, int64_t now);

/* The index of the thread that a thread state belongs to, or 0. */
size_t threads_identify(struct threads *threads, const struct remote *remote, uint64_t state);

/* `state` is that of any of them. */
void threads_learn_states(struct threads *threads, struct reader *reader, uint64_t state);

/* Adds them to a snapshot, but for those that were never seen at the GIL. */
void threads_report(const struct threads *threads, struct snapshot *snapshot, int64_t now);

void threads_free(struct threads *threads);

#endif
