/* reader_test [PYTHON]: the reader on a real interpreter, whose memory it sees whole or spoilt. */
#include "tests/support.h"

#include "lab/inspect/access.h"

#include <stdio.h>
#include <sys/socket.h>
#include <sys/wait.h>

static const char *python = "python3";
static struct access way;
static unsigned long long thread;
static struct text expected[64]; /* its name, and then its frames */
static size_t expected_count;

static int start_python(void **state) {
  int ends[2];
  char line[1024];
  char version[40];
  int is_free_threaded;
  int pid;
  assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends), 0);
  if (fork() == 0) {
    dup2(ends[1], STDIN_FILENO);
    dup2(ends[1], STDOUT_FILENO);
    _exit(execlp(python, python, "-B", NESTED, NULL));
  }
  close(ends[1]);
  FILE *from = *state = fdopen(ends[0], "r");
  assert_non_null(fgets(line, sizeof line, from));
  /* NOLINTNEXTLINE(cert-err34-c,clang-analyzer-security.insecureAPI.DeprecatedOrUnsafeBufferHandling)
   */
  assert_int_equal(sscanf(line, "%39s %d %d %llu", version, &is_free_threaded, &pid, &thread), 4);
  while (fgets(line, sizeof line, from) && *line != '\n')
    expected[expected_count++] = text_of("%.*s", (int)strcspn(line, "\n"), line);
  access_open(&way, memory_open(pid), version, is_free_threaded);
  assert_null(way.obstacle);
  return 0;
}

static int stop_python(void **state) {
  access_close(&way);
  fclose(*state);
  return wait(NULL) < 0;
}

static void it_reads_what_python_itself_says(void **state) {
  char name[THREAD_NAME_BYTES];
  assert_true(access_name(&way, thread, name));
  assert_string_equal(name, expected[0].s);
  const struct stack *stack = access_stack(&way, thread);
  assert_non_null(stack);
  assert_false(stack->is_cut || stack->is_collecting);
  assert_at_least(stack->depth, 10);
  assert_int_equal(stack->depth, expected_count - 1);
  for (size_t i = 0; i < stack->depth; i++) {
    const struct frame *frame = &stack->frames[i];
    assert_string_equal(text_of("%s:%u %s %s %u", frame->file, frame->line, frame->function,
                                frame->qualname, frame->first_line)
                            .s,
                        expected[i + 1].s);
  }
  struct python_thread threads[4];
  assert_int_equal(reader_list(way.reader, thread, threads, COUNT_OF(threads)), 2);
  assert_int_equal(threads[0].state, thread);
}

static bool (*true_copy)(const struct memory *memory, uint64_t address, void *to, size_t size);
static uint64_t damage, rarity, copies;

/* The same words are spoilt at each try. Some then lead to other real objects, or in a circle. */
static bool spoilt_copy(const struct memory *memory, uint64_t address, void *to, size_t size) {
  uint64_t words[MEMORY_BLOCK_BYTES / sizeof(uint64_t)];
  uint64_t seed = damage ^ address;
  copies++;
  if (!true_copy(memory, address, words, size))
    return false;
  for (size_t i = 0; i < COUNT_OF(words); i++) {
    if (random_next(&seed) % rarity != 0)
      continue;
    uint64_t noise = random_next(&seed);
    const uint64_t choices[] = {noise,
                                noise >> noise % 64,
                                words[i] ^ UINT64_C(1) << noise % 64,
                                UINT64_MAX,
                                0,
                                words[noise % COUNT_OF(words)],
                                address + 8 * (i - noise % 8)};
    words[i] = choices[random_next(&seed) % COUNT_OF(choices)];
  }
  memcpy(to, words, size);
  return true;
}

#define assert_ends(text) assert_non_null(memchr(text, '\0', sizeof(text)))

static void whatever_the_memory_holds_it_stays_in_bounds(void **state) {
  struct python_thread threads[8];
  char name[THREAD_NAME_BYTES];
  uint64_t seed = random_seed();
  int read = 0;
  const int rounds = (int)number_from_environment("CONVOY_SPOILT_ROUNDS", 3000);
  true_copy = way.reader->heap.memory.copy;
  way.reader->heap.memory.copy = spoilt_copy;
  for (int round = 0; round < rounds; round++) {
    damage = random_next(&seed);
    rarity = UINT64_C(2) << round % 9;
    copies = way.reader->active_threads = 0;
    memset(way.reader->heap.types, 0, round % 2 ? sizeof way.reader->heap.types : 0);
    const struct stack *stack = access_stack(&way, thread);
    read += stack != NULL;
    assert_in_range(stack ? stack->depth : 0, 0, MOST_FRAMES);
    for (size_t i = 0; stack && i < stack->depth; i++) {
      assert_ends(stack->frames[i].file);
      assert_ends(stack->frames[i].function);
      assert_ends(stack->frames[i].qualname);
    }
    if (reader_name(way.reader, thread, name))
      assert_ends(name);
    reader_is_asked(way.reader, thread);
    assert_in_range(reader_list(way.reader, thread, threads, COUNT_OF(threads)), 0,
                    COUNT_OF(threads));
    assert_in_range(copies, 1, 300000);
  }
  way.reader->heap.memory.copy = true_copy;
  assert_in_range(read, rounds / 10, rounds * 9 / 10);
}

static void an_unknown_release_or_a_missing_right_is_named(void **state) {
  struct access other;
  const char *unknown[] = {"3.5.10", "3.16.0a1", "2.7.18", "3.1234567890123", "4.12.0", ""};
  for (size_t i = 0; i < COUNT_OF(unknown); i++) {
    access_open(&other, memory_open(getpid()), unknown[i], false);
    assert_contains(other.obstacle, "newer release");
    assert_null(access_stack(&other, thread));
  }
  access_open(&other, -1, "3.12.1", false);
  assert_contains(other.obstacle, "sudo");
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(it_reads_what_python_itself_says),
      cmocka_unit_test(whatever_the_memory_holds_it_stays_in_bounds),
      cmocka_unit_test(an_unknown_release_or_a_missing_right_is_named),
  };
  python = argc > 1 ? argv[1] : python;
  alarm(SUITE_TIMEOUT_S);
  return cmocka_run_group_tests(tests, start_python, stop_python) != 0;
}
