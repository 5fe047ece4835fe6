/* The board is a memfd, which children open through our /proc/PID/fd. Only our own user may, and
 * nothing is left behind however we end. */
#include "lab/diagnose/share.h"

#include "common/units.h"
#include "lab/diagnose/preload.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

int share_open(struct share *share, const struct probe_request *request, struct error *error) {
  *share = (struct share){.has_rings = request->trace, .opened_at = clock_now()};
  size_t size = board_size(share->has_rings);
  snprintf(share->name, sizeof share->name, "convoy-%" PRIx64, (uint64_t)share->opened_at);
  share->fd = memfd_create(share->name, MFD_CLOEXEC | MFD_ALLOW_SEALING);
  void *memory = MAP_FAILED;
  if (share->fd >= 0 && fchmod(share->fd, S_IRUSR | S_IWUSR) == 0 &&
      ftruncate(share->fd, (off_t)size) == 0 &&
      fcntl(share->fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0)
    memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, share->fd, 0);
  if (memory == MAP_FAILED) {
    error_set(error, "cannot share memory with the probe: %s", strerror(errno));
    if (share->fd >= 0)
      close(share->fd);
    return -1;
  }
  share->board = memory;
  share->board->layout = BOARD_LAYOUT;
  share->board->pid_namespace = own_pid_namespace();
  share->board->where = request->where;
  return 0;
}

/* Our pid as /proc knows it, which in a container may not be what getpid says. */
struct text share_address(const struct share *share) {
  char pid[16] = "";
  if (readlink("/proc/self", pid, sizeof pid - 1) < 0)
    pid[0] = '\0';
  return text_of("%s=/proc/%s/fd/%d", share->name, pid, share->fd);
}

json_t *share_variables(const struct share *share, const struct probe_request *request,
                        struct error *error) {
  char *preload = preload_list(error);
  if (!preload)
    return NULL;
  json_t *variables = json_pack(
      "{so ss ss ss}", "LD_PRELOAD", json_string_nocheck(preload), BOARD_VARIABLE,
      share ? share_address(share).s : "", POLICY_VARIABLE, request->policy, INTERVAL_VARIABLE,
      request->interval > 0 ? text_of("%" PRId64 "ns", request->interval).s : "");
  field_put_text(variables, IO_SHARE_VARIABLE,
                 request->io_share > 0 ? units_exact(QUANTITY_SHARE, request->io_share).s : "");
  free(preload);
  return variables;
}

void share_close(struct share *share) {
  if (!share->board)
    return;
  munmap(share->board, board_size(share->has_rings));
  close(share->fd);
  *share = (struct share){0};
}
