/* The probe's logic and the reader of its board, in one process. */
#include "tests/support.h"

#include "diagnosis/diagnosis.h"
#include "lab/diagnose/board_map.h"
#include "lab/diagnose/events.h"
#include "probe/hook/hooks.h"
#include "probe/host/maps.h"
#include "probe/host/plain.h"
#include "probe/host/symbols.h"
#include "probe/settings.h"
#include "tests/probe/interpreter.h"

#include <dlfcn.h>
#include <math.h>
#include <sys/mman.h>
#include <sys/wait.h>

static struct board_map map;
static struct interpreter gil;
static atomic_bool done;

static int attach(void **state) {
  struct error error;
  assert_int_equal(board_map_open(&map, &(struct probe_request){.trace = true}, &error), 0);
  setenv(BOARD_VARIABLE, board_map_address(&map).s, true);
  hooks_start();
  return 0;
}

/* The sums so far. All tests are one process to the probe, so each looks at its own difference. */
static struct thread_snapshot totals(void) {
  struct snapshot snapshot = snapshot_take(&map, 0, clock_now());
  struct snapshot sums = {0};
  struct thread_snapshot all = {0};
  for (size_t i = 0; i < snapshot.count; i++)
    snapshot.threads[i].computes = false;
  snapshot_fold(&sums, &snapshot);
  if (sums.count > 0)
    all = sums.threads[0];
  snapshot_free(&snapshot);
  snapshot_free(&sums);
  return all;
}

#define GROWTH(before, field) (totals().field - (before).field)

static void start_gil(int64_t interval) {
  done = false;
  interpreter_init(&gil, interpreter_code(), interval);
  interpreter_take(&gil);
  interpreter_drop(&gil);
}

static pthread_t start(void *(*run)(void *), void *arg) {
  pthread_t thread;
  assert_int_equal(pthread_create(&thread, NULL, run, arg), 0);
  return thread;
}

static void *compute(void *holding) {
  interpreter_take(&gil);
  *(atomic_bool *)holding = true;
  while (!done)
    interpreter_checkpoint(&gil);
  interpreter_drop(&gil);
  return NULL;
}

static void *take_once(void *unused) {
  if (interpreter_take(&gil))
    interpreter_drop(&gil);
  return NULL;
}

static void *take_often(void *unguarded) {
  for (int i = 0; i < 2000; i++) {
    interpreter_take(&gil);
    ++*(int *)unguarded;
    interpreter_checkpoint(&gil);
    interpreter_drop(&gil);
  }
  return NULL;
}

static void look_alikes_are_left_alone(void **state) {
  const struct thread_snapshot before = totals();

  interpreter_init(&gil, (const void *)cmocka_set_message_output,
                   MS); /* not from the interpreter's code */
  take_once(NULL);
  interpreter_destroy(&gil);

  interpreter_init(&gil, interpreter_code(), MS); /* signalled without its mutexes */
  hook_cond_signal(&gil.switch_cond, gil.code);
  take_once(NULL);
  interpreter_destroy(&gil);

  interpreter_init(&gil, interpreter_code(), MS); /* first taken by another thread */
  pthread_join(start(take_once, NULL), NULL);
  hook_cond_signal(&gil.cond, gil.code);
  interpreter_destroy(&gil);

  interpreter_version = "3.1.5";
  start_gil(MS);
  interpreter_destroy(&gil);
  interpreter_version = "3.11.0 (a stand-in)";

  hook_mutex_init(&gil.switch_mutex, NULL); /* in another order in memory */
  hook_mutex_init(&gil.mutex, NULL);
  hook_cond_init(&gil.cond, NULL, gil.code);
  hook_cond_init(&gil.switch_cond, NULL, gil.code);
  take_once(NULL);
  interpreter_destroy(&gil);

  assert_int_equal(map.board->processes[0].locks, 0);
  assert_int_equal(GROWTH(before, tally.lock.acquisitions), 0);
  assert_int_equal(map.board->processes[0].visibility, VISIBILITY_UNKNOWN_GIL);
  start_gil(MS);
  assert_int_equal(map.board->processes[0].visibility, VISIBILITY_WATCHED);
  assert_int_equal(map.board->processes[0].locks, 1);
  interpreter_destroy(&gil);
}

static void counts_are_exact_under_contention(void **state) {
  const struct thread_snapshot before = totals();
  pthread_t threads[4];
  atomic_bool holding = false;
  int unguarded = 0;
  start_gil(5 * US);
  pthread_t spinner = start(compute, &holding);
  assert_eventually(atomic_load(&holding));
  take_once(NULL);
  done = true;
  for (size_t i = 0; i < COUNT_OF(threads); i++)
    threads[i] = start(take_often, &unguarded);
  for (size_t i = 0; i < COUNT_OF(threads); i++) {
    totals(); /* a reader may come at any time */
    pthread_join(threads[i], NULL);
  }
  pthread_join(spinner, NULL);
  assert_int_equal(unguarded, 8000);
  assert_int_equal(GROWTH(before, tally.lock.acquisitions), gil.takes);
  assert_int_equal(GROWTH(before, tally.lock.switches), gil.switches - 1);
  assert_int_equal(GROWTH(before, tally.lock.drop_requests), gil.requests);
  assert_in_range(GROWTH(before, tally.drop_requests_won), 1, gil.requests);
  interpreter_destroy(&gil);
}

