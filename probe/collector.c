/* CPython keeps a flag that is set during a collection. No function reads it, and a callback in
 * gc.callbacks would be visible to the program. So the flag is found by its neighbours.
 *
 *     generations[3]   generation0   permanent_generation   statistics[3]   FLAG   garbage
 * callbacks
 *
 * From 3.10, `garbage` and `callbacks` are the interpreter's first two lists in a row. Before, they
 * are made late, but `generation0` points a known way back. From 3.15 the word before `garbage` is
 * the frame that the collection began in, which serves as well. Memory that is not known to be
 * there is only compared, by the kernel.
 */
#include "probe/collector.h"

#include "probe/abi.h"
#include "probe/plain.h"
#include "probe/python.h"

#define FIRST_WITH_FLAG 7 /* in the runtime's state, like the GIL, and just before it */
#define FIRST_IN_INTERPRETER 9
#define FIRST_WITH_LISTS 10

#define OLD_SEARCH_WORDS 160
#define SEARCH_WORDS 2048 /* far less than an interpreter has, from 3.10 */
#define HEADER_WORDS 6    /* an object's type is among its first so many */
#define GENERATIONS 3
#define STATISTICS_WORDS 9
#define MOST_GENERATION_WORDS 8

typedef const void *word;

static const word *flag;

/* Another thread may be writing to it, as to any member that needs no GIL. */
__attribute__((no_sanitize("address", "thread"))) static word read_word(const word *at) {
  return __atomic_load_n(at, __ATOMIC_RELAXED);
}

static const word *find_after_generations(const word *start) {
  for (const word *at = start; at < start + OLD_SEARCH_WORDS; at++) {
    size_t back = ((uintptr_t)at - (uintptr_t)read_word(at)) / sizeof(word);
    size_t size = back / GENERATIONS;
    if (back % GENERATIONS != 0 || size < 3 || size > MOST_GENERATION_WORDS)
      continue;
    bool is_padded = adopted_python.minor == FIRST_WITH_FLAG && size > 4 && sizeof(word) == 8;
    return at + 1 + is_padded + size + STATISTICS_WORDS;
  }
  return NULL;
}

static bool has_type(word object, size_t place, const py_object *type) {
  return object && (uintptr_t)object % sizeof(word) == 0 &&
         plain_is_stored((const word *)object + place, type);
}

static const word *find_before_lists(const word *start) {
  py_object *list = abi_checked(py.Py_BuildValue("[]"));
  py_object *type = list ? py.PyObject_Type(list) : NULL;
  size_t place = 0;
  while (type && place < HEADER_WORDS && !has_type(list, place, type))
    place++;
  const word *found = NULL;
  for (const word *at = start; type && !found && at < start + SEARCH_WORDS; at++)
    if (has_type(read_word(at + 1), place, type) && has_type(read_word(at + 2), place, type))
      found = at;
  py.Py_DecRef(type);
  py.Py_DecRef(list);
  return found;
}

void collector_find(const void *cond) {
  if (adopted_python.minor >= FIRST_WITH_LISTS)
    flag = find_before_lists(py.PyInterpreterState_Get());
  else if (adopted_python.minor == FIRST_IN_INTERPRETER)
    flag = find_after_generations(py.PyInterpreterState_Get());
  else if (adopted_python.minor >= FIRST_WITH_FLAG && cond)
    flag = find_after_generations((const word *)cond - OLD_SEARCH_WORDS);
}

bool collector_runs(void) {
  return flag && !plain_is_stored(flag, NULL);
}
