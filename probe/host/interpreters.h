/* What subinterpreters do to a GIL. Nothing here takes a lock or needs the GIL. */
#ifndef PROBE_HOST_INTERPRETERS_H
#define PROBE_HOST_INTERPRETERS_H

#include "probe/state.h"

/* With the GIL's mutex, for a thread that is letting go. NULL if it has deleted its state, and in a
 * CPython that always delivers a drop request. */
const void *interpreters_state_at_release(const struct lock *lock);

/* Likewise, for a waiter whose thread state was `own` when it last let go: whether the
 * holder is in another interpreter, where this CPython does not deliver a drop request. */
bool interpreters_holder_cannot_hear(const struct lock *lock, const void *own);

/* For a thread that has just made a subinterpreter's GIL. Each GIL is given by its `cond`. Puts
 * NULL in place of those in `conds` whose interpreters live. Returns false if it cannot tell. */
bool interpreters_strike_living(const void *main_cond, const void *new_cond, const void **conds,
                                size_t count);

/* With the mutex: the address of the holder's thread state. 0 for a subinterpreter's GIL, and
 * in 3.6.
 */
uint64_t interpreters_holder(const struct lock *lock);

#endif