static void wait_behind_a_spinner(void) {
  atomic_bool holding = false;
  pthread_t spinner = start(compute, &holding);
  assert_eventually(atomic_load(&holding));
  take_once(NULL);
  done = true;
  pthread_join(spinner, NULL);
}

static void a_wait_behind_a_spinner_is_a_convoy(void **state) {
  const struct thread_snapshot before = totals();
  start_gil(200 * MS);
  wait_behind_a_spinner();
  assert_at_least(GROWTH(before, convoy_waits), 1);
  /* The interpreter sets its deadline before the probe hears of the wait: a moment, or on a busy
   * machine many milliseconds. */
  assert_at_least(GROWTH(before, convoy_ns), 100 * MS);
  assert_in_range(map.board->processes[0].interval_ns, 100 * MS, 200 * MS);
  interpreter_destroy(&gil);
}

static void the_interval_can_be_overridden(void **state) {
  start_gil(DAY);
  probe_settings.interval_ns = MS;
  wait_behind_a_spinner();
  probe_settings.interval_ns = 0;
  assert_at_least(gil.requests, 1);
  interpreter_destroy(&gil);
}

static void a_wait_for_a_deaf_holder_is_overdue_before_it_ends(void **state) {
  const struct thread_snapshot before = totals();
  start_gil(MS);
  interpreter_take(&gil);
  pthread_t waiter = start(take_once, NULL);
  assert_eventually(GROWTH(before, overdue_ns) >= 50 * MS);
  assert_at_least(totals().longest_hold_ns, 50 * MS);
  interpreter_drop(&gil);
  pthread_join(waiter, NULL);
  assert_at_least(GROWTH(before, unanswered_ns), 50 * MS);
  interpreter_destroy(&gil);
}

static void ended_threads_fold_and_give_their_records_back(void **state) {
  const struct thread_snapshot before = totals();
  start_gil(MS);
  for (int i = 0; i < 500; i++)
    pthread_join(start(take_once, NULL), NULL);
  assert_int_equal(GROWTH(before, folded), 500);
  assert_int_equal(GROWTH(before, tally.lock.acquisitions), 501);
  assert_in_range(map.board->threads_used, 1, 70);
  interpreter_destroy(&gil);
}

static void threads_that_end_together_lose_no_count(void **state) {
  const struct thread_snapshot before = totals();
  start_gil(MS);
  for (int round = 0; round < 100; round++) {
    pthread_t threads[8];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
      threads[i] = start(take_once, NULL);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
      pthread_join(threads[i], NULL);
  }
  assert_int_equal(GROWTH(before, folded), 800);
  assert_int_equal(GROWTH(before, tally.lock.acquisitions), 801);
  assert_in_range(map.board->threads_used, 1, 90);
  interpreter_destroy(&gil);
}

static void a_wait_ends_when_the_gil_is_turned_off(void **state) {
  const char *usual = interpreter_version;
  const struct thread_snapshot before = totals();
  interpreter_version = "3.14.0 free-threading build";
  interpreter_init(&gil, interpreter_code(), MS);
  interpreter_version = usual;
  pthread_join(start(take_once, NULL), NULL); /* the first take is another thread's */
  assert_int_equal(map.board->processes[0].threading, THREADING_GIL_ON);

  interpreter_take(&gil);
  pthread_t waiter = start(take_once, NULL);
  assert_eventually(GROWTH(before, tally.lock.waits) == 1);
  gil.words.enabled = 0;
  interpreter_release(&gil);
  pthread_join(waiter, NULL);
  assert_int_equal(map.board->processes[0].threading, THREADING_GIL_OFF);
  assert_int_equal(GROWTH(before, tally.lock.acquisitions), 2);
  const struct thread_snapshot after = totals();
  pause_for(MS);
  assert_int_equal(GROWTH(after, tally.lock.hold_ns) + GROWTH(after, tally.lock.wait_ns), 0);
  interpreter_destroy(&gil);
}

static void the_kernel_and_the_loader_agree_on_where_a_library_starts(void **state) {
  const void *code = (const void *)cmocka_set_message_output;
  Dl_info loaded;
  struct loaded_file file = {0};
  assert_true(dladdr(code, &loaded) && symbols_file_at(code, true, &file));
  assert_ptr_equal(file.start, loaded.dli_fbase);
  assert_ptr_equal(maps_find_in_file((uintptr_t)code, 0, 1), loaded.dli_fbase);
  assert_ptr_equal(symbols_find(&file, "cmocka_set_message_output"), code);
  assert_false(symbols_file_at(&file, true, &file));
  assert_int_equal(maps_find_in_file((uintptr_t)&file, 0, 1), 0);
}

