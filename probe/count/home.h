/* Which board the process writes to: that of `convoy run`, its family's, or one of its own. */
#ifndef PROBE_COUNT_HOME_H
#define PROBE_COUNT_HOME_H

#include "probe/family.h"
#include "probe/host/python.h"

struct home {
  struct family *family;       /* or NULL */
  struct board *_Atomic board; /* NULL until it counts */
  struct board_parts parts;
  bool is_private;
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

/* As the interpreter starts. Returns 0, or why there is no family. */
enum closure home_found_family(const struct python *python);

/* Sees to a board, if there is room on the family's. Failing that, one that nobody else can read
 * may do: for the module, which takes memory as the interpreter does. */
void home_find_board(bool may_be_private);

/* That child has ended. Safe in a signal handler. */
void home_note_end(uint32_t pid);

/* A child stays on the board of a `convoy run` that is still reading it. With no family, it uses
 * its copy of a private one. */
void home_after_fork(void);

#endif
