/* The process may be anyone's, and we may be root. So we attach only what it has mapped itself, and
 * write only to what has our own size and layout. */
#include "lab/observe/link.h"

#include "lab/inspect/family.h"
#include "lab/inspect/rights.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/stat.h>
#include <unistd.h>

#define SEGMENT_NAME "SYSV00000000"
#define RUN_BOARD_NAME "memfd:convoy-"
#define RUN_BOARD_PATH "/" RUN_BOARD_NAME

/* gVisor leaves out the slash. */
static bool is_segment(const struct mapping *mapping) {
  return strncmp(mapping->path + (*mapping->path == '/'), SEGMENT_NAME, strlen(SEGMENT_NAME)) == 0;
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
  bool is_fixed = is_segment(mapping) || (seals > 0 && (seals & F_SEAL_SHRINK));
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

/* Returns why it is out of reach, or NULL. */
static const char *open_family(struct link *link, const struct mapping *mapping) {
  size_t size = sizeof(struct family);
  uint64_t theirs = namespace_of(text_of("%d", (int)link->pid).s, "ipc");
  bool is_near = theirs == namespace_of("self", "ipc");
  if (!is_near && theirs == 0)
    return rights_needed("to look into another user's process", RIGHT_TO_TRACE);
  void *memory = is_near ? attach_segment(mapping, size) : NULL;
  if (!is_near || (!memory && errno == EACCES))
    memory = map_as_root(link->pid, mapping, size);
  link->family = with_layout(memory, size, FAMILY_LAYOUT);
  link->family_id = mapping->inode;
  if (link->family || errno != EACCES)
    return NULL;
  return is_near ? rights_needed("to reach another user's probe", RIGHT_TO_ATTACH)
                 : rights_needed("to reach a probe in another container", RIGHT_TO_MAP);
}

static bool is_in_namespace_of(const struct family *family, pid_t pid) {
  uint64_t first = family->board.pid_namespace;
  uint64_t its = namespace_of(text_of("%d", (int)pid).s, "pid");
  return first == 0 || its == 0 || first == its;
}

const char *link_open(struct link *link, pid_t pid, const struct mappings *mappings) {
  const char *obstacle = NULL;
  *link = (struct link){pid};
  for (size_t i = 0; i < mappings->count && !link->family; i++) {
    const struct mapping *mapping = &mappings->at[i];
    if (is_segment(mapping) &&
        mapping->end - mapping->start - sizeof *link->family < (uint64_t)getpagesize())
      obstacle = open_family(link, mapping);
  }
  if (link->family && !process_clock_lead(pid, &link->map.clock_lead))
    obstacle = "its clock is that of a time namespace whose offset we cannot read";
  if (!link->family || obstacle || !is_in_namespace_of(link->family, pid)) {
    link_close(link);
    return obstacle;
  }
  link->own_pid = (uint32_t)thread_own_id(pid, pid);
  link->member = &link->family->members[link->own_pid % FAMILY_PIDS];
  return NULL;
}

void link_close(struct link *link) {
  if (link->map.board && link->map.board != &link->family->board)
    munmap(link->map.board, sizeof *link->map.board);
  if (link->family)
    munmap(link->family, sizeof *link->family);
  *link = (struct link){0};
}

bool link_is_current(const struct link *link, const struct mappings *mappings) {
  for (size_t i = 0; i < mappings->count; i++)
    if (mappings->at[i].inode == link->family_id && is_segment(&mappings->at[i]))
      return true;
  return false;
}

/* A process that was killed could not say so, and its parent may have missed it. */
static void mark_the_gone(struct family *family, int64_t now) {
  const struct board_map map = {.board = &family->board};
  if ((uint64_t)now - family->swept_at < SECOND ||
      family->board.pid_namespace != namespace_of("self", "pid"))
    return;
  family->swept_at = (uint64_t)now;
  for (size_t index = 0; index < BOARD_PROCESSES; index++)
    if (snapshot_is_ready(&map, index) && snapshot_is_gone(&map, index))
      board_note_gone(map.board, index, (uint64_t)now);
}

/* One that is counting looks for a new lease by itself. Where a family's clocks differ, the latest
 * sets the lease. */
void link_renew(const struct link *link, int64_t now) {
  now += link->map.clock_lead;
  uint64_t until = link->family->counts_until;
  if (until < (uint64_t)(now + LEASE_NS))
    link->family->counts_until = (uint64_t)(now + LEASE_NS);
  bool had_lapsed = until <= (uint64_t)(clock_now() + link->map.clock_lead);
  bool was_wanted = atomic_fetch_or(link->member, MEMBER_IS_WANTED) & MEMBER_IS_WANTED;
  if (had_lapsed || !was_wanted)
    family_announce(link->family);
  mark_the_gone(link->family, now);
}

enum visibility link_visibility(const struct link *link) {
  uint32_t refusal = link->family->refusal;
  return refusal > 0 && refusal < VISIBILITY_COUNT ? refusal : VISIBILITY_WATCHED;
}

bool link_lend(const struct link *link, bool lends, unsigned io_share) {
  unsigned member = *link->member;
  unsigned policy = member_policy(lends && link->family->may_cure,
                                  io_share != LEND_NO_SHARE ? io_share : member_share(member));
  if ((member & MEMBER_POLICY) == policy)
    return false;
  member_order(link->member, policy);
  family_announce(link->family);
  return true;
}

bool link_lends(const struct link *link) {
  return *link->member & MEMBER_LENDS;
}

/* It is a descriptor of `convoy run`, for as long as that lives. */
static void *open_run_board(const struct link *link, const struct mapping *mapping) {
  char address[sizeof link->family->run_address] = "";
  char target[sizeof RUN_BOARD_PATH] = "";
  memcpy(address, link->family->run_address, sizeof address - 1);
  const char *path = strchr(address, '=');
  void *memory = map_as_root(link->pid, mapping, sizeof(struct board));
  if (!memory && path && strncmp(path, "=/proc/", 7) == 0 &&
      readlink(path + 1, target, sizeof target - 1) > 0 && strcmp(target, RUN_BOARD_PATH) == 0)
    memory = map_file(path + 1, mapping, sizeof(struct board));
  return with_layout(memory, sizeof(struct board), BOARD_LAYOUT);
}

static enum link_board find_record(struct link *link, struct board *board) {
  link->map.board = board;
  for (link->index = 0; link->index < BOARD_PROCESSES; link->index++)
    if (board->process_owners[link->index] == link->own_pid &&
        !board->processes[link->index].replaced)
      return LINK_BOARD_OPEN;
  link->map.board = NULL;
  return LINK_BOARD_NOT_YET;
}

static enum link_board find_run_board(struct link *link) {
  struct mappings mappings;
  mappings_read(&mappings, link->pid);
  const struct mapping *mapping = mappings_find(&mappings, RUN_BOARD_NAME);
  struct board *board = mapping ? open_run_board(link, mapping) : NULL;
  bool has_ended = mappings.count == 0;
  mappings_free(&mappings);
  if (!board)
    return has_ended ? LINK_BOARD_NOT_YET : LINK_BOARD_OUT_OF_REACH;
  enum link_board found = find_record(link, board);
  if (found != LINK_BOARD_OPEN)
    munmap(board, sizeof *board);
  return found;
}

enum link_board link_find_board(struct link *link) {
  unsigned member = *link->member;
  if (link->map.board)
    return LINK_BOARD_OPEN;
  if (!(member & MEMBER_HAS_RECORD))
    return member & MEMBER_CANNOT_COUNT ? LINK_BOARD_IMPOSSIBLE : LINK_BOARD_NOT_YET;
  return member & MEMBER_IS_ON_RUN_BOARD ? find_run_board(link)
                                         : find_record(link, &link->family->board);
}
