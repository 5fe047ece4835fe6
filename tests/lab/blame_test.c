/* From samples to blame, on made-up stacks. */
#include "tests/support.h"

#include "common/program.h"
#include "lab/diagnose/blame.h"
#include "lab/diagnose/history.h"
#include "lab/diagnose/sample_reader.h"

#define STDLIB "/usr/lib/python3.11/"
#define PACKAGES "/srv/env/lib/python3.11/site-packages/"

static struct code_table codes;

static code_id code(const char *file, const char *function, uint32_t line) {
  code_id id;
  assert_true(code_table_add(&codes, file, function, line, &id));
  return id;
}

/* The files of a stack, innermost first, and a NULL. */
static const char *chief_of(const char *const *files) {
  code_id stack[8];
  size_t depth = 0;
  for (; files[depth]; depth++)
    stack[depth] = code(files[depth], "f", 1);
  return code_short_path(&codes.codes[stack[code_table_chief(&codes, stack, depth)]]);
}

#define assert_chief(path, ...)                                                                    \
  assert_string_equal(chief_of((const char *const[]){__VA_ARGS__, NULL}), path)

static void the_users_own_code_answers_for_a_stack(void **state) {
  assert_chief("views.py", STDLIB "socket.py", PACKAGES "django/db.py", "/srv/shop/views.py",
               "/srv/shop/urls.py", PACKAGES "gunicorn/main.py");
  assert_chief("django/db/base.py", STDLIB "socket.py", PACKAGES "django/db/base.py",
               PACKAGES "gunicorn/main.py", "/srv/env/bin/gunicorn");
  assert_chief("yaml/scan.py", "/usr/lib/python3/dist-packages/yaml/scan.py", "<frozen runpy>");
  assert_chief("concurrent/futures/thread.py", STDLIB "concurrent/futures/thread.py",
               STDLIB "threading.py");
  assert_chief("<string>", STDLIB "json/decoder.py", "<string>", STDLIB "threading.py");
  assert_chief("attr/make.py", "<string>", PACKAGES "attr/make.py");
  assert_chief("shop/__init__.py", "/srv/shop/__init__.py");
  assert_chief("tool.py", "/home/a/bin/tool.py", STDLIB "runpy.py");
}

static void add(struct stacks *stacks, uint32_t tid, double weight, const code_id *frames,
                size_t depth) {
  code_id *own = memcpy(must_allocate(depth, sizeof *own), frames, depth * sizeof *own);
  stacks_append(stacks, (struct blamed_stack){SAMPLE_HOLDER, false, weight, tid, depth, own});
}

static double wait_at(const struct stacks *stacks, code_id id) {
  size_t count;
  double wait_s = 0;
  struct blamed_line *lines = stacks_by_line(stacks, &codes, &count);
  for (size_t i = 0; i < count; i++)
    wait_s += lines[i].code == &codes.codes[id] ? lines[i].wait_s : 0;
  free(lines);
  return wait_s;
}

static void countless_stacks_take_bounded_room_and_keep_their_lines(void **state) {
  struct stacks all = {0};
  const code_id view = code("/srv/views.py", "view", 1);
  for (uint32_t batch = 0; batch < 100; batch++) {
    struct stacks some = {0};
    for (uint32_t i = 0; i < 500; i++) {
      const code_id frames[] = {code(STDLIB "re.py", "f", i), code(STDLIB "re.py", "match", 1),
                                code(STDLIB "re.py", "wrapper", 1), view,
                                code(PACKAGES "web.py", "g", batch * 500 + i)};
      add(&some, 1, 1, frames, COUNT_OF(frames));
    }
    stacks_move(&all, &some, &codes);
    assert_in_range(all.count, 1, 4 * MOST_STACKS);
  }
  stacks_compact(&all, &codes, MOST_STACKS);
  assert_in_range(all.count, 1, MOST_STACKS);
  size_t count;
  struct blamed_line *lines = stacks_by_line(&all, &codes, &count);
  assert_int_equal(count, 1);
  assert_int_equal(lines->wait_s, 100 * 500);
  assert_string_equal(lines->call->function, "match");
  free(lines);
  stacks_free(&all);
}

