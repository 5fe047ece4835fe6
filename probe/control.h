/* The control block: how a process that is running is told to lend or to count.
 *
 * Each process that has a GIL keeps one, in a System V segment that only its user may attach. That
 * kind needs no descriptor, which a daemon would close, and no file, which a crash would leave.
 * `convoy top` finds it in /proc/PID/maps.
 *
 * Neither side trusts it. Whatever it holds, the probe reads a choice among policies that are safe.
 */
#ifndef PROBE_CONTROL_H
#define PROBE_CONTROL_H

#include "probe/board.h"

/* "off": the process keeps its control block to itself. "on": it shares it even in a sandbox. */
#define TOP_VARIABLE "CONVOY_TOP"

struct control {
  uint64_t layout; /* CONTROL_LAYOUT */

  /* The orders. Whoever changes one then calls control_announce. */
  _Atomic uint32_t serial;
  _Atomic uint32_t lends;
  _Atomic uint32_t io_share; /* in parts of LEND_WHOLE */
  /* A lease, so that counting ends by itself if the reader is killed. */
  _Atomic uint64_t counts_until;

  /* From the probe. */
  char python[40];
  uint32_t is_free_threaded;

  /* Likewise, once it has been told to count. */
  _Atomic uint32_t cannot_count;
  _Atomic uint64_t board_at; /* an address in the process; written last */
  _Atomic uint32_t process;  /* its record's index plus one */
  char board_address[96];    /* BOARD_VARIABLE's value, if the board is that of `convoy run` */
};

#define CONTROL_LAYOUT (BOARD_LAYOUT ^ (uint64_t)sizeof(struct control) << 52)

static inline void control_announce(struct control *control) {
  atomic_fetch_add(&control->serial, 1);
}

#endif
