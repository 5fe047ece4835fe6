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
 * the number of waiters above three flags. That word moved in glibc 2.41, and the other may look
 * like it for a while. */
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

/* libpython3.so only leads to the real one. */
static bool is_libpython(const struct mapping *mapping) {
  const char *name = strstr(mapping->path, "/libpython3.");
  return name && isdigit((unsigned char)name[strlen("/libpython3.")]) && !strchr(name + 1, '/');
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

/* Returns whether it is the GIL. */
static bool try_gil(struct remote *remote, const struct gil *gil, uint64_t address) {
  for (size_t i = 0; i < COUNT_OF(count_words); i++)
    remote->count_words |= (unsigned)has_shape(gil, count_words[i]) << i;
  if (remote->count_words != 0) {
    remote->gil = address;
    remote->cond = address + offsetof(struct gil, cond);
  }
  return remote->count_words != 0;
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
  size = (size_t)max64(pread(remote->memory, data, size, (off_t)start), 0);
  for (size_t at = 0; at + sizeof(struct gil) <= size && !remote->gil; at += sizeof(void *))
    try_gil(remote, (const void *)(data + at), start + at);
  find_version(remote, data, size);
  free(data);
}

/* A search takes milliseconds, and a server's workers all have the GIL at one place in one file. */
static struct {
  uint64_t inode, offset;
  struct remote remote;
} last_found;

static bool is_as_last_found(struct remote *remote, const struct mapping *file) {
  struct gil gil;
  uint64_t address = file->start + last_found.offset;
  if (file->inode != last_found.inode || !*last_found.remote.python ||
      pread(remote->memory, &gil, sizeof gil, (off_t)address) != sizeof gil ||
      !try_gil(remote, &gil, address))
    return false;
  memcpy(remote->python, last_found.remote.python, sizeof remote->python);
  remote->is_free_threaded = last_found.remote.is_free_threaded;
  return true;
}

/* `file` is the first of that file's mappings. */
static bool search_file(struct remote *remote, const struct mapping *file,
                        const struct mapping *last) {
  *remote = (struct remote){remote->pid, remote->memory};
  if (is_as_last_found(remote, file))
    return true;
  for (const struct mapping *part = file; part <= last; part++) {
    bool has_zeroed_part = part < last && part[1].start == part->end && part[1].inode == 0;
    if (part->is_writable && strcmp(part->path, file->path) == 0)
      search(remote, part->start, part[has_zeroed_part].end);
  }
  last_found.inode = file->inode;
  last_found.offset = remote->gil - file->start;
  last_found.remote = *remote;
  return remote->gil != 0;
}

/* An extension may bring a second libpython, which is never started. So each candidate is tried. */
int remote_open(struct remote *remote, pid_t pid, const struct mappings *mappings) {
  char program[TEXT_BYTES] = "";
  if (readlink(text_of("/proc/%d/exe", (int)pid).s, program, sizeof program - 1) < 0)
    *program = '\0';
  int cause = ENOEXEC;
  *remote = (struct remote){pid, -1};
  for (size_t i = 0; i < mappings->count && cause != EACCES; i++) {
    const struct mapping *file = &mappings->at[i];
    if (!*file->path || (i > 0 && strcmp(file[-1].path, file->path) == 0) ||
        !(is_libpython(file) || (strcmp(file->path, program) == 0 && exports_python(pid))))
      continue;
    remote->memory = memory_open(pid);
    cause = remote->memory < 0 && errno != ENOENT && errno != ESRCH ? EACCES : ENOENT;
    if (remote->memory >= 0 && search_file(remote, file, mappings->at + mappings->count - 1))
      return 0;
    remote_close(remote);
  }
  return cause;
}

void remote_close(struct remote *remote) {
  if (remote->memory >= 0)
    close(remote->memory);
  remote->memory = -1;
}

/* The true word never loses its flags, so any other is ruled out once it does. */
static unsigned count_waiters(struct remote *remote, const struct gil *gil) {
  uint64_t least = BOARD_THREADS;
  for (size_t i = 0; i < COUNT_OF(count_words); i++) {
    size_t word = count_words[i];
    if (remote->count_words != 1U << i &&
        !(is_monotonic(&gil->cond, word) && is_monotonic(&gil->switch_cond, word)))
      remote->count_words &= ~(1U << i);
    if (remote->count_words & 1U << i)
      least = gil_least(least, (gil->cond.words[word] >> FLAG_BITS) +
                                   (gil->switch_cond.words[word] >> FLAG_BITS));
  }
  return (unsigned)least;
}

bool remote_view(struct remote *remote, struct gil_view *view) {
  struct gil gil;
  if (pread(remote->memory, &gil, sizeof gil, (off_t)remote->gil) != sizeof gil)
    return false;
  *view = (struct gil_view){
      .is_on = !remote->is_free_threaded || gil.words.enabled != 0,
      .is_locked = gil.words.locked == 1,
      .interval = max64((int64_t)gil_least(gil.words.interval, LONGEST_INTERVAL_US), 1) * US,
      .holder = (uintptr_t)gil.words.last_holder,
      .switches = gil.words.switch_number,
      .sleeps = gil.cond.twice_sleeps / 2,
      .waiters = count_waiters(remote, &gil)};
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
