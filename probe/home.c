#include "probe/home.h"

#include "probe/plain.h"
#include "probe/segment.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct home home;

static size_t mapped;
static void *_Atomic first_page; /* all that stays mapped while it is folded */
static atomic_bool has_made_own; /* or tried to */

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
    madvise(home.board, mapped, MADV_DONTDUMP); /* a core dump would fill in every page */
  return home.board != NULL;
}

bool home_join_run(void) {
  const char *address = secure_getenv(BOARD_VARIABLE);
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

/* One that cannot be shared still serves the module. */
void home_make_own(void) {
  if (*home.run_address || atomic_exchange(&has_made_own, true))
    return;
  mapped = sizeof(struct board);
  struct board *own = segment_make(mapped);
  if (!own)
    own = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
               -1, 0);
  if (own == MAP_FAILED)
    return;
  madvise(own, mapped, MADV_DONTDUMP);
  own->layout = BOARD_LAYOUT;
  own->pid_namespace = own_pid_namespace();
  home.board = own;
}

void home_after_fork(void) {
  has_made_own = false;
  if (!home.board || (*home.run_address && !home.board->is_closed))
    return;
  munmap(atomic_exchange(&home.board, NULL), mapped);
  home.parts = (struct board_parts){0};
  home.run_address[0] = '\0';
}
