/* The process's GILs. The table has no lock, so nothing can wait for it, and a fork cannot leave it
 * locked. */
#ifndef PROBE_HOOK_GILS_H
#define PROBE_HOOK_GILS_H

#include "probe/lend/lend.h"

struct gil {
  struct lock lock; /* first, so that it leads to the whole */
  struct lend lend;
};

static inline struct lend *lend_of(struct lock *lock) {
  return &((struct gil *)lock)->lend;
}

/* NULL if there is no room. It first forgets those whose interpreters have ended. */
struct lock *gils_add(const struct lock_parts *parts);

/* The GIL that `cond` is part of, or NULL. */
struct lock *gils_look_up(const pthread_cond_t *cond);

/* The main interpreter's, with no search. The first is for a caller to whom another has said yes.
 */
struct lock *gils_main(void);
bool gils_is_main_cond(const pthread_cond_t *cond);
bool gils_is_main_switch_cond(const pthread_cond_t *cond);

/* `cond` is about to be destroyed or made anew. */
void gils_forget(const pthread_cond_t *cond);

size_t gils_count(void);
void gils_after_fork(void);

#endif
