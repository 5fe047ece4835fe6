/* Our side of the board: making it, and telling a child where it is. */
#ifndef LAB_DIAGNOSE_BOARD_MAP_H
#define LAB_DIAGNOSE_BOARD_MAP_H

#include "diagnosis/reading.h"

struct probe_request {
  const char *policy;
  int64_t interval; /* 0 for the program's own */
  bool where;
  bool trace;
  int64_t io_share; /* 0 for the default */
};

int board_map_open(struct board_map *map, const struct probe_request *request, struct error *error);

/* Gives the new threads of a process in our own pid namespace the kernel's names for them. The
 * probe may not ask for those. */
void board_map_name_threads(const struct board_map *map, size_t index);

/* The value of BOARD_VARIABLE. */
struct text board_map_address(const struct board_map *map);

/* An object with the environment that puts a program under the probe, or NULL. With no
 * `map`, nothing is watched. */
json_t *board_map_variables(const struct board_map *map, const struct probe_request *request,
                            struct error *error);

void board_map_close(struct board_map *map);

#endif
