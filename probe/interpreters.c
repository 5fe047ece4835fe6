/* Another thread may free an interpreter or a thread state at any moment, and the lock that guards
 * them is not ours to take. So they are read by plain_peek, which cannot fault. */
#include "probe/interpreters.h"

#include "probe/plain.h"
#include "probe/python.h"

#include <errno.h>

/* In these releases a drop request goes to the waiter's interpreter. Before, there was one request
 * for the process; since, it goes to the holder's thread. */
#define FIRST_UNHEARD 9
#define LAST_UNHEARD 12

/* Up to this one, the current thread state is the holder's, whichever thread asks. */
#define LAST_WITH_ONE_CURRENT 11

#define LARGEST_INTERPRETER (1 << 20)

/* How a thread state starts, in those releases. */
struct thread_state_start {
  void *previous, *next, *interpreter;
};

struct list {
  void *(*next)(const void *interpreter);
  const char *newest, *main; /* its two ends */
};

static bool read_list(struct list *list) {
  void *(*head)(void);
  void *(*main_interpreter)(void);
  if (!python_load((void *)&head, "PyInterpreterState_Head") ||
      !python_load((void *)&main_interpreter, "PyInterpreterState_Main") ||
      !python_load((void *)&list->next, "PyInterpreterState_Next"))
    return false;
  list->newest = head();
  list->main = main_interpreter();
  return list->newest && list->main;
}

static const void *interpreter_of(const void *state) {
  return state ? plain_peek(&((const struct thread_state_start *)state)->interpreter) : NULL;
}

static bool may_go_unheard(void) {
  return adopted_python.minor >= FIRST_UNHEARD && adopted_python.minor <= LAST_UNHEARD;
}

const void *interpreters_state_of_last_holder(const struct lock *lock) {
  return may_go_unheard() ? lock_words(&lock->parts)->last_holder : NULL;
}

/* Up to 3.11 a holder changes its interpreter without a word to the GIL. */
static const void *state_of_holder(const struct lock *lock) {
  void *(*current)(void);
  if (adopted_python.minor > LAST_WITH_ONE_CURRENT)
    return interpreters_state_of_last_holder(lock);
  return python_load((void *)&current, "_PyThreadState_UncheckedGet") ? current() : NULL;
}

bool interpreters_holder_cannot_hear(const struct lock *lock, const void *own) {
  struct list list;
  if (!may_go_unheard() || !read_list(&list) || list.newest == list.main)
    return false;
  int saved_errno = errno;
  const void *ours = interpreter_of(own ? own : adopted_python.this_thread_state());
  const void *theirs = interpreter_of(state_of_holder(lock));
  errno = saved_errno;
  return ours && theirs && ours != theirs;
}

/* Where an interpreter keeps the next, which differs by release: in the first word that has the
 * right value both in our own and in the main one. It comes before the GIL. Returns SIZE_MAX if
 * there is none. */
static size_t find_link(const struct list *list, const char *own, size_t gil_offset) {
  const void *next = list->next(own);
  for (size_t i = 0; i < gil_offset / sizeof next; i++)
    if (((void *const *)own)[i] == next && !((void *const *)list->main)[i])
      return i * sizeof next;
  return SIZE_MAX;
}

/* From 3.12 a GIL is part of its interpreter, so it is as far into each as into the main one. */
size_t interpreters_list_gils(const void *main_cond, const void *new_cond, const void **conds,
                              size_t room) {
  static _Atomic size_t link = SIZE_MAX;
  struct list list;
  if (!read_list(&list))
    return 0;
  size_t offset = (uintptr_t)main_cond - (uintptr_t)list.main;
  if (offset > LARGEST_INTERPRETER)
    return 0;
  if (list.newest + offset == new_cond)
    link = find_link(&list, list.newest, offset);
  size_t known_link = link;
  const char *interpreter = known_link != SIZE_MAX ? list.newest : NULL;
  for (size_t count = 0; interpreter && count < room;) {
    conds[count++] = interpreter + offset;
    if (interpreter == list.main)
      return count;
    interpreter = plain_peek(interpreter + known_link);
  }
  return 0; /* the list changed under us */
}
