/* When "lend" is at work on a GIL, and when it leaves it alone. All is of the calling thread. */
#ifndef PROBE_LEND_ACTIVITY_H
#define PROBE_LEND_ACTIVITY_H

#include <stdbool.h>
#include <stdint.h>

#define LEAST_ACTIVE_NS 20000000

/* While it is idle, with the GIL's mutex. A take returns whether "lend" is to start. */
void activity_note_wait(void);
bool activity_note_take(void);
void activity_note_release(void);

/* The last two, where they need no clock. Each returns whether it has dealt with the event. */
bool activity_skips_take(void);
bool activity_skips_release(void);

/* A wait timed out while it held the GIL, so its next hold is timed. */
void activity_suspect(void);

void activity_note_forced_switch(void);

void activity_note_yield(void);

/* While it is active: after a hold in a long run, and after a yield. Each returns until when it now
 * is. */
uint64_t activity_extend(uint64_t until, uint64_t held, uint64_t now);
uint64_t activity_shorten(uint64_t until);

#endif
