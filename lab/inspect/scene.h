/* Who holds a process's main GIL and who waits for it, at one moment. */
#ifndef LAB_INSPECT_SCENE_H
#define LAB_INSPECT_SCENE_H

#include "diagnosis/reading.h"

#include <sys/types.h>

/* An interrupted thread waits because it was made to drop. */
enum activity { IS_AWAY, IS_HOLDING, IS_WAITING, IS_INTERRUPTED };

struct sighted {
  int64_t slot; /* as in a snapshot */
  pid_t tid;    /* or 0, like the next */
  uint64_t state;
  enum activity activity;
};

/* A zeroed one is empty. */
struct scene {
  struct sighted *at; /* the living threads */
  size_t count, room;
  unsigned waiters; /* some may not have been found */
  uint64_t gil;     /* the address of its condition variable */

  /* Of the holder, if there is one. */
  int64_t held_ns, late_ns;
  uint64_t unanswered_ns; /* by which it was overdue, in this hold and all before */
};

/* Empties the one scene that there is, and returns it. */
struct scene *scene_begin(void);
void scene_add(struct scene *scene, struct sighted thread);

const struct scene *scene_on_board(const struct board_map *map, size_t index, int64_t now);

#endif
