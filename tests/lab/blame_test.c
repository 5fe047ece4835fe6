/* From samples to blame, on made-up stacks. */
#include "tests/support.h"

#include "common/program.h"
#include "lab/diagnose/history.h"
#include "lab/inspect/blame.h"
#include "lab/inspect/trail.h"

#define STDLIB "/usr/lib/python3.11/"
#define PACKAGES "/srv/env/lib/python3.11/site-packages/"

static struct code_table codes;

static code_id code(const char *file, const char *function, uint32_t line) {
  code_id id;
  struct frame frame = {.line = line};
  snprintf(frame.file, sizeof frame.file, "%s", file);
  snprintf(frame.function, sizeof frame.function, "%s", function);
  assert_true(code_table_add(&codes, &frame, &id));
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

static void a_frozen_program_has_relative_names_for_both(void **state) {
  assert_chief("app.py", "json/decoder.py", "_weakrefset.py", "app.py", "threading.py");
  assert_chief("views.py", "PyInstaller/loader/pyimod02_importers.py", "shop/views.py");
  assert_chief("jsonish.py", "concurrent/futures/_base.py", "jsonish.py");
}

static void add(struct stacks *stacks, int64_t slot, double weight, const code_id *frames,
                size_t depth) {
  code_id *own = memcpy(must_allocate(depth, sizeof *own), frames, depth * sizeof *own);
  stacks_append(stacks, (struct blamed_stack){SAMPLE_HOLDER, false, weight, slot, depth, own});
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

static void a_call_is_weighed_over_all_of_its_lines(void **state) {
  struct stacks stacks = {0};
  const code_id view = code("/srv/views.py", "view", 1);
  add(&stacks, 1, 5, &view, 1);
  for (uint32_t line = 1; line <= 4; line++)
    add(&stacks, 1, line, (code_id[]){code(STDLIB "re.py", "compile", line), view}, 2);
  size_t count;
  struct blamed_line *lines = stacks_by_line(&stacks, &codes, &count);
  assert_non_null(lines->call);
  assert_int_equal(lines->call->line, 4);
  free(lines);
  stacks_free(&stacks);
}

static void samples_divide_what_the_counters_say(void **state) {
  const code_id a = code("/a.py", "a", 1);
  const code_id b = code("/a.py", "b", 2);
  const code_id c = code("/a.py", "c", 3);
  const code_id brief = code("/a.py", "brief", 4);
  struct thread_snapshot threads[] = {
      {.slot = 1, .life_ns = SECOND, .caused_ns = 8 * SECOND, .tally.lock.wait_ns = 100 * SECOND},
      {.slot = 2, .life_ns = SECOND, .caused_ns = 5 * SECOND},
      {.slot = 3, .life_ns = MS, .caused_ns = 1 * SECOND},
      {.slot = -1, .folded = 50, .caused_ns = 6 * SECOND}};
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

static struct stall explained(struct trail *trail, uint64_t holder, int64_t began, int64_t wait) {
  struct stall stalls[KNOWN_STALLS] = {{wait, began, 100 + holder, holder}};
  trail_explain(trail, stalls);
  return *stalls;
}

static void a_stall_gets_the_line_at_which_its_holder_was_seen_most(void **state) {
  struct trail trail = {0};
  for (int64_t ms = 1; ms < 300; ms++)
    trail_add(&trail, (struct footprint){ms * MS, (ms + 1) * MS, ms < 200 ? 1 : 2,
                                         ms < 100      ? 11
                                         : ms % 5 == 0 ? 12
                                                       : 13});
  trail_add(&trail, (struct footprint){250 * MS, 301 * MS, 2, .starved_ns = 40 * MS});
  assert_int_equal(explained(&trail, 1, 20 * MS, 120 * MS).code, 11);
  assert_int_equal(explained(&trail, 3, 20 * MS, 120 * MS).code, 0);
  assert_int_equal(explained(&trail, 2, 150 * MS, 140 * MS).starved_ns, 40 * MS);
  assert_int_equal(explained(&trail, 1, 90 * MS, 200 * MS).starved_ns, 0);
  for (int64_t ms = 400; ms < 10000; ms++)
    trail_add(&trail, (struct footprint){ms * MS, (ms + 1) * MS, 1, 20 + ms % 2});
  assert_int_equal(explained(&trail, 1, 90 * MS, 200 * MS).code, 13);
  trail_free(&trail);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_users_own_code_answers_for_a_stack),
      cmocka_unit_test(countless_stacks_take_bounded_room_and_keep_their_lines),
      cmocka_unit_test(a_call_is_weighed_over_all_of_its_lines),
      cmocka_unit_test(samples_divide_what_the_counters_say),
      cmocka_unit_test(an_episode_keeps_its_place_in_a_day),
      cmocka_unit_test(a_stall_gets_the_line_at_which_its_holder_was_seen_most),
      cmocka_unit_test(a_frozen_program_has_relative_names_for_both),
  };
  return run_suite(tests);
}
