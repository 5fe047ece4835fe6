#include "probe/count/home.h"

#include "probe/count/segment.h"
#include "probe/host/host.h"
#include "probe/host/plain.h"
#include "probe/settings.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

struct home home;

static size_t mapped;
static void *_Atomic first_page; /* all that stays mapped while it is folded */
static atomic_bool is_finding;

/* The name is checked first. If `convoy` has died, the path may be some other process's file. */
static int open_board(const char *address) {
  char link[128] = "";
  const char *path = strchr(address, '=');
  if (!path || readlink(path + 1, link, sizeof link - 1) < 0 || strncmp(link, "/memfd:", 7) != 0 ||
      strncmp(link + 7, address, (size_t)(path - address)) != 0)
    return -1;
  return plain_open(path + 1, O_RDWR | O_NOCTTY | O_NONBLOCK);
}

/* Its size says which parts it has. */
static bool read_parts(off_t size) {
  for (unsigned choice = 0; choice < 4; choice++) {
    home.parts = (struct board_parts){choice & 1, choice & 2};
    mapped = board_size(home.parts);
    if ((off_t)mapped == size)
      return true;
  }
  return false;
}

/* A core dump would fill in every page. */
static void keep_out_of_cores(void *memory, size_t size) {
  if (!host_may_be_sandbox())
    madvise(memory, size, MADV_DONTDUMP);
}

/* Only a sealed file: one that shrank would kill us with SIGBUS. No descriptor stays open. */
static bool map_board(const char *address) {
  int fd = open_board(address);
  if (fd < 0)
    return false;
  struct stat file;
  int seals = fcntl(fd, F_GET_SEALS);
  if (seals > 0 && (seals & F_SEAL_SHRINK) && fstat(fd, &file) == 0 && read_parts(file.st_size)) {
    void *memory = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    home.board = memory == MAP_FAILED ? NULL : memory;
  }
  plain_close(fd);
  if (home.board && home.board->layout != BOARD_LAYOUT) {
    munmap(home.board, mapped);
    home.board = NULL;
  }
  if (home.board)
    keep_out_of_cores(home.board, mapped);
  return home.board != NULL;
}

bool home_join_run(void) {
  const char *address = secure_getenv(BOARD_VARIABLE);
  if (address)
    host_learn(false);
  if (!address || !map_board(address)) {
    home.parts = (struct board_parts){0};
    return false;
  }
  memccpy(home.run_address, address, '\0', sizeof home.run_address - 1);
  return true;
}

void home_fold(void) {
  if (mremap(home.board, mapped, 1, 0) != MAP_FAILED)
    first_page = atomic_exchange(&home.board, NULL);
}

void home_unfold(void) {
  void *page = atomic_exchange(&first_page, NULL);
  void *whole = page ? mremap(page, 1, mapped, MREMAP_MAYMOVE) : MAP_FAILED;
  if (whole != MAP_FAILED)
    home.board = whole;
}

static enum closure obstacle_to_sharing(void) {
  if (probe_settings.sharing != SHARING_IF_SAFE)
    return probe_settings.sharing == SHARING_ON ? 0 : CLOSED_BY_SETTING;
  if (host.filter == FILTER_UNKNOWN)
    return CLOSED_WITHOUT_PROC;
  bool is_harmless =
      host.filter == FILTER_NONE || (host.filter == FILTER_OF_CONTAINER && segment_is_allowed());
  return is_harmless ? 0 : CLOSED_BY_SANDBOX;
}

enum closure home_found_family(const struct python *python) {
  enum closure closure = obstacle_to_sharing();
  struct family *family = closure == 0 ? segment_make(sizeof *family) : NULL;
  if (!family)
    return closure != 0 ? closure : CLOSED_WITHOUT_SEGMENT;
  keep_out_of_cores(family, sizeof *family);
  memcpy(family->python, python->name, sizeof family->python);
  memcpy(family->run_address, home.run_address, sizeof family->run_address);
  family->is_free_threaded = python->is_free_threaded;
  family->may_cure = probe_settings.may_cure;
  family->board.pid_namespace = host.pid_namespace;
  family->layout = FAMILY_LAYOUT;
  home.family = family;
  return 0;
}

void home_note_end(uint32_t pid) {
  struct family *family = home.family;
  if (!family || !(family->members[pid % FAMILY_PIDS] & MEMBER_HAS_RECORD))
    return;
  for (size_t index = 0; index < BOARD_PROCESSES; index++)
    if (family->board.process_owners[index] == pid)
      board_note_gone(&family->board, index, gil_now());
}

/* A reader gets a lease's time for its last look. */
static void clear_the_gone(struct board *board) {
  uint64_t now = gil_now();
  uint64_t grace = now < home.family->counts_until ? LEASE_NS : 0;
  for (size_t index = 0; index < BOARD_PROCESSES; index++) {
    gil_counter_t *gone_at = &board->processes[index].gone_at;
    uint64_t time = board->process_owners[index] != 0 ? *gone_at : 0;
    if (time != 0 && now > time + grace && atomic_compare_exchange_strong(gone_at, &time, 0))
      board_clear_process(board, index);
  }
}

static size_t count_taken(const _Atomic uint32_t *owners, size_t count) {
  size_t taken = 0;
  for (size_t i = 0; i < count; i++)
    taken += owners[i] != 0;
  return taken;
}

/* A process that is killed keeps its records until its parent or a reader notices. Some room is
 * left for the threads that the living have yet to start. */
static bool has_room(struct board *board) {
  clear_the_gone(board);
  return count_taken(board->process_owners, BOARD_PROCESSES) < BOARD_PROCESSES &&
         count_taken(board->thread_owners, board_threads_used(board)) < BOARD_THREADS * 3 / 4;
}

static struct board *make_private_board(void) {
  void *memory =
      mmap(NULL, sizeof(struct board), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  home.is_private = memory != MAP_FAILED;
  return home.is_private ? memory : NULL;
}

void home_find_board(bool may_be_private) {
  if (*home.run_address || atomic_exchange(&is_finding, true))
    return;
  if (!home.board && home.family && has_room(&home.family->board))
    home.board = &home.family->board;
  if (!home.board && may_be_private)
    home.board = make_private_board();
  is_finding = false;
}

void home_after_fork(void) {
  is_finding = false;
  if (host.pid == 1) /* of a new namespace, so pids no longer tell the members apart */
    home.family = NULL;
  home.is_private &= !home.family; /* which may have room by now */
  if (home.is_private)
    board_clear_process(home.board, 0); /* the parent's */
  if (!home.board || home.is_private || (*home.run_address && !home.board->is_closed))
    return;
  home.board = NULL;
  home.parts = (struct board_parts){0};
  home.run_address[0] = '\0';
}
