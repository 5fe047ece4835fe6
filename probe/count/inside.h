/* The thread that reads stacks for a `convoy run --where` that may not: see mailbox.h. It never
 * takes the GIL, and calls none of Python's functions. */
#ifndef PROBE_COUNT_INSIDE_H
#define PROBE_COUNT_INSIDE_H

/* For a thread of the interpreter that is about to start another. */
void inside_offer(void);

void inside_after_fork(void);

#endif
