/* The GIL is found by its shape, in the interpreter's own data: a few plausible words, and then two
 * condition variables on the monotonic clock, each before a plain mutex. That holds from
 * CPython 3.8 and glibc 2.25, and needs no table of offsets for each release. */
#include "lab/observe/remote.h"

#include "common/procfile.h"
#include "common/program.h"
#include "lab/inspect/access.h"
#include "probe/state.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MOST_DATA_BYTES (32 << 20)
#define LOWEST_ADDRESS 4096
#define LONGEST_INTERVAL_US UINT64_C(100000000000)

/* A condition variable has a count of sleeps, twice over, at its start. One of its 32-bit words has
 * the number of waiters above three flags. That word moved in glibc 2.41. */
static const size_t count_words[] = {9, 7};
enum { MONOTONIC_FLAG = 2, FLAG_BITS = 3 };

union condition {
  pthread_cond_t whole;
  uint64_t twice_sleeps;
  uint32_t words[sizeof(pthread_cond_t) / sizeof(uint32_t)];
};

struct gil {
  struct lock_words words;
  union condition cond;
  pthread_mutex_t mutex;
  union condition switch_cond;
  pthread_mutex_t switch_mutex;
};

static bool read_section(int fd, const ElfW(Ehdr) * file, size_t index, ElfW(Shdr) * section) {
  off_t at = (off_t)(file->e_shoff + index * sizeof *section);
  return index < file->e_shnum && pread(fd, section, sizeof *section, at) == sizeof *section;
}

/* The names of the symbols that a program shares with its libraries. */
static bool find_names(int fd, ElfW(Shdr) * section) {
  ElfW(Ehdr) file;
  if (read(fd, &file, sizeof file) != sizeof file || file.e_shentsize != sizeof *section)
    return false;
  for (size_t i = 0; read_section(fd, &file, i, section); i++)
    if (section->sh_type == SHT_DYNSYM)
      return read_section(fd, &file, section->sh_link, section);
  return false;
}

static bool exports_python(pid_t pid) {
  static const char name[] = "Py_GetVersion";
  ElfW(Shdr) names;
  bool found = false;
  int fd = open(text_of("/proc/%d/exe", (int)pid).s, O_RDONLY | O_CLOEXEC);
  if (fd < 0)
    return false;
  if (find_names(fd, &names)) {
    size_t size = (size_t)gil_least(names.sh_size, MOST_DATA_BYTES);
    char *bytes = must_resize(NULL, size, 1);
    ssize_t length = pread(fd, bytes, size, (off_t)names.sh_offset);
    found = length > 0 && memmem(bytes, (size_t)length, name, sizeof name);
    free(bytes);
  }
  close(fd);
  return found;
}

const struct mapping *remote_find_python(pid_t pid, const struct mappings *mappings) {
  for (int digit = 1; digit <= 9; digit++) { /* libpython3.so only leads to the real one */
    const struct mapping *library = mappings_find(mappings, text_of("libpython3.%d", digit).s);
    if (library)
      return library;
  }
  char path[TEXT_BYTES] = "";
  if (readlink(text_of("/proc/%d/exe", (int)pid).s, path, sizeof path - 1) < 0)
    return NULL;
  for (size_t i = 0; i < mappings->count; i++)
    if (strcmp(mappings->at[i].path, path) == 0)
      return exports_python(pid) ? &mappings->at[i] : NULL;
  return NULL;
}

/* Each waiter has gone to sleep at least once. The word before is a size of a group of them. */
static bool is_monotonic(const union condition *cond, size_t word) {
  uint32_t waiters = cond->words[word] >> FLAG_BITS;
  return (cond->words[word] & ((1 << FLAG_BITS) - 1)) == MONOTONIC_FLAG &&
         cond->words[word - 1] <= 8 * BOARD_THREADS && waiters <= BOARD_THREADS &&
         waiters <= cond->twice_sleeps / 2 + 1;
}

static bool is_plain(const pthread_mutex_t *mutex) {
  pthread_mutex_t rest = *mutex;
  rest.__data.__lock = rest.__data.__owner = 0;
  rest.__data.__nusers = 0;
  return memcmp(rest.__size, (char[sizeof rest]){0}, sizeof rest) == 0 &&
         (unsigned)mutex->__data.__lock <= 2 && mutex->__data.__nusers <= BOARD_THREADS;
}

/* A free-threaded build may never have had a holder. */
static bool has_shape(const struct gil *gil, size_t word) {
  uintptr_t holder = (uintptr_t)gil->words.last_holder;
  return is_monotonic(&gil->cond, word) && is_monotonic(&gil->switch_cond, word) &&
         is_plain(&gil->mutex) && is_plain(&gil->switch_mutex) && gil->words.interval > 0 &&
         gil->words.interval <= LONGEST_INTERVAL_US && (unsigned)gil->words.locked <= 1 &&
         holder % sizeof holder == 0 &&
         (holder > LOWEST_ADDRESS || holder + gil->words.switch_number == 0);
}

