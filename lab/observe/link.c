/* The process may be anyone's, and we may be root. So we attach only what it has mapped itself, and
 * write only to what has our own size and layout. */
#include "lab/observe/link.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <unistd.h>

#define SEGMENT_PATH "/SYSV00000000"
#define RUN_BOARD_PATH "/memfd:convoy-"

static bool has_path(const struct mapping *mapping, const char *start) {
  return strncmp(mapping->path, start, strlen(start)) == 0;
}

static bool shares_our_segments(pid_t pid) {
  struct stat ours;
  struct stat theirs;
  return stat("/proc/self/ns/ipc", &ours) != 0 ||
         (stat(text_of("/proc/%d/ns/ipc", (int)pid).s, &theirs) == 0 &&
          ours.st_ino == theirs.st_ino);
}

static void *refuse(int cause) {
  errno = cause;
  return NULL;
}

static void *attach_segment(const struct mapping *mapping, size_t size) {
  struct shmid_ds segment;
  if (shmctl((int)mapping->inode, IPC_STAT, &segment) != 0)
    return NULL;
  if (segment.shm_segsz != size)
    return refuse(ENOENT);
  void *memory = shmat((int)mapping->inode, NULL, 0);
  return (intptr_t)memory == -1 ? NULL : memory;
}

/* A file that could shrink would kill us with SIGBUS. A segment cannot, and has no seals. */
static void *map_file(const char *path, const struct mapping *mapping, size_t size) {
  int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
  if (fd < 0)
    return refuse(EACCES);
  struct stat file;
  int seals = fcntl(fd, F_GET_SEALS);
  bool is_fixed = has_path(mapping, SEGMENT_PATH) || (seals > 0 && (seals & F_SEAL_SHRINK));
  bool fits = fstat(fd, &file) == 0 && file.st_ino == mapping->inode && file.st_size >= (off_t)size;
  void *memory =
      is_fixed && fits ? mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0) : MAP_FAILED;
  close(fd);
  return memory == MAP_FAILED ? refuse(ENOENT) : memory;
}

/* Only root may go through map_files, which also reaches into a container. */
static void *map_as_root(pid_t pid, const struct mapping *mapping, size_t size) {
  return map_file(
      text_of("/proc/%d/map_files/%" PRIx64 "-%" PRIx64, (int)pid, mapping->start, mapping->end).s,
      mapping, size);
}

static void *with_layout(void *memory, size_t size, uint64_t layout) {
  if (!memory || *(const uint64_t *)memory == layout)
    return memory;
  munmap(memory, size); /* which detaches a segment too */
  return refuse(ENOENT);
}

static void *open_segment(pid_t pid, const struct mapping *mapping, size_t size, uint64_t layout) {
  void *memory =
      shares_our_segments(pid) ? attach_segment(mapping, size) : map_as_root(pid, mapping, size);
  return with_layout(memory, size, layout);
}

int link_open(struct link *link, pid_t pid, const struct mappings *mappings) {
  int cause = ENOENT;
  *link = (struct link){pid};
  for (size_t i = 0; i < mappings->count && !link->control; i++) {
    const struct mapping *mapping = &mappings->at[i];
    if (!has_path(mapping, SEGMENT_PATH) ||
        mapping->end - mapping->start != (uint64_t)getpagesize())
      continue;
    link->control = open_segment(pid, mapping, sizeof *link->control, CONTROL_LAYOUT);
    link->control_id = mapping->inode;
    if (!link->control && errno == EACCES)
      cause = EACCES;
  }
  return link->control ? 0 : cause;
}

void link_close(struct link *link) {
  if (link->control)
    munmap(link->control, sizeof *link->control);
  if (link->map.board)
    munmap(link->map.board, sizeof *link->map.board);
  *link = (struct link){0};
}

bool link_is_current(const struct link *link, const struct mappings *mappings) {
  for (size_t i = 0; i < mappings->count; i++)
    if (mappings->at[i].inode == link->control_id && has_path(&mappings->at[i], SEGMENT_PATH))
      return true;
  return false;
}

void link_renew(const struct link *link, int64_t now) {
  link->control->counts_until = (uint64_t)(now + LEASE);
  control_announce(link->control);
}

void link_lend(const struct link *link, bool lends) {
  link->control->lends = lends;
  control_announce(link->control);
}

/* It is a descriptor of `convoy run`, for as long as that lives. */
static void *open_run_board(const struct link *link, const struct mapping *mapping) {
  char address[sizeof link->control->board_address] = "";
  char target[sizeof RUN_BOARD_PATH] = "";
  memcpy(address, link->control->board_address, sizeof address - 1);
  const char *path = strchr(address, '=');
  void *memory = map_as_root(link->pid, mapping, sizeof(struct board));
  if (!memory && path && strncmp(path, "=/proc/", 7) == 0 &&
      readlink(path + 1, target, sizeof target - 1) > 0 && strcmp(target, RUN_BOARD_PATH) == 0)
    memory = map_file(path + 1, mapping, sizeof(struct board));
  return with_layout(memory, sizeof(struct board), BOARD_LAYOUT);
}

enum link_board link_find_board(struct link *link) {
  uint64_t address = link->control->board_at;
  if (link->map.board)
    return LINK_BOARD_OPEN;
  if (link->control->cannot_count)
    return LINK_BOARD_IMPOSSIBLE;
  if (address == 0)
    return LINK_BOARD_NOT_YET;
  struct mappings mappings;
  mappings_read(&mappings, link->pid);
  link->index = (link->control->process - 1) % BOARD_PROCESSES;
  for (size_t i = 0; i < mappings.count; i++) {
    const struct mapping *mapping = &mappings.at[i];
    if (mapping->start == address && has_path(mapping, SEGMENT_PATH))
      link->map.board = open_segment(link->pid, mapping, sizeof(struct board), BOARD_LAYOUT);
    else if (mapping->start == address && has_path(mapping, RUN_BOARD_PATH))
      link->map.board = open_run_board(link, mapping);
  }
  bool has_ended = mappings.count == 0;
  mappings_free(&mappings);
  return link->map.board ? LINK_BOARD_OPEN
         : has_ended     ? LINK_BOARD_NOT_YET
                         : LINK_BOARD_OUT_OF_REACH;
}
