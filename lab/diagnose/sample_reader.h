/* Takes a process's samples off the board. Whatever its ring holds, what comes out is sound. */
#ifndef LAB_DIAGNOSE_SAMPLE_READER_H
#define LAB_DIAGNOSE_SAMPLE_READER_H

#include "lab/diagnose/board_map.h"
#include "lab/diagnose/stacks.h"

/* Appends those that are new, each with its thread and its weight. */
void samples_read(const struct board_map *map, size_t process, struct code_table *codes,
                  struct stacks *samples);

#endif
