#include "probe/records.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

/* Ended threads that keep a record: the first few, and more of those that mattered. */
#define KEPT_THREADS 32
#define KEPT_BUSY_THREADS 64
#define BUSY_NS 100000000
#define SITE_PROBES 64

static char address[128]; /* a copy: the program may clear its environment */
static struct board *board;
static size_t mapped;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER; /* guards taking `process`, and folding */
static struct board_process *_Atomic process;
static uint32_t owner; /* its index plus one */
static unsigned kept;
static atomic_bool is_fresh_fork; /* it gets a record only if it uses the GIL, and does not exec */
static struct python watched;     /* once there is a GIL; a forked child inherits both */

/* The name is checked first. If `convoy` has died, the path may be some other process's file. */
static int open_board(void) {
  char link[sizeof address] = "";
  const char *path = strchr(address, '=');
  if (!path || readlink(path + 1, link, sizeof link - 1) < 0 || strncmp(link, "/memfd:", 7) != 0 ||
      strncmp(link + 7, address, (size_t)(path - address)) != 0)
    return -1;
  return open(path + 1, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
}

static void unmap_board(void) {
  munmap(board, mapped);
  board = NULL;
}

/* Only a sealed file: one that shrank would kill us with SIGBUS. No descriptor stays open. */
static bool map_board(void) {
  int fd = board ? -1 : open_board();
  if (fd < 0)
    return board != NULL;
  struct stat file;
  int seals = fcntl(fd, F_GET_SEALS);
  if (seals > 0 && (seals & F_SEAL_SHRINK) && fstat(fd, &file) == 0 &&
      file.st_size >= (off_t)board_size(false)) {
    mapped = board_size(file.st_size >= (off_t)board_size(true));
    void *memory = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    board = memory == MAP_FAILED ? NULL : memory;
  }
  close(fd);
  if (board && board->layout != BOARD_LAYOUT)
    unmap_board();
  if (board)
    madvise(board, mapped, MADV_DONTDUMP); /* a core dump would fill in every page */
  return board != NULL;
}

/* Returns an index plus one, or 0. The lowest that is free, so that few pages are touched. */
static uint32_t claim(_Atomic uint32_t *owners, uint32_t count, uint32_t as, enum miss what) {
  for (uint32_t i = 0; i < count; i++) {
    uint32_t nobody = 0;
    if (owners[i] == 0 && atomic_compare_exchange_strong(&owners[i], &nobody, as))
      return i + 1;
  }
  records_note_miss(what);
  return 0;
}

static void read_command(char *command, size_t size) {
  int fd = open("/proc/self/cmdline", O_RDONLY | O_CLOEXEC);
  if (fd < 0)
    return;
  ssize_t length = read(fd, command, size - 1);
  for (ssize_t i = 0; i + 1 < length; i++)
    if (command[i] == '\0')
      command[i] = ' ';
  close(fd);
}

static void add_process(const struct python *python) {
  owner = claim(board->process_owners, BOARD_PROCESSES, (uint32_t)getpid(), MISSED_PROCESSES);
  if (owner == 0)
    return;
  struct board_process *record = &board->processes[owner - 1];
  memcpy(record->python, python->name, sizeof record->python);
  read_command(record->command, sizeof record->command);
  record->is_foreign = board->pid_namespace != own_pid_namespace();
  record->sight = python->sight;
  record->started_at = gil_now();
  process = record;
}

/* A record with our pid is that of the program that has just become this one. */
static void end_predecessor(void) {
  uint32_t pid = (uint32_t)getpid();
  bool is_foreign = board->pid_namespace != own_pid_namespace();
  for (size_t i = 0; i < BOARD_PROCESSES && !is_foreign; i++) {
    struct board_process *record = &board->processes[i];
    if (board->process_owners[i] == pid && !record->replaced && !record->is_foreign) {
      if (record->ended_at == 0)
        record->ended_at = gil_now();
      record->replaced = true;
    }
  }
}

void records_start(const struct python *python) {
  const char *variable = secure_getenv(BOARD_VARIABLE);
  snprintf(address, sizeof address, "%s", variable ? variable : "");
  if (!map_board())
    return;
  board->loaded++;
  end_predecessor();
  if (python)
    add_process(python);
  else
    unmap_board();
}

void records_after_fork(void) {
  mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  process = NULL;
  owner = kept = 0;
  is_fresh_fork = true;
}

void records_at_exit(void) {
  if (process && board->process_owners[owner - 1] == (uint32_t)getpid())
    process->ended_at = gil_now();
}

bool records_want_sites(void) {
  return process && board->where;
}

static void enter_process(void) {
  pthread_mutex_lock(&mutex);
  if (!process && map_board())
    add_process(&watched);
  is_fresh_fork = false;
  if (process) {
    gil_counter_raise(&process->locks, 1);
    process->sight = SIGHT_WATCHED;
  }
  pthread_mutex_unlock(&mutex);
}

void records_note_locks(const struct python *python, size_t count) {
  pthread_mutex_lock(&mutex);
  watched = *python;
  watched.sight = SIGHT_WATCHED;
  pthread_mutex_unlock(&mutex);
  enter_process();
  if (process)
    gil_counter_raise(&process->locks, count);
}

void records_note_interval(uint64_t ns) {
  if (process)
    process->interval_ns = ns;
}

void records_note_sight(enum sight sight) {
  if (process)
    process->sight = sight;
}

void records_note_miss(enum miss what) {
  if (board)
    board->missed[what]++;
}

static void add_ring(struct board_thread *thread, struct gil_ring *ring) {
  uint32_t number = claim(board->ring_owners, BOARD_RINGS, owner, MISSED_RINGS);
  if (number == 0)
    return;
  *ring = board_ring(board, number - 1);
  ring->words[0] = 0;
  thread->ring = number;
}

struct board_thread *records_add_thread(uint64_t now, struct gil_ring *ring) {
  if (is_fresh_fork)
    enter_process();
  if (!process || !board)
    return NULL;
  uint32_t number = claim(board->thread_owners, BOARD_THREADS, owner, MISSED_THREADS);
  if (number == 0)
    return NULL;
  for (uint32_t used = board->threads_used; used < number;)
    if (atomic_compare_exchange_weak(&board->threads_used, &used, number))
      break;
  struct board_thread *thread = &board->threads[number - 1];
  thread->ident = (uint64_t)pthread_self();
  thread->tid = (uint32_t)gettid();
  if (board->where && gettid() == getpid())
    strcpy(thread->name, "MainThread"); /* NOLINT(clang-analyzer-security.insecureAPI.strcpy) */
  else
    prctl(PR_GET_NAME, thread->name);
  if (mapped == board_size(true))
    add_ring(thread, ring);
  thread->took_at = now;
  thread->started_at = now;
  return thread;
}

static void fold(struct board_thread *sum, struct board_thread *thread,
                 const convoy_gil_counters_t *counters, uint64_t now) {
  gil_ledger_add(&sum->ledger, counters, thread->ledger.drop_requests_won);
  gil_counter_raise(&sum->longest_hold_ns, thread->longest_hold_ns);
  gil_counter_add(&sum->convoy_waits, thread->convoy_waits);
  gil_counter_add(&sum->convoy_ns, thread->convoy_ns);
  gil_counter_add(&sum->repeat_ns, thread->repeat_ns);
  gil_counter_add(&sum->overdue_ns, thread->overdue_ns);
  gil_counter_add(&sum->unanswered_ns, thread->unanswered_ns);
  gil_counter_add(&sum->folded_life_ns, now - thread->started_at);
  gil_counter_add(&sum->folded, 1);
  for (size_t i = 0; i < BOARD_VISITS; i++)
    if (thread->visits[i].site != 0)
      visits_add(sum->visits, thread->visits[i]);
}

static void free_thread(struct board_thread *thread) {
  uint32_t ring = thread->ring;
  thread->started_at = 0;
  memset(thread, 0, sizeof *thread);
  if (ring > 0 && ring <= BOARD_RINGS)
    board->ring_owners[ring - 1] = 0;
  board->thread_owners[thread - board->threads] = 0;
}

void records_end_thread(struct board_thread *thread, uint64_t now) {
  convoy_gil_counters_t counters = gil_ledger_read(&thread->ledger, now);
  bool busy = counters.hold_ns + counters.wait_ns >= BUSY_NS;
  pthread_mutex_lock(&mutex);
  if (kept < (busy ? KEPT_BUSY_THREADS : KEPT_THREADS)) {
    kept++;
    thread->ended_at = now;
  } else {
    process->folds++;
    fold(&process->ended[counters_show_computing(&counters) ? FOLD_COMPUTING : FOLD_BRIEF], thread,
         &counters, now);
    free_thread(thread);
    process->folds++;
  }
  pthread_mutex_unlock(&mutex);
}

struct board_thread *records_next_thread(size_t *index) {
  while (process && *index < board_threads_used(board)) {
    size_t i = (*index)++;
    struct board_thread *thread = &board->threads[i];
    if (board->thread_owners[i] == owner && thread->started_at != 0 && thread->ended_at == 0)
      return thread;
  }
  return NULL;
}

/* FNV-1a. */
static uint64_t hash_line(uint64_t hash, const struct code_line *line) {
  for (size_t i = 0; i < sizeof *line; i++)
    hash = (hash ^ ((const unsigned char *)line)[i]) * UINT64_C(1099511628211);
  return hash;
}

uint64_t records_add_site(const struct code_line *at, const struct code_line *from) {
  uint64_t key = hash_line(hash_line(UINT64_C(14695981039346656037), at), from) | 1;
  for (uint64_t step = 0; step < SITE_PROBES; step++) {
    size_t index = (size_t)((key / 2 + step) % BOARD_SITES);
    struct board_site *site = &board->sites[index];
    uint64_t found = 0;
    if (atomic_compare_exchange_strong(&site->key, &found, key)) {
      site->at = *at;
      site->from = *from;
    }
    if (found == 0 || found == key)
      return index + 1;
  }
  records_note_miss(MISSED_SITES);
  return 0;
}
