/* Learns from outside what a process's counters cannot say: Python's names for its threads, the
 * code that they run, and whether a holder that was overdue merely lacked a CPU. It looks at
 * scenes, which come from a board or from sampling, and adds its findings to snapshots. */
#ifndef LAB_INSPECT_INSPECTOR_H
#define LAB_INSPECT_INSPECTOR_H

#include "lab/inspect/access.h"
#include "lab/inspect/blame.h"
#include "lab/inspect/scene.h"
#include "lab/inspect/sites.h"
#include "lab/inspect/trail.h"

/* A zeroed one needs only those of the first four that it is to use. */
struct inspector {
  pid_t pid;                /* as we know it; 0 if we do not */
  bool is_foreign;          /* its threads' ids are of another namespace */
  struct access access;     /* for names and stacks */
  struct code_table *codes; /* for stacks */

  int64_t looked_at, settled_at, lone_hold_ns;
  pid_t holder;         /* the last that it saw, as we know it */
  double held_share;    /* of its recent looks: those that found one */
  int64_t overdue_slot; /* of the holder at the last look, plus one, if it was overdue */
  uint64_t starved_ns;
  uint64_t dropped, unsure_drops;
  unsigned seed;
  struct acquaintance *threads; /* by slot */
  size_t count;
  struct sites *ended; /* of the threads that it no longer lists */
  struct blame blame;
  struct trail trail;
};

/* What it has found of a process's code. A zeroed one is empty. */
struct code_findings {
  struct stacks stacks;
  struct sites *sites; /* for each thread of the snapshot; or NULL */
  uint64_t dropped;    /* samples of stacks that would not keep still */
  const char *obstacle;
};

void inspector_look(struct inspector *inspector, const struct scene *scene, int64_t now);

/* At least every few seconds. The snapshot is of all the time since the first look. */
void inspector_annotate(struct inspector *inspector, struct snapshot *snapshot);

/* After that. It is then zeroed. */
struct code_findings inspector_close(struct inspector *inspector, const struct snapshot *snapshot);

void code_findings_free(struct code_findings *found);

#endif