static void memory_that_is_gone_can_be_looked_at(void **state) {
  void **page = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  *page = &gil;
  assert_true(plain_is_stored(page, &gil));
  assert_false(plain_is_stored(page, &map));
  mprotect(page, 1, PROT_NONE);
  assert_false(plain_is_stored(page, &gil));
  munmap(page, 1);
}

static void a_full_board_is_counted_and_harms_nobody(void **state) {
  start_gil(MS);
  for (size_t i = 0; i < BOARD_THREADS; i++)
    atomic_compare_exchange_strong(&map.board->thread_owners[i], &(uint32_t){0}, 999);
  pthread_join(start(take_once, NULL), NULL);
  assert_int_equal(map.board->missed[MISSED_THREADS], 1);
  assert_int_equal(gil.takes, 2);
  for (size_t i = 0; i < BOARD_THREADS; i++)
    atomic_compare_exchange_strong(&map.board->thread_owners[i], &(uint32_t){999}, 0);
  interpreter_destroy(&gil);
}

static void a_forked_child_has_a_record_of_its_own(void **state) {
  start_gil(MS);
  const struct thread_snapshot before = totals();
  pid_t child = fork();
  if (child == 0) {
    take_once(NULL); /* the old one counts too */
    start_gil(MS);
    _exit(0);
  }
  assert_int_equal(waitpid(child, NULL, 0), child);
  struct snapshot snapshot = snapshot_take(&map, 1, 0);
  assert_int_equal(snapshot.pid, child);
  assert_int_equal(snapshot.count, 1);
  assert_int_equal(snapshot.threads->tally.lock.acquisitions, 2);
  assert_int_equal(snapshot.locks, 1);
  assert_int_equal(GROWTH(before, tally.lock.acquisitions), 0);
  snapshot_free(&snapshot);
  snapshot_clear_board(&map, 1);
  assert_false(snapshot_is_ready(&map, 1));
  interpreter_destroy(&gil);
}

static void assert_printable(const char *text) {
  assert_string_equal(text, text_of("%s", text).s);
}

static void assert_sound(const struct snapshot *snapshot) {
  assert_printable(snapshot->command);
  assert_in_range(snapshot->life_ns, 0, clock_now() - map.opened_at);
  assert_true(isfinite(diagnose(snapshot, NULL, DEFAULT_STALL).lost_s));
  for (size_t i = 0; i < KNOWN_STALLS; i++)
    assert_in_range(snapshot->stalls[i].wait_ns + snapshot->stalls[i].code, 0, snapshot->life_ns);
  for (size_t i = 0; i < snapshot->count; i++) {
    const struct thread_snapshot *thread = &snapshot->threads[i];
    assert_in_range(wait_percentile(thread, 0.99), 0, thread->life_ns);
    assert_printable(thread->name);
    assert_in_range(thread->tally.lock.hold_ns + thread->tally.lock.wait_ns, 0, thread->life_ns);
  }
}

/* Last, since it leaves the board in ruins. */
static void neither_side_trusts_the_board(void **state) {
  uint64_t seed = random_seed();
  int unguarded = 0;
  for (uint64_t *word = (void *)map.board; word < (uint64_t *)(map.board + 1); word++)
    *word = random_next(&seed) >> (random_next(&seed) % 2 * 58);
  for (size_t i = 0; i < BOARD_THREADS; i++)
    map.board->thread_owners[i] %= 400;
  map.board->thread_owners[0] = 1; /* ours: two writers to one record would upset only TSan */
  map.board->threads_used = UINT32_MAX;
  start_gil(10 * US);
  pthread_t thread = start(take_often, &unguarded);
  take_often(&unguarded);
  pthread_join(thread, NULL);
  assert_int_equal(unguarded, 4000);

  for (size_t index = 0; index < 20; index++) {
    struct snapshot snapshot = snapshot_take(&map, index, index % 2 ? clock_now() : 0);
    snapshot_keep_events(&snapshot, &(size_t){1000});
    assert_sound(&snapshot);
    snapshot_free(&snapshot);
    snapshot_clear_board(&map, index);
  }
  interpreter_destroy(&gil);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup(look_alikes_are_left_alone, attach),
      cmocka_unit_test(counts_are_exact_under_contention),
      cmocka_unit_test(a_wait_behind_a_spinner_is_a_convoy),
      cmocka_unit_test(the_interval_can_be_overridden),
      cmocka_unit_test(a_wait_for_a_deaf_holder_is_overdue_before_it_ends),
      cmocka_unit_test(ended_threads_fold_and_give_their_records_back),
      cmocka_unit_test(threads_that_end_together_lose_no_count),
      cmocka_unit_test(a_wait_ends_when_the_gil_is_turned_off),
      cmocka_unit_test(the_kernel_and_the_loader_agree_on_where_a_library_starts),
      cmocka_unit_test(memory_that_is_gone_can_be_looked_at),
      cmocka_unit_test(a_full_board_is_counted_and_harms_nobody),
      cmocka_unit_test(a_forked_child_has_a_record_of_its_own),
      cmocka_unit_test(neither_side_trusts_the_board),
  };
  return run_suite(tests);
}