static void find_gil(struct remote *remote, const char *data, size_t size, uint64_t start) {
  for (size_t at = 0; at + sizeof(struct gil) <= size && !remote->gil; at += sizeof(void *)) {
    for (size_t i = 0; i < COUNT_OF(count_words) && !remote->gil; i++) {
      if (has_shape((const void *)(data + at), count_words[i])) {
        remote->gil = start + at;
        remote->cond = remote->gil + offsetof(struct gil, cond);
        remote->count_word = count_words[i];
      }
    }
  }
}

/* Py_GetVersion leaves "3.13.1 (main, ...) [GCC ...]" in a buffer. `data` ends in a NUL. */
static void find_version(struct remote *remote, const char *data, size_t size) {
  for (const char *text = data; text < data + size && !*remote->python; text++) {
    if (text[0] != '3' || text[1] != '.' || !isdigit((unsigned char)text[2]))
      continue;
    size_t length = strspn(text, "0123456789.abrc+");
    if (text[length] == ' ' && length < sizeof remote->python && strchr(text, ')') &&
        strchr(text, '[')) {
      memcpy(remote->python, text, length);
      remote->is_free_threaded = strstr(text, "free-threading") != NULL;
    }
  }
}

static void search(struct remote *remote, uint64_t start, uint64_t end) {
  size_t size = (size_t)gil_least(end - start, MOST_DATA_BYTES);
  char *data = must_allocate(size + 3, 1);
  ssize_t length = pread(remote->memory, data, size, (off_t)start);
  find_gil(remote, data, (size_t)max64(length, 0), start);
  find_version(remote, data, (size_t)max64(length, 0));
  free(data);
}

int remote_open(struct remote *remote, pid_t pid, const struct mappings *mappings,
                const struct mapping *python) {
  *remote = (struct remote){pid, memory_open(pid)};
  if (remote->memory < 0)
    return errno == ENOENT || errno == ESRCH ? ENOENT : EACCES;
  const struct mapping *last = mappings->at + mappings->count - 1;
  for (const struct mapping *part = python; part <= last; part++) {
    if (!part->is_writable || strcmp(part->path, python->path) != 0)
      continue;
    bool has_zeroed_part = part < last && part[1].start == part->end && part[1].inode == 0;
    search(remote, part->start, part[has_zeroed_part].end);
  }
  if (remote->gil != 0)
    return 0;
  remote_close(remote);
  return ENOENT;
}

void remote_close(struct remote *remote) {
  close(remote->memory);
  remote->memory = -1;
}

bool remote_view(const struct remote *remote, struct gil_view *view) {
  struct gil gil;
  if (pread(remote->memory, &gil, sizeof gil, (off_t)remote->gil) != sizeof gil)
    return false;
  uint32_t waiters = (gil.cond.words[remote->count_word] >> FLAG_BITS) +
                     (gil.switch_cond.words[remote->count_word] >> FLAG_BITS);
  *view = (struct gil_view){
      .is_on = !remote->is_free_threaded || gil.words.enabled != 0,
      .is_locked = gil.words.locked == 1,
      .interval = max64((int64_t)gil_least(gil.words.interval, LONGEST_INTERVAL_US), 1) * US,
      .holder = (uintptr_t)gil.words.last_holder,
      .switches = gil.words.switch_number,
      .sleeps = gil.cond.twice_sleeps / 2,
      .waiters = (unsigned)gil_least(waiters, BOARD_THREADS)};
  return true;
}

bool remote_read_state(const struct remote *remote, uint64_t state,
                       uintptr_t words[THREAD_STATE_WORDS]) {
  memset(words, 0, THREAD_STATE_WORDS * sizeof *words);
  return pread(remote->memory, words, THREAD_STATE_WORDS * sizeof *words, (off_t)state) > 0;
}

/* The file has "running", or the call's number and then its arguments; a futex's address is first.
 */
enum doing remote_doing(const struct remote *remote, pid_t tid) {
  struct procfile file;
  const char *text = procfile_read(&file, "/proc/%d/task/%d/syscall", (int)remote->pid, (int)tid);
  if (!isdigit((unsigned char)*text))
    return DOING_UNKNOWN;
  uint64_t offset = strtoull(text + strcspn(text, " "), NULL, 16) - remote->gil;
  if (offset - offsetof(struct gil, cond) < sizeof(pthread_cond_t) ||
      offset - offsetof(struct gil, switch_cond) < sizeof(pthread_cond_t))
    return DOING_WAITING;
  return offset < sizeof(struct gil) ? DOING_UNKNOWN : DOING_OTHER_CALL;
}
