/* What a running program shares with `convoy top`.
 *
 * A family is a process and all that it forks. The first makes one System V segment as it starts,
 * and the others inherit it, so they have nothing to ask of the kernel. Such a segment needs no
 * descriptor, which a daemon would close, and no file, which a crash would leave. Only its user may
 * attach it. `convoy top` finds it in /proc/PID/maps.
 *
 * Neither side trusts it. Whatever it holds, the probe reads a choice among policies that are safe.
 */
#ifndef PROBE_FAMILY_H
#define PROBE_FAMILY_H

#include "gil/policy/lend_rules.h"
#include "probe/count/board.h"

#include <stddef.h>

/* "off": the program shares nothing. "on": it does even in a sandbox. */
#define TOP_VARIABLE "CONVOY_TOP"

/* Linux has no more. A place for each costs only the pages that get used, and is never given back,
 * which a process that is killed could not do. */
#define FAMILY_PIDS (1 << 22)

/* Counting goes on for this long after a reader was last heard from, in case that is killed. */
#define LEASE_NS INT64_C(2000000000)

enum {
  MEMBER_LENDS = 1 << 0,
  MEMBER_IS_WANTED = 1 << 1, /* a reader has told it to count */

  /* From the process itself, once it has been told so. */
  MEMBER_HAS_RECORD = 1 << 2,
  MEMBER_IS_ON_RUN_BOARD = 1 << 3, /* and not on the family's */
  MEMBER_CANNOT_COUNT = 1 << 4,    /* on either */

  MEMBER_HAS_YET_TO_OBEY = 1 << 5, /* it clears this as it takes up its orders */
  MEMBER_SHARE = 0x3ff << 6        /* the I/O share, in thousandths */
};

#define MEMBER_POLICY (MEMBER_LENDS | MEMBER_SHARE)
#define MEMBER_SHARE_SHIFT 6
#define MEMBER_SHARE_UNIT (LEND_WHOLE / 1000)

typedef _Atomic uint16_t member_t;

struct family {
  uint64_t layout; /* FAMILY_LAYOUT */
  char python[40];
  uint32_t is_free_threaded, may_cure;
  _Atomic uint32_t refusal; /* an `enum visibility`: why the probe has no GIL to follow, or 0 */
  char run_address[96];     /* BOARD_VARIABLE's value, or empty */

  /* From readers. One that changes a member's orders then calls family_announce. */
  _Atomic uint32_t serial;
  _Atomic uint64_t counts_until;
  _Atomic uint64_t swept_at;

  member_t members[FAMILY_PIDS]; /* by pid, in the namespace that the board names */
  struct board board;
};

#define FAMILY_LAYOUT (BOARD_LAYOUT ^ (uint64_t)offsetof(struct family, members) << 52)

static inline void family_announce(struct family *family) {
  atomic_fetch_add(&family->serial, 1);
}

static inline void member_set(member_t *member, unsigned flags, bool are_on) {
  if (are_on)
    atomic_fetch_or(member, (uint16_t)flags);
  else
    atomic_fetch_and(member, (uint16_t)~flags);
}

static inline unsigned member_share(unsigned member) {
  unsigned share = (member >> MEMBER_SHARE_SHIFT) * MEMBER_SHARE_UNIT;
  return share >= LEND_LEAST_SHARE && share <= LEND_MOST_SHARE ? share : LEND_NO_SHARE;
}

static inline unsigned member_policy(bool lends, unsigned share) {
  return (lends ? MEMBER_LENDS : 0) | (share + MEMBER_SHARE_UNIT / 2) / MEMBER_SHARE_UNIT
                                          << MEMBER_SHARE_SHIFT;
}

/* Whoever else writes there can make this give up, and no more. */
static inline void member_order(member_t *member, unsigned policy) {
  unsigned orders = policy | MEMBER_HAS_YET_TO_OBEY;
  uint16_t was = *member;
  for (int attempt = 0; attempt < 100; attempt++)
    if (atomic_compare_exchange_strong(member, &was,
                                       (uint16_t)((was & ~(unsigned)MEMBER_POLICY) | orders)))
      return;
}

/* Why a process has no place in a family. */
enum closure {
  CLOSED_BY_SETTING = 1,
  CLOSED_BY_SANDBOX,
  CLOSED_WITHOUT_PROC,
  CLOSED_WITHOUT_SEGMENT,
  CLOSED_BY_NAMESPACE,
  CLOSURE_COUNT
};

/* Such a process has this in the probe's own data, for whoever may read its memory. */
struct closed_notice {
  uint64_t layout;  /* FAMILY_LAYOUT */
  uint32_t closure; /* 0 while it has a place */
  member_t member;  /* in place of that */
};

#endif
