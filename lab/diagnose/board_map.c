/* The board is a memfd, which children open through our /proc/PID/fd. Only our own user may, and
 * nothing is left behind however we end. */
#include "lab/diagnose/board_map.h"

#include "common/procfile.h"
#include "common/units.h"
#include "lab/diagnose/preload.h"
#include "lab/inspect/family.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

int board_map_open(struct board_map *map, const struct probe_request *request,
                   struct error *error) {
  *map = (struct board_map){.parts = {request->trace, request->where}, .opened_at = clock_now()};
  size_t size = board_size(map->parts);
  snprintf(map->name, sizeof map->name, "convoy-%" PRIx64, (uint64_t)map->opened_at);
  map->fd = memfd_create(map->name, MFD_CLOEXEC | MFD_ALLOW_SEALING);
  void *memory = MAP_FAILED;
  if (map->fd >= 0 && fchmod(map->fd, S_IRUSR | S_IWUSR) == 0 &&
      ftruncate(map->fd, (off_t)size) == 0 &&
      fcntl(map->fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0)
    memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, map->fd, 0);
  if (memory == MAP_FAILED) {
    error_set(error, "cannot share memory with the probe: %s", strerror(errno));
    if (map->fd >= 0)
      close(map->fd);
    return -1;
  }
  map->board = memory;
  map->board->layout = BOARD_LAYOUT;
  map->board->pid_namespace = namespace_of("self", "pid");
  return 0;
}

void board_map_name_threads(const struct board_map *map, size_t index) {
  struct board *board = map->board;
  for (size_t slot = 0; slot < board_threads_used(board); slot++) {
    struct board_thread *thread = &board->threads[slot];
    if (!board_has_thread(board, index, slot) || *thread->name ||
        board->processes[index].is_foreign)
      continue;
    struct procfile file;
    const char *name =
        procfile_read(&file, "/proc/%u/task/%u/comm", board->process_owners[index], thread->tid);
    memcpy(thread->name, name, (size_t)gil_least(strcspn(name, "\n"), sizeof thread->name - 1));
  }
}

/* Our pid as /proc knows it, which in a container may not be what getpid says. */
struct text board_map_address(const struct board_map *map) {
  char pid[16] = "";
  if (readlink("/proc/self", pid, sizeof pid - 1) < 0)
    pid[0] = '\0';
  return text_of("%s=/proc/%s/fd/%d", map->name, pid, map->fd);
}

json_t *board_map_variables(const struct board_map *map, const struct probe_request *request,
                            struct error *error) {
  char *preload = preload_list(error);
  if (!preload)
    return NULL;
  json_t *variables = json_pack(
      "{so ss ss ss}", "LD_PRELOAD", json_string_nocheck(preload), BOARD_VARIABLE,
      map ? board_map_address(map).s : "", POLICY_VARIABLE, request->policy, INTERVAL_VARIABLE,
      request->interval > 0 ? text_of("%" PRId64 "ns", request->interval).s : "");
  field_put_text(variables, IO_SHARE_VARIABLE,
                 request->io_share > 0 ? units_exact(QUANTITY_SHARE, request->io_share).s : "");
  free(preload);
  return variables;
}

void board_map_close(struct board_map *map) {
  if (!map->board)
    return;
  map->board->is_closed = true;
  munmap(map->board, board_size(map->parts));
  close(map->fd);
  *map = (struct board_map){0};
}
