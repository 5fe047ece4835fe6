/* Which board the process writes to: that of `convoy run`, or one of its own. */
#ifndef PROBE_HOME_H
#define PROBE_HOME_H

#include "probe/board.h"

struct home {
  struct board *_Atomic board; /* or NULL */
  struct board_parts parts;
  char run_address[96]; /* empty unless it is that of `convoy run`, which has everything counted */
};

extern struct home home;

/* As the program starts: maps the board that the environment names. Returns whether it could. */
bool home_join_run(void);

/* A host may load Python later, after it has changed its user or its root folder, and could not
 * open the board then. So a page stays mapped. The whole would count against its limits on memory.
 */
void home_fold(void);
void home_unfold(void);

/* Unless it has one, or has tried before. */
void home_make_own(void);

/* A child stays only on the board of a `convoy run` that is still reading it. */
void home_after_fork(void);

#endif
