/* The events in a snapshot, for a trace. */
#ifndef LAB_DIAGNOSE_EVENTS_H
#define LAB_DIAGNOSE_EVENTS_H

#include "counters/track.h"
#include "lab/diagnose/roster.h"

#include <stdio.h>

/* Copies the threads' events, up to `*budget` in all, so that the board's record can go. */
void snapshot_keep_events(struct snapshot *snapshot, size_t *budget);

struct track snapshot_track(const struct snapshot *snapshot, const struct thread_snapshot *thread);

/* The roster is closed. */
void events_write_trace(const struct roster *roster, const char *policy, FILE *stream);

#endif
