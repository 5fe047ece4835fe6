#include "probe/count/records.h"

#include "probe/count/home.h"
#include "probe/host/host.h"

#include <string.h>

/* Ended threads that keep a record: so many of the first that mattered, and of the latest. */
#define KEPT_THREADS 32
#define BUSY_NS 100000000

#define WORD_BITS 64

static _Atomic enum visibility refusal;

static atomic_bool has_entered; /* a thread has taken `process`, or tried to */
static struct board_process *_Atomic process;
static uint32_t owner; /* its index plus one */

static _Atomic unsigned kept_busy, ends;
static _Atomic size_t latest[KEPT_THREADS];                 /* a ring of indexes plus one */
static _Atomic uint64_t to_fold[BOARD_THREADS / WORD_BITS]; /* a bit for each ended thread */
static atomic_bool is_folding;

/* Whether its pids are of another namespace than those that the board's readers know. */
static bool is_foreign(void) {
  return host.pid_namespace != home.board->pid_namespace;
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

/* A record with our pid is that of the program that has just become this one, or of a process that
 * ended long ago. */
static void end_predecessor(void) {
  for (size_t i = 0; i < BOARD_PROCESSES && !is_foreign(); i++) {
    struct board_process *record = &home.board->processes[i];
    if (home.board->process_owners[i] == host.pid && !record->replaced && !record->is_foreign) {
      record->gone_at = gil_now();
      if (record->ended_at == 0)
        record->ended_at = record->gone_at;
      record->replaced = true;
    }
  }
}

/* Once in a process. The caller has just made its first GIL, or has the GIL's mutex, so nobody else
 * needs the record meanwhile. */
static void enter_process(const struct python *python, enum visibility visibility) {
  if (!home.board || atomic_exchange(&has_entered, true))
    return;
  end_predecessor();
  owner = claim(home.board->process_owners, BOARD_PROCESSES, host.pid, MISSED_PROCESSES);
  if (owner == 0)
    return;
  struct board_process *record = &home.board->processes[owner - 1];
  memcpy(record->python, python->name, sizeof record->python);
  memcpy(record->command, host.command, sizeof record->command);
  memcpy(record->name, host.name, sizeof record->name);
  record->is_foreign = is_foreign();
  record->owner_at = (uintptr_t)&owner;
  record->visibility = visibility;
  record->threading = python->is_free_threaded ? THREADING_GIL_OFF : THREADING_USUAL;
  record->started_at = gil_now();
  process = record;
}

void records_start(const struct python *python) {
  if (!home_join_run())
    return;
  home.board->loaded++;
  if (python) {
    enter_process(python, python->visibility);
  } else {
    end_predecessor();
    home_fold();
  }
}

/* The child gets a record only if it uses the GIL, and does not exec. */
void records_after_fork(void) {
  home_after_fork();
  process = NULL;
  owner = 0;
  kept_busy = 0;
  for (size_t i = 0; i < KEPT_THREADS; i++)
    latest[i] = 0;
  has_entered = is_folding = false;
  for (size_t i = 0; i < BOARD_THREADS / WORD_BITS; i++)
    to_fold[i] = 0;
}

void records_open(size_t locks, bool may_be_private) {
  home_find_board(may_be_private);
  if (!process)
    records_note_locks(&adopted_python, locks > 0 ? locks : 1);
}

struct records_place records_place(void) {
  return process ? (struct records_place){home.board, owner} : (struct records_place){0};
}

enum visibility records_refusal(void) {
  return refusal;
}

/* A child of _Fork has its parent's record. Other threads may write on, so it is not gone yet. */
void records_at_exit(void) {
  if (process && home.board->process_owners[owner - 1] == host_thread_id())
    process->ended_at = gil_now();
}

struct board_process *records_process(void) {
  return process;
}

/* Once there has been a GIL, a refusal is of some second interpreter. */
static void tell_family(enum visibility visibility) {
  static atomic_bool has_had_gil;
  if (visibility == VISIBILITY_WATCHED)
    has_had_gil = true;
  if (home.family)
    home.family->refusal = has_had_gil ? 0 : visibility;
}

void records_note_locks(const struct python *python, size_t count) {
  tell_family(VISIBILITY_WATCHED);
  enter_process(python, VISIBILITY_WATCHED);
  if (process) {
    process->visibility = VISIBILITY_WATCHED;
    gil_counter_raise(&process->locks, count);
  }
}

void records_note_refusal(const struct python *python, enum visibility visibility) {
  refusal = visibility;
  tell_family(visibility);
  enter_process(python, visibility);
  if (process && process->visibility == VISIBILITY_NO_GIL_YET)
    process->visibility = visibility;
}

void records_note_threading(enum threading threading) {
  if (process && gil_counter_get(&process->threading) != threading)
    process->threading = threading;
}

void records_note_policy(bool lends) {
  if (process && (process->policies == 0 || process->lends != lends)) {
    process->lends = lends;
    process->policies++;
  }
}

void records_note_interval(uint64_t ns) {
  if (process)
    process->interval_ns = ns;
}

void records_note_visibility(enum visibility visibility) {
  if (process)
    process->visibility = visibility;
}

void records_note_miss(enum miss what) {
  if (home.board)
    home.board->missed[what]++;
}

void records_adopt(struct board_thread *thread, struct gil_ring *ring) {
  thread->tid = host_thread_id();
  uint32_t number =
      home.parts.has_rings ? claim(home.board->ring_owners, BOARD_RINGS, owner, MISSED_RINGS) : 0;
  if (number == 0)
    return;
  *ring = board_ring(home.board, number - 1);
  ring->words[0] = 0;
  thread->ring = number;
}

struct board_thread *records_add_thread(uint64_t now) {
  if (!home.board || !process)
    return NULL;
  uint32_t number = claim(home.board->thread_owners, BOARD_THREADS, owner, MISSED_THREADS);
  if (number == 0)
    return NULL;
  for (uint32_t used = home.board->threads_used; used < number;)
    if (atomic_compare_exchange_weak(&home.board->threads_used, &used, number))
      break;
  struct board_thread *thread = &home.board->threads[number - 1];
  thread->took_at = now;
  thread->started_at = now;
  return thread;
}

static void fold(struct board_thread *sum, struct board_thread *thread,
                 const convoy_gil_counters_t *counters, uint64_t now) {
  gil_ledger_add(&sum->ledger, counters, thread->ledger.drop_requests_won);
  gil_counter_raise(&sum->longest_hold_ns, thread->longest_hold_ns);
  gil_counter_raise(&sum->recent_wait_ns, thread->recent_wait_ns);
  gil_counter_raise(&sum->recent_hold_ns, thread->recent_hold_ns);
#define ADD(name, key, unit) gil_counter_add(&sum->name, thread->name);
  THREAD_COUNTERS(ADD)
#undef ADD
  gil_counter_add(&sum->folded_life_ns, now - thread->started_at);
  gil_counter_add(&sum->folded, 1);
  for (size_t i = 0; i < WAIT_BUCKETS; i++)
    if (thread->wait_lengths[i] != 0)
      sum->wait_lengths[i] += thread->wait_lengths[i];
}

static void free_thread(struct board_thread *thread) {
  uint32_t ring = thread->ring;
  thread->started_at = 0;
  memset(thread, 0, sizeof *thread);
  if (ring > 0 && ring <= BOARD_RINGS)
    home.board->ring_owners[ring - 1] = 0;
  home.board->thread_owners[thread - home.board->threads] = 0;
}

static void fold_and_free(struct board_thread *thread) {
  uint64_t end = thread->ended_at;
  convoy_gil_counters_t counters = gil_ledger_read(&thread->ledger, end);
  process->folds++;
  fold(&process->ended[counters_show_computing(&counters) ? FOLD_COMPUTING : FOLD_BRIEF], thread,
       &counters, end);
  free_thread(thread);
  process->folds++;
}

/* One thread folds at a time, and no other waits for it. What it misses stays listed as an ended
 * thread, until the next one ends. */
static void fold_ended(void) {
  if (atomic_exchange(&is_folding, true))
    return;
  for (size_t word = 0; word < BOARD_THREADS / WORD_BITS; word++)
    for (uint64_t bits = to_fold[word] ? atomic_exchange(&to_fold[word], 0) : 0; bits;
         bits &= bits - 1)
      fold_and_free(&home.board->threads[word * WORD_BITS + (size_t)__builtin_ctzll(bits)]);
  is_folding = false;
}

void records_end_thread(struct board_thread *thread, uint64_t now) {
  convoy_gil_counters_t counters = gil_ledger_read(&thread->ledger, now);
  bool busy = counters.hold_ns + counters.wait_ns >= BUSY_NS;
  thread->ended_at = now;
  if (busy && kept_busy < KEPT_THREADS) {
    kept_busy++;
    return;
  }
  size_t index =
      atomic_exchange(&latest[ends++ % KEPT_THREADS], (size_t)(thread - home.board->threads) + 1);
  if (index-- == 0)
    return;
  to_fold[index / WORD_BITS] |= UINT64_C(1) << index % WORD_BITS;
  fold_ended();
}

size_t records_count_threads(void) {
  size_t count = 0;
  for (size_t slot = 0; process && slot < board_threads_used(home.board); slot++)
    count += board_has_thread(home.board, owner - 1, slot);
  return count;
}

struct board_thread *records_find_thread(uint64_t state) {
  for (size_t slot = 0; process && state != 0 && slot < board_threads_used(home.board); slot++)
    if (board_has_thread(home.board, owner - 1, slot) && home.board->threads[slot].state == state)
      return &home.board->threads[slot];
  return NULL;
}

/* Under subinterpreters two threads may do this at once, and one wait is then left out. */
void records_note_stall(const struct stall *stall) {
  struct board_process *record = process;
  struct stall stalls[STALLS];
  if (!record || stall->wait_ns <= gil_counter_get(&record->shortest_stall_ns))
    return;
  board_read_stalls(record, stalls);
  stalls_add(stalls, STALLS, stall);
  board_write_stalls(record, stalls);
}
