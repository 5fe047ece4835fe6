/* Each process writes its totals to a file of its own, which outlasts it, and a scrape adds up the
 * files. Every total in a file only grows, so the sum does too, whoever reads it and whenever.
 *
 * The file is not mapped: a full disk, or a file that is cut short, would then kill the program.
 * And the writer is no thread of Python's, which would itself wait for the GIL. */
#include "module/metrics.h"

#include "probe/host/libc.h"
#include "probe/host/plain.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#define FILE_PREFIX "convoy_gil_"
#define FILE_LAYOUT (UINT64_C(0xc0704) << 40 | sizeof(struct metrics))
#define WRITING_PERIOD (200 * MS)
#define SETTLING_TIME (500 * MS)
#define GONE_AFTER (3 * SECOND)

#define CLOSE_RANGE_UNSHARE_FLAG 2
#ifndef SYS_close_range
#define SYS_close_range 436
#endif

struct entry {
  uint64_t layout;
  int64_t written_at;
  struct metrics metrics;
};

static char shared_folder[PATH_MAX]; /* or empty; a fork keeps it, and nothing else */

static struct own {
  pthread_mutex_t mutex;
  struct metrics metrics;
  struct thread_snapshot counted; /* what has gone into those */
  char name[64];
  uid_t owner; /* of that file */
  pid_t pid;   /* 0 until it has a folder */
  atomic_bool has_writer;
  bool has_threads, has_ended;
} own = {PTHREAD_MUTEX_INITIALIZER};

/* A count may fall for a while: a wait in progress can be put down to another cause later. */
static uint64_t growth(uint64_t *counted, uint64_t count) {
  uint64_t more = count - gil_least(*counted, count);
  *counted += more;
  return more;
}

/* The probe's counts of waits wrap, after a day of the busiest program. */
static void add_new_waits(const uint32_t *lengths) {
  size_t bucket = 0;
  for (size_t i = 0; i < WAIT_BUCKETS; i++) {
    bucket += bucket < METRIC_BUCKETS - 1 && start_of_bucket(i) >> (FIRST_BUCKET_BITS + bucket) > 0;
    uint32_t more = lengths[i] - own.counted.wait_lengths[i];
    if (more <= INT32_MAX) {
      own.metrics.waits[bucket] += more;
      own.counted.wait_lengths[i] = lengths[i];
    }
  }
}

static void refresh(void) {
  struct snapshot snapshot = module_snapshot();
  const struct thread_snapshot total = snapshot_total(&snapshot);
  own.metrics.wait_ns += growth(&own.counted.tally.lock.wait_ns, total.tally.lock.wait_ns);
  own.metrics.hold_ns += growth(&own.counted.tally.lock.hold_ns, total.tally.lock.hold_ns);
  own.metrics.convoy_ns += growth(&own.counted.convoy_ns, total.convoy_ns);
  own.metrics.overdue_ns += growth(&own.counted.overdue_ns, total.overdue_ns);
  add_new_waits(total.wait_lengths);
  own.metrics.living = !own.has_ended;
  own.metrics.lending = !own.has_ended && snapshot.lends;
  own.has_threads = false;
  for (size_t i = 0; i < snapshot.count; i++)
    own.has_threads |= !snapshot.threads[i].ended;
  snapshot_free(&snapshot);
}

/* A pid comes round again, and containers may share the folder. A worker that changes its user can
 * no longer write to its file, and goes on in another. */
static void choose_file(void) {
  if (*own.name && own.owner == geteuid())
    return;
  if (*own.name)
    own.metrics = (struct metrics){0};
  own.owner = geteuid();
  snprintf(own.name, sizeof own.name, FILE_PREFIX "%d_%" PRIx64, (int)getpid(), gil_now());
}

static int write_file(void) {
  char path[sizeof shared_folder + sizeof own.name];
  choose_file();
  refresh();
  const struct entry entry = {FILE_LAYOUT, (int64_t)gil_now(), own.metrics};
  snprintf(path, sizeof path, "%s/%s", shared_folder, own.name);
  int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0644);
  if (fd < 0)
    return errno;
  ssize_t length = write(fd, &entry, sizeof entry);
  int cause = length < 0 ? errno : length < (ssize_t)sizeof entry ? ENOSPC : 0;
  close(fd);
  return cause;
}

