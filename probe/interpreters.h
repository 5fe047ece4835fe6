/* What subinterpreters do to a GIL. Nothing here takes a lock or needs the GIL. */
#ifndef PROBE_INTERPRETERS_H
#define PROBE_INTERPRETERS_H

#include "probe/state.h"

/* With the GIL's mutex. NULL in a CPython that always delivers a drop request. */
const void *interpreters_state_of_last_holder(const struct lock *lock);

/* Likewise, for a waiter whose thread state was `own` when it last let go: whether the
 * holder is in another interpreter, where this CPython does not deliver a drop request. */
bool interpreters_holder_cannot_hear(const struct lock *lock, const void *own);

/* For a thread that has just made a subinterpreter's GIL. Given the `cond` of that and of the main
 * interpreter's, it lists where each living interpreter's would be. Returns 0 if it cannot tell. */
size_t interpreters_list_gils(const void *main_cond, const void *new_cond, const void **conds,
                              size_t room);

#endif
