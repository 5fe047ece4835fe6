#include "probe/hook/free_threading.h"

#include "probe/count/records.h"
#include "probe/host/python.h"

#include <limits.h>

static const struct lock_words *_Atomic main_words;

bool free_threading_is_over(void) {
  return !adopted_python.is_free_threaded || (main_words && main_words->enabled == INT_MAX);
}

bool free_threading_is_on(const struct lock_parts *parts) {
  bool is_on = lock_words(parts)->enabled != 0;
  records_note_threading(is_on || free_threading_is_over() ? THREADING_GIL_ON : THREADING_GIL_OFF);
  return is_on;
}

void free_threading_begin(const struct lock_parts *parts) {
  main_words = lock_words(parts);
}