static void see_to_writer(void);

/* It has descriptors of its own, from Linux 5.9, since a daemon closes all that it finds. A process
 * ends with its last thread, so this must not go on alone. */
static void *keep_writing(void *unused) {
  syscall(SYS_close_range, 0U, ~0U, CLOSE_RANGE_UNSHARE_FLAG);
  for (bool goes_on = true; goes_on;) {
    pthread_mutex_lock(&own.mutex);
    write_file();
    goes_on = own.has_threads;
    pthread_mutex_unlock(&own.mutex);
    plain_sleep(goes_on ? WRITING_PERIOD : 0);
  }
  own.has_writer = false;
  module_defer(see_to_writer, WRITING_PERIOD);
  return unused;
}

static void see_to_writer(void) {
  if (!atomic_exchange(&own.has_writer, true) && !libc_start_thread(keep_writing, NULL))
    own.has_writer = false;
}

/* A new child may enter a namespace or give up its capabilities, and for that has to have only one
 * thread. So the writer comes once the child has others, or has had time to settle. */
static void after_fork(void) {
  own = (struct own){PTHREAD_MUTEX_INITIALIZER, .pid = *shared_folder ? getpid() : 0};
  if (own.pid != 0)
    module_defer(see_to_writer, SETTLING_TIME);
}

__attribute__((constructor)) static void prepare(void) {
  pthread_atfork(NULL, NULL, after_fork);
}

/* Unless it is being written anyway. */
__attribute__((destructor)) static void write_last(void) {
  if (own.pid == 0 || own.pid != getpid() || pthread_mutex_trylock(&own.mutex) != 0)
    return;
  own.has_ended = true;
  write_file();
  pthread_mutex_unlock(&own.mutex);
}

int convoy_share_metrics(const char *folder) {
  if (strlen(folder) >= sizeof shared_folder)
    return ENAMETOOLONG;
  pthread_mutex_lock(&own.mutex);
  memcpy(shared_folder, folder, strlen(folder) + 1);
  own.pid = getpid();
  int cause = write_file();
  pthread_mutex_unlock(&own.mutex);
  see_to_writer();
  return cause;
}

/* What is no file of ours, or can never be read, is left out of every sum alike. */
static int add_file(struct metrics *sum, DIR *folder, const char *name) {
  struct entry entry;
  int fd = openat(dirfd(folder), name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
  if (fd < 0)
    return errno == EMFILE || errno == ENFILE || errno == ENOMEM ? errno : 0;
  bool is_ours = read(fd, &entry, sizeof entry) == sizeof entry && entry.layout == FILE_LAYOUT;
  close(fd);
  if (!is_ours)
    return 0;
  sum->wait_ns += entry.metrics.wait_ns;
  sum->hold_ns += entry.metrics.hold_ns;
  sum->convoy_ns += entry.metrics.convoy_ns;
  sum->overdue_ns += entry.metrics.overdue_ns;
  for (size_t i = 0; i < METRIC_BUCKETS; i++)
    sum->waits[i] += entry.metrics.waits[i];
  if (gil_now() - (uint64_t)entry.written_at < GONE_AFTER) {
    sum->living += entry.metrics.living;
    sum->lending += entry.metrics.lending;
  }
  return 0;
}

int convoy_read_metrics(const char *folder, struct metrics *sum) {
  *sum = (struct metrics){0};
  if (!folder) {
    pthread_mutex_lock(&own.mutex);
    refresh();
    *sum = own.metrics;
    pthread_mutex_unlock(&own.mutex);
    return 0;
  }
  DIR *files = opendir(folder);
  if (!files)
    return errno;
  int cause = 0;
  for (const struct dirent *file; cause == 0 && (file = readdir(files));)
    if (strncmp(file->d_name, FILE_PREFIX, strlen(FILE_PREFIX)) == 0)
      cause = add_file(sum, files, file->d_name);
  closedir(files);
  return cause;
}
