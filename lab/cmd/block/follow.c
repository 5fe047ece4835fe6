/* The board may be private to the program, so we keep a copy of its part. */
#include "lab/cmd/block/follow.h"

#include "common/program.h"
#include "diagnosis/window.h"
#include "lab/inspect/pace.h"

#include <poll.h>
#include <stdlib.h>

#define READING_PERIOD (250 * MS)

struct mirror {
  struct board_map map;
  int memory;
  uint64_t address;
  size_t index;
};

static bool copy(const struct mirror *mirror, void *part, size_t size) {
  uint64_t offset = (uint64_t)((char *)part - (char *)mirror->map.board);
  return pread(mirror->memory, part, size, (off_t)(mirror->address + offset)) == (ssize_t)size;
}

/* Returns false once the program has ended. */
static bool refresh(const struct mirror *mirror) {
  struct board *board = mirror->map.board;
  bool is_read = copy(mirror, (void *)&board->threads_used, sizeof board->threads_used) &&
                 copy(mirror, (void *)board->thread_owners,
                      board_threads_used(board) * sizeof *board->thread_owners) &&
                 copy(mirror, &board->processes[mirror->index], sizeof *board->processes);
  for (size_t slot = 0; slot < board_threads_used(board) && is_read; slot++)
    if (board->thread_owners[slot] == mirror->index + 1)
      is_read = copy(mirror, &board->threads[slot], sizeof *board->threads);
  return is_read;
}

static bool follow(const struct mirror *mirror, struct inspector *inspector,
                   const struct snapshot *first) {
  struct pace pace = {.reads_stacks = true};
  for (int64_t read_at = clock_now();;) {
    const struct timespec pause = to_timespec(max64(pace.due_at - clock_now(), 0));
    if (ppoll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, &pause, NULL) > 0)
      return true;
    int64_t now = clock_now();
    if (!refresh(mirror))
      return false;
    pace_look(&pace, inspector, scene_on_board(&mirror->map, mirror->index, now), now);
    pace_end_round(&pace);
    if (now - read_at >= READING_PERIOD) {
      struct snapshot snapshot = snapshot_take(&mirror->map, mirror->index, read_at = now);
      window_cut(&snapshot, first);
      inspector_annotate(inspector, &snapshot);
      snapshot_free(&snapshot);
    }
  }
}

bool follow_block(struct inspector *inspector, char **arguments) {
  const struct mirror mirror = {{must_allocate(1, sizeof(struct board))},
                                (int)strtol(arguments[0], NULL, 10),
                                strtoull(arguments[1], NULL, 10),
                                strtoul(arguments[2], NULL, 10) % BOARD_PROCESSES};
  if (!refresh(&mirror))
    usage_error("this is for the module convoy of the same release");
  inspector->pid = getppid();
  access_open_record(&inspector->access, dup(mirror.memory),
                     &mirror.map.board->processes[mirror.index]);
  struct snapshot first = snapshot_take(&mirror.map, mirror.index, clock_now());
  bool has_input = fork() == 0 && follow(&mirror, inspector, &first);
  snapshot_free(&first);
  free(mirror.map.board);
  return has_input;
}
