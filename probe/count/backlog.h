/* How many threads wait for the main GIL, and how long all of them have waited. What that total
 * grows by during a hold is the waiting that the holder caused. */
#ifndef PROBE_COUNT_BACKLOG_H
#define PROBE_COUNT_BACKLOG_H

#include "probe/count/board.h"
#include "probe/state.h"

void backlog_after_fork(void);

/* These two need no mutex. */
void backlog_join(const struct lock *lock, struct thread *me, uint64_t now);
void backlog_leave(struct thread *me, uint64_t now);

/* The rest come with the GIL's mutex. A waiter has woken; `was_stopped`, as by Ctrl-Z. */
void backlog_note_waking(const struct thread *me, uint64_t now, bool was_stopped);

/* The second returns the waiting that the hold caused. */
void backlog_begin_hold(const struct lock *lock, uint64_t now);
uint64_t backlog_end_hold(const struct lock *lock, uint64_t now);

#endif
