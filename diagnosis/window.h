/* A window is what a process did between two snapshots. It is a snapshot itself, and is judged like
 * a whole life. Like snapshot.c, this runs in the module too. */
#ifndef DIAGNOSIS_WINDOW_H
#define DIAGNOSIS_WINDOW_H

#include "diagnosis/reading.h"

/* The first of the two. It starts a new period of the board's longest waits and holds. */
struct snapshot window_begin(const struct board_map *map, size_t index);

/* The probe keeps only its longest waits. After this it keeps the longest from now on, too. */
void window_make_room_for_stalls(struct board_process *process);

/* Keeps the longest of all, and then those that a later window is likeliest to have. */
void window_keep_stall(struct stall kept[PAST_STALLS], const struct stall *stall);

/* Takes away from `later` what `earlier` had. */
void window_cut(struct snapshot *later, const struct snapshot *earlier);

/* A snapshot as bytes, for another program of the same build. To be freed; NULL for no memory. */
char *window_pack(const struct snapshot *snapshot, size_t *size);

/* If it fails, the snapshot is empty. */
bool window_unpack(struct snapshot *snapshot, const char *bytes, size_t size);

#endif
