#include "lab/observe/threads.h"

#include "common/procfile.h"
#include "common/program.h"

#include <dirent.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define KEPT_ENDED 64

/* glibc gives the kernel a list whose head is this near to the start of a thread's pthread_t. */
#define LANDMARK_REACH 1024

static struct sampled_thread *add(struct threads *threads, pid_t tid, int64_t now) {
  if ((threads->count & (threads->count - 1)) == 0)
    threads->at = must_resize(threads->at, 2 * threads->count, sizeof *threads->at);
  struct sampled_thread *thread = &threads->at[threads->count++];
  *thread = (struct sampled_thread){.tid = tid, .number = threads->next_number++, .began = now};
  return thread;
}

/* /proc lists them in the same order each time, so the search starts after the last that it found.
 */
static struct sampled_thread *find(struct threads *threads, pid_t tid, size_t *last) {
  for (size_t step = 1; step <= threads->count; step++) {
    size_t i = (*last + step) % threads->count;
    if (threads->at[i].tid == tid && threads->at[i].ended == 0) {
      *last = i;
      return &threads->at[i];
    }
  }
  return NULL;
}

static void describe(struct sampled_thread *thread, pid_t pid) {
  struct procfile file;
  size_t size;
  const char *name = procfile_read(&file, "/proc/%d/task/%d/comm", (int)pid, (int)thread->tid);
  if (*name)
    snprintf(thread->name, sizeof thread->name, "%.*s", (int)strcspn(name, "\n"), name);
  syscall(SYS_get_robust_list, thread->tid, &thread->landmark, &size);
}

static struct thread_snapshot to_snapshot(const struct sampled_thread *thread, int64_t now) {
  double life = (double)((thread->ended != 0 ? thread->ended : now) - thread->began);
  struct thread_snapshot made = {
      .tid = thread->tid,
      .slot = thread->number,
      .computes = thread->long_hold >= 10 * COMPUTING_NS && 3 * thread->long_hold > thread->hold,
      .ended = thread->ended != 0,
      .started_at = thread->began,
      .life_ns = (uint64_t)fmax(life, thread->hold + thread->wait),
      .tally.lock = {.waits = (uint64_t)(thread->turns + thread->convoy_waits + thread->hand_overs),
                     .wait_ns = (uint64_t)thread->wait,
                     .hold_ns = (uint64_t)thread->hold},
      .longest_hold_ns = (uint64_t)thread->longest_hold,
      .convoy_waits = (uint64_t)thread->convoy_waits,
      .convoy_ns = (uint64_t)thread->convoy,
      .repeat_ns = (uint64_t)thread->repeat,
      .late_ns = (uint64_t)fmax(thread->late, 0),
      .caused_ns = (uint64_t)thread->caused,
      .computing_ns = (uint64_t)thread->long_hold,
      .overdue_ns = (uint64_t)thread->overdue,
      .unanswered_ns = (uint64_t)thread->unanswered,
      .hand_overs = (uint64_t)thread->hand_overs,
      .hand_over_ns = (uint64_t)thread->hand_over_wait};
  if (made.tally.lock.waits == 0 && thread->wait > 0)
    made.tally.lock.waits = 1;
  snprintf(made.name, sizeof made.name, "%s", thread->tid != 0 ? thread->name : "not identified");
  return made;
}

static bool was_seen(const struct sampled_thread *thread) {
  return thread->hold > 0 || thread->wait > 0;
}

/* One with sightings stays until they have been settled. */
static void drop_ended(struct threads *threads, int64_t now) {
  size_t kept = 1;
  size_t ended = 0;
  for (size_t i = 1; i < threads->count; i++) {
    struct sampled_thread *thread = &threads->at[i];
    if (!thread->is_listed && thread->ended == 0)
      thread->ended = now;
    thread->is_listed = false;
    if (thread->ended == 0 || thread->sightings.all > 0 || thread->holding.all > 0 ||
        (was_seen(thread) && ++ended <= KEPT_ENDED)) {
      threads->at[kept++] = *thread;
    } else if (was_seen(thread)) {
      const struct thread_snapshot part = to_snapshot(thread, now);
      snapshot_fold_thread(&threads->ended, &part);
    }
  }
  threads->count = kept;
}

void threads_refresh(struct threads *threads, pid_t pid, int64_t now) {
  if (threads->count == 0)
    add(threads, 0, now);
  DIR *tasks = opendir(text_of("/proc/%d/task", (int)pid).s);
  if (!tasks)
    return;
  size_t last = 0;
  for (const struct dirent *entry; (entry = readdir(tasks));) {
    pid_t tid = (pid_t)strtol(entry->d_name, NULL, 10);
    if (tid <= 0)
      continue;
    struct sampled_thread *thread = find(threads, tid, &last);
    thread = thread ? thread : add(threads, tid, now);
    thread->is_listed = true;
    if (thread->listings++ < 2) /* a new thread has yet to set both */
      describe(thread, pid);
  }
  closedir(tasks);
  drop_ended(threads, now);
}

static size_t owner_of(const struct threads *threads, uintptr_t word) {
  for (size_t i = 1; i < threads->count && word != 0; i++)
    if (threads->at[i].landmark - word < LANDMARK_REACH && threads->at[i].ended == 0)
      return i;
  return 0;
}

/* Each release of CPython has the pthread_t in another place, but no other word points into one. */
size_t threads_identify(struct threads *threads, const struct remote *remote, uint64_t state) {
  uintptr_t words[THREAD_STATE_WORDS];
  if (!remote_read_state(remote, state, words))
    return 0;
  size_t owner = owner_of(threads, words[threads->id_word]);
  for (size_t i = 0; i < THREAD_STATE_WORDS && owner == 0; i++)
    if ((owner = owner_of(threads, words[i])) != 0)
      threads->id_word = i;
  return owner;
}

void threads_learn_states(struct threads *threads, struct reader *reader, uint64_t state) {
  struct python_thread *listed = must_allocate(threads->count, sizeof *listed);
  size_t count = reader_list(reader, state, listed, threads->count);
  if (count == 0 && threads->count > 1) /* that thread has ended; the first one seldom does */
    count = reader_list(reader, threads->at[1].state, listed, threads->count);
  for (size_t i = 0; i < count; i++)
    threads->at[owner_of(threads, (uintptr_t)listed[i].id)].state = listed[i].state;
  threads->at[0].state = 0;
  free(listed);
}

void threads_report(const struct threads *threads, struct snapshot *snapshot, int64_t now) {
  for (size_t i = 0; i < threads->count; i++) {
    struct thread_snapshot *thread =
        was_seen(&threads->at[i]) ? snapshot_add_thread(snapshot) : NULL;
    if (thread)
      *thread = to_snapshot(&threads->at[i], now);
  }
  for (size_t i = 0; i < threads->ended.count; i++)
    snapshot_fold_thread(snapshot, &threads->ended.threads[i]);
}

void threads_free(struct threads *threads) {
  free(threads->at);
  snapshot_free(&threads->ended);
  *threads = (struct threads){0};
}