static void samples_divide_what_the_counters_say(void **state) {
  const code_id a = code("/a.py", "a", 1);
  const code_id b = code("/a.py", "b", 2);
  const code_id c = code("/a.py", "c", 3);
  const code_id brief = code("/a.py", "brief", 4);
  struct thread_snapshot threads[] = {
      {.tid = 1, .life_ns = SECOND, .caused_ns = 8 * SECOND, .tally.lock.wait_ns = 100 * SECOND},
      {.tid = 2, .life_ns = SECOND, .caused_ns = 5 * SECOND},
      {.tid = 3, .life_ns = MS, .caused_ns = 1 * SECOND},
      {.folded = 50, .caused_ns = 6 * SECOND}};
  const struct snapshot snapshot = {.threads = threads, .count = COUNT_OF(threads)};
  struct blame blame = {0};
  add(&blame.samples, 1, 0.3, &a, 1);
  add(&blame.samples, 1, 0.1, &b, 1);
  add(&blame.samples, 99, 0.1, &brief, 1);
  blame_settle(&blame, &snapshot, &codes);

  threads[0].caused_ns += 4 * SECOND;
  threads[1].caused_ns += 4 * SECOND;
  add(&blame.samples, 1, 0.001, &b, 1);
  add(&blame.samples, 2, 0.001, &c, 1);
  struct stacks stacks = blame_close(&blame, &snapshot, &codes);
  assert_float_equal(wait_at(&stacks, a), 6, 1e-6);
  assert_float_equal(wait_at(&stacks, b), 2 + 4, 1e-6);
  assert_float_equal(wait_at(&stacks, c), 5 + 4, 1e-6);
  assert_float_equal(wait_at(&stacks, brief), 1 + 6, 1e-6);
  stacks_free(&stacks);
}

static void an_episode_keeps_its_place_in_a_day(void **state) {
  static struct history history;
  struct history_mark mark = {0};
  struct history_mark now = {0};
  for (int64_t minute = 1; minute <= 24 * 60; minute++) {
    now.at = minute * 60 * SECOND;
    now.losses.seconds[DIAGNOSIS_CONVOY] += minute == 600 ? 30 : 0;
    history_add(&history, &mark, now);
  }
  assert_in_range(history.count, HISTORY_STEPS / 2, HISTORY_STEPS);
  size_t step = (size_t)(600 * 60 * SECOND / history_step(&history));
  assert_float_equal(history.steps[step].seconds[DIAGNOSIS_CONVOY] +
                         history.steps[step - 1].seconds[DIAGNOSIS_CONVOY],
                     30, 1e-6);
}

static void a_ring_full_of_noise_gives_sound_samples(void **state) {
  struct board_map map;
  struct error error;
  struct stacks samples = {0};
  uint64_t seed = random_seed();
  code_table_free(&codes);
  assert_int_equal(board_map_open(&map, &(struct probe_request){.where = true}, &error), 0);
  struct board_samples *ring = board_samples(map.board, map.parts, SAMPLE_RINGS - 1);
  map.board->processes[0].samples = SAMPLE_RINGS;
  for (int round = 0; round < 50; round++) {
    for (size_t i = 0; i < SAMPLE_RING_BYTES; i++)
      ring->bytes[i] = (char)(random_next(&seed) % 8 == 0 ? 0 : random_next(&seed));
    const struct board_sample head = {(uint32_t)(random_next(&seed) % 70000 + sizeof head)};
    ring->read = SAMPLE_RING_BYTES - 1000;
    memcpy(ring->bytes + ring->read, &head, sizeof head);
    ring->written = round % 10 == 0 ? random_next(&seed) : ring->read + 100000;
    samples_read(&map, 0, &codes, &samples);
    assert_int_equal(ring->read, ring->written);
  }
  assert_at_least(codes.count, 100);
  for (size_t i = 0; i < codes.count; i++)
    assert_string_equal(codes.codes[i].file, text_of("%s", codes.codes[i].file).s);
  stacks_free(&samples);
  board_map_close(&map);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_users_own_code_answers_for_a_stack),
      cmocka_unit_test(countless_stacks_take_bounded_room_and_keep_their_lines),
      cmocka_unit_test(samples_divide_what_the_counters_say),
      cmocka_unit_test(an_episode_keeps_its_place_in_a_day),
      cmocka_unit_test(a_ring_full_of_noise_gives_sound_samples),
  };
  return run_suite(tests);
}
