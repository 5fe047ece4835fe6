/* Keeps a thread's record. Each is called before the lock's and the thread's state change. */
#ifndef PROBE_COUNT_WATCH_H
#define PROBE_COUNT_WATCH_H

#include "probe/count/board.h"
#include "probe/state.h"

/* With the interpreter's mutex. */
void watch_wait(struct lock *lock, struct thread *me, uint64_t now);
void watch_request(struct thread *me, uint64_t now);
void watch_take(struct lock *lock, struct thread *me, uint64_t now);
void watch_release(struct lock *lock, struct thread *me, uint64_t now);

/* In place of a take, for a stand-in. */
void watch_hold(const struct lock *lock, struct board_thread *record, uint64_t now);

/* The two ends of a forced switch. */
void watch_switch_begin(const struct lock *lock, struct thread *me, uint64_t now);
void watch_switch_end(struct thread *me, uint64_t now);

/* Ends a hold or a wait that the interpreter will not end: the thread or its GIL is gone. */
void watch_abandon(struct thread *me, uint64_t now);

#endif
