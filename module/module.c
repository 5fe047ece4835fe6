#include "module/module.h"
#include "gil/policy/lend_rules.h"

#include "diagnosis/diagnosis.h"
#include "diagnosis/window.h"
#include "module/attach.h"
#include "probe/lend/state.h"

#include <stdlib.h>
#include <string.h>

/* The probe looks at its orders at every take, but for a streak of short releases. */
#define MOST_CYCLES 256
_Static_assert(MOST_CYCLES > STREAK_LENGTH, "the cycles have to outlast a streak");

static const struct probe_api *_Atomic counter; /* the probe, once it has counted */
static void *(*_Atomic make_bytes)(const char *, ssize_t);

const char *convoy_lend(bool lends, double io_share) {
  const char *reason;
  const struct probe_api *probe = attach(&reason);
  if (!probe)
    return reason;
  probe->lend(lends, (unsigned)(io_share * LEND_WHOLE + 0.5));
  attach_cycle_gil();
  return NULL;
}

const char *convoy_refusal_to_cure(void) {
  const char *reason;
  const struct probe_api *probe = attach(&reason);
  return probe ? probe->refusal_to_cure() : reason;
}

static bool can_make_bytes(void) {
  void *symbol = make_bytes ? NULL : symbols_look_up("PyBytes_FromStringAndSize");
  void *(*function)(const char *, ssize_t);
  memcpy((void *)&function, (void *)&symbol, sizeof symbol);
  if (function)
    make_bytes = function;
  return make_bytes != NULL;
}

const char *convoy_begin_counting(void) {
  const char *reason;
  const struct probe_api *probe = attach(&reason);
  if (!probe)
    return reason;
  if (!can_make_bytes())
    return visibility_reason(VISIBILITY_UNKNOWN_FILE);
  probe->add_readers(1);
  if (!probe->place().board) {
    probe->add_readers(-1);
    return "the probe has no memory or no thread-specific key for its counters";
  }
  counter = probe;
  for (int cycles = 0; cycles < MOST_CYCLES && !probe->own_record(); cycles++)
    attach_cycle_gil();
  return NULL;
}

void convoy_end_counting(void) {
  counter->add_readers(-1);
}

/* The caller has the GIL, so none of its waits is in progress. */
double convoy_thread_wait_s(void) {
  const struct board_thread *record = counter->own_record();
  return record ? (double)gil_counter_get(&record->ledger.wait_watch) / (2 * 1e9) : 0;
}

void convoy_place(uint64_t place[2]) {
  const struct records_place own = counter->place();
  place[0] = (uintptr_t)own.board;
  place[1] = own.process - 1;
}

static void *pack(struct snapshot *snapshot) {
  size_t size = 0;
  char *packed = snapshot->pid != 0 && !snapshot->is_short ? window_pack(snapshot, &size) : NULL;
  void *bytes = make_bytes(packed ? packed : "", packed ? (ssize_t)size : 0);
  free(packed);
  snapshot_free(snapshot);
  return bytes;
}

/* A forked child has a place of its own, so it is asked for each time. */
static struct snapshot read_board(bool begins_window) {
  const struct records_place place = counter->place();
  const struct board_map map = {.board = place.board};
  if (!place.board)
    return (struct snapshot){0};
  return begins_window ? window_begin(&map, place.process - 1)
                       : snapshot_take(&map, place.process - 1, (int64_t)gil_now());
}

struct snapshot module_snapshot(void) {
  return read_board(false);
}

void module_defer(void (*errand)(void), uint64_t ns) {
  counter->defer(errand, ns);
}

void *convoy_mark(void) {
  struct snapshot snapshot = read_board(true);
  return pack(&snapshot);
}

void *convoy_since(const char *mark, size_t size) {
  struct snapshot snapshot = read_board(false);
  struct snapshot earlier;
  if (size > 0 && !window_unpack(&earlier, mark, size))
    snapshot.is_short = true;
  else if (size > 0 && earlier.pid == snapshot.pid)
    window_cut(&snapshot, &earlier);
  if (size > 0)
    snapshot_free(&earlier);
  return pack(&snapshot);
}

static struct figures figures_of(const struct thread_snapshot *thread) {
  const convoy_gil_counters_t *lock = &thread->tally.lock;
  struct figures figures = {.tid = thread->tid,
                            .waits = lock->waits,
                            .wait_s = (double)lock->wait_ns / SECOND,
                            .hold_s = (double)lock->hold_ns / SECOND,
                            .convoy_s = (double)thread->convoy_ns / SECOND,
                            .longest_wait_s = (double)lock->longest_wait_ns / SECOND,
                            .p99_wait_s = (double)wait_percentile(thread, 0.99) / SECOND};
  memcpy(figures.name, thread->name, sizeof figures.name);
  return figures;
}

size_t convoy_judge(const char *window, size_t size, struct figures *figures, size_t room) {
  struct snapshot snapshot;
  *figures =
      (struct figures){diagnosis_name(DIAGNOSIS_UNOBSERVED), "the counters could not be read"};
  if (!window_unpack(&snapshot, window, size))
    return 1;
  const struct judgement judgement = diagnose(&snapshot, NULL, DEFAULT_STALL);
  const struct thread_snapshot total = snapshot_total(&snapshot);
  *figures = figures_of(&total);
  figures->verdict = diagnosis_name(judgement.verdict);
  figures->reason = judgement.reason;
  figures->elapsed_s = (double)snapshot.life_ns / SECOND;
  size_t count = snapshot.count + 1;
  for (size_t i = 1; i < count && i < room; i++)
    figures[i] = figures_of(&snapshot.threads[i - 1]);
  snapshot_free(&snapshot);
  return count;
}
